//! `crosscheck` on the formulas of some files.

use std::error::Error;
use std::io;
use std::path::{Path, PathBuf};

use super::Session;
use crate::Model;
use crate::cli::input::Input;
use crate::syntax::limits;
use crate::syntax::read::document::Entry;
use crate::system::{files, parallel};
use crate::testing::crosscheck::{Examination, Examiner, Findings, Problem};

/// How many formulas each thread gets before their lines are printed, in the order of the files.
const BATCH: usize = 8;

pub(super) fn run(session: &mut Session, paths: &[PathBuf]) -> Result<(), Box<dyn Error>> {
    let problems: Vec<_> =
        paths.iter().map(|path| read_problems(path)).collect::<Result<_, _>>()?;
    let problems: Vec<(String, Problem)> = problems.into_iter().flatten().collect();
    let mut examiners = vec![session.mulab];
    for tested in session.others {
        let mut formulas = problems.iter().map(|(_, problem)| &problem.formula);
        if let Some(formula) = formulas.find(|formula| tested.language.admits(formula)) {
            tested.external.try_plain(&tested.language, formula.logic())?;
        }
        examiners.push(session.examiner(tested));
    }
    for batch in
        problems.chunks(if session.jobs.get() > 1 { BATCH * session.jobs.get() } else { 1 })
    {
        let examine = |(origin, problem): &(String, Problem)| {
            let each = |examiner| examine(&session.findings, examiner, problem, origin);
            examiners.iter().map(each).collect::<io::Result<Vec<_>>>()
        };
        let examinations = parallel::try_map(batch, session.jobs, examine)?;
        for ((origin, _), examinations) in batch.iter().zip(examinations) {
            for (examiner, examination) in examiners.iter().zip(examinations) {
                let name = examiner.solver.name();
                let Some(examination) = examination else {
                    session.print(format_args!("{origin}: {name} does not read this formula"));
                    continue;
                };
                if examination.decision.is_some() {
                    session.note_decision(name);
                }
                let culprit = examination.contradiction().map_or(name, |found| found.culprit(name));
                session.print(format_args!("{origin}: {culprit} {examination}"));
            }
        }
    }
    Ok(())
}

/// There is no examination if the formula cannot be said in the solver's language.
fn examine(
    findings: &Findings,
    examiner: &Examiner,
    problem: &Problem,
    origin: &str,
) -> io::Result<Option<Examination>> {
    let Some(formula) = examiner.language.fit(problem.formula.clone()) else { return Ok(None) };
    let problem = Problem { formula, planted: problem.planted.clone() };
    findings.examine(examiner, &problem, None, origin).map(Some)
}

/// The formulas of a file in any syntax, each with its name. Prints their warnings.
fn read_problems(path: &Path) -> Result<Vec<(String, Problem)>, Box<dyn Error>> {
    let formulas = Input::of_file(path).load()?;
    let model = Findings::model_path(path);
    let planted = model.is_file().then(|| read_model(&model)).transpose()?;
    let problem = |entry: &Entry| {
        let name = match formulas.entries() {
            [_] => path.display().to_string(),
            _ => format!("{}, formula {}", path.display(), entry.number),
        };
        Ok((name, Problem { formula: formulas.parse(entry)?.formula, planted: planted.clone() }))
    };
    formulas.entries().iter().map(problem).collect()
}

fn read_model(path: &Path) -> Result<Model, Box<dyn Error>> {
    let text = files::read_text(path, limits::TEXT_BYTES)?;
    Ok(Model::from_json(&text).map_err(|error| format!("{}: {error}", path.display()))?)
}
