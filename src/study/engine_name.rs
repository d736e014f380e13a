//! The engines' names, on the command line and in studies.

use std::fmt;
use std::str::FromStr;

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::Engine;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct EngineName(pub(crate) Engine);

impl EngineName {
    const ALL: [Self; 3] = [Self(Engine::Fast), Self(Engine::Paper), Self(Engine::PaperFinal)];

    fn name(self) -> &'static str {
        match self.0 {
            Engine::Fast => "fast",
            Engine::Paper => "paper",
            Engine::PaperFinal => "paper-final",
        }
    }
}

impl ValueEnum for EngineName {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()).help(match self.0 {
            Engine::Fast => "The default engine",
            Engine::Paper => "The algorithm of Hausmann and Schröder as written",
            Engine::PaperFinal => "The same, propagating only once the whole graph is built",
        }))
    }
}

impl FromStr for EngineName {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        Self::ALL.into_iter().find(|engine| engine.name() == name).ok_or_else(|| {
            format!("unknown engine `{name}`; choose from {}", Self::ALL.map(Self::name).join(", "))
        })
    }
}

impl fmt::Display for EngineName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
