//! Which extensions a case is drawn with, and the probes whose verdict hangs on one.

use mulab_generators::Settings;
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::Random;
use super::embedding::with_steps;
use super::models::LABELS;
use super::probes::plain_probe;
use super::problem::read;
use crate::base::logic::{Branching, LabelLogics};
use crate::syntax::builder::Builder;
use crate::syntax::language::{Extension, Language};
use crate::syntax::tree::{Coalition, Connective, Grade, Modality, Node};
use crate::testing::rewrite::{conjunction, label_mut, rebuild, rebuild_in, restate};
use crate::{Format, Formula, Logic};

impl Language {
    /// Whether cases of this logic can have the extension. Assumptions may become an invariant.
    pub(crate) fn can_draw(&self, extension: Extension, logic: Logic) -> bool {
        let is_native = self.format == Format::Native;
        match extension {
            Extension::Assumptions => {
                self.fit(read(logic, &format!("assume p; {}p", step(logic)))).is_some()
            }
            _ if !self.has(extension) || !is_native => false,
            Extension::MixedLogics => self.labels != Some(0) && !self.partners(logic).is_empty(),
            Extension::Congruences => {
                logic.has_congruences()
                    || self.in_every_case.contains(&Extension::MixedLogics)
                        && self.partners(logic).contains(&Logic::Presburger)
            }
        }
    }

    /// The other logics that a label may have in a formula of this one.
    fn partners(&self, logic: Logic) -> Vec<Logic> {
        let mixes = |other: &Logic| *other != logic && !other.has_agents() && !logic.has_agents();
        self.tested_logics().iter().copied().filter(mixes).collect()
    }

    /// Gives the settings of a case some of the extensions. A language without any draws nothing.
    pub(super) fn extend(&self, logic: Logic, settings: &mut Settings, random: &mut Random) {
        let mut wants = |extension, odds| {
            self.in_every_case.contains(&extension)
                || self.has(extension) && random.random_ratio(1, odds)
        };
        let assumes = wants(Extension::Assumptions, 6);
        let mixes =
            wants(Extension::MixedLogics, 6) && self.can_draw(Extension::MixedLogics, logic);
        let divides = wants(Extension::Congruences, 3);
        if mixes {
            let partners = self.partners(logic);
            let most = self.labels.unwrap_or(usize::MAX).min(LABELS.len() - 1);
            for _ in 0..random.random_range(1..=most) {
                settings.label_logics.push(partners[random.random_range(0..partners.len())].into());
            }
            if self.in_every_case.contains(&Extension::Congruences) && !logic.has_congruences() {
                settings.label_logics[0] = Logic::Presburger.into();
            }
        }
        let counts = Logic::Presburger.into();
        settings.congruences =
            divides && (settings.logic == counts || settings.label_logics.contains(&counts));
        if assumes {
            let room = settings.size.saturating_sub(settings.min_size()) / 2;
            settings.assumptions =
                [1, 1, 1, 2, 2, 3].choose(random).map_or(1, |&count| room.min(count));
        }
    }
}

/// The labels that the settings give a logic, with that logic.
fn own_logics(settings: &Settings) -> impl Iterator<Item = (&'static str, Logic)> {
    let known = |logic: &mulab_generators::Logic| logic.name().parse().expect("the names agree");
    LABELS[1..].iter().copied().zip(settings.label_logics.iter().map(known))
}

pub(super) fn label_logics(logic: Logic, settings: &Settings) -> LabelLogics {
    LabelLogics::new(logic, own_logics(settings)).expect("they were drawn to mix")
}

/// What a text needs in front, to be read with the agents and the logics of the settings.
pub(super) fn header(logic: Logic, settings: &Settings) -> String {
    if logic.has_agents() {
        return format!("agents {};", settings.agents);
    }
    let own = own_logics(settings).map(|(label, logic)| format!(", {label}: {logic}"));
    format!("logic {logic}{};", String::from_iter(own))
}

/// The modality that asks for some successor, or over neighbourhoods comes nearest to that.
pub(super) fn step(logic: Logic) -> &'static str {
    match logic.branching() {
        Branching::Game => "[[]]",
        Branching::Neighbourhoods => "[]",
        Branching::Set | Branching::Single | Branching::Multiset | Branching::Distribution => "<>",
    }
}

/// A probe with the extensions of the settings. It is made in the logic of one label and moved
/// under that label, and then a conjunct becomes an assumption.
pub(super) fn probe(logic: Logic, settings: Settings, random: &mut Random) -> Formula {
    let mut labels = Vec::from_iter(own_logics(&settings));
    labels.retain(|&(_, own)| own.has_congruences() || !settings.congruences);
    let (label, inner) = labels.choose(random).copied().unwrap_or(("", logic));
    let mut plain = settings.clone();
    (plain.logic, plain.assumptions, plain.label_logics) = (inner.into(), 0, Vec::new());
    plain.labels = if settings.label_logics.is_empty() { settings.labels } else { 0 };
    let mut formula = match random.random_range(0..3) {
        0 | 1 if settings.congruences => read(inner, &residues(random)),
        0 if !label.is_empty() => read(inner, &frame_law(random)),
        _ => plain_probe(inner, plain, random),
    };
    if !settings.label_logics.is_empty() {
        formula = under_label(&formula, label, logic, &settings, random)
            .expect("the label has the logic of the probe");
    }
    if settings.assumptions > 0 { assuming_a_conjunct(&formula, random) } else { formula }
}

/// The denial of a law that holds over some frames and not over others.
fn frame_law(random: &mut Random) -> String {
    let denials =
        ["[]false", "<>p & <>!p", "[]p & []!p", "[]p & []q & <>!(p & q)", "<>false", "mu X. []X"];
    (*denials.choose(random).unwrap_or(&denials[0])).to_owned()
}

/// Congruences that a bound, a sum or a shared factor only just allows, or only just rules out.
fn residues(random: &mut Random) -> String {
    let [small, other] = [(); 2].map(|()| random.random_range(2..10u128));
    let large =
        [1 << 31, 1 << 32, 1 << 53, 1 << 63, 1 << 64, 10u128.pow(30)].choose(random).copied();
    let modulus = large.filter(|_| random.random()).map_or(0, |power| power - 2) + small;
    let [a, b] = [(); 2].map(|()| random.random_range(0..modulus));
    let off = random.random_range(0..2);
    match random.random_range(0..5) {
        0 => {
            let count = a + modulus * random.random_range(1..other);
            let (second, most) = (count % other, count - off);
            format!(
                "{{#(p) = {a} mod {modulus}}} & {{#(p) = {second} mod {other}}} & [{most}]!p & <{a}>p"
            )
        }
        1 => {
            let sum = (a + b + off) % modulus;
            format!(
                "{{#(p) = {a} mod {modulus}}} & {{#(!p) = {b} mod {modulus}}} & {{#(true) = {sum} mod {modulus}}}"
            )
        }
        2 => format!("{{{other}*#(p) + {}*#(q) = {a} mod {}}}", 2 * other, modulus * other),
        3 => format!(
            "{{#(p) = {a} mod {}}} & !{{#(p) = {} mod {modulus}}}",
            modulus * other,
            a + off
        ),
        _ => {
            let denied =
                (off..small).map(|residue| format!(" & !{{#(p) = #(q) + {residue} mod {small}}}"));
            format!("<>p{}", String::from_iter(denied))
        }
    }
}

/// The formula of one logic with all its steps under this label, in the logics of the settings.
/// Half the time a law is also denied under the empty label, where it may fare differently.
fn under_label(
    formula: &Formula,
    label: &str,
    logic: Logic,
    settings: &Settings,
    random: &mut Random,
) -> Option<Formula> {
    let plain =
        |builder: &mut Builder, step: &Modality, f| builder.push(Node::Modal(step.clone(), f));
    let unfolded =
        rebuild(formula, formula.logic, |builder, _, node| with_steps(builder, node, plain))?;
    let moved = rebuild_in(&unfolded, logic, own_logics(settings), |builder, _, mut node| {
        label_mut(&mut node).into_iter().for_each(|own| *own = builder.label(label));
        builder.push(node)
    })?;
    let decoy = read(logic, &format!("{}{}", header(logic, settings), frame_law(random)));
    Some(if random.random() { conjunction(&moved, &decoy) } else { moved })
}

/// One conjunct is assumed, and the others are asked up to two steps on, under any of the labels.
fn assuming_a_conjunct(formula: &Formula, random: &mut Random) -> Formula {
    let mut conjuncts = formula.conjuncts(formula.goal());
    conjuncts.shuffle(random);
    let assuming = restate(formula, |builder, assumptions, _| {
        assumptions.extend(conjuncts.pop());
        let both = |f, g| builder.push(Node::Binary(Connective::And, f, g));
        let rest = conjuncts.into_iter().reduce(both);
        let mut goal = rest.unwrap_or_else(|| builder.push(Node::Constant(true)));
        for _ in 0..random.random_range(0..3) {
            let label = builder.label(formula.labels.choose(random).map_or("", String::as_str));
            let step = match random.random_range(0..4) {
                _ if formula.logic.has_agents() => Modality::Allow(Coalition(Box::default())),
                0 => Modality::Box(label, Grade::Plain),
                _ => Modality::Diamond(label, Grade::Plain),
            };
            goal = builder.push(Node::Modal(step, goal));
        }
        goal
    });
    assuming.expect("the conjuncts of a goal are closed")
}
