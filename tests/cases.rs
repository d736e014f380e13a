//! Formulas with known verdicts, through the public API.

use mulab::{Formula, Logic, Options, Verdict, solve};

/// Far above what any case needs, so that a runaway fails rather than hangs.
const WORK_LIMIT: u64 = 2_000_000_000;

fn verdict(formula: &Formula) -> String {
    let mut options = Options::default();
    options.work_limit = Some(WORK_LIMIT);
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
