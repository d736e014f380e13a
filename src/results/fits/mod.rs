//! Every fit of a cost against a factor that some measurements allow. Nothing here draws.

mod curve;
mod point;

mod design;
mod growth;

mod table;
#[cfg(test)]
mod tests;

use mulab_generators::Shape;

use super::data::{Data, Group, Sample, Solver};
use super::measurement::{PROBES, Source};
use super::variables::{Cost, Factor};
use crate::base::verdict::VerdictKind;
use crate::system::parallel;
pub(super) use design::Design;
pub(super) use growth::{Estimate, Growth, Law};
use point::Level;
pub(super) use table::table;

pub(super) const MEDIAN: f64 = 0.5;
pub(super) const UPPER_QUARTILE: f64 = 0.75;
/// A verdict is fitted apart only where it has this many formulas for each undecided one, since
/// those are the dearest and may be of either verdict.
const DECIDED_FOR_AN_UNDECIDED: usize = 10;

/// How one quantile of one cost grows with one factor.
pub(crate) struct Fit<'a> {
    pub(super) group: &'a Group,
    pub(super) solver: &'a Solver,
    pub(super) question: Question,
    pub(super) is_headline: bool,
    pub(super) formulas: usize,
    pub(super) growth: Growth,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Question {
    pub(super) cost: Cost,
    /// The share of the formulas below the quantile.
    pub(super) share: f64,
    pub(super) against: Factor,
    pub(super) scope: Scope,
}

/// Which formulas a fit takes, and what it does about the other factors.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    Pooled,
    /// Pooled, but only the formulas with this verdict.
    Verdict(VerdictKind),
    /// Only the formulas with this value of another factor.
    At(Factor, f64),
    /// One rate for all values of another factor, each of which has its own height.
    Joint(Factor),
}

/// The fits of each group and solver, with its headlines first.
pub(super) fn all(data: &Data) -> Vec<Fit<'_>> {
    let subjects: Vec<_> = data.latest().collect();
    let fits = parallel::map(&subjects, |&(group, solver, samples)| {
        let mut sheet = Sheet { group, solver, fits: Vec::new() };
        match group.source {
            Source::Random if group.family.ends_with(PROBES) => {}
            Source::Random => sheet.fit_grid(&Design::new(group, samples)),
            Source::Family | Source::File => {
                let all = || data.groups[group].values().flat_map(|runs| &runs.latest);
                sheet.fit_ladder(Cost::time_of(all()), Factor::of_ladder(all()), samples);
            }
        }
        sheet.fits.sort_by_key(|fit| !fit.is_headline);
        sheet.fits
    });
    fits.into_iter().flatten().collect()
}

struct Sheet<'a> {
    group: &'a Group,
    solver: &'a Solver,
    fits: Vec<Fit<'a>>,
}

impl Sheet<'_> {
    fn fit_ladder(&mut self, time: Cost, against: Factor, samples: &[Sample]) {
        let samples: Vec<&Sample> = samples.iter().collect();
        for cost in [time, Cost::Work] {
            self.add(Question { cost, share: MEDIAN, against, scope: Scope::Pooled }, &samples);
        }
        self.fits.iter_mut().for_each(|fit| fit.is_headline = fit.question.cost == time);
    }

    fn fit_grid(&mut self, design: &Design) {
        let (chief, time) = (Cost::chief(&design.all), Cost::time_of(design.all.iter().copied()));
        let median = |against, scope| Question { cost: chief, share: MEDIAN, against, scope };
        // Cost peaks at some density, and follows no law of growth there.
        for against in design.factors().filter(|&factor| factor != Factor::Density) {
            let (pool, pooled) = (design.pool(against), median(against, Scope::Pooled));
            for cost in [Cost::Work, time, Cost::Nodes] {
                self.add_both(Question { cost, ..pooled }, &pool);
            }
            for verdict in [VerdictKind::Sat, VerdictKind::Unsat] {
                self.add_both(median(against, Scope::Verdict(verdict)), &pool);
            }
        }
        for (against, other) in [(design.scale, Factor::Depth), (Factor::Depth, design.scale)] {
            if other.varies(&design.usual) {
                self.add_both(median(against, Scope::Joint(other)), &design.usual);
                for (value, samples) in other.levels(&design.usual) {
                    self.add(median(against, Scope::At(other, value)), &samples);
                }
            }
        }

        // What is shown first depends on the shape alone, never on how the fits came out.
        let own = match self.group.shape.parse() {
            Ok(Shape::Clausal) => Some(median(design.scale, Scope::Pooled)),
            Ok(Shape::Automata) => {
                Some(Question { share: UPPER_QUARTILE, ..median(Factor::Depth, Scope::Pooled) })
            }
            _ => None,
        };
        let own = own.filter(|own| own.against.varies(&design.usual));
        for fit in &mut self.fits {
            fit.is_headline =
                fit.question == own.unwrap_or(median(fit.question.against, Scope::Pooled));
        }
    }

    /// The median and, if there are several formulas a level, the upper quartile.
    fn add_both(&mut self, question: Question, samples: &[&Sample]) {
        self.add(question, samples);
        if samples.len() > question.against.levels(samples).len() {
            self.add(Question { share: UPPER_QUARTILE, ..question }, samples);
        }
    }

    fn add(&mut self, question: Question, samples: &[&Sample]) {
        if !question.cost.is_recorded(samples) {
            return;
        }
        let levels = question.levels(samples);
        let formulas = levels.iter().map(|level| level.costs.count()).sum();
        let Self { group, solver, .. } = *self;
        let fit = |growth| Fit { group, solver, question, is_headline: false, formulas, growth };
        self.fits.extend(Growth::of(&levels, question.share).map(fit));
    }
}

impl Question {
    fn levels(self, samples: &[&Sample]) -> Vec<Level> {
        let mut levels = Vec::new();
        let strata = match self.scope {
            Scope::Joint(other) => other.levels(samples),
            _ => vec![(0.0, samples.to_vec())],
        };
        for (stratum, (_, samples)) in strata.iter().enumerate() {
            for (x, mut samples) in self.against.levels(samples) {
                if let Scope::Verdict(verdict) = self.scope {
                    let undecided = samples.iter().filter(|run| !run.verdict.is_decided()).count();
                    samples.retain(|sample| sample.verdict == verdict);
                    if samples.len() < DECIDED_FOR_AN_UNDECIDED * undecided {
                        continue;
                    }
                }
                levels.extend(self.cost.distribution(&samples).map(|costs| Level {
                    x,
                    stratum,
                    costs,
                }));
            }
        }
        levels
    }
}
