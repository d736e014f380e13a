//! Where random formulas turn from satisfiable to unsatisfiable, in words.

use crate::results::data::{Data, Sample};
use crate::results::fits::Design;
use crate::results::measurement::Source;
use crate::results::plot::figure::Mark;
use crate::results::plot::{measure, text};
use crate::results::variables::Factor;

/// The density at which half are satisfiable, for each kind of formula whose density varies.
pub(super) fn crossings(data: &Data) -> Option<String> {
    let mut phrases = Vec::new();
    for (group, solvers) in data.groups.iter().filter(|(group, _)| group.source == Source::Random) {
        let design = Design::new(group, &solvers.values().next()?.latest);
        if design.minor.contains(&Factor::Density) {
            let levels = Factor::Density.levels(&design.all).into_iter();
            let shares: Vec<Mark> =
                levels.filter_map(|(x, samples)| measure::satisfiable(x, &samples)).collect();
            let crosses = |pair: &&[Mark]| pair[0].y.value >= 50.0 && pair[1].y.value < 50.0;
            let place = shares.windows(2).find(crosses).map_or(
                "at no measured density".to_owned(),
                |pair| {
                    format!(
                        "between densities {} and {}",
                        text::number(pair[0].x),
                        text::number(pair[1].x)
                    )
                },
            );
            phrases.push(format!("{place} ({})", data.title(group)));
        }
    }
    (!phrases.is_empty()).then(|| {
        format!(
            "Over all sizes, the satisfiable share first falls below half {}.",
            text::listed(phrases)
        )
    })
}

/// The satisfiable share of all random formulas.
pub(super) fn balance(data: &Data) -> Option<String> {
    let random = data.latest().filter(|(group, ..)| group.source == Source::Random);
    let samples: Vec<&Sample> = random.flat_map(|(.., samples)| samples).collect();
    let Mark { y, runs, .. } = measure::satisfiable(0.0, &samples)?;
    Some(format!(
        "Of the {} on random formulas, {:.0}% are sat.",
        text::counted(runs, "verdict"),
        y.value
    ))
}
