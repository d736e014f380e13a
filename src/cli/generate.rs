//! `mulab generate`: random formulas, and members of the scalable families.

use std::io::{self, BufWriter, Write};

use clap::Args;
use mulab_generators::{
    Density, Family, Fragment, Generator, Logic, Operator, Parameter, Settings, Shape, Verdict,
};

use super::{CommandResult, Status};

#[derive(Args)]
#[command(after_help = "Examples:
  mulab generate --logic graded --size 40 --alternation 2 --seed 7 --count 10
  mulab generate --shape clausal --atoms 8 --density 4.5 --count 10
  mulab generate --logic presburger --weight two-sided=6 --number-bits 64
  mulab generate --assumptions 3 --label-logics probabilistic,presburger --congruences
  mulab generate --family overlap -n 10^30 --verdict sat")]
pub(super) struct Arguments {
    #[command(flatten)]
    random: Random,
    /// Start with a line that states the logic, which solve would otherwise have to guess; the
    /// member of a family always has it
    #[arg(long)]
    header: bool,
    /// The family to print a member of
    #[arg(long, help_heading = "Families", requires = "n", conflicts_with = "Random")]
    family: Option<Family>,
    /// The member's parameter, such as 12 or 10^30
    #[arg(short, help_heading = "Families", requires = "family", conflicts_with = "Random")]
    n: Option<Parameter>,
    /// sat or unsat [default: the one that --list shows]
    #[arg(long, help_heading = "Families", requires = "family", conflicts_with = "Random")]
    verdict: Option<Verdict>,
    /// Name the families, each with its logic and default verdict
    #[arg(long, help_heading = "Families", exclusive = true)]
    list: bool,
}

#[derive(Args)]
struct Random {
    /// The logic
    #[arg(long, default_value = "relational")]
    logic: Logic,
    /// Nodes of the syntax tree [default: 40; for clausal and automata 250, or what the atoms give]
    #[arg(long)]
    size: Option<usize>,
    /// The exact alternation depth [default: 2, or the most that size and fragment allow]
    #[arg(long)]
    alternation: Option<usize>,
    /// The seed, which gives the same formulas on every machine
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// How many formulas
    #[arg(long, default_value_t = 1)]
    count: u64,
    /// conflict, uniform, or one of the hard shapes: clausal or automata
    #[arg(long, default_value = "conflict")]
    shape: Shape,
    /// How constrained clausal and automata formulas are; any two of size, density and atoms fix
    /// the third [default: where about half are satisfiable]
    #[arg(long)]
    density: Option<Density>,
    /// guarded, unguarded, modal, ctl, alternation-free or aconjunctive
    #[arg(long, default_value = "guarded")]
    fragment: Fragment,
    /// How many atoms to draw from [default: 3, more for deep or large formulas]
    #[arg(long)]
    atoms: Option<usize>,
    /// How many labels to draw from, besides the empty one
    #[arg(long, default_value_t = 0)]
    labels: usize,
    /// The logics of the labels a, b and so on; each formula then states them in a header
    #[arg(long, value_name = "LOGICS", value_delimiter = ',')]
    label_logics: Vec<Logic>,
    /// How many global assumptions stand before the goal; they count towards the size
    #[arg(long, value_name = "N", default_value_t = 0)]
    assumptions: usize,
    /// Draw congruences of counts, under a label of presburger logic
    #[arg(long)]
    congruences: bool,
    /// How many agents to draw from, in coalition logic
    #[arg(long, default_value_t = 2)]
    agents: usize,
    /// Grades, coefficients, moduli and denominators are at most 2^BITS
    #[arg(long, value_name = "BITS", default_value_t = 2)]
    number_bits: usize,
    /// The greatest degree of a term [default: 2 for probabilities, 1 for counts]
    #[arg(long)]
    degree: Option<usize>,
    /// The weight of and, or, not, implies, iff, diamond, box, comparison, two-sided, fixpoint,
    /// temporal or constant; may be repeated
    #[arg(long, value_name = "OPERATOR=WEIGHT", value_parser = weight, value_delimiter = ',')]
    weight: Vec<(Operator, u16)>,
    /// Let each formula draw its own weights, and its own numbers of atoms, labels, agents, bits
    /// and degree up to those given
    #[arg(long, conflicts_with = "weight")]
    swarm: bool,
}

fn weight(text: &str) -> Result<(Operator, u16), String> {
    let (name, weight) = text.split_once('=').ok_or("expected OPERATOR=WEIGHT, such as iff=2")?;
    let operator = name.parse::<Operator>().map_err(|error| error.to_string())?;
    Ok((operator, weight.parse().map_err(|_| "a weight is a whole number from 0 to 65535")?))
}

impl Random {
    fn settings(&self) -> Settings {
        let size = self.size.unwrap_or(if self.shape.has_density() { 250 } else { 40 });
        let goal = size.saturating_sub(self.assumptions.saturating_mul(2));
        let usual_depth = self.fragment.max_alternation().min(goal / 3).min(2);
        let depth = self.alternation.unwrap_or(usual_depth);
        let mut settings = Settings::new(self.logic, size, depth);
        settings.shape = self.shape;
        settings.fragment = self.fragment;
        settings.atoms = self.atoms;
        settings.density = self.density;
        settings.labels = self.labels;
        settings.label_logics.clone_from(&self.label_logics);
        settings.assumptions = self.assumptions;
        settings.congruences = self.congruences;
        settings.agents = self.agents;
        settings.number_bits = self.number_bits;
        settings.degree = self.degree;
        settings.swarm = self.swarm;
        for &(operator, weight) in &self.weight {
            settings.weights[operator] = weight;
        }
        if self.size.is_none() {
            settings.size = Generator::implied_size(&settings).unwrap_or(size);
        }
        settings
    }
}

pub(super) fn run(arguments: Arguments) -> CommandResult {
    let mut out = BufWriter::new(io::stdout().lock());
    if arguments.list {
        for family in Family::ALL {
            let (logic, verdict) = (family.logic(), family.default_verdict());
            writeln!(out, "{family:20} {logic:14} {verdict:6} {}", family.summary())?;
        }
    } else if let (Some(family), Some(n)) = (arguments.family, &arguments.n) {
        let verdict = arguments.verdict.unwrap_or(family.default_verdict());
        write!(out, "{}", family.member(n, verdict)?)?;
    } else {
        let generator = Generator::new(arguments.random.settings())?;
        if arguments.header {
            writeln!(out, "logic {};", arguments.random.logic)?;
        }
        for index in 0..arguments.random.count {
            writeln!(out, "{}", generator.formula(arguments.random.seed, index))?;
        }
    }
    out.flush()?;
    Ok(Status::Done)
}
