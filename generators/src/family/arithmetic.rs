//! The families with numbers. The two members for one n lie on either side of a boundary.

use dashu::integer::UBig;
use dashu::rational::RBig;

use super::joined;

pub(super) fn cardinality(n: &UBig, sat: bool) -> String {
    let (below, m) = (n - 1u8, n - u8::from(!sat));
    format!("<{below}>!p & <{below}>p & [{n}]!q & [{m}]q")
}

pub(super) fn overlap(n: &UBig, sat: bool) -> String {
    let (below, m) = (n - 1u8, n * 2u8 - u8::from(!sat));
    format!("<{below}>a & <{below}>b & <{below}>c & [{m}](!a & !b & !c) & [0](!a | !b)")
}

pub(super) fn escape(n: &UBig, sat: bool) -> String {
    format!("(nu X. !p & <{n}>X) & (mu Y. p | [{}]Y)", n + u8::from(sat))
}

/// The other coin is coprime to the first: 4 more if that is odd, and 1 more if it is even.
pub(super) fn coins(a: &UBig, sat: bool) -> String {
    let b = a + if a % 2u8 == 1 { 4u8 } else { 1u8 };
    let sum = a * &b - a - &b + u8::from(sat);
    format!("{{{a}*#(c0) + {b}*#(c1) = {sum}}}")
}

pub(super) fn means(k: usize, sat: bool) -> String {
    let product = joined(0..k, "*", |v| format!("P(v{v})"));
    let bound = RBig::from_parts(1.into(), UBig::from(k).pow(k));
    let pairs = (0..k).flat_map(|u| (u + 1..k).map(move |v| (u, v)));
    format!("{{{product} {} {bound}}}{}", if sat { ">=" } else { ">" }, exclusions(pairs))
}

pub(super) fn colouring(vertices: usize, sat: bool) -> String {
    let graph = Graph::mycielski(vertices);
    let colours = graph.chromatic_number - usize::from(!sat);
    let coloured = joined(0..vertices, " & ", |v| format!("<0>v{v}"));
    format!("{coloured} & [{colours}]false{}", exclusions(graph.edges))
}

pub(super) fn fractional(vertices: usize, sat: bool) -> String {
    let graph = Graph::mycielski(vertices);
    let share = RBig::ONE / graph.fractional_chromatic_number;
    let modality = if sat { format!("[{}]", RBig::ONE - share) } else { format!("<{share}>") };
    let coloured = joined(0..vertices, " & ", |v| format!("{modality}v{v}"));
    coloured + &exclusions(graph.edges)
}

/// Further conjuncts, which say that no successor has both ends of an edge.
fn exclusions(edges: impl IntoIterator<Item = (usize, usize)>) -> String {
    joined(edges, "", |(u, v)| format!(" & [](!v{u} | !v{v})"))
}

struct Graph {
    edges: Vec<(usize, usize)>,
    chromatic_number: usize,
    fractional_chromatic_number: RBig,
}

impl Graph {
    /// The first `vertices` vertices, at least 2, of Mycielski's graphs, which extend one another.
    ///
    /// A step gives each vertex a shadow with the same neighbours, and joins an apex to the
    /// shadows. A shadow can take the colour of its vertex, so only the apex raises the chromatic
    /// number, by 1, and the fractional one, by its reciprocal.
    fn mycielski(vertices: usize) -> Self {
        let mut edges: Vec<(usize, usize)> = (0..5).map(|v| (v, (v + 1) % 5)).collect();
        let (mut chromatic_number, mut fractional) = (2, RBig::from(2u8));
        let mut order = 5;
        while order <= vertices {
            chromatic_number += 1;
            fractional += RBig::ONE / &fractional;
            let old = edges.clone();
            edges.extend(old.iter().map(|&(u, v)| (u, v + order)));
            edges.extend(old.iter().map(|&(u, v)| (v, u + order)));
            edges.extend((order..2 * order).map(|shadow| (shadow, 2 * order)));
            order = 2 * order + 1;
        }
        edges.retain(|&(u, v)| u.max(v) < vertices);
        Self { edges, chromatic_number, fractional_chromatic_number: fractional }
    }
}
