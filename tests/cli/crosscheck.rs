//! `crosscheck` and `shrink`.

use std::time::{Duration, Instant};

use crate::lab::Lab;

const MULAB: &str = env!("CARGO_BIN_EXE_mulab");

fn crosscheck<'a>(count: &'a str, more: &[&'a str]) -> Vec<&'a str> {
    [&["crosscheck", "--logic", "relational", "--count", count, "--keep", "1"], more].concat()
}

/// The names of the findings that a run lists.
fn findings(output: &str) -> Vec<&str> {
    output
        .lines()
        .filter_map(|line| line.trim().split_once(": ").map(|(path, _)| path))
        .filter(|path| path.ends_with(".mu"))
        .collect()
}

#[test]
fn every_logic_passes_with_the_same_counts_on_any_number_of_threads() {
    let lab = Lab::new();
    let run = |jobs| lab.expect(0, &["crosscheck", "--count", "100", "--jobs", jobs], "");
    let report = run("1");
    assert_eq!(report.matches("mulab: 100 formulas").count(), 9);
    assert_eq!(report.matches(" 0 discrepancies").count(), 9);
    assert_eq!(report.matches(" with temporal operators").count(), 9);
    assert_eq!(report.matches(" with two-sided comparisons").count(), 2);
    assert_eq!(report.matches(" with products").count(), 2);
    assert_eq!(report, run("3"));
}

#[test]
fn a_wrong_solver_gives_a_small_finding_that_replays() {
    let lab = Lab::new();
    let wrong = format!("wrong=sed 's/mu /nu /g' {{}} | '{MULAB}' solve -");
    let report = lab.expect(1, &crosscheck("40", &["--solver", &wrong]), "wrong says");
    let path = findings(&report)[0];
    let text = lab.read(path);
    assert!(text.starts_with("// wrong says") && text.contains("// replay: mulab crosscheck"));
    assert!(mulab::Formula::parse(&text).unwrap().size() <= 15, "{text}");
    lab.expect(1, &["crosscheck", path, "--solver", &wrong], "wrong says");
    lab.expect(0, &["crosscheck", path], ", confirmed");
}

#[test]
fn crashes_and_nonsense_are_findings_but_time_outs_and_unknown_are_not() {
    let lab = Lab::new();
    for (solver, cause) in
        [("s=: {}; kill -9 $$", "s crashes"), ("s=echo {}", "s prints no verdict")]
    {
        let group = format!("{cause} (3 found, 1 saved)");
        lab.expect(1, &crosscheck("3", &["--solver", solver]), &group);
    }
    let idle =
        ["--solver", "a=echo unknown {}", "--solver", "b=sleep 60; : {}", "--timeout", "0.1"];
    assert_eq!(lab.expect(0, &crosscheck("2", &idle), "").matches("2 undecided").count(), 2);
}

/// Both bounds hold however slow the machine is.
#[test]
fn a_time_ends_the_run() {
    let lab = Lab::new();
    // Each formula takes at least 0.1 s, so at most six begin in time.
    let slow = ["--time", "0.5", "--jobs", "1", "--solver", "slow=sleep 0.1; echo unknown {}"];
    let report = lab.expect(0, &crosscheck("50", &slow), "");
    let (_, tally) = report.split_once("relational, slow: ").unwrap();
    assert!(tally.split(' ').next().unwrap().parse::<u32>().unwrap() <= 6, "{report}");

    // Without a count nothing else ends it, not even the default count of such quick formulas.
    let started = Instant::now();
    let quick = ["crosscheck", "--logic", "serial", "--max-size", "1", "--time", "1"];
    lab.expect(0, &quick, "serial, mulab: ");
    assert!(started.elapsed() >= Duration::from_secs(1));
}

#[test]
fn bad_requests_are_refused() {
    let lab = Lab::new();
    lab.write("taken", "");
    let crashing = ["--solver", "s=false {}", "--out", "taken/findings"];
    lab.expect(2, &crosscheck("1", &crashing), "cannot create taken/findings");
    lab.expect(2, &crosscheck("1", &["--solver", "mulab=cat {}"]), "two solvers");
    lab.expect(2, &["crosscheck", "missing.mu"], "missing.mu");
    lab.expect(2, &["shrink", "-e", "p", "--while", "false {}"], "must exit with status 0");
}

#[test]
fn shrink_keeps_what_the_command_needs() {
    let lab = Lab::new();
    lab.write("big.mu", "logic graded;\n(r | <>s) & (nu X. <7>(p & X)) & AG(q -> r) & [3]!p");
    let command = format!("grep -q '<7>' {{}} && '{MULAB}' solve {{}} | grep -q ^unsat");
    let small = lab.expect(0, &["shrink", "big.mu", "--while", &command, "--out", "small.mu"], "");
    assert_eq!(small, "logic graded;\n<7>false\n");
    assert_eq!(lab.read("small.mu"), small);
}
