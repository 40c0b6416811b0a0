use super::*;
use crate::samples;
use crate::stream::escape::MARKER;
use crate::stream::record::Chain;
use crate::stream::tests::{compress, records, unpacker};

const MIB: u64 = CHUNK_LEN as u64;

/// The output, and the findings that are losses.
fn salvage(file: &[u8]) -> (Vec<u8>, Vec<Finding>) {
    let (mut bytes, mut findings) = (Vec::new(), Vec::new());
    recover(unpacker(), file, &mut bytes, &mut |finding| findings.push(finding)).unwrap();
    findings.retain(Finding::is_loss);
    (bytes, findings)
}

/// An original of three and a half chunks, its file, and where each record starts.
fn sample() -> (Vec<u8>, Vec<u8>, Vec<usize>) {
    let bytes = samples::sparse(1, 7 * CHUNK_LEN / 2);
    let file = compress(&bytes);
    let starts = (0..6).map(|i| records(&file)[..i].concat().len()).collect();
    (bytes, file, starts)
}

#[track_caller]
fn assert_loses(file: &[u8], original: &[u8], chunks: std::ops::Range<u64>) {
    let lost = chunks.start * MIB..(chunks.end * MIB).min(original.len() as u64);
    let mut expected = original.to_vec();
    expected[lost.start as usize..lost.end as usize].fill(0);
    let (bytes, findings) = salvage(file);
    assert_eq!(findings, Vec::from_iter((!lost.is_empty()).then_some(Finding::Lost(lost))));
    assert!(bytes == expected);
}

#[test]
fn a_flipped_bit_loses_only_its_chunk() {
    let (bytes, file, starts) = sample();
    for (record, &start) in starts.iter().enumerate() {
        let end = starts.get(record + 1).copied().unwrap_or(file.len());
        for at in (start..end.min(start + 24)).chain([start.midpoint(end), end - 1]) {
            let mut damaged = file.clone();
            damaged[at] ^= 1 << (at % 8);
            let record = record as u64;
            let lost = if (1..=4).contains(&record) { record - 1..record } else { 0..0 };
            assert_loses(&damaged, &bytes, lost);
        }
    }
}

#[test]
fn bytes_zeroed_cut_out_or_put_in_lose_only_the_chunks_they_touch() {
    let (bytes, file, at) = sample();
    let spliced = |from: usize, to: usize, new: &[u8]| [&file[..from], new, &file[to..]].concat();
    assert_loses(&spliced(0, 4096, &[0; 4096]), &bytes, 0..1);
    assert_loses(&spliced(at[3] - 99, at[3] + 413, &[0; 512]), &bytes, 1..3);
    assert_loses(&spliced(at[2] + 500, at[2] + 900, &[]), &bytes, 1..2);
    assert_loses(&spliced(at[1] + 500, at[3] + 500, &[]), &bytes, 0..3);
    assert_loses(&spliced(at[2], at[3], &[]), &bytes, 1..2);
    assert_loses(&spliced(at[4], at[5], &[]), &bytes, 3..4);
    assert_loses(&spliced(at[2] + 500, at[2] + 500, &[1; 77]), &bytes, 1..2);
    assert_loses(&spliced(file.len(), file.len(), b"hello"), &bytes, 0..0);
    assert_loses(&spliced(at[2], at[2], &[1; 77]), &bytes, 0..0);
    assert_loses(&spliced(at[2], at[2], &file[at[1]..at[2]]), &bytes, 0..0);
}

#[test]
fn truncation_keeps_the_whole_chunks() {
    let (bytes, file, starts) = sample();
    for len in (starts[3]..starts[3] + 32).chain([starts[3] + 5000, starts[4] - 1]) {
        let (found, findings) = salvage(&file[..len]);
        assert_eq!(findings, [Finding::Truncated { at: 2 * MIB }]);
        assert!(found == bytes[..2 * CHUNK_LEN]);
    }
}

#[test]
fn no_cut_passes_for_harmless() {
    // Runs keep the files short, so that every cut can be tried.
    let whole_chunks = [vec![1; CHUNK_LEN], vec![2; CHUNK_LEN]].concat();
    for bytes in [vec![0xff], whole_chunks] {
        let file = compress(&bytes);
        for from in 5..file.len() {
            // Each keeps a tail of another length, from none on.
            for to in (from + 1..=file.len()).rev().take(16) {
                let (found, losses) = salvage(&[&file[..from], &file[to..]].concat());
                assert!(found == bytes || !losses.is_empty(), "{from}..{to}");
            }
            let (found, losses) = salvage(&[&file[..from], &compress(b"")].concat());
            assert!(found == bytes || !losses.is_empty(), "{from} and a stream");
        }
    }
}

#[test]
fn another_streams_end_mark_is_a_loss() {
    let (first, second) = (compress(b"abc"), compress(b"longer"));
    let file = [&records(&first)[..2], &records(&second)[2..]].concat().concat();
    assert_eq!(salvage(&file), (b"abc".to_vec(), vec![Finding::Unmeasured { at: 3 }]));
}

#[test]
fn later_streams_keep_their_offsets() {
    let (bytes, file, starts) = sample();
    let (joined, mut damaged) = (bytes.repeat(2), file.repeat(2));
    damaged[starts[2]..starts[2] + 100].fill(0);
    assert_loses(&damaged, &joined, 1..2);
}

#[test]
fn a_huf_file_in_the_original_is_not_taken_for_the_outer_stream() {
    let bytes = compress(&samples::noise(1, 3 * CHUNK_LEN));
    let mut file = compress(&bytes);
    assert!(file.len() > bytes.len(), "the inner file must be stored");
    let second = records(&file)[..2].concat().len();
    file[second..second + 8].fill(0);
    assert_loses(&file, &bytes, 1..2);
}

#[test]
fn a_forged_offset_is_reported_and_not_filled() {
    let file = compress(b"abc");
    let Ok((Record::Chunk(header), size)) = Record::read(&file[5..], 5) else { panic!("no chunk") };
    let header = ChunkHeader { index: 1 << 40, link: Chain(1), ..header };
    let (chunk, end) = (Record::Chunk(header), Record::End(Tally::after(&header)));
    let forged = [&file[..5], &chunk.to_bytes(), &file[5 + size..][..3], &end.to_bytes()].concat();
    assert_eq!(
        salvage(&forged),
        (b"abc".to_vec(), vec![Finding::Unfilled { at: 0, len: 1 << 60 }])
    );
}

/// A stream that stores `bytes` with their markers in the open, which no huff writes.
fn unescaped(bytes: &[u8]) -> Vec<u8> {
    let (len, checksum, link) = (bytes.len(), crc32fast::hash(bytes), Chain::default());
    let form = crate::payload::Form::Stored;
    let header = ChunkHeader {
        form,
        escaped: false,
        is_dependent: false,
        len,
        size: len,
        index: 0,
        link,
        checksum,
    };
    let (chunk, end) = (Record::Chunk(header), Record::End(Tally::after(&header)));
    [&Record::START.to_bytes()[..], &chunk.to_bytes(), bytes, &end.to_bytes()].concat()
}

#[test]
fn an_unescaped_marker_is_recovered_as_it_is_decompressed() {
    let bare = [b"hip", &MARKER[..], b"hop"].concat();
    for bytes in [bare.clone(), MARKER.to_vec(), compress(b"happy")] {
        let file = unescaped(&bytes);
        assert_eq!(crate::decompress_to_vec(&file, 99, &Default::default()).unwrap(), bytes);
        assert_eq!(salvage(&file), (bytes, Vec::new()));
    }
    let file = unescaped(&bare);
    let without_end_mark = &file[..file.len() - 9];
    assert_eq!(salvage(without_end_mark), (bare, vec![Finding::Truncated { at: 9 }]));
}

#[test]
fn a_cut_body_that_reaches_the_end_of_the_file_swallows_no_chunk() {
    let bytes = samples::noise(1, CHUNK_LEN + 100);
    let mut file = compress(&bytes);
    let after_first = records(&file)[2..].concat().len();
    file.drain(1000..1000 + after_first);
    assert_loses(&file, &bytes, 0..1);
}

#[test]
fn an_end_mark_whose_length_spells_the_marker_is_sound() {
    let file = compress(&vec![0; 0x48 | 0x55 << 7 | 0x46 << 14 | 1 << 21]);
    assert_eq!(file[file.len() - 8..][..3], MARKER);
    let mut report = |finding| panic!("{finding}");
    recover(unpacker(), &file[..], &mut std::io::sink(), &mut report).unwrap();
}
