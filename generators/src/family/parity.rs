//! A parity condition with 2n priorities, against its n Rabin pairs or its n Büchi conditions.
//!
//! The priority of a state is the highest i with `qi`, or 1. The *claim* is the parity condition,
//! and each of its steps asks for a large part of the successors. Each of the n *rivals* stands for
//! one even priority, and is denied. Its steps ask for a small part, so its denial holds at all
//! successors but that part. The guards exclude each other, so each takes one step at a state.
//!
//! In the unsatisfiable member, n small parts cannot cover the large one. So some successor
//! continues the claim and every denial, for ever. On that path an even priority is the highest
//! that recurs, and the denial of its rival fails.
//!
//! In the satisfiable member they just cover it. Take a state for each even priority, and one of
//! priority 1 that only loops. Give a small part of the successors to each even state and the rest
//! to the odd one. For the Büchi conditions let the even states have these successors: no rival's
//! least fixpoint gets beyond the state of its own priority. For the Rabin pairs let the even
//! states loop, and give the successors to a new root: each rival holds in one small part only.

use super::{alternating, joined};

/// The text before and after the argument of a modality or comparison.
struct Step(String, String);

impl Step {
    fn modality(text: String) -> Self {
        Self(text, String::new())
    }

    fn to(&self, variable: &str) -> String {
        format!("{}{variable}{}", self.0, self.1)
    }
}

/// The steps of the claim and of the rivals.
pub(super) struct Steps {
    pairs: usize,
    large: Step,
    small: Step,
}

/// More than n successors, or n - 1, against one.
pub(super) fn graded(n: usize, sat: bool) -> Steps {
    let large = Step::modality(format!("<{}>", n - usize::from(sat)));
    Steps { pairs: n, large, small: Step::modality("<1>".to_owned()) }
}

/// A probability above n/(n + 1), or at least that, against 1/(n + 1).
pub(super) fn probabilistic(n: usize, sat: bool) -> Steps {
    let large = if sat { format!("[1/{}]", n + 1) } else { format!("<{n}/{}>", n + 1) };
    Steps {
        pairs: n,
        large: Step::modality(large),
        small: Step::modality(format!("<1/{}>", n + 1)),
    }
}

/// A share of the successors above n/(n + 1), or above (n - 1)/n, against 1/(n + 1).
pub(super) fn presburger(n: usize, sat: bool) -> Steps {
    let share =
        |of: usize, among: usize| Step(format!("{{{among}*#("), format!(") > {of}*#(true)}}"));
    let large = if sat { share(n - 1, n) } else { share(n, n + 1) };
    Steps { pairs: n, large, small: share(1, n + 1) }
}

/// A probability above 1/√2, or at least that, against one nth of it.
pub(super) fn polynomial(n: usize, sat: bool) -> Steps {
    let square = |relation: &str, denominator: usize| {
        Step("{P(".to_owned(), format!(")^2 {relation} 1/{denominator}}}"))
    };
    let large = square(if sat { ">=" } else { ">" }, 2);
    Steps { pairs: n, large, small: square(">", 2 * n * n) }
}

impl Steps {
    /// A rival says that higher priorities end, and that its own recurs.
    pub(super) fn against_rabin(&self) -> String {
        let restart = self.small.to("W");
        self.against(|higher, recurs| {
            format!("mu W. nu Y. mu Z. ({higher} & {restart}) | {recurs}")
        })
    }

    /// A rival says that from some reachable state on, its priority recurs and none is higher.
    pub(super) fn against_buchi(&self) -> String {
        self.against(|_, recurs| format!("mu W. <>W | (nu Y. mu Z. {recurs})"))
    }

    fn against(&self, rival: impl Fn(&str, &str) -> String) -> String {
        let top = 2 * self.pairs;
        let [seen, waiting] = ["Y", "Z"].map(|variable| self.small.to(variable));
        let rivals = joined((2..=top).step_by(2), " | ", |i| {
            let higher = joined(i + 1..=top, " | ", |j| format!("q{j}"));
            let higher = if i == top { "false".to_owned() } else { format!("({higher})") };
            let recurs = format!("(!{higher} & ((q{i} & {seen}) | (!q{i} & {waiting})))");
            format!("({})", rival(&higher, &recurs))
        });
        format!("({}) & !({rivals})", self.claim())
    }

    fn claim(&self) -> String {
        let top = 2 * self.pairs;
        let step = |i: usize| self.large.to(&format!("X{i}"));
        let cases = joined((2..=top).rev(), "", |i| format!("(q{i} & {}) | (!q{i} & (", step(i)));
        let binders = alternating((1..=top).rev(), true);
        format!("{binders} {cases}{}{}", step(1), "))".repeat(top - 1))
    }
}
