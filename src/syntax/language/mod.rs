//! What a solver reads. One such description decides which formulas are generated for the solver,
//! and which ones laws and shrinking may derive from them.

mod admission;
mod extension;

use std::fmt;
use std::str::FromStr;

use mulab_generators::Fragment;

pub use self::extension::Extension;
use super::choice::{UnknownName, choose};
use super::write::format::{Format, Recursion};
use crate::base::logic::Logic;

/// The formulas that a solver reads. It is asked about no others.
///
/// Start from a logic, from a [`Format`], or from the default of every logic, and narrow that.
/// Constructs that later versions add are left out until a language asks for them, by
/// [`with`](Self::with).
///
/// ```
/// use mulab::testing::{Language, Operator};
/// use mulab::{Formula, Logic};
///
/// let language = Language::new(Logic::Graded).labels(0).without(Operator::Iff);
/// assert!(language.admits(&Formula::parse("nu X. p & <2>X")?));
/// assert!(!language.admits(&Formula::parse("<a,2>p")?));
/// # Ok::<(), mulab::ParseError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Language {
    /// It must be able to write the formula.
    pub(crate) format: Format,
    /// A bound that is not stated admits everything, and the generators keep to their usual one.
    pub(crate) logics: Option<Vec<Logic>>,
    pub(crate) labels: Option<usize>,
    pub(crate) fragment: Option<Fragment>,
    pub(crate) max_alternation: Option<usize>,
    pub(crate) number_bits: Option<usize>,
    pub(crate) without: Vec<Operator>,
    pub(crate) extensions: Vec<Extension>,
    /// The extensions that every generated case is drawn with.
    pub(crate) in_every_case: Vec<Extension>,
    pub(crate) max_size: usize,
}

/// A construct that a [`Language`] may lack. Where it can be, it is written with the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operator {
    /// `true` and `false`.
    Constant,
    /// `!` above more than an atom. Without it, formulas are in negation normal form.
    Not,
    /// `->`
    Implies,
    /// `<->`
    Iff,
    /// `mu` and `nu`.
    Fixpoint,
    /// All of `F`, `G`, `U`, `W` and `R`, under any quantifier.
    Temporal,
    /// `U`
    Until,
    /// `W`
    WeakUntil,
    /// `R`
    Release,
}

impl Operator {
    pub(crate) const ALL: &[Self] = &[
        Self::Constant,
        Self::Not,
        Self::Implies,
        Self::Iff,
        Self::Fixpoint,
        Self::Temporal,
        Self::Until,
        Self::WeakUntil,
        Self::Release,
    ];
}

impl fmt::Display for Operator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Constant => "constant",
            Self::Not => "not",
            Self::Implies => "implies",
            Self::Iff => "iff",
            Self::Fixpoint => "fixpoint",
            Self::Temporal => "temporal",
            Self::Until => "until",
            Self::WeakUntil => "weak-until",
            Self::Release => "release",
        })
    }
}

impl FromStr for Operator {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        choose("operator", name, Self::ALL)
    }
}

/// The whole calculus without extensions, in each of the nine logics.
impl Default for Language {
    fn default() -> Self {
        Self::from(Format::Native)
    }
}

/// The language of a format, such as LTL for [`Format::Ltl`]. [`Formula::write`] succeeds on all
/// its formulas, and they have `mu` and `nu` only if the format has those, programs or axioms.
///
/// [`Formula::write`]: crate::Formula::write
impl From<Format> for Language {
    fn from(format: Format) -> Self {
        let language = Self::written_in(format).logics(format.logics());
        let language = if format.has_labels() { language } else { language.labels(0) };
        match format.recursion() {
            Recursion::None | Recursion::Temporal => language.without(Operator::Fixpoint),
            Recursion::Fixpoints | Recursion::Programs | Recursion::Invariants => language,
        }
    }
}

impl Language {
    pub(crate) const USUAL_SIZE: usize = 40;
    pub(crate) const MOST_SIZE: usize = 10_000;

    /// The whole calculus of one logic.
    pub fn new(logic: Logic) -> Self {
        Self::default().logics(&[logic])
    }

    /// All that mulab itself reads.
    pub(crate) fn own() -> Self {
        Self { extensions: Extension::ALL.to_vec(), ..Self::default() }
    }

    /// Whatever the format can write, for a solver that sees only the text.
    pub(crate) fn written_in(format: Format) -> Self {
        Self {
            format,
            logics: None,
            labels: None,
            fragment: None,
            max_alternation: None,
            number_bits: None,
            without: Vec::new(),
            extensions: Vec::new(),
            in_every_case: Vec::new(),
            max_size: Self::USUAL_SIZE,
        }
    }

    /// Exactly these logics.
    ///
    /// # Panics
    ///
    /// If there is none, or the language's format does not have one of them.
    pub fn logics(self, logics: &[Logic]) -> Self {
        let (format, possible) = (self.format, self.format.logics());
        assert!(
            !logics.is_empty() && logics.iter().all(|logic| possible.contains(logic)),
            "a language in the {format} format needs some of the logics {possible:?}"
        );
        Self { logics: Some(logics.to_vec()), ..self }
    }

    /// At most so many labels besides the empty one. Unless this is stated, up to 2 are generated.
    pub fn labels(self, most: usize) -> Self {
        Self { labels: Some(most), ..self }
    }

    /// Only this syntactic class, such as the formulas without fixpoints, or the guarded ones.
    pub fn fragment(self, fragment: Fragment) -> Self {
        Self { fragment: Some(fragment), ..self }
    }

    /// At most this alternation depth.
    pub fn max_alternation(self, depth: usize) -> Self {
        Self { max_alternation: Some(depth), ..self }
    }

    /// No numerator, denominator or modulus above 2 to this power. Otherwise some exceed 64 bits.
    pub fn number_bits(self, bits: usize) -> Self {
        Self { number_bits: Some(bits), ..self }
    }

    /// Leaves out an operator.
    pub fn without(mut self, operator: Operator) -> Self {
        self.without.push(operator);
        self
    }

    /// Adds an extension, which some of the cases then use.
    ///
    /// ```
    /// use mulab::testing::{Extension, Language};
    ///
    /// let formula = "assume p; <>q".parse()?;
    /// assert!(!Language::default().admits(&formula));
    /// assert!(Language::default().with(Extension::Assumptions).admits(&formula));
    /// # Ok::<(), mulab::ParseError>(())
    /// ```
    pub fn with(mut self, extension: Extension) -> Self {
        self.extensions.push(extension);
        self
    }

    /// The size up to which random formulas are drawn: 40 by default, and from 1 to 10,000.
    ///
    /// It is no bound on what the solver is asked. Laws make larger formulas, and from 40 on there
    /// are further kinds of cases, which have sizes of their own.
    pub fn max_size(self, size: usize) -> Self {
        Self { max_size: size.clamp(1, Self::MOST_SIZE), ..self }
    }

    /// The logics in which cases are generated.
    pub(crate) fn tested_logics(&self) -> &[Logic] {
        self.logics.as_deref().unwrap_or(self.format.logics())
    }

    pub(crate) fn has(&self, extension: Extension) -> bool {
        self.extensions.contains(&extension)
    }

    pub(crate) fn lacks(&self, operator: Operator) -> bool {
        let is_out = |operator| self.without.contains(&operator);
        is_out(operator)
            || match operator {
                Operator::Until => is_out(Operator::Temporal),
                // The temporal formats write these two as negations.
                Operator::WeakUntil | Operator::Release => {
                    is_out(Operator::Temporal)
                        || self.format.recursion() == Recursion::Temporal
                            && (is_out(Operator::Not) || is_out(Operator::Until))
                }
                _ => false,
            }
    }

    /// The fixpoints that are left, once format, fragment and operators have had their say.
    pub(crate) fn recursion(&self) -> Recursion {
        let fragment = self.fragment.unwrap_or(Fragment::Unguarded);
        let has_binders = !self.lacks(Operator::Fixpoint) && fragment != Fragment::Ctl;
        match self.format.recursion() {
            _ if fragment == Fragment::Modal || self.max_alternation == Some(0) => Recursion::None,
            Recursion::None => Recursion::None,
            wide @ (Recursion::Fixpoints | Recursion::Programs | Recursion::Invariants)
                if has_binders =>
            {
                wide
            }
            _ if self.lacks(Operator::Temporal) => Recursion::None,
            _ => Recursion::Temporal,
        }
    }
}
