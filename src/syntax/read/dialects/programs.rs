//! The dialects whose modalities hold programs.

use std::sync::LazyLock;

use super::{CONNECTIVES, RELEASE, TT_FF, UNTIL, plain, right};
use crate::syntax::read::cursor::Comments;
use crate::syntax::read::dialect::Joint::{Choice, Implication, Intersection, Sequence, Union};
use crate::syntax::read::dialect::Side::{Box, Diamond};
use crate::syntax::read::dialect::{
    Actions, Before, Behind, Dialect, Operator, Programs, Variables,
};
use crate::syntax::read::envelope::Envelope;
use crate::syntax::read::operators::PathOperator::{Finally, Globally, Next};
use crate::syntax::read::operators::{Infix, Meaning, PREFIX_LEVEL};
use crate::syntax::read::program::Player::{Angel, Demon};
use crate::syntax::read::table::{Fit, Row, Table};
use crate::syntax::read::time::Time;
use crate::syntax::read::{refusals, slips};

const BRACKETS: &[Row<Before>] = &[("< ⟨", Before::Program(Diamond)), ("[", Before::Program(Box))];
const TEST: &[Row<Behind>] = &[("?", Behind::Test)];
const TRUTH: &[Row<Before>] =
    &[("true", Before::Constant(true)), ("false", Before::Constant(false))];

const REGULAR: &[Row<Operator>] = &[
    ("+ ∪ U u", Operator::Infix(1, Choice(Angel))),
    (";", Operator::Infix(2, Sequence)),
    ("* ^* ∗ ⋆", Operator::Star(Angel)),
    ("^- ⁻", Operator::Refused(&refusals::CONVERSE)),
];

pub(in crate::syntax::read) static PDL: LazyLock<Dialect> = LazyLock::new(|| {
    let plain = plain();
    Dialect {
        before: plain.before.and(BRACKETS),
        behind: plain.behind.and(TEST),
        programs: Some(Programs {
            operators: Table::of(REGULAR),
            actions: Actions::Named,
            boxer: Demon,
            hint: "programs are built with `a;b`, `a + b`, `a*`, `p?` and `(p | q)?`; \
                   duals and intersections need `--syntax game`",
        }),
        ..plain
    }
});

pub(in crate::syntax::read) static GAME: LazyLock<Dialect> = LazyLock::new(|| Dialect {
    programs: Some(Programs {
        operators: Table::of(REGULAR).and(&[
            ("∩ n", Operator::Infix(1, Choice(Demon))),
            ("^x ^× ×", Operator::Star(Demon)),
            ("^d", Operator::Dual),
        ]),
        actions: Actions::Named,
        boxer: Angel,
        hint: "games are built with `a;b`, `a + b`, `a ∩ b`, `a*`, `a^x`, `a^d`, `p?` and `(p | q)?`",
    }),
    ..PDL.clone()
});

/// All of MLSolver's logics have one grammar. In it `U` and `R` bind more tightly than any prefix,
/// `<~~>` groups to the right with `|`, and a sequence binds less tightly than a choice.
pub(in crate::syntax::read) static MLSOLVER: LazyLock<Dialect> = LazyLock::new(|| Dialect {
    tool: "MLSolver",
    variables: Variables::AndAtoms,
    before: (Table::of(TRUTH).and(TT_FF).and(BRACKETS))
        .and(&[("#", Before::Macro), ("()", Before::Path(Next))])
        .fitting(
            Fit::BeforeOperand,
            &[
                ("A", Before::Quantifier(Box)),
                ("E", Before::Quantifier(Diamond)),
                ("X", Before::Path(Next)),
                ("F", Before::Path(Finally)),
                ("G", Before::Path(Globally)),
            ],
        ),
    behind: Table::of(CONNECTIVES).and(TEST).and(&[
        ("<==", right(3, Meaning::ImpliedBy)),
        ("<~~>", Behind::Infix(Infix { meaning: Meaning::Xor, level: 4, floor: 6 })),
        ("U", right(PREFIX_LEVEL, UNTIL)),
        ("R", right(PREFIX_LEVEL, RELEASE)),
    ]),
    time: Time::Either,
    programs: Some(Programs {
        operators: Table::of(&[
            (".", Operator::Infix(1, Sequence)),
            ("|", Operator::Infix(2, Choice(Angel))),
            ("^*", Operator::Star(Angel)),
        ]),
        actions: Actions::NamedOrNone,
        boxer: Demon,
        hint: "MLSolver's programs are built with `a.b`, `a|b`, `a^*` and `p?`",
    }),
    envelope: Envelope::Definitions,
    slips: &[slips::unbound_capital],
    ..plain()
});

pub(in crate::syntax::read) static MCRL2: LazyLock<Dialect> = LazyLock::new(|| Dialect {
    tool: "mCRL2",
    comments: &Comments::PERCENT,
    variables: Variables::Only,
    before: Table::of(TRUTH).and(BRACKETS).and(&[
        ("forall exists val sort cons map var eqn glob", Before::Refused(&refusals::DATA)),
        ("inf sup sum -", Before::Refused(&refusals::QUANTITIES)),
        ("delay yaled", Before::Refused(&refusals::TIME)),
    ]),
    behind: Table::of(CONNECTIVES).and(&[
        ("(", Behind::Refused(&refusals::PARAMETERS)),
        ("+ *", Behind::Refused(&refusals::QUANTITIES)),
    ]),
    programs: Some(Programs {
        operators: Table::of(&[
            ("+", Operator::ChoiceOrPlus(1)),
            (".", Operator::Infix(2, Sequence)),
            ("*", Operator::Star(Angel)),
            ("=>", Operator::Infix(4, Implication)),
            ("||", Operator::Infix(5, Union)),
            ("&&", Operator::Infix(6, Intersection)),
            ("@", Operator::Refused(&refusals::TIME)),
        ]),
        actions: Actions::Sets,
        boxer: Demon,
        hint: "a regular formula has `+`, `.` and `*`, over actions with `!`, `&&`, `||` and `=>`",
    }),
    envelope: Envelope::Form,
    ..plain()
});
