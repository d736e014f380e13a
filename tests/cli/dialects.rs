//! Other tools' files: their verdicts, and where their warnings go.

use std::fs;

use crate::lab::Lab;

/// The exit status, the output and the messages.
fn run(lab: &Lab, arguments: &[&str]) -> (i32, String, String) {
    let output = lab.command(arguments).output().unwrap();
    let [out, messages] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, messages)
}

/// A line has an extension, a `--syntax`, a result, a word and a text. The result is a verdict,
/// `warns` or `error`. A warning or refusal that has the word may stand in for a verdict.
#[test]
fn every_case_has_its_verdict_or_says_why_not() {
    let (lab, table) = (Lab::new(), include_str!("../cases/dialects.tsv"));
    for line in table.lines() {
        let [extension, syntax, result, word, text] = line.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("not a case: {line}");
        };
        let file = format!("input.{extension}");
        lab.write(&file, &text.replace("\\n", "\n"));
        let arguments = ["solve", &file, "--syntax", syntax];
        let (status, out, messages) = run(&lab, &arguments[..if syntax == "-" { 2 } else { 4 }]);
        // The file's name and the excerpt would have many a word by themselves.
        let own = messages
            .lines()
            .filter(|line| !line.trim_start_matches([' ', '1', '2', '3']).starts_with('|'));
        let own = own.collect::<String>().replace(&file, "").to_lowercase();
        let says =
            |kind: &str| word != "-" && own.contains(kind) && own.contains(&word.to_lowercase());
        let (warns, refuses) = (status == 0 && says("warning:"), status == 2 && says("error:"));
        let passes = match result {
            "warns" => warns,
            "error" => refuses,
            _ if word == "-" => {
                status == 0 && out.split(' ').next() == Some(result) && messages.is_empty()
            }
            _ => warns || refuses,
        };
        assert!(passes, "{line}\n{out}{messages}");
    }
    assert_eq!(table.lines().count(), 44);
}

#[test]
fn a_list_is_warned_of_once() {
    let lab = Lab::new();
    lab.write("list.ltl", "GFa\nb\nFGb\nXc & X!c\n");
    let (_, out, messages) = run(&lab, &["solve", "list.ltl", "--lines"]);
    assert_eq!((out.matches("unsat").count(), messages.matches("warning:").count()), (0, 1));
    assert!(messages.contains("line 1 also goes for lines 3, 4"), "{messages}");
    let (_, out, messages) = run(&lab, &["solve", "list.ltl", "--syntax", "spot"]);
    assert_eq!((out.lines().count(), out.matches("unsat").count(), &*messages), (4, 1, ""));
}

#[test]
fn each_block_is_a_formula() {
    let lab = Lab::new();
    lab.write("two.pml", "ltl a { []p }\n/* next */ ltl b {\n []p && <>!p }\n");
    let out = lab.expect(0, &["solve", "two.pml"], "");
    assert_eq!(
        out.lines().map(|line| line.starts_with("unsat")).collect::<Vec<_>>(),
        [false, true]
    );
    lab.expect(0, &["bench", "two.pml"], "1 unsat");
    lab.expect(0, &["replay", "bench.csv", "--line", "3", "--print"], "logic linear");
}

#[test]
fn any_action_covers_the_labels_of_a_model() {
    let lab = Lab::new();
    lab.expect(
        0,
        &["solve", "-e", r#"<"get(1,2)">[stop]false & []false"#, "--model", "m.json"],
        "sat",
    );
    for (text, status) in
        [("<true>true", 0), ("[!stop]false", 1), ("<!get(1, 2)>true", 1), ("<get(1, 2)>true", 0)]
    {
        lab.write("f.mcf", text);
        lab.expect(status, &["check", "f.mcf", "--model", "m.json"], "");
    }
}

#[test]
fn warnings_and_skipped_files_reach_the_terminal_and_the_row() {
    let lab = Lab::new();
    fs::create_dir(lab.path("set")).unwrap();
    for (name, text) in [("a.ltl", "G Fa"), ("b.ltl", "G a"), ("c.ltlf", "G a"), ("notes", "")] {
        lab.write(&format!("set/{name}"), text);
    }
    let (status, _, messages) = run(&lab, &["bench", "set"]);
    assert!(status == 0 && messages.contains("a.ltl: line 1, column 3: `Fa`"), "{messages}");
    assert!(messages.contains("skipped 2 files"), "{messages}");
    let table = lab.table("bench.csv");
    assert_eq!(table.column("skipped_files"), ["2", "2"]);
    assert_eq!(table.column("warnings").iter().filter(|cell| cell.contains("Spot")).count(), 1);
    lab.expect(0, &["crosscheck", "set/a.ltl"], "warning: set/a.ltl: line 1, column 3");
    lab.expect(2, &["bench", "set/c.ltlf", "--out", "finite.csv"], "finite traces");
}

#[test]
fn a_list_of_verdicts_is_read_as_typed() {
    let lab = Lab::new();
    fs::create_dir(lab.path("set")).unwrap();
    for name in ["a", "b c", "d", "e", "f", "g"] {
        lab.write(&format!("set/{name}.mu"), "p");
    }
    let list = "File;Verdict\n# mine\nset/a.mu  SAT (by hand)\n\"set/b c.mu\",\"Sat\"\n\n\
                SET\\D.mu\tsatisfiable\nset/e.mu;unknown\nset/f.mu\tsta\nset/gone.mu\tunsat\n";
    lab.write("known.txt", list);
    lab.write("s.toml", "[[files]]\npath = 'set'\nverdicts = 'known.txt'");
    let (_, _, messages) = run(&lab, &["bench", "s.toml"]);
    assert_eq!(messages.matches("is not used").count(), 2, "{messages}");
    assert!(messages.contains("line 8 is") && messages.contains("no file `set/gone.mu`"));
    assert_eq!(
        lab.table("s.csv").column("expected").iter().filter(|cell| **cell == "sat").count(),
        3
    );
    lab.write("known.txt", "set/a.mu sat\n./set/a.mu unsat");
    lab.expect(2, &["bench", "s.toml"], "lines 1 and 2 give one file opposite verdicts");
}

/// The rows are made to be those of version 0.1.0, whose readings are given in the native syntax.
#[test]
fn replay_reads_a_file_as_it_was_read_then() {
    for (file, text, syntax, then) in [
        ("f.pltl", "F ff", "ltl", "logic linear;\nEF false\n"),
        ("f.ctl", "SPEC\nAG p", "ctl", "logic serial;\nSPEC & AG p\n"),
        ("f.ctl", "INIT\nAG p", "ctl", "logic serial;\nINIT & AG p\n"),
        ("f.ltlf", "G p", "ltl", "logic linear;\nAG p\n"),
        ("f.mcf", "[true]false", "native", "logic relational;\n[\"true\"]false\n"),
    ] {
        let lab = Lab::new();
        lab.write(file, text);
        lab.write("then.mu", then);
        lab.expect(0, &["bench", "then.mu"], "");
        let mut table = lab.table("bench.csv");
        table.edit("origin", |_| file.to_owned());
        table.edit("syntax", |_| syntax.to_owned());
        lab.write("old.csv", &table.text());
        assert_eq!(lab.expect(0, &["replay", "old.csv", "--line", "2", "--print"], ""), then);
    }
}

#[test]
fn another_solver_gets_its_own_language() {
    let lab = Lab::new();
    lab.write("f.mu", "logic linear; AG p");
    lab.write("g.mu", "<2>p");
    let solver = "other[syntax=ltl]=grep -qx 'G p' {} && echo sat";
    lab.expect(0, &["bench", "f.mu", "g.mu", "--solver", solver], "3 sat, 1 unknown");
}

#[test]
fn a_header_keeps_the_logic_of_generated_formulas() {
    let lab = Lab::new();
    for (count, lines) in [("1", &[][..]), ("3", &["--lines"])] {
        lab.write(
            "f",
            &lab.expect(0, &["generate", "--logic", "linear", "--count", count, "--header"], ""),
        );
        let out = lab.expect(0, &[&["solve", "f"], lines].concat(), "");
        assert_eq!(out.matches("(linear").count().to_string(), count);
    }
}

/// Graphviz refuses a string of more than 16,384 bytes.
#[test]
fn a_state_with_many_atoms_is_drawn_in_short_strings() {
    let atoms: Vec<String> = (0..1_200).map(|n| format!("a_rather_long_name_{n}")).collect();
    let outcome = mulab::solve(&atoms.join(" & ").parse().unwrap(), &mulab::Options::default());
    let mulab::Verdict::Sat(model) = outcome.verdict else { panic!() };
    let drawing = model.to_dot();
    assert!(drawing.split('"').all(|string| string.len() < 1_000));
    assert!(atoms.iter().all(|atom| drawing.contains(atom)));
}
