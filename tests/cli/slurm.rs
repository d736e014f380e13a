//! `submit`, against scripts that stand in for Slurm. `.ci/slurm` uses the real one.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::lab::Lab;

/// It takes indices up to 2, and queues their names. A job runs only if the file `run` exists.
const SBATCH: &str = r#"echo "$*" >>sbatch.log; cat >job.sh
for word; do case $word in
    --array=*) array=${word#*=}; array=${array%\%*} ;; --job-name=*) name=${word#*=} ;;
    --partition=none) echo 'invalid partition' >&2; exit 1 ;; -M*) cluster=${word#-M} ;;
esac; done
[ "${array#*-}" -le 2 ] || { echo 'Invalid job array specification' >&2; exit 1; }
for index in $(seq "${array%-*}" "${array#*-}"); do
    echo "$name,$cluster $index" >>queue
    [ ! -e run ] || SLURM_ARRAY_TASK_ID=$index sh job.sh >/dev/null
done
echo "Submitted batch job $(wc -l <queue)""#;

/// Once the file `down` exists and a job has been queued, it fails.
const SQUEUE: &str = r#"[ -z "$SQUEUE_STATES" ] || exit 0
[ ! -e down ] || [ ! -e queue ] || { echo 'Socket timed out' >&2; exit 1; }
for name; do case $name in --clusters=*) cluster=${name#*=}; echo "CLUSTER: $cluster" ;; esac; done
grep -sF -- "$name,$cluster " queue | cut -d' ' -f2"#;

fn lab() -> Lab {
    let lab = Lab::new();
    lab.write(
        "s.toml",
        "memory_mib = 100\nfamilies = [{ names = ['counter'], n = [1, 2, 3, 4, 5] }]",
    );
    for (name, script) in [("sbatch", SBATCH), ("squeue", SQUEUE), ("scontrol", "exit 1")] {
        lab.write(name, &format!("#!/bin/sh\n{script}\n"));
        fs::set_permissions(lab.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }
    lab
}

fn submit(lab: &Lab, arguments: &str) -> String {
    let path = format!("{}:{}", lab.path("").display(), std::env::var("PATH").unwrap());
    let mut command = lab.command(&["submit", "s.toml"]);
    command.args(arguments.split(' ')).env("PATH", path).env("SQUEUE_STATES", "failed");
    let output = command.output().unwrap();
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

#[test]
fn jobs_are_found_in_every_array_and_on_their_cluster() {
    let lab = lab();
    assert!(submit(&lab, "--shards 9 -- --partition=none").contains("invalid partition"));
    assert!(submit(&lab, "--shards 5 -j 2 -- -Mfar --array=%3").contains("submitted: 5"));
    let log = lab.read("sbatch.log");
    let last = log.lines().last().unwrap();
    assert!(
        ["--mem=456M", "--dependency=afterany:4", "--array=1%3"].iter().all(|it| last.contains(it)),
        "{log}"
    );
    assert!(submit(&lab, "--shards 5").contains("submitted: 0; already with Slurm: 5"));
    assert!(submit(&lab, "--shards 4").contains("Keep --shards as it was"));
}

#[test]
fn waiting_outlasts_a_controller_that_is_down() {
    let lab = lab();
    ["run", "down"].iter().for_each(|name| lab.write(name, ""));
    assert!(submit(&lab, "--shards 5 --wait -- --mem-per-cpu=1G").contains("s.csv: 5 rows"));
    assert!(!(lab.read("sbatch.log") + &lab.read("job.sh")).contains("--mem="));
}
