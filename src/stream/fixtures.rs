//! How each file in `tests/fixtures/format-1` is made. The recipes use the oracle, so they do not
//! change when the encoder makes other choices.

use std::fs;
use std::path::Path;

use super::escape::{MARKER, TRAILER, hide_markers};
use super::record::{CHUNK_LEN, ChunkHeader, Record, Tally};
use crate::array::Form;
use crate::array::oracle::encode_payload;
use crate::block::Kind;
use crate::block::oracle::{Nest, encode_block, with_header};

/// A stream of chunks, each given as its form, its original bytes and its payload.
fn stream(chunks: &[(Form, &[u8], &[u8])]) -> Vec<u8> {
    let (mut file, mut tally) = (Record::Start.to_bytes().to_vec(), Tally::default());
    for (index, &(form, bytes, payload)) in (0..).zip(chunks) {
        let (len, size, checksum) = (bytes.len(), payload.len(), crc32fast::hash(bytes));
        let mut body = [payload, &[0; TRAILER]].concat();
        let escaped = hide_markers(&mut body, size);
        let header = ChunkHeader { form, escaped, len, size, index, link: tally.chain, checksum };
        file.extend(&*Record::Chunk(header).to_bytes());
        file.extend(&body[..header.body_size()]);
        tally = Tally::after(&header);
    }
    [&file[..], &Record::End(tally).to_bytes()].concat()
}

fn coded(form: Form, bytes: &[u8], nest: Nest) -> Vec<u8> {
    stream(&[(form, bytes, &encode_payload(form, bytes, nest))])
}

fn changed(file: &[u8], at: usize, by: u8) -> Vec<u8> {
    let mut file = file.to_vec();
    file[at] ^= by;
    file
}

fn recipes() -> Vec<(String, Vec<u8>)> {
    let text = b"happy hip hop";
    let around = |payload: &[u8]| stream(&[(Form::Bytes, text, payload)]);
    let (stored, huffman) =
        (coded(Form::Stored, text, Nest::None), coded(Form::Bytes, text, Nest::None));
    let sparse: Vec<u8> = (0..600).map(|i| if i % 41 == 0 { i as u8 % 3 + 1 } else { 0 }).collect();
    let blocks = [
        with_header(Kind::Stored, 4, b"happ"),
        encode_block(b"y hip ho", Nest::None),
        encode_block(b"p", Nest::None),
    ];
    let (full, run) = (vec![b'z'; CHUNK_LEN], with_header(Kind::Run, CHUNK_LEN, b"z"));
    let two_chunks = stream(&[(Form::Bytes, &full, &run), (Form::Stored, text, text)]);
    // Its second chunk is sound, but has the link of another first chunk.
    let other = stream(&[(Form::Bytes, &vec![b'y'; CHUNK_LEN], &run), (Form::Stored, text, text)]);
    // The tree of the bytes 0 and 1, and two in which their depths are 1, 1, 1 and 2, 2.
    let pair = &encode_block(&[0, 1], Nest::None)[2..5];
    let tree = |tree: &[u8]| around(&with_header(Kind::Huffman, 13, &[tree, &[1, 0]].concat()));
    let nested_twice = [pair, &with_header(Kind::Nested, 2, &[0]), &[1]].concat();
    let body = [pair, &with_header(Kind::Stored, 1, &[0b10]), &[1]].concat();
    let stored_bitmap = with_header(Kind::Nested, 2, &body);
    let mut new_form = changed(&huffman, 8, 4);
    let check = crc32fast::hash(&new_form[5..16]) as u16;
    new_form[16..18].copy_from_slice(&check.to_le_bytes());

    let named = [
        ("good-empty", stream(&[])),
        ("good-stored", stored.clone()),
        ("good-huffman", huffman.clone()),
        ("good-run", coded(Form::Bytes, &[b'z'; 300], Nest::None)),
        ("good-nested", coded(Form::Bytes, &sparse, Nest::All)),
        ("good-nested-run", coded(Form::Bytes, &b"abac".repeat(20), Nest::Root)),
        ("good-nested-stored", stream(&[(Form::Bytes, &[0, 1], &stored_bitmap)])),
        ("good-blocks", around(&blocks.concat())),
        ("good-escaped", coded(Form::Stored, &stored, Nest::None)),
        ("good-two-chunks", two_chunks.clone()),
        ("good-joined", [&stored[..], &stream(&[]), &huffman, &[0; 9]].concat()),
        ("bad-truncated", huffman[..30].to_vec()),
        ("bad-trailing", [&stored[..], b"\0\0more"].concat()),
        ("bad-header", changed(&stored, 12, 1)),
        ("bad-checksum", changed(&stored, 20, 1)),
        ("bad-total", changed(&stored, 34, 1)),
        ("bad-end-checksum", changed(&stored, 38, 1)),
        ("bad-link", [&two_chunks[..27], &other[27..]].concat()),
        ("bad-after-last", stream(&[(Form::Stored, text, text), (Form::Stored, text, text)])),
        ("bad-escape", changed(&coded(Form::Stored, &MARKER, Nest::None), 20, 2)),
        ("bad-block-length", around(&with_header(Kind::Run, 14, b"z"))),
        ("bad-tree-over-full", tree(&[0x02, 0x0d, 0x00, 0x38])),
        ("bad-tree-not-full", tree(&[0x01, 0x05, 0x00, 0x06])),
        ("bad-bitmap-size", around(&with_header(Kind::Huffman, 13, &[pair, &[1]].concat()))),
        ("bad-nesting", around(&with_header(Kind::Nested, 13, &nested_twice))),
        ("unsupported-version", changed(&stored, 4, 3)),
        ("unsupported-record", changed(&stored, 33, 1)),
        ("unsupported-form", new_form),
        ("unsupported-block-kind", around(&[12 << 3 | 7, 0])),
    ];
    let floats: Vec<u8> = (1..20u8).flat_map(|i| (-1.0 / f32::from(i)).to_le_bytes()).collect();
    let planes = Form::ALL.into_iter().filter_map(|form| {
        let Form::Planes { width, rotated } = form else { return None };
        let name = format!("good-planes-{}{}", width as u8, if rotated { "-rotated" } else { "" });
        Some((name, coded(form, &floats[1..], Nest::None)))
    });
    named.into_iter().map(|(name, file)| (name.to_owned(), file)).chain(planes).collect()
}

/// With `HUFF_ADD_FIXTURES` set, it writes those that are missing. It never replaces one.
#[test]
fn each_fixture_is_what_its_recipe_makes() {
    let directory = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-1");
    for (name, file) in recipes() {
        let path = directory.join(&name).with_extension("huf");
        if std::env::var_os("HUFF_ADD_FIXTURES").is_some() && !path.exists() {
            fs::write(&path, &file).unwrap();
        }
        assert_eq!(fs::read(&path).ok(), Some(file), "{name}");
    }
}
