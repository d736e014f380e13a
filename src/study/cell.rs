//! One combination of the generator's settings, and the columns that record it.

use mulab_generators::{Density, Error, Generator, Operator, Settings, Weights};

use super::{StudyError, at, column};
use crate::results::measurement::{Decimal, Row};

/// The settings as a study states them.
#[derive(Clone, Debug)]
pub(super) struct Request {
    pub(super) settings: Settings,
    /// If not, the size follows from the density and the atoms.
    pub(super) states_size: bool,
}

/// Settings that the generator can meet.
pub(super) struct Cell {
    pub(super) generator: Generator,
    pub(super) settings: Settings,
    /// Those of size, density and atoms that the study left open.
    derived: Vec<&'static str>,
}

impl Request {
    pub(super) fn cell(&self) -> Result<Cell, Error> {
        self.cell_at(self.settings.density)
    }

    /// The cell at a density that the study may have left to be found.
    pub(super) fn cell_at(&self, density: Option<Density>) -> Result<Cell, Error> {
        let mut settings = self.settings.clone();
        let open = [
            ("size", !self.states_size),
            ("density", settings.density.is_none() && settings.shape.has_density()),
            ("atoms", settings.atoms.is_none()),
        ];
        settings.density = density;
        if !self.states_size {
            settings.size = Generator::implied_size(&settings).unwrap_or(settings.size);
        }
        let derived = open.into_iter().filter(|(_, is_open)| *is_open).map(|(name, _)| name);
        Ok(Cell {
            generator: Generator::new(settings.clone())?,
            settings,
            derived: derived.collect(),
        })
    }
}

impl Cell {
    /// The cell of a recorded row. A setting without a column has its default.
    pub(super) fn of(row: &Row) -> Result<Self, StudyError> {
        let count = |count: Option<u64>| count.map(|count| count as usize);
        let depth = count(row.alternation_depth).unwrap_or(0);
        let mut settings = Settings::new(column("logic", &row.logic)?, column("n", &row.n)?, depth);
        settings.shape = column("shape", &row.shape)?;
        settings.fragment = column("fragment", &row.fragment)?;
        settings.number_bits = count(row.number_bits).unwrap_or(settings.number_bits);
        settings.degree = count(row.degree);
        settings.density =
            row.density.0.map(|density| column("density", &density.to_string())).transpose()?;
        settings.atoms = count(row.atoms);
        settings.labels = count(row.labels).unwrap_or(settings.labels);
        settings.agents = count(row.agents).unwrap_or(settings.agents);
        settings.swarm = row.swarm;
        settings.assumptions = count(row.assumptions).unwrap_or(0);
        for logic in row.label_logics.split(',').filter(|logic| !logic.is_empty()) {
            settings.label_logics.push(column("label_logics", logic)?);
        }
        settings.congruences = row.congruences;
        for weight in row.weights.split(',').filter(|weight| !weight.is_empty()) {
            let (operator, weight) = weight.split_once('=').unwrap_or((weight, ""));
            settings.weights[column::<Operator>("weights", operator)?] = column("weights", weight)?;
        }
        Request { settings, states_size: true }.cell().map_err(at("the generator"))
    }

    pub(super) fn describe(&self, row: Row) -> Row {
        let settings = &self.settings;
        let density = self.generator.density();
        Row {
            logic: settings.logic.to_string(),
            n: settings.size.to_string(),
            alternation_depth: Some(settings.alternation as u64),
            shape: settings.shape.to_string(),
            fragment: settings.fragment.to_string(),
            number_bits: Some(settings.number_bits as u64),
            degree: settings.degree.map(|degree| degree as u64),
            density: Decimal(density.map(|density| f64::from(density.thousandths()) / 1000.0)),
            atoms: Some(self.generator.atoms() as u64),
            labels: Some(settings.labels as u64),
            agents: Some(settings.agents as u64),
            weights: self.weights(),
            swarm: settings.swarm,
            assumptions: Some(settings.assumptions as u64).filter(|&count| count > 0),
            label_logics: Vec::from_iter(settings.label_logics.iter().map(|it| it.name()))
                .join(","),
            congruences: settings.congruences,
            derived: self.derived.join(" "),
            ..row
        }
    }

    fn weights(&self) -> String {
        let (own, usual) = (&self.settings.weights, Weights::default());
        let changed = Operator::ALL.iter().filter(|&&operator| own[operator] != usual[operator]);
        changed
            .map(|&operator| format!("{operator}={}", own[operator]))
            .collect::<Vec<_>>()
            .join(",")
    }

    /// Text that differs between cells of different formulas. It names the further settings only
    /// where they are not the default, since stored studies are recognised by it.
    pub(super) fn identity(&self) -> String {
        let Settings { logic, size, alternation, atoms, labels, agents, swarm, .. } = self.settings;
        let usual = Settings::new(logic, size, alternation);
        let further = [
            self.generator.density().map(|density| format!(" density {density}")),
            atoms.map(|atoms| format!(" atoms {atoms}")),
            (labels != usual.labels).then(|| format!(" labels {labels}")),
            (agents != usual.agents).then(|| format!(" agents {agents}")),
            (self.settings.weights != usual.weights).then(|| format!(" {}", self.weights())),
            swarm.then(|| " swarm".to_owned()),
            Some(self.describe(Row::default()).extensions())
                .filter(|text| !text.is_empty())
                .map(|text| format!(" {text}")),
        ];
        format!("{logic} {alternation}{}", further.into_iter().flatten().collect::<String>())
    }
}
