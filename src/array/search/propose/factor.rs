//! Proposes the factor that nearly all of a few numbers have in common, be they words or decimals.

use super::{Evidence, Scored};
use crate::array::steps::decimals::Decimals;
use crate::array::steps::factor::{Factor, gcd};
use crate::array::steps::palette::Palette;
use crate::array::{Recipe, Words};

/// The differences within a group this large seldom share more than the true factor, and seldom
/// include a stray number.
const GROUP: usize = 6;
/// Of so many groups, some are clean even where many numbers stray.
const GROUPS: usize = 10;

pub fn propose(evidence: &mut Evidence, best: &[Scored], _: &mut Palette) -> Vec<Recipe> {
    let evidence = &*evidence;
    // A factor leaves zeros in the low bits, which may hide where words start.
    let heads = |words: Words| {
        let count = if evidence.period.is_notable { words.width } else { 1 };
        (0..count).map(move |i| Words { head: (words.head + i) % words.width, ..words })
    };
    let decimals = best.iter().map(|it| it.recipe).find(|recipe| recipe.decimals.is_some());
    let with_factor = |recipe: Recipe| {
        let scale = recipe.decimals.map(Decimals::scale);
        let number = |word: u64| match (scale, recipe.words.width) {
            (None, _) => word,
            (Some(scale), 4) => u64::from(Decimals::nearest::<4>(word, scale).0 as u32),
            (Some(scale), _) => Decimals::nearest::<8>(word, scale).0.cast_unsigned(),
        };
        let sample: Vec<u64> = evidence.sample(recipe.words, GROUPS * GROUP).map(number).collect();
        let (bits, factor) = common(&recipe, &sample)?;
        Some((bits, Recipe { factor: Some(factor), ..recipe }))
    };
    let in_words = evidence.words().filter(|words| words.width > 1).filter_map(|words| {
        heads(words).map(Recipe::of).filter_map(with_factor).min_by_key(|it| it.0)
    });
    in_words.chain(decimals.and_then(with_factor)).flat_map(|it| evidence.openings(it.1)).collect()
}

/// The factor of some group with which the sample takes fewest bits, and those bits.
fn common(recipe: &Recipe, sample: &[u64]) -> Option<(usize, Factor)> {
    let (words, groups) = (recipe.words, sample.len() / GROUP);
    let factors = (0..groups).flat_map(|first| {
        // A group's numbers lie far apart, so that they differ even where the array changes slowly.
        let (mut group, one) = (sample[first..].iter().step_by(groups), sample[first]);
        let difference = |other: &u64| words.signed(other.wrapping_sub(one)).unsigned_abs();
        let factor = group.try_fold(0, |factor, other| {
            Some(gcd(factor, difference(other))).filter(|&it| it != 1)
        });
        let factor = factor.filter(|&factor| factor > 1 && factor < 1 << (8 * words.width - 1));
        let remainders = move |factor: u64| {
            [one % factor, words.signed(one).rem_euclid(factor as i64) as u64]
                .map(|remainder| Factor { factor, remainder })
        };
        factor.into_iter().flat_map(remainders)
    });
    let mut factors: Vec<_> = factors.collect();
    factors.dedup();
    let bits = |factor: Factor| {
        let (divider, mut last, mut bits) = (factor.divider(words.width), 0, 0);
        let (mut changes, mut exceptions) = (0, 0);
        for (multiple, is_true) in sample.iter().map(|&number| divider.divide(number)) {
            let difference = words.signed(multiple.wrapping_sub(last)).unsigned_abs();
            bits += if is_true { (difference | 1).ilog2() as usize } else { 0 };
            changes += usize::from(is_true && difference > 0);
            (last, exceptions) =
                if is_true { (multiple, exceptions) } else { (last, exceptions + 1) };
        }
        let price = exceptions * (8 * words.width + 8);
        // Whole bytes of zeros are planes that cost nothing as it is.
        let is_new = !factor.factor.is_power_of_two() || !factor.factor.ilog2().is_multiple_of(8);
        // Any factor fits a number that is mostly the same, so only changes speak for one.
        (is_new && price < changes * factor.factor.ilog2() as usize)
            .then_some((bits + price, factor))
    };
    factors.into_iter().filter_map(bits).min_by_key(|it| it.0)
}
