//! Huffman's method over groups of bytes, which trades a few bits for fewer forks.
//!
//! Each fork is a pass over its symbols, and a flat group is one pass however wide it is. So the
//! bytes are sorted by count and cut into runs of 2^w, and the heap builds its tree over the runs.
//! The trade is known from Dougall Johnson's work on PivCo-Huffman.
//!
//! ```text
//! counts   40 | 13 12 11 9 | 4 3 3 2 1 1 1 1
//! groups   40 |     45     |       16           depths 2, 1 + 2 and 2 + 3
//! ```

use std::cmp::Reverse;

use crate::huffman::{Depths, Frequencies, Leaf, SYMBOLS, Tree};

/// What a bit at a fork is reckoned to cost, beside one in a group's field.
const FORK_PRICE: f32 = 1.05;
/// What a group is reckoned to cost, in bits.
const GROUP_PRICE: f32 = 300.0;

/// For the counts of a block of up to 256 KiB. `None` if only one byte value occurs.
pub fn depths(counts: &Frequencies) -> Option<Depths> {
    let mut sorted: Vec<_> = counts
        .weights()
        .filter(|&(_, n)| n > 0)
        .map(|(byte, n)| Reverse((n as u32) << 8 | u32::from(byte)))
        .collect();
    sorted.sort_unstable();
    // The weight of all the bytes before each.
    let mut before = [0; SYMBOLS + 1];
    for (i, Reverse(entry)) in sorted.iter().enumerate() {
        before[i + 1] = before[i] + (entry >> 8);
    }
    let groups = cut(&before[..=sorted.len()]);

    let weight = |&(start, width): &Group| u64::from(before[start + (1 << width)] - before[start]);
    let tree = Depths::of(&Tree::build((0..=u8::MAX).zip(groups.iter().map(weight))));
    let mut by_byte = [0; SYMBOLS];
    for (i, &(start, width)) in groups.iter().enumerate() {
        // A lone group is the root.
        let root_depth = tree.as_ref().map_or(0, |tree| tree.leaves()[i].depth);
        for &Reverse(entry) in &sorted[start..start + (1 << width)] {
            by_byte[usize::from(entry as u8)] = root_depth + width;
        }
    }
    let leaves = (0..=u8::MAX).zip(by_byte).map(|(byte, depth)| Leaf { byte, depth });
    Depths::new(leaves.filter(|leaf| leaf.depth > 0).collect()).ok()
}

/// Where it starts among the sorted bytes, and its width.
type Group = (usize, u8);

/// About how many bits a group would cost. Every CPU rounds these operations alike.
///
/// At depth d it takes 2^-d of the tree, which the others lose. That is charged for at the rate at
/// which all of a tree is just used up, so a group does best if its share is near a power of two.
#[inline(always)]
fn cost(weight: f32, width: f32, total: f32) -> u32 {
    const EXPONENT: u32 = 0xff << 23;
    let rate = total * std::f32::consts::LOG2_E;
    let taken = (weight * (2.0 / rate)).to_bits() & EXPONENT;
    let depth = (127 - (taken >> 23).cast_signed()) as f32;
    let bits = weight * width + FORK_PRICE * (weight * depth + rate * f32::from_bits(taken));
    // Adding 2^23 leaves the nearest whole number in the low bits, and a cast would not vectorize.
    (bits + GROUP_PRICE + 8_388_608.0).to_bits() % (1 << 23)
}

/// The cheapest cut, by dynamic programming.
fn cut(before: &[u32]) -> Vec<Group> {
    const WIDTHS: usize = SYMBOLS.ilog2() as usize + 1;
    let count = before.len() - 1;
    // Each has its width in its low four bits, so that the least of them names the best width.
    let mut costs = [[0; SYMBOLS]; WIDTHS];
    for (width, costs) in costs.iter_mut().enumerate().take(count.ilog2() as usize + 1) {
        for ((slot, start), end) in costs.iter_mut().zip(before).zip(&before[1 << width..]) {
            let weight = (end - start).cast_signed() as f32;
            *slot = cost(weight, width as f32, before[count] as f32) << 4 | width as u32;
        }
    }
    // For the bytes from each on: their least cost, with the width of their first group.
    let mut best = [0; SYMBOLS + 1];
    for start in (0..count).rev() {
        let widths = 0..(count - start).ilog2() as usize + 1;
        let totals = widths.map(|width| costs[width][start] + (best[start + (1 << width)] & !15));
        best[start] = totals.min().unwrap_or(0);
    }
    let group = |start: usize| (start < count).then(|| (start, best[start] as u8 % 16));
    std::iter::successors(group(0), |&(start, width)| group(start + (1 << width))).collect()
}
