//! Files as people save them.
#![cfg(feature = "testing")]

use crate::Syntax;
use crate::syntax::read::document::{Document, Reading};
use crate::syntax::text::{DecodeError, decode};

#[test]
fn every_encoding_gives_the_same_text() {
    let saved = "µX. ¬café\r\n| <>X\r";
    let units = |text: &str| text.encode_utf16().collect::<Vec<_>>();
    let marked = format!("\u{feff}{saved}");
    let files: [Vec<u8>; 7] = [
        saved.into(),
        marked.clone().into(),
        saved.chars().map(|c| c as u8).collect(),
        units(saved).into_iter().flat_map(u16::to_le_bytes).collect(),
        units(&marked).into_iter().flat_map(u16::to_le_bytes).collect(),
        units(&marked).into_iter().flat_map(u16::to_be_bytes).collect(),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
    ];
    for bytes in files {
        assert_eq!(decode(bytes).unwrap(), "µX. ¬café\n| <>X\n");
    }
}

#[test]
fn doubtful_bytes_are_refused() {
    assert_eq!(decode(b"caf\xc3\xa9 &\n!caf\xe9".into()), Err(DecodeError::Mixed(2)));
    assert_eq!(decode(b"\xff\xfep\0q".into()), Err(DecodeError::Damaged("UTF-16")));
    assert_eq!(decode(b"PK\x03\x04\0\0\0\0".into()), Err(DecodeError::Binary(1)));
}

fn document(text: &str, lines: bool) -> Document {
    Document::new(text.to_owned(), Reading { lines, ..Reading::default() })
}

#[test]
fn the_content_tells_the_syntax() {
    for (text, syntax) in [
        ("title\nbegin\n1: box p0\nend", Syntax::Lwb),
        ("AXp0\nEX~p0", Syntax::Ctl),
        ("G (a -> F b)", Syntax::Ltl),
        ("G (a -> Y b)", Syntax::Ltl),
        ("#f := mu X. <>X;", Syntax::Mlsolver),
        ("-- c\nSPEC\n AG x", Syntax::Ctl),
        ("[true*.a]false", Syntax::Mcrl2),
        ("begin <r1>p1 end", Syntax::Intohylo),
        ("[1]$false", Syntax::Cegarbox),
        ("[a*]p", Syntax::Pdl),
        ("<(a;b)^d>p", Syntax::Game),
        ("AG p & []<>X", Syntax::Native),
        ("p\nq", Syntax::Native),
        ("<>p ^ q", Syntax::Native),
        ("mu X. !X", Syntax::Native),
    ] {
        assert_eq!(document(text, false).syntax, syntax, "{text}");
    }
}

/// The number, line and file form of each formula.
fn entries(document: &Document) -> Vec<(usize, usize, String)> {
    let text = |entry| document.parse(entry).unwrap().formula.to_file_text();
    document.entries.iter().map(|entry| (entry.number, entry.line, text(entry))).collect()
}

#[test]
fn files_of_several_formulas() {
    let lwb = document("k\nbegin\n1: p0 v\n p1\n7 : dia p0\nend\nthanks", false);
    let expected =
        [(1, 3, "logic relational;\np0 | p1\n".into()), (7, 5, "logic relational;\n<>p0\n".into())];
    assert_eq!(entries(&lwb), expected);
    let lines = document("// list\nlogic serial;\np\n\nq\nlogic graded;\nr", true);
    let expected = [
        (1, 3, "logic serial;\np\n".into()),
        (2, 5, "logic serial;\nq\n".into()),
        (3, 7, "logic graded;\nr\n".into()),
    ];
    assert_eq!(entries(&lines), expected);
    let bad = document("p\nq &", true);
    assert_eq!(bad.parse(&bad.entries[1]).unwrap_err().line(), 2);
}

#[test]
fn conjuncts_are_as_written() {
    let document = document("let f = a & b;\n(p & (q & r) &\n f & !s)", false);
    let parsed = document.parse(&document.entries[0]).unwrap();
    let text = document.text_of(&document.entries[0], &parsed);
    let (conjuncts, whole) = (text.clauses(), text.without(&parsed.formula, &Default::default()));
    let excerpts: Vec<_> = (0..conjuncts.len()).map(|index| whole.clause(index)).collect();
    let written: Vec<_> = excerpts.iter().map(|part| (part.line, &*part.text)).collect();
    assert_eq!(written, [(2, "p"), (2, "(q & r)"), (3, "f"), (3, "!s")]);
    let arities = conjuncts.iter().map(|part| parsed.formula.node(part.node).children().count());
    assert_eq!(arities.collect::<Vec<_>>(), [0, 2, 2, 1]);
}

#[test]
fn likely_slips_are_warned_of() {
    for (text, warnings) in
        [("(mu X. <>X) & X", 1), ("True & AGp", 2), ("\"True\" & AGE", 0), ("Gp & X !p", 1)]
    {
        let document = document(text, false);
        assert_eq!(
            document.parse(&document.entries[0]).unwrap().warnings.len(),
            warnings,
            "{text}"
        );
    }
}
