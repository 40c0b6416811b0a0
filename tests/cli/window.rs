//! `--long`, `--rsyncable` and `--flush`.

use std::io::Write;

use crate::place::{MIB, Place, wait_for};
use crate::samples;

#[test]
fn long_sets_the_window_and_a_reader_must_allow_a_very_long_one() {
    let place = Place::new();
    place.write("a", samples::noise(1, 5 * MIB).repeat(2));
    let mib = |flag: &str| {
        place.ok(&format!("huff -f {flag} a; huff -dc {flag} a.huf | cmp - a"));
        place.read("a.huf").len() / MIB
    };
    assert_eq!(["", "--long=10", "--long", "--long=31"].map(mib), [7, 10, 5, 5]);
    for reader in ["-t", "-dc --long=29", "decompress --recover -c"] {
        place.fails(
            &format!("huff {reader} a.huf"),
            "1024 MiB of memory for each thread; give --long=30",
        );
    }
    assert!(place.ok("huff list -v a.huf").contains("windows of 1024 MiB"));
    place.ok("huff -f --long a; huff -t a.huf; huff -cH --long a > b; huff -cH a | cmp - b");
    assert!(place.says(2, "huff --long=big a").contains("whole number"));
}

#[test]
fn a_long_window_takes_no_memory_that_the_bytes_do_not_need() {
    let place = Place::new();
    place.write("a", samples::log(1, 3 * MIB));
    place.ok("huff --long=30 a; ulimit -v 100000; huff -dc --long=30 a.huf | cmp - a");
}

#[test]
fn rsyncable_output_changes_only_near_an_inserted_line() {
    let (place, mut bytes) = (Place::new(), samples::log(1, 24 * MIB));
    place.write("a", &bytes);
    bytes.splice(3 * MIB..3 * MIB, *b"a new line\n");
    place.write("b", &bytes);
    place.ok("huff --rsyncable a b; cat b | huff --rsyncable -T1 | cmp - b.huf; huff -d < b.huf | cmp - b");
    let [a, b] = ["a.huf", "b.huf"].map(|name| place.read(name));
    let front = a.iter().zip(&b).take_while(|(a, b)| a == b).count();
    let back = a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count();
    assert!(b.len() - front - back < b.len() / 5);
    place.ok("huff -f --long=20 b");
    // Each stream's last chunk is short, and has dictionaries of its own.
    assert!(
        b.len() < place.read("b.huf").len() * 105 / 100,
        "{} {}",
        b.len(),
        place.read("b.huf").len()
    );
}

#[test]
fn what_flush_has_written_outlasts_a_kill_and_reads_as_truncated() {
    for flags in ["> log.huf", "-o log.huf", "--rsyncable -T2 > log.huf"] {
        let (place, mut sent) = (Place::new(), Vec::new());
        let mut child = place.start(&format!("exec huff --flush=0.05 {flags}"));
        wait_for(|| std::fs::read(place.path("log.huf")).ok().filter(|file| !file.is_empty()));
        for piece in
            [b"one\n".to_vec(), samples::log(1, MIB), samples::log(2, MIB + 9), b"two\n".to_vec()]
        {
            child.stdin.as_mut().unwrap().write_all(&piece).unwrap();
            sent.extend(piece);
            wait_for(|| (place.run("huff -dc log.huf").get_output().stdout == sent).then_some(()));
        }
        child.kill().unwrap();
        child.wait().unwrap();
        place.fails("huff -t log.huf", "truncated");
    }
}

#[test]
fn flush_changes_nothing_if_no_byte_has_to_wait() {
    let place = Place::new();
    place.write("a", samples::log(1, 3 * MIB));
    place.ok("huff a; huff --flush=0 -c a | cmp - a.huf; cat a | huff --flush=999 | cmp - a.huf");
    place.ok("cat a | huff --flush=0 -o b; huff -d < b | cmp - a; : | huff --flush | huff -t");
    assert!(place.says(2, "huff --flush=-1 a").contains("seconds"));
}

#[test]
fn a_signal_completes_what_flush_has_read_so_that_more_can_be_appended() {
    let place = Place::new();
    let mut child = place.start("exec huff --flush=999 > log.huf");
    // No pipe holds this much, so huff has read the first line by the time that it is written.
    let sent = [&b"one\n"[..], &vec![b'.'; 4 * MIB]].concat();
    child.stdin.as_mut().unwrap().write_all(&sent).unwrap();
    let stdin = child.stdin.take();
    place.ok(&format!("kill {}", child.id()));
    assert_eq!(std::os::unix::process::ExitStatusExt::signal(&child.wait().unwrap()), Some(15));
    drop(stdin);
    let back = place.ok("echo two | huff --flush >> log.huf; huff -dc log.huf");
    assert!(back.starts_with("one\n") && back.ends_with(".two\n"));
}
