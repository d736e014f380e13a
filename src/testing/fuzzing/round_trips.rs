//! What is written for another tool must mean the same when it is read back.

use crate::syntax::builder::Builder;
use crate::syntax::read::document::{Document, Reading};
use crate::syntax::read::warning::Topic;
use crate::syntax::tree::{Connective, Node};
use crate::syntax::write::format::{Format, Written};
use crate::testing::rewrite::copy;
use crate::{Formula, Options, Syntax, Verdict, solve};

const WORK: u64 = 20_000;
/// Sharing can make a short formula's text long.
const MOST_BYTES: usize = 100_000;

/// Each format, with each syntax that must read it.
const PAIRS: [(Format, Syntax); 10] = [
    (Format::Mlsolver, Syntax::Mlsolver),
    (Format::Ltl, Syntax::Ltl),
    (Format::Ltl, Syntax::Spot),
    (Format::Ltl, Syntax::Pltl),
    (Format::Ctl, Syntax::Ctl),
    (Format::Pdl, Syntax::Pdl),
    (Format::Lwb, Syntax::Lwb),
    (Format::Intohylo, Syntax::Intohylo),
    (Format::Cegarbox, Syntax::Cegarbox),
    (Format::Tatl, Syntax::Tatl),
];

/// Gives the formats for which the two formulas were proved equivalent.
pub(super) fn check(formula: &Formula) -> Result<Vec<Format>, String> {
    // OWL has no reader, but its writer must not panic either.
    drop(formula.write(Format::Owl));
    // Assumptions are written as this invariant.
    let meant = formula.with_assumptions_as_invariant().unwrap_or_else(|| formula.clone());
    let mut proved = Vec::new();
    for (format, syntax) in PAIRS {
        let written = formula.write(format).ok();
        let Some(written) = written.filter(|written| written.text.len() <= MOST_BYTES) else {
            continue;
        };
        let fault =
            |fault| format!("{formula} is written as {} which {syntax} {fault}", written.text);
        let again = read_back(&written, syntax).map_err(fault)?;
        // For MLSolver, the frames become part of the formula.
        if format == Format::Mlsolver && !formula.logic.allows_dead_ends() {
            continue;
        }
        let options = Options { work_limit: Some(WORK), ..Options::default() };
        match solve(&difference(&meant, &again).map_err(fault)?, &options).verdict {
            Verdict::Sat(_) => return Err(fault(format!("reads as {again}"))),
            Verdict::Unsat => proved.push(format),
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
    use crate::testing::Language;
    use crate::testing::fuzzing::programs::pdl_text;

    fn proved(formula: &Formula) -> Vec<Format> {
        check(formula).unwrap_or_else(|fault| panic!("{fault}"))
    }

    #[test]
    fn writing_and_reading_back_keeps_the_meaning() {
        let (mut random, mut formats) = (ChaCha8Rng::seed_from_u64(3), Vec::new());
        for logic in
            [Logic::Relational, Logic::Serial, Logic::Linear, Logic::Graded, Logic::Coalition]
        {
            for index in 0..120 {
                let language =
                    Language::own().max_size(14).fragment([Ctl, Modal][index as usize % 2]);
                let generated = language.problem(logic, 0, index).formula;
                for formula in [generated, random_formula(logic, 7, &mut random)] {
                    formats.extend(proved(&formula).into_iter().filter(|_| has_steps(&formula)));
                }
            }
        }
        for (format, _) in PAIRS {
            let count = formats.iter().filter(|&&proved| proved == format).count();
            assert!(count >= 40, "{count} for {format:?}");
        }
    }

    #[test]
    fn every_formula_of_pdl_can_be_written_as_one() {
        let (mut random, mut count) = (ChaCha8Rng::seed_from_u64(4), 0);
        for _ in 0..150 {
            let text = pdl_text(&mut |bound| random.random_range(0..bound));
            let formula = Formula::parse_syntax(&text, Syntax::Pdl).unwrap();
            assert!(formula.write(Format::Pdl).is_ok(), "{text}");
            count += usize::from(proved(&formula).contains(&Format::Pdl));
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
