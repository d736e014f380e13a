//! Limits on memory, time and work in every phase, and files that must survive.

use std::fs;
use std::process::{Command, Stdio};
use std::time::Duration;

use mulab::{Formula, Model, Options, Reason, Verdict};

use crate::lab::Lab;

const SQUARE_ROOTS: &str = include_str!("../fixtures/square-roots.json");

/// Runs a script in which `mulab` is the program, and returns both streams and the exit status.
fn shell(lab: &Lab, script: &str) -> String {
    let script = format!("mulab() {{ \"$0\" \"$@\"; }}; exec 2>&1; ({script}); echo status $?");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_mulab")]).current_dir(lab.path(""));
    String::from_utf8(shell.output().unwrap().stdout).unwrap()
}

fn counter(lab: &Lab) -> String {
    let text = lab.expect(0, &["generate", "--family", "counter", "-n", "30"], "");
    text.lines().last().unwrap().to_owned()
}

/// Its tree takes hundreds of MiB, and no budget covers the parser.
fn long_formula() -> String {
    "p&".repeat(4 << 20) + "p"
}

/// Eight grades whose denominators have so many digits, and no common divisor to speak of.
fn long_grades(digits: usize) -> String {
    let grade = |i: usize| {
        let denominator: String = (1..)
            .flat_map(|n: usize| (n * n + i).to_string().into_bytes())
            .take(digits)
            .map(char::from)
            .collect();
        format!("<1/{denominator}>(p{i} & !p{})", (i + 1) % 8)
    };
    (0..8).map(grade).collect::<Vec<_>>().join(" & ")
}

#[test]
#[cfg(target_os = "linux")]
fn running_out_of_memory_costs_one_formula() {
    let lab = Lab::new();
    lab.write("f.mu", &format!("p &\n{}\np & !p\n{0}\n<>p\n", long_formula()));
    let lost = "unknown (not read): memory limit";
    let answers = format!(
        "unknown (not read): bad input on line 1\n{lost}\nunsat (relational, formula 3)\n{lost}\n\
         sat (relational, formula 5)\nstatus 2\n"
    );
    for script in [
        "mulab solve f.mu --lines --syntax native --memory-limit 80 2>errors",
        "ulimit -v 150000; cat f.mu | mulab solve - --lines --syntax native 2>errors",
    ] {
        assert_eq!(shell(&lab, script), answers);
        assert!(!lab.read("errors").contains("memory"), "{}", lab.read("errors"));
    }
    lab.expect(0, &["solve", "-e", "p", "--model", "m.json"], "");
    let check = "mulab check g.mu --lines --syntax native --memory-limit 80";
    lab.write("g.mu", &format!("p\n{}\n!p\n", long_formula()));
    let [again, once] = ["--model m.json", "--model - <m.json"]
        .map(|model| shell(&lab, &format!("{check} {model}")));
    assert_eq!(again, "holds\nunknown (memory limit)\nfails\nstatus 1\n");
    assert_eq!(once, "holds\nunknown (memory limit)\nunknown (memory limit)\nstatus 3\n");
    let convert = "ulimit -v 150000; mulab convert g.mu --lines --syntax native --to native";
    assert_eq!(shell(&lab, convert), "error: memory limit\nstatus 3\n");
    lab.expect(2, &["solve", "-e", "p", "--memory-limit", "0"], "whole number of MiB");
}

#[test]
#[cfg(target_os = "linux")]
fn a_search_ends_at_the_memory_limit() {
    let lab = Lab::new();
    let counter = counter(&lab);
    let mut options = Options::default();
    options.memory_limit = Some(1);
    let verdict = mulab::solve(&Formula::parse(&counter).unwrap(), &options).verdict;
    assert!(matches!(verdict, Verdict::Unknown(Reason::MemoryLimit)), "{verdict:?}");

    lab.write("f.mu", &format!("{counter}\n<>p\n"));
    assert_eq!(
        shell(&lab, "mulab solve f.mu --lines --memory-limit 32"),
        "unknown (relational, formula 1): memory limit\nsat (relational, formula 2)\nstatus 3\n"
    );
}

#[test]
fn long_numbers_are_under_the_limits() {
    let formula = Formula::parse(&long_grades(20_000)).unwrap();
    let solve = |change: &dyn Fn(&mut Options)| {
        let mut options = Options::default();
        change(&mut options);
        mulab::solve(&formula, &options)
    };
    let limited = solve(&|options| options.work_limit = Some(100_000));
    assert!(
        matches!(limited.verdict, Verdict::Unknown(Reason::WorkLimit)),
        "{:?}",
        limited.verdict
    );
    // One divisor of two such numbers is 140,000 steps, and nothing is begun after it.
    assert!((100_000..400_000).contains(&limited.statistics.work), "{:?}", limited.statistics);
    let hurried = solve(&|options| options.timeout = Some(Duration::from_millis(5)));
    assert!(matches!(hurried.verdict, Verdict::Unknown(Reason::Timeout)));
}

#[test]
fn a_model_whose_sums_are_out_of_reach_loads_and_meets_the_time_limit() {
    assert!(Model::from_json(SQUARE_ROOTS).is_ok());
    let broken = SQUARE_ROOTS.replace(r#"[{"to": 1}]"#, r#"[{"to": 9}]"#);
    assert!(Model::from_json(&broken).unwrap_err().to_string().contains("leads to state 9"));
    let lab = Lab::new();
    lab.write("m.json", SQUARE_ROOTS);
    lab.expect(
        3,
        &["check", "-e", "p", "--model", "m.json", "--timeout", "0.1"],
        "unknown (time limit)",
    );
}

#[test]
fn no_command_overwrites_an_input() {
    let lab = Lab::new();
    let rows = include_str!("../fixtures/measurements-1.csv");
    fs::create_dir_all(lab.path("r/plots")).unwrap();
    let inputs = [
        ("a.csv", rows),
        ("b.csv", rows),
        ("r/fits.csv", rows),
        ("f.mu", "p"),
        ("m.2.mu", "p\nq\n"),
        ("l", "l"),
    ];
    inputs.iter().for_each(|(name, text)| lab.write(name, text));
    std::os::unix::fs::symlink("a.csv", lab.path("link.csv")).unwrap();
    for command in [
        "compare a.csv b.csv --out a.csv",
        "compare a.csv b.csv --out r/../b.csv",
        "compare b.csv b.csv --baseline a.csv --out link.csv",
        "compare a.csv b.csv --proven b.csv",
        "merge a.csv --out a.csv",
        "report r/fits.csv --out r",
        "plot a.csv --x size --y work --out a.csv",
        "convert f.mu --to latex --out f.mu",
        "shrink f.mu --while ': {}' --out f.mu",
        "solve m.2.mu --lines --model m.mu",
        "bench l --out l",
        #[cfg(target_os = "linux")]
        "solve - --model f.mu <f.mu",
    ] {
        let output = shell(&lab, &format!("mulab {command}"));
        assert!(output.ends_with("it is the input\nstatus 2\n"), "{command}: {output}");
    }
    assert!(inputs.iter().all(|(name, text)| lab.read(name) == *text));
}

#[test]
fn a_killed_report_leaves_no_temporary_file() {
    let lab = Lab::new();
    lab.write("a.csv", include_str!("../fixtures/measurements-1.csv"));
    let drafts = || {
        let entries =
            ["r", "r/plots", "r/tables"].into_iter().flat_map(|name| fs::read_dir(lab.path(name)));
        let names = entries.flatten().map(|entry| entry.unwrap().file_name());
        names.filter(|name| name.as_encoded_bytes().starts_with(b".")).count()
    };
    let pause = || std::thread::sleep(Duration::from_millis(2));
    let mut report =
        lab.command(&["report", "a.csv", "--out", "r"]).stdout(Stdio::null()).spawn().unwrap();
    // Such a draft is what a file system without nameless files holds meanwhile.
    fs::create_dir_all(lab.path("r")).unwrap();
    lab.write(&format!("r/.mulab-{}-draft", report.id()), "");
    while !lab.path("r/fits.csv").exists() {
        assert!(report.try_wait().unwrap().is_none_or(|status| status.success()));
        pause();
    }
    report.kill().unwrap();
    report.wait().unwrap();
    assert!((0..30_000).any(|_| {
        pause();
        drafts() == 0
    }));
}

#[test]
#[cfg(target_os = "linux")]
fn a_suspended_study_records_no_time_out() {
    let lab = Lab::new();
    lab.write("s.toml", "engines = []\ntimeout = 0.1\nfamilies = [{ names = ['counter'], n = 1 }]");
    // The solver stops itself and mulab for longer than it may sleep.
    let solver = "s=(sleep 1.5; kill -CONT $PPID $$) & kill -STOP $PPID $$; sleep 0.1; echo sat {}";
    lab.expect(0, &["bench", "s.toml", "--solver", solver], "1 sat");
    assert!(lab.table("s.csv").column("waiting_seconds")[0].parse::<f64>().unwrap() > 1.0);
}

#[test]
fn a_core_is_certified_and_a_fault_in_it_is_a_finding() {
    let lab = Lab::new();
    let answer =
        lab.expect(0, &["solve", "-e", "q & <>p & r & []!p", "--core", "--certify", "--json"], "");
    assert!(answer.contains(r#""core_is_minimal":true,"core_evidence":"certificate""#), "{answer}");
    assert_eq!(answer.matches(r#""text""#).count(), 2);
    // This SMT solver refutes a satisfiable conjunct, but finds its model when the core is certified.
    lab.write(
        "smt",
        "[ ! -e seen ] && touch seen && echo unsat || echo 'sat ((x0 (root-obj (+ (* 2 (^ x 2)) (- 1)) 2))
         (x1 (root-obj (+ (* 2 (^ x 2)) (* (- 4) x) 1) 1)))'",
    );
    let formula = "{P(p)*P(p) = 1/2} & q & !q";
    let arguments = ["solve", "-e", formula, "--core", "--certify", "--smt", "sh smt"];
    assert!(lab.expect(1, &arguments, "internal fault").ends_with("line 1: !q\n"));
}
