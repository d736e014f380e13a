//! Cores of formulas that have no text.

use std::time::Instant;

use crate::solver::cores;
use crate::syntax::builder::Builder;
use crate::syntax::read::document::WrittenConjunct;
use crate::{Formula, Options, Reason, Verdict, solve};

/// Parts of a formula that are unsatisfiable together.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Core {
    /// The parts, in the formula's order.
    pub parts: Vec<Formula>,
    /// Why the core is not known to be minimal. Otherwise none of its parts can be left out.
    pub doubt: Option<Reason>,
}

/// A minimal set of the conjuncts at the top of a formula that conflict, or `None` if the formula
/// is satisfiable. The error says why that was left undecided.
///
/// A time limit holds for the whole search, and a limit on work for each of its solves.
///
/// ```
/// let formula = "AG(p -> AX p) & EF q & p & EF !p".parse()?;
/// let core = mulab::unsat_core(&formula, &Default::default())?.expect("it is unsatisfiable");
/// assert_eq!(core.parts.len(), 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn unsat_core(formula: &Formula, options: &Options) -> Result<Option<Core>, Reason> {
    let start = Instant::now();
    let decide = |formula: &Formula| {
        let timeout = options.timeout.map(|limit| limit.saturating_sub(start.elapsed()));
        solve(formula, &Options { timeout, ..options.clone() }).verdict
    };
    match decide(formula) {
        Verdict::Sat(_) => return Ok(None),
        Verdict::Unknown(reason) => return Err(reason),
        Verdict::Unsat => {}
    }
    let conjuncts = formula.conjuncts(formula.root()).into_iter();
    let unwritten = conjuncts.map(|node| WrittenConjunct { node, line: 0, text: "" });
    let core = cores::minimal(formula, unwritten.collect(), decide);
    let alone = |conjunct: &WrittenConjunct| {
        let part = Builder::extending(formula).finish(conjunct.node, formula.logic, formula.agents);
        part.expect("conjuncts are closed")
    };
    Ok(Some(Core { parts: core.conjuncts.iter().map(alone).collect(), doubt: core.doubt }))
}
