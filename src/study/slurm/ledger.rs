//! Where a study's jobs may be, so that a later command finds them whatever its own options are.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::system::files;

/// Arrays on some clusters, whose job with index i runs shard `offset + i`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub(super) offset: u64,
    pub(super) clusters: String,
}

pub(super) struct Ledger {
    file: PathBuf,
    pub(super) places: BTreeSet<Place>,
}

impl Ledger {
    pub(super) fn read(folder: &Path) -> io::Result<Self> {
        let file = folder.join("arrays.txt");
        let text = match fs::read_to_string(&file) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => String::new(),
            text => text?,
        };
        let place = |line: &str| {
            let (offset, clusters) = line.split_once(' ').unwrap_or((line, ""));
            Some(Place { offset: offset.parse().ok()?, clusters: clusters.to_owned() })
        };
        Ok(Self { file, places: text.lines().filter_map(place).collect() })
    }

    pub(super) fn save(&self) -> io::Result<()> {
        let line = |place: &Place| format!("{} {}\n", place.offset, place.clusters);
        files::replace(&self.file, self.places.iter().map(line).collect::<String>())
    }
}
