//! The keywords that divide an SMV file into sections.

use super::cursor::Cursor;
use super::dialect::{Conjoins, Dialect};
use super::refusals;
use crate::syntax::diagnostic::ParseError;

const SPECIFICATIONS: &[&str] = &["SPEC", "CTLSPEC", "LTLSPEC"];
pub(super) const OTHERS: &[&str] = &[
    "MODULE",
    "VAR",
    "IVAR",
    "FROZENVAR",
    "DEFINE",
    "CONSTANTS",
    "ASSIGN",
    "INIT",
    "INVAR",
    "TRANS",
    "FAIRNESS",
    "JUSTICE",
    "COMPASSION",
    "INVARSPEC",
    "PSLSPEC",
    "COMPUTE",
    "ISA",
];

pub(super) struct Sections<'a> {
    dialect: &'static Dialect,
    start: Cursor<'a>,
    /// The keywords that the text uses inside a formula, once that has been asked.
    atoms: Option<Vec<&'a str>>,
}

fn is_keyword(word: &str) -> bool {
    SPECIFICATIONS.contains(&word) || OTHERS.contains(&word)
}

impl<'a> Sections<'a> {
    pub(super) fn new(dialect: &'static Dialect, start: Cursor<'a>) -> Self {
        Self { dialect, start, atoms: None }
    }

    /// The keyword at the cursor, if it starts a section. Where lines are conjuncts, a keyword
    /// alone on its line is an atom if some formula has that atom too.
    pub(super) fn keyword(&mut self, cursor: Cursor<'a>) -> Option<&'a str> {
        if self.dialect.specifications.is_empty() || !cursor.peek().is_ascii_uppercase() {
            return None;
        }
        let word = Some(self.dialect.names.name(cursor.rest())).filter(|word| is_keyword(word))?;
        let after = cursor.past(word.len());
        let may_be_atom =
            self.dialect.conjoins == Conjoins::LinesAndSemicolons && after.starts_line();
        (self.dialect.operand_follows(after) && !(may_be_atom && self.is_atom(word)))
            .then_some(word)
    }

    /// Passes the keyword of a specification, and its name. Any other section is refused.
    pub(super) fn pass(&mut self, cursor: &mut Cursor<'a>) -> Result<(), ParseError> {
        let Some(word) = self.keyword(*cursor) else { return Ok(()) };
        if OTHERS.contains(&word) {
            return Err(refusals::SECTION.of(word, cursor));
        } else if !self.dialect.specifications.contains(&word) {
            return Err(refusals::OTHER_SPECIFICATION.of(word, cursor));
        }
        cursor.word();
        let mut named = *cursor;
        if named.eat_word("NAME") && named.word().is_some() && named.eat(":=") {
            *cursor = named;
        }
        Ok(())
    }

    fn is_atom(&mut self, keyword: &str) -> bool {
        let (dialect, mut cursor) = (self.dialect, self.start);
        let atoms = self.atoms.get_or_insert_with(|| {
            let (mut atoms, mut is_first) = (Vec::new(), true);
            while !cursor.is_done() {
                let (word, is_end) = (cursor.peek_word(), cursor.peek() == b';');
                cursor.skip();
                if is_keyword(word)
                    && !(is_first && dialect.operand_follows(cursor))
                    && !atoms.contains(&word)
                {
                    atoms.push(word);
                }
                is_first = is_end || cursor.starts_line();
            }
            atoms
        });
        atoms.contains(&keyword)
    }
}
