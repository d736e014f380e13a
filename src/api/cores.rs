//! Cores of formulas that have no text.

use std::time::Instant;

use crate::solver::cores::Candidates;
use crate::{Formula, Options, Reason, Verdict, solve};

/// Parts of a formula that are unsatisfiable together.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Core {
    /// The parts, in the formula's order. An assumption f is given as `assume f; true`.
    pub parts: Vec<Formula>,
    /// Why the core is not known to be minimal. Otherwise none of its parts can be left out.
    pub doubt: Option<Reason>,
}

/// A minimal set of the assumptions and the conjuncts at the top of a formula that conflict, or
/// `None` if the formula is satisfiable. The error says why that was left undecided. An assumption,
/// and an invariant such as `AG(a & b & c)`, keeps only the conjuncts that are needed.
///
/// A time limit holds for the whole search, and a limit on work for each of its solves. With
/// [`Options::certify`] the core has been certified, and the parts that were merely tried have not.
///
/// ```
/// let formula = "AG(p -> AX p) & EF q & p & EF !p".parse()?;
/// let core = mulab::unsat_core(&formula, &Default::default())?.expect("it is unsatisfiable");
/// assert_eq!(core.parts.len(), 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn unsat_core(formula: &Formula, options: &Options) -> Result<Option<Core>, Reason> {
    let start = Instant::now();
    let decide = |formula: &Formula, certify: bool| {
        let timeout = options.timeout.map(|limit| limit.saturating_sub(start.elapsed()));
        solve(formula, &Options { timeout, certify, ..options.clone() }).verdict
    };
    match decide(formula, options.certify) {
        Verdict::Sat(_) => return Ok(None),
        Verdict::Unknown(reason) => return Err(reason),
        Verdict::Unsat => {}
    }
    let clauses = formula.clauses();
    let candidates = Candidates { formula, clauses, is_written: &|_| true, is_validity: false };
    let core = candidates.confirmed(options.certify, decide);
    let alone = |&index: &usize| formula.thinned(&[candidates.clauses[index]], &core.dropped);
    Ok(Some(Core { parts: core.clauses.iter().map(alone).collect(), doubt: core.doubt }))
}
