//! The fits against synthetic studies, whose truth is known.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use statrs::distribution::{ContinuousCDF, Normal};

use super::growth::{Doubt, Estimate, Growth, Law};
use super::point::Level;
use crate::results::quantiles::{Distribution, Observation};

const STUDIES: usize = 300;
const EVEN: &[f64] = &[100.0, 200.0, 300.0, 400.0, 500.0, 600.0, 700.0, 800.0];
const DOUBLING: &[f64] = &[10.0, 20.0, 40.0, 80.0, 160.0, 320.0, 640.0, 1280.0];

#[derive(Clone, Copy)]
struct Design {
    xs: &'static [f64],
    median: fn(f64) -> f64,
    runs: usize,
    /// The factor of one standard deviation of the log-normal noise.
    noise: f64,
    /// The limit, as a multiple of the last median.
    limit: f64,
    share: f64,
}

/// The last median is cut off, and the one before it loses many runs.
const USUAL: Design =
    Design { xs: EVEN, median: |x| x * x, runs: 150, noise: 3.0, limit: 0.9, share: 0.5 };
const UNLIMITED: Design = Design { limit: f64::INFINITY, ..USUAL };

impl Design {
    fn last(self) -> f64 {
        (self.median)(self.xs[self.xs.len() - 1])
    }

    fn levels(self, stratum: usize, height: f64, random: &mut ChaCha8Rng) -> Vec<Level> {
        let limit = self.limit * self.last();
        let mut run = |x: f64| {
            let normal = Normal::standard().inverse_cdf(random.random_range(1e-12..1.0));
            let value = height * (self.median)(x) * self.noise.powf(normal);
            Observation { value: value.min(limit), censored: value > limit }
        };
        let mut costs = |x: f64| Distribution::new((0..self.runs).map(|_| run(x))).unwrap();
        self.xs.iter().map(|&x| Level { x, stratum, costs: costs(x) }).collect()
    }

    fn studies(self) -> Vec<Growth> {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let study = |_| Growth::of(&self.levels(0, 1.0, &mut random), self.share).unwrap();
        (0..STUDIES).map(study).collect()
    }

    /// In percent: the right law, a wrong one, and the intervals of rate and rise that hold.
    fn score(self, law: Law, rate: f64) -> [f64; 4] {
        let studies = self.studies();
        let rise = self.last() / (self.median)(self.xs[0]);
        let candidate =
            |growth: &Growth| growth.candidates.unwrap()[usize::from(law != Law::Polynomial)];
        let score = [
            percent(&studies, |growth| growth.law == law),
            percent(&studies, |growth| {
                growth.law != law && !matches!(growth.law, Law::Undecided(_))
            }),
            percent(&studies, |growth| holds(candidate(growth).rate, rate)),
            percent(&studies, |growth| holds(growth.rise.unwrap(), rise)),
        ];
        println!("{law:?} {rate:.3}, {} runs at {:?}: {score:.1?}", self.runs, self.xs);
        score
    }
}

fn holds(estimate: Estimate, truth: f64) -> bool {
    (estimate.low..=estimate.high).contains(&truth)
}

fn percent(studies: &[Growth], is_counted: impl Fn(&Growth) -> bool) -> f64 {
    100.0 * studies.iter().filter(|growth| is_counted(growth)).count() as f64 / studies.len() as f64
}

#[test]
fn known_laws_are_named_through_noise_and_time_outs() {
    let cubic = Design { median: |x| x.powi(3), ..USUAL };
    let exponential = Design { median: |x| 1.01_f64.powf(x), ..USUAL };
    let scores = [
        (USUAL, Law::Polynomial, 2.0),
        (cubic, Law::Polynomial, 3.0),
        (Design { xs: DOUBLING, ..USUAL }, Law::Polynomial, 2.0),
        (Design { xs: DOUBLING, limit: 0.05, ..USUAL }, Law::Polynomial, 2.0),
        (Design { share: 0.75, limit: 3.0, ..cubic }, Law::Polynomial, 3.0),
        (exponential, Law::Exponential, 1.01),
        (Design { xs: DOUBLING, limit: 2.0, ..exponential }, Law::Exponential, 1.01),
        (Design { median: |x| x.powi(6), limit: 0.2, ..USUAL }, Law::Polynomial, 6.0),
        (Design { median: |x| 2_f64.powf(x / 100.0), ..USUAL }, Law::Exponential, 2_f64.powf(0.01)),
        (Design { median: |x| 1.02_f64.powf(x), limit: 0.05, ..USUAL }, Law::Exponential, 1.02),
    ]
    .map(|(design, law, rate)| design.score(law, rate));
    for [right, wrong, rate, rise] in scores {
        assert!(right >= 80.0 && wrong <= 1.0 && rate >= 90.0 && rise >= 90.0, "{scores:?}");
    }
}

#[test]
fn intervals_hold_on_three_points_however_few_the_runs() {
    let three = Design { xs: &[100.0, 200.0, 400.0], ..UNLIMITED };
    let medians = [1, 3, 5, 8, 19, 150].map(|runs| Design { runs, ..three });
    let quartiles = [5, 12, 40].map(|runs| Design { runs, share: 0.75, ..three });
    let designs = medians.into_iter().chain(quartiles);
    let scores: Vec<_> = designs.map(|design| design.score(Law::Polynomial, 2.0)).collect();
    for &[right, wrong, rate, rise] in &scores {
        assert!(right + wrong == 0.0 && rate >= 90.0 && rise >= 90.0, "{scores:?}");
    }
}

#[test]
fn a_fixed_cost_does_not_make_a_polynomial_exponential() {
    let scores = [
        Design { median: |x| 2e3 + x * x, xs: DOUBLING, ..USUAL }.score(Law::Polynomial, 2.0),
        Design { median: |x| 8e6 + x.powi(3), ..UNLIMITED }.score(Law::Polynomial, 3.0),
        Design { median: |x| 6e7 + x.powi(3), runs: 15, noise: 1.2, ..UNLIMITED }
            .score(Law::Polynomial, 3.0),
    ];
    let [wide, narrow, precise] = scores;
    assert!(wide[0] >= 80.0 && wide[1] <= 1.0 && precise[1] <= 1.0, "{scores:?}");
    // This curve is within the noise of an exponential, which is named 1.6 times in 100.
    assert!(narrow[1] <= 2.0, "{scores:?}");
}

#[test]
fn a_family_with_one_formula_a_point_gets_its_law() {
    let exact = Design { runs: 1, noise: 1.0, ..UNLIMITED };
    let law = |median| {
        Growth::of(
            &Design { median, ..exact }.levels(0, 1.0, &mut ChaCha8Rng::seed_from_u64(1)),
            0.5,
        )
        .unwrap()
        .law
    };
    assert_eq!(law(|x| x * x), Law::Polynomial);
    assert_eq!(law(|x| x * 1.02_f64.powf(x)), Law::Exponential);
    assert_ne!(law(|x| x.powi(4) + 1e5 * x * x), Law::Exponential);
    let noisy = Design { median: |x| 1.015_f64.powf(x), noise: 1.1, ..exact };
    let [right, wrong, rate, _] = noisy.score(Law::Exponential, 1.015);
    assert!(right >= 80.0 && wrong <= 1.0 && rate >= 90.0);
}

#[test]
fn poor_data_is_undecided() {
    for design in [
        Design { xs: &[20.0, 22.0, 24.0, 26.0, 28.0], median: |x| x.powi(5), runs: 5, ..UNLIMITED },
        Design { median: |x| 1.02_f64.powf(x), limit: 1e-4, ..USUAL },
        Design { median: |_| 1.0, runs: 3, noise: 7.0, ..UNLIMITED },
    ] {
        assert!(
            percent(&design.studies(), |growth| matches!(growth.law, Law::Undecided(_))) >= 99.0
        );
    }
}

#[test]
fn a_curve_that_levels_off_follows_neither_law() {
    let studies = Design { median: |x| x.min(400.0).powi(4), ..UNLIMITED }.studies();
    assert!(percent(&studies, |growth| growth.law == Law::Undecided(Doubt::Neither)) >= 99.0);
}

#[test]
fn constant_cost_is_flat() {
    let design = Design { xs: &[1e1, 1e10, 1e20, 1e30], median: |_| 1.0, noise: 1.5, ..UNLIMITED };
    assert_eq!(percent(&design.studies(), |growth| growth.law == Law::Flat), 100.0);
}

#[test]
fn a_joint_fit_is_not_misled_by_strata_that_end_early() {
    let design = Design { median: |x| x.powi(3), runs: 40, limit: 3.0, ..USUAL };
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let study = |_| {
        let strata = [1.0, 5.0, 25.0].into_iter().enumerate();
        let levels =
            strata.flat_map(|(stratum, height)| design.levels(stratum, height, &mut random));
        Growth::of(&levels.collect::<Vec<_>>(), 0.5).unwrap()
    };
    let studies: Vec<Growth> = (0..STUDIES).map(study).collect();
    assert!(percent(&studies, |growth| growth.law == Law::Polynomial) >= 80.0);
    assert!(percent(&studies, |growth| holds(growth.candidates.unwrap()[0].rate, 3.0)) >= 90.0);
}

#[test]
fn the_band_holds_the_true_curve() {
    use crate::results::quantiles::{Distribution, Observation};
    let truth = |x: f64| 50.0 * x * x;
    let level = |step: u32| {
        let x = f64::from(10 << step);
        let costs = (-20..=20).map(|i| Observation::exact(truth(x) * (f64::from(i) / 20.0).exp()));
        super::Level { x, stratum: 0, costs: Distribution::new(costs).unwrap() }
    };
    let band = super::Growth::of(&(0..6).map(level).collect::<Vec<_>>(), 0.5).unwrap().band;
    assert_eq!((band[0].0, band[band.len() - 1].0), (10.0, 320.0));
    for (x, y) in band {
        assert!((y.value / truth(x) - 1.0).abs() < 0.01, "{x}: {y:?}");
        assert!((1.1..2.0).contains(&(y.high / y.low)) && y.low < truth(x) && truth(x) < y.high);
    }
}
