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
    for logic in ["presburger, mulab", "polynomial, mulab"] {
        let decided = report.split_once(logic).unwrap().1.lines().nth(3).unwrap();
        assert!(decided.contains("two-sided comparisons") && decided.contains("products"));
    }
    assert_eq!(report.matches(" with assumptions").count(), 9);
    assert_eq!(report.matches(" with mixed-logics").count(), 8);
    assert!(report.contains(" with congruences"));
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

/// A solver that runs these commands on the file `$f`, and then gives the right verdict.
fn honest_after(commands: &str) -> String {
    format!("s=f={{}}; {commands}; '{MULAB}' solve \"$f\"")
}

#[test]
fn every_case_can_be_made_to_use_an_extension() {
    let lab = Lab::new();
    for (extension, logics) in [("assumptions", 9), ("mixed-logics", 8), ("congruences", 1)] {
        let report = lab.expect(0, &["crosscheck", "--using", extension, "--count", "3"], "");
        assert_eq!(report.matches(&format!(" 3 with {extension}")).count(), logics, "{report}");
    }
    lab.expect(2, &crosscheck("3", &["--using", "congruences"]), "need presburger logic");
    lab.expect(2, &crosscheck("3", &["--using", "mixed-logics", "--labels", "0"]), "needs labels");
}

#[test]
fn another_solver_meets_an_extension_only_if_it_asks() {
    let lab = Lab::new();
    let old = honest_after("grep -q 'assume\\|: \\| mod ' $f && kill -6 $$");
    let presburger = ["crosscheck", "--logic", "presburger", "--count", "15", "--solver", &old];
    lab.expect(0, &presburger, "s: 15 formulas");
    // It gets an invariant for assumptions, and nothing for a congruence.
    lab.expect(0, &crosscheck("5", &["--solver", &old, "--using", "assumptions"]), "s: 5 formulas");
    lab.expect(2, &[&presburger[..], &["--using", "congruences"]].concat(), "its setting `with`");
    lab.write("assumes.mu", "assume p; <a><>!p");
    lab.write("divides.mu", "{#(p) = 1 mod 2}");
    let report = lab.expect(0, &["crosscheck", "assumes.mu", "divides.mu", "--solver", &old], "");
    assert!(
        report.contains("s says unsat, confirmed") && report.contains("s does not read"),
        "{report}"
    );
}

#[test]
fn a_finding_with_an_extension_is_shrunk_and_replays() {
    let lab = Lab::new();
    let wrong =
        format!("wrong[with=assumptions+mixed-logics]=sed '/^assume/d' {{}} | '{MULAB}' solve -");
    let both = ["--solver", &wrong, "--using", "assumptions,mixed-logics"];
    let report = lab.expect(1, &crosscheck("10", &both), "wrong says");
    let path = findings(&report)[0];
    let text = lab.read(path);
    assert!(text.contains("\nlogic relational;\nassume "), "{text}");
    assert!(mulab::Formula::parse(&text).unwrap().size() <= 8, "{text}");
    lab.expect(1, &["crosscheck", path, "--solver", &wrong], "wrong says");
    lab.expect(0, &["crosscheck", path], ", confirmed");
}

#[test]
fn a_solver_that_never_answers_is_asked_only_trivial_formulas() {
    let lab = Lab::new();
    for (solver, cause) in
        [("s=: {}; kill -9 $$", "s crashes with SIGKILL"), ("s=: {}", "s prints no verdict")]
    {
        let group = format!("{cause} (2 found, 1 saved)");
        lab.expect(1, &crosscheck("1000", &["--solver", solver]), &group);
    }
    let asleep = ["--solver", "s=sleep 60; : {}", "--timeout", "0.1"];
    lab.expect(3, &crosscheck("1000", &asleep), "no answer even on `p`");
}

#[test]
fn a_solver_that_decides_nothing_has_not_passed() {
    let lab = Lab::new();
    let idle = ["--solver", "a=echo unknown {}", "--solver", &honest_after(":")];
    lab.expect(3, &crosscheck("2", &idle), "nothing was decided by a\n");
    lab.write("f.mu", "p");
    lab.expect(3, &["crosscheck", "f.mu", "--solver", "a=echo unknown {}"], "leaves it undecided");
    let partly = honest_after("grep -q mu $f && echo unknown");
    let report = lab.expect(0, &crosscheck("10", &["--solver", &partly]), "");
    assert_eq!(report.matches(" 0 undecided").count(), 1, "{report}");
}

#[test]
fn a_wrong_set_up_is_explained_and_gives_no_findings() {
    let lab = Lab::new();
    let solve = format!("'{MULAB}' solve {{}}");
    for (solver, cause) in [
        (format!("s={solve} >&2"), "the verdict is on standard error; write `NAME[output=stderr]="),
        (format!("s=echo hello; {solve}"), "not the first word; write `NAME[sat=sat,unsat=unsat]="),
        (format!("s[sat=unsat,unsat=sat]={solve}"), "seem swapped"),
        (format!("s={solve} --syntax lwb --logic serial"), "no verdict on `p`"),
        (
            format!("s=! grep -q '<a' {{}} && {solve} || echo bad label"),
            "does not seem to read labels",
        ),
        (
            format!("s=! grep -q '<1>' {{}} && {solve} || echo bad grade"),
            "not seem to read graded logic",
        ),
        ("s=no-such-solver {}".to_owned(), "its program was not found"),
    ] {
        lab.expect(2, &["crosscheck", "--solver", &solver], cause);
    }
    lab.expect(2, &["crosscheck", "--solver", "aalta", "--logic", "graded"], "only linear");
    assert!(!lab.path("mulab-findings").exists());
}

#[test]
fn a_second_crash_does_not_hide_behind_the_first() {
    let lab = Lab::new();
    let solver = honest_after(
        "if grep -q 'nu.*mu' $f; then echo \"a.c:7: assertion failed: $(wc -c <$f) > 9\" >&2; kill -6 $$; fi; \
         if grep -q 'mu' $f; then echo \"a.c:90: assertion failed in $f\" >&2; kill -6 $$; fi; \
         if grep -q '<b>' $f; then kill -11 $$; fi",
    );
    let run = |status, more: &[&str]| {
        lab.expect(status, &crosscheck("50", &[&["--solver", &solver], more].concat()), "")
    };
    let report = run(1, &[]);
    let texts: Vec<String> = findings(&report).into_iter().map(|path| lab.read(path)).collect();
    let [first, second, third] = &texts[..] else { panic!("{report}") };
    assert!(
        first.starts_with("// s crashes with SIGABRT: a.c:7: assertion failed: N > N"),
        "{first}"
    );
    assert!(first.contains("\nnu X") && first.contains("// stderr: a.c:7: assertion"), "{first}");
    assert!(second.starts_with("// s crashes with SIGABRT: a.c:90: assertion failed in FILE"));
    assert!(third.starts_with("// s crashes with SIGSEGV (") && third.ends_with("<b>true\n"));

    let rest = run(1, &["--exclude", "SIGABRT", "--out", "rest"]);
    assert!(rest.matches("known: ").count() == 2 && findings(&rest).len() == 1, "{rest}");
    run(0, &["--exclude", "a.c:", "--known", findings(&rest)[0]]);
    run(0, &["--known", "mulab-findings"]);
}

#[test]
fn a_hang_is_a_finding_on_request_and_is_shrunk() {
    let lab = Lab::new();
    lab.write("f.mu", "q & <>r");
    // Only a hang takes any time, so the machine's speed has no say in the result.
    let solver = "s=grep -q '<>' {} && sleep 60; echo unknown";
    let hang = ["crosscheck", "f.mu", "--solver", solver, "--timeout", "0.2", "--out", "out"];
    lab.expect(3, &hang, "leaves it undecided");
    let report = lab.expect(1, &[&hang[..], &["--fail-on-timeout"]].concat(), "s hangs (1 found");
    let text = lab.read(findings(&report).last().unwrap());
    assert!(text.ends_with("\n<>true\n") && text.contains(" --fail-on-timeout"), "{text}");
}

#[test]
fn a_temporary_folder_that_fails_is_not_blamed_on_the_solver() {
    let lab = Lab::new();
    std::fs::create_dir(lab.path("tmp")).unwrap();
    let wrecker = honest_after("grep -q mu $f && rm -r tmp/mulab-* && exit 1");
    for folder in ["missing", "tmp"] {
        let mut command = lab.command(&crosscheck("20", &["--solver", &wrecker, "--jobs", "1"]));
        let output = command.env("TMPDIR", lab.path(folder)).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(2) && message.contains("temporary folder"),
            "{output:?}"
        );
    }
    assert!(!lab.path("mulab-findings").exists());
}

#[test]
fn another_solvers_evidence_is_checked() {
    let lab = Lab::new();
    let with_evidence = |settings: &str, input: &str| {
        let files = "--model \"$MULAB_MODEL\" --certificate \"$MULAB_CERTIFICATE\"";
        format!("s{settings}={input} '{MULAB}' solve {{}} {files}")
    };
    for settings in ["", "[syntax=cegarbox]", "[syntax=mlsolver,logics=relational+linear]"] {
        let arguments = ["crosscheck", "--logic", "relational,linear", "--count", "8", "--solver"];
        let report = lab.expect(0, &[&arguments[..], &[&with_evidence(settings, "")]].concat(), "");
        assert_eq!(report.matches("evidence: ").count(), report.matches(" formulas, ").count());
    }
    // The verdict is right, but the model has other atoms.
    let renaming = with_evidence("", "sed -i.old 's/p /z /g; s/p$/z/' {};");
    lab.write("f.mu", "p");
    lab.write("g.mu", "p & !p");
    let replay = |solver| ["crosscheck", "f.mu", "--solver", solver];
    lab.expect(1, &replay(&renaming), "s gives a model in which the formula fails");
    let borrowing = with_evidence("", "echo 'AG p & EF !p' >{};");
    lab.expect(1, &replay(&borrowing), "s gives a certificate that is rejected");
    let torn = "s=echo sat {}; echo torn >\"$MULAB_MODEL\"";
    lab.expect(1, &replay(torn), "gives a model that cannot be read");

    lab.expect(1, &["bench", "f.mu", "--solver", &renaming], "disputed");
    lab.expect(
        0,
        &["bench", "f.mu", "g.mu", "--solver", &with_evidence("", ""), "-o", "b.csv"],
        "",
    );
    let rows = lab.table("b.csv").only("solver", "s");
    assert_eq!(rows.sorted(&["evidence"]), [["certificate"], ["model"]]);
}

#[test]
fn findings_stay_in_the_solvers_language_and_are_saved_in_it() {
    let lab = Lab::new();
    let wrong = format!("wrong[syntax=ltl]=sed 's/G /F /g' {{}} | '{MULAB}' solve - --syntax ltl");
    let arguments = ["crosscheck", "--count", "30", "--keep", "1", "--solver", &wrong];
    let report = lab.expect(1, &arguments, "linear, wrong: 30 formulas");
    assert!(!report.contains("serial") && !report.contains("crashes"), "{report}");
    let input = findings(&report)[0].replace(".mu", ".ltl");
    assert!(lab.read(&input).contains("G ") && lab.read(&input).len() < 30);
    lab.expect(1, &["crosscheck", &input, "--solver", &wrong], "wrong says");
}

#[test]
fn files_are_checked_in_parallel_and_saved_on_request() {
    let lab = Lab::new();
    lab.write("all.cf", "p & q & <>r\n~p\n<>p & []~p\n");
    let pessimist = ["crosscheck", "all.cf", "--solver", "s=echo unsat {}", "--jobs"];
    let run = |more: &[&str]| {
        lab.expect(1, &[&pessimist[..], more].concat(), "formula 2: s says unsat, but")
    };
    assert_eq!(run(&["1"]), run(&["3"]));
    assert!(!lab.path("mulab-findings").exists());
    let report = run(&["2", "--out", "out"]);
    assert!(lab.read(findings(&report)[0]).ends_with("\ntrue\n"), "{report}");
    lab.write("g.mu", "<1>p");
    lab.expect(3, &["crosscheck", "g.mu", "--solver", "aalta"], "aalta does not read this formula");
}

/// Both bounds hold however slow the machine is.
#[test]
fn a_time_ends_the_run() {
    let lab = Lab::new();
    // Each formula takes at least 0.1 s, so at most six begin in time.
    let slow = ["--time", "0.5", "--jobs", "1", "--solver", "slow=sleep 0.1; echo unknown {}"];
    let report = lab.expect(3, &crosscheck("50", &slow), "");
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

#[test]
fn shrink_keeps_to_the_syntax_of_the_command() {
    let arguments = ["shrink", "-e", "G(p -> X q) & F r", "--syntax", "ltl", "--to", "ltl"];
    let small =
        Lab::new().expect(0, &[&arguments[..], &["--while", "grep -q 'X q' {}"]].concat(), "");
    assert_eq!(small, "X q\n");
}
