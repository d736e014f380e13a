//! Assumptions, a logic for each label, congruences, and cores, through the public API.

use mulab::{
    Certificate, Engine, Evidence, Format, Formula, FormulaBuilder, Logic, Model, Options, Outcome,
    Verdict, solve, unsat_core,
};

fn formula(text: &str) -> Formula {
    Formula::parse(text).unwrap_or_else(|error| panic!("{error}"))
}

fn outcome(formula: &Formula, engine: Engine) -> Outcome {
    let mut options = Options::default();
    (options.engine, options.work_limit) = (engine, Some(500_000_000));
    (options.certify, options.check_lemmas) = (true, true);
    solve(formula, &options)
}

fn verdict(text: &str) -> String {
    outcome(&formula(text), Engine::Fast).verdict.to_string()
}

/// Each verdict from both engines, with evidence that survives its file, and the text read back.
fn assert_table(table: &str) {
    assert!(table.lines().count() > 20);
    for line in table.lines() {
        let (expected, text) = line.split_once('\t').unwrap();
        let formula = formula(text);
        assert_eq!(Formula::parse(&formula.to_file_text()).unwrap(), formula, "{line}");
        assert_eq!(Formula::parse_as(&formula.to_string(), formula.logic()).unwrap(), formula);
        for engine in [Engine::Fast, Engine::Paper] {
            let outcome = outcome(&formula, engine);
            assert_eq!(outcome.verdict.to_string(), expected, "{engine}: {line}");
            if let Verdict::Sat(model) = outcome.verdict {
                assert!(Model::from_json(&model.to_json()).unwrap().satisfies(&formula).unwrap());
            } else {
                let stored: Certificate = outcome.certificate.unwrap().to_string().parse().unwrap();
                assert_eq!(stored.verify(&formula), Ok(Evidence::Certificate), "{line}");
            }
        }
    }
}

#[test]
fn specifications() {
    assert_table(include_str!("cases/specifications.tsv"));
}

#[test]
fn corners_of_the_three_additions() {
    assert_table(include_str!("cases/specification-corners.tsv"));
}

#[test]
fn an_odd_cycle_of_parities_has_a_whole_certificate() {
    let links = (0..13).map(|i| format!("{{#(p{i}) + #(p{}) = 1 mod 2}}", (i + 1) % 13));
    let outcome = outcome(&formula(&links.collect::<Vec<_>>().join(" & ")), Engine::Fast);
    assert_eq!(outcome.evidence, Evidence::Certificate);
}

#[test]
fn negation_leaves_the_assumptions_alone() {
    let negation = !formula("assume p -> q; assume q -> <a>p; p -> <a><a>q");
    assert_eq!(negation.to_string(), "assume p -> q; assume q -> <a>p; !(p -> <a><a>q)");
    assert!(matches!(outcome(&negation, Engine::Fast).verdict, Verdict::Unsat));
    assert!(matches!(
        outcome(&!formula("assume p -> q; q"), Engine::Fast).verdict,
        Verdict::Sat(_)
    ));
}

#[test]
fn assumptions_are_checked_at_every_state_even_if_it_is_not_reached() {
    let model = r#"{"version": 1, "logic": "relational", "initial": 0, "states": [
        {"atoms": ["p", "q"], "edges": [{"to": 1, "label": "a"}]}, {"atoms": ["q", "r"]}, {"atoms": ["q", "p"]}]}"#;
    let holds = |text| Model::from_json(model).unwrap().satisfies(&formula(text)).unwrap();
    assert!(holds("assume q; p") && holds("assume p | r; assume q; <a>r"));
    assert!(!holds("assume p; p") && !holds("assume q; r") && !holds("assume r | <a>r; p"));
    assert!(
        !holds("let x = p & q; assume x | r; assume x; x")
            && holds("let x = p & q; assume x | r; x")
    );
}

#[test]
fn work_on_a_terminology_grows_linearly() {
    let work = |n: usize| {
        let axioms: String = (0..n).map(|i| format!("assume c{i} -> <r,1>c{};\n", i + 1)).collect();
        let outcome = solve(&formula(&format!("{axioms} assume !c{n}; c0")), &Options::default());
        assert!(matches!(outcome.verdict, Verdict::Unsat));
        outcome.statistics.work
    };
    assert!(work(2000) < 15 * work(200));
}

#[test]
fn a_model_has_version_2_only_if_its_logics_are_mixed() {
    let json = |text| match outcome(&formula(text), Engine::Fast).verdict {
        Verdict::Sat(model) => model.to_json(),
        other => panic!("{other}"),
    };
    assert!(json("logic graded, a: graded; assume p; <a,2>q").starts_with(r#"{"version": 1,"#));
    let mixed = json("logic graded, go: probabilistic, n: monotone; <1><go,1/2>[n]p");
    let head =
        r#"{"version": 2, "logic": "graded", "labels": {"go": "probabilistic", "n": "monotone"},"#;
    assert!(mixed.starts_with(head), "{mixed}");
    let model = Model::from_json(&mixed).unwrap();
    assert_eq!(model.label_logic("go"), Logic::Probabilistic);
    assert!(model.satisfies(&formula("<1>true")).unwrap());
    let error = model.satisfies(&formula("<go,1>true")).unwrap_err().to_string();
    assert!(error.contains("`go`") && error.contains("probabilistic"), "{error}");
    for (old, new, cause) in [
        (r#""version": 2"#, r#""version": 1"#, "needs version 2"),
        (r#""go": "probabilistic""#, r#""go": "coalition""#, "does not mix"),
        (r#""go": "probabilistic""#, r#""go": "probabilistic", "go": "linear""#, "already"),
        (r#""go": "probabilistic""#, r#""go": "monotone""#, "`neighbourhoods`"),
        (r#""n": "monotone""#, r#""n": "linear""#, "`edges`"),
        (r#""logic": "graded""#, r#""logic": "probabilistic""#, "sum to more than 1"),
    ] {
        let error = Model::from_json(&mixed.replace(old, new)).unwrap_err().to_string();
        assert!(error.contains(cause), "{new}: {error}");
    }
}

#[test]
fn a_certificate_does_not_carry_over_to_a_satisfiable_neighbour() {
    for (refuted, satisfiable) in [
        ("assume p; <a>!p", "p & <a>!p"),
        ("assume p; <a>!p", "assume <a>!p | p; <a>!p"),
        ("assume p; assume !p | q; <a>!q", "assume !p | q; p & <a>!q"),
        ("logic relational, a: serial; [a]p & [a]!p", "logic serial, a: relational; [a]p & [a]!p"),
        (
            "logic serial, b: relational; [a]p & [a]!p & [b]p",
            "logic serial, a: relational; [a]p & [a]!p & [b]p",
        ),
        (
            "logic relational, a: linear; <a>p & <a>(!p & q)",
            "logic linear, a: relational; <a>p & <a>(!p & q)",
        ),
        (
            "logic graded, a: relational; <a>p & [a]!p & <a>q",
            "logic graded, a: monotone; <a>p & [a]q & <a>!q | p",
        ),
        ("{#(p) = 1 mod 4} & {#(p) = 0 mod 2}", "{#(p) = 1 mod 4} & {#(p) = 0 mod 3}"),
        ("{#(p) = 1 mod 2} & []!p", "!{#(p) = 1 mod 2} & []!p"),
    ] {
        assert_eq!(verdict(satisfiable), "sat");
        let certificate = outcome(&formula(refuted), Engine::Fast).certificate.expect(refuted);
        assert!(certificate.verify(&formula(satisfiable)).is_err(), "{satisfiable}");
    }
}

#[test]
fn a_fact_cannot_borrow_the_logic_of_another_label() {
    let refuted = formula("logic relational, a: serial, b: serial; [a]p & [a]!p & [b]q");
    let text = outcome(&refuted, Engine::Fast).certificate.unwrap().to_string();
    assert!(text.contains(r#""logic":"serial""#));
    let other = formula("logic relational, b: serial; [a]p & [a]!p & [b]q");
    let error = text.parse::<Certificate>().unwrap().verify(&other).unwrap_err().to_string();
    assert!(error.contains("another logic"), "{error}");
}

#[test]
fn bad_input_names_place_and_cause() {
    for (text, column, cause) in [
        ("p & assume q; r", 5, "inside a formula"),
        ("assume p;", 10, "a formula behind the assumptions"),
        ("assume p\n<>q", 1, "an assumption ends with `;`"),
        ("logic relational, a: coalition; p", 19, "does not mix"),
        ("logic coalition, a: graded; p", 18, "does not mix"),
        ("logic serial, a: serial; logic serial, a: graded; <a>p", 40, "already"),
        ("logic serial, a graded; p", 17, "expected `:`"),
        ("logic graded, a: relational; <a,2>p", 30, "relational"),
        ("logic presburger, a: polynomial; {#[a](p) > 1}", 35, "`#(..)`"),
        ("logic polynomial; {P(p) = 1 mod 2}", 19, "a congruence"),
        ("{#(p) = 1 mod 0}", 15, "at least 1"),
        ("{#(p) = 1 mod 1.5}", 15, "whole"),
        ("{#(p) > 1 mod 2}", 11, "`=` alone"),
        ("{#(p)*#(q) = 1 mod 2}", 1, "linear"),
        ("{1/2*#(p) = 1 mod 2}", 1, "whole"),
        ("nu X. {#(X) = 1 mod 2}", 10, "both positive and negative"),
    ] {
        let error = Formula::parse(text).unwrap_err();
        assert!(error.column() == column && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn the_new_words_are_still_atoms() {
    let text = "assume & mod & A(assume U mod) & (assume <-> {#(mod) = 1 mod 2})";
    assert_eq!(formula(text).to_string(), text);
    assert_eq!(verdict("assume assume; assume !mod; assume -> mod"), "unsat");
}

#[test]
fn other_formats_get_an_invariant_or_a_refusal() {
    let written = |text, format| formula(text).write(format).map(|written| written.text);
    let alike = |text, plain, format| {
        assert_eq!(written(text, format).unwrap(), written(plain, format).unwrap())
    };
    alike("logic linear; assume p; assume <>q; r", "logic linear; AG(p & <>q) & r", Format::Ltl);
    alike("assume p; <a><b>q", "(nu X. p & ([b]X & [a]X)) & <a><b>q", Format::Mlsolver);
    assert!(written("assume p -> <a,1>q; p", Format::Owl).unwrap().contains("Invariant"));
    assert!(written("assume p -> <a>q; <b>p", Format::Pdl).unwrap().contains('*'));
    for (text, format, cause) in [
        ("assume p; <>q", Format::Lwb, "`assume`"),
        ("logic relational, a: serial; [a]false", Format::Mlsolver, "logics of their own"),
    ] {
        assert!(written(text, format).unwrap_err().to_string().contains(cause));
    }
}

#[test]
fn the_builder_has_assumptions_and_labels() {
    let mut builder = FormulaBuilder::new(Logic::Relational);
    builder.label_logic("go", Logic::Probabilistic);
    let p = builder.atom("p");
    builder.assume(p);
    let goal = builder.template("assume q; <go,1/2>f", &[("f", p)]).unwrap();
    let expected = "logic relational, go: probabilistic; assume p; assume q; <go,1/2>p";
    assert_eq!(builder.finish(goal).unwrap().to_string(), expected);
}

#[test]
fn cores_point_at_the_axiom() {
    for (text, expected) in [
        (
            "assume a; assume b; assume a -> c; d & <r>!c",
            "assume a; true / assume a -> c; true / <r>!c",
        ),
        ("assume a & b & !a; c", "assume a & !a; true"),
        ("AG(a & b & (a -> c)) & d & EF !c", "AG (a & (a -> c)) / EF !c"),
        ("(nu X. (a & b) & [r]X & c) & <r>!b", "nu X. b & [r]X / <r>!b"),
        ("AG(a & AG(b & c)) & EF !c", "AG AG c / EF !c"),
        // With no conjunct left, the invariant still asks for a neighbourhood.
        ("logic monotone; AG(a & b) & <>false", "AG true / <>false"),
        // The other use is negative, so nothing may be dropped.
        ("let x = AG(a & b); x & (x -> c) & !c", "AG (a & b) / AG (a & b) -> c / !c"),
    ] {
        let mut options = Options::default();
        options.certify = true;
        let core = unsat_core(&formula(text), &options).unwrap().unwrap();
        let parts: Vec<String> = core.parts.iter().map(Formula::to_string).collect();
        assert_eq!((&*parts.join(" / "), core.doubt), (expected, None));
    }
}
