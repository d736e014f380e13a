//! `plot`, on data whose truth is known.

use std::fs;

use crate::lab::Lab;

/// Work is size × seed, and ten times that for graded, which times out at size 40.
fn lab() -> Lab {
    let mut rows = "logic,family,seed,size,alternation_depth,solver,verdict,wall_seconds,work,\
                    time_limit_seconds,formula_hash\n"
        .to_owned();
    for (logic, factor) in [("graded", 10), ("relational", 1)] {
        for (size, seed) in
            [10, 20, 40].into_iter().flat_map(|size| (1..=5).map(move |seed| (size, seed)))
        {
            let verdict = if seed == 1 { "sat" } else { "unsat" };
            let outcome = match (logic, size) {
                ("graded", 40) => "timeout,2.1,".to_owned(),
                _ => format!("{verdict},0.{seed},{}", factor * size * seed),
            };
            rows += &format!("{logic},a_b&c,{seed},{size},1,fast,{outcome},2,h{size}x{seed}\n");
        }
    }
    let lab = Lab::new();
    lab.write("rows.csv", &rows);
    lab
}

fn plot(lab: &Lab, status: i32, arguments: &str, message: &str) {
    let arguments: Vec<&str> =
        ["plot", "rows.csv"].into_iter().chain(arguments.split(' ')).collect();
    lab.expect(status, &arguments, message);
}

#[test]
fn the_numbers_are_medians_with_time_outs_as_lower_bounds() {
    let lab = lab();
    plot(&lab, 0, "--x size --y work --by logic --where size=10 --where size=20.0 -o p.csv", "");
    assert_eq!(
        lab.table("p.csv").column("series"),
        ["relational", "relational", "graded", "graded"]
    );
    assert_eq!(lab.table("p.csv").column("work (steps)"), ["30", "60", "300", "600"]);

    // The file twice over is two repetitions of each formula.
    plot(&lab, 0, "rows.csv --x size --y wall_seconds --where logic=graded -o p.csv", "");
    let numbers = lab.table("p.csv");
    assert_eq!(numbers.column("wall time of the process (s)"), ["0.3", "0.3", "2"]);
    assert_eq!(numbers.column("is lower bound"), ["0", "0", "1"]);
    assert_eq!(numbers.column("time-outs"), ["0", "0", "5"]);
    assert_eq!(numbers.column("runs"), ["5"; 3]);

    plot(&lab, 0, "--x logic --y verdict -o p.csv", "");
    assert_eq!(lab.table("p.csv").column("satisfiable (% of decided formulas)"), ["20", "20"]);
}

#[test]
fn figures_have_the_width_that_was_asked_for() {
    let lab = lab();
    for out in ["p.svg", "p.png", "p.tex"] {
        plot(&lab, 0, &format!("--x size --y wall_seconds --by family --width 60mm -o {out}"), "");
    }
    let svg = lab.read("p.svg");
    assert!(svg.contains("width=\"60mm\"") && svg.contains(">(5)<") && svg.contains("a_b&amp;c"));
    let png = fs::read(lab.path("p.png")).unwrap();
    assert_eq!(png[16..20], 1417_u32.to_be_bytes(), "60 mm at 600 dots an inch");
    let tex = lab.read("p.tex");
    assert!(
        tex.contains("\\addlegendentry{a\\_b\\&c}") && tex.contains("(10,0.3) (20,0.3)"),
        "{tex}"
    );
}

#[test]
fn mistakes_are_named_and_nothing_is_written() {
    let lab = lab();
    for (arguments, message) in [
        ("--x sise --y work -o p.svg", "no column `sise`; the columns are logic, family"),
        ("--x size --y work --where lgic=graded -o p.svg", "no column `lgic`"),
        ("--x size --y work --where logic=grade -o p.svg", "include `graded`, `relational`"),
        ("--x size --y work --where logic -o p.svg", "COLUMN=VALUE"),
        ("--x size --y solver -o p.svg", "needs numbers"),
        ("--x density --y work -o p.svg", "values of both `density` and `work`"),
        ("--x size --y nodes -o p.svg", "values of both `size` and `nodes`"),
        ("--x size --y work --width 60 -o p.svg", "40mm to 400mm"),
        ("--x size --y work -o p.pdf", "must end in"),
        ("--x size --y work -o rows.csv", "it is the input"),
    ] {
        plot(&lab, 2, arguments, message);
    }
    assert!(!lab.path("p.svg").exists());
}
