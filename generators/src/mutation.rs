//! Changes of one detail, which keep a tree's size and leave it well formed.

use dashu::rational::RBig;

use crate::settings::Settings;
use crate::tree::{Comparison, Index, Modality, Relation, Symbol, Temporal, Tree};
use crate::vocabulary::Vocabulary;

const ATTEMPTS: usize = 8;

/// A copy that differs in one detail, if it has one, and does not alternate more than is allowed.
pub(crate) fn variant(tree: &Tree, words: &mut Vocabulary) -> Tree {
    let mut weights = Vec::new();
    weigh(tree, false, words.settings, &mut weights);
    for _ in 0..ATTEMPTS {
        let Some(mut place) = words.source.weighted(&weights) else { break };
        let mut copy = tree.clone();
        if let Some(site) = find(&mut copy, &mut place) {
            change(site, words);
        }
        if copy.alternation() <= words.settings.alternation {
            return copy;
        }
    }
    tree.clone()
}

/// How likely each node is to change, in prefix order. Binders and modalities are favoured, and
/// what lies outside all of them is spared, since changing that needs no modal step to see.
fn weigh(tree: &Tree, inside: bool, settings: &Settings, weights: &mut Vec<usize>) {
    let weight = match tree.symbol {
        Symbol::Fixpoint { .. } | Symbol::Temporal(..) => 6,
        Symbol::Modal(_) | Symbol::Comparison(_) => 4,
        Symbol::Literal(_) | Symbol::Constant(_) if inside => 2,
        Symbol::And | Symbol::Or if inside => 1,
        _ => 0,
    };
    // With one successor, a diamond and a box are the same.
    let is_idle = matches!(&tree.symbol, Symbol::Modal(step) if settings.logic_of(step.label()).has_one_successor());
    weights.push(if is_idle { 0 } else { weight });
    for child in &tree.children {
        weigh(child, inside || weight > 0, settings, weights);
    }
}

/// The node that is `place` steps on in prefix order.
fn find<'t>(tree: &'t mut Tree, place: &mut usize) -> Option<&'t mut Tree> {
    if *place == 0 {
        return Some(tree);
    }
    *place -= 1;
    tree.children.iter_mut().find_map(|child| find(child, place))
}

fn change(site: &mut Tree, words: &mut Vocabulary) {
    let below = site.children.first_mut().map(|child| &mut child.symbol);
    match (&mut site.symbol, below) {
        (outer @ Symbol::Fixpoint { .. }, Some(inner @ Symbol::Fixpoint { .. }))
            if words.source.coin() =>
        {
            std::mem::swap(outer, inner);
        }
        (Symbol::Fixpoint { least, .. }, _) => *least = !*least,
        (Symbol::Constant(value), _) => *value = !*value,
        // `!!p` has two nodes and `!p` has one, so the atom changes and the sign stays.
        (Symbol::Literal(literal), _) if words.settings.atom_count() > 1 => {
            let atoms = words.settings.atom_count();
            literal.atom = (literal.atom + words.source.between(1, atoms - 1)) % atoms;
        }
        (symbol @ Symbol::And, _) => *symbol = Symbol::Or,
        (symbol @ Symbol::Or, _) => *symbol = Symbol::And,
        (Symbol::Modal(modality), _) => change_modality(modality, words),
        (Symbol::Temporal(modality, kind), _) => match kind {
            _ if words.source.coin() => *modality = words.path_quantifier(),
            Temporal::Finally => *kind = Temporal::Globally,
            Temporal::Globally => *kind = Temporal::Finally,
            Temporal::Until if matches!(modality.index, Index::Coalition(_)) => {
                site.children.reverse();
            }
            Temporal::Until => *kind = Temporal::WeakUntil,
            Temporal::WeakUntil | Temporal::Release => *kind = Temporal::Until,
        },
        (Symbol::Comparison(comparison), _) => change_comparison(comparison, words),
        _ => {}
    }
}

fn change_modality(modality: &mut Modality, words: &mut Vocabulary) {
    match &mut modality.index {
        _ if words.source.one_in(4) => modality.diamond = !modality.diamond,
        Index::Graded(_, grade) => nudge(grade, words),
        Index::Coalition(members) => *members ^= 1 << words.source.below(words.settings.agents),
        Index::Plain(label) if words.settings.label_count() > 0 && words.source.coin() => {
            *label = if label.is_some() { None } else { Some(0) };
        }
        Index::Plain(_) => modality.diamond = !modality.diamond,
    }
}

fn change_comparison(comparison: &mut Comparison, words: &mut Vocabulary) {
    let other_strictness = match comparison.relation {
        Relation::Greater => Relation::AtLeast,
        Relation::AtLeast | Relation::Equal => Relation::Greater,
        Relation::Less => Relation::AtMost,
        Relation::AtMost => Relation::Less,
    };
    let term = match words.source.below(3) {
        0 => comparison.left.first_mut(),
        1 => comparison.right.last_mut(),
        _ => None,
    };
    match (term, &mut comparison.modulus) {
        (Some(term), _) => term.coefficient += step_of(&term.coefficient),
        (None, Some(modulus)) => *modulus += 1u8,
        (None, None) => comparison.relation = other_strictness,
    }
}

/// One over the denominator.
fn step_of(number: &RBig) -> RBig {
    RBig::from_parts(1.into(), number.denominator().clone())
}

/// Moves a grade one step up or down. A probability stays between 0 and 1.
fn nudge(grade: &mut RBig, words: &mut Vocabulary) {
    let step = step_of(grade);
    if !grade.is_zero() && words.source.coin() {
        *grade -= step;
    } else {
        *grade += step;
    }
}
