//! The greedy parser's way with short copies: it finds those of a whole block at once.
//!
//! Place by place, each look-up waits for the copy before it, and each copy costs a wrong guess of a
//! branch. Here each step is a loop over the block, whose loads do not wait for each other:
//!
//! 1. Pick the *seeds*: places that have a byte no greater than its neighbours. A copy has them at the
//!    same bytes as its source, so the other places need no look.
//! 2. Swap each into the tables, which gives it a distance.
//! 3. Where that differs from the last seed's, compare the bytes around the two places.
//! 4. Choose among those copies from left to right, and make commands of them.
//!
//! ```text
//! a hip hop and a hip hop     A marked byte is no greater than its two neighbours, and a seed's
//!  ^   ^   ^   ^ ^   ^        string starts two bytes before it. "ip hop" is one, both times.
//! ```

use std::hint::select_unpredictable;
use std::ops::Range;

use fearless_simd::{dispatch, prelude::*, u8x64, u32x8, u32x16};

use super::command::{BATCH, Batch, Command, HEAD_START, LastCopy, SHORTEST_COPY};
use super::compare::{VECTOR, agreeing, ahead, behind, word};
use super::hash_table::{REACH, Slots};
use super::long_range::FarCopy;
use crate::kernel::{Kernel, LINE};

/// The lists of a longer block would leave the first-level cache.
pub const BLOCK: usize = 2 << 10;
/// A block ends at least so many bytes before its window does.
pub const MARGIN: usize = LINE + VECTOR;
const LANES: usize = 16;
const ROOM: usize = BLOCK + LINE + LANES;
/// Of the vector that is compared, so many bytes lie before the seed.
const BEFORE: usize = 8;
/// Where the least byte lies in a seed's string, and its neighbours from the nearest on. It is near the
/// middle, so that bytes outside the string have little say.
const LEAST: usize = 2;
const NEIGHBOURS: [isize; 6] = [1, -1, 2, -2, 3, -3];
/// So few bytes are not worth a command. A copy must add more to the one before, and it replaces that one
/// if it would leave it fewer.
const TOO_FEW: u32 = 3;

/// For each value of a byte, where its ones are.
static ONES: [[u32; 8]; 256] = {
    let (mut table, mut n) = ([[0; 8]; 256], 0usize);
    while n < 256 * 8 {
        let (bits, lane) = (n / 8, n % 8);
        table[bits][(bits % (1 << lane)).count_ones() as usize] = lane as u32;
        n += 1;
    }
    table
};

#[derive(Clone, Copy, Default)]
struct Candidate {
    seed: u32,
    distance: u32,
    /// A bit for each byte of the vector around the seed that its source has too.
    same: u32,
}

#[derive(Clone, Copy, Default)]
struct Choice {
    candidate: u32,
    end: u32,
}

/// The lists of one block.
#[derive(Clone)]
pub struct Seeds {
    places: [u32; ROOM],
    /// That of seed `i` is at `i + 1`, after a 0.
    distances: [u32; ROOM],
    candidates: [Candidate; ROOM],
    /// They may overlap, and each ends after the one before.
    choices: [Choice; ROOM],
    /// Those of the choices that are not commands yet.
    waiting: Range<usize>,
}

impl Default for Seeds {
    fn default() -> Self {
        Self {
            places: [0; _],
            distances: [0; _],
            candidates: [Candidate::default(); _],
            choices: [Choice::default(); _],
            waiting: 0..0,
        }
    }
}

impl Seeds {
    pub fn waiting(&self) -> usize {
        self.waiting.len()
    }

    /// Chooses copies for a block, which go on from where the last command has `covered`.
    pub fn search(
        &mut self,
        kernel: Kernel,
        window: &[u8],
        (block, covered): (Range<usize>, usize),
        neighbours: usize,
        (short, long): (Slots, Option<Slots>),
    ) {
        let (level, block) = (kernel.level(), block.start.max(BEFORE)..block.end);
        let seeds = dispatch!(level, simd => self.pick(simd, window, block, neighbours));
        dispatch!(level, _ => self.look_up(window, seeds, short, long));
        let candidates = dispatch!(level, simd => self.compare(simd, window, seeds));
        dispatch!(level, simd => self.choose(simd, window, candidates, covered));
    }

    /// Lets a far copy wait as if it had been chosen.
    pub fn accept(&mut self, far: FarCopy) {
        // It poses as a seed whose vector starts with the copy, and agrees throughout.
        let (seed, distance) = ((far.start + BEFORE) as u32, far.distance as u32);
        self.candidates[0] = Candidate { seed, distance, same: u32::MAX };
        (self.choices[0], self.waiting) = (Choice { candidate: 0, end: far.end as u32 }, 0..1);
    }

    #[inline(always)]
    fn pick<S: Simd>(
        &mut self,
        simd: S,
        window: &[u8],
        block: Range<usize>,
        neighbours: usize,
    ) -> usize {
        let mut count = 0;
        for at in block.clone().step_by(LINE) {
            let near = &window[at - BEFORE..][..LINE + 2 * BEFORE];
            let line = |offset: isize| {
                let start = (BEFORE + LEAST).wrapping_add_signed(offset);
                u8x64::from_slice(simd, &near[start..][..LINE])
            };
            let (own, mut least) = (line(0), line(0));
            for (i, offset) in NEIGHBOURS.into_iter().enumerate() {
                if i < neighbours {
                    least = least.min(line(offset));
                }
            }
            // Every place of a run is least. Two in a row are enough, since one finds the other. Those
            // are its sixth and seventh in this line, so that a short run gets none.
            let run = (own.simd_eq(line(1)) & own.simd_eq(line(-1))).to_bitmask();
            let from_third = run & run << 1 & run << 2;
            let (from_sixth, from_eighth) = (from_third & from_third << 3, run << 7);
            let kept = from_sixth & !from_eighth;
            let bits = own.simd_eq(least).to_bitmask() & (!run | kept) & first_bits(block.end - at);
            let (room, mut done) = (&mut self.places[count..][..LINE + 8], 0);
            let mut first = u32x8::splat(simd, at as u32);
            for byte in bits.to_le_bytes() {
                let places = first + u32x8::load_array_ref(simd, &ONES[usize::from(byte)]);
                places.store_slice(&mut room[done..][..8]);
                (first, done) = (first + 8, done + byte.count_ones() as usize);
            }
            count += done;
        }
        count
    }

    #[inline(always)]
    fn look_up(&mut self, window: &[u8], seeds: usize, mut short: Slots, long: Option<Slots>) {
        let places = self.places[..seeds].iter().map(|&at| at as usize);
        let all = places.map(|at| (word(window, at), at)).zip(&mut self.distances[1..]);
        match long {
            None => all.for_each(|((word, at), distance)| *distance = short.swap(word, at)),
            Some(mut long) => all.for_each(|((word, at), distance)| {
                let (short, long) = (short.swap(word, at), long.swap(word, at));
                *distance = select_unpredictable(long < REACH, long, short);
            }),
        }
    }

    #[inline(always)]
    fn compare<S: Simd>(&mut self, simd: S, window: &[u8], seeds: usize) -> usize {
        let mut count = 0;
        for first in (0..seeds).step_by(LINE) {
            let (places, distances) =
                (&self.places[first..][..LINE], &self.distances[first..][..=LINE]);
            let mut bits = 0;
            for i in (0..LINE).step_by(LANES) {
                let load = |all: &[u32]| u32x16::from_slice(simd, &all[i..][..LANES]);
                let (own, furthest) =
                    (load(&distances[1..]), (load(places) - BEFORE as u32).min(REACH - 1));
                // A distance of 0 wraps round, and so is too far as well.
                bits |=
                    ((own - 1).simd_lt(furthest) & own.simd_ne(load(distances))).to_bitmask() << i;
            }
            bits &= first_bits(seeds - first);
            let room = &mut self.candidates[count..][..bits.count_ones() as usize];
            count += room.len();
            for candidate in room {
                let i = bits.trailing_zeros() as usize % LINE;
                let (seed, distance) = (places[i], distances[i + 1]);
                let at = seed as usize - BEFORE;
                let same = agreeing(simd, window, at - distance as usize, at);
                (*candidate, bits) = (Candidate { seed, distance, same }, bits & (bits - 1));
            }
        }
        count
    }

    /// A candidate either takes the place of the last choice, or follows it, or is dropped.
    #[inline(always)]
    fn choose<S: Simd>(&mut self, simd: S, window: &[u8], candidates: usize, covered: usize) {
        // Choice 0 stands for the last command. Nothing starts early enough to replace that.
        let (mut last, mut count) = (Choice { candidate: 0, end: covered as u32 }, 0);
        let mut replace_before = 0;
        for (i, candidate) in self.candidates[..candidates].iter().enumerate() {
            let (start, mut end) = (candidate.start(), candidate.end());
            if candidate.may_go_on() {
                // Following each of these to its end would take quadratic time within a long copy.
                if end <= last.end {
                    continue;
                }
                end +=
                    ahead(simd, window, (end - candidate.distance) as usize, end as usize) as u32;
            }
            let (replaces, too_near) = (start < replace_before, start.max(last.end) + TOO_FEW);
            let is_chosen = end > select_unpredictable(replaces, last.end, too_near);
            let if_chosen = select_unpredictable(replaces, replace_before, too_near);
            let moved = select_unpredictable(is_chosen, if_chosen, replace_before);
            // That bound moves just when a choice follows. Asking so spares the loop some steps.
            let follows = moved > replace_before;
            (count, replace_before) = (count + usize::from(follows), moved);
            last.candidate = select_unpredictable(is_chosen, i as u32, last.candidate);
            last.end = select_unpredictable(is_chosen, end, last.end);
            self.choices[count] = last;
        }
        self.waiting = 1..1 + count;
    }

    /// Adds the waiting copies to the `count` commands in the batch, and gives the sum. One at the repeat
    /// distance goes first, since an edited copy goes on there and may have no seed left.
    #[inline(always)]
    pub fn take<S: Simd>(
        &mut self,
        simd: S,
        window: &[u8],
        last: &mut LastCopy,
        batch: &mut Batch,
        mut count: usize,
    ) -> usize {
        let (mut waiting, LastCopy { end: mut covered, mut distance }) =
            (&self.choices[self.waiting.clone()], *last);
        while count < BATCH
            && let [choice, later @ ..] = waiting
        {
            let candidate = self.candidates[choice.candidate as usize];
            let (mut start, mut end) =
                (covered.max(candidate.start() as usize), choice.end as usize);
            // Where four bytes in a row are those at the repeat distance.
            let same = agreeing(simd, window, covered - distance, covered);
            let pairs = same & same >> 1;
            let gap = (pairs & pairs >> 2).trailing_zeros() as usize;
            if gap <= (start - covered + HEAD_START).min(VECTOR - 1)
                && let repeat = covered + gap
                && let reach = repeat + ahead(simd, window, repeat - distance, repeat)
                && (repeat + SHORTEST_COPY <= start || reach + 1 >= end)
            {
                (start, end) = (repeat, reach);
            } else {
                waiting = later;
                if end < start + SHORTEST_COPY {
                    continue;
                }
                distance = candidate.distance as usize;
                // The bytes before its vector are seldom in the cache.
                if candidate.may_go_back() & (start > covered) {
                    start -= behind(simd, window, start - distance, start, start - covered)
                        .min(start - covered);
                }
            }
            batch.set(count, Command { literals: start - covered, len: end - start, distance });
            (count, covered) = (count + 1, end);
        }
        self.waiting.start = self.waiting.end - waiting.len();
        *last = LastCopy { end: covered, distance };
        count
    }
}

/// A candidate's start and end are as far as its vector shows.
impl Candidate {
    #[inline(always)]
    fn end(self) -> u32 {
        self.seed + (self.same >> BEFORE).trailing_ones()
    }

    /// Whether it agrees up to the end of its vector.
    #[inline(always)]
    fn may_go_on(self) -> bool {
        !self.same >> BEFORE == 0
    }

    /// Whether it agrees from the start of its vector.
    #[inline(always)]
    fn may_go_back(self) -> bool {
        self.same.trailing_ones() >= BEFORE as u32
    }

    #[inline(always)]
    fn start(self) -> u32 {
        self.seed - (self.same << (VECTOR - BEFORE)).leading_ones()
    }
}

/// A mask of `count` bits, from 1 on, or of all 64.
#[inline(always)]
fn first_bits(count: usize) -> u64 {
    u64::MAX >> LINE.saturating_sub(count)
}
