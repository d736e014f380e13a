//! Certificates as text. A line is a keyword, the number of what it adds, and a JSON value.

use std::fmt;
use std::str::FromStr;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::steps::{Certificate, Loop, State, Step};
use crate::base::logic::Logic;
use crate::syntax::diagnostic::shorten;

const TITLE: &str = "mulab certificate";
const VERSION: &str = "1";
const END: &str = "end";

/// Text that is not a whole certificate. The message names the line and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct CertificateError {
    line: usize,
    cause: String,
}

impl fmt::Display for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{TITLE} {VERSION}\nlogic {}", self.logic)?;
        write_all(f, "constant", 0, &self.constant)?;
        write_all(f, "renamed", 0, &self.renamed)?;
        write_all(f, "operator", 0, &self.operators)?;
        write_all(f, "variable", 1, &self.variables)?;
        write_all(f, "fact", 0, &self.facts)?;
        let mut number = 0;
        for step in &self.steps {
            match step {
                Step::Loop(Loop { states, sequents }) => {
                    writeln!(f, "loop {number}")?;
                    for (index, State { slots, summaries }) in states.iter().enumerate() {
                        write_all(f, "  state", index, [slots])?;
                        write_all(f, "    summary", 0, summaries)?;
                    }
                    write_all(f, "  sequent", 0, sequents)?;
                }
                Step::Pairs(pairs) => {
                    writeln!(f, "pairs {number}")?;
                    write_all(f, "  pair", 0, pairs)?;
                }
                _ => write_all(f, "clause", number, [step])?,
            }
            number += step.clause_count();
        }
        writeln!(f, "{END}")
    }
}

fn write_all(
    f: &mut fmt::Formatter<'_>,
    keyword: &str,
    first: usize,
    entries: impl IntoIterator<Item: Serialize>,
) -> fmt::Result {
    (first..).zip(entries).try_for_each(|(number, entry)| {
        writeln!(f, "{keyword} {number} {}", serde_json::to_string(&entry).map_err(|_| fmt::Error)?)
    })
}

impl FromStr for Certificate {
    type Err = CertificateError;

    fn from_str(text: &str) -> Result<Self, CertificateError> {
        let lines = (1..).zip(text.trim_start_matches('\u{feff}').lines().map(str::trim));
        let mut lines = lines.filter(|(_, line)| !line.is_empty() && !line.starts_with("//"));
        let at = |line: usize| move |cause: String| CertificateError { line, cause };
        let mut next = || {
            let cause = format!("the certificate is cut off: its last line must be `{END}`");
            lines.next().ok_or_else(|| at(text.lines().count().max(1))(cause))
        };
        let (line, title) = next()?;
        read_title(title).map_err(at(line))?;
        let (line, logic) = next()?;
        let mut reader = Reader::new(read_logic(logic).map_err(at(line))?);
        loop {
            match next()? {
                (_, END) => break,
                (line, entry) => reader.read(entry).map_err(at(line))?,
            }
        }
        match next() {
            Ok((line, _)) => Err(at(line)(format!("there is more after `{END}`"))),
            Err(_) => Ok(reader.certificate),
        }
    }
}

fn read_title(line: &str) -> Result<(), String> {
    match line.strip_prefix(TITLE).map(str::trim) {
        Some(VERSION) => Ok(()),
        Some(other) => {
            Err(format!("this mulab reads version {VERSION}, not `{}`", shorten(other, 20)))
        }
        None => Err(format!("a certificate starts with `{TITLE} {VERSION}`")),
    }
}

fn read_logic(line: &str) -> Result<Logic, String> {
    let name = line.strip_prefix("logic ").ok_or("expected `logic` and its name")?;
    shorten(name.trim(), 20).parse::<Logic>().map_err(|error| error.to_string())
}

struct Reader {
    certificate: Certificate,
    /// How many clauses the steps before the last one add.
    settled: usize,
}

impl Reader {
    fn new(logic: Logic) -> Self {
        let (constant, renamed, operators, variables, facts, steps) = Default::default();
        Self {
            certificate: Certificate {
                logic,
                constant,
                renamed,
                operators,
                variables,
                facts,
                steps,
            },
            settled: 0,
        }
    }

    fn read(&mut self, line: &str) -> Result<(), String> {
        let (keyword, rest) = first_word(line);
        let (number, json) = first_word(rest);
        let entry = Entry { keyword, number, json };
        let Certificate { constant, renamed, operators, variables, facts, steps, .. } =
            &mut self.certificate;
        match (keyword, steps.last_mut()) {
            ("constant", _) => entry.add_to(constant, 0),
            ("renamed", _) => entry.add_to(renamed, 0),
            ("operator", _) => entry.add_to(operators, 0),
            ("variable", _) => entry.add_to(variables, 1),
            ("fact", _) => entry.add_to(facts, 0),
            ("clause" | "loop" | "pairs", last) => {
                self.settled += last.map_or(0, |step| step.clause_count());
                entry.require_number(self.settled)?;
                steps.push(match (keyword, json) {
                    ("clause", _) => entry.value()?,
                    ("loop", "") => Step::Loop(Loop::default()),
                    (_, "") => Step::Pairs(Vec::new()),
                    _ => return Err(format!("`{keyword}` takes only a number")),
                });
                Ok(())
            }
            ("state", Some(Step::Loop(Loop { states, .. }))) => {
                entry.require_number(states.len())?;
                states.push(State { slots: entry.value()?, summaries: Vec::new() });
                Ok(())
            }
            ("summary", Some(Step::Loop(Loop { states, .. }))) => {
                entry.add_to(&mut states.last_mut().ok_or("a summary needs a state")?.summaries, 0)
            }
            ("sequent", Some(Step::Loop(Loop { sequents, .. }))) => entry.add_to(sequents, 0),
            ("pair", Some(Step::Pairs(pairs))) => entry.add_to(pairs, 0),
            _ => Err(format!("`{}` starts no line that can stand here", shorten(keyword, 20))),
        }
    }
}

fn first_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace)
        .map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}

struct Entry<'a> {
    keyword: &'a str,
    number: &'a str,
    json: &'a str,
}

impl Entry<'_> {
    fn add_to<T: DeserializeOwned>(&self, list: &mut Vec<T>, first: usize) -> Result<(), String> {
        self.require_number(first + list.len())?;
        list.push(self.value()?);
        Ok(())
    }

    fn require_number(&self, expected: usize) -> Result<(), String> {
        if self.number.parse() == Ok(expected) {
            return Ok(());
        }
        Err(format!("expected {} {expected}, not `{}`", self.keyword, shorten(self.number, 20)))
    }

    fn value<T: DeserializeOwned>(&self) -> Result<T, String> {
        serde_json::from_str(self.json).map_err(|error| {
            let message = error.to_string();
            let cause = message.rsplit_once(" at line ").map_or(&message[..], |(cause, _)| cause);
            format!("{} {}: {}", self.keyword, self.number, shorten(cause, 200))
        })
    }
}
