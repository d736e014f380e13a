//! Scripts that use every released command and option, long and short.

use crate::LOGICS;
use crate::folder::Folder;

/// Runs lines in one folder. Each has its exit status, and the start of its output.
fn script(lines: &[(i32, &str, &str)]) {
    let folder = Folder::new();
    for &(status, line, start) in lines {
        let output = folder.expect(status, line);
        assert!(output.starts_with(start), "{line}\n{output}");
    }
}

#[test]
fn solve_and_check() {
    script(&[
        (0, "mulab solve -e p --timeout 600 --engine fast --smt false", "sat (relational)"),
        (0, "mulab solve --expression 'p | !p' --valid --engine paper", "valid"),
        (0, "mulab solve -e p --valid --engine paper-final", "invalid"),
        (0, "echo 'p & q & !p' | mulab solve - --core", "unsat (relational) core:"),
        (0, "mulab solve formulas/lines.mu --lines --pick 2 --syntax native", "unsat"),
        (3, "mulab solve formulas/counter.mu --work-limit 1", "unknown"),
        (2, "mulab solve -e '('", ""),
        (0, "mulab solve -e p --model - | grep -c '^state 0'", "1"),
        (0, "mulab solve -e p --model m.dot >log && cat m.dot", "digraph"),
        (0, "mulab solve -e p --model m --model-format dot >log && cat m", "digraph"),
        (0, "mulab solve -e p --model m --model-format text >log && cat m", "state 0"),
        (0, "mulab solve -e p --model m --model-format json", "sat"),
        (0, "mulab check -e p --model m --timeout 600 --logic relational", "holds"),
        (1, "mulab check --expression '~p' --model m --syntax lwb", "fails"),
        (0, "printf 'false\\np\\n' | mulab check - --model m --lines --pick 2", "holds"),
    ]);
    for logic in LOGICS {
        script(&[(0, &format!("mulab solve -e p --logic {logic}"), &format!("sat ({logic})"))]);
    }
    for syntax in ["native", "lwb", "ctl", "ltl", "mlsolver", "pdl", "game"] {
        script(&[(0, &format!("mulab solve -e 'p & false' --syntax {syntax}"), "unsat")]);
    }
}

#[test]
fn json_keeps_its_fields() {
    let output = Folder::new().expect(0, "mulab solve formulas/lines.mu --lines --json --core");
    let object: serde_json::Value = serde_json::from_str(output.lines().nth(1).unwrap()).unwrap();
    let numbers = "formula size alternation_depth work closure_size nodes automaton_states \
                   saturations one_step_problems games model_states branching_width \
                   solving_seconds checking_seconds";
    for field in numbers.split(' ') {
        assert!(object[field].is_number(), "{field}: {object}");
    }
    assert!(object["verdict"] == "unsat" && object["logic"] == "graded", "{object}");
    assert!(object.get("reason").unwrap().is_null() && object["core_is_minimal"] == true);
    assert!(object["core"][0]["line"].is_number() && object["core"][0]["text"].is_string());
}

#[test]
fn convert_and_shrink() {
    script(&[
        (0, "mulab convert -e true --negate --to native --out f.mu && mulab solve f.mu", "unsat"),
        (
            0,
            "mulab convert -e 'AX false' --syntax ctl --to mlsolver >f.mls && mulab solve f.mls",
            "unsat",
        ),
        (0, "mulab convert --expression 'mu X. <>X' --logic serial --to latex", "\\mu"),
        (0, "mulab convert formulas/lines.mu --lines --pick 1 --to native", "logic graded;"),
        (0, "mulab shrink -e 'p & zz' --while 'grep -q zz {}' --timeout 600 --out s.mu", "logic"),
        (0, "grep -c '^zz$' s.mu", "1"),
        (
            0,
            "mulab shrink --expression p --logic serial --syntax native --while ': {}'",
            "logic serial;",
        ),
        (0, "mulab shrink formulas/lines.mu --lines --pick 1 --while ': {}'", "logic graded;"),
    ]);
}

#[test]
fn crosscheck() {
    script(&[
        (
            0,
            "mulab crosscheck --logic serial,linear --logic graded --seed 1 --count 2 --time 600 \
             --effort 2 --jobs 1 --max-size 9 --max-alternation 1 --fragment guarded --labels 0",
            "serial",
        ),
        (
            1,
            "mulab crosscheck --logic serial --count 1 --max-size 5 --solver 'mute=: {}' \
             --timeout 600 --keep 1 --out found",
            "serial",
        ),
        (0, "mulab crosscheck found/*.mu", "found/"),
    ]);
}

#[test]
fn studies() {
    script(&[
        (0, "mulab bench corpus/set --timeout 600 --shard 1/2 --jobs 1 --out 1.csv", ""),
        (0, "mulab bench corpus/set --timeout 600 --shard 2/2 -j 1 -o 2.csv", ""),
        (0, "mulab merge 1.csv 2.csv -o all.csv", ""),
        (0, "mulab compare all.csv all.csv --out a.md && test -s a.md", ""),
        (0, "mulab compare all.csv all.csv -o b.md && test -s b.md", ""),
        (0, "mulab report all.csv -o report && test -s report/index.html", ""),
        (
            0,
            "mulab bench formulas/relational.mu --solver 's[syntax=mlsolver,output=both,\
             sat=yes,unsat=no,unknown=maybe]=echo yes; : {}'",
            "",
        ),
        (0, "mulab replay bench.csv --solver s --trust --timeout 600", "sat"),
        (0, "mulab replay study.csv --formula h1a04b2d5fd8a7092 --print", "logic relational;"),
        (0, "mulab submit study.toml --shards 2 --jobs 2 --out x.csv --dry-run -- --time=1", "#!"),
        (
            0,
            "mulab submit corpus/set --shards 2 -j 2 -o y.csv --timeout 1 --solver 's=: {}' --dry-run",
            "#!",
        ),
    ]);
}

/// These take long or need Slurm. What stands before `--help` is still parsed, as the last shows.
#[test]
fn run_and_waiting_for_slurm_are_accepted() {
    script(&[
        (0, "mulab run --quick --seed 7 --out results --jobs 1 --help", ""),
        (0, "mulab run -o results -j 1 --help", ""),
        (0, "mulab submit study.toml --shards 2 --wait --help", ""),
        (2, "mulab run --no-such-option --help", ""),
    ]);
}

#[test]
fn help_lists_and_completions() {
    script(&[
        (0, "mulab --version", "mulab "),
        (0, "mulab -V", "mulab "),
        (0, "mulab -h | grep -q crosscheck", ""),
        (0, "mulab help solve | grep -q -e --valid", ""),
        (0, "mulab generate --list | grep -c '^coins  *presburger  *unsat '", "1"),
    ]);
    let folder = Folder::new();
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        assert!(folder.expect(0, &format!("mulab completions {shell}")).contains("work-limit"));
    }
}
