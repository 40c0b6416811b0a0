//! Proposes a width, where words start, and which end is their high one. Read the right way, close
//! numbers have small differences; read any other way, noise from a low byte lands in a high one.

use super::{Evidence, Scored};
use crate::array::recipe::MOST_PLANES;
use crate::array::steps::differences::Lags;
use crate::array::steps::palette::Palette;
use crate::array::{Recipe, Words};
use crate::block::sample::places;

/// Other words may yet help a recipe that costs one part in so many more than the best.
const CLOSE_RECIPE: u64 = 8;
/// Ways to read words whose differences are within one part in so many are too close to tell.
const CLOSE_WAY: u32 = 16;
/// The words in a row that are compared with a base's.
const RUN: usize = 24;

/// The differences of each width's best way, if neighbours are alike at all.
pub fn propose(evidence: &mut Evidence, _: &[Scored], _: &mut Palette) -> Vec<Recipe> {
    let words = evidence.words().filter(|_| evidence.period.is_notable);
    words.map(|words| evidence.openings(Recipe::of(words))[1]).collect()
}

/// The best lags with other words. Ways that are close at first may part at further differences.
pub fn reconsider(evidence: &mut Evidence, best: &[Scored], _: &mut Palette) -> Vec<Recipe> {
    let is_open = |recipe: &&Recipe| {
        recipe.palette.is_none() && !recipe.has_exceptions() && !recipe.lags.is_empty()
    };
    let close =
        best.iter().take_while(|it| it.cost <= evidence.least + evidence.least / CLOSE_RECIPE);
    let Some(recipe) = close.map(|it| &it.recipe).find(is_open) else { return Vec::new() };
    let with = |&words: &Words| {
        let convert = |count: usize| {
            Some(count * recipe.words.width)
                .filter(|len| len % words.width == 0)
                .map(|len| len / words.width)
        };
        let lags =
            recipe.lags.iter().try_fold(Lags::NONE, |lags, &lag| Some(lags.and(convert(lag)?)))?;
        let columns =
            convert(recipe.columns).filter(|it| it * words.width <= MOST_PLANES).unwrap_or(1);
        Some(Recipe { lags, columns, ..Recipe::of(words) })
    };
    evidence.ways.iter().flatten().filter_map(with).collect()
}

/// The ways for words of `width` bytes whose neighbours lie `period` bytes back, best first.
pub fn ways(bytes: &[u8], width: usize, period: usize, count: usize) -> Vec<Words> {
    let (first, lag) = ((2 * period).div_ceil(width), period.next_multiple_of(width));
    let first = first.max(2 * lag / width);
    closest(width, first..(bytes.len() - 16) / width, count, |words, at| {
        let (now, last) = (words.read(&bytes[at..]), words.read(&bytes[at - lag..]));
        let before = words.read(&bytes[at - 2 * lag..]);
        // In loud sound, only the second differences are small enough to tell.
        let slope = now.wrapping_sub(last);
        bits(words, slope) + bits(words, slope.wrapping_sub(last.wrapping_sub(before)))
    })
}

/// For the differences from a base: bytes, and the best way of the planes' width or of every other.
pub fn against(bytes: &[u8], base: &[u8], planes: usize) -> Vec<Recipe> {
    let fits = |&width: &usize| width == 1 || bytes.len() >= 64 && (planes == 1 || width == planes);
    let best = |width: usize| {
        // Ways differ only at a carry. In a run of words they see the same low bytes, so that shows.
        let run = RUN.min(bytes.len() / 4 / width);
        let cost = |words: Words, at: usize| {
            let difference =
                |at: usize| words.read(&bytes[at..]).wrapping_sub(words.read(&base[at..]));
            (0..run).map(|i| bits(words, difference(at + i * width))).sum()
        };
        Recipe::of(
            closest(
                width,
                0..(bytes.len().saturating_sub(16) / width).saturating_sub(run),
                4,
                cost,
            )[0],
        )
    };
    Words::WIDTHS.into_iter().filter(fits).map(best).collect()
}

/// The bits in a difference, with its sign.
#[inline(always)]
fn bits(words: Words, difference: u64) -> u32 {
    let signed = words.signed(difference);
    u64::BITS - (signed << 1 ^ signed >> 63).leading_zeros()
}

/// The best way by the `cost` of `count` of the words in `range`, and up to two that come close.
fn closest(
    width: usize,
    range: std::ops::Range<usize>,
    count: usize,
    cost: impl Fn(Words, usize) -> u32,
) -> Vec<Words> {
    let rank = |ways: &[Words], count: usize| {
        let starts: Vec<_> =
            places(count, range.len()).map(|i| (range.start + i) * width).collect();
        // Big-endian words are the rarer, so a tie goes against them.
        let sum = |words: Words| {
            starts.iter().map(|start| cost(words, start + words.head)).sum::<u32>()
                * (200 + u32::from(words.big_endian))
        };
        let mut ranked: Vec<_> = ways.iter().map(|&words| (sum(words), words)).collect();
        ranked.sort_by_key(|&(cost, _)| cost);
        let close =
            ranked.iter().take(3).filter(|it| it.0 <= ranked[0].0 + ranked[0].0 / CLOSE_WAY);
        close.map(|it| it.1).collect::<Vec<_>>()
    };
    let mut ways: Vec<_> = Words::all(width).collect();
    // Ways that share a high byte differ only at the odd carry, which takes more words to see.
    for count in [count, 8 * count] {
        ways = if ways.len() > 1 { rank(&ways, count) } else { ways };
    }
    ways
}
