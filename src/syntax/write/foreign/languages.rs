//! The languages without fixpoints, each in the spelling that all of its tools read alike.

use crate::base::logic::Logic;
use crate::syntax::tree::Connective;

pub(in crate::syntax::write) struct Language {
    pub(super) name: &'static str,
    /// The logic whose frames it has.
    pub(super) frames: Logic,
    /// False and true, if it has them.
    pub(super) constants: Option<[&'static str; 2]>,
    /// Templates, with a `$` for each operand.
    pub(super) not: &'static str,
    connectives: [&'static str; 4],
    pub(super) brackets: &'static str,
    pub(super) modalities: Modalities,
    pub(super) is_atom: fn(&str) -> bool,
    /// The stem of new labels, and which labels may stay.
    pub(super) labels: (&'static str, fn(&str) -> bool),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Modalities {
    /// `X`, `F`, `G` and this template for `U`, each behind its quantifier, if there are any.
    Temporal { until: &'static str },
    /// The templates of diamond and box, of which there is one pair.
    Single([&'static str; 2]),
    /// `<a>f` and `[a]f`.
    Labelled,
    /// The same, with programs.
    Programs,
    /// OWL's restrictions.
    Roles,
}

impl Language {
    pub(super) fn connective(&self, connective: Connective) -> &'static str {
        self.connectives[match connective {
            Connective::And => 0,
            Connective::Or => 1,
            Connective::Implies => 2,
            Connective::Iff => 3,
        }]
    }
}

/// Words that some tool of these languages takes for a constant or an operator.
const KEYWORDS: &str = "true false tt ff top bot skip not and or xor xnor implies equivalent iff \
    next wnext prev wprev always eventually until stronguntil weakuntil release ltl exists forall \
    equal distinct div mod to_int to_real init case esac in union self array of word process \
    boolean integer real count abs min max mu nu box dia u v n";

/// A small letter, and then small letters, digits and `_`.
fn is_plain(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_lowercase())
        && name.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_'))
        && !KEYWORDS.split(' ').any(|keyword| keyword == name)
}

/// A stem, and a number that is at least `least` and has no leading zero.
fn is_numbered(name: &str, stem: &str, least: u32) -> bool {
    let digits = name.strip_prefix(stem).unwrap_or_default();
    digits
        .parse()
        .is_ok_and(|number: u32| (least..1 << 30).contains(&number) && number.to_string() == digits)
}

const PLAIN: Language = Language {
    name: "",
    frames: Logic::Relational,
    constants: Some(["false", "true"]),
    not: "~$",
    connectives: ["$ & $", "$ | $", "$ -> $", "$ <-> $"],
    brackets: "($)",
    modalities: Modalities::Labelled,
    is_atom: is_plain,
    labels: ("a", is_plain),
};

/// BLACK takes `true` for an atom, and not every tool has `R` and `W`.
pub(in crate::syntax::write) const LTL: Language = Language {
    name: "LTL",
    frames: Logic::Linear,
    constants: Some(["False", "True"]),
    not: "!$",
    modalities: Modalities::Temporal { until: "$$ U $" },
    ..PLAIN
};

pub(in crate::syntax::write) const CTL: Language = Language {
    name: "CTL",
    frames: Logic::Serial,
    constants: Some(["FALSE", "TRUE"]),
    modalities: Modalities::Temporal { until: "$[$ U $]" },
    ..LTL
};

pub(in crate::syntax::write) const TATL: Language = Language {
    name: "TATL's ATL",
    frames: Logic::Coalition,
    constants: None,
    connectives: ["$ /\\ $", "$ \\/ $", "$ -> $", "$ <-> $"],
    modalities: Modalities::Temporal { until: "$($ U $)" },
    is_atom: |name| is_plain(name) && !name.contains('_'),
    ..PLAIN
};

pub(in crate::syntax::write) const PDL: Language =
    Language { name: "PDL", modalities: Modalities::Programs, ..PLAIN };

pub(in crate::syntax::write) const LWB: Language = Language {
    name: "LWB",
    connectives: ["$ & $", "$ v $", "$ -> $", "$ <-> $"],
    modalities: Modalities::Single(["dia $", "box $"]),
    is_atom: |name| is_numbered(name, "p", 0),
    ..PLAIN
};

pub(in crate::syntax::write) const INTOHYLO: Language = Language {
    name: "InToHyLo",
    is_atom: |name| is_numbered(name, "p", 1),
    labels: ("r", |name| is_numbered(name, "r", 1)),
    ..PLAIN
};

pub(in crate::syntax::write) const CEGARBOX: Language = Language {
    name: "CEGARBox's syntax",
    constants: Some(["$false", "$true"]),
    connectives: ["$ & $", "$ | $", "$ => $", "$ <=> $"],
    labels: ("", |name| is_numbered(name, "", 1)),
    ..PLAIN
};

/// It has no `->` and `<->`, which are written with the others.
pub(in crate::syntax::write) const OWL: Language = Language {
    name: "OWL 2",
    frames: Logic::Graded,
    constants: Some(["owl:Nothing", "owl:Thing"]),
    not: "ObjectComplementOf($)",
    connectives: ["ObjectIntersectionOf($ $)", "ObjectUnionOf($ $)", "", ""],
    brackets: "$",
    modalities: Modalities::Roles,
    labels: ("r", is_plain),
    ..PLAIN
};
