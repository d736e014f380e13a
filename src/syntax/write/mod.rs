//! Writers. The notations with fixpoints have one layout, and `foreign` has the other languages.

#[cfg(feature = "testing")]
mod foreign;
#[cfg(feature = "testing")]
mod latex;
mod layout;
#[cfg(feature = "testing")]
mod loops;
#[cfg(feature = "testing")]
mod mlsolver;
mod native;
#[cfg(feature = "testing")]
mod spelling;
#[cfg(feature = "testing")]
pub(crate) mod target;
