//! Models of version 1, each with the formula for which the release found it.

use std::collections::BTreeSet;

use mulab::{Formula, Model};
use serde_json::Value;

use crate::{LOGICS, fixture};

#[test]
fn a_model_of_each_logic_satisfies_its_formula_and_not_the_negation() {
    for logic in LOGICS {
        let model = Model::from_json(&fixture(&format!("models/{logic}.json"))).expect(logic);
        let formula = Formula::parse(&fixture(&format!("formulas/{logic}.mu"))).expect(logic);
        assert_eq!(model.logic().name(), logic);
        assert_eq!(model.satisfies(&formula), Ok(true), "{logic}");
        assert_eq!(model.satisfies(&!formula), Ok(false), "{logic}");
    }
}

#[test]
fn no_state_or_atom_is_lost() {
    let atoms = |json: &str| -> Vec<BTreeSet<String>> {
        let file: Value = serde_json::from_str(json).unwrap();
        let states = file["states"].as_array().unwrap().iter();
        states.map(|state| serde_json::from_value(state["atoms"].clone()).unwrap()).collect()
    };
    for logic in LOGICS {
        let stored = fixture(&format!("models/{logic}.json"));
        let model = Model::from_json(&stored).expect(logic);
        assert_eq!(atoms(&model.to_json()), atoms(&stored), "{logic}");
    }
}
