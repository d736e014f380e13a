//! The stated limits on input. Anything beyond one is refused while reading.

/// Bytes of formula text.
pub(crate) const TEXT_BYTES: usize = 64 << 20;
/// Bytes of a model or a certificate.
#[cfg(feature = "testing")]
pub(crate) const EVIDENCE_BYTES: usize = 1 << 30;
/// Brackets and operators that wait for the end of an operand at once.
pub(crate) const NESTING: usize = 2_000_000;
/// Steps that bounded operators, and actions that sets, are written out to in one formula.
pub(crate) const EXPANSION: usize = 2_000_000;
/// Digits of one number.
pub(crate) const DIGITS: usize = 100_000;
/// The sum of the exponents in one product.
pub(crate) const DEGREE: u32 = 1_000;
/// Agents of a game.
pub(crate) const AGENTS: u32 = 1_000;
