//! A program that uses every public item of `mulab` 0.1.0. The annotations pin the signatures.

use std::error::Error;
use std::fmt::Display;
use std::hash::Hash;
use std::ops::Not;
use std::str::FromStr;
use std::time::Duration;

use mulab::{
    BuildError, Cancel, CheckError, Engine, Formula, FormulaBuilder, Logic, Model, ModelError,
    Options, Outcome, ParseError, Reason, Statistics, Subformula, Syntax, UnknownLogic, Verdict,
};

use crate::LOGICS;

type Parsed<T = Formula> = Result<T, ParseError>;

const SOLVE: fn(&Formula, &Options) -> Outcome = mulab::solve;
const PARSE: fn(&str) -> Parsed = Formula::parse;

fn verdict(text: &str, options: &Options) -> Verdict {
    SOLVE(&PARSE(text).unwrap(), options).verdict
}

#[test]
fn logics_keep_their_names_and_order() {
    use Logic::*;
    implements!(Logic: Copy + Ord + Hash + Display + FromStr<Err = UnknownLogic>);
    implements!(UnknownLogic: Eq + Error);
    const ALL: &[Logic] = Logic::ALL;
    let name: fn(Logic) -> &'static str = Logic::name;

    let logics = [
        Relational,
        Serial,
        Linear,
        Graded,
        Presburger,
        Probabilistic,
        Polynomial,
        Monotone,
        Coalition,
    ];
    assert!(logics.is_sorted());
    for (logic, text) in logics.into_iter().zip(LOGICS) {
        assert!(ALL.contains(&logic));
        assert_eq!((name(logic), &*logic.to_string(), text.parse()), (text, text, Ok(logic)));
    }
    assert!("no-such".parse::<Logic>().unwrap_err().to_string().contains("no-such"));
}

#[test]
fn formulas_are_read_measured_and_written() {
    implements!(Formula: Display + FromStr<Err = ParseError> + Not<Output = Formula>);
    let parse_as: fn(&str, Logic) -> Parsed = Formula::parse_as;
    let logic: fn(&Formula) -> Logic = Formula::logic;
    let measures: [fn(&Formula) -> usize; 2] = [Formula::size, Formula::alternation_depth];
    let to_file_text: fn(&Formula) -> String = Formula::to_file_text;

    let text = "nu X. mu Y. (p & <1>X) | <1>Y";
    assert_eq!(logic(&text.parse().unwrap()), Logic::Graded);
    let formula = parse_as(text, Logic::Probabilistic).unwrap();
    let from_line = parse_as(&formula.to_string(), Logic::Probabilistic).unwrap();
    let from_file = PARSE(&to_file_text(&formula)).unwrap();
    for formula in [formula, from_line, from_file] {
        assert_eq!(logic(&formula), Logic::Probabilistic);
        assert_eq!(measures.map(|measure| measure(&formula)), [9, 2]);
    }
    let denied = !PARSE("p | !p").unwrap();
    assert!(matches!(SOLVE(&denied, &Options::default()).verdict, Verdict::Unsat));
}

#[test]
fn every_syntax_is_read() {
    implements!(Syntax: Copy + Eq + Hash + Display);
    #[cfg(feature = "harness")]
    implements!(Syntax: clap::ValueEnum);
    let parse_syntax: fn(&str, Syntax) -> Parsed = Formula::parse_syntax;

    for (syntax, logic, text) in [
        (Syntax::Native, Logic::Graded, "<1>p & [1]!p"),
        (Syntax::Lwb, Logic::Relational, "(box p0) & dia(~p0)"),
        (Syntax::Ctl, Logic::Serial, "AG p & EF !p"),
        (Syntax::Ltl, Logic::Linear, "G p & F !p"),
        (Syntax::Mlsolver, Logic::Relational, "<a>tt & [a]ff"),
        (Syntax::Pdl, Logic::Relational, "[a*]p & <a;a>!p"),
        (Syntax::Game, Logic::Monotone, "<a>p & <a^d>!p"),
    ] {
        let formula = parse_syntax(text, syntax).unwrap();
        assert_eq!(formula.logic(), logic, "{syntax}");
        assert!(matches!(SOLVE(&formula, &Options::default()).verdict, Verdict::Unsat), "{syntax}");
    }
}

#[test]
fn a_parse_error_has_a_place_and_a_cause() {
    implements!(ParseError: Eq + Error);
    let place: [fn(&ParseError) -> usize; 2] = [ParseError::line, ParseError::column];
    let cause: fn(&ParseError) -> &str = ParseError::cause;

    let error = PARSE("\nmu X. p & !X").unwrap_err();
    assert_eq!(place.map(|part| part(&error)), [2, 12]);
    assert!(cause(&error).contains('X') && error.to_string().contains(cause(&error)));
}

#[test]
fn formulas_are_built() {
    type B = FormulaBuilder;
    type S = Subformula;
    type Template = fn(&mut B, &str, &[(&str, S)]) -> Parsed<S>;
    implements!(B: Sized);
    implements!(S: Copy + Eq + Hash);
    implements!(BuildError: Eq + Error);
    let new: fn(Logic) -> B = B::new;
    let constant: fn(&mut B, bool) -> S = B::constant;
    let [atom, variable]: [fn(&mut B, &str) -> S; 2] = [B::atom, B::variable];
    let not: fn(&mut B, S) -> S = B::not;
    let [and, or, mu, nu]: [fn(&mut B, S, S) -> S; 4] = [B::and, B::or, B::mu, B::nu];
    let [diamond, boxed]: [fn(&mut B, &str, S) -> S; 2] = [B::diamond, B::boxed];
    let template: Template = B::template;
    let finish: fn(B, S) -> Result<Formula, BuildError> = B::finish;

    let mut b = new(Logic::Graded);
    let (x, y) = (variable(&mut b, "X"), variable(&mut b, "Y"));
    let (p, truth) = (atom(&mut b, "p"), constant(&mut b, true));
    let (not_p, some, all) = (not(&mut b, p), diamond(&mut b, "a", x), boxed(&mut b, "", y));
    let (left, right) = (and(&mut b, not_p, some), or(&mut b, all, truth));
    let body = template(&mut b, "f & <2>g", &[("f", left), ("g", right)]).unwrap();
    let inner = mu(&mut b, y, body);
    let root = nu(&mut b, x, inner);
    assert!(finish(b.clone(), inner).is_err(), "X is free");
    let written = PARSE("nu X. mu Y. (!p & <a>X) & <2>([]Y | true)").unwrap();
    assert_eq!(finish(b, root).unwrap().to_file_text(), written.to_file_text());
}

#[test]
fn every_engine_gives_both_verdicts() {
    implements!(Engine: Copy + Default + Eq + Hash);
    implements!(Options: Default);
    implements!(Verdict, Outcome: Sized);

    let mut options = Options::default();
    assert_eq!((options.engine, Engine::default()), (Engine::Fast, Engine::Fast));
    for engine in [Engine::Fast, Engine::Paper, Engine::PaperFinal] {
        options.engine = engine;
        assert!(matches!(verdict("nu X. <>X", &options), Verdict::Sat(_)));
        assert!(matches!(verdict("mu X. <>X", &options), Verdict::Unsat));
    }
}

#[test]
fn limits_give_their_reasons() {
    implements!(Cancel: Default);
    implements!(Reason: Eq + Error);
    let cancel: fn(&Cancel) = Cancel::cancel;
    let work: fn(&Cancel) -> u64 = Cancel::work;
    let reason = |change: &dyn Fn(&mut Options)| {
        let mut options = Options::default();
        change(&mut options);
        match verdict(&crate::fixture("formulas/counter.mu"), &options) {
            Verdict::Unknown(reason) => Some::<Reason>(reason),
            _ => None,
        }
    };

    let Options { timeout, work_limit, cancel: handle, smt_solver, .. } = Options::default();
    assert_eq!((timeout, work_limit, smt_solver), (None::<Duration>, None::<u64>, None::<String>));
    let handle: Cancel = handle.unwrap_or_default();
    assert_eq!(reason(&|options| options.timeout = Some(Duration::ZERO)), Some(Reason::Timeout));
    assert_eq!(reason(&|options| options.work_limit = Some(1)), Some(Reason::WorkLimit));
    assert_eq!(work(&handle), 0);
    assert_eq!(reason(&|options| options.cancel = Some(handle.clone())), None);
    assert!(work(&handle) > 0);
    cancel(&handle);
    assert_eq!(reason(&|options| options.cancel = Some(handle.clone())), Some(Reason::Cancelled));

    let explained: [fn(String) -> Reason; 3] =
        [Reason::TooLarge, Reason::ExternalSolver, Reason::Fault];
    assert!(explained.iter().all(|reason| reason("why".into()).to_string().contains("why")));
}

#[test]
fn an_outcome_has_statistics() {
    implements!(Statistics: Default);
    let counts = |s: &Statistics| -> [u64; 9] {
        [
            s.work,
            s.closure_size,
            s.nodes,
            s.automaton_states,
            s.saturations,
            s.one_step_problems,
            s.games,
            s.model_states,
            s.branching_width,
        ]
    };
    let times = |s: &Statistics| -> [Duration; 2] { [s.solving_time, s.checking_time] };
    assert_eq!(counts(&Statistics::default()), [0; 9]);
    assert_eq!(times(&Statistics::default()), [Duration::ZERO; 2]);

    let Outcome { verdict, statistics, .. } =
        SOLVE(&PARSE("<>p & <>!p").unwrap(), &Options::default());
    let Verdict::Sat(model) = verdict else { panic!("{verdict:?}") };
    assert_eq!(statistics.model_states, Model::state_count(&model) as u64);
    assert!(statistics.work > 0 && statistics.branching_width >= 2);
}

#[test]
fn models_are_written_read_and_checked() {
    implements!(Model: Display);
    implements!(ModelError: Eq + Error);
    implements!(CheckError: Eq + Error + From<Reason>);
    let from_json: fn(&str) -> Result<Model, ModelError> = Model::from_json;
    let [to_json, to_dot]: [fn(&Model) -> String; 2] = [Model::to_json, Model::to_dot];
    let logic: fn(&Model) -> Logic = Model::logic;
    let state_count: fn(&Model) -> usize = Model::state_count;
    let satisfies: fn(&Model, &Formula) -> Result<bool, CheckError> = Model::satisfies;

    let Verdict::Sat(found) = verdict("nu X. ready & <2>X", &Options::default()) else { panic!() };
    let model = from_json(&to_json(&found)).unwrap();
    assert_eq!((logic(&model), state_count(&model)), (Logic::Graded, state_count(&found)));
    assert!(to_dot(&model).starts_with("digraph") && model.to_string().contains("ready"));
    assert!(from_json("{").is_err());

    let check = |text| satisfies(&model, &PARSE(text).unwrap());
    assert_eq!((check("<2><2>ready"), check("[2]!ready")), (Ok(true), Ok(false)));
    let Err(CheckError::NotAFrame(why)) = check("<1/2>ready") else { panic!() };
    assert!(!String::is_empty(&why));
    assert_eq!(CheckError::from(Reason::Timeout), CheckError::Undecided(Reason::Timeout));
}
