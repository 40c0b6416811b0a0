//! Odd file systems, tight limits and other unfriendly places.

use std::fs;
use std::io::{Read, Write};
use std::os::unix::fs::MetadataExt;

use nix::fcntl::{FcntlArg, OFlag, fcntl};

use crate::faults::{self, BOTH_DRAFTS, huff_with};
use crate::place::{MIB, Place, wait_for};
use crate::samples;

/// The calls that decide what is on disk, as huff makes them for these words.
fn traced(place: &Place, faults: &str, words: &str) -> String {
    let huff = huff_with(&format!("TRACE=trace {faults}"));
    place.ok(&format!("{huff} {words}; sed \"s|$(pwd -P)|.|\" trace | paste -sd,; rm trace"))
}

/// Mostly zeros, with a little data at the start and further in.
fn disk_image() -> Vec<u8> {
    let mut image = vec![0; 16 * MIB];
    for at in [0, 5 * MIB + 12_345] {
        image[at..at + 20_000].copy_from_slice(&samples::noise(1, 20_000));
    }
    image
}

#[test]
fn a_file_gets_its_name_whatever_calls_the_file_system_lacks() {
    for faults in [
        "NO_LINK_BY_DESCRIPTOR=2",
        "NO_LINK=95",
        "NO_UNNAMED=95 NO_LINK=1",
        "NO_UNNAMED=21 NO_CAREFUL_RENAME=95",
        "NO_UNNAMED=95 NO_CAREFUL_RENAME=22 NO_LINK=1",
        "NO_UNNAMED=95 NO_CAREFUL_RENAME=95 NO_LINK=95",
    ] {
        let (place, huff) = (Place::new(), huff_with(faults));
        place.ok(&format!("chmod 640 a; {huff} compress a; echo old > b"));
        place.ok(&format!("{huff} decompress -f a.huf -o b; cmp a b"));
        assert_eq!(place.names(), "a a.huf b", "{faults}");
        assert_eq!(place.metadata("b").mode() & 0o777, 0o640, "{faults}");
    }
}

#[test]
fn an_older_linux_links_the_draft_and_does_not_copy_it() {
    assert_eq!(traced(&Place::new(), "NO_LINK_BY_DESCRIPTOR=2", "compress a"), "link a.huf\n");
}

#[test]
fn a_rename_that_fails_leaves_nothing_behind() {
    let place = Place::new();
    place.write("b", "old");
    let bare = "NO_UNNAMED=95 NO_CAREFUL_RENAME=95 NO_LINK=95";
    for (faults, output) in [("", "-f -o b"), (bare, "-f -o b"), (bare, "-o c")] {
        let huff = huff_with(&format!("NO_RENAME=5 {faults}"));
        place.fails(&format!("{huff} compress a {output}"), "cannot create: Input/output error");
        assert_eq!((place.names().as_str(), place.read("b")), ("a b", b"old".to_vec()));
    }
}

#[test]
fn rm_comes_after_the_bytes_the_name_and_each_new_directory_are_synced() {
    let place = Place::new();
    place.ok("mkdir d; cp a d/b; cp a d/c");
    assert_eq!(
        traced(&place, "", "compress --rm d/b d/c --output-dir x/y"),
        "sync file,link b.huf,sync file,sync ./x/y/d,sync .,sync ./x,sync ./x/y,remove b,\
         sync file,link c.huf,sync file,sync ./x/y/d,remove c\n"
    );
    assert_eq!(
        traced(&place, "NO_UNNAMED=95", "compress --rm a"),
        "sync file,rename a.huf,sync file,sync .,remove a\n"
    );
}

#[test]
fn what_cannot_be_synced_alone_is_synced_with_its_file_system() {
    for (error, own) in [(1, 22), (9, 9), (13, 22), (22, 22), (38, 38), (95, 95)] {
        let faults = format!("NO_DIRECTORY_SYNC={error} NO_FILE_SYNC={own}");
        let calls = traced(&Place::new(), &faults, "compress --rm a");
        assert_eq!(calls, "sync all,link a.huf,sync all,sync all,remove a\n");
    }
}

#[test]
fn a_plain_sync_stands_in_for_a_full_one() {
    let calls = traced(&Place::new(), "NO_FIRST_SYNC=95", "compress --rm a");
    assert_eq!(calls, "sync file,link a.huf,sync file,sync .,remove a\n");
}

#[test]
fn no_output_takes_room_before_the_source_before_it_is_gone() {
    let place = Place::new();
    place.ok("mkdir d; for i in $(seq 10 49); do cp a d/$i; done");
    let [one, many] = [1, 8].map(|threads| {
        place.ok("rm -rf e; cp -r d e");
        traced(&place, "TRACE_DRAFTS=1", &format!("-r --rm -T{threads} e"))
    });
    assert!(one.contains("remove 20,draft .,") && one == many, "{many}");
}

#[test]
fn a_walk_does_not_follow_a_deep_directory_that_is_moved_out_of_the_tree() {
    let (place, deep) = (Place::new(), format!("t{}", "/d".repeat(12)));
    place.ok(&format!("mkdir -p other {deep}; cp a {deep}; cp a t/d/d/z; cp a other/z"));
    place.ok(&format!("{} -r --rm t", huff_with("AT_FIRST_SYNC='mv t/d/d/d other'")));
    assert_eq!(place.ok("ls other t/d/d | xargs"), "other: d z t/d/d: z.huf\n");
}

#[test]
fn a_walk_waits_for_a_lease_to_be_given_up() {
    let place = Place::new();
    place.ok(&format!(
        "mkdir d; cp a d; {} -r d; huff -dc d/a.huf | cmp - a",
        huff_with("LEASED=3")
    ));
}

#[test]
fn a_relative_link_to_a_descriptor_is_written_through() {
    let place = Place::new();
    place.ok("ln -s /dev/fd fd; ln -s fd/1 stdout; ln -s stdout out; ln -s fd/9 closed");
    for name in ["stdout", "out", "fd/1"] {
        let said = place
            .says(0, &format!("huff -f --rm a -o {name} > b.huf; test -L stdout; test -L out"));
        assert!(said.contains("a is kept"), "{said}");
        place.ok("huff -dc b.huf | cmp - a");
    }
    place.fails("huff -f --rm a -o closed", "closed: cannot open");
}

#[test]
fn a_sync_that_fails_keeps_the_source() {
    let place = Place::new();
    let compress = |faults| format!("{} compress --rm a", huff_with(faults));
    place.fails(&compress("NO_FILE_SYNC=5"), "a.huf: cannot write: Input/output error");
    place.fails(&compress("NO_FILE_SYNC=107"), "a.huf: cannot write: Transport endpoint");
    place.fails(&compress("NO_FIRST_SYNC=13"), "a.huf: cannot write: Permission denied");
    place.fails(&compress("NO_FILE_SYNC=1"), "a.huf: cannot write: Operation not permitted");
    assert_eq!(place.names(), "a");
    place.fails(&compress("NO_DIRECTORY_SYNC=5"), "cannot sync its directory: Input/output error");
    assert_eq!(place.names(), "a a.huf");
}

#[test]
fn rm_works_in_a_drop_box() {
    for draft in BOTH_DRAFTS {
        let place = Place::new();
        fs::copy(faults::library(), place.path("faults.so")).unwrap();
        let huff = format!("LD_PRELOAD=./faults.so TRACE=trace {draft} huff");
        place.ok_unprivileged(&format!("mkdir -m 333 d; {huff} compress --rm a -o d/b"));
        let after = place.ok("chmod 755 d; huff test d/b; ls -A d; tail -n 2 trace");
        assert_eq!(after, "b\nsync all\nremove a\n");
    }
}

#[test]
fn the_directories_above_the_current_one_may_be_closed() {
    for draft in BOTH_DRAFTS {
        let place = Place::new();
        fs::copy(faults::library(), place.path("faults.so")).unwrap();
        let huff = format!("LD_PRELOAD=./faults.so {draft} huff");
        place.ok_unprivileged(&format!(
            "mkdir -p d/e; cp a faults.so d/e; top=$PWD; cd d/e; chmod 0 ..; \
             trap 'chmod 755 $top/d' EXIT; {huff} compress --rm a; {huff} decompress a.huf"
        ));
        place.ok("cmp a d/e/a");
    }
}

#[test]
fn a_mode_or_a_time_that_cannot_be_copied_gets_a_warning() {
    let (place, huff) = (Place::new(), huff_with("NO_MODE=1 NO_TIMES=1"));
    assert_eq!(
        place.says(0, &format!("{huff} compress a; {huff} compress -qf a; huff test a.huf")),
        "huff: a.huf: cannot copy the source's times: Operation not permitted\n\
         huff: a.huf: cannot copy the source's permissions: Operation not permitted\n"
    );
}

#[test]
fn long_runs_of_zeros_become_holes() {
    let place = Place::new();
    place.write("a", disk_image());
    place.ok("huff compress a; truncate -s 16M empty");
    for huff in ["", "NO_LINK=95"].map(huff_with) {
        place.ok(&format!("{huff} decompress -f a.huf -o b; cmp a b"));
        // The empty file takes no room on a file system that has holes.
        let extra = place.metadata("b").blocks().saturating_sub(place.metadata("empty").blocks());
        assert!(extra * 512 < 256 << 10, "{extra} blocks");
    }
}

#[test]
fn a_file_that_refuses_to_seek_is_read_and_written_through() {
    let (place, huff) = (Place::new(), huff_with("NO_SEEK=29"));
    place.write("a", disk_image());
    place.ok(&format!("huff compress a; {huff} decompress a.huf -o b; cmp a b"));
    place.ok(&format!("{huff} decompress --offset 5M a.huf | cmp - a 0 5M"));
    assert_eq!(place.ok(&format!("{huff} list a.huf")), place.ok("huff list a.huf"));
}

#[test]
fn standard_streams_need_no_metadata() {
    let huff = huff_with("NO_STATUS=5");
    Place::new().ok(&format!("cat a | {huff} | {huff} -d | cmp - a"));
}

#[test]
fn a_non_blocking_pipe_is_waited_for() {
    let place = Place::new();
    place.ok("huff compress a");
    for words in ["list a.huf", "explain a", "--help", "decompress -c a.huf"] {
        let (mut from, mut to) = std::io::pipe().unwrap();
        fcntl(&to, FcntlArg::F_SETPIPE_SZ(MIB as i32)).unwrap();
        fcntl(&to, FcntlArg::F_SETFL(OFlag::O_NONBLOCK)).unwrap();
        let filled: usize = std::iter::from_fn(|| to.write(&[0; 4096]).ok()).sum();
        let mut child = place.command(&format!("exec huff {words}")).stdout(to).spawn().unwrap();
        // It has met the full pipe once it sleeps, or has ended.
        let status = format!("/proc/{}/stat", child.id());
        wait_for(|| {
            let status = fs::read_to_string(&status).ok()?;
            (status.contains("(huff) S") || status.contains("(huff) Z")).then_some(())
        });
        let mut bytes = Vec::new();
        from.read_to_end(&mut bytes).unwrap();
        assert!(child.wait().unwrap().success(), "{words}");
        assert_eq!(bytes[filled..], *place.ok(&format!("huff {words}")).as_bytes());
    }
}

#[test]
fn standard_output_that_is_not_open_for_writing_is_a_failure() {
    let place = Place::new();
    place.ok("huff compress a");
    for words in ["list a.huf", "explain a", "man", "--version", "decompress -c a.huf"] {
        let script = format!("huff {words} 1< /dev/null");
        place.fails(&script, "standard output: cannot write: Bad file descriptor");
    }
}

#[test]
fn under_a_limit_on_memory_it_works_or_says_why_not() {
    let place = Place::new();
    place.write("a", samples::weights(1, 6 * MIB, 2));
    // Below some limit, the program cannot even be loaded.
    let starts = |mib: &usize| {
        let script = format!("ulimit -c 0; ulimit -v {}; huff --version", mib << 10);
        place.run(&script).get_output().status.success()
    };
    let least = (4..64).find(starts).unwrap() + 1;
    assert!(place.says(1, "ulimit -d 2048; huff explain a").contains("memory"));
    for huff in BOTH_DRAFTS.map(huff_with) {
        for (limit, mib) in [("-v", least), ("-d", 2)] {
            let said = place.says(1, &format!("ulimit {limit} {}; {huff} compress a", mib << 10));
            assert!(said.contains("memory"), "{said}");
            assert_eq!(place.names(), "a");
        }
        for mib in [32, 48, 100, 400] {
            let limit = format!("ulimit -v {}", (least + mib) << 10);
            place.ok(&format!("{limit}; {huff} compress --best -T64 a"));
            place.ok(&format!("{limit}; {huff} decompress -T64 a.huf -o b; cmp a b; rm a.huf b"));
        }
    }
}

#[test]
fn rm_comes_after_the_base_and_its_directory_are_synced() {
    let place = Place::new();
    place.ok("mkdir d; cp a d/base");
    let script = format!("{} --rm --base d a", huff_with("NO_BASE_SYNC=5"));
    place.fails(
        &script,
        "a: cannot sync the base d/base, so it was not removed: Input/output error",
    );
    let calls = traced(&place, "", "-f --rm --base d a");
    assert!(calls.ends_with(",sync .,sync file,sync ./d,remove a\n"), "{calls}");
}

#[test]
fn rm_keeps_the_source_if_the_base_has_no_name_left() {
    let place = Place::new();
    let said = place
        .says(0, "cp a base; exec 7< base; rm base; huff --rm --base /proc/$$/fd/7 a; test -e a");
    assert_eq!(said, "huff: a is kept: the base may have no name to be found by\n");
}

#[test]
fn a_directory_that_is_swapped_for_a_link_does_not_lead_out_of_the_tree() {
    let place = Place::new();
    place.ok("mkdir -p t/d/e t/f other/e; for f in t/d/a t/d/b t/d/e/c t/f/b other/b other/e/c; do cp a $f; done");
    let huff = huff_with(
        "AT_FIRST_SYNC='mv t/d moved; rm -r t/f; ln -s ../other t/d; ln -s ../other t/f'",
    );
    place.fails(&format!("{huff} -T1 -r --rm t"), "t/f: cannot read");
    let files = place.ok("find moved other -type f | LC_ALL=C sort | xargs");
    assert_eq!(files, "moved/a.huf moved/b.huf moved/e/c.huf other/b other/e/c\n");
}

#[test]
fn a_deep_tree_needs_few_descriptors() {
    let place = Place::new();
    // Each level has a file that comes after its directory, and so on the way back.
    place.ok("p=t; for i in $(seq 300); do mkdir $p; echo $i > $p/f; p=$p/d; done");
    assert_eq!(
        place.ok("ulimit -n 256; huff -r t; huff -tr t; find t -name f.huf | wc -l").trim(),
        "300"
    );
}

#[test]
fn no_other_program_is_started_to_learn_of_signals() {
    let (place, huff) = (Place::new(), huff_with("NO_UNNAMED=95 TRACE=trace"));
    assert_eq!(place.ok(&format!("{huff} a; cat trace")), "rename a.huf\n");
}
