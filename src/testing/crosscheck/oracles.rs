//! The oracles, and the order in which they are asked about one case.

use std::fmt;

use rand::Rng;

use super::case::Case;
use super::laws::Law;
use super::random;
use super::solvers::{Builtin, Reply, Solver};
use crate::base::tuning::Tuning;
use crate::base::verdict::VerdictKind;
use crate::testing::enumerator::{Enumeration, enumerate};
use crate::{Engine, Evidence, Formula, Model, Outcome};

/// A law that makes random choices has this many variants, so that a replay can try them all.
const VARIANTS: u64 = 8;
/// For the same reason, the tunings that are tried are these many fixed ones.
const TUNINGS: u64 = 59;

const FAST_WORK: u64 = 1_000_000;
const PAPER_WORK: u64 = 100_000;
const ENUMERATOR_WORK: u64 = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Oracle {
    /// A solver neither crashes, nor prints nonsense, nor fails a check of its own.
    Conduct,
    /// The checkers, which have judged every model and certificate that an engine returns.
    Checker,
    /// The fast engine, as a second opinion on another solver.
    FastEngine,
    Planted,
    Enumerator,
    PaperEngine,
    /// The solver itself, with other thresholds and without some of its techniques.
    Tuning,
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
            Self::Tuning => "tuning",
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

    pub(crate) fn fast_engine(self) -> Builtin<'static> {
        let work_limit = self.0.saturating_mul(FAST_WORK / 100);
        Builtin { engine: Engine::Fast, work_limit, proves: true, usage: None }
    }

    fn paper_engine(self) -> Builtin<'static> {
        let work_limit = self.0.saturating_mul(PAPER_WORK / 100);
        Builtin { engine: Engine::Paper, work_limit, proves: false, usage: None }
    }

    fn enumerator(self) -> u64 {
        self.0.saturating_mul(ENUMERATOR_WORK / 100)
    }
}

/// What a solver said of a case, and what the oracles made of that.
#[derive(Debug)]
pub(crate) struct Examination {
    pub(crate) decision: Option<VerdictKind>,
    pub(crate) evidence: Evidence,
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

    /// Whether a model, a whole certificate or another decision procedure bears the verdict out.
    /// Laws and tunings do not count, since they only compare a solver with itself.
    pub(crate) fn is_confirmed(&self) -> bool {
        self.judgements.iter().any(|(oracle, judgement)| {
            matches!(judgement, Judgement::Confirmed)
                && !matches!(oracle, Oracle::Law(_) | Oracle::Tuning)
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

/// Cross-checks an engine's outcome, whose model or certificate has been checked if it has one.
///
/// `Confirmed` means a model or a whole certificate, or else the agreement of the paper engine.
pub(crate) fn check_verdict(formula: &Formula, outcome: Outcome) -> Judgement {
    if matches!(outcome.evidence, Evidence::Model | Evidence::Certificate) {
        return Judgement::Confirmed;
    }
    let effort = Effort::times(10);
    let solver = &Builtin { proves: false, ..effort.fast_engine() };
    let examiner = Examiner { solver, reference: None, effort };
    let case = Case { formula: formula.clone(), planted: None };
    let examination = examiner.judge(&case, &outcome.into(), Some(formula.size() as u64));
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
    pub(crate) reference: Option<Builtin<'a>>,
    pub(crate) effort: Effort,
}

impl Examiner<'_> {
    /// Asks each oracle until one objects. A `turn` picks one tuning and one variant of one law, as
    /// a campaign does. With none, all are tried.
    pub(crate) fn examine(&self, case: &Case, turn: Option<u64>) -> Examination {
        self.judge(case, &self.solver.decide(&case.formula), turn)
    }

    fn judge(&self, case: &Case, reply: &Reply, turn: Option<u64>) -> Examination {
        use Oracle::{Checker, Conduct, Enumerator, FastEngine, PaperEngine, Planted, Tuning};
        let (decision, evidence) = (reply.decision(), reply.evidence());
        let mut examination = Examination { decision, evidence, judgements: Vec::new() };
        let tunings = turn.map_or(0..TUNINGS, |turn| turn % TUNINGS..turn % TUNINGS + 1);
        let plain =
            [Conduct, Checker, FastEngine, Planted, Enumerator, PaperEngine].map(|o| (o, 0));
        for (oracle, variant) in plain.into_iter().chain(tunings.map(|tuning| (Tuning, tuning))) {
            let needless = match oracle {
                // The fast engine is itself examined on the same case.
                Enumerator | PaperEngine if self.reference.is_some() => examination.is_confirmed(),
                // On checked evidence it tests itself and the checker, which now and then is enough.
                PaperEngine => examination.is_confirmed() && turn.is_some_and(|turn| turn % 4 > 0),
                _ => false,
            };
            let judgement = if needless { None } else { self.ask(oracle, case, reply, variant) };
            examination.judgements.extend(judgement.map(|judgement| (oracle, judgement)));
            if examination.contradiction().is_some() {
                return examination;
            }
        }
        let laws = Law::ALL.len() as u64;
        for step in (0..laws * VARIANTS).map(|step| step + turn.unwrap_or(0) % (laws * VARIANTS)) {
            let (law, variant) = (Law::ALL[(step % laws) as usize], step / laws % VARIANTS);
            let Some(judgement) = self.apply(law, case, reply, variant, turn) else { continue };
            examination.judgements.push((Oracle::Law(law), judgement));
            if turn.is_some() || examination.contradiction().is_some() {
                break;
            }
        }
        examination
    }

    /// What one oracle, in any of its variants, has against the solver in this case.
    pub(crate) fn objection(&self, oracle: Oracle, case: &Case) -> Option<Contradiction> {
        let reply = self.solver.decide(&case.formula);
        let variants = match oracle {
            Oracle::Law(_) => VARIANTS,
            Oracle::Tuning => TUNINGS,
            _ => 1,
        };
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
            (Oracle::Checker, Reply::Sat(Some(_)) | Reply::Unsat(Evidence::Certificate)) => {
                Some(Judgement::Confirmed)
            }
            (Oracle::Checker, Reply::Unsat(Evidence::Partial)) => Some(Judgement::Inconclusive),
            (Oracle::Conduct | Oracle::Checker, _) => None,
            (Oracle::FastEngine, _) => Some(question.compare(reply.decision()?, self.reference?)),
            (Oracle::PaperEngine, _) => Some(question.compare(reply.decision()?, paper)),
            (Oracle::Planted, _) => question.planted(reply.decision()?, case.planted.as_ref()?),
            (Oracle::Enumerator, _) => question.enumerate(reply, self.effort.enumerator()),
            (Oracle::Tuning, _) => {
                let mut random = random(variant, 1);
                let tuning = Tuning::varied(|bound| random.random_range(0..bound));
                Some(question.retuned(
                    reply,
                    self.solver.decide_tuned(&case.formula, tuning)?,
                    tuning,
                ))
            }
            (Oracle::Law(law), _) => self.apply(law, case, reply, variant, None),
        }
    }

    /// With a `turn`, the derived formula meets that tuning too.
    fn apply(
        &self,
        law: Law,
        case: &Case,
        reply: &Reply,
        variant: u64,
        turn: Option<u64>,
    ) -> Option<Judgement> {
        let said = reply
            .decision()
            .filter(|_| law != Law::Embedding || self.solver.knows_every_logic())?;
        let (formula, expected) = law.consequence(&case.formula, said, &mut random(variant, 0))?;
        let derived = Case { formula, planted: None };
        let reply = self.solver.decide(&derived.formula);
        // A fault that the derived formula shows by itself makes the simpler finding.
        let tuned = turn.map(|turn| (Oracle::Tuning, turn % TUNINGS));
        for (oracle, variant) in
            [(Oracle::Conduct, 0), (Oracle::FastEngine, 0)].into_iter().chain(tuned)
        {
            if let found @ Some(Judgement::Contradicted(_)) =
                self.ask(oracle, &derived, &reply, variant)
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
            (VerdictKind::Sat, Reply::Sat(_)) | (VerdictKind::Unsat, Reply::Unsat(_)) => {
                Judgement::Confirmed
            }
            (VerdictKind::Unsat, Reply::Sat(_)) => {
                self.object(&format!("says unsat, but the {name} engine has a checked model"), "")
            }
            (VerdictKind::Sat, Reply::Unsat(_)) => {
                self.object(&format!("says sat, but the {name} engine says unsat"), "")
            }
            (_, Reply::Failed(how, detail)) if other.engine != Engine::Fast => {
                self.object(&format!("cannot be compared: the {name} engine {how}"), &detail)
            }
            _ => Judgement::Inconclusive,
        }
    }

    fn retuned(&self, usual: &Reply, tuned: Reply, tuning: Tuning) -> Judgement {
        let how = format!("with --tuning {tuning}");
        match (usual.decision(), tuned.decision(), tuned) {
            (_, _, Reply::Failed(cause, detail)) => {
                self.object(&format!("{cause} when tuned"), &format!("{detail}\n{how}"))
            }
            (Some(said), Some(other), _) if said != other => {
                self.object(&format!("says {said}, but {other} when tuned"), &how)
            }
            (Some(_), Some(_), _) => Judgement::Confirmed,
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
