//! `test`, `list`, ranges and `--recover`.

use serde_json::{Value, json};

use crate::place::{MIB, Place};
use crate::samples;

/// `big` has three chunks of noise, `big.huf` is sound, and `bad.huf` has a flaw in its second chunk.
fn with_big_files() -> (Place, Vec<u8>) {
    let (place, bytes) = (Place::new(), samples::noise(1, 3 * MIB));
    place.write("big", &bytes);
    place.ok("huff compress a big");
    let mut file = place.read("big.huf");
    file[3 * MIB / 2] ^= 1;
    place.write("bad.huf", file);
    (place, bytes)
}

#[test]
fn test_writes_nothing_and_names_the_cause_and_offset() {
    let (place, _) = with_big_files();
    let names = place.names();
    assert_eq!(place.ok("huff test a.huf big.huf; huff test < a.huf"), "");
    let said = place.says(1, "huff test a.huf bad.huf big.huf");
    assert!(said.starts_with("huff: bad.huf: damaged at offset 10485"), "{said}");
    assert!(said.contains("a chunk fails its checksum; `huff decompress --recover`"), "{said}");
    assert_eq!(place.names(), names);
}

#[test]
fn list_gives_the_sizes_without_decoding() {
    let (place, _) = with_big_files();
    place.ok("cat a.huf bad.huf > both.huf");
    let size = place.read("both.huf").len();
    for (script, name) in [
        ("huff list --format json both.huf", "both.huf"),
        ("cat both.huf | huff list --format json", "-"),
    ] {
        let expected = json!([{"name": name, "compressed_bytes": size, "original_bytes": 3 * MIB + 5000, "streams": 2, "chunks": 4}]);
        assert_eq!(serde_json::from_str::<Value>(&place.ok(script)).unwrap(), expected);
    }
    let row = place.ok("huff list both.huf | tail -n 1 | xargs");
    assert_eq!(row, format!("{size} 3150728 99.9% 2 4 both.huf\n"));
}

#[test]
fn a_verbose_list_names_planes_and_blocks() {
    let place = Place::new();
    place.write("b", samples::numbers(1, 100_000, 4));
    let listed = place.ok("huff < b | huff list -v");
    assert!(listed.ends_with("forms: planes-4 (1)\n    blocks: huffman (4)\n"), "{listed}");
}

#[test]
fn a_verbose_list_says_in_words_what_was_found() {
    let place = Place::new();
    for (bytes, words) in [
        (samples::grid(1, MIB, 1201), "2-byte numbers, big-endian, rows of 1201"),
        (samples::grid(1, MIB, 301), "2-byte numbers, big-endian, rows of 301"),
        (samples::readings(1, MIB), "8-byte numbers, few distinct values"),
        (samples::weights(1, MIB, 4), "4-byte floats"),
        (
            (0..MIB / 16).flat_map(|i| format!("{i:07};{:05};x\n", i % 777).into_bytes()).collect(),
            "a table of 3 columns, split at semicolons",
        ),
    ] {
        place.write("b", bytes);
        let listed = place.ok("huff < b | huff list -v");
        let line = listed.lines().find(|line| line.trim_start().starts_with(words));
        assert!(line.is_some_and(|line| line.contains(": 1048576 -> ")), "{listed}");
    }
}

#[test]
fn arrays_can_be_tested_read_in_part_and_recovered() {
    let chunks = samples::every_array(1, MIB).map(|(_, bytes)| bytes);
    let (place, mut bytes) = (Place::new(), chunks.concat());
    place.write("b", &bytes);
    place.ok("huff b; huff test b.huf; huff decompress --offset 2097149 --length 1M b.huf > part");
    assert!(place.ok("huff list -v b.huf").contains("array (6)"));
    assert!(place.read("part") == bytes[2 * MIB - 3..3 * MIB - 3]);

    // The counter takes next to nothing, so this is in the records.
    let mut file = place.read("b.huf");
    file[100_000] ^= 1;
    place.write("bad.huf", file);
    place.fails("huff test bad.huf", "damaged at offset");
    place.says(1, "huff decompress --recover bad.huf -o back");
    bytes[MIB..2 * MIB].fill(0);
    assert!(place.read("back") == bytes);
}

#[test]
fn list_reports_a_truncated_file() {
    let (place, _) = with_big_files();
    place.ok("head -c 2000000 big.huf > cut.huf");
    for script in ["huff list cut.huf", "huff list -v cut.huf", "cat cut.huf | huff list"] {
        place.fails(script, "truncated: it ends at offset 2000000");
    }
}

#[test]
fn a_range_is_that_part_of_the_original() {
    let (place, bytes) = with_big_files();
    let cases = [
        ("--offset 1M --length 4K", MIB..MIB + 4096),
        ("--offset 1048570 --length 10", MIB - 6..MIB + 4),
        ("--offset 0x10 --length 1T", 16..3 * MIB),
        ("--length 7", 0..7),
        ("--offset 2M", 2 * MIB..3 * MIB),
        ("--offset 3071K --length 1G", 3 * MIB - 1024..3 * MIB),
        ("--offset 3M", 0..0),
    ];
    for (flags, range) in cases {
        place.ok(&format!(
            "huff decompress {flags} big.huf > one; huff decompress {flags} -f -o two < big.huf"
        ));
        assert!(
            place.read("one") == bytes[range] && place.read("two") == place.read("one"),
            "{flags}"
        );
    }
    // Standard input may stand anywhere in its file.
    place.ok("cat a big.huf > both; { dd bs=5000 count=1; huff decompress --offset 2M > one; } < both 2>&1");
    assert!(place.read("one") == bytes[2 * MIB..]);
    place.fails("huff decompress --offset 3145729 big.huf", "the original has only 3145728 bytes");
}

#[test]
fn a_range_cannot_cost_the_whole() {
    let (place, bytes) = with_big_files();
    place.fails(
        "huff decompress --length 1 -f big.huf -o ./big",
        "never written under the original's name",
    );
    assert!(place.says(2, "huff decompress --length 1 --rm big.huf").contains("--rm"));
    assert!(place.read("big") == bytes && place.path("big.huf").exists());
}

#[test]
fn recover_keeps_both_files_and_says_what_was_lost() {
    let (place, mut bytes) = with_big_files();
    place
        .fails("huff decompress -q --recover --rm bad.huf", "bad.huf: lost bytes 1048576..2097152");
    bytes[MIB..2 * MIB].fill(0);
    assert!(place.read("bad") == bytes && place.path("bad.huf").exists());
    place.ok("huff decompress --recover < big.huf | cmp - big");
    place.fails("huff decompress --recover a -o b", "not a huff file");
}

#[test]
fn list_and_explain_tell_of_repeats_and_what_share_they_cover() {
    let place = Place::new();
    place.write("twice", samples::noise(1, 50_000).repeat(2));
    let words = "repeats, which cover 50.0%: 100000 -> ";
    let listed = place.ok("huff twice; huff list -v twice.huf");
    assert!(listed.contains(words) && listed.contains("forms: repeats (1)"), "{listed}");
    assert!(place.ok("huff list -v --format json twice.huf").contains("\"repeated_bytes\": 50000"));
    let explained = place.ok("huff explain twice");
    assert!(explained.contains(words) && explained.contains("huff compress -H"), "{explained}");
}

#[test]
fn ranges_and_recovery_read_chunks_of_repeats() {
    let (place, log) = (Place::new(), samples::log(1, 3 * MIB));
    place.write("log", &log);
    place.ok(
        "huff --long=20 log; huff test log.huf; huff decompress --offset 2000000 --length 99K log.huf > part",
    );
    assert!(place.read("part") == log[2_000_000..][..99 << 10]);
    let mut file = place.read("log.huf");
    let middle = file.len() / 2;
    file[middle] ^= 1;
    place.write("bad.huf", file);
    place.says(1, "huff decompress --recover bad.huf");
    assert!(place.read("bad") == [&log[..MIB], &vec![0; MIB], &log[2 * MIB..]].concat());
}

#[test]
fn huffman_alone_writes_only_plain_bytes_and_takes_no_base() {
    let place = Place::new();
    place.write("log", samples::log(1, 100_000));
    for flags in ["-H", "--huffman --fast", "-9H"] {
        let listed = place
            .ok(&format!("huff {flags} -f log; huff -dH <log.huf | cmp - log; huff -lv log.huf"));
        assert!(listed.contains("forms: bytes (1)\n"), "{listed}");
    }
    assert!(place.says(2, "huff -H --base a log").contains("cannot be used with --base"));
}

#[test]
fn list_and_explain_name_decimals_a_factor_and_each_part() {
    let (place, mut rng) = (Place::new(), fastrand::Rng::with_seed(1));
    let mut bytes: Vec<u8> =
        (0..30_000).flat_map(|_| (f64::from(rng.u32(..9_000_000)) / 1e5).to_le_bytes()).collect();
    bytes.extend((0..90_000).flat_map(|_| (60 * rng.u32(..900_000)).to_le_bytes()));
    place.write("two", bytes);
    for shown in [place.ok("huff two; huff list -v two.huf"), place.ok("huff explain two")] {
        assert!(shown.contains("8-byte floats with 5 decimals: 2"), "{shown}");
        assert!(shown.contains("4-byte numbers, a common factor of 60: 3"), "{shown}");
    }
    assert!(place.ok("huff list -v two.huf").contains("forms: parts (1)"));
}
