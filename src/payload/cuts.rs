//! Finds where one kind of data ends in a chunk and another starts, with no knowledge of formats.
//!
//! Each cell of the chunk gets a *profile*: how alike its bytes are at each of a few distances.
//! Text, floats and pairs of 16-bit numbers each have their own. A cut goes where the profile jumps.

use std::ops::Range;

use crate::block::sample::places;
use crate::kernel::{Kernel, LINE};
use crate::lz77::FarCopy;

/// The lengths of common words and records, and one that is far yet a multiple of them all.
const LAGS: [usize; 9] = [1, 2, 3, 4, 6, 8, 12, 24, 24 * 37];
const REACH: usize = LAGS[LAGS.len() - 1];
const CELLS: usize = 64;
const SHORTEST_CELL: usize = 4 << 10;
/// How many lines of each cell are looked at.
const LINES: usize = 4;
/// The cells on each side of a cut that show the jump, and so about the shortest part.
const SIDE: usize = 3;
/// The least jump, in bits for each line.
const JUMP: i64 = 60;
/// A jump is clear if its square is this many sixteenths of the variance among the cells on its two
/// sides. A slow drift moves the two sides apart too, but it raises their variance with that.
const CLEARNESS: i64 = 48;
/// Each part costs a search.
const MOST_CUTS: usize = 7;
/// Far copies that cover so many bytes together get a part, and so do the bytes between such parts.
const SHORTEST_COPIED: usize = 32 << 10;
const SHORTEST_BETWEEN: usize = 4 << 10;

/// Bits saved for each line, less their mean: mere loudness calls for no other way.
type Profile = [i64; LAGS.len()];

/// In rising order.
pub fn cuts(kernel: Kernel, bytes: &[u8]) -> Vec<usize> {
    let cell = (bytes.len().saturating_sub(REACH) / CELLS).max(SHORTEST_CELL);
    let count = bytes.len().saturating_sub(REACH) / cell;
    if count < 2 * SIDE {
        return Vec::new();
    }
    let starts: Vec<_> = places(count * LINES, count * cell - LINE).map(|at| REACH + at).collect();
    let cells: Vec<_> = starts.chunks(LINES).map(|places| profile(kernel, bytes, places)).collect();
    let (mut open, mut cuts) = (std::collections::VecDeque::new(), Vec::new());
    open.push_back(0..count);
    while let Some(range) = open.pop_front().filter(|_| cuts.len() < MOST_CUTS) {
        if let Some((at, sides)) = jump(&cells[range.clone()]) {
            let at = range.start + at;
            let near = REACH + (at - 1) * cell..REACH + (at + 1) * cell;
            cuts.push(border(kernel, bytes, near, sides));
            open.extend([range.start..at, at..range.end]);
        }
    }
    cuts.sort_unstable();
    cuts
}

/// The `cuts` of a `chunk`, with the stretches that far copies cover cut out whole. So the first of
/// several copies of an array is coded as an array.
pub fn around_copies(mut cuts: Vec<usize>, copies: &[FarCopy], chunk: Range<usize>) -> Vec<usize> {
    let runs = copies.chunk_by(|one, next| next.start - one.end < SHORTEST_BETWEEN);
    let covered = runs
        .filter(|run| run.iter().map(FarCopy::len).sum::<usize>() >= SHORTEST_COPIED)
        .map(|run| [run[0].start, run[run.len() - 1].end].map(|at| at - chunk.start));
    for [start, end] in covered.take(MOST_CUTS) {
        cuts.retain(|&cut| cut + SHORTEST_BETWEEN <= start || cut >= end + SHORTEST_BETWEEN);
        let is_inside = |&cut: &usize| cut.min(chunk.len() - cut) >= SHORTEST_BETWEEN;
        cuts.extend([start, end].into_iter().filter(is_inside));
    }
    cuts.sort_unstable();
    cuts
}

fn profile(kernel: Kernel, bytes: &[u8], places: &[usize]) -> Profile {
    let saved = kernel.likeness(bytes, places, &LAGS);
    let mean = saved.iter().sum::<u64>() / LAGS.len() as u64;
    std::array::from_fn(|i| (saved[i] as i64 - mean as i64) / places.len() as i64)
}

fn distance(one: &Profile, other: &Profile) -> i64 {
    one.iter().zip(other).map(|(a, b)| (a - b).pow(2)).sum()
}

fn mean(cells: &[Profile]) -> Profile {
    std::array::from_fn(|i| cells.iter().map(|cell| cell[i]).sum::<i64>() / cells.len() as i64)
}

/// The first cell after the clearest jump, and the profiles on either side of it.
fn jump(cells: &[Profile]) -> Option<(usize, [Profile; 2])> {
    let weigh = |at: usize| {
        // Most cells are within half a jump of their neighbours, and need no closer look.
        if distance(&cells[at - 2], &cells[at + 1]) < JUMP * JUMP / 4 {
            return None;
        }
        let sides =
            [&cells[at.saturating_sub(2 * SIDE)..at], &cells[at..cells.len().min(at + 2 * SIDE)]];
        let means = sides.map(mean);
        let jump = distance(&means[0], &means[1]);
        if jump < JUMP * JUMP {
            return None;
        }
        let spread = |i: usize| {
            sides[i].iter().map(|cell| distance(cell, &means[i])).sum::<i64>()
                / sides[i].len() as i64
        };
        let clearness = 16 * jump / (spread(0) + spread(1) + 1);
        (clearness >= CLEARNESS).then_some((clearness, at, means))
    };
    let best = (SIDE..(cells.len() + 1).saturating_sub(SIDE)).filter_map(weigh).max();
    best.map(|(_, at, means)| (at, means))
}

/// The place in `range` that best parts lines like the first of `sides` from those like the second.
fn border(kernel: Kernel, bytes: &[u8], mut range: Range<usize>, sides: [Profile; 2]) -> usize {
    for stride in [8 * LINE, LINE] {
        let (mut sum, mut best) = (0, (0, range.start));
        for at in (range.start..range.end.min(bytes.len() - stride)).step_by(stride) {
            let profile = profile(kernel, bytes, &[at]);
            sum += distance(&profile, &sides[0]) - distance(&profile, &sides[1]);
            best = best.min((sum, at + stride));
        }
        range = if stride == LINE {
            best.1..best.1
        } else {
            (best.1.saturating_sub(2 * stride)).max(range.start)..(best.1 + stride).min(range.end)
        };
    }
    range.start
}
