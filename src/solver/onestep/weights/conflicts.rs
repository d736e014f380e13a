//! The hypergraph of forbidden selections, and the search for its maximal independent sets.
//!
//! Invariant: every set has at least two positions. Positions in different blocks never exclude each
//! other, so each block's selections are chosen on their own.

use std::cmp::Reverse;

use smallvec::SmallVec;

use crate::base::budget::{Budget, Reason};
use crate::solver::linear::HybridInt;
use crate::solver::onestep::{Position, Selection};

pub(in crate::solver::onestep) struct Conflicts {
    sets: Vec<Selection>,
    /// For each position, the sets that contain it.
    incident: Vec<SmallVec<[u32; 4]>>,
    /// For each position, ascending, those that it forms a set of two with.
    rivals: Vec<SmallVec<[Position; 4]>>,
}

impl Conflicts {
    pub(super) fn new(positions: usize, mut sets: Vec<Selection>) -> Self {
        sets.sort_unstable();
        sets.dedup();
        let mut incident = vec![SmallVec::new(); positions];
        let mut rivals = vec![SmallVec::new(); positions];
        for (index, set) in sets.iter().enumerate() {
            set.iter().for_each(|position| incident[position.index()].push(index as u32));
            if let [first, second] = set[..] {
                rivals[first.index()].push(second);
                rivals[second.index()].push(first);
            }
        }
        Self { sets, incident, rivals }
    }

    pub(in crate::solver::onestep) fn sets(&self) -> &[Selection] {
        &self.sets
    }

    pub(in crate::solver::onestep) fn involve(&self, position: Position) -> bool {
        !self.incident[position.index()].is_empty()
    }

    pub(in crate::solver::onestep) fn around(
        &self,
        position: Position,
    ) -> impl Iterator<Item = &Selection> {
        self.incident[position.index()].iter().map(|&set| &self.sets[set as usize])
    }

    /// Whether an available selection stays available with one more position.
    pub(super) fn allow(&self, selection: &[Position], position: Position) -> bool {
        let present = |p: &Position| *p == position || selection.binary_search(p).is_ok();
        !self.around(position).any(|set| set.iter().all(present))
    }

    /// The connected components.
    pub(super) fn blocks(&self) -> Vec<Vec<Position>> {
        let mut seen: Vec<bool> = self.incident.iter().map(SmallVec::is_empty).collect();
        let mut blocks = Vec::new();
        for start in 0..seen.len() {
            if std::mem::replace(&mut seen[start], true) {
                continue;
            }
            let mut block = vec![Position::new(start)];
            let mut done = 0;
            while let Some(&position) = block.get(done) {
                let near = self.around(position).flatten();
                block.extend(near.filter(|p| !std::mem::replace(&mut seen[p.index()], true)));
                done += 1;
            }
            blocks.push(block);
        }
        blocks
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Choice {
    Open,
    In,
    Out,
}

struct Decision {
    position: Position,
    /// The length of the trail before it.
    mark: usize,
}

/// Branch and bound over the maximal selections of one block at a time.
pub(super) struct Selector<'a> {
    conflicts: &'a Conflicts,
    /// What each position is worth. None is negative.
    prices: &'a [HybridInt],
    choices: Vec<Choice>,
    trail: Vec<Position>,
    decisions: Vec<Decision>,
    unspent: Vec<HybridInt>,
}

impl<'a> Selector<'a> {
    pub(super) fn new(conflicts: &'a Conflicts, prices: &'a [HybridInt]) -> Self {
        Self {
            conflicts,
            prices,
            choices: vec![Choice::Open; prices.len()],
            trail: Vec::new(),
            decisions: Vec::new(),
            unspent: prices.to_vec(),
        }
    }

    /// Up to `limit` maximal selections of a block.
    pub(super) fn list(
        &mut self,
        block: &[Position],
        limit: usize,
        budget: &Budget,
    ) -> Result<Vec<Selection>, Reason> {
        let mut found = Vec::new();
        let mut more = true;
        while more && found.len() < limit {
            budget.spend(block.len())?;
            let viable = self.can_be_maximal();
            if viable && self.descend(block) {
                continue;
            }
            found.extend(viable.then(|| self.selection()));
            more = self.backtrack();
        }
        self.reset();
        Ok(found)
    }

    /// A maximal selection that is worth more than `floor` and is not `known`, if there is one.
    pub(super) fn dearer_than(
        &mut self,
        block: &[Position],
        mut floor: HybridInt,
        known: impl Fn(&Selection) -> bool,
        budget: &Budget,
    ) -> Result<Option<Selection>, Reason> {
        let mut order = block.to_vec();
        order.sort_by_key(|position| Reverse(&self.prices[position.index()]));
        let degrees: usize = block.iter().map(|p| self.conflicts.incident[p.index()].len()).sum();
        let work = (block.len() + degrees / 4) * floor.cost();
        while self.descend(&order) {
            budget.spend(block.len() / 8)?;
        }
        // Any selection will do, but a dearer one saves pivots, so the search goes on for a while.
        let (mut best, mut patience) = (None, block.len());
        while patience > 0 {
            budget.spend(work)?;
            patience -= usize::from(best.is_some());
            let ceiling = self.ceiling(&order);
            if ceiling > floor && self.can_be_maximal() {
                if self.descend(&order) {
                    continue;
                }
                let selection = self.selection();
                if !known(&selection) {
                    (best, floor) = (Some(selection), ceiling);
                }
            }
            if !self.backtrack() {
                break;
            }
        }
        self.reset();
        Ok(best)
    }

    fn is(&self, position: Position, choice: Choice) -> bool {
        self.choices[position.index()] == choice
    }

    fn choose(&mut self, position: Position, choice: Choice) {
        self.choices[position.index()] = choice;
        self.trail.push(position);
    }

    /// Selects the first open position, if any, and rules out those that would complete a set.
    fn descend(&mut self, order: &[Position]) -> bool {
        let Some(&position) = order.iter().find(|&&p| self.is(p, Choice::Open)) else {
            return false;
        };
        self.decisions.push(Decision { position, mark: self.trail.len() });
        self.choose(position, Choice::In);
        for set in self.conflicts.around(position) {
            let mut missing = set.iter().filter(|&&p| !self.is(p, Choice::In));
            if let (Some(&last), None) = (missing.next(), missing.next())
                && self.is(last, Choice::Open)
            {
                self.choose(last, Choice::Out);
            }
        }
        true
    }

    /// Leaves out the position last selected, if there is one.
    fn backtrack(&mut self) -> bool {
        let Some(last) = self.decisions.iter().rposition(|d| self.is(d.position, Choice::In))
        else {
            return false;
        };
        self.decisions.truncate(last + 1);
        let Decision { position, mark } = self.decisions[last];
        self.undo(mark);
        self.choose(position, Choice::Out);
        true
    }

    fn undo(&mut self, mark: usize) {
        for position in self.trail.drain(mark..) {
            self.choices[position.index()] = Choice::Open;
        }
    }

    fn reset(&mut self) {
        self.decisions.clear();
        self.undo(0);
    }

    fn selection(&self) -> Selection {
        let decided = self.decisions.iter().map(|decision| decision.position);
        let mut selection: Selection = decided.filter(|&p| self.is(p, Choice::In)).collect();
        selection.sort_unstable();
        selection
    }

    /// Whether each position left out by choice can still come to be excluded by a set.
    fn can_be_maximal(&self) -> bool {
        let decided = self.decisions.iter().map(|decision| decision.position);
        decided.filter(|&position| self.is(position, Choice::Out)).all(|position| {
            let possible = |&p: &Position| p == position || !self.is(p, Choice::Out);
            self.conflicts.around(position).any(|set| set.iter().all(possible))
        })
    }

    /// The most that a selection below this node is worth; exact once nothing is open.
    ///
    /// Prices are spent on groups of open positions of which only so many can be selected.
    fn ceiling(&mut self, order: &[Position]) -> HybridInt {
        let mut ceiling = HybridInt::ZERO;
        for &position in order {
            let price = self.prices[position.index()].clone();
            self.unspent[position.index()] = match self.choices[position.index()] {
                Choice::Open => price,
                Choice::Out => HybridInt::ZERO,
                Choice::In => {
                    ceiling += price;
                    HybridInt::ZERO
                }
            };
        }
        for &position in order.iter().rev() {
            while self.unspent[position.index()].is_positive() {
                let (group, selectable) = self.group(position);
                let least = group.iter().map(|p| &self.unspent[p.index()]).min();
                let share = least.cloned().unwrap_or(HybridInt::ZERO);
                group.iter().for_each(|p| self.unspent[p.index()] -= share.clone());
                ceiling += share * HybridInt::from(selectable as i64);
            }
        }
        ceiling
    }

    /// A clique or a set through `position` with price left to spend, and how many of it can be in.
    fn group(&self, position: Position) -> (SmallVec<[Position; 8]>, usize) {
        let has_price = |p: &Position| self.unspent[p.index()].is_positive();
        let rivals = |p: Position| &self.conflicts.rivals[p.index()];
        let mut clique = SmallVec::from_slice(&[position]);
        for &rival in rivals(position).iter().filter(|rival| has_price(rival)) {
            if clique[1..].iter().all(|member| rivals(rival).binary_search(member).is_ok()) {
                clique.push(rival);
            }
        }
        let live = |set: &&Selection| set.iter().all(|p| has_price(p) || self.is(*p, Choice::In));
        if clique.len() == 1
            && let Some(set) = self.conflicts.around(position).find(live)
        {
            let open: SmallVec<_> = set.iter().copied().filter(has_price).collect();
            let selectable = open.len() - 1;
            return (open, selectable);
        }
        (clique, 1)
    }
}
