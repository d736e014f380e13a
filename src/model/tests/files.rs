use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::base::logic::Logic;
use crate::model::Model;
use crate::model::samples::{Setting, random_formula, random_model};
use crate::syntax::Formula;

const PROBABILISTIC: &str = include_str!("../../../tests/fixtures/models/probabilistic.v1.json");
const POLYNOMIAL: &str = include_str!("../../../tests/fixtures/models/polynomial.v1.json");
const MONOTONE: &str = include_str!("../../../tests/fixtures/models/monotone.v1.json");
const COALITION: &str = include_str!("../../../tests/fixtures/models/coalition.v1.json");

fn file(logic: &str, states: &str) -> String {
    format!(r#"{{"version": 1, "logic": "{logic}", "initial": 0, "states": [{states}]}}"#)
}

fn judge(json: &str, text: &str) -> Result<bool, String> {
    let model = Model::from_json(json).map_err(|error| error.to_string())?;
    let formula = Formula::parse_as(text, model.logic()).unwrap();
    model.satisfies(&formula).map_err(|error| error.to_string())
}

#[test]
fn files_of_version_1_keep_their_meaning() {
    for (json, text) in [
        (PROBABILISTIC, "p & <0.33>p & !<1/3>p & !unnamed"),
        (POLYNOMIAL, "{P(p)^2 <= 1/2} & {P(!p) + P(p)*P(!p) <= 1/2} & <0.707>p & !<0.708>p"),
        (MONOTONE, "[]p & []!p & [a]false & ![]false & <b>false"),
        (COALITION, "<<1>>p & <<2>>p & !<<1>>!p & <<1,2>>!p"),
    ] {
        assert_eq!(judge(json, text), Ok(true), "{text}");
        assert_eq!(judge(&Model::from_json(json).unwrap().to_json(), text), Ok(true), "{text}");
    }
}

#[test]
fn what_is_written_is_read_back() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let plain = Logic::ALL.iter().map(|&logic| Setting::from(logic));
    for setting in Vec::from_iter(plain.chain(Setting::extended())).repeat(20) {
        let model = random_model(setting, 4, rng);
        let read = Model::from_json(&model.to_json()).unwrap();
        assert_eq!((read.logic, &read.label_logics), (model.logic, &model.label_logics));
        let formula = random_formula(setting, 15, rng);
        assert_eq!(read.satisfies(&formula), model.satisfies(&formula));
    }
}

#[test]
fn weights_are_exact_in_every_spelling() {
    let weights = [r#""0.1""#, r#"" 2/10 ""#, "0", r#""0.699999999999999999999999""#];
    let edges = weights.map(|weight| format!(r#"{{"to": 0, "weight": {weight}}}"#)).join(",");
    let json = |rest| file("probabilistic", &format!(r#"{{"edges": [{edges}{rest}]}}"#));
    assert!(judge(&json(""), "true").unwrap_err().contains("sum to less than 1"));
    let rest = r#", {"to": 0, "weight": "1/1000000000000000000000000"}"#;
    assert_eq!(judge(&format!("\u{feff}{}", json(rest)), "<>true"), Ok(true));
}

#[test]
fn a_bad_file_gets_place_and_cause() {
    let edge = |logic, fields| file(logic, &format!(r#"{{"edges": [{{"to": 0, {fields}}}]}}"#));
    let game = |game| file("coalition", &format!(r#"{{"game": {game}}}"#));
    for (json, expected) in [
        (String::new(), "is empty"),
        ("p & q".to_owned(), "line 1, column 1: not JSON"),
        ("[".repeat(100_000), "line 1, column"),
        (PROBABILISTIC[..100].to_owned(), "line 2, column 33: not JSON: EOF"),
        (r#"{"version": 3, "worlds": []}"#.to_owned(), "has version 3"),
        (file("fuzzy", "{}"), "unknown logic `fuzzy`"),
        (file("serial", ""), "the initial state is 0, but there are no states"),
        (file("serial", r#"{"edge": []}"#), "unknown field `edge`"),
        (file("serial", r#"{"edges": [{"to": 1}]}"#), "state 0 leads to state 1, but the states"),
        (file("serial", r#"{"edges": [{"to": -1}]}"#), "invalid value: integer `-1`"),
        (file("graded", r#"{"edges": [{"to": 7, "weight": 0}]}"#), "leads to state 7"),
        (file("linear", r#"{"edges": [{"to": 0}, {"to": 1}]}, {}"#), "several successors"),
        (file("monotone", r#"{"edges": [{"to": 0}]}"#), "as `neighbourhoods`"),
        (file("monotone", r#"{"neighbourhoods": [{"states": [3]}]}"#), "leads to state 3"),
        (file("coalition", "{}"), "as a `game`"),
        (edge("graded", r#""weight": "-1""#), "whose weight is not positive"),
        (edge("graded", r#""weight": "1/2""#), "is not a whole number"),
        (edge("graded", r#""weight": "1/0""#), "denominator is zero"),
        (edge("graded", r#""weight": "1e3""#), "`1e3` is not a number"),
        (edge("graded", r#""weight": 0.5"#), "an exact weight in quotes"),
        (edge("relational", r#""weight": "2""#), "is not 1"),
        (edge("probabilistic", r#""weight": "2", "label": "a""#), "label `a` that sum to more"),
        (POLYNOMIAL.replace("7/10", "-1"), "state 0 has a bad weight to state 0"),
        (POLYNOMIAL.replace("-4", "-5"), "sum to less than 1"),
        (game(r#"{"moves": [2, 0], "outcomes": []}"#), "gives agent 2 no move"),
        (game(r#"{"moves": [2, 2], "outcomes": [0]}"#), "1 outcomes for 4 joint moves"),
        (COALITION.replace("[1, 1]", "[1]"), "state 1 has moves for 1 agents"),
    ] {
        let message = Model::from_json(&json).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_model_must_be_a_frame_for_the_formula() {
    let dead_end = file("serial", r#"{"edges": [{"to": 0}]}, {}"#);
    for (json, text, expected) in [
        (PROBABILISTIC, "<a>p", "state 0 has no successor under the label `a`"),
        (PROBABILISTIC, "true | <b>p", "no state has a successor under the label `b`"),
        (&dead_end, "AG true", "state 1 has no successor, which serial logic requires"),
        (COALITION, "<<3>>p", "has moves for 2 agents, where there are 3"),
    ] {
        let message = judge(json, text).unwrap_err();
        assert!(message.contains(expected), "{message}");
    }
    let error = Model::from_json(MONOTONE).unwrap().satisfies(&Formula::parse("<>p").unwrap());
    assert!(error.unwrap_err().to_string().contains("the model in monotone"));
}

#[test]
fn models_are_shown_with_names_as_plain_text() {
    let shown = |json: &str| Model::from_json(json).unwrap().to_string();
    assert!(shown(PROBABILISTIC).ends_with("state 1: {}\n  -> 1  1\n  -> 0  a, 1\n"));
    assert!(shown(MONOTONE).contains("  -> {1}\n  -> {}  a\n"));
    assert!(shown(COALITION).contains("  -> 0  1 plays 1, 2 plays 0\n"));
    let odd = file("relational", r#"{"atoms": ["a\"];\\N\u001b"], "edges": [{"to": 0}]}"#);
    let dot = Model::from_json(&odd).unwrap().to_dot();
    assert!(dot.contains("s0 [label=\"0\\na\\\"];\\\\N\u{fffd}\", peripheries=2];"), "{dot}");
    assert!(Model::from_json(MONOTONE).unwrap().to_dot().contains("n0_1 -> s1 [style=dashed];"));
}
