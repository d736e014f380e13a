//! Sets a report as one HTML page.

use indexmap::{IndexMap, IndexSet};

use super::content::{Alert, Arrangement, Gallery, Page, Section, Topic};
use super::table::Table;
use crate::results::plot::figure::{Body, Figure};
use crate::results::plot::svg::escape;
use crate::results::plot::{self, Format, Frame, Legend};

const STYLE: &str = include_str!("style.css");
const SCRIPT: &str = include_str!("runs.js");
/// The items that an alert lists.
const MOST_ITEMS: usize = 20;

/// `runs` is the section that lists them, as HTML.
pub(super) fn html(page: &Page, runs: &str) -> String {
    let (last, first): (Vec<&Section>, Vec<_>) =
        page.sections.iter().partition(|section| section.topic == Topic::Method);
    let link = |name: &str| format!("<a href=\"#{}\">{name}</a>\n", name.to_lowercase());
    let links = |sections: &[&Section]| {
        sections.iter().map(|section| link(section.topic.names().0)).collect::<String>()
    };
    let navigation = [link("Answer"), links(&first), link("Runs"), links(&last)].concat();
    let [first, last] =
        [first, last].map(|sections| sections.into_iter().map(section).collect::<String>());
    let answer = |(lead, text): &(String, String)| {
        format!("<li><strong>{}.</strong> {}</li>\n", escape(lead), escape(text))
    };
    let answers: String = page.answers.iter().map(answer).collect();
    let (alerts, opening) =
        (page.alerts.iter().map(alert).collect::<String>(), gallery(&page.opening));
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>mulab report</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n\
         <header><h1>mulab report</h1><nav>\n{navigation}</nav></header>\n<main>\n\
         <section id=\"answer\">\n{alerts}<ul class=\"answers\">\n{answers}</ul>\n{opening}</section>\n\
         {first}{runs}{last}</main>\n<script>\n{SCRIPT}</script>\n</body>\n</html>\n"
    )
}

fn alert(Alert { title, items }: &Alert) -> String {
    let rest =
        if items.len() > MOST_ITEMS { format!(", the first {MOST_ITEMS}") } else { String::new() };
    let items: String =
        items.iter().take(MOST_ITEMS).map(|item| format!("<li>{}</li>\n", escape(item))).collect();
    format!(
        "<div class=\"alert\"><strong>{}{rest}</strong>\n<ul>\n{items}</ul></div>\n",
        escape(title)
    )
}

fn folded(title: &str, html: &str) -> String {
    if html.is_empty() {
        String::new()
    } else {
        format!("<details><summary>{}</summary>\n{html}</details>\n", escape(title))
    }
}

fn section(section: &Section) -> String {
    let (name, question) = section.topic.names();
    let mut html = format!("<section id=\"{}\">\n<h2>{question}</h2>\n", name.to_lowercase());
    html.extend(section.sentences.iter().map(|sentence| format!("<p>{}</p>\n", escape(sentence))));
    let (hidden, open): (Vec<&Gallery>, Vec<_>) =
        section.galleries.iter().partition(|gallery| gallery.is_folded);
    for shown in open {
        if !shown.title.is_empty() {
            html += &format!("<h3>{}</h3>\n", escape(&shown.title));
        }
        html += &gallery(shown);
    }
    html.extend(section.tables.iter().map(Table::html));
    html.extend(hidden.into_iter().map(|hidden| folded(&hidden.title, &gallery(hidden))));
    html + &folded("Tables in full", &section.details.iter().map(Table::html).collect::<String>())
        + "</section>\n"
}

fn gallery(gallery: &Gallery) -> String {
    let figures = gallery.aligned();
    let is_large = gallery.arrangement == Arrangement::Large;
    // One legend serves all, unless a name would stand for two symbols or a symbol for two names.
    let entries: IndexSet<(String, String)> = figures.iter().flat_map(plot::legend).collect();
    let by_name: IndexMap<&String, &String> =
        entries.iter().map(|(symbol, name)| (name, symbol)).collect();
    let symbols: IndexSet<&String> = by_name.values().copied().collect();
    let is_shared = symbols.len() == entries.len()
        && !figures.iter().any(|figure| matches!(figure.body, Body::Heat(_)));
    let sentences = figures.iter().flat_map(|figure| figure.caption.split_inclusive(". "));
    let captions: IndexSet<String> = sentences.map(|sentence| escape(sentence.trim())).collect();

    let panel = |((label, _), figure): (&(String, Figure), &Figure)| {
        let draw = |class: &str, width: f64, height: f64| {
            let svg = plot::inline(figure, Frame::on_page(width, height, Legend::Apart));
            format!(
                "<div class=\"{class}\" role=\"img\" aria-label=\"{}\">{svg}</div>",
                escape(&figure.title)
            )
        };
        let drawing = match is_large {
            true => draw("wide", 560.0, 335.0) + &draw("narrow", 340.0, 290.0),
            false => draw("small", 250.0, 195.0),
        };
        let file = |kind: &str| {
            format!("<a href=\"plots/{}.{kind}\">{}</a>", escape(&figure.name), kind.to_uppercase())
        };
        let files =
            Format::of(figure).map(Format::extension).map(file).collect::<Vec<_>>().join(" ");
        let own = if is_shared { String::new() } else { legend(plot::legend(figure)) };
        format!(
            "<figure><figcaption>{} <span class=\"files\">{files}</span></figcaption>{drawing}{own}</figure>\n",
            escape(label)
        )
    };
    format!(
        "<div class=\"gallery\"><div class=\"{}\">\n{}</div>\n{}<p class=\"note\">{}</p></div>\n",
        if is_large { "pairs" } else { "multiples" },
        gallery.panels.iter().zip(&figures).map(panel).collect::<String>(),
        if is_shared { legend(entries.iter().cloned()) } else { String::new() },
        Vec::from_iter(captions).join(" ")
    )
}

fn legend(entries: impl IntoIterator<Item = (String, String)>) -> String {
    let entries = entries
        .into_iter()
        .map(|(symbol, name)| format!("<span>{symbol}{}</span>\n", escape(&name)));
    format!("<p class=\"legend\">{}</p>\n", entries.collect::<String>())
}
