//! Proposes, for words that are mostly 0, to list all the others as exceptions.
//!
//! That needs no step of its own: hardly any other number is a multiple of the largest factor.

use super::{Evidence, Scored};
use crate::array::steps::factor::Factor;
use crate::array::steps::palette::Palette;
use crate::array::{Recipe, Words};
use crate::block::sample::places;
use crate::cost::{BIT, Cost};
use crate::kernel::LINE;

/// An array is sparse if under one word in so many is not 0. Its planes then cost little.
const SPARSE: usize = 3;
const MOST_COST: Cost = 3 * BIT;
/// A narrower word takes less in a plane than its gap would.
const WIDTHS: [usize; 2] = [4, 8];
/// Few words tell where words start, so the sample is this many times the usual one.
const LARGER: usize = 2;

pub fn propose(evidence: &mut Evidence, _: &[Scored], _: &mut Palette) -> Vec<Recipe> {
    let Evidence { bytes, breadth, look, .. } = *evidence;
    if look.best.cost > MOST_COST {
        return Vec::new();
    }
    // A bit for each byte of some lines that is not 0.
    let lines = bytes.as_chunks::<LINE>().0;
    let bits = |i: usize| (0..LINE).fold(0, |bits, at| bits | u64::from(lines[i][at] != 0) << at);
    let sample: Vec<u64> = places(LARGER * breadth.stretches, lines.len()).map(bits).collect();
    let sparsest = |width: usize| {
        let (count, word) = (LINE / width - 1, (1 << width) - 1);
        let others = |head: usize| {
            let words =
                |line: &u64| (0..count).filter(|i| line >> (head + i * width) & word != 0).count();
            sample.iter().map(words).sum::<usize>()
        };
        let (others, head) = (0..width).map(|head| (others(head), head)).min()?;
        let factor = Some(Factor { factor: (1 << (8 * width - 1)) - 1, remainder: 0 });
        let recipe = Recipe { factor, ..Recipe::of(Words { head, ..Words::plain(width) }) };
        (others > 0 && others * SPARSE < count * sample.len()).then_some(recipe)
    };
    WIDTHS.into_iter().filter_map(sparsest).collect()
}
