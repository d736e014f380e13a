//! Formulas with known verdicts, through the public API.

use mulab::{Formula, Logic, Options, Verdict, solve};

/// Far above what any case needs, so that a runaway fails rather than hangs.
const WORK_LIMIT: u64 = 2_000_000_000;

fn verdict(formula: &Formula) -> String {
    let mut options = Options::default();
    options.work_limit = Some(WORK_LIMIT);
    (options.certify, options.check_lemmas) = (true, true);
    match solve(formula, &options).verdict {
        Verdict::Sat(_) => "sat".to_owned(),
        Verdict::Unsat => "unsat".to_owned(),
        other => format!("{other:?}"),
    }
}

fn assert_table(table: &str) {
    assert!(table.lines().count() > 10);
    let mut wrong = Vec::new();
    for line in table.lines() {
        let [logic, expected, text] = line.splitn(3, '\t').collect::<Vec<_>>()[..] else {
            panic!("not a case: {line}");
        };
        let found = verdict(&Formula::parse_as(text, logic.parse::<Logic>().unwrap()).unwrap());
        if found != expected {
            wrong.push(format!("{found} for {line}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn corners_of_each_logic() {
    assert_table(include_str!("cases/edge.tsv"));
}

#[test]
fn pairs_that_differ_in_one_detail() {
    assert_table(include_str!("cases/pairs.tsv"));
}

#[test]
fn polynomials_without_slack() {
    assert_table(include_str!("cases/tangent.tsv"));
}

#[test]
fn further_logics_and_two_sided_comparisons() {
    assert_table(include_str!("cases/more-logics.tsv"));
}

#[test]
fn members_of_the_families() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/families");
    let mut count = 0;
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let expected = path.to_str().unwrap().rsplit('.').nth(1).unwrap();
        let formula = Formula::parse(&std::fs::read_to_string(&path).unwrap()).unwrap();
        assert_eq!(verdict(&formula), expected, "{}", path.display());
        count += 1;
    }
    assert!(count >= 20);
}

/// The work that a formula takes, which must have this verdict.
fn work(text: &str, satisfiable: bool) -> u64 {
    let mut options = Options::default();
    options.work_limit = Some(WORK_LIMIT);
    let outcome = solve(&Formula::parse(text).unwrap(), &options);
    match outcome.verdict {
        Verdict::Sat(_) if satisfiable => outcome.statistics.work,
        Verdict::Unsat if !satisfiable => outcome.statistics.work,
        other => panic!("{other:?}"),
    }
}

fn conjunction(count: usize, conjunct: impl Fn(usize) -> String) -> String {
    (0..count).map(conjunct).collect::<Vec<_>>().join(" & ")
}

#[test]
fn work_grows_linearly_with_depth_and_width() {
    let shapes: [fn(usize) -> String; 4] = [
        |n| format!("{}q{}", "<>(p & <>(!p & ".repeat(n), "))".repeat(n)),
        |n| conjunction(n, |i| format!("(p{i} | q{i})")),
        |n| conjunction(n, |i| format!("AG AF p{i}")),
        |n| format!("{}p", "EF AG ".repeat(n)),
    ];
    for shape in shapes {
        let (small, large) = (work(&shape(1000), true), work(&shape(10_000), true));
        assert!(large < 15 * small, "{small} and {large} for {}", shape(2));
    }
}

#[test]
fn a_failing_eventuality_is_refuted_without_listing_unrelated_choices() {
    let with_choices = |n: usize| {
        let choices = conjunction(n, |i| format!("AG (AX a{i} | AX b{i})"));
        work(&format!("{choices} & AG (p -> AX p) & p & AF (!p & q)"), false)
    };
    assert!(with_choices(40) < 20 * with_choices(10));
}

#[test]
fn a_formula_implies_a_weakening_of_it_without_the_whole_game() {
    let formula = |bound: u32| {
        let inner = "nu Y. {4*#(Y) + 4*#(X) + 3*#(!r) > 23}";
        format!("(mu X. {{#({{3*#([2]false) + 2*#(!X) <= 9}}) + 2*#({inner}) > {bound}}} | !p)")
    };
    assert!(work(&format!("{} & !{}", formula(3), formula(2)), false) < 200_000);
}

#[test]
fn a_formula_meets_its_renamed_negation_at_once() {
    let text = "(nu X. mu Y. (p & <>X) | <>Y) & (mu A. nu B. ([]A | !p) & []B)";
    let outcome = solve(&Formula::parse(text).unwrap(), &Options::default());
    assert!(matches!(outcome.verdict, Verdict::Unsat));
    assert_eq!(outcome.statistics.saturations, 0);
}
