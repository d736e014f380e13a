//! The presets, against mocks that take the real solvers' arguments and answer as those do.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::lab::Lab;

/// Each preset, its program, and the script that stands for that. `decide FILE SYNTAX SAT UNSAT`
/// prints one of its last two arguments.
const MOCKS: [(&str, &str, &str); 7] = [
    (
        "mlsolver",
        "mlsolver",
        r#"[ "$1 $9 ${11}" = '-sat -env #f' ] || exit 2
           case $2 in mmc) bad='[<[][a-z]' ;; lmmc) bad='<>\|\[]' ;; *) exit 2 ;; esac
           if grep -q "$bad" "${10}"; then echo 'Fatal error: exception Failure' >&2; exit 2; fi
           decide "${10}" mlsolver 'Formula is satisfiable!' 'Formula is unsatisfiable!' >&2"#,
    ),
    ("cegarbox", "cegarbox", r#"[ "$1" = -f ] && decide "$2" cegarbox Satisfiable Unsatisfiable"#),
    (
        "aalta",
        "aalta",
        r#"set -C; head -n 1 >cnf.dimacs || exit 1
           echo 'please input the formula:'; decide cnf.dimacs ltl sat unsat"#,
    ),
    ("black", "black", r#"[ "$1" = solve ] && decide "$2" pltl SAT UNSAT"#),
    ("spot", "ltlfilt", r#"[ "$1 $2 $3" = '--imply=0 -c -F' ] && decide "$4" spot 0 1; exit 1"#),
    (
        "tatl",
        "tatl",
        r#"[ "$1 $2" = '-o -f' ] || exit 2; echo 'TATL* : Tableaux for ATL*'
           echo "$3" | decide - tatl '* The formula is satisfiable.' '* The formula is unsatisfiable.'"#,
    ),
    // mulab reads no OWL, so this mock knows only the trivial formulas.
    (
        "konclude",
        "Konclude",
        r#"[ "$1 $2 $3 $4 $6 $7" = 'satisfiability -w 2 -i -x urn:mulab:Formula' ] || exit 2
           echo "Question 'Is class 'urn:mulab:Formula' satisfiable?'"
           case $(grep -c ObjectProperty "$5")/$(grep -c ^SubClassOf "$5")/$(grep -c Complement "$5") in
               0/1/0) echo 'Class is satisfiable.' ;;
               0/2/1) echo 'Class is not satisfiable.' ;;
               *) echo unknown ;;
           esac"#,
    ),
];

fn lab_with_mocks() -> Lab {
    let lab = Lab::new();
    fs::create_dir(lab.path("bin")).unwrap();
    let decide = format!(
        r#"decide() {{ case $('{}' solve "$1" --syntax $2) in sat*) echo "$3" ;; unsat*) echo "$4" ;; esac; }}"#,
        env!("CARGO_BIN_EXE_mulab")
    );
    for (_, program, script) in MOCKS {
        // A child writes it: a file that this process has open while it forks cannot be run.
        lab.write("draft", &format!("#!/bin/sh\n{decide}\n{script}\n"));
        let path = lab.path("bin").join(program);
        let copied = std::process::Command::new("cp").arg(lab.path("draft")).arg(&path).status();
        assert!(copied.unwrap().success());
        fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
    }
    lab
}

/// The output of a command that must succeed with the mocks on `PATH`.
fn with_mocks(lab: &Lab, arguments: &[&str]) -> String {
    let path = format!("{}:{}", lab.path("bin").display(), std::env::var("PATH").unwrap());
    let output = lab.command(arguments).env("PATH", path).output().unwrap();
    assert!(output.status.success(), "{arguments:?}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn one_word_is_enough_to_cross_check_a_solver() {
    let lab = lab_with_mocks();
    let logics =
        ["relational serial linear", "relational", "linear", "linear", "linear", "coalition"];
    for ((preset, ..), expected) in MOCKS.into_iter().zip(logics) {
        let report = with_mocks(&lab, &["crosscheck", "--solver", preset, "--count", "12"]);
        let tallies = report.lines().filter_map(|line| line.split_once(&format!(", {preset}: ")));
        let (logics, tallies): (Vec<&str>, Vec<&str>) = tallies.unzip();
        assert_eq!(logics.join(" "), expected);
        assert!(tallies.iter().all(|it| it.ends_with(" 0 undecided, 0 discrepancies")), "{report}");
    }
}

#[test]
fn studies_and_bench_take_presets() {
    let lab = lab_with_mocks();
    lab.write("yes.mu", "p");
    lab.write("no.mu", "p & !p");
    lab.write(
        "study.toml",
        r#"solvers = ["konclude", { name = "black" }, { name = "mine", preset = "spot" }]
           files = [{ path = "yes.mu" }, { path = "no.mu" }]"#,
    );
    with_mocks(&lab, &["bench", "study.toml", "--solver", "cegarbox"]);
    for solver in ["konclude", "black", "mine", "cegarbox"] {
        let rows = lab.table("study.csv").only("solver", solver);
        assert_eq!(rows.sorted(&["verdict"]), [["sat"], ["unsat"]], "{solver}");
    }
}

#[test]
fn a_preset_can_be_printed_and_changed() {
    let lab = lab_with_mocks();
    assert_eq!(lab.expect(0, &["presets"], "").matches("[[solvers]]").count(), MOCKS.len());
    lab.expect(2, &["presets", "alta"], "choose from");
    lab.write(
        "mine.toml",
        &(lab.expect(0, &["presets", "mlsolver"], "") + "logics = [\"serial\"]"),
    );
    for solver in ["mine.toml", "mlsolver[logics=serial]"] {
        let report = with_mocks(&lab, &["crosscheck", "--solver", solver, "--count", "2"]);
        assert!(report.starts_with("serial, ") && !report.contains("linear"), "{report}");
    }
}
