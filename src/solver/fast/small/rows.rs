//! Linear comparisons over the weights of a state's edges, enforced as the assignment grows.
//!
//! Invariant: a row is in the queue whenever the trail may have come to say something new of it.
//! A clause follows from its row alone: it lists what keeps the greatest possible sum too small.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::encoding::Fan;
use crate::solver::fast::closure::{Closure, FALSE, Kind};
use crate::solver::fast::sat::{Lit, Trail};
use crate::solver::onestep::{Form, Operator};

/// Weights grow by one at first, and then by about a part in so many.
const WEIGHT_RESOLUTION: i128 = 6;

/// Comparisons may need weights of this size, although their own numbers are smaller.
const LEAST_TOP: i128 = 4;

/// Variables that say that a weight is at least the first of the weights, the second, and so on.
#[derive(Clone, Copy)]
pub(super) struct Ladder {
    pub(super) first: usize,
    pub(super) steps: usize,
}

impl Ladder {
    pub(super) fn rung(self, step: usize) -> Lit {
        Lit::positive(self.first + step)
    }

    /// How many rungs pass the test, which holds up to some rung and no further.
    pub(super) fn climb(self, test: impl Fn(Lit) -> bool) -> usize {
        first_failure(0, self.steps, |step| test(self.rung(step)))
    }
}

/// The first step from `low` on that fails the test, or else `high`. All later ones must fail too.
fn first_failure(mut low: usize, mut high: usize, test: impl Fn(usize) -> bool) -> usize {
    while low < high {
        let middle = low.midpoint(high);
        (low, high) = if test(middle) { (middle + 1, high) } else { (low, middle) };
    }
    low
}

/// A comparison at a state.
struct Row {
    form: usize,
    holds: Lit,
    fan: Fan,
    /// For each target, whether it counts for each argument.
    selected: Vec<Lit>,
}

/// What the trail leaves open of one edge: the rungs that its weight lies between, and the most
/// that one unit of it can add.
#[derive(Clone, Copy)]
struct Range {
    low: usize,
    high: usize,
    score: i64,
}

#[derive(Default)]
pub(super) struct Rows {
    forms: Vec<Form>,
    form_of: FxHashMap<Lit, usize>,
    /// The weights that an edge can have, from 0 on.
    weights: Vec<i128>,
    rows: Vec<Row>,
    /// For each literal, the rows that it can make fail, or the fan that it is a rung of.
    watchers: Vec<Watchers>,
    /// For the first variable of each fan, those of its rows that hold, each with its place on the trail.
    active: FxHashMap<usize, Vec<(usize, usize)>>,
    queue: Vec<usize>,
    is_queued: Vec<bool>,
    /// How much of the trail has been looked at.
    seen: usize,
    ranges: Vec<Range>,
    pub(super) work: usize,
}

#[derive(Clone, Default)]
struct Watchers {
    rows: SmallVec<[u32; 4]>,
    fan: Option<usize>,
}

impl Rows {
    pub(super) fn new(closure: &Closure) -> Self {
        let mut rows = Self { weights: vec![0, 1], ..Self::default() };
        let mut largest: i128 = 0;
        for &formula in closure.members().iter().filter(|_| closure.has_numbers()) {
            let Kind::Modal(label) = closure.kind(formula) else { continue };
            let logic = closure.logic(label);
            let mut top = if logic.has_comparisons() { LEAST_TOP } else { 0 };
            if let Operator::Compare(inequality) = closure.operator(formula)
                && let Some(form) = Form::new(inequality, closure.parts(formula).len(), logic)
            {
                top = top.max(form.largest_number().into());
                rows.form_of.insert(formula, rows.forms.len());
                rows.forms.push(form);
            }
            largest = largest.max(if logic.has_probabilities() { 2 * top } else { top + 1 });
        }
        while let Some(&last) = rows.weights.last().filter(|&&last| last < largest) {
            rows.weights.push(last + 1 + last / WEIGHT_RESOLUTION);
        }
        rows
    }

    /// The weights of the rungs.
    pub(super) fn weights(&self) -> &[i128] {
        &self.weights[1..]
    }

    pub(super) fn covers(&self, formula: Lit) -> bool {
        self.form_of.contains_key(&formula)
    }

    pub(super) fn add(&mut self, formula: Lit, holds: Lit, fan: Fan, selected: Vec<Lit>) {
        let (index, key) = (self.rows.len() as u32, fan.edge(fan.targets.start).variable());
        for lit in selected.iter().map(|&lit| !lit).chain([holds]) {
            self.watchers(lit).rows.push(index);
        }
        if self.active.insert(key, Vec::new()).is_none() {
            for variable in key..key + fan.targets.len() * self.weights().len() {
                self.watchers(Lit::positive(variable)).fan = Some(key);
                self.watchers(!Lit::positive(variable)).fan = Some(key);
            }
        }
        self.rows.push(Row { form: self.form_of[&formula], holds, fan, selected });
        self.is_queued.push(false);
    }

    fn watchers(&mut self, lit: Lit) -> &mut Watchers {
        if self.watchers.len() <= lit.index() {
            self.watchers.resize(lit.index() + 1, Watchers::default());
        }
        &mut self.watchers[lit.index()]
    }

    /// Finds a clause of which the trail falsifies all literals, or all but an unassigned one.
    /// Since the last call, the trail has kept its first `kept` literals.
    pub(super) fn object(&mut self, trail: &Trail, kept: usize, clause: &mut Vec<Lit>) -> bool {
        if self.rows.is_empty() {
            return false;
        }
        self.wake(trail, kept);
        while let Some(&row) = self.queue.last() {
            if trail.is_true(self.rows[row].holds) && self.examine(row, trail, clause) {
                return true;
            }
            self.queue.pop();
            self.is_queued[row] = false;
        }
        false
    }

    fn wake(&mut self, trail: &Trail, kept: usize) {
        if kept < self.seen {
            for active in self.active.values_mut() {
                while active.pop_if(|&mut (_, place)| place >= kept).is_some() {}
            }
            self.seen = kept;
        }
        let mut last_fan: Option<usize> = None;
        for (place, &lit) in trail.literals().iter().enumerate().skip(self.seen) {
            let Some(watchers) = self.watchers.get(lit.index()) else { continue };
            let mut enqueue = |row: usize| {
                if !std::mem::replace(&mut self.is_queued[row], true) {
                    self.queue.push(row);
                }
            };
            self.work += watchers.rows.len() / 4;
            for row in watchers.rows.iter().map(|&row| row as usize) {
                let Row { holds, fan, .. } = &self.rows[row];
                if *holds == lit {
                    let key = fan.edge(fan.targets.start).variable();
                    self.active.entry(key).or_default().push((row, place));
                }
                if trail.is_true(*holds) {
                    enqueue(row);
                }
            }
            if let Some(fan) = watchers.fan.filter(|&fan| last_fan.replace(fan) != Some(fan)) {
                self.active[&fan].iter().for_each(|&(row, _)| enqueue(row));
            }
        }
        self.seen = trail.literals().len();
    }

    /// The most that an edge can add to the sum.
    fn most(&self, Range { low, high, score }: Range) -> i128 {
        i128::from(score) * self.weights[if score > 0 { high } else { low }]
    }

    fn examine(&mut self, index: usize, trail: &Trail, clause: &mut Vec<Lit>) -> bool {
        let Row { form, fan, selected, .. } = &self.rows[index];
        let Form { total, gains, bound } = &self.forms[*form];
        self.work += 1 + selected.len() / 2;
        self.ranges.clear();
        for (target, selected) in fan.targets.clone().zip(selected.chunks(gains.len())) {
            let ladder = fan.ladder(target);
            let open = selected.iter().zip(gains).filter(|&(&lit, _)| !trail.is_false(lit));
            self.ranges.push(Range {
                low: ladder.climb(|rung| trail.is_true(rung)),
                high: ladder.climb(|rung| !trail.is_false(rung)),
                score: total + open.map(|(_, gain)| gain).sum::<i64>(),
            });
        }
        let slack =
            self.ranges.iter().map(|&range| self.most(range)).sum::<i128>() - i128::from(*bound);
        if slack < 0 {
            self.explain(index, slack, FALSE, trail, clause);
            return true;
        }
        for (place, selected) in selected.chunks(gains.len()).enumerate() {
            let (range, ladder) = (self.ranges[place], fan.ladder(fan.targets.start + place));
            let after = |narrower: Range| slack - self.most(range) + self.most(narrower);
            // Narrower ranges, each with the literal that rules it out.
            let lighter = |high: usize| (Range { high, ..range }, ladder.rung(high));
            let heavier = |low: usize| (Range { low: low + 1, ..range }, !ladder.rung(low));
            let Range { low, high, score } = range;
            let fails = |(narrower, _): (Range, Lit)| after(narrower) < 0;
            let strongest = if low == high {
                None
            } else if score > 0 && fails(lighter(low)) {
                Some(lighter(first_failure(low, high, |step| fails(lighter(step))) - 1))
            } else if score < 0 && fails(heavier(high - 1)) {
                Some(heavier(first_failure(low, high, |step| !fails(heavier(step)))))
            } else {
                None
            };
            let open = selected.iter().zip(gains).filter(|&(&lit, _)| trail.is_open(lit));
            let mut poorer = open.map(|(&lit, gain)| (Range { score: score - gain, ..range }, lit));
            if let Some((narrower, implied)) = poorer.find(|&poorer| fails(poorer)).or(strongest) {
                let slack = after(narrower);
                self.ranges[place] = narrower;
                self.explain(index, slack, implied, trail, clause);
                return true;
            }
        }
        false
    }

    /// The clause for a row that falls short by `-slack` on the ranges, which assume `implied`
    /// false. What it falls short by beyond one is used to widen them.
    fn explain(
        &mut self,
        row: usize,
        slack: i128,
        implied: Lit,
        trail: &Trail,
        clause: &mut Vec<Lit>,
    ) {
        let Row { form, holds, fan, selected } = &self.rows[row];
        let gains = &self.forms[*form].gains;
        let mut spare = -slack - 1;
        self.work += 2 + selected.len();
        clause.clear();
        clause.extend([!*holds, implied]);
        for (place, selected) in selected.chunks(gains.len()).enumerate() {
            let (mut range, ladder) = (self.ranges[place], fan.ladder(fan.targets.start + place));
            // The most that this edge may come to add.
            let limit = self.most(range) + spare;
            let is_affordable = |wider: Range| self.most(wider) <= limit;
            for (&lit, gain) in selected.iter().zip(gains).filter(|(lit, _)| trail.is_false(**lit))
            {
                let wider = Range { score: range.score + gain, ..range };
                if trail.is_permanent(lit) || !is_affordable(wider) {
                    clause.push(lit);
                } else {
                    range = wider;
                }
            }
            if range.score > 0 {
                let can_pass = |step: usize| is_affordable(Range { high: step + 1, ..range });
                range.high = first_failure(range.high, ladder.steps, can_pass);
                clause.extend((range.high < ladder.steps).then(|| ladder.rung(range.high)));
            } else if range.score < 0 {
                range.low =
                    first_failure(0, range.low, |low| !is_affordable(Range { low, ..range }));
                clause.extend(range.low.checked_sub(1).map(|step| !ladder.rung(step)));
            }
            spare = limit - self.most(range);
        }
        clause.sort_unstable();
        clause.dedup();
    }
}
