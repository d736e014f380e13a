//! Systems of congruences that only just have a solution, or only just none.
//!
//! A system counts the successors that have one formula, those that lack it, and all of them. It is
//! built around a hidden value for these counts, which every member but the first satisfies. Mostly
//! that one fails there, and then it takes arithmetic to tell whether another value will do.

use dashu::base::RemEuclid;
use dashu::integer::{IBig, UBig};

use crate::grammar::Grammar;
use crate::settings::Fragment;
use crate::tree::{Index, Modality, Symbol, Term, Tree};

const MEMBERS: usize = 4;
/// The nodes of an eventuality of one literal.
const FIXPOINT: usize = 5;

/// A formula, with its size and its hidden count.
struct Counted(Tree, usize, UBig);

impl Grammar<'_, '_> {
    /// A conjunction of at most so many nodes, with its size, if a congruence fits.
    pub(crate) fn residues(&mut self, room: usize) -> Option<(Tree, usize)> {
        let counted = self.counted(room);
        let (mut members, mut size) = (Vec::new(), 0);
        for place in 0..MEMBERS {
            let holds = place > 0 || self.words.source.one_in(4);
            let (member, nodes) = if place == 1 && self.words.source.one_in(3) {
                let all =
                    Index::Graded(self.words.everywhere().label(), counted[2].2.clone().into());
                let at_most = Symbol::Modal(Modality { diamond: false, index: all });
                (at_most.over([Symbol::Constant(false).leaf()]), 2)
            } else {
                self.member(&counted, holds)
            };
            let nodes = nodes + usize::from(!members.is_empty());
            if size + nodes <= room {
                members.push(member);
                size += nodes;
            }
        }
        self.words.source.shuffle(&mut members);
        (size > 0).then(|| (Symbol::And.join(members), size))
    }

    /// A formula, its negation, and `true`.
    fn counted(&mut self, room: usize) -> [Counted; 3] {
        let may_recur = self.words.settings.alternation > 0 && !self.is(Fragment::Aconjunctive);
        let half = self.words.limit() / 2u8 + 1u8;
        let [with, without] = [(); 2].map(|()| self.words.source.big_below(&half));
        let all = Counted(Symbol::Constant(true).leaf(), 1, &with + &without);
        if may_recur && room >= 4 * FIXPOINT && self.words.source.one_in(3) {
            let tree = self.condition(FIXPOINT);
            let negation = Counted(tree.clone().under_not(), FIXPOINT + 1, without);
            return [Counted(tree, FIXPOINT, with), negation, all];
        }
        let literal = self.words.literal();
        let leaf = |literal, count| Counted(Symbol::Literal(literal).leaf(), 1, count);
        [leaf(literal, with), leaf(literal.negated(), without), all]
    }

    /// A congruence or its negation, with its size, which holds of the hidden counts or fails.
    fn member(&mut self, counted: &[Counted; 3], holds: bool) -> (Tree, usize) {
        let source = &mut self.words.source;
        let measures = source.pick(&[[1, 0], [1, 0], [1, 0], [2, 0], [1, 1], [2, 1]]);
        let is_negated = source.one_in(if holds { 8 } else { 3 });
        let mut order = [0, 1, 2];
        source.shuffle(&mut order);
        let operands = order[..measures[0] + measures[1]].iter().map(|&place| &counted[place]);

        let mut congruence = self.words.congruence(measures);
        let mut constant = congruence.right.pop().expect("the right side ends with a constant");
        let mut counts = operands.clone().map(|Counted(_, _, count)| count);
        let mut value = |side: &[Term]| {
            let mut term = |term: &Term| match term.exponents.first().and_then(|_| counts.next()) {
                Some(count) => term.coefficient.numerator() * count,
                None => term.coefficient.numerator().clone(),
            };
            side.iter().map(&mut term).sum::<IBig>()
        };
        let gap =
            value(&congruence.left) - value(&congruence.right) + u8::from(holds == is_negated);
        let modulus = IBig::from(congruence.modulus.clone().expect("it is a congruence"));
        constant.coefficient = gap.rem_euclid(modulus).into();
        congruence.right.push(constant);

        let size = 1 + operands.clone().map(|Counted(_, size, _)| size).sum::<usize>();
        let operands: Vec<Tree> = operands.map(|Counted(tree, ..)| tree.clone()).collect();
        let tree = Symbol::Comparison(Box::new(congruence)).over(operands);
        if is_negated { (tree.under_not(), size + 1) } else { (tree, size) }
    }
}
