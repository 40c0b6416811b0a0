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

use crate::huffman::{Depths, Frequencies, Leaf, SYMBOLS, Tree};

/// What the cut takes things to cost.
#[derive(Clone, Copy)]
struct Prices {
    /// A bit at a fork, beside one in a group's field.
    fork: f32,
    /// The whole tree, in bits for each symbol. At about 1 / ln 2 the groups just use it up.
    tree: f32,
}

/// Each is tried in turn. Groups may fit a tree badly: one of 32 bytes and a lone rare byte would
/// get half of it each.
const PRICES: [Prices; 2] = [Prices { fork: 1.05, tree: 1.55 }, Prices { fork: 1.03, tree: 1.35 }];
/// What a group is taken to cost, in bits.
const GROUP_PRICE: f32 = 300.0;

/// Where it starts among the sorted bytes, and its width.
type Run = (usize, u8);

/// For the counts of a block of up to 256 KiB. `None` if only one byte value occurs, or if no cut
/// comes within a sixty-fourth of the optimal code.
pub fn depths(counts: &Frequencies) -> Option<Depths> {
    let used = counts.weights().filter(|&(_, count)| count > 0);
    let mut sorted = Vec::with_capacity(SYMBOLS);
    sorted.extend(used.map(|(byte, count)| (count as u32) << 8 | u32::from(byte)));
    sorted.sort_unstable();
    // The weight of all the bytes before each.
    let mut before = [0; SYMBOLS + 1];
    for (i, entry) in sorted.iter().enumerate() {
        before[i + 1] = before[i] + (entry >> 8);
    }
    let (before, least) = (&before[..=sorted.len()], least_bits(&before[..=sorted.len()]));
    let weight = |&(start, width): &Run| u64::from(before[start + (1 << width)] - before[start]);

    let (groups, depths) = PRICES.iter().find_map(|&prices| {
        let groups = cut(before, prices);
        let tree = Depths::of(&Tree::build((0..=u8::MAX).zip(groups.iter().map(weight))));
        // A lone group is the root.
        let root_depth = |i: usize| tree.as_ref().map_or(0, |tree| tree.leaves()[i].depth);
        let depths: Vec<u8> = (0..groups.len()).map(|i| root_depth(i) + groups[i].1).collect();
        let bits =
            groups.iter().zip(&depths).map(|(group, &depth)| weight(group) * u64::from(depth));
        (bits.sum::<u64>() <= least + least / 64).then_some((groups, depths))
    })?;
    let mut by_byte = [0; SYMBOLS];
    for ((start, width), depth) in groups.into_iter().zip(depths) {
        sorted[start..][..1 << width]
            .iter()
            .for_each(|&entry| by_byte[entry as usize % SYMBOLS] = depth);
    }
    let leaves = (0..=u8::MAX).zip(by_byte).map(|(byte, depth)| Leaf { byte, depth });
    let mut used = Vec::with_capacity(sorted.len());
    used.extend(leaves.filter(|leaf| leaf.depth > 0));
    Depths::new(used).ok()
}

/// The bits of the optimal code, which are the sum of its merges. Sorted leaves need no tree for
/// that, since the merges then come out sorted too.
fn least_bits(before: &[u32]) -> u64 {
    let count = before.len() - 1;
    let [mut leaves, mut merges] = [[u32::MAX; SYMBOLS + 1]; 2];
    leaves.iter_mut().zip(before.windows(2)).for_each(|(leaf, pair)| *leaf = pair[1] - pair[0]);
    let (mut leaf, mut merge) = (0, 0);
    for made in 0..count - 1 {
        let mut lightest = || {
            let (one, other) = (leaves[leaf], merges[merge]);
            (leaf, merge) = (leaf + usize::from(one <= other), merge + usize::from(one > other));
            one.min(other)
        };
        merges[made] = lightest() + lightest();
    }
    merges[..count - 1].iter().map(|&weight| u64::from(weight)).sum()
}

/// About how many bits a group would cost. Every CPU rounds these operations alike.
///
/// At depth d it takes 2^-d of the tree, and pays for that share. So a group does best if its weight
/// is near a power of two.
#[inline(always)]
fn cost(weight: f32, width: f32, total: f32, prices: Prices) -> u32 {
    const EXPONENT: u32 = 0xff << 23;
    let tree = total * prices.tree;
    let share = (weight * (2.0 / tree)).to_bits() & EXPONENT;
    let depth = (127 - (share >> 23).cast_signed()) as f32;
    let bits = weight * width + prices.fork * (weight * depth + tree * f32::from_bits(share));
    // Adding 2^23 leaves the nearest whole number in the low bits, and a cast would not vectorize.
    (bits + GROUP_PRICE + 8_388_608.0).to_bits() % (1 << 23)
}

/// The cheapest cut, by dynamic programming.
fn cut(before: &[u32], prices: Prices) -> Vec<Run> {
    const WIDTHS: usize = SYMBOLS.ilog2() as usize + 1;
    let count = before.len() - 1;
    // Each has its width in its low four bits, so that the least of them names the best width. A
    // group that would run past the last byte costs more than any other.
    let mut costs = [[1 << 30; SYMBOLS]; WIDTHS];
    for (width, costs) in costs.iter_mut().enumerate().take(count.ilog2() as usize + 1) {
        for ((slot, start), end) in costs.iter_mut().zip(before).zip(&before[1 << width..]) {
            let weight = (end - start).cast_signed() as f32;
            *slot = cost(weight, width as f32, before[count] as f32, prices) << 4 | width as u32;
        }
    }
    // For the bytes from each on: their least cost, and the width of their first group.
    let (mut best, mut widths) = ([0; 2 * SYMBOLS], [0; SYMBOLS]);
    for start in (0..count.min(SYMBOLS)).rev() {
        let total = |width: usize| costs[width][start] + best[start + (1 << width)];
        let least = (0..WIDTHS).rev().map(total).fold(u32::MAX, u32::min);
        (best[start], widths[start]) = (least & !15, least as u8 % 16);
    }
    let group = |start: usize| (start < count).then(|| (start, widths[start]));
    std::iter::successors(group(0), |&(start, width)| group(start + (1 << width))).collect()
}
