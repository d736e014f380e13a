//! Random tables of nodes against definitions that walk every path, and random texts.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::model::samples::{Setting, random_formula, random_model};
use crate::syntax::builder::Builder;
use crate::syntax::tree::{
    Connective, Extremum, Modality, Node, NodeId, Sign, Temporal, VariableId,
};
use crate::{Formula, Logic, Syntax};

/// A table with much sharing, clashing names, and no regard for scopes or signs.
fn random_table(random: &mut ChaCha8Rng) -> (Builder, NodeId) {
    let mut builder = Builder::new();
    let atom = Node::Atom(builder.atom("X"));
    let mut nodes = vec![builder.push(atom)];
    let mut unbound: Vec<_> =
        (0..random.random_range(0..5)).map(|i| builder.variable(["X", "Y"][i / 3 % 2])).collect();
    nodes.extend(unbound.iter().map(|&variable| builder.push(Node::Variable(variable))));
    while !unbound.is_empty() || nodes.len() < 6 {
        let (f, g) = (nodes[nodes.len() - 1], *nodes.choose(random).unwrap());
        let node = match random.random_range(0..12) {
            0..3 if !unbound.is_empty() => {
                let extremum = *[Extremum::Least, Extremum::Greatest].choose(random).unwrap();
                Node::Fixpoint(extremum, unbound.pop().unwrap(), f)
            }
            3 => Node::Not(f),
            4 => Node::Binary(Connective::Implies, g, f),
            5 => Node::Temporal(Modality::BOX, Temporal::Until(g, f)),
            _ => Node::Binary(Connective::And, f, g),
        };
        nodes.push(builder.push(node));
        if nodes.len() > 18 {
            break;
        }
    }
    (builder, nodes[nodes.len() - 1])
}

/// Whether every use, on every path, is below its binder and positive.
fn is_sound(table: &Builder, id: NodeId, negated: bool, bound: &[(VariableId, bool)]) -> bool {
    match *table.node(id) {
        Node::Variable(variable) => bound.contains(&(variable, negated)),
        Node::Fixpoint(_, variable, body) => {
            is_sound(table, body, negated, &[bound, &[(variable, negated)]].concat())
        }
        ref node => node.signed_children().all(|(child, sign)| {
            is_sound(table, child, negated != (sign == Sign::Negative), bound)
        }),
    }
}

fn is_free(formula: &Formula, variable: VariableId, id: NodeId) -> bool {
    *formula.node(id) == Node::Variable(variable)
        || formula.node(id).children().any(|child| is_free(formula, variable, child))
}

/// The deepest chain, given the binders above: each with its kind and the deepest chain to it.
fn depth(
    formula: &Formula,
    id: NodeId,
    negated: bool,
    above: &[(VariableId, bool, usize)],
) -> usize {
    let binder = match *formula.node(id) {
        Node::Fixpoint(extremum, variable, body) if is_free(formula, variable, body) => {
            Some((Some(variable), (extremum == Extremum::Least) != negated))
        }
        Node::Temporal(..) => Some((None, !negated)),
        _ => None,
    };
    let (mut here, mut inside) = (0, above.to_vec());
    if let Some((variable, least)) = binder {
        let used = above.iter().filter(|outer| is_free(formula, outer.0, id));
        here = used.map(|outer| outer.2 + usize::from(outer.1 != least)).max().unwrap_or(1);
        inside.extend(variable.map(|variable| (variable, least, here)));
    }
    let below = |(child, sign)| depth(formula, child, negated != (sign == Sign::Negative), &inside);
    formula.node(id).signed_children().map(below).fold(here, usize::max)
}

/// The tree written out, with each variable as the distance to its binder.
fn nameless(formula: &Formula, id: NodeId, bound: &[VariableId]) -> String {
    match *formula.node(id) {
        Node::Variable(variable) => format!("{:?}", bound.iter().position(|&v| v == variable)),
        Node::Fixpoint(extremum, variable, body) => {
            format!("{extremum:?}({})", nameless(formula, body, &[&[variable], bound].concat()))
        }
        ref node => {
            let children: Vec<_> = node.children().map(|f| nameless(formula, f, bound)).collect();
            format!("{:?}{children:?}", node.map_children(|_| NodeId::default()))
                .replace(['"', '\\'], "")
        }
    }
}

#[test]
fn validation_depth_and_writing_follow_their_definitions() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let (mut refused, mut deep) = (0, 0);
    for _ in 0..20_000 {
        let (table, root) = random_table(&mut random);
        let sound = is_sound(&table, root, false, &[]);
        let result = table.finish(root, Logic::Relational, 0);
        assert_eq!(result.is_ok(), sound, "{result:?}");
        let Ok(formula) = result else {
            refused += 1;
            continue;
        };
        assert_eq!(
            formula.alternation_depth(),
            depth(&formula, formula.root(), false, &[]),
            "{formula}"
        );
        deep += usize::from(formula.alternation_depth() > 2);
        let again = Formula::parse(&formula.to_file_text()).unwrap();
        assert_eq!(nameless(&again, again.root(), &[]), nameless(&formula, formula.root(), &[]));
        assert_eq!(again.size(), formula.size(), "{formula}");
    }
    assert!(refused > 1_000 && deep > 10, "{refused} refused, {deep} deep");
}

#[test]
fn assumptions_label_logics_and_congruences_are_read_back() {
    let random = &mut ChaCha8Rng::seed_from_u64(3);
    for setting in Vec::from_iter(Setting::extended()).repeat(40) {
        let formula = random_formula(setting, random.random_range(1..16), random);
        let model = random_model(setting, 3, random);
        let line = Formula::parse_as(&formula.to_string(), formula.logic);
        for again in [Formula::parse(&formula.to_file_text()), line] {
            let again = again.unwrap_or_else(|error| panic!("{formula}: {error}"));
            // Shared parts may be defined in another order, so the texts need not be the same.
            let essence = |it: &Formula| (it.logics_text(), it.assumptions().count(), it.size());
            assert_eq!(essence(&again), essence(&formula), "{formula} is read as {again}");
            assert_eq!(model.satisfies(&again), model.satisfies(&formula), "{formula}");
        }
    }
}

#[test]
fn any_text_is_refused_or_read_back() {
    let symbols: Vec<&str> =
        "( ) ( ) p q X U W G A E AG ! & | -> <-> <> [] < > [ ] <<1>> { } #( P( 1 1/2 \
        = ^ * + ; ? ^d mu~X. μ . , let~a= in a #a #a:= \" /* // \n box v é true % -- [1:2] SPEC =0 $true \
        assume assume~p; mod logic~serial,a:graded; {#(p)=1"
            .split(' ')
            .collect();
    let mut random = ChaCha8Rng::seed_from_u64(2);
    let mut read = 0;
    for _ in 0..60_000 {
        let words = (0..random.random_range(1..7)).map(|_| *symbols.choose(&mut random).unwrap());
        let text = words.collect::<Vec<_>>().join(["", " "][read % 2]).replace('~', " ");
        for formula in
            Syntax::ALL.iter().filter_map(|&syntax| Formula::parse_syntax(&text, syntax).ok())
        {
            let written = formula.to_file_text();
            assert_eq!(Formula::parse(&written).unwrap().to_file_text(), written, "{text}");
            read += 1;
        }
    }
    assert!(read > 10_000, "{read}");
}
