//! The dialects of modal logic K.

use std::sync::LazyLock;

use super::{AND, ARROWS, CONNECTIVES, DOUBLE_ARROWS, IFF, IMPLIES, OR, left, plain, right};
use crate::syntax::read::cursor::Comments;
use crate::syntax::read::dialect::Side::{Box, Diamond};
use crate::syntax::read::dialect::{Before, Behind, Conjoins, Dialect};
use crate::syntax::read::envelope::Envelope;
use crate::syntax::read::names::Names;
use crate::syntax::read::refusals;
use crate::syntax::read::table::{Row, Table};

const RELATIONS: &[Row<Before>] = &[("<", Before::Relation(Diamond)), ("[", Before::Relation(Box))];

pub(in crate::syntax::read) static LWB: LazyLock<Dialect> = LazyLock::new(|| {
    let plain = plain();
    Dialect {
        tool: "LWB",
        before: plain.before.and(&[("dia", Before::Step(Diamond)), ("box", Before::Step(Box))]),
        behind: plain.behind.and(&[("v", left(5, OR))]),
        ..plain
    }
});

pub(in crate::syntax::read) static INTOHYLO: LazyLock<Dialect> = LazyLock::new(|| Dialect {
    tool: "InToHyLo",
    comments: &Comments::PERCENT_AND_BRACES,
    names: Names::Hybrid,
    before: Table::of(RELATIONS).and(&[
        ("true", Before::Constant(true)),
        ("false", Before::Constant(false)),
        ("-", Before::Not),
        ("dia", Before::FirstRelation(Diamond)),
        ("box", Before::FirstRelation(Box)),
        ("A E @ down", Before::Refused(&refusals::HYBRID)),
    ]),
    behind: Table::of(CONNECTIVES).and(&[
        (ARROWS, right(2, IMPLIES)),
        (DOUBLE_ARROWS, right(3, IFF)),
        ("v", left(5, OR)),
        ("^", left(6, AND)),
        (":", Behind::Refused(&refusals::HYBRID)),
    ]),
    conjoins: Conjoins::Semicolons,
    envelope: Envelope::BeginEnd,
    ..plain()
});

pub(in crate::syntax::read) static CEGARBOX: LazyLock<Dialect> = LazyLock::new(|| Dialect {
    tool: "CEGARBox",
    names: Names::Alphanumeric,
    before: Table::of(RELATIONS)
        .and(&[("$true", Before::Constant(true)), ("$false", Before::Constant(false))]),
    ..plain()
});
