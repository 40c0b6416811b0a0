//! What huff makes is like its source, and open to nobody new.

use std::os::unix::fs::{MetadataExt, chown};

use nix::unistd::Uid;

use crate::place::Place;

fn mode(place: &Place, name: &str) -> u32 {
    place.metadata(name).mode() & 0o7777
}

#[test]
fn the_output_takes_the_sources_mode_and_time() {
    let place = Place::new();
    place.ok("chmod 4741 a; touch -t 200102030405 a; umask 077; huff compress a; huff decompress a.huf -o b");
    for name in ["a.huf", "b"] {
        assert_eq!(mode(&place, name), 0o741);
        assert_eq!(place.metadata(name).mtime(), place.metadata("a").mtime());
    }
}

#[test]
fn from_standard_input_the_umask_decides() {
    let place = Place::new();
    place.ok("chmod 777 a; umask 027; huff compress -o b < a");
    assert_eq!(mode(&place, "b"), 0o640);
}

#[test]
fn owner_and_group_are_kept_or_nobody_gains_access() {
    if !Uid::effective().is_root() {
        return crate::place::skip("only root can make another user's files");
    }
    let place = Place::new();
    let access =
        |name| (place.metadata(name).uid(), place.metadata(name).gid(), mode(&place, name));
    place.ok("mkdir -m 750 d; mv a d");
    for name in ["d", "d/a"] {
        chown(place.path(name), Some(1234), Some(5678)).unwrap();
    }
    place.ok("umask 0; chmod 664 d/a; huff compress d/a --output-dir root");
    assert_eq!(access("root/d/a.huf"), (1234, 5678, 0o664));
    assert_eq!(access("root/d"), (0, 5678, 0o750));

    place.ok_unprivileged("umask 0; huff compress d/a --output-dir outsider");
    assert_eq!(access("outsider/d/a.huf"), (1234, 1234, 0o644));
    assert_eq!(access("outsider/d"), (1234, 1234, 0o700));
}

#[test]
fn a_mirrored_directory_is_no_more_open_than_its_source() {
    let place = Place::new();
    place.ok("mkdir -p d/e/f; cp a d/e/f; chmod 700 d; chmod 1777 d/e; chmod 550 d/e/f");
    place
        .ok("umask 022; huff compress -r d --output-dir x/y; huff compress d/e/f/a --output-dir z");
    place.ok("umask 022; cd d; huff compress -r . --output-dir ../whole; chmod 755 e/f");
    let expected = [
        ("x", 0o755),
        ("x/y", 0o755),
        ("x/y/d", 0o700),
        ("x/y/d/e", 0o1755),
        ("x/y/d/e/f", 0o750),
        ("z/d", 0o700),
        ("whole", 0o700),
    ];
    assert_eq!(expected.map(|(name, _)| (name, mode(&place, name))), expected);
}

#[test]
#[cfg(target_os = "linux")]
fn without_its_sources_acl_an_output_is_open_to_nobody_new() {
    use rustix::fs::{XattrFlags, setxattr};
    const USER: u16 = 2;
    const GROUP: u16 = 8;
    // What the file's group, one named user or group, the mask and the others may do.
    let cases = [
        (0, (USER, 6), 6, 0, 0o700),
        (4, (USER, 6), 6, 4, 0o744),
        (4, (USER, 0), 4, 4, 0o700),
        (4, (GROUP, 0), 4, 4, 0o740),
        (6, (USER, 6), 4, 6, 0o744),
    ];
    for (group, named, mask, others, expected) in cases {
        let mut entries: [(u16, u16); 5] = [(1, 7), (4, group), named, (16, mask), (32, others)];
        entries.sort();
        let mut acl = 2u32.to_le_bytes().to_vec();
        for (tag, allowed) in entries {
            acl.extend([tag, allowed, 0, 0].map(u16::to_le_bytes).concat());
        }
        let place = Place::new();
        place.ok("mkdir d; mv a d");
        for name in ["d", "d/a"] {
            match setxattr(place.path(name), "system.posix_acl_access", &acl, XattrFlags::empty()) {
                Err(rustix::io::Errno::NOTSUP) => return crate::place::skip("no ACLs here"),
                set => set.unwrap(),
            }
        }
        place.ok("umask 0; huff compress -r d --output-dir x");
        assert_eq!([mode(&place, "x/d"), mode(&place, "x/d/a.huf")], [expected; 2], "{entries:?}");
    }
}

#[test]
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn a_default_acl_decides_as_it_does_for_any_new_file() {
    use rustix::fs::{XattrFlags, setxattr};
    // A version, and entries for the owner, the group and others, of whom only the first gets in.
    let acl = [2, 0, 1, 7, 0, 0, 4, 0, 0, 0, 32, 0, 0, 0].map(u16::to_le_bytes).concat();
    for huff in crate::faults::BOTH_DRAFTS.map(crate::faults::huff_with) {
        let place = Place::new();
        place.ok("mkdir p; mkdir -m 755 d; cp a d");
        if setxattr(place.path("p"), "system.posix_acl_default", &acl, XattrFlags::empty()).is_err()
        {
            return crate::place::skip("no ACLs here");
        }
        let names = place
            .ok(&format!("umask 022; {huff} -o p/out <a; {huff} -r d --output-dir p; ls -A p"));
        assert_eq!(
            (names.as_str(), mode(&place, "p/out"), mode(&place, "p/d")),
            ("d\nout\n", 0o600, 0o700)
        );
    }
}

#[test]
fn rm_warns_of_each_special_bit_that_it_drops() {
    let place = Place::new();
    let said = place.says(0, "cp a b; chmod u+s,+t a b; huff b; huff --rm a");
    let expected = ["setuid", "sticky"]
        .map(|bit| format!("huff: a is removed, and its {bit} bit is not kept\n"));
    assert_eq!(said, expected.concat());
}
