//! The dialects of CTL and ATL. In all of them `U` binds least tightly, inside its brackets.

use std::sync::LazyLock;

use super::{
    ARROWS, BITS, CONNECTIVES, DOUBLE_ARROWS, IFF, IMPLIES, NUSMV_CONNECTIVES, PAST, RELEASE,
    TRUTH, TT_FF, UNTIL, VALUES, WEAK_UNTIL, left, plain, right,
};
use crate::syntax::read::cursor::Comments;
use crate::syntax::read::dialect::Side::{Box, Diamond};
use crate::syntax::read::dialect::{Before, Behind, Conjoins, Dialect};
use crate::syntax::read::names::Names;
use crate::syntax::read::operators::Infix;
use crate::syntax::read::operators::PathOperator::{Finally, Globally, Next};
use crate::syntax::read::slips;
use crate::syntax::read::table::{Fit, Row, Table};
use crate::syntax::read::time::Time;

const OPERATORS: &[Row<Before>] = &[
    ("AX", Before::Quantified(Box, Next)),
    ("AF", Before::Quantified(Box, Finally)),
    ("AG", Before::Quantified(Box, Globally)),
    ("EX", Before::Quantified(Diamond, Next)),
    ("EF", Before::Quantified(Diamond, Finally)),
    ("EG", Before::Quantified(Diamond, Globally)),
];

/// What both spellings of CTL have.
fn common() -> Dialect {
    Dialect {
        names: Names::Selectors,
        before: Table::of(TRUTH).and(BITS).and(&[("{", Before::Enclosed('}'))]).fitting(
            Fit::BeforeOperand,
            &[
                ("A", Before::Quantifier(Box)),
                ("E", Before::Quantifier(Diamond)),
                ("ABF", Before::Ranged(Box, Finally)),
                ("ABG", Before::Ranged(Box, Globally)),
                ("EBF", Before::Ranged(Diamond, Finally)),
                ("EBG", Before::Ranged(Diamond, Globally)),
                PAST,
            ],
        ),
        behind: Table::of(VALUES).and(CONNECTIVES).and(&[
            ("U", right(1, UNTIL)),
            ("W", right(1, WEAK_UNTIL)),
            ("R", right(1, RELEASE)),
            ("BU", Behind::Ranged(Infix::right(1, UNTIL))),
        ]),
        time: Time::Branching,
        rich_paths: true,
        conjoins: Conjoins::LinesAndSemicolons,
        specifications: &["SPEC", "CTLSPEC"],
        ..plain()
    }
}

/// CTL as the benchmark collections write it.
pub(in crate::syntax::read) static CTL: LazyLock<Dialect> = LazyLock::new(|| {
    let common = common();
    Dialect {
        comments: &Comments::DASHES_BUT_ARROW,
        before: common.before.and(TT_FF).fitting(Fit::Touching, OPERATORS),
        rivals: vec![&NUSMV_CTL],
        slips: &[slips::connective_word, slips::touching_path_operator],
        ..common
    }
});

pub(in crate::syntax::read) static NUSMV_CTL: LazyLock<Dialect> = LazyLock::new(|| {
    let common = common();
    Dialect {
        tool: "NuSMV",
        comments: &Comments::DASHES,
        before: common.before.and(OPERATORS),
        behind: common.behind.and(NUSMV_CONNECTIVES),
        slips: &[slips::connective_word, slips::touching_ctl_operator],
        ..common
    }
});

pub(in crate::syntax::read) static TATL: LazyLock<Dialect> = LazyLock::new(|| Dialect {
    tool: "TATL",
    names: Names::Lowercase,
    before: Table::of(&[("<<", Before::Coalition(Diamond)), ("[[", Before::Coalition(Box))])
        .fitting(
            Fit::Touching,
            &[
                ("X", Before::Path(Next)),
                ("F", Before::Path(Finally)),
                ("G", Before::Path(Globally)),
            ],
        ),
    behind: (Table::of(CONNECTIVES))
        .and(&[(DOUBLE_ARROWS, right(2, IFF)), (ARROWS, left(3, IMPLIES))])
        .fitting(Fit::Touching, &[("U", left(1, UNTIL)), ("R", left(1, RELEASE))]),
    time: Time::Alternating,
    conjoins: Conjoins::Semicolons,
    ..plain()
});
