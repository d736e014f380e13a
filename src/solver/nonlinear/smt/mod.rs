//! Another program that decides systems: Z3, cvc5, or any that speaks SMT-LIB.
//!
//! Invariant: a solution is believed only once it has been verified exactly. `unsat` is believed.

mod process;
mod reply;
#[cfg(all(test, unix))]
mod tests;

use std::fmt::Write;

use dashu::base::UnsignedAbs;

use self::reply::Reply;
use super::{Decision, Point, Polynomial, Relation, System};
use crate::base::budget::{Budget, Reason};
use crate::number::Integer;

/// A command line that reads a script on its standard input. It is run once for each system.
#[derive(Clone, Debug)]
pub(crate) struct ExternalSolver {
    command: String,
}

impl ExternalSolver {
    pub(crate) fn new(command: &str) -> Self {
        Self { command: command.to_owned() }
    }

    pub(crate) fn decide(&self, system: &System, budget: &Budget) -> Result<Decision, Reason> {
        self.ask(system, budget).map_err(|reason| match reason {
            Reason::ExternalSolver(fault) => {
                Reason::ExternalSolver(format!("`{}` {fault}", self.command))
            }
            limit => limit,
        })
    }

    /// The verdict on a script in any theory, for tests that want a second opinion.
    #[cfg(test)]
    pub(crate) fn is_satisfiable(&self, script: String, budget: &Budget) -> Result<bool, Reason> {
        let output = process::run(&self.command, script, budget)?;
        Ok(matches!(reply::read(&output, 0, budget)?, Reply::Sat(_)))
    }

    fn ask(&self, system: &System, budget: &Budget) -> Result<Decision, Reason> {
        let output = process::run(&self.command, script(system), budget)?;
        match reply::read(&output, system.unknowns, budget)? {
            Reply::Unsat => Ok(Decision::Conflict((0..system.constraints.len()).collect())),
            Reply::Sat(values) => {
                let point = Point::new(&values, budget)?;
                if !system.holds_at(&point, budget)? {
                    return Err(failure("gave a model that breaks a constraint"));
                }
                Ok(Decision::Solution(point))
            }
        }
    }
}

/// What the solver did wrong, as the end of a sentence that starts with its name.
fn failure(fault: impl Into<String>) -> Reason {
    Reason::ExternalSolver(fault.into())
}

fn script(system: &System) -> String {
    let names: Vec<String> = (0..system.unknowns).map(|unknown| format!("x{unknown}")).collect();
    let mut script = "(set-option :produce-models true)\n(set-logic QF_NRA)\n".to_owned();
    for name in &names {
        let _ = writeln!(script, "(declare-fun {name} () Real)");
    }
    for constraint in &system.constraints {
        let relation = match constraint.relation {
            Relation::Positive => ">",
            Relation::NotNegative => ">=",
            Relation::Zero => "=",
        };
        let _ = writeln!(script, "(assert ({relation} {} 0))", sum(&constraint.polynomial));
    }
    script + &format!("(check-sat)\n(get-value ({}))\n(exit)\n", names.join(" "))
}

fn sum(polynomial: &Polynomial) -> String {
    let terms = polynomial.terms().iter().map(|(exponents, coefficient)| {
        let size = coefficient.unsigned_abs();
        let constant =
            if *coefficient < Integer::ZERO { format!("(- {size})") } else { size.to_string() };
        let powers =
            exponents.powers().map(|(unknown, e)| format!(" {}", power(&format!("x{unknown}"), e)));
        format!(" (* 1 {constant}{})", powers.collect::<String>())
    });
    format!("(+ 0 0{})", terms.collect::<String>())
}

/// SMT-LIB has no powers, so they are written by squaring.
fn power(base: &str, exponent: u32) -> String {
    let odd = if exponent % 2 == 1 { base } else { "1" };
    match exponent {
        1 => base.to_owned(),
        _ => format!("(let ((half {})) (* half half {odd}))", power(base, exponent / 2)),
    }
}
