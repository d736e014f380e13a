//! Shell commands with a file name in them. A name is always one word, whatever it holds.

use std::path::Path;
use std::process::Command;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// A shell command in which `{}` stands for a file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct CommandTemplate(String);

#[derive(Debug, thiserror::Error)]
#[error("the command `{0}` has no `{{}}` to stand for the formula's file")]
pub(crate) struct NoPlaceholder(String);

impl TryFrom<String> for CommandTemplate {
    type Error = NoPlaceholder;

    fn try_from(text: String) -> Result<Self, NoPlaceholder> {
        if text.contains("{}") { Ok(Self(text)) } else { Err(NoPlaceholder(text)) }
    }
}

impl FromStr for CommandTemplate {
    type Err = NoPlaceholder;

    fn from_str(text: &str) -> Result<Self, NoPlaceholder> {
        text.to_owned().try_into()
    }
}

impl CommandTemplate {
    /// The command as the user wrote it.
    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }

    /// The command for one file.
    pub(crate) fn command(&self, file: &Path) -> Command {
        let mut command = Command::new("/bin/sh");
        command.arg("-c").arg(self.script(&file.to_string_lossy()));
        command
    }

    /// Fills in the name. Quotes that are open at a `{}` are closed around it.
    fn script(&self, file: &str) -> String {
        let word = quote(file);
        let mut script = String::new();
        let mut open_quote = None;
        let mut characters = self.0.chars().peekable();
        while let Some(character) = characters.next() {
            if character == '{' && characters.next_if_eq(&'}').is_some() {
                let around = open_quote.filter(|_| word != file);
                script.extend(around.into_iter().chain(word.chars()).chain(around));
                continue;
            }
            script.push(character);
            match (character, open_quote) {
                ('\\', None | Some('"')) => script.extend(characters.next()),
                ('\'' | '"', None) => open_quote = Some(character),
                _ if open_quote == Some(character) => open_quote = None,
                _ => {}
            }
        }
        script
    }
}

/// Text as one word of a POSIX shell.
pub(crate) fn quote(text: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-./:,+@".contains(c);
    if !text.is_empty() && text.chars().all(is_plain) {
        return text.to_owned();
    }
    format!("'{}'", text.replace('\'', r"'\''"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_name_stays_one_word() {
        for name in ["plain.mu", "a b", "it's", "\"$(echo x)\" `echo y`; *\n\\", "{}"] {
            for template in
                ["printf %s {}", "printf %s '{}'", "printf %s \"{}\"", ": \\'; printf %s {}"]
            {
                let template: CommandTemplate = template.parse().unwrap();
                let output = template.command(Path::new(name)).output().unwrap();
                assert_eq!(String::from_utf8_lossy(&output.stdout), name, "{template:?}");
            }
        }
    }
}
