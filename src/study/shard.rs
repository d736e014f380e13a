//! One of several parts of a study.

use std::path::{Path, PathBuf};
use std::str::FromStr;

/// Part `index` of `count`, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shard {
    pub(super) index: usize,
    pub(super) count: usize,
}

impl Shard {
    pub(crate) const WHOLE: Self = Self { index: 1, count: 1 };

    /// Formulas are dealt like cards, each round starting one shard further, so that no shard gets
    /// the same cell of a grid every time.
    pub(super) fn holds(self, place: usize) -> bool {
        (place + place / self.count) % self.count == self.index - 1
    }

    /// Such as `2-of-8`.
    pub(crate) fn file_stem(self) -> String {
        format!("{}-of-{}", self.index, self.count)
    }

    /// Where the other shards lie, if this one's file is named as mulab names it.
    pub(super) fn fellows(self, path: &Path) -> Vec<PathBuf> {
        let Some(study) = self.study_name(path) else { return Vec::new() };
        let others = (1..=self.count).filter(|&index| index != self.index);
        let name = |index| format!("{study}{}.csv", Self { index, ..self }.file_stem());
        others.map(|index| path.with_file_name(name(index))).collect()
    }

    /// Likewise, where the whole study lies: `X.csv` for `X.2-of-8.csv` and `X.shards/2-of-8.csv`.
    pub(super) fn whole(self, path: &Path) -> Option<PathBuf> {
        match self.study_name(path)? {
            "" => Some(path.parent()?.with_extension("csv")),
            study => Some(path.with_file_name(format!("{study}csv"))),
        }
    }

    fn study_name(self, path: &Path) -> Option<&str> {
        path.file_name()?.to_str()?.strip_suffix(".csv")?.strip_suffix(&self.file_stem())
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = text
            .split_once('/')
            .and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
        let shard = parts.map(|(index, count)| Self { index, count });
        shard
            .filter(|shard| (1..=shard.count).contains(&shard.index))
            .ok_or("expected I/N with I from 1 to N, such as 2/8")
    }
}
