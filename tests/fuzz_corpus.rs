//! Replays what is kept under `fuzz/`. That folder is a package of its own, which Cargo never
//! packs, so the published crate leaves this file out as well.
#![cfg(feature = "harness")]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use mulab::fuzzing::Target;

fn entries(folder: &str) -> Vec<(String, PathBuf)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz").join(folder);
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.map(|path| (path.file_stem().unwrap().to_string_lossy().into_owned(), path)).collect()
}

/// The other files in a corpus are what a local run of the fuzzer has added.
#[test]
fn every_target_passes_its_seeds_and_regressions() {
    for (name, _) in entries("fuzz_targets") {
        let name = name.replace('_', "-");
        let mut inputs = entries(&format!("corpus/{name}"));
        inputs.retain(|(file, _)| file.starts_with("seed-") || file.starts_with("regression-"));
        assert!(!inputs.is_empty(), "{name} has no seeds");
        for (_, path) in inputs {
            let bytes = fs::read(&path).unwrap();
            println!("{}: {}", path.display(), Target::named(&name).describe(&bytes));
            Target::named(&name).run(&bytes);
        }
    }
}

/// Formulas outlast a change of the generators, which gives a fuzzer's bytes another meaning.
#[test]
fn no_oracle_objects_to_a_regression() {
    for (name, path) in entries("regressions") {
        let (_, verdict) = name.rsplit_once('.').expect("the name states a verdict");
        let mut command = Command::new(env!("CARGO_BIN_EXE_mulab"));
        let output = command.arg("crosscheck").arg(path).output().unwrap();
        let says =
            String::from_utf8_lossy(&output.stdout).contains(&format!("mulab says {verdict}"));
        assert!(output.status.success() && says, "{name}: {output:?}");
    }
}
