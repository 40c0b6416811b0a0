use fastrand::Rng;

use super::code::Code;
use super::encode::BlockEncoder;
use super::oracle::{self, Nest, with_header};
use super::*;
use crate::buffer::Buffer;
use crate::field::{FieldWriter, size_width};
use crate::fuzz::{compare_with_oracle, decode_payload};
use crate::huffman::{Frequencies, TreeError};
use crate::kernel::{Kernel, SLACK};
use crate::payload::{Form, PayloadError};
use crate::samples;

/// All the short lengths, and those around the sizes at which a kernel changes its ways.
fn lengths() -> impl Iterator<Item = usize> {
    let edges = [256, 512, 1024, 2048, 4096, 16_384, 65_536];
    (1..=200).chain(edges.into_iter().flat_map(|edge| edge - 1..=edge + 1))
}

fn sample(len: usize) -> Vec<u8> {
    let seed = len as u64;
    match len % 7 {
        0 => samples::text(seed, len),
        1 => samples::sparse(seed, len),
        _ => samples::skewed(seed, len, Rng::with_seed(seed).usize(1..=256)),
    }
}

/// Every width of flat group, every place of it among the ranks, and the deepest tree.
fn trees() -> impl Iterator<Item = Vec<u8>> {
    let even =
        (2..=256).map(|distinct| (0..5 * distinct).map(|i| (i * 769 % distinct) as u8).collect());
    even.chain(lengths().map(sample)).chain([samples::fibonacci(28)]).chain(strangers())
}

/// Text with one more byte value, as its commonest and as its rarest. The kernels have short cuts
/// for ASCII, which a single other byte must not mislead.
fn strangers() -> impl Iterator<Item = Vec<u8>> {
    let with = |byte, count| [vec![byte; count], samples::text(1, 200)].concat();
    (0..=u8::MAX).flat_map(move |byte| [with(byte, 300), with(byte, 1)])
}

fn decode(kernel: Kernel, payload: &[u8], len: usize) -> Result<Vec<u8>, PayloadError> {
    decode_payload(kernel, Form::Bytes, payload, &[], len)
}

#[test]
fn every_kernel_counts_as_the_plain_counter_does() {
    let mut scratch = Buffer::default();
    let long = samples::every_kind(1, 200_001).map(|(_, bytes)| bytes);
    for bytes in lengths().map(sample).chain(long).chain([vec![0xff; 1 << 20]]) {
        for kernel in Kernel::all() {
            let counts = kernel.count(&bytes, &mut scratch);
            assert_eq!(counts, Frequencies::of(&bytes), "{}, {}", kernel.name(), bytes.len());
        }
    }
}

#[test]
fn every_kernel_looks_up_every_byte_in_any_table() {
    let bytes: Vec<u8> = (0..=u8::MAX).collect();
    // Each set of the table's eighths is left at 0, as it is for bytes that do not occur.
    for used in 0..=u8::MAX {
        let noise = samples::noise(used.into(), 256);
        let table = std::array::from_fn(|i| noise[i] * (used >> (i / 32) & 1));
        for kernel in Kernel::all() {
            let mut ranks = [0xa5; 256];
            kernel.rank(&bytes, &table, &mut ranks);
            assert_eq!(ranks, table, "{}", kernel.name());
        }
    }
}

#[test]
fn every_kernel_writes_the_oracles_block_and_reads_it_back() {
    let mut encoder = BlockEncoder::default();
    for bytes in trees() {
        let Some(code) = Code::of(&Frequencies::of(&bytes)) else { continue };
        if code.size >> (8 * size_width(bytes.len())) > 0 {
            // Its size field could not hold that, so such a block is only ever stored.
            continue;
        }
        let expected = oracle::encode_block(&bytes, Nest::None);
        for kernel in Kernel::all() {
            let mut room = vec![0xa5; expected.len() + SLACK];
            let mut out = FieldWriter::new(&mut room);
            assert_eq!(encoder.encode(kernel, &bytes, &code, None, code.size, &mut out), Some(()));
            assert!(out.written() == expected, "{}, {}", kernel.name(), bytes.len());
            let decoded = decode(kernel, &expected, bytes.len());
            assert!(decoded.as_ref() == Ok(&bytes), "{}, {}", kernel.name(), bytes.len());
        }
    }
}

#[test]
fn every_kernel_agrees_with_the_oracle_on_damaged_payloads() {
    let mut rng = Rng::with_seed(3);
    for nest in [Nest::None, Nest::Root, Nest::All] {
        let bytes = samples::skewed(rng.u64(..), 700, 11);
        let payload = oracle::encode_block(&bytes, nest);
        for bit in 0..8 * payload.len() {
            let mut damaged = payload.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            compare_with_oracle(Form::Bytes, &damaged, &[], bytes.len());
        }
    }
}

#[test]
fn each_fault_in_a_payload_is_named() {
    use BlockError::*;
    // The depths of the bytes 0, 1 and 2 are 1, 2 and 2: a fork, a leaf and a flat pair.
    let good = oracle::encode_block(&[0, 0, 1, 2], Nest::None);
    let (tree, bits) = good[2..].split_at(good.len() - 4);
    assert_eq!(bits, [0b1100, 0b10]);
    let block = |kind, bits: &[u8]| with_header(kind, 4, &[tree, bits].concat());
    let inner = |kind, len| [with_header(kind, len, &[0b1100]), vec![0b10, 1]].concat();
    assert_eq!(
        decode(Kernel::fastest(), &block(Kind::Nested, &inner(Kind::Run, 1)), 4),
        Ok(vec![0, 0, 1, 2])
    );
    let cases = [
        (vec![3 << 3 | 4, 0], UnknownKind(4)),
        (vec![0x99, 0, 0], MalformedLength),
        (with_header(Kind::Run, 5, &[0]), TooLong { len: 5, room: 4 }),
        (with_header(Kind::Run, 3, &[0]), CutShort),
        (with_header(Kind::Stored, 4, &[0; 3]), CutShort),
        (with_header(Kind::Run, 4, &[0; 2]), LeftOver),
        (with_header(Kind::Huffman, 4, &tree[..2]), Tree(TreeError::CutShort)),
        (block(Kind::Huffman, &[0b1100]), BitmapSize),
        (block(Kind::Huffman, &[0b1100, 0b10, 0]), BitmapSize),
        (block(Kind::Huffman, &[0]), UnusedChild),
        (block(Kind::Huffman, &[0b1111, 0]), UnusedChild),
        (block(Kind::Huffman, &[0b1100, 0b110]), Padding),
        (block(Kind::Nested, &[0b1100, 0b10, 0b100]), Padding),
        (block(Kind::Nested, &inner(Kind::Run, 2)), TooLong { len: 2, room: 1 }),
        (block(Kind::Nested, &inner(Kind::Nested, 1)), Nesting),
    ];
    for (payload, error) in cases {
        assert_eq!(decode(Kernel::fastest(), &payload, 4), Err(error.into()));
        assert_eq!(compare_with_oracle(Form::Bytes, &payload, &[], 4), None, "{error}");
    }
}

#[test]
fn a_run_with_one_other_byte_is_counted_wherever_that_stands() {
    let mut scratch = Buffer::default();
    for (len, at) in [(16_384, 0), (16_384, 16_383), (20_001, 255), (20_001, 20_000)] {
        let mut bytes = vec![0x35; len];
        // The same low half, and so the same place among the common bytes.
        bytes[at] = 0xb5;
        for kernel in Kernel::all() {
            assert_eq!(kernel.count(&bytes, &mut scratch), Frequencies::of(&bytes), "{at}");
        }
    }
}
