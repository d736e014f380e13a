//! How a quantile of cost grows: by how much, at which rate, and by which law if the data can tell.
//!
//! A law is named only if, fitted on the smaller values of x, it predicts the larger ones and its
//! rival does not. The idea is that of Hoos and Mu's Empirical Scaling Analyzer. The test is Chow's:
//! what the larger values add to a curve's misfit is their distance from its prediction, measured
//! against their own error and that of the prediction together. To name the wrong law, it must
//! reject the right one, which it does with about the chance [`REJECTION`].

use statrs::distribution::{ContinuousCDF, FisherSnedecor, StudentsT};

use super::curve::{Curve, Form};
use super::point::{LEAST_ERROR, Level, Point, Points};

/// Values of x with an exact quantile that are needed to estimate a rate, and to name a law.
const FEWEST_TO_FIT: usize = 3;
const FEWEST_TO_NAME: usize = 5;
/// A prediction fails if chance alone would miss by as much less often than this.
const REJECTION: f64 = 0.01;
/// How many times likelier the winner's miss must be than its rival's, so that no law wins by
/// passing narrowly where the other fails narrowly.
const MARGIN: f64 = 10.0;
/// The fall in misfit, in units of the points' variance, that earns a law a lower-order term.
const WORTH_A_TERM: f64 = 4.0;
/// Quantiles that stay within this factor are flat.
const FLAT_FACTOR: f64 = 2.0;
/// Quantiles that span less than this factor follow no law worth a name.
const LEAST_RISE: f64 = 4.0;
/// The pieces that a curve is drawn in.
const BAND_STEPS: u32 = 20;
/// Degrees of freedom that are as good as infinitely many.
const AMPLE_FREEDOM: f64 = 1000.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Law {
    Flat,
    Polynomial,
    Exponential,
    Undecided(Doubt),
}

/// Why no law is named.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Doubt {
    FewPoints,
    Limits,
    LittleGrowth,
    Neither,
    Both,
}

impl Doubt {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::FewPoints => "too few points",
            Self::Limits => "too many runs hit a limit",
            Self::LittleGrowth => "too little growth",
            Self::Neither => "neither law predicts",
            Self::Both => "both laws predict",
        }
    }
}

/// An estimate with its 95% interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Estimate {
    pub(crate) value: f64,
    pub(crate) low: f64,
    pub(crate) high: f64,
}

/// One law as fitted, whether or not it is named.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidate {
    /// The degree of a polynomial, or an exponential's factor for each unit of x.
    pub(crate) rate: Estimate,
    /// How often chance alone would make its prediction miss by as much, if it was tested.
    pub(crate) chance: Option<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Growth {
    pub(crate) law: Law,
    /// The first and the last x.
    pub(crate) range: (f64, f64),
    /// The last quantile over the first. There is none if the first is only a lower bound.
    pub(crate) rise: Option<Estimate>,
    /// Whether the last quantile, and so the rise, is only a lower bound.
    pub(crate) is_cut_off: bool,
    /// The polynomial and the exponential.
    pub(crate) candidates: Option<[Candidate; 2]>,
    /// The fitted curve with its interval, at some values of x. A joint fit has none.
    pub(crate) band: Vec<(f64, Estimate)>,
}

impl Law {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Flat => "flat",
            Self::Polynomial => "polynomial",
            Self::Exponential => "exponential",
            Self::Undecided(_) => "undecided",
        }
    }
}

impl Estimate {
    fn exp(self) -> Self {
        Self { value: self.value.exp(), low: self.low.exp(), high: self.high.exp() }
    }
}

impl Growth {
    /// The growth of the quantile at `share`. `None` unless there are two values of x.
    pub(crate) fn of(levels: &[Level], share: f64) -> Option<Self> {
        let points = Points::new(levels, share);
        let [first, .., last] = values_of_x(&points.all)[..] else { return None };
        let contest = Contest::new(&points);
        let error = match (points.freedom, &contest) {
            (Some(freedom), _) => critical_value(freedom),
            (None, Some(contest)) => contest.noise_of_a_point(),
            (None, None) => f64::INFINITY,
        };
        let ends = ends(&points.all, first, last);
        let rise = rise(&ends, error).map(Estimate::exp);
        let is_cut_off = ends.iter().any(|(_, last)| last.censored);
        let chances = contest.as_ref().and_then(Contest::chances);
        let law = match (&contest, chances) {
            (Some(_), _) if is_flat(&points.all, rise) => Law::Flat,
            (Some(contest), Some(chances)) => contest.winner(chances),
            _ if values_of_x(points.all.iter().filter(|point| point.x > 0.0)).len()
                < FEWEST_TO_NAME =>
            {
                Law::Undecided(Doubt::FewPoints)
            }
            _ => Law::Undecided(Doubt::Limits),
        };
        let band = contest.as_ref().map(|contest| contest.band(law)).unwrap_or_default();
        let candidates = contest.map(|contest| {
            let [degree, slope] = contest.curves.each_ref().map(|curve| contest.slope(curve));
            let chance = |law: usize| chances.map(|chances| chances[law]);
            [(degree, chance(0)), (slope.exp(), chance(1))]
                .map(|(rate, chance)| Candidate { rate, chance })
        });
        Some(Self { law, range: (first, last), rise, is_cut_off, candidates, band })
    }

    /// The rate of the law that is named.
    pub(crate) fn rate(&self) -> Option<Estimate> {
        let [polynomial, exponential] = self.candidates?;
        match self.law {
            Law::Polynomial => Some(polynomial.rate),
            Law::Exponential => Some(exponential.rate),
            Law::Flat | Law::Undecided(_) => None,
        }
    }
}

fn values_of_x<'a>(points: impl IntoIterator<Item = &'a Point>) -> Vec<f64> {
    let mut values: Vec<f64> = points.into_iter().map(|point| point.x).collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    values
}

fn exact(points: &[Point]) -> impl Iterator<Item = &Point> {
    points.iter().filter(|point| !point.censored)
}

/// The errors that half of a 95% interval spans.
fn critical_value(freedom: f64) -> f64 {
    StudentsT::new(0.0, 1.0, freedom.min(AMPLE_FREEDOM))
        .map_or(f64::INFINITY, |law| law.inverse_cdf(0.975))
}

/// The first and last point of each stratum that has both, with the first exact.
fn ends(points: &[Point], first: f64, last: f64) -> Vec<(Point, Point)> {
    let with_last = |start: &Point| {
        let end = points.iter().find(|end| end.x == last && end.stratum == start.stratum)?;
        Some((*start, *end))
    };
    exact(points).filter(|point| point.x == first).filter_map(with_last).collect()
}

/// The mean height between the ends. Their intervals add in quadrature, each side by itself. A point
/// without one reaches `errors` of its errors.
fn rise(ends: &[(Point, Point)], errors: f64) -> Option<Estimate> {
    let reaches = |point: &Point| match point.interval {
        Some((low, high)) => (point.y - low, high - point.y),
        None if point.censored => (errors * point.error, f64::INFINITY),
        None => (errors * point.error, errors * point.error),
    };
    let [mut height, mut below, mut above] = [0.0_f64; 3];
    for (first, last) in ends {
        height += last.y - first.y;
        below = below.hypot(reaches(last).0).hypot(reaches(first).1);
        above = above.hypot(reaches(last).1).hypot(reaches(first).0);
    }
    let [value, low, high] =
        [height, height - below, height + above].map(|y| y / ends.len() as f64);
    (!ends.is_empty()).then_some(Estimate { value, low, high })
}

/// The greatest height between two points of one stratum.
fn span(points: &[Point]) -> f64 {
    let pairs = points.iter().flat_map(|a| points.iter().map(move |b| (a, b)));
    pairs.filter(|(a, b)| a.stratum == b.stratum).map(|(a, b)| a.y - b.y).fold(0.0, f64::max)
}

fn is_flat(points: &[Point], rise: Option<Estimate>) -> bool {
    exact(points).count() == points.len()
        && span(points) < FLAT_FACTOR.ln()
        && rise.is_some_and(|rise| rise.low > 1.0 / FLAT_FACTOR && rise.high < FLAT_FACTOR)
}

/// The two laws on the same points.
struct Contest {
    /// Those at a positive x, since a power is not defined elsewhere.
    points: Vec<Point>,
    /// As in [`Points`].
    freedom: Option<f64>,
    /// The polynomial and the exponential.
    curves: [Curve; 2],
}

impl Contest {
    /// A stratum that has too few exact points for a fit of its own is left out.
    fn new(Points { all, freedom }: &Points) -> Option<Self> {
        let positive = || all.iter().filter(|point| point.x > 0.0);
        let is_usable = |point: &&Point| {
            let fellows = positive().filter(|other| other.stratum == point.stratum);
            fellows.filter(|other| !other.censored).count() >= FEWEST_TO_FIT
        };
        let points: Vec<Point> = positive().filter(is_usable).copied().collect();
        if points.is_empty() {
            return None;
        }
        let curves = [Form::Power, Form::Exponential].map(|form| Curve::fit(form, &points));
        let mut contest = Self { points, freedom: *freedom, curves };
        if values_of_x(exact(&contest.points)).len() >= FEWEST_TO_NAME {
            contest.add_terms();
        }
        Some(contest)
    }

    /// A law gets a lower-order term if it then fits clearly better than without, and better than
    /// its rival does without. Otherwise the term would only help it to imitate the rival.
    fn add_terms(&mut self) {
        let fit = |form| Curve::fit(form, &self.points);
        let [above, times] = [Form::ExponentialAboveConstant, Form::ExponentialTimesPower].map(fit);
        let richer = [
            fit(Form::PowerAboveConstant),
            if above.misfit() < times.misfit() { above } else { times },
        ];
        let plain = self.curves.each_ref().map(Curve::misfit);
        for (law, curve) in richer.into_iter().enumerate() {
            let unit = if self.freedom.is_some() { 1.0 } else { scatter(&curve) };
            if curve.misfit() + WORTH_A_TERM * unit < plain[law] && curve.misfit() < plain[1 - law]
            {
                self.curves[law] = curve;
            }
        }
    }

    fn better(&self) -> &Curve {
        let [polynomial, exponential] = &self.curves;
        if polynomial.misfit() < exponential.misfit() { polynomial } else { exponential }
    }

    /// The rise in misfit at the ends of a 95% interval. Points that scatter about the curve more
    /// than their errors explain widen it.
    fn slack(&self, curve: &Curve) -> f64 {
        match self.freedom {
            Some(freedom) => critical_value(freedom).powi(2) * scatter(curve).max(1.0),
            None => critical_value(curve.freedom).powi(2) * scatter(curve),
        }
    }

    /// How far half of a point's 95% interval reaches, judged by the scatter about the better curve.
    /// Among few points one law may fit closely by chance, so there the worse one counts.
    fn noise_of_a_point(&self) -> f64 {
        let has_few = values_of_x(exact(&self.points)).len() < FEWEST_TO_NAME;
        let worst = self.curves.iter().map(|curve| self.slack(curve)).fold(0.0, f64::max);
        if has_few { worst } else { self.slack(self.better()) }.sqrt()
    }

    fn slope(&self, curve: &Curve) -> Estimate {
        let (low, high) = curve.slopes_within(self.slack(curve));
        Estimate { value: curve.slope(), low, high }
    }

    /// The named law between the exact points. If none is named, the better curve in both laws' bands.
    fn band(&self, law: Law) -> Vec<(f64, Estimate)> {
        let values = values_of_x(exact(&self.points));
        let is_joint = self.points.iter().any(|point| point.stratum > 0);
        let (&[first, .., last], false) = (&values[..], is_joint) else { return Vec::new() };
        let (drawn, open) = match law {
            Law::Polynomial => (&self.curves[0], &self.curves[..1]),
            Law::Exponential => (&self.curves[1], &self.curves[1..]),
            Law::Flat | Law::Undecided(_) => (self.better(), &self.curves[..]),
        };
        let open: Vec<_> = open.iter().map(|curve| (curve, self.slack(curve))).collect();
        let at = |step: u32| {
            let x = first * (last / first).powf(f64::from(step) / f64::from(BAND_STEPS));
            let [value, mut low, mut high] = drawn.heights_within(0.0, x);
            for (curve, slack) in &open {
                let [_, below, above] = curve.heights_within(*slack, x);
                (low, high) = (low.min(below), high.max(above));
            }
            (x, Estimate { value, low, high }.exp())
        };
        (0..=BAND_STEPS).map(at).collect()
    }

    /// For each law, how often chance alone would make it miss the larger values of x by as much.
    fn chances(&self) -> Option<[f64; 2]> {
        let values = values_of_x(exact(&self.points));
        if values.len() < FEWEST_TO_NAME {
            return None;
        }
        let last_smaller = values[values.len().div_ceil(2).max(4).min(values.len() - 2) - 1];
        let smaller: Vec<Point> =
            self.points.iter().copied().filter(|point| point.x <= last_smaller).collect();
        let early = self
            .curves
            .each_ref()
            .map(|curve| Curve::fit_within(curve.form, &smaller, &self.points));
        Some([0, 1].map(|law| {
            let larger = (self.curves[law].freedom - early[law].freedom).max(1.0);
            let miss = (self.curves[law].misfit() - early[law].misfit()).max(0.0) / larger;
            let chance = |variance: f64, freedom: f64| {
                let ratio = FisherSnedecor::new(larger, freedom.min(AMPLE_FREEDOM));
                ratio.map_or(1.0, |ratio| ratio.sf(miss / variance.max(1e-12)))
            };
            if let Some(freedom) = self.freedom {
                return chance(1.0, freedom);
            }
            // Without samples, the noise is the scatter about a curve that owes nothing to the miss.
            let others = [&early[law], &self.curves[1 - law]];
            let chances = others.map(|curve| chance(own_scatter(curve), curve.freedom));
            let least_noise = chance(LEAST_ERROR * LEAST_ERROR, AMPLE_FREEDOM);
            chances[0].min(chances[1]).max(least_noise)
        }))
    }

    fn winner(&self, chances: [f64; 2]) -> Law {
        if self.better().slope() <= 0.0 || span(&self.points) < LEAST_RISE.ln() {
            return Law::Undecided(Doubt::LittleGrowth);
        }
        let [polynomial, exponential] = chances;
        match chances.map(|chance| chance >= REJECTION) {
            [true, false] if polynomial > MARGIN * exponential => Law::Polynomial,
            [false, true] if exponential > MARGIN * polynomial => Law::Exponential,
            [false, false] => Law::Undecided(Doubt::Neither),
            _ => Law::Undecided(Doubt::Both),
        }
    }
}

/// The mean squared residual.
fn own_scatter(curve: &Curve) -> f64 {
    curve.misfit() / curve.freedom.max(1.0)
}

/// The same, but no less than any point is trusted to.
fn scatter(curve: &Curve) -> f64 {
    own_scatter(curve).max(LEAST_ERROR * LEAST_ERROR)
}
