//! A study as a numbered list of tasks. The list depends on the study alone.

use std::sync::Arc;
use std::time::Duration;

use mulab_generators::{Fragment, Generator, Settings, Shape};
use sha2::{Digest, Sha256};

use super::contender::{Contender, Terms};
use super::numbers::Numbers;
use super::recipe::Recipe;
use super::spec::{Families, Grid, Seconds, Study, listed};
use super::{Shard, StudyError, at, corpus, fingerprint, refuse};
use crate::Engine;
use crate::study::engine_name::EngineName;

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);
const DEFAULT_MEMORY_MIB: u64 = 2048;
pub(super) const MOST_TASKS: usize = 20_000_000;

pub(crate) struct Plan {
    ladders: Vec<Ladder>,
    repetitions: u32,
    /// Tells this study from any other.
    pub(super) hash: String,
    /// The parts of grids that the generator cannot meet, with the reasons.
    pub(crate) left_out: Vec<String>,
}

/// Formulas that a solver takes in order, until it leaves one undecided. Most ladders have one.
pub(super) struct Ladder {
    pub(super) family: String,
    pub(super) steps: Vec<Recipe>,
    pub(super) contest: Arc<Contest>,
}

/// Who runs a table's formulas, and on which terms.
pub(super) struct Contest {
    solvers: Vec<Contender>,
    pub(super) terms: Terms,
}

/// One solver on one ladder, once.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    /// From 1.
    pub(super) number: u64,
    pub(super) repetition: u32,
    pub(super) ladder: &'a Ladder,
    pub(super) solver: &'a Contender,
}

impl Plan {
    pub(crate) fn new(study: &Study) -> Result<Self, StudyError> {
        let solvers = contenders(study)?;
        let contest = |chosen: &Option<Vec<String>>, timeout| {
            Contest::new(study, &solvers, chosen.as_deref(), timeout).map(Arc::new)
        };
        let repetitions = study.repetitions.map_or(1, u32::from);
        let mut plan =
            Self { ladders: Vec::new(), repetitions, hash: String::new(), left_out: Vec::new() };
        for (i, grid) in study.random.iter().enumerate() {
            let added = contest(&grid.solvers, grid.timeout)
                .and_then(|contest| plan.add_grid(grid, &contest));
            added.map_err(at(format!("[[random]] number {}", i + 1)))?;
        }
        for (i, families) in study.families.iter().enumerate() {
            let added = contest(&families.solvers, families.timeout)
                .and_then(|contest| plan.add_families(families, &contest));
            added.map_err(at(format!("[[families]] number {}", i + 1)))?;
        }
        for files in &study.files {
            let contest =
                contest(&files.solvers, files.timeout).map_err(at(files.path.display()))?;
            for (family, recipes) in corpus::read(files)? {
                plan.add(&family, recipes, files.climb, &contest);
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

    fn add(&mut self, family: &str, recipes: Vec<Recipe>, climb: bool, contest: &Arc<Contest>) {
        let ladder =
            |steps| Ladder { family: family.to_owned(), steps, contest: Arc::clone(contest) };
        if climb {
            self.ladders.push(ladder(recipes));
        } else {
            self.ladders.extend(recipes.into_iter().map(|recipe| ladder(vec![recipe])));
        }
    }

    fn add_grid(&mut self, grid: &Grid, contest: &Arc<Contest>) -> Result<(), StudyError> {
        let seeds: Vec<u64> = grid.seeds.0.small("seeds").or_else(refuse)?;
        let mut cells = Vec::new();
        let mut obstacles = indexmap::IndexSet::new();
        for settings in grid_cells(grid, MOST_TASKS / seeds.len()).or_else(refuse)? {
            match Generator::new(settings.clone()) {
                Ok(_) => cells.push(Arc::new(settings)),
                Err(obstacle) => drop(obstacles.insert(obstacle.to_string())),
            }
        }
        if cells.is_empty() {
            return refuse(obstacles.first().map_or("one of its lists is empty", String::as_str));
        }
        self.left_out.extend(obstacles);
        // Seed by seed, so that an unfinished study already covers the whole grid.
        for seed in seeds {
            let recipes = cells
                .iter()
                .map(|settings| Recipe::Random { settings: Arc::clone(settings), seed });
            self.add(grid.name.as_deref().unwrap_or("random"), recipes.collect(), false, contest);
        }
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
                self.add(&name, recipes, table.climb, contest);
            }
        }
        Ok(())
    }

    fn fingerprint(&self) -> String {
        let mut digest =
            Sha256::new_with_prefix(format!("{} {}", mulab_generators::VERSION, self.repetitions));
        for Ladder { family, steps, contest } in &self.ladders {
            let solvers: Vec<_> =
                contest.solvers.iter().map(|solver| (solver.name(), solver.settings())).collect();
            let steps: Vec<String> = steps.iter().map(Recipe::identity).collect();
            let Terms { time, memory, cross_check } = contest.terms;
            digest.update(
                serde_json::json!([
                    family,
                    steps,
                    solvers,
                    time.as_secs_f64(),
                    memory,
                    cross_check
                ])
                .to_string(),
            );
        }
        fingerprint(digest)
    }

    pub(super) fn task_count(&self) -> u64 {
        let once: usize = self.ladders.iter().map(|ladder| ladder.contest.solvers.len()).sum();
        once as u64 * u64::from(self.repetitions)
    }

    /// The tasks of a shard. Repetitions lie far apart, so that a passing disturbance hits only one,
    /// and all runs on a formula fall into one shard, so that they share a machine.
    pub(super) fn tasks(&self, shard: Shard) -> impl Iterator<Item = Task<'_>> {
        let rounds = (1..=self.repetitions).flat_map(|repetition| {
            self.ladders.iter().enumerate().map(move |ladder| (repetition, ladder))
        });
        let runs = rounds.flat_map(|(repetition, (place, ladder))| {
            ladder.contest.solvers.iter().map(move |solver| (place, repetition, ladder, solver))
        });
        runs.zip(1..).filter_map(move |((place, repetition, ladder, solver), number)| {
            shard.holds(place).then_some(Task { number, repetition, ladder, solver })
        })
    }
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
        let terms =
            Terms { time: time.unwrap_or(DEFAULT_TIMEOUT), memory, cross_check: study.cross_check };
        Ok(Self {
            solvers: all.iter().filter(|solver| chosen.contains(&solver.name())).cloned().collect(),
            terms,
        })
    }
}

/// Every combination of a grid's values but the seeds.
fn grid_cells(grid: &Grid, most: usize) -> Result<Vec<Settings>, String> {
    /// Multiplies the cells by the values of one more setting.
    fn vary<T: Copy>(
        cells: Vec<Settings>,
        values: &[T],
        most: usize,
        set: fn(&mut Settings, T),
    ) -> Result<Vec<Settings>, String> {
        if cells.len().saturating_mul(values.len()) > most {
            return Err(format!("the grid has more than {MOST_TASKS} formulas"));
        }
        let with = |cell: &Settings, value| {
            let mut cell = cell.clone();
            set(&mut cell, value);
            cell
        };
        Ok(cells.iter().flat_map(|cell| values.iter().map(|&value| with(cell, value))).collect())
    }

    let cells: Vec<Settings> =
        grid.logics.iter().map(|logic| Settings::new(logic.0, 1, 0)).collect();
    let usual_bits = Numbers::one(cells.first().map_or(1, |cell| cell.number_bits));
    let bits = grid.number_bits.as_ref().unwrap_or(&usual_bits).small("number_bits")?;
    let cells = vary(cells, &[grid.degree], most, |cell, degree| cell.degree = degree)?;
    let cells =
        vary(cells, &listed(grid.shapes.as_deref(), Shape::Conflict), most, |cell, shape| {
            cell.shape = shape
        })?;
    let cells = vary(
        cells,
        &listed(grid.fragments.as_deref(), Fragment::Guarded),
        most,
        |cell, fragment| cell.fragment = fragment,
    )?;
    let cells = vary(cells, &bits, most, |cell, bits| cell.number_bits = bits)?;
    let cells = vary(cells, &grid.sizes.small("sizes")?, most, |cell, size| cell.size = size)?;
    vary(cells, &grid.depths.small("depths")?, most, |cell, depth| cell.alternation = depth)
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
        ] {
            assert_ne!(hash(GRID), hash(&changed));
        }
    }

    #[test]
    fn mistakes_are_named() {
        let family = "[[families]]\nnames = ['counter']\n";
        for (text, message) in [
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
