//! Comparisons and trends over several nights.

use crate::lab::{Lab, Table};

/// Twelve formulas in each of two logics, three times, as a night measured them.
fn night(number: u32) -> Table {
    let mut text = "logic,family,seed,size,alternation_depth,solver,verdict,evidence,wall_seconds,\
                    peak_memory_bytes,work,model_states,formula_hash,started,commit\n"
        .to_owned();
    for (logic, seed) in
        ["graded", "serial"].into_iter().flat_map(|logic| (1..=12).map(move |seed| (logic, seed)))
    {
        let row = format!(
            "{logic},random,{seed},9,1,fast,sat,model,0.02,4000000,{seed}000,{seed},h{seed},2030-01-{number:02}T03:00:00Z,g{number}\n"
        );
        text += &row.repeat(3);
    }
    Table::parse(&text)
}

fn changed(number: u32, change: impl Fn(&mut Table)) -> String {
    let mut table = night(number);
    change(&mut table);
    table.text()
}

#[test]
fn a_creep_adds_up_against_the_baseline() {
    let lab = Lab::new();
    let first_alarm = |change: &dyn Fn(&mut Table, f64)| {
        let write = |name, nights| {
            lab.write(name, &changed(1, |table| change(table, 1.03_f64.powi(nights))))
        };
        write("base.csv", 0);
        (1..20).find(|&nights| {
            write("old.csv", nights - 1);
            write("new.csv", nights);
            let mut compare =
                lab.command(&["compare", "old.csv", "new.csv", "--baseline", "base.csv"]);
            String::from_utf8(compare.output().unwrap().stdout)
                .unwrap()
                .contains("- since the baseline")
        })
    };
    assert_eq!(first_alarm(&|table, factor| table.scale("work", factor)), Some(4));
    let timed = |table: &mut Table, factor| {
        table.edit("work", |_| String::new());
        table.scale("wall_seconds", factor);
    };
    assert_eq!(first_alarm(&timed), Some(8));
    // Where repetitions differ by 40%, less than that is no evidence.
    let noisy = |table: &mut Table, factor| {
        timed(table, factor);
        let mut slow = Table::parse(&table.text());
        slow.scale("wall_seconds", 1.4);
        table.rows.extend(slow.rows);
    };
    assert_eq!(first_alarm(&noisy), Some(14));
}

#[test]
fn memory_and_models_are_costs() {
    let lab = Lab::new();
    lab.write("old.csv", &night(1).text());
    for (column, factor, status, message) in [
        ("peak_memory_bytes", 20.0, 1, "memory ×20.00"),
        ("peak_memory_bytes", 3.0, 0, "No regression"),
        ("model_states", 20.0, 1, "model states ×20.00"),
    ] {
        lab.write("new.csv", &changed(2, |table| table.scale(column, factor)));
        lab.expect(status, &["compare", "old.csv", "new.csv"], message);
    }
}

#[test]
fn a_verdict_with_evidence_stays_the_truth() {
    let lab = Lab::new();
    let bare = |verdict: &'static str| {
        changed(2, |table| {
            table.edit("verdict", |_| verdict.to_owned());
            table.edit("evidence", |_| "none".to_owned());
        })
    };
    lab.write("proved.csv", &night(1).text());
    lab.write("right.csv", &bare("sat"));
    lab.write("wrong.csv", &bare("unsat"));
    let compare = |status, files: &str, message| {
        lab.expect(status, &format!("compare {files}").split(' ').collect::<Vec<_>>(), message);
    };
    compare(1, "proved.csv wrong.csv --proven p.csv", "has evidence for sat, is unsat");
    compare(1, "wrong.csv wrong.csv --proven p.csv --baseline wrong.csv", "has evidence for sat");
    compare(0, "wrong.csv right.csv --proven p.csv --baseline wrong.csv", "repaired");
    compare(0, "wrong.csv proved.csv", "repaired");
    // Without evidence, the baseline is all that there is.
    compare(1, "wrong.csv right.csv", "opposite verdicts");
    compare(1, "wrong.csv wrong.csv --baseline right.csv", "opposite verdicts");
    compare(0, "wrong.csv right.csv --baseline right.csv", "repaired");
    compare(2, "wrong.csv right.csv --proven proved.csv", "holds other rows");
}

#[test]
fn the_regressed_formulas_make_a_study() {
    let lab = Lab::new();
    lab.write(
        "s.toml",
        "work_limit = 99999\nfamilies = [{ names = ['counter', 'nester'], n = [1, 2] }]",
    );
    let other = "other=echo unknown; echo work: 7 {}; echo work: 5 >&2";
    lab.expect(0, &["bench", "s.toml", "--solver", other, "--solver-version", "other=v1"], "");
    let rows = || lab.table("s.csv");
    assert_eq!(rows().only("solver", "other").sorted(&["solver_version", "work"])[0], ["v1", "5"]);
    lab.expect(2, &["bench", "s.toml", "--solver-version", "v1"], "no other solver");

    let (mut old, counters) = (rows().only("family", "counter"), rows().only("family", "counter"));
    old.scale("work", 0.5);
    old.rows.extend(rows().only("family", "nester").rows);
    lab.write("old.csv", &old.text());
    lab.expect(1, &["compare", "old.csv", "s.csv", "--regressed", "r"], "");
    lab.expect(0, &["bench", "r/study.toml"], "2 rows");
    let columns = ["formula_hash", "expected", "work", "work_limit"];
    assert_eq!(
        lab.table("r/study.csv").sorted(&columns),
        counters.only("solver", "fast").sorted(&columns)
    );
}

#[test]
fn the_trend_has_each_logic_against_commits_with_its_steps() {
    let lab = Lab::new();
    let mut all = night(1);
    for number in 2..=4 {
        let mut graded = night(number).only("logic", "graded");
        graded.scale("work", if number < 3 { 1.0 } else { 1.4 });
        all.rows.extend(graded.rows.into_iter().chain(night(number).only("logic", "serial").rows));
    }
    lab.write("all.csv", &all.text());
    lab.expect(0, &["report", "all.csv", "--out", "r"], "");
    assert!(lab.read("r/index.html").contains("a factor of 1.4 for fast on graded, at g3"));
    let columns = ["series", "commit", "relative work"];
    let line = |logic| -> Vec<String> {
        let points = lab.table(&format!("r/plots/trend-work-{logic}.csv")).sorted(&columns);
        points.iter().map(|point| point.join(" ")).collect()
    };
    assert_eq!(
        line("graded"),
        ["fast g1 1", "fast g2 1", "fast g3 1.4", "fast g4 1.4", "step g3 1.4"]
    );
    assert_eq!(line("serial"), ["fast g1 1", "fast g2 1", "fast g3 1", "fast g4 1"]);
}
