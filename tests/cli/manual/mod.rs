//! The commands of the manual do what it says.
//!
//! Each page runs from top to bottom in one shell, in an empty folder. The line that opens a fenced
//! block says what becomes of it.
//!
//! | opening | the block |
//! |---|---|
//! | `sh` | runs, and every command must succeed |
//! | `console` | has commands behind `$ `, each of which must print what follows it; `...` is any text |
//! | `toml file=NAME`, in any language | is saved as that file |
//! | `sh needs=WHAT`, and so with `console` | cannot run in a test, so only mulab's arguments are parsed |

mod page;
mod session;

use std::path::Path;
use std::{fs, thread};

use page::Page;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn pages() -> Vec<(String, Page)> {
    let docs = fs::read_dir(Path::new(ROOT).join("docs")).unwrap();
    let names = docs.map(|entry| format!("docs/{}", entry.unwrap().file_name().display()));
    let read = |name: String| {
        let page = Page::parse(&fs::read_to_string(Path::new(ROOT).join(&name)).unwrap());
        let page = page.unwrap_or_else(|error| panic!("{name}:{error}"));
        (name, page)
    };
    names.filter(|name| name.ends_with(".md")).chain(["README.md".to_owned()]).map(read).collect()
}

fn assert_true(pages: &[(String, Page)], available: &[&str]) {
    let mut faults = Vec::new();
    thread::scope(|scope| {
        let start = |page| scope.spawn(move || session::faults(page, available));
        let sessions: Vec<_> = pages.iter().map(|(_, page)| start(page)).collect();
        for ((name, _), session) in pages.iter().zip(sessions) {
            faults.extend(session.join().unwrap().iter().map(|fault| format!("{name}:{fault}")));
        }
    });
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn every_page_is_true() {
    let pages = pages();
    let steps = || pages.iter().flat_map(|(_, page)| &page.steps);
    let unrun = steps().filter(|step| step.needs.is_some()).count();
    assert!(3 * unrun < steps().count(), "too little of the manual runs");
    assert_true(&pages, &[]);
}

#[test]
#[ignore = "needs Linux, Bash, git, pdflatex and z3"]
fn so_are_the_blocks_that_need_common_tools() {
    let available = ["git", "pdflatex", "z3"];
    let mut pages = pages();
    pages.retain(|(_, page)| page.steps.iter().any(|step| step.is_enabled_by(&available)));
    assert!(!pages.is_empty());
    assert_true(&pages, &available);
}

#[test]
fn a_page_that_lies_is_caught() {
    let honest = "```text file=f.mu\n<1>p\n```\n\
        ```console\n$ mulab solve f.mu \\\n    --model m.json\nsat (graded)\n\
        $ mulab check -e '<2>p' --model m.json\nfails\n$ echo $?\n1\n\
        $ mulab help\n...\nUsage: mulab ...\n...\n```\n\
        ```sh\nmulab convert f.mu --to latex\ntest -s m.json\n```\n\
        ```sh needs=Slurm\nsinfo\nmulab submit s.toml --shards 2 -- --time=1\n```\n";
    let faults = |text: &str| match Page::parse(text) {
        Ok(page) => session::faults(&page, &[]),
        Err(error) => vec![error],
    };
    assert_eq!(faults(honest), [""; 0]);
    for (truth, lie, line) in [
        ("sat (graded)", "unsat (graded)", 5),
        ("sat (graded)", "sat", 5),
        ("sat (graded)", "sat (graded)\nmore", 5),
        ("<1>p", "<1>false", 5),
        ("file=f.mu", "file=g.mu", 5),
        ("fails\n", "", 8),
        ("fails\n", "...\n", 8),
        ("\n1\n", "\n0\n", 10),
        ("Usage: mulab", "Usage: other", 12),
        ("--to latex", "--to word", 17),
        ("--shards 2", "--shard-count 2", 21),
        ("--shards 2", "--shards two", 21),
        ("needs=Slurm", "need=Slurm", 21),
    ] {
        let faults = faults(&honest.replacen(truth, lie, 1));
        let is_found = faults.first().is_some_and(|fault| fault.starts_with(&format!("{line}:")));
        assert!(is_found, "{lie}: {faults:?}");
    }
}
