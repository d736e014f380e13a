//! A minimal set of conjuncts that conflict, found by deleting ever smaller blocks.
//!
//! Invariant: the conjuncts that are kept are unsatisfiable together. One that stays was needed by
//! a superset of the result, and so is needed by the result. A core of k among n conjuncts takes
//! about 2k·log(n/k) solves.

use crate::syntax::builder::Builder;
use crate::syntax::read::document::WrittenConjunct;
use crate::syntax::tree::{Connective, Node, NodeId};
use crate::{Formula, Reason, Verdict};

pub(crate) struct Core<'a> {
    pub(crate) conjuncts: Vec<WrittenConjunct<'a>>,
    /// Why it is not known to be minimal.
    pub(crate) doubt: Option<Reason>,
}

/// Shrinks the conjuncts of an unsatisfiable formula.
pub(crate) fn minimal<'a>(
    formula: &Formula,
    conjuncts: Vec<WrittenConjunct<'a>>,
    mut solve: impl FnMut(&Formula) -> Verdict,
) -> Core<'a> {
    let mut kept = vec![true; conjuncts.len()];
    let mut doubt = None;
    let mut blocks = Vec::new();
    blocks.push(0..conjuncts.len());
    while let Some(block) = blocks.pop() {
        let others = (0..conjuncts.len()).filter(|index| kept[*index] && !block.contains(index));
        let rest = conjunction(formula, others.map(|index| conjuncts[index].node));
        match rest.as_ref().map(&mut solve) {
            Some(Verdict::Unsat) => kept[block].fill(false),
            Some(Verdict::Unknown(reason @ (Reason::Timeout | Reason::Cancelled))) => {
                doubt = Some(reason);
                break;
            }
            Some(Verdict::Unknown(reason)) if block.len() == 1 => doubt = Some(reason),
            _ if block.len() == 1 => {}
            _ => {
                let middle = block.start + block.len() / 2;
                blocks.extend([block.start..middle, middle..block.end]);
            }
        }
    }
    let conjuncts = conjuncts.into_iter().zip(kept).filter_map(|(part, kept)| kept.then_some(part));
    Core { conjuncts: conjuncts.collect(), doubt }
}

/// Some conjuncts of a formula, in its logic and with its agents, unless there are none.
fn conjunction(formula: &Formula, conjuncts: impl Iterator<Item = NodeId>) -> Option<Formula> {
    let mut builder = Builder::extending(formula);
    let root = conjuncts.reduce(|f, g| builder.push(Node::Binary(Connective::And, f, g)))?;
    Some(builder.finish(root, formula.logic, formula.agents).expect("conjuncts are closed"))
}
