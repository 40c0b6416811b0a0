//! The lazy parser: follows a hash chain of earlier places that start alike, weighs each copy
//! against the literals that it would replace, and waits if the next byte has a better one.
//!
//! Only a few links are followed from any place, so no input makes it slow.

use fearless_simd::prelude::*;

use super::Text;
use super::command::{BATCH, Batch, Command, SHORTEST_COPY};
use super::compare::{ahead, behind, hash, word};
use super::long_range::FarCopy;
use crate::kernel::{POINT, times_log2};

/// The bytes that a chain's places share, and those of the table for long copies. Where few values
/// occur, chains are too crowded to reach far, and only the table does.
const CHAINED: usize = 4;
const LONG: usize = 8;
/// A copy is taken without looking further if it has this many bytes for each link allowed.
const ENOUGH_PER_LINK: usize = 20;
/// After a long copy there are few places to search, so each gets one more link for so many of its
/// bytes, up to so many times the usual number.
const BYTES_PER_LINK: usize = 12;
const MOST_DEEPENING: usize = 6;
/// For how many bytes a copy waits to see whether a better one starts.
const LONGEST_WAIT: usize = 2;
/// After so many places without a copy the stride grows by one.
const PATIENCE: usize = 256;
/// Prices count sixteenths of a bit.
const PRICE_OF_A_BIT: i32 = 16;
/// About what a command costs beside the bits of its distance, and in all at the repeat distance.
const COMMAND_BITS: i32 = 10;
const REPEAT_BITS: i32 = 8;
/// The most that a byte is worth if another copy would cover it.
const COPIED_BYTE: i32 = 4 * PRICE_OF_A_BIT;

#[derive(Clone, Default)]
pub struct HashChains {
    /// For each hash, its latest place plus 1: first the chains' and then the table's.
    heads: Vec<u32>,
    /// For each of the latest places, the one before it with the same hash, plus 1.
    links: Vec<u32>,
    /// How many places have a link: a power of two.
    reach: usize,
    /// Where the bytes that were last parsed end.
    parsed: usize,
}

impl HashChains {
    pub fn clear(&mut self, window: usize) {
        self.reach = window.next_power_of_two().min(1 << 20);
        self.heads.clear();
    }
}

/// What each byte costs as a literal, by a sample.
fn prices(bytes: &[u8]) -> [i32; 256] {
    let mut counts = [1u32; 256];
    // Runs go into copies, so they say nothing of the literals.
    let pairs = bytes.windows(2).step_by(bytes.len() >> 14 | 1).filter(|pair| pair[0] != pair[1]);
    pairs.for_each(|pair| counts[usize::from(pair[0])] += 1);
    let log = |n: u32| ((times_log2(n) / u64::from(n) * PRICE_OF_A_BIT as u64) >> POINT) as i32;
    let total = log(counts.iter().sum());
    counts.map(|count| (total - log(count)).clamp(PRICE_OF_A_BIT, 9 * PRICE_OF_A_BIT))
}

#[derive(Clone, Copy, Default)]
struct Found {
    len: usize,
    distance: usize,
    /// What it saves against literals.
    gain: i32,
}

pub struct Lazy<'a> {
    heads: &'a mut [u32],
    links: &'a mut [u32],
    hash_bits: u32,
    window: &'a [u8],
    /// Those that have not been passed.
    far: &'a [FarCopy],
    prices: [i32; 256],
    /// The first place that is not in its chain yet.
    entered: usize,
    /// Where the last copy ended, and its distance.
    covered: usize,
    distance: usize,
    /// How many links are followed: at the least, and just now.
    least_depth: usize,
    depth: usize,
}

impl<'a> Lazy<'a> {
    pub fn new(
        HashChains { heads, links, reach, parsed }: &'a mut HashChains,
        hash_bits: u32,
        depth: usize,
        Text { window, start, .. }: Text<'a>,
        far: &'a [FarCopy],
    ) -> Self {
        if std::mem::replace(parsed, window.len()) > start {
            heads.clear();
        }
        heads.resize(2 << hash_bits, 0);
        links.resize(links.len().max(*reach), 0);
        let links = &mut links[..*reach];
        Self {
            heads,
            links,
            hash_bits,
            window,
            far,
            prices: prices(&window[start..]),
            entered: start,
            covered: start,
            distance: 0,
            least_depth: depth,
            depth,
        }
    }

    /// Puts the next commands into the batch, and says how many.
    #[inline(always)]
    pub fn fill<S: Simd>(&mut self, simd: S, batch: &mut Batch) -> usize {
        let (last, mut at) = (self.window.len().saturating_sub(8), self.covered);
        for count in 0..BATCH {
            let mut copy = Found::default();
            while copy.gain <= 0 {
                if at >= last {
                    self.covered = self.window.len();
                    return count;
                }
                copy = self.best(simd, at);
                self.depth = if copy.gain > 0 { self.depth } else { self.least_depth };
                at += if copy.gain > 0 { 0 } else { 1 + (at - self.covered) / PATIENCE };
            }
            let mut wait = 1;
            while wait <= LONGEST_WAIT
                && copy.len < ENOUGH_PER_LINK * self.depth
                && at + wait < last
            {
                let later = self.best(simd, at + wait);
                if later.gain > copy.gain + wait as i32 * PRICE_OF_A_BIT {
                    (copy, at, wait) = (later, at + wait, 0);
                }
                wait += 1;
            }
            let literals = at - self.covered;
            let back = behind(simd, self.window, at - copy.distance, at, literals).min(literals);
            let Found { len, distance, .. } = copy;
            batch.set(count, Command { literals: literals - back, len: len + back, distance });
            at += len;
            self.depth =
                self.least_depth + (len / BYTES_PER_LINK).min(MOST_DEEPENING * self.least_depth);
            (self.covered, self.distance) = (at, distance);
        }
        BATCH
    }

    /// Puts a place at the head of its chain and into the table, and gives what they had.
    #[inline(always)]
    fn enter(&mut self, at: usize) -> [u32; 2] {
        let word = word(self.window, at);
        let slot = |len: usize| (hash(word, len) >> (64 - self.hash_bits)) as usize;
        let slots = [slot(CHAINED), (1 << self.hash_bits) + slot(LONG)];
        let earlier = slots.map(|slot| std::mem::replace(&mut self.heads[slot], at as u32 + 1));
        self.links[at & (self.links.len() - 1)] = earlier[0];
        earlier
    }

    /// The copy at `at` that gains most. Each place is asked about once, in rising order.
    #[inline(always)]
    fn best<S: Simd>(&mut self, simd: S, at: usize) -> Found {
        for place in self.entered..at {
            self.enter(place);
        }
        let [mut link, long] = self.enter(at);
        self.entered = at + 1;
        let mut best = Found { len: SHORTEST_COPY - 1, ..Found::default() };
        if self.distance > 0 {
            self.weigh(simd, at, self.distance, &mut best);
        }
        while self.far.first().is_some_and(|far| far.end <= at) {
            self.far = &self.far[1..];
        }
        if let Some(far) = self.far.first().filter(|far| far.start <= at) {
            self.weigh(simd, at, far.distance, &mut best);
        }
        for _ in 0..self.depth {
            if link == 0 || best.len >= ENOUGH_PER_LINK * self.depth {
                break;
            }
            let from = link as usize - 1;
            link = if at - from < self.links.len() {
                self.links[from & (self.links.len() - 1)]
            } else {
                0
            };
            self.weigh(simd, at, at - from, &mut best);
        }
        if long > 0 && link > 0 && best.len < ENOUGH_PER_LINK * self.depth {
            self.weigh(simd, at, at + 1 - long as usize, &mut best);
        }
        best
    }

    #[inline(always)]
    fn weigh<S: Simd>(&self, simd: S, at: usize, distance: usize, best: &mut Found) {
        // Most places differ where a longer copy would have to go on.
        if self.window.get(at + best.len) != self.window.get(at + best.len - distance) {
            return;
        }
        let len = ahead(simd, self.window, at - distance, at);
        if len <= best.len {
            return;
        }
        // Past the first bytes, the alternative is another copy rather than literals.
        let first = &self.window[at..at + len.min(8)];
        let literals: i32 = first.iter().map(|&byte| self.prices[usize::from(byte)]).sum();
        let rest = (len - first.len()) as i32 * (literals / 8).min(COPIED_BYTE);
        let far = distance.ilog2().max(6) as i32;
        let bits = if distance == self.distance { REPEAT_BITS } else { COMMAND_BITS + far };
        let gain = literals + rest - bits * PRICE_OF_A_BIT;
        if gain > best.gain {
            *best = Found { len, distance, gain };
        }
    }
}
