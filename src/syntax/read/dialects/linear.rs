//! The dialects of LTL.

use std::sync::LazyLock;

use super::{
    AND, ANDS, ARROWS, BITS, CONNECTIVES, DOUBLE_ARROWS, IFF, IMPLIES, NUSMV_CONNECTIVES, OR, ORS,
    PAST, RELEASE, STRONG_RELEASE, TRUTH, TT_FF, UNTIL, VALUES, WEAK_UNTIL, left, plain, right,
};
use crate::syntax::read::cursor::Comments;
use crate::syntax::read::dialect::{Before, Behind, Dialect};
use crate::syntax::read::envelope::Envelope;
use crate::syntax::read::names::Names;
use crate::syntax::read::operators::Meaning::Xor;
use crate::syntax::read::operators::PathOperator::{Finally, Globally, Next};
use crate::syntax::read::refusals;
use crate::syntax::read::table::{Fit, Row, Table};

const LETTERS: &[Row<Before>] =
    &[("X", Before::Path(Next)), ("F", Before::Path(Finally)), ("G", Before::Path(Globally))];
const SIGNS: &[Row<Before>] = &[
    ("() ○ ◯", Before::Path(Next)),
    ("<> ◇ ◊ ⋄ ♢", Before::Path(Finally)),
    ("[] □ ◻ ☐ ⬜", Before::Path(Globally)),
];
const WORDS: &[Row<Before>] = &[
    ("next", Before::Path(Next)),
    ("eventually", Before::Path(Finally)),
    ("always", Before::Path(Globally)),
];

/// What all spellings of LTL have in common, with identifiers that are read whole.
fn common() -> Dialect {
    let quantifiers = "A E AX AF AG EX EF EG AGF AFG EGF EFG";
    Dialect {
        comments: &Comments::DASHES_BUT_ARROW,
        names: Names::Selectors,
        before: (Table::of(TRUTH).and(BITS).and(LETTERS).and(SIGNS))
            .and(&[("{", Before::Enclosed('}'))])
            .fitting(Fit::BeforeOperand, WORDS)
            .fitting(
                Fit::BeforeOperand,
                &[
                    ("wX", Before::Path(Next)),
                    ("not NOT", Before::Not),
                    (quantifiers, Before::Refused(&refusals::QUANTIFIER)),
                    PAST,
                ],
            ),
        behind: Table::of(VALUES).and(CONNECTIVES).and(&[
            ("equivalent", left(2, IFF)),
            ("implies", right(3, IMPLIES)),
            ("xor ^ ⊕", left(4, Xor)),
            ("or OR", left(5, OR)),
            ("and AND", left(6, AND)),
            ("U until stronguntil", right(7, UNTIL)),
            ("W weakuntil", right(7, WEAK_UNTIL)),
            ("R V release", right(7, RELEASE)),
            ("M", right(7, STRONG_RELEASE)),
        ]),
        rich_paths: true,
        envelope: Envelope::Block,
        specifications: &["LTLSPEC"],
        ..plain()
    }
}

/// LTL from no tool in particular.
pub(in crate::syntax::read) static LTL: LazyLock<Dialect> = LazyLock::new(|| {
    let common = common();
    Dialect { before: common.before.and(TT_FF), rivals: vec![&SPOT, &NUSMV_LTL, &AALTA], ..common }
});

/// The same inside `ltl name { .. }`, which only SPIN has.
pub(in crate::syntax::read) static LTL_BLOCK: LazyLock<Dialect> =
    LazyLock::new(|| Dialect { rivals: vec![&SPIN], ..LTL.clone() });

/// The benchmark collections, which several tools read.
pub(in crate::syntax::read) static PLTL: LazyLock<Dialect> = LazyLock::new(|| {
    let common = common();
    Dialect {
        behind: common.behind.and(&[("IFF", left(2, IFF)), ("THEN", right(3, IMPLIES))]),
        rivals: vec![&BLACK],
        ..common
    }
});

static BLACK: LazyLock<Dialect> = LazyLock::new(|| Dialect {
    tool: "BLACK",
    behind: Table::of(&[
        (ORS, left(2, OR)),
        (ANDS, left(3, AND)),
        (ARROWS, left(4, IMPLIES)),
        (DOUBLE_ARROWS, left(4, IFF)),
        ("U", left(5, UNTIL)),
        ("W", left(5, WEAK_UNTIL)),
        ("R V", left(5, RELEASE)),
        ("M", left(5, STRONG_RELEASE)),
    ]),
    ..common()
});

static AALTA: LazyLock<Dialect> = LazyLock::new(|| Dialect {
    tool: "Aalta",
    behind: Table::of(CONNECTIVES).and(&[
        (ARROWS, left(3, IMPLIES)),
        ("U", left(7, UNTIL)),
        ("R V", left(7, RELEASE)),
    ]),
    ..common()
});

pub(in crate::syntax::read) static NUSMV_LTL: LazyLock<Dialect> = LazyLock::new(|| Dialect {
    tool: "NuSMV",
    comments: &Comments::DASHES,
    behind: Table::of(VALUES).and(CONNECTIVES).and(NUSMV_CONNECTIVES).and(&[
        ("U", left(7, UNTIL)),
        ("W", left(7, WEAK_UNTIL)),
        ("V R", left(7, RELEASE)),
    ]),
    ..common()
});

pub(in crate::syntax::read) static SPOT: LazyLock<Dialect> = LazyLock::new(|| Dialect {
    tool: "Spot",
    option: Some("spot"),
    names: Names::Dotted,
    before: (Table::of(BITS).and(SIGNS).fitting(Fit::TouchingLetter, LETTERS))
        .fitting(Fit::AnyCase, &[("true", Before::Constant(true))])
        .fitting(Fit::AnyCase, &[("false", Before::Constant(false))])
        .fitting(Fit::BeforeOperand, &[PAST])
        .and(&[
            ("Ⓧ", Before::Path(Next)),
            ("\"", Before::Enclosed('"')),
            ("{", Before::Refused(&refusals::PSL)),
            ("\\exists \\forall ∃ ∀", Before::Refused(&refusals::QUANTIFIED_ATOMS)),
        ]),
    behind: (Table::of(VALUES))
        .and(&[
            (ARROWS, right(2, IMPLIES)),
            (DOUBLE_ARROWS, right(2, IFF)),
            (ORS, left(4, OR)),
            ("+ ∪", left(4, OR)),
            ("xor ^ ⊕", left(5, Xor)),
            (ANDS, left(6, AND)),
            ("* ∩", left(6, AND)),
            ("=0 \u{305} \u{304}", Behind::Value(false)),
            ("=1", Behind::Value(true)),
        ])
        .fitting(
            Fit::Touching,
            &[
                ("U", right(7, UNTIL)),
                ("W", right(7, WEAK_UNTIL)),
                ("R V", right(7, RELEASE)),
                ("M", right(7, STRONG_RELEASE)),
            ],
        ),
    rich_paths: true,
    ..plain()
});

/// Single `&`, `^` and `|` are Promela's operators on bits, which bind more tightly than `U`.
pub(in crate::syntax::read) static SPIN: LazyLock<Dialect> = LazyLock::new(|| Dialect {
    tool: "SPIN",
    option: Some("spin"),
    names: Names::Selectors,
    before: Table::of(BITS).and(SIGNS).and(WORDS).and(&[
        ("true skip", Before::Constant(true)),
        ("false", Before::Constant(false)),
        ("X", Before::Path(Next)),
        ("~ - len empty nempty full nfull enabled pc_value", Before::Refused(&refusals::VALUES)),
    ]),
    behind: Table::of(VALUES).and(&[
        (ARROWS, left(2, IMPLIES)),
        ("implies", left(2, IMPLIES)),
        (DOUBLE_ARROWS, left(2, IFF)),
        ("equivalent", left(2, IFF)),
        (ORS, left(3, OR)),
        (ANDS, left(4, AND)),
        ("U until stronguntil", left(5, UNTIL)),
        ("W weakuntil", left(5, WEAK_UNTIL)),
        ("V release", left(5, RELEASE)),
        ("|", left(6, OR)),
        ("^", left(7, Xor)),
        ("&", left(8, AND)),
    ]),
    envelope: Envelope::Block,
    ..plain()
});
