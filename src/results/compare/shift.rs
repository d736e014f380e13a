//! When a change in cost over a group of formulas is significant.
//!
//! Counts have no noise, but any change of heuristic makes some formulas dearer and others cheaper,
//! so a rise must be more than that scatter explains. Times have noise, so a rise must be large and
//! shared by most formulas.

use super::record::Record;
use crate::base::verdict::VerdictKind;
use crate::results::measurement::Row;
use crate::results::quantiles::{geometric_mean, median};

/// The rise of a count over a group, and that of one formula when no other has fallen.
const COUNT_RISES: (f64, f64) = (1.1, 1.2);
const MEMORY_RISES: (f64, f64) = (1.5, 2.0);
/// Memory that differs by less, in bytes or as a factor, counts as the same: allocators take it in
/// large pieces, and samples miss some.
const MEMORY_NOISE: (f64, f64) = (16.0 * 1024.0 * 1024.0, 1.25);
/// The bytes that may be missed of another solver whose run is too short for many samples.
const UNSAMPLED: f64 = 40.0 * 1024.0 * 1024.0;
/// Standard errors by which the mean logarithm of the counts' ratios must exceed 0. A comparison
/// has dozens of groups, and each is a chance of a false alarm. To miss a rise costs more than to
/// miss a fall, so a rise needs less.
const RISE_ERRORS: f64 = 3.5;
const FALL_ERRORS: f64 = 4.0;
/// Standard errors by which the slower formulas must outnumber half of all.
const SIGN_ERRORS: f64 = 3.0;
/// The rise of the median time, and of times that are too few for a test.
const TIME_RISE: f64 = 1.5;
const LONE_TIME_RISE: f64 = 1.7;
/// The least rise of the median time that is a creep. It must also exceed the noise of the
/// runs by a margin.
const CREEP: f64 = 1.25;
const CREEP_MARGIN: f64 = 1.15;
/// A formula is among those that show a rise in time if it is slower by this factor.
const SLOWER: f64 = 1.15;
/// A run of this many seconds is evidence by itself.
const LONG_RUN: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Up,
    Down,
}

pub(super) struct Shift {
    /// New over old.
    pub(super) ratio: f64,
    /// `None` unless the change is significant.
    pub(super) direction: Option<Direction>,
    pub(super) evidence: String,
    /// The places of the pairs that show it.
    pub(super) changed: Vec<usize>,
}

/// The old and the new record of one formula.
pub(super) type Pair<'a> = (&'a Record, &'a Record);

/// How much evidence a rise in time needs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standard {
    /// The pairs are some of a solver's formulas.
    Part,
    /// They are all of them, so there is no better evidence.
    Whole,
    /// The old run is also a baseline, and there is no count of work in which a creep would show.
    Creep,
}

/// The places of the pairs that have a cost on both sides, and those costs.
fn costs(pairs: &[Pair], cost: impl Fn(&Record) -> Option<f64>) -> (Vec<usize>, Vec<(f64, f64)>) {
    let costs = pairs.iter().map(|(old, new)| cost(old).zip(cost(new)));
    costs.enumerate().filter_map(|(place, costs)| Some((place, costs?))).unzip()
}

fn places_where(
    places: Vec<usize>,
    pairs: &[(f64, f64)],
    test: impl Fn(f64) -> bool,
) -> Vec<usize> {
    places
        .into_iter()
        .zip(ratios(pairs))
        .filter_map(|(place, ratio)| test(ratio).then_some(place))
        .collect()
}

/// Tries a test for a rise on the pairs of old and new costs, and on the same pairs swapped.
fn direction(pairs: &[(f64, f64)], has_risen: impl Fn(&[(f64, f64)]) -> bool) -> Option<Direction> {
    let swapped: Vec<(f64, f64)> = pairs.iter().map(|&(old, new)| (new, old)).collect();
    has_risen(pairs)
        .then_some(Direction::Up)
        .or_else(|| has_risen(&swapped).then_some(Direction::Down))
}

fn ratios(pairs: &[(f64, f64)]) -> impl Iterator<Item = f64> + Clone {
    pairs.iter().map(|(old, new)| new / old)
}

fn balance(pairs: &[(f64, f64)]) -> String {
    let (up, down) = (
        ratios(pairs).filter(|&ratio| ratio > 1.0).count(),
        ratios(pairs).filter(|&ratio| ratio < 1.0).count(),
    );
    format!("of {} formulas {up} rose and {down} fell", pairs.len())
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Counter {
    Work,
    Nodes,
    ModelStates,
    Memory,
}

impl Counter {
    pub(super) const ALL: [Self; 4] = [Self::Work, Self::Nodes, Self::ModelStates, Self::Memory];

    pub(super) fn of(self, row: &Row) -> Option<f64> {
        let count = match self {
            Self::Work => row.work,
            Self::Nodes => row.nodes,
            Self::ModelStates => row.model_states.filter(|_| row.verdict == VerdictKind::Sat),
            Self::Memory => row.peak_memory_bytes,
        };
        count.map(|count| count.max(1) as f64)
    }

    pub(super) fn shift(self, pairs: &[Pair]) -> Option<Shift> {
        let (places, mut costs) = costs(pairs, |record| record.count(self));
        for (&place, (old, new)) in places.iter().zip(&mut costs).filter(|_| self == Self::Memory) {
            let is_short =
                |record: &Record| record.time(Timer::Cpu).is_some_and(|it| it < LONG_RUN);
            let (before, _) = pairs[place];
            let is_unsampled = !before.row.solver_settings.is_empty() && is_short(before);
            let (less, more) = (old.min(*new), old.max(*new));
            let noise = if is_unsampled { UNSAMPLED } else { MEMORY_NOISE.0 };
            if more - less < noise || more / less < MEMORY_NOISE.1 {
                *new = *old;
            }
        }
        // Those that fell belong to the evidence too, since the rise is judged against them.
        let changed = places_where(places, &costs, |ratio| ratio != 1.0);
        Some(Shift { changed, ..self.shift_of_costs(&costs)? })
    }

    fn shift_of_costs(self, pairs: &[(f64, f64)]) -> Option<Shift> {
        let ratio = geometric_mean(ratios(pairs))?;
        let (name, rises, least_step) = match self {
            Self::Work => ("work", COUNT_RISES, 100.0),
            Self::Nodes => ("nodes", COUNT_RISES, 10.0),
            Self::ModelStates => ("model states", COUNT_RISES, 10.0),
            Self::Memory => ("memory", MEMORY_RISES, 2.0 * MEMORY_NOISE.0),
        };
        let (least, most) =
            (ratios(pairs).fold(f64::MAX, f64::min), ratios(pairs).fold(0.0, f64::max));
        let evidence = format!(
            "{name} ×{ratio:.2} in the geometric mean (×{least:.2} to ×{most:.2}); {}",
            balance(pairs)
        );
        let errors = if ratio > 1.0 { RISE_ERRORS } else { FALL_ERRORS };
        Some(Shift {
            ratio,
            direction: direction(pairs, |pairs| count_has_risen(pairs, rises, least_step, errors)),
            evidence,
            changed: Vec::new(),
        })
    }
}

fn count_has_risen(
    pairs: &[(f64, f64)],
    (rise, lone_rise): (f64, f64),
    least_step: f64,
    errors: f64,
) -> bool {
    let (count, logarithms) = (pairs.len() as f64, ratios(pairs).map(f64::ln));
    let mean = logarithms.clone().sum::<f64>() / count;
    let variance = logarithms.map(|logarithm| (logarithm - mean).powi(2)).sum::<f64>()
        / (count - 1.0).max(1.0);
    let none_fell = pairs.iter().all(|(old, new)| new >= old);
    let one_leapt =
        pairs.iter().any(|(old, new)| new / old >= lone_rise && new - old >= least_step);
    let is_beyond_scatter = none_fell || mean > errors * (variance / count).sqrt();
    (mean >= rise.ln() && is_beyond_scatter) || (none_fell && one_leapt)
}

#[derive(Clone, Copy)]
pub(super) enum Timer {
    Engine,
    Cpu,
    Wall,
}

impl Timer {
    pub(super) const ALL: [Self; 3] = [Self::Engine, Self::Cpu, Self::Wall];

    pub(super) fn of(self, row: &Row) -> Option<f64> {
        let undisturbed = |elapsed| row.undisturbed(elapsed);
        let seconds = match self {
            Self::Engine => row.engine_seconds.map(undisturbed),
            Self::Cpu => row.cpu_seconds,
            // A parallel solver on a busy machine takes as long as its CPU time.
            Self::Wall => {
                row.wall_seconds.map(|wall| undisturbed(wall).max(row.cpu_seconds.unwrap_or(0.0)))
            }
        };
        seconds.filter(|&seconds| seconds > 0.0)
    }

    pub(super) fn shift(self, pairs: &[Pair], standard: Standard) -> Option<Shift> {
        let noises =
            pairs.iter().filter_map(|(old, new)| Some(old.noise(self)?.max(new.noise(self)?)));
        let noise = median(noises).filter(|_| standard == Standard::Creep);
        let rise = noise.map_or(TIME_RISE, |noise| (noise * CREEP_MARGIN).clamp(CREEP, TIME_RISE));
        let (places, pairs) = costs(pairs, |record| record.time(self));
        let changed = places_where(places, &pairs, |ratio| ratio >= SLOWER);
        Some(Shift { changed, ..self.shift_of_costs(&pairs, rise, standard != Standard::Part)? })
    }

    fn shift_of_costs(self, pairs: &[(f64, f64)], rise: f64, is_whole: bool) -> Option<Shift> {
        let ratio = median(ratios(pairs))?;
        let name = match self {
            Self::Engine => "time in the solver",
            Self::Cpu => "CPU time",
            Self::Wall => "wall time",
        };
        let mut evidence = format!("{name} ×{ratio:.2} in the median; {}", balance(pairs));
        if let Some(ratio) = median(ratios(&long_runs(pairs))) {
            evidence += &format!("; ×{ratio:.2} on the runs over {LONG_RUN} s");
        }
        Some(Shift {
            ratio,
            direction: direction(pairs, |pairs| time_has_risen(pairs, rise, is_whole)),
            evidence,
            changed: Vec::new(),
        })
    }
}

fn long_runs(pairs: &[(f64, f64)]) -> Vec<(f64, f64)> {
    pairs.iter().copied().filter(|&(old, new)| old.min(new) >= LONG_RUN).collect()
}

fn time_has_risen(pairs: &[(f64, f64)], rise: f64, is_whole: bool) -> bool {
    let median_rose =
        |pairs: &[(f64, f64)], rise: f64| median(ratios(pairs)).is_some_and(|ratio| ratio >= rise);
    let (count, slower) =
        (pairs.len() as f64, ratios(pairs).filter(|&ratio| ratio > 1.0).count() as f64);
    // The sign test, in its normal approximation.
    let most_are_slower = slower - count / 2.0 > SIGN_ERRORS * count.sqrt() / 2.0;
    let all_leapt = ratios(pairs).all(|ratio| ratio >= LONE_TIME_RISE);
    (most_are_slower && median_rose(pairs, rise))
        || (is_whole && pairs.len() >= 3 && all_leapt)
        || median_rose(&long_runs(pairs), LONE_TIME_RISE)
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    /// Twenty groups of thirty formulas, whose new costs are `factor` times the old within `scatter`.
    fn groups(cost: f64, factor: f64, scatter: f64) -> Vec<Vec<(f64, f64)>> {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(2);
        let mut pair = || (cost, cost * factor * scatter.powf(random.random_range(-1.0..=1.0)));
        (0..20).map(|_| (0..30).map(|_| pair()).collect()).collect()
    }

    #[test]
    fn work_must_rise_beyond_its_scatter() {
        for (factor, scatter, expected) in [
            (1.0, 1.0, None),
            (1.0, 3.0, None),
            (1.05, 1.0, None),
            (1.25, 1.0, Some(Direction::Up)),
            (1.25, 1.4, Some(Direction::Up)),
            (0.8, 1.0, Some(Direction::Down)),
        ] {
            for pairs in groups(1e4, factor, scatter) {
                assert_eq!(
                    Counter::Work.shift_of_costs(&pairs).unwrap().direction,
                    expected,
                    "{factor} {scatter}"
                );
            }
        }
        let mut pairs = vec![(1e4, 1e4); 100];
        pairs[0].1 *= 1.25;
        assert_eq!(Counter::Work.shift_of_costs(&pairs).unwrap().direction, Some(Direction::Up));
    }

    #[test]
    fn time_must_rise_a_lot_and_on_most_formulas() {
        for (factor, expected) in
            [(1.0, None), (1.2, None), (2.0, Some(Direction::Up)), (0.5, Some(Direction::Down))]
        {
            for pairs in groups(0.001, factor, 1.5) {
                assert_eq!(
                    Timer::Cpu.shift_of_costs(&pairs, TIME_RISE, true).unwrap().direction,
                    expected,
                    "{factor}"
                );
            }
        }
        assert_eq!(
            Timer::Cpu.shift_of_costs(&[(0.001, 0.005)], TIME_RISE, true).unwrap().direction,
            None
        );
        assert_eq!(
            Timer::Cpu.shift_of_costs(&[(1.0, 2.0)], TIME_RISE, true).unwrap().direction,
            Some(Direction::Up)
        );
    }
}
