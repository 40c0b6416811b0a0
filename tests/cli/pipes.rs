//! huff in pipelines, and its exit codes.

use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;

use crate::place::{MIB, Place, wait_for};
use crate::samples;

#[test]
fn every_way_to_ask_for_a_pipe_gives_the_same_bytes() {
    let place = Place::new();
    place.write("a", samples::every_kind(1, 400_000).map(|(_, bytes)| bytes).concat());
    place.ok("huff compress a");
    for way in ["", "-c -T1", "-T 3", "compress", "compress -", "compress -o -", "compress -c a"] {
        place.ok(&format!("cat a 2> /dev/null | huff {way} | cmp - a.huf"));
    }
    for way in ["-d", "-dc -T1", "-d --best", "decompress", "decompress - --threads 0"] {
        place.ok(&format!("cat a.huf | huff {way} | cmp - a"));
    }
    place.ok("HUFF_KERNEL=scalar huff < a | cmp - a.huf; huff --best < a | huff -d | cmp - a");
}

#[test]
fn a_kernel_can_be_forced_unless_the_cpu_lacks_it() {
    let place = Place::new();
    let lowest = if cfg!(target_arch = "aarch64") { "neon" } else { "scalar" };
    assert!(place.ok("HUFF_KERNEL=scalar huff --version").contains(&format!("(kernel: {lowest})")));
    let alien = if cfg!(target_arch = "aarch64") { "avx2" } else { "neon" };
    place.fails(&format!("HUFF_KERNEL={alien} huff < a"), "which this CPU lacks");
    assert!(place.says(2, "HUFF_KERNEL=mmx huff < a").contains("none of avx512, avx2"));
}

#[test]
fn tar_can_use_it() {
    let place = Place::new();
    place.ok("mkdir d; cp a d; tar -I huff -cf d.tar.huf d; huff test d.tar.huf; rm -r d");
    assert_eq!(place.ok("tar -I huff -xf d.tar.huf; cmp a d/a; ls d"), "a\n");
}

#[test]
fn joined_files_give_the_joined_originals() {
    let place = Place::new();
    let joined = place.ok("{ echo one | huff; huff < /dev/null; echo two | huff; } | huff -d");
    assert_eq!(joined, "one\ntwo\n");
}

#[test]
fn zeros_may_follow_the_last_stream_and_nothing_else_may() {
    let place = Place::new();
    place.ok("huff compress a; head -c 10000 /dev/zero >> a.huf; huff -d < a.huf | cmp - a");
    let offset = place.read("a.huf").len();
    place.fails("echo x >> a.huf; huff test a.huf", &format!("trailing bytes at offset {offset} "));
}

#[test]
fn a_chunk_is_written_without_waiting_for_the_next() {
    let (place, bytes) = (Place::new(), samples::sparse(1, 2 * MIB));
    place.write("a", &bytes);
    place.ok("huff compress a");
    let file = place.read("a.huf");
    let second = memchr::memmem::find_iter(&file, &file[..3]).nth(2).unwrap();
    let mut child = place.start("exec huff -d -T2 > out");
    child.stdin.as_mut().unwrap().write_all(&file[..second]).unwrap();
    wait_for(|| std::fs::read(place.path("out")).ok().filter(|out| *out == bytes[..MIB]));
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn damage_is_reported_even_while_the_input_stays_open() {
    let place = Place::new();
    place.write("a", samples::noise(1, MIB));
    place.ok("huff compress a");
    let mut file = place.read("a.huf");
    file[100] ^= 1;
    let mut child = place.start("exec huff test -T2");
    child.stdin.as_mut().unwrap().write_all(&file).unwrap();
    assert_eq!(wait_for(|| child.try_wait().unwrap()).code(), Some(1));
}

#[test]
fn a_closed_pipe_ends_it_silently() {
    let place = Place::new();
    let mut child = place.start("exec huff < /dev/urandom");
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.signal(), output.stderr), (Some(13), Vec::new()));
}

#[test]
#[cfg(target_os = "linux")]
fn a_closed_pipe_is_an_error_if_its_signal_was_blocked() {
    let script = "{ env --block-signal=PIPE huff < /dev/urandom || echo $? >&2; } | head -c 1";
    assert_eq!(
        Place::new().says(0, script),
        "huff: standard output: cannot write: Broken pipe\n1\n"
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_read_error_is_not_the_end_of_the_input() {
    let place = Place::new();
    place.fails("huff compress /proc/self/mem -o b", "cannot read: Input/output error");
    assert_eq!(place.names(), "a");
}

#[test]
fn wrong_usage_exits_with_2_and_a_hint() {
    let place = Place::new();
    let cases = [
        ("-l --format json", "--format goes after `huff list` or `huff explain`\n"),
        ("--recover a", "--recover needs -d"),
        ("-dz --offset 1 a", "--offset needs -d"),
        ("--pass-through a", "--decompress"),
        ("-t --rm a", "cannot be used with"),
        ("decompress --pass-through --offset 1 a", "cannot be used with"),
        ("compress --slow a", "--slow"),
        ("compress -c -o b a", "cannot be used with"),
        ("compress -T many a", "invalid value"),
    ];
    for (words, hint) in cases {
        assert!(place.says(2, &format!("huff {words}")).contains(hint), "{words}");
    }
    assert_eq!(place.names(), "a");
}

#[test]
fn the_manual_shows_values_and_has_the_usual_sections() {
    let page = Place::new().ok("huff man").replace(r"\-", "-");
    let parts =
        ["[-o|--output <FILE>]", "[--offset <N>]", "EXIT STATUS", "ENVIRONMENT", "SEE ALSO"];
    for part in parts {
        assert!(page.contains(part), "{part}");
    }
}

#[test]
fn the_help_of_a_command_that_only_decodes_does_not_offer_to_compress() {
    let place = Place::new();
    for (command, writes) in [("compress", true), ("decompress", false), ("test", false)] {
        let help = place.ok(&format!("huff {command} --help"));
        for words in ["Store only the difference", "Find repeats"] {
            assert_eq!(help.contains(words), writes, "{command}: {words}");
        }
    }
}

#[test]
fn help_completions_and_the_manual_know_every_flag() {
    let place = Place::new();
    assert!(place.ok("huff --help").contains("Examples:"));
    let usage = concat!(include_str!("../../docs/usage.md"), include_str!("../../docs/explain.md"));
    let generated = ["completions bash", "completions zsh", "man"]
        .map(|command| place.ok(&format!("huff {command}")).replace(r"\-", "-"));
    for command in ["", "compress", "decompress", "test", "list", "explain"] {
        let help = place.ok(&format!("huff {command} --help"));
        let words = help.split(|c: char| !c.is_ascii_lowercase() && c != '-');
        for flag in words.filter(|word| word.starts_with("--")) {
            assert!(usage.contains(flag), "the manual lacks {flag}");
            assert!(generated.iter().all(|text| text.contains(flag)), "{flag}");
        }
    }
}
