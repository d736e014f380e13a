//! Quantiles of measurements of which some are known only from below.

/// The values that must lie on either side of a quantile, on average, for it to have an interval.
const FEWEST_BEYOND: f64 = 2.5;

/// A measurement. If a limit cut the run short it is censored: the truth is at least `value`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Observation {
    pub(crate) value: f64,
    pub(crate) censored: bool,
}

impl Observation {
    pub(crate) fn exact(value: f64) -> Self {
        Self { value, censored: false }
    }
}

/// The Kaplan–Meier estimate of a distribution.
#[derive(Clone, Debug)]
pub(crate) struct Distribution {
    /// Each exact value, in ascending order, with the share of the distribution up to it.
    steps: Vec<(f64, f64)>,
    largest: f64,
    count: usize,
}

impl Distribution {
    /// `None` if there is no observation.
    pub(crate) fn new(observations: impl IntoIterator<Item = Observation>) -> Option<Self> {
        let mut sorted: Vec<Observation> = observations.into_iter().collect();
        sorted
            .sort_unstable_by(|a, b| a.value.total_cmp(&b.value).then(a.censored.cmp(&b.censored)));
        let (largest, count) = (sorted.last()?.value, sorted.len());
        let mut surviving = 1.0;
        let exact = sorted.iter().enumerate().filter(|(_, observation)| !observation.censored);
        let steps = exact.map(|(rank, observation)| {
            surviving *= 1.0 - 1.0 / (count - rank) as f64;
            (observation.value, 1.0 - surviving)
        });
        Some(Self { steps: steps.collect(), largest, count })
    }

    /// The same, with every censored value above all the exact ones. That suits a count under a limit
    /// on something else, which does not strike at random.
    pub(crate) fn censored_last(mut observations: Vec<Observation>) -> Option<Self> {
        let top = observations.iter().map(|observation| observation.value).fold(0.0, f64::max);
        observations.iter_mut().filter(|run| run.censored).for_each(|run| run.value = top);
        Self::new(observations)
    }

    /// The share of the distribution that the exact values reach.
    pub(crate) fn exact_share(&self) -> f64 {
        self.steps.last().map_or(0.0, |&(_, reached)| reached)
    }

    pub(crate) fn count(&self) -> usize {
        self.count
    }

    /// The value below which this share lies. It is censored if the exact values do not reach it.
    pub(crate) fn quantile(&self, share: f64) -> Observation {
        const TIE: f64 = 1e-9;
        let reaching = |share: f64| {
            let step = self.steps.get(self.steps.partition_point(|&(_, reached)| reached < share));
            step.map_or(Observation { value: self.largest, censored: true }, |&(value, _)| {
                Observation::exact(value)
            })
        };
        let share = share.clamp(2.0 * TIE, 1.0 - 2.0 * TIE);
        let (below, above) = (reaching(share - TIE), reaching(share + TIE));
        Observation { value: f64::midpoint(below.value, above.value), censored: above.censored }
    }

    pub(crate) fn median(&self) -> Observation {
        self.quantile(0.5)
    }

    /// How far from a quantile's share the ends of its 95% interval lie, if the sample gives one.
    pub(crate) fn reach(&self, share: f64) -> Option<f64> {
        let count = self.count as f64;
        let reach = 1.96 * (share * (1.0 - share) / count).sqrt() + 0.25 / count;
        (count * share.min(1.0 - share) >= FEWEST_BEYOND).then_some(reach)
    }

    /// The 95% interval of a quantile, between two of the values. It assumes nothing of their law.
    pub(crate) fn interval(&self, share: f64) -> Option<(Observation, Observation)> {
        self.reach(share).map(|reach| (self.quantile(share - reach), self.quantile(share + reach)))
    }
}

/// The median of exact values, or `None` if there are none.
pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    Some(Distribution::new(values.into_iter().map(Observation::exact))?.median().value)
}

/// The geometric mean of positive values, or `None` if there are none.
pub(crate) fn geometric_mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) =
        values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value.ln(), count + 1.0));
    (count > 0.0).then(|| f64::exp(sum / count))
}

/// A number to seven significant digits, which hides the noise of binary fractions.
pub(crate) fn rounded(value: f64) -> String {
    format!("{value:.6e}").parse::<f64>().unwrap_or(value).to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn median_of(exact: &[f64], censored: &[f64]) -> Observation {
        let exact = exact.iter().map(|&value| Observation::exact(value));
        let censored = censored.iter().map(|&value| Observation { value, censored: true });
        Distribution::new(exact.chain(censored)).unwrap().median()
    }

    #[test]
    fn time_outs_count_as_slow_runs() {
        assert_eq!(median_of(&[1.0, 2.0, 3.0, 4.0], &[]), Observation::exact(2.5));
        assert_eq!(median_of(&[1.0, 2.0, 3.0], &[9.0, 9.0]), Observation::exact(3.0));
        assert_eq!(median_of(&[1.0, 2.0], &[9.0; 3]), Observation { value: 9.0, censored: true });
        assert!(median_of(&[1.0], &[9.0]).censored);
        // A run that was stopped early says nothing about the later ones.
        assert_eq!(median_of(&[2.0, 3.0, 4.0], &[1.0]), Observation::exact(3.0));
    }
}
