//! The default densities: where about half the formulas are satisfiable.
//!
//! They are measured at sizes of 250 to 400 with the other settings at their defaults, as
//! `docs/generators.md` describes. They stay the same at every size, and from a small depth on, so
//! that a study of size or depth varies little else. Changing one changes the formulas of a seed.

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
        Logic::Monotone => [865, 405, 410, 415, 415, 420],
        Logic::Coalition => [1620, 680, 585, 650, 655, 665],
    };
    at(&row, depth)
}

/// Hundredths, for the depths from 1.
pub(crate) fn automata(logic: Logic, depth: usize) -> Density {
    let row = match logic {
        Logic::Relational | Logic::Serial | Logic::Linear => [107, 104, 89, 85],
        Logic::Graded => [126, 125, 105, 100],
        Logic::Presburger => [128, 137, 112, 105],
        Logic::Probabilistic => [125, 132, 109, 97],
        Logic::Polynomial => [148, 166, 115, 112],
        Logic::Monotone => [118, 118, 100, 91],
        Logic::Coalition => [111, 109, 106, 95],
    };
    at(&row, depth.saturating_sub(1))
}

/// The last entry serves all greater depths.
fn at(hundredths: &[u32], column: usize) -> Density {
    Density::from_thousandths(10 * hundredths[column.min(hundredths.len() - 1)])
}
