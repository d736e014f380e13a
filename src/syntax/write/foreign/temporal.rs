//! LTL, CTL and ATL, with `X`, `F`, `G` and `U` alone.

use super::{Outcome, Text, Writer, modality_of};
use crate::syntax::tree::Connective::{And, Or};
use crate::syntax::tree::Extremum::{Greatest, Least};
use crate::syntax::tree::{Coalition, LabelId, Modality, NodeId};
use crate::syntax::write::loops::Loop;

fn coalition(is_dual: bool, agents: impl Iterator<Item = u32>) -> String {
    let agents = agents.map(|agent| agent.to_string()).collect::<Vec<_>>().join(",");
    if is_dual { format!("[[{agents}]]") } else { format!("<<{agents}>>") }
}

impl Writer<'_> {
    /// The quantifier of a step, or that of its dual.
    fn quantifier(&self, id: NodeId, step: &Modality, dual: bool) -> Outcome<String> {
        if let Modality::Force(Coalition(agents)) | Modality::Allow(Coalition(agents)) = step
            && self.has_frames()
        {
            return Ok(coalition(
                matches!(step, Modality::Allow(_)) != dual,
                agents.iter().copied(),
            ));
        }
        match self.plain(id, step)? {
            (_, label) if label != LabelId::default() => Err(id),
            _ if self.formula.logic.has_one_successor() => Ok(String::new()),
            (is_box, _) => Ok(if is_box != dual { "A" } else { "E" }.to_owned()),
        }
    }

    fn prefixed(&mut self, quantifier: String, letter: &str, f: Text) -> Text {
        let operator = self.ropes.text(quantifier + letter);
        self.compound("$ $", &[operator, f.enclosed])
    }

    pub(super) fn next(&mut self, id: NodeId, step: &Modality, f: NodeId) -> Outcome<Text> {
        Ok(self.prefixed(self.quantifier(id, step, false)?, "X", self.text(f)?))
    }

    /// A greatest fixpoint with two operands is written as the negation of a least one.
    pub(super) fn temporal(
        &mut self,
        id: NodeId,
        shape: &Loop<'_>,
        until: &'static str,
    ) -> Outcome<Text> {
        let quantifier = self.quantifier(id, shape.step, false)?;
        let mut now = self.part(id, shape.now)?;
        let Some(meanwhile) = shape.meanwhile else {
            return match (shape.extremum, shape.outer) {
                (Least, Or) => Ok(self.prefixed(quantifier, "F", now)),
                (Greatest, And) => Ok(self.prefixed(quantifier, "G", now)),
                _ => Err(id),
            };
        };
        let (mut meanwhile, is_dual) = (self.part(id, meanwhile)?, shape.extremum == Greatest);
        if is_dual {
            (now, meanwhile) = (self.not(now), self.not(meanwhile));
        }
        let (left, right) = match (shape.outer == Or) != is_dual {
            true => (meanwhile, now),
            false => (now, self.binary(And, meanwhile, now)),
        };
        let quantifier = self.ropes.text(self.quantifier(id, shape.step, is_dual)?);
        let least = self.compound(until, &[quantifier, left.enclosed, right.enclosed]);
        Ok(if is_dual { self.not(least) } else { least })
    }

    /// TATL has only the agents that a text names, so a valid conjunct names the others.
    pub(super) fn with_all_agents(&mut self, root: Text) -> Text {
        let mut is_named = vec![false; self.formula.agents as usize];
        let mut has_step = false;
        for step in self.formula.nodes.iter().filter_map(modality_of) {
            if let Modality::Force(Coalition(agents)) | Modality::Allow(Coalition(agents)) = step {
                has_step = true;
                agents.iter().for_each(|&agent| is_named[agent as usize - 1] = true);
            }
        }
        if !has_step || is_named.iter().all(|&named| named) {
            return root;
        }
        let truth = self.constant(true);
        let mention = self.prefixed(coalition(false, 1..=self.formula.agents), "X", truth);
        self.binary(And, root, mention)
    }
}
