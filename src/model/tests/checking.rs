use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{kripke, path, textbook};
use crate::base::budget::{Budget, Reason};
use crate::base::logic::Logic;
use crate::model::samples::{Setting, random_formula, random_model};
use crate::model::structure::StateId;
use crate::model::{CheckError, Checker, Model, check};
use crate::syntax::Formula;
use crate::syntax::tree::AtomId;

fn assert_agrees_with_textbook(formula: &Formula, mut model: Model) {
    let budget = &Budget::unlimited();
    let mut checker = Checker::new(formula, budget).unwrap();
    for (state, expected) in textbook::extension(formula, &model).into_iter().enumerate() {
        model.initial = StateId::new(state);
        assert_eq!(checker.holds(&model, budget), Ok(expected), "{formula}\n{model}");
    }
}

#[test]
fn agrees_with_fixpoint_iteration() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for &logic in Logic::ALL {
        for round in 0..1000 {
            let formula = random_formula(logic, rng.random_range(1..32), rng);
            let states = if round % 100 == 0 { 140 } else { rng.random_range(1..7) };
            assert_agrees_with_textbook(&formula, random_model(logic, states, rng));
        }
    }
}

#[test]
fn agrees_with_assumptions_congruences_and_a_logic_for_each_label() {
    let (rng, mut assumptions_hold) = (&mut ChaCha8Rng::seed_from_u64(4), [0, 0]);
    for setting in Setting::extended() {
        for round in 0..120 {
            let formula = random_formula(setting, rng.random_range(1..24), rng);
            let states = if round == 0 { 140 } else { rng.random_range(1..6) };
            let model = random_model(setting, states, rng);
            if formula.has_assumptions() {
                let holds = |formula: &Formula| model.satisfies(formula).unwrap();
                assumptions_hold[usize::from(holds(&formula) || holds(&!formula.clone()))] += 1;
            }
            assert_agrees_with_textbook(&formula, model);
        }
    }
    assert!(assumptions_hold.iter().all(|&count| count > 1000), "{assumptions_hold:?}");
}

#[test]
fn agrees_on_large_goals_and_on_invariants_side_by_side() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    let frames =
        ["EF @", "!AG !@", "AG @ & AG !@", "E(p U @)", "AG (p & @)", "AF @", "EX EF @", "!EF @"];
    for _ in 0..400 {
        let mut text =
            String::from("(p <-> <>(q | []p) <-> [](q & <>!p) <-> <><>(p | !q) <-> [][]q)");
        for _ in 0..rng.random_range(1..4) {
            let inner = format!("({text} <-> {})", ["true", "p", "<>q"][rng.random_range(0..3)]);
            text = format!("({})", frames[rng.random_range(0..frames.len())].replace('@', &inner));
        }
        let formula = Formula::parse_as(&text, Logic::Relational).unwrap();
        let states = rng.random_range(1..9);
        assert_agrees_with_textbook(&formula, random_model(Logic::Relational, states, rng));
    }
}

#[test]
fn counts_the_successors_of_a_wide_state() {
    // State 0 has two edges to each of 99 states, of which 3 have `p`.
    let wide = (false, (1..100).chain(1..100).collect());
    let mut model = kripke([wide].into_iter().chain((1..100).map(|i| (i % 30 == 0, vec![]))));
    model.logic = Logic::Graded;
    for (text, holds) in [("<5>p", true), ("<6>p", false), ("<191>!p", true), ("<192>!p", false)] {
        let formula = Formula::parse(&format!("<1>p & {text} & <2>p")).unwrap();
        assert_eq!(model.satisfies(&formula), Ok(holds), "{text}");
    }
}

/// The formula of a parity game, where a random valuation gives the priorities and the owners.
fn parity_formula(depth: usize, some: &str, all: &str) -> String {
    let binders = (0..depth).rev().map(|i| format!("{} X{i}. ", ["nu", "mu"][i % 2]));
    let cases = (0..depth).map(|i| format!("c{i} & (p & {some}X{i} | !p & {all}X{i})"));
    binders.collect::<String>() + &cases.collect::<Vec<_>>().join(" | ")
}

fn parity_game(logic: Logic, depth: usize, states: usize, rng: &mut ChaCha8Rng) -> Model {
    let mut model = random_model(logic, states, rng);
    let first = model.atoms.len();
    model.atoms.extend((0..depth).map(|i| format!("c{i}")));
    for state in &mut model.states {
        state.atoms.push(crate::syntax::tree::AtomId::new(first + rng.random_range(0..depth)));
    }
    model
}

#[test]
fn agrees_with_fixpoint_iteration_on_parity_games() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    for (logic, some, all) in [
        (Logic::Serial, "<>", "[]"),
        (Logic::Probabilistic, "<1/3>", "[1/3]"),
        (Logic::Monotone, "<>", "[]"),
    ] {
        for depth in [2, 3, 4, 5].repeat(25) {
            let formula = Formula::parse_as(&parity_formula(depth, some, all), logic).unwrap();
            assert_agrees_with_textbook(&formula, parity_game(logic, depth, 12, rng));
        }
    }
}

/// The verdict, and the work that it took.
fn measure(text: &str, model: &Model) -> (bool, u64) {
    let budget = Budget::unlimited();
    let formula = Formula::parse_as(text, model.logic).unwrap();
    (check(&formula, model, &budget).unwrap(), budget.spent())
}

#[test]
fn work_is_linear_in_long_formulas_and_long_models() {
    type Case = fn(usize) -> (String, Model);
    let cases: [Case; 7] = [
        |n| ("<>".repeat(n - 1) + "p", path(n, None)),
        |n| (format!("nu X. {}(p & <>X)", "<>".repeat(n - 1)), path(n, Some(0))),
        |n| ("AG AF p & !EG !p".to_owned(), path(n, Some(0))),
        |n| ("nu X. mu Y. p & <>X | <>Y".to_owned(), path(n, Some(0))),
        |n| ("AG ".repeat(n) + "EF p", path(2, Some(0))),
        |n| (vec!["<>p"; n].join(" <-> "), path(2, None)),
        // Without components, each round of the outer fixpoint would refute one more state.
        |n| {
            let steps =
                (0..n).flat_map(|i| [(false, vec![2 * i, 2 * i + 1]), (true, vec![2 * i + 2])]);
            ("!nu X. mu Y. p & <>X | <>Y".to_owned(), kripke(steps.chain([(false, vec![])])))
        },
    ];
    for case in cases {
        let [small, large] = [2_000, 20_000].map(|n| {
            let (text, model) = case(n);
            let (holds, work) = measure(&text, &model);
            assert!(holds, "{}", case(3).0);
            work
        });
        assert!(large < 11 * small, "{}: {small} then {large}", case(3).0);
    }
}

#[test]
fn diamonds_of_one_state_meet_its_successors_a_word_at_a_time() {
    let n = 5_000;
    let leaves = (0..n).map(|_| (false, vec![]));
    let mut star = kripke([(false, (1..=n).collect())].into_iter().chain(leaves));
    star.atoms = (0..n).map(|i| format!("q{i}")).collect();
    (0..n).for_each(|i| star.states[i + 1].atoms = vec![AtomId::new(i)]);
    let text = Vec::from_iter((0..n).map(|i| format!("<>q{i}"))).join(" & ");
    let (holds, work) = measure(&text, &star);
    assert!(holds);
    assert!(work < (n * n / 64) as u64, "{work}");
    star.states[n].atoms.clear();
    assert!(!measure(&text, &star).0);
}

#[test]
fn deep_alternation_is_cheap_on_small_models() {
    let rng = &mut ChaCha8Rng::seed_from_u64(3);
    let text = parity_formula(16, "<>", "[]");
    for _ in 0..20 {
        let model = parity_game(Logic::Serial, 16, 100, rng);
        let ((holds, work), (fails, _)) =
            (measure(&text, &model), measure(&format!("!{text}"), &model));
        assert_ne!(holds, fails);
        assert!(work < 2_000_000, "{work}");
    }
}

#[test]
fn stops_at_the_limit() {
    let formula = Formula::parse_as("AG AF p", Logic::Relational).unwrap();
    let answer = check(&formula, &path(1000, Some(0)), &Budget::new(None, Some(3000), None));
    assert_eq!(answer, Err(CheckError::Undecided(Reason::WorkLimit)));
}
