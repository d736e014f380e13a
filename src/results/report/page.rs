//! The HTML page. All that reaches it is plain text, which is escaped here and nowhere else.

use super::figure::Figure;
use crate::results::measurement::plain_text;

const STYLE: &str = include_str!("style.css");
/// The items that an alert lists.
const MOST_ITEMS: usize = 20;

pub(super) struct Page {
    pub(super) alerts: Vec<Alert>,
    pub(super) findings: Vec<String>,
    /// The tables among the findings.
    pub(super) tables: Vec<Table>,
    pub(super) sections: Vec<Section>,
}

pub(super) struct Alert {
    pub(super) title: String,
    pub(super) items: Vec<String>,
}

pub(super) struct Section {
    pub(super) title: String,
    pub(super) figures: Vec<Figure>,
    pub(super) tables: Vec<Table>,
}

/// In a cell, what follows a line break is set smaller.
pub(super) struct Table {
    title: String,
    header: Vec<String>,
    rows: Vec<Vec<String>>,
    note: String,
}

/// A figure as it was written to `plots/`.
pub(super) struct Drawn {
    pub(super) stem: String,
    pub(super) svg: String,
}

fn escape(text: &str) -> String {
    plain_text(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

fn list(items: &[String]) -> String {
    let items: String = items.iter().map(|item| format!("<li>{}</li>\n", escape(item))).collect();
    format!("<ul>\n{items}</ul>\n")
}

impl Table {
    pub(super) fn new(title: &str, header: &[&str], rows: Vec<Vec<String>>) -> Self {
        let header = header.iter().map(|&name| name.to_owned()).collect();
        Self { title: title.to_owned(), header, rows, note: String::new() }
    }

    pub(super) fn with_note(self, note: &str) -> Self {
        Self { note: note.to_owned(), ..self }
    }

    fn html(&self) -> String {
        if self.rows.is_empty() {
            return String::new();
        }
        let is_count = |text: &str| {
            !text.is_empty() && text.chars().all(|c| c.is_ascii_digit() || ",.%≥– ".contains(c))
        };
        let is_numeric = |column: usize| {
            self.rows.iter().all(|row| row.get(column).is_some_and(|cell| is_count(cell)))
        };
        let numeric: Vec<bool> = (0..self.rows[0].len()).map(is_numeric).collect();
        let line = |tag: &str, cells: &[String]| {
            let cell = |(text, &is_numeric): (&String, &bool)| {
                let class = if is_numeric { " class=\"count\"" } else { "" };
                let mut lines = text.lines().map(escape);
                let main = lines.next().unwrap_or_default();
                let content = lines.fold(main, |cell, line| format!("{cell}<small>{line}</small>"));
                format!("<{tag}{class}>{content}</{tag}>")
            };
            format!("<tr>{}</tr>\n", cells.iter().zip(&numeric).map(cell).collect::<String>())
        };
        let header = if self.header.is_empty() { String::new() } else { line("th", &self.header) };
        let rows: String = self.rows.iter().map(|row| line("td", row)).collect();
        let note = if self.note.is_empty() {
            String::new()
        } else {
            format!("<p class=\"note\">{}</p>\n", escape(&self.note))
        };
        format!(
            "<h3>{}</h3>\n<div class=\"table\"><table>\n{header}{rows}</table></div>\n{note}",
            escape(&self.title)
        )
    }
}

impl Alert {
    fn html(&self) -> String {
        let shown = &self.items[..self.items.len().min(MOST_ITEMS)];
        let rest = if shown.len() < self.items.len() {
            format!(", the first {MOST_ITEMS}")
        } else {
            String::new()
        };
        format!(
            "<div class=\"alert\"><strong>{}{rest}</strong>\n{}</div>\n",
            escape(&self.title),
            list(shown)
        )
    }
}

fn figure_html(figure: &Figure, Drawn { stem, svg }: &Drawn) -> String {
    let links = ["svg", "png", "csv"]
        .map(|kind| format!("<a href=\"plots/{stem}.{kind}\">{}</a>", kind.to_uppercase()));
    let (title, caption) = (escape(&figure.title), escape(&figure.caption));
    format!(
        "<figure><div role=\"img\" aria-label=\"{title}\">{svg}</div><figcaption>{caption} {}</figcaption></figure>\n",
        links.join(" ")
    )
}

impl Page {
    pub(super) fn figures(&self) -> impl Iterator<Item = &Figure> {
        self.sections.iter().flat_map(|section| &section.figures)
    }

    /// `drawn` is in the order of [`Self::figures`].
    pub(super) fn html(&self, drawn: &[Drawn]) -> String {
        let mut html = format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>mulab report</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n\
             <h1>mulab report</h1>\n<h2>Findings</h2>\n"
        );
        html.extend(self.alerts.iter().map(Alert::html));
        html += &list(&self.findings);
        html.extend(self.tables.iter().map(Table::html));

        let sections = || self.sections.iter().enumerate();
        html += "<nav>\n";
        html.extend(
            sections()
                .map(|(i, section)| format!("<a href=\"#s{i}\">{}</a>\n", escape(&section.title))),
        );
        html += "</nav>\n";
        let mut drawn = drawn.iter();
        for (i, section) in sections() {
            html += &format!(
                "<h2 id=\"s{i}\">{}</h2>\n<div class=\"figures\">\n",
                escape(&section.title)
            );
            html.extend(
                section
                    .figures
                    .iter()
                    .zip(&mut drawn)
                    .map(|(figure, drawn)| figure_html(figure, drawn)),
            );
            html += "</div>\n";
            html.extend(section.tables.iter().map(Table::html));
        }
        html + "</body>\n</html>\n"
    }
}
