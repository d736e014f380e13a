//! Model files. They are untrusted: every fault gets a message that names its place.

use std::fmt;

use indexmap::IndexSet;
use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use super::CheckError;
use super::frame::Frame;
use super::structure::{Edge, Game, Model, Neighbourhood, State, StateId, Successors};
use crate::base::budget::Budget;
use crate::base::logic::{Branching, LabelLogics, Logic};
use crate::number::{Integer, Rational, Real};
use crate::syntax::diagnostic::shorten;
use crate::syntax::tree::{AtomId, LabelId};
use crate::syntax::{limits, text};

/// The version of a model with one logic, and that of one in which labels have their own.
const PLAIN_VERSION: u64 = 1;
const VERSION: u64 = 2;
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
    version: u64,
    logic: String,
    labels: Option<StoredLabels>,
    initial: u32,
    states: Vec<StoredState>,
}

/// Each label with the name of its logic. A map would hide that a label is listed twice.
struct StoredLabels(Vec<(String, String)>);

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

impl<'de> Deserialize<'de> for StoredLabels {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for StoredLabels {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the logics of labels, such as {\"go\": \"probabilistic\"}")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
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
            let cause =
                format!("the model has version {version}; this mulab reads up to {VERSION}");
            return Err(ModelError(cause));
        }
        let model = read(serde_json::from_str(json).map_err(malformed)?).map_err(ModelError)?;
        let logics: Vec<Logic> = model.labels.iter().map(|name| model.label_logic(name)).collect();
        let agents = model.agents().map(|agents| agents as usize);
        let has_sums = logics.iter().any(|logic| logic.has_probabilities());
        let budget = &Budget::new(None, has_sums.then_some(SUMMING_WORK), None);
        match (Frame { logics: &logics, model: &model, labels: &[], agents, budget }).verify() {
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
        let own = self.label_logics.iter();
        let own =
            own.map(|(label, logic)| format!(r#"{}: "{logic}""#, serde_json::Value::from(label)));
        let (version, labels) = match self.label_logics.is_empty() {
            true => (PLAIN_VERSION, String::new()),
            false => (VERSION, format!(r#" "labels": {{{}}},"#, Vec::from_iter(own).join(", "))),
        };
        let mut json = format!(
            r#"{{"version": {version}, "logic": "{logic}",{labels} "initial": {initial}, "states": ["#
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
            Successors::Labelled { edges, family } => {
                let (has_neighbourhoods, has_edges) = self.kinds();
                let edges = edges.iter().map(|edge| StoredEdge {
                    to: edge.to.index() as u32,
                    label: label(edge.label),
                    weight: self.has_weights(edge.label).then(|| store_weight(&edge.weight)),
                });
                stored.edges = has_edges.then(|| edges.collect());
                let family = family.iter().map(|set| StoredNeighbourhood {
                    states: numbers(&set.states),
                    label: label(set.label),
                });
                stored.neighbourhoods = has_neighbourhoods.then(|| family.collect());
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
    let logic = read_logic(&stored.logic)?;
    let label_logics = match stored.labels {
        Some(_) if stored.version < VERSION => {
            return Err(format!("`labels` needs version {VERSION}"));
        }
        Some(StoredLabels(labels)) => read_labels(logic, &labels)?,
        None => LabelLogics::default(),
    };
    let labels = IndexSet::from([String::new()]);
    let (count, atoms) = (stored.states.len(), IndexSet::new());
    let mut reader = Reader { logic, label_logics: &label_logics, count, atoms, labels };
    let states = stored.states.into_iter().enumerate().map(|(index, state)| {
        reader.state(state).map_err(|cause| format!("state {index} {cause}"))
    });
    let states = states.collect::<Result<_, _>>()?;
    let (atoms, labels) = (reader.atoms.into_iter().collect(), reader.labels.into_iter().collect());
    Ok(Model { logic, label_logics, initial: state_id(stored.initial), atoms, labels, states })
}

fn read_logic(name: &str) -> Result<Logic, String> {
    shorten(name, MESSAGE_LENGTH).parse::<Logic>().map_err(|error| error.to_string())
}

fn read_labels(usual: Logic, stored: &[(String, String)]) -> Result<LabelLogics, String> {
    let at =
        |label: &str, cause: String| format!("in `labels`, at `{}`: {cause}", shorten(label, 40));
    let read = stored.iter().map(|(label, logic)| {
        Ok((text::normalise(label), read_logic(logic).map_err(|cause| at(label, cause))?))
    });
    let read: Vec<_> = read.collect::<Result<_, String>>()?;
    LabelLogics::new(usual, read.iter().map(|(label, logic)| (&**label, *logic)))
        .map_err(|(place, error)| at(&stored[place].0, error.to_string()))
}

struct Reader<'a> {
    logic: Logic,
    label_logics: &'a LabelLogics,
    count: usize,
    atoms: IndexSet<String>,
    labels: IndexSet<String>,
}

impl Reader<'_> {
    fn state(&mut self, stored: StoredState) -> Result<State, String> {
        let atoms = stored.atoms.iter().map(|name| AtomId::new(intern(&mut self.atoms, name)));
        let mut atoms: Vec<AtomId> = atoms.collect();
        atoms.sort_unstable();
        atoms.dedup();
        let edges = stored.edges.unwrap_or_default();
        let family = stored.neighbourhoods.unwrap_or_default();
        let logic = self.logic;
        let successors = match (logic.has_agents(), stored.game) {
            (true, Some(StoredGame { moves, outcomes }))
                if edges.is_empty() && family.is_empty() =>
            {
                let outcomes = outcomes.into_iter().map(state_id).collect();
                Successors::Game(Box::new(Game { moves, outcomes }))
            }
            (true, _) => return Err(needs(field(logic), "", logic)),
            (false, Some(_)) => return Err(needs(field(logic), "", logic)),
            (false, None) => {
                let labels = edges.iter().map(|edge| (&edge.label, "`edges`"));
                for (label, given) in
                    labels.chain(family.iter().map(|set| (&set.label, "`neighbourhoods`")))
                {
                    match self.label_logics.get(&text::normalise(label)) {
                        Some(own) if field(own) != given => {
                            let under = format!(" under the label `{}`", shorten(label, 40));
                            return Err(needs(field(own), &under, own));
                        }
                        None if field(logic) != given => {
                            return Err(needs(field(logic), "", logic));
                        }
                        _ => {}
                    }
                }
                let family = family.into_iter().map(|set| Neighbourhood {
                    label: LabelId::new(intern(&mut self.labels, &set.label)),
                    states: set.states.into_iter().map(state_id).collect(),
                });
                Successors::Labelled { family: family.collect(), edges: self.edges(edges)? }
            }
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

/// Where a state has its successors.
fn field(logic: Logic) -> &'static str {
    use Branching::{Distribution, Game, Multiset, Neighbourhoods, Set, Single};
    match logic.branching() {
        Set | Single | Multiset | Distribution => "`edges`",
        Neighbourhoods => "`neighbourhoods`",
        Game => "a `game`",
    }
}

fn needs(field: &str, under: &str, logic: Logic) -> String {
    format!("must give its successors{under} as {field}, and in no other way, in {logic} logic")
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
