//! Planted models: a model too large for the enumerator, and a formula that only just holds in it.
//!
//! Invariant: the formula holds in the model after every step. It starts as a trail through four
//! states that differ in their atoms, which no smaller model has. Random conjuncts that hold are
//! strengthened, detail by detail, for as long as they still hold, and added if they fail in a decoy.

use mulab_generators::{Settings, Shape};
use rand::Rng;

use super::Random;
use super::case::{generator, read};
use super::monotony::strengthen;
use crate::base::logic::Branching;
use crate::model::structure::{Edge, Game, Neighbourhood, State, StateId, Successors};
use crate::number::{Rational, Real};
use crate::syntax::tree::{AtomId, LabelId};
use crate::testing::rewrite::conjunction;
use crate::{Formula, Logic, Model};

/// The generators' names.
const ATOMS: [&str; 3] = ["p", "q", "r"];
const LABELS: [&str; 3] = ["", "a", "b"];

/// In the first four states, bit i of the state's number says whether atom i holds.
const TRAIL_LENGTH: usize = 4;
const TRAIL: &str = "!p & !q & @(p & !q & @(!p & q & @(p & q)))";

const CONJUNCTS: usize = 3;
const DRAWS: usize = 16;
const STRENGTHENINGS: usize = 8;

pub(super) fn plant(logic: Logic, mut settings: Settings, random: &mut Random) -> (Formula, Model) {
    settings.labels = settings.labels.min(LABELS.len() - 1);
    // Beyond what its binders take, a conjunct needs room for atoms.
    settings.alternation = settings.alternation.min(2);
    settings.size = settings.min_size() + 2 + settings.size / 8;
    settings.shape = Shape::Uniform;
    let agents = settings.agents;
    let mut draw = || Drawing { logic, states: random.random_range(5..=8), agents, random }.model();
    let (model, decoy) = (draw(), draw());
    let holds = |formula: &Formula| model.satisfies(formula) == Ok(true);

    let (header, step, dual) = match logic.branching() {
        Branching::Game => (format!("agents {agents};"), "[[]]", "<<>>"),
        Branching::Neighbourhoods => (String::new(), "[]", "<>"),
        Branching::Set | Branching::Single | Branching::Multiset | Branching::Distribution => {
            (String::new(), "<>", "[]")
        }
    };
    let mut formula = read(logic, &format!("{header}{}", TRAIL.replace('@', step)));
    let generator = generator(settings);
    let mut conjuncts = 0;
    for _ in 0..DRAWS {
        // All planted models start alike, so a conjunct tells them apart a few steps in. With
        // one successor there is no way off the trail before its end.
        let distance = random.random_range(if logic.has_one_successor() { 3..=5 } else { 1..=3 });
        let path: String =
            (0..distance).map(|_| if random.random() { step } else { dual }).collect();
        let drawn = read(logic, &format!("{header}{path}({})", generator.random(random)));
        let mut conjunct = if holds(&drawn) { drawn } else { !drawn };
        for _ in 0..STRENGTHENINGS {
            conjunct = strengthen(&conjunct, random).filter(holds).unwrap_or(conjunct);
        }
        if decoy.satisfies(&conjunct) == Ok(false) {
            formula = conjunction(&formula, &conjunct);
            conjuncts += 1;
        }
        if conjuncts == CONJUNCTS {
            break;
        }
    }
    (formula, model)
}

struct Drawing<'a> {
    logic: Logic,
    states: usize,
    agents: usize,
    random: &'a mut Random,
}

impl Drawing<'_> {
    fn model(mut self) -> Model {
        Model {
            logic: self.logic,
            initial: StateId::new(0),
            atoms: ATOMS.map(str::to_owned).to_vec(),
            labels: LABELS.map(str::to_owned).to_vec(),
            states: (0..self.states).map(|index| self.state(index)).collect(),
        }
    }

    fn state(&mut self, index: usize) -> State {
        let mut valuation = self.random.random_range(0..1 << ATOMS.len());
        if index < TRAIL_LENGTH {
            valuation = valuation - valuation % TRAIL_LENGTH + index;
        }
        let atoms = (0..ATOMS.len()).filter(|atom| valuation >> atom & 1 == 1).map(AtomId::new);
        let next = if index + 1 < self.states { StateId::new(index + 1) } else { self.any_state() };
        let successors = match self.logic.branching() {
            Branching::Game => self.game(next),
            Branching::Neighbourhoods => self.neighbourhoods(next),
            Branching::Set | Branching::Single | Branching::Multiset | Branching::Distribution => {
                Successors::Edges((0..LABELS.len()).flat_map(|l| self.edges(l, next)).collect())
            }
        };
        State { atoms: atoms.collect(), successors }
    }

    fn any_state(&mut self) -> StateId {
        StateId::new(self.random.random_range(0..self.states))
    }

    fn some_states(&mut self, fewest: usize, most: usize) -> Vec<StateId> {
        (0..self.random.random_range(fewest..=most)).map(|_| self.any_state()).collect()
    }

    /// Under the empty label, one edge leads to `next`.
    fn edges(&mut self, label: usize, next: StateId) -> Vec<Edge> {
        let logic = self.logic;
        let may_end = label > 0 && logic.allows_dead_ends();
        let most = if logic.has_one_successor() { 1 } else { 3 };
        let mut targets = self.some_states(usize::from(!may_end), most);
        if label == 0 {
            targets[0] = next;
        }
        let heaviest = if logic.has_numbers() { 4 } else { 1 };
        let weights: Vec<u32> =
            targets.iter().map(|_| self.random.random_range(1..=heaviest)).collect();
        let total = if logic.has_probabilities() { weights.iter().sum() } else { 1 };
        let edge = |(to, weight): (StateId, u32)| {
            let weight = Real::Rational(Rational::from_parts(weight.into(), u32::into(total)));
            Edge { to, label: LabelId::new(label), weight }
        };
        targets.into_iter().zip(weights).map(edge).collect()
    }

    fn neighbourhoods(&mut self, next: StateId) -> Successors {
        let mut all = vec![Neighbourhood { label: LabelId::default(), states: vec![next] }];
        for _ in 0..self.random.random_range(0..=4) {
            let label = LabelId::new(self.random.random_range(0..LABELS.len()));
            all.push(Neighbourhood { label, states: self.some_states(1, 3) });
        }
        Successors::Neighbourhoods(all)
    }

    fn game(&mut self, next: StateId) -> Successors {
        let moves: Vec<u32> = (0..self.agents).map(|_| self.random.random_range(1..=2)).collect();
        let joint_moves = moves.iter().product::<u32>() as usize;
        let mut outcomes = self.some_states(joint_moves, joint_moves);
        outcomes[0] = next;
        Successors::Game(Box::new(Game { moves, outcomes }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::crosscheck::Variety;

    #[test]
    fn a_planted_formula_holds_in_its_model_and_in_few_others() {
        for &logic in Logic::ALL {
            let cases = (0..200).map(|index| Variety::DEFAULT.case(logic, 1, index));
            let planted: Vec<(Formula, Model)> =
                cases.filter_map(|case| Some((case.formula, case.planted?))).collect();
            let mut elsewhere = 0;
            for (formula, own) in &planted {
                assert_eq!(own.satisfies(formula), Ok(true), "{formula}");
                let others = planted.iter().filter(|(_, model)| !std::ptr::eq(model, own));
                elsewhere += others.filter(|(_, m)| m.satisfies(formula) == Ok(true)).count();
            }
            // The other models all have the trail, so this counts what the conjuncts exclude.
            assert!(
                planted.len() > 15 && 2 * elsewhere < planted.len().pow(2),
                "{logic}: {elsewhere} of {}²",
                planted.len()
            );
        }
    }
}
