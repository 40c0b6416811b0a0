//! Tells from the repeats among scattered words whether a palette could pay.

use super::cost::{Cost, places};
use crate::array::steps::palette::hash;
use crate::array::steps::words::Words;
use crate::block::sample::PARTS;
use crate::kernel::{POINT, times_log2};

/// What a sample of a chunk's words suggests.
pub struct Repeats {
    /// About how many distinct words the chunk has.
    pub distinct: usize,
    /// Of their indices with no differences, and of the palette.
    pub cost: Cost,
}

impl Repeats {
    /// `count` is a power of two.
    pub fn of(bytes: &[u8], words: Words, count: usize) -> Self {
        let all = words.count(bytes.len() - 8);
        let mut slots = vec![(0u32, 0u32); 4 * count];
        let (bits, count) = (slots.len().ilog2(), count.min(all));
        let mut used = Vec::with_capacity(count);
        for i in places(count, all) {
            let hash = hash(words.read(&bytes[words.head + i * words.width..]));
            let (mut slot, mark) = ((hash >> (64 - bits)) as usize, (hash >> 16) as u32);
            while slots[slot].1 > 0 && slots[slot].0 != mark {
                slot = (slot + 1) % (1 << bits);
            }
            if slots[slot].1 == 0 {
                used.push(slot);
            }
            slots[slot] = (mark, slots[slot].1 + 1);
        }
        let counts = used.iter().map(|&slot| slots[slot].1);
        let seen = |times: u32| counts.clone().filter(|&count| count == times).count();
        // Chao's estimate of how many words the sample missed. Those seen once stand for them too.
        let (once, twice) = (seen(1), seen(2));
        let missed =
            (once * once.saturating_sub(1) / (2 * twice + 2)).min((all - count) * once / count);
        let log2 = |n: usize| times_log2(n as u32) / n.max(1) as u64;
        let entropy = (times_log2(count as u32) + once as u64 * (log2(once + missed) - log2(once)))
            .saturating_sub(counts.filter(|&count| count > 1).map(times_log2).sum());
        let distinct = used.len() + missed;
        let indices = ((entropy * PARTS) >> POINT) / (count * words.width) as u64;
        Self { distinct, cost: indices + palette_cost(distinct, words, bytes.len()) }
    }
}

/// About what a palette of `len` words adds. Sorted, they differ in all but their highest bits.
pub fn palette_cost(len: usize, words: Words, chunk_len: usize) -> Cost {
    let bits = (8 * words.width).saturating_sub(len.max(1).ilog2() as usize + 2) + 2;
    (len * bits) as u64 * PARTS / chunk_len as u64
}
