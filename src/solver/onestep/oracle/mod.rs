//! Second opinions on the one-step solvers of Kripke frames, counts and probabilities.
//!
//! Nothing here shares code with a solver, but for the sign of an irrational sum. A witness is evaluated. A core is solved again, and must
//! survive both brute force and the successors, if any, that the problem was built around.

mod draw;
mod evaluate;
#[cfg(test)]
mod families;
#[cfg(test)]
pub(super) mod tests;
#[cfg(test)]
mod z3;

use std::fmt;

use self::evaluate::Successors;
use super::{Answer, Inequality, Literal, Monomial, Operator, Position, Problem, Selection};
use crate::base::budget::{Budget, Reason};
use crate::base::logic::Logic;

/// The logics that [`check`] knows.
pub(crate) const LOGICS: &[Logic] = &[
    Logic::Relational,
    Logic::Serial,
    Logic::Linear,
    Logic::Graded,
    Logic::Presburger,
    Logic::Probabilistic,
    Logic::Polynomial,
];

/// A one-step problem that owns its parts.
#[derive(Clone, Debug)]
pub(super) struct Case {
    pub(super) logic: Logic,
    pub(super) positions: usize,
    pub(super) literals: Vec<(Operator, Vec<Position>)>,
    pub(super) forbidden: Vec<Selection>,
    /// Successors that satisfy many of the literals, or all.
    planted: Option<Successors>,
}

/// Draws a problem of one of [`LOGICS`], solves it and doubts the answer. `choose(n)` is below `n`.
///
/// Returns whether the problem has a witness, or `None` if it took more than `work`. An error says what
/// is wrong, and shows the problem.
pub(crate) fn check(
    logic: Logic,
    work: u64,
    choose: &mut dyn FnMut(usize) -> usize,
) -> Result<Option<bool>, String> {
    let case = Case::draw(logic, choose);
    // The shortcuts answer most problems, and would hide the faults of the solvers behind them.
    let mut verdicts: Vec<bool> = Vec::new();
    for tuning in ["", "no-words", "no-words,no-spread,many-blocks=0"] {
        let mut budget = Budget::new(None, Some(work), None);
        budget.tuning = tuning.parse()?;
        let Some(verdict) = case.check(&budget)? else { return Ok(None) };
        verdicts.push(verdict);
    }
    verdicts.dedup();
    match verdicts[..] {
        [verdict] => Ok(Some(verdict)),
        _ => Err(format!("the answer depends on the tuning\n{case}")),
    }
}

/// The problem that [`check`] would draw, in words.
#[cfg(feature = "testing")]
pub(crate) fn describe(logic: Logic, choose: &mut dyn FnMut(usize) -> usize) -> String {
    Case::draw(logic, choose).to_string()
}

impl Case {
    pub(super) fn new(logic: Logic, positions: usize) -> Self {
        Self { logic, positions, literals: Vec::new(), forbidden: Vec::new(), planted: None }
    }

    #[cfg(test)]
    pub(super) fn has_congruence(&self) -> bool {
        self.literals.iter().any(|(operator, _)| matches!(operator, Operator::Congruent(_)))
    }

    pub(super) fn pose<T>(&self, ask: impl FnOnce(Problem<'_>) -> T) -> T {
        let literals = self.literals.iter().map(|(operator, arguments)| Literal {
            operator,
            arguments: arguments.iter().copied().collect(),
        });
        let literals: Vec<Literal> = literals.collect();
        ask(Problem { positions: self.positions, literals: &literals, forbidden: &self.forbidden })
    }

    fn solve(&self, budget: &Budget) -> Result<Answer, Reason> {
        self.pose(|problem| super::solver_for(self.logic, 0, &None).solve(problem, budget))
    }

    fn restricted(&self, core: &[usize]) -> Self {
        let literals = core.iter().map(|&index| self.literals[index].clone()).collect();
        Self { literals, ..self.clone() }
    }

    fn check(&self, budget: &Budget) -> Result<Option<bool>, String> {
        let complaint = match self.solve(budget) {
            Ok(answer) => match self.doubt(&answer, budget) {
                Ok(()) => return Ok(Some(matches!(answer, Answer::Witness(_)))),
                Err(complaint) => format!("{complaint}: {answer:?}"),
            },
            Err(Reason::WorkLimit) => return Ok(None),
            Err(reason) => reason.to_string(),
        };
        Err(format!("{complaint}\n{self}"))
    }

    fn doubt(&self, answer: &Answer, budget: &Budget) -> Result<(), String> {
        let core = match answer {
            Answer::Witness(witness) => return self.verify(witness),
            Answer::Core(core) => self.restricted(core),
        };
        let planted = self.planted.clone().filter(|planted| core.holds(planted));
        if let Some(successors) = planted.or_else(|| core.brute_force()) {
            return Err(format!("{successors:?} satisfy the core"));
        }
        match core.solve(budget) {
            Ok(Answer::Core(_)) | Err(Reason::WorkLimit) => Ok(()),
            other => Err(format!("the core alone gets {other:?}")),
        }
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{} logic, {} positions", self.logic, self.positions)?;
        for (index, (operator, arguments)) in self.literals.iter().enumerate() {
            let (holding, failing, end) = match operator {
                Operator::Compare(Inequality { holding, failing, bound, strict }) => {
                    (holding, failing, format!("{} {bound}", if *strict { ">" } else { ">=" }))
                }
                Operator::Congruent(it) => {
                    let relation = if it.equal { "=" } else { "!=" };
                    (
                        &it.holding,
                        &it.failing,
                        format!("{relation} {} mod {}", it.residue, it.modulus),
                    )
                }
                _ => {
                    writeln!(f, "{index}: {operator:?} {}", arguments[0].index())?;
                    continue;
                }
            };
            write!(f, "{index}:")?;
            for (sign, name, side) in [('+', "holding", holding), ('-', "failing", failing)] {
                for Monomial { coefficient, powers } in side {
                    write!(f, " {sign} {coefficient}")?;
                    for &(argument, exponent) in powers {
                        write!(f, "*{name}({})^{exponent}", arguments[argument].index())?;
                    }
                }
            }
            writeln!(f, " {end}")?;
        }
        let indices = |set: &Selection| set.iter().map(|p| p.index()).collect::<Vec<_>>();
        write!(f, "forbidden: {:?}", self.forbidden.iter().map(indices).collect::<Vec<_>>())
    }
}
