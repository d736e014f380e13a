//! A study file of format 1, and the measurements of format 1 that `bench` wrote from it.

use std::collections::BTreeMap;

use crate::folder::{Folder, digest};
use crate::{LOGICS, fixture};

type Row = BTreeMap<String, String>;

fn rows(text: &str) -> Vec<Row> {
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let rows: Vec<Row> = reader.deserialize().map(Result::unwrap).collect();
    assert!(!rows.is_empty());
    rows
}

/// The cells under some columns, whatever the order of the rows and whichever columns are new.
fn cells<'a>(rows: &'a [Row], columns: &[&str]) -> Vec<Vec<&'a str>> {
    let mut cells: Vec<Vec<&str>> =
        rows.iter().map(|row| columns.iter().map(|&column| &*row[column]).collect()).collect();
    cells.sort();
    cells
}

#[test]
fn the_study_gives_the_same_formulas_verdicts_and_limits() {
    let folder = Folder::new();
    folder.expect(0, "mulab bench study.toml --out now.csv");
    let (now, then) = (rows(&folder.read("now.csv")), rows(&fixture("study.csv")));
    let columns = "source family origin syntax logic n seed shape fragment number_bits degree \
                   size alternation_depth formula_hash solver verdict expected repetition \
                   time_limit_seconds memory_limit_bytes";
    let columns: Vec<&str> = columns.split(' ').collect();
    assert_eq!(cells(&now, &columns), cells(&then, &columns));
    assert!(then[0].keys().all(|column| now[0].contains_key(column)), "a column is gone");

    // Costs may differ, which is status 1. Files with nothing in common would give 2.
    let output = folder.run("mulab compare study.csv now.csv");
    assert!(matches!(output.status.code(), Some(0 | 1)), "{output:?}");
}

#[test]
fn every_cell_survives_being_read_and_written() {
    let folder = Folder::new();
    folder.expect(0, "mulab merge study.csv --out copy.csv");
    let (copy, stored) = (rows(&folder.read("copy.csv")), rows(&fixture("study.csv")));
    let columns: Vec<&str> =
        stored[0].keys().map(String::as_str).filter(|&name| name != "format").collect();
    assert_eq!(cells(&copy, &columns), cells(&stored, &columns));
}

#[test]
fn the_finished_study_is_recognised_and_left_as_it_is() {
    let folder = Folder::new();
    folder.expect(0, "mulab bench study.toml");
    assert_eq!(folder.read("study.csv"), fixture("study.csv"));
}

#[test]
fn every_row_gives_its_formula_and_replays_to_its_verdict() {
    let folder = Folder::new();
    for (row, line) in rows(&fixture("study.csv")).iter().zip(2..) {
        let replay = format!("mulab replay study.csv --line {line}");
        let formula = folder.expect(0, &format!("{replay} --print"));
        assert_eq!(format!("h{}", digest(&formula)), row["formula_hash"], "line {line}");
        let output = folder.expect(0, &format!("{replay} --trust"));
        assert_eq!(output.split(' ').next(), Some(&*row["verdict"]), "line {line}");
    }
}

#[test]
fn the_rows_are_reported_and_compared() {
    let folder = Folder::new();
    folder.expect(0, "mulab report study.csv --out report");
    let page = folder.read("report/index.html");
    for name in LOGICS.into_iter().chain(["counter", "corpus", "paper-final", "optimist"]) {
        assert!(page.contains(name), "{name}");
    }
    folder.expect(0, "mulab compare study.csv study.csv");
    folder.expect(0, "sed s/,unsat,/,sat,/g study.csv >wrong.csv");
    folder.expect(1, "mulab compare study.csv wrong.csv");
}

#[test]
fn the_plot_files_are_where_they_were() {
    let folder = Folder::new();
    folder.expect(0, "mulab report study.csv --out report");
    let stems = "cactus-random-formulas graded-bounds graded-heat-map graded-nodes-depth graded-nodes-size \
                 graded-runtime-depth graded-runtime-size graded-satisfiable-share graded-verdicts \
                 presburger-options-uniform-unguarded-degree-2-runtime-size";
    for stem in stems.split(' ') {
        folder.expect(
            0,
            &format!("cd report/plots && test -s {stem}.svg -a -s {stem}.png -a -s {stem}.csv"),
        );
    }
}
