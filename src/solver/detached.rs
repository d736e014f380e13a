//! Keeps a deadline that one operation on very long numbers would overrun.
//!
//! Such an operation cannot be interrupted. So a formula with such numbers is solved on a thread of
//! its own, which the caller stops waiting for. The thread ends with that operation, since it is
//! under the same limits.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{panic, thread};

use crate::base::budget::{Budget, Reason};
use crate::number::{Rational, bit_size};
use crate::syntax::Formula;
use crate::syntax::tree::{Grade, Modality, Node, Relation};

/// Numbers that together have fewer bits take milliseconds an operation.
const LONG: usize = 1 << 16;
/// Shorter numbers are not counted towards that.
const ORDINARY: usize = 128;
/// The time between two looks at the limits.
const PATIENCE: Duration = Duration::from_millis(10);
/// How long the thread may take to end by itself, with its statistics.
const GRACE: Duration = Duration::from_millis(100);
/// That of a main thread.
const STACK: usize = 8 << 20;

pub(super) fn has_long_numbers(formula: &Formula) -> bool {
    let length =
        |number: &Rational| Some(bit_size(number)).filter(|&bits| bits > ORDINARY).unwrap_or(0);
    let bits = formula.nodes.iter().map(|node| match node {
        Node::Modal(modality, _) | Node::Temporal(modality, _) => match modality {
            Modality::Diamond(_, Grade::Finite(grade)) | Modality::Box(_, Grade::Finite(grade)) => {
                length(grade)
            }
            _ => 0,
        },
        Node::Comparison(sides) => {
            let terms = sides.left.iter().chain(&sides.right);
            let modulus = match &sides.relation {
                Relation::Congruent(modulus) => length(&modulus.clone().into()),
                _ => 0,
            };
            modulus + terms.map(|term| length(&term.coefficient)).sum::<usize>()
        }
        _ => 0,
    });
    bits.sum::<usize>() > LONG
}

/// Waits for a task no longer than the budget allows. `None` if no thread could be started.
pub(super) fn run<T: Send + 'static>(
    budget: &Budget,
    task: impl FnOnce() -> T + Send + 'static,
) -> Option<Result<T, Reason>> {
    let (sender, receiver) = mpsc::channel();
    let builder = thread::Builder::new().stack_size(STACK);
    let worker = builder.spawn(move || drop(sender.send(task()))).ok()?;
    let mut overdue: Option<Instant> = None;
    loop {
        match receiver.recv_timeout(PATIENCE) {
            Ok(result) => return Some(Ok(result)),
            Err(RecvTimeoutError::Disconnected) => panic::resume_unwind(worker.join().err()?),
            Err(RecvTimeoutError::Timeout) => {}
        }
        if let Err(reason) = budget.check_clock()
            && overdue.get_or_insert_with(Instant::now).elapsed() > GRACE
        {
            return Some(Err(reason));
        }
    }
}
