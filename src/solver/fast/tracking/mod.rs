//! The tracking automaton, determinised on demand.
//!
//! A trace follows one formula through saturations and selections. It is bad if the outermost
//! fixpoint that it unfolds for ever is least. A path has a bad trace exactly when the least
//! [`Priority`] that the automaton emits infinitely often along it is odd.

mod flow;
mod forest;
#[cfg(any(test, feature = "testing"))]
pub(crate) mod lasso;
mod zones;

pub(crate) use flow::{Choices, Flow, Follower, Trace};
pub(crate) use forest::{Forest, Priority, Subtree};
pub(crate) use zones::Zones;
