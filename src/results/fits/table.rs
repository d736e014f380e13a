//! `fits.csv`: one row a fit.

use std::io;

use super::growth::{Estimate, Law};
use super::{Fit, Scope};
use crate::results::data::Data;
use crate::results::measurement::escape;
use crate::results::quantiles::rounded;

const COLUMNS: &str = "logic family solver measure against headline rise rise_low rise_high law \
    rate rate_low rate_high quantile verdict at jointly_with shape group from to formulas \
    rise_is_lower_bound doubt degree degree_low degree_high polynomial_p \
    factor factor_low factor_high exponential_p";

pub(crate) fn table(data: &Data, fits: &[Fit]) -> io::Result<Vec<u8>> {
    let mut table = csv::Writer::from_writer(Vec::new());
    table.write_record(COLUMNS.split(' '))?;
    for fit in fits {
        table.write_record(record(data, fit))?;
    }
    table.into_inner().map_err(|error| error.into_error())
}

fn estimate(estimate: Option<Estimate>) -> [String; 3] {
    estimate
        .map(|Estimate { value, low, high }| [value, low, high].map(rounded))
        .unwrap_or_default()
}

fn record(data: &Data, fit: &Fit) -> Vec<String> {
    let Fit { group, solver, question, growth, .. } = fit;
    let [mut verdict, mut at, mut jointly_with, mut doubt] = [""; 4].map(String::from);
    match question.scope {
        Scope::Pooled => {}
        Scope::Verdict(only) => verdict = only.to_string(),
        Scope::At(factor, value) => at = format!("{}={}", factor.column(), rounded(value)),
        Scope::Joint(factor) => jointly_with = factor.column().to_owned(),
    }
    if let Law::Undecided(reason) = growth.law {
        doubt = reason.name().to_owned();
    }
    let mut cells: Vec<String> =
        [&group.logic, &group.family, &solver.name].map(|text| escape(text)).into();
    cells.extend([question.cost.column(), question.against.column()].map(String::from));
    cells.push(fit.is_headline.to_string());
    cells.extend(estimate(growth.rise));
    cells.push(growth.law.name().to_owned());
    cells.extend(estimate(growth.rate()));
    cells.extend([rounded(question.share), verdict, at, jointly_with]);
    cells.extend([escape(&group.shape), escape(&data.title(group))]);
    cells.extend([growth.range.0, growth.range.1].map(rounded));
    cells.extend([fit.formulas.to_string(), growth.is_cut_off.to_string(), doubt]);
    for law in 0..2 {
        let candidate = growth.candidates.map(|candidates| candidates[law]);
        cells.extend(estimate(candidate.map(|candidate| candidate.rate)));
        let chance = candidate.and_then(|candidate| candidate.chance);
        cells.push(chance.map(|chance| format!("{chance:.4}")).unwrap_or_default());
    }
    cells
}
