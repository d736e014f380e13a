//! The oracles, and the order in which they are asked about one case.

use std::fmt;

use super::case::Case;
use super::laws::Law;
use super::random;
use super::solvers::{Builtin, Reply, Solver};
use crate::base::verdict::VerdictKind;
use crate::testing::enumerator::{Enumeration, enumerate};
use crate::{Engine, Formula, Model, Verdict};

/// A law that makes random choices has this many variants, so that a replay can try them all.
const VARIANTS: u64 = 8;

const FAST_WORK: u64 = 1_000_000;
const PAPER_WORK: u64 = 100_000;
const ENUMERATOR_WORK: u64 = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Oracle {
    /// A solver neither crashes, nor prints nonsense, nor fails a check of its own.
    Conduct,
    /// The model checker, which has judged every model that an engine returns.
    Checker,
    /// The fast engine, as a second opinion on another solver.
    FastEngine,
    Planted,
    Enumerator,
    PaperEngine,
    Law(Law),
}

impl fmt::Display for Oracle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Conduct => "conduct",
            Self::Checker => "checker",
            Self::FastEngine => "fast-engine",
            Self::Planted => "planted",
            Self::Enumerator => "enumerator",
            Self::PaperEngine => "paper-engine",
            Self::Law(law) => law.name(),
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Judgement {
    Confirmed,
    Inconclusive,
    Contradicted(Box<Contradiction>),
}

#[derive(Clone, Debug)]
pub(crate) struct Contradiction {
    pub(crate) oracle: Oracle,
    /// What the solver does wrong, in words that do not depend on the formula.
    pub(crate) cause: String,
    /// The evidence, or a message of the solver's.
    pub(crate) detail: String,
    /// The case that shows it, which may be one that a law has derived.
    pub(crate) case: Case,
}

/// The work that each method may do on one formula, in per cent of the usual.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort(u64);

impl Effort {
    /// For code that a fuzzer's instrumentation has made several times slower.
    pub(crate) const BRIEF: Self = Self(20);

    pub(crate) fn times(factor: u64) -> Self {
        Self(factor.saturating_mul(100))
    }

    pub(super) fn factor(self) -> u64 {
        self.0.div_ceil(100)
    }

    pub(crate) fn fast_engine(self) -> Builtin {
        Builtin { engine: Engine::Fast, work_limit: self.0.saturating_mul(FAST_WORK / 100) }
    }

    fn paper_engine(self) -> Builtin {
        Builtin { engine: Engine::Paper, work_limit: self.0.saturating_mul(PAPER_WORK / 100) }
    }

    fn enumerator(self) -> u64 {
        self.0.saturating_mul(ENUMERATOR_WORK / 100)
    }
}

/// What a solver said of a case, and what the oracles made of that.
#[derive(Debug)]
pub(crate) struct Examination {
    pub(crate) decision: Option<VerdictKind>,
    /// A contradiction, if there is one, comes last.
    pub(crate) judgements: Vec<(Oracle, Judgement)>,
}

impl Examination {
    pub(crate) fn contradiction(&self) -> Option<&Contradiction> {
        match self.judgements.last() {
            Some((_, Judgement::Contradicted(contradiction))) => Some(contradiction),
            _ => None,
        }
    }

    /// Whether a model or another decision procedure bears the verdict out. Laws do not count,
    /// since they only compare a solver with itself.
    pub(crate) fn is_confirmed(&self) -> bool {
        self.judgements.iter().any(|(oracle, judgement)| {
            matches!(judgement, Judgement::Confirmed) && !matches!(oracle, Oracle::Law(_))
        })
    }
}

/// The verdict and how it fared, on one line.
impl fmt::Display for Examination {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.contradiction(), self.decision) {
            (Some(found), _) => {
                write!(f, "{} (oracle: {}) {}", found.cause, found.oracle, found.detail)
            }
            (None, Some(said)) if self.is_confirmed() => write!(f, "says {said}, confirmed"),
            (None, Some(said)) => write!(f, "says {said}, neither confirmed nor contradicted"),
            (None, None) => f.write_str("leaves it undecided"),
        }
    }
}

/// Cross-checks a verdict of the fast engine with the enumerator, the paper engine and a law.
///
/// `Confirmed` means a checked model, or for `unsat` the agreement of the paper engine.
pub(crate) fn check_verdict(formula: &Formula, verdict: &Verdict) -> Judgement {
    let effort = Effort::times(10);
    let examiner = Examiner { solver: &effort.fast_engine(), reference: None, effort };
    let case = Case { formula: formula.clone(), planted: None };
    let examination = examiner.judge(&case, &verdict.clone().into(), Some(formula.size() as u64));
    match examination.contradiction() {
        Some(contradiction) => Judgement::Contradicted(Box::new(contradiction.clone())),
        None if examination.is_confirmed() => Judgement::Confirmed,
        None => Judgement::Inconclusive,
    }
}

/// Puts one solver before the oracles.
#[derive(Clone, Copy)]
pub(crate) struct Examiner<'a> {
    pub(crate) solver: &'a dyn Solver,
    /// The fast engine, unless that is the solver.
    pub(crate) reference: Option<Builtin>,
    pub(crate) effort: Effort,
}

impl Examiner<'_> {
    /// Asks each oracle until one objects. A `turn` picks one variant of one law, as a campaign
    /// does. With none, every variant of every law is tried.
    pub(crate) fn examine(&self, case: &Case, turn: Option<u64>) -> Examination {
        self.judge(case, &self.solver.decide(&case.formula), turn)
    }

    fn judge(&self, case: &Case, reply: &Reply, turn: Option<u64>) -> Examination {
        use Oracle::{Checker, Conduct, Enumerator, FastEngine, PaperEngine, Planted};
        let mut examination = Examination { decision: reply.decision(), judgements: Vec::new() };
        for oracle in [Conduct, Checker, FastEngine, Planted, Enumerator, PaperEngine] {
            let needless = match oracle {
                // The fast engine is itself examined on the same case.
                Enumerator | PaperEngine if self.reference.is_some() => examination.is_confirmed(),
                // On a checked model it only tests itself, which now and then is enough.
                PaperEngine => examination.is_confirmed() && turn.is_some_and(|turn| turn % 4 > 0),
                _ => false,
            };
            let judgement = if needless { None } else { self.ask(oracle, case, reply, 0) };
            examination.judgements.extend(judgement.map(|judgement| (oracle, judgement)));
            if examination.contradiction().is_some() {
                return examination;
            }
        }
        let laws = Law::ALL.len() as u64;
        for step in (0..laws * VARIANTS).map(|step| step + turn.unwrap_or(0) % (laws * VARIANTS)) {
            let oracle = Oracle::Law(Law::ALL[(step % laws) as usize]);
            let Some(judgement) = self.ask(oracle, case, reply, step / laws % VARIANTS) else {
                continue;
            };
            examination.judgements.push((oracle, judgement));
            if turn.is_some() || examination.contradiction().is_some() {
                break;
            }
        }
        examination
    }

    /// What one oracle, in any of its variants, has against the solver in this case.
    pub(crate) fn objection(&self, oracle: Oracle, case: &Case) -> Option<Contradiction> {
        let reply = self.solver.decide(&case.formula);
        let variants = if matches!(oracle, Oracle::Law(_)) { VARIANTS } else { 1 };
        (0..variants).find_map(|variant| match self.ask(oracle, case, &reply, variant)? {
            Judgement::Contradicted(contradiction) => Some(*contradiction),
            _ => None,
        })
    }

    /// The oracle's judgement, unless it does not apply.
    fn ask(&self, oracle: Oracle, case: &Case, reply: &Reply, variant: u64) -> Option<Judgement> {
        let question = Question { oracle, case };
        let paper = self.effort.paper_engine();
        match (oracle, reply) {
            (Oracle::Conduct, Reply::Failed(how, detail)) => Some(question.object(how, detail)),
            (Oracle::Checker, Reply::Sat(Some(_))) => Some(Judgement::Confirmed),
            (Oracle::Conduct | Oracle::Checker, _) => None,
            (Oracle::FastEngine, _) => Some(question.compare(reply.decision()?, self.reference?)),
            (Oracle::PaperEngine, _) => Some(question.compare(reply.decision()?, paper)),
            (Oracle::Planted, _) => question.planted(reply.decision()?, case.planted.as_ref()?),
            (Oracle::Enumerator, _) => question.enumerate(reply, self.effort.enumerator()),
            (Oracle::Law(Law::Embedding), _) if !self.solver.knows_every_logic() => None,
            (Oracle::Law(law), _) => self.apply(law, case, reply.decision()?, variant),
        }
    }

    fn apply(&self, law: Law, case: &Case, said: VerdictKind, variant: u64) -> Option<Judgement> {
        let (formula, expected) = law.consequence(&case.formula, said, &mut random(variant, 0))?;
        let derived = Case { formula, planted: None };
        let reply = self.solver.decide(&derived.formula);
        // A fault that the derived formula shows by itself makes the simpler finding.
        for oracle in [Oracle::Conduct, Oracle::FastEngine] {
            if let found @ Some(Judgement::Contradicted(_)) = self.ask(oracle, &derived, &reply, 0)
            {
                return found;
            }
        }
        Some(match reply.decision() {
            None => Judgement::Inconclusive,
            Some(got) if got == expected => Judgement::Confirmed,
            Some(got) => {
                let cause = format!("says {said}, but {got} after {}", law.name());
                let Formula { logic, .. } = derived.formula;
                let detail =
                    format!("it says {got} of this, in {logic} logic: {}", derived.formula);
                Question { oracle: Oracle::Law(law), case }.object(&cause, &detail)
            }
        })
    }
}

/// One case before one oracle.
struct Question<'a> {
    oracle: Oracle,
    case: &'a Case,
}

impl Question<'_> {
    fn object(&self, cause: &str, detail: &str) -> Judgement {
        let (cause, detail, case) = (cause.to_owned(), detail.to_owned(), self.case.clone());
        Judgement::Contradicted(Box::new(Contradiction {
            oracle: self.oracle,
            cause,
            detail,
            case,
        }))
    }

    fn compare(&self, said: VerdictKind, other: Builtin) -> Judgement {
        let name = if other.engine == Engine::Fast { "fast" } else { "paper" };
        match (said, other.decide(&self.case.formula)) {
            (VerdictKind::Sat, Reply::Sat(_)) | (VerdictKind::Unsat, Reply::Unsat) => {
                Judgement::Confirmed
            }
            (VerdictKind::Unsat, Reply::Sat(_)) => {
                self.object(&format!("says unsat, but the {name} engine has a checked model"), "")
            }
            (VerdictKind::Sat, Reply::Unsat) => {
                self.object(&format!("says sat, but the {name} engine says unsat"), "")
            }
            (_, Reply::Failed(how, detail)) if other.engine != Engine::Fast => {
                self.object(&format!("cannot be compared: the {name} engine {how}"), &detail)
            }
            _ => Judgement::Inconclusive,
        }
    }

    fn planted(&self, said: VerdictKind, model: &Model) -> Option<Judgement> {
        (model.satisfies(&self.case.formula) == Ok(true)).then(|| match said {
            VerdictKind::Sat => Judgement::Confirmed,
            _ => self.object("says unsat, but the planted model satisfies it", ""),
        })
    }

    fn enumerate(&self, reply: &Reply, work: u64) -> Option<Judgement> {
        let said = reply.decision()?;
        Some(match (enumerate(&self.case.formula, work), reply) {
            (Ok(Enumeration::Found(_)), _) if said == VerdictKind::Sat => Judgement::Confirmed,
            (Ok(Enumeration::Found(model)), _) => {
                self.object("says unsat, but the enumerator has a model", &model.to_json())
            }
            (Ok(Enumeration::Exhausted(bounds)), Reply::Sat(Some(own))) if bounds.contains(own) => {
                let detail = format!("the enumerator tried {bounds}");
                self.object("has a model that the enumerator should have found", &detail)
            }
            (Ok(Enumeration::Exhausted(_)), _) => Judgement::Inconclusive,
            (Err(fault), _) => {
                self.object("cannot be compared: the enumerator fails", &fault.to_string())
            }
        })
    }
}
