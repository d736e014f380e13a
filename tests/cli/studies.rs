//! `bench`, `merge`, `replay` and `submit`.

use std::fs;
use std::process::Stdio;
use std::time::Duration;

use rand::{Rng, SeedableRng};

use crate::lab::{Lab, Table};

const STUDY: &str = "timeout = 60
[[random]]
logics = ['relational', 'serial']
sizes = [12, 24]
depths = [0, 2]
seeds = 3
[[families]]
names = ['counter']
n = { from = 1, to = 4 }
climb = true
";
const ROWS: usize = 28;

fn lab() -> Lab {
    let lab = Lab::new();
    lab.write("s.toml", STUDY);
    lab
}

/// What must be the same however a study is run.
pub fn runs(table: &Table) -> Vec<Vec<String>> {
    table.sorted(&["study_hash", "task", "step", "last_step", "formula_hash", "verdict", "work"])
}

#[test]
fn a_finished_study_is_left_as_it_is_and_a_changed_one_is_refused() {
    let lab = lab();
    lab.expect(0, &["bench", "s.toml"], "28 rows");
    let rows = lab.read("s.csv");
    lab.expect(0, &["bench", "s.toml"], "nothing was left to run");
    lab.expect(2, &["bench", "s.toml", "--timeout", "9"], "holds another study");
    lab.expect(2, &["bench", "s.toml", "--out", "s.toml"], "it is the input");
    lab.write("notes.txt", "Some notes.\n");
    lab.expect(2, &["bench", "s.toml", "--out", "notes.txt"], "no header");
    assert_eq!((lab.read("s.csv"), lab.read("s.toml")), (rows, STUDY.to_owned()));
}

#[test]
fn a_file_torn_anywhere_is_resumed() {
    let lab = lab();
    lab.expect(0, &["bench", "s.toml"], "");
    let (whole, undisturbed) = (lab.read("s.csv"), lab.table("s.csv"));
    for (length, tail) in [
        (20, ""),
        (whole.len() / 2, ""),
        (whole.len() - 500, "\0\0"),
        (whole.len() - 40, "\n"),
        (whole.len() - 1, ""),
    ] {
        lab.write("torn.csv", &format!("{}{tail}", &whole[..length]));
        lab.expect(0, &["bench", "s.toml", "--out", "torn.csv"], "");
        assert_eq!(runs(&lab.table("torn.csv")), runs(&undisturbed), "torn at {length}");
    }
}

#[test]
fn a_study_killed_at_random_moments_has_the_same_runs() {
    let lab = lab();
    lab.expect(0, &["bench", "s.toml"], "");
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(3);
    for _ in 0..12 {
        let mut command = lab.command(&["bench", "s.toml", "--out", "killed.csv"]);
        let mut study = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        std::thread::sleep(Duration::from_micros(random.random_range(0..25_000)));
        study.kill().unwrap();
        study.wait().unwrap();
    }
    lab.expect(0, &["bench", "s.toml", "--out", "killed.csv"], "");
    assert_eq!(runs(&lab.table("killed.csv")), runs(&lab.table("s.csv")));
}

#[test]
#[cfg(target_os = "linux")]
fn a_second_writer_is_refused_and_a_killed_study_leaves_no_process() {
    let eventually = |holds: &dyn Fn() -> bool| {
        let tries = std::iter::repeat_with(|| std::thread::sleep(Duration::from_millis(10)));
        assert!(tries.take(6000).any(|()| holds()));
    };
    let lab = lab();
    lab.write("f.mu", "p");
    let arguments =
        ["bench", "f.mu", "--timeout=600", "--solver", "slow=sleep 600 & echo $! >id; wait; : {}"];
    let mut first = lab.command(&arguments).spawn().unwrap();
    eventually(&|| fs::read_to_string(lab.path("id")).is_ok_and(|id| id.ends_with('\n')));
    lab.expect(2, &arguments, "another mulab is writing");
    first.kill().unwrap();
    first.wait().unwrap();
    // A zombie has no command line.
    let command_line = format!("/proc/{}/cmdline", lab.read("id").trim());
    eventually(&|| fs::read(&command_line).unwrap_or_default().is_empty());
}

#[test]
fn shards_merge_only_without_gaps_and_duplicates() {
    let lab = lab();
    lab.expect(0, &["bench", "s.toml"], "");
    for shard in ["1/3", "2/3", "3/3"] {
        lab.expect(0, &["bench", "s.toml", "--shard", shard], "");
    }
    let [one, two, three] = ["s.1-of-3.csv", "s.2-of-3.csv", "s.3-of-3.csv"];
    lab.expect(2, &["bench", "s.toml", "--shard", "0/3"], "I from 1 to N");
    lab.expect(2, &["merge", one, two, "--out", "m.csv"], "tasks are missing");
    lab.expect(2, &["merge", one, two, three, one, "--out", "m.csv"], "tasks are duplicated");
    lab.expect(0, &["merge", three, one, two, "--out", "m.csv"], "");
    assert_eq!(runs(&lab.table("m.csv")), runs(&lab.table("s.csv")));
    assert_eq!(lab.table("m.csv").rows.len(), ROWS);
}

/// Elsewhere memory is judged only once a run has ended, and the greedy solver never ends.
#[test]
#[cfg(target_os = "linux")]
fn limits_and_crashes_are_rows_and_end_a_climb() {
    let lab = Lab::new();
    lab.write(
        "s.toml",
        "engines = []\nmemory_mib = 64\n\
         families = [{ names = ['counter'], n = { from = 1 }, climb = true, solvers = ['slow'], timeout = 0.05 },\n\
                     { names = ['counter'], n = { from = 1 }, climb = true, solvers = ['greedy', 'broken'] }]\n\
         solvers = [{ name = 'slow', command = 'sleep 600; : {}' },\n\
                    { name = 'greedy', command = 'tail -n 1 /dev/zero; : {}' },\n\
                    { name = 'broken', command = 'echo =oops >&2; exit 9; : {}' }]",
    );
    lab.expect(0, &["bench", "s.toml", "--jobs", "1"], "broken failed");
    assert_eq!(lab.table("s.csv").column("verdict"), ["timeout", "memout", "error"]);
}

#[test]
fn disputed_verdicts_are_flagged() {
    let lab = Lab::new();
    lab.write("open.mu", "p & !p");
    lab.write("it's known.sat.mu", "p & !p");
    lab.expect(
        1,
        &["bench", "open.mu", "--jobs=1", "--solver", "yes=echo sat {}"],
        "yes says sat, but fast says unsat",
    );
    lab.expect(1, &["bench", "it's known.sat.mu", "--out", "k.csv"], "it is known to be sat");
    lab.expect(2, &["replay", "bench.csv", "--solver", "yes"], "--trust");
    lab.expect(0, &["replay", "bench.csv", "--solver", "yes", "--trust"], "sat (now)");
}

#[test]
fn every_kind_of_row_is_replayed() {
    let lab = lab();
    fs::create_dir(lab.path("set")).unwrap();
    lab.write("set/k.txt", "title\nbegin\n1: p0 v ~p0\n2: box p0\nend\n");
    lab.write("set/LICENSE", "not a formula!?");
    lab.write("lines.mu", "<1>p\n<>false\n");
    lab.write("known.tsv", "path\tverdict\nset/k.txt\tunsat\n");
    lab.write("s.toml", &format!("{STUDY}[[files]]\npath = 'set'\nverdicts = 'known.tsv'\n[[files]]\npath = 'lines.mu'\nlines = true\nlogic = 'graded'"));
    lab.expect(1, &["bench", "s.toml", "--jobs", "1"], "formula 2 (");
    let table = lab.table("s.csv");
    assert_eq!(table.column("verdict")[ROWS..ROWS + 2], ["unsat", "sat"]);
    for row in [0, 13, ROWS - 1, ROWS, ROWS + 3] {
        let output = lab.expect(0, &["replay", "s.csv", "--line", &(row + 2).to_string()], "");
        assert_eq!(
            output.matches(&format!("work {},", table.column("work")[row])).count(),
            2,
            "{output}"
        );
    }
    lab.write("lines.mu", "q\nq\n");
    lab.expect(2, &["replay", "s.csv", "--line", &(ROWS + 4).to_string()], "lines.mu has changed");
}

#[test]
fn the_batch_script_runs_a_shard_whatever_the_names() {
    let lab = Lab::new();
    let name = "it's $(false) \"x\"\n#SBATCH.toml";
    lab.write(name, STUDY);
    lab.write(
        "job.sh",
        &lab.expect(0, &["submit", name, "--shards", "1", "--out", "a b.csv", "--dry-run"], ""),
    );
    let job = std::process::Command::new("sh")
        .arg(lab.path("job.sh"))
        .env("SLURM_ARRAY_TASK_ID", "1")
        .output()
        .unwrap();
    assert!(job.status.success(), "{job:?}");
    assert_eq!(lab.table("a b.shards/1-of-1.csv").rows.len(), ROWS);
}

#[test]
fn the_studies_of_the_project_and_of_format_1_are_valid() {
    for study in
        ["bench-data/reference.toml", "bench-data/nightly.toml", "tests/fixtures/study-1.toml"]
    {
        let path = format!("{}/{study}", env!("CARGO_MANIFEST_DIR"));
        Lab::new().expect(
            0,
            &["submit", &path, "--shards", "2", "--out", "x.csv", "--dry-run"],
            "bench",
        );
    }
}
