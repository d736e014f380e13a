//! A test case for a solver in the same process, and what checking it finds.

use std::cell::RefCell;
use std::fmt;
use std::marker::PhantomData;

use arbitrary::{Arbitrary, Unstructured};

use super::crosscheck::{Contradiction, Effort, Examiner, Problem, Reply, Solver};
use super::reads::{Everything, Reads};
use super::{Answer, Language};
use crate::{Formula, Options};

/// A formula to test a solver on, with what is known about it.
///
/// It is [`Arbitrary`], in the language that `R` [names](super::reads). Any bytes give a case, and
/// `Debug` shows its formula as a `.mu` file. Which case they give may change between versions, so
/// keep a regression as a formula.
pub struct Case<R = Everything> {
    problem: Problem,
    language: Language,
    /// It picks the one law that is tried. Without it, all are.
    turn: Option<u64>,
    reads: PhantomData<fn() -> R>,
}

/// Proof that a solver is wrong, with a shrunk formula.
///
/// `Display` and `Debug` write a `.mu` file whose comments say what disagreed.
#[derive(Clone)]
pub struct Finding(Box<Contradiction>);

impl Language {
    /// The endless cases of a seed, which take the logics in turn. They are the same on every
    /// machine, for one version of mulab.
    pub fn cases(self, seed: u64) -> impl Iterator<Item = Case> {
        (0..).map(move |number: u64| {
            let logics = self.tested_logics();
            let (index, place) = (number / logics.len() as u64, number as usize % logics.len());
            Case::of(self.problem(logics[place], seed, index), self.clone(), Some(index))
        })
    }
}

impl Case {
    /// A case of your own, such as an earlier finding. It meets every variant of every law.
    pub fn new(formula: Formula, language: &Language) -> Self {
        Self::of(Problem { formula, planted: None }, language.clone(), None)
    }

    /// The case that a fuzzer's bytes choose, in a language that is known only at run time.
    pub fn arbitrary_in(language: &Language, bytes: &mut Unstructured<'_>) -> Self {
        Self::drawn(language.clone(), bytes)
    }
}

impl<R> Case<R> {
    pub(super) fn of(problem: Problem, language: Language, turn: Option<u64>) -> Self {
        Self { problem, language, turn, reads: PhantomData }
    }

    /// The first bytes choose the logic, if there are several, and the law.
    fn drawn(language: Language, bytes: &mut Unstructured<'_>) -> Self {
        let logics = language.tested_logics();
        let logic = logics[bytes.choose_index(logics.len()).unwrap_or(0)];
        let turn = bytes.arbitrary::<u8>().unwrap_or_default();
        Self::of(language.arbitrary_problem(logic, bytes), language, Some(turn.into()))
    }

    /// The formula.
    pub fn formula(&self) -> &Formula {
        &self.problem.formula
    }

    /// Asks the solver about this formula and about one that a law derives from it, and puts its
    /// answers before the oracles. What they find is shrunk, within the case's language.
    ///
    /// The solver may be called many times, and should answer alike each time. A panic in it is a
    /// finding too. To catch one under a fuzzer, the first call puts a panic hook in front of the
    /// one that is installed, and that still sees all other panics. An abort or a hang cannot be
    /// caught in process: the fuzzer then prints the case, and `mulab crosscheck` can shrink it.
    pub fn check<A: Into<Answer>>(&self, solver: impl FnMut(&Formula) -> A) -> Result<(), Finding> {
        let effort = if self.turn.is_some() { Effort::BRIEF } else { Effort::times(1) };
        let solver = &Function { solve: RefCell::new(solver), limits: Effort::times(1).checking() };
        let reference = Some(effort.reference());
        let examiner = Examiner { solver, language: &self.language, reference, effort };
        match examiner.examine(&self.problem, self.turn).contradiction() {
            Some(found) => Err(Finding(Box::new(found.shrunk(&examiner)))),
            None => Ok(()),
        }
    }
}

impl<'a, R: Reads> Arbitrary<'a> for Case<R> {
    fn arbitrary(bytes: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
        Ok(Self::drawn(R::language(), bytes))
    }
}

impl<R> Clone for Case<R> {
    fn clone(&self) -> Self {
        Self::of(self.problem.clone(), self.language.clone(), self.turn)
    }
}

impl<R> fmt::Debug for Case<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.formula().to_file_text())
    }
}

struct Function<F> {
    solve: RefCell<F>,
    /// For checking its evidence.
    limits: Options,
}

impl<A: Into<Answer>, F: FnMut(&Formula) -> A> Solver for Function<F> {
    fn name(&self) -> &str {
        Finding::SOLVER
    }

    fn decide(&self, formula: &Formula) -> Reply {
        match Reply::catching(|| self.solve.borrow_mut()(formula).into()) {
            Ok(answer) => answer.checked(formula, &self.limits),
            Err(panic) => panic,
        }
    }
}

impl Finding {
    const SOLVER: &str = "the solver";

    /// The shrunk formula.
    pub fn formula(&self) -> &Formula {
        &self.0.problem.formula
    }

    /// What the solver does wrong, in words that do not depend on the formula. Findings with the
    /// same cause are often the same fault, so this serves to group them, or to skip known ones.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.file_text(Self::SOLVER, &[]))
    }
}

/// It starts on a new line, since `unwrap` prints it after other text.
impl fmt::Debug for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Finding {}
