//! Counts of work on formulas with numbers that once took seconds.

use mulab::{Formula, Options, Outcome, Verdict, solve};

fn solved(text: &str, work_limit: u64) -> Outcome {
    let mut options = Options::default();
    (options.work_limit, options.certify) = (Some(work_limit), true);
    solve(&Formula::parse(text).unwrap(), &options)
}

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn random_graded_clauses_get_their_small_models() {
    let texts = [
        include_str!("cases/slow/graded-flat.sat.mu"),
        include_str!("cases/slow/graded-nested.sat.mu"),
        include_str!("cases/slow/graded-global-80.sat.mu"),
        include_str!("cases/slow/graded-global-300.sat.mu"),
    ];
    for text in texts {
        let Verdict::Sat(model) = solved(text, 1_000_000).verdict else { panic!("{text}") };
        assert!(model.state_count() <= 4, "{model}");
    }
}

#[test]
fn dominions_whose_steps_have_many_plans_are_refuted_in_few_games() {
    for (text, work_limit) in [
        (include_str!("cases/slow/comparisons.unsat.mu"), 3_000_000),
        (include_str!("cases/slow/presburger-1282.unsat.mu"), 3_000_000),
        (include_str!("cases/slow/polynomial-4973.unsat.mu"), 10_000_000),
    ] {
        assert!(matches!(solved(text, work_limit).verdict, Verdict::Unsat), "{text}");
    }
}

#[test]
fn polynomials_with_room_for_solutions_are_quick() {
    for text in [include_str!("cases/slow/cubic.sat.mu"), include_str!("cases/slow/rival.sat.mu")] {
        assert!(matches!(solved(text, 10_000_000).verdict, Verdict::Sat(_)), "{text}");
    }
}

#[test]
fn work_on_a_wide_state_grows_about_linearly() {
    let shapes: [fn(usize) -> String; 4] = [
        |n| format!("{{{} = 7}}", joined(n, " + ", |i| format!("#(p{i})"))),
        |n| format!("{{{} = 7}}", joined(n, " + ", |i| format!("P(p{i})"))),
        |n| joined(n, " & ", |i| format!("{{#(p{i}) > #(p{})}}", i + 1)),
        |n| joined(n, " & ", |i| format!("{{P(p{i}) < P(p{})}}", i + 1)),
    ];
    for shape in shapes {
        let small = solved(&shape(400), 1_000_000).statistics.work;
        let large = solved(&shape(4000), 15 * small);
        assert!(matches!(large.verdict, Verdict::Sat(_)), "{}", shape(2));
    }
}

#[test]
fn grades_of_one_formula_contradict_each_other_without_a_saturation() {
    for text in ["(<5>p | <3>p) & ([2]!p | [1]!p)", "(<3/4>p | <1/2>p) & (<2/3>!p | [1/2]!p)"] {
        let outcome = solved(text, 10_000);
        assert!(matches!(outcome.verdict, Verdict::Unsat), "{text}");
        assert_eq!(outcome.statistics.saturations, 0, "{text}");
    }
}
