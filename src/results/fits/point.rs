//! One quantile of a cost, on a logarithmic scale, with what its sample says of its error.

use statrs::distribution::{Continuous, ContinuousCDF, Normal};

use crate::results::quantiles::{Distribution, Observation};

/// The degrees of freedom that the other points' spread counts for in a point's own.
const BORROWED_FREEDOM: f64 = 8.0;
/// No quantile is trusted to less than this share, for no real cost follows a law more closely.
pub(super) const LEAST_ERROR: f64 = 0.03;

/// The costs at one value of x.
pub(crate) struct Level {
    pub(crate) x: f64,
    /// In a joint fit, the place of the other factor's value. Each has its own height.
    pub(crate) stratum: usize,
    pub(crate) costs: Distribution,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    pub(super) x: f64,
    pub(super) stratum: usize,
    pub(super) y: f64,
    /// Whether `y` is only a lower bound.
    pub(super) censored: bool,
    /// The standard error of `y`, or 1 if the samples do not tell it.
    pub(super) error: f64,
    /// The 95% interval of `y`, if its own sample gives one.
    pub(super) interval: Option<(f64, f64)>,
}

pub(super) struct Points {
    pub(super) all: Vec<Point>,
    /// The degrees of freedom of the errors. `None` if the samples are too small to tell them, so
    /// that only the scatter about a curve can.
    pub(super) freedom: Option<f64>,
}

fn logarithm(cost: Observation) -> f64 {
    cost.value.max(1e-9).ln()
}

impl Points {
    pub(super) fn new(levels: &[Level], share: f64) -> Self {
        let spreads: Vec<Spread> =
            levels.iter().map(|level| Spread::of(&level.costs, share)).collect();
        let freedom: f64 = spreads.iter().map(|spread| spread.freedom).sum();
        let is_sampled = freedom >= levels.len() as f64;
        let pooled = spreads.iter().map(Spread::weighted).sum::<f64>() / freedom;
        let normal = Normal::standard();
        let scale = (share * (1.0 - share)).sqrt() / normal.pdf(normal.inverse_cdf(share));
        let point = |(level, spread): (&Level, &Spread)| {
            let variance = (spread.weighted() + BORROWED_FREEDOM * pooled)
                / (spread.freedom + BORROWED_FREEDOM);
            let error = scale * (variance / level.costs.count() as f64).sqrt();
            let quantile = level.costs.quantile(share);
            let interval = level.costs.interval(share).map(|(low, high)| {
                (logarithm(low), if high.censored { f64::INFINITY } else { logarithm(high) })
            });
            Point {
                x: level.x,
                stratum: level.stratum,
                y: logarithm(quantile),
                censored: quantile.censored,
                error: if is_sampled { error.max(LEAST_ERROR) } else { 1.0 },
                interval,
            }
        };
        Self {
            all: levels.iter().zip(&spreads).map(point).collect(),
            freedom: is_sampled.then_some(freedom),
        }
    }
}

/// The variance of a normal law that is as thin as the logarithms of the costs are near a quantile.
#[derive(Default)]
struct Spread {
    variance: f64,
    freedom: f64,
}

impl Spread {
    /// A narrow window sees a gap between cheap and dear formulas, and a wide one is steadier. The
    /// larger spread counts.
    fn of(costs: &Distribution, share: f64) -> Self {
        let Some(narrow) = costs.reach(share) else { return Self::default() };
        let count = costs.count() as f64;
        let within = |reach: f64| {
            let low = (share - reach).max(0.5 / count);
            let high = (share + reach).min(costs.exact_share() - 0.5 / count);
            let gaps = (high - low) * count;
            (gaps >= 1.5).then(|| {
                let normal = Normal::standard();
                let height = logarithm(costs.quantile(high)) - logarithm(costs.quantile(low));
                let deviation = height / (normal.inverse_cdf(high) - normal.inverse_cdf(low));
                Self { variance: deviation * deviation, freedom: gaps / 2.0 }
            })
        };
        let Some(wide) = within(narrow.max(share.min(1.0 - share) / 2.0)) else {
            return Self::default();
        };
        let narrow = within(narrow).map_or(0.0, |narrow| narrow.variance);
        Self { variance: wide.variance.max(narrow), ..wide }
    }

    fn weighted(&self) -> f64 {
        self.variance * self.freedom
    }
}
