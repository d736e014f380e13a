//! The answer to a study: its headline fits as sentences, as figures with all logics, and as tables.

use indexmap::IndexMap;

use super::content::Topic;
use super::rates;
use super::table::Table;
use crate::results::data::{Data, Sample};
use crate::results::fits::{Design, Fit, Law, Question};
use crate::results::measurement::Source;
use crate::results::plot::figure::{Body, Figure, Mark, Series};
use crate::results::plot::measure::{self, MOST_LINES};
use crate::results::plot::text;
use crate::results::variables::Factor;

/// More names than this are counted instead.
const MOST_NAMES: usize = 5;

pub(super) const CAPTION: &str =
    "Curves are fitted, in their 95% bands, and dashed where the law of growth is not settled.";

/// One solver's fits of several logics that answer one question.
pub(super) struct Headline {
    pub(super) topic: Topic,
    /// The solver, if others have headlines too.
    pub(super) solver: Option<String>,
    pub(super) sentence: String,
    pub(super) figures: Vec<Figure>,
    pub(super) table: Table,
}

/// A fit with the name that tells it from the others.
type Named<'a> = (String, &'a Fit<'a>);

pub(super) fn topic(factor: Factor) -> Topic {
    match factor {
        Factor::Size | Factor::OwnSize | Factor::Member => Topic::Size,
        Factor::Depth => Topic::Depth,
        Factor::Bits => Topic::Numbers,
        Factor::Density => Topic::Transition,
        Factor::Atoms | Factor::Labels | Factor::Agents => Topic::Settings,
    }
}

/// In the order of their solvers, and then of their topics.
pub(super) fn all(data: &Data, fits: &[Fit]) -> Vec<Headline> {
    let mut questions: IndexMap<(&str, String), Vec<&Fit>> = IndexMap::new();
    for fit in fits.iter().filter(|fit| fit.is_headline && fit.group.source == Source::Random) {
        let question = format!("{} {}", rates::question(fit), fit.question.cost.column());
        questions.entry((&fit.solver.name, question)).or_default().push(fit);
    }
    let mut questions: Vec<Vec<&Fit>> = questions.into_values().collect();
    questions.sort_by_key(|fits| (fits[0].solver, topic(fits[0].question.against)));
    let has_rivals = questions.iter().any(|fits| fits[0].solver != questions[0][0].solver);
    questions.iter().map(|fits| headline(data, fits, has_rivals)).collect()
}

fn headline(data: &Data, fits: &[&Fit], has_rivals: bool) -> Headline {
    let (first, question) = (fits[0], fits[0].question);
    let solver = has_rivals.then(|| first.solver.name.clone());
    let name = |fit: &Fit| {
        let is_alone = fits
            .iter()
            .all(|other| other.group == fit.group || other.group.logic != fit.group.logic);
        if is_alone { fit.group.logic.clone() } else { data.title(fit.group) }
    };
    let named: Vec<Named> = fits.iter().map(|&fit| (name(fit), fit)).collect();
    let shape = &first.group.shape;
    let is_one_shape = !shape.is_empty() && fits.iter().all(|fit| fit.group.shape == *shape);
    let formulas = if is_one_shape { format!(", on {shape} formulas") } else { String::new() };
    let whose = solver.as_ref().map_or(String::new(), |name| format!(" ({name})"));
    let title = text::capitalised(&format!("{}{formulas}{whose}", rates::question(first)));
    let file_name = format!("growth {}{whose}", question.against.noun());
    let mut table =
        rates::headlines(&title, named.iter().map(|(name, fit)| (name.clone(), &fit.growth)));
    table.name.clone_from(&file_name);
    Headline {
        topic: topic(question.against),
        solver,
        sentence: format!("{} {}", rises(&named), laws("The growth", ["logic", "logics"], &named))
            .trim()
            .to_owned(),
        figures: named
            .chunks(MOST_LINES)
            .map(|named| figure(data, &file_name, &title, question, named))
            .collect(),
        table,
    }
}

fn figure(data: &Data, name: &str, title: &str, question: Question, named: &[Named]) -> Figure {
    let Question { cost, share, against, .. } = question;
    let mut limit = None;
    let line = |(name, fit): &Named| {
        let pool = Design::new(fit.group, &data.groups[fit.group][fit.solver].latest).pool(against);
        let reached = measure::time_limit(pool.iter().copied()).filter(|_| cost.is_time());
        limit = reached.into_iter().chain(limit).reduce(f64::max);
        let mark = |(x, samples): (f64, Vec<&Sample>)| {
            let y = cost.distribution(&samples)?.quantile(share);
            Some(Mark { y, quartiles: None, ..cost.mark(x, &samples)? })
        };
        let points = against.levels(&pool).into_iter().filter_map(mark).collect();
        Series { trace: rates::trace(&fit.growth), ..Series::new(name, points) }
    };
    let series: Vec<Series> = named.iter().map(line).collect();
    let is_fitted = named.iter().any(|(_, fit)| !fit.growth.band.is_empty());
    let curves = if is_fitted { CAPTION } else { "There are too few exact points for a curve." };
    let unit = if cost.is_time() {
        cost.remark()
    } else {
        "Work counts the solver's steps, and is the same on every machine."
    };
    Figure {
        name: name.to_owned(),
        title: title.to_owned(),
        caption: format!("{curves} {unit} A point leads to its runs."),
        x: against.axis(&series),
        y: cost.axis(),
        body: Body::Lines { series, limit },
    }
}

/// Such as "From size 100 to 460, the median work grows by a factor of 10 (in the logic graded)."
fn rises(named: &[Named]) -> String {
    let mut rises: Vec<(f64, &Named)> =
        named.iter().filter_map(|named| Some((named.1.growth.rise?.value, named))).collect();
    rises.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (Some(least), Some(most)) = (rises.first(), rises.last()) else { return String::new() };
    let first = least.1.1;
    let is_one_range = rises.iter().all(|(_, (_, fit))| fit.growth.range == first.growth.range);
    let range = |fit: &Fit| {
        let [from, to] = <[f64; 2]>::from(fit.growth.range).map(text::number);
        format!("{} {from} to {to}", fit.question.against.noun())
    };
    let factor = |(rise, (name, fit)): &(f64, &Named)| {
        let bound = if fit.growth.is_cut_off { "at least " } else { "" };
        let own = if is_one_range { String::new() } else { format!(", {}", range(fit)) };
        format!("{bound}{} (in the logic {name}{own})", text::rough(*rise))
    };
    let start = if is_one_range {
        format!("From {}", range(first))
    } else {
        "Over the measured range".to_owned()
    };
    let verb = if least.0 >= 1.0 { "grows" } else { "changes" };
    let amount = if rises.len() > 1 {
        format!("between {} and {}", factor(least), factor(most))
    } else {
        factor(least)
    };
    format!("{start}, the {} {verb} by a factor of {amount}.", rates::measure(first))
}

/// Which fits follow which law. Some logics are named like laws, so names come after their `kind`.
pub(super) fn laws(subject: &str, [kind, kinds]: [&str; 2], named: &[Named]) -> String {
    let names = |own: &[&Named]| match own.len() {
        count if count > MOST_NAMES && count == named.len() => format!("all {count}"),
        count if count > MOST_NAMES => format!("{count} of the {}", named.len()),
        count => {
            let names = text::listed(own.iter().map(|(name, _)| name.clone()).collect());
            let kind = if count > 1 { kinds } else { kind };
            format!("the {kind} {names}")
        }
    };
    let clause = |law: Law| {
        let own: Vec<&Named> = named.iter().filter(|(_, fit)| fit.growth.law == law).collect();
        let noun = own.first()?.1.question.against.noun();
        let rates = own.iter().filter_map(|(_, fit)| Some(fit.growth.rate()?.value));
        let rate = match law {
            Law::Polynomial => format!(" (degree {})", span(rates)),
            Law::Exponential => {
                format!(" (doubling as {noun} grows by {})", span(rates.map(rates::doubling)))
            }
            Law::Flat | Law::Undecided(_) => String::new(),
        };
        Some(format!("{} for {}{rate}", law.name(), names(&own)))
    };
    let clauses: Vec<String> =
        [Law::Exponential, Law::Polynomial, Law::Flat].into_iter().filter_map(clause).collect();
    let open: Vec<&Named> =
        named.iter().filter(|(_, fit)| matches!(fit.growth.law, Law::Undecided(_))).collect();
    match (clauses.join("; "), open.len()) {
        (clauses, _) if clauses.is_empty() => {
            "The data do not settle the law of growth.".to_owned()
        }
        (clauses, 0) => format!("{subject} is {clauses}."),
        (clauses, 1 | 2) => {
            format!("{subject} is {clauses}. For {}, the data do not settle the law.", names(&open))
        }
        (clauses, count) => format!(
            "{subject} is {clauses}. For the other {count}, the data do not settle the law."
        ),
    }
}

fn span(values: impl Iterator<Item = f64> + Clone) -> String {
    let [least, most] =
        [f64::min, f64::max].map(|pick| text::rough(values.clone().reduce(pick).unwrap_or(0.0)));
    if least == most { least } else { format!("{least} to {most}") }
}
