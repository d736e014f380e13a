//! A law of growth, fitted by weighted least squares to the logarithms of some quantiles.
//!
//! A censored quantile counts only against a curve that passes below it.

use super::point::Point;

/// The values of a lower-order term that are tried.
const TRIALS: u32 = 40;

/// A law, with or without a term of lower order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    /// `a·x^b`
    Power,
    /// `c + a·x^b`
    PowerAboveConstant,
    /// `a·b^x`
    Exponential,
    /// `c + a·b^x`
    ExponentialAboveConstant,
    /// `a·x^c·b^x`, where `x^c` makes at most half of the rise's logarithm.
    ExponentialTimesPower,
}

impl Form {
    fn has_term(self) -> bool {
        !matches!(self, Self::Power | Self::Exponential)
    }

    /// What the logarithm of the law's leading term is linear in.
    fn abscissa(self, x: f64) -> f64 {
        if matches!(self, Self::Power | Self::PowerAboveConstant) { x.ln() } else { x }
    }

    /// The largest `c` that these points allow.
    fn largest_term(self, points: &[Point]) -> f64 {
        let exact = || points.iter().filter(|point| !point.censored);
        match self {
            Self::Power | Self::Exponential => 0.0,
            Self::PowerAboveConstant | Self::ExponentialAboveConstant => {
                1.1 * exact().map(|point| point.y).fold(f64::MAX, f64::min).exp()
            }
            Self::ExponentialTimesPower => Curve::fit(Self::Power, points).slope().max(0.0) / 2.0,
        }
    }
}

/// The best curves of one form, one for each value of its lower-order term.
pub(super) struct Curve {
    pub(super) form: Form,
    /// The best comes first.
    trials: Vec<Trial>,
    /// The points that bear on it, less its parameters.
    pub(super) freedom: f64,
}

#[derive(Clone)]
struct Trial {
    term: f64,
    slope: f64,
    /// One for each stratum.
    heights: Vec<f64>,
    /// The sum of the squared residuals, each in units of its point's error.
    misfit: f64,
    /// The variance of the slope, if the points' errors are right.
    variance: f64,
    /// The points that bear on it.
    points: usize,
    /// The weight of the first stratum's points, and their mean abscissa.
    centre: (f64, f64),
}

impl Curve {
    /// Every stratum of the points must have an exact one, and some stratum two.
    pub(super) fn fit(form: Form, points: &[Point]) -> Self {
        Self::fit_within(form, points, points)
    }

    /// Fits a part of the points, with the lower-order terms that all of them allow.
    pub(super) fn fit_within(form: Form, part: &[Point], all: &[Point]) -> Self {
        let strata = part.iter().map(|point| point.stratum + 1).max().unwrap_or(0);
        let exact: Vec<Point> = part.iter().copied().filter(|point| !point.censored).collect();
        let mut trial = Trial::level(strata).refined(form, &exact);
        let (largest, last) = (form.largest_term(all), if form.has_term() { TRIALS } else { 0 });
        let mut trials = Vec::new();
        for step in 0..=last {
            // A constant matters most when it is close to the lowest point.
            let term = largest * (1.0 - (1.0 - f64::from(step) / f64::from(TRIALS)).powf(1.5));
            trial = Trial { term, ..trial }.refined(form, part);
            trials.push(trial.clone());
        }
        trials.sort_by(|a, b| a.misfit.total_cmp(&b.misfit));
        let is_present = |stratum: &usize| exact.iter().any(|point| point.stratum == *stratum);
        let parameters = (0..strata).filter(is_present).count() + 1 + usize::from(form.has_term());
        Self { form, freedom: trials[0].points as f64 - parameters as f64, trials }
    }

    /// The degree of a polynomial, or the logarithm of an exponential's factor a step.
    pub(super) fn slope(&self) -> f64 {
        self.trials[0].slope
    }

    pub(super) fn misfit(&self) -> f64 {
        self.trials[0].misfit
    }

    /// The first stratum's y at x: that of the best curve, and the least and the greatest of those
    /// whose misfit is within `slack` of the best.
    pub(super) fn heights_within(&self, slack: f64, x: f64) -> [f64; 3] {
        let t = self.form.abscissa(x);
        let height = |trial: &Trial, shift: f64| {
            trial.with_term(self.form, x, trial.heights[0] + trial.slope * t + shift).0
        };
        let best = height(&self.trials[0], 0.0);
        let (mut low, mut high) = (best, best);
        for trial in &self.trials {
            let (left, (weight, middle)) = (slack - (trial.misfit - self.misfit()), trial.centre);
            if left >= 0.0 {
                let reach = (left * (1.0 / weight + (t - middle).powi(2) * trial.variance)).sqrt();
                (low, high) = (low.min(height(trial, -reach)), high.max(height(trial, reach)));
            }
        }
        [best, low, high]
    }

    /// The least and the greatest slope of a curve whose misfit is within `slack` of the best.
    pub(super) fn slopes_within(&self, slack: f64) -> (f64, f64) {
        let reach = |trial: &Trial| {
            let left = slack - (trial.misfit - self.misfit());
            (left >= 0.0).then(|| (trial.slope, (left * trial.variance).sqrt()))
        };
        let widen = |(low, high): (f64, f64), (slope, reach): (f64, f64)| {
            (low.min(slope - reach), high.max(slope + reach))
        };
        self.trials.iter().filter_map(reach).fold((self.slope(), self.slope()), widen)
    }
}

/// Weighted sums over the points of one stratum, of 1, the abscissa t and the residual r.
#[derive(Clone, Default)]
struct Sums {
    one: f64,
    t: f64,
    r: f64,
    tt: f64,
    tr: f64,
}

impl Trial {
    fn level(strata: usize) -> Self {
        let heights = vec![0.0; strata];
        let (misfit, centre) = (f64::INFINITY, (0.0, 0.0));
        Self { term: 0.0, slope: 0.0, heights, misfit, variance: 0.0, points: 0, centre }
    }

    /// The curve's y where the logarithm of its leading term is `leading`, and how fast it follows that.
    fn with_term(&self, form: Form, x: f64, leading: f64) -> (f64, f64) {
        match form {
            Form::ExponentialTimesPower => (leading + self.term * x.ln(), 1.0),
            _ if self.term == 0.0 => (leading, 1.0),
            _ => {
                let y = (self.term + leading.exp()).ln();
                (y, (leading - y).exp())
            }
        }
    }

    /// Gauss–Newton steps on heights and slope, for as long as they help.
    fn refined(self, form: Form, points: &[Point]) -> Self {
        let (mut best, mut next) = self.assessed(form, points);
        for _ in 0..30 {
            let (current, after) = next.assessed(form, points);
            let gain = best.misfit - current.misfit;
            if gain > 0.0 {
                best = current;
            }
            if gain <= 1e-4 * best.misfit || gain.is_nan() {
                break;
            }
            next = after;
        }
        best
    }

    /// The trial with its misfit, and the next one to try.
    fn assessed(mut self, form: Form, points: &[Point]) -> (Self, Self) {
        let mut strata = vec![Sums::default(); self.heights.len()];
        (self.misfit, self.points) = (0.0, 0);
        for point in points {
            let t = form.abscissa(point.x);
            let leading = self.heights[point.stratum] + self.slope * t;
            let (y, gradient) = self.with_term(form, point.x, leading);
            let (residual, weight) = ((point.y - y) / point.error, gradient / point.error);
            if point.censored && residual < 0.0 {
                continue;
            }
            self.misfit += residual * residual;
            self.points += 1;
            let sums = &mut strata[point.stratum];
            sums.one += weight * weight;
            sums.t += weight * weight * t;
            sums.tt += weight * weight * t * t;
            sums.r += weight * residual;
            sums.tr += weight * residual * t;
        }
        self.centre = (strata[0].one, strata[0].t / strata[0].one);
        let filled = || strata.iter().filter(|sums| sums.one > 0.0);
        self.variance = 1.0 / filled().map(|s| s.tt - s.t * s.t / s.one).sum::<f64>();
        let step = self.variance * filled().map(|s| s.tr - s.t * s.r / s.one).sum::<f64>();
        let mut next = Self { slope: self.slope + step, ..self.clone() };
        for (height, sums) in next.heights.iter_mut().zip(&strata).filter(|(_, s)| s.one > 0.0) {
            *height += (sums.r - step * sums.t) / sums.one;
        }
        (self, next)
    }
}
