//! The parity game of one component, over the moves and plans known so far.
//!
//! Invariant: the satisfier has fewer options here than in the whole game and the refuter has all
//! of his, so what she wins is satisfiable. What he wins is only a claim, for `refute` to test.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Search;
use super::arena::{Arena, Edge, Move, NodeId, Plan};
use super::parity::{Game, Player, Strategies, Vertex};
use super::refute::{Attack, Attacked};
use super::sets::Status;
use crate::base::budget::Reason;
use crate::base::graph::Graph;
use crate::solver::fast::tracking::Priority;

type Indices = SmallVec<[usize; 2]>;

impl Search<'_> {
    /// Decides some of the nodes, or gives one of them a new option.
    pub(super) fn settle_component(&mut self, members: &[NodeId]) -> Result<(), Reason> {
        let nodes: Vec<NodeId> =
            members.iter().copied().filter(|&n| self.arena.is_open(n)).collect();
        let mut all_good = true;
        for edge in nodes.iter().flat_map(|&node| &self.arena[node].moves).flat_map(Move::edges) {
            match self.arena.status(edge.target) {
                // The walk will mend this move first.
                Status::Lost(_) => return Ok(()),
                Status::Open => all_good &= !edge.priority.is_bad(),
                Status::Won(_) => {}
            }
        }
        if all_good {
            for node in nodes {
                let first_plans = vec![0; self.arena[node].moves[0].steps.len()];
                self.arena.win(node, 0, &first_plans);
            }
            return Ok(());
        }
        self.statistics.games += 1;
        (0..).zip(&nodes).for_each(|(place, &node)| self.arena[node].place = Some(place));
        let game = build_game(&self.arena, &nodes);
        let strategies = game.solve(self.budget)?;
        let solved = Solved { arena: &self.arena, nodes: &nodes, game, strategies };
        let (wins, dominions) = (solved.wins(), solved.smallest_dominions());
        drop(solved);
        nodes.iter().for_each(|&node| self.arena[node].place = None);
        for (node, choice, plans) in wins {
            self.arena.win(node, choice, &plans);
        }
        for dominion in dominions {
            let mut involved = dominion.iter().map(|attacked| attacked.node).chain([members[0]]);
            if involved.all(|node| self.arena.is_open(node)) {
                self.refute(&dominion)?;
            }
        }
        Ok(())
    }
}

/// The first vertices are the nodes, and the next is where every edge to a won node leads. Edges,
/// plans, steps and moves follow, except that a choice among one option is that option, and that
/// edges with the same target and priority are one vertex.
fn build_game(arena: &Arena, nodes: &[NodeId]) -> Game {
    let mut game = Game::default();
    let won = nodes.len() as Vertex;
    for _ in 0..=won {
        game.add(Player::Satisfier, Priority::NEUTRAL, &[won]);
    }
    let mut edges: FxHashMap<(Vertex, Priority), Vertex> = FxHashMap::default();
    let mut edge = |game: &mut Game, edge: &Edge| match arena[edge.target].place {
        Some(place) if arena.is_open(edge.target) => {
            debug_assert_eq!(
                nodes[place as usize], edge.target,
                "a component is a game of its own"
            );
            let add = || game.add(Player::Refuter, edge.priority, &[place]);
            *edges.entry((place, edge.priority)).or_insert_with(add)
        }
        _ => {
            debug_assert!(
                matches!(arena.status(edge.target), Status::Won(_)),
                "only won nodes are left out"
            );
            won
        }
    };
    for (vertex, &node) in (0..).zip(nodes) {
        let moves = choice(&mut game, Player::Satisfier, won, &arena[node].moves, |game, known| {
            choice(game, Player::Refuter, won, &known.steps, |game, step| {
                choice(game, Player::Satisfier, won, &step.plans, |game, plan| {
                    choice(game, Player::Refuter, won, &plan.edges, &mut edge)
                })
            })
        });
        game.redirect(vertex, moves);
    }
    game
}

/// The satisfier always has an option, so a choice among none is the refuter's loss.
fn choice<T>(
    game: &mut Game,
    owner: Player,
    won: Vertex,
    options: &[T],
    mut vertex: impl FnMut(&mut Game, &T) -> Vertex,
) -> Vertex {
    let vertices: SmallVec<[Vertex; 8]> =
        options.iter().map(|option| vertex(game, option)).collect();
    match vertices[..] {
        [] => won,
        [only] => only,
        _ => game.add(owner, Priority::NEUTRAL, &vertices),
    }
}

struct Solved<'a> {
    arena: &'a Arena,
    nodes: &'a [NodeId],
    game: Game,
    strategies: Strategies,
}

impl Solved<'_> {
    /// The nodes that the satisfier wins, each with her move and her plans.
    fn wins(&self) -> Vec<(NodeId, usize, Indices)> {
        let winning = self.won_by(Player::Satisfier).map(|(node, vertex)| {
            let (choice, known, vertex) = self.picked(vertex, &self.arena[node].moves);
            let steps = self.each(vertex, &known.steps);
            (node, choice, steps.map(|(step, vertex)| self.picked(vertex, &step.plans).0).collect())
        });
        winning.collect()
    }

    /// The sets of nodes that the refuter's strategy never leaves, and that have no smaller one.
    fn smallest_dominions(&self) -> Vec<Vec<Attacked>> {
        let mut attacked: Vec<Option<Attacked>> = self.nodes.iter().map(|_| None).collect();
        for (node, vertex) in self.won_by(Player::Refuter) {
            let moves = self.each(vertex, &self.arena[node].moves);
            let attacks = moves.map(|(known, vertex)| self.attack(known, vertex)).collect();
            attacked[self.place(node) as usize] = Some(Attacked { node, attacks });
        }
        let mut graph = Graph::default();
        for entry in &attacked {
            let edges = entry.iter().flat_map(|attacked| attacked.edges(self.arena));
            graph.push(edges.map(|edge| self.place(edge.target)));
        }
        let mut dominions: Vec<Vec<Attacked>> = Vec::new();
        let mut component_of: Vec<usize> = vec![usize::MAX; self.nodes.len()];
        for (index, component) in graph.cyclic_components().iter().enumerate() {
            component.iter().for_each(|&place| component_of[place as usize] = index);
            let mut targets = component.iter().flat_map(|&place| graph.get(place as usize));
            if targets.all(|&target| component_of[target as usize] == index) {
                let members = component.iter().filter_map(|&place| attacked[place as usize].take());
                dominions.push(members.collect());
            }
        }
        dominions
    }

    fn attack(&self, known: &Move, vertex: Vertex) -> Attack {
        let (step, chosen, vertex) = self.picked(vertex, &known.steps);
        let edge = |(plan, vertex): (&Plan, Vertex)| self.picked(vertex, &plan.edges).0;
        Attack { step, edges: self.each(vertex, &chosen.plans).map(edge).collect() }
    }

    fn place(&self, node: NodeId) -> u32 {
        self.arena[node].place.expect("the node is in the component")
    }

    /// A player's nodes, each with the vertex of its choice of move.
    fn won_by(&self, player: Player) -> impl Iterator<Item = (NodeId, Vertex)> {
        let nodes = (0..).zip(self.nodes);
        let won =
            nodes.filter(move |&(vertex, _)| self.strategies.winners[vertex as usize] == player);
        won.map(|(vertex, &node)| (node, self.game.successors(vertex)[0]))
    }

    /// Every option of a choice, with its vertex.
    fn each<'t, T>(
        &self,
        vertex: Vertex,
        options: &'t [T],
    ) -> impl Iterator<Item = (&'t T, Vertex)> {
        options.iter().enumerate().map(move |(index, option)| {
            (option, if options.len() == 1 { vertex } else { self.game.successors(vertex)[index] })
        })
    }

    /// The option that the winner of a choice takes, with its index and its vertex.
    fn picked<'t, T>(&self, vertex: Vertex, options: &'t [T]) -> (usize, &'t T, Vertex) {
        let target =
            if options.len() == 1 { vertex } else { self.strategies.choices[vertex as usize] };
        let found = self.each(vertex, options).position(|(_, vertex)| vertex == target);
        let index = found.expect("a strategy picks a successor");
        (index, &options[index], target)
    }
}
