//! A hash table that remembers where each string of a few bytes last stood.

use super::compare::{VECTOR, hash, word};
use crate::cost::{BIT, Cost};

/// 64 KiB of slots. More find a little more, and wait longer for the cache.
const SLOTS: usize = 1 << 14;
/// A slot is a place plus a *tag*: more of the hash, in the bits above these. So most misses are
/// known without a look at the earlier bytes, since they seem to lie further back than this.
const REACH: u32 = 1 << 24;

pub type Slots = [u32; SLOTS];

/// About as far as the table remembers.
const WARM_UP: usize = 32 << 10;
/// A warm-up enters one place in so many. That is in step with no word of 2, 4 or 8 bytes.
const WARM_STRIDE: usize = 3;

#[derive(Clone, Default)]
pub struct HashTable {
    slots: Vec<u32>,
    /// Where the bytes that were last parsed end.
    parsed: usize,
    /// How many bytes before a parse are entered, if they were not parsed.
    pub warm_up: usize,
}

impl HashTable {
    pub fn clear(&mut self) {
        self.slots.clear();
        (self.parsed, self.warm_up) = (0, WARM_UP);
    }

    /// The slots for a parse of `window` from `start` on. If the bytes before that were not parsed,
    /// some of their places are entered first.
    pub fn slots(&mut self, hashing: Hashing, window: &[u8], start: usize) -> &mut Slots {
        self.slots.resize(SLOTS, 0);
        let slots = self.slots.first_chunk_mut().expect("it was just made");
        let parsed =
            Some(std::mem::replace(&mut self.parsed, window.len())).filter(|&it| it <= start);
        let first = start.saturating_sub(self.warm_up).max(parsed.unwrap_or(0));
        for at in (first..start.saturating_sub(VECTOR)).step_by(8 * WARM_STRIDE) {
            let near = &window[at..at + VECTOR];
            for within in (0..8).map(|i| i * WARM_STRIDE) {
                hashing.swap(slots, word(near, within), at + within);
            }
        }
        slots
    }
}

/// How many bytes make a string, and so about the shortest copy that is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hashing {
    multiplier: u64,
}

impl Hashing {
    /// Within so few bytes, distances are short and so even short copies pay.
    const SMALL_WINDOW: usize = 64 << 10;
    /// The cheaper a literal is, the longer a copy must be to pay: the lengths below each cost.
    const LENGTHS: [(Cost, usize); 2] = [(4 * BIT, 8), (5 * BIT + BIT / 2, 7)];

    /// For a window of `len` bytes, in which a literal has this cost.
    pub fn new(literal: Cost, len: usize) -> Self {
        let hashed = Self::LENGTHS.iter().find(|it| literal < it.0).map_or(6, |it| it.1);
        Self { multiplier: hash(1, if len < Self::SMALL_WINDOW { 5 } else { hashed }) }
    }

    /// Remembers the place of the string that `word` starts with, and gives how far back it
    /// probably stood before. That is not checked against `at`.
    #[inline(always)]
    pub(super) fn swap(self, slots: &mut Slots, word: u64, at: usize) -> Option<usize> {
        let hash = word.wrapping_mul(self.multiplier);
        let tag = (hash >> (32 - SLOTS.ilog2())) as u32 & !(REACH - 1);
        let (entry, slot) = (tag.wrapping_add(at as u32), (hash >> (64 - SLOTS.ilog2())) as usize);
        let distance = entry.wrapping_sub(std::mem::replace(&mut slots[slot], entry));
        (distance < REACH).then_some(distance as usize)
    }
}
