//! Planted models: a model too large for the enumerator, and a formula that only just holds in it.
//!
//! Invariant: the formula holds in the model after every step. It starts as a trail through four
//! states that differ in their atoms, which no smaller model has. Random conjuncts that hold are
//! strengthened, detail by detail, for as long as they still hold, and added if they fail in a decoy.
//! Assumptions are found in the same way.

use mulab_generators::{Settings, Shape};
use rand::Rng;

use super::Random;
use super::extended::{header, label_logics, step};
use super::models::{ATOMS, Drawing, LABELS};
use super::monotony::strengthen;
use super::problem::{generator, read};
use crate::testing::rewrite::conjunction;
use crate::{Formula, Logic, Model};

/// What holds along the first four states of every model.
const TRAIL: &str = "!p & !q & @(p & !q & @(!p & q & @(p & q)))";

const CONJUNCTS: usize = 3;
const DRAWS: usize = 16;
const STRENGTHENINGS: usize = 8;

pub(super) fn plant(logic: Logic, mut settings: Settings, random: &mut Random) -> (Formula, Model) {
    let assumptions = std::mem::take(&mut settings.assumptions);
    settings.labels = settings.labels.min(LABELS.len() - 1);
    // Beyond what its binders take, a conjunct needs room for atoms.
    settings.alternation = settings.alternation.min(2);
    settings.size = settings.min_size() + 2 + settings.size / 8;
    (settings.shape, settings.atoms) = (Shape::Uniform, Some(ATOMS.len()));
    let agents = settings.agents;
    let mut draw = || {
        let (label_logics, states) = (label_logics(logic, &settings), random.random_range(5..=8));
        Drawing { logic, label_logics, states, agents, random }.model()
    };
    let (model, decoy) = (draw(), draw());
    let holds = |formula: &Formula| model.satisfies(formula) == Ok(true);

    let (header, step) = (header(logic, &settings), step(logic));
    let dual = if logic.has_agents() {
        "<<>>"
    } else if step == "<>" {
        "[]"
    } else {
        "<>"
    };
    let mut formula = read(logic, &format!("{header}{}", TRAIL.replace('@', step)));
    let generator = generator(settings);
    // A generated text may have a header of its own.
    let draw = |random: &mut Random| {
        let text = generator.random(random);
        text.rsplit("; ").next().unwrap_or_default().to_owned()
    };
    let tighten = |mut formula: Formula, random: &mut Random| {
        for _ in 0..STRENGTHENINGS {
            formula = strengthen(&formula, random).filter(holds).unwrap_or(formula);
        }
        formula
    };
    for _ in 0..assumptions {
        let mut candidates =
            (0..4 * DRAWS).map(|_| read(logic, &format!("{header}assume {}; true", draw(random))));
        let tells = |it: &Formula| holds(it) && decoy.satisfies(it) == Ok(false);
        if let Some(assumption) = candidates.find(tells) {
            formula = conjunction(&formula, &tighten(assumption, random));
        }
    }
    let mut conjuncts = 0;
    for _ in 0..DRAWS {
        // All planted models start alike, so a conjunct tells them apart a few steps in. With
        // one successor there is no way off the trail before its end.
        let distance = random.random_range(if logic.has_one_successor() { 3..=5 } else { 1..=3 });
        let path: String =
            (0..distance).map(|_| if random.random() { step } else { dual }).collect();
        let drawn = read(logic, &format!("{header}{path}({})", draw(random)));
        let conjunct = tighten(if holds(&drawn) { drawn } else { !drawn }, random);
        if decoy.satisfies(&conjunct) == Ok(false) {
            formula = conjunction(&formula, &conjunct);
            conjuncts += 1;
        }
        if conjuncts == CONJUNCTS {
            break;
        }
    }
    (formula, model)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Extension, Language};

    #[test]
    fn a_planted_formula_holds_in_its_model_and_in_few_others() {
        for &logic in Logic::ALL {
            let cases = (0..200).map(|index| Language::default().problem(logic, 1, index));
            let planted: Vec<(Formula, Model)> =
                cases.filter_map(|case| Some((case.formula, case.planted?))).collect();
            let mut elsewhere = 0;
            for (formula, own) in &planted {
                assert_eq!(own.satisfies(formula), Ok(true), "{formula}");
                let others = planted.iter().filter(|(_, model)| !std::ptr::eq(model, own));
                elsewhere += others.filter(|(_, m)| m.satisfies(formula) == Ok(true)).count();
            }
            // The other models all have the trail, so this counts what the conjuncts exclude.
            assert!(
                planted.len() > 15 && 2 * elsewhere < planted.len().pow(2),
                "{logic}: {elsewhere} of {}²",
                planted.len()
            );
        }
    }

    #[test]
    fn so_it_does_with_each_extension() {
        for &extension in Extension::ALL {
            let language = Language { in_every_case: vec![extension], ..Language::own() };
            let logics = Logic::ALL.iter().filter(|&&logic| language.can_draw(extension, logic));
            let cases = logics.cycle().zip(0..300).map(|(&logic, i)| language.problem(logic, 1, i));
            let planted = Vec::from_iter(cases.filter_map(|it| Some((it.formula, it.planted?))));
            for (formula, model) in &planted {
                assert_eq!(model.satisfies(formula), Ok(true), "{formula}");
            }
            assert!(planted.len() > 10, "{extension}: {}", planted.len());
        }
    }
}
