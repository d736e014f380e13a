//! How much memory the machine, the control groups and `ulimit` leave to this process.

use std::fs;
use std::path::{Path, PathBuf};

use rustix::process::{Resource, getrlimit};

use crate::base::memory::bytes_in;

/// The share of a pool of memory that is left to others, and the most bytes.
const RESERVE_SHARE: u64 = 10;
const MOST_RESERVE: u64 = 1 << 30;
/// A process this small is not what makes a pool overflow, however full that looks.
const ALWAYS_ALLOWED: u64 = 64 << 20;

/// The files of one version of control groups.
struct Hierarchy {
    /// The type of its file system, and the name of the controller if groups are listed by it.
    kind: &'static str,
    controller: &'static str,
    limits: &'static [&'static str],
    usage: &'static str,
    /// The keys in `memory.stat` of the caches, which the kernel drops when it needs the room.
    cached: &'static [&'static str],
}

const HIERARCHIES: [Hierarchy; 2] = [
    Hierarchy {
        kind: "cgroup2",
        controller: "",
        limits: &["memory.max", "memory.high"],
        usage: "memory.current",
        cached: &["inactive_file", "active_file", "slab_reclaimable"],
    },
    Hierarchy {
        kind: "cgroup",
        controller: "memory",
        limits: &["memory.limit_in_bytes"],
        usage: "memory.usage_in_bytes",
        cached: &["total_inactive_file", "total_active_file"],
    },
];

/// Memory that this process shares with others, in bytes.
struct Pool {
    size: u64,
    free: u64,
}

/// The limit of `ulimit -v` or `ulimit -d`, at which an allocation fails.
pub(super) fn address_space() -> Option<u64> {
    [Resource::As, Resource::Data].into_iter().filter_map(|kind| getrlimit(kind).current).min()
}

/// The most that this process may have resident, given what it has and what the others have now.
pub(super) fn allowance(resident: u64) -> u64 {
    allowance_below(Path::new("/"), resident)
}

fn allowance_below(root: &Path, resident: u64) -> u64 {
    let [memory, groups, mounts] =
        ["meminfo", "self/cgroup", "self/mountinfo"].map(|name| read(&root.join("proc"), name));
    let machine = bytes_in(&memory, "MemTotal:").zip(bytes_in(&memory, "MemAvailable:"));
    let mut pools = Vec::from_iter(machine.map(|(size, free)| Pool { size, free }));
    for hierarchy in &HIERARCHIES {
        let Some((top, own)) = hierarchy.locate(root, &groups, &mounts) else { continue };
        let folders = own.ancestors().take_while(|folder| folder.starts_with(&top));
        pools.extend(folders.filter_map(|folder| hierarchy.pool(folder)));
    }
    let share = |Pool { size, free }| {
        let all = resident.saturating_add(free).min(size);
        let reserve = (size / RESERVE_SHARE).min(MOST_RESERVE);
        (all - reserve.min(all / 2)).max(ALWAYS_ALLOWED.min(size - reserve))
    };
    pools.into_iter().map(share).min().unwrap_or(u64::MAX)
}

impl Hierarchy {
    /// Where it is mounted, and the folder of this process's group.
    fn locate(&self, root: &Path, groups: &str, mounts: &str) -> Option<(PathBuf, PathBuf)> {
        let lists = |names: &str| names.split(',').any(|name| name == self.controller);
        let group = groups.lines().find_map(|line| {
            let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
            lists(controllers).then_some(Path::new(path))
        })?;
        mounts.lines().find_map(|line| {
            let (place, system) = line.split_once(" - ")?;
            let [kind, _, options] = *system.split(' ').collect::<Vec<_>>() else { return None };
            let mut fields = place.split(' ').skip(3);
            // A container sees only its own part of the hierarchy.
            let below = group.strip_prefix(fields.next()?).ok()?;
            let top = root.join(fields.next()?.trim_start_matches('/'));
            let is_meant = kind == self.kind && (self.controller.is_empty() || lists(options));
            is_meant.then(|| (top.clone(), top.join(below)))
        })
    }

    fn pool(&self, folder: &Path) -> Option<Pool> {
        let number = |name: &&str| read(folder, name).trim().parse::<u64>().ok();
        // The first version writes "no limit" as a huge number.
        let size = self.limits.iter().filter_map(number).min().filter(|&size| size < 1 << 60)?;
        let statistics = read(folder, "memory.stat");
        let entries = statistics.lines().filter_map(|line| line.split_once(' '));
        let cached = entries.filter(|(key, _)| self.cached.contains(key));
        let cached: u64 = cached.filter_map(|(_, bytes)| bytes.parse::<u64>().ok()).sum();
        let used = number(&self.usage).unwrap_or(0).saturating_sub(cached);
        Some(Pool { size, free: size.saturating_sub(used) })
    }
}

fn read(folder: &Path, name: &str) -> String {
    fs::read_to_string(folder.join(name)).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    const MIB: u64 = 1 << 20;

    /// The MiB that a process of 100 MiB gets on a machine of 8000 MiB, half of which is free.
    fn allowance_with(files: &[(&str, String)]) -> u64 {
        let root = tempfile::tempdir().unwrap();
        let machine = ("proc/meminfo", "MemTotal: 8192000 kB\nMemAvailable: 4096000 kB\n".into());
        for (name, text) in files.iter().chain([&machine]) {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        allowance_below(root.path(), 100 * MIB) / MIB
    }

    #[test]
    fn the_tightest_pool_counts_without_what_others_hold() {
        let bytes = |mebibytes: u64| format!("{}\n", mebibytes * MIB);
        assert_eq!(allowance_with(&[]), 100 + 4000 - 800);
        let second_version = [
            ("proc/self/cgroup", "0::/job/step\n".into()),
            ("proc/self/mountinfo", "1 2 0:3 / /cg rw shared:4 - cgroup2 cgroup2 rw\n".into()),
            ("cg/job/step/memory.max", "max\n".into()),
            ("cg/job/memory.max", bytes(1000)),
            ("cg/job/memory.current", bytes(700)),
            ("cg/job/memory.stat", format!("anon 1\ninactive_file {}", bytes(400))),
        ];
        assert_eq!(allowance_with(&second_version), 100 + 700 - 100);
        let first_version_in_a_container = [
            ("proc/self/cgroup", "3:cpu:/other\n2:memory:/box/7\n".into()),
            ("proc/self/mountinfo", "1 2 0:3 /box/7 /cg rw - cgroup cgroup rw,memory\n".into()),
            ("cg/memory.limit_in_bytes", bytes(500)),
            ("cg/memory.usage_in_bytes", bytes(100)),
        ];
        assert_eq!(allowance_with(&first_version_in_a_container), 500 - 50);
    }
}
