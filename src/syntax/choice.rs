//! Reading the name of an enum's member.

use std::fmt::Display;

/// A name that none of the choices has, such as that of a syntax or an engine.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct UnknownName(String);

/// The choice that is written as `name`. The error calls the choices by `noun`, and lists them.
pub(crate) fn choose<T: Copy + Display>(
    noun: &str,
    name: &str,
    choices: &[T],
) -> Result<T, UnknownName> {
    choices.iter().copied().find(|choice| choice.to_string() == name).ok_or_else(|| {
        let names: Vec<String> = choices.iter().map(T::to_string).collect();
        UnknownName(format!("unknown {noun} `{name}`; choose from {}", names.join(", ")))
    })
}
