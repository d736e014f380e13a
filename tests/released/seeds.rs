//! Generators of version 1: each line of the table is a digest of what `generate` printed.

use crate::fixture;
use crate::folder::{Folder, digest};

#[test]
fn every_seed_and_family_member_gives_its_formulas() {
    let folder = Folder::new();
    let table = fixture("generate.tsv");
    let changed: Vec<&str> = table
        .lines()
        .map(|line| line.split_once('\t').unwrap())
        .filter(|(recorded, arguments)| {
            digest(&folder.expect(0, &format!("mulab generate {arguments}"))) != *recorded
        })
        .map(|(_, arguments)| arguments)
        .collect();
    assert!(changed.is_empty(), "these give other formulas: {changed:#?}");
    assert_eq!(table.lines().count(), 284);
}
