//! Proofs of one-step cores with numbers, in the rules of the certificate checker.
//!
//! The one-step solvers keep no proofs, so this search finds its own. It starts with one selection
//! a block that has all its positions, and splits a selection only when a solution gives it weight
//! although it includes a conflict. So a proof names few selections, and few conflicts.

mod relaxation;

mod coordinates;
mod products;

mod cases;

use self::relaxation::Stop;
use crate::base::budget::{Budget, Reason};
use crate::base::logic::Logic;
use crate::certificate::check::weights::{self, Selection, Weights, includes};
use crate::certificate::steps::{Block, Fact, Inference, Operator, Position, Proof, Split};

/// Gives a fact its proof and drops the conflicts which that does not need. If that takes
/// more than `work`, marks it trusted.
pub(crate) fn prove(
    fact: &mut Fact,
    operators: &[Operator],
    logic: Logic,
    work: u64,
    budget: &Budget,
) -> Result<(), Reason> {
    let mut blocks = blocks(&fact.conflicts);
    let found = budget.attempt(work, |budget| {
        match refute(fact, &mut blocks, operators, logic, budget) {
            Ok(inferences) => Ok(Some(inferences)),
            Err(Stop::TooHard) => Ok(None),
            Err(Stop::Limit(reason)) => Err(reason),
            Err(Stop::Solution(_)) => {
                Err(Reason::Fault("a one-step core has a solution".to_owned()))
            }
        }
    })?;
    let Some(inferences) = found.flatten() else {
        fact.proof = Proof::Trust;
        return Ok(());
    };
    let mut used: Vec<usize> = blocks.iter().flat_map(|b| &b.splits).map(|split| split.1).collect();
    used.sort_unstable();
    used.dedup();
    for Split(_, conflict) in blocks.iter_mut().flat_map(|block| &mut block.splits) {
        *conflict = used.partition_point(|earlier| earlier < conflict);
    }
    fact.conflicts = used.iter().map(|&conflict| fact.conflicts[conflict].clone()).collect();
    fact.proof = Proof::Weights { blocks, inferences };
    Ok(())
}

fn refute(
    fact: &Fact,
    blocks: &mut [Block],
    operators: &[Operator],
    logic: Logic,
    budget: &Budget,
) -> Result<Vec<Inference>, Stop> {
    let mut covers: Vec<Vec<Selection>> =
        blocks.iter().map(|b| vec![b.positions.clone()]).collect();
    loop {
        let weights = Weights::new(blocks, &covers)?;
        // Each selection that includes a conflict, with its block and the shortest such conflict.
        let mut flawed: Vec<(usize, Selection, usize)> = Vec::new();
        let mut unknowns = Vec::new();
        for block in 0..blocks.len() {
            for (unknown, selection) in weights.of_block(block) {
                budget.spend(fact.conflicts.len())?;
                let included =
                    fact.conflicts.iter().zip(0..).filter(|(c, _)| includes(selection, c));
                if let Some((_, conflict)) = included.min_by_key(|(conflict, _)| conflict.len()) {
                    flawed.push((block, selection.clone(), conflict));
                    unknowns.push(unknown);
                }
            }
        }
        let used = match cases::refute(fact, &weights, &unknowns, operators, logic, budget) {
            Err(Stop::Solution(used)) if !used.is_empty() => used,
            result => return result,
        };
        for (block, selection, conflict) in used.into_iter().map(|index| &flawed[index]) {
            let place = covers[*block].iter().position(|other| other == selection);
            let place = place.expect("a selection stays until it is split");
            weights::split(&mut covers[*block], place, &fact.conflicts[*conflict], budget)?;
            blocks[*block].splits.push(Split(place, *conflict));
        }
    }
}

/// The connected components of the conflicts. An empty conflict gives an empty block.
fn blocks(conflicts: &[Vec<Position>]) -> Vec<Block> {
    let mut blocks: Vec<Vec<Position>> = Vec::new();
    for conflict in conflicts {
        let touches =
            |block: &mut Vec<Position>| conflict.iter().any(|p| block.binary_search(p).is_ok());
        let mut joined: Vec<Position> = blocks.extract_if(.., touches).flatten().collect();
        joined.extend(conflict);
        joined.sort_unstable();
        joined.dedup();
        blocks.push(joined);
    }
    blocks.into_iter().map(|positions| Block { positions, splits: Vec::new() }).collect()
}
