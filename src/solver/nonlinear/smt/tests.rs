use std::path::Path;
use std::time::Duration;

use super::ExternalSolver;
use crate::base::budget::{Budget, Cancel, Reason};
use crate::solver::nonlinear::Decision;
use crate::solver::nonlinear::tests::system;

/// Asks a shell script for the positive root of `2a^2 = 1`. It can write to the file `$1`.
fn ask(mock: &str, folder: &Path, budget: &Budget) -> Result<Decision, Reason> {
    std::fs::write(folder.join("a mock.sh"), mock).unwrap();
    let command = format!("sh '{0}/a mock.sh' '{0}/note'", folder.display());
    ExternalSolver::new(&command).decide(&system("2aa - 1 = 0, a > 0"), budget)
}

fn answer(mock: &str) -> Result<Decision, Reason> {
    ask(mock, tempfile::tempdir().unwrap().path(), &Budget::unlimited())
}

#[test]
fn verdicts_and_algebraic_models_are_read() {
    assert!(matches!(
        answer("echo unsat; echo '(error \"no model\")'; exit 1"),
        Ok(Decision::Conflict(_))
    ));
    for value in [
        "(root-obj (+ (* 2 (^ x 2)) (- 1)) 2)",
        "(_ real_algebraic_number <2*x^2 + (-1), (1/2, 3/4)>)",
    ] {
        let decision = answer(&format!("cat >/dev/null; echo 'sat\n((x0 {value}))'"));
        assert!(matches!(decision, Ok(Decision::Solution(_))), "{value}: {decision:?}");
    }
}

#[test]
fn acknowledgements_are_skipped() {
    let acknowledge = "yes success | head -n 5";
    assert!(matches!(answer(&format!("{acknowledge}; echo unsat")), Ok(Decision::Conflict(_))));
    let model = "echo 'sat ((x0 (root-obj (+ (* 2 (^ x 2)) (- 1)) 2))) success'";
    assert!(matches!(answer(&format!("{acknowledge}; {model}")), Ok(Decision::Solution(_))));
}

#[test]
fn each_failure_is_named() {
    for (mock, message) in [
        ("echo unknown", "answered `unknown`"),
        (
            "echo 'out of memory' >&2; exit 101",
            "without an answer (exit status: 101): \"out of memory\"",
        ),
        ("kill -s KILL $$", "without an answer (signal: 9"),
        ("echo '(error \"line 1\")'; echo unsat", "neither `sat` nor `unsat`"),
        ("echo success; echo '(error)'; echo unsat", "neither `sat` nor `unsat`"),
        ("echo success", "without an answer"),
        ("yes", "neither `sat` nor `unsat`"),
        ("echo sat", "cannot be read"),
        ("echo 'sat ((x0 (/ 1 0)))'", "cannot be read"),
        ("echo 'sat ((x0 (root-obj 0 1)))'", "cannot be read"),
        ("echo sat; yes '(' | head -n 100000", "cannot be read"),
        ("echo 'sat ((x0 0.7071067811865476))'", "breaks a constraint"),
        ("echo 'sat ((x0 (root-obj (+ (* 2 (^ x 2)) (- 1)) 1)))'", "breaks a constraint"),
    ] {
        let result = answer(mock);
        assert!(
            matches!(&result, Err(Reason::ExternalSolver(text)) if text.contains(message)),
            "{mock}: {result:?}"
        );
    }
}

#[test]
fn a_bad_command_is_named() {
    for (command, message) in [
        ("./no-such-solver -v", "`./no-such-solver -v` could not be started"),
        (" ", "empty"),
        ("sh 'x", "quote"),
    ] {
        let result = ExternalSolver::new(command).decide(&system("a > 0"), &Budget::unlimited());
        assert!(
            matches!(&result, Err(Reason::ExternalSolver(text)) if text.contains(message)),
            "{result:?}"
        );
    }
}

#[test]
fn a_solver_that_hangs_meets_the_time_limit() {
    let budget = Budget::new(Some(Duration::from_millis(50)), None, None);
    let result = ask("sleep 600", tempfile::tempdir().unwrap().path(), &budget);
    assert_eq!(result.unwrap_err(), Reason::Timeout);
}

#[test]
fn cancelling_ends_the_solver_and_its_children() {
    let folder = tempfile::tempdir().unwrap();
    let pipe = folder.path().join("note");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let cancel = Cancel::default();
    let budget = Budget::new(None, None, Some(cancel.clone()));
    let (sender, receiver) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        // The pipe opens once the child has started, and reaches its end once the child has gone.
        let mut pipe = std::fs::File::open(pipe).unwrap();
        cancel.cancel();
        sender.send(std::io::copy(&mut pipe, &mut std::io::sink()).unwrap())
    });
    assert_eq!(
        ask("sleep 600 >\"$1\" & wait", folder.path(), &budget).unwrap_err(),
        Reason::Cancelled
    );
    assert_eq!(receiver.recv_timeout(Duration::from_secs(60)), Ok(0));
}
