//! Small formulas whose verdict hangs on one detail, which a random formula's seldom does.

use mulab_generators::{Family, Fragment, Operator, Settings, Shape, Verdict};
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::Random;
use super::embedding::as_fixpoint;
use super::problem::{generator, read};
use crate::number::Rational;
use crate::syntax::builder::Builder;
use crate::syntax::tree::{Comparison, Connective, Factor, Modality, Node, NodeId, Relation};
use crate::testing::rewrite::{conjunction, copy, dual, label_mut, opposite, rebuild};
use crate::{Formula, Logic};

/// Where machine integers and floating-point numbers stop being exact.
const POWERS: [&str; 6] = ["2^31", "2^32", "2^53", "2^63", "2^64", "10^30"];

/// The settings have no assumptions, and one logic.
pub(super) fn plain_probe(logic: Logic, settings: Settings, random: &mut Random) -> Formula {
    let special = match random.random_range(0..12) {
        0 | 1 => Some(rotation(logic, random)),
        2 if logic.has_counts() && logic.has_comparisons() => Some(narrow_band(random)),
        7 if logic.has_counts() && random.random() => Some(wrap_around(random)),
        2 | 3 => arithmetic_member(logic, random),
        8 => Some(waiting(logic, random)),
        4 => small_member(logic, random),
        5 | 6 if settings.labels > 0 => return relabelling(logic, settings, random),
        _ => None,
    };
    special.map_or_else(|| restatement(logic, settings, random), |text| read(logic, &text))
}

/// A parity condition whose branches must take turns, so that the outermost binder decides.
fn rotation(logic: Logic, random: &mut Random) -> String {
    let step = if logic.has_agents() { "[[]]" } else { "<>" };
    let guards: &[&str] =
        if random.random_ratio(2, 3) { &["p", "!p"] } else { &["p", "!p & q", "!p & !q"] };
    let branches: Vec<String> = (0..guards.len())
        .map(|i| format!("({} & {step}(X{i} & {}))", guards[i], guards[(i + 1) % guards.len()]))
        .collect();
    let mut order: Vec<usize> = (0..guards.len()).collect();
    order.shuffle(random);
    let kinds = ["mu", "nu"].into_iter().cycle().skip(random.random_range(0..2));
    let binders: String = kinds.zip(order).map(|(kind, i)| format!("{kind} X{i}. ")).collect();
    binders + &branches.join(" | ")
}

/// Eventualities whose goals conflict, so that it matters whether each one waits for the others.
fn waiting(logic: Logic, random: &mut Random) -> String {
    let steps: &[&str] = match logic {
        _ if logic.has_agents() => &["<<>>", "<<>>", "<<>>", "[[1]]", "<<1>>", "[[]]"],
        _ if logic.has_counts() => &["[]", "[]", "[]", "[]", "<>", "[1]", "<1>"],
        _ if logic.has_probabilities() => &["[]", "[]", "[]", "[]", "<>", "[1/3]", "<1/2>"],
        _ => &["[]", "[]", "[]", "[]", "[]", "<>", "<>", "[a]"],
    };
    let mut step = || *steps.choose(random).unwrap_or(&steps[0]);
    let steps = [(); 3].map(|()| (step(), step(), step()));
    let conjuncts =
        ["p", "q", "(!p | !q)"].into_iter().zip(steps).map(|(now, (stay, wait, go))| {
            let goal = format!("(nu Y. {now} & {stay}Y)");
            match random.random_range(0..10) {
                0 => format!("(nu Y. (mu X. {now} | {wait}X) & {stay}Y & {go}true)"),
                1 => format!("(nu Y. {now} & {stay}Y & {go}true)"),
                2 => format!("(nu Y. mu X. ({now} & {stay}Y) | {wait}X)"),
                3 | 4 => format!("(mu X. nu Y. ({now} & {stay}Y) | {wait}X)"),
                5 | 6 => format!("(mu X. {goal} | (r & {wait}X & {go}true))"),
                _ => format!("(mu X. {goal} | {wait}X)"),
            }
        });
    conjuncts.collect::<Vec<String>>().join(" & ")
}

/// A small member, on either side of its boundary, of an arithmetic family that fits the logic.
fn arithmetic_member(logic: Logic, random: &mut Random) -> Option<String> {
    use Family::{Cardinality, Coins, Escape, Fractional, Means, Overlap};
    let families: &[Family] = match logic {
        Logic::Graded => &[Cardinality, Overlap, Escape],
        Logic::Presburger => &[Overlap, Escape, Coins],
        Logic::Probabilistic => &[Fractional],
        Logic::Polynomial => &[Fractional, Means],
        Logic::Relational | Logic::Serial | Logic::Linear | Logic::Monotone | Logic::Coalition => {
            &[]
        }
    };
    let family = *families.choose(random)?;
    let n = match logic.has_counts() && random.random() {
        true => POWERS.choose(random)?.parse().ok()?,
        false => random.random_range(2..=3).into(),
    };
    family.member(&n, *Verdict::ALL.choose(random)?).ok().map(|member| member.formula)
}

/// A sum or a product of counts that must hit one of a few values, so that divisibility decides.
fn narrow_band(random: &mut Random) -> String {
    let [a, b, c, least] = [(); 4].map(|()| random.random_range(2..12));
    let side = match random.random_range(0..3) {
        0 => "#(p)*#(q)".to_owned(),
        1 => format!("{a}*#(p)*#(q) + {b}*#(p)*#(r)"),
        _ => format!("{a}*#(p) + {b}*#(q) + {c}*#(r)"),
    };
    let low = random.random_range(20..400);
    let high = low + random.random_range(0..2);
    format!("{{{side} >= {low}}} & {{{side} <= {high}}} & <{least}>p & <{least}>q")
}

/// Two bounds on one count, which a solver confuses if it keeps only the low bits of a grade.
fn wrap_around(random: &mut Random) -> String {
    let mut grades = [(); 2].map(|()| random.random_range(0..8u128));
    grades[random.random_range(0..2)] += random.random_range(1..4u128) << 64;
    format!("<{}>p & [{}]!p", grades[0], grades[1])
}

/// One of the first members, of either verdict, of any family that can be read in the logic.
fn small_member(logic: Logic, random: &mut Random) -> Option<String> {
    let (family, verdict) = (Family::ALL.choose(random)?, *Verdict::ALL.choose(random)?);
    let n = family.min_parameter(verdict) + random.random_range(0..2);
    let text = family.member(&n.into(), verdict).ok()?.formula;
    Formula::parse_as(&text, logic).is_ok().then_some(text)
}

/// A few nodes, most often under a comparison or a temporal operator.
fn small_formula(logic: Logic, mut settings: Settings, random: &mut Random) -> Formula {
    let has_comparisons = logic.has_comparisons();
    let temporal = random.random_ratio(1, if has_comparisons { 6 } else { 2 });
    (settings.size, settings.alternation) =
        (random.random_range(2..=5).max(2 + usize::from(temporal)), temporal.into());
    (settings.shape, settings.fragment, settings.swarm) = (Shape::Uniform, Fragment::Ctl, false);
    settings.weights[Operator::Comparison] = 40;
    settings.weights[Operator::Temporal] = 40;
    settings.weights[Operator::Implies] = 4;
    settings.weights[Operator::Iff] = 8;
    read(logic, &generator(settings).random(random))
}

/// A formula and the negation of the same under other labels, which clash only if labels are mixed.
fn relabelling(logic: Logic, settings: Settings, random: &mut Random) -> Formula {
    let formula = small_formula(logic, settings, random);
    let relabelled = rebuild(&formula, logic, |builder, _, mut node| {
        if let Some(label) = label_mut(&mut node) {
            *label = builder.label(if label.index() == 0 { "a" } else { "" });
        }
        builder.push(node)
    });
    conjunction(&formula, &!relabelled.expect("any modality can have any label"))
}

/// A formula and the negation of the same in other words. It is unsatisfiable, unless one of the
/// two is misread.
fn restatement(logic: Logic, settings: Settings, random: &mut Random) -> Formula {
    let formula = small_formula(logic, settings, random);
    let restated = rebuild(&formula, logic, |builder, id, node| match node {
        Node::Modal(modality, operand) => as_dual(builder, &modality, operand),
        Node::Temporal(step, temporal) => as_fixpoint(builder, &step, temporal, as_dual),
        Node::Binary(Connective::Iff, f, g) => builder.push(Node::Binary(Connective::Iff, g, f)),
        Node::Binary(Connective::Implies, f, g) => {
            let unless = builder.push(Node::Not(f));
            builder.push(Node::Binary(Connective::Or, unless, g))
        }
        Node::Comparison(_) => as_complement(builder, &formula, id),
        other => builder.push(other),
    });
    let mut pair = [restated.expect("a restatement is well formed"), formula];
    pair.shuffle(random);
    let [asserted, denied] = pair;
    conjunction(&asserted, &!denied)
}

/// `<k>f` as `![k]!f`, and so on.
fn as_dual(builder: &mut Builder, modality: &Modality, operand: NodeId) -> NodeId {
    let negated = builder.push(Node::Not(operand));
    let modal = builder.push(Node::Modal(dual(modality), negated));
    builder.push(Node::Not(modal))
}

/// `{P(f)^2 > c}` as `!{2*P(f)*P(f) <= 2*c}`, and so on. The arguments stay as they were.
fn as_complement(builder: &mut Builder, formula: &Formula, id: NodeId) -> NodeId {
    let Node::Comparison(original) = formula.node(id) else { unreachable!("it is a comparison") };
    let is_equation = opposite(&original.relation).is_none();
    let relation = match &original.relation {
        Relation::Congruent(modulus) => Relation::Congruent(modulus * 2u8),
        other => opposite(other).unwrap_or(Relation::Equal),
    };
    let mut comparison = Comparison { relation, ..(**original).clone() };
    for term in comparison.left.iter_mut().chain(&mut comparison.right) {
        term.coefficient *= Rational::from(2u8);
        let repeated = term.factors.iter().flat_map(|f| (0..f.exponent).map(|_| f.argument));
        let fresh = repeated.map(|argument| copy(builder, formula, argument, |_, _| None));
        term.factors = fresh.map(|argument| Factor { argument, exponent: 1 }).collect();
    }
    let node = builder.push(Node::Comparison(Box::new(comparison)));
    if is_equation { node } else { builder.push(Node::Not(node)) }
}
