//! `solve`, `check`, `convert` and `completions`.

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

/// Runs commands in a folder of their own.
struct Folder(TempDir);

struct Ended {
    status: i32,
    out: String,
    err: String,
}

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mulab"));
        command.current_dir(self.0.path()).args(arguments);
        command
    }

    fn run(&self, arguments: &[&str]) -> Ended {
        let output = self.command(arguments).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ended {
            status: output.status.code().unwrap(),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }

    /// The output of a command that succeeds.
    fn output(&self, arguments: &[&str]) -> String {
        let ended = self.run(arguments);
        assert_eq!(ended.status, 0, "{arguments:?}: {}{}", ended.out, ended.err);
        ended.out
    }

    /// The first word of each line.
    fn verdicts(&self, arguments: &[&str]) -> String {
        let output = self.output(arguments);
        output.lines().map(|line| line.split(' ').next().unwrap()).collect::<Vec<_>>().join(" ")
    }

    fn assert_refuses(&self, arguments: &[&str], cause: &str) {
        let ended = self.run(arguments);
        assert!(ended.status == 2 && ended.err.contains(cause), "{arguments:?}: {}", ended.err);
    }
}

#[test]
fn other_syntaxes_keep_their_verdicts_through_every_conversion() {
    let folder = Folder::new();
    for line in include_str!("../cases/formats.tsv").lines() {
        let [syntax, verdict, text] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        folder.write("input", text.replace("\\n", "\n"));
        assert_eq!(folder.verdicts(&["solve", "input", "--syntax", syntax]), verdict, "{line}");
        for target in ["native", "mlsolver"] {
            let ended = folder.run(&["convert", "input", "--syntax", syntax, "--to", target]);
            if target == "mlsolver" && text.contains("<1>") {
                assert!(ended.status == 2 && ended.err.contains("no graded logic"));
                continue;
            }
            folder.write("converted", &ended.out);
            assert_eq!(folder.verdicts(&["solve", "converted"]), verdict, "{line}\n{}", ended.out);
        }
    }
}

#[test]
fn front_ends_decide_their_laws() {
    let folder = Folder::new();
    for (syntax, verdict, text) in [
        ("pdl", "valid", "p & [a*](p -> [a]p) -> [a*]p"),
        ("pdl", "valid", "<(a+b)*>p <-> <(a*;b*)*>p"),
        ("pdl", "valid", "[(p?;a)*;!p?]!p"),
        ("pdl", "valid", "<a>(p | q) -> <a>p | <a>q"),
        ("game", "invalid", "<a>(p | q) -> <a>p | <a>q"),
        ("game", "valid", "<(a + b)^d>p <-> <a^d ∩ b^d>p"),
        ("game", "valid", "<a^x>p -> p & <a><a^x>p"),
        ("native", "valid", "<<1>>G p -> p & <<1>>X <<1>>G p"),
        ("native", "valid", "<<1>>(p U q) -> <<1,2>>F q"),
    ] {
        assert_eq!(
            folder.verdicts(&["solve", "--valid", "--syntax", syntax, "-e", text]),
            verdict,
            "{text}"
        );
    }
}

#[test]
fn an_lwb_file_gets_a_verdict_a_formula_and_one_can_be_picked() {
    let folder = Folder::new();
    folder.write("k.txt", "title\nbegin\n1: box p0 v dia(~p0)\n2: box p0 -> p0\nend\n");
    assert_eq!(folder.verdicts(&["solve", "k.txt", "--valid"]), "valid invalid");
    folder.write("k.txt", "title\nbegin\n1: (((\n2: dia false\nend\n");
    assert_eq!(
        folder.output(&["solve", "k.txt", "--pick", "2"]),
        "unsat (relational, formula 2)\n"
    );
    folder.assert_refuses(&["solve", "k.txt", "--pick", "3"], "1 to 2");
}

#[test]
fn a_bad_line_keeps_the_other_answers_in_place() {
    let folder = Folder::new();
    folder.write("list", "p\np &\n<1>p & [1]false\n");
    let ended = folder.run(&["solve", "list", "--lines", "--model", "m.json"]);
    let expected = "sat (relational, formula 1)\nunknown (not read): bad input on line 2\nunsat (graded, formula 3)\n";
    assert_eq!((ended.status, &*ended.out), (2, expected));
    assert!(ended.err.contains("list: line 2, column 4"));
    assert_eq!(folder.output(&["check", "-e", "p", "--model", "m.1.json"]), "holds\n");
}

#[test]
fn a_core_is_minimal_and_keeps_logic_and_agents() {
    let folder = Folder::new();
    folder.write("spec.ctl", "AGq\nAG(p -> AXp)\nEFr\np\nEXq\nEF~p\n");
    let expected = "unsat (serial) core: line 2: AG(p -> AXp); line 4: p; line 6: EF~p\n";
    assert_eq!(folder.output(&["solve", "spec.ctl", "--core"]), expected);
    // Without the second agent, the first two would conflict.
    let text = "[[1]]p & [[1]]!p &\n<<2>>q & <<>>!q";
    let answer: Value =
        serde_json::from_str(&folder.output(&["solve", "-e", text, "--core", "--json"])).unwrap();
    assert_eq!(
        answer["core"],
        json!([{"line": 2, "text": "<<2>>q"}, {"line": 2, "text": "<<>>!q"}])
    );
    assert_eq!((&answer["size"], &answer["logic"]), (&json!(11), &json!("coalition")));
}

#[test]
fn a_core_quotes_the_axioms_that_it_needs() {
    let folder = Folder::new();
    for (options, text, expected) in [
        ("", "assume a;\nassume b & c;\nassume d;\n<r>!c", "line 2: assume c; line 4: <r>!c"),
        (
            "",
            "AG(\n a &\n b &\n (a -> c))\n& EF !c",
            "line 1: AG( a & (a -> c)) (from lines 2, 4); line 5: EF !c",
        ),
        ("", "(nu X. (a & b) & c & [r]X) & <r>!c", "line 1: (nu X. c & [r]X); line 1: <r>!c"),
        ("", "let t = a & b & c;\nAG t & EF !b", "line 2: AG (b) (from line 1); line 2: EF !b"),
        ("", "logic monotone; AG(a & b) & <>false", "line 1: AG(true); line 1: <>false"),
        ("--syntax=spin", "[](a && b) && <>!a", "line 1: [](a); line 1: <>!a"),
        ("--syntax=pdl", "[r*](a & b) & <r>!b", "line 1: [r*](b); line 1: <r>!b"),
        (
            "--valid",
            "assume a;\nassume b;\nassume a -> c;\n[r]c & a",
            "line 1: assume a; line 3: assume a -> c",
        ),
        ("--valid", "assume a; p | !p", "no assumption"),
    ] {
        let mut arguments = vec!["solve", "--core", "--certify", "-e", text];
        arguments.extend(options.split_whitespace());
        let output = folder.output(&arguments);
        assert_eq!(output.trim_end().split_once(" core: ").unwrap().1, expected);
    }
    let answer = folder.output(&["solve", "--core", "--json", "-e", "assume a &\nb; !b"]);
    let core = json!([
        {"line": 1, "text": "assume b", "parts": [{"line": 2, "text": "b"}]},
        {"line": 2, "text": "!b"},
    ]);
    assert_eq!(serde_json::from_str::<Value>(&answer).unwrap()["core"], core);
}

#[test]
fn a_formula_takes_the_logics_of_a_mixed_model() {
    let folder = Folder::new();
    let text = "logic relational, go: probabilistic; assume <>true; [](<go,1/2>p & <go>!p)";
    let answer = folder.output(&["solve", "-e", text, "--model", "m.json"]);
    assert_eq!(answer, "sat (relational, go: probabilistic)\n");
    assert_eq!(folder.output(&["check", "-e", "<><go,1/3>p", "--model", "m.json"]), "holds\n");
    let ended = folder.run(&["check", "-e", "assume <go,1/3>p & !p; true", "--model", "m.json"]);
    assert_eq!((ended.status, &*ended.out), (1, "fails\n"));
}

#[test]
fn models_are_written_and_checked() {
    let folder = Folder::new();
    let claim = "<1/2>p -> []p";
    assert_eq!(folder.verdicts(&["solve", "-e", claim, "--valid", "--model", "m.json"]), "invalid");
    let ended = folder.run(&["check", "-e", claim, "--model", "m.json"]);
    assert_eq!((ended.status, &*ended.out), (1, "fails\n"));
    assert_eq!(folder.output(&["check", "-e", "<>!p", "--model", "m.json"]), "holds\n");
    folder.output(&["solve", "-e", "<<1>>p & <<2>>q", "--model", "game.json"]);
    assert_eq!(folder.output(&["check", "-e", "<<1>>p", "--model", "game.json"]), "holds\n");
    folder.output(&["solve", "-e", "<>p", "--model", "m.dot"]);
    assert!(folder.read("m.dot").starts_with("digraph"));
    folder.write("bad.json", folder.read("m.json").replace("\"initial\": 0", "\"initial\": 99"));
    folder.assert_refuses(&["check", "-e", "p", "--model", "bad.json"], "99");
}

#[test]
fn no_file_is_lost() {
    let folder = Folder::new();
    folder.write("spec.mu", "p");
    folder.assert_refuses(&["solve", "spec.mu", "--model", "./spec.mu"], "it is the input");
    folder.assert_refuses(
        &["convert", "-e", "p &", "--to", "native", "--out", "spec.mu"],
        "column 4",
    );
    assert_eq!(folder.verdicts(&["solve", "-e", "false", "--model", "spec.mu"]), "unsat");
    assert_eq!(folder.read("spec.mu"), "p");
    assert_eq!(fs::read_dir(folder.0.path()).unwrap().count(), 1);
}

#[test]
fn limits_end_in_unknown() {
    let folder = Folder::new();
    let ended = folder.run(&["solve", "-e", "AG EF p & AG EF !p", "--work-limit", "3"]);
    assert_eq!((ended.status, &*ended.out), (3, "unknown (serial): work limit\n"));

    let mut command = folder.command(&["solve", "-", "--timeout", "0.05"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    let _never_closed = child.stdin.take();
    assert_eq!(child.wait().unwrap().code(), Some(3));
}

#[test]
fn a_closed_pipe_is_no_error() {
    let mut command = Folder::new().command(&["solve", "-"]);
    command.current_dir(".").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    drop(child.stdout.take());
    child.stdin.take().unwrap().write_all(b"p").unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let folder = Folder::new();
    let full = fs::File::options().write(true).open("/dev/full").unwrap();
    let output = folder.command(&["solve", "-e", "p"]).stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write to standard output"));
}

#[test]
fn deep_formulas_reach_a_checked_model() {
    let folder = Folder::new();
    let atoms =
        |count: usize, joint| (0..count).map(|i| format!("p{i}")).collect::<Vec<_>>().join(joint);
    for text in [
        "(".repeat(50_000) + "p" + &")".repeat(50_000),
        "<>".repeat(20_000) + "p",
        atoms(100_000, " & "),
        atoms(201, " <-> "),
        format!("let a = p; {} a", "let a = <>a & []a; ".repeat(200)),
    ] {
        folder.write("deep.mu", text);
        assert_eq!(folder.verdicts(&["solve", "deep.mu", "--model", "m.json"]), "sat");
        assert_eq!(folder.verdicts(&["check", "deep.mu", "--model", "m.json"]), "holds");
    }
}

#[test]
fn help_and_completions() {
    let folder = Folder::new();
    for command in ["solve", "check", "convert", "completions"] {
        assert!(folder.output(&[command, "--help"]).contains(&format!("mulab {command} ")));
    }
    assert!(folder.output(&["completions", "bash"]).contains("presburger"));
}
