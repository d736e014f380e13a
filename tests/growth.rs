//! Easy formulas stay easy as they grow, measured in work.

use mulab::{Evidence, Formula, Options, Syntax, Verdict, solve};

/// The work that a formula takes, which must have this verdict and a model or a whole certificate.
fn work(text: &str, satisfiable: bool) -> u64 {
    let mut options = Options::default();
    (options.work_limit, options.certify) = (Some(5_000_000), true);
    let formula = Formula::parse(text).or_else(|_| Formula::parse_syntax(text, Syntax::Pdl));
    let outcome = solve(&formula.unwrap(), &options);
    match (outcome.verdict, outcome.evidence) {
        (Verdict::Sat(_), Evidence::Model) if satisfiable => outcome.statistics.work,
        (Verdict::Unsat, Evidence::Certificate) if !satisfiable => outcome.statistics.work,
        other => panic!("{other:?} for {text:.200}"),
    }
}

fn assert_linear(size: usize, satisfiable: bool, shape: impl Fn(usize) -> String) {
    let [small, large] = [size, 10 * size].map(|n| work(&shape(n), satisfiable));
    assert!(large < 15 * small, "{small} and {large} for {}", shape(2));
}

fn joined(count: usize, connective: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(connective)
}

#[test]
fn eventualities_of_lasting_goals_wait_for_each_other() {
    for (start, spelling) in [
        ("logic linear;", "AF AG @"),
        ("logic linear;", "!EG EF !@"),
        ("logic serial;", "A(b U (c & AG @))"),
        ("logic serial;", "mu X. nu Y. (@ & []Y) | []X"),
        ("logic serial; EF AG c &", "AF AG (c -> @)"),
        ("logic relational;", "mu X. AG @ | ([]X & <>true)"),
        ("logic graded; AG <1>true &", "AF AG @"),
        ("logic probabilistic;", "AF AG @"),
        ("logic polynomial;", "mu X. (nu Y. @ & {P(Y)^2 >= 1}) | {P(!X) <= 0}"),
        ("logic coalition;", "mu X. (nu Y. @ & <<>>Y) | <<>>X"),
    ] {
        assert_linear(30, false, |n| {
            let link = |i: usize| format!("(a{i} <-> {}a{})", ["!", ""][i.min(1)], (i + 1) % n);
            let conjuncts = joined(n, " & ", |i| format!("({})", spelling.replace('@', &link(i))));
            format!("{start} {conjuncts}")
        });
    }
}

#[test]
fn eventualities_that_may_part_or_stop_do_not_wait() {
    for text in [
        "logic serial; EF AG p & EF AG q & AF AG (!p | !q)",
        "logic relational; AF AG p & AF AG !p",
        "logic serial; AG AF p & AG AF !p & AF AG q & AF AG r",
        "logic serial; AG AF p & (nu Y. mu X. (!p & []Y) | []X) & AF AG q",
        "logic graded; (mu X. AG p | ([1]X & <>true)) & (mu X. AG !p | ([]X & <>true))",
        "(mu X. AG p | {P(X) >= 1/2}) & (mu X. AG !p | {P(X) >= 1/2})",
        "logic monotone; AF AG p & AF AG !p",
    ] {
        work(text, true);
    }
}

#[test]
fn a_node_does_not_pay_for_the_invariants_that_it_leaves_alone() {
    assert_linear(200, false, |n| {
        format!("p0 & {} & AG !p{n}", joined(n, " & ", |i| format!("AG (p{i} -> AX p{})", i + 1)))
    });
}

#[test]
fn nested_stars_need_no_look_at_each_local_cycle() {
    assert_linear(20, false, |n| {
        let stars = format!("{}(true?)*{}", "(a*; ".repeat(n), "; b*)*".repeat(n));
        format!("!(<(a + b)*>q | [{stars}]!q)")
    });
}

#[test]
fn a_fixpoint_with_no_way_out_is_refuted_without_determinising_it() {
    let text = "mu X. nu Y. mu Z. nu V. (mu U. [](nu W. X & [](<>[]W & (V | U)))) | <>Z";
    assert!(work(&format!("logic serial; {text}"), false) < 200_000);
}

#[test]
fn one_lemma_rules_out_all_diamonds() {
    for (diamond, none) in [("<>", "[]false"), ("<>", "[]q & []!q"), ("<2>", "[1]false")] {
        assert_linear(200, false, |n| {
            format!("({}) & {none}", joined(n, " | ", |i| format!("{diamond}p{i}")))
        });
    }
}

#[test]
fn a_large_satisfiable_branch_does_not_hide_its_neighbour() {
    // A binary tree of depth 24, in which each state hands on the bits that it has.
    let level = |depth: usize, below: String| {
        let kept = joined(depth, " & ", |i| format!("(b{i} -> []b{i}) & (!b{i} -> []!b{i})"));
        format!("<>b{depth} & <>!b{depth} & {kept} & []({below})")
    };
    for wrong in ["b1", "!b1"] {
        let tree = (1..24).rev().fold(wrong.to_owned(), |below, depth| level(depth, below));
        assert!(work(&tree, false) < 1_000_000);
    }
}

#[test]
fn wide_and_deep_models_are_built_and_checked_in_linear_work() {
    assert_linear(500, true, |n| joined(n, " & ", |i| format!("<2>p{i}")));
    assert_linear(200, true, |n| format!("{}p", "EX EF ".repeat(n)));
    assert_linear(100, true, |n| {
        format!(
            "logic monotone; <>!q0 & <>p0 & {}",
            joined(n, " & ", |i| format!("<>p{i} & []q{}", i + 1))
        )
    });
    assert_linear(200, true, |n| {
        joined(n, "", |i| format!("nu X{i}. ")) + &joined(n, " & ", |i| format!("<>X{i}"))
    });
}

#[test]
fn a_long_run_that_fails_at_its_end_costs_the_same_at_every_step() {
    let counter = |bits: usize| {
        let carry = |bit: usize| joined(bit, "", |i| format!("b{i} & ")) + "true";
        let step = |i: usize| {
            format!("((b{i} <-> !({0})) -> []b{i}) & ((b{i} <-> {0}) -> []!b{i})", carry(i))
        };
        let (start, steps) = (joined(bits, " & ", |i| format!("!b{i}")), joined(bits, " & ", step));
        work(&format!("logic serial; {start} & AG ({steps} & !({}))", carry(bits)), false)
    };
    let (small, large) = (counter(9), counter(12));
    assert!(large < 12 * small, "{small} and {large}");
}

#[test]
fn pigeons_are_refuted_hole_by_hole_in_any_order_of_the_clauses() {
    const HOLES: usize = 8;
    let mut clauses: Vec<String> = Vec::new();
    for pigeon in 0..=HOLES {
        clauses.push(joined(HOLES, " | ", |hole| format!("p{pigeon}_{hole}")));
        for (other, hole) in (0..pigeon).flat_map(|p| (0..HOLES).map(move |h| (p, h))) {
            clauses.push(format!("!p{pigeon}_{hole} | !p{other}_{hole}"));
        }
    }
    for stride in [1, 101] {
        let clause = |i: usize| format!("({})", clauses[i * stride % clauses.len()]);
        assert!(work(&joined(clauses.len(), " & ", clause), false) < 1_500_000);
    }
}
