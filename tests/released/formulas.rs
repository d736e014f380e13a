//! Formula files keep their meaning.

use crate::fixture;
use crate::folder::Folder;

/// The table has what `solve --json` said of each file. Only native files have their measures
/// there, since those of a translation may improve.
#[test]
fn every_file_keeps_its_verdicts_logic_and_measures() {
    let folder = Folder::new();
    let table = fixture("formulas.tsv");
    for (arguments, recorded) in table.lines().map(|line| line.split_once('\t').unwrap()) {
        let recorded: Vec<serde_json::Map<_, _>> = serde_json::from_str(recorded).unwrap();
        let output = folder.expect(0, &format!("mulab solve --json formulas/{arguments}"));
        assert_eq!(output.lines().count(), recorded.len(), "{arguments}");
        for (line, recorded) in output.lines().zip(recorded) {
            let now: serde_json::Value = serde_json::from_str(line).unwrap();
            for (field, value) in recorded {
                assert_eq!(now[&field], value, "{field} of {arguments}");
            }
        }
    }
    assert_eq!(table.lines().count(), 22);
}

/// A verdict would survive the loss of a conjunct, but an equivalence does not.
#[test]
fn every_syntax_is_equivalent_to_its_released_translation() {
    let folder = Folder::new();
    for name in [
        "spellings.mu",
        "one.lwb",
        "lines.ctl",
        "spin.ltl",
        "written.mlsolver",
        "program.pdl",
        "demon.game",
    ] {
        let now = folder.expect(0, &format!("mulab convert formulas/{name} --to native"));
        let then = fixture(&format!("translations/{name}.mu"));
        let [now, then] = [now, then].map(|text| mulab::Formula::parse(&text).expect(name));
        assert_eq!(now.logic(), then.logic(), "{name}");
        // Inside brackets, `let x = f; g` is spelt `let x = f in g`.
        let differ = format!("!(({now}) <-> ({then}))").replace(';', " in");
        let differ = mulab::Formula::parse_as(&differ, then.logic());
        let verdict = mulab::solve(&differ.expect(name), &mulab::Options::default()).verdict;
        assert!(matches!(verdict, mulab::Verdict::Unsat), "{name}: {now}");
    }
}
