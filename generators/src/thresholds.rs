//! The default densities: where about half the formulas are satisfiable.

use crate::density::Density;
use crate::settings::Logic;

pub(crate) fn clausal(_logic: Logic, _depth: usize, _size: u64) -> Density {
    Density::from_thousandths(4000)
}

pub(crate) fn automata(_logic: Logic, _depth: usize, _size: u64) -> Density {
    Density::from_thousandths(1200)
}
pub(crate) fn knob(name: &str, default: usize) -> usize { std::env::var(name).map_or(default, |v| v.parse().unwrap()) }
