//! A table of plain text, as HTML and as LaTeX.

use crate::results::plot::latex;
use crate::results::plot::svg::escape;

/// The characters that fit across a page of 122 mm in small type.
const LINE_LENGTH: usize = 86;

/// In a cell, what follows a line break is set smaller.
pub(super) struct Table {
    /// Words from which the file name is made.
    pub(super) name: String,
    title: String,
    header: Vec<String>,
    rows: Vec<Vec<String>>,
    note: String,
}

impl Table {
    pub(super) fn new(title: &str, header: &[&str], rows: Vec<Vec<String>>) -> Self {
        let header = header.iter().map(|&name| name.to_owned()).collect();
        Self { name: title.to_owned(), title: title.to_owned(), header, rows, note: String::new() }
    }

    pub(super) fn with_note(self, note: &str) -> Self {
        Self { note: note.to_owned(), ..self }
    }

    pub(super) fn about(self, subject: &str) -> Self {
        let title = format!("{subject}: {}", self.title.to_lowercase());
        Self { name: title.clone(), title, ..self }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// For each column, whether it holds only counts.
    fn numeric(&self) -> Vec<bool> {
        let is_count = |text: &String| {
            !text.is_empty() && text.chars().all(|c| c.is_ascii_digit() || ",.%≥– ".contains(c))
        };
        let is_numeric =
            |column: usize| self.rows.iter().all(|row| row.get(column).is_some_and(is_count));
        (0..self.rows.first().map_or(0, Vec::len)).map(is_numeric).collect()
    }

    pub(super) fn html(&self) -> String {
        if self.is_empty() {
            return String::new();
        }
        let numeric = self.numeric();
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
        let [title, name, note] = [&self.title, &self.name, &self.note].map(|text| escape(text));
        format!(
            "<h3>{title} <span class=\"files\"><a href=\"tables/{name}.tex\">LaTeX</a></span></h3>\n\
             <div class=\"table\"><table>\n{header}{rows}</table></div>\n<p class=\"note\">{note}</p>\n"
        )
    }

    /// For each column, the length of its longest word, and that of its longest cell.
    fn lengths(&self) -> Vec<(usize, usize)> {
        let length = |text: &str| text.chars().count();
        let of = |column: usize| {
            let cells = || self.rows.iter().chain([&self.header]).filter_map(|row| row.get(column));
            let word = cells().flat_map(|cell| cell.split_whitespace()).map(length).max();
            (2 + word.unwrap_or(0), 2 + cells().map(|cell| length(cell)).max().unwrap_or(0))
        };
        (0..self.numeric().len()).map(of).collect()
    }

    /// A `tabular` that needs no package. Its cells wrap if that makes it fit a page.
    pub(super) fn latex(&self) -> String {
        let (numeric, lengths) = (self.numeric(), self.lengths());
        let (words, cells) =
            lengths.iter().fold((0, 0), |sums, (word, cell)| (sums.0 + word, sums.1 + cell));
        // Single words may be wider than the average, so wrapping needs room to spare.
        let is_crowded = cells > LINE_LENGTH && 5 * words > 4 * LINE_LENGTH;
        let wraps = cells > LINE_LENGTH && !is_crowded;
        let column = |(&is_numeric, &(word, cell)): (&bool, &(usize, usize))| {
            if !wraps {
                return if is_numeric { "r" } else { "l" }.to_owned();
            }
            let least = |length: usize| 1.25 * length as f64 / LINE_LENGTH as f64;
            let share =
                least(word) + (1.0 - least(words)) * (cell - word) as f64 / (cells - words) as f64;
            format!("p{{\\dimexpr{:.3}\\linewidth-2\\tabcolsep}}", share - 0.001)
        };
        let line = |cells: &[String], is_stacked: bool| {
            let cell = |(text, &is_numeric): (&String, &bool)| {
                let text = latex::escape(&text.replace('\n', "; "));
                match (wraps, is_numeric) {
                    (true, true) => format!("\\raggedleft {text}"),
                    (true, false) => format!("\\raggedright {text}"),
                    _ if is_stacked => format!("\\shortstack{{{}}}", text.replace(' ', "\\\\")),
                    _ => text,
                }
            };
            cells.iter().zip(&numeric).map(cell).collect::<Vec<_>>().join(" & ")
                + " \\tabularnewline\n"
        };
        let header = if self.header.is_empty() {
            String::new()
        } else {
            line(&self.header, is_crowded) + "\\hline\n"
        };
        format!(
            "% {}\n% {}\n{{\\{}\\setlength{{\\tabcolsep}}{{3pt}}\\renewcommand{{\\arraystretch}}{{1.15}}%\n\
             \\begin{{tabular}}{{{}}}\n\\hline\n{header}{}\\hline\n\\end{{tabular}}}}\n",
            latex::escape(&self.title),
            latex::escape(&self.note),
            if is_crowded { "scriptsize" } else { "footnotesize" },
            numeric.iter().zip(&lengths).map(column).collect::<String>(),
            self.rows.iter().map(|row| line(row, false)).collect::<String>()
        )
    }
}
