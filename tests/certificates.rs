//! Stored certificates of format 1, and forgeries of them. The first line of each is its formula.
//!
//! Users keep such files, so these must stay as they are, and go on being verified.

use std::io::Write;
use std::process::{Command, Stdio};

use mulab::{Certificate, Engine, Evidence, Formula, Options, Verdict, VerifyError, solve};

const NAMES: [&str; 18] = [
    "alone",
    "always",
    "assumed",
    "chances",
    "coalition",
    "counts",
    "cycle",
    "folded",
    "graded",
    "mixed",
    "monotone",
    "pairs",
    "parity",
    "reach",
    "residues",
    "tangent",
    "trusted",
    "wait",
];

fn stored(name: &str) -> String {
    let path = format!("{}/tests/certificates/{name}.txt", env!("CARGO_MANIFEST_DIR"));
    std::fs::read_to_string(path).unwrap().replace('\r', "")
}

fn formula(text: &str) -> Formula {
    Formula::parse(text.lines().next().unwrap().trim_start_matches("//")).unwrap()
}

fn verify(text: &str) -> Result<Evidence, VerifyError> {
    text.parse::<Certificate>().unwrap().verify(&formula(text))
}

#[test]
fn stored_certificates_are_verified_and_written_as_they_were_read() {
    for name in NAMES {
        let text = stored(name);
        let expected = if name == "trusted" { Evidence::Partial } else { Evidence::Certificate };
        assert_eq!(verify(&text), Ok(expected), "{name}");
        assert_eq!(
            text.parse::<Certificate>().unwrap().to_string(),
            text.split_once('\n').unwrap().1
        );
    }
}

#[test]
fn a_certificate_fails_against_every_other_formula() {
    for (own, other) in NAMES.iter().flat_map(|own| NAMES.map(|other| (*own, other))) {
        let verified = stored(own).parse::<Certificate>().unwrap().verify(&formula(&stored(other)));
        assert_eq!(verified.is_ok(), own == other, "{own} against {other}");
    }
}

/// A line has the file, the cause of the rejection, and replacements, each `OLD => NEW`. Where the
/// formula is changed it becomes satisfiable, and the closure is changed to match.
const FORGERIES: &str = r#"
reach     | it has a part that the certificate does not list | q & !p & []X => q & !p & <>X
reach     | it lacks a listed operator                       | variable 1 { => operator 1 {"force":[]}\nvariable 1 {
reach     | it is no part of the formula                     | fact 0 => variable 13 {"least":{"binder":0,"body":5}}\nfact 0 | "arguments":[6] => "arguments":[13]
reach     | it is no choice of a disjunct                    | "disjunct":7 => "disjunct":2
reach     | no clause refutes the formula                    | "clause":[-10] => "clause":[-10,2]
reach     | it is no definition                              | [8,3,11] => [8,11]
reach     | it is no definition                              | [-5,-3] => [-5,3]
reach     | it is no definition                              | [-11,7] => [-11,3]
reach     | a definition is not empty                        | [-11,7] => []
reach     | a literal has no variable                        | [8,3,11] => [8,3,11,99]
reach     | a hint has two literals left                     | [0,1,10] => [0,6,10]
reach     | the hints lead to no contradiction               | [0,1,10] => [0,1]
reach     | it cites a clause that has not been derived      | [0,1,10] => [0,1,11]
reach     | it names no guard                                | "guard":12 => "guard":2
reach     | a hypothesis speaks of a guard                   | [-4,7,11] => [-4,7,-12]
reach     | a hypothesis is no summary                       | "choices":[11] => "choices":[]
reach     | a held formula has no trace                      | "choices":[11] => "choices":[] | [-4,7,11] => [-4,7] | 5,8,7] => 5,7,8]
reach     | a sequent is not denied                          | [-6,9],"clause" => [9],"clause"
reach     | a sequent has a guard                            | [-6,9],"clause" => [-6,9,12],"clause"
reach     | a sequent lacks a slot                           | "held":[9] => "held":[9,2]
reach     | a slot is empty                                  | "held":[9] => "held":[]
reach     | a slot does not hold what has progressed         | "progressed":[] => "progressed":[-6]
reach     | the level of a slot is even                      | "level":null => "level":-6
reach     | a held formula has no trace                      | "held":[9] => "held":[-6]
reach     | an edge resets no slot                           | "priority":1 => "priority":3
reach     | the least priority on some cycle is even         | "priority":1 => "priority":2
reach     | an edge names no sequent                         | "to":0 => "to":1
reach     | a sequent names no state                         | "state":0 => "state":1
reach     | an edge misses its sequent                       | [-6,9],"clause" => [-6,9,2],"clause"
reach     | a cited clause does not rule out its conflict    | {"edge":{"to":0,"priority":1}} => {"forbidden":9}
reach     | each conflict needs one successor                | {"edge":{"to":0,"priority":1}} =>
reach     | the logic has no numbers                         | "meet" => "trust"
reach     | it has no conflict                               | [[0,1]] => []
reach     | a conflict has a position of no operator         | [[0,1]] => [[0,2]]
reach     | the operators need not meet                      | "dual":false => "dual":true
reach     | a literal does not fit                           | "literals":[7,-4] => "literals":[-4,7]
reach     | a position has two formulas                      | "positions":[1] => "positions":[0] | [[0,1]] => [[0]]
reach     | the literals have several labels                 | <>Y => <a>Y | "","operator":0,"arguments":[9] => "a","operator":0,"arguments":[9]
parity    | a slot is reset too early                        | "to":4,"priority":2 => "to":4,"priority":1
parity    | a trace has not progressed                       | "held":[-7],"progressed":[]},{ => "held":[-7],"progressed":[-7]},{
parity    | an edge drops a slot                             | "to":1,"priority":3 => "to":0,"priority":3
parity    | an edge changes the level of a slot              | state 2 [{"level":8 => state 2 [{"level":14
reach     | the operators need not meet                      | "dual":true => "dual":false
cycle     | the choices close no bad cycle                   | "choices":[8] => "choices":[]
cycle     | the choices close no bad cycle                   | "formula":6 => "formula":-6
cycle     | a listed choice is none                          | "choices":[8] => "choices":[4]
pairs     | a move leaves the listed pairs                   | {"keep":-2} => {"keep":-6}
pairs     | a pair does not allow its move                   | [-4,8,"split"] => [-4,8,{"keep":2}]
pairs     | a pair does not allow its move                   | [8,2,{"keep":-2}] => [8,2,"clash"]
pairs     | a conflict does not pair two arguments           | [[0,1]] => [[0]]
alone     | a conflict is not one argument                   | [[0]] => [[]]
alone     | the operators need not meet                      | logic serial; => logic relational;
always    | the whole formula does not imply it              | "always":-5 => "always":5
always    | a formula does not last                          | "always":-5 => "always":7
always    | a formula does not last                          | <><>p => <a><>p | "","operator":0,"arguments":[6] => "a","operator":0,"arguments":[6]
always    | a formula does not last                          | []X => <>X | "arguments":[5] => "arguments":[-5] | [-2,-3] => [-2,3]
wait      | a fixpoint does not wait                         | [[8,-5],[16,12]] => [[16,12],[8,-5]]
wait      | a fixpoint does not wait                         | <>true => r | {"modal":{"label":"","operator":0,"arguments":[1]}} => {"atom":"r"}
wait      | a fixpoint does not wait                         | mu X. nu Y. => nu Y. mu X. | [15]} => [16]} | [-16]} => [-15]} | "body":14 => "body":-14 | [8,16] => [8,-16] | [-17,16] => [-17,-16] | [16,12] => [15,12]
wait      | a formula does not last                          | "lasting":[] => "lasting":[2]
wait      | what waits is no least fixpoint                  | [8,-5] => [-5,-5]
wait      | the body of what waits is no disjunction         | [16,12] => [15,12]
wait      | a cited clause does not rule out its conflict    | "clause":5} => "clause":4}
folded    | a fixpoint that is listed as constant is not     | mu X. <>X => nu X. <>X & p
folded    | a fixpoint that is listed as renamed is new      | !EF p => !AF p
monotone  | each conflict needs one clause                   | "clauses":[3] => "clauses":[]
monotone  | the operators need not meet                      | "dual":false => "dual":true
coalition | the operators need not meet                      | <<2>>q => <<1>>q | {"force":[2]} => {"force":[1]} | 0,"arg => 1,"arg | 0,"dual => 1,"dual
coalition | the operators need not meet                      | [[1,2]] => [[1,3]] | {"force":[1,2]} => {"force":[1,3]}
graded    | a sum is not absurd                              | [1]Y => [2]Y | variable 1 { => operator 1 {"compare":{"holding":[["1",[[0,1]]]],"failing":[],"bound":"2","strict":true}}\nvariable 1 { | 0,"arguments":[10] => 1,"arguments":[10] | 0,"dual":true => 1,"dual":true
graded    | a sum is not absurd                              | "splits":[[0,0]] => "splits":[]
graded    | a split names no conflict                        | "splits":[[0,0]] => "splits":[[0,1]]
graded    | a split names no selection                       | "splits":[[0,0]] => "splits":[[1,0]]
graded    | the positions of a block are out of order        | "positions":[0,1] => "positions":[1,0]
graded    | a multiplier is not positive                     | ["1",[1]] => ["-1",[1]]
graded    | a sum names no row                               | ["1",[1]] => ["1",[9]]
graded    | the inferences end before the contradiction      | [{"absurd" => [{"suppose":{"terms":[],"strict":true}},{"absurd"
counts    | blocks overlap                                   | "positions":[1,3] => "positions":[0,1,3]
counts    | a divisor is not positive                        | "divisor":"6" => "divisor":"0"
counts    | a sum is not absurd                              | "divisor":"2" => "divisor":"1"
tangent   | a sum is not absurd                              | > 1/4 => >= 1/4 | "1","strict":true => "1","strict":false
tangent   | only counts can be rounded                       | "inferences":[ => "inferences":[{"cut":{"sum":[],"divisor":"1"}},
trusted   | it is trusted for another kind of numbers        | logic polynomial => logic presburger
assumed   | the whole formula does not imply it              | "always":2 => "always":-2
assumed   | a formula does not last                          | "always":2 => "always":4
assumed   | a formula does not last                          | assume p; <a><b>!p => assume <a><b>!p; p
assumed   | a formula does not last                          | assume p; => p & | fact 0 => variable 5 {"and":[2,4]}\nfact 0
mixed     | no label has its logic                           | a: serial => a: monotone
mixed     | the operators need not meet                      | a: serial => a: monotone | "logic":"serial" => "logic":"monotone"
mixed     | the operators need not meet                      | , a: serial; => ; | "logic":"serial", =>
mixed     | the fact is about another logic than its label's | relational, a: serial => serial, a: relational
chances   | a sum names no row                               | "logic":"probabilistic", =>
chances   | the fact is about another logic than its label's | "logic":"probabilistic", => | {"weights":{"blocks":[{"positions":[0,1],"splits":[[0,0]]}],"inferences":[{"absurd":[["1",[0]],["1",[1]],["2",[3]],["2",[4]]]}]}} => "trust"
residues  | it lacks a listed operator                       | 1 mod 4 => 1 mod 5
residues  | a sum is not absurd                              | 1 mod 4 => 1 mod 5 | "modulus":"4" => "modulus":"5"
residues  | a sum is not absurd                              | 1 mod 4 => 2 mod 4 | "4","residue":"1" => "4","residue":"2"
residues  | a sum is not absurd                              | 1 mod 2 => 0 mod 2 | "2","residue":"1" => "2","residue":"0"
residues  | a sum is not absurd                              | 1 mod 2 => 1 mod 3 | "modulus":"2" => "modulus":"3"
residues  | a sum is not absurd                              | "splits":[[0,0]] => "splits":[]
residues  | a sum is not absurd                              | !{ => { | [3,-4]} => [3,4]} | "dual":true => "dual":false
residues  | a literal does not fit                           | !{ => { | [3,-4]} => [3,4]} | [-5,-4] => [-5,4] | "literals":[3,-4] => "literals":[3,4]
"#;

#[test]
fn each_rule_rejects_its_forgeries() {
    let mut wrong = Vec::new();
    for line in FORGERIES.trim().lines() {
        let mut fields = line.split(" | ").map(str::trim);
        let (mut text, cause) = (stored(fields.next().unwrap()), fields.next().unwrap());
        for (old, new) in fields.map(|field| field.split_once(" =>").unwrap()) {
            assert!(text.contains(old), "{line}");
            text = text.replacen(old, &new.trim().replace("\\n", "\n"), 1);
        }
        match verify(&text) {
            Err(VerifyError::Rejected(found)) if found.ends_with(cause) => {}
            other => wrong.push(format!("{other:?} for {line}")),
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_torn_or_foreign_file_is_refused_with_its_line() {
    let text = stored("parity");
    for length in 0..text.trim_end().len() {
        let error = text[..length].parse::<Certificate>().unwrap_err().to_string();
        assert!(
            error.starts_with(&format!("line {}: ", text[..length].lines().count().max(1))),
            "{error}"
        );
    }
    for (text, message) in [
        ("{\"version\": 1}", "line 1: a certificate starts with `mulab certificate 1`"),
        ("mulab certificate 2", "line 1: this mulab reads version 1, not `2`"),
        ("mulab certificate 1\nlogic fuzzy", "line 2: unknown logic `fuzzy`"),
        ("mulab certificate 1\nlogic serial\nclause 1 {}", "line 3: expected clause 0, not `1`"),
        ("mulab certificate 1\nlogic serial\npair 0 []", "line 3: `pair` starts no line"),
        (
            "mulab certificate 1\nlogic serial\nclause 0 {\"define\":[0]}",
            "line 3: clause 0: 0 is no literal",
        ),
        ("mulab certificate 1\nlogic serial\nend\nend", "line 4: there is more after `end`"),
    ] {
        let error = text.parse::<Certificate>().unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn certifying_changes_neither_the_verdict_nor_the_work_of_any_engine() {
    for (name, engine) in NAMES.iter().flat_map(|n| [(n, Engine::Fast), (n, Engine::Paper)]) {
        let (formula, mut options) = (formula(&stored(name)), Options::default());
        options.engine = engine;
        let plain = solve(&formula, &options);
        options.certify = true;
        let certified = solve(&formula, &options);
        assert!(matches!((plain.verdict, certified.verdict), (Verdict::Unsat, Verdict::Unsat)));
        assert_eq!(plain.statistics.work, certified.statistics.work, "{name}");
        assert_eq!((plain.evidence, plain.certificate), (Evidence::None, None));
        assert_eq!(certified.certificate.unwrap().verify(&formula), Ok(certified.evidence));
    }
}

/// Each stored fact with numbers is taken on trust, as it is and with its conflicts left out.
#[test]
#[ignore = "needs z3"]
fn z3_proves_trusted_facts_and_no_false_ones() {
    for name in ["chances", "counts", "graded", "residues", "tangent", "trusted"] {
        let text = stored(name);
        let fact = text.lines().find(|line| line.starts_with("fact 0")).unwrap();
        for (kept, expected) in [(r#","proof""#, "unsat"), (r#","conflicts""#, "sat")] {
            let conflicts = if expected == "sat" { r#","conflicts":[]"# } else { "" };
            let trusted =
                format!(r#"{}{conflicts},"proof":"trust"}}"#, fact.split(kept).next().unwrap());
            let certificate: Certificate = text.replace(fact, &trusted).parse().unwrap();
            let mut z3 = Command::new("z3");
            let mut z3 = z3
                .args(["-in", "-T:100"])
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .spawn()
                .unwrap();
            z3.stdin
                .take()
                .unwrap()
                .write_all(certificate.trusted_steps_as_smtlib().as_bytes())
                .unwrap();
            let answer = String::from_utf8(z3.wait_with_output().unwrap().stdout).unwrap();
            assert_eq!(answer.trim(), expected, "{name}");
        }
    }
}
