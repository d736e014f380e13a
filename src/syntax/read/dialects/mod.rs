//! The dialects, each as its tool's own grammar has it.
//!
//! A dialect may accept more than its tool does, such as names in quotes and the native comments
//! and connectives. It never gives another meaning to a text that the tool accepts. A level is
//! written with each infix operator, and a higher one binds more tightly.

mod branching;
mod linear;
mod modal;
mod programs;

use std::sync::LazyLock;

pub(super) use branching::{CTL, NUSMV_CTL, TATL};
pub(super) use linear::{LTL, LTL_BLOCK, NUSMV_LTL, PLTL, SPIN, SPOT};
pub(super) use modal::{CEGARBOX, INTOHYLO, LWB};
pub(super) use programs::{GAME, MCRL2, MLSOLVER, PDL};

use super::cursor::Comments;
use super::dialect::{Before, Behind, Conjoins, Dialect, Variables};
use super::envelope::Envelope;
use super::names::Names;
use super::operators::{Infix, Meaning, PathOperator};
use super::refusals;
use super::table::{Row, Table};
use super::time::Time;
use crate::syntax::tree::Connective;

const ANDS: &str = "&& & /\\ ∧";
const ORS: &str = "|| | \\/ ∨";
const ARROWS: &str = "-> => ==> --> → ⇒ ⟶ ⟹";
const DOUBLE_ARROWS: &str = "<-> <=> <==> <--> ↔ ⇔ ⟷ ⟺";

const AND: Meaning = Meaning::Connective(Connective::And);
const OR: Meaning = Meaning::Connective(Connective::Or);
const IMPLIES: Meaning = Meaning::Connective(Connective::Implies);
const IFF: Meaning = Meaning::Connective(Connective::Iff);
const UNTIL: Meaning = Meaning::Path(PathOperator::Until.unbounded());
const WEAK_UNTIL: Meaning = Meaning::Path(PathOperator::WeakUntil.unbounded());
const RELEASE: Meaning = Meaning::Path(PathOperator::Release.unbounded());
const STRONG_RELEASE: Meaning = Meaning::Path(PathOperator::StrongRelease.unbounded());

const fn left(level: u8, meaning: Meaning) -> Behind {
    Behind::Infix(Infix::left(level, meaning))
}

const fn right(level: u8, meaning: Meaning) -> Behind {
    Behind::Infix(Infix::right(level, meaning))
}

const CONNECTIVES: &[Row<Behind>] = &[
    (DOUBLE_ARROWS, left(2, IFF)),
    (ARROWS, right(3, IMPLIES)),
    (ORS, left(5, OR)),
    (ANDS, left(6, AND)),
];

/// NuSMV's connectives, where they differ.
const NUSMV_CONNECTIVES: &[Row<Behind>] = &[
    (ARROWS, right(2, IMPLIES)),
    (DOUBLE_ARROWS, left(3, IFF)),
    ("xor", left(5, Meaning::Xor)),
    ("xnor", left(5, IFF)),
];

/// What a model checker's expressions have, and a propositional formula has not.
const VALUES: &[Row<Behind>] = &[
    ("= == != < <= > >= ≠ ≤ ≥ + - * % @ ? :", Behind::Refused(&refusals::VALUES)),
    ("S T", Behind::Refused(&refusals::PAST)),
];

const TRUTH: &[Row<Before>] =
    &[("true True TRUE", Before::Constant(true)), ("false False FALSE", Before::Constant(false))];
const TT_FF: &[Row<Before>] = &[("tt", Before::Constant(true)), ("ff", Before::Constant(false))];
const BITS: &[Row<Before>] = &[("1", Before::Constant(true)), ("0", Before::Constant(false))];
const PAST: Row<Before> = ("Y Z O H P AY EY AH EH AO EO", Before::Refused(&refusals::PAST));

/// Propositional logic, which the others extend. The native syntax has its connectives.
pub(super) static PLAIN: LazyLock<Dialect> = LazyLock::new(|| Dialect {
    tool: "mulab",
    option: None,
    comments: &Comments::NATIVE,
    names: Names::Words,
    variables: Variables::None,
    before: Table::of(TRUTH).and(TT_FF),
    behind: Table::of(CONNECTIVES),
    time: Time::Linear,
    rich_paths: false,
    programs: None,
    conjoins: Conjoins::Nothing,
    envelope: Envelope::None,
    specifications: &[],
    rivals: Vec::new(),
    slips: &[],
});

fn plain() -> Dialect {
    PLAIN.clone()
}
