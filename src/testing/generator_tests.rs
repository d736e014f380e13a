//! The generators' promises, checked by reading their output back and solving it.

mod dense;
mod extended;

use mulab_generators::{Family, Fragment, Generator, Operator, Settings, Shape, Verdict as Known};

use super::rewrite::ids;
use crate::syntax::scope::Scopes;
use crate::syntax::tree::{Connective, Node, Sign, Term};
use crate::{Formula, Logic, Options, Outcome, Verdict};

fn settings(logic: Logic, size: usize, depth: usize) -> Settings {
    Settings::new(logic.name().parse().unwrap(), size, depth)
}

fn formulas(settings: &Settings, count: u64) -> impl Iterator<Item = Formula> + use<> {
    let logic = settings.logic.name().parse().unwrap();
    let generator = Generator::new(settings.clone()).unwrap();
    (0..count).map(move |index| {
        let text = generator.formula(1, index);
        Formula::parse_as(&text, logic).unwrap_or_else(|error| panic!("{text}: {error}"))
    })
}

fn solve(formula: &Formula) -> Outcome {
    crate::solve(formula, &Options { work_limit: Some(20_000_000), ..Options::default() })
}

fn uses_every_variable(formula: &Formula) -> bool {
    formula.nodes.iter().all(|node| match node {
        Node::Fixpoint(_, variable, _) => formula.nodes.contains(&Node::Variable(*variable)),
        _ => true,
    })
}

fn is_guarded(formula: &Formula) -> bool {
    let mut exposed: Vec<Vec<Node>> = Vec::new();
    formula.nodes.iter().all(|node| {
        let below: Vec<Node> = node.children().flat_map(|c| exposed[c.index()].clone()).collect();
        let guarded =
            !matches!(node, Node::Fixpoint(_, x, _) if below.contains(&Node::Variable(*x)));
        exposed.push(match node {
            Node::Variable(_) => vec![node.clone()],
            Node::Modal(..) | Node::Comparison(_) => Vec::new(),
            _ => below,
        });
        guarded
    })
}

fn is_aconjunctive(formula: &Formula) -> bool {
    let (scopes, signs) = (Scopes::of(formula), formula.signs());
    ids(formula).all(|id| {
        let open = formula.node(id).children().filter(|&c| scopes.innermost(c).is_some()).count();
        match (formula.node(id), signs[id.index()]) {
            (Node::Binary(Connective::Or | Connective::Implies, ..), Sign::Positive) => true,
            _ => open <= 1,
        }
    })
}

#[test]
fn every_setting_gives_its_size_depth_and_fragment() {
    let mut round = 0;
    for &logic in Logic::ALL {
        for &fragment in Fragment::ALL {
            for depth in 0..=fragment.max_alternation().min(8) {
                for size in [3 * depth + 1, 4 * depth + 4, 40, 12 * depth + 31, 200] {
                    round += 1;
                    let mut settings = settings(logic, size, depth);
                    (settings.fragment, settings.shape) = (fragment, Shape::ALL[round % 2]);
                    (settings.swarm, settings.labels, settings.degree) =
                        (round % 3 > 0, 2, Some(3));
                    formulas(&settings, 5).for_each(|formula| check_promises(&formula, &settings));
                }
            }
        }
    }
}

fn check_promises(formula: &Formula, settings: &Settings) {
    let context = || format!("{formula} from {settings:?}");
    assert_eq!(formula.size(), settings.size, "{}", context());
    assert_eq!(formula.alternation_depth(), settings.alternation, "{}", context());
    assert!(uses_every_variable(formula), "{}", context());
    assert!(settings.fragment == Fragment::Unguarded || is_guarded(formula), "{}", context());
    match settings.fragment {
        Fragment::Ctl | Fragment::Modal => assert!(formula.variables.is_empty(), "{}", context()),
        Fragment::Aconjunctive => assert!(is_aconjunctive(formula), "{}", context()),
        _ => {}
    }
}

#[test]
fn the_wider_fragments_leave_the_narrower() {
    let mut settings = settings(Logic::Relational, 40, 2);
    assert!(formulas(&settings, 100).filter(|formula| !is_aconjunctive(formula)).count() > 30);
    settings.fragment = Fragment::Unguarded;
    assert!(formulas(&settings, 100).filter(|formula| !is_guarded(formula)).count() > 50);
}

#[test]
fn settings_reach_the_formulas() {
    let mut settings = settings(Logic::Presburger, 40, 1);
    let all_sides = |settings: &Settings| -> Vec<[Vec<Term>; 2]> {
        let nodes = formulas(settings, 50).flat_map(|formula| formula.nodes);
        let sides = |node| match node {
            Node::Comparison(comparison) => Some([comparison.left, comparison.right]),
            _ => None,
        };
        nodes.filter_map(sides).collect()
    };
    let degree = |side: &[Term]| {
        side.iter().map(|term| term.factors.iter().map(|f| f.exponent).sum::<u32>()).max().unwrap()
    };
    assert!(all_sides(&settings).iter().all(|[left, right]| degree(left) + degree(right) == 1));

    (settings.degree, settings.number_bits, settings.labels) = (Some(3), 100, 2);
    settings.weights[Operator::TwoSided] = 6;
    let sides = all_sides(&settings);
    assert_eq!(sides.iter().map(|[left, _]| degree(left)).max(), Some(3));
    assert!(sides.iter().any(|[_, right]| degree(right) == 1));
    let digits = sides.iter().map(|[left, _]| left[0].coefficient.to_string().len());
    assert_eq!(digits.max(), Some(31));
    assert_eq!(formulas(&settings, 50).map(|formula| formula.labels.len()).max(), Some(3));
}

#[test]
fn the_default_shape_has_real_conflicts() {
    const COUNT: usize = 150;
    for &logic in Logic::ALL {
        for depth in 0..=3 {
            let outcomes: Vec<Outcome> =
                formulas(&settings(logic, 40, depth), COUNT as u64).map(|f| solve(&f)).collect();
            let percent =
                |test: fn(&&Outcome) -> bool| outcomes.iter().filter(test).count() * 100 / COUNT;
            let sat = percent(|outcome| matches!(outcome.verdict, Verdict::Sat(_)));
            let unsat = percent(|outcome| matches!(outcome.verdict, Verdict::Unsat));
            let at_once = percent(|outcome| outcome.statistics.nodes <= 1);
            let figures =
                format!("{logic}, depth {depth}: {sat}% sat, {unsat}% unsat, {at_once}% at once");
            println!("{figures}");
            assert!(sat >= 20 && unsat >= 20 && at_once < 50, "{figures}");
        }
    }
}

#[test]
fn depth_matters_to_the_solver() {
    let work = |depth| {
        let formulas = formulas(&settings(Logic::Relational, 80, depth), 101);
        let mut work: Vec<u64> = formulas.map(|formula| solve(&formula).statistics.work).collect();
        work.sort_unstable();
        work[work.len() / 2]
    };
    let medians = [0, 2, 4, 6].map(work);
    assert!(medians.is_sorted() && medians[3] > 4 * medians[0], "{medians:?}");
}

#[test]
fn families_have_their_verdicts() {
    for &family in Family::ALL {
        for &known in Known::ALL {
            let largest = match family {
                Family::Colouring | Family::Fractional => 12,
                Family::LimitClosure => 2,
                _ => 3,
            };
            for n in family.min_parameter(known)..=largest {
                let text = family.member(&n.into(), known).unwrap().to_string();
                match solve(&Formula::parse(&text).unwrap()).verdict {
                    Verdict::Sat(_) if known == Known::Sat => {}
                    Verdict::Unsat if known == Known::Unsat => {}
                    other => panic!("{family} at {n} is {known}, but got {other:?}"),
                }
            }
        }
    }
}

#[test]
fn the_parity_families_grow_in_depth_and_in_work() {
    let is_parity = |family: &&Family| {
        family.logic().name() != "relational" && family.summary().contains("parity")
    };
    assert_eq!(Family::ALL.iter().filter(is_parity).count(), 6);
    for family in Family::ALL.iter().filter(is_parity) {
        let [two, three] = [2, 3].map(|n| {
            let text = family.member(&n.into(), Known::Unsat).unwrap().to_string();
            let formula = Formula::parse(&text).unwrap();
            assert_eq!(formula.alternation_depth() as u64, 2 * n, "{text}");
            solve(&formula).statistics.nodes
        });
        assert!(two > 4 && three > 2 * two, "{family}: {two} and {three} nodes");
    }
}

#[test]
fn families_agree_with_the_stored_members() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/families");
    let paths: Vec<_> = std::fs::read_dir(folder).unwrap().map(|e| e.unwrap().path()).collect();
    assert!(paths.len() > 20);
    for path in paths {
        let (member, verdict) =
            path.file_stem().unwrap().to_str().unwrap().split_once('.').unwrap();
        let (name, n) = member.rsplit_once('-').unwrap();
        let member =
            name.parse::<Family>().unwrap().member(&n.parse().unwrap(), verdict.parse().unwrap());
        assert_eq!(member.unwrap().to_string(), std::fs::read_to_string(&path).unwrap());
    }
}
