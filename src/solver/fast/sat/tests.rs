use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::base::budget::Budget;

/// Assigns every variable, and keeps the result.
struct Total(usize, Vec<bool>);

impl Guide for Total {
    fn decide(&mut self, trail: &Trail, _: u32) -> Option<Lit> {
        let mut variables = (0..self.0).map(Lit::positive);
        self.1 = variables.clone().map(|lit| trail.is_true(lit)).collect();
        variables.find(|&lit| !trail.is_true(lit) && !trail.is_false(lit))
    }
}

fn satisfies(value: impl Fn(usize) -> bool, clauses: &[Vec<Lit>], units: &[Lit]) -> bool {
    let holds = |lit: &Lit| value(lit.variable()) != lit.is_negative();
    units.iter().all(holds) && clauses.iter().all(|clause| clause.iter().any(holds))
}

#[test]
fn solutions_and_cores_are_right_as_temporary_clauses_come_and_go() {
    const VARIABLES: usize = 9;
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut draw = |count: usize| {
        let mut lits: Vec<Lit> =
            (0..count).map(|_| Lit::from_index(rng.random_range(0..2 * VARIABLES))).collect();
        lits.sort();
        lits.dedup();
        lits
    };
    let (mut found, mut cores) = (0, 0);
    for _ in 0..100 {
        let mut solver = Solver::default();
        solver.add_variables(VARIABLES);
        let mut lasting = Vec::new();
        for round in 0..20 {
            lasting.push(draw(3));
            solver.add_clause(lasting[round].clone(), Origin::Lemma);
            let mut clauses = lasting.clone();
            for _ in 0..15 {
                clauses.push(draw(3));
                solver.add_clause(clauses.last().unwrap().clone(), Origin::Temporary);
            }
            let assumptions = draw(round % 4);
            let mut guide = Total(VARIABLES, Vec::new());
            solver.start(&Budget::unlimited());
            match solver.resume(&assumptions, &mut guide, &Budget::unlimited()).unwrap() {
                Solution::Objected => panic!("this guide never objects"),
                Solution::Found => {
                    found += 1;
                    assert!(satisfies(|v| guide.1[v], &clauses, &assumptions));
                }
                Solution::Core(core) => {
                    cores += 1;
                    assert!(core.iter().all(|lit| assumptions.contains(lit)));
                    let mut all = 0..1 << VARIABLES;
                    assert!(!all.any(|bits| satisfies(|v| bits >> v & 1 == 1, &clauses, &core)));
                }
            }
            solver.remove_all(Origin::Temporary);
        }
    }
    assert!(found > 200 && cores > 200, "{found} solutions, {cores} cores");
}

#[test]
fn pigeons_fit_only_when_the_last_may_stay_out() {
    const HOLES: usize = 8;
    let sits = |pigeon: usize, hole: usize| Lit::positive(1 + pigeon * HOLES + hole);
    let variables = 1 + (HOLES + 1) * HOLES;
    let mut solver = Solver::default();
    let stays_out = solver.add_variables(variables);
    for pigeon in 0..=HOLES {
        let holes = (0..HOLES).map(|hole| sits(pigeon, hole));
        solver.add_clause(holes.chain((pigeon == HOLES).then_some(stays_out)), Origin::Lemma);
        for (other, hole) in (0..pigeon).flat_map(|p| (0..HOLES).map(move |h| (p, h))) {
            solver.add_clause([!sits(pigeon, hole), !sits(other, hole)], Origin::Lemma);
        }
    }
    let mut solve = |assumptions: &[Lit]| {
        solver.start(&Budget::unlimited());
        solver.resume(assumptions, &mut Total(variables, Vec::new()), &Budget::unlimited()).unwrap()
    };
    assert_eq!(solve(&[!stays_out]), Solution::Core(vec![!stays_out]));
    assert_eq!(solve(&[]), Solution::Found);
}
