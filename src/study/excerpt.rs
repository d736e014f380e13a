//! A study of some recorded runs alone, which any release can run.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use toml::{Table, Value};

use super::{Replay, StudyError, at, refuse};
use crate::results::measurement::Row;
use crate::system::files;

/// The nightly scripts know such a study by this line.
const HEADING: &str = "# The formulas that regressed, with the solvers that ran them.";

/// Writes the rows' formulas and a `study.toml` into a new folder. Each family stays a family, and
/// keeps its solver and its limits.
pub(crate) fn write_excerpt(
    rows: &[Row],
    repetitions: u32,
    folder: &Path,
) -> Result<(), StudyError> {
    if fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_some()) {
        return refuse(format_args!("{} is not empty", folder.display()));
    }
    let mut groups: BTreeMap<_, Vec<&Row>> = BTreeMap::new();
    for row in rows {
        groups.entry((&row.solver, &row.logic, &row.family)).or_default().push(row);
    }
    let (mut tables, mut solvers) = (Vec::new(), BTreeMap::new());
    for (number, ((solver, logic, family), rows)) in (1..).zip(groups) {
        // Formulas from files have the family that their folder names.
        let plain = |word: &str| word.replace(|c: char| !c.is_ascii_alphanumeric(), "-");
        let name = format!("{number}-{}/{}", plain(logic), plain(family));
        fs::create_dir_all(folder.join(&name)).map_err(at(folder.display()))?;
        for (number, &row) in (1..).zip(&rows) {
            let replay = Replay::new(row.clone())?;
            let known = row.expected.map(|verdict| format!(".{verdict}")).unwrap_or_default();
            files::replace(&folder.join(&name).join(format!("{number}{known}.mu")), replay.text())?;
            solvers.insert(solver.as_str(), replay.external_solver()?);
        }
        let mut table = Table::new();
        table.insert("path".into(), name.into());
        table.insert("solvers".into(), vec![solver.as_str()].into());
        let time = rows.iter().filter_map(|row| row.time_limit_seconds).reduce(f64::max);
        table.extend(time.map(|seconds| ("timeout".into(), seconds.into())));
        // A formula that had no limit on work must not get one.
        let work = rows.iter().map(|row| row.work_limit).collect::<Option<Vec<u64>>>();
        let work = work.and_then(|limits| limits.into_iter().max());
        table.extend(work.map(|steps| ("work_limit".into(), steps.to_string().into())));
        tables.push(table);
    }
    let engines = solvers.iter().filter(|(_, other)| other.is_none()).map(|(&name, _)| name);
    let others = Value::try_from(Vec::from_iter(solvers.values().flatten()));
    let mut study = Table::new();
    study.insert("format".into(), 1.into());
    study.insert("repetitions".into(), repetitions.into());
    study.insert("cross_check".into(), rows.iter().any(|row| row.cross_check.is_some()).into());
    study.insert("engines".into(), Vec::from_iter(engines).into());
    study.insert("solvers".into(), others.map_err(at("column `solver_settings`"))?);
    study.insert("files".into(), tables.into());
    let memory = rows.iter().filter_map(|row| u32::try_from(row.memory_limit_bytes? >> 20).ok());
    study.extend(memory.max().map(|mebibytes| ("memory_mib".into(), mebibytes.into())));
    Ok(files::replace(&folder.join("study.toml"), format!("{HEADING}\n{study}"))?)
}
