//! A file of formulas: which syntax it has, and where each formula lies. Formulas are parsed one
//! by one, so that picking one does not cost the others.

use std::borrow::Cow;
use std::ops::Range;
use std::path::Path;

use super::cursor::{Comments, Cursor};
use super::envelope::Envelope;
use super::header::Header;
use super::places::Text;
use super::{Given, Parsed, Syntax, read, refusals};
use crate::base::logic::{LabelLogics, Logic};
use crate::syntax::diagnostic::ParseError;
use crate::syntax::text::normalise;

/// What is known about a text before it is read.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reading {
    pub(crate) syntax: Option<Syntax>,
    pub(crate) logic: Option<Logic>,
    /// Whether each line is a formula of its own.
    pub(crate) lines: bool,
    /// Whether SMV's keywords are atoms, as they were in version 0.1.0.
    pub(crate) as_released: bool,
}

#[derive(Debug)]
pub(crate) struct Document {
    text: String,
    reading: Reading,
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

impl Syntax {
    /// The syntax that a file's extension names.
    pub(crate) fn of_path(path: &Path) -> Option<Self> {
        let extension = extension(path)?;
        Self::ALL.iter().copied().find(|syntax| syntax.profile().extensions.contains(&&*extension))
    }
}

fn extension(path: &Path) -> Option<String> {
    Some(path.extension()?.to_str()?.to_ascii_lowercase())
}

impl Document {
    /// The text of a file, whose extension states the syntax unless `reading` does. Fails if the
    /// extension is that of a language that is not supported.
    pub(crate) fn of_file(path: &Path, text: String, reading: Reading) -> Result<Self, ParseError> {
        let syntax = reading.syntax.or_else(|| Syntax::of_path(path));
        let document = Self::new(text, Reading { syntax, ..reading });
        let refusal = match extension(path).filter(|_| syntax.is_none()).as_deref() {
            Some("ltlf" | "ltlfmt" | "ldlf") => Some(&refusals::FINITE),
            Some("props" | "pctl" | "csl" | "prism") => {
                document.first_error().and(Some(&refusals::PRISM))
            }
            Some("tlsf") => document.first_error().and(Some(&refusals::TLSF)),
            _ => None,
        };
        match refusal {
            Some(refusal) => Err(refusal.of("", &Cursor::new(&document.text, 0))),
            None => Ok(document),
        }
    }

    pub(crate) fn new(text: String, reading: Reading) -> Self {
        let text = match normalise(&text) {
            Cow::Owned(changed) => changed,
            Cow::Borrowed(_) => text,
        };
        let mut document = Self { text, reading, syntax: Syntax::Native, entries: Vec::new() };
        if matches!(reading.syntax, None | Some(Syntax::Lwb)) {
            document.entries = numbered_entries(&document.text, &document.header());
            if !document.entries.is_empty() {
                return Self { syntax: Syntax::Lwb, ..document };
            }
        }
        document.divide(reading.syntax.unwrap_or(Syntax::Native));
        if reading.syntax.is_none() {
            document.detect(reading.logic);
        }
        document
    }

    fn header(&self) -> Header {
        Header::of(self.reading.logic)
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// Whether only the content has told the syntax.
    pub(crate) fn is_guessed(&self) -> bool {
        self.reading.syntax.is_none()
    }

    /// Takes a syntax, and finds the formulas that the text has in it.
    pub(super) fn divide(&mut self, syntax: Syntax) {
        let (text, header) = (&self.text, self.header());
        let blocks =
            matches!(syntax, Syntax::Ltl | Syntax::Spin).then(|| block_entries(text, &header));
        self.syntax = syntax;
        self.entries = match blocks.flatten() {
            Some(blocks) => blocks,
            None if self.reading.lines || matches!(syntax, Syntax::Spot | Syntax::Cegarbox) => {
                let dialect = syntax.profile().dialect;
                line_entries(text, &header, dialect.map_or(&Comments::NATIVE, |it| it.comments))
            }
            None => vec![Entry { number: 1, line: 1, lines: 0..text.len(), start: 0, header }],
        };
    }

    pub(crate) fn parse(&self, entry: &Entry) -> Result<Parsed, ParseError> {
        self.parse_with(entry, entry.header.clone(), &[])
    }

    /// Reads a formula about a model that has these logics, these agents and these labels. The logics
    /// and the agents are taken where neither a header nor the caller has stated them, if they fit.
    pub(crate) fn parse_preferring(
        &self,
        entry: &Entry,
        (logic, label_logics): (Logic, &LabelLogics),
        agents: Option<u32>,
        labels: &[String],
    ) -> Result<Parsed, ParseError> {
        let mut stated = entry.header.clone();
        if self.syntax != Syntax::Native || stated.read(&mut self.cursor(entry)).is_err() {
            return self.parse_with(entry, entry.header.clone(), labels);
        }
        let agents = stated.agents.or(agents);
        let logics =
            if stated.logic.is_some() { stated } else { Header::mixing(logic, label_logics) };
        let header = Header { agents, ..logics };
        self.parse_with(entry, header, labels).or_else(|_| self.parse(entry))
    }

    fn cursor(&self, entry: &Entry) -> Cursor<'_> {
        Cursor::new(&self.text[entry.lines.clone()], entry.start)
    }

    fn parse_with(
        &self,
        entry: &Entry,
        header: Header,
        labels: &[String],
    ) -> Result<Parsed, ParseError> {
        let as_released = self.reading.as_released;
        let given = Given { header, is_guessed: self.is_guessed(), as_released, labels };
        let mut parsed = read(self.cursor(entry), self.syntax, given).map_err(|mut error| {
            error.0.line += entry.line - 1;
            error
        })?;
        parsed.warnings.iter_mut().for_each(|warning| warning.diagnostic.line += entry.line - 1);
        Ok(parsed)
    }

    /// The text of a formula of this document, with the places of its conjuncts.
    pub(crate) fn text_of<'a>(&'a self, entry: &Entry, parsed: &'a Parsed) -> Text<'a> {
        Text::new(&self.text[entry.lines.clone()], entry.line, &parsed.places)
    }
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
fn line_entries(text: &str, given: &Header, comments: &'static Comments) -> Vec<Entry> {
    let (mut entries, mut header) = (Vec::new(), given.clone());
    let mut stated = given.clone();
    for (line, lines) in lines(text) {
        let mut cursor = Cursor::new(&text[lines.clone()], 0).with_comments(comments);
        if stated.read(&mut cursor).is_ok() && cursor.is_done() {
            if stated != *given {
                header = stated.clone();
            }
            continue;
        }
        let header = header.clone();
        entries.push(Entry { number: entries.len() + 1, line, lines, start: 0, header });
        stated = given.clone();
    }
    entries
}

/// SPIN's blocks `ltl name { f }`, if the text is several of them and nothing else.
fn block_entries(text: &str, header: &Header) -> Option<Vec<Entry>> {
    let (mut entries, mut cursor) = (Vec::new(), Cursor::new(text, 0));
    let (mut line, mut line_start, mut counted) = (1, 0, 0);
    while !cursor.is_done() {
        let start = cursor.at;
        Envelope::Block.open(&mut cursor)?;
        let mut depth = 1;
        while depth > 0 && !cursor.is_done() {
            depth += isize::from(cursor.peek() == b'{') - isize::from(cursor.peek() == b'}');
            cursor.skip();
        }
        for (offset, _) in text[counted..start].match_indices('\n') {
            (line, line_start) = (line + 1, counted + offset + 1);
        }
        counted = start;
        let (lines, start) = (line_start..cursor.end, start - line_start);
        entries.push(Entry {
            number: entries.len() + 1,
            line,
            lines,
            start,
            header: header.clone(),
        });
        cursor.eat(";");
    }
    (entries.len() > 1).then_some(entries)
}

/// The formulas `N: f` of an LWB file, between `begin` and `end`. One may span lines.
fn numbered_entries(text: &str, header: &Header) -> Vec<Entry> {
    let mut entries: Vec<Entry> = Vec::new();
    // Lines cut from a file have no `begin`.
    let mut begun = numbered(text.trim_start()).is_some();
    for (line, lines) in lines(text) {
        let content = &text[lines.clone()];
        match (content.trim(), numbered(content), entries.last_mut()) {
            ("begin", ..) => begun = true,
            ("end", ..) => begun = false,
            (_, Some((number, start)), _) if begun => {
                entries.push(Entry { number, line, lines, start, header: header.clone() });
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
