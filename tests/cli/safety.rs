//! No file is lost or exposed.

use std::os::unix::fs::{FileTypeExt, MetadataExt};

use crate::place::{MIB, Place};
use crate::samples;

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
    assert!(place.metadata("a.huf").is_dir());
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
        "-c a b >> a",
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
fn a_name_that_ends_in_a_slash_is_no_file() {
    let place = Place::new();
    place.fails("huff compress a -o b/", "b/: cannot create: not a directory");
    assert_eq!(place.names(), "a");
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
fn rm_warns_when_the_bytes_live_on_under_another_hard_link() {
    let place = Place::new();
    place.ok("ln a b; ln -s a link; huff compress --rm link");
    let said = place.says(0, "huff compress --rm a b");
    assert_eq!(said, "huff: a is removed, but has other hard links\n");
    assert_eq!(place.names(), "a.huf b.huf link.huf");
}

#[test]
fn a_fifo_is_written_into_and_left_as_it_is() {
    let place = Place::new();
    place.ok("mkfifo -m 622 fifo; huff compress -f a -o fifo & huff -d < fifo | cmp - a; wait $!");
    let fifo = place.metadata("fifo");
    assert!(fifo.file_type().is_fifo() && fifo.mode() & 0o777 == 0o622);
}
