//! The counts of a campaign, for one solver in one logic.

use std::collections::BTreeMap;
use std::fmt;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use rustc_hash::FxHashSet;

use super::oracles::{Examination, Judgement, Oracle};
use crate::base::evidence::Evidence;
use crate::base::verdict::VerdictKind;
use crate::syntax::language::Extension;
use crate::syntax::tree::{Formula, Node, Term};

/// A construct that only some formulas of a logic have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Feature {
    Temporal,
    TwoSided,
    Product,
}

impl Feature {
    const ALL: [Self; 3] = [Self::Temporal, Self::TwoSided, Self::Product];

    fn name(self) -> &'static str {
        match self {
            Self::Temporal => "temporal operators",
            Self::TwoSided => "two-sided comparisons",
            Self::Product => "products",
        }
    }

    fn is_at(self, node: &Node) -> bool {
        let has_measure = |side: &[Term]| side.iter().any(|term| !term.factors.is_empty());
        let is_product = |term: &Term| term.factors.iter().map(|f| f.exponent).sum::<u32>() > 1;
        match (self, node) {
            (Self::Temporal, Node::Temporal(..)) => true,
            (Self::TwoSided, Node::Comparison(c)) => has_measure(&c.left) && has_measure(&c.right),
            (Self::Product, Node::Comparison(c)) => c.left.iter().chain(&c.right).any(is_product),
            _ => false,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tally {
    pub(crate) formulas: u64,
    pub(crate) sat: u64,
    pub(crate) unsat: u64,
    /// The verdicts that a checked model or certificate, or another decision procedure, bears out.
    sat_confirmed: u64,
    unsat_confirmed: u64,
    /// How many verdicts came with each kind of evidence.
    evidence: BTreeMap<Evidence, u64>,
    /// The hash of each formula.
    seen: FxHashSet<u64>,
    pub(crate) discrepancies: u64,
    /// The decided formulas that have each feature.
    features: BTreeMap<Feature, u64>,
    extensions: BTreeMap<Extension, u64>,
    /// Confirmed, inconclusive and contradicted.
    oracles: BTreeMap<Oracle, [u64; 3]>,
}

impl Tally {
    pub(crate) fn add(&mut self, formula: &Formula, examination: &Examination) {
        let unsat = examination.decision == Some(VerdictKind::Unsat);
        self.formulas += 1;
        self.sat += u64::from(examination.decision == Some(VerdictKind::Sat));
        self.unsat += u64::from(unsat);
        self.sat_confirmed += u64::from(!unsat && examination.is_confirmed());
        *self.evidence.entry(examination.evidence).or_default() += 1;
        self.seen.insert(BuildHasherDefault::<DefaultHasher>::new().hash_one(formula.to_string()));
        self.unsat_confirmed += u64::from(unsat && examination.is_confirmed());
        self.discrepancies += u64::from(examination.contradiction().is_some());
        for feature in Feature::ALL.into_iter().filter(|_| examination.decision.is_some()) {
            if formula.nodes.iter().any(|node| feature.is_at(node)) {
                *self.features.entry(feature).or_default() += 1;
            }
        }
        for &extension in Extension::ALL.iter().filter(|_| examination.decision.is_some()) {
            if extension.uses(formula) > 0 {
                *self.extensions.entry(extension).or_default() += 1;
            }
        }
        for (oracle, judgement) in &examination.judgements {
            let (oracle, column) = match judgement {
                Judgement::Confirmed => (*oracle, 0),
                Judgement::Inconclusive => (*oracle, 1),
                Judgement::Contradicted(contradiction) => (contradiction.oracle, 2),
            };
            self.oracles.entry(oracle).or_default()[column] += 1;
        }
    }

    /// The verdicts and the discrepancies, on one line.
    fn headline(&self) -> String {
        let Self { formulas, sat, unsat, sat_confirmed, unsat_confirmed, discrepancies, .. } = self;
        format!(
            "{formulas} formulas, {sat} sat ({sat_confirmed} confirmed), {unsat} unsat \
             ({unsat_confirmed} confirmed), {} undecided, {discrepancies} discrepancies",
            formulas - sat - unsat
        )
    }
}

/// The headline, the evidence, the features, and a row for each oracle.
impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.headline())?;
        write!(f, "\n  distinct: {} formulas", self.seen.len())?;
        if self.evidence.keys().any(|&evidence| evidence != Evidence::None) {
            let [models, whole, partial] =
                [Evidence::Model, Evidence::Certificate, Evidence::Partial]
                    .map(|kind| self.evidence.get(&kind).unwrap_or(&0));
            write!(
                f,
                "\n  evidence: {models} models, {whole} verified certificates, {partial} partial"
            )?;
        }
        let features = self.features.iter().map(|(it, count)| (it.name().to_owned(), count));
        let extensions = self.extensions.iter().map(|(it, count)| (it.to_string(), count));
        for (place, (name, count)) in features.chain(extensions).enumerate() {
            let lead = if place == 0 { "\n  decided:" } else { "," };
            write!(f, "{lead} {count} with {name}")?;
        }
        for (oracle, [confirmed, inconclusive, contradicted]) in &self.oracles {
            write!(f, "\n  {oracle:12} {confirmed:8} confirmed {inconclusive:8} inconclusive")?;
            write!(f, " {contradicted:8} contradicted")?;
        }
        Ok(())
    }
}
