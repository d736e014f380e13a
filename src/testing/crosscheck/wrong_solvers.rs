//! The test of the tests: solvers that misread one detail must be caught soon, with a small case.

use super::laws::Law;
use super::oracles::Oracle;
use super::solvers::{Builtin, Proofs, Reply, Solver};
use super::{Effort, Examiner};
use crate::Formula;
use crate::base::logic::Logic::{self, *};
use crate::number::{Integer, Rational};
use crate::syntax::builder::Builder;
use crate::syntax::tree::{
    Comparison, Connective, Extremum, Grade, LabelId, Modality, Node, Relation, Temporal, Term,
};
use crate::testing::Language;
use crate::testing::rewrite::{label_mut, rebuild, rebuild_in, restate};

const FORMULAS: u64 = 400;
const NODES: usize = 15;
/// The findings of one cause that a run shrinks by default.
const KEPT: usize = 5;

/// mulab behind a faulty reader. Like a solver that runs as a process, it shows no model.
struct Wrong {
    name: &'static str,
    logic: Logic,
    fault: Fault,
}

enum Fault {
    Node(fn(&mut Node, &mut Builder)),
    Comparison(fn(&mut Comparison)),
    Term(fn(&mut Term)),
    Frame(Logic),
    /// Only cases with extensions can show it.
    Extension(fn(&Formula) -> Option<Formula>),
}

const fn wrong(name: &'static str, logic: Logic, fault: Fault) -> Wrong {
    Wrong { name, logic, fault }
}

const WRONG: &[Wrong] = &[
    wrong("μ read as ν", Relational, Fault::Node(least_as_greatest)),
    wrong("two nested binders swapped", Relational, Fault::Node(swap_binders)),
    wrong("a label ignored", Relational, Fault::Node(ignore_label)),
    wrong("`<->` read as `->`", Relational, Fault::Node(iff_as_implies)),
    wrong("`U` read as `W`", Serial, Fault::Node(until_as_weak)),
    wrong("a state may have no successor", Serial, Fault::Frame(Relational)),
    wrong("a state may have two successors", Linear, Fault::Frame(Serial)),
    wrong("`<k>` off by one", Graded, Fault::Node(raise_diamond)),
    wrong("`[k]` off by one, from 2 up", Graded, Fault::Node(lower_box)),
    wrong("grades cut to 64 bits", Graded, Fault::Node(cut_grade)),
    wrong("`>` read as `>=`, in counts", Presburger, Fault::Comparison(relax_strict)),
    wrong("`=` read as `>=`", Presburger, Fault::Comparison(relax_equal)),
    wrong("a coefficient dropped", Presburger, Fault::Term(drop_coefficient)),
    wrong("probabilities rounded to halves", Probabilistic, Fault::Node(round_probability)),
    wrong("`>` read as `>=`, in probabilities", Polynomial, Fault::Comparison(relax_strict)),
    wrong("an exponent dropped", Polynomial, Fault::Term(drop_exponents)),
    wrong("a second factor dropped", Polynomial, Fault::Term(|term| term.factors.truncate(1))),
    wrong("neighbourhoods read as successors", Monotone, Fault::Frame(Relational)),
    wrong("a coalition cut to one agent", Coalition, Fault::Node(cut_coalition)),
    wrong("assumptions at the first state alone", Relational, Fault::Extension(assume_once)),
    wrong("assumptions along the empty label alone", Graded, Fault::Extension(assume_unlabelled)),
    wrong(
        "assumptions as boxes over neighbourhoods",
        Monotone,
        Fault::Extension(assume_unlabelled),
    ),
    wrong("the default logic for a label", Relational, Fault::Extension(default_logic)),
    wrong("a congruence read as `=`", Presburger, Fault::Extension(|f| remodulate(f, |_| None))),
    wrong("a modulus cut to 64 bits", Presburger, Fault::Extension(|f| remodulate(f, cut_modulus))),
];

fn assume_once(formula: &Formula) -> Option<Formula> {
    restate(formula, |builder, assumptions, goal| {
        assumptions.drain(..).fold(goal, |g, f| builder.push(Node::Binary(Connective::And, f, g)))
    })
}

fn assume_unlabelled(formula: &Formula) -> Option<Formula> {
    let always = restate(formula, |builder, assumptions, goal| {
        let always =
            |f: &mut _| *f = builder.push(Node::Temporal(Modality::BOX, Temporal::Globally(*f)));
        assumptions.iter_mut().for_each(always);
        goal
    });
    assume_once(&always?)
}

/// Where the modalities do not fit the default logic, it reads the formula rightly.
fn default_logic(formula: &Formula) -> Option<Formula> {
    rebuild_in(formula, formula.logic, [], |builder, _, node| builder.push(node))
}

fn remodulate(formula: &Formula, change: fn(&Integer) -> Option<Integer>) -> Option<Formula> {
    rebuild(formula, formula.logic, |builder, _, mut node| {
        if let Node::Comparison(comparison) = &mut node
            && let Relation::Congruent(modulus) = &comparison.relation
        {
            comparison.relation = change(modulus).map_or(Relation::Equal, Relation::Congruent);
        }
        builder.push(node)
    })
}

fn cut_modulus(modulus: &Integer) -> Option<Integer> {
    Some(Integer::from(modulus & u64::MAX)).filter(|low| !low.is_zero())
}

impl Wrong {
    fn language(&self) -> Language {
        if matches!(self.fault, Fault::Extension(_)) {
            Language::own()
        } else {
            Language::default()
        }
    }
}

fn least_as_greatest(node: &mut Node, _: &mut Builder) {
    if let Node::Fixpoint(extremum, ..) = node {
        *extremum = Extremum::Greatest;
    }
}

fn swap_binders(node: &mut Node, builder: &mut Builder) {
    if let Node::Fixpoint(outer, x, body) = *node
        && let Node::Fixpoint(inner, y, core) = *builder.node(body)
    {
        *node = Node::Fixpoint(inner, y, builder.push(Node::Fixpoint(outer, x, core)));
    }
}

fn ignore_label(node: &mut Node, _: &mut Builder) {
    label_mut(node).into_iter().for_each(|label| *label = LabelId::default());
}

fn iff_as_implies(node: &mut Node, _: &mut Builder) {
    if let Node::Binary(connective @ Connective::Iff, ..) = node {
        *connective = Connective::Implies;
    }
}

fn until_as_weak(node: &mut Node, _: &mut Builder) {
    if let Node::Temporal(_, temporal) = node
        && let Temporal::Until(f, g) = *temporal
    {
        *temporal = Temporal::WeakUntil(f, g);
    }
}

fn raise_diamond(node: &mut Node, _: &mut Builder) {
    if let Node::Modal(Modality::Diamond(_, Grade::Finite(grade)), _) = node {
        **grade += Rational::ONE;
    }
}

fn lower_box(node: &mut Node, _: &mut Builder) {
    if let Node::Modal(Modality::Box(_, Grade::Finite(grade)), _) = node
        && **grade > Rational::ONE
    {
        **grade -= Rational::ONE;
    }
}

fn grade(node: &mut Node) -> Option<&mut Rational> {
    match node {
        Node::Modal(Modality::Diamond(_, Grade::Finite(grade)), _)
        | Node::Modal(Modality::Box(_, Grade::Finite(grade)), _) => Some(grade),
        _ => None,
    }
}

fn cut_grade(node: &mut Node, _: &mut Builder) {
    grade(node).into_iter().for_each(|grade| *grade = (grade.floor() & u64::MAX).into());
}

fn round_probability(node: &mut Node, _: &mut Builder) {
    let two = Rational::from(2u8);
    grade(node).into_iter().for_each(|p| *p = Rational::from((&*p * &two).round()) / &two);
}

fn relax_strict(comparison: &mut Comparison) {
    if comparison.relation == Relation::Greater {
        comparison.relation = Relation::AtLeast;
    }
}

fn relax_equal(comparison: &mut Comparison) {
    if comparison.relation == Relation::Equal {
        comparison.relation = Relation::AtLeast;
    }
}

fn drop_coefficient(term: &mut Term) {
    if !term.factors.is_empty() {
        term.coefficient = Rational::ONE;
    }
}

fn drop_exponents(term: &mut Term) {
    term.factors.iter_mut().for_each(|factor| factor.exponent = 1);
}

fn cut_coalition(node: &mut Node, _: &mut Builder) {
    if let Node::Modal(Modality::Force(agents) | Modality::Allow(agents), _) = node {
        agents.0 = agents.0.iter().copied().take(1).collect();
    }
}

impl Solver for Wrong {
    fn name(&self) -> &str {
        self.name
    }

    fn decide(&self, formula: &Formula) -> Reply {
        let logic = match self.fault {
            Fault::Frame(other) if formula.logic == self.logic => other,
            _ => formula.logic,
        };
        let misread = rebuild(formula, logic, |builder, _, mut node| {
            match (&self.fault, &mut node) {
                (Fault::Node(change), node) => change(node, builder),
                (Fault::Comparison(change), Node::Comparison(comparison)) => change(comparison),
                (Fault::Term(change), Node::Comparison(comparison)) => {
                    comparison.left.iter_mut().chain(&mut comparison.right).for_each(change);
                }
                _ => {}
            }
            builder.push(node)
        });
        let misread = match self.fault {
            Fault::Extension(change) => change(formula).or(misread),
            _ => misread,
        };
        let engine = Builtin { proofs: Proofs::None, ..Effort::times(1).fast_engine() };
        match engine.decide(&misread.expect("the fault keeps it well formed")) {
            Reply::Sat(_) => Reply::Sat(None),
            other => other,
        }
    }
}

/// The faults that the first cases of the default seed miss, or show only in a large formula.
fn escapes(with_reference: bool) -> Vec<&'static str> {
    let (effort, mut escaped) = (Effort::times(1), Vec::new());
    for wrong in WRONG {
        let reference = with_reference.then(|| effort.reference());
        let language = &wrong.language();
        let examiner = Examiner { solver: wrong, language, reference, effort };
        let found = (0..FORMULAS).filter_map(|index| {
            let case = language.problem(wrong.logic, 0, index);
            Some((index, examiner.examine(&case, Some(index)).contradiction()?.clone()))
        });
        let mut shrunk = found.take(KEPT).map(|(index, found)| {
            let small = found.shrunk(&examiner).problem.formula;
            println!("{}: case {index}, by {}: {small}", wrong.name, found.oracle);
            small.size()
        });
        if !shrunk.any(|size| size <= NODES) {
            escaped.push(wrong.name);
        }
    }
    escaped
}

#[test]
fn each_fault_is_caught_and_shrunk() {
    assert_eq!(escapes(true), [""; 0]);
}

#[test]
fn each_fault_is_caught_without_the_fast_engine_as_reference() {
    assert_eq!(escapes(false), [""; 0]);
}

#[test]
fn the_law_of_an_extension_catches_its_fault_by_itself() {
    let effort = Effort::times(1);
    for (name, law) in [
        ("assumptions at the first state alone", Law::Invariant),
        ("the default logic for a label", Law::Unmixing),
        ("a congruence read as `=`", Law::Remainders),
    ] {
        let solver = WRONG.iter().find(|wrong| wrong.name == name).unwrap();
        let language = &solver.language();
        let examiner = Examiner { solver, language, reference: None, effort };
        let mut cases = (0..FORMULAS).map(|index| language.problem(solver.logic, 0, index));
        assert!(cases.any(|case| examiner.objection(Oracle::Law(law), &case).is_some()), "{name}");
    }
}

/// Prints in how many cases each oracle catches each fault.
#[test]
#[ignore = "it asks every oracle about every case, which takes minutes"]
fn which_oracle_catches_which_fault() {
    let others = [Oracle::Enumerator, Oracle::Planted, Oracle::PaperEngine];
    let laws = Law::GENERAL.into_iter().chain(Law::OF_EXTENSIONS).map(Oracle::Law);
    let oracles = Vec::from_iter(others.into_iter().chain(laws));
    let names = oracles.iter().map(Oracle::to_string);
    println!("| fault | logic | {} |", names.collect::<Vec<_>>().join(" | "));
    for wrong in WRONG {
        let examiner = Examiner {
            solver: wrong,
            language: &wrong.language(),
            reference: None,
            effort: Effort::times(1),
        };
        let cases: Vec<_> =
            (0..FORMULAS).map(|i| wrong.language().problem(wrong.logic, 0, i)).collect();
        let catches = |oracle| cases.iter().filter_map(|c| examiner.objection(oracle, c)).count();
        let row: Vec<usize> = oracles.iter().copied().map(catches).collect();
        assert!(row.iter().sum::<usize>() > 0, "{}", wrong.name);
        let cells: Vec<String> = row.iter().map(usize::to_string).collect();
        println!("| {} | {} | {} |", wrong.name, wrong.logic, cells.join(" | "));
    }
}
