//! How seldom the default misjudges an array: beside what its source is known to hold, beside
//! `--best`, and beside itself at another offset.

#[path = "common/samples.rs"]
mod samples;

use fastrand::Rng;
use huff::{Level, Options, compress_to_vec};
use samples::gaussian;

fn size(bytes: &[u8], level: Level) -> usize {
    compress_to_vec(bytes, &Options::default().level(level).threads(1)).len()
}

/// Numbers that use about `bits` bits: a walk, a curve, a grid, a palette or records.
fn numbers(rng: &mut Rng, kind: usize, count: usize, bits: i32) -> Vec<f64> {
    let (range, noise) = (2f64.powi(bits - 2), 2f64.powi(rng.i32(0..=bits / 3)));
    let (row, period, fields) = (rng.usize(40..900), rng.f64() * 300.0 + 30.0, rng.usize(2..=5));
    let values: Vec<f64> = (0..row).map(|_| rng.f64() * range).collect();
    let mut level = 0.0;
    let number = |i: usize| {
        let jitter = gaussian(rng) * noise;
        level += jitter;
        match kind {
            0 => level,
            1 => (i as f64 / period).sin() * range + jitter / 4.0,
            2 => values[i % row] + ((i / row) as f64 / 20.0).sin() * range / 2.0 + jitter,
            3 => values[rng.usize(..row.min(1 << (bits / 2)))],
            _ => {
                values[i % fields]
                    + [jitter, (i / fields) as f64, level, 0.0, 3.0 * jitter][i % fields]
            }
        }
    };
    (0..count).map(number).collect()
}

/// An array of any kind, width and byte order, after some stray bytes. Wide ones may be floats.
fn array(seed: u64) -> Vec<u8> {
    let mut rng = Rng::with_seed(seed);
    let (kind, width) = (seed as usize % 5, [1, 2, 3, 4, 8][seed as usize / 5 % 5]);
    let (big_endian, floats, len) = (rng.bool(), rng.bool(), rng.usize(64 << 10..200 << 10));
    let bits = rng.i32(6 * width as i32..=8 * width as i32).min(44);
    let mut bytes = samples::noise(seed, rng.usize(..=8));
    for number in numbers(&mut rng, kind, len / width + 1, bits) {
        let word = match (width, floats) {
            (4, true) => (number as f32).to_bits().into(),
            (8, true) => number.to_bits(),
            _ => (number as i64).cast_unsigned(),
        };
        let word = word.to_le_bytes().into_iter().take(width);
        if big_endian { bytes.extend(word.rev()) } else { bytes.extend(word) }
    }
    bytes
}

#[test]
fn at_most_one_array_in_fifty_is_a_quarter_larger_than_with_best() {
    let sizes =
        (0..400).map(|seed| (seed, [Level::Default, Level::Best].map(|it| size(&array(seed), it))));
    let missed: Vec<_> = sizes.filter(|(_, [default, best])| 4 * default > 5 * best).collect();
    assert!(missed.len() <= 8, "{missed:?}");
}

#[test]
fn a_walk_of_any_width_order_and_offset_takes_about_the_bits_of_its_steps() {
    let mut close = 0;
    for seed in 0..100 {
        let mut rng = Rng::with_seed(seed);
        let (width, big_endian) = ([1, 2, 3, 4, 8][seed as usize % 5], rng.bool());
        let (bits, count) = (rng.usize(4..=5 * width), rng.usize(64 << 10..200 << 10) / width);
        let (mut bytes, mut level) = (samples::noise(seed, rng.usize(..=8)), rng.u64(..));
        for _ in 0..count {
            level = level.wrapping_add(rng.u64(..1 << bits)).wrapping_sub(1 << (bits - 1));
            let word = level.to_le_bytes().into_iter().take(width);
            if big_endian { bytes.extend(word.rev()) } else { bytes.extend(word) }
        }
        let (found, known) = (size(&bytes, Level::Default), count * bits / 8);
        // The first word puts a stray symbol into each plane, which can cost half a bit a number.
        let known = known + count / 16;
        assert!(found < known * 110 / 100, "{seed}: {found}, {known}");
        close += usize::from(found < known * 103 / 100);
    }
    assert!(close >= 95, "{close}");
}

#[test]
fn a_sine_takes_the_same_with_and_without_a_byte_before_it() {
    let bytes: Vec<u8> =
        (0..1 << 17).flat_map(|i| (f64::from(i) / 100.0).sin().to_le_bytes()).collect();
    let shifted = [&[0], &bytes[..bytes.len() - 1]].concat();
    let [aligned, shifted] = [bytes, shifted].map(|bytes| size(&bytes, Level::Default));
    assert!(aligned.abs_diff(shifted) < shifted / 50, "{aligned}, {shifted}");
}

#[test]
fn any_few_bytes_before_an_array_change_its_size_by_under_three_hundredths() {
    for (name, bytes) in samples::every_array(1, 500_000) {
        let alone = size(&bytes, Level::Default);
        for len in 1..=16 {
            let behind = size(&[&samples::text(1, len), &bytes[..]].concat(), Level::Default);
            // A counter comes to next to nothing, so one more block shows.
            assert!(
                behind.abs_diff(alone) < alone * 3 / 100 + 400,
                "{name}, {len}: {alone}, {behind}"
            );
        }
    }
}
