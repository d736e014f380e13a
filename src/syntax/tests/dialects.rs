//! Each tool's own reading, and what is refused by name.

use super::{assert_reads, assert_refuses};
use crate::Syntax::{
    Cegarbox, Ctl, Intohylo, Ltl, Mcrl2, Mlsolver, Native, Pltl, Spin, Spot, Tatl,
};
use crate::{Formula, Logic};

#[test]
fn spot() {
    assert_reads(
        Spot,
        &[
            ("GFa & Freq & G_a & F0 & aUb", "AG EF a & EF req & AG _a & F0 & aUb"),
            ("a -> b <-> c -> d", "a -> (b <-> (c -> d))"),
            ("a xor b | c xor d & e", "!(a <-> b) | !(c <-> (d & e))"),
            ("p=0Uq=1 + a * b̅", "E(!p U q) | (a & !b)"),
            ("tt & tRUe & Ffalse", "\"tt\" & true & EF false"),
            ("X[2]a & X[!]b & X[]c", "<><>a & <>b & <>AG c"),
            ("G[1:$]a & F[1..2!]b", "[]AG a & <>(b | <>b)"),
            (r#""a\\b" & a.b"#, r#""a\b" & "a.b""#),
        ],
    );
    assert_refuses(
        Spot,
        &[("{a;b}[]-> c", 1, "PSL"), ("(p)=0", 4, "expected"), ("n > 1", 3, "values")],
    );
}

#[test]
fn spin() {
    assert_reads(
        Spin,
        &[
            ("ltl t { a -> b -> c }", "(a -> b) -> c"),
            ("a U b U c", "E(E(a U b) U c)"),
            ("a & b U c | d && e", "E((a & b) U (c | d)) & e"),
            ("[] p U q", "E(AG p U q)"),
            ("ltl { always (G -> busy[1]) && skip; }", "AG (G -> \"busy[1]\") & true"),
        ],
    );
    assert_refuses(
        Spin,
        &[
            ("ltl { [](n == 1) }", 12, "values"),
            ("ltl { <>P@done }", 10, "values"),
            ("bool p; ltl { []p }", 1, "Promela"),
            ("active proctype P() { skip }", 8, "Promela"),
            ("ltl { p", 8, "`}`"),
        ],
    );
}

#[test]
fn bounds_and_names() {
    assert_reads(
        Ltl,
        &[
            ("G[1,2] a & X[0] b & F<=1 c", "[](a & []a) & b & (c | <>c)"),
            ("a U[1,2] b", "a & <>(b | (a & <>b))"),
            ("a R[0,1] b", "b & (a | <>b)"),
            ("GF[0:1] a", "AG (a | <>a)"),
            ("F.open & P[0] & t[1].x & {a b} -- c", r#""F.open" & "P[0]" & "t[1].x" & "a b""#),
            ("a --> b", "a -> b"),
        ],
    );
    assert_reads(Pltl, &[("ff & Xu & True & {a\\}}", "\"ff\" & Xu & true & \"a}\"")]);
    assert_reads(
        Ctl,
        &[
            ("ABF 1..2 p & EG[0,1] q", "[](p | []p) & (q & <>q)"),
            ("E[p BU 1..1 q] & A(G r)", "p & <>q & AG r"),
        ],
    );
    assert_refuses(
        Ltl,
        &[
            ("F[2:1] a", 1, "lower bound"),
            ("F[2] a", 4, "second bound"),
            ("X[99999999999] a", 1, "limit"),
            ("a[01]", 2, "expected an operator"),
            ("G x = 1", 5, "values"),
        ],
    );
}

#[test]
fn nusmv() {
    assert_reads(
        Ltl,
        &[
            ("LTLSPEC a -> b <-> c", "a -> (b <-> c)"),
            (
                "LTLSPEC a xor b | c; LTLSPEC NAME n := a U b U c",
                "(!(a <-> b) | c) & E(E(a U b) U c)",
            ),
            ("LTLSPEC & a", "LTLSPEC & a"),
        ],
    );
    assert_reads(
        Ctl,
        &[
            ("--> note\nSPEC\n  AGREED\n  xor b\nCTLSPEC A [a U b]", "!(AGREED <-> b) & A(a U b)"),
            ("INIT\nAG (INIT -> p)", "INIT & AG (INIT -> p)"),
        ],
    );
    assert_refuses(
        Ctl,
        &[
            ("INIT\n p\nSPEC AG p", 1, "`INIT`"),
            ("SPEC AG p FAIRNESS q", 11, "`FAIRNESS`"),
            ("SPEC p LTLSPEC G p", 8, "another logic"),
        ],
    );
    assert_refuses(Ltl, &[("LTLSPEC G p TRANS next(p)", 13, "`TRANS`")]);
}

#[test]
fn mcrl2() {
    assert_reads(
        Mcrl2,
        &[
            ("[true]false && <a>true", "[]false & [a]false & <a>true"),
            ("<!a && !b>true || <b>true", "<>true | <b>true"),
            ("<a => b>true", "<>true | <b>true"),
            ("<a.b+c>true", "<a><b>true | <c>true"),
            ("<a+.b>true", "mu X. <a>(<b>true | X)"),
            ("[a || b*]false", "nu X. false & ([a]X & [b]X)"),
            ("<false>true", "false & true"),
            ("<b | a( 1,[x] )|tau>true", "<\"a(1, [x])|b\">true"),
            ("act a; form nu AG. <a>AG; % c", "nu Z1. <a>Z1"),
        ],
    );
    assert_refuses(
        Mcrl2,
        &[
            ("[exists n: Nat. a(n)]false", 2, "data"),
            ("nu X(n: Nat = 0). X(n)", 5, "data"),
            ("val(1 < 2)", 1, "data"),
            ("<a(1 + 1)>true", 6, "data"),
            ("<a(succ(1))>true", 4, "data"),
            ("<a@1>true", 3, "time"),
            ("form true; map n: Nat;", 12, "data"),
            ("<!(a.b)>true", 8, "not to regular"),
            ("p", 1, "not bound"),
        ],
    );
}

#[test]
fn a_regular_formula_costs_its_size_times_its_actions() {
    let actions: Vec<String> = (0..30).map(|n| format!("a{n}")).collect();
    let nested = format!("{}true{}", "(".repeat(200), ".!a0)+".repeat(200));
    let text = format!("[{nested}]<{}>true", actions.join("||"));
    let size = Formula::parse_syntax(&text, Mcrl2).unwrap().size();
    assert!((200 * 30..4 * 200 * 31).contains(&size), "{size}");
}

#[test]
fn modal_logic_k() {
    assert_reads(
        Intohylo,
        &[
            (
                "begin % c\n[R1]P1 ^ -dia p1 {c}; <r2>true v p2\nend",
                "[r1]p1 & !<r1>p1 & (<r2>true | p2)",
            ),
            ("p1 -> p2 <-> p3", "p1 -> (p2 <-> p3)"),
        ],
    );
    assert_refuses(
        Intohylo,
        &[("begin n1 end", 7, "hybrid"), ("A p1", 1, "hybrid"), ("begin p1", 9, "`end`")],
    );
    assert_reads(Cegarbox, &[("[]1 & <02>$true => true", "([r1]\"1\" & <r2>true) -> \"true\"")]);
    assert_refuses(Cegarbox, &[("[-1]p", 2, "converse")]);
}

#[test]
fn tatl() {
    assert_reads(
        Tatl,
        &[
            ("<<0>>Gp /\\ [[7,0]](Xq); <<>>(pUq)", "<<1>>G p & [[1,2]]q & <<>>(p U q)"),
            ("<<3>>(a /\\ b R c)", "<<1>>((a & b) R c)"),
            ("a -> b -> <<1>>c", "(a -> b) -> c"),
        ],
    );
    assert_refuses(Tatl, &[("<<1>>GFp", 7, "ATL*"), ("<<1>>(Gp /\\ q)", 7, "ATL*")]);
}

#[test]
fn the_operators_tell_the_logic() {
    for (syntax, text, logic) in [
        (Mlsolver, "[a^*]p", Logic::Relational),
        (Mlsolver, "A G p", Logic::Serial),
        (Mlsolver, "nu Z. p & () Z", Logic::Linear),
        (Tatl, "[[]]Xp", Logic::Linear),
    ] {
        assert_eq!(Formula::parse_syntax(text, syntax).unwrap().logic(), logic, "{text}");
    }
}

#[test]
fn other_languages_are_named() {
    assert_refuses(
        Native,
        &[
            ("P>=0.5 [ F \"a\" ]", 1, "PRISM"),
            ("Pmax=? [ F done ]", 1, "PRISM"),
            ("INFO { TITLE: \"t\" }", 1, "TLSF"),
            ("MODULE main", 1, "SMV"),
            ("VAR\n x : boolean;\nLTLSPEC G x", 1, "`VAR`"),
            ("#define p (x > 1)", 1, "Promela"),
        ],
    );
}
