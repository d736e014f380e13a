//! Writers. Notations that can name a shared subformula have one layout, and [`foreign`] has the rest.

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
