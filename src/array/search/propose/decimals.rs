//! Proposes the number of decimals that makes a few words shortest, in any way of reading them.

use std::ops::Range;

use super::{Evidence, Scored};
use crate::array::steps::decimals::Decimals;
use crate::array::steps::palette::Palette;
use crate::array::{Recipe, Words};

/// The sizes of the numbers that people write out.
const WRITTEN_SIZES: Range<f64> = 1e-8..1e13;

pub fn propose(evidence: &mut Evidence, _: &[Scored], _: &mut Palette) -> Vec<Recipe> {
    let floats = evidence.words().filter(|words| Decimals::most_digits(words.width).is_some());
    let ways = floats.flat_map(|words| Words::all(words.width));
    let found = ways.filter(|&words| are_floats(evidence, words)).filter_map(|words| {
        let sample: Vec<u64> =
            evidence.sample(words, evidence.breadth.stretches * words.width / 8).collect();
        let (bits, decimals) =
            if words.width == 4 { shortest::<4>(&sample) } else { shortest::<8>(&sample) }?;
        Some((bits / words.width as u32, Recipe { decimals: Some(decimals), ..Recipe::of(words) }))
    });
    let mut found: Vec<_> = found.collect();
    found.sort_by_key(|it| it.0);
    found
        .iter()
        .take(evidence.breadth.decimal_readings)
        .flat_map(|it| evidence.openings(it.1))
        .collect()
}

/// Whether most of the words that are not 0 have such a size. Read the wrong way,
/// few have.
fn are_floats(evidence: &Evidence, words: Words) -> bool {
    let size = |word: u64| {
        if words.width == 4 { f32::from_bits(word as u32).into() } else { f64::from_bits(word) }
            .abs()
    };
    let sizes = evidence.sample(words, 16).map(size).filter(|&size| size > 0.0);
    sizes.map(|size| if WRITTEN_SIZES.contains(&size) { 1 } else { -1 }).sum::<i32>() > 0
}

/// The best decimals with the bits that they take, unless the floats' fractions have no more.
fn shortest<const W: usize>(sample: &[u64]) -> Option<(u32, Decimals)> {
    let bits = |number: i64| u64::BITS - number.unsigned_abs().leading_zeros();
    let fraction = if W == 4 { f32::MANTISSA_DIGITS } else { f64::MANTISSA_DIGITS };
    let weigh = |digits: usize| {
        let (scale, mut sum, mut corrected) = (Decimals { digits, corrected: false }.scale(), 0, 0);
        for (whole, off) in sample.iter().map(|&word| Decimals::nearest::<W>(word, scale)) {
            // An exception takes its word and its gap, and a correction its bits and their mark.
            sum += if bits(off) > 7 { 8 * W as u32 + 8 } else { bits(whole) + 3 * bits(off) };
            corrected += usize::from((1..=7).contains(&bits(off)));
        }
        (sum, Decimals { digits, corrected: corrected > 0 })
    };
    let best = (0..=Decimals::most_digits(W)?.min(15)).map(weigh).min_by_key(|it| it.0);
    best.filter(|it| it.0 < (fraction - 2) * sample.len() as u32)
}
