//! No file is lost or exposed.

use std::fs;
use std::os::unix::fs::{FileTypeExt, MetadataExt, chown};
use std::os::unix::process::CommandExt;
use std::process::Command;

use nix::unistd::Uid;

use crate::place::{MIB, Place};
use crate::samples;

fn metadata(place: &Place, name: &str) -> fs::Metadata {
    fs::metadata(place.path(name)).unwrap()
}

#[test]
fn a_file_comes_back_and_each_source_is_kept() {
    let place = Place::new();
    let original = place.read("a");
    assert_eq!(place.ok("huff compress a; mv a old; huff decompress -k a.huf"), "");
    assert_eq!((place.read("a"), place.names().as_str()), (original, "a a.huf old"));
    assert!(place.read("a.huf").len() < 3000);
}

#[test]
fn an_existing_target_needs_force() {
    let place = Place::new();
    place.write("a.huf", "precious");
    place.fails("yes | huff compress a", "a.huf already exists; use --force to replace it");
    place.fails("ln -s nowhere b; huff compress a -o b", "b already exists");
    assert_eq!(place.read("a.huf"), b"precious");
    place.ok("huff compress -f a; huff decompress -c a.huf | cmp - a");
}

#[test]
fn force_replaces_a_link_and_not_what_it_points_to() {
    let place = Place::new();
    assert_eq!(
        place.ok("echo hi > b; ln -s b a.huf; huff compress -f a; huff test a.huf; cat b"),
        "hi\n"
    );
}

#[test]
fn a_directory_is_never_replaced() {
    let place = Place::new();
    place.fails("mkdir a.huf; huff compress -f a", "a.huf is a directory");
    assert!(metadata(&place, "a.huf").is_dir());
}

#[test]
fn input_and_output_are_never_the_same_file() {
    let place = Place::new();
    let original = place.read("a");
    place.ok("ln a hard; ln -s a soft; ln a a.huf; echo hi > b");
    for rest in [
        "a -o a",
        "a -o ./a",
        "a -o hard",
        "a -o soft",
        "soft -o a",
        "a",
        "-o a < a",
        "-c a >> a",
        "< a >> a",
        "-c b a >> a",
    ] {
        place.fails(&format!("huff compress -f {rest}"), "are the same file");
        assert_eq!(place.read("a"), original, "{rest}");
    }
}

#[test]
fn force_does_not_replace_another_input() {
    let place = Place::new();
    place.ok("echo precious | huff > a.huf");
    place.fails("huff compress -f --rm a a.huf", "a: a.huf is another input");
    assert_eq!(place.names(), "a a.huf.huf");
    assert_eq!(place.ok("huff -d < a.huf.huf | huff -d"), "precious\n");

    place.ok("echo other | huff > a.huf");
    place.fails("huff decompress -f a.huf.huf a.huf", "a.huf is another input");
    assert_eq!(place.read("a"), b"other\n");
}

#[test]
fn a_directory_that_cannot_be_synced_fails_rm_before_anything_is_replaced() {
    let place = Place::new();
    place.ok("mkdir d; echo precious > d/b; chmod 333 d; chmod 644 a; chmod 777 .");
    place.ok("cp \"$(command -v huff)\" .");
    let mut command = place.command("./huff compress -f --rm a -o d/b");
    if Uid::effective().is_root() {
        command.uid(1234).gid(1234);
    }
    let said = command.output().unwrap().stderr;
    assert_eq!(place.ok("chmod 755 d; ls -A d; cat d/b"), "b\nprecious\n");
    assert_eq!(said, b"huff: d/b: cannot sync its directory: Permission denied\n");
    assert!(place.path("a").exists());
}

#[test]
fn damaged_input_leaves_nothing_behind_and_replaces_nothing() {
    let place = Place::new();
    place.write("a", samples::text(1, 3 * MIB));
    place.ok("huff compress -c a | head -c 1000000 > b.huf; echo precious > b");
    place.fails("huff decompress -f --rm b.huf", "b.huf: truncated");
    assert_eq!(
        (place.names().as_str(), place.read("b").as_slice()),
        ("a b b.huf", &b"precious\n"[..])
    );
}

#[test]
fn a_file_size_limit_leaves_nothing_behind_and_replaces_nothing() {
    let place = Place::new();
    place.write("a.huf", "precious");
    place.fails("ulimit -f 1; huff compress -f --rm a", "a.huf: cannot write: File too large");
    assert_eq!(
        (place.names().as_str(), place.read("a.huf").as_slice()),
        ("a a.huf", &b"precious"[..])
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_a_failure_whatever_is_written() {
    let place = Place::new();
    place.ok("huff compress a");
    for rest in [
        "< /dev/null",
        "compress -c a",
        "decompress -c a.huf",
        "list a.huf",
        "explain a",
        "man",
        "--help",
    ] {
        place.fails(&format!("huff {rest} > /dev/full"), "cannot write: No space left on device");
    }
}

#[test]
fn rm_removes_the_source_once_there_is_an_output() {
    let place = Place::new();
    place.ok("cp a b; huff compress --rm a");
    assert_eq!(place.names(), "a.huf b");
    place.ok("huff decompress --rm a.huf; cmp a b; huff compress --rm --keep b");
    assert_eq!(place.names(), "a b b.huf");
}

#[test]
fn rm_keeps_the_source_if_the_output_is_no_file_of_its_own() {
    let place = Place::new();
    place.ok("mkfifo fifo; ln -s /dev/null null");
    for rest in
        ["-c > out", "-c | cat", "-o null", "-o fifo & cat fifo; wait", "-o /dev/stdout > out"]
    {
        let said = place.says(0, &format!("huff compress --rm a {rest}"));
        assert!(said.contains("a is kept") && place.path("a").exists(), "{rest}: {said}");
    }
}

#[test]
fn the_output_takes_the_sources_mode_and_time() {
    let place = Place::new();
    place.ok("chmod 4741 a; touch -t 200102030405 a; umask 077; huff compress a; huff decompress a.huf -o b");
    for name in ["a.huf", "b"] {
        assert_eq!(metadata(&place, name).mode() & 0o7777, 0o741);
        assert_eq!(metadata(&place, name).mtime(), metadata(&place, "a").mtime());
    }
}

#[test]
fn from_standard_input_the_umask_decides() {
    let place = Place::new();
    place.ok("chmod 777 a; umask 027; huff compress -o b < a");
    assert_eq!(metadata(&place, "b").mode() & 0o777, 0o640);
}

#[test]
fn owner_and_group_are_kept_or_nobody_gains_access() {
    if !Uid::effective().is_root() {
        return eprintln!("skipped: only root can make another user's files");
    }
    let place = Place::new();
    let access = |name| {
        let found = metadata(&place, name);
        (found.uid(), found.gid(), found.mode() & 0o777)
    };
    chown(place.path("a"), Some(1234), Some(5678)).unwrap();
    place.ok("chmod 664 a; chmod 777 .; huff compress a; cp \"$(command -v huff)\" .");
    assert_eq!(access("a.huf"), (1234, 5678, 0o664));

    let mut outsider = Command::new("sh");
    outsider.args(["-c", "./huff compress a -o b"]).current_dir(place.path("")).uid(1234).gid(1234);
    assert!(outsider.status().unwrap().success());
    assert_eq!(access("b"), (1234, 1234, 0o644));
}

#[test]
fn a_fifo_is_written_into_and_left_as_it_is() {
    let place = Place::new();
    place.ok("mkfifo -m 622 fifo; huff compress -f a -o fifo & huff -d < fifo | cmp - a; wait $!");
    let fifo = metadata(&place, "fifo");
    assert!(fifo.file_type().is_fifo() && fifo.mode() & 0o777 == 0o622);
}
