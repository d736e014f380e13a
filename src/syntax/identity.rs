//! When two formulas are the same.
//!
//! The order of the table of nodes depends on how a formula was made, so it is their texts that
//! are compared.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use super::tree::Formula;

/// Two formulas are equal if [`to_file_text`](Formula::to_file_text) writes them alike. So the
/// logic, the names of variables and the order of operands count, and spacing does not.
///
/// ```
/// use mulab::Formula;
///
/// assert_eq!(Formula::parse("◇(p∧q)")?, Formula::parse("<>(p & q)")?);
/// assert_ne!(Formula::parse("p & q")?, Formula::parse("q & p")?);
/// # Ok::<(), mulab::ParseError>(())
/// ```
impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Formula {}

impl PartialOrd for Formula {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The order of the texts, which says nothing about meaning.
impl Ord for Formula {
    fn cmp(&self, other: &Self) -> Ordering {
        self.to_file_text().cmp(&other.to_file_text())
    }
}

impl Hash for Formula {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.to_file_text().hash(state);
    }
}
