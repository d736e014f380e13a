//! Shrinks a formula while some property of it lasts.
//!
//! Invariant: every candidate is well formed, has the logic and the agents of the original, and is
//! smaller than the best so far in an order that has no infinite descent. A label may lose its own logic.

mod edits;
mod outline;

use std::hash::{DefaultHasher, Hash, Hasher};

use rustc_hash::FxHashSet;

use crate::number::Integer;
use crate::syntax::Formula;
use crate::testing::rewrite::rebuild_in;
use outline::Outline;

/// Edits of two places at once are quadratic in number, so they wait for a formula this small.
const SMALL: usize = 60;

/// The smallest formula found of which `lasts` holds. It must hold of `formula`.
pub(crate) fn shrink<E>(
    formula: &Formula,
    lasts: impl FnMut(&Formula) -> Result<bool, E>,
) -> Result<Formula, E> {
    let best = Outline::of(formula.clone());
    let mut search = Search { best, rejected: FxHashSet::default(), lasts };
    // The cheap and sweeping edits run dry before the others get a turn.
    while search.pass(edits::cuts)?
        || search.keep_first(with_a_label_logic_less(&search.best.formula))?
        || search.pass(edits::refinements)?
        || search.best.formula.size() <= SMALL && search.pass(edits::last_resorts)?
    {}
    Ok(search.best.formula)
}

fn with_a_label_logic_less(formula: &Formula) -> Vec<Formula> {
    let without = |(dropped, _)| {
        let others = formula.label_logics.iter().filter(|&(label, _)| label != dropped);
        rebuild_in(formula, formula.logic, others, |builder, _, node| builder.push(node))
    };
    formula.label_logics.iter().filter_map(without).collect()
}

struct Search<F> {
    best: Outline,
    /// Hashes of the candidates that failed, since different edits often give the same one.
    rejected: FxHashSet<u64>,
    lasts: F,
}

impl<E, F: FnMut(&Formula) -> Result<bool, E>> Search<F> {
    /// Tries these edits at each node, from the largest subformula down. Tells if any was kept.
    fn pass(&mut self, edits: edits::Proposer) -> Result<bool, E> {
        let (mut place, mut progress) = (0, false);
        while let Some(&node) = self.best.largest_first.get(place) {
            let formula = self.best.formula.clone();
            let edits = edits(&self.best, node).into_iter();
            if self.keep_first(edits.filter_map(|edit| edit.apply(&formula)))? {
                progress = true;
            } else {
                place += 1;
            }
        }
        Ok(progress)
    }

    fn keep_first(&mut self, candidates: impl IntoIterator<Item = Formula>) -> Result<bool, E> {
        let bar = complexity(&self.best.formula);
        for candidate in candidates.into_iter().filter(|found| complexity(found) < bar) {
            let mut hasher = DefaultHasher::new();
            candidate.to_string().hash(&mut hasher);
            if self.rejected.insert(hasher.finish()) && (self.lasts)(&candidate)? {
                self.best = Outline::of(candidate);
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Size first, then the number of names, then operators and numbers.
fn complexity(formula: &Formula) -> (usize, usize, Integer) {
    let names = formula.atoms.len() + formula.labels.len() + formula.label_logics.iter().count();
    (formula.size(), names, formula.nodes.iter().map(edits::intricacy).sum())
}

#[cfg(test)]
mod tests {
    use std::convert::Infallible;

    use super::*;

    /// The result, and how many candidates it took.
    fn shrunk(text: &str, lasts: impl Fn(&str) -> bool) -> (String, usize) {
        let (formula, mut calls) = (Formula::parse(text).unwrap(), 0);
        let result = shrink(&formula, |candidate| {
            calls += 1;
            let read_back = Formula::parse(&candidate.to_file_text()).unwrap();
            assert_eq!((read_back.logic, read_back.agents), (formula.logic, formula.agents));
            Ok::<bool, Infallible>(lasts(&candidate.to_string()))
        });
        (result.unwrap().to_string(), calls)
    }

    #[test]
    fn keeps_only_what_the_property_needs() {
        let fair = "r & (nu X. mu Y. (p & <a>X) | <b>(Y & q)) & AG(r -> s)";
        assert_eq!(shrunk(fair, |text| text.contains("<b>")).0, "<b>true");
        assert_eq!(shrunk(fair, |text| text.contains("<a>X")).0, "nu X. <a>X");
        assert_eq!(
            shrunk("{3*#(p) + 5*#(q & r) >= 17}", |text| text.contains("5*")).0,
            "{5*#(true) >= 0}"
        );
    }

    #[test]
    fn drops_assumptions_and_label_logics_and_lowers_moduli() {
        let all = "logic graded, a: serial, b: presburger; assume p -> <a>q; assume <2>r; \
                   [a]p & {3*#[b](p) = #[b](q) + 7 mod 1000}";
        for (needed, smallest) in [
            ("<2>", "<2>true"),
            ("assume", "assume true; true"),
            ("[a]", "[a]true"),
            ("a: serial", "logic graded, a: serial; true"),
            ("mod", "logic graded, b: presburger; {0 = #[b](true) mod 1}"),
        ] {
            assert_eq!(shrunk(all, |text| text.contains(needed)).0, smallest);
        }
    }

    #[test]
    fn keeps_the_agents() {
        assert_eq!(shrunk("<<1>>p & [[3]]q", |text| text.contains('p')).0, "agents 3; p");
    }

    #[test]
    fn finds_the_boundary_of_a_large_number() {
        let large = |text: &str| {
            let digits: String = text.chars().filter(char::is_ascii_digit).collect();
            digits.parse::<u128>().is_ok_and(|number| number >= 123_456_789_012)
        };
        assert_eq!(shrunk("<1000000000000000000000000>p", large).0, "<123456789012>true");
    }

    #[test]
    fn long_chains_take_few_candidates() {
        let atoms: Vec<String> = (0..3000).map(|index| format!("p{index}x")).collect();
        let both = |text: &str| text.contains("p700x") && text.contains("p2100x");
        let (result, calls) = shrunk(&atoms.join(" & "), both);
        assert_eq!(result, "p700x & p2100x");
        assert!(calls < 300, "{calls}");
    }
}
