//! The default densities: where about half the formulas are satisfiable.
//!
//! They are measured at sizes of 250 to 400 with the other settings at their defaults, as
//! `docs/generators.md` describes. They do not follow the size, so that a study of size varies
//! nothing else. Changing one changes the formulas of a seed.

use crate::density::Density;
use crate::settings::Logic;

/// Hundredths, for the depths from 0.
pub(crate) fn clausal(logic: Logic, depth: usize) -> Density {
    let row = match logic {
        Logic::Relational | Logic::Serial => [1250, 570, 465, 530, 545, 580],
        Logic::Linear => [1060, 480, 395, 440, 490, 540],
        Logic::Graded => [1770, 690, 630, 715, 735, 710],
        Logic::Presburger => [1800, 720, 635, 730, 780, 760],
        Logic::Probabilistic | Logic::Polynomial => [1550, 640, 570, 640, 650, 660],
        Logic::Monotone => [1440, 865, 835, 855, 880, 870],
        Logic::Coalition => [1620, 680, 585, 650, 655, 665],
    };
    at(&row, depth)
}

/// Hundredths, for the depths from 1.
pub(crate) fn automata(logic: Logic, depth: usize) -> Density {
    let row = match logic {
        Logic::Relational | Logic::Serial | Logic::Linear => [108, 105, 91, 85, 84, 83, 82, 81],
        Logic::Graded => [135, 165, 128, 117, 108, 102, 100, 98],
        Logic::Presburger => [140, 200, 135, 125, 118, 112, 105, 100],
        Logic::Probabilistic | Logic::Polynomial => [112, 108, 112, 95, 92, 88, 84, 80],
        Logic::Monotone => [118, 118, 95, 92, 91, 90, 88, 86],
        Logic::Coalition => [112, 109, 115, 99, 97, 94, 93, 92],
    };
    at(&row, depth.saturating_sub(1))
}

/// The last entry serves all greater depths.
fn at(hundredths: &[u32], column: usize) -> Density {
    Density::from_thousandths(10 * hundredths[column.min(hundredths.len() - 1)])
}
