use super::{assert_reads, assert_refuses};
use crate::Syntax::{Ctl, Game, Ltl, Lwb, Mlsolver, Pdl};

#[test]
fn lwb() {
    assert_reads(
        Lwb,
        &[
            ("box p0 v dia(~p1) & true -> false", "([]p0 | (<>!p1 & true)) -> false"),
            ("mu v vv", r#""mu" | vv"#),
        ],
    );
}

#[test]
fn ctl() {
    assert_reads(
        Ctl,
        &[
            ("AXp0\r\nEX~p0\r\n", "[]p0 & <>!p0"),
            ("AGtrue & AXAXa & A G b", "AG true & [][]a & AG b"),
            ("a | b\nc -> d", "(a | b) & (c -> d)"),
            ("a\n| b &\nc\n(d)", "(a | (b & c)) & d"),
            ("E(~i\nR a)\nA[a U b]", "E(!i R a) & A(a U b)"),
        ],
    );
    assert_refuses(
        Ctl,
        &[
            ("AG F p", 4, "CTL*"),
            ("A(p)", 1, "CTL*"),
            ("p U q", 3, "CTL*"),
            ("AG Y p", 4, "past"),
            ("A(p S q)", 5, "past"),
            ("(p\nq)", 1, "expected an operator"),
        ],
    );
}

#[test]
fn ltl() {
    assert_reads(
        Ltl,
        &[
            ("!a U b & c | d -> e <-> f", "(((E(!a U b) & c) | d) -> e) <-> f"),
            ("a U b R c V d", "E(a U E(b R E(c R d)))"),
            ("a M b", "E(b U (a & b))"),
            ("Xu & X u & FULL & GF a & GF", "Xu & <>u & FULL & AG EF a & GF"),
            ("ltl safe { [] (a -> <> b) && always (a until b) }", "AG (a -> EF b) & AG E(a U b)"),
            ("1 xor \"x > 2\"", "!(true <-> \"x > 2\")"),
            ("H & next U S", "H & E(next U S)"),
        ],
    );
    assert_refuses(
        Ltl,
        &[
            ("G (a -> Y b)", 9, "past"),
            ("a S b", 3, "past"),
            ("A G p", 1, "CTL*"),
            ("X", 2, "expected a formula"),
        ],
    );
}

#[test]
fn mlsolver() {
    assert_reads(
        Mlsolver,
        &[
            ("mu X_1. q_1 | <a> X_1 /* note */", "mu X_1. q_1 | <a>X_1"),
            ("p <== q ==> r", "(q -> r) -> p"),
            ("p | q <~~> r | s", "p | !(q <-> (r | s))"),
            ("#a := <>p;\n#f := #a & #a;", "let def1 = <>p; def1 & def1"),
            ("#s := <>X; #f := (mu X. #s) & nu X. #s;", "(mu X. <>X) & (nu X. <>X)"),
            ("<(a|b)^*.c>p", "mu X. <c>p | (<a>X | <b>X)"),
            ("<a.b|c>p & [tt?^*]q", "<a>(<b>p | <c>p) & (nu X. q & (true -> X))"),
            ("#r := a^*; #t := p & q; #f := <#r.#t?>s;", "mu X. (p & q & s) | <a>X"),
            ("A G (p ==> E X p)", "AG (p -> <>p)"),
            ("#u := (p) U (q); #f := A #u & E #u;", "A(p U q) & E(p U q)"),
            ("G F p & !(p) U (q) & () q", "AG EF p & !E(p U q) & <>q"),
            ("#g($n) := q_$n; #a := p; #a := !#a; #a | q", "!p | q"),
        ],
    );
    assert_refuses(
        Mlsolver,
        &[
            ("#f := #f;", 7, "not defined"),
            ("#g($n) := p; #f := #g(1);", 22, "parameters"),
            ("A G F p", 5, "CTL*"),
            ("G p & E F q", 1, "CTL*"),
            ("<a>p & A G q", 1, "cannot be mixed"),
        ],
    );
}

#[test]
fn pdl() {
    assert_reads(
        Pdl,
        &[
            ("<a;b + c>p", "<a><b>p | <c>p"),
            ("[a*;b]p", "nu X. [b]p & [a]X"),
            ("[p?;a ∪ !p?;b]q", "(p -> [a]q) & (!p -> [b]q)"),
            ("<((p | q)?;(<a>r?))>s", "(p | q) & (<a>r & s)"),
            ("<((a+b);c)*>p", "mu X. let def1 = (<c>X) in p | (<a>def1 | <b>def1)"),
        ],
    );
    assert_refuses(
        Pdl,
        &[
            ("<a^d>p", 3, "expected an operator"),
            ("<a^->p", 3, "converse"),
            ("<(a>p", 4, "`)`"),
            ("<>p", 2, "expected a program"),
            ("p?", 2, "closes nothing"),
        ],
    );
}

#[test]
fn game_logic() {
    assert_reads(
        Game,
        &[
            ("<g>p & [g]p & <g^d>p", "[g]p & <g>p & <g>p"),
            ("<g ∩ h>p", "[g]p & [h]p"),
            ("<g^x>p", "nu X. p & [g]X"),
            ("<(g^d*)^d>p", "nu X. p & [g]X"),
            ("<q?^d>p", "q -> p"),
        ],
    );
}
