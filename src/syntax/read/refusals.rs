//! What other tools can say and mulab cannot decide, each with its name.

use super::cursor::Cursor;
use super::sections;
use crate::syntax::diagnostic::ParseError;

pub(super) struct Refusal {
    /// With `{}` in the place of the symbol.
    cause: &'static str,
    hint: &'static str,
}

impl Refusal {
    /// The error for a symbol that stands at the cursor.
    pub(super) fn of(&self, symbol: &str, cursor: &Cursor<'_>) -> ParseError {
        cursor.error(&self.cause.replace("{}", symbol)).hint(self.hint)
    }
}

const WITHOUT_DATA: &str = "only formulas without data are read: write each instance out, \
                            as in `[put(1)]false && [put(2)]false`";

pub(super) const PAST: Refusal = Refusal {
    cause: "`{}` is a past operator, and past operators are not supported",
    hint: "the modalities of mulab only look forward",
};
pub(super) const CONVERSE: Refusal = Refusal {
    cause: "converse looks into the past, and is not supported",
    hint: "the modalities of mulab only look forward",
};
pub(super) const QUANTIFIER: Refusal = Refusal {
    cause: "LTL has no path quantifiers, and CTL* is not supported",
    hint: "CTL needs `--syntax ctl`",
};
pub(super) const VALUES: Refusal = Refusal {
    cause: "`{}` works on values, and an atom is only true or false",
    hint: "in quotes, \"n == 1\" is an atom, but nothing then keeps it from holding together with \
           \"n == 2\"; Spot's `p=0` needs `--syntax spot`",
};
pub(super) const PSL: Refusal = Refusal {
    cause: "`{}` starts one of PSL's regular expressions, which are not supported",
    hint: "only Spot's LTL is read; a name with spaces stands in quotes",
};
pub(super) const QUANTIFIED_ATOMS: Refusal = Refusal {
    cause: "`{}` quantifies over atoms, which is not supported",
    hint: "only Spot's LTL is read",
};
pub(super) const HYBRID: Refusal = Refusal {
    cause: "`{}` belongs to hybrid logic, which is not supported",
    hint: "nominals, `@`, `down` and the universal modalities `A` and `E` are not read",
};
pub(super) const DATA: Refusal =
    Refusal { cause: "`{}` needs mCRL2's data, which is not supported", hint: WITHOUT_DATA };
pub(super) const PARAMETERS: Refusal = Refusal {
    cause: "the parameters of a fixpoint are mCRL2's data, which is not supported",
    hint: WITHOUT_DATA,
};
pub(super) const ARGUMENT: Refusal = Refusal {
    cause: "`{}` computes with mCRL2's data, which is not supported",
    hint: "actions are told apart by their spelling, so write the value itself, as in `put(2)`",
};
pub(super) const QUANTITIES: Refusal = Refusal {
    cause: "`{}` belongs to mCRL2's quantitative formulas, whose values are data; they are not supported",
    hint: "only formulas that are true or false are read",
};
pub(super) const TIME: Refusal = Refusal {
    cause: "`{}` speaks of time, which is data in mCRL2 and is not supported",
    hint: "only formulas without time are read",
};
pub(super) const SECTION: Refusal = Refusal {
    cause: "SMV's `{}` section is not supported: only `SPEC`, `CTLSPEC` and `LTLSPEC` are read",
    hint: "state what it requires as a formula, or put an atom of that name in quotes",
};
pub(super) const OTHER_SPECIFICATION: Refusal = Refusal {
    cause: "`{}` starts a formula of another logic, and CTL and LTL cannot be mixed",
    hint: "`SPEC` and `CTLSPEC` need `--syntax ctl`, and `LTLSPEC` needs `--syntax ltl`",
};
pub(super) const PRISM: Refusal = Refusal {
    cause: "this is PRISM's language, which is not supported",
    hint: "the native `<1/2>f` and `{P(f) >= 1/2}` state the probabilities of one step",
};
pub(super) const TLSF: Refusal = Refusal {
    cause: "this is TLSF, which states a synthesis problem and is not supported",
    hint: "have SyFCo write it as LTL, whose satisfiability can be decided",
};
const PROMELA: Refusal = Refusal {
    cause: "`{}` belongs to a Promela model, and only `ltl` blocks are read",
    hint: "copy the blocks into a file of their own; mulab does not check Promela models",
};
pub(super) const FINITE: Refusal = Refusal {
    cause: "this extension says that traces are finite, and LTL over finite traces is not supported",
    hint: "`--syntax ltl` reads it over infinite traces, where the verdict may be another",
};

/// Names the language of a text that could not be read, if it shows one.
pub(super) fn foreign_language(mut cursor: Cursor<'_>) -> Option<ParseError> {
    let (start, specifies) = (cursor.at, cursor.rest().contains("SPEC"));
    while !cursor.is_done() {
        let (word, mut after) = (cursor.peek_word(), cursor);
        after.skip();
        let starts_line = cursor.at == start || cursor.starts_line();
        let declares = starts_line && !after.starts_line() && !after.peek_word().is_empty();
        let refusal = match word {
            "INFO" | "MAIN" | "GUARANTEES" if after.peek() == b'{' => Some(&TLSF),
            "P" | "Pmin" | "Pmax" | "S" | "R" | "Rmin" | "Rmax" if is_query(after) => Some(&PRISM),
            "endmodule" => Some(&PRISM),
            _ if (declares || starts_line && specifies) && sections::OTHERS.contains(&word) => {
                Some(&SECTION)
            }
            "proctype" if !after.peek_word().is_empty() => Some(&PROMELA),
            "init" | "never" if starts_line && after.peek() == b'{' => Some(&PROMELA),
            "bit" | "bool" | "byte" | "short" | "int" | "chan" | "mtype" | "typedef"
                if declares && is_declared(after) =>
            {
                Some(&PROMELA)
            }
            "" if cursor.rest().starts_with("#define ") => {
                return Some(PROMELA.of("#define", &cursor));
            }
            _ => None,
        };
        if let Some(refusal) = refusal {
            return Some(refusal.of(word, &cursor));
        }
        cursor = after;
    }
    None
}

/// Whether `=? [` or a bound such as `>=0.5 [` comes next.
fn is_query(mut cursor: Cursor<'_>) -> bool {
    cursor.eat("=") && cursor.eat("?")
        || cursor.eat_any(&[">=", "<=", ">", "<"])
            && matches!(cursor.number(), Ok(Some(_)))
            && cursor.peek() == b'['
}

/// Whether the name at the cursor goes on as a variable's declaration does.
fn is_declared(mut cursor: Cursor<'_>) -> bool {
    cursor.word();
    cursor.is_done() || cursor.starts_line() || b";,=[{".contains(&cursor.peek())
}
