//! `generate`.

use crate::lab::Lab;

#[test]
fn a_longer_list_extends_a_shorter_one_and_can_be_solved() {
    let lab = Lab::new();
    let request = ["generate", "--logic", "graded", "--size", "20", "--seed", "7", "--count"];
    let [three, five] =
        ["3", "5"].map(|count| lab.expect(0, &[&request[..], &[count]].concat(), ""));
    assert!(five.starts_with(&three) && three.lines().count() == 3);
    lab.write("five.mu", &five);
    let verdicts = lab.expect(0, &["solve", "five.mu", "--lines", "--logic", "graded"], "");
    assert_eq!(verdicts.matches("sat").count(), 5);
}

#[test]
fn any_two_of_size_density_and_atoms_fix_the_third() {
    let lab = Lab::new();
    let [first, rest @ ..] =
        ["--density 4 --atoms 10", "--size 307 --density 4", "--size 307 --atoms 10"].map(|two| {
            let request = format!("generate --shape clausal --count 3 {two}");
            lab.expect(0, &request.split(' ').collect::<Vec<_>>(), "")
        });
    assert!(rest.iter().all(|formulas| *formulas == first), "{first}{rest:?}");
    lab.write("three.mu", &first);
    lab.expect(0, &["solve", "three.mu", "--lines", "--json"], r#""size":307,"#);
}

#[test]
fn assumptions_label_logics_and_congruences_come_together_on_request() {
    let lab = Lab::new();
    let request = "generate --assumptions 2 --label-logics probabilistic,presburger --congruences --count 8 --header";
    let list = lab.expect(0, &request.split(' ').collect::<Vec<_>>(), " mod ");
    assert_eq!(
        list.matches("logic relational, a: probabilistic, b: presburger; assume ").count(),
        8
    );
    assert_eq!(list.matches("assume ").count(), 16);
    lab.write("eight.mu", &list);
    let verdicts = lab.expect(0, &["solve", "eight.mu", "--lines", "--json"], "");
    assert_eq!(verdicts.matches(r#""size":40,"#).count(), 8);
}

#[test]
fn a_member_is_a_file_with_the_verdict_asked_for() {
    let lab = Lab::new();
    assert_eq!(lab.expect(0, &["generate", "--list"], "overlap").lines().count(), 20);
    for verdict in ["sat", "unsat"] {
        let request = ["generate", "--family", "overlap", "-n", "10^30", "--verdict", verdict];
        lab.write("overlap.mu", &lab.expect(0, &request, "logic graded;"));
        assert!(lab.expect(0, &["solve", "overlap.mu"], "").starts_with(verdict));
    }
}

#[test]
fn impossible_requests_are_refused() {
    let lab = Lab::new();
    for (arguments, cause) in [
        ("--size 5 --alternation 4", "needs size 12"),
        ("--fragment ctl --alternation 2", "from 0 to 1"),
        ("--density 4", "the conflict shape has no density"),
        ("--shape clausal --density 4,5", "a density is a decimal"),
        ("--shape clausal --size 50 --alternation 8", "needs size 106"),
        ("--shape clausal --size 300 --density 4 --atoms 20", "leave one out"),
        ("--shape automata --alternation 0", "must be from 1 to 64, not 0"),
        ("--shape automata --fragment modal", "no modal fragment"),
        ("--size 10 --alternation 2 --assumptions 4", "4 assumptions, which need size 14"),
        ("--logic graded --congruences", "congruences need presburger logic"),
        ("--label-logics coalition", "coalition logic does not mix"),
        ("--shape automata --assumptions 1", "the automata shape has no assumptions"),
        ("--weight xor=1", "unknown operator `xor`"),
        ("--family counter -n 10^30", "stops at n = 1000"),
        ("--family overlap -n 0", "start at n = 1"),
        ("--family overlap", "-n <N>"),
        ("--family overlap -n 3 --size 9", "cannot be used with"),
    ] {
        let arguments: Vec<&str> = ["generate"].into_iter().chain(arguments.split(' ')).collect();
        lab.expect(2, &arguments, cause);
    }
}
