//! A program that uses every public item of `mulab-generators` 0.1.0.

use std::fmt::Display;
use std::hash::Hash;
use std::ops::IndexMut;
use std::str::FromStr;

use arbitrary::Unstructured;
use mulab_generators::{
    Error, Family, Fragment, Generator, Logic, Member, Operator, Parameter, Settings, Shape,
    Verdict, Weights,
};
use rand::{RngCore, SeedableRng};

/// Checks that an enumeration still has these members, under these names.
macro_rules! named {
    ($kind:ident: $($member:ident $name:literal)+) => {{
        implements!($kind: Copy + Eq + Hash + Display + FromStr<Err = Error>);
        const ALL: &[$kind] = $kind::ALL;
        let name: fn($kind) -> &'static str = $kind::name;
        for (member, text) in [$(($kind::$member, $name)),+] {
            assert!(ALL.contains(&member));
            assert_eq!((name(member), &*member.to_string(), text.parse()), (text, text, Ok(member)));
        }
    }};
}

#[test]
fn enumerations_keep_their_members_and_names() {
    named!(Logic: Relational "relational" Serial "serial" Linear "linear" Graded "graded"
        Presburger "presburger" Probabilistic "probabilistic" Polynomial "polynomial"
        Monotone "monotone" Coalition "coalition");
    named!(Shape: Conflict "conflict" Uniform "uniform");
    named!(Fragment: Guarded "guarded" Unguarded "unguarded" Modal "modal" Ctl "ctl"
        AlternationFree "alternation-free" Aconjunctive "aconjunctive");
    named!(Operator: And "and" Or "or" Not "not" Implies "implies" Iff "iff" Diamond "diamond"
        Box "box" Comparison "comparison" TwoSided "two-sided" Fixpoint "fixpoint"
        Temporal "temporal" Constant "constant");
    named!(Verdict: Sat "sat" Unsat "unsat");
    named!(Family: ParityBuchi "parity-buchi" Counter "counter" Include "include" Nester "nester"
        LimitClosure "limit-closure" UnguardedNest "unguarded-nest" UnguardedReach "unguarded-reach"
        Cardinality "cardinality" Overlap "overlap" Escape "escape" Colouring "colouring"
        Fractional "fractional" Coins "coins" Means "means");
}

#[test]
fn settings_keep_their_fields_and_defaults() {
    implements!(Settings: Eq);
    implements!(Weights: Default + Eq + IndexMut<Operator, Output = u16>);
    let new: fn(Logic, usize, usize) -> Settings = Settings::new;
    let min_size: fn(&Settings) -> usize = Settings::min_size;
    let max_alternation: fn(Fragment) -> usize = Fragment::max_alternation;

    let s = new(Logic::Graded, 40, 2);
    assert_eq!((s.logic, s.shape, s.fragment), (Logic::Graded, Shape::Conflict, Fragment::Guarded));
    let numbers: [usize; 5] = [s.size, s.alternation, s.labels, s.agents, s.number_bits];
    assert_eq!(numbers, [40, 2, 0, 2, 2]);
    assert_eq!(([s.atoms, s.degree], s.swarm), ([None::<usize>; 2], false));
    assert_eq!((&s.weights, s.weights[Operator::And]), (&Weights::default(), 6));
    assert_eq!((min_size(&s), max_alternation(Fragment::Ctl)), (6, 1));
}

#[test]
fn a_generator_draws_from_a_seed_a_random_source_or_bytes() {
    implements!(Generator: Sized);
    implements!(Error: Eq + std::error::Error);
    const VERSION: u32 = mulab_generators::VERSION;
    let new: fn(Settings) -> Result<Generator, Error> = Generator::new;
    let formula: fn(&Generator, u64, u64) -> String = Generator::formula;
    let random: fn(&Generator, &mut dyn RngCore) -> String = Generator::random;
    let arbitrary: fn(&Generator, &mut Unstructured<'_>) -> String = Generator::arbitrary;

    assert_ne!(VERSION, 0);
    assert!(new(Settings::new(Logic::Graded, 3, 5)).is_err());
    let mut settings = Settings::new(Logic::Graded, 40, 2);
    settings.weights[Operator::Iff] = 2;
    let generator = new(settings).unwrap();
    let drawn: String = (0..3).map(|index| formula(&generator, 7, index) + "\n").collect();
    assert_eq!(drawn, crate::fixture("graded-seed-7.txt"));
    for text in [
        random(&generator, &mut rand_chacha::ChaCha8Rng::seed_from_u64(1)),
        arbitrary(&generator, &mut Unstructured::new(b"any bytes will do")),
    ] {
        let formula = mulab::Formula::parse_as(&text, mulab::Logic::Graded).unwrap();
        assert_eq!((formula.size(), formula.alternation_depth()), (40, 2));
    }
}

#[test]
fn a_family_gives_its_members() {
    implements!(Parameter: Ord + Hash + Display + From<u64> + FromStr<Err = Error>);
    implements!(Member: Eq + Display);
    let logic: fn(Family) -> Logic = Family::logic;
    let default_verdict: fn(Family) -> Verdict = Family::default_verdict;
    let summary: fn(Family) -> &'static str = Family::summary;
    let min_parameter: fn(Family, Verdict) -> u64 = Family::min_parameter;
    let member: fn(Family, &Parameter, Verdict) -> Result<Member, Error> = Family::member;

    let family = Family::Escape;
    assert_eq!((logic(family), default_verdict(family)), (Logic::Graded, Verdict::Unsat));
    assert_ne!(summary(family), summary(Family::Coins));
    assert_eq!(min_parameter(Family::Coins, Verdict::Sat), 2);
    assert_eq!("10^3".parse::<Parameter>().unwrap().to_string(), "1000");
    // A second `From` of an integer would leave this literal without a type.
    let third = member(family, &3.into(), Verdict::Unsat).unwrap();
    let text = String::from("(nu X. !p & <3>X) & (mu Y. p | [3]Y)");
    assert_eq!(third.to_string(), format!("logic graded;\n{text}\n"));
    let fields: (Logic, Verdict, String) = (third.logic, third.verdict, third.formula);
    assert_eq!(fields, (Logic::Graded, Verdict::Unsat, text));
}
