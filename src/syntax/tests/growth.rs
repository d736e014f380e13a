//! Deep and shared input: no pass may recurse on it, or write it out.

use crate::syntax::limits;
use crate::{Formula, Syntax};

/// Reads, measures and writes a text, and reads it back. Gives its size and depth.
fn survives(syntax: Syntax, text: &str) -> (usize, usize) {
    let formula = Formula::parse_syntax(text, syntax).unwrap();
    let written = formula.to_file_text();
    assert!(written.len() < 20 * text.len());
    let again = Formula::parse(&written).unwrap();
    let measures = (formula.size(), formula.alternation_depth());
    assert_eq!((again.size(), again.alternation_depth()), measures);
    measures
}

#[test]
fn deep_and_long_formulas() {
    let native = |text: String| survives(Syntax::Native, &text);
    assert_eq!(native("(".repeat(50_000) + "p" + &")".repeat(50_000)), (1, 0));
    assert_eq!(native("<>".repeat(20_000) + "p"), (20_001, 0));
    assert_eq!(native("p & ".repeat(99_999) + "p"), (199_999, 0));
    assert_eq!(native("p <-> ".repeat(200) + "p"), (401, 0));
    assert_eq!(native("{#(".repeat(20_000) + "p" + &") > 1}".repeat(20_000)), (20_001, 0));
    let binders: String = (0..20_000).map(|i| format!("{} X{i}. ", ["mu", "nu"][i % 2])).collect();
    let uses: Vec<String> = (0..20_000).map(|i| format!("X{i}")).collect();
    assert_eq!(native(binders + &uses.join(" & ")), (59_999, 20_000));
}

#[test]
fn sharing_stays_linear() {
    let doubling = format!("let a = <>p; {} a", "let a = <>a & []a; ".repeat(1_000));
    assert_eq!(survives(Syntax::Native, &doubling), (4_002, 0));
    let macros = format!("#a := <>p; {}", "#a := <>#a & []#a; ".repeat(1_000));
    assert_eq!(survives(Syntax::Mlsolver, &macros), (4_002, 0));
    let choices = format!("<({}c)*>p", "(a+b);".repeat(5_000));
    assert_eq!(survives(Syntax::Pdl, &choices), (20_005, 1));
    let stars = format!("<{}a{}>p", "(".repeat(5_000), "*^d)".repeat(5_000));
    assert_eq!(survives(Syntax::Game, &stars).1, 5_000);
}

#[test]
fn limits_are_refused_by_name() {
    for text in ["(".repeat(limits::NESTING + 1), format!("<{}>p", "9".repeat(limits::DIGITS + 1))]
    {
        assert!(Formula::parse(&text).unwrap_err().cause().contains("limit"));
    }
    assert!(Formula::parse(&format!("<{}>p", "9".repeat(limits::DIGITS))).is_ok());
}
