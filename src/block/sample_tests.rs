//! A sample can mislead `--fast`. These tests see to it that it does.

use super::sample::{Sampler, lines};
use super::*;
use crate::field::FieldWriter;
use crate::fuzz::compare_with_oracle;
use crate::huffman::Frequencies;
use crate::kernel::Kernel;
use crate::kernel::LINE;
use crate::payload::Form;
use crate::samples;

const LEN: usize = Settings::FAST.longest_block;

/// The size that all kernels agree on, and which every decoder reads back.
fn size(bytes: &[u8], settings: &Settings) -> usize {
    let encode = |kernel| {
        let mut room = vec![0xa5; PlaneWriter::room(bytes.len())];
        let mut out = FieldWriter::new(&mut room);
        PlaneEncoder::default().encode(kernel, bytes, settings, &mut out);
        out.written().to_vec()
    };
    let payload = encode(Kernel::fastest());
    assert!(Kernel::all().into_iter().all(|kernel| encode(kernel) == payload));
    assert!(compare_with_oracle(Form::Bytes, &payload, &[], bytes.len()).as_deref() == Some(bytes));
    payload.len()
}

/// A block that has `seen` wherever the sample looks, and `unseen` everywhere else.
fn in_step(seen: &[u8], unseen: &[u8]) -> Vec<u8> {
    let mut bytes = unseen.to_vec();
    for run in lines(unseen, Sampler::LINES) {
        let at = run.as_ptr().addr() - unseen.as_ptr().addr();
        bytes[at..at + LINE].copy_from_slice(&seen[at..at + LINE]);
    }
    bytes
}

#[test]
fn every_kernel_finds_each_missed_byte_wherever_it_stands() {
    for (byte, at) in (0..=u8::MAX).zip((0..1100).cycle().step_by(37)) {
        let mut bytes = samples::skewed(byte.into(), 1100, 1 + usize::from(byte));
        let mut seen = Frequencies::of(&bytes[..20]);
        bytes[at] = byte;
        let mut expected = seen.clone();
        bytes.iter().map(|&byte| usize::from(byte)).for_each(|i| expected.0[i] = seen.0[i].max(1));
        for kernel in Kernel::all() {
            let before = seen.clone();
            kernel.find_missed(&bytes, &mut seen);
            assert_eq!(std::mem::replace(&mut seen, before), expected, "{}", kernel.name());
        }
    }
}

#[test]
fn a_byte_that_occurs_once_comes_back() {
    for (at, byte) in [(0, 0), (70_001, 0x80), (LEN - 2, 0xff)] {
        for mut bytes in [samples::text(1, LEN - 1), vec![7; LEN - 1]] {
            let without = size(&bytes, &Settings::FAST).max(LEN / 8);
            bytes[at] = byte;
            assert!(size(&bytes, &Settings::FAST) < without + without / 40);
        }
    }
}

#[test]
fn a_code_is_reused_only_if_each_byte_has_a_leaf_and_each_node_a_byte() {
    // A fork, with the leaf a and the group of b and c.
    let fits = |bytes: &[u8]| {
        let code = code::Code::of(&Frequencies::of(b"aaaabbc")).unwrap();
        code.reused(&Frequencies::of(bytes)).is_some()
    };
    assert_eq!(
        [b"abc", b"abb", b"abd", b"aaa", b"bbc"].map(|it| fits(it)),
        [true, true, false, false, false]
    );

    let (plain, mut rare) = (samples::text(1, LEN), samples::text(1, LEN));
    rare[70_001] = 0x80;
    let alone = size(&plain, &Settings::FAST);
    assert!(size(&[&plain[..], &rare, &plain].concat(), &Settings::FAST) < alone * 305 / 100);
}

#[test]
fn a_run_stays_a_run_after_a_block_that_was_nearly_one() {
    let mut bytes = vec![7; 2 * LEN];
    bytes[70_001] = 8;
    assert!(size(&bytes, &Settings::FAST) < LEN / 8 + 40);
}

#[test]
fn a_block_with_other_counts_gets_a_code_of_its_own() {
    let first = samples::skewed(1, LEN, 40);
    let mut values = first.clone();
    values.sort_unstable();
    values.dedup();
    let next = |byte: &u8| values[(values.binary_search(byte).unwrap() + 20) % values.len()];
    let both = [first.clone(), first.iter().map(next).collect()].concat();
    assert!(size(&both, &Settings::FAST) < size(&first, &Settings::FAST) * 203 / 100);
}

#[test]
fn a_block_is_counted_whole_once_its_sample_has_misled() {
    let other_text: Vec<u8> = samples::text(2, LEN).into_iter().map(|byte| !byte).collect();
    for seen in [vec![0; LEN], samples::text(1, LEN)] {
        for unseen in [&samples::noise(1, LEN), &other_text] {
            let bytes = in_step(&seen, unseen);
            let optimal = size(&bytes, &Settings { stride: 1, ..Settings::DEFAULT });
            assert!(size(&bytes, &Settings::FAST) <= (optimal + optimal / 50).min(LEN + 3));
        }
    }
}

#[test]
fn a_sample_of_noise_leaves_the_block_stored() {
    let bytes = in_step(&samples::noise(1, LEN), &vec![0; LEN]);
    assert_eq!(size(&bytes, &Settings::FAST), LEN + 3);
}

#[test]
fn groups_cost_few_bits_and_save_many_forks() {
    let (mut nodes, mut grouped_nodes) = (0, 0);
    for distinct in 2..=256 {
        let counts = Frequencies::of(&samples::skewed(distinct as u64, 30_000, distinct));
        let optimal = code::Code::of(&counts).unwrap();
        let grouped = code::Code::grouped(&counts).unwrap();
        assert!(grouped.size < optimal.size + optimal.size / 40, "{distinct}");
        nodes += optimal.layout.nodes.len();
        grouped_nodes += grouped.layout.nodes.len();
    }
    assert!(grouped_nodes < nodes * 2 / 3, "{grouped_nodes} of {nodes}");
}
