//! Where another dialect would read a text differently.
//!
//! Two dialects build the same formula if they cut each word alike, and if they agree for each two
//! neighbouring operators which is applied first. So the reader asks the *rivals* of its dialect at
//! each such decision, and needs no second pass. A rival that lacks a symbol has no say on it.

use super::cursor::Cursor;
use super::dialect::{Before, Behind, Dialect};
use super::operators::{Infix, Meaning};
use super::parser::Parser;
use super::warning::{Doubt, Topic};

/// How a rival reads a word, if it is not as we do: as this constant, or else as one atom.
pub(super) fn word(rival: &Dialect, word: &str, constant: Option<bool>) -> Option<Doubt> {
    let mut cursor = Cursor::new(word, 0);
    let mut pieces = String::new();
    let theirs = loop {
        match rival.symbol_before(cursor) {
            Some((Before::Path(_), length)) => {
                pieces += &cursor.rest()[..length];
                pieces.push(' ');
                cursor.advance(length);
            }
            Some((Before::Constant(value), length)) => {
                cursor.advance(length);
                pieces += if value { "true" } else { "false" };
                break Some(value).filter(|_| length == word.len());
            }
            Some(_) => return None,
            None => {
                let name = Some(rival.names.name(cursor.rest())).filter(|name| !name.is_empty())?;
                cursor.advance(name.len());
                if let Some(suffix) = rival.symbol_behind(cursor)
                    && let Behind::Value(false) = suffix.meaning
                {
                    cursor.advance(suffix.text.len());
                    pieces.push('!');
                }
                pieces += name;
                break None;
            }
        }
    };
    let describe = |constant: Option<bool>, pieces: &str| match constant {
        Some(value) => format!("the constant {value}"),
        None if pieces == word => "one atom".to_owned(),
        None => format!("`{pieces}`"),
    };
    let (ours, theirs) = (describe(constant, word), describe(theirs, &pieces));
    if !cursor.is_done() || ours == theirs {
        return None;
    }
    let plain = match constant {
        Some(value) => format!("write `{value}` for the constant, and \"{word}\" for the atom"),
        None => format!("write \"{word}\" in quotes for the atom"),
    };
    Some(Doubt {
        topic: Topic::Names,
        cause: format!("`{word}` is {ours} here, but {} reads it as {theirs}", rival.tool),
        hint: settle(rival, &plain),
    })
}

/// Doubts a name in braces at the cursor, if a rival would take it for a regular expression.
pub(super) fn braces(dialect: &Dialect, cursor: Cursor<'_>, name: &str) -> Option<Doubt> {
    let refuses =
        |rival: &&&Dialect| matches!(rival.symbol_before(cursor), Some((Before::Refused(_), _)));
    let rival = dialect.rivals.iter().find(refuses)?;
    name.contains([';', ':', '*', '&', '|', '!']).then(|| Doubt {
        topic: Topic::Names,
        cause: format!(
            "`{{{name}}}` is one atom here, but {} reads a regular expression",
            rival.tool
        ),
        hint: "PSL's regular expressions are not supported; quotes say that an atom is meant"
            .into(),
    })
}

/// Compares how the operator at the cursor groups with those that wait on its left.
pub(super) fn grouping(dialect: &Dialect, parser: &Parser<'_>, later: Infix) -> Option<Doubt> {
    for (earlier, place) in parser.waiting_infixes() {
        let to_the_left = earlier.precedes(later);
        if earlier.meaning != Meaning::Line && !earlier.meaning.associates_with(later.meaning) {
            let places = [parser.cursor.moved_to(place), parser.cursor];
            let differs = |rival: &&&Dialect| match places.map(|place| rival.infix(place)) {
                [Some((first, _)), Some((second, _))] => first.precedes(second) != to_the_left,
                _ => false,
            };
            if let Some(rival) = dialect.rivals.iter().find(differs) {
                let ((_, first), (_, second)) =
                    (dialect.infix(places[0])?, dialect.infix(places[1])?);
                let mut readings =
                    [format!("f {first} (g {second} h)"), format!("(f {first} g) {second} h")];
                readings.rotate_left(usize::from(to_the_left));
                let [ours, theirs] = readings;
                return Some(Doubt {
                    topic: Topic::Grouping,
                    cause: format!("this is read as `{ours}`, but {} reads `{theirs}`", rival.tool),
                    hint: settle(rival, "add brackets"),
                });
            }
        }
        if !to_the_left {
            break;
        }
    }
    None
}

fn settle(rival: &Dialect, otherwise: &str) -> String {
    match rival.option {
        Some(option) => {
            format!("`--syntax {option}` reads it as {} does; or {otherwise}", rival.tool)
        }
        None => otherwise.to_owned(),
    }
}
