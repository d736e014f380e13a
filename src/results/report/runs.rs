//! The table of the notable runs, as HTML that `runs.js` sorts and filters.

use crate::results::data::Data;
use crate::results::measurement::{CrossCheck, Source};
use crate::results::notable::{Run, Standing};
use crate::results::plot::svg::escape;
use crate::results::plot::text;
use crate::results::variables::Cost;
use crate::system::process::quote;

const HEADER: [&str; 10] =
    ["Formula", "Solver", "Verdict", "Size", "Depth", "Work", "Time", "Evidence", "Note", "Replay"];

pub(super) fn html(data: &Data) -> String {
    let listed = text::count(data.notable.len());
    let extent = match data.notable.len() < data.rows {
        true => format!(
            "These are the {listed} most notable of {} runs, with the slowest of each setting.",
            text::count(data.rows)
        ),
        false => "These are all the runs.".to_owned(),
    };
    let header = HEADER.map(|name| format!("<th>{name}</th>")).concat();
    let rows: String = data.notable.iter().map(row).collect();
    format!(
        "<section id=\"runs\">\n<h2>Which runs deserve a look?</h2>\n\
         <p>{extent} The disputed come first, then the failed, the undecided and the slowest. \
         Time is that inside the solver where it is known, without the wait for a core.</p>\n\
         <p id=\"controls\" hidden><input id=\"filter\" type=\"search\" aria-label=\"Filter the runs\" \
         placeholder=\"Filter, such as: graded unsat depth=2\"> <output id=\"shown\"></output> \
         <button id=\"reset\">Show all</button></p>\n\
         <div class=\"table\"><table>\n<thead><tr>{header}</tr></thead>\n<tbody>\n{rows}</tbody></table></div>\n</section>\n"
    )
}

fn row(run: &Run) -> String {
    let row = &run.row;
    // HTML needs no `</td>`, which would be an eighth of the table.
    let words = |text: &str| format!("<td>{}", escape(text));
    let number = |value: Option<f64>, shown: fn(f64) -> String| match value {
        Some(value) => format!("<td data-value=\"{}\">{}", value as f32, shown(value)),
        None => words(""),
    };
    let count = |count: Option<u64>| {
        number(count.map(|count| count as f64), |count| text::count(count as usize))
    };
    let name = match row.source {
        Source::Random => {
            let kind = if row.shape.is_empty() { &row.family } else { &row.shape };
            format!("{} {}, seed {}", row.logic, kind.to_ascii_lowercase(), row.seed)
        }
        Source::Family | Source::File => row.formula_name(),
    };
    let standing = if run.standing() == Standing::Disputed { "disputed " } else { "" };
    let evidence =
        row.evidence.map(|evidence| evidence.name()).or(row.cross_check.map(CrossCheck::name));
    let cells = [
        words(&name),
        words(&row.solver),
        words(&format!("{standing}{}", row.verdict)),
        count(row.size),
        count(row.alternation_depth),
        count(row.work),
        number(Cost::EngineTime.of(&run.sample).map(|time| time.value), text::seconds),
        words(evidence.unwrap_or_default()),
        words(&text::shortened(&row.detail, 160)),
        format!("<td><code>{}</code>", escape(&replay(run))),
    ];
    let class = if run.standing() >= Standing::Failed { " class=\"wrong\"" } else { "" };
    format!("<tr{class}>{}</tr>\n", cells.concat())
}

/// A hash finds its row even after the file was sorted.
fn replay(Run { row, file, line, .. }: &Run) -> String {
    let file = file.to_string_lossy();
    let file = quote(&if file.starts_with('-') { format!("./{file}") } else { file.into_owned() });
    if [&row.formula_hash, &row.solver].iter().any(|word| word.is_empty() || word.starts_with('-'))
    {
        return format!("mulab replay {file} --line {line}");
    }
    format!(
        "mulab replay {file} --formula {} --solver {}",
        quote(&row.formula_hash),
        quote(&row.solver)
    )
}
