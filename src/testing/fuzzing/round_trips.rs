//! What is written for another tool must mean the same when it is read back.

use crate::syntax::builder::Builder;
use crate::syntax::read::document::{Document, Reading};
use crate::syntax::read::warning::Topic;
use crate::syntax::tree::{Connective, Node};
use crate::syntax::write::target::{Target, Written};
use crate::testing::rewrite::copy;
use crate::{Formula, Options, Syntax, Verdict, solve};

const WORK: u64 = 20_000;
/// Sharing can make a short formula's text long.
const MOST_BYTES: usize = 100_000;

/// Each target, with each syntax that must read it.
const PAIRS: [(Target, Syntax); 10] = [
    (Target::Mlsolver, Syntax::Mlsolver),
    (Target::Ltl, Syntax::Ltl),
    (Target::Ltl, Syntax::Spot),
    (Target::Ltl, Syntax::Pltl),
    (Target::Ctl, Syntax::Ctl),
    (Target::Pdl, Syntax::Pdl),
    (Target::Lwb, Syntax::Lwb),
    (Target::Intohylo, Syntax::Intohylo),
    (Target::Cegarbox, Syntax::Cegarbox),
    (Target::Tatl, Syntax::Tatl),
];

/// Gives the targets for which the two formulas were proved equivalent.
pub(super) fn check(formula: &Formula) -> Result<Vec<Target>, String> {
    // OWL has no reader, but its writer must not panic either.
    drop(Target::Owl.write(formula));
    let mut proved = Vec::new();
    for (target, syntax) in PAIRS {
        let written = target.write(formula).ok();
        let Some(written) = written.filter(|written| written.text.len() <= MOST_BYTES) else {
            continue;
        };
        let fault =
            |fault| format!("{formula} is written as {} which {syntax} {fault}", written.text);
        let again = read_back(&written, syntax).map_err(fault)?;
        // For MLSolver, the frames become part of the formula.
        if target == Target::Mlsolver && !formula.logic.allows_dead_ends() {
            continue;
        }
        let options = Options { work_limit: Some(WORK), ..Options::default() };
        match solve(&difference(formula, &again).map_err(fault)?, &options).verdict {
            Verdict::Sat(_) => return Err(fault(format!("reads as {again}"))),
            Verdict::Unsat => proved.push(target),
            Verdict::Unknown(_) => {}
        }
    }
    Ok(proved)
}

/// The formula of a text, under its old names. No dialect may read it in another way.
fn read_back(written: &Written, syntax: Syntax) -> Result<Formula, String> {
    let document =
        Document::new(written.text.clone(), Reading { syntax: Some(syntax), ..Reading::default() });
    let [entry] = &document.entries[..] else { return Err("takes for no one formula".into()) };
    let parsed = document.parse(entry).map_err(|error| format!("refuses: {error}"))?;
    if let Some(warning) = parsed.warnings.iter().find(|warning| warning.topic != Topic::Slip) {
        return Err(format!("doubts: {warning}"));
    }
    let mut formula = parsed.formula;
    // CEGARBox's relation 1 is read as the label `r1`.
    let stem = if syntax == Syntax::Cegarbox { "r" } else { "" };
    for label in &mut formula.labels {
        *label = label.strip_prefix(stem).unwrap_or(label).to_owned();
    }
    for (names, renamed) in
        [(&mut formula.atoms, &written.atoms), (&mut formula.labels, &written.labels)]
    {
        for name in names {
            if let Some((old, _)) = renamed.iter().find(|(_, new)| new == name) {
                name.clone_from(old);
            }
        }
    }
    Ok(formula)
}

fn has_steps(formula: &Formula) -> bool {
    formula.nodes.iter().any(|node| matches!(node, Node::Modal(..) | Node::Temporal(..)))
}

/// The formula that holds where the two differ, over the frames of both.
fn difference(first: &Formula, second: &Formula) -> Result<Formula, String> {
    let is_as_sets = first.logic.has_counts() && second.logic.allows_dead_ends();
    if has_steps(second)
        && !is_as_sets
        && (first.logic, first.agents) != (second.logic, second.agents)
    {
        return Err(format!("reads over other frames: {}", second.to_file_text()));
    }
    let mut builder = Builder::extending(first);
    let copied = copy(&mut builder, second, second.root(), |_, _| None);
    let same = builder.push(Node::Binary(Connective::Iff, first.root(), copied));
    let root = builder.push(Node::Not(same));
    builder.finish(root, first.logic, first.agents).map_err(|fault| fault.to_string())
}

#[cfg(test)]
mod tests {
    use mulab_generators::Fragment::{Ctl, Modal};
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::Logic;
    use crate::model::samples::random_formula;
    use crate::testing::crosscheck::Variety;
    use crate::testing::fuzzing::programs::pdl_text;

    fn proved(formula: &Formula) -> Vec<Target> {
        check(formula).unwrap_or_else(|fault| panic!("{fault}"))
    }

    #[test]
    fn writing_and_reading_back_keeps_the_meaning() {
        let (mut random, mut targets) = (ChaCha8Rng::seed_from_u64(3), Vec::new());
        for logic in
            [Logic::Relational, Logic::Serial, Logic::Linear, Logic::Graded, Logic::Coalition]
        {
            for index in 0..120 {
                let fragment = Some([Ctl, Modal][index as usize % 2]);
                let variety = Variety { max_size: 14, fragment, ..Variety::DEFAULT };
                let generated = variety.case(logic, 0, index).formula;
                for formula in [generated, random_formula(logic, 7, &mut random)] {
                    targets.extend(proved(&formula).into_iter().filter(|_| has_steps(&formula)));
                }
            }
        }
        for (target, _) in PAIRS {
            let count = targets.iter().filter(|&&proved| proved == target).count();
            assert!(count >= 40, "{count} for {target:?}");
        }
    }

    #[test]
    fn every_formula_of_pdl_can_be_written_as_one() {
        let (mut random, mut count) = (ChaCha8Rng::seed_from_u64(4), 0);
        for _ in 0..150 {
            let text = pdl_text(&mut |bound| random.random_range(0..bound));
            let formula = Formula::parse_syntax(&text, Syntax::Pdl).unwrap();
            assert!(Target::Pdl.write(&formula).is_ok(), "{text}");
            count += usize::from(proved(&formula).contains(&Target::Pdl));
        }
        assert!(count > 100, "{count}");
    }

    #[test]
    fn a_change_of_meaning_is_seen() {
        let [first, second] = ["AG p", "AF p"].map(|text| Formula::parse(text).unwrap());
        let verdict = solve(&difference(&first, &second).unwrap(), &Options::default()).verdict;
        assert!(matches!(verdict, Verdict::Sat(_)));
        assert!(difference(&first, &Formula::parse("logic linear; AG p").unwrap()).is_err());
    }
}
