//! Many problems of one logic and language, before some solvers, on several threads.

use std::io;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::findings::Findings;
use super::oracles::{Examination, Examiner};
use super::problem::Problem;
use super::tally::Tally;
use crate::Logic;
use crate::syntax::language::Language;

/// A campaign ends at whichever of these it reaches first.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub(crate) count: u64,
    pub(crate) time: Duration,
}

pub(crate) struct Campaign<'a> {
    pub(crate) examiners: Vec<Examiner<'a>>,
    pub(crate) language: &'a Language,
    pub(crate) logic: Logic,
}

impl Campaign<'_> {
    /// A tally for each examiner. `progress` sees them after each problem.
    pub(crate) fn run(
        &self,
        findings: &Findings,
        seed: u64,
        extent: Extent,
        jobs: usize,
        progress: impl Fn(&[Tally]) + Sync,
    ) -> io::Result<Vec<Tally>> {
        let tallies = Mutex::new(vec![Tally::default(); self.examiners.len()]);
        let (next, stopped, start) = (AtomicU64::new(0), AtomicBool::new(false), Instant::now());
        let work = || -> io::Result<()> {
            while !stopped.load(Ordering::Relaxed) && start.elapsed() < extent.time {
                let index = next.fetch_add(1, Ordering::Relaxed);
                if index >= extent.count {
                    break;
                }
                let problem = self.language.problem(self.logic, seed, index);
                let origin = format!("case {index} of seed {seed}");
                let examine = |examiner| findings.examine(examiner, &problem, Some(index), &origin);
                let examinations: io::Result<Vec<_>> = self.examiners.iter().map(examine).collect();
                stopped.fetch_or(examinations.is_err(), Ordering::Relaxed);
                let mut tallies = tallies.lock().unwrap_or_else(PoisonError::into_inner);
                for (tally, examination) in tallies.iter_mut().zip(examinations?) {
                    tally.add(&problem.formula, &examination);
                }
                progress(&tallies);
            }
            Ok(())
        };
        std::thread::scope(|scope| {
            let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, work);
            let workers: Vec<_> = (0..jobs).map(spawn).collect();
            let resume = |panic| std::panic::resume_unwind(panic);
            workers.into_iter().try_for_each(|worker| worker?.join().unwrap_or_else(resume))
        })?;
        Ok(tallies.into_inner().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Findings {
    /// Examines a problem, and adds what is found. An error is the machine's fault.
    pub(crate) fn examine(
        &self,
        examiner: &Examiner,
        problem: &Problem,
        turn: Option<u64>,
        origin: &str,
    ) -> io::Result<Examination> {
        let examination = examiner.examine(problem, turn);
        examiner.solver.mishap()?;
        if let Some(contradiction) = examination.contradiction() {
            self.add(examiner, contradiction, origin)?;
        }
        examiner.solver.mishap().map(|()| examination)
    }
}
