//! Languages as types, so that a fuzz target can ask for a `Case<reads::Ltl>`.

use super::Language;
use crate::Format;

/// Names a [`Language`] by a type. For one that is not in [this module](self):
///
/// ```
/// use mulab::Logic;
/// use mulab::testing::{Language, Reads};
///
/// struct SmallGrades;
///
/// impl Reads for SmallGrades {
///     fn language() -> Language {
///         Language::new(Logic::Graded).labels(0).number_bits(8)
///     }
/// }
/// ```
pub trait Reads {
    /// The language.
    fn language() -> Language;
}

macro_rules! languages {
    ($($(#[$doc:meta])* $name:ident: $format:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $name;

        impl Reads for $name {
            fn language() -> Language {
                Format::$format.into()
            }
        }
    )*};
}

languages! {
    /// The whole calculus, in each of the nine logics, but no [extension](super::Extension).
    Everything: Native,
    /// Modal logic K with labels: relational logic without fixpoints.
    Modal: Intohylo,
    /// Linear logic with temporal operators, and without labels.
    Ltl: Ltl,
    /// Serial logic with temporal operators, and without labels.
    Ctl: Ctl,
    /// The relational formulas that [`Format::Pdl`] can write. A view shows a program as the
    /// modalities and fixpoints that it stands for.
    Pdl: Pdl,
    /// Coalition logic with temporal operators.
    Atl: Tatl,
}
