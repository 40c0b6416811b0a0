//! Pins format 1 by its fixtures, and by the worked examples in its specification.

use std::path::Path;
use std::{fs, io};

fn project_file(path: &str) -> Vec<u8> {
    fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

fn decompress(file: &[u8]) -> io::Result<Vec<u8>> {
    let base = huff::Base::new(io::Cursor::new(project_file("tests/fixtures/base.bin")))?;
    let mut bytes = Vec::new();
    huff::decompress(file, &mut bytes, &huff::Options::default().threads(1).base(base))
        .map(|()| bytes)
}

/// Each fixture's name, bytes and result, from the list beside them.
fn fixtures() -> Vec<(String, Vec<u8>, String)> {
    let list = String::from_utf8(project_file("tests/fixtures/README.md")).unwrap();
    let row = |line: &str| {
        let cells: Vec<_> = line.split('|').map(|cell| cell.trim_matches([' ', '`'])).collect();
        let folder = if cells[1].contains('/') { "" } else { "format-1/" };
        let file = project_file(&format!("tests/fixtures/{folder}{}.huf", cells[1]));
        (cells[1].to_owned(), file, cells[3].to_owned())
    };
    list.lines().filter(|line| line.starts_with("| `")).map(row).collect()
}

#[test]
fn each_fixture_gives_the_result_in_the_list() {
    let directory = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    let folders = fs::read_dir(directory).unwrap().flat_map(|it| fs::read_dir(it.unwrap().path()));
    assert_eq!(fixtures().len(), folders.flatten().count());
    for (name, file, expected) in fixtures() {
        let found = match decompress(&file) {
            Ok(bytes) => format!("{} bytes, {:08x}", bytes.len(), crc32fast::hash(&bytes)),
            Err(error) => error.to_string(),
        };
        assert!(found.contains(&expected), "{name}: {found}");
    }
}

#[test]
fn no_flipped_bit_and_no_truncation_gives_other_bytes() {
    // Joined streams cut at a seam are sound, and the long window takes too long.
    let single = |name: &str| {
        name.starts_with("good") && !["good-joined", "good-window-long"].contains(&name)
    };
    for (name, file, _) in fixtures().into_iter().filter(|(name, ..)| single(name)) {
        let original = decompress(&file).unwrap();
        for bit in 0..8 * file.len() {
            let mut damaged = file.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            assert!(!decompress(&damaged).is_ok_and(|bytes| bytes != original), "{name}, {bit}");
        }
        for len in 1..file.len() {
            let error = decompress(&file[..len]).unwrap_err().to_string();
            assert!(error.starts_with(&format!("truncated: it ends at offset {len},")), "{name}");
        }
    }
}

/// The bytes of a listing in the specification, from its first line on.
fn listed(listing: &str) -> Vec<u8> {
    let lines = listing.split("```").next().unwrap().lines();
    let hex = lines.flat_map(|line| line.split("  ").next().unwrap().split_whitespace());
    hex.map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect()
}

#[test]
fn the_worked_examples_in_the_specification_are_true() {
    let specification = String::from_utf8(project_file("docs/format.md")).unwrap();
    let examples: Vec<_> = specification.split("```hex\n").skip(1).map(listed).collect();
    let mut written = Vec::new();
    huff::compress(&b"happy hip hop"[..], &mut written, &huff::Options::default()).unwrap();
    assert_eq!(examples, [written, project_file("tests/fixtures/format-1/good-huffman.huf")]);
    for example in examples {
        assert_eq!(decompress(&example).unwrap(), b"happy hip hop");
    }
}

#[test]
fn the_examples_of_a_base_in_the_specification_are_true() {
    let specification = String::from_utf8(project_file("docs/format.md")).unwrap();
    for name in ["based", "copies", "patch"] {
        let example = listed(specification.split(&format!("```hex {name}\n")).nth(1).unwrap());
        assert_eq!(example, project_file(&format!("tests/fixtures/format-1/good-{name}.huf")));
    }
    let several = listed(specification.split("```hex several\n").nth(1).unwrap());
    let base = project_file("tests/fixtures/base.bin");
    assert_eq!(decompress(&several).unwrap(), [&base[8..12], &base[..4]].concat());
}

/// A stream of one chunk of under 128 bytes, put together as the specification says.
fn stream_around(original: &[u8], tag: u8, body: &[u8]) -> Vec<u8> {
    const MARKER: &[u8] = &[0xc8, 0xd5, 0xc6];
    let (len, checksum) = (original.len() as u8, crc32fast::hash(original).to_le_bytes());
    let size = Vec::from_iter((!tag.is_multiple_of(16)).then_some(body.len() as u8));
    let header = [MARKER, &[tag, len - 1], &size, &[0], &checksum].concat();
    let [check, chain] = [&header[..], &checksum].map(|bytes| crc32fast::hash(bytes).to_le_bytes());
    [MARKER, &[0x68, 1], &header, &check[..2], body, MARKER, &[0x65, len], &chain].concat()
}

#[test]
fn each_small_example_in_the_specification_decodes_to_its_original() {
    let specification = String::from_utf8(project_file("docs/format.md")).unwrap();
    let examples: Vec<_> = specification.split("```example\n").skip(1).collect();
    assert_eq!(examples.len(), 18);
    for example in examples {
        let lines = example.split("```").next().unwrap().lines();
        let lines: Vec<_> = lines.map(|line| listed(&line["original  ".len()..])).collect();
        let file = stream_around(&lines[0], lines[1][0], &lines[2..].concat());
        assert_eq!(decompress(&file).unwrap(), lines[0]);
    }
}
