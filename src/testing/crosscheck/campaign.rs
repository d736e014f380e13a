//! Many cases of one logic, before every solver, on several threads.

use std::io;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::case::{Case, Variety};
use super::findings::Findings;
use super::oracles::{Examination, Examiner};
use super::tally::Tally;
use crate::Logic;

/// A campaign ends at whichever of these it reaches first.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub(crate) count: u64,
    pub(crate) time: Duration,
}

pub(crate) struct Campaign<'a> {
    pub(crate) examiners: &'a [Examiner<'a>],
    pub(crate) findings: &'a Findings,
    pub(crate) variety: Variety,
    pub(crate) seed: u64,
    pub(crate) extent: Extent,
    pub(crate) jobs: usize,
}

impl Campaign<'_> {
    /// A tally for each examiner. `progress` sees them after each case.
    pub(crate) fn run(
        &self,
        logic: Logic,
        progress: impl Fn(&[Tally]) + Sync,
    ) -> io::Result<Vec<Tally>> {
        let tallies = Mutex::new(vec![Tally::default(); self.examiners.len()]);
        let (next, stopped, start) = (AtomicU64::new(0), AtomicBool::new(false), Instant::now());
        let work = || -> io::Result<()> {
            while !stopped.load(Ordering::Relaxed) && start.elapsed() < self.extent.time {
                let index = next.fetch_add(1, Ordering::Relaxed);
                if index >= self.extent.count {
                    break;
                }
                let case = self.variety.case(logic, self.seed, index);
                let examinations = self.examine(&case, index);
                stopped.fetch_or(examinations.is_err(), Ordering::Relaxed);
                let mut tallies = tallies.lock().unwrap_or_else(PoisonError::into_inner);
                for (tally, examination) in tallies.iter_mut().zip(examinations?) {
                    tally.add(&case.formula, &examination);
                }
                progress(&tallies);
            }
            Ok(())
        };
        std::thread::scope(|scope| {
            let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, work);
            let workers: Vec<_> = (0..self.jobs).map(spawn).collect();
            let resume = |panic| std::panic::resume_unwind(panic);
            workers.into_iter().try_for_each(|worker| worker?.join().unwrap_or_else(resume))
        })?;
        Ok(tallies.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    fn examine(&self, case: &Case, index: u64) -> io::Result<Vec<Examination>> {
        let examine = |examiner: &Examiner| {
            let examination = examiner.examine(case, Some(index));
            if let Some(contradiction) = examination.contradiction() {
                let origin = format!("case {index} of seed {}", self.seed);
                self.findings.add(examiner, contradiction, &origin)?;
            }
            Ok(examination)
        };
        self.examiners.iter().map(examine).collect()
    }
}
