//! A comparison as Markdown.

use super::Comparison;
use crate::results::measurement::plain_text;

/// The items that a list shows.
const MOST_ITEMS: usize = 50;

/// Text that Markdown shows as it is.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in plain_text(text).chars() {
        match character {
            '<' => escaped += "&lt;",
            '&' => escaped += "&amp;",
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '#' | '$' => {
                escaped.extend(['\\', character])
            }
            _ => escaped.push(character),
        }
    }
    escaped
}

fn list(title: &str, items: &[String]) -> String {
    if items.is_empty() {
        return String::new();
    }
    let mut lines: String =
        items.iter().take(MOST_ITEMS).map(|item| format!("- {}\n", escape(item))).collect();
    if items.len() > MOST_ITEMS {
        lines += &format!("- and {} more\n", items.len() - MOST_ITEMS);
    }
    format!("\n## {title}\n\n{lines}")
}

impl Comparison {
    pub(crate) fn markdown(&self) -> String {
        let mut text = match self.regressions.len() {
            0 => "# No regression\n".to_owned(),
            1 => "# 1 regression\n".to_owned(),
            count => format!("# {count} regressions\n"),
        };
        let [old, new] = self.builds.each_ref().map(|name| build(name));
        text += &format!("\nOld build {old}, new build {new}. Results in both: {}.", self.matched);
        if let Some(baseline) = &self.baseline {
            let (build, matched) = (build(&baseline.builds[0]), baseline.matched);
            text += &format!(" Baseline {build}, which has {matched} of the new results.");
        }
        text += "\n";
        let regressions: Vec<String> = self.regressions.iter().map(|it| it.text.clone()).collect();
        text += &list("Regressions", &regressions);
        text += &list("Improvements", &self.improvements);
        text += &list("Notes", &self.notes);
        text += &self.ratios("New over old");
        if let Some(baseline) = &self.baseline {
            text += &baseline.ratios("New over the baseline");
        }
        text
    }

    fn ratios(&self, title: &str) -> String {
        let mut text = format!(
            "\n## {title}\n\n| Group | Decided in both | Work, geometric mean | Time, median |\n|---|--:|--:|--:|\n"
        );
        for (name, count, work, time) in &self.table {
            let [work, time] = [work, time]
                .map(|ratio| ratio.map_or("–".to_owned(), |ratio| format!("{ratio:.2}")));
            text += &format!("| {} | {count} | {work} | {time} |\n", escape(name));
        }
        text
    }
}

fn build(name: &str) -> String {
    if name.is_empty() { "unknown".to_owned() } else { escape(name) }
}
