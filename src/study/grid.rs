//! A `[[random]]` table as courses.

use std::collections::BTreeMap;
use std::sync::Arc;

use indexmap::IndexSet;
use mulab_generators::{Fragment, Operator, Settings, Shape, Weights};

use super::cell::Request;
use super::course::{Course, Series};
use super::numbers::Numbers;
use super::plan::MOST_TASKS;
use super::recipe::Recipe;
use super::spec::{Grid, listed};

/// The courses of a grid. The reasons why the generator cannot meet a part go to `obstacles`.
pub(super) fn courses(
    grid: &Grid,
    obstacles: &mut IndexSet<String>,
) -> Result<Vec<Course>, String> {
    check(grid)?;
    let seeds: Arc<[u64]> = grid.seeds.0.small("seeds")?.into();
    let lowest = grid.find_density.map(|search| search.from.0);
    let mut cell = |request: &Request| {
        let cell = request.cell_at(lowest.or(request.settings.density));
        cell.map_err(|obstacle| obstacles.insert(obstacle.to_string())).ok()
    };
    let mut requests = requests(grid, MOST_TASKS / seeds.len())?;
    if !grid.climb && grid.find_density.is_none() && grid.sample.is_none() {
        let cells: Vec<_> = requests.iter().filter_map(cell).map(Arc::new).collect();
        let run =
            |cell, seed| Course::Ladder(vec![Recipe::Random { cell: Arc::clone(cell), seed }]);
        // Seed by seed, so that an unfinished study already covers the whole grid.
        let rounds = seeds.iter().flat_map(|&seed| cells.iter().map(move |cell| run(cell, seed)));
        return Ok(rounds.collect());
    }
    let series = |rungs| {
        let (search, sampling) = (grid.find_density, grid.sample);
        Course::Series(Box::new(Series { rungs, seeds: Arc::clone(&seeds), search, sampling }))
    };
    if !grid.climb {
        requests.retain(|request| cell(request).is_some());
        return Ok(requests.into_iter().map(|request| series(vec![request])).collect());
    }
    let heights = heights(grid);
    let climb = |foot: &Request| {
        let mut rungs = heights.iter().map(|&height| raised(foot, height));
        let first = rungs.find(|rung| cell(rung).is_some())?;
        // A climb may aim beyond what the generator can do.
        let higher =
            rungs.take_while(|rung| rung.cell_at(lowest.or(rung.settings.density)).is_ok());
        Some(series([first].into_iter().chain(higher).collect()))
    };
    Ok(requests.iter().filter_map(climb).collect())
}

/// Refuses keys that do not go together.
fn check(grid: &Grid) -> Result<(), String> {
    let need = |holds: bool, complaint: &str| holds.then_some(()).ok_or(complaint.to_owned());
    let shapes = listed(grid.shapes.as_deref(), Shape::Conflict);
    let has_density = shapes.iter().all(|shape| shape.has_density());
    need(
        grid.sizes.is_some() || grid.atoms.is_some() && has_density,
        "it needs `sizes`, or else `atoms` and shapes that have a density",
    )?;
    need(
        has_density || grid.densities.is_none() && grid.find_density.is_none(),
        "only the shapes clausal and automata have a density",
    )?;
    if let Some(search) = grid.find_density {
        need(search.from.0 < search.to.0, "`find_density` needs a `from` below its `to`")?;
        need(
            grid.densities.is_none() && (grid.sizes.is_none() || grid.atoms.is_none()),
            "`find_density` needs the density left open: no `densities`, and either `sizes` or `atoms`",
        )?;
    }
    if let Some(sampling) = grid.sample {
        need(sampling.width >= 1.0, "the `width` of `sample` is a factor, so it is at least 1")?;
        need(
            sampling.quantile > 0.0 && sampling.quantile < 1.0,
            "the `quantile` of `sample` lies between 0 and 1",
        )?;
    }
    Ok(())
}

/// What a climb rises through: the sizes, or else the numbers of atoms.
fn heights(grid: &Grid) -> Vec<usize> {
    let values = grid.sizes.iter().chain(&grid.atoms).take(1).flat_map(|axis| &axis.values);
    let mut heights: Vec<usize> =
        values.map(|value| value.try_into().unwrap_or(usize::MAX)).collect();
    heights.sort_unstable();
    heights
}

fn raised(foot: &Request, height: usize) -> Request {
    let mut rung = foot.clone();
    if rung.states_size {
        rung.settings.size = height;
    } else {
        rung.settings.atoms = Some(height);
    }
    rung
}

/// Every combination of a grid's values, but for the seeds and what is climbed through.
fn requests(grid: &Grid, most: usize) -> Result<Vec<Request>, String> {
    let all = grid.logics.iter().map(|logic| Settings::new(logic.0, 1, 0)).collect();
    let mut product = Product { all, most };
    let weights = grid.weights.iter().flat_map(|tables| &tables.0).map(weights);
    let weights = weights.collect::<Result<Vec<_>, _>>()?;
    let states_size = grid.sizes.is_some();
    let sizes = grid.sizes.as_ref().filter(|_| !grid.climb);
    let atoms = grid.atoms.as_ref().filter(|_| !grid.climb || states_size);

    product.count("degree", grid.degree.as_ref(), |cell, degree| cell.degree = Some(degree))?;
    product
        .vary(&listed(grid.shapes.as_deref(), Shape::Conflict), |cell, shape| cell.shape = shape)?;
    let fragments = listed(grid.fragments.as_deref(), Fragment::Guarded);
    product.vary(&fragments, |cell, fragment| cell.fragment = fragment)?;
    if grid.weights.is_some() {
        product.vary(&weights, |cell, weights| cell.weights = weights)?;
    }
    if let Some(swarm) = &grid.swarm {
        product.vary(&swarm.0, |cell, swarm| cell.swarm = swarm)?;
    }
    if let Some(congruences) = &grid.congruences {
        product.vary(&congruences.0, |cell, congruences| cell.congruences = congruences)?;
    }
    let label_logics = Vec::from_iter(grid.label_logics.iter().map(|logic| logic.0));
    product.vary(&[label_logics], |cell, logics| cell.label_logics = logics)?;
    product
        .count("assumptions", grid.assumptions.as_ref(), |cell, count| cell.assumptions = count)?;
    product.count("labels", grid.labels.as_ref(), |cell, labels| cell.labels = labels)?;
    product.count("agents", grid.agents.as_ref(), |cell, agents| cell.agents = agents)?;
    product
        .count("number_bits", grid.number_bits.as_ref(), |cell, bits| cell.number_bits = bits)?;
    if let Some(densities) = &grid.densities {
        product.vary(&densities.0, |cell, density| cell.density = Some(density))?;
    }
    product.count("atoms", atoms, |cell, atoms| cell.atoms = Some(atoms))?;
    product.count("sizes", sizes, |cell, size| cell.size = size)?;
    product.count("depths", Some(&grid.depths), |cell, depth| cell.alternation = depth)?;
    if product.all.iter().any(|cell| cell.swarm && cell.weights != Weights::default()) {
        return Err(
            "a swarm draws its own weights, so `weights` needs a table without `swarm`".into()
        );
    }
    Ok(product.all.into_iter().map(|settings| Request { settings, states_size }).collect())
}

fn weights(table: &BTreeMap<String, u16>) -> Result<Weights, String> {
    let mut weights = Weights::default();
    for (name, &weight) in table {
        weights[name.parse::<Operator>().map_err(|error| error.to_string())?] = weight;
    }
    Ok(weights)
}

struct Product {
    all: Vec<Settings>,
    most: usize,
}

impl Product {
    /// Multiplies the combinations by the values of one more setting.
    fn vary<T: Clone>(&mut self, values: &[T], set: fn(&mut Settings, T)) -> Result<(), String> {
        if self.all.len().saturating_mul(values.len()) > self.most {
            return Err(format!("the grid has more than {MOST_TASKS} formulas"));
        }
        let with = |cell: &Settings, value: &T| {
            let mut cell = cell.clone();
            set(&mut cell, value.clone());
            cell
        };
        let all = self.all.iter().flat_map(|cell| values.iter().map(|value| with(cell, value)));
        self.all = all.collect();
        Ok(())
    }

    /// The same for whole numbers, if the grid has the key.
    fn count(
        &mut self,
        key: &str,
        values: Option<&Numbers>,
        set: fn(&mut Settings, usize),
    ) -> Result<(), String> {
        values.map_or(Ok(()), |values| self.vary(&values.small(key)?, set))
    }
}
