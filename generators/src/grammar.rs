//! The weighted grammar, which is the uniform shape and fills the gaps of the other.
//!
//! Invariant: a subformula is given its exact size and a [`Context`] whose debts fit that size.
//! Each binder has a rank below the alternation depth, the rank's parity fixes its kind, and its
//! body sees only variables of no higher rank. So no chain of binders alternates too often, and
//! one chain, with every rank in turn, is owed from the start.

use std::ops::Range;

use crate::settings::{Fragment, Logic, Operator};
use crate::tree::{Name, Relation, Symbol, Temporal, Tree};
use crate::vocabulary::Vocabulary;

/// Below this many operators, a large subformula is split evenly, which bounds the height.
const FREE_NESTING: usize = 64;
const LITERAL_WEIGHT: usize = 20;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Variable {
    pub(crate) name: Name,
    pub(crate) rank: usize,
    /// It may stand here: a modality has been passed, or none is asked for.
    pub(crate) usable: bool,
    /// This subformula must use it.
    pub(crate) owed: bool,
}

/// What a subformula may use, and what it must.
#[derive(Clone, Debug, Default)]
pub(crate) struct Context {
    pub(crate) variables: Vec<Variable>,
    /// The ranks of the binders that the deepest chain still lacks.
    pub(crate) chain: Range<usize>,
    /// Whether binders of even rank are least fixpoints.
    pub(crate) even_is_least: bool,
    pub(crate) without_fixpoints: bool,
    pub(crate) nesting: usize,
}

impl Context {
    fn owed(&self) -> impl Iterator<Item = &Variable> {
        self.variables.iter().filter(|variable| variable.owed)
    }

    fn has_debts(&self) -> bool {
        !self.chain.is_empty() || self.owed().next().is_some()
    }

    fn closed(&self) -> Self {
        Self { variables: Vec::new(), chain: 0..0, ..*self }
    }

    fn without_debts(&self) -> Self {
        let variables = self.variables.iter().map(|&v| Variable { owed: false, ..v }).collect();
        Self { variables, chain: 0..0, ..*self }
    }

    fn guarded(&self) -> Self {
        let variables = self.variables.iter().map(|&v| Variable { usable: true, ..v }).collect();
        Self { variables, chain: self.chain.clone(), ..*self }
    }
}

/// How the truth of an operand bears on that of the whole.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sign {
    Positive,
    Negative,
    Both,
}

pub(crate) struct Grammar<'a, 'data> {
    pub(crate) words: Vocabulary<'a, 'data>,
    /// Whether the branches of a parity condition may step with a box.
    pub(crate) steps_may_be_boxes: bool,
    /// Whether the rival of a claim is to be an assumption. If so, it is put into `assumed`.
    pub(crate) assumes_rival: bool,
    pub(crate) assumed: Vec<Tree>,
    binders: usize,
}

impl<'a, 'data> Grammar<'a, 'data> {
    pub(crate) fn new(words: Vocabulary<'a, 'data>) -> Self {
        Self {
            words,
            steps_may_be_boxes: true,
            assumes_rival: false,
            assumed: Vec::new(),
            binders: 0,
        }
    }

    pub(crate) fn is(&self, fragment: Fragment) -> bool {
        self.words.settings.fragment == fragment
    }

    pub(crate) fn fresh_name(&mut self) -> Name {
        self.binders += 1;
        Name(self.binders - 1)
    }

    /// A closed formula of this size, with exactly the alternation depth of the settings.
    pub(crate) fn uniform(&mut self, size: usize) -> Tree {
        let chain = 0..self.words.settings.alternation;
        let even_is_least = self.words.source.coin();
        self.formula(size, Context { chain, even_is_least, ..Context::default() })
    }

    pub(crate) fn formula(&mut self, size: usize, mut context: Context) -> Tree {
        if size == 1 {
            return self.leaf(&context);
        }
        context.nesting += 1;
        if context.nesting <= FREE_NESTING || size <= FREE_NESTING {
            let mut weights: Vec<usize> =
                Operator::ALL.iter().map(|&operator| self.weight(operator, &context)).collect();
            while let Some(index) = self.words.source.weighted(&weights) {
                match self.produce(Operator::ALL[index], size, &context) {
                    Some(tree) => return tree,
                    None => weights[index] = 0,
                }
            }
        }
        self.pay_debts(size, context)
    }

    pub(crate) fn weight(&self, operator: Operator, context: &Context) -> usize {
        let settings = self.words.settings;
        let weight = usize::from(settings.weights[operator]);
        let ctl = self.is(Fragment::Ctl);
        let no_fixpoints = settings.alternation == 0 || context.without_fixpoints;
        let compares = settings.logics().any(Logic::has_comparisons);
        match operator {
            Operator::Comparison | Operator::TwoSided if !compares => 0,
            Operator::Fixpoint | Operator::Temporal if no_fixpoints => 0,
            Operator::Fixpoint if ctl => 0,
            Operator::Temporal if ctl => weight.max(8),
            // A chain that opens early spans much of the formula.
            Operator::Fixpoint if !context.chain.is_empty() => weight.max(20),
            _ => weight,
        }
    }

    /// The fewest nodes that pay the debts.
    fn need(&self, context: &Context) -> usize {
        let binders = context.chain.len();
        let uses = context.owed().count() + binders;
        match uses {
            0 => 1,
            _ if self.is(Fragment::Ctl) => 2,
            _ => binders + 2 * uses - 1 + usize::from(self.needs_guard(context)),
        }
    }

    fn needs_guard(&self, context: &Context) -> bool {
        context.owed().any(|variable| !variable.usable)
            || !context.chain.is_empty() && !self.is(Fragment::Unguarded)
    }

    fn leaf(&mut self, context: &Context) -> Tree {
        if let Some(variable) = context.owed().next() {
            return Symbol::Variable(variable.name).leaf();
        }
        let usable: Vec<&Variable> = context.variables.iter().filter(|v| v.usable).collect();
        let variables = if usable.is_empty() { 0 } else { LITERAL_WEIGHT / 2 };
        let constants = self.weight(Operator::Constant, context);
        let source = &mut self.words.source;
        match source.weighted(&[LITERAL_WEIGHT, variables, constants]) {
            Some(1) => Symbol::Variable(source.pick(&usable).name).leaf(),
            Some(2) => Symbol::Constant(source.coin()).leaf(),
            _ => Symbol::Literal(self.words.literal()).leaf(),
        }
    }

    /// A tree with this operator at its root, if one fits.
    fn produce(&mut self, operator: Operator, size: usize, context: &Context) -> Option<Tree> {
        use Sign::{Both, Negative, Positive};
        match operator {
            Operator::And => self.apply(Symbol::And, &[Positive; 2], size, context),
            Operator::Or => self.apply(Symbol::Or, &[Positive; 2], size, context),
            Operator::Implies => self.apply(Symbol::Implies, &[Negative, Positive], size, context),
            Operator::Iff => self.apply(Symbol::Iff, &[Both; 2], size, context),
            Operator::Not if size > 2 => self.apply(Symbol::Not, &[Negative], size, context),
            Operator::Not | Operator::Constant => None,
            Operator::Diamond | Operator::Box => {
                let symbol = Symbol::Modal(self.words.modality(operator == Operator::Diamond));
                self.apply(symbol, &[Positive], size, &context.guarded())
            }
            Operator::Comparison | Operator::TwoSided
                if self.words.settings.congruences
                    && !context.has_debts()
                    && self.words.source.coin() =>
            {
                Some(self.congruence(size, context))
            }
            Operator::Comparison => self.comparison(0, size, context),
            Operator::TwoSided => self.comparison(1, size, context),
            Operator::Fixpoint => {
                let (symbol, inner) = self.binder(context);
                (self.need(&inner) < size).then(|| symbol.over([self.formula(size - 1, inner)]))
            }
            Operator::Temporal => {
                let fits = self.is(Fragment::Ctl) || !context.has_debts();
                fits.then(|| self.temporal(size, context))
            }
        }
    }

    /// The production that always fits, whatever the weights.
    fn pay_debts(&mut self, size: usize, mut context: Context) -> Tree {
        if !context.chain.is_empty() {
            if self.is(Fragment::Ctl) {
                return self.temporal(size, &context);
            }
            let (symbol, inner) = self.binder(&context);
            return symbol.over([self.formula(size - 1, inner)]);
        }
        if self.needs_guard(&context) || size == 2 {
            let diamond = self.words.source.coin();
            let symbol = Symbol::Modal(self.words.modality(diamond));
            return symbol.over([self.formula(size - 1, context.guarded())]);
        }
        let mut right = context.without_debts();
        let owed = context.variables.iter_mut().zip(&mut right.variables).filter(|(v, _)| v.owed);
        for (here, there) in owed.skip(1).step_by(2) {
            (here.owed, there.owed) = (false, true);
        }
        let mut sizes = [self.need(&context), self.need(&right)];
        self.words.source.spread(size - 1 - sizes[0] - sizes[1], &mut sizes);
        Symbol::Or.over([self.formula(sizes[0], context), self.formula(sizes[1], right)])
    }

    /// A binder, and the context of its body.
    fn binder(&mut self, context: &Context) -> (Symbol, Context) {
        let mut inner = context.clone();
        let source = &mut self.words.source;
        if !context.has_debts() && source.coin() {
            inner = Context { even_is_least: source.coin(), ..context.closed() };
        }
        let lowest = context.owed().map(|variable| variable.rank).max().unwrap_or(0);
        let highest = self.words.settings.alternation - 1;
        let rank = inner.chain.next().unwrap_or_else(|| source.between(lowest, highest));
        let name = self.fresh_name();
        inner.variables.retain(|variable| variable.rank <= rank);
        let usable = self.is(Fragment::Unguarded);
        inner.variables.push(Variable { name, rank, usable, owed: true });
        (
            Symbol::Fixpoint {
                least: rank.is_multiple_of(2) == inner.even_is_least,
                variable: name,
            },
            inner,
        )
    }

    fn temporal(&mut self, size: usize, context: &Context) -> Tree {
        use Temporal::{Finally, Globally, Release, Until, WeakUntil};
        let kinds: &[Temporal] = match self.words.settings.logic {
            _ if size == 2 => &[Finally, Globally],
            logic if logic.has_agents() => &[Finally, Globally, Until],
            _ => &[Finally, Globally, Finally, Globally, Until, Until, WeakUntil, Release],
        };
        let kind = self.words.source.pick(kinds);
        let arity = if matches!(kind, Finally | Globally) { 1 } else { 2 };
        let mut sizes = vec![1; arity];
        self.words.source.spread(size - 1 - arity, &mut sizes);
        let operands: Vec<Tree> =
            sizes.into_iter().map(|size| self.formula(size, context.closed())).collect();
        Symbol::Temporal(self.words.path_quantifier(), kind).over(operands)
    }

    fn comparison(&mut self, right: usize, size: usize, context: &Context) -> Option<Tree> {
        use Relation::{AtLeast, AtMost, Equal, Greater, Less};
        let source = &mut self.words.source;
        let left = source.pick(&[1, 2, 2, 3]).min(size - 1 - right);
        if left == 0 {
            return None;
        }
        let relation = source.pick(&[Greater, Greater, AtLeast, Less, AtMost, AtMost, Equal]);
        let (left_sign, right_sign) = match relation {
            Greater | AtLeast => (Sign::Positive, Sign::Negative),
            Less | AtMost => (Sign::Negative, Sign::Positive),
            Equal => (Sign::Both, Sign::Both),
        };
        let signs = [vec![left_sign; left], vec![right_sign; right]].concat();
        let symbol = Symbol::Comparison(Box::new(self.words.comparison(relation, [left, right])));
        self.apply(symbol, &signs, size, &context.guarded())
    }

    /// A congruence, or its negation, over closed operands. The context has no debts.
    fn congruence(&mut self, size: usize, context: &Context) -> Tree {
        let source = &mut self.words.source;
        let is_negated = size > 2 && source.one_in(3);
        let size = size - usize::from(is_negated);
        let measures = source.pick(&[1, 1, 2, 2, 3, 4]).min(size - 1);
        let left = source.between(1, measures);
        let symbol = Symbol::Comparison(Box::new(self.words.congruence([left, measures - left])));
        let tree = self.apply(symbol, &vec![Sign::Both; measures], size, context);
        let tree = tree.expect("each operand has room for a leaf");
        if is_negated { tree.under_not() } else { tree }
    }

    /// Puts a symbol over one operand for each sign, if the debts can be shared among them.
    fn apply(
        &mut self,
        symbol: Symbol,
        signs: &[Sign],
        size: usize,
        context: &Context,
    ) -> Option<Tree> {
        let conjunctive = matches!(symbol, Symbol::And | Symbol::Comparison(_));
        let contexts = match signs[0] {
            Sign::Both if context.has_debts() => return None,
            Sign::Both => vec![context.closed(); signs.len()],
            _ if conjunctive && self.is(Fragment::Aconjunctive) => {
                let mut contexts = vec![context.closed(); signs.len()];
                contexts[self.words.source.below(signs.len())] = context.clone();
                contexts
            }
            _ => self.share_debts(context, signs.len()),
        };
        // A variable in a negative operand needs a `!` to make it positive again.
        let need = |(context, &sign): (&Context, &Sign)| {
            self.need(context) + usize::from(sign == Sign::Negative && context.has_debts())
        };
        let mut sizes: Vec<usize> = contexts.iter().zip(signs).map(need).collect();
        let spare = (size - 1).checked_sub(sizes.iter().sum())?;
        self.words.source.spread(spare, &mut sizes);
        let operands = contexts.into_iter().zip(signs).zip(sizes);
        let operands = operands.map(|((context, &sign), size)| self.operand(sign, size, context));
        Some(symbol.over(operands.collect::<Vec<Tree>>()))
    }

    fn share_debts(&mut self, context: &Context, operands: usize) -> Vec<Context> {
        let source = &mut self.words.source;
        let mut contexts = vec![context.without_debts(); operands];
        let heir = source.below(operands);
        contexts[heir].chain = context.chain.clone();
        for (index, variable) in context.variables.iter().enumerate().filter(|(_, v)| v.owed) {
            let links_chain = !context.chain.is_empty() && variable.rank + 1 == context.chain.start;
            let debtor = if links_chain { heir } else { source.below(operands) };
            contexts[debtor].variables[index].owed = true;
        }
        contexts
    }

    fn operand(&mut self, sign: Sign, size: usize, context: Context) -> Tree {
        if sign == Sign::Positive {
            return self.formula(size, context);
        }
        let may_be_open = size > 1 && !context.variables.is_empty();
        if context.has_debts() || may_be_open && self.words.source.coin() {
            return self.formula(size - 1, context).under_not();
        }
        // The negation of an aconjunctive fixpoint need not be aconjunctive.
        let without_fixpoints = context.without_fixpoints || self.is(Fragment::Aconjunctive);
        self.formula(size, Context { without_fixpoints, ..context.closed() })
    }
}
