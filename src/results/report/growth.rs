//! Tells polynomial from exponential growth, where the data can.
//!
//! Both laws are fitted to the logarithms of the medians, one median for each value of x:
//! `c + a·x^b` and `c + a·b^x`. The constant is kept only where it halves the squared error;
//! without it, fixed costs would make a polynomial look exponential. A censored median counts only
//! against a curve that passes below it. The bootstrap redraws every median and fits again.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::results::quantiles::{Distribution, Observation};

const REPLICATES: usize = 200;
/// Exact medians needed to estimate a rate, and to name a law.
const FEWEST_TO_FIT: usize = 3;
const FEWEST_TO_NAME: usize = 5;
/// A median of fewer runs than this is redrawn from the scatter about the curve.
const FEWEST_TO_RESAMPLE: usize = 5;
/// A law is named if it wins this share of replicates and has this many times less squared error.
const WINNING_SHARE: f64 = 0.975;
const WINNING_MARGIN: f64 = 3.0;
/// Medians that stay within this factor are flat.
const FLAT_FACTOR: f64 = 2.0;
/// The constants tried, as shares of the smallest median.
const FLOORS: [f64; 7] = [0.3, 0.55, 0.75, 0.87, 0.94, 0.98, 1.0];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Law {
    Polynomial,
    Exponential,
    Flat,
    /// With the reason.
    CannotTell(&'static str),
}

/// An estimate with its 95% bootstrap interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Estimate {
    pub(super) value: f64,
    pub(super) low: f64,
    pub(super) high: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Growth {
    pub(super) law: Law,
    /// The degree if growth is polynomial, and the factor per unit of x if it is exponential.
    pub(super) rates: Option<(Estimate, Estimate)>,
    /// The first and the last x.
    pub(super) range: (f64, f64),
    /// The last median over the first, unless the first is censored.
    pub(super) factor: Option<Observation>,
}

/// A median on a logarithmic scale.
#[derive(Clone, Copy)]
struct Point {
    x: f64,
    y: f64,
    censored: bool,
}

impl Point {
    fn new(x: f64, median: Observation) -> Self {
        Self { x, y: median.value.max(1e-9).ln(), censored: median.censored }
    }
}

#[derive(Clone, Copy)]
struct Curve {
    floor: f64,
    intercept: f64,
    slope: f64,
    error: f64,
}

/// The two laws, fitted to the same points.
struct Fits {
    polynomial: Curve,
    exponential: Curve,
}

/// Fits the growth of the distributions, which are in ascending order of x. Those at x ≤ 0 are left
/// out. `None` if fewer than two remain.
pub(super) fn fit(levels: &[(f64, Distribution)]) -> Option<Growth> {
    let levels = &levels[levels.partition_point(|(x, _)| *x <= 0.0)..];
    let points: Vec<Point> = levels.iter().map(|(x, runs)| Point::new(*x, runs.median())).collect();
    let [first, .., last] = points[..] else { return None };
    let range = (first.x, last.x);
    let factor = (!first.censored)
        .then(|| Observation { value: (last.y - first.y).exp(), censored: last.censored });
    let exact = count_exact(&points);
    if exact < FEWEST_TO_FIT {
        return Some(Growth {
            law: Law::CannotTell(shortage(&points)),
            rates: None,
            range,
            factor,
        });
    }

    let fits = Fits::new(&points);
    let noise = (fits.least_error() / (exact - 3).max(1) as f64).sqrt();
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let redrawn: Vec<Vec<Point>> =
        (0..REPLICATES).map(|_| redraw(levels, noise, &mut random)).collect();
    let usable = redrawn.iter().filter(|points| count_exact(points) >= 2);
    let replicates: Vec<Fits> = usable.map(|points| Fits::new(points)).collect();
    let estimate =
        |rate: fn(&Fits) -> f64| interval(rate(&fits), replicates.iter().map(rate).collect());
    let rates =
        (estimate(|fits| fits.polynomial.slope), estimate(|fits| fits.exponential.slope.exp()));
    let law =
        if is_flat(&points, &redrawn) { Law::Flat } else { choose(&points, &fits, &replicates) };
    Some(Growth { law, rates: Some(rates), range, factor })
}

fn count_exact(points: &[Point]) -> usize {
    points.iter().filter(|point| !point.censored).count()
}

fn shortage(points: &[Point]) -> &'static str {
    if points.len() >= FEWEST_TO_NAME { "too many time-outs" } else { "too few points" }
}

/// The height between the lowest and the highest point.
fn rise(points: &[Point]) -> f64 {
    let heights = || points.iter().map(|point| point.y);
    heights().fold(f64::MIN, f64::max) - heights().fold(f64::MAX, f64::min)
}

fn is_flat(points: &[Point], redrawn: &[Vec<Point>]) -> bool {
    let ends_close =
        |points: &&Vec<Point>| (points[points.len() - 1].y - points[0].y).abs() < FLAT_FACTOR.ln();
    count_exact(points) == points.len()
        && rise(points) < FLAT_FACTOR.ln()
        && redrawn.iter().filter(ends_close).count() as f64 >= WINNING_SHARE * REPLICATES as f64
}

fn choose(points: &[Point], fits: &Fits, replicates: &[Fits]) -> Law {
    let exact = count_exact(points);
    if exact < FEWEST_TO_NAME {
        return Law::CannotTell(shortage(points));
    }
    let is_polynomial = |fits: &Fits| fits.polynomial.error < fits.exponential.error;
    let (law, winner, loser) = if is_polynomial(fits) {
        (Law::Polynomial, fits.polynomial, fits.exponential)
    } else {
        (Law::Exponential, fits.exponential, fits.polynomial)
    };
    let wins =
        replicates.iter().filter(|replicate| is_polynomial(replicate) == is_polynomial(fits));
    if winner.slope <= 0.0 || rise(points) < 2.0 * FLAT_FACTOR.ln() {
        Law::CannotTell("too little growth")
    } else if (winner.error / exact as f64).sqrt() > 0.1 * rise(points) {
        Law::CannotTell("neither law fits")
    } else if (wins.count() as f64) < WINNING_SHARE * REPLICATES as f64
        || loser.error < WINNING_MARGIN * winner.error
    {
        Law::CannotTell("both laws fit")
    } else {
        law
    }
}

/// The medians of one bootstrap replicate.
fn redraw(levels: &[(f64, Distribution)], noise: f64, random: &mut ChaCha8Rng) -> Vec<Point> {
    let redraw_level = |(x, runs): &(f64, Distribution)| {
        // The sum of twelve uniform numbers is as good as normal here.
        let normal = (0..12).map(|_| random.random::<f64>()).sum::<f64>() - 6.0;
        if runs.count() >= FEWEST_TO_RESAMPLE {
            // The median of a resample is the sample's quantile at the median of uniform numbers.
            return Point::new(
                *x,
                runs.quantile(0.5 + normal * 0.5 / (runs.count() as f64).sqrt()),
            );
        }
        let point = Point::new(*x, runs.median());
        Point { y: point.y + if point.censored { 0.0 } else { normal * noise }, ..point }
    };
    levels.iter().map(redraw_level).collect()
}

fn interval(value: f64, replicates: Vec<f64>) -> Estimate {
    let spread = Distribution::new(replicates.into_iter().map(Observation::exact));
    let end = |share| spread.as_ref().map_or(value, |spread| spread.quantile(share).value);
    Estimate { value, low: end(0.025).min(value), high: end(0.975).max(value) }
}

impl Fits {
    fn new(points: &[Point]) -> Self {
        let logarithmic: Vec<Point> =
            points.iter().map(|&point| Point { x: point.x.ln(), ..point }).collect();
        Self { polynomial: best_curve(&logarithmic), exponential: best_curve(points) }
    }

    fn least_error(&self) -> f64 {
        self.polynomial.error.min(self.exponential.error)
    }
}

/// The best curve `y = ln(floor + exp(intercept + slope·x))`.
fn best_curve(points: &[Point]) -> Curve {
    let level = Curve { floor: 0.0, intercept: 0.0, slope: 0.0, error: f64::INFINITY };
    let exact: Vec<Point> = points.iter().copied().filter(|point| !point.censored).collect();
    let plain = level.refined(&exact).refined(points);
    if exact.len() < FEWEST_TO_NAME || plain.slope <= 0.0 {
        return plain;
    }
    let lowest = exact.iter().map(|point| point.y).fold(f64::MAX, f64::min).exp();
    let (mut best, mut curve) = (plain, plain);
    for share in FLOORS {
        curve = Curve { floor: share * lowest, ..curve }.refined(points);
        if curve.error < best.error {
            best = curve;
        }
    }
    if best.error < plain.error / 2.0 { best } else { plain }
}

impl Curve {
    /// Gauss–Newton steps on intercept and slope, for as long as they help.
    fn refined(mut self, points: &[Point]) -> Self {
        let mut best = Self { error: f64::INFINITY, ..self };
        for _ in 0..20 {
            let (error, step) = self.error_and_step(points);
            let gain = best.error - error;
            if gain > 0.0 {
                best = Self { error, ..self };
            }
            let Some((intercept, slope)) = step.filter(|_| gain > 1e-3 * error) else { break };
            self.intercept += intercept;
            self.slope += slope;
        }
        best
    }

    fn error_and_step(&self, points: &[Point]) -> (f64, Option<(f64, f64)>) {
        let [mut error, mut ww, mut wx, mut xx, mut wr, mut xr] = [0.0; 6];
        for point in points {
            let growing = (self.intercept + self.slope * point.x).exp();
            let residual = point.y - (self.floor + growing).ln();
            if point.censored && residual < 0.0 {
                continue;
            }
            let by_intercept = growing / (self.floor + growing);
            let by_slope = by_intercept * point.x;
            error += residual * residual;
            ww += by_intercept * by_intercept;
            wx += by_intercept * by_slope;
            xx += by_slope * by_slope;
            wr += by_intercept * residual;
            xr += by_slope * residual;
        }
        let determinant = ww * xx - wx * wx;
        let step = ((xx * wr - wx * xr) / determinant, (ww * xr - wx * wr) / determinant);
        (error, (step.0.is_finite() && step.1.is_finite()).then_some(step))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const DOUBLING: [f64; 6] = [10.0, 20.0, 40.0, 80.0, 160.0, 320.0];
    const EVEN: [f64; 8] = [2.0, 4.0, 6.0, 8.0, 10.0, 12.0, 14.0, 16.0];

    /// Twenty independent studies of a known law, with log-normal noise and a time limit.
    fn studies(
        xs: &[f64],
        law: fn(f64) -> f64,
        runs: usize,
        noise: f64,
        limit: f64,
    ) -> Vec<Growth> {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let mut run = |x: f64| {
            let normal = (0..12).map(|_| random.random::<f64>()).sum::<f64>() - 6.0;
            let value = law(x) * (noise * normal).exp();
            Observation { value: value.min(limit), censored: value > limit }
        };
        let mut level = |x: f64| (x, Distribution::new((0..runs).map(|_| run(x))).unwrap());
        (0..20).map(|_| fit(&xs.iter().map(|&x| level(x)).collect::<Vec<_>>()).unwrap()).collect()
    }

    fn assert_found(studies: &[Growth], law: Law, rate: f64) {
        let covers = |growth: &&Growth| {
            let (degree, base) = growth.rates.unwrap();
            let estimate = if law == Law::Polynomial { degree } else { base };
            (estimate.low..=estimate.high).contains(&rate)
        };
        assert!(studies.iter().filter(|growth| growth.law == law).count() >= 17, "{studies:#?}");
        assert!(studies.iter().filter(covers).count() >= 17, "{studies:#?}");
        assert!(
            studies
                .iter()
                .all(|growth| growth.law == law || matches!(growth.law, Law::CannotTell(_)))
        );
    }

    #[test]
    fn known_laws_are_found_with_their_rates() {
        assert_found(&studies(&DOUBLING, |x| x * x, 15, 0.3, f64::MAX), Law::Polynomial, 2.0);
        assert_found(&studies(&EVEN, |x| 2_f64.powf(x), 15, 0.3, f64::MAX), Law::Exponential, 2.0);
        assert_found(&studies(&EVEN, |x| 2_f64.powf(x), 1, 0.1, f64::MAX), Law::Exponential, 2.0);
    }

    #[test]
    fn time_outs_do_not_flatten_the_curve() {
        assert_found(&studies(&EVEN, |x| 2_f64.powf(x), 15, 0.2, 6000.0), Law::Exponential, 2.0);
    }

    #[test]
    fn a_fixed_cost_does_not_make_a_polynomial_exponential() {
        for xs in [&DOUBLING[..], &EVEN] {
            let found = studies(xs, |x| 500.0 + x * x * x, 15, 0.2, f64::MAX);
            assert!(found.iter().all(|growth| growth.law != Law::Exponential), "{found:#?}");
        }
    }

    #[test]
    fn poor_data_cannot_tell() {
        let narrow = studies(&[20.0, 22.0, 24.0, 26.0, 28.0], |x| x.powi(5), 5, 0.5, f64::MAX);
        let short = studies(&DOUBLING[..3], |x| x * x, 15, 0.1, f64::MAX);
        let cut_off = studies(&EVEN, |x| 2_f64.powf(x), 15, 0.1, 30.0);
        let noise = studies(&DOUBLING, |_| 1.0, 3, 2.0, f64::MAX);
        for growth in [narrow, short, cut_off, noise].concat() {
            assert!(matches!(growth.law, Law::CannotTell(_)), "{growth:?}");
        }
    }

    #[test]
    fn constant_cost_is_flat() {
        let found = studies(&[1e1, 1e10, 1e20, 1e30], |_| 1.0, 15, 0.2, f64::MAX);
        assert!(found.iter().all(|growth| growth.law == Law::Flat));
    }
}
