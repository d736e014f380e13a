//! The engines' names, on the command line and in studies.

use std::fmt;
use std::str::FromStr;

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::{Engine, UnknownName};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct EngineName(pub(crate) Engine);

impl ValueEnum for EngineName {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self(Engine::Fast), Self(Engine::Paper), Self(Engine::PaperFinal)]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.0.name()).help(match self.0 {
            Engine::Fast => "The default engine",
            Engine::Paper => "The algorithm of Hausmann and Schröder as written",
            Engine::PaperFinal => "The same, propagating only once the whole graph is built",
        }))
    }
}

impl FromStr for EngineName {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        name.parse().map(Self)
    }
}

impl fmt::Display for EngineName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
