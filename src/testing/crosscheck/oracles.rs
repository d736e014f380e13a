//! The oracles, and the order in which they are asked about one case.

use std::fmt;

use rand::Rng;

use super::contradiction::Contradiction;
use super::laws::Law;
use super::problem::Problem;
use super::random;
use super::solvers::{Builtin, Proofs, Reply, Solver};
use crate::base::tuning::Tuning;
use crate::base::verdict::VerdictKind;
use crate::syntax::language::Language;
use crate::system::claim::shown;
use crate::testing::enumerator::{Enumeration, enumerate};
use crate::{Engine, Evidence, Formula, Model, Options, Outcome};

/// A law that makes random choices has this many variants, so that a replay can try them all.
const VARIANTS: u64 = 8;
/// For the same reason, the tunings that are tried are these many fixed ones.
const TUNINGS: u64 = 59;

const FAST_WORK: u64 = 1_000_000;
const CHECKING_WORK: u64 = 100_000_000;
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

/// The work that each method may do on one formula, in per cent of the usual.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    /// What the user has asked for.
    factor: u64,
    per_cent: u64,
}

impl Effort {
    /// For code that a fuzzer's instrumentation has made several times slower.
    pub(crate) const BRIEF: Self = Self { factor: 1, per_cent: 20 };

    pub(crate) fn times(factor: u64) -> Self {
        Self { factor, per_cent: factor.saturating_mul(100) }
    }

    /// So many times the work, beyond what the user has asked for.
    pub(crate) fn more(self, times: u64) -> Self {
        Self { per_cent: self.per_cent.saturating_mul(times), ..self }
    }

    pub(super) fn factor(self) -> u64 {
        self.factor
    }

    fn of(self, usual: u64) -> u64 {
        self.per_cent.saturating_mul(usual / 100)
    }

    /// The fast engine, when it is the solver under test.
    pub(crate) fn fast_engine(self) -> Builtin<'static> {
        let (engine, work_limit) = (Engine::Fast, self.of(FAST_WORK));
        Builtin { engine, work_limit, proofs: Proofs::Both, must_end: false, usage: None }
    }

    /// The fast engine, when it judges another solver.
    pub(crate) fn reference(self) -> Builtin<'static> {
        Builtin { proofs: Proofs::Certificate, ..self.fast_engine() }
    }

    fn paper_engine(self) -> Builtin<'static> {
        let (engine, work_limit) = (Engine::Paper, self.of(PAPER_WORK));
        Builtin { engine, work_limit, proofs: Proofs::None, ..self.fast_engine() }
    }

    /// The limit on checking another solver's evidence.
    pub(crate) fn checking(self) -> Options {
        Options { work_limit: Some(self.of(CHECKING_WORK)), ..Options::default() }
    }

    fn enumerator(self) -> u64 {
        self.of(ENUMERATOR_WORK)
    }
}

/// One of the fixed tunings.
pub(crate) fn tuning(number: u64) -> Tuning {
    let mut random = random(number % TUNINGS, 1);
    Tuning::varied(|bound| random.random_range(0..bound))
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

    fn is_confirmed_by(&self, oracle: Oracle) -> bool {
        self.judgements.iter().any(|(by, it)| *by == oracle && matches!(it, Judgement::Confirmed))
    }
}

/// The verdict and how it fared, on one line.
impl fmt::Display for Examination {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.contradiction(), self.decision) {
            (Some(found), _) => {
                let detail = found.detail.trim_end().replace('\n', "; ");
                write!(f, "{} (oracle: {}) {detail}", found.cause, found.oracle)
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
    let solver = &Builtin { proofs: Proofs::None, ..effort.fast_engine() };
    let examiner = Examiner { solver, language: &Language::own(), reference: None, effort };
    let problem = Problem { formula: formula.clone(), planted: None };
    let examination = examiner.judge(&problem, &outcome.into(), Some(formula.size() as u64));
    match examination.contradiction() {
        Some(contradiction) => Judgement::Contradicted(Box::new(contradiction.clone())),
        None if examination.is_confirmed() => Judgement::Confirmed,
        None => Judgement::Inconclusive,
    }
}

/// Puts one solver before the oracles.
pub(crate) struct Examiner<'a, S: ?Sized + 'a = dyn Solver + Sync + 'a> {
    pub(crate) solver: &'a S,
    /// What the solver may be asked about.
    pub(crate) language: &'a Language,
    /// The fast engine, unless that is the solver.
    pub(crate) reference: Option<Builtin<'a>>,
    pub(crate) effort: Effort,
}

impl<S: ?Sized> Clone for Examiner<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S: ?Sized> Copy for Examiner<'_, S> {}

impl<S: Solver + ?Sized> Examiner<'_, S> {
    /// Asks each oracle until one objects. A `turn` picks one tuning and one variant of one law, as
    /// a campaign does. With none, all are tried.
    pub(crate) fn examine(&self, problem: &Problem, turn: Option<u64>) -> Examination {
        self.judge(problem, &self.solver.decide(&problem.formula), turn)
    }

    fn judge(&self, problem: &Problem, reply: &Reply, turn: Option<u64>) -> Examination {
        use Oracle::{Checker, Conduct, Enumerator, FastEngine, PaperEngine, Planted, Tuning};
        let (decision, evidence) = (reply.decision(), reply.evidence());
        let mut examination = Examination { decision, evidence, judgements: Vec::new() };
        let tunings = turn.map_or(0..TUNINGS, |turn| turn % TUNINGS..turn % TUNINGS + 1);
        let plain =
            [Conduct, Checker, FastEngine, Planted, Enumerator, PaperEngine].map(|o| (o, 0));
        for (oracle, variant) in plain.into_iter().chain(tunings.map(|tuning| (Tuning, tuning))) {
            let needless = match oracle {
                Enumerator | PaperEngine if examination.is_confirmed_by(FastEngine) => true,
                // On checked evidence it tests itself and the checker, which now and then is enough.
                PaperEngine => examination.is_confirmed() && turn.is_some_and(|turn| turn % 4 > 0),
                _ => false,
            };
            let judgement = if needless { None } else { self.ask(oracle, problem, reply, variant) };
            examination.judgements.extend(judgement.map(|judgement| (oracle, judgement)));
            if examination.contradiction().is_some() {
                return examination;
            }
        }
        for law in Law::OF_EXTENSIONS {
            let judgement = self.apply(law, problem, reply, 0, None);
            examination.judgements.extend(judgement.map(|it| (Oracle::Law(law), it)));
            if examination.contradiction().is_some() {
                return examination;
            }
        }
        let laws = Law::GENERAL.len() as u64;
        for step in (0..laws * VARIANTS).map(|step| step + turn.unwrap_or(0) % (laws * VARIANTS)) {
            let (law, variant) = (Law::GENERAL[(step % laws) as usize], step / laws % VARIANTS);
            let Some(judgement) = self.apply(law, problem, reply, variant, turn) else { continue };
            examination.judgements.push((Oracle::Law(law), judgement));
            if turn.is_some() || examination.contradiction().is_some() {
                break;
            }
        }
        examination
    }

    /// What one oracle, in any of its variants, has against the solver in this case.
    pub(crate) fn objection(&self, oracle: Oracle, problem: &Problem) -> Option<Contradiction> {
        let reply = self.solver.decide(&problem.formula);
        let variants = match oracle {
            Oracle::Law(law) if Law::GENERAL.contains(&law) => VARIANTS,
            Oracle::Tuning => TUNINGS,
            _ => 1,
        };
        (0..variants).find_map(|variant| match self.ask(oracle, problem, &reply, variant)? {
            Judgement::Contradicted(contradiction) => Some(*contradiction),
            _ => None,
        })
    }

    /// The oracle's judgement, unless it does not apply.
    fn ask(
        &self,
        oracle: Oracle,
        problem: &Problem,
        reply: &Reply,
        variant: u64,
    ) -> Option<Judgement> {
        let question = Question { oracle, problem };
        let paper = self.effort.paper_engine();
        match (oracle, reply) {
            (Oracle::Conduct, Reply::Failed(how, detail)) => Some(question.object(how, detail)),
            (Oracle::Checker, Reply::Sat(Some(_)) | Reply::Unsat(Evidence::Certificate)) => {
                Some(Judgement::Confirmed)
            }
            (Oracle::Checker, Reply::Unsat(Evidence::Partial)) => Some(Judgement::Inconclusive),
            (Oracle::Conduct | Oracle::Checker, _) => None,
            (Oracle::FastEngine, _) if reply.is_proved() => None,
            (Oracle::FastEngine, _) => Some(question.compare(reply.decision()?, self.reference?)),
            (Oracle::PaperEngine, _) => Some(question.compare(reply.decision()?, paper)),
            (Oracle::Planted, _) => question.planted(reply.decision()?, problem.planted.as_ref()?),
            (Oracle::Enumerator, _) => question.enumerate(reply, self.effort.enumerator()),
            (Oracle::Tuning, _) => {
                let tuning = tuning(variant);
                Some(question.retuned(
                    reply,
                    self.solver.decide_tuned(&problem.formula, tuning)?,
                    tuning,
                ))
            }
            (Oracle::Law(law), _) => self.apply(law, problem, reply, variant, None),
        }
    }

    /// With a `turn`, the derived formula meets that tuning too.
    fn apply(
        &self,
        law: Law,
        problem: &Problem,
        reply: &Reply,
        variant: u64,
        turn: Option<u64>,
    ) -> Option<Judgement> {
        // A solver may not know the other logic, unless its language says so.
        let changes_logic = matches!(law, Law::Embedding | Law::Unmixing);
        let said = reply.decision().filter(|_| !changes_logic || self.language.logics.is_some())?;
        let (formula, expected) =
            law.consequence(&problem.formula, said, &mut random(variant, 0))?;
        if let Some(premise) = law.premise(&problem.formula) {
            let consistent = self.solver.decide(&self.language.fit(premise)?).decision()?;
            (consistent == VerdictKind::Sat).then_some(())?;
        }
        let derived = Problem::from(self.language.fit(formula)?);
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
                Question { oracle: Oracle::Law(law), problem }.object(&cause, &detail)
            }
        })
    }
}

fn has_logics_of(model: &Model, formula: &Formula) -> bool {
    formula.labels.iter().all(|label| model.label_logic(label) == formula.label_logic(label))
}

/// One case before one oracle.
struct Question<'a> {
    oracle: Oracle,
    problem: &'a Problem,
}

impl Question<'_> {
    fn object(&self, cause: &str, detail: &str) -> Judgement {
        self.blame(false, cause, detail)
    }

    /// The oracle itself has failed, which is not the solver's fault.
    fn admit(&self, cause: &str, detail: &str) -> Judgement {
        self.blame(true, cause, detail)
    }

    fn blame(&self, is_ours: bool, cause: &str, detail: &str) -> Judgement {
        let (cause, detail, problem) = (cause.to_owned(), detail.to_owned(), self.problem.clone());
        let found = Contradiction { oracle: self.oracle, cause, detail, problem, is_ours };
        Judgement::Contradicted(Box::new(found))
    }

    fn compare(&self, said: VerdictKind, other: Builtin) -> Judgement {
        let name = if other.engine == Engine::Fast { "fast" } else { "paper" };
        match (said, other.decide(&self.problem.formula)) {
            (VerdictKind::Sat, Reply::Sat(_)) | (VerdictKind::Unsat, Reply::Unsat(_)) => {
                Judgement::Confirmed
            }
            (VerdictKind::Unsat, Reply::Sat(Some(model))) => {
                let cause = format!("says unsat, but the {name} engine has a checked model");
                self.object(&cause, &shown(&model))
            }
            (VerdictKind::Sat, Reply::Unsat(evidence)) => {
                let detail = match evidence {
                    Evidence::Certificate => "its certificate has been verified",
                    _ => "",
                };
                self.object(&format!("says sat, but the {name} engine says unsat"), detail)
            }
            (_, Reply::Failed(how, detail)) if other.engine != Engine::Fast => {
                self.admit(&format!("cannot compare: the {name} engine {how}"), &detail)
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
        (model.satisfies(&self.problem.formula) == Ok(true)).then(|| match said {
            VerdictKind::Sat => Judgement::Confirmed,
            _ => self.object("says unsat, but the planted model satisfies it", ""),
        })
    }

    fn enumerate(&self, reply: &Reply, work: u64) -> Option<Judgement> {
        let said = reply.decision()?;
        Some(match (enumerate(&self.problem.formula, work), reply) {
            (Ok(Enumeration::Found(_)), _) if said == VerdictKind::Sat => Judgement::Confirmed,
            (Ok(Enumeration::Found(model)), _) => {
                self.object("says unsat, but the enumerator has a model", &model.to_json())
            }
            (Ok(Enumeration::Exhausted(bounds)), Reply::Sat(Some(own)))
                if has_logics_of(own, &self.problem.formula) && bounds.contains(own) =>
            {
                let detail = format!("the enumerator tried {bounds}");
                self.admit("has an enumerator that misses a model", &detail)
            }
            (Ok(Enumeration::Exhausted(_)), _) => Judgement::Inconclusive,
            (Err(fault), _) => {
                self.admit("cannot compare: the enumerator fails", &fault.to_string())
            }
        })
    }
}
