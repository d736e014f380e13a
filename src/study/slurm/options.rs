//! What the user's options for `sbatch`, and its variables, say about matters that concern mulab too.

use std::env;
use std::ffi::OsString;

pub(super) struct Options<'a>(pub(super) &'a [OsString]);

impl Options<'_> {
    /// The clusters that jobs go to. It is empty for the local one.
    pub(super) fn clusters(&self) -> String {
        let stated = self.value(&["--clusters", "--cluster", "-M"]);
        stated.or_else(|| variable(&["SBATCH_CLUSTERS", "SLURM_CLUSTERS"])).unwrap_or_default()
    }

    /// The most jobs that may run at once, as in `--array=%4`.
    pub(super) fn throttle(&self) -> Option<String> {
        let array = self.value(&["--array", "-a"]).or_else(|| variable(&["SBATCH_ARRAY_INX"]))?;
        Some(array.rsplit_once('%')?.1.to_owned())
    }

    /// Slurm refuses two ways of asking for memory at once.
    pub(super) fn ask_for_memory(&self) -> bool {
        let variables = ["SBATCH_MEM_PER_NODE", "SBATCH_MEM_PER_CPU", "SBATCH_MEM_PER_GPU"];
        self.value(&["--mem", "--mem-per-cpu", "--mem-per-gpu"]).or(variable(&variables)).is_some()
    }

    /// The last value of an option, written as `--long=V`, `--long V`, `-sV` or `-s V`.
    fn value(&self, names: &[&str]) -> Option<String> {
        let words: Vec<_> = self.0.iter().map(|word| word.to_string_lossy()).collect();
        let value_at = |place: usize, name: &str| match words[place].strip_prefix(name)? {
            "" => words.get(place + 1).map(|next| next.to_string()),
            rest if name.starts_with("--") => rest.strip_prefix('=').map(str::to_owned),
            rest => Some(rest.to_owned()),
        };
        (0..words.len()).rev().find_map(|place| names.iter().find_map(|name| value_at(place, name)))
    }
}

fn variable(names: &[&str]) -> Option<String> {
    names.iter().find_map(|name| env::var(name).ok().filter(|value| !value.is_empty()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_option_is_found_in_every_spelling() {
        for (words, value) in [
            ("-M a,b", Some("a,b")),
            ("-Ma --time=1", Some("a")),
            ("--clusters=a --clusters b", Some("b")),
            ("--cluster-constraint=x -M", None),
        ] {
            let words: Vec<OsString> = words.split(' ').map(OsString::from).collect();
            assert_eq!(Options(&words).value(&["--clusters", "--cluster", "-M"]).as_deref(), value);
        }
    }
}
