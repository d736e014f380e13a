//! `solve --certificate` and `check --certificate`.

use crate::lab::Lab;

const MEANS: &str = "{P(p)*P(q & !p)*P(!p & !q) > 1/27}";

#[test]
fn a_certificate_is_verified_against_its_formula_alone() {
    let lab = Lab::new();
    lab.write("f.mu", "AG(p & q) & EF !p");
    lab.expect(0, &["solve", "f.mu", "--certificate", "c.txt"], "unsat (serial, verified)");
    lab.expect(0, &["check", "f.mu", "--certificate", "c.txt"], "verified (unsat, serial)");
    let rejected =
        lab.expect(1, &["check", "-e", "AF(p & q) & EF !p", "--certificate", "c.txt"], "");
    assert!(rejected.starts_with("rejected"), "{rejected}");
    lab.expect(1, &["check", "f.mu", "--valid", "--certificate", "c.txt"], "rejected");

    lab.expect(0, &["solve", "-e", "p", "--certificate", "c.txt"], "c.txt is unchanged");
    lab.expect(2, &["solve", "f.mu", "--certificate", "f.mu"], "it is the input");
    lab.write("torn.txt", &lab.read("c.txt")[..200]);
    lab.expect(2, &["check", "f.mu", "--certificate", "torn.txt"], "torn.txt: line ");
    lab.expect(2, &["check", "f.mu"], "--certificate");
}

#[test]
fn a_certificate_has_no_say_in_the_logic() {
    let lab = Lab::new();
    let solve = ["solve", "-e", "[]p & []!p", "--logic", "serial", "--certificate", "c.txt"];
    lab.expect(0, &solve, "unsat");
    let check = ["check", "-e", "[]p & []!p", "--certificate", "c.txt", "--logic", "serial"];
    lab.expect(0, &check, "verified");
    lab.expect(1, &check[..5], "the certificate was made for `--logic serial`");
}

#[test]
fn validity_and_several_formulas_are_certified() {
    let lab = Lab::new();
    lab.write("f.mu", "p\nAG p -> p\n");
    lab.expect(0, &["solve", "f.mu", "--lines", "--valid", "--certificate", "c.txt"], "verified");
    let check = ["check", "f.mu", "--lines", "--valid", "--certificate", "c.2.txt", "--pick", "2"];
    lab.expect(0, &check, "verified (valid");
    lab.expect(2, &check[..6], "--pick");
}

#[test]
fn a_trusted_step_makes_the_result_partial_and_can_be_exported() {
    let lab = Lab::new();
    lab.expect(
        0,
        &["solve", "-e", MEANS, "--json", "--certificate", "c.txt"],
        r#""evidence":"partial","trusted_steps":1"#,
    );
    let check = ["check", "-e", MEANS, "--certificate", "c.txt", "--trusted", "t.smt2"];
    assert!(lab.expect(3, &check, "1 of 1 facts are trusted").starts_with("partial"));
    assert_eq!(lab.read("t.smt2").matches("(check-sat)").count(), 1);
}

#[test]
fn json_names_the_evidence() {
    let lab = Lab::new();
    for (formula, option, evidence) in [
        ("p", "--engine=fast", "model"),
        ("p & !p", "--engine=fast", "none"),
        ("p & !p", "--certify", "certificate"),
    ] {
        lab.expect(
            0,
            &["solve", "-e", formula, "--json", option],
            &format!(r#""evidence":"{evidence}""#),
        );
    }
}

#[test]
fn a_tuning_changes_the_work_and_a_misspelt_one_is_refused() {
    let lab = Lab::new();
    let nodes = |tuning: &str| {
        let line =
            lab.expect(0, &["solve", "-e", "EF p & !EF p", "--json", "--tuning", tuning], "unsat");
        serde_json::from_str::<serde_json::Value>(&line).unwrap()["nodes"].as_u64().unwrap()
    };
    assert!(nodes("") < nodes("no-renaming,recall=1"));
    lab.expect(2, &["solve", "-e", "p", "--tuning", "no-pool"], "no-pools");
    lab.expect(2, &["solve", "-e", "p", "--tuning", "recall=0"], "a whole number from 1");
}
