//! Bounds on the size, from what each sample's source is known to hold. Each step that makes files
//! smaller has a test that fails without it.

#[path = "common/samples.rs"]
mod samples;

use huff::Level::{self, Best, Default, Fast};

const LEN: usize = 1 << 20;

fn size(bytes: &[u8], level: Level) -> usize {
    let (options, mut file, mut back) = (huff::Options::default().level(level), vec![], vec![]);
    huff::compress(bytes, &mut file, &options).unwrap();
    huff::decompress(&file[..], &mut back, &options).unwrap();
    assert!(back == bytes);
    file.len()
}

#[track_caller]
fn assert_bits_a_byte(bytes: &[u8], level: Level, most: f64) {
    let bits = 8.0 * size(bytes, level) as f64 / bytes.len() as f64;
    assert!(bits <= most, "{bits} bits a byte is over {most}");
}

#[track_caller]
fn assert_percent(bytes: &[u8], most: f64) {
    assert_bits_a_byte(bytes, Default, most * 0.08);
}

#[test]
fn empty_input_and_runs_take_next_to_nothing() {
    assert!(size(&[], Default) <= 16);
    assert!(size(&vec![9; 3 * LEN], Default) < 100);
}

#[test]
fn nothing_grows_by_more_than_32_bytes_and_a_ten_thousandth() {
    for len in (0..300).chain([16_384, 16_385, 65_537, LEN, LEN + 1, 3 * LEN]) {
        // The format's own marker is the one thing that costs more than noise.
        let bytes = [&[0xc8, 0xd5, 0xc6], &samples::noise(len as u64, len)[..]].concat();
        for level in [Fast, Default, Best] {
            assert!(size(&bytes[..len], level) <= len + 32 + len / 10_000, "{len}");
        }
    }
}

#[test]
fn adaptive_blocks_follow_changing_statistics() {
    // Each part has 4 bits a byte. Two parts under one tree would take 5.
    assert_bits_a_byte(&samples::changing(1, LEN), Default, 4.01);
}

#[test]
fn best_follows_changes_that_are_too_short_for_the_default() {
    let parts = samples::changing(1, LEN);
    let bytes: Vec<u8> = parts.chunks(1 << 16).flat_map(|part| &part[..8192]).copied().collect();
    assert_bits_a_byte(&bytes, Best, 4.05);
}

#[test]
fn coded_bitmaps_get_below_one_bit_a_byte() {
    // The entropy is 0.26.
    assert_bits_a_byte(&samples::sparse(1, LEN), Default, 0.31);
}

#[test]
fn planes_of_each_width_are_found_at_any_offset_and_length() {
    for width in [2, 4, 8] {
        let bytes = samples::numbers(1, LEN / 4, width);
        for skip in 0..width {
            // Each plane has 2 bits a byte. Half as many planes would take 3.
            assert_bits_a_byte(&bytes[skip..bytes.len() - 2 * skip], Default, 2.01);
        }
    }
}

#[test]
fn the_rotation_keeps_a_floats_exponent_whole() {
    // The exponents 127 and 128 differ in every bit, so apart they cost a bit in each of two bytes.
    let mut rng = fastrand::Rng::with_seed(1);
    let mut number = || (rng.u16(..) & 0x807f | rng.u16(127..=128) << 7).to_le_bytes();
    let bytes: Vec<u8> = (0..LEN / 2).flat_map(|_| number()).collect();
    for skip in [0, 1] {
        assert_bits_a_byte(&bytes[skip..], Default, 4.51);
    }
}

#[test]
fn weights_shrink_alike_behind_any_header() {
    for width in [2, 4] {
        let bytes = samples::weights(1, 2 * LEN, width);
        let aligned = size(&bytes, Default);
        for extra in 1..4 {
            let shifted = size(&[&b"abc"[..extra], &bytes].concat(), Default);
            assert!(shifted.abs_diff(aligned) < aligned / 1000, "{shifted}, {aligned}");
        }
    }
}

#[test]
fn best_is_never_larger_than_the_default() {
    for len in [100, 5000, 300_000] {
        for (name, bytes) in samples::every_kind(len as u64, len) {
            assert!(size(&bytes, Best) <= size(&bytes, Default), "{name}, {len}");
        }
    }
}

#[test]
fn differences_leave_nothing_of_a_counter() {
    for first in [0, u32::MAX - 1000] {
        assert_percent(&samples::counter(first, 4 * 300_000), 1.0);
    }
}

#[test]
fn each_field_of_a_record_gets_its_own_trees() {
    assert_percent(&samples::records(1, LEN), 42.0);
}

#[test]
fn records_are_found_where_only_every_other_one_is_alike() {
    // Each of a record's 50 bytes has two values of its own, and 2 in 3 repeat two records back.
    let mut rng = fastrand::Rng::with_seed(1);
    let mut bytes: Vec<u8> = Vec::new();
    for i in 0..LEN {
        let fresh = (i % 50 * 5) as u8 + rng.u8(..2);
        bytes.push(if i >= 100 && rng.u8(..3) > 0 { bytes[i - 100] } else { fresh });
    }
    assert_bits_a_byte(&bytes, Default, 1.05);
}

#[test]
fn words_may_have_three_bytes() {
    assert_percent(&samples::hiss(1, LEN), 62.0);
}

#[test]
fn rows_are_found_where_neighbours_are_unrelated() {
    // 351 sensors each have a level of their own, and rise together with two bits of noise.
    let mut rng = fastrand::Rng::with_seed(1);
    let levels: Vec<u32> = (0..351).map(|_| rng.u32(..1 << 28)).collect();
    let reading = |i: usize| levels[i % 351] + (i / 351) as u32 * 100_003 + rng.u32(..4);
    let bytes: Vec<u8> = (0..LEN / 4).map(reading).flat_map(u32::to_le_bytes).collect();
    assert_bits_a_byte(&bytes, Default, 4.0 / 4.0);
}

#[test]
fn channels_rows_and_palettes_each_get_near_their_noise() {
    // A number has two bits of noise, and each difference that is taken adds to them.
    assert_bits_a_byte(&samples::tones(1, LEN), Default, 4.0 / 2.0);
    assert_bits_a_byte(&samples::grid(1, LEN, 1201), Default, 3.7 / 2.0);
    assert_bits_a_byte(&samples::readings(1, LEN), Default, 2.5 / 8.0);
}

#[test]
fn the_colours_of_a_pixel_share_the_cost_of_its_brightness() {
    // Each pixel's brightness has 5 bits of noise. A colour that is coded apart pays for it again.
    let (mut rng, mut bytes, mut light) = (fastrand::Rng::with_seed(1), Vec::new(), 0u8);
    for _ in 0..LEN / 3 {
        light = light.wrapping_add(rng.u8(..32)).wrapping_sub(16);
        bytes.extend([0, 40, 90].map(|tint| light.wrapping_add(tint + rng.u8(..2))));
    }
    for skip in 0..6 {
        assert_bits_a_byte(&bytes[skip..], Default, 4.0);
    }
}

#[test]
fn words_are_read_from_their_start_even_if_few_carry() {
    // A slow walk seldom passes a multiple of 256, and nothing else shows which low byte is whose.
    let (mut rng, mut level) = (fastrand::Rng::with_seed(1), 0i16);
    let mut next = || {
        level = level.wrapping_add(rng.i16(-7..=7));
        level.to_le_bytes()
    };
    let bytes: Vec<u8> = (0..LEN / 4).flat_map(|_| next()).collect();
    for skip in 0..24 {
        // A step has 3.91 bits.
        assert_bits_a_byte(&bytes[skip * 99..], Default, 3.97 / 2.0);
    }
}

#[test]
fn best_finds_a_palette_for_words_that_repeat_only_near_by() {
    // Sorted times, in whole minutes, each about four times over: 2 bits for a step of the index.
    let (mut rng, mut time) = (fastrand::Rng::with_seed(1), 1u64 << 60);
    let mut next = || {
        time += 60_000_000_000 * u64::from(rng.u8(..4) == 0);
        time + 60_000_000_000 * rng.u64(..2)
    };
    let bytes: Vec<u8> = (0..LEN / 8).flat_map(|_| next().to_le_bytes()).collect();
    assert_bits_a_byte(&bytes, Best, 2.2 / 8.0);
}

#[test]
fn best_finds_a_short_orderly_stretch_in_noise() {
    let mut bytes = samples::noise(1, 200_000);
    bytes[70_000..74_000].copy_from_slice(&samples::text(1, 4000));
    // The text has 4.2 bits a byte, so 1,900 bytes are there to be saved.
    assert!(size(&bytes, Best) < bytes.len() - 1000);
}

#[test]
fn fast_stays_near_the_entropy_of_text_and_of_the_planes_of_weights() {
    let entropy = |bytes: &[u8], planes: usize| -> f64 {
        let mut counts = vec![[0.0f64; 256]; planes];
        bytes
            .iter()
            .enumerate()
            .for_each(|(i, &byte)| counts[i % planes][usize::from(byte)] += 1.0);
        let shares = counts.iter().flatten().map(|count| count * planes as f64 / LEN as f64);
        shares.filter(|&it| it > 0.0).map(|it| -it * it.log2()).sum::<f64>() / planes as f64
    };
    let weights = [2, 4].map(|width| (samples::weights(1, LEN, width), width));
    for (bytes, planes) in weights.into_iter().chain([(samples::text(1, LEN), 1)]) {
        assert_bits_a_byte(&bytes, Fast, entropy(&bytes, planes) * 1.03);
    }
}

#[test]
fn noise_three_times_over_is_stored_once_at_any_distance() {
    for len in [3000, 65_537, 300_000, 307_200, 349_525] {
        for level in [Default, Best] {
            assert!(size(&samples::noise(1, len).repeat(3), level) < len + len / 100 + 80, "{len}");
        }
    }
}

#[test]
fn every_level_finds_the_repeats_of_a_log() {
    // A line of 110 bytes holds 8 bits of news, and would take 70 bytes as literals.
    let bytes = samples::log(1, LEN);
    for (level, most) in [(Fast, 0.5), (Default, 0.45), (Best, 0.3)] {
        assert_bits_a_byte(&bytes, level, most);
    }
}

#[test]
fn the_default_takes_repeats_that_save_only_a_half() {
    // The text has 4.2 bits a byte, and comes twice.
    assert_bits_a_byte(&samples::text(1, LEN / 2).repeat(2), Default, 4.3 / 2.0);
}

#[test]
fn a_sparse_matrix_takes_little_more_than_its_few_numbers() {
    // One float32 in 50 is not 0. It holds 27 bits, and its place 7.
    let mut rng = fastrand::Rng::with_seed(1);
    let mut number = |_| if rng.u8(..50) == 0 { samples::gaussian(&mut rng) as f32 } else { 0.0 };
    let bytes: Vec<u8> = (0..LEN / 4).map(&mut number).flat_map(f32::to_le_bytes).collect();
    for skip in 0..4 {
        assert_bits_a_byte(&bytes[skip..], Default, 36.0 / 200.0);
    }
}

#[test]
fn a_mesh_takes_repeats_although_it_is_an_array() {
    // Each corner of 12 bytes is used six times, by triangles that lie near each other.
    let (mut rng, corners) = (fastrand::Rng::with_seed(1), samples::weights(1, LEN, 4));
    let corner = |i: usize| corners[12 * (i / 6 + rng.usize(..20))..][..12].to_vec();
    assert_percent(&(0..LEN / 12).flat_map(corner).collect::<Vec<_>>(), 33.0);
}

#[test]
fn huffman_alone_takes_the_size_of_the_optimal_code_at_every_level() {
    // Each of four letters takes 2 bits, although the text has a period and would fit planes.
    let bytes = samples::numbers(1, 1000, 1).repeat(1000);
    for level in [Fast, Default, Best] {
        let options = huff::Options::default().level(level).huffman(true);
        let file = huff::compress_to_vec(&bytes, &options);
        assert_eq!(file[8], 0x81, "the chunk has form 1");
        // Coded bitmaps get a little from the period, but copies would get nearly all.
        assert!((bytes.len() / 8..bytes.len() / 4 + 200).contains(&file.len()), "{}", file.len());
    }
}

/// Float64 from 0 to 1000 with two decimals, which hold 16.6 bits each.
fn prices(len: usize) -> Vec<f64> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..len / 8).map(|_| f64::from(rng.u32(..100_000)) / 100.0).collect()
}

#[test]
fn decimals_take_what_their_whole_numbers_hold_in_either_width_and_order() {
    let prices = prices(LEN).into_iter();
    let (narrow, computed) =
        (prices.clone().map(|it| it as f32), prices.clone().map(|it| (it * 100.0).round() * 0.01));
    assert_bits_a_byte(
        &prices.clone().flat_map(f64::to_le_bytes).collect::<Vec<_>>(),
        Default,
        17.1 / 8.0,
    );
    assert_bits_a_byte(
        &prices.flat_map(f64::to_be_bytes).collect::<Vec<_>>()[3..],
        Default,
        17.1 / 8.0,
    );
    assert_bits_a_byte(&narrow.flat_map(f32::to_be_bytes).collect::<Vec<_>>(), Default, 17.1 / 4.0);
    // One in seven of these is a float away from its decimal.
    assert_bits_a_byte(
        &computed.flat_map(f64::to_le_bytes).collect::<Vec<_>>(),
        Default,
        17.8 / 8.0,
    );
}

#[test]
fn a_few_stray_values_among_decimals_cost_only_themselves() {
    let size = |prices: &[f64]| {
        size(&prices.iter().flat_map(|it| it.to_le_bytes()).collect::<Vec<_>>(), Default)
    };
    let strays =
        [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, -0.0, 5e-324, 1e300, std::f64::consts::PI];
    let mut prices = prices(LEN);
    let clean = size(&prices);
    (0..70).for_each(|i| prices[i * 1801] = strays[i % 7]);
    assert!(size(&prices) < clean + 70 * 12, "{clean}, {}", size(&prices));
}

#[test]
fn a_common_factor_is_divided_out_whatever_its_remainder() {
    // Milliseconds as nanoseconds, which pass by 10 bits' worth each time. One in 10,000 is odd.
    let (mut rng, mut time) = (fastrand::Rng::with_seed(1), 1_700_000_000_000_000_123u64);
    let mut next = |i: usize| {
        time += 1_000_000 * rng.u64(..1024);
        (time + u64::from(i % 10_000 == 9)).to_le_bytes()
    };
    assert_bits_a_byte(&(0..LEN / 8).flat_map(&mut next).collect::<Vec<_>>(), Default, 10.25 / 8.0);
}

#[test]
fn each_part_of_a_chunk_takes_about_what_it_would_alone() {
    let prices = prices(200_000).into_iter().flat_map(f64::to_be_bytes).collect();
    let parts =
        [samples::log(1, 150_001), samples::tones(1, 300_002), prices, samples::hiss(1, 300_000)];
    let alone: usize = parts.iter().map(|part| size(part, Default)).sum();
    assert!(size(&parts.concat(), Default) < alone * 102 / 100);
}

#[test]
fn the_frames_of_a_video_are_found_beyond_its_rows() {
    // A still picture, whose pixels follow from their neighbours, under one bit of noise.
    let (mut rng, mut frame) = (fastrand::Rng::with_seed(1), vec![128u8; 200]);
    for i in 200..200 * 150 {
        frame.push(frame[i - 200].midpoint(frame[i - 1]).saturating_add_signed(rng.i8(-8..=8)));
    }
    let bytes: Vec<u8> =
        frame.iter().cycle().take(LEN).map(|pixel| pixel.wrapping_add(rng.u8(..2))).collect();
    assert_bits_a_byte(&bytes, Default, 1.9);
}

#[test]
fn a_few_odd_bytes_in_a_run_cost_a_few_bytes_each() {
    let mut bytes = vec![0; LEN];
    (0..100).for_each(|i| bytes[i * 10_007] = 1);
    assert!(huff::compress_to_vec(&bytes, &huff::Options::default().huffman(true)).len() < 800);
}

#[test]
fn each_parser_is_smaller_than_the_one_before_and_every_level_comes_back() {
    // With no line ends it is no table.
    let mut bytes = samples::log(1, 1_300_000);
    bytes.retain(|byte| !b"\n]".contains(byte));
    let size = |level: i32| {
        let options = huff::Options::default().level_number(level);
        let file = huff::compress_to_vec(&bytes, &options);
        assert!(huff::decompress_to_vec(&file, bytes.len(), &options).unwrap() == bytes, "{level}");
        file.len()
    };
    let sizes = [-1, 1, 3, 6, 12, 19].map(size);
    assert!(sizes.is_sorted_by(|a, b| a > b), "{sizes:?}");
    assert!([2, 4, 5, 7, 15, 17].map(size).iter().all(|&size| size < sizes[0]));
    assert_eq!([i32::MIN, 0, i32::MAX].map(size), [sizes[0], sizes[2], sizes[5]]);
}

#[test]
fn no_level_from_7_up_is_larger_than_the_default() {
    let arrays = samples::every_array(1, 30_000);
    for (name, bytes) in samples::every_kind(1, 30_000).into_iter().chain(arrays) {
        let size = |level| {
            huff::compress_to_vec(&bytes, &huff::Options::default().level_number(level)).len()
        };
        assert!([7, 10, 13, 16, 19].iter().all(|&level| size(level) <= size(3)), "{name}");
    }
}
