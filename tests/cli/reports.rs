//! `report` and `compare`, on data whose truth is known.

use std::fs;

use crate::lab::{Lab, Table};

const FORMAT_1: &str = include_str!("../fixtures/measurements-1.csv");

/// Only the columns that the interface promises. Relational is quadratic, graded exponential and
/// cut off by time-outs, and serial too noisy to tell.
fn synthetic() -> String {
    let mut text = "logic,family,seed,size,alternation_depth,solver,verdict,wall_seconds,\
                    peak_memory_bytes,nodes,formula_hash,generator_version\n"
        .to_owned();
    for (size, seed) in (1..=8).flat_map(|step| (0..15).map(move |seed| (4 * step, seed))) {
        let noise = f64::from((seed * 7 + size * size) % 15) / 14.0 - 0.5;
        let laws = [
            ("relational", 1e-4 * f64::from(size * size) * (0.2 * noise).exp()),
            ("graded", 1e-4 * 1.5_f64.powi(size) * (0.2 * noise).exp()),
            ("serial", 0.01 * (8.0 * noise).exp()),
        ];
        for (logic, seconds) in laws {
            let (verdict, seconds) =
                if seconds > 5.0 { ("timeout", 5.0) } else { ("sat", seconds) };
            text += &format!(
                "{logic},random,{seed},{size},1,fast,{verdict},{seconds:.6},1000,{size},h{size}x{seed},1\n"
            );
        }
    }
    text
}

fn report(lab: &Lab, rows: &str) -> String {
    lab.write("rows.csv", rows);
    lab.expect(0, &["report", "rows.csv", "--out", "r"], "index.html");
    lab.read("r/index.html")
}

#[test]
fn the_findings_name_known_growth_and_time_outs_are_drawn() {
    let lab = Lab::new();
    let page = report(&lab, &synthetic());
    let answer = &page[..page.find("<svg").unwrap()];
    for finding in [
        "exponential for the logic graded (doubling as size grows by 1.7)",
        "polynomial for the logic relational (degree 2)",
        "For the logic serial, the data do not settle the law",
    ] {
        assert!(answer.contains(finding), "{finding}: {answer}");
    }
    assert!(lab.read("r/tables/growth-size.tex").contains("exponential, $\\times$1.50"));
    assert!(lab.path("r/plots/cactus-random-formulas.svg").exists() && !page.contains("Cactus"));
    let headlines = lab.table("r/fits.csv").only("headline", "true");
    assert_eq!(headlines.column("logic"), ["relational", "serial", "graded"]);
    assert_eq!(headlines.column("law"), ["polynomial", "undecided", "exponential"]);
    assert_eq!(headlines.column("measure"), ["wall_seconds"; 3]);
    assert_eq!(headlines.column("rise_high")[2], "inf");
    let numbers = lab.table("r/plots/graded-runtime-size.csv");
    assert_eq!(numbers.column("time-outs")[5..], ["0", "15", "15"]);
    assert_eq!(numbers.column("is lower bound")[5..], ["0", "1", "1"]);
    assert!(lab.read("r/plots/graded-runtime-size.svg").contains("(15)"));
    assert!(fs::read(lab.path("r/plots/graded-runtime-size.png")).unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn two_solvers_have_their_own_answers_and_share_their_plots() {
    let mut rows = "logic,family,shape,density,seed,size,alternation_depth,solver,verdict,\
                    wall_seconds,work,formula_hash\n"
        .to_owned();
    for (solver, degree, largest) in [("fast", 2, 40), ("paper", 4, 20)] {
        for size in (10..=largest).step_by(10) {
            let work = u64::pow(size, degree);
            rows += &format!("serial,random,clausal,4,1,{size},2,{solver},sat,1,{work},h{size}\n");
        }
    }
    let lab = Lab::new();
    let page = report(&lab, &rows);
    for answer in [
        "Size (fast).</strong> From size 10 to 40, the median work grows by a factor of 16 ",
        "Size (paper).</strong> From size 10 to 20, the median work grows by a factor of 16 ",
        "both solvers ran 2: the fast engine decided 2, and the paper engine 2.",
        "4 of 4",
    ] {
        assert!(page.contains(answer), "{answer}");
    }
    let plot = lab.read("r/plots/serial-work-size.svg");
    assert!(plot.contains(">fast<") && plot.contains(">paper<"));
    assert!(!lab.path("r/plots/serial-fast-work-size.svg").exists());
}

#[test]
fn size_and_depth_are_fitted_singly_jointly_and_by_verdict() {
    // Work is size² · 2^depth for sat, and size³ · 2^depth for unsat. Deep formulas end early.
    let mut rows = "logic,family,shape,seed,size,alternation_depth,solver,verdict,wall_seconds,\
                    work,nodes,formula_hash\n"
        .to_owned();
    for (shape, size, depth, seed) in ["clausal", "automata"].into_iter().flat_map(|shape| {
        (0..6 * 6 * 80).map(move |i| (shape, 10_u64 << (i % 6), 1 + i / 6 % 6, i / 36))
    }) {
        let (verdict, degree) = if seed % 5 < 3 { ("sat", 2) } else { ("unsat", 3) };
        let work = (size.pow(degree) << depth) * (100 + seed) / 100;
        let nodes = if seed % 20 == 0 { 1 } else { 9 };
        if size < 320 || depth < 6 {
            rows += &format!(
                "serial,random,{shape},{seed},{size},{depth},fast,{verdict},1,{work},{nodes},h{work}\n"
            );
        }
    }
    let lab = Lab::new();
    let page = report(&lab, &rows);
    assert!(page.contains(&["60%", "40%", "0%", "5%"].join("</td><td class=\"count\">")));
    let headlines = lab.table("r/fits.csv").only("headline", "true");
    let columns =
        ["shape", "measure", "against", "quantile"].map(|name| headlines.column(name).join(" "));
    assert_eq!(columns, ["automata clausal", "work work", "alternation_depth size", "0.75 0.5"]);
    let single = lab.table("r/fits.csv").only("shape", "clausal").only("at", "size=40");
    assert_eq!(single.sorted(&["against", "rise"]), [["alternation_depth", "32"]]);
    for (against, quantile, column, value, law, rate) in [
        ("size", "0.5", "verdict", "sat", "polynomial", 2.0),
        ("size", "0.5", "verdict", "unsat", "polynomial", 3.0),
        ("size", "0.75", "jointly_with", "alternation_depth", "polynomial", 3.0),
        ("alternation_depth", "0.75", "jointly_with", "size", "exponential", 2.0),
    ] {
        let fits = lab.table("r/fits.csv").only("shape", "clausal").only("against", against);
        let fit = fits.only("quantile", quantile).only(column, value);
        assert_eq!(fit.column("law"), [law], "{against}, {column} {value}");
        let end = |name| fit.column(name)[0].parse::<f64>().unwrap();
        assert!(end("rate_low") <= rate && rate <= end("rate_high"), "{:?}", fit.rows);
    }
}

#[test]
fn a_file_from_a_spreadsheet_gives_the_same_report() {
    let lab = Lab::new();
    let table = Table::parse(FORMAT_1);
    let line = |cells: &Vec<String>| {
        let cell = |text: &String| {
            if text.parse::<f64>().is_ok() {
                text.replace('.', ",")
            } else {
                format!("\"{}\"", text.replace('"', "\"\""))
            }
        };
        cells.iter().rev().map(cell).collect::<Vec<_>>().join(";") + ";mine\r\n;;\r\n"
    };
    let rows: String = table.rows.iter().rev().map(line).collect();
    assert!(
        report(&lab, &format!("\u{feff}My results\r\n{}{rows}", line(&table.header)))
            == report(&lab, FORMAT_1)
    );
}

#[test]
fn text_stays_text() {
    let lab = Lab::new();
    let mut table = Table::parse(FORMAT_1);
    table.edit("solver", |name| format!("=<script>{name}\u{1}"));
    table.edit("family", |name| format!("../</svg><b>{name}"));
    let page = report(&lab, &table.text());
    assert!(
        page.contains("=&lt;script&gt;fast")
            && page.matches("<script").count() == 1
            && !page.contains("<b>")
            && !page.contains('\u{1}')
    );
    assert!(lab.read("r/plots/cactus-scalable-families.csv").contains("\n'=<script>fast"));
    lab.write("new.csv", &table.text());
    assert!(!lab.expect(0, &["compare", "new.csv", "new.csv"], "").contains('<'));
}

#[test]
fn the_notable_runs_come_first_and_every_setting_keeps_one() {
    let mut rows = "logic,family,seed,size,alternation_depth,solver,verdict,expected,wall_seconds,\
                    waiting_seconds,formula_hash\n\
                    graded,r,1,9,1,it's,sat,unsat,0.002,0,wrong\n\
                    graded,r,2,9,1,fast,unknown,,0.003,0,open\n\
                    graded,r,3,5,1,fast,sat,,0.001,0,quick\n"
        .to_owned();
    for seed in 1..=2100 {
        rows += &format!("graded,r,{seed},9,1,fast,sat,,{},{seed},h{seed}\n", 4 * seed);
    }
    let page = report(&Lab::new(), &rows);
    let commands = page.split("<code>mulab replay rows.csv --formula ").skip(1);
    let listed: Vec<&str> = commands.map(|command| command.split(' ').next().unwrap()).collect();
    assert_eq!((listed.len(), &listed[..4]), (2000, &["wrong", "open", "h2100", "h2099"][..]));
    assert_eq!(listed[1999], "quick");
    assert!(page.contains("data-runs=\"1999\"") && page.contains("--solver 'it'\\''s'"));
    assert!(page.contains("waited for a core for 25% of their wall time"));
}

#[test]
fn dated_runs_give_a_trend() {
    let lab = Lab::new();
    let mut later = Table::parse(FORMAT_1);
    later.edit("started", |_| "2099-01-01T00:00:00Z".to_owned());
    later.scale("work", 2.0);
    assert!(report(&lab, &(later.text() + FORMAT_1)).contains("the work of fast was 2 times"));
    assert_eq!(
        lab.table("r/plots/trend-work.csv").column("work (ratio to the latest run)"),
        ["0.5", "1"]
    );
}

#[test]
fn compare_raises_the_alarms_that_it_should() {
    let lab = Lab::new();
    lab.write("old.csv", FORMAT_1);
    let compare = |status, message, change: &dyn Fn(&mut Table)| {
        let mut table = Table::parse(FORMAT_1);
        change(&mut table);
        lab.write("new.csv", &table.text());
        lab.expect(status, &["compare", "old.csv", "new.csv"], message);
    };
    let turn = |to: &'static str| {
        move |table: &mut Table| {
            table.edit("verdict", |verdict| if verdict == "sat" { to } else { verdict }.to_owned())
        }
    };
    compare(0, "# No regression", &|table| table.rows.reverse());
    compare(0, "# No regression", &|table| table.edit("seed", |_| "99".to_owned()));
    compare(1, "work ×1.25", &|table| table.scale("work", 1.25));
    compare(0, "## Improvements", &|table| table.scale("work", 0.5));
    compare(1, "CPU time ×2.00", &|table| table.scale("cpu_seconds", 2.0));
    compare(1, "wall time", &|table| table.scale("wall_seconds", 2.0));
    compare(1, "opposite verdicts", &turn("unsat"));
    compare(1, "new crash", &turn("error"));
    compare(1, "new timeout", &turn("timeout"));
    compare(0, "was sat, is timeout", &|table| {
        turn("timeout")(table);
        table.edit("time_limit_seconds", |_| "0.0001".to_owned());
    });
    compare(0, "The machines differ", &|table| {
        table.scale("cpu_seconds", 2.0);
        table.edit("machine", |_| "another".to_owned());
    });
    compare(2, "nothing to compare", &|table| {
        table.edit("formula_hash", |hash| format!("{hash}0"))
    });
}
