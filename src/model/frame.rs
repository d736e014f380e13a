//! What makes a model a frame of its logic.

use super::structure::{Edge, Game, Model, State, Successors};
use super::{CheckError, weight};
use crate::base::budget::Budget;
use crate::base::logic::{Branching, Logic};
use crate::number::{Rational, Real};
use crate::syntax::diagnostic::shorten;
use crate::syntax::tree::LabelId;

/// Whether the models of one logic can be read as models of the other.
pub(super) fn are_akin(one: Logic, other: Logic) -> bool {
    one.branching() == other.branching() || (one.is_kripke() && other.is_kripke())
}

/// Whether every state needs an edge under every label of a formula.
pub(super) fn is_total(logic: Logic) -> bool {
    // A game has no labels, and an outcome for each joint move.
    !logic.allows_dead_ends() && !logic.has_agents()
}

/// The conditions that logics put on the states of one model.
pub(super) struct Frame<'a> {
    /// One for each label of the model.
    pub(super) logics: &'a [Logic],
    pub(super) model: &'a Model,
    /// The labels that need successors at every state.
    pub(super) labels: &'a [LabelId],
    /// The agents of every game, if that is prescribed.
    pub(super) agents: Option<usize>,
    pub(super) budget: &'a Budget,
}

impl Frame<'_> {
    pub(super) fn verify(&self) -> Result<(), CheckError> {
        let count = self.model.states.len();
        if self.model.initial.index() >= count {
            let initial = self.model.initial.index();
            return fail(format!("the initial state is {initial}, but {}", self.extent()));
        }
        for (index, state) in self.model.states.iter().enumerate() {
            self.verify_state(state).map_err(|error| match error {
                CheckError::NotAFrame(cause) => {
                    CheckError::NotAFrame(format!("state {index} {cause}"))
                }
                other => other,
            })?;
        }
        Ok(())
    }

    fn verify_state(&self, state: &State) -> Result<(), CheckError> {
        self.budget.spend(state.successors.size() + state.atoms.len() / 8)?;
        if !state.atoms.is_sorted() {
            return fail("has its atoms out of order".to_owned());
        }
        let mut highest = 0;
        state.successors.for_each_target(None, |target| highest = highest.max(target.index()));
        if highest >= self.model.states.len() {
            return fail(format!("leads to state {highest}, but {}", self.extent()));
        }
        match (&state.successors, self.logics[0].has_agents()) {
            (Successors::Game(game), true) => self.verify_game(game),
            (Successors::Labelled { edges, family }, false) => {
                edges.iter().try_for_each(|edge| self.verify_kind(edge.label, false))?;
                family.iter().try_for_each(|set| self.verify_kind(set.label, true))?;
                self.verify_edges(edges)
            }
            (_, true) => fail(format!("needs a game in {} logic", self.logics[0])),
            (_, false) => fail(format!("has a game, which {} logic lacks", self.logics[0])),
        }
    }

    fn logic(&self, label: LabelId) -> Logic {
        self.logics[label.index()]
    }

    fn verify_kind(&self, label: LabelId, is_neighbourhood: bool) -> Result<(), CheckError> {
        use Branching::{Distribution, Game, Multiset, Neighbourhoods, Set, Single};
        let logic = self.logic(label);
        let needed = match (logic.branching(), is_neighbourhood) {
            (Neighbourhoods, true) | (Set | Single | Multiset | Distribution, false) => {
                return Ok(());
            }
            (Neighbourhoods, false) => "neighbourhoods",
            (Set | Single | Multiset | Distribution, true) => "edges",
            (Game, _) => "a game",
        };
        fail(format!("needs {needed}{} in {logic} logic", self.under(label)))
    }

    fn verify_edges(&self, edges: &[Edge]) -> Result<(), CheckError> {
        edges.iter().try_for_each(|edge| self.verify_weight(edge))?;
        let mut sorted: smallvec::SmallVec<[&Edge; 8]> =
            edges.iter().filter(|edge| is_total(self.logic(edge.label))).collect();
        sorted.sort_by_key(|edge| edge.label);
        for group in sorted.chunk_by(|one, other| one.label == other.label) {
            self.verify_label(group)?;
        }
        let is_missing = |label| sorted.binary_search_by_key(label, |edge| edge.label).is_err();
        match self.labels.iter().find(|label| is_missing(label)) {
            Some(&label) => fail(format!(
                "has no successor{}, which {} logic requires",
                self.under(label),
                self.logic(label)
            )),
            None => Ok(()),
        }
    }

    fn verify_weight(&self, edge: &Edge) -> Result<(), CheckError> {
        let logic = self.logic(edge.label);
        let fault = if edge.weight == Real::ONE {
            return Ok(());
        } else if edge.weight.sign().is_le() {
            "is not positive"
        } else if logic.has_probabilities() {
            return Ok(());
        } else if !logic.has_counts() {
            "is not 1, as it must be in a logic without numbers"
        } else if !edge.weight.as_rational().is_some_and(|weight| weight.denominator().is_one()) {
            "is not a whole number"
        } else {
            return Ok(());
        };
        fail(format!("has an edge to state {} whose weight {fault}", edge.to.index()))
    }

    /// `edges` are all those of one state under one label, and there is at least one.
    fn verify_label(&self, edges: &[&Edge]) -> Result<(), CheckError> {
        let under = || self.under(edges[0].label);
        let logic = self.logic(edges[0].label);
        if logic.has_one_successor() && edges.iter().any(|edge| edge.to != edges[0].to) {
            return fail(format!("has several successors{}, but linear logic allows one", under()));
        }
        if logic.has_probabilities() {
            let weights = edges.iter().map(|edge| &edge.weight);
            let order = weight::compare_sum(weights, &Rational::ONE, self.budget)?;
            if order.is_ne() {
                let side = if order.is_lt() { "less" } else { "more" };
                return fail(format!("has probabilities{} that sum to {side} than 1", under()));
            }
        }
        Ok(())
    }

    fn verify_game(&self, game: &Game) -> Result<(), CheckError> {
        if let Some(agents) = self.agents.filter(|&agents| agents != game.moves.len()) {
            let found = game.moves.len();
            return fail(format!("has moves for {found} agents, where there are {agents}"));
        }
        if let Some(idle) = game.moves.iter().position(|&moves| moves == 0) {
            return fail(format!("gives agent {} no move", idle + 1));
        }
        let joint = game.moves.iter().try_fold(1, |all: usize, &own| all.checked_mul(own as usize));
        if joint != Some(game.outcomes.len()) {
            let joint = joint.map_or("far more".to_owned(), |joint| joint.to_string());
            return fail(format!("has {} outcomes for {joint} joint moves", game.outcomes.len()));
        }
        Ok(())
    }

    fn under(&self, label: LabelId) -> String {
        match self.model.labels[label.index()].as_str() {
            "" => String::new(),
            name => format!(" under the label `{}`", shorten(name, 40)),
        }
    }

    fn extent(&self) -> String {
        match self.model.states.len() {
            0 => "there are no states".to_owned(),
            count => format!("the states are numbered 0 to {}", count - 1),
        }
    }
}

fn fail(cause: String) -> Result<(), CheckError> {
    Err(CheckError::NotAFrame(cause))
}
