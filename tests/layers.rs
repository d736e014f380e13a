//! The architecture: imports point one way, and only the table of logics tells logics apart.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

/// A module may import from itself and from those before it.
const LAYERS: &[&str] = &[
    "base",
    "number",
    "syntax",
    "model",
    "certificate",
    "solver/linear",
    "solver/nonlinear",
    "solver/onestep",
    "solver/fast/sat",
    "solver/fast/closure",
    "solver/fast/tracking",
    "solver/fast/proof",
    "solver/fast/small",
    "solver/fast/search",
    "solver/fast",
    "solver/paper",
    "solver",
    "api",
    "system",
    "results",
    "testing",
    "study",
    "cli",
];

/// Imports that the order would allow, but that would cost a check its independence.
const KEPT_APART: &[(&str, &str)] = &[
    ("certificate", "model"),
    ("certificate", "base/graph"),
    ("solver/paper", "solver/fast"),
    ("results", "solver"),
];

/// Folders whose files must not import each other in a circle.
const WITHOUT_CYCLES: &[&str] = &["solver/onestep/polynomial", "solver/onestep/counting"];

struct Source {
    /// Such as `solver/fast/sat`, for that folder's `mod.rs`.
    module: String,
    /// Without comments and tests.
    code: String,
}

fn sources(folder: &Path, module: &str, found: &mut Vec<Source>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let inner = format!("{module}/{name}").trim_start_matches('/').to_owned();
        if name.ends_with("tests") {
            continue;
        } else if path.is_dir() {
            sources(&path, &inner, found);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let text = fs::read_to_string(&path).unwrap();
            let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
            let lines: Vec<&str> =
                lines.filter(|line| !line.trim_start().starts_with("//")).collect();
            let module = if name == "mod" { module.to_owned() } else { inner };
            found.push(Source { module, code: lines.join("\n") });
        }
    }
}

fn all_sources() -> Vec<Source> {
    let mut found = Vec::new();
    sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), "", &mut found);
    found
}

/// The paths that start `text`, which may be a tree such as `a::{b, c::d}`, and the rest of it.
fn paths(text: &str) -> (Vec<String>, &str) {
    if let Some(mut rest) = text.strip_prefix('{') {
        let mut found = Vec::new();
        loop {
            let (inner, after) = paths(rest.trim_start());
            found.extend(inner.into_iter().filter(|path| !path.is_empty()));
            let end = after.find([',', '}']).unwrap();
            rest = &after[end + 1..];
            if after[end..].starts_with('}') {
                return (found, rest);
            }
        }
    }
    let (word, rest) =
        text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()));
    let Some(rest) = rest.strip_prefix("::") else { return (vec![word.to_owned()], rest) };
    let (tails, rest) = paths(rest);
    (tails.iter().map(|tail| format!("{word}/{tail}")).collect(), rest)
}

/// What `lib.rs` exports, under its name there and under its own.
fn exports() -> Vec<(String, String)> {
    let lib = all_sources().into_iter().find(|source| source.module == "lib").unwrap();
    let exported = lib.code.split("pub use ").skip(1).flat_map(|tree| paths(tree).0);
    exported.map(|path| (path.rsplit('/').next().unwrap().to_owned(), path)).collect()
}

/// Every path that the code names, from the root of the crate.
fn imports(Source { module, code }: &Source, exports: &[(String, String)]) -> Vec<String> {
    let starts =
        ["crate::", "super::", "self::"].into_iter().flat_map(|root| code.match_indices(root));
    let starts = starts.filter(|&(at, _)| !code[..at].ends_with(':'));
    let resolve = |path: String| {
        let mut parts: Vec<&str> = module.split('/').collect();
        for word in path.split('/') {
            match word {
                "crate" => parts.clear(),
                "super" => drop(parts.pop()),
                "self" => {}
                word => parts.push(word),
            }
        }
        let exported = exports.iter().find(|(name, _)| parts.first() == Some(&name.as_str()));
        exported.map_or(parts.join("/"), |(_, home)| home.clone())
    };
    starts.flat_map(|(at, _)| paths(&code[at..]).0).map(resolve).collect()
}

fn is_within(path: &str, module: &str) -> bool {
    path.strip_prefix(module).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}

fn breaches(source: &Source, exports: &[(String, String)]) -> Vec<String> {
    let layer = |path: &str| {
        let found = LAYERS.iter().position(|layer| is_within(path, layer));
        found.unwrap_or_else(|| panic!("`{path}` is in no layer"))
    };
    let is_breach = |path: &String| {
        let is_apart =
            |&(from, to): &(&str, &str)| is_within(&source.module, from) && is_within(path, to);
        layer(path) > layer(&source.module) || KEPT_APART.iter().any(is_apart)
    };
    let found = imports(source, exports).into_iter().filter(is_breach);
    found.map(|path| format!("{} imports {path}", source.module)).collect()
}

#[test]
fn imports_point_one_way() {
    let exports = exports();
    let mut sources = all_sources();
    sources.retain(|source| !["lib", "main"].contains(&source.module.as_str()));
    let found: Vec<String> = sources.iter().flat_map(|source| breaches(source, &exports)).collect();
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn an_import_against_the_order_is_seen_in_every_spelling() {
    for (module, code) in [
        ("model/json", "use crate::solver::onestep::Shape;"),
        ("model/json", "use crate::{Formula,\n    solve};"),
        ("model/json", "use crate::{base::id, solver::{self as s}};"),
        ("model/json", "let x = super::super::solver::solve(f);"),
        ("solver/paper/graph", "use crate::solver::fast::sat::Lit;"),
        ("results/report", "use crate::Verdict;"),
    ] {
        let source = Source { module: module.to_owned(), code: code.to_owned() };
        assert_eq!(breaches(&source, &exports()).len(), 1, "{code}");
    }
}

#[test]
fn the_arithmetic_solvers_have_no_cycle_of_imports() {
    let mut left = all_sources();
    left.retain(|source| WITHOUT_CYCLES.iter().any(|folder| is_within(&source.module, folder)));
    let modules: Vec<String> = left.iter().map(|source| source.module.clone()).collect();
    assert!(modules.len() > WITHOUT_CYCLES.len());
    let home =
        |path: &String| modules.iter().filter(|m| is_within(path, m)).max_by_key(|m| m.len());
    while !left.is_empty() {
        let open: BTreeSet<String> = left.iter().map(|source| source.module.clone()).collect();
        left.retain(|source| {
            let needs = imports(source, &[]);
            needs.iter().filter_map(home).any(|home| *home != source.module && open.contains(home))
        });
        assert!(left.len() < open.len(), "there is a cycle among {open:#?}");
    }
}

/// A comparison would give a new logic an answer that nobody chose.
#[test]
fn no_code_compares_with_a_particular_logic() {
    for Source { module, code } in all_sources() {
        for line in code.lines().filter(|line| line.contains("Logic::")) {
            let compares =
                ["== Logic::", "!= Logic::", "matches!("].iter().any(|test| line.contains(test));
            assert!(!compares, "{module} should ask the table of logics: {line}");
        }
    }
}
