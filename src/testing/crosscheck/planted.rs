//! Planted models: a model too large for the enumerator, and a formula that only just holds in it.
//!
//! Invariant: the formula holds in the model after every step. It starts as a trail through four
//! states that differ in their atoms, which no smaller model has. Random conjuncts that hold are
//! strengthened, detail by detail, for as long as they still hold, and added if they fail in a decoy.

use mulab_generators::{Settings, Shape};
use rand::Rng;

use super::Random;
use super::models::{ATOMS, Drawing, LABELS};
use super::monotony::strengthen;
use super::problem::{generator, read};
use crate::base::logic::Branching;
use crate::testing::rewrite::conjunction;
use crate::{Formula, Logic, Model};

/// What holds along the first four states of every model.
const TRAIL: &str = "!p & !q & @(p & !q & @(!p & q & @(p & q)))";

const CONJUNCTS: usize = 3;
const DRAWS: usize = 16;
const STRENGTHENINGS: usize = 8;

pub(super) fn plant(logic: Logic, mut settings: Settings, random: &mut Random) -> (Formula, Model) {
    settings.labels = settings.labels.min(LABELS.len() - 1);
    // Beyond what its binders take, a conjunct needs room for atoms.
    settings.alternation = settings.alternation.min(2);
    settings.size = settings.min_size() + 2 + settings.size / 8;
    (settings.shape, settings.atoms) = (Shape::Uniform, Some(ATOMS.len()));
    let agents = settings.agents;
    let mut draw = || Drawing { logic, states: random.random_range(5..=8), agents, random }.model();
    let (model, decoy) = (draw(), draw());
    let holds = |formula: &Formula| model.satisfies(formula) == Ok(true);

    let (header, step, dual) = match logic.branching() {
        Branching::Game => (format!("agents {agents};"), "[[]]", "<<>>"),
        Branching::Neighbourhoods => (String::new(), "[]", "<>"),
        Branching::Set | Branching::Single | Branching::Multiset | Branching::Distribution => {
            (String::new(), "<>", "[]")
        }
    };
    let mut formula = read(logic, &format!("{header}{}", TRAIL.replace('@', step)));
    let generator = generator(settings);
    let mut conjuncts = 0;
    for _ in 0..DRAWS {
        // All planted models start alike, so a conjunct tells them apart a few steps in. With
        // one successor there is no way off the trail before its end.
        let distance = random.random_range(if logic.has_one_successor() { 3..=5 } else { 1..=3 });
        let path: String =
            (0..distance).map(|_| if random.random() { step } else { dual }).collect();
        let drawn = read(logic, &format!("{header}{path}({})", generator.random(random)));
        let mut conjunct = if holds(&drawn) { drawn } else { !drawn };
        for _ in 0..STRENGTHENINGS {
            conjunct = strengthen(&conjunct, random).filter(holds).unwrap_or(conjunct);
        }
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
    use crate::testing::Language;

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
}
