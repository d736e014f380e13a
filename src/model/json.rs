//! Model files. They are untrusted: every fault gets a message that names its place.

use std::fmt;

use indexmap::IndexSet;
use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use super::CheckError;
use super::frame::Frame;
use super::structure::{Edge, Game, Model, Neighbourhood, State, StateId, Successors};
use crate::base::budget::Budget;
use crate::base::logic::{Branching, Logic};
use crate::number::{Integer, Rational, Real};
use crate::syntax::diagnostic::shorten;
use crate::syntax::tree::{AtomId, LabelId};
use crate::syntax::{limits, text};

/// The version that is written, and the highest that is read.
const VERSION: u64 = 1;
/// The work that reading may spend on the sums of probabilities: a fraction of a second.
const SUMMING_WORK: u64 = 1 << 22;
/// Characters of the input that a message may carry.
const MESSAGE_LENGTH: usize = 200;

/// Why a text is not a model, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ModelError(String);

#[derive(Deserialize)]
#[serde(expecting = "a model: an object with `version`, `logic`, `initial` and `states`")]
struct Versioned {
    version: u64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredModel {
    #[serde(rename = "version")]
    _version: u64,
    logic: String,
    initial: u32,
    states: Vec<StoredState>,
}

#[derive(Default, Deserialize, Serialize)]
#[serde(
    deny_unknown_fields,
    default,
    expecting = "a state, such as {\"atoms\": [], \"edges\": []}"
)]
struct StoredState {
    atoms: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    edges: Option<Vec<StoredEdge>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    neighbourhoods: Option<Vec<StoredNeighbourhood>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    game: Option<StoredGame>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields, expecting = "an edge, such as {\"to\": 0}")]
struct StoredEdge {
    to: u32,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    label: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    weight: Option<StoredWeight>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields, expecting = "a neighbourhood, such as {\"states\": [0, 1]}")]
struct StoredNeighbourhood {
    states: Vec<u32>,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    label: String,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields, expecting = "a game: an object with `moves` and `outcomes`")]
struct StoredGame {
    moves: Vec<u32>,
    outcomes: Vec<u32>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum StoredWeight {
    Number(String),
    Root(StoredRoot),
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct StoredRoot {
    root_of: Vec<String>,
    between: [String; 2],
}

impl<'de> Deserialize<'de> for StoredWeight {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(WeightVisitor)
    }
}

/// Refuses JSON's fractions, which other tools round.
struct WeightVisitor;

impl<'de> Visitor<'de> for WeightVisitor {
    type Value = StoredWeight;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an exact weight in quotes, such as \"1/3\" or \"0.25\"")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<StoredWeight, E> {
        Ok(StoredWeight::Number(text.to_owned()))
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<StoredWeight, E> {
        Ok(StoredWeight::Number(number.to_string()))
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<StoredWeight, E> {
        Ok(StoredWeight::Number(number.to_string()))
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<StoredWeight, A::Error> {
        StoredRoot::deserialize(de::value::MapAccessDeserializer::new(map)).map(StoredWeight::Root)
    }
}

impl Model {
    /// Reads a model file.
    ///
    /// If it is costly to tell whether the probabilities sum to 1, that is left to each check of a
    /// formula in the model.
    ///
    /// ```
    /// use mulab::{Formula, Model};
    ///
    /// let model = Model::from_json(
    ///     r#"{"version": 1, "logic": "graded", "initial": 0,
    ///         "states": [{"atoms": ["p"], "edges": [{"to": 0, "weight": "3"}]}]}"#,
    /// )?;
    /// assert!(model.satisfies(&Formula::parse("nu X. p & <2>X")?)?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_json(json: &str) -> Result<Self, ModelError> {
        let json = json.trim_start_matches('\u{feff}');
        if json.trim().is_empty() {
            return Err(ModelError("the model file is empty".to_owned()));
        }
        let Versioned { version } = serde_json::from_str(json).map_err(malformed)?;
        if !(1..=VERSION).contains(&version) {
            let cause = format!("the model has version {version}; this mulab reads {VERSION}");
            return Err(ModelError(cause));
        }
        let model = read(serde_json::from_str(json).map_err(malformed)?).map_err(ModelError)?;
        let (logic, agents) = (model.logic, model.agents().map(|agents| agents as usize));
        let budget = &Budget::new(None, logic.has_probabilities().then_some(SUMMING_WORK), None);
        match (Frame { logic, model: &model, labels: &[], agents, budget }).verify() {
            Ok(()) => Ok(model),
            Err(CheckError::Undecided(_)) => match model.dangling_edge() {
                Some((from, to)) => {
                    Err(ModelError(format!("state {from} leads to state {to}, which is missing")))
                }
                None => Ok(model),
            },
            Err(error) => Err(ModelError(error.to_string())),
        }
    }

    /// A state, and a number that it leads to though there is no such state.
    fn dangling_edge(&self) -> Option<(usize, usize)> {
        self.states.iter().enumerate().find_map(|(index, state)| {
            let mut highest = 0;
            state.successors.for_each_target(None, |to| highest = highest.max(to.index()));
            (highest >= self.states.len()).then_some((index, highest))
        })
    }

    /// The text of a model file, with one state a line.
    pub fn to_json(&self) -> String {
        let (logic, initial) = (self.logic, self.initial.index());
        let mut json = format!(
            r#"{{"version": {VERSION}, "logic": "{logic}", "initial": {initial}, "states": ["#
        );
        for (index, state) in self.states.iter().enumerate() {
            json += if index == 0 { "\n  " } else { ",\n  " };
            json += &serde_json::to_string(&self.store(state)).expect("a state is plain data");
        }
        json + "\n]}\n"
    }

    fn store(&self, state: &State) -> StoredState {
        let label = |label: LabelId| self.labels[label.index()].clone();
        let numbers = |states: &[StateId]| states.iter().map(|id| id.index() as u32).collect();
        let atoms = state.atoms.iter().map(|atom| self.atoms[atom.index()].clone()).collect();
        let mut stored = StoredState { atoms, ..StoredState::default() };
        match &state.successors {
            Successors::Edges(edges) => {
                let edges = edges.iter().map(|edge| StoredEdge {
                    to: edge.to.index() as u32,
                    label: label(edge.label),
                    weight: self.has_weights().then(|| store_weight(&edge.weight)),
                });
                stored.edges = Some(edges.collect());
            }
            Successors::Neighbourhoods(family) => {
                let family = family.iter().map(|set| StoredNeighbourhood {
                    states: numbers(&set.states),
                    label: label(set.label),
                });
                stored.neighbourhoods = Some(family.collect());
            }
            Successors::Game(game) => {
                let (moves, outcomes) = (game.moves.clone(), numbers(&game.outcomes));
                stored.game = Some(StoredGame { moves, outcomes });
            }
        }
        stored
    }
}

fn store_weight(weight: &Real) -> StoredWeight {
    match weight {
        Real::Rational(weight) => StoredWeight::Number(weight.to_string()),
        Real::Algebraic(root) => {
            let (low, high) = root.between();
            let root_of = root.coefficients().iter().map(Integer::to_string).collect();
            StoredWeight::Root(StoredRoot { root_of, between: [low.to_string(), high.to_string()] })
        }
    }
}

fn malformed(error: serde_json::Error) -> ModelError {
    let (line, column) = (error.line(), error.column());
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
    let kind = if error.is_data() { "" } else { "not JSON: " };
    ModelError(format!("line {line}, column {column}: {kind}{}", shorten(cause, MESSAGE_LENGTH)))
}

fn read(stored: StoredModel) -> Result<Model, String> {
    let logic = shorten(&stored.logic, MESSAGE_LENGTH).parse::<Logic>();
    let logic = logic.map_err(|error| error.to_string())?;
    let labels = IndexSet::from([String::new()]);
    let mut reader = Reader { logic, count: stored.states.len(), atoms: IndexSet::new(), labels };
    let states = stored.states.into_iter().enumerate().map(|(index, state)| {
        reader.state(state).map_err(|cause| format!("state {index} {cause}"))
    });
    let states = states.collect::<Result<_, _>>()?;
    let (atoms, labels) = (reader.atoms.into_iter().collect(), reader.labels.into_iter().collect());
    Ok(Model { logic, initial: state_id(stored.initial), atoms, labels, states })
}

struct Reader {
    logic: Logic,
    count: usize,
    atoms: IndexSet<String>,
    labels: IndexSet<String>,
}

impl Reader {
    fn state(&mut self, stored: StoredState) -> Result<State, String> {
        let atoms = stored.atoms.iter().map(|name| AtomId::new(intern(&mut self.atoms, name)));
        let mut atoms: Vec<AtomId> = atoms.collect();
        atoms.sort_unstable();
        atoms.dedup();
        let edges = stored.edges.unwrap_or_default();
        let family = stored.neighbourhoods.unwrap_or_default();
        let logic = self.logic;
        use Branching::{Distribution, Multiset, Set, Single};
        let successors = match (logic.branching(), edges.is_empty(), family.is_empty(), stored.game)
        {
            (Branching::Game, true, true, Some(StoredGame { moves, outcomes })) => {
                let outcomes = outcomes.into_iter().map(state_id).collect();
                Successors::Game(Box::new(Game { moves, outcomes }))
            }
            (Branching::Game, ..) => return Err(needs("a `game`", logic)),
            (Branching::Neighbourhoods, true, _, None) => {
                let family = family.into_iter().map(|set| Neighbourhood {
                    label: LabelId::new(intern(&mut self.labels, &set.label)),
                    states: set.states.into_iter().map(state_id).collect(),
                });
                Successors::Neighbourhoods(family.collect())
            }
            (Branching::Neighbourhoods, ..) => return Err(needs("`neighbourhoods`", logic)),
            (Set | Single | Multiset | Distribution, _, true, None) => {
                Successors::Edges(self.edges(edges)?)
            }
            (Set | Single | Multiset | Distribution, ..) => return Err(needs("`edges`", logic)),
        };
        Ok(State { atoms, successors })
    }

    fn edges(&mut self, stored: Vec<StoredEdge>) -> Result<Vec<Edge>, String> {
        let mut edges = Vec::with_capacity(stored.len());
        for StoredEdge { to, label, weight } in stored {
            let weight = weight.map_or(Ok(Real::ONE), read_weight);
            let weight = weight.map_err(|why| format!("has a bad weight to state {to}: {why}"))?;
            // An edge of weight 0 is no edge, but one that dangles is kept to be reported.
            if weight != Real::ZERO || to as usize >= self.count {
                let label = LabelId::new(intern(&mut self.labels, &label));
                edges.push(Edge { to: state_id(to), label, weight });
            }
        }
        Ok(edges)
    }
}

fn needs(field: &str, logic: Logic) -> String {
    format!("must give its successors as {field}, and in no other way, in {logic} logic")
}

fn state_id(number: u32) -> StateId {
    StateId::new(number as usize)
}

/// Names get the one spelling that they get in formulas.
fn intern(names: &mut IndexSet<String>, name: &str) -> usize {
    let name = text::normalise(name);
    names.get_index_of(&*name).unwrap_or_else(|| names.insert_full(name.into_owned()).0)
}

fn read_weight(stored: StoredWeight) -> Result<Real, String> {
    match stored {
        StoredWeight::Number(text) => read_number(&text).map(Real::Rational),
        StoredWeight::Root(StoredRoot { root_of, between: [low, high] }) => {
            let coefficients: Result<Vec<_>, _> = root_of.iter().map(|c| read_number(c)).collect();
            Real::root_between(&coefficients?, &read_number(&low)?, &read_number(&high)?)
                .map_err(|error| error.to_string())
        }
    }
}

/// `3`, `-1/3` or `0.25`.
fn read_number(text: &str) -> Result<Rational, String> {
    let decimal = |part: &str| {
        let (whole, fraction) = part.trim().split_once('.').unwrap_or((part.trim(), ""));
        let digits = [whole, fraction].concat();
        if digits.len() > limits::DIGITS {
            return Err(format!("it has more than the limit of {} digits", limits::DIGITS));
        }
        let value = digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| digits.parse().ok());
        let value: Integer = value.flatten().ok_or_else(|| {
            format!("`{}` is not a number such as 3, 1/3 or 0.25", shorten(text, MESSAGE_LENGTH))
        })?;
        Ok(Rational::from_parts_signed(value, Integer::from(10).pow(fraction.len())))
    };
    let negated = text.trim().strip_prefix('-');
    let magnitude = negated.unwrap_or(text);
    let (numerator, denominator) = magnitude.split_once('/').unwrap_or((magnitude, "1"));
    let (numerator, denominator) = (decimal(numerator)?, decimal(denominator)?);
    if denominator.is_zero() {
        return Err("its denominator is zero".to_owned());
    }
    let value = numerator / denominator;
    Ok(if negated.is_some() { -value } else { value })
}
