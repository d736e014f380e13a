//! The fenced blocks of a page, as steps.

pub struct Page {
    pub steps: Vec<Step>,
}

pub struct Step {
    pub line: usize,
    pub text: String,
    pub kind: Kind,
    /// What a test lacks to run it.
    pub needs: Option<String>,
}

pub enum Kind {
    File { name: String },
    Script,
    Command { shown: String },
}

impl Step {
    pub fn is_enabled_by(&self, available: &[&str]) -> bool {
        self.needs.as_deref().is_some_and(|need| available.contains(&need))
    }
}

impl Page {
    /// An error starts with its line.
    pub fn parse(text: &str) -> Result<Self, String> {
        let (mut lines, mut steps) = ((1..).zip(text.lines()), Vec::new());
        while let Some((line, fence)) = lines.next() {
            let Some(opening) = fence.trim_start().strip_prefix("```") else { continue };
            let indent = &fence[..fence.len() - fence.trim_start().len()];
            let body = lines.by_ref().take_while(|(_, text)| text.trim() != "```");
            let body: Vec<_> = body
                .map(|(line, text)| (line, text.strip_prefix(indent).unwrap_or(text)))
                .collect();
            let text = body.iter().map(|(_, text)| format!("{text}\n")).collect();
            let (language, marker) = opening.split_once(' ').unwrap_or((opening, ""));
            let needs = marker.strip_prefix("needs=").map(str::to_owned);
            match (language, marker.strip_prefix("file=")) {
                (_, Some(name)) => {
                    let kind = Kind::File { name: name.to_owned() };
                    steps.push(Step { line, text, kind, needs });
                }
                _ if !marker.is_empty() && needs.is_none() => {
                    return Err(format!("{line}: `{marker}` is neither file=NAME nor needs=WHAT"));
                }
                ("sh" | "bash" | "shell", _) => {
                    steps.push(Step { line, text, kind: Kind::Script, needs });
                }
                ("console", _) => steps.extend(commands(&body, &needs)?),
                _ => {}
            }
        }
        Ok(Self { steps })
    }
}

/// A command goes on behind a backslash or a pipe, and inside single quotes.
fn commands(body: &[(usize, &str)], needs: &Option<String>) -> Result<Vec<Step>, String> {
    let is_open = |command: &str| {
        let code = command.split("  # ").next().unwrap_or(command);
        code.ends_with(['\\', '|']) || code.matches('\'').count() % 2 == 1
    };
    let mut steps: Vec<Step> = Vec::new();
    for &(line, next) in body {
        match (next.strip_prefix("$ "), steps.last_mut()) {
            (Some(command), _) => {
                let kind = Kind::Command { shown: String::new() };
                steps.push(Step { line, text: command.to_owned(), kind, needs: needs.clone() });
            }
            (None, Some(Step { text, .. })) if is_open(text) => *text += &format!("\n{next}"),
            (None, Some(Step { kind: Kind::Command { shown }, .. })) => {
                *shown += &format!("{next}\n");
            }
            _ => return Err(format!("{line}: a console block starts with `$ `")),
        }
    }
    Ok(steps)
}
