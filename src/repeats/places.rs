//! A hash table that remembers where each string of a few bytes last stood.

use super::compare::hash;
use crate::block::sample::{Cost, PARTS};

/// A slot has a place in its low bits. The others are more of the hash, so that most misses are
/// known without a look at the earlier bytes.
const PLACE: u32 = (1 << 20) - 1;

#[derive(Clone, Default)]
pub struct Places<const SLOTS: usize>(Vec<u32>);

impl<const SLOTS: usize> Places<SLOTS> {
    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn slots(&mut self) -> &mut [u32; SLOTS] {
        self.0.resize(SLOTS, u32::MAX);
        self.0.first_chunk_mut().expect("it was just made")
    }
}

/// How many bytes make a string, and so about the shortest copy that is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hashing {
    multiplier: u64,
}

impl Hashing {
    /// The cheaper a `literal` is, the longer a copy must be to pay. Among few bytes, distances are
    /// short and so copies are cheap too.
    pub fn new(literal: Cost, len: usize) -> Self {
        let hashed = match literal * 10 / PARTS {
            _ if len < 64 << 10 => 5,
            ..40 => 8,
            40..55 => 7,
            _ => 6,
        };
        Self { multiplier: hash(1, hashed) }
    }

    /// Remembers the place of the string that `word` starts with, and gives the one that its slot
    /// had. That lies past any chunk if another string stood there.
    #[inline(always)]
    pub(super) fn swap<const SLOTS: usize>(
        self,
        slots: &mut [u32; SLOTS],
        word: u64,
        at: usize,
    ) -> usize {
        let hash = word.wrapping_mul(self.multiplier);
        let tag = (hash >> (32 - SLOTS.ilog2())) as u32 & !PLACE;
        let slot = &mut slots[(hash >> (64 - SLOTS.ilog2())) as usize];
        (std::mem::replace(slot, tag | at as u32) ^ tag) as usize
    }
}
