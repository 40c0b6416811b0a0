//! How much memory this process may use, as far as the system tells it in files. Only Linux does.

use std::fs;
use std::hint::black_box;
use std::path::Path;

/// The least of the machine's memory, the limits of the process's cgroups, and those of `ulimit`.
pub fn allowed() -> Option<u64> {
    cfg!(target_os = "linux").then(|| allowed_under(Path::new("/"))).flatten()
}

/// Whether so much can be allocated just now. It touches none of it.
pub fn has_room(len: usize) -> bool {
    black_box(&mut Vec::<u8>::new()).try_reserve_exact(len).is_ok()
}

fn allowed_under(root: &Path) -> Option<u64> {
    // No limit is spelt as a word, which does not parse.
    let number = |path: &Path, label: &str| -> Option<u64> {
        let text = fs::read_to_string(root.join(path)).ok()?;
        text.lines()
            .find_map(|line| line.strip_prefix(label))?
            .split_whitespace()
            .next()?
            .parse()
            .ok()
    };
    let mut limits = vec![
        number("proc/meminfo".as_ref(), "MemTotal:").map(|kib| kib << 10),
        number("proc/self/limits".as_ref(), "Max address space"),
        number("proc/self/limits".as_ref(), "Max data size"),
    ];
    for line in fs::read_to_string(root.join("proc/self/cgroup")).unwrap_or_default().lines() {
        let [_, controllers, group] = line.splitn(3, ':').collect::<Vec<_>>()[..] else { continue };
        let (mount, files) = match controllers {
            "" => ("sys/fs/cgroup", &["memory.max", "memory.high"][..]),
            _ if controllers.split(',').any(|it| it == "memory") => {
                ("sys/fs/cgroup/memory", &["memory.limit_in_bytes"][..])
            }
            _ => continue,
        };
        // A limit further up holds too, and a container may see only the topmost.
        for group in Path::new(group.trim_start_matches('/')).ancestors() {
            limits.extend(
                files.iter().map(|file| number(&Path::new(mount).join(group).join(file), "")),
            );
        }
    }
    limits.into_iter().flatten().min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_limit_counts_wherever_it_is_set() {
        let root = tempfile::tempdir().unwrap();
        assert_eq!(allowed_under(root.path()), None);
        let limits =
            "Max data size  unlimited  unlimited  bytes\nMax address space  8000  9000  bytes";
        let steps = [
            ("proc/meminfo", "MemTotal:   10 kB\nMemFree:  1 kB", 10_240),
            ("proc/self/cgroup", "4:cpu,memory:/old\n3:pids:/a\n0::/a/b", 10_240),
            ("proc/self/limits", limits, 8000),
            ("sys/fs/cgroup/a/b/memory.max", "max\n", 8000),
            ("sys/fs/cgroup/other/memory.max", "1\n", 8000),
            ("sys/fs/cgroup/a/memory.max", "7000\n", 7000),
            ("sys/fs/cgroup/a/b/memory.high", "6000\n", 6000),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "5000\n", 5000),
        ];
        for (file, text, expected) in steps {
            let path = root.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
            assert_eq!(allowed_under(root.path()), Some(expected), "{file}");
        }
    }
}
