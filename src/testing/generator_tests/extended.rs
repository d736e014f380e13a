//! Assumptions, label logics and congruences on request.

use mulab_generators::{Fragment, Generator, Settings, Shape};

use super::{check_promises, formulas, settings, solve};
use crate::syntax::language::Extension;
use crate::syntax::tree::{Grade, Modality, Node, Relation, Sign};
use crate::testing::rewrite::{rebuild, rebuild_in, restate};
use crate::{Formula, Logic, Verdict};

#[test]
fn every_combination_gives_its_size_depth_and_fragment() {
    let mixable = Vec::from_iter(Logic::ALL.iter().copied().filter(|logic| !logic.has_agents()));
    let mut round = 0;
    for &logic in Logic::ALL {
        for &fragment in Fragment::ALL {
            for depth in 0..=fragment.max_alternation().min(3) {
                for spare in [0, 1, 3, 6, 12, 20, 32, 50, 90, 150, 300] {
                    round += 1;
                    let mut settings = settings(logic, 1, depth);
                    (settings.fragment, settings.assumptions) = (fragment, round % 4);
                    settings.shape = if round % 5 == 0 { Shape::Uniform } else { Shape::Conflict };
                    (settings.swarm, settings.size) = (round % 7 < 3, settings.min_size() + spare);
                    let own =
                        (0..round % 3).map(|label| mixable[(round / 3 + 5 * label) % 8].into());
                    settings
                        .label_logics
                        .extend(own.filter(|_: &mulab_generators::Logic| !logic.has_agents()));
                    let counts = Logic::Presburger.into();
                    settings.congruences =
                        settings.logic == counts || settings.label_logics.contains(&counts);
                    for formula in formulas(&settings, 4) {
                        check_promises(&formula, &settings);
                        assert_eq!(
                            formula.assumptions().count(),
                            settings.assumptions,
                            "{formula}"
                        );
                    }
                }
            }
        }
    }
}

#[test]
fn assumed_clauses_keep_the_size_and_the_depth() {
    for (&logic, round) in Logic::ALL.iter().cycle().zip(0..400) {
        let mut settings = settings(logic, 40 + round / 2, round % 4);
        (settings.shape, settings.assumptions) = (Shape::Clausal, 1 + round % 7);
        settings.congruences = logic == Logic::Presburger;
        settings.label_logics.extend(
            (round % 2 == 0 && !logic.has_agents()).then_some(mulab_generators::Logic::Polynomial),
        );
        if let Err(refusal) = Generator::new(settings.clone()) {
            assert!(settings.size < 120 && refusal.to_string().contains("needs size"), "{refusal}");
            continue;
        }
        for formula in formulas(&settings, 2) {
            assert!(formula.size().abs_diff(settings.size) <= settings.size / 10, "{formula}");
            assert_eq!(formula.alternation_depth(), settings.alternation, "{formula}");
            assert_eq!(formula.assumptions().count(), settings.assumptions, "{formula}");
        }
    }
}

#[test]
fn congruences_come_in_every_form() {
    let mut settings = settings(Logic::Presburger, 60, 2);
    (settings.congruences, settings.number_bits) = (true, 70);
    let mut seen = [false; 5];
    for formula in formulas(&settings, 100) {
        for (node, sign) in formula.nodes.iter().zip(formula.signs()) {
            let Node::Comparison(it) = node else { continue };
            let Relation::Congruent(modulus) = &it.relation else { continue };
            let forms = [
                modulus.is_one(),
                u64::try_from(modulus).is_err(),
                it.left.len() > 1 && it.right.len() > 1,
                sign == Sign::Negative,
                node.children().any(|child| matches!(formula.node(child), Node::Fixpoint(..))),
            ];
            seen.iter_mut().zip(forms).for_each(|(seen, form)| *seen |= form);
        }
    }
    assert_eq!(seen, [true; 5]);
}

fn without_assumptions(formula: &Formula) -> Option<Formula> {
    restate(formula, |_, assumptions, goal| {
        assumptions.clear();
        goal
    })
}

/// All labels get the default logic. Where that lacks a modality's numbers, it loses them.
fn without_label_logics(formula: &Formula) -> Option<Formula> {
    rebuild_in(formula, formula.logic, [], |builder, _, mut node| {
        if let Node::Modal(Modality::Diamond(label, grade) | Modality::Box(label, grade), _) =
            &mut node
            && formula.logic_of(*label) != formula.logic
        {
            *grade = Grade::Plain;
        }
        builder.push(node)
    })
}

fn without_moduli(formula: &Formula) -> Option<Formula> {
    rebuild(formula, formula.logic, |builder, _, mut node| {
        if let Node::Comparison(it) = &mut node
            && matches!(it.relation, Relation::Congruent(_))
        {
            it.relation = Relation::Equal;
        }
        builder.push(node)
    })
}

#[test]
fn each_extension_bears_on_the_verdict() {
    use Extension::{Assumptions, Congruences, MixedLogics};
    use Logic::{Graded, Linear, Monotone, Presburger, Probabilistic, Relational, Serial};
    const COUNT: usize = 100;
    let assuming = |logic, shape, size, count| {
        let mut settings = settings(logic, size, 2);
        (settings.shape, settings.assumptions) = (shape, count);
        (format!("{logic}, {shape}, {count} assumptions"), settings, Assumptions)
    };
    let mixing = |own: Logic| {
        let mut settings = settings(Relational, 40, 2);
        settings.label_logics.push(own.into());
        (format!("relational, a: {own}"), settings, MixedLogics)
    };
    let dividing = |shape, size, bits| {
        let mut settings = settings(Presburger, size, 2);
        (settings.shape, settings.congruences, settings.number_bits) = (shape, true, bits);
        (format!("{shape}, congruences of {bits} bits"), settings, Congruences)
    };
    let mut cells: Vec<(String, Settings, Extension)> = Vec::new();
    cells.extend(Logic::ALL.iter().map(|&logic| assuming(logic, Shape::Conflict, 40, 2)));
    cells.push(assuming(Relational, Shape::Clausal, 120, 4));
    cells.extend([Serial, Linear, Graded, Probabilistic, Monotone].map(mixing));
    cells.extend([2, 70].map(|bits| dividing(Shape::Conflict, 40, bits)));
    cells.push(dividing(Shape::Clausal, 120, 2));
    let mut weak = Vec::new();
    for (name, settings, extension) in cells {
        let without = match extension {
            Assumptions => without_assumptions,
            MixedLogics => without_label_logics,
            Congruences => without_moduli,
        };
        let is_sat = |formula: &Formula| match solve(formula).verdict {
            Verdict::Unknown(_) => None,
            verdict => Some(matches!(verdict, Verdict::Sat(_))),
        };
        let mut counts = [0; 4];
        for formula in formulas(&settings, COUNT as u64) {
            let (own, other) = (is_sat(&formula), is_sat(&without(&formula).unwrap()));
            let differ = own.zip(other).is_some_and(|(own, other)| own != other);
            let facts =
                [extension.uses(&formula) > 0, own == Some(true), own == Some(false), differ];
            counts.iter_mut().zip(facts).for_each(|(count, fact)| *count += usize::from(fact));
        }
        let [used, sat, unsat, changed] = counts.map(|count| 100 * count / COUNT);
        println!(
            "{name}: {used}% use it, {sat}% sat, {unsat}% unsat, {changed}% change without it"
        );
        weak.extend((used < 75 || sat < 20 || unsat < 20 || changed < 5).then_some(name));
    }
    assert_eq!(weak, [""; 0]);
}
