//! Models for people: as text, and as a Graphviz drawing.

use std::fmt::{self, Display, Formatter};

use super::structure::{Edge, Game, Model, State, StateId, Successors};
use crate::syntax::diagnostic::shorten;
use crate::syntax::tree::LabelId;

/// The characters behind which a line of a label ends at the next space: at least, and at most.
const LINE: usize = 60;
const LONGEST_LINE: usize = 1_000;

/// An edge, a neighbourhood or a joint move.
struct Arrow<'a> {
    caption: String,
    targets: &'a [StateId],
    is_neighbourhood: bool,
}

/// One paragraph a state: its atoms, then one line for each edge, neighbourhood or joint move.
impl Display for Model {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (index, state) in self.states.iter().enumerate() {
            let initial = if index == self.initial.index() { " (initial)" } else { "" };
            writeln!(f, "state {index}{initial}: {{{}}}", self.atom_list(state))?;
            for Arrow { caption, targets, is_neighbourhood } in self.arrows(state) {
                let targets = join(targets.iter().map(|target| target.index()));
                let gap = if caption.is_empty() { "" } else { "  " };
                let targets = if is_neighbourhood { format!("{{{targets}}}") } else { targets };
                writeln!(f, "  -> {targets}{gap}{caption}")?;
            }
        }
        Ok(())
    }
}

impl Model {
    /// A drawing in Graphviz's language. The initial state has a double border, and a
    /// neighbourhood is a dot with a dashed arrow to each member.
    pub fn to_dot(&self) -> String {
        fmt::from_fn(|f| self.write_dot(f)).to_string()
    }

    fn write_dot(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "digraph model {{\n  rankdir=LR;\n  node [shape=box, style=rounded];")?;
        for (index, state) in self.states.iter().enumerate() {
            let border = if index == self.initial.index() { ", peripheries=2" } else { "" };
            let text = quoted(format!("{index}\n{}", self.atom_list(state)).trim_end());
            writeln!(f, "  s{index} [label={text}{border}];")?;
            for (place, arrow) in self.arrows(state).into_iter().enumerate() {
                let Arrow { caption, targets, is_neighbourhood } = arrow;
                let caption = quoted(&caption);
                if !is_neighbourhood {
                    writeln!(f, "  s{index} -> s{} [label={caption}];", targets[0].index())?;
                    continue;
                }
                let dot = format!("n{index}_{place}");
                writeln!(f, "  {dot} [shape=point];\n  s{index} -> {dot} [label={caption}];")?;
                for target in targets {
                    writeln!(f, "  {dot} -> s{} [style=dashed];", target.index())?;
                }
            }
        }
        writeln!(f, "}}")
    }

    fn atom_list(&self, state: &State) -> String {
        join(state.atoms.iter().map(|atom| printable(&self.atoms[atom.index()])))
    }

    fn arrows<'a>(&self, state: &'a State) -> Vec<Arrow<'a>> {
        let label = |label: LabelId| printable(&self.labels[label.index()]);
        let edge_caption = |edge: &Edge| {
            let weight = self.has_weights(edge.label).then(|| edge.weight.to_string());
            join(Some(label(edge.label)).filter(|name| !name.is_empty()).into_iter().chain(weight))
        };
        let single = |caption: String, to: &'a StateId| Arrow {
            caption,
            targets: std::slice::from_ref(to),
            is_neighbourhood: false,
        };
        match &state.successors {
            Successors::Labelled { edges, family } => {
                let family = family.iter().map(|set| Arrow {
                    caption: label(set.label),
                    targets: &set.states,
                    is_neighbourhood: true,
                });
                edges
                    .iter()
                    .map(|edge| single(edge_caption(edge), &edge.to))
                    .chain(family)
                    .collect()
            }
            Successors::Game(game) => (game.outcomes.iter().enumerate())
                .map(|(place, outcome)| single(joint_move(game, place), outcome))
                .collect(),
        }
    }
}

/// The move, counted from 0, of each agent that has a choice.
fn joint_move(game: &Game, place: usize) -> String {
    let mut stride = game.outcomes.len();
    let choosers = game.moves.iter().zip(1..).filter(|&(&moves, _)| moves > 1);
    join(choosers.map(|(&moves, agent)| {
        stride /= moves as usize;
        format!("{agent} plays {}", place / stride % moves as usize)
    }))
}

fn join(items: impl Iterator<Item = impl ToString>) -> String {
    items.map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// A name from a file must not steer the terminal.
fn printable(name: &str) -> String {
    shorten(name, usize::MAX)
}

/// A label in Graphviz's quotes. Graphviz limits the length of a string and the width of a node,
/// so a long text is broken into lines, and each is a string of its own.
fn quoted(text: &str) -> String {
    let width = (2 * text.len().isqrt()).clamp(LINE, LONGEST_LINE);
    let (mut quoted, mut column) = (String::from('"'), 0);
    let mut previous = '\n';
    for character in text.chars() {
        if column >= width && previous == ' ' || column >= 2 * width {
            quoted += "\\n\" + \"";
            column = 0;
        }
        match character {
            '\\' | '"' => quoted.extend(['\\', character]),
            '&' => quoted += "&amp;",
            '\n' => quoted += "\\n",
            _ => quoted.push(character),
        }
        (previous, column) = (character, column + 1);
    }
    quoted + "\""
}
