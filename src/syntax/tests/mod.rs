//! Tables in the users' own syntax, and seeded properties.

mod dialects;
mod files;
mod foreign;
mod growth;
mod native;
mod properties;
mod warnings;
mod writers;

use crate::{Formula, Syntax};

/// A text of any syntax, as the native writer prints it.
fn rewritten(syntax: Syntax, text: &str) -> String {
    Formula::parse_syntax(text, syntax).unwrap_or_else(|error| panic!("{error}")).to_string()
}

fn assert_reads(syntax: Syntax, table: &[(&str, &str)]) {
    for (text, expected) in table {
        assert_eq!(rewritten(syntax, text), *expected, "{text}");
        let logic = Formula::parse_syntax(text, syntax).unwrap().logic();
        assert_eq!(Formula::parse_as(expected, logic).unwrap().to_string(), *expected);
    }
}

/// Each row is a text, the column of its error, and a part of the cause.
fn assert_refuses(syntax: Syntax, table: &[(&str, usize, &str)]) {
    for &(text, column, cause) in table {
        let error = Formula::parse_syntax(text, syntax).expect_err(text);
        assert!(error.column() == column && error.cause().contains(cause), "{text}\n{error}");
    }
}
