//! The exact text for other tools. That it keeps the meaning is tested with the fuzz formats.

use crate::syntax::write::format::Format::{
    self, Cegarbox, Ctl, Intohylo, Latex, Ltl, Lwb, Mlsolver, Owl, Pdl, Tatl,
};
use crate::{Formula, Syntax};

fn written(format: Format, text: &str) -> Result<String, String> {
    let written = Formula::parse(text).unwrap().write(format);
    written.map(|written| written.text.trim_end().to_owned()).map_err(|error| error.to_string())
}

#[test]
fn each_language_has_its_spelling() {
    for (format, text, expected) in [
        (Mlsolver, "nu x. P & <a>x & []p0", "#f := nu X0. p1 & <a>X0 & [a0]p0;"),
        (Mlsolver, "logic linear; <>p -> <>q", "#f := (<>p ==> []q) & (nu X0. <>tt & []X0);"),
        (Mlsolver, "!!p", "#f := ~~p;"),
        (Ltl, "logic linear; AG Fa & \"ff\" & p0 -> <>true", "((G p1) & p2 & p0) -> (X True)"),
        (Ltl, "logic linear; mu X. (<>X & a) | b", "a U b"),
        (Ctl, "A(a R b) | EX false", "(!(E[(!a) U (!b)])) | (EX FALSE)"),
        (Pdl, "AG p & (mu X. q | <a>X | r & <b>X)", "([(a0*)]p) & (<((a + (r?;b))*)>q)"),
        (Lwb, "<a>q | [a]p1", "benchmark formulas\nbegin\n1: (dia p0) v (box p1)\nend"),
        (Intohylo, "<>p0 & [r1]true", "begin\n(<r2>p1) & ([r1]true)\nend"),
        (Cegarbox, "logic graded; <0>p -> [a]false", "(<1>p) => ([2]$false)"),
        (Tatl, "agents 2; <<1>>G a", "(<<1>>G a) /\\ (<<1,2>>X (a \\/ (~a)))"),
        (
            Latex,
            "p₁ & x₂y & é & 状",
            r"p_{1} \land \mathit{x{}_{2}y} \land {\acute{e}} \land \text{[U+72B6]}",
        ),
        (
            Latex,
            "mu X1. !a_b | <α,1/2>X1 | {P(p)^2 >= 1}",
            r"\mu X_{1}.\, \neg \mathit{a\_b} \lor \langle {\alpha},\tfrac{1}{2} \rangle X_{1} \lor \{\mathsf{P}(p)^{2} \ge 1\}",
        ),
    ] {
        assert_eq!(written(format, text).as_deref(), Ok(expected), "{text}");
    }
}

#[test]
fn an_invariant_becomes_a_class() {
    let text = written(Owl, "<a,2>p & (nu X. [a,1]q & [a]X)").unwrap();
    for axiom in [
        "SubClassOf(:Formula ObjectMinCardinality(3 :a :p))",
        "SubClassOf(:Formula :Invariant1)",
        "SubClassOf(:Invariant1 ObjectMaxCardinality(1 :a ObjectComplementOf(:q)))",
        "SubClassOf(:Invariant1 ObjectAllValuesFrom(:a :Invariant1))",
    ] {
        assert!(text.contains(axiom), "{text}");
    }
    let chain = written(Owl, &("p <-> ".repeat(200) + "p")).unwrap();
    assert!(chain.len() < 100_000);
}

#[test]
fn a_refusal_names_the_operator() {
    for (format, text, cause) in [
        (Mlsolver, "<1>p", "graded"),
        (Ltl, "AG p", "`AG` of serial logic"),
        (Ltl, "logic linear; nu X. p & <><>X", "`nu X`"),
        (Ctl, "<>p", "`<>` of relational logic"),
        (Ctl, "logic serial; <a>p", "`<a>`"),
        (Pdl, "logic relational; AF p", "`AF`"),
        (Pdl, "nu X. <a>X", "`nu X`"),
        (Lwb, "<a>p & <b>p", "`<b>`"),
        (Intohylo, "<2>p", "`<2>`"),
        (Tatl, "<1/2>p", "`<1/2>`"),
        (Owl, "<>p | AG q", "`AG`"),
        (Owl, "{#(p) > #(q)}", "`{#(..)}`"),
        (Cegarbox, &format!("let a = <>p; {} a", "let a = <>a & []a; ".repeat(99)), "limit"),
    ] {
        let error = written(format, text).expect_err(text);
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn programs_stay_linear_and_nothing_recurses() {
    let choices = format!("<({}c)*>p", "(a+b);".repeat(5_000));
    let stars = format!("[{}a{}]p", "((a+b);".repeat(5_000), ")*".repeat(5_000));
    for text in [choices, stars] {
        let formula = Formula::parse_syntax(&text, Syntax::Pdl).unwrap();
        assert!(formula.write(Pdl).unwrap().text.len() < 3 * text.len());
    }
    assert!(written(Lwb, &("<>".repeat(50_000) + "p")).is_ok());
}
