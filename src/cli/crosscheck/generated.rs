//! `crosscheck` on generated formulas: one campaign for each logic and language.

use std::error::Error;
use std::time::Duration;

use clap::value_parser;
use indicatif::{ProgressBar, ProgressStyle};

use super::{Bounds, Session, Tested};
use crate::Logic;
use crate::cli::input::seconds;
use crate::syntax::language::{Extension, Language};
use crate::system::files;
use crate::system::process::external::settings::names;
use crate::testing::crosscheck::{Campaign, Examiner, Extent, Problem, Readiness, Tally};

const DEFAULT_COUNT: u64 = 1000;

#[derive(clap::Args)]
#[command(next_help_heading = "Generated formulas")]
pub(super) struct Generated {
    /// The logic; may be repeated [default: every logic that the solver's syntax has]
    #[arg(long, value_delimiter = ',')]
    logic: Vec<Logic>,
    /// The seed, which gives the same formulas on every machine
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// How many formulas of each logic [default: 1000, or no limit with --time]
    #[arg(long)]
    count: Option<u64>,
    /// Stop after this long, which the logics share equally
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time: Option<Duration>,
    /// The largest size to generate
    #[arg(long, default_value_t = Language::USUAL_SIZE as u32)]
    #[arg(value_parser = value_parser!(u32).range(1..=Language::MOST_SIZE as i64))]
    max_size: u32,
    /// Only formulas with assumptions, mixed-logics or congruences, in the logics that can have
    /// them; may be repeated
    #[arg(long, value_name = "EXTENSION", value_delimiter = ',')]
    using: Vec<Extension>,
}

impl Generated {
    pub(super) fn apply_to(&self, language: Language) -> Language {
        Language { in_every_case: self.using.clone(), ..language }.max_size(self.max_size as usize)
    }

    /// The logics that were asked for, of those in which a language has such cases.
    fn logics(&self, language: &Language) -> Vec<Logic> {
        let (own, asked) = (language.tested_logics(), &self.logic);
        let asked = if asked.is_empty() { Logic::ALL } else { asked };
        let can_draw = |logic| self.using.iter().all(|&used| language.can_draw(used, logic));
        asked.iter().copied().filter(|&logic| own.contains(&logic) && can_draw(logic)).collect()
    }

    fn extensions(&self) -> String {
        Vec::from_iter(self.using.iter().map(Extension::to_string)).join(" and ")
    }

    pub(super) fn run(&self, session: &mut Session, bounds: &Bounds) -> Result<(), Box<dyn Error>> {
        let own = self.apply_to(bounds.narrow(Language::own()));
        if self.logics(&own).is_empty() {
            return Err(format!(
                "no formula with these options has {}; congruences need presburger logic, and \
                 mixed-logics needs labels and another logic than coalition",
                self.extensions()
            )
            .into());
        }
        let ready = self.ready_solvers(session)?;
        let mut campaigns: Vec<Campaign> = Vec::new();
        for logic in self.logics(&own) {
            let (first, mulab) = (campaigns.len(), session.mulab);
            if session.others.is_empty() {
                campaigns.push(Campaign { examiners: vec![mulab], language: &own, logic });
            }
            for tested in ready.iter().filter(|it| self.logics(&it.language).contains(&logic)) {
                let (examiner, language) = (session.examiner(tested), &tested.language);
                match campaigns[first..].iter_mut().find(|other| other.language == language) {
                    Some(shared) => shared.examiners.push(examiner),
                    None => campaigns.push(Campaign {
                        examiners: vec![mulab, examiner],
                        language,
                        logic,
                    }),
                }
            }
        }
        let count = self.count.or(self.time.is_none().then_some(DEFAULT_COUNT));
        let share = |time| time / campaigns.len().max(1) as u32;
        let extent = Extent {
            count: count.unwrap_or(u64::MAX),
            time: self.time.map_or(Duration::MAX, share),
        };
        for campaign in &campaigns {
            let (bar, jobs) = (progress_bar(campaign.logic, count), session.jobs.get());
            let tallies =
                campaign.run(&session.findings, self.seed, extent, jobs, |all| show(&bar, all));
            bar.finish_and_clear();
            for (examiner, tally) in campaign.examiners.iter().zip(tallies?) {
                report(session, campaign.logic, examiner, &tally);
            }
        }
        Ok(())
    }

    /// Tries each solver's set-up. One that fails even on trivial formulas is judged on those.
    fn ready_solvers<'a>(
        &self,
        session: &mut Session<'a>,
    ) -> Result<Vec<&'a Tested>, Box<dyn Error>> {
        let mut ready = Vec::new();
        for tested in session.others {
            let (name, logics) = (tested.name(), self.logics(&tested.language));
            if logics.is_empty() && !self.using.is_empty() {
                let used = self.extensions();
                return Err(format!(
                    "{name} does not read {used} in the logics given; if it does, say so with its \
                     setting `with`"
                )
                .into());
            } else if logics.is_empty() {
                let own = names(tested.language.tested_logics());
                return Err(format!("{name} reads none of the logics given, only {own}").into());
            }
            match tested.external.try_out(&tested.language, &logics, !self.logic.is_empty())? {
                Readiness::Ready => ready.push(tested),
                Readiness::Hopeless(problems) => {
                    files::note(format_args!(
                        "note: {name} gives no answer even on `p` and `p & !p`, so it is asked \
                         nothing else; check its command, its setting `syntax`, and --timeout"
                    ));
                    judge_trivial(session, tested, &problems)?;
                }
            }
        }
        Ok(ready)
    }
}

fn judge_trivial<'a>(
    session: &mut Session<'a>,
    tested: &'a Tested,
    problems: &[Problem],
) -> std::io::Result<()> {
    let (examiner, mut tally) = (session.examiner(tested), Tally::default());
    for problem in problems {
        let examination =
            session.findings.examine(&examiner, problem, Some(0), "a trivial case")?;
        tally.add(&problem.formula, &examination);
    }
    report(session, problems[0].formula.logic(), &examiner, &tally);
    Ok(())
}

fn report(session: &mut Session, logic: Logic, examiner: &Examiner, tally: &Tally) {
    let name = examiner.solver.name();
    session.print(format_args!("{logic}, {name}: {tally}"));
    let decided = tally.sat + tally.unsat;
    if decided > 0 {
        session.note_decision(name);
    }
    if decided > 0 && 2 * decided < tally.formulas {
        files::note(format_args!(
            "warning: {name} decided only {decided} of {} {logic} formulas",
            tally.formulas
        ));
    }
}

/// It shows only on a terminal.
fn progress_bar(logic: Logic, count: Option<u64>) -> ProgressBar {
    let (bar, template) = match count {
        Some(count) => (ProgressBar::new(count), "{prefix} {bar:12} {pos}/{len} {wide_msg}"),
        None => (ProgressBar::no_length(), "{prefix} {elapsed} {pos} {wide_msg}"),
    };
    let style = ProgressStyle::with_template(template).expect("the template is well formed");
    bar.with_style(style).with_prefix(logic.name())
}

fn show(bar: &ProgressBar, tallies: &[Tally]) {
    let Tally { formulas, sat, unsat, .. } = tallies[0];
    let discrepancies: u64 = tallies.iter().map(|tally| tally.discrepancies).sum();
    bar.set_position(formulas);
    bar.set_message(format!("{sat} sat, {unsat} unsat, {discrepancies} discrepancies"));
}
