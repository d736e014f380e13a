//! The relational families. Each function says why its less usual verdict holds.

use super::{alternating, joined};

/// Without the highest even priority, the Büchi side misses a loop that has only that priority.
pub(super) fn parity_buchi(n: usize, sat: bool) -> String {
    let binders = alternating((1..=n).rev(), true);
    let steps = joined(1..=n, " | ", |i| format!("(q{i} & <>X{i})"));
    let highest = if sat { n - 2 } else { n };
    let cases = joined((2..=highest).step_by(2), " | ", |i| {
        let lower = joined(1..=i, " | ", |j| format!("q{j}"));
        format!("(mu Y. <>Y | (nu X. mu Z. (q{i} & <>X) | (({lower}) & <>Z)))")
    });
    let buchi = if cases.is_empty() { "false" } else { &cases };
    format!("!(({binders} ({steps})) -> ({buchi}))")
}

/// The unsatisfiable member says that the counter never has all its bits set.
pub(super) fn counter(n: usize, sat: bool) -> String {
    let all_below = |bit: usize| joined(0..bit, " & ", |i| format!("c{i}"));
    let flips = |i: usize| format!("((c{i} & []!c{i}) | (!c{i} & []c{i}))");
    let stays = |i: usize| format!("((c{i} & []c{i}) | (!c{i} & []!c{i}))");
    let increment = joined(0..n, " & ", |i| match all_below(i) {
        _ if i == 0 => flips(i),
        carry => format!("((({carry}) & {}) | (!({carry}) & {}))", flips(i), stays(i)),
    });
    let zero = joined(0..n, " & ", |i| format!("!c{i}"));
    let full = all_below(n);
    let goal = if sat { format!("mu Y. ({full}) | []Y") } else { format!("nu Y. !({full}) & []Y") };
    format!("({zero}) & (nu X. (<>true & {increment}) & []X) & ({goal})")
}

/// A cycle with an odd run of `q` cannot be read two at a time.
pub(super) fn include(n: usize, sat: bool) -> String {
    let run = 2 * n + usize::from(sat);
    let (open, close) = ("q & <>(".repeat(run), ")".repeat(run));
    format!("!((nu X. {open}!q & <>X{close}) -> (nu Z. mu Y. (!q & <>Z) | (q & <>(q & <>Y))))")
}

/// With a greatest fixpoint outermost, the second copy also holds in a loop where just `q2` does.
pub(super) fn nester(n: usize, sat: bool) -> String {
    let open = joined(1..n, "", |i| format!("q{i} | <>(X{i} & ("));
    let formula = format!("{} {open}q{n} | <>X{n}{}", alternating(1..=n, true), "))".repeat(n - 1));
    let second = if sat { formula.replacen("mu", "nu", 1) } else { formula.clone() };
    format!("!(({formula}) | !({second}))")
}

/// With a least fixpoint in the last conclusion, the axiom fails in a loop where `p` holds.
pub(super) fn limit_closure(n: usize, sat: bool) -> String {
    let axiom = (1..=n).fold("p".to_owned(), |f, k| {
        let kind = if sat && k == n { "mu" } else { "nu" };
        format!("((nu X{k}. ({f} -> <>{f}) & []X{k}) -> ({f} -> ({kind} Y{k}. {f} & <>Y{k})))")
    });
    format!("!{axiom}")
}

/// With only the least fixpoints unguarded, the nest fails in a state without successors.
pub(super) fn unguarded_nest(n: usize, sat: bool) -> String {
    let variable = |i: usize| format!("X{i}");
    let some = joined((1..=n).filter(|i| !sat || i % 2 == 0), " | ", variable);
    let some = if some.is_empty() { "false" } else { &some };
    format!("!({} ({some}) | <>({}))", alternating(1..=n, false), joined(1..=n, " & ", variable))
}

/// With one label throughout, the second copy misses a `q` that lies behind the other label.
pub(super) fn unguarded_reach(n: usize, sat: bool) -> String {
    let reach = |outer: char, inner: char| {
        let goal = |k: usize| if k == n { "q".to_owned() } else { format!("X{}", k + 1) };
        let levels = joined((0..=n).rev(), " | ", |k| {
            format!("(mu X{k}. {} | <{}>X{k}", goal(k), if k == 0 { inner } else { outer })
        });
        levels + &")".repeat(n + 1)
    };
    format!("{} & !{}", reach('b', 'a'), reach('a', if sat { 'a' } else { 'b' }))
}
