//! Writers: one notation per syntax, over one layout.

#[cfg(feature = "testing")]
mod latex;
mod layout;
#[cfg(feature = "testing")]
pub(crate) mod mlsolver;
mod native;
