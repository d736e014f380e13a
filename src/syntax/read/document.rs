//! A file of formulas: which syntax it has, and where each formula lies. Formulas are parsed one
//! by one, so that picking one does not cost the others.

use std::borrow::Cow;
use std::ops::Range;
use std::path::Path;

use super::cursor::Cursor;
use super::header::Header;
use super::{Parsed, Syntax, read, symbols};
use crate::base::logic::Logic;
use crate::syntax::diagnostic::ParseError;
use crate::syntax::text::normalise;
use crate::syntax::tree::{Node, NodeId};

/// What is known about a text before it is read.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reading {
    pub(crate) syntax: Option<Syntax>,
    pub(crate) logic: Option<Logic>,
    /// Whether each line is a formula of its own.
    pub(crate) lines: bool,
}

#[derive(Debug)]
pub(crate) struct Document {
    text: String,
    pub(crate) syntax: Syntax,
    pub(crate) entries: Vec<Entry>,
}

/// The place of one formula.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    /// Its number in an LWB file, or else its position from 1.
    pub(crate) number: usize,
    /// The first of its lines, from 1.
    pub(crate) line: usize,
    /// Its whole lines, and where in them it starts.
    lines: Range<usize>,
    start: usize,
    header: Header,
}

/// A conjunct at the top of a formula, as written.
pub(crate) struct WrittenConjunct<'a> {
    pub(crate) node: NodeId,
    pub(crate) line: usize,
    pub(crate) text: &'a str,
}

impl Syntax {
    /// The syntax that a file's extension names.
    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        Some(match &*path.extension()?.to_str()?.to_ascii_lowercase() {
            "mu" => Self::Native,
            "lwb" => Self::Lwb,
            "ctl" => Self::Ctl,
            "ltl" | "pltl" => Self::Ltl,
            "mlsolver" | "mls" => Self::Mlsolver,
            "pdl" => Self::Pdl,
            "game" => Self::Game,
            _ => return None,
        })
    }
}

impl Entry {
    /// The bytes of its text.
    pub(crate) fn length(&self) -> usize {
        self.lines.len()
    }
}

impl Document {
    pub(crate) fn new(text: String, reading: Reading) -> Self {
        let text = match normalise(&text) {
            Cow::Owned(changed) => changed,
            Cow::Borrowed(_) => text,
        };
        let header = Header { logic: reading.logic, agents: None };
        if matches!(reading.syntax, None | Some(Syntax::Lwb)) {
            let entries = numbered_entries(&text, header);
            if !entries.is_empty() {
                return Self { text, syntax: Syntax::Lwb, entries };
            }
        }
        let entries = match reading.lines {
            true => line_entries(&text, header),
            false => vec![Entry { number: 1, line: 1, lines: 0..text.len(), start: 0, header }],
        };
        let mut document = Self { text, syntax: Syntax::Native, entries };
        document.syntax = reading.syntax.unwrap_or_else(|| document.detect(reading.logic));
        document
    }

    pub(crate) fn parse(&self, entry: &Entry) -> Result<Parsed, ParseError> {
        self.parse_in(entry, self.syntax)
    }

    /// Reads a formula with this logic and these agents where neither its header nor the caller
    /// has stated them, and as usual if they do not fit.
    pub(crate) fn parse_preferring(
        &self,
        entry: &Entry,
        logic: Logic,
        agents: Option<u32>,
    ) -> Result<Parsed, ParseError> {
        let mut stated = entry.header;
        if self.syntax != Syntax::Native || stated.read(&mut self.cursor(entry)).is_err() {
            return self.parse(entry);
        }
        let header =
            Header { logic: stated.logic.or(Some(logic)), agents: stated.agents.or(agents) };
        self.parse(&Entry { header, ..entry.clone() }).or_else(|_| self.parse(entry))
    }

    fn cursor(&self, entry: &Entry) -> Cursor<'_> {
        Cursor::new(&self.text[entry.lines.clone()], entry.start)
    }

    fn parse_in(&self, entry: &Entry, syntax: Syntax) -> Result<Parsed, ParseError> {
        let mut parsed = read(self.cursor(entry), syntax, entry.header).map_err(|mut error| {
            error.0.line += entry.line - 1;
            error
        })?;
        parsed.warnings.iter_mut().for_each(|warning| warning.line += entry.line - 1);
        Ok(parsed)
    }

    /// The conjuncts of a formula of this document. Brackets and names make one conjunct of many.
    pub(crate) fn conjuncts(&self, entry: &Entry, parsed: &Parsed) -> Vec<WrittenConjunct<'_>> {
        let text = &self.text[entry.lines.clone()];
        let line_ends: Vec<usize> = text.match_indices('\n').map(|(offset, _)| offset).collect();
        let mut pending = vec![(parsed.formula.root(), 0)];
        let mut written = Vec::new();
        for conjunct in &parsed.conjuncts {
            let (mut node, mut depth) = pending.pop().expect("there is a node for each conjunct");
            while depth < conjunct.depth
                && let Node::Binary(_, left, right) = *parsed.formula.node(node)
            {
                (node, depth) = (left, depth + 1);
                pending.push((right, depth));
            }
            let line = entry.line + line_ends.partition_point(|&end| end < conjunct.span.start);
            written.push(WrittenConjunct { node, line, text: &text[conjunct.span.clone()] });
        }
        written
    }

    /// The native syntax if it fits. Otherwise, of those for which the text has a sign, the one
    /// that reads furthest, so that an error is reported in the syntax that was meant.
    fn detect(&self, logic: Option<Logic>) -> Syntax {
        let mut candidates = suggested_syntaxes(Cursor::new(&self.text, 0));
        candidates.retain(|syntax| logic.is_none_or(|logic| logic == syntax.logic()));
        if candidates.is_empty() {
            return Syntax::Native;
        }
        let first_error = |syntax| {
            let error = self.entries.iter().find_map(|entry| self.parse_in(entry, syntax).err())?;
            Some((error.line(), error.column()))
        };
        let Some(mut furthest) = first_error(Syntax::Native) else { return Syntax::Native };
        let mut best = Syntax::Native;
        for syntax in candidates {
            match first_error(syntax) {
                None => return syntax,
                Some(place) if place > furthest => (best, furthest) = (syntax, place),
                Some(_) => {}
            }
        }
        best
    }
}

/// The syntaxes of which a text has a symbol that the native syntax lacks or seldom uses.
fn suggested_syntaxes(mut cursor: Cursor<'_>) -> Vec<Syntax> {
    use Syntax::{Ctl, Game, Ltl, Lwb, Mlsolver, Pdl};
    let mut suggested =
        [(Ctl, false), (Ltl, false), (Mlsolver, false), (Lwb, false), (Pdl, false), (Game, false)];
    let mut has_binder = false;
    while !cursor.is_done() {
        let (word, rest) = (cursor.peek_word(), cursor.rest());
        let starts = |symbols: &[&str]| symbols.iter().any(|symbol| rest.starts_with(symbol));
        let sign = match word {
            "" if starts(&[":=", "<==", "<~~>"]) => Some(Mlsolver),
            "" if starts(&["^d", "^x", "∩", "×"]) => Some(Game),
            "" if starts(&["*", ";", "?", "+", "∪"]) => Some(Pdl),
            "box" | "dia" => Some(Lwb),
            "A" | "E" => Some(Ctl),
            "ltl" | "always" | "eventually" | "until" | "U" | "R" | "W" | "M" | "V" | "S" => {
                Some(Ltl)
            }
            _ if symbols::ctl_operator(word).is_some() => Some(Ctl),
            _ if !word.is_empty() && word.bytes().all(|letter| b"XFGYOH".contains(&letter)) => {
                Some(Ltl)
            }
            _ => None,
        };
        has_binder |= matches!(word, "mu" | "nu" | "μ" | "ν");
        suggested.iter_mut().for_each(|(syntax, seen)| *seen |= Some(*syntax) == sign);
        cursor.skip();
    }
    let fits = |&(syntax, seen): &(Syntax, bool)| seen && (!has_binder || syntax == Mlsolver);
    suggested.into_iter().filter(fits).map(|(syntax, _)| syntax).collect()
}

/// Each line with its number from 1 and its place, without the line end.
fn lines(text: &str) -> impl Iterator<Item = (usize, Range<usize>)> {
    let mut start = 0;
    text.split('\n').zip(1..).map(move |(line, number)| {
        let range = start..start + line.len();
        start = range.end + 1;
        (number, range)
    })
}

/// One formula a line. A line with nothing but headers states them for the lines below.
fn line_entries(text: &str, given: Header) -> Vec<Entry> {
    let (mut entries, mut header) = (Vec::new(), given);
    let mut stated = given;
    for (line, lines) in lines(text) {
        let mut cursor = Cursor::new(&text[lines.clone()], 0);
        if stated.read(&mut cursor).is_ok() && cursor.is_done() {
            if stated != given {
                header = stated;
            }
            continue;
        }
        entries.push(Entry { number: entries.len() + 1, line, lines, start: 0, header });
        stated = given;
    }
    entries
}

/// The formulas `N: f` of an LWB file, between `begin` and `end`. One may span lines.
fn numbered_entries(text: &str, header: Header) -> Vec<Entry> {
    let mut entries: Vec<Entry> = Vec::new();
    // Lines cut from a file have no `begin`.
    let mut begun = numbered(text.trim_start()).is_some();
    for (line, lines) in lines(text) {
        let content = &text[lines.clone()];
        match (content.trim(), numbered(content), entries.last_mut()) {
            ("begin", ..) => begun = true,
            ("end", ..) => begun = false,
            (_, Some((number, start)), _) if begun => {
                entries.push(Entry { number, line, lines, start, header });
            }
            (_, None, Some(last)) if begun => last.lines.end = lines.end,
            _ => {}
        }
    }
    entries
}

/// The number of a line `N: f`, and where f starts.
fn numbered(line: &str) -> Option<(usize, usize)> {
    let rest = line.trim_start().trim_start_matches(|c: char| c.is_ascii_digit());
    let number = line[..line.len() - rest.len()].trim_start().parse().ok()?;
    Some((number, line.len() - rest.trim_start().strip_prefix(':')?.len()))
}
