//! Several solvers on one kind of random formulas: plots of one line each become one plot.

use indexmap::IndexMap;

use super::grid::{self, Panel, Parts};
use crate::results::data::{Data, Group, Solver};
use crate::results::fits::Fit;
use crate::results::plot::figure::{Body, Series};
use crate::results::plot::measure::MOST_LINES;

pub(super) fn parts(data: &Data, fits: &[Fit], group: &Group) -> Parts {
    let solvers = &data.groups[group];
    let mut all = Parts { panels: Vec::new(), tables: Vec::new(), unshown: Vec::new() };
    let mut kinds: IndexMap<_, Vec<(&Solver, Panel)>> = IndexMap::new();
    for solver in solvers.keys() {
        let Parts { panels, tables, unshown } = grid::parts(data, fits, group, solver);
        all.tables.extend(tables);
        all.unshown.extend(unshown);
        for panel in panels {
            let axes = [&panel.figure.x, &panel.figure.y].map(|axis| axis.label.clone());
            kinds.entry((panel.heading.clone(), axes)).or_default().push((solver, panel));
        }
    }
    // The released version wrote a file for each solver, for the shapes without a density.
    let mut samples = solvers.values().flat_map(|runs| &runs.latest);
    let is_released = samples.all(|sample| sample.density.is_none());
    for kind in kinds.into_values() {
        let joined = joined(&kind);
        let apart = kind.into_iter().map(|(_, panel)| panel);
        match joined {
            Some(panel) => {
                all.panels.push(panel);
                all.unshown.extend(apart.filter(|_| is_released).map(|panel| panel.figure));
            }
            None => all.panels.extend(apart),
        }
    }
    all
}

/// A line for each solver, if there are several and each has just one.
fn joined(kind: &[(&Solver, Panel)]) -> Option<Panel> {
    let (first, panel) = kind.first().filter(|_| (2..=MOST_LINES).contains(&kind.len()))?;
    let (mut series, mut limits) = (Vec::new(), Vec::new());
    for (solver, panel) in kind {
        let Body::Lines { series: own, limit } = &panel.figure.body else { return None };
        let [line] = &own[..] else { return None };
        series.push(Series { name: solver.name.clone(), ..line.clone() });
        limits.extend(limit);
    }
    let mut panel = panel.clone();
    panel.figure.body = Body::Lines { series, limit: limits.into_iter().reduce(f64::max) };
    let own = format!(", {}", first.name);
    for text in [&mut panel.label, &mut panel.figure.title, &mut panel.figure.name] {
        let start = text.rfind(&own)?;
        text.replace_range(start..start + own.len(), "");
    }
    Some(panel)
}
