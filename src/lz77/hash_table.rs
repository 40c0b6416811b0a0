//! A hash table that remembers where each string of a few bytes last stood.

use super::compare::hash;

/// The most slots that a table has. Knowing it spares the checks of bounds.
const SLOTS: usize = 1 << 17;
/// A slot is a place plus a *tag*: more of the hash, in the bits above these. So most misses are
/// known without a look at the earlier bytes, since they seem to lie further back than this.
pub const REACH: u32 = 1 << 24;

/// How a string picks its slot, or its row of slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hashing {
    multiplier: u64,
    shift: u32,
}

impl Hashing {
    /// For strings of `len` bytes, up to 8, and 2^`bits` slots.
    pub fn new(len: usize, bits: u32) -> Self {
        Self { multiplier: hash(1, len), shift: 32 - bits }
    }

    /// The slot of the string that `word` starts with, and what it is to hold for the place `at`.
    #[inline(always)]
    pub fn entry(self, word: u64, at: usize) -> (usize, u32) {
        let hash = word.wrapping_mul(self.multiplier) >> self.shift;
        ((hash >> 32) as usize, (hash as u32 & !(REACH - 1)).wrapping_add(at as u32))
    }
}

#[derive(Clone, Default)]
pub struct HashTable {
    slots: Vec<u32>,
    /// How many of them have been cleared for this window.
    used: usize,
}

impl HashTable {
    pub fn clear(&mut self) {
        self.used = 0;
    }

    /// With strings of `len` bytes in 2^`bits` slots.
    pub fn open(&mut self, len: usize, bits: u32) -> Slots<'_> {
        if self.slots.is_empty() {
            // These zeros cost nothing until they are touched.
            (self.slots, self.used) = (vec![0; SLOTS], SLOTS);
        }
        if self.used < 1 << bits {
            self.slots[self.used..1 << bits].fill(0);
            self.used = 1 << bits;
        }
        Slots {
            slots: self.slots.first_chunk_mut().expect("it has them all"),
            hashing: Hashing::new(len, bits),
        }
    }
}

pub struct Slots<'a> {
    slots: &'a mut [u32; SLOTS],
    hashing: Hashing,
}

impl Slots<'_> {
    /// Remembers the place of the string that `word` starts with, and gives how far back it probably
    /// stood before, or else at least [`REACH`]. That is not checked against `at`.
    #[inline(always)]
    pub fn swap(&mut self, word: u64, at: usize) -> u32 {
        let (slot, entry) = self.hashing.entry(word, at);
        entry.wrapping_sub(std::mem::replace(&mut self.slots[slot % SLOTS], entry))
    }

    #[inline(always)]
    pub fn borrow(&mut self) -> Slots<'_> {
        Slots { slots: self.slots, hashing: self.hashing }
    }
}
