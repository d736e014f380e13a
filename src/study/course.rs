//! Which formulas a task runs next, given how its earlier runs ended.
//!
//! Invariant: the next batch is a function of the study and of the recorded outcomes alone. So a
//! resumed task, or one on another machine under a work limit, takes the same steps.

use std::cmp::Ordering;
use std::sync::Arc;

use mulab_generators::Density;

use super::cell::{Cell, Request};
use super::recipe::Recipe;
use super::spec::{DensitySearch, Sampling};
use crate::base::verdict::VerdictKind;
use crate::results::measurement::Row;
use crate::results::quantiles::{Distribution, Observation};

pub(super) enum Course {
    /// Formulas that are taken in order, until one is left undecided. Most ladders have one.
    Ladder(Vec<Recipe>),
    Series(Box<Series>),
}

/// Cells of random formulas that are taken in order, until a median is left undecided.
pub(super) struct Series {
    /// The generator can meet each, at the lowest density of a search.
    pub(super) rungs: Vec<Request>,
    pub(super) seeds: Arc<[u64]>,
    pub(super) search: Option<DensitySearch>,
    pub(super) sampling: Option<Sampling>,
}

/// Formulas that can run at the same time. There are none once the task is complete.
#[derive(Default)]
pub(super) struct Batch {
    pub(super) recipes: Vec<Recipe>,
    /// Whether they serve to find a density, and so are no sample of the cell.
    pub(super) are_probes: bool,
}

/// What a course may know of a run.
#[derive(Clone, Copy, Debug)]
pub(super) struct Outcome {
    verdict: VerdictKind,
    work: Option<u64>,
    /// CPU time, as exactly as a row keeps it.
    microseconds: u64,
}

impl Outcome {
    pub(super) fn of(row: &Row) -> Self {
        let microseconds = (row.cpu_seconds.unwrap_or(0.0) * 1e6).round() as u64;
        Self { verdict: row.verdict, work: row.work, microseconds }
    }

    /// Another solver counts no work, so its cost is its time.
    fn cost(&self) -> Observation {
        let value = self.work.unwrap_or(self.microseconds).max(1) as f64;
        Observation { value, censored: !self.verdict.is_decided() }
    }
}

impl Course {
    pub(super) fn next(&self, past: &[Outcome]) -> Batch {
        match self {
            Self::Ladder(steps) => {
                let goes_on = |next: &&Recipe| {
                    past.last().is_none_or(|last| last.verdict.is_decided() && next.exists())
                };
                let next = steps.get(past.len()).filter(goes_on);
                Batch { recipes: next.cloned().into_iter().collect(), are_probes: false }
            }
            Self::Series(series) => series.retrace(&mut Past(past)).err().unwrap_or_default(),
        }
    }

    /// Texts that differ between courses that may run different formulas.
    pub(super) fn identity(&self) -> Vec<String> {
        match self {
            Self::Ladder(steps) => steps.iter().map(Recipe::identity).collect(),
            Self::Series(series) => series.identity(),
        }
    }
}

/// The outcomes that a series has not yet retraced.
struct Past<'a>(&'a [Outcome]);

impl<'a> Past<'a> {
    /// The outcomes of these formulas, or else the batch that has to be run to learn them.
    fn ask(
        &mut self,
        cell: &Arc<Cell>,
        seeds: &[u64],
        are_probes: bool,
    ) -> Result<&'a [Outcome], Batch> {
        self.0.split_off(..seeds.len()).ok_or_else(|| {
            let recipe = |&seed| Recipe::Random { cell: Arc::clone(cell), seed };
            Batch { recipes: seeds.iter().map(recipe).collect(), are_probes }
        })
    }
}

fn count(outcomes: &[Outcome], verdict: VerdictKind) -> usize {
    outcomes.iter().filter(|outcome| outcome.verdict == verdict).count()
}

impl Series {
    /// Goes through the series from its start, and fails with the first batch that the past lacks.
    fn retrace(&self, past: &mut Past) -> Result<(), Batch> {
        for rung in &self.rungs {
            let cell = match self.search {
                Some(search) => self.balance(rung, search, past)?,
                None => rung.cell().ok(),
            };
            let Some(cell) = cell else { break };
            let sample = self.sample(&Arc::new(cell), past)?;
            if 2 * sample.iter().filter(|run| run.verdict.is_decided()).count() <= sample.len() {
                break;
            }
        }
        Ok(())
    }

    /// Bisects for the density with as many `sat` as `unsat`. It gives up where nothing is decided.
    fn balance(
        &self,
        rung: &Request,
        search: DensitySearch,
        past: &mut Past,
    ) -> Result<Option<Cell>, Batch> {
        let (mut low, mut high) = (search.from.0.thousandths(), search.to.0.thousandths());
        let at = |thousandths| Some(Density::from_thousandths(thousandths));
        for _ in 0..search.steps {
            let middle = low.midpoint(high);
            if middle == low {
                break;
            }
            let mut probe = rung.clone();
            probe.settings.density = at(middle);
            // The size may leave no room for so high a density.
            let Ok(cell) = probe.cell() else {
                high = middle;
                continue;
            };
            let probes = past.ask(&Arc::new(cell), &self.seeds, true)?;
            let sat = count(probes, VerdictKind::Sat);
            match sat.cmp(&count(probes, VerdictKind::Unsat)) {
                Ordering::Greater => low = middle,
                Ordering::Less => high = middle,
                Ordering::Equal if sat == 0 => return Ok(None),
                Ordering::Equal => (low, high) = (middle, middle),
            }
        }
        Ok(rung.cell_at(at(low.midpoint(high))).or_else(|_| rung.cell_at(at(low))).ok())
    }

    /// The stated seeds, and then those after the largest for as long as more are wanted.
    fn sample(&self, cell: &Arc<Cell>, past: &mut Past) -> Result<Vec<Outcome>, Batch> {
        let mut sample = past.ask(cell, &self.seeds, false)?.to_vec();
        let last = self.seeds.iter().copied().max().unwrap_or(0);
        let mut further = (last..=u64::MAX).skip(1);
        loop {
            let wanted = self.sampling.map_or(0, |sampling| sampling.wanted(&sample));
            let seeds: Vec<u64> = further.by_ref().take(wanted).collect();
            if seeds.is_empty() {
                return Ok(sample);
            }
            sample.extend(past.ask(cell, &seeds, false)?);
        }
    }

    /// The first formula of each rung, at the lowest density of a search.
    pub(super) fn examples(&self) -> impl Iterator<Item = Recipe> {
        let lowest = self.search.map(|search| search.from.0);
        let cells =
            self.rungs.iter().map(move |rung| rung.cell_at(lowest.or(rung.settings.density)));
        cells.flatten().map(|cell| Recipe::Random { cell: Arc::new(cell), seed: self.seeds[0] })
    }

    fn identity(&self) -> Vec<String> {
        let search = self.search.map(|search| (search.to.0.thousandths(), search.steps));
        let sampling = self.sampling.map(|sampling| {
            let Sampling { width, quantile, most_seeds, most_work, most_seconds } = sampling;
            let seconds = most_seconds.map(|seconds| seconds.0.as_secs_f64());
            (width, quantile, most_seeds, most_work.map(|work| work.0), seconds)
        });
        let rules = serde_json::json!([self.seeds[..], search, sampling]).to_string();
        self.examples().map(|recipe| recipe.identity()).chain([rules]).collect()
    }
}

impl Sampling {
    /// How many formulas to add to a sample: half as many again, if the budgets allow.
    fn wanted(self, sample: &[Outcome]) -> usize {
        let costs = Distribution::censored_last(sample.iter().map(Outcome::cost).collect());
        // An interval that lies wholly beyond the limit will never be narrow.
        let is_settled = |(low, high): (Observation, Observation)| {
            low.censored || !high.censored && high.value <= self.width * low.value
        };
        if costs.and_then(|costs| costs.interval(self.quantile)).is_some_and(is_settled) {
            return 0;
        }
        let affordable = |budget: u128, cost: fn(&Outcome) -> u64| {
            let spent: u128 = sample.iter().map(|run| u128::from(cost(run))).sum();
            let runs = budget.saturating_sub(spent) * sample.len() as u128 / spent.max(1);
            usize::try_from(runs).unwrap_or(usize::MAX)
        };
        let bounds = [
            Some(self.most_seeds.saturating_sub(sample.len())),
            self.most_work.map(|work| affordable(work.0.into(), |run| run.work.unwrap_or(0))),
            self.most_seconds.map(|time| affordable(time.0.as_micros(), |run| run.microseconds)),
        ];
        bounds.into_iter().flatten().fold(sample.len().div_ceil(2), usize::min)
    }
}

#[cfg(test)]
mod tests {
    use super::super::spec::Study;
    use super::*;

    /// Follows the one course of a table, with a made-up verdict and work for each size, density and
    /// seed. Returns those of the runs that are no probes.
    fn follow(
        keys: &str,
        solve: impl Fn(u64, f64, u64) -> (VerdictKind, u64),
    ) -> Vec<(u64, f64, u64)> {
        let table =
            "[[random]]\nlogics = ['serial']\nshapes = ['clausal']\ndepths = 0\nseeds = 20\n";
        let study = Study::parse(&format!("{table}{keys}")).unwrap();
        let courses = super::super::grid::courses(&study.random[0], &mut Default::default());
        let [course] = &courses.unwrap()[..] else { panic!("one course") };
        let (mut past, mut runs) = (Vec::new(), Vec::new());
        loop {
            let batch = course.next(&past);
            if batch.recipes.is_empty() {
                return runs;
            }
            for recipe in batch.recipes {
                let Row { n, density, seed, .. } = recipe.describe(Row::default());
                let run = (n.parse().unwrap(), density.0.unwrap(), seed.parse().unwrap());
                let (verdict, work) = solve(run.0, run.1, run.2);
                past.push(Outcome { verdict, work: Some(work), microseconds: 1000 });
                runs.extend((!batch.are_probes).then_some(run));
            }
        }
    }

    #[test]
    fn a_climb_finds_each_density_and_ends_with_the_first_undecided_median() {
        let threshold = |size: u64| 2.0 + size as f64 / 400.0;
        let keys = "sizes = { from = 200, factor = 1.5 }\nclimb = true\nfind_density = { from = 1, to = 8, steps = 8 }";
        let mut cells = follow(keys, |size, density, seed| {
            let is_sat = density + (seed as f64 - 10.5) / 20.0 < threshold(size);
            match seed {
                6..=15 if size > 400 => (VerdictKind::Unknown, 9),
                _ => (if is_sat { VerdictKind::Sat } else { VerdictKind::Unsat }, 1),
            }
        });
        assert!(
            cells[..40].iter().all(|&(size, density, _)| (density - threshold(size)).abs() < 0.05)
        );
        cells.dedup_by_key(|run| run.0);
        assert_eq!(cells.iter().map(|run| run.0).collect::<Vec<_>>(), [200, 300, 450]);
    }

    #[test]
    fn sampling_ends_at_the_width_or_with_a_budget() {
        // Work is spread evenly over the logarithms from 1,000 to 100,000.
        let work = |seed: u64| (1000.0 * 100_f64.powf((seed as f64 * 0.618_034).fract())) as u64;
        let seeds = |sample: &str, verdict| {
            let keys = format!("sizes = 200\nsample = {{ {sample} }}");
            let runs = follow(&keys, |_, _, seed| (verdict, work(seed)));
            assert!(runs.iter().map(|run| run.2).eq(1..=runs.len() as u64));
            runs.len() as u64
        };
        // An interval spans 1.96/√n of the whole, so a factor of 2 takes 170 formulas.
        assert!((170..=260).contains(&seeds("width = 2", VerdictKind::Sat)));
        assert_eq!(seeds("width = 50", VerdictKind::Sat), 20);
        assert_eq!(seeds("width = 1, most_seeds = 77", VerdictKind::Sat), 77);
        assert_eq!(seeds("width = 1, most_seconds = 0.05", VerdictKind::Sat), 50);
        let spent: u64 =
            (1..=seeds("width = 1, most_work = '10^6'", VerdictKind::Sat)).map(work).sum();
        assert!((900_000..1_100_000).contains(&spent), "{spent}");
        assert_eq!(seeds("width = 1", VerdictKind::Timeout), 20);
    }
}
