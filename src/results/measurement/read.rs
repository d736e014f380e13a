//! Reads measurements a row at a time, also after a spreadsheet has saved them.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

use super::{COLUMNS, FORMAT, Notation, READERS, Row};
use crate::syntax::text;

/// The columns without which a row means nothing.
const REQUIRED: [&str; 8] = [
    "logic",
    "family",
    "size",
    "alternation_depth",
    "solver",
    "verdict",
    "wall_seconds",
    "formula_hash",
];

/// The header must begin within this many bytes.
const HEAD: u64 = 64 << 10;

#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub(crate) struct ReadError {
    path: PathBuf,
    cause: Cause,
}

#[derive(Debug, thiserror::Error)]
enum Cause {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error(transparent)]
    Csv(#[from] csv::Error),
    #[error(transparent)]
    Encoding(#[from] text::DecodeError),
    #[error("this is a workbook or an archive; save it as CSV")]
    Workbook,
    #[error("no header with the columns {}", REQUIRED.join(", "))]
    NoHeader,
    #[error("the header has no column `{0}`")]
    MissingColumn(&'static str),
    #[error("the header has two columns `{0}`")]
    DoubleColumn(&'static str),
    #[error("line {line} has {found} cells, but the header has {expected}{hint}")]
    Width { line: u64, found: usize, expected: usize, hint: &'static str },
    #[error("line {line}, column `{column}`: `{text}` {complaint}")]
    Cell { line: u64, column: &'static str, text: String, complaint: String },
    #[error("line {0} is in format {1}, which needs a newer mulab")]
    Newer(u64, u64),
}

/// Every row of a file.
pub(crate) fn read_all(path: &Path) -> Result<Vec<Row>, ReadError> {
    let mut rows = Vec::new();
    read_file(path, |row, _| rows.push(row.clone()))?;
    Ok(rows)
}

/// Shows `visit` each row and its line number.
pub(crate) fn read_file(path: &Path, visit: impl FnMut(&Row, u64)) -> Result<(), ReadError> {
    let result = File::open(path).map_err(Cause::from).and_then(|file| read(file, visit));
    result.map_err(|cause| ReadError { path: path.to_owned(), cause })
}

/// [`read_file`], for contents that are already in memory.
pub(crate) fn read_bytes(
    path: &Path,
    contents: &[u8],
    visit: impl FnMut(&Row, u64),
) -> Result<(), ReadError> {
    read(contents, visit).map_err(|cause| ReadError { path: path.to_owned(), cause })
}

fn read(mut input: impl Read, mut visit: impl FnMut(&Row, u64)) -> Result<(), Cause> {
    let head = read_head(&mut input)?;
    let layout = Layout::find(&head)?;
    let mut body = Cursor::new(head);
    body.set_position(layout.start);
    let mut reader = records(body.chain(input), layout.delimiter);
    let mut record = csv::ByteRecord::new();
    reader.read_byte_record(&mut record)?;
    let mut row = Row::default();
    while reader.read_byte_record(&mut record)? {
        let line = layout.lines_before + record.position().map_or(0, csv::Position::line);
        if layout.fill(&mut row, &record, line)? {
            visit(&row, line);
        }
    }
    Ok(())
}

/// The start of the input, or all of it as UTF-8 if it is in a wide encoding.
fn read_head(input: &mut impl Read) -> Result<Vec<u8>, Cause> {
    let mut head = Vec::new();
    input.take(HEAD).read_to_end(&mut head)?;
    if head.starts_with(b"PK\x03\x04") || head.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(Cause::Workbook);
    }
    if head.iter().take(8).any(|&byte| byte == 0) {
        input.read_to_end(&mut head)?;
        head = decode(&head)?.into_owned().into_bytes();
    }
    Ok(head.strip_prefix("\u{feff}".as_bytes()).map(<[u8]>::to_vec).unwrap_or(head))
}

fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Cause> {
    match std::str::from_utf8(bytes) {
        Ok(text) if !text.contains('\0') => Ok(text.into()),
        _ => Ok(text::decode(bytes.to_vec())?.into()),
    }
}

fn records<R: Read>(input: R, delimiter: u8) -> csv::Reader<R> {
    csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(input)
}

/// Where a file's header is, and what it says.
struct Layout {
    start: u64,
    lines_before: u64,
    delimiter: u8,
    /// For each cell, its place in [`COLUMNS`].
    columns: Vec<Option<usize>>,
}

impl Layout {
    /// The header is the first line that, split by some delimiter, names several of our columns.
    fn find(head: &[u8]) -> Result<Self, Cause> {
        let (mut start, mut lines_before) = (0, 0);
        for line in head.split_inclusive(|byte| b"\r\n".contains(byte)) {
            for delimiter in *b",;\t|" {
                let mut names = csv::ByteRecord::new();
                records(line, delimiter).read_byte_record(&mut names)?;
                let columns: Vec<_> = names.iter().map(column_named).collect();
                if columns.iter().flatten().count() >= 3 {
                    return Self { start, lines_before, delimiter, columns }.checked();
                }
            }
            start += line.len() as u64;
            lines_before += u64::from(line.ends_with(b"\n"));
        }
        Err(Cause::NoHeader)
    }

    fn checked(self) -> Result<Self, Cause> {
        for (index, name) in COLUMNS.iter().enumerate() {
            match self.columns.iter().filter(|&&column| column == Some(index)).count() {
                0 if REQUIRED.contains(name) => return Err(Cause::MissingColumn(name)),
                0 | 1 => {}
                _ => return Err(Cause::DoubleColumn(name)),
            }
        }
        Ok(self)
    }

    /// Reads a record into `row`, and tells whether it was one: empty rows and repeated headers,
    /// as in files joined end to end, are not.
    fn fill(&self, row: &mut Row, record: &csv::ByteRecord, line: u64) -> Result<bool, Cause> {
        let is_header = |(cell, &column): (&[u8], &Option<usize>)| column_named(cell) == column;
        if record.as_slice().trim_ascii().is_empty()
            || record.iter().zip(&self.columns).all(is_header) && record.len() > 1
        {
            return Ok(false);
        }
        self.check_width(record, line)?;
        let notation = if self.delimiter == b';' { Notation::DecimalComma } else { Notation::Open };
        for (cell, column) in record.iter().zip(&self.columns) {
            let Some(index) = *column else { continue };
            let read = match decode(cell) {
                Ok(text) => READERS[index](row, text.trim(), notation),
                Err(_) => {
                    Err("is not text in UTF-8 or Windows-1252; save the file as UTF-8".to_owned())
                }
            };
            read.map_err(|complaint| {
                let text =
                    super::plain_text(&String::from_utf8_lossy(cell)).chars().take(40).collect();
                Cause::Cell { line, column: COLUMNS[index], text, complaint }
            })?;
        }
        // Spreadsheets capitalise words and bind spaces, and rows are matched by these two.
        row.logic.make_ascii_lowercase();
        if row.machine.contains('\u{a0}') {
            row.machine = row.machine.replace('\u{a0}', " ");
        }
        match row.format {
            Some(format) if format > FORMAT => Err(Cause::Newer(line, format)),
            _ => Ok(true),
        }
    }

    fn check_width(&self, record: &csv::ByteRecord, line: u64) -> Result<(), Cause> {
        let (found, expected) = (record.len(), self.columns.len());
        let needed = self.columns.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        let hint = if found < needed {
            "; if a study was cut short there, run it again to resume it"
        } else if record.iter().skip(expected).any(|cell| !cell.trim_ascii().is_empty()) {
            "; a cell that holds the delimiter needs quotes"
        } else {
            return Ok(());
        };
        Err(Cause::Width { line, found, expected, hint })
    }
}

/// The column of this name, in any case, with spaces or hyphens for underscores.
fn column_named(name: &[u8]) -> Option<usize> {
    let name = String::from_utf8_lossy(name);
    let name = name.trim_matches(|c: char| c.is_whitespace() || c == '"' || c == '\u{feff}');
    let folded =
        || name.chars().map(|c| if " -".contains(c) { '_' } else { c.to_ascii_lowercase() });
    COLUMNS.iter().position(|column| column.len() == name.len() && column.chars().eq(folded()))
}

#[cfg(test)]
mod tests {
    use super::super::header;
    use super::*;
    use crate::base::verdict::VerdictKind;

    const CLEAN: &str = "logic,family,size,alternation_depth,solver,verdict,wall_seconds,formula_hash\n\
                         graded,café,12,2,fast,sat,1.25,h1\n";

    fn rows(bytes: &[u8]) -> Result<Vec<Row>, String> {
        let mut rows = Vec::new();
        read(bytes, |row, _| rows.push(row.clone())).map_err(|cause| cause.to_string())?;
        Ok(rows)
    }

    #[test]
    fn a_written_row_is_read_back() {
        let detail = "=\"a\", b".to_owned();
        let row = Row {
            detail,
            verdict: VerdictKind::Memout,
            work: Some(u64::MAX),
            last_step: true,
            ..Row::default()
        };
        let file = [header().into_bytes(), row.line().unwrap()].concat();
        assert_eq!(rows(&file), Ok(vec![row]));
    }

    #[test]
    fn a_spreadsheet_changes_nothing() {
        let saved = "\u{feff}My study;;\r\n;;\r\nVerdict;note;logic;family;size;Alternation Depth;solver;\
                     wall_seconds;formula_hash\r\n;;;\r\nSAT;x; Graded ;café;12;2;fast;1,250;h1;;\r\n\r\n";
        let wide: Vec<u8> = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let legacy: Vec<u8> = CLEAN.chars().map(|c| c as u8).collect();
        let joined = format!("{}\n{CLEAN}", CLEAN.lines().next().unwrap());
        let clean = rows(CLEAN.as_bytes()).unwrap();
        assert_eq!(clean[0].wall_seconds, Some(1.25));
        for variant in [
            saved.as_bytes(),
            &wide,
            &legacy,
            joined.as_bytes(),
            CLEAN.replace('\n', "\r").as_bytes(),
        ] {
            assert_eq!(rows(variant).as_ref(), Ok(&clean));
        }
    }

    #[test]
    fn faults_are_named() {
        for (from, to, message) in [
            ("verdict", "result", "no column `verdict`"),
            ("family", "logic", "two columns `logic`"),
            (",sat,", ",yes,", "line 2, column `verdict`: `yes` is not one of sat, unsat"),
            ("1.25", "1,25", "line 2 has 9 cells"),
            (",1.25,h1\n", "", "line 2 has 6 cells"),
            (
                "hash\ngraded,café,12,2,fast,sat,1.25,h1",
                "hash,format\nl,f,1,2,s,sat,1,h,2",
                "newer mulab",
            ),
        ] {
            let error = rows(CLEAN.replace(from, to).as_bytes()).unwrap_err();
            assert!(error.contains(message), "{error}");
        }
    }
}
