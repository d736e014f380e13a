//! A tableau for modal logic K. It has a bug of a kind that real provers have had, and passes the
//! tests that its author thought of. To find the bug:
//!
//! ```sh
//! cargo fuzz run -s none tableau
//! ```

use std::collections::HashMap;

use mulab::Formula;
use mulab::view::{Modality, Node, Part};

/// A subformula, and the truth value that it must have.
type Signed<'a> = (Part<'a>, bool);

/// What one state must satisfy.
#[derive(Clone, Default)]
struct Branch<'a> {
    pending: Vec<Signed<'a>>,
    atoms: HashMap<&'a str, bool>,
    /// What some successor under a label must satisfy, and what all must.
    some: Vec<(&'a str, Signed<'a>)>,
    all: Vec<(&'a str, Signed<'a>)>,
}

#[derive(Default)]
struct Tableau {
    /// The verdicts on successors so far.
    cache: HashMap<(usize, bool), bool>,
    steps: usize,
}

/// Whether a formula is satisfiable, unless that takes too long or it is no formula of K.
pub fn is_satisfiable(formula: &Formula) -> Option<bool> {
    Tableau::default().expand(Branch { pending: vec![(formula.view(), true)], ..Branch::default() })
}

impl Tableau {
    const MOST_STEPS: usize = 2000;

    fn expand(&mut self, mut branch: Branch) -> Option<bool> {
        self.steps = Some(self.steps + 1).filter(|&steps| steps < Self::MOST_STEPS)?;
        while let Some((part, value)) = branch.pending.pop() {
            match (part.node(), value) {
                (Node::Constant(constant), _) if constant == value => {}
                (Node::Constant(_), _) => return Some(false),
                (Node::Atom(name), _) => {
                    if branch.atoms.insert(name, value) == Some(!value) {
                        return Some(false);
                    }
                }
                (Node::Not(f), _) => branch.pending.push((f, !value)),
                (Node::And(f, g), true) | (Node::Or(f, g), false) => {
                    branch.pending.extend([(f, value), (g, value)]);
                }
                (Node::Implies(f, g), false) => branch.pending.extend([(f, true), (g, false)]),
                (Node::And(f, g) | Node::Or(f, g), _) => {
                    return self.either(branch, &[(f, value)], &[(g, value)]);
                }
                (Node::Implies(f, g), true) => {
                    return self.either(branch, &[(f, false)], &[(g, true)]);
                }
                (Node::Iff(f, g), _) => {
                    return self.either(
                        branch,
                        &[(f, true), (g, value)],
                        &[(f, false), (g, !value)],
                    );
                }
                (Node::Modal(Modality::Diamond(label), f), true)
                | (Node::Modal(Modality::Box(label), f), false) => {
                    branch.some.push((label, (f, value)));
                }
                (Node::Modal(Modality::Box(label) | Modality::Diamond(label), f), _) => {
                    branch.all.push((label, (f, value)));
                }
                _ => return None,
            }
        }
        for &(label, demand) in &branch.some {
            if !self.successor(&branch, label, demand)? {
                return Some(false);
            }
        }
        Some(true)
    }

    fn either<'a>(
        &mut self,
        branch: Branch<'a>,
        a: &[Signed<'a>],
        b: &[Signed<'a>],
    ) -> Option<bool> {
        let (mut first, mut second) = (branch.clone(), branch);
        first.pending.extend(a);
        second.pending.extend(b);
        Some(self.expand(first)? || self.expand(second)?)
    }

    fn successor<'a>(
        &mut self,
        branch: &Branch<'a>,
        label: &str,
        demand: Signed<'a>,
    ) -> Option<bool> {
        // The bug: the verdict depends on the boxes too, which another branch may not have.
        let key = (demand.0.index(), demand.1);
        if let Some(&known) = self.cache.get(&key) {
            return Some(known);
        }
        let boxes = branch.all.iter().filter(|(other, _)| *other == label);
        let pending = boxes.map(|&(_, signed)| signed).chain([demand]).collect();
        let verdict = self.expand(Branch { pending, ..Branch::default() })?;
        self.cache.insert(key, verdict);
        Some(verdict)
    }
}

#[test]
fn decides_the_textbook_examples() {
    for (text, verdict) in [
        ("<>p & <>!p", true),
        ("<>p & []!p", false),
        ("<a>p & [b]!p", true),
        ("!([](p -> q) -> []p -> []q)", false),
        ("!(<>(p | q) <-> <>p | <>q)", false),
    ] {
        assert_eq!(is_satisfiable(&text.parse().unwrap()), Some(verdict), "{text}");
    }
}
