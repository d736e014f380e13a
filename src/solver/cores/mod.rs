//! A minimal set of conjuncts that conflict, found by deleting ever smaller blocks.
//!
//! Invariant: the conjuncts that are kept are unsatisfiable together. One that stays was needed by
//! a superset of the result, and so is needed by the result. A core of k among n conjuncts takes
//! about 2k·log(n/k) solves, less those that [`rotation`] spares.

mod rotation;

use self::rotation::Rotation;
use crate::syntax::builder::Builder;
use crate::syntax::read::document::WrittenConjunct;
use crate::syntax::tree::{Connective, Node, NodeId};
use crate::{Formula, Reason, Verdict};

pub(crate) struct Core<'a> {
    pub(crate) conjuncts: Vec<WrittenConjunct<'a>>,
    /// Why it is not known to be minimal.
    pub(crate) doubt: Option<Reason>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    Untested,
    Needed,
    Dropped,
}

/// Shrinks the conjuncts of an unsatisfiable formula.
pub(crate) fn minimal<'a>(
    formula: &Formula,
    conjuncts: Vec<WrittenConjunct<'a>>,
    mut solve: impl FnMut(&Formula) -> Verdict,
) -> Core<'a> {
    let nodes: Vec<NodeId> = conjuncts.iter().map(|conjunct| conjunct.node).collect();
    let mut standings = vec![Standing::Untested; nodes.len()];
    let mut rotation = Rotation::new(formula, &nodes);
    let mut doubt = None;
    let mut blocks = Vec::new();
    blocks.push(0..conjuncts.len());
    while let Some(block) = blocks.pop() {
        let is_kept = |&index: &usize| standings[index] != Standing::Dropped;
        let others = (0..nodes.len()).filter(|index| !block.contains(index)).filter(is_kept);
        let may_go = !standings[block.clone()].contains(&Standing::Needed);
        let rest = may_go.then(|| conjunction(formula, others.map(|index| nodes[index]))).flatten();
        match rest.as_ref().map(&mut solve) {
            Some(Verdict::Unsat) => standings[block].fill(Standing::Dropped),
            Some(Verdict::Unknown(reason @ (Reason::Timeout | Reason::Cancelled))) => {
                doubt = Some(reason);
                break;
            }
            Some(Verdict::Unknown(reason)) if block.len() == 1 => doubt = Some(reason),
            Some(Verdict::Sat(model)) if block.len() == 1 => {
                standings[block.start] = Standing::Needed;
                if let Some(rotation) = &mut rotation {
                    rotation.mark_needed(&model, block.start, &mut standings);
                }
            }
            _ if block.len() == 1 => {}
            _ => {
                let middle = block.start + block.len() / 2;
                blocks.extend([block.start..middle, middle..block.end]);
            }
        }
    }
    let kept = conjuncts.into_iter().zip(standings).filter(|(_, is)| *is != Standing::Dropped);
    Core { conjuncts: kept.map(|(conjunct, _)| conjunct).collect(), doubt }
}

/// Some conjuncts of a formula, in its logic and with its agents, unless there are none.
fn conjunction(formula: &Formula, conjuncts: impl Iterator<Item = NodeId>) -> Option<Formula> {
    let mut builder = Builder::extending(formula);
    let root = conjuncts.reduce(|f, g| builder.push(Node::Binary(Connective::And, f, g)))?;
    Some(builder.finish(root, formula.logic, formula.agents).expect("conjuncts are closed"))
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::{Options, solve};

    /// The conjuncts of the core, and the number of solves.
    fn core(texts: &[String]) -> (Vec<&str>, usize) {
        let formula = Formula::parse(&texts.join(" & ")).unwrap();
        let (mut nodes, mut rest) = (Vec::new(), formula.root());
        for _ in 1..texts.len() {
            let Node::Binary(Connective::And, left, right) = *formula.node(rest) else { panic!() };
            nodes.push(right);
            rest = left;
        }
        let written = [rest].into_iter().chain(nodes.into_iter().rev()).zip(texts);
        let written = written.map(|(node, text)| WrittenConjunct { node, line: 1, text });
        let mut solves = 0;
        let core = minimal(&formula, written.collect(), |part| {
            solves += 1;
            solve(part, &Options::default()).verdict
        });
        (core.conjuncts.iter().map(|conjunct| conjunct.text).collect(), solves)
    }

    #[test]
    fn one_model_shows_a_whole_chain_to_be_needed() {
        let links = (0..1000).map(|i| format!("(p{i} -> p{})", i + 1));
        let texts: Vec<String> = links.chain(["p0", "!p1000"].map(String::from)).collect();
        let (core, solves) = core(&texts);
        assert!(core.len() == texts.len() && solves < 20, "{solves}");
    }

    #[test]
    fn every_conjunct_of_a_random_core_is_needed() {
        let is_unsat = |texts: &[&str]| {
            let formula = Formula::parse(&format!("true & {}", texts.join(" & "))).unwrap();
            matches!(solve(&formula, &Options::default()).verdict, Verdict::Unsat)
        };
        let (mut rng, mut cores) = (ChaCha8Rng::seed_from_u64(0), 0);
        for _ in 0..150 {
            let mut literal = || {
                let prefix = ["", "!", "", "!", "<>", "[]!", "[]", "<>!"][rng.random_range(0..8)];
                format!("{prefix}p{}", rng.random_range(0..3))
            };
            let texts: Vec<String> =
                (0..24).map(|_| format!("({} | {})", literal(), literal())).collect();
            if is_unsat(&Vec::from_iter(texts.iter().map(String::as_str))) {
                let core = core(&texts).0;
                let without = |place: usize| [&core[..place], &core[place + 1..]].concat();
                assert!(is_unsat(&core) && !(0..core.len()).any(|i| is_unsat(&without(i))));
                cores += 1;
            }
        }
        assert!(cores > 30, "{cores}");
    }
}
