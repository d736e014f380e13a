//! How often each technique of the fast engine has run, and how often it has met each extension.

use std::fmt;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::Formula;
use crate::base::tuning::{Technique, Uses};
use crate::syntax::language::Extension;

const ROWS: usize = Technique::ALL.len() + Extension::ALL.len();

/// Counts that any thread may add to: those of the techniques, and then those of the extensions.
#[derive(Debug, Default)]
pub(crate) struct Usage(Mutex<Vec<Count>>);

#[derive(Clone, Copy, Debug, Default)]
struct Count {
    solves: u64,
    uses: u64,
}

impl Usage {
    fn counts(&self) -> MutexGuard<'_, Vec<Count>> {
        let mut counts = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        counts.resize(ROWS, Count::default());
        counts
    }

    pub(super) fn add(&self, formula: &Formula, uses: &Uses) {
        let techniques = Technique::ALL.map(|technique| u64::from(uses[technique as usize]));
        let extensions = Extension::ALL.iter().map(|extension| extension.uses(formula) as u64);
        for (count, uses) in self.counts().iter_mut().zip(techniques.into_iter().chain(extensions))
        {
            count.solves += u64::from(uses > 0);
            count.uses += uses;
        }
    }
}

/// A row for each technique and extension.
impl fmt::Display for Usage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:20} {:>10} {:>12}", "technique", "solves", "uses")?;
        let techniques = Technique::ALL.map(|technique| technique.name().to_owned());
        let names = techniques.into_iter().chain(Extension::ALL.iter().map(Extension::to_string));
        names.zip(self.counts().iter()).try_for_each(|(name, Count { solves, uses })| {
            write!(f, "\n{name:20} {solves:10} {uses:12}")
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Logic;
    use crate::testing::Language;
    use crate::testing::crosscheck::solvers::Builtin;
    use crate::testing::crosscheck::{Effort, Examiner};

    #[test]
    fn the_default_cases_reach_every_technique() {
        let (usage, effort) = (Usage::default(), Effort::times(1));
        let solver = &Builtin { usage: Some(&usage), ..effort.fast_engine() };
        let examiner = Examiner { solver, language: &Language::own(), reference: None, effort };
        let unused = || usage.counts().iter().filter(|count| count.solves == 0).count();
        for index in (0..1000).take_while(|&index| index < 100 || unused() > 0) {
            for &logic in Logic::ALL {
                let case = Language::own().problem(logic, 0, index);
                let examination = examiner.examine(&case, Some(index));
                assert!(examination.contradiction().is_none(), "{}: {examination}", case.formula);
            }
        }
        assert_eq!(unused(), 0, "\n{usage}");
    }
}
