//! The axes and limits of a study, extending it, and letting it choose its own runs.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::lab::{Lab, Table};
use crate::studies::runs;

const SMALL: &str = "work_limit = '10^6'
[[random]]
logics = ['relational', 'serial']
sizes = [12]
depths = [0, 2]
seeds = 2
[[families]]
names = ['counter']
n = { from = 1, to = 2 }
climb = true
";

fn larger() -> String {
    SMALL.replace("[12]", "[9, 12]").replace("seeds = 2", "seeds = 3").replace("to = 2", "to = 4")
}

const STEERED: &str = "work_limit = 3000
[[random]]
logics = ['linear', 'serial']
shapes = ['clausal']
sizes = { from = 60, factor = 4 }
depths = 0
seeds = 5
climb = true
find_density = { from = 1, to = 9, steps = 2 }
sample = { width = 1, most_seeds = 8 }
";

/// Whether every measurement of `old` is in `new` too, to the microsecond.
fn is_kept(old: &Table, new: &Table) -> bool {
    let columns = ["formula_hash", "wall_seconds", "cpu_seconds", "engine_seconds"];
    let new = new.sorted(&columns);
    old.sorted(&columns).iter().all(|row| new.contains(row))
}

fn bench(lab: &Lab, study: &str, out: &str) -> Table {
    lab.write("s.toml", study);
    lab.expect(0, &["bench", "s.toml", "--out", out], "");
    lab.table(out)
}

fn bench_in_shards(lab: &Lab, study: &str) -> Table {
    lab.write("s.toml", study);
    for shard in ["1/3", "2/3", "3/3"] {
        lab.expect(0, &["bench", "s.toml", "--shard", shard], "");
    }
    lab.expect(0, &["merge", "s.1-of-3.csv", "s.2-of-3.csv", "s.3-of-3.csv", "--out", "s.csv"], "");
    lab.table("s.csv")
}

#[test]
fn every_setting_is_an_axis_and_a_column_that_gives_the_formula_again() {
    let lab = Lab::new();
    let table = bench(
        &lab,
        "work_limit = 1000
         [[random]]
         logics = ['coalition']
         sizes = 30
         depths = 1
         seeds = 1
         agents = [1, 3]
         weights = [{}, { iff = 9, box = 0 }]
         [[random]]
         logics = ['presburger']
         sizes = 30
         depths = 1
         seeds = 1
         atoms = 7
         labels = 2
         degree = [1, 2]
         swarm = [false, true]
         [[random]]
         logics = ['serial']
         sizes = 30
         depths = 1
         seeds = 1
         assumptions = [0, 2]
         label_logics = ['presburger', 'monotone']
         congruences = [false, true]
         [[random]]
         logics = ['graded']
         shapes = ['clausal']
         depths = 0
         seeds = 1
         atoms = [4, 6]
         densities = { from = 1.5, to = 2, step = 0.25 }",
        "s.csv",
    );
    let dense = lab.table("s.csv").only("shape", "clausal").only("atoms", "6");
    assert_eq!(
        dense.sorted(&["density", "derived"]),
        [["1.5", "size"], ["1.75", "size"], ["2", "size"]]
    );
    assert_eq!(table.rows.len(), 4 + 4 + 4 + 6);
    for row in 0..table.rows.len() {
        let mut command = vec!["generate".to_owned()];
        let options = "logic seed shape density atoms labels agents degree assumptions".split(' ');
        let renamed = [
            ("size", "n"),
            ("alternation", "alternation_depth"),
            ("weight", "weights"),
            ("label-logics", "label_logics"),
        ];
        for (option, column) in options.map(|name| (name, name)).chain(renamed) {
            let cell = table.column(column)[row];
            command.extend((!cell.is_empty()).then(|| format!("--{option}={cell}")));
        }
        let flags = ["swarm", "congruences"].into_iter().filter(|it| table.column(it)[row] == "1");
        command.extend(flags.map(|flag| format!("--{flag}")));
        let command: Vec<&str> = command.iter().map(String::as_str).collect();
        let logic = table.column("logic")[row];
        lab.write("made.mu", &format!("logic {logic};\n{}", lab.expect(0, &command, "")));
        let line = (row + 2).to_string();
        lab.write(
            "replayed.mu",
            &lab.expect(0, &["replay", "s.csv", "--line", &line, "--print"], ""),
        );
        let normal = |file| lab.expect(0, &["convert", file, "--to", "native"], "");
        assert_eq!(normal("made.mu"), normal("replayed.mu"), "{command:?}");
    }
    lab.expect(0, &["report", "s.csv", "--out", "r"], "");
    assert!(lab.read("r/index.html").contains("graded: satisfiable share against density"));
}

#[test]
fn a_work_limit_is_recorded_replayed_and_compared() {
    let lab = Lab::new();
    let study = "cross_check = true\n[[families]]\nnames = ['counter']\nn = 3\nverdicts = ['sat', 'unsat']\n";
    lab.write("s.toml", study);
    lab.expect(0, &["bench", "s.toml"], "; evidence for sat: 1 model; evidence for unsat: 1 ");
    let table = bench(&lab, &format!("{study}work_limit = 50"), "low.csv");
    let columns = ["verdict", "detail", "work_limit", "evidence"];
    assert_eq!(table.sorted(&columns), [["unknown", "work limit", "50", "none"]; 2]);
    lab.expect(0, &["replay", "low.csv", "--line", "2"], "unknown (now)");
    lab.expect(0, &["report", "low.csv", "--out", "r"], "");
    assert!(lab.read("r/index.html").contains("2 reached the work limit"));

    // Under a tighter limit that is no regression, but under a generous one it is.
    lab.expect(0, &["compare", "s.csv", "low.csv"], "is unknown: work limit");
    let mut worse = table;
    worse.edit("work_limit", |_| "1000000".to_owned());
    worse.edit("work", |_| "1000001".to_owned());
    lab.write("worse.csv", &worse.text());
    lab.expect(1, &["compare", "s.csv", "worse.csv"], "new unknown");
}

#[test]
#[cfg(target_os = "linux")]
fn the_time_limit_counts_cpu_time() {
    let lab = Lab::new();
    let study = "timeout = 0.3\nfamilies = [{ names = ['counter'], n = 24 }]\n\
                 solvers = [{ name = 'delayed', command = 'sleep 0.5; echo sat {}' }]";
    let table = bench(&lab, study, "s.csv");
    assert_eq!(table.sorted(&["solver", "verdict"]), [["delayed", "sat"], ["fast", "timeout"]]);
    let own = table.only("solver", "fast");
    assert!(own.column("cpu_seconds")[0].parse::<f64>().unwrap() >= 0.3);
    assert_ne!(own.column("work"), [""]);
}

#[test]
fn an_extended_study_runs_only_what_is_new() {
    let lab = Lab::new();
    let (old, fresh) = (bench(&lab, SMALL, "s.csv"), bench(&lab, &larger(), "fresh.csv"));
    let extended = bench(&lab, &larger(), "s.csv");
    assert!(is_kept(&old, &extended));
    assert_eq!(runs(&extended), runs(&fresh));

    // An extension that was cut short, before the old rows were renumbered.
    let new = bench(&lab, &larger(), "fresh.csv").only("n", "9");
    let rows = old.rows.iter().chain(&new.rows[..5]).cloned().collect();
    lab.write("cut.csv", &Table { rows, ..new }.text());
    let resumed = bench(&lab, &larger(), "cut.csv");
    assert!(is_kept(&old, &resumed));
    assert_eq!(runs(&resumed), runs(&fresh));

    let rows = lab.read("s.csv");
    for other in [
        SMALL.to_owned(),
        larger().replace("10^6", "10^7"),
        format!("cross_check = true\n{}", larger()),
    ] {
        lab.write("s.toml", &other);
        lab.expect(2, &["bench", "s.toml"], "holds another study");
    }
    assert_eq!(lab.read("s.csv"), rows);
}

#[test]
fn shards_are_extended_from_each_other_or_from_the_whole() {
    for was_sharded in [true, false] {
        let lab = Lab::new();
        let old =
            if was_sharded { bench_in_shards(&lab, SMALL) } else { bench(&lab, SMALL, "s.csv") };
        if was_sharded {
            fs::remove_file(lab.path("s.csv")).unwrap();
        }
        let extended = bench_in_shards(&lab, &larger());
        assert!(is_kept(&old, &extended));
        assert_eq!(runs(&extended), runs(&bench(&lab, &larger(), "fresh.csv")));
    }
}

#[test]
fn a_study_is_extended_through_slurm() {
    let lab = Lab::new();
    // This cluster runs a job array at once, so its queue is always empty.
    let sbatch = "cat >job.sh; for i in 1 2; do SLURM_ARRAY_TASK_ID=$i sh job.sh; done";
    for (name, script) in [("sbatch", sbatch), ("squeue", "")] {
        lab.write(name, &format!("#!/bin/sh\n{script}\n"));
        fs::set_permissions(lab.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }
    let path = format!("{}:{}", lab.path("").display(), std::env::var("PATH").unwrap());
    let submit = |study: &str| {
        lab.write("s.toml", study);
        let mut command = lab.command(&["submit", "s.toml", "--shards", "2", "--wait"]);
        let output = command.env("PATH", &path).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        lab.table("s.csv")
    };
    let (old, extended) = (submit(SMALL), submit(&larger()));
    assert!(is_kept(&old, &extended));
    assert_eq!(runs(&extended), runs(&bench(&lab, &larger(), "fresh.csv")));
}

#[test]
fn a_file_of_an_earlier_release_is_resumed_and_extended_on_request() {
    let lab = Lab::new();
    let study = SMALL.replace("work_limit = '10^6'", "");
    let mut old = bench(&lab, &study, "s.csv");
    let whole = runs(&old);
    old.edit("commit", |_| "g0".to_owned());
    let released = include_str!("../released/fixtures/study.csv");
    let header = Table::parse(released).header;
    let rows = old.sorted(&header.iter().map(String::as_str).collect::<Vec<_>>());
    let old = Table { header, rows: rows[..6].to_vec() };
    let torn = old.text() + "serial,ran";
    lab.write("s.csv", &torn);
    lab.expect(2, &["bench", "s.toml"], "was begun by build g0");
    assert_eq!(lab.read("s.csv"), torn);
    lab.expect(0, &["bench", "s.toml", "--any-build"], "");
    assert_eq!(runs(&lab.table("s.csv")), whole);

    lab.write("s.csv", &old.text());
    lab.write("s.toml", &study.replace("[12]", "[9, 12]"));
    lab.expect(0, &["bench", "s.toml", "--any-build"], "18 rows");
    assert!(is_kept(&old, &lab.table("s.csv")));
    lab.expect(2, &["merge", "s.csv", "--out", "m.csv"], "--any-build mixes them");
    lab.expect(0, &["merge", "s.csv", "--out", "m.csv", "--any-build"], "18 rows");
}

#[test]
fn a_steered_study_is_the_same_resumed_sharded_or_extended() {
    let lab = Lab::new();
    let whole = bench(&lab, STEERED, "whole.csv");
    assert_eq!(lab.table("whole.csv").only("last_step", "1").sorted(&["task"]), [["1"], ["2"]]);
    for family in ["random", "random-probes"] {
        let row = whole.column("family").iter().rposition(|name| *name == family).unwrap();
        let output = lab.expect(0, &["replay", "whole.csv", "--line", &(row + 2).to_string()], "");
        assert_eq!(output.matches(&format!("work {},", whole.column("work")[row])).count(), 2);
    }
    assert!(whole.column("seed").contains(&"8") && whole.column("n").contains(&"240"));

    let text = lab.read("whole.csv");
    lab.write("torn.csv", &text[..text.len() * 2 / 3]);
    assert_eq!(runs(&bench(&lab, STEERED, "torn.csv")), runs(&whole));
    assert_eq!(runs(&bench_in_shards(&lab, STEERED)), runs(&whole));

    let less = bench(
        &lab,
        &STEERED.replace("most_seeds = 8", "most_seeds = 6").replace("factor = 4", "to = 60"),
        "less.csv",
    );
    let extended = bench(&lab, STEERED, "less.csv");
    assert!(is_kept(&less, &extended));
    assert_eq!(runs(&extended), runs(&whole));
}
