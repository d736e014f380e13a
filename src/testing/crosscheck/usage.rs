//! How often each technique of the fast engine has run.

use std::fmt;
use std::sync::{Mutex, PoisonError};

use crate::base::tuning::{Technique, Uses};

/// Counts that any thread may add to.
#[derive(Debug, Default)]
pub(crate) struct Usage(Mutex<Vec<Count>>);

#[derive(Clone, Copy, Debug, Default)]
struct Count {
    solves: u64,
    uses: u64,
}

impl Usage {
    pub(super) fn add(&self, uses: &Uses) {
        let mut counts = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        counts.resize(uses.len(), Count::default());
        for (count, &uses) in counts.iter_mut().zip(uses) {
            count.solves += u64::from(uses > 0);
            count.uses += u64::from(uses);
        }
    }

    fn of(&self, technique: Technique) -> Count {
        let counts = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        counts.get(technique as usize).copied().unwrap_or_default()
    }
}

/// A row for each technique.
impl fmt::Display for Usage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:20} {:>10} {:>12}", "technique", "solves", "uses")?;
        Technique::ALL.into_iter().try_for_each(|technique| {
            let Count { solves, uses } = self.of(technique);
            write!(f, "\n{:20} {solves:10} {uses:12}", technique.name())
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
        let examiner = Examiner { solver, language: &Language::default(), reference: None, effort };
        let unused = || Technique::ALL.into_iter().filter(|&t| usage.of(t).solves == 0).count();
        for index in (0..1000).take_while(|&index| index < 100 || unused() > 0) {
            for &logic in Logic::ALL {
                let case = Language::default().problem(logic, 0, index);
                let examination = examiner.examine(&case, Some(index));
                assert!(examination.contradiction().is_none(), "{}: {examination}", case.formula);
            }
        }
        assert_eq!(unused(), 0, "\n{usage}");
    }
}
