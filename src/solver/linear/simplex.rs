//! The primal simplex method on integers, with rows and columns that arrive at any time.
//!
//! Invariant: each line gives a basic variable in terms of the non-basic ones, which stand at zero.
//! A variable that is not free must end up non-negative, and once it is, no pivot makes it negative.

use super::HybridInt;
use crate::base::budget::{Budget, Reason};
use crate::base::id::id;

id!(
    /// An unknown, or the value of a row.
    Variable
);

/// Pivots without progress after which Bland's rule, which cannot cycle, takes over.
const PATIENCE: usize = 24;

#[derive(Clone, Copy, Debug)]
enum Place {
    Line(usize),
    Column(usize),
}

/// `denominator * basic = constant + coefficients · non-basic`, in lowest terms.
#[derive(Clone, Debug)]
struct Line {
    basic: Variable,
    free: bool,
    denominator: HybridInt,
    constant: HybridInt,
    coefficients: Vec<HybridInt>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Tableau {
    lines: Vec<Line>,
    columns: Vec<Variable>,
    places: Vec<Place>,
    /// The variables of removed rows, for reuse.
    spare: Vec<Variable>,
}

/// A direction in which the variables can move for ever.
#[derive(Clone, Copy)]
pub(super) struct Ray(usize);

impl Tableau {
    /// Adds a non-negative unknown with these coefficients in existing rows.
    pub(crate) fn add_unknown(&mut self, entries: &[(Variable, HybridInt)]) -> Variable {
        for line in &mut self.lines {
            let terms = entries.iter().map(|(row, entry)| match self.places[row.index()] {
                Place::Column(column) => -(entry * &line.coefficients[column]),
                Place::Line(_) if *row == line.basic => entry * &line.denominator,
                Place::Line(_) => HybridInt::ZERO,
            });
            let coefficient = terms.sum();
            line.coefficients.push(coefficient);
        }
        let unknown = self.allocate(Place::Column(self.columns.len()));
        self.columns.push(unknown);
        unknown
    }

    /// Adds the row `constant + terms >= 0`.
    pub(crate) fn add_row<'a>(
        &mut self,
        terms: impl IntoIterator<Item = (Variable, &'a HybridInt)>,
        constant: HybridInt,
    ) -> Variable {
        let basic = self.allocate(Place::Line(self.lines.len()));
        let coefficients = vec![HybridInt::ZERO; self.columns.len()];
        let mut line =
            Line { basic, free: false, denominator: HybridInt::ONE, constant, coefficients };
        for (variable, factor) in terms {
            let factor = factor * &line.denominator;
            match self.places[variable.index()] {
                Place::Column(column) => line.coefficients[column] += factor,
                Place::Line(other) => line.substitute(&factor, &self.lines[other]),
            }
        }
        self.lines.push(line);
        basic
    }

    /// Removes a row that no other row mentions.
    pub(crate) fn remove_row(&mut self, row: Variable, budget: &Budget) -> Result<(), Reason> {
        if let Place::Column(column) = self.places[row.index()] {
            let any = || self.lines.iter().position(|line| !line.coefficients[column].is_zero());
            let line = self.tightest(column, false).or_else(any);
            self.pivot(line.expect("a row depends on some unknown"), column, budget)?;
        }
        if let Place::Line(line) = self.places[row.index()] {
            self.lines.swap_remove(line);
            if let Some(moved) = self.lines.get(line) {
                self.places[moved.basic.index()] = Place::Line(line);
            }
        }
        self.spare.push(row);
        Ok(())
    }

    /// Lets a non-basic unknown be negative. It must occur in a row that is still basic.
    pub(super) fn set_free(&mut self, unknown: Variable, budget: &Budget) -> Result<(), Reason> {
        if let Place::Column(column) = self.places[unknown.index()] {
            let usable = |line: &Line| !line.free && !line.coefficients[column].is_zero();
            let line = self.lines.iter().position(usable).expect("the rows have full rank");
            self.pivot(line, column, budget)?;
            self.lines[line].free = true;
        }
        Ok(())
    }

    /// Replaces a free unknown by its negative.
    pub(super) fn negate(&mut self, unknown: Variable) {
        if let Place::Line(line) = self.places[unknown.index()] {
            self.lines[line].negate_right_side();
        }
    }

    /// Makes every variable non-negative, or returns one that cannot be.
    pub(crate) fn satisfy(&mut self, budget: &Budget) -> Result<Option<Variable>, Reason> {
        let violated = |line: &Line| !line.free && line.constant.is_negative();
        while let Some(goal) = self.lines.iter().position(violated) {
            let mut stalled = 0;
            while violated(&self.lines[goal]) {
                let Some(column) = self.entering(goal, stalled) else {
                    return Ok(Some(self.lines[goal].basic));
                };
                let blocking = self.tightest(column, stalled > PATIENCE).filter(|&line| {
                    let (line, goal) = (&self.lines[line], &self.lines[goal]);
                    &line.constant * &goal.coefficients[column]
                        < &goal.constant * &line.coefficients[column]
                });
                stalled = self.advance(blocking.unwrap_or(goal), column, stalled, budget)?;
            }
        }
        Ok(None)
    }

    /// The factor of `row` in the combination of rows that keeps `stuck` negative. A new unknown
    /// helps exactly if its coefficient in that combination is positive.
    pub(crate) fn multiplier(&self, stuck: Variable, row: Variable) -> HybridInt {
        match (self.places[stuck.index()], self.places[row.index()]) {
            (Place::Line(line), Place::Column(column)) => -&self.lines[line].coefficients[column],
            (Place::Line(line), _) if row == stuck => self.lines[line].denominator.clone(),
            _ => HybridInt::ZERO,
        }
    }

    /// Moves from one solution to one where `variable` is greatest, unless it is unbounded.
    pub(super) fn maximise(
        &mut self,
        variable: Variable,
        budget: &Budget,
    ) -> Result<Option<Ray>, Reason> {
        let mut stalled = 0;
        loop {
            let entering = match self.places[variable.index()] {
                Place::Line(goal) => self.entering(goal, stalled),
                Place::Column(column) => Some(column),
            };
            let Some(column) = entering else { return Ok(None) };
            let Some(line) = self.tightest(column, stalled > PATIENCE) else {
                return Ok(Some(Ray(column)));
            };
            stalled = self.advance(line, column, stalled, budget)?;
        }
    }

    /// The current value, as a numerator and a positive denominator.
    pub(crate) fn value(&self, variable: Variable) -> (&HybridInt, &HybridInt) {
        match self.places[variable.index()] {
            Place::Line(line) => (&self.lines[line].constant, &self.lines[line].denominator),
            Place::Column(_) => (&HybridInt::ZERO, &HybridInt::ONE),
        }
    }

    /// The current values times the least factor that makes them all whole.
    pub(crate) fn scaled_values(&self, variables: &[Variable]) -> Vec<HybridInt> {
        clear_denominators(variables.iter().map(|&variable| self.value(variable)))
    }

    /// Whole numbers in the proportion in which the variables change along a ray.
    pub(super) fn direction(&self, Ray(ray): Ray, variables: &[Variable]) -> Vec<HybridInt> {
        clear_denominators(variables.iter().map(|variable| match self.places[variable.index()] {
            Place::Line(line) => {
                (&self.lines[line].coefficients[ray], &self.lines[line].denominator)
            }
            Place::Column(column) if column == ray => (&HybridInt::ONE, &HybridInt::ONE),
            Place::Column(_) => (&HybridInt::ZERO, &HybridInt::ONE),
        }))
    }

    fn allocate(&mut self, place: Place) -> Variable {
        if let Some(variable) = self.spare.pop() {
            self.places[variable.index()] = place;
            return variable;
        }
        self.places.push(place);
        Variable::new(self.places.len() - 1)
    }

    /// A column that raises the line `goal`.
    fn entering(&self, goal: usize, stalled: usize) -> Option<usize> {
        let coefficients = &self.lines[goal].coefficients;
        let raising = (0..self.columns.len()).filter(|&column| coefficients[column].is_positive());
        if stalled > PATIENCE {
            raising.min_by_key(|&column| self.columns[column])
        } else {
            raising.max_by_key(|&column| &coefficients[column])
        }
    }

    /// The satisfied line that reaches zero first as `column` grows.
    fn tightest(&self, column: usize, bland: bool) -> Option<usize> {
        let falling = self.lines.iter().enumerate().filter(|(_, line)| {
            !line.free && line.coefficients[column].is_negative() && !line.constant.is_negative()
        });
        let first = falling.min_by(|(_, left), (_, right)| {
            let (left_rate, right_rate) = (&left.coefficients[column], &right.coefficients[column]);
            (&right.constant * left_rate).cmp(&(&left.constant * right_rate)).then_with(|| {
                if bland {
                    return left.basic.cmp(&right.basic);
                }
                (left_rate * &right.denominator).cmp(&(right_rate * &left.denominator))
            })
        });
        first.map(|(index, _)| index)
    }

    /// Pivots, and returns how many pivots in a row have not moved the point.
    fn advance(
        &mut self,
        line: usize,
        column: usize,
        stalled: usize,
        budget: &Budget,
    ) -> Result<usize, Reason> {
        let stalled = if self.lines[line].constant.is_zero() { stalled + 1 } else { 0 };
        self.pivot(line, column, budget)?;
        Ok(stalled)
    }

    fn pivot(&mut self, line: usize, column: usize, budget: &Budget) -> Result<(), Reason> {
        let (before, rest) = self.lines.split_at_mut(line);
        let (solved, after) = rest.split_first_mut().expect("the line exists");
        solved.solve_for(column);
        std::mem::swap(&mut solved.basic, &mut self.columns[column]);
        self.places[solved.basic.index()] = Place::Line(line);
        self.places[self.columns[column].index()] = Place::Column(column);
        budget.spend(1 + before.len() + after.len())?;
        for other in before.iter_mut().chain(after) {
            let factor = std::mem::replace(&mut other.coefficients[column], HybridInt::ZERO);
            if !factor.is_zero() {
                other.substitute(&factor, solved);
                budget.spend(self.columns.len() * factor.cost() / 2 + other.constant.cost())?;
            }
        }
        Ok(())
    }
}

impl Line {
    fn right_side(&mut self) -> impl Iterator<Item = &mut HybridInt> {
        self.coefficients.iter_mut().chain([&mut self.constant])
    }

    fn negate_right_side(&mut self) {
        self.right_side().for_each(|entry| *entry = -&*entry);
    }

    /// Exchanges the basic variable with the one in `column`.
    fn solve_for(&mut self, column: usize) {
        let entry = std::mem::replace(&mut self.coefficients[column], -&self.denominator);
        if entry.is_positive() {
            self.negate_right_side();
        }
        self.denominator = entry.abs();
    }

    /// Adds `factor` times the basic variable of `other` to the right side.
    fn substitute(&mut self, factor: &HybridInt, other: &Self) {
        if factor.is_zero() {
            return;
        }
        let common = factor.gcd(&other.denominator);
        let (factor, scale) = (factor / &common, &other.denominator / &common);
        let theirs = other.coefficients.iter().chain([&other.constant]);
        for (entry, their) in self.right_side().zip(theirs) {
            *entry = &*entry * &scale + their * &factor;
        }
        self.denominator = &self.denominator * scale;
        let entries = [&self.denominator, &self.constant].into_iter().chain(&self.coefficients);
        let divisor = HybridInt::gcd_of(entries);
        if !divisor.is_one() {
            self.right_side().for_each(|entry| *entry = &*entry / &divisor);
            self.denominator = &self.denominator / divisor;
        }
    }
}

fn clear_denominators<'a>(
    fractions: impl Iterator<Item = (&'a HybridInt, &'a HybridInt)> + Clone,
) -> Vec<HybridInt> {
    let reduced = fractions.clone().map(|(above, below)| below / above.gcd(below));
    let scale = reduced.fold(HybridInt::ONE, |scale, below| scale.lcm(&below));
    fractions.map(|(above, below)| above * &scale / below).collect()
}
