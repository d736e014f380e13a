use super::attempt::{Attempt, Progress};
use crate::base::budget::Budget;
use crate::solver::fast::closure::Closure;
use crate::solver::fast::tracking::Zones;
use crate::{Formula, model};

/// Whether there is a model of this size, which must then satisfy the formula.
fn has_model(text: &str, size: usize) -> bool {
    let (formula, budget) = (Formula::parse(text).unwrap(), &Budget::unlimited());
    let closure = Closure::new(&formula, budget).unwrap();
    let zones = Zones::new(&closure, budget).unwrap();
    let mut attempt = Attempt::new(&formula, &closure, &zones, size, budget).unwrap();
    // Short turns, so that it is broken off in many places.
    let progress = (1..).find_map(|work| budget.attempt(work, |b| attempt.go_on(b)).unwrap());
    let found = matches!(progress, Some(Progress::Found));
    assert!(!found || model::check(&formula, &attempt.model(), budget).unwrap(), "{text}");
    found
}

#[test]
fn finds_a_model_from_its_least_size_on() {
    let cases = [
        (1, "nu X. p & <>X"),
        (2, "<>p & <>!p"),
        (3, "<a>(p & q) & <b>(p & !q) & <a>!p & [b]p"),
        (2, "!p & mu X. p | <>X"),
        (2, "nu X. mu Y. (p & <>(!p & X)) | (!p & <>Y)"),
        (2, "!p & mu X. nu Y. (p & <>Y) | <>X"),
        (2, "logic linear; AG AF p & AG AF !p"),
        (4, "logic linear; AG AF (p & q) & AG AF (p & !q) & AG AF (!p & q) & AG AF (!p & !q)"),
        (3, "logic linear; p & <>(!p & q) & AF AG (!p & !q)"),
        (2, "logic serial; !p & AF p"),
        (1, "<4>p & [5]!p"),
        (2, "<2>p & <1>!p & [5]false"),
        (2, "!p & mu X. p | <2>X"),
        (2, "{#(p) = 2*#(!p)} & <>true"),
        (2, "{#(p)*#(!p) = 6}"),
        (2, "<1/4>p & <2/3>!p"),
        (2, "!p & <1/3>!p & mu X. p | <1/2>X"),
        (2, "{P(p)*P(!p) >= 1/4}"),
        (2, "<1/99999999999>p & <1/2>!p"),
    ];
    for (least, text) in cases {
        for size in 1..=4 {
            assert_eq!(has_model(text, size), size >= least, "{text} at {size}");
        }
    }
}

#[test]
fn finds_none_where_a_least_fixpoint_or_a_number_forbids_it() {
    let cases = [
        "AG !p & EF p",
        "(nu Z. !p & []Z) & nu X. mu Y. (p & <>X) | <>Y",
        "!p & mu X. p | (q & X)",
        "logic linear; AG AF p & AF AG !p",
        "(nu Z. !p & []Z) & mu X. p | <1>X",
        "<2>p & <1>!p & [4]false",
        "<1/3>p & <2/3>!p",
        "{P(p)*P(!p) > 1/4}",
    ];
    for text in cases {
        assert!((1..=3).all(|size| !has_model(text, size)), "{text}");
    }
}
