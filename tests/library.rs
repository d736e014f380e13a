//! The library as the author of another solver uses it.
#![cfg(feature = "testing")]

use std::collections::{BTreeSet, HashSet};

use arbitrary::{Arbitrary, Unstructured};
use mulab::testing::{Answer, Case, Finding, Fragment, Language, Operator, Reads, reads};
use mulab::view::{Modality, Node, Part, Relation, Term};
use mulab::{
    Certificate, Engine, Evidence, Format, Formula, FormulaBuilder, Logic, Model, Options, Outcome,
    Reason, Syntax, Verdict, VerifyError,
};
use rand::{RngCore, SeedableRng};

#[path = "../examples/toy-solver/src/lib.rs"]
mod toy_solver;

fn formula(text: &str) -> Formula {
    text.parse().unwrap()
}

fn solve(formula: &Formula) -> Outcome {
    let mut options = Options::default();
    (options.work_limit, options.certify) = (Some(50_000), true);
    mulab::solve(formula, &options)
}

fn model(text: &str) -> Model {
    let Verdict::Sat(model) = solve(&formula(text)).verdict else { panic!("{text}") };
    model
}

fn first_finding<A: Into<Answer>>(
    language: Language,
    mut solver: impl FnMut(&Formula) -> A,
) -> Finding {
    language.cases(0).take(400).find_map(|case| case.check(&mut solver).err()).unwrap()
}

/// The native text of a part, from its view alone.
fn spelt(part: Part, measure: &str) -> String {
    let text = |part| format!("({})", spelt(part, measure));
    let agents = |agents: &[u32]| Vec::from_iter(agents.iter().map(u32::to_string)).join(",");
    let graded =
        |label: &str, grade| format!("{label}{}{grade}", if label.is_empty() { "" } else { "," });
    let step = |step| match step {
        Modality::Diamond(label) => format!("<{label}>"),
        Modality::Box(label) => format!("[{label}]"),
        Modality::GradedDiamond(label, grade) => format!("<{}>", graded(label, grade)),
        Modality::GradedBox(label, grade) => format!("[{}]", graded(label, grade)),
        Modality::Force(team) => format!("<<{}>>", agents(team)),
        Modality::Allow(team) => format!("[[{}]]", agents(team)),
        _ => panic!("{step:?}"),
    };
    let quantifier = |modality| match modality {
        Modality::Diamond(_) => "E".to_owned(),
        Modality::Box(_) => "A".to_owned(),
        _ => step(modality),
    };
    match part.node() {
        Node::Constant(value) => value.to_string(),
        Node::Atom(name) => name.to_owned(),
        Node::Variable(variable) => variable.name().to_owned(),
        Node::Not(f) => format!("!{}", text(f)),
        Node::And(f, g) => format!("{} & {}", text(f), text(g)),
        Node::Or(f, g) => format!("{} | {}", text(f), text(g)),
        Node::Implies(f, g) => format!("{} -> {}", text(f), text(g)),
        Node::Iff(f, g) => format!("{} <-> {}", text(f), text(g)),
        Node::Mu(variable, f) => format!("mu {}. {}", variable.name(), text(f)),
        Node::Nu(variable, f) => format!("nu {}. {}", variable.name(), text(f)),
        Node::Modal(m, f) => format!("{}{}", step(m), text(f)),
        Node::Finally(m, f) => format!("{}F {}", quantifier(m), text(f)),
        Node::Globally(m, f) => format!("{}G {}", quantifier(m), text(f)),
        Node::Until(m, f, g) => format!("{}({} U {})", quantifier(m), text(f), text(g)),
        Node::WeakUntil(m, f, g) => format!("{}({} W {})", quantifier(m), text(f), text(g)),
        Node::Release(m, f, g) => format!("{}({} R {})", quantifier(m), text(f), text(g)),
        Node::Comparison(comparison) => {
            let label = comparison.label();
            let label = if label.is_empty() { String::new() } else { format!("[{label}]") };
            let term = |term: Term| {
                let power =
                    |&(f, n): &(Part, u32)| format!("*{measure}{label}({})^{n}", spelt(f, measure));
                format!("{}{}", term.coefficient, String::from_iter(term.factors.iter().map(power)))
            };
            let relation = match comparison.relation() {
                Relation::Less => "<",
                Relation::AtMost => "<=",
                Relation::Equal => "=",
                Relation::AtLeast => ">=",
                _ => ">",
            };
            let left = Vec::from_iter(comparison.left().map(term)).join(" + ");
            let right = Vec::from_iter(comparison.right().map(term)).join(" + ");
            format!("{{{left} {relation} {right}}}")
        }
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_view_shows_all_of_a_formula() {
    for case in Language::default().max_size(30).cases(1).take(900) {
        let formula = case.formula();
        let measure = if formula.logic() == Logic::Presburger { "#" } else { "P" };
        let agents = formula.agent_count();
        let header = if agents > 0 { format!("agents {agents};") } else { String::new() };
        let text = header + &spelt(formula.view(), measure);
        assert_eq!(Formula::parse_as(&text, formula.logic()).as_ref(), Ok(formula), "{text}");
    }
}

#[test]
fn parts_come_once_each_and_after_their_children() {
    let shared = formula("let f = <>p & q; mu X. f | <>(X & mu X. f | <>X)");
    for (place, part) in shared.parts().enumerate() {
        assert!(part.index() == place && part.children().all(|child| child.index() < place));
    }
    let nodes = || shared.parts().map(Part::node);
    assert_eq!(nodes().filter(|node| matches!(node, Node::Atom("q"))).count(), 1);
    let bound = nodes().filter_map(|node| if let Node::Mu(x, _) = node { Some(x) } else { None });
    assert_eq!(bound.collect::<HashSet<_>>().len(), 2);
}

#[test]
fn a_view_shows_all_of_a_model() {
    let root = model("{P(p)*P(p) = 1/2}");
    let edge = root.initial_state().edges().find(|edge| edge.to.atoms().eq(["p"])).unwrap();
    assert!(edge.weight.to_fraction().is_none());
    assert!((edge.weight.to_f64() - 0.5f64.sqrt()).abs() < 1e-15);

    let third = model("{P(p) = 1/3}");
    let weights: BTreeSet<_> =
        third.initial_state().edges().map(|e| e.weight.to_fraction()).collect();
    assert_eq!(weights, [Some((1, 3)), Some((2, 3))].into());

    let monotone = model("logic monotone; [a]p & [a]!p & <a>true");
    let sets: Vec<_> = monotone.initial_state().neighbourhoods().collect();
    assert!(sets.len() == 2 && sets.iter().all(|set| set.label == "a" && !set.states.is_empty()));

    let games = model("<<1>>p & <<1>>!p & [[2]]true");
    assert_eq!(games.states().len(), games.state_count());
    let game = games.initial_state().game().unwrap();
    assert!(
        game.moves[0] >= 2 && game.outcomes.len() == game.moves.iter().product::<u32>() as usize
    );
}

#[test]
fn formulas_are_equal_however_they_were_made() {
    let mut builder = FormulaBuilder::new(Logic::Relational);
    let (q, p) = (builder.atom("q"), builder.atom("p"));
    let root = builder.and(p, q);
    let all = [builder.finish(root).unwrap(), formula("p&q"), formula("logic serial; p & q")];
    assert_eq!(HashSet::<_>::from_iter(&all).len(), 2);
    assert_eq!(BTreeSet::from_iter(&all).len(), 2);
}

#[test]
fn names_are_read_as_they_are_written() {
    assert_eq!(Engine::PaperFinal.to_string().parse(), Ok(Engine::PaperFinal));
    assert_eq!(Syntax::Mcrl2.to_string().parse(), Ok(Syntax::Mcrl2));
    assert_eq!(Format::Owl.to_string().parse(), Ok(Format::Owl));
    assert_eq!(Evidence::Partial.to_string().parse(), Ok(Evidence::Partial));
    assert!("lt".parse::<Format>().unwrap_err().to_string().contains("choose from native, "));
    assert_eq!(Verdict::Unknown(Reason::Timeout).to_string(), "unknown (time limit)");
    for &logic in Logic::ALL {
        assert_eq!(Logic::from(mulab_generators::Logic::from(logic)), logic);
    }
    assert_eq!(mulab_generators::Logic::ALL.len(), Logic::ALL.len());
}

#[test]
fn cores_and_checks_keep_to_their_limits() {
    let conflict = formula("q & (<>p & r) & []!p");
    let core = mulab::unsat_core(&conflict, &Options::default()).unwrap().unwrap();
    assert_eq!((core.parts, core.doubt), (vec![formula("<>p"), formula("[]!p")], None));
    assert!(mulab::unsat_core(&formula("p"), &Options::default()).unwrap().is_none());

    let mut limits = Options::default();
    limits.work_limit = Some(1);
    assert_eq!(mulab::unsat_core(&conflict, &limits).unwrap_err(), Reason::WorkLimit);
    let certificate = solve(&conflict).certificate.unwrap();
    let stopped = certificate.verify_within(&conflict, &limits);
    assert!(matches!(stopped, Err(VerifyError::Undecided(Reason::WorkLimit))));
}

#[test]
fn a_solver_is_asked_only_about_its_language_and_both_verdicts_are_common() {
    let plain = Language::new(Logic::Graded).without(Operator::Not).without(Operator::Temporal);
    for language in [
        reads::Modal::language(),
        reads::Ltl::language().without(Operator::Release).without(Operator::Iff),
        reads::Ctl::language(),
        reads::Pdl::language(),
        reads::Atl::language(),
        Format::Lwb.into(),
        Format::Owl.into(),
        plain.without(Operator::Constant).labels(1).number_bits(3),
        Language::new(Logic::Serial).fragment(Fragment::Aconjunctive).max_alternation(2),
    ] {
        let (mut asked, mut unsat) = (HashSet::new(), 0);
        for case in language.clone().cases(0).take(60) {
            unsat += usize::from(matches!(solve(case.formula()).verdict, Verdict::Unsat));
            let checked = case.check(|formula| {
                assert!(language.admits(formula));
                asked.insert(formula.clone());
                solve(formula)
            });
            checked.unwrap();
        }
        assert!(
            asked.len() > 90 && (6..54).contains(&unsat),
            "{language:?}: {}, {unsat}",
            asked.len()
        );
    }
}

#[test]
fn any_bytes_give_a_case_of_the_language() {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(0);
    let mut seen = HashSet::new();
    for length in 0..200 {
        let mut bytes = vec![0; length];
        random.fill_bytes(&mut bytes);
        let case = Case::<reads::Ltl>::arbitrary(&mut Unstructured::new(&bytes)).unwrap();
        assert!(reads::Ltl::language().admits(&formula(&format!("{case:?}"))));
        let any: Case = Unstructured::new(&bytes).arbitrary().unwrap();
        seen.insert(any.formula().logic());
    }
    assert_eq!(seen.len(), Logic::ALL.len());
}

#[test]
fn the_toy_solvers_bug_is_found_shrunk_and_replayed() {
    let language = reads::Modal::language();
    let finding = first_finding(language.clone(), toy_solver::is_satisfiable);
    assert!(finding.formula().size() <= 15, "{finding}");
    assert_eq!(&formula(&finding.to_string()), finding.formula());
    let again = Case::new(finding.formula().clone(), &language);
    assert_eq!(again.check(toy_solver::is_satisfiable).unwrap_err().cause(), finding.cause());
    again.check(solve).unwrap();
}

#[test]
fn shrinking_keeps_a_panic_apart_from_one_that_smaller_formulas_cause() {
    let fragile = |formula: &Formula| {
        let has = |test: fn(Node) -> bool| formula.parts().any(|part| test(part.node()));
        assert!(!has(|node| matches!(node, Node::Until(..))), "until in {} nodes", formula.size());
        assert!(formula.size() > 1, "too small");
        Answer::UNKNOWN
    };
    let finding = first_finding(reads::Ltl::language(), fragile);
    assert!(finding.cause().starts_with("panics at tests/library.rs:"), "{finding}");
    assert!(finding.cause().ends_with(": until in N nodes") && finding.formula().size() == 3);
}

#[test]
fn evidence_is_checked_and_an_error_is_a_finding() {
    let serial = || Language::new(Logic::Serial);
    let lone = model("logic serial; p");
    assert!(first_finding(serial(), |_| lone.clone()).cause().starts_with("gives a model"));
    let other: Certificate = solve(&formula("AG p & EF !p")).certificate.unwrap();
    let cause = "gives a certificate that is rejected";
    assert_eq!(first_finding(serial(), |_| other.clone()).cause(), cause);
    assert_eq!(
        first_finding(serial(), |_| Err::<bool, _>("no memory")).cause(),
        "fails: no memory"
    );
}
