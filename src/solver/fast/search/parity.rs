//! Parity games, solved by Zielonka's algorithm.
//!
//! Invariant: every vertex of a subgame has a successor in it. The refuter wins a play if the
//! least priority that it meets infinitely often is bad.

use crate::base::budget::{Budget, Reason};
use crate::base::graph::Graph;
use crate::solver::fast::tracking::Priority;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Player {
    Satisfier,
    Refuter,
}

impl Player {
    fn opponent(self) -> Self {
        if self == Self::Satisfier { Self::Refuter } else { Self::Satisfier }
    }

    fn favoured_by(priority: Priority) -> Self {
        if priority.is_bad() { Self::Refuter } else { Self::Satisfier }
    }
}

pub(super) type Vertex = u32;

#[derive(Default)]
pub(super) struct Game {
    successors: Graph,
    owners: Vec<Player>,
    priorities: Vec<Priority>,
}

pub(super) struct Strategies {
    pub(super) winners: Vec<Player>,
    /// Where each vertex's owner goes, if the owner wins there.
    pub(super) choices: Vec<Vertex>,
}

impl Game {
    /// Adds a vertex. Its successors may be added later.
    pub(super) fn add(
        &mut self,
        owner: Player,
        priority: Priority,
        successors: &[Vertex],
    ) -> Vertex {
        self.successors.push(successors.iter().copied());
        self.owners.push(owner);
        self.priorities.push(priority);
        self.len() as Vertex - 1
    }

    /// Replaces the first successor of a vertex.
    pub(super) fn redirect(&mut self, vertex: Vertex, successor: Vertex) {
        self.successors.get_mut(vertex as usize)[0] = successor;
    }

    pub(super) fn len(&self) -> usize {
        self.owners.len()
    }

    pub(super) fn successors(&self, vertex: Vertex) -> &[Vertex] {
        self.successors.get(vertex as usize)
    }

    pub(super) fn solve(&self, budget: &Budget) -> Result<Strategies, Reason> {
        let mut zielonka = Zielonka::new(self);
        zielonka.solve((0..self.len() as Vertex).collect(), budget)?;
        Ok(zielonka.result)
    }

    /// The same, one strongly connected component at a time. Otherwise a chain of them would take a
    /// round over the whole game for each.
    pub(super) fn solve_by_components(&self, budget: &Budget) -> Result<Strategies, Reason> {
        let mut zielonka = Zielonka::new(self);
        let mut inside: Vec<bool> = vec![false; self.len()];
        budget.spend(self.len())?;
        for component in self.successors.cyclic_components().iter() {
            // All that lies below is decided and attracted, so what is left here is a subgame.
            let mut open: Vec<Vertex> = component.to_vec();
            open.retain(|&vertex| zielonka.present[vertex as usize]);
            open.iter().for_each(|&vertex| inside[vertex as usize] = true);
            std::mem::swap(&mut zielonka.present, &mut inside);
            zielonka.solve(open.clone(), budget)?;
            std::mem::swap(&mut zielonka.present, &mut inside);
            open.iter().for_each(|&vertex| inside[vertex as usize] = false);
            for player in [Player::Satisfier, Player::Refuter] {
                let is_won = |&vertex: &Vertex| zielonka.result.winners[vertex as usize] == player;
                let region = open.iter().copied().filter(is_won).collect();
                zielonka.attract(player, region);
            }
        }
        Ok(zielonka.result)
    }
}

struct Subgame {
    vertices: Vec<Vertex>,
    /// Taken out for good, with their winners known.
    settled: Vec<Vertex>,
    /// The player whom the top priority favours and its attractor, while the rest is being solved.
    waiting: Option<(Player, Vec<Vertex>)>,
}

impl Subgame {
    fn new(vertices: Vec<Vertex>) -> Self {
        Self { vertices, settled: Vec::new(), waiting: None }
    }
}

struct Zielonka<'a> {
    game: &'a Game,
    predecessors: Graph,
    present: Vec<bool>,
    /// While an attractor grows, a vertex's successors that it has not drawn in yet, or 0.
    escapes: Vec<u32>,
    result: Strategies,
}

impl<'a> Zielonka<'a> {
    fn new(game: &'a Game) -> Self {
        let count = game.len();
        Self {
            game,
            predecessors: game.successors.reversed(),
            present: vec![true; count],
            escapes: vec![0; count],
            result: Strategies { winners: vec![Player::Satisfier; count], choices: vec![0; count] },
        }
    }

    /// Solves the subgame of the vertices that are present, which are these.
    fn solve(&mut self, vertices: Vec<Vertex>, budget: &Budget) -> Result<(), Reason> {
        // Subgames nest as deep as there are priorities, so they have a stack of their own.
        let mut nested: Vec<Subgame> = vec![Subgame::new(vertices)];
        while let Some(subgame) = nested.last_mut() {
            budget.spend(subgame.vertices.len() + 1)?;
            match self.resume(subgame) {
                Some(inner) => nested.push(Subgame::new(inner)),
                None => {
                    self.restore(&subgame.settled);
                    nested.pop();
                }
            }
        }
        Ok(())
    }

    /// Works on a subgame until it is solved, or until it needs a smaller one solved.
    fn resume(&mut self, subgame: &mut Subgame) -> Option<Vec<Vertex>> {
        if let Some((player, attractor)) = subgame.waiting.take() {
            self.restore(&attractor);
            let lost = subgame.vertices.iter().copied();
            let lost: Vec<Vertex> =
                lost.filter(|&v| self.result.winners[v as usize] != player).collect();
            if lost.is_empty() {
                return None;
            }
            subgame.settled.extend(self.attract(player.opponent(), lost));
            subgame.vertices.retain(|&vertex| self.present[vertex as usize]);
        }
        let (player, top) = self.top_priorities(&subgame.vertices)?;
        for &vertex in &top {
            let inside = self.game.successors(vertex).iter().find(|&&v| self.present[v as usize]);
            self.result.choices[vertex as usize] = *inside.expect("a subgame has no dead end");
        }
        subgame.waiting = Some((player, self.attract(player, top)));
        Some(subgame.vertices.iter().copied().filter(|&v| self.present[v as usize]).collect())
    }

    /// The player of the least priority, and the vertices below every priority of the opponent.
    fn top_priorities(&self, vertices: &[Vertex]) -> Option<(Player, Vec<Vertex>)> {
        let priority = |vertex: &Vertex| self.game.priorities[*vertex as usize];
        let player = Player::favoured_by(vertices.iter().map(priority).min()?);
        let limit =
            vertices.iter().map(priority).filter(|&p| Player::favoured_by(p) != player).min();
        let top = vertices.iter().filter(|v| limit.is_none_or(|limit| priority(v) < limit));
        Some((player, top.copied().collect()))
    }

    /// Takes out, and gives to `player`, all vertices from which the player can force `region`.
    fn attract(&mut self, player: Player, mut region: Vec<Vertex>) -> Vec<Vertex> {
        const DRAWN: u32 = u32::MAX;
        region.iter().for_each(|&vertex| self.escapes[vertex as usize] = DRAWN);
        let mut touched: Vec<Vertex> = Vec::new();
        let mut next = 0;
        while let Some(&target) = region.get(next) {
            next += 1;
            for &source in self.predecessors.get(target as usize) {
                let at = source as usize;
                if !self.present[at] || self.escapes[at] == DRAWN {
                    continue;
                }
                if self.game.owners[at] != player {
                    if self.escapes[at] == 0 {
                        let inside = self.game.successors(source).iter();
                        self.escapes[at] =
                            inside.filter(|&&v| self.present[v as usize]).count() as u32;
                        touched.push(source);
                    }
                    self.escapes[at] -= 1;
                }
                if self.escapes[at] == 0 {
                    self.escapes[at] = DRAWN;
                    self.result.choices[at] = target;
                    region.push(source);
                }
            }
        }
        touched.iter().chain(&region).for_each(|&vertex| self.escapes[vertex as usize] = 0);
        for &vertex in &region {
            self.present[vertex as usize] = false;
            self.result.winners[vertex as usize] = player;
        }
        region
    }

    fn restore(&mut self, vertices: &[Vertex]) {
        vertices.iter().for_each(|&vertex| self.present[vertex as usize] = true);
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn random_game(random: &mut ChaCha8Rng) -> Game {
        let (mut game, count) = (Game::default(), random.random_range(1..=7));
        for _ in 0..count {
            let owner = if random.random() { Player::Satisfier } else { Player::Refuter };
            let node = random.random_range(0..3);
            let priorities = [Priority::green(node), Priority::removed(node), Priority::NEUTRAL];
            let successors: Vec<Vertex> =
                (0..random.random_range(1..=3)).map(|_| random.random_range(0..count)).collect();
            game.add(owner, priorities[random.random_range(0..3)], &successors);
        }
        game
    }

    /// Every way to fix a successor for each vertex that `fixed` leaves open.
    fn completions(game: &Game, fixed: impl Fn(usize) -> Option<Vertex>) -> Vec<Vec<Vertex>> {
        (0..game.len()).fold(vec![Vec::new()], |partial, vertex| {
            let options =
                fixed(vertex).map_or(game.successors(vertex as Vertex).to_vec(), |v| vec![v]);
            let longer = |start: &Vec<Vertex>| {
                Vec::from_iter(options.iter().map(|&v| [&start[..], &[v]].concat()))
            };
            partial.iter().flat_map(longer).collect()
        })
    }

    fn winner_of_play(game: &Game, next: &[Vertex], start: usize) -> Player {
        let play = std::iter::successors(Some(start), |&vertex| Some(next[vertex] as usize));
        let cycle = play.skip(game.len()).take(game.len());
        Player::favoured_by(cycle.map(|vertex| game.priorities[vertex]).min().unwrap())
    }

    /// Parity games are positionally determined, so a strategy that beats every positional one wins.
    #[test]
    fn each_winner_beats_every_strategy_of_the_opponent() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let mut split_games = 0;
        for round in 0..3000 {
            let game = random_game(&mut random);
            let solve = [Game::solve, Game::solve_by_components][round % 2];
            let Strategies { winners, choices } = solve(&game, &Budget::unlimited()).unwrap();
            split_games += usize::from(winners.iter().any(|&winner| winner != winners[0]));
            let own = |v: usize| (game.owners[v] == winners[v]).then_some(choices[v]);
            for next in completions(&game, own) {
                for (start, &winner) in winners.iter().enumerate() {
                    assert!(game.successors(start as Vertex).contains(&next[start]));
                    assert_eq!(winner_of_play(&game, &next, start), winner);
                }
            }
        }
        assert!(split_games > 300, "only {split_games} games have two winners");
    }
}
