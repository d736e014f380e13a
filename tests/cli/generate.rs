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
fn a_member_is_a_file_with_the_verdict_asked_for() {
    let lab = Lab::new();
    assert_eq!(lab.expect(0, &["generate", "--list"], "overlap").lines().count(), 14);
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
