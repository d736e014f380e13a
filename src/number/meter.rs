//! Limits inside the arithmetic of long numbers.
//!
//! One greatest common divisor of long numbers can take seconds, and operators can neither take a
//! budget nor fail. So an operation on long numbers first pays at this thread's meter. If it cannot,
//! the stack unwinds to [`metered`]. Numbers of up to some thousand digits pay nothing here, and are
//! counted by the loops that use them.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};

use super::{gcd_cost, product_cost};
use crate::base::budget::{Budget, Reason};

/// An operation that costs less is free.
const LEAST_CHARGE: usize = 1 << 12;

thread_local! {
    static METER: RefCell<Option<Budget>> = const { RefCell::new(None) };
}

/// What the stack unwinds with.
struct Stop(Reason);

/// Runs a task whose long arithmetic spends from `budget`, and also returns what it has spent.
/// Nothing that the task changes may be relied on after a failure.
pub(crate) fn metered<T>(
    budget: Budget,
    task: impl FnOnce() -> Result<T, Reason>,
) -> (Result<T, Reason>, u64) {
    let before = budget.spent();
    let outer = METER.replace(Some(budget));
    let result = panic::catch_unwind(AssertUnwindSafe(task));
    let spent = METER.replace(outer).map_or(0, |budget| budget.spent() - before);
    match result.map_err(|cause| cause.downcast::<Stop>()) {
        Ok(result) => (result, spent),
        Err(Ok(stop)) => (Err(stop.0), spent),
        Err(Err(cause)) => panic::resume_unwind(cause),
    }
}

/// Pays for a product or a quotient of numbers with so many bits.
pub(crate) fn pay_for_product(a: usize, b: usize) {
    pay(product_cost(a, b));
}

/// Pays for their greatest common divisor, which one division reduces to the shorter length.
pub(crate) fn pay_for_gcd(a: usize, b: usize) {
    pay(product_cost(a, b).saturating_add(gcd_cost(a.min(b))));
}

fn pay(cost: usize) {
    if cost < LEAST_CHARGE || !cfg!(panic = "unwind") {
        return;
    }
    if let Some(Err(reason)) = METER.with_borrow(|meter| Some(meter.as_ref()?.spend(cost))) {
        // Unlike a panic, this calls no hook and prints nothing.
        panic::resume_unwind(Box::new(Stop(reason)));
    }
}
