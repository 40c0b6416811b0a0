//! Sound streams, and how damaged ones are refused. `recover` has its own tests.

use std::io::{self, Read};
use std::ops::Range;

use fastrand::Rng;

use super::error::Damage;
use super::escape::MARKER;
use super::record::Record;
use super::*;
use crate::kernel::Kernel;
use crate::payload::Preset;
use crate::samples;
use crate::window::CHUNK_LEN;

fn compress_from(
    mut input: impl Read + Send,
    kernel: Kernel,
    threads: usize,
) -> Result<Vec<u8>, Error> {
    let (mut compressor, mut file) =
        (Compressor::new(kernel, Threads(threads), Preset::DEFAULT), Vec::new());
    compressor.compress(&mut input, &mut file, &Halt::default()).map(|_| file)
}

pub fn compress(bytes: &[u8]) -> Vec<u8> {
    compress_from(bytes, Kernel::fastest(), 2).unwrap()
}

pub fn unpacker() -> Unpacker {
    Unpacker::new(Kernel::fastest(), Default::default(), None)
}

/// What was written, and how it ended.
pub fn decompress_from(
    mut input: impl Source + Send,
    range: Range<u64>,
) -> (Vec<u8>, Result<(), Error>) {
    let (mut decompressor, mut bytes) = (Decompressor::new(Threads(2), unpacker()), Vec::new());
    let result = decompressor.decompress(&mut input, range, &mut bytes, &Halt::default());
    (bytes, result)
}

fn refusal(file: &[u8]) -> Option<Refusal> {
    match decompress_from(file, WHOLE).1 {
        Ok(()) => None,
        Err(Error::Refused(refusal)) => Some(refusal),
        Err(other) => panic!("{other}"),
    }
}

/// A file's records, each with its body.
pub fn records(file: &[u8]) -> Vec<&[u8]> {
    let starts: Vec<_> = memchr::memmem::find_iter(file, &MARKER).chain([file.len()]).collect();
    starts.windows(2).map(|pair| &file[pair[0]..pair[1]]).collect()
}

/// Gives its bytes in short reads, with interruptions, and then fails if it has an error.
struct Trickle<'a>(&'a [u8], Rng, Option<io::ErrorKind>);

impl Read for Trickle<'_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        match (self.1.usize(..16), self.2) {
            (0, _) => Err(io::ErrorKind::Interrupted.into()),
            (_, Some(kind)) if self.0.is_empty() => Err(kind.into()),
            (bits, _) => (&mut self.0).take(1 << (bits - 1)).read(room),
        }
    }
}

fn trickle(bytes: &[u8], failure: Option<io::ErrorKind>) -> Trickle<'_> {
    Trickle(bytes, Rng::with_seed(1), failure)
}

#[test]
fn lengths_around_a_chunk_come_back() {
    for len in [0, 1, 2, CHUNK_LEN - 1, CHUNK_LEN, CHUNK_LEN + 1, 2 * CHUNK_LEN] {
        for (name, bytes) in samples::every_kind(len as u64, len) {
            let (back, result) =
                decompress_from(Unseekable(trickle(&compress(&bytes), None)), WHOLE);
            assert!(result.is_ok() && back == bytes, "{name}, {len}");
        }
    }
}

#[test]
fn the_file_does_not_depend_on_threads_kernel_or_reads() {
    let bytes = samples::every_kind(1, 600_001).map(|(_, bytes)| bytes).concat();
    let (expected, mut in_memory) = (compress(&bytes), Vec::new());
    for (kernel, threads) in Kernel::all().into_iter().cycle().zip([1, 2, 3, 8]) {
        assert!(compress_from(trickle(&bytes, None), kernel, threads).unwrap() == expected);
    }
    for threads in [1, 3] {
        let mut compressor = Compressor::new(Kernel::fastest(), Threads(threads), Preset::DEFAULT);
        assert!(compressor.compress_slice(&bytes, &mut in_memory) == expected);
    }
}

#[test]
fn a_read_error_is_never_taken_for_the_end() {
    let (bytes, failure) = (samples::text(1, 300), Some(io::ErrorKind::UnexpectedEof));
    let compressed = compress_from(trickle(&bytes, failure), Kernel::fastest(), 2);
    assert!(matches!(compressed, Err(Error::Read(_))));
    let file = compress(&bytes);
    for len in 0..=file.len() {
        let input = || Unseekable(trickle(&file[..len], failure));
        assert!(matches!(decompress_from(input(), WHOLE).1, Err(Error::Read(_))), "{len}");
        assert!(matches!(list(input(), None), Err(Error::Read(_))), "{len}");
    }
}

#[test]
fn markers_in_the_original_never_show_in_the_file() {
    let mut bytes = samples::noise(1, 5000);
    for at in [0, 3, 6, 700, 4997] {
        bytes[at..at + 3].copy_from_slice(&MARKER);
    }
    let file = compress(&bytes);
    assert_eq!((records(&file).len(), file.len()), (3, 5000 + 31));
    assert!(decompress_from(&file[..], WHOLE).0 == bytes);
}

#[test]
fn chunks_swapped_repeated_dropped_or_borrowed_are_refused() {
    let file = compress(&samples::sparse(1, 3 * CHUNK_LEN));
    let other = compress(&samples::sparse(2, 3 * CHUNK_LEN));
    let all = [records(&file), records(&other)].concat();
    let cases: [(&[usize], Damage); 9] = [
        (&[0, 2, 1, 3, 4], Damage::OutOfOrder { found: 1, expected: 0 }),
        (&[0, 1, 1, 2, 3, 4], Damage::OutOfOrder { found: 0, expected: 1 }),
        (&[0, 1, 3, 4], Damage::OutOfOrder { found: 2, expected: 1 }),
        (&[0, 1, 2, 4], Damage::Total { stated: 3 << 20, found: 2 << 20 }),
        (&[0, 6, 2, 3, 4], Damage::Link),
        (&[0, 1, 7, 3, 4], Damage::Link),
        (&[0, 1, 2, 8, 4], Damage::Link),
        (&[0, 1, 2, 3, 9], Damage::EndChain),
        (&[0, 1, 5, 6, 7, 8, 9], Damage::NoEndMark),
    ];
    for (order, expected) in cases {
        let mixed = order.iter().map(|&i| all[i]).collect::<Vec<_>>().concat();
        let found = refusal(&mixed);
        assert!(
            matches!(found, Some(Refusal::Damaged { damage, .. }) if damage == expected),
            "{order:?}: {found:?}"
        );
    }
}

#[test]
fn only_chunks_that_passed_their_checksum_are_written() {
    let bytes = samples::noise(1, 4 * CHUNK_LEN);
    let mut file = compress(&bytes);
    let offset = records(&file)[..3].concat().len();
    file[offset + 1000] ^= 1;
    assert_eq!(refusal(&file), Some(Damage::Checksum.at(offset as u64)));
    assert!(decompress_from(&file[..], WHOLE).0 == bytes[..2 * CHUNK_LEN]);
}

#[test]
fn a_header_cannot_claim_more_than_the_limits() {
    let file = compress(&samples::text(1, 100_000));
    let Ok((Record::Chunk(good), _)) = Record::read(&file[5..], 5) else { panic!("no chunk") };
    let forged = [
        record::ChunkHeader { len: CHUNK_LEN + 1, ..good },
        record::ChunkHeader { size: CHUNK_LEN + 1, ..good },
        record::ChunkHeader { index: u64::MAX >> 20, ..good },
    ];
    for header in forged {
        let file = [&file[..5], &Record::Chunk(header).to_bytes()].concat();
        assert_eq!(refusal(&file), Some(Damage::Field.at(5)));
    }
}

#[test]
fn any_range_of_joined_streams_is_that_part_of_the_originals() {
    let parts = [samples::text(1, CHUNK_LEN + 10), Vec::new(), samples::noise(2, 2 * CHUNK_LEN)];
    let (bytes, file) = (parts.concat(), parts.map(|part| compress(&part)).concat());
    let (len, chunk) = (bytes.len() as u64, CHUNK_LEN as u64);
    let edges = [0, 1, chunk - 1, chunk, chunk + 10, chunk + 11, 2 * chunk + 10, len - 1, len];
    for (i, &start) in edges.iter().enumerate() {
        for &end in edges[i..].iter().chain(&[len + 1, u64::MAX]) {
            let expected = &bytes[start as usize..end.min(len) as usize];
            let seeking = decompress_from(&file[..], start..end);
            let reading = decompress_from(Unseekable(&file[..]), start..end);
            for (found, result) in [seeking, reading] {
                assert!(result.is_ok() && found == expected, "{start}..{end}");
            }
        }
    }
    let past = decompress_from(&file[..], len + 1..len + 2).1;
    assert!(matches!(past, Err(Error::RangePastEnd { len: found, .. }) if found == len));
}

#[test]
fn a_range_does_not_decode_the_chunks_outside_it() {
    let bytes = samples::noise(1, 3 * CHUNK_LEN);
    let mut file = compress(&bytes);
    file[1000] ^= 1;
    file[2 * CHUNK_LEN + 1000] ^= 1;
    let (found, result) = decompress_from(&file[..], 1 << 20..2 << 20);
    assert!(result.is_ok() && found == bytes[CHUNK_LEN..2 * CHUNK_LEN]);
}
