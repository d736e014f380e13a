//! Targets that read raw bytes. Refusing them is fine; a panic or a broken round trip is not.

use super::{Checked, round_trips};
use crate::base::budget::Budget;
use crate::model::{check, minimise};
use crate::syntax::read::document::{Document, Reading};
use crate::syntax::text::decode;
use crate::{Formula, Model, Syntax};

const WORK: u64 = 1_000_000;
/// A few bytes of bounds can stand for a formula that is too large to try every writer on.
const MOST_NODES: usize = 10_000;

pub(super) fn parsers(bytes: &[u8]) -> Checked {
    let Ok(text) = decode(bytes.to_vec()) else { return Ok(()) };
    let syntaxes = Syntax::ALL.iter().copied();
    let named = syntaxes.map(|syntax| Reading { syntax: Some(syntax), ..Reading::default() });
    let detected = [false, true].map(|lines| Reading { lines, ..Reading::default() });
    for reading in named.chain(detected) {
        let document = Document::new(text.clone(), reading);
        for entry in &document.entries {
            match document.parse(entry) {
                Ok(parsed) if parsed.formula.nodes.len() > MOST_NODES => {}
                Ok(parsed) => round_trip(&parsed.formula)
                    .map_err(|fault| format!("read as {}: {fault}", document.syntax))?,
                Err(error) if error.to_string().is_empty() || error.line() == 0 => {
                    return Err(format!("an error without cause or place: {error:?}"));
                }
                Err(_) => {}
            }
        }
    }
    Ok(())
}

fn round_trip(formula: &Formula) -> Checked {
    let text = formula.to_file_text();
    let again =
        Formula::parse(&text).map_err(|error| format!("{text}is not read back: {error}"))?;
    let essence = |formula: &Formula| {
        let mut names = [formula.atoms.clone(), formula.labels.clone()];
        names.iter_mut().for_each(|names| names.sort_unstable());
        (formula.to_file_text(), formula.alternation_depth(), names)
    };
    if essence(formula) != essence(&again) {
        return Err(format!("{:?} is read back as {:?}", essence(formula), essence(&again)));
    }
    if formula.to_latex().is_empty() {
        return Err(format!("{text}is empty in LaTeX"));
    }
    round_trips::check(formula).map(drop)
}

pub(super) fn models(bytes: &[u8]) -> Checked {
    let Some(model) = str::from_utf8(bytes).ok().and_then(|text| Model::from_json(text).ok())
    else {
        return Ok(());
    };
    let json = model.to_json();
    let again =
        Model::from_json(&json).map_err(|error| format!("{json}is not read back: {error}"))?;
    if again.to_json() != json {
        return Err(format!("{json}is read back as {}", again.to_json()));
    }
    if model.to_dot().is_empty() || model.to_string().is_empty() {
        return Err(format!("{json}cannot be shown"));
    }
    let budget = Budget::new(None, Some(WORK), None);
    let Ok(quotient) = minimise(&model, &budget) else { return Ok(()) };
    let own = model.label_logics.get("a").map(|own| format!("logic {}, a: {own};", model.logic));
    let header = own.unwrap_or_default();
    for text in PROBES {
        let Ok(probe) = Formula::parse_as(&format!("{header}{text}"), model.logic) else {
            continue;
        };
        let answers = [&model, &quotient].map(|model| check(&probe, model, &budget));
        if matches!(answers, [Ok(before), Ok(after)] if before != after) {
            return Err(format!("{text} tells {json}from its quotient {}", quotient.to_json()));
        }
    }
    Ok(())
}

/// Formulas on which a model and its quotient by bisimulation must agree.
const PROBES: [&str; 9] = [
    "nu X. mu Y. (p & <>X) | []Y",
    "<a>p | [](q -> <>!p)",
    "mu X. q | <1>X",
    "nu X. [1/2](p & X)",
    "{P(p)*P(!p) > 1/5}",
    "mu X. q | <a,1>[]X",
    "nu X. <>[a,1/2](p & X)",
    "{#(p) = #(q) + 1 mod 2}",
    "nu X. <<1>>(p & [[2]]X)",
];
