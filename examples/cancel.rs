//! Stops a long solve from another thread.

use std::thread;
use std::time::Duration;

use mulab::{Cancel, Formula, Options, Reason, Verdict};

/// A counter that must run through all its values, so that every model has 2^bits states.
fn counter(bits: usize) -> String {
    let mut text = String::from("let carry = true; let all = true;");
    for bit in 0..bits {
        text += &format!(
            "let all = all & !b{bit} & AG ((b{bit} <-> carry) -> AX !b{bit}) \
             & AG (!(b{bit} <-> carry) -> AX b{bit}); let carry = carry & b{bit};"
        );
    }
    text + "all & AF carry"
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let formula = Formula::parse(&counter(40))?;
    let cancel = Cancel::default();
    let mut options = Options::default();
    options.cancel = Some(cancel.clone());

    let solving = thread::spawn(move || mulab::solve(&formula, &options));
    thread::sleep(Duration::from_millis(50));
    println!("cancelling after {} steps", cancel.work());
    cancel.cancel();

    let outcome = solving.join().expect("the solver does not panic");
    assert!(matches!(outcome.verdict, Verdict::Unknown(Reason::Cancelled)));
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
