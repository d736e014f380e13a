//! Places values along an axis, and chooses its ticks.

use super::figure::{Axis, Scale};
use super::text;

/// An axis fitted to its data.
pub(super) struct Ruler {
    pub(super) logarithmic: bool,
    /// The ends, as logarithms on a logarithmic axis.
    low: f64,
    high: f64,
    pub(super) ticks: Vec<(f64, String)>,
}

impl Ruler {
    /// An axis that covers the values.
    pub(super) fn new(axis: &Axis, values: &[f64]) -> Self {
        if axis.is_chosen { Self::at_values(axis, values) } else { Self::rounded(axis, values) }
    }

    fn rounded(axis: &Axis, values: &[f64]) -> Self {
        let least =
            values.iter().copied().filter(|&value| value > 0.0).reduce(f64::min).unwrap_or(1.0);
        let greatest = values.iter().copied().fold(least, f64::max);
        match &axis.scale {
            Scale::Linear => Self::linear(greatest),
            Scale::Percent => Self::linear(100.0),
            Scale::Logarithmic => Self::logarithmic(least, greatest),
            Scale::Named(names) => {
                let ticks =
                    names.iter().enumerate().map(|(i, name)| (i as f64, text::shortened(name, 16)));
                Self {
                    logarithmic: false,
                    low: -0.5,
                    high: names.len() as f64 - 0.5,
                    ticks: ticks.collect(),
                }
            }
        }
    }

    /// An axis with its ticks at the values themselves, if they are few and short.
    fn at_values(axis: &Axis, values: &[f64]) -> Self {
        let mut distinct = values.to_vec();
        distinct.sort_by(f64::total_cmp);
        distinct.dedup();
        let is_whole = distinct.iter().all(|value| value.fract() == 0.0);
        if !(2..=12).contains(&distinct.len()) || !is_whole {
            return Self::rounded(axis, values);
        }
        let logarithmic = axis.scale == Scale::Logarithmic;
        let position = |value: f64| if logarithmic { value.log10() } else { value };
        let (low, high) = (position(distinct[0]), position(distinct[distinct.len() - 1]));
        let margin = (high - low) * 0.06;
        Self { logarithmic, low: low - margin, high: high + margin, ticks: labelled(distinct) }
    }

    fn linear(greatest: f64) -> Self {
        let decade = 10_f64.powf((greatest / 6.0).log10().floor());
        let steps = [1.0, 2.0, 5.0, 10.0].map(|multiple| multiple * decade);
        let step = steps.into_iter().find(|step| greatest / step <= 6.0).unwrap_or(steps[3]);
        let count = (greatest / step - 1e-9).ceil() as u32;
        let ticks = labelled((0..=count).map(|i| f64::from(i) * step));
        let high = f64::from(count) * step;
        Self { logarithmic: false, low: -0.03 * high, high: 1.03 * high, ticks }
    }

    fn logarithmic(least: f64, greatest: f64) -> Self {
        // At least one decade, so that noise does not fill the plot.
        let span = greatest.log10() - least.log10();
        let margin = (span * 0.07).max((1.0 - span) / 2.0);
        let (low, high) = (least.log10() - margin, greatest.log10() + margin);
        let multiples: &[f64] = if high - low < 2.5 { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let stride = ((high - low) / 8.0).ceil() as i32;
        let decades =
            (low.floor() as i32..=high.ceil() as i32).filter(|decade| decade % stride == 0);
        let values = decades.flat_map(|decade| {
            multiples.iter().map(move |multiple| multiple * 10_f64.powi(decade))
        });
        let mut ticks = labelled(values.filter(|value| (low..=high).contains(&value.log10())));
        if multiples.len() == 1 && (low < -3.0 || high > 4.0) {
            for (value, label) in &mut ticks {
                *label = text::power_of_ten(value.log10().round() as i64);
            }
        }
        Self { logarithmic: true, low, high, ticks }
    }

    /// The values at the two ends.
    pub(super) fn ends(&self) -> [f64; 2] {
        [self.low, self.high].map(|end| if self.logarithmic { 10_f64.powf(end) } else { end })
    }

    /// Where a value lies, from 0 at the low end to 1 at the high end.
    pub(super) fn place(&self, value: f64) -> f64 {
        let position = if self.logarithmic { value.log10() } else { value };
        ((position - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }
}

fn labelled(values: impl IntoIterator<Item = f64>) -> Vec<(f64, String)> {
    values.into_iter().map(|value| (value, text::number(value))).collect()
}
