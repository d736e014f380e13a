//! New names for those that another tool would not read, or would read as something else.

use rustc_hash::FxHashSet;

/// Each name that was replaced, and its replacement.
pub(crate) type Renamed = Vec<(String, String)>;

/// Replaces each illegal name by `stem` and a number, in the first such form that is legal and free.
pub(super) fn respell(names: &mut [String], stem: &str, is_legal: fn(&str) -> bool) -> Renamed {
    let taken: FxHashSet<String> = names.iter().cloned().collect();
    let candidates = (0_usize..).map(|n| format!("{stem}{n}"));
    let fresh = candidates.filter(|name| is_legal(name) && !taken.contains(name));
    let illegal = names.iter_mut().filter(|name| !is_legal(name));
    illegal.zip(fresh).map(|(name, new)| (std::mem::replace(name, new.clone()), new)).collect()
}
