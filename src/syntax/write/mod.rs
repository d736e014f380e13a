//! Writers. The notations with fixpoints have one layout, and `foreign` has the other languages.

mod foreign;
pub(crate) mod format;
mod latex;
mod layout;
pub(crate) mod loops;
mod mlsolver;
mod native;
mod spelling;
