//! What is doubted, and what is not.

use crate::Syntax::{self, Cegarbox, Ctl, Ltl, Native, Pdl, Pltl, Spin, Spot, Tatl};
use crate::syntax::read::document::{Document, Reading};

fn warnings(syntax: Option<Syntax>, text: &str) -> Vec<String> {
    let document = Document::new(text.to_owned(), Reading { syntax, ..Reading::default() });
    let parsed = document.parse(&document.entries[0]).unwrap_or_else(|error| panic!("{error}"));
    parsed.warnings.iter().map(ToString::to_string).collect()
}

#[test]
fn a_doubt_is_voiced_once_with_its_place_and_both_readings() {
    for (syntax, text, message) in [
        (
            Some(Ltl),
            "a & GFb & GFc",
            "column 5: `GFb` is one atom here, but Spot reads it as `G F b`",
        ),
        (Some(Ltl), "G ff", "`ff` is the constant false here, but Spot reads it as one atom"),
        (Some(Ltl), "G a̅", "Spot reads it as `!a`"),
        (Some(Ltl), "{a;b}", "Spot reads a regular expression"),
        (Some(Ltl), "a -> b & c <-> d", "`(f -> g) <-> h`, but Spot reads `f -> (g <-> h)`"),
        (Some(Ltl), "a xor b | c", "`f xor (g | h)`, but Spot reads `(f xor g) | h`"),
        (Some(Ltl), "a U !b U c U d", "`f U (g U h)`, but NuSMV reads"),
        (Some(Ltl), "a -> b -> c", "but Aalta reads `(f -> g) -> h`"),
        (Some(Ltl), "ltl { a & b U c }", "`--syntax spin`"),
        (Some(Pltl), "a & b => c", "but BLACK reads `f & (g => h)`"),
        (Some(Ctl), "a -> b <-> c", "NuSMV"),
        (Some(Ctl), "AXEXIT", "`AXEXIT` is read as `AXEX IT`"),
        (Some(Ctl), "EX1", "`EX1` is read as `EX 1`"),
        (Some(Ctl), "a\nOR\nb", "`OR` is an atom"),
        (Some(Cegarbox), "true", "not the constant"),
        (Some(Tatl), "<<1>>p", "no temporal operator"),
        (Some(Pdl), "[true*]p & <true>q", "`true` is one more label"),
        (Some(Native), "<>T", "`T` is an atom"),
        (Some(Native), "{#[a](p) > 1} & EF q", "`EF` follows only the steps without a label"),
        (None, "a | ff", "Spot reads it as one atom"),
        (None, "Fa & b", "`--syntax spot`"),
    ] {
        let found = warnings(syntax, text);
        assert!(matches!(&found[..], [one] if one.contains(message)), "{text}: {found:#?}");
    }
}

#[test]
fn text_that_all_read_alike_draws_none() {
    for (syntax, text) in [
        (Some(Ltl), "G (a & b | c & d -> F e U f) <-> g <-> X0 xor h"),
        (Some(Ltl), "a -> (b -> c) & true & \"Fa\" & {door open} & GF a & Ready"),
        (Some(Ltl), "a & b U c"),
        (Some(Ltl), "ltl { [] (Full && a U b -> <> Go) }"),
        (Some(Ltl), "LTLSPEC FULL -> a <-> b"),
        (Some(Pltl), "ff & FULL & Xu & u & ((a & b) => c)"),
        (Some(Spot), "GFa -> tt <-> b"),
        (Some(Spin), "a -> b -> c"),
        (Some(Ctl), "AXp0\nAGtrue\nAXP & P & AXAXa -> b -> c"),
        (Some(Native), "Fa & (a -> b -> c) & \"T\" & <\"true\">tt & (mu F. <>F)"),
        (Some(Native), "<a>p & <>q & AG r"),
        (None, "<>Full & []ff"),
    ] {
        assert_eq!(warnings(syntax, text), [""; 0], "{text}");
    }
}
