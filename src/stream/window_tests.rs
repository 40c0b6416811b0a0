//! Chunks that copy from earlier ones: with threads, in ranges, and after damage.

use std::io::{self, Read};

use super::tests::{decompress_from, records, unpacker};
use super::*;
use crate::kernel::Kernel;
use crate::payload::Preset;
use crate::samples;
use crate::window::{CHUNK_LEN, Window};

const MIB: usize = CHUNK_LEN;

fn compressor(log: u32, threads: usize) -> Compressor {
    let preset = Preset::DEFAULT.with(Some(Window::nearest(log)), false);
    Compressor::new(Kernel::fastest(), Threads(threads), preset)
}

fn compress(bytes: &[u8], log: u32) -> Vec<u8> {
    compressor(log, 1).compress_slice(bytes, &mut Vec::new()).to_vec()
}

/// The file with a bit flipped in the middle of a record.
fn flipped(file: &[u8], record: usize) -> Vec<u8> {
    let (records, mut file) = (records(file), file.to_vec());
    file[records[..record].concat().len() + records[record].len() / 2] ^= 1;
    file
}

/// In windows of 4 MiB: noise, other noise, a copy of the first and one of the third.
fn two_windows() -> Vec<u8> {
    [1, 2, 1, 1, 3, 4, 3, 3].map(|seed| samples::noise(seed, MIB)).concat()
}

#[test]
fn a_copy_reaches_the_start_of_its_window_and_no_further() {
    let bytes = samples::noise(1, 3 * MIB).repeat(3);
    for (log, mib) in [(20, 9), (21, 9), (22, 7), (23, 4), (24, 3), (27, 3)] {
        let file = compress(&bytes, log);
        assert!((mib * MIB..mib * MIB + 2000).contains(&file.len()), "{log}: {}", file.len());
        assert!(decompress_from(&file[..], WHOLE).0 == bytes);
    }
}

#[test]
fn any_threads_write_the_same_windows_and_read_them() {
    let bytes = samples::copies(1, 9 * MIB + 77, 2 * MIB);
    let expected = compress(&bytes, 21);
    for threads in [1, 2, 3, 9] {
        let (mut compressor, mut file, mut room) =
            (compressor(21, threads), Vec::new(), Vec::new());
        compressor.compress(&mut &bytes[..], &mut file, &Halt::default()).unwrap();
        assert!(file == expected && compressor.compress_slice(&bytes, &mut room) == expected);
        let (mut decompressor, mut back) =
            (Decompressor::new(Threads(threads), unpacker()), Vec::new());
        decompressor.decompress(&mut &file[..], WHOLE, &mut back, &Halt::default()).unwrap();
        assert!(back == bytes && decompressor.decompress_slice(&file, &mut room).unwrap() == bytes);
    }
}

#[test]
fn a_range_needs_only_the_chunks_of_its_window_that_it_copies_from() {
    let bytes = two_windows();
    let sound = compress(&bytes, 22);
    for (damaged, lost) in [(1, &[0, 2, 3][..]), (2, &[1]), (5, &[4, 6, 7])] {
        let file = flipped(&sound, damaged);
        for (first, last) in (0..8).flat_map(|first| [(first, first), (first, 7.min(first + 2))]) {
            let (start, end) = (first * MIB + 5, last * MIB + 99);
            let range = start as u64..end as u64;
            let is_lost = lost.iter().any(|it| (first..=last).contains(it));
            let piped = decompress_from(Unseekable(&file[..]), range.clone());
            for (found, result) in [decompress_from(&file[..], range), piped] {
                assert_eq!(result.is_err(), is_lost, "{damaged}, {first}, {last}");
                assert!(is_lost || found == bytes[start..end]);
                // The fault that is named is the first, and not one that follows from it.
                let offset = records(&file)[..damaged].concat().len();
                assert!(
                    result
                        .err()
                        .is_none_or(|it| it.to_string().contains(&format!("offset {offset}:")))
                );
            }
        }
    }
}

#[test]
fn a_cursor_goes_back_for_what_a_chunk_copies_from() {
    let bytes = two_windows();
    let file = flipped(&compress(&bytes, 22), 2);
    let mut cursor = Cursor::new(io::Cursor::new(file), unpacker());
    for (first, count) in [(7, 1), (5, 3), (3, 2), (2, 1), (0, 1), (3, 1), (6, 1), (4, 4)] {
        assert!(cursor.seek((first * MIB) as u64).is_ok());
        for chunk in bytes.chunks(MIB).skip(first).take(count) {
            cursor.load().unwrap();
            assert!(cursor.loaded() == chunk, "{first}");
            cursor.consume(MIB);
        }
    }
    assert!(cursor.seek(MIB as u64).is_ok() && cursor.load().is_err());
}

#[test]
fn recovery_loses_only_the_chunks_that_copy_from_a_damaged_one() {
    let bytes = two_windows();
    let sound = compress(&bytes, 22);
    let without = |record: usize| {
        let mut records = records(&sound);
        records.remove(record);
        records.concat()
    };
    let cases: [(_, &[usize]); 7] = [
        (flipped(&sound, 0), &[]),
        (without(0), &[]),
        (flipped(&sound, 1), &[0, 2, 3]),
        (flipped(&sound, 2), &[1]),
        (without(2), &[1]),
        (without(5), &[4, 6, 7]),
        (without(6), &[5]),
    ];
    for (file, lost) in cases {
        let (mut expected, mut found) = (bytes.clone(), Vec::new());
        lost.iter().for_each(|chunk| expected[chunk * MIB..][..MIB].fill(0));
        recover(unpacker(), &file[..], &mut found, &mut drop).unwrap();
        assert!(found == expected, "{lost:?}");
    }
}

#[test]
fn too_long_a_window_is_refused_before_any_body_is_read() {
    let file = compress(&samples::noise(1, MIB), 28);
    let result = decompress_from(Unseekable((&file[..]).take(100)), WHOLE).1;
    assert!(matches!(result, Err(Error::WindowTooLong(window)) if window.log() == 28));
}

#[test]
fn joined_streams_may_have_any_windows() {
    let bytes = samples::copies(1, 3 * MIB, MIB);
    let file = [21, 24, 20, 25].map(|log| compress(&bytes, log)).concat();
    assert!(decompress_from(&file[..], WHOLE).0 == bytes.repeat(4));
}
