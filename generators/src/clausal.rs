//! The `clausal` shape: a random modal CNF that holds everywhere, and two parity conditions.
//!
//! It follows Patel-Schneider and Sebastiani's random modal CNF. Every clause has a modal literal,
//! so the propositions alone refute nothing, and the clauses act as a random transition relation.
//! The parity conditions ask for one path through it, and restrict all paths. On request the
//! clauses are global assumptions in place of an invariant.
//!
//! Invariant: the atoms within a clause, and those of a condition's guards, differ while there are
//! enough of them, so neither is true or false by its form.

use crate::density::Density;
use crate::proportions::{Layout, Proportions};
use crate::settings::{Logic, Settings};
use crate::thresholds;
use crate::tree::{Literal, Modality, Name, Relation, Symbol, Tree};
use crate::vocabulary::Vocabulary;

/// Where the logic has comparisons, one clause in so many has one for its modal literal.
const COMPARISON_EVERY: u64 = 4;

/// The literals under a modality. Over neighbourhoods a successor serves just one box and one
/// diamond, so with one literal each they would clash only where one is the other's negation.
fn argument_literals(logic: Logic) -> usize {
    if logic.has_neighbourhoods() { 2 } else { 1 }
}

/// The nodes of `p | q | <>r` and of the `&` that joins it. A comparison has one more.
fn clause_nodes(logic: Logic) -> u64 {
    5 + 2 * argument_literals(logic) as u64
}

pub(crate) struct Clausal {
    logic: Logic,
    depth: usize,
    assumptions: usize,
}

impl Layout for Clausal {
    fn frame(&self) -> u64 {
        let invariant = match self.logic {
            _ if self.assumptions > 0 => 0,
            logic if logic.has_neighbourhoods() => 6,
            _ => 3,
        };
        match self.depth as u64 {
            0 => 0,
            1 => invariant + 2 * 8,
            depth => invariant + 2 * 6 * depth,
        }
    }

    fn nodes_per_thousand_atoms(&self, density: Density) -> u64 {
        let clauses = u64::from(density.thousandths());
        clauses * clause_nodes(self.logic)
            + if self.logic.has_comparisons() { clauses / COMPARISON_EVERY } else { 0 }
    }

    /// It has an atom and a clause.
    fn least_size(&self, density: Density) -> u64 {
        let atom = self.nodes_per_thousand_atoms(density).div_ceil(1000);
        // Each assumption needs a clause, and at depth 0 so does the goal.
        let clauses = self.assumptions as u64 + u64::from(self.depth == 0 || self.assumptions == 0);
        let comparisons = if self.logic.has_comparisons() { clauses / COMPARISON_EVERY } else { 0 };
        self.frame() + atom.max(clauses * clause_nodes(self.logic) + comparisons)
    }

    fn threshold(&self) -> Density {
        // Assumed clauses hold everywhere, as they do from depth 1 on.
        thresholds::clausal(self.logic, self.depth.max(usize::from(self.assumptions > 0)))
    }

    /// With one atom, half the clauses would be tautologies.
    fn fewest_thousandths(&self) -> u64 {
        1001
    }
}

impl Clausal {
    pub(crate) fn new(settings: &Settings) -> Self {
        Self {
            logic: settings.logic,
            depth: settings.alternation,
            assumptions: settings.assumptions,
        }
    }

    pub(crate) fn draw(&self, words: Vocabulary, proportions: Proportions) -> String {
        let mut writer = Writer { words, thousandths_of_atoms: proportions.thousandths_of_atoms };
        // Without a frame, the last clause needs no `&`.
        let room = proportions.size as u64 + u64::from(self.depth == 0) - self.frame();
        let (mut clauses, mut spent) = (Vec::new(), 0);
        for number in 1u64.. {
            let compares = self.logic.has_comparisons() && number.is_multiple_of(COMPARISON_EVERY);
            let nodes = clause_nodes(self.logic) + u64::from(compares);
            if spent + nodes / 2 >= room {
                break;
            }
            spent += nodes;
            clauses.push(writer.clause(compares));
        }
        if self.assumptions > 0 {
            return self.assuming(clauses, &mut writer).to_string();
        } else if self.depth == 0 {
            return Symbol::And.join(clauses).to_string();
        }
        let invariant = writer.invariant(clauses, Name(self.depth));
        let [some, all] = [true, false].map(|diamond| writer.condition(self.depth, diamond));
        Symbol::And.join(vec![invariant, some, all]).to_string()
    }

    /// The clauses, dealt out among the assumptions. At depth 0 one of them is the goal.
    fn assuming(&self, mut clauses: Vec<Tree>, writer: &mut Writer) -> Tree {
        let goal = match self.depth {
            0 => clauses.remove(0),
            depth => {
                Symbol::And.over([true, false].map(|diamond| writer.condition(depth, diamond)))
            }
        };
        let mut groups = vec![Vec::new(); self.assumptions];
        for (number, clause) in clauses.into_iter().enumerate() {
            groups[number % self.assumptions].push(clause);
        }
        let assumptions = groups.into_iter().map(|group| Symbol::And.join(group));
        Symbol::Assume.over(assumptions.chain([goal]).collect::<Vec<Tree>>())
    }
}

struct Writer<'a, 'data> {
    words: Vocabulary<'a, 'data>,
    thousandths_of_atoms: usize,
}

impl Writer<'_, '_> {
    /// Literals of different atoms, until those run out. Each atom owns a thousand points, except
    /// that the last may own fewer, and a point is drawn among those of the atoms that are left.
    fn literals(&mut self, count: usize) -> Vec<Tree> {
        let total = self.thousandths_of_atoms;
        let points = |atom: usize| (total - 1000 * atom).min(1000);
        let mut taken: Vec<usize> = Vec::new();
        let mut draw = || {
            if taken.len() == total.div_ceil(1000) {
                taken.clear();
            }
            let left = total - taken.iter().map(|&atom| points(atom)).sum::<usize>();
            let rank = self.words.source.below(left) / 1000;
            let atom = taken.iter().fold(rank, |atom, &other| atom + usize::from(other <= atom));
            taken.insert(taken.partition_point(|&other| other < atom), atom);
            Symbol::Literal(Literal { atom, positive: self.words.source.coin() }).leaf()
        };
        (0..count).map(|_| draw()).collect()
    }

    fn clause(&mut self, compares: bool) -> Tree {
        let mut literals = self.literals(2);
        literals.push(if compares && self.words.settings.congruences {
            let measures = self.words.source.pick(&[[2, 0], [1, 1]]);
            Symbol::Comparison(Box::new(self.words.congruence(measures))).over(self.literals(2))
        } else if compares {
            let relation = self.words.source.pick(&[Relation::Greater, Relation::AtMost]);
            let comparison = self.words.comparison(relation, [2, 0]);
            Symbol::Comparison(Box::new(comparison)).over(self.literals(2))
        } else {
            let diamond = self.words.source.coin();
            let modality = Symbol::Modal(self.words.modality(diamond));
            let argument = self.literals(argument_literals(self.words.settings.logic));
            modality.over([Symbol::And.join(argument)])
        });
        Symbol::Or.join(literals)
    }

    fn invariant(&mut self, mut clauses: Vec<Tree>, variable: Name) -> Tree {
        let again = |step| Symbol::Modal(step).over([Symbol::Variable(variable).leaf()]);
        let everywhere = self.words.everywhere();
        // Over neighbourhoods a box meets only diamonds, so it takes both to reach every successor.
        if self.words.settings.logic.has_neighbourhoods() {
            clauses.push(again(Modality { diamond: true, ..everywhere.clone() }));
        }
        clauses.push(again(everywhere));
        Symbol::Fixpoint { least: false, variable }.over([Symbol::And.join(clauses)])
    }

    /// `nu X. mu Y. (p & <>X) | (q & <>Y)` and so on, or at depth 1 `mu X. (p & <>X) | q`.
    fn condition(&mut self, depth: usize, diamond: bool) -> Tree {
        let mut branches = Vec::new();
        for (level, guard) in self.literals(depth.max(2)).into_iter().enumerate() {
            branches.push(if level < depth {
                let step = Symbol::Modal(self.words.modality(diamond));
                Symbol::And.over([guard, step.over([Symbol::Variable(Name(level)).leaf()])])
            } else {
                guard
            });
        }
        let outermost_is_least = depth == 1 || self.words.source.coin();
        (0..depth).rev().fold(Symbol::Or.join(branches), |body, level| {
            let least = level.is_multiple_of(2) == outermost_is_least;
            Symbol::Fixpoint { least, variable: Name(level) }.over([body])
        })
    }
}
