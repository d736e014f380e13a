//! A study as a numbered list of tasks. The list depends on the study alone.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use indexmap::IndexSet;
use sha2::{Digest, Sha256};

use super::contender::{Contender, Terms};
use super::course::Course;
use super::numbers::Work;
use super::recipe::Recipe;
use super::spec::{Families, Grid, Seconds, Study, listed};
use super::{Shard, StudyError, at, corpus, fingerprint, grid, refuse};
use crate::Engine;
use crate::results::measurement::{PROBES, Row};
use crate::study::engine_name::EngineName;

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);
/// What a step of a work limit adds to the default time, so that no machine is too slow for it.
const TIME_FOR_A_STEP: Duration = Duration::from_micros(10);
const DEFAULT_MEMORY_MIB: u64 = 2048;
pub(super) const MOST_TASKS: usize = 20_000_000;

pub(crate) struct Plan {
    entries: Vec<Entry>,
    repetitions: u32,
    pub(super) cross_check: bool,
    /// Tells this study from any other.
    pub(super) hash: String,
    /// The versions of other solvers, by name, which are no part of that.
    pub(super) versions: HashMap<String, String>,
    /// The reasons why the generator cannot meet parts of grids.
    pub(crate) left_out: IndexSet<String>,
}

struct Entry {
    family: String,
    course: Course,
    contest: Arc<Contest>,
}

/// Who runs a table's formulas, and on which terms.
struct Contest {
    solvers: Vec<(Contender, Terms)>,
}

/// One solver on one course, once.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    /// From 1.
    pub(super) number: u64,
    repetition: u32,
    family: &'a str,
    pub(super) course: &'a Course,
    pub(super) solver: &'a Contender,
    pub(super) terms: Terms,
}

impl Task<'_> {
    /// Fills in the columns about the task. Probes are a family of their own.
    pub(super) fn describe(&self, is_probe: bool, row: Row) -> Row {
        Row {
            family: format!("{}{}", self.family, if is_probe { PROBES } else { "" }),
            repetition: Some(self.repetition.into()),
            task: Some(self.number),
            ..self.solver.describe(self.terms, row)
        }
    }
}

impl Plan {
    pub(crate) fn new(study: &Study) -> Result<Self, StudyError> {
        let solvers = contenders(study)?;
        let contest = |chosen: &Option<Vec<String>>, timeout, work| {
            Contest::new(study, &solvers, chosen.as_deref(), timeout, work).map(Arc::new)
        };
        let repetitions = study.repetitions.map_or(1, u32::from);
        let mut plan = Self {
            entries: Vec::new(),
            repetitions,
            cross_check: study.cross_check,
            hash: String::new(),
            versions: HashMap::new(),
            left_out: IndexSet::new(),
        };
        for (i, grid) in study.random.iter().enumerate() {
            let added = contest(&grid.solvers, grid.timeout, grid.work_limit)
                .and_then(|contest| plan.add_grid(grid, &contest));
            added.map_err(at(format!("[[random]] number {}", i + 1)))?;
        }
        for (i, families) in study.families.iter().enumerate() {
            let added = contest(&families.solvers, families.timeout, families.work_limit)
                .and_then(|contest| plan.add_families(families, &contest));
            added.map_err(at(format!("[[families]] number {}", i + 1)))?;
        }
        for files in &study.files {
            let contest = contest(&files.solvers, files.timeout, files.work_limit)
                .map_err(at(files.path.display()))?;
            for (family, recipes) in corpus::read(files)? {
                plan.add(&family, ladders(recipes, files.climb), &contest);
            }
        }
        match plan.task_count() as usize {
            0 => refuse(
                "the study has no formulas: it needs a [[random]], [[families]] or [[files]] table",
            ),
            count if count > MOST_TASKS => {
                refuse(format_args!("the study has {count} tasks, and the limit is {MOST_TASKS}"))
            }
            _ => Ok(Self { hash: plan.fingerprint(), ..plan }),
        }
    }

    fn add(
        &mut self,
        family: &str,
        courses: impl IntoIterator<Item = Course>,
        contest: &Arc<Contest>,
    ) {
        let entry =
            |course| Entry { family: family.to_owned(), course, contest: Arc::clone(contest) };
        self.entries.extend(courses.into_iter().map(entry));
    }

    fn add_grid(&mut self, table: &Grid, contest: &Arc<Contest>) -> Result<(), StudyError> {
        let mut obstacles = IndexSet::new();
        let courses = grid::courses(table, &mut obstacles).or_else(refuse)?;
        if courses.is_empty() {
            return refuse(obstacles.first().map_or("one of its lists is empty", String::as_str));
        }
        self.left_out.extend(obstacles);
        self.add(table.name.as_deref().unwrap_or("random"), courses, contest);
        Ok(())
    }

    fn add_families(&mut self, table: &Families, contest: &Arc<Contest>) -> Result<(), StudyError> {
        if table.n.is_open && !table.climb {
            return refuse("the range of `n` needs a `to`, or `climb = true`");
        }
        let mut values: Vec<_> = table.n.values.iter().collect();
        values.sort();
        for family in table.names.iter().map(|name| name.0) {
            for verdict in listed(table.verdicts.as_deref(), family.default_verdict()) {
                let member = |n: &&dashu::integer::UBig| {
                    Ok(Recipe::Member {
                        family,
                        verdict,
                        n: n.to_string().parse().map_err(at(family))?,
                    })
                };
                let recipes =
                    values.iter().map(member).collect::<Result<Vec<Recipe>, StudyError>>()?;
                // A climb may aim beyond the family's last member.
                for end in
                    [recipes.first(), recipes.last().filter(|_| !table.climb)].into_iter().flatten()
                {
                    end.instance()?;
                }
                let name = if verdict == family.default_verdict() {
                    family.to_string()
                } else {
                    format!("{family}-{verdict}")
                };
                self.add(&name, ladders(recipes, table.climb), contest);
            }
        }
        Ok(())
    }

    fn fingerprint(&self) -> String {
        let mut digest =
            Sha256::new_with_prefix(format!("{} {}", mulab_generators::VERSION, self.repetitions));
        for Entry { family, course, contest } in &self.entries {
            let solvers: Vec<_> = contest
                .solvers
                .iter()
                .map(|(solver, _)| (solver.name(), solver.settings()))
                .collect();
            let Terms { time, memory, cross_check, .. } = contest.solvers[0].1;
            let seconds = time.as_secs_f64();
            let entry = serde_json::json!([
                family,
                course.identity(),
                solvers,
                seconds,
                memory,
                cross_check
            ]);
            digest.update(entry.to_string());
            for (_, Terms { time: own, work, .. }) in &contest.solvers {
                // Without a work limit nothing is added, since stored studies are known by their hash.
                if work.is_some() || *own != time {
                    digest.update(serde_json::json!([work, own.as_secs_f64()]).to_string());
                }
            }
        }
        fingerprint(digest)
    }

    /// Records a version, given as `NAME=VERSION` or for all other solvers, in the new rows.
    pub(crate) fn state_version(&mut self, statement: &str) -> Result<(), StudyError> {
        let (name, version) =
            statement.split_once('=').map_or((None, statement), |(name, rest)| (Some(name), rest));
        let solvers = self.entries.iter().flat_map(|entry| &entry.contest.solvers);
        let others = solvers.filter(|(solver, _)| matches!(solver, Contender::External(_)));
        let meant: IndexSet<String> = others
            .map(|(solver, _)| solver.name())
            .filter(|own| name.is_none_or(|name| name == own))
            .collect();
        if meant.is_empty() {
            return refuse(format_args!(
                "the version `{statement}` is of no other solver of the study"
            ));
        }
        self.versions.extend(meant.into_iter().map(|name| (name, version.to_owned())));
        Ok(())
    }

    /// The bytes that one run may take.
    pub(super) fn memory(&self) -> u64 {
        let solvers = self.entries.iter().flat_map(|entry| &entry.contest.solvers);
        solvers.map(|(_, terms)| terms.memory).max().unwrap_or(0)
    }

    pub(super) fn task_count(&self) -> u64 {
        let once: usize = self.entries.iter().map(|entry| entry.contest.solvers.len()).sum();
        once as u64 * u64::from(self.repetitions)
    }

    /// The tasks of a shard. Repetitions lie far apart, so that a passing disturbance hits only one,
    /// and all runs on a formula fall into one shard, so that they share a machine.
    pub(super) fn tasks(&self, shard: Shard) -> impl Iterator<Item = Task<'_>> {
        let rounds = (1..=self.repetitions).flat_map(|repetition| {
            self.entries.iter().enumerate().map(move |entry| (repetition, entry))
        });
        let runs = rounds.flat_map(|(repetition, (place, entry))| {
            entry.contest.solvers.iter().map(move |solver| (place, repetition, entry, solver))
        });
        runs.zip(1..).filter_map(move |((place, repetition, entry, (solver, terms)), number)| {
            let Entry { family, course, .. } = entry;
            shard.holds(place).then_some(Task {
                number,
                repetition,
                family,
                course,
                solver,
                terms: *terms,
            })
        })
    }
}

/// One ladder of all the formulas, or one for each.
fn ladders(recipes: Vec<Recipe>, climb: bool) -> Vec<Course> {
    if climb {
        return vec![Course::Ladder(recipes)];
    }
    recipes.into_iter().map(|recipe| Course::Ladder(vec![recipe])).collect()
}

fn contenders(study: &Study) -> Result<Vec<Contender>, StudyError> {
    let engines = listed(study.engines.as_deref(), EngineName(Engine::Fast))
        .into_iter()
        .map(Contender::Engine);
    let all: Vec<Contender> =
        engines.chain(study.solvers.iter().cloned().map(Contender::External)).collect();
    let mut names = std::collections::HashSet::new();
    match all.iter().find(|solver| !names.insert(solver.name())) {
        Some(twin) => refuse(format_args!("two solvers are called `{}`", twin.name())),
        None => Ok(all),
    }
}

impl Contest {
    fn new(
        study: &Study,
        all: &[Contender],
        chosen: Option<&[String]>,
        timeout: Option<Seconds>,
        work: Option<Work>,
    ) -> Result<Self, StudyError> {
        let names: Vec<String> = all.iter().map(Contender::name).collect();
        let chosen = chosen.unwrap_or(&names);
        if let Some(name) = chosen.iter().find(|name| !names.contains(name)) {
            return refuse(format_args!(
                "unknown solver `{name}`; the study has {}",
                names.join(", ")
            ));
        }
        if chosen.is_empty() {
            return refuse("there is no engine or solver to run");
        }
        let time = study.forced_timeout.or(timeout.or(study.timeout).map(|seconds| seconds.0));
        let memory = study.memory_mib.map_or(DEFAULT_MEMORY_MIB, u64::from).saturating_mul(1 << 20);
        let work = work.or(study.work_limit).map(|work| work.0);
        let with_terms = |solver: &Contender| {
            let work = work.filter(|_| matches!(solver, Contender::Engine(_)));
            let steps = u32::try_from(work.unwrap_or(0)).unwrap_or(u32::MAX);
            let time = time.unwrap_or(DEFAULT_TIMEOUT + TIME_FOR_A_STEP * steps);
            (solver.clone(), Terms { time, work, memory, cross_check: study.cross_check })
        };
        let chosen = all.iter().filter(|solver| chosen.contains(&solver.name()));
        Ok(Self { solvers: chosen.map(with_terms).collect() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const GRID: &str = "[[random]]\nlogics = ['graded', 'serial']\nsizes = { from = 10, to = 40, factor = 2 }\ndepths = [0, 4]\nseeds = 3\n";

    fn plan(text: &str) -> Result<Plan, String> {
        Study::parse(text).and_then(|study| Plan::new(&study)).map_err(|error| error.to_string())
    }

    #[test]
    fn shards_split_the_tasks_evenly() {
        let plan = plan(&format!("repetitions = 2\nengines = ['fast', 'paper']\n{GRID}")).unwrap();
        assert_eq!((plan.task_count(), plan.left_out.len()), (2 * 2 * 2 * 5 * 3, 1));
        let shard = |index| {
            plan.tasks(format!("{index}/3").parse().unwrap())
                .map(|task| task.number)
                .collect::<Vec<_>>()
        };
        let shards = [1, 2, 3].map(shard);
        assert!(shards.iter().all(|shard| shard.len() == 40));
        let mut all = shards.concat();
        all.sort_unstable();
        assert_eq!(all, (1..=120).collect::<Vec<_>>());
    }

    #[test]
    fn the_hash_follows_the_meaning_of_the_file() {
        let hash = |text: &str| plan(text).unwrap().hash;
        assert_eq!(
            hash(GRID),
            hash(&format!(
                "# A note.\ntimeout = 10\n{}",
                GRID.replace("seeds = 3", "seeds = [1, 2, 3]")
            ))
        );
        for changed in [
            GRID.replace("seeds = 3", "seeds = [1, 2, 4]"),
            GRID.replace("[0, 4]", "[1, 4]"),
            format!("timeout = 9\n{GRID}"),
            format!("timeout = 10\nwork_limit = 9\n{GRID}"),
            format!("{GRID}atoms = 5"),
            format!("{GRID}labels = 1"),
            format!("{GRID}agents = 3"),
            format!("{GRID}weights = {{ iff = 1 }}"),
            format!("{GRID}swarm = true"),
            format!("{GRID}climb = true"),
        ] {
            assert_ne!(hash(GRID), hash(&changed));
        }
    }

    #[test]
    fn mistakes_are_named() {
        let family = "[[families]]\nnames = ['counter']\n";
        let dense =
            "[[random]]\nlogics = ['serial']\nshapes = ['clausal']\ndepths = 0\nseeds = 1\n";
        for (text, message) in [
            (dense.to_owned(), "it needs `sizes`"),
            (format!("{dense}atoms = 5\ndensities = [2, 2.0]"), "2 is listed twice"),
            (format!("{dense}atoms = 5\ndensities = 1.2345"), "three decimal places"),
            (format!("{dense}atoms = 5\ndensities = {{ from = 1 }}"), "`densities` needs a `to`"),
            (format!("{dense}atoms = 5\nsizes = 900\ndensities = 1"), "leave one out"),
            (format!("{dense}atoms = 5\nfind_density = {{ from = 2, to = 1 }}"), "`from` below"),
            (
                format!("{dense}atoms = 5\nsizes = 99\nfind_density = {{ from = 1, to = 2 }}"),
                "left open",
            ),
            (format!("{GRID}densities = 2"), "only the shapes clausal and automata"),
            (format!("{GRID}weights = {{ xor = 1 }}"), "unknown operator `xor`"),
            (format!("{GRID}weights = {{ iff = 1 }}\nswarm = true"), "its own weights"),
            (format!("{GRID}sample = {{ width = 0.1 }}"), "at least 1"),
            (format!("{GRID}sample = {{ quantile = 75 }}"), "between 0 and 1"),
            (format!("{GRID}work_limit = 0"), "work is from 1"),
            (format!("timout = 1\n{GRID}"), "unknown field `timout`"),
            (format!("{GRID}shape = 'uniform'"), "unknown field `shape`"),
            (GRID.replace("factor", "times"), "unknown key `times`"),
            (GRID.replace("factor = 2", "factor = 1"), "does not advance"),
            (GRID.replace("to = 40,", ""), "`sizes` needs a `to`"),
            (GRID.replace("graded", "grade"), "unknown logic `grade`"),
            (GRID.replace("[0, 4]", "[40]"), "too small for alternation depth 40"),
            (GRID.replace("[0, 4]", "[-1]"), "expected a whole number"),
            (format!("{GRID}solvers = ['other']"), "unknown solver `other`"),
            (format!("{GRID}timeout = 0"), "positive number of seconds"),
            (format!("{family}n = {{ from = 1 }}"), "or `climb = true`"),
            (format!("{family}n = [1, '10^9']"), "stops at n ="),
            ("format = 2\nnew = 1".to_owned(), "needs a newer mulab"),
            (String::new(), "no formulas"),
        ] {
            let error = plan(&text).err().unwrap_or_default();
            assert!(error.contains(message), "{text}: {error}");
        }
    }
}
