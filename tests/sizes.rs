//! Bounds on the size, from what each sample's source is known to hold. Each step that makes files
//! smaller has a test that fails without it.

#[path = "common/samples.rs"]
mod samples;

const LEN: usize = 1 << 20;

fn size(bytes: &[u8], best: bool) -> usize {
    let (options, mut file, mut back) = (huff::Options::default().best(best), vec![], vec![]);
    huff::compress(bytes, &mut file, &options).unwrap();
    huff::decompress(&file[..], &mut back, &options).unwrap();
    assert!(back == bytes);
    file.len()
}

#[track_caller]
fn assert_bits_a_byte(bytes: &[u8], best: bool, most: f64) {
    let bits = 8.0 * size(bytes, best) as f64 / bytes.len() as f64;
    assert!(bits <= most, "{bits} bits a byte is over {most}");
}

#[test]
fn empty_input_and_runs_take_next_to_nothing() {
    assert!(size(&[], false) <= 16);
    assert!(size(&vec![9; 3 * LEN], false) < 100);
}

#[test]
fn nothing_grows_by_more_than_32_bytes_and_a_ten_thousandth() {
    for len in (0..300).chain([16_384, 16_385, 65_537, LEN, LEN + 1, 3 * LEN]) {
        // The format's own marker is the one thing that costs more than noise.
        let bytes = [&[0xc8, 0xd5, 0xc6], &samples::noise(len as u64, len)[..]].concat();
        for best in [false, true] {
            assert!(size(&bytes[..len], best) <= len + 32 + len / 10_000, "{len}");
        }
    }
}

#[test]
fn adaptive_blocks_follow_changing_statistics() {
    // Each part has 4 bits a byte. Two parts under one tree would take 5.
    assert_bits_a_byte(&samples::changing(1, LEN), false, 4.01);
}

#[test]
fn best_follows_changes_that_are_too_short_for_the_default() {
    let parts = samples::changing(1, LEN);
    let bytes: Vec<u8> = parts.chunks(1 << 16).flat_map(|part| &part[..8192]).copied().collect();
    assert_bits_a_byte(&bytes, true, 4.05);
}

#[test]
fn coded_bitmaps_get_below_one_bit_a_byte() {
    // The entropy is 0.26.
    assert_bits_a_byte(&samples::sparse(1, LEN), false, 0.31);
}

#[test]
fn planes_of_each_width_are_found_at_any_offset_and_length() {
    for width in [2, 4, 8] {
        let bytes = samples::numbers(1, LEN / 4, width);
        for skip in 0..width {
            // Each plane has 2 bits a byte. Half as many planes would take 3.
            assert_bits_a_byte(&bytes[skip..bytes.len() - 2 * skip], false, 2.01);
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
        assert_bits_a_byte(&bytes[skip..], false, 4.51);
    }
}

#[test]
fn weights_shrink_alike_behind_any_header() {
    for width in [2, 4] {
        let bytes = samples::weights(1, 2 * LEN, width);
        let aligned = size(&bytes, false);
        for extra in 1..4 {
            let shifted = size(&[&b"abc"[..extra], &bytes].concat(), false);
            assert!(shifted.abs_diff(aligned) < aligned / 1000, "{shifted}, {aligned}");
        }
    }
}

#[test]
fn best_is_never_larger_than_the_default() {
    for len in [100, 5000, 300_000] {
        for (name, bytes) in samples::every_kind(len as u64, len) {
            assert!(size(&bytes, true) <= size(&bytes, false), "{name}, {len}");
        }
    }
}
