//! Writers: one notation per syntax, over one layout.

#[cfg(feature = "harness")]
mod latex;
mod layout;
#[cfg(feature = "harness")]
pub(crate) mod mlsolver;
mod native;
