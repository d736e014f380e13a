//! The default shape: a claim against a rival, so that either verdict takes real work.
//!
//! The claim is a parity condition, `ηX. η'Y. .. (p & <>X) | (q & <>Y) | ..`, with one binder for
//! each level of alternation and a guard of its own for each binder, so that every level bears on
//! the meaning. The rival is either the negation of the claim with one detail changed, or a ban
//! on the guards that let the claim succeed. Invariants, eventualities and fairness conditions
//! over the same atoms take up the remaining size. On request the rival is a global assumption, and
//! a ban has a *way out*: it spares the states whose successors solve some congruences, or meet a
//! demand that depends on the logic of a label.

use crate::grammar::{Context, Grammar, Variable};
use crate::mutation::variant;
use crate::settings::{Fragment, Operator};
use crate::tree::{Literal, Modality, Relation, Symbol, Temporal, Tree};

/// Up to this size, a claim and its variant take the whole formula.
const SMALL: usize = 48;

/// A parity condition, and the guards of the branches by which it can succeed.
struct Claim {
    tree: Tree,
    good_guards: Vec<Literal>,
}

/// The size of a parity condition with a guard, a step and a variable in each branch.
fn full_size(depth: usize) -> usize {
    6 * depth.max(1) - 1
}

impl Grammar<'_, '_> {
    pub(crate) fn conflict(&mut self, size: usize) -> Tree {
        let claim = full_size(self.words.settings.alternation);
        // The negation of an aconjunctive claim is not aconjunctive.
        let twins_fit = size >= 2 * claim + 2 && !self.is(Fragment::Aconjunctive);
        let fifths_of_twins =
            if self.has_way_out() { 1 } else { 3 - usize::from(self.assumes_rival) };
        if twins_fit && self.words.source.below(5) < fifths_of_twins {
            self.twins(size)
        } else if size >= claim + 2 {
            self.ban(size)
        } else {
            self.uniform(size)
        }
    }

    /// A claim, and the negation of a variant of it.
    fn twins(&mut self, size: usize) -> Tree {
        let depth = self.words.settings.alternation;
        let most = (size - 2) / 2;
        let least = if size <= SMALL { most } else { (size / 3).max(full_size(depth)).min(most) };
        let half = self.words.source.between(least, most);
        let claim = if self.is(Fragment::Ctl) || half <= SMALL / 2 && self.words.source.one_in(6) {
            self.uniform(half)
        } else {
            self.claim(half, depth).tree
        };
        let mut pair = [variant(&claim, &mut self.words), claim];
        self.words.source.shuffle(&mut pair);
        let [asserted, denied] = pair;
        self.contest(asserted, denied.under_not(), size - 2 * half - 2)
    }

    /// A claim, and a ban on all of its good guards or on all but one.
    fn ban(&mut self, size: usize) -> Tree {
        let depth = self.words.settings.alternation;
        let has_way_out = self.has_way_out();
        let [least, most] = if has_way_out { [4, 3] } else { [3, 2] }
            .map(|parts| (size / parts).max(full_size(depth)));
        let claim_size = self.words.source.between(least, most);
        // A box would let the claim escape any ban, in a state without successors.
        self.steps_may_be_boxes = false;
        let Claim { tree, good_guards: mut banned } = self.claim(claim_size, depth);
        self.steps_may_be_boxes = true;
        let spare = size - claim_size;
        if !has_way_out && self.words.source.coin() {
            let spared = self.words.source.below(banned.len());
            banned[spared] = banned[spared].negated();
        }
        let wrapper = if depth == 0 { 1 } else { self.temporal_size() };
        let mut ban_size = 2 * banned.len() + if self.assumes_rival { 0 } else { wrapper };
        if ban_size > spare {
            return self.with_conditions(vec![tree], spare);
        }
        let literals = banned.iter().map(|guard| Symbol::Literal(guard.negated()).leaf());
        let mut forbidden = Symbol::And.join(literals.collect());
        if has_way_out
            && let Some((system, size)) = self.way_out((spare - ban_size).saturating_sub(1))
        {
            forbidden = Symbol::Or.over([forbidden, system]);
            ban_size += size + 1;
        }
        let everywhere = self.words.everywhere();
        if self.assumes_rival {
            let is_late = ban_size < spare && self.words.source.coin();
            let ban = if is_late { Symbol::Modal(everywhere).over([forbidden]) } else { forbidden };
            return self.contest(tree, ban, spare - ban_size - usize::from(is_late));
        } else if depth == 0 {
            return self.contest(
                tree,
                Symbol::Modal(everywhere).over([forbidden]),
                spare - ban_size,
            );
        }
        let mut ban = self.temporal_form(Temporal::Globally, everywhere.clone(), forbidden);
        // A ban that starts late cannot be refuted, or met, by looking at the first state.
        if ban_size + wrapper <= spare {
            ban = self.temporal_form(Temporal::Finally, everywhere, ban);
            ban_size += wrapper;
        } else if ban_size < spare {
            ban = Symbol::Modal(everywhere).over([ban]);
            ban_size += 1;
        }
        self.contest(tree, ban, spare - ban_size)
    }

    fn has_way_out(&self) -> bool {
        self.words.settings.congruences || self.words.settings.is_mixed()
    }

    /// A formula of at most so many nodes, with its size.
    fn way_out(&mut self, room: usize) -> Option<(Tree, usize)> {
        let settings = self.words.settings;
        if settings.is_mixed() && (!settings.congruences || self.words.source.one_in(4)) {
            self.frame_demand(room)
        } else {
            self.residues(room)
        }
    }

    /// An assumption takes one node to join the claim, as a conjunct does.
    fn contest(&mut self, claim: Tree, rival: Tree, spare: usize) -> Tree {
        if self.assumes_rival {
            self.assumed.push(rival);
            return self.with_conditions(vec![claim], spare);
        }
        self.with_conditions(vec![claim, rival], spare)
    }

    /// A parity condition of this depth and of at least its [`full_size`].
    fn claim(&mut self, size: usize, depth: usize) -> Claim {
        if depth == 0 || self.is(Fragment::Ctl) {
            return self.claim_without_binders(size, depth);
        }
        // A lone least fixpoint is false unless there is room for a way out.
        let even_is_least = (depth > 1 || size >= full_size(1) + 2) && self.words.source.coin();
        let is_least = |rank: usize| rank.is_multiple_of(2) == even_is_least;
        let variables: Vec<Variable> = (0..depth)
            .map(|rank| Variable { name: self.fresh_name(), rank, usable: true, owed: false })
            .collect();
        let has_exit = depth == 1 && even_is_least;
        let spare = size - full_size(depth) - if has_exit { 2 } else { 0 };
        let extra = self.words.source.between(0, (spare / 8).min(spare.isqrt() / 2));
        let mut sizes = vec![2; depth + extra];
        self.words.source.spread(spare - 5 * extra, &mut sizes);

        let guards = self.guards(depth + usize::from(has_exit));
        let good = |&(rank, _): &(usize, &Literal)| rank == depth || !is_least(rank);
        let good_guards = guards.iter().enumerate().filter(good).map(|(_, &guard)| guard).collect();
        let scope = Context { variables, even_is_least, ..Context::default() };
        let mut branches = Vec::new();
        for (index, size) in sizes.into_iter().enumerate() {
            let rank = if index < depth { index } else { self.words.source.below(depth) };
            let target = Symbol::Variable(scope.variables[rank].name).leaf();
            branches.push(self.branch(guards[rank], size, target, &scope));
        }
        branches.extend(guards.get(depth).map(|&exit| Symbol::Literal(exit).leaf()));
        self.words.source.shuffle(&mut branches);
        let tree = scope.variables.iter().rfold(Symbol::Or.join(branches), |body, variable| {
            let least = is_least(variable.rank);
            Symbol::Fixpoint { least, variable: variable.name }.over([body])
        });
        Claim { tree, good_guards }
    }

    /// Guarded steps to a goal: once, or at depth 1 again and again, by a CTL operator.
    fn claim_without_binders(&mut self, size: usize, depth: usize) -> Claim {
        let goal = self.words.literal();
        let size = size - depth;
        let count = self.words.source.between(1, (size + 1).isqrt() / 2);
        let mut sizes = vec![2; count];
        self.words.source.spread(size + 1 - 5 * count, &mut sizes);
        let mut branches = Vec::new();
        for (guard, size) in self.guards(count).into_iter().zip(sizes) {
            let target = Symbol::Literal(goal).leaf();
            branches.push(self.branch(guard, size, target, &Context::default()));
        }
        let mut tree = Symbol::Or.join(branches);
        if depth == 1 {
            tree = Symbol::Temporal(self.words.path_quantifier(), Temporal::Globally).over([tree]);
        }
        Claim { tree, good_guards: vec![goal] }
    }

    /// Literals of different atoms, as far as the atoms reach, and then their negations.
    fn guards(&mut self, count: usize) -> Vec<Literal> {
        let atoms = self.words.settings.atom_count();
        let first = self.words.source.below(atoms);
        let mut guards: Vec<Literal> = Vec::new();
        for index in 0..count {
            guards.push(match index.checked_sub(atoms) {
                Some(earlier) => guards[earlier].negated(),
                None => Literal { atom: (first + index) % atoms, ..self.words.literal() },
            });
        }
        guards
    }

    /// `guard & ○target`, with `size` nodes, at least 2, for the step and further conjuncts.
    fn branch(&mut self, guard: Literal, mut size: usize, target: Tree, scope: &Context) -> Tree {
        let mut conjuncts = vec![Symbol::Literal(guard).leaf()];
        if size >= 4 && self.words.source.coin() {
            let extra = self.words.source.between(1, size - 3);
            conjuncts.push(self.filler(extra, scope, false));
            size -= extra + 1;
        }
        if self.is(Fragment::Unguarded) && size != 2 && self.words.source.coin() {
            conjuncts.push(self.argument(size, target, scope));
        } else if self.is(Fragment::Unguarded) && size == 2 && self.words.source.one_in(3) {
            conjuncts.push(Symbol::Modal(self.words.modality(true)).over([conjuncts[0].clone()]));
            conjuncts[0] = target;
        } else {
            conjuncts.push(self.step(size, target, scope));
        }
        Symbol::And.join(conjuncts)
    }

    /// A modal formula of this size, at least 2, that asks for `target` among the successors.
    fn step(&mut self, size: usize, target: Tree, scope: &Context) -> Tree {
        use Operator::{Box as Universal, Comparison, Diamond, TwoSided};
        let operators = [Diamond, Diamond, Diamond, Universal, Comparison, Comparison, TwoSided];
        let weights = operators.map(|operator| self.weight(operator, scope));
        let source = &mut self.words.source;
        let operator = source.weighted(&weights).map_or(Diamond, |index| operators[index]);
        if matches!(operator, Diamond | Universal) {
            let modality = self.words.modality(operator == Diamond || !self.steps_may_be_boxes);
            return Symbol::Modal(modality).over([self.argument(size - 1, target, scope)]);
        }
        let relation = source.pick(&[Relation::Greater, Relation::AtLeast]);
        let second = if size > 2 { source.between(1, (size - 1) / 2) } else { 0 };
        let mut arguments = vec![self.argument(size - 1 - second, target, scope)];
        let mut measures = [1, 0];
        if second > 0 {
            measures[usize::from(operator == TwoSided)] += 1;
            let without_fixpoints = self.is(Fragment::Aconjunctive);
            let closed = Context { without_fixpoints, ..Context::default() };
            arguments.push(self.formula(second, closed));
        }
        Symbol::Comparison(Box::new(self.words.comparison(relation, measures))).over(arguments)
    }

    /// A formula of this size that cannot hold without `target`.
    fn argument(&mut self, size: usize, target: Tree, scope: &Context) -> Tree {
        match size {
            1 => target,
            2 => self.step(size, target, scope),
            _ => Symbol::And.over([target, self.filler(size - 2, scope, true)]),
        }
    }

    /// A uniform formula, which now and then uses the claim's variables and so splits a trace.
    fn filler(&mut self, size: usize, scope: &Context, guarded: bool) -> Tree {
        let mut context = scope.clone();
        if self.is(Fragment::Aconjunctive) || !self.words.source.one_in(3) {
            context.variables.clear();
        }
        for variable in &mut context.variables {
            variable.usable = guarded || self.is(Fragment::Unguarded);
        }
        self.formula(size, context)
    }

    /// The conjunction, made larger by exactly `spare` nodes.
    fn with_conditions(&mut self, mut conjuncts: Vec<Tree>, mut spare: usize) -> Tree {
        let longest = (spare / 3).max(16);
        while spare >= 3 {
            let size = self.words.source.between((spare - 1).min(longest / 2), longest);
            let size = size.min(spare - 1);
            conjuncts.push(self.condition(size));
            spare -= size + 1;
        }
        self.words.source.shuffle(&mut conjuncts);
        let conjunction = Symbol::And.join(conjuncts);
        (0..spare)
            .fold(conjunction, |tree, _| Symbol::Modal(self.words.modality(true)).over([tree]))
    }

    /// An invariant, an eventuality, a response or a fairness condition, of size 2 or more.
    pub(crate) fn condition(&mut self, size: usize) -> Tree {
        let depth = self.words.settings.alternation;
        let wrapper = self.temporal_size();
        let closed = Context::default();
        let diamond = self.words.source.coin();
        let (some_step, everywhere) = (self.words.modality(diamond), self.words.everywhere());
        if depth == 0 || size <= wrapper {
            return Symbol::Modal(some_step).over([self.formula(size - 1, closed)]);
        }
        match self.words.source.below(4) {
            0 if depth >= 2 && size >= full_size(2) => self.claim(size, 2).tree,
            1 if size > 2 * wrapper => {
                let goal = self.formula(size - 2 * wrapper, closed);
                let eventuality = self.temporal_form(Temporal::Finally, some_step, goal);
                self.temporal_form(Temporal::Globally, everywhere, eventuality)
            }
            2 if size >= wrapper + 3 => {
                let trigger = Symbol::Literal(self.words.literal()).leaf();
                let clause = Symbol::Or.over([trigger, self.formula(size - wrapper - 2, closed)]);
                self.temporal_form(Temporal::Globally, everywhere, clause)
            }
            _ => {
                let goal = self.formula(size - wrapper, closed);
                self.temporal_form(Temporal::Finally, some_step, goal)
            }
        }
    }

    /// The nodes that [`Self::temporal_form`] adds.
    fn temporal_size(&self) -> usize {
        if self.is(Fragment::Ctl) { 1 } else { 4 }
    }

    /// `mu X. body | ○X` for `Finally`, and otherwise `nu X. body & ○X`.
    fn temporal_form(&mut self, kind: Temporal, step: Modality, body: Tree) -> Tree {
        if self.is(Fragment::Ctl) {
            return Symbol::Temporal(step.into_path_quantifier(), kind).over([body]);
        }
        let (least, variable) = (kind == Temporal::Finally, self.fresh_name());
        let again = Symbol::Modal(step).over([Symbol::Variable(variable).leaf()]);
        let connective = if least { Symbol::Or } else { Symbol::And };
        Symbol::Fixpoint { least, variable }.over([connective.over([body, again])])
    }
}
