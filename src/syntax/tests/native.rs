use super::{assert_reads, assert_refuses};
use crate::Syntax::Native;
use crate::{Formula, FormulaBuilder, Logic};

#[test]
fn precedence_and_reach() {
    assert_reads(
        Native,
        &[
            ("!p & q | r -> s <-> t", "(((!p & q) | r) -> s) <-> t"),
            ("p -> q -> r", "p -> (q -> r)"),
            ("p & q & (r & s)", "p & q & (r & s)"),
            ("<>p & []q", "<>p & []q"),
            ("p & mu X. q | <>X", "p & (mu X. q | <>X)"),
            ("<>nu X. p & X", "<>(nu X. p & X)"),
            (
                "A(p & q U r | s) & E[p R q] & A(p W q)",
                "A((p & q) U (r | s)) & E(p R q) & A(p W q)",
            ),
            ("AG EF p & AX !q", "AG EF p & []!q"),
            ("p; // done", "p"),
        ],
    );
}

#[test]
fn other_spellings() {
    assert_reads(
        Native,
        &[
            (r"~p && ¬q ∧ r /\ tt & ⊤", "!p & !q & r & true & true"),
            (r"p || q ∨ r \/ ff | ⊥", "p | q | r | false | false"),
            (
                "(p => q) <=> (p ==> q) <==> (p → q) ↔ r",
                "(((p -> q) <-> (p -> q)) <-> (p -> q)) <-> r",
            ),
            ("νX.µY. ◇X\u{a0}∧ □Y", "nu X. mu Y. <>X & []Y"),
            ("μήλο & νερό & 状態 & mux", "μήλο & νερό & 状態 & mux"),
            ("e\u{301} & \u{e9}", "\u{e9} & \u{e9}"),
            ("⟨a⟩p & <a,0.25>q & [ inf ]r", "<a>p & <a,1/4>q & [inf]r"),
            (r#""mu" & "a b" & <"inf">"p""#, r#""mu" & "a b" & <"inf">p"#),
            ("{2#[a](p)*3 + #[a](q) ≥ 1.5}", "{6*#[a](p) + #[a](q) >= 3/2}"),
            ("{P(p)^2*P({P(q) > 0}) = 1/2*P(r) + 0}", "{P(p)^2*P({P(q) > 0}) = 1/2*P(r) + 0}"),
        ],
    );
}

#[test]
fn words_are_keywords_only_in_their_place() {
    assert_reads(
        Native,
        &[
            ("A & E & U & P & X & True", "A & E & U & P & X & True"),
            ("logic & agents & let", r#""logic" & "agents" & "let""#),
            ("nu W. A(W W W)", "nu W. A(W W W)"),
            ("nu X. <<1>>X", "nu X. <<1>>X"),
            ("nu X. <<1>>X X", "nu X. <<1>>X"),
            ("<<1>>X <-> <<2,1>>F <<>>G!p", "<<1>>X <-> <<1,2>>F <<>>G !p"),
            ("[[1]](<<2>>X U q) & <<1>>(p | q)", "[[1]]((<<2>>X) U q) & <<1>>(p | q)"),
        ],
    );
}

#[test]
fn names_are_written_without_capture() {
    assert_reads(
        Native,
        &[
            ("X & (mu X. <>X)", "X & (mu Z1. <>Z1)"),
            ("nu X. <>X & (mu X. []X)", "nu X. <>X & (mu X. []X)"),
            ("let f = <>X; mu X. f | f | <>X", "let def1 = <>X; mu Z2. def1 | def1 | <>Z2"),
            ("mu X. let f = <>X in f | f", "mu X. let def1 = (<>X) in def1 | def1"),
            ("let a = <>p; let a = []a; a", "[]<>p"),
        ],
    );
}

#[test]
fn the_logic_is_the_first_that_fits() {
    for (text, logic) in [
        ("p", Logic::Relational),
        ("AG p & <>p", Logic::Relational),
        ("AG p & EX q", Logic::Serial),
        ("AG <1>p", Logic::Graded),
        ("<1>p & <1.0>p", Logic::Probabilistic),
        ("<<1>>p", Logic::Coalition),
        ("agents 2; p", Logic::Coalition),
        ("<2>p & {#(p) > 1/2}", Logic::Presburger),
        ("{P(p) > 0}", Logic::Polynomial),
        ("logic monotone; []p", Logic::Monotone),
    ] {
        assert_eq!(Formula::parse(text).unwrap().logic(), logic, "{text}");
    }
    assert!(Formula::parse_as("logic graded; p", Logic::Serial).is_err());
}

#[test]
fn agents_survive_writing() {
    let formula = Formula::parse("agents 3; [[1]]p").unwrap();
    assert_eq!(formula.to_file_text(), "logic coalition;\nagents 3;\n[[1]]p\n");
    assert_eq!(Formula::parse(&formula.to_string()).unwrap().agents, 3);
    assert_eq!(Formula::parse("<<2>>p").unwrap().agents, 2);
}

#[test]
fn size_and_depth() {
    for (text, size, depth) in [
        ("!p", 1, 0),
        ("!!p & q & r", 6, 0),
        ("{2*#(p) + #(!q & r) > 5}", 5, 0),
        ("let a = p & q; a | a", 5, 0),
        ("AG EF p", 3, 1),
        ("mu X. p", 2, 0),
        ("nu X. mu Y. (p & <>X) | <>Y", 9, 2),
        ("nu X. <>X & (mu Y. <>Y)", 7, 1),
        ("nu X. mu Y. <>X", 4, 1),
        ("nu X. !(mu Y. !X | <>Y)", 8, 1),
        ("nu X. !(nu Y. !X & <>Y)", 8, 2),
        ("mu X. AG X", 3, 2),
        ("mu X. nu Y. Y & (mu Z. X & Z)", 8, 2),
        ("mu X. nu Y. X & (mu Z. Y & Z)", 8, 3),
    ] {
        let formula = Formula::parse(text).unwrap();
        assert_eq!((formula.size(), formula.alternation_depth()), (size, depth), "{text}");
    }
}

#[test]
fn refusals_name_place_and_cause() {
    assert_refuses(
        Native,
        &[
            ("", 1, "expected a formula"),
            ("p &", 4, "the end of the text"),
            ("p q", 3, "expected an operator"),
            ("(p & (q)", 1, "never closed"),
            ("p)", 2, "closes nothing"),
            ("A[p U q)", 8, "expected `]`"),
            ("mu X p", 6, "expected `.`"),
            ("mu true. p", 4, "keyword"),
            ("mu X. X -> p", 7, "negative"),
            ("mu X. p <-> <>X", 15, "both"),
            ("mu X. {#(X) = 1}", 10, "both"),
            ("mu X. {#(p) > #(X)}", 17, "negative"),
            ("mu X. let f = <>X in f & !f", 17, "both"),
            ("logic relational; <1>p", 19, "not a modality of relational"),
            ("logic graded; <1/2>p", 15, "fractional"),
            ("logic graded; {#(p) > 1}", 15, "comparison"),
            ("logic modal; p", 7, "unknown logic"),
            ("<3/2>p", 1, "between 0 and 1"),
            ("<1/0>p", 4, "zero"),
            ("<<1>>p & <>p", 10, "not a modality of coalition"),
            ("agents 1; <<2>>p", 11, "no agent 2"),
            ("<<0>>p", 3, "between 1"),
            ("{P(p) > #(q)}", 9, "not a modality of polynomial"),
            ("{#[a](p) > #(q)}", 12, "one label"),
            ("{#(p) - #(q) > 0}", 7, "expected `>`"),
            ("{#(p)*#(q) > #(r)}", 1, "undecidable"),
            ("{P(p)^1001 > 0}", 7, "limit"),
            ("{P(p)^1000*P(q) > 0}", 1, "limit"),
            ("AG F p", 4, "CTL*"),
            ("A(p U q U r)", 9, "CTL*"),
            ("p & let a = q; a", 5, "inside a formula"),
        ],
    );
}

#[test]
fn an_error_shows_its_line_and_stays_short() {
    let error = Formula::parse("p &\r\n\t状態 q").unwrap_err();
    let expected = "line 2, column 5: expected an operator, found `q`\n 2 |  状態 q\n   |       ^\n   \
                    = hint: the connectives are `&`, `|`, `->` and `<->`";
    assert_eq!(error.to_string(), expected);
    let long = format!("{}p {}", "p & ".repeat(250_000), "q".repeat(1_000_000));
    assert!(Formula::parse(&long).unwrap_err().to_string().len() < 400);
}

#[test]
fn the_builder_refuses_what_is_no_formula() {
    let attempt = |build: fn(&mut FormulaBuilder) -> crate::Subformula| {
        let mut builder = FormulaBuilder::new(Logic::Relational);
        let root = build(&mut builder);
        builder.finish(root).unwrap_err().to_string()
    };
    assert!(attempt(|b| b.variable("X")).contains("outside its binder"));
    assert!(attempt(|b| b.atom("")).contains("cannot be a name"));
    let escaping = attempt(|b| {
        let x = b.variable("X");
        let step = b.diamond("", x);
        let bound = b.mu(x, step);
        b.and(bound, step)
    });
    assert!(escaping.contains("outside its binder"));
    let twice = attempt(|b| {
        let x = b.variable("X");
        let inner = b.mu(x, x);
        b.nu(x, inner)
    });
    assert!(twice.contains("two binders"));
}
