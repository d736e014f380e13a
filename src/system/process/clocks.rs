//! Divides the wall time of a run into the parts that its limits count.
//!
//! Invariant: time in which the job was suspended uses up no limit. That is time in which
//! mulab itself did not run, as a long gap between two samples shows, or in which the run was stopped.

use std::time::{Duration, Instant};

use super::tree::Activity;
use super::{LONGEST_PAUSE, Limits};

/// Samples that are further apart show that mulab was suspended.
const GAP: Duration = Duration::from_millis(250);
/// A run that stays stopped for longer while mulab goes on has stopped itself, and counts as asleep.
const LONGEST_STOP: Duration = Duration::from_secs(10);

pub(super) struct Clocks {
    last_sample: Instant,
    activity: Activity,
    /// The wall time without the suspensions.
    elapsed: Duration,
    asleep: Duration,
    suspended: Duration,
    stopped: Duration,
}

impl Clocks {
    pub(super) fn new(start: Instant) -> Self {
        let [elapsed, asleep, suspended, stopped] = [Duration::ZERO; 4];
        let activity = Activity::Runnable;
        Self { last_sample: start, activity, elapsed, asleep, suspended, stopped }
    }

    /// After the pause, or when the wall time runs out.
    pub(super) fn next_sample(&self, pause: Duration, limits: Limits) -> Instant {
        let left = limits.time.map_or(pause, |limit| limit.saturating_sub(self.elapsed));
        self.last_sample + pause.min(left)
    }

    /// Accounts for the time up to a sample, or up to the end, where there is no activity to see.
    pub(super) fn advance(&mut self, now: Instant, activity: Option<Activity>) {
        let mut interval = now.saturating_duration_since(self.last_sample);
        let before = self.activity;
        (self.last_sample, self.activity) = (now, activity.unwrap_or(self.activity));
        if interval > GAP {
            // Some of it counts, so that the limits are reached however slow the samples are.
            self.suspended += interval - LONGEST_PAUSE;
            interval = LONGEST_PAUSE;
        }
        if self.activity == Activity::Stopped && self.stopped < LONGEST_STOP {
            self.stopped += interval;
        } else {
            self.elapsed += interval;
            for _ in [before, self.activity].into_iter().filter(|&end| end != Activity::Runnable) {
                self.asleep += interval / 2;
            }
        }
    }

    pub(super) fn have_run_out(&self, cpu_time: Duration, limits: Limits) -> bool {
        // A run that neither works nor waits for a core must end too.
        let second = Duration::from_secs(1);
        let sleep = limits.cpu_time.map(|time| time.saturating_mul(2).saturating_add(second));
        let clocks =
            [(self.elapsed, limits.time), (cpu_time, limits.cpu_time), (self.asleep, sleep)];
        clocks.into_iter().any(|(used, limit)| limit.is_some_and(|limit| used >= limit))
    }

    pub(super) fn asleep(&self) -> Duration {
        self.asleep
    }

    pub(super) fn suspended(&self) -> Duration {
        self.suspended + self.stopped
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether a limit of a second runs out over so many samples, so many milliseconds apart.
    fn runs_out(limits: Limits, samples: u32, milliseconds: u64, activity: Activity) -> bool {
        let start = Instant::now();
        let mut clocks = Clocks::new(start);
        for sample in 1..=samples {
            clocks.advance(start + Duration::from_millis(milliseconds) * sample, Some(activity));
        }
        clocks.have_run_out(Duration::ZERO, limits)
    }

    #[test]
    fn a_suspension_uses_up_no_limit_but_a_run_that_stops_itself_ends() {
        let (second, none) = (Some(Duration::from_secs(1)), Limits::default());
        for limits in [Limits { time: second, ..none }, Limits { cpu_time: second, ..none }] {
            assert!(runs_out(limits, 200, 20, Activity::Asleep));
            assert!(!runs_out(limits, 1, 3_600_000, Activity::Asleep));
            assert!(!runs_out(limits, 200, 20, Activity::Stopped));
            assert!(runs_out(limits, 1000, 20, Activity::Stopped));
        }
    }
}
