//! The choice among transforms, on the kinds of data that mislead estimates.

use fastrand::Rng;

use super::tests::forced;
use super::transforms::{Array, Estimate, Input, Transform};
use super::*;
use crate::base::Matches;
use crate::cost::Cost;
use crate::kernel::Kernel;
use crate::samples::{self, gaussian};

fn size(bytes: &[u8], preset: Preset) -> usize {
    let mut room = vec![0; payload_room(bytes.len(), &Matches::NONE)];
    PayloadEncoder::new(Kernel::fastest(), preset).encode(bytes, 0, &Matches::NONE, &mut room).size
}

/// The size from each transform when it is forced, and the search is told of no rival.
fn forced_sizes(bytes: &[u8]) -> Vec<(Form, usize)> {
    let (kernel, preset) = (Kernel::fastest(), Preset::DEFAULT);
    let (encoder, input) =
        (&mut PayloadEncoder::new(kernel, preset), Input::chunk(bytes, 0, &Matches::NONE));
    let mut estimates = Array.estimate(encoder, &input, Cost::MAX);
    estimates.push(Estimate::of_recipe(input.look(encoder).best.recipe, 0));
    estimates.extend([Form::Bytes, Form::Repeats].map(|form| Estimate::new(form, None)));
    estimates.iter().map(|it| (it.form, forced(kernel, bytes, None, it, preset).len())).collect()
}

fn floats(width: usize, len: usize, numbers: impl Iterator<Item = f64>) -> Vec<u8> {
    let bytes = |it: f64| match width {
        4 => (it as f32).to_le_bytes().to_vec(),
        _ => it.to_le_bytes().to_vec(),
    };
    numbers.flat_map(bytes).take(len).collect()
}

/// Triangles over a grid, as in an STL file. Each corner comes six times.
fn mesh(rng: &mut Rng, len: usize) -> Vec<u8> {
    let row = rng.usize(40..200);
    let point =
        |i: usize| [(i % row) as f64, (i / row) as f64, 5.0].map(|it| it + gaussian(rng) / 9.0);
    let points = floats(4, len, (0..).flat_map(point));
    let triangle = |corners: [usize; 3]| {
        let corners = corners.map(|i| &points[12 * i..][..12]).concat();
        [&[0; 12], &corners[..], &[0; 2]].concat()
    };
    let square = |i: usize| [[i, i + 1, i + row], [i + 1, i + row + 1, i + row]];
    (0..).flat_map(square).flat_map(triangle).take(len).collect()
}

fn utf16(rng: &mut Rng, len: usize) -> Vec<u8> {
    let letters = samples::text(rng.u64(..), 12_000);
    let words: Vec<_> = letters.split_inclusive(|&letter| letter == b' ').collect();
    // Early words are the common ones.
    let word = || words[(words.len() as f64).powf(rng.f64()) as usize - 1];
    std::iter::repeat_with(word).flatten().flat_map(|&letter| [letter, 0]).take(len).collect()
}

fn sample(seed: u64) -> (&'static str, Vec<u8>) {
    let rng = &mut Rng::with_seed(seed);
    let (len, period) = (rng.usize(200_000..700_000), rng.usize(5000..90_000));
    let (width, turn) = ([4, 8][rng.usize(..2)], seed as usize / 10);
    let looped = |bytes: Vec<u8>| bytes.into_iter().cycle().take(len).collect();
    match seed % 10 {
        8 => {
            let len_of_page = rng.usize(500..16_000);
            let mut page = samples::weights(seed, len_of_page, 4);
            let edited = || {
                let at = rng.usize(..page.len());
                page[at] = rng.u8(..);
                page.clone()
            };
            (
                "a page with an edit each time",
                std::iter::repeat_with(edited).flatten().take(len).collect(),
            )
        }
        9 => {
            let records = samples::noise(seed, 128 * rng.usize(10..100));
            let record = || &records[128 * rng.usize(..records.len() / 128)..][..128];
            ("a few records", std::iter::repeat_with(record).flatten().copied().take(len).collect())
        }
        0 => (
            "a loop of an array",
            looped(samples::every_array(seed, period)[1 + turn % 6].1.clone()),
        ),
        1 => ("a loop of a wave", looped(samples::wave(seed, period))),
        2 => {
            let letters: &[u8] = [&b"01"[..], b"ACGT", b"0123456789"][turn % 3];
            (
                "a loop of few letters",
                looped((0..period).map(|_| letters[rng.usize(..letters.len())]).collect()),
            )
        }
        3 => ("a mesh", mesh(rng, len)),
        4 => ("UTF-16", utf16(rng, len)),
        5 => {
            let longest = rng.usize(4..40);
            let held = || std::iter::repeat_n(rng.f64(), rng.usize(1..longest));
            ("forward-filled numbers", floats(width, len, std::iter::repeat_with(held).flatten()))
        }
        6 => {
            let spacing = rng.usize(5..100);
            let number = || if rng.usize(..spacing) == 0 { gaussian(rng) } else { 0.0 };
            ("sparse numbers", floats(width, len, std::iter::repeat_with(number)))
        }
        _ => {
            let points = samples::weights(seed, 12 * rng.usize(300..3000), 4);
            let point = || &points[12 * rng.usize(..points.len() / 12)..][..12];
            (
                "points from a list",
                std::iter::repeat_with(point).flatten().copied().take(len).collect(),
            )
        }
    }
}

#[test]
fn the_default_is_as_small_as_the_best_forced_transform_with_any_few_bytes_in_front() {
    let mut faults = Vec::new();
    for seed in 0..80 {
        let (name, bytes) = sample(seed);
        let unshifted = size(&bytes, Preset::DEFAULT);
        for shift in [0, 1 + seed as usize % 3, 4 + seed as usize / 10] {
            // The prefix has no byte of its own, which would lengthen the codewords of few letters.
            let bytes = [&bytes[999..][..shift], &bytes[..]].concat();
            let [default, fast] = [Preset::DEFAULT, Preset::FAST].map(|it| size(&bytes, it));
            let forced = forced_sizes(&bytes);
            let least = forced.iter().map(|it| it.1).min().unwrap();
            if 100 * default > 103 * least
                || 100 * default > 102 * fast
                || default.abs_diff(unshifted) > (3 * unshifted / 100).max(bytes.len() / 1000)
            {
                faults.push(format!(
                    "{name}, {seed}, {shift}: {default}; {unshifted}, {fast}, {forced:?}"
                ));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

/// Smooth floats, in which bursts of short copies come and go. A probe may meet few of those.
fn bursts(rng: &mut Rng) -> Vec<u8> {
    let (mut bytes, mut number) = (Vec::new(), 1.0);
    while bytes.len() < 100_000 {
        let mut next = || {
            number += gaussian(rng) / 500.0;
            number
        };
        bytes.extend(floats(4, 6000, std::iter::repeat_with(&mut next)));
        for _ in 0..rng.u32(20..100) {
            let from = bytes.len() - 4 * rng.u32(30..1500) as usize;
            bytes.extend_from_within(from..from + 120);
        }
    }
    bytes
}

#[test]
fn where_the_stretches_of_a_probe_disagree_repeats_get_the_benefit_of_the_doubt() {
    let is_missed = |&seed: &u64| {
        let bytes = bursts(&mut Rng::with_seed(seed));
        let least = forced_sizes(&bytes).iter().map(|it| it.1).min().unwrap();
        100 * size(&bytes, Preset::DEFAULT) > 103 * least
    };
    // In about one file in five all stretches fall between the bursts, and then they agree.
    let missed: Vec<_> = (0..60).filter(is_missed).collect();
    assert!(missed.len() <= 15, "{missed:?}");
}

/// Adds copies of `len` bytes each from shortly before.
fn add_burst(rng: &mut Rng, bytes: &mut Vec<u8>, copies: usize, len: usize) {
    for _ in 0..copies {
        let from = bytes.len() - 2 * rng.u32(50..750) as usize;
        bytes.extend_from_within(from..from + len);
    }
}

/// Noise with a few stretches of short copies in its second half, as in an archive of packed files.
fn packed(rng: &mut Rng) -> Vec<u8> {
    let mut bytes = samples::noise(rng.u64(..), 300_000);
    for _ in 0..3 {
        add_burst(rng, &mut bytes, 1000, 24);
        bytes.extend(samples::noise(rng.u64(..), 40_000));
    }
    bytes
}

#[test]
fn copies_in_a_few_places_among_noise_are_found() {
    for seed in 0..10 {
        let (mut bytes, bits) = (packed(&mut Rng::with_seed(seed)), 8 - seed as usize % 2);
        bytes.iter_mut().for_each(|byte| *byte >>= 8 - bits);
        for level in [1, 3, 6] {
            let size = size(&bytes, Preset::of_level(level));
            assert!(100 * size < 92 * bytes.len() * bits / 8, "{seed}, -{level}: {size}");
        }
    }
}

#[test]
fn a_burst_of_copies_does_not_rule_out_the_numbers_around_it() {
    for seed in 0..10 {
        let (rng, mut count) = (&mut Rng::with_seed(seed), 0_u16);
        let next = || {
            count = count.wrapping_add(rng.u16(900..940));
            count.to_le_bytes()
        };
        let mut bytes: Vec<_> = std::iter::repeat_with(next).take(22_000).flatten().collect();
        let rest = bytes.split_off(38_000);
        add_burst(rng, &mut bytes, 260, 100);
        bytes.extend(rest);
        let size = size(&bytes, Preset::of_level(1));
        assert!(2 * size < bytes.len(), "{seed}: {size}");
    }
}
