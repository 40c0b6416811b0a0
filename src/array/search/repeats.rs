//! Tells from the repeats among scattered words whether a palette could pay.

use super::alignment::zigzag;
use super::cost::{Cost, bits, places, trees};
use crate::array::steps::palette::{Palette, hash};
use crate::array::steps::words::Words;
use crate::block::sample::PARTS;
use crate::huffman::Frequencies;
use crate::kernel::{Kernel, POINT, times_log2};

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
        // Sorted, the palette's words differ in all but their highest bits.
        let word = (8 * words.width).saturating_sub(distinct.max(1).ilog2() as usize + 2) + 2;
        Self { distinct, cost: indices + (distinct * word) as u64 * PARTS / bytes.len() as u64 }
    }
}

/// About what a palette adds to a chunk of `len` bytes, by a sample of the steps between its words.
pub fn palette_cost(kernel: Kernel, palette: &Palette, words: Words, len: usize) -> Cost {
    let (mut planes, mut count) = ([Frequencies::ZERO; 8], 0);
    for step in palette.steps().step_by((palette.len() / 1024) | 1) {
        for (counts, byte) in planes.iter_mut().zip(zigzag(words, step).to_le_bytes()) {
            counts.0[usize::from(byte)] += 1;
        }
        count += 1;
    }
    let bits: u64 = planes[..words.width].iter().map(|counts| bits(kernel, counts, count)).sum();
    bits * palette.len() as u64 / (count.max(1) * len) as u64 + trees(words.width, len)
}
