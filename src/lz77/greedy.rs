//! The greedy parser: remembers one place for each hash, and takes the first copy that it sees. With a
//! second table for long strings, it prefers what that has. It goes place by place, which passes over long
//! copies and noise quickly, and turns to [`Seeds`] while copies are short.
//!
//! Its time is linear whatever the input: each place costs one look-up in each table, and each
//! comparison either fails in its first vector or is passed over as a copy. Seeds keep to that too.

use std::hint::select_unpredictable;
use std::ops::Range;

use fearless_simd::{dispatch, prelude::*};

use super::Text;
use super::command::{BATCH, Batch, Command, HEAD_START, LastCopy};
use super::compare::{VECTOR, ahead, behind, word};
use super::hash_table::{HashTable, REACH, Slots};
use super::long_range::FarCopy;
use super::seeds::{BLOCK, MARGIN, Seeds};
use crate::cost::{BIT, Cost};
use crate::kernel::{Kernel, prefetch};

/// The stride starts afresh at this, or else a copy could fall between the places.
const LONGEST_STRIDE: usize = 128;
/// A copy is dropped if the next one covers all but fewer than this many of its bytes.
const NEEDLESS: usize = 4;
/// A far copy is taken if nearer ones have covered none of so many of its bytes, and if it has as
/// many left.
const FAR_WAIT: usize = 24;
/// One of this length is taken at once.
const SURE: usize = 256;
/// In a patch, a gap of so many bytes after such a copy is an edit. The table then gets this much of
/// the base around it.
const SHORTEST_EDIT: usize = 16;
const EDIT_REACH: Range<usize> = 512..8192;
/// Of bytes that were not parsed, one place in so many is entered. That is in step with no word of 2, 4
/// or 8 bytes.
const WARM_STRIDE: usize = 3;
/// The same for the rest of a patch's history, where a new row may have its like anywhere. That is worth
/// its time if the far copies leave over one byte for so many of the history.
const SKIM_STRIDE: usize = 7;
const SKIM_PRICE: usize = 256;
/// Within so few bytes, distances are short and so even short copies pay.
const SMALL_WINDOW: usize = 64 << 10;
/// The cheaper a literal is, the longer a copy must be to pay: one byte more below each of these costs.
const CHEAP_LITERALS: [Cost; 2] = [4 * BIT, 5 * BIT + BIT / 2];
/// A shorter window stays in the cache and in the tables, so seeds would gain little time and lose copies.
pub const SEEDED_WINDOW: usize = 512 << 10;
/// Seeds are given up once commands have been rare for about so many bytes.
const MOST_CREDIT: usize = 8 << 10;
/// A block starts so many bytes before the end of a long copy, so that those are entered.
const TAIL: usize = 16;
/// A copy of one number that is wider than this may have no seed.
const WIDEST_SEEDED: usize = 2;
/// Bytes that cost less than this are mostly runs.
const MOSTLY_RUNS: Cost = 2 * BIT + BIT / 2;
/// Runs have few seeds, which makes those cheap. So the span up to which they are used is so many times longer.
const RUNS_LONGER: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GreedySettings {
    /// How many bytes make a string, and so about the shortest copy that is found.
    pub string: usize,
    /// The table has 2^`bits` slots, and the one for long strings 2^`long_bits`, unless that is 0.
    pub bits: u32,
    pub long_bits: u32,
    /// It moves on by `stride` bytes, and by one more for each 2^`patience` without a copy. That gets
    /// through noise quickly.
    pub stride: usize,
    pub patience: u32,
    /// It goes by seeds while a new distance comes more often than once in so many bytes. With 0 it never does.
    pub seeded_span: usize,
    /// One place in about so many is then a seed, from 2 to 7.
    pub seed_spacing: usize,
}

impl GreedySettings {
    /// 64 KiB of slots. More find a little more, and wait longer for the cache.
    pub const ONE_TABLE: Self = Self {
        string: 6,
        bits: 14,
        long_bits: 0,
        stride: 2,
        patience: 7,
        seeded_span: 0,
        seed_spacing: 3,
    };
}

/// What is kept from one parse to the next.
#[derive(Clone, Default)]
pub struct GreedyMemory {
    tables: [HashTable; 2],
    seeds: Option<Box<Seeds>>,
}

impl GreedyMemory {
    pub fn clear(&mut self) {
        self.tables.iter_mut().for_each(HashTable::clear);
    }
}

pub struct Greedy<'a> {
    short: Slots<'a>,
    long: Option<Slots<'a>>,
    settings: GreedySettings,
    window: &'a [u8],
    /// Those that have not been passed.
    far: &'a [FarCopy],
    last: LastCopy,
    is_patch: bool,
    seeds: &'a mut Option<Box<Seeds>>,
    /// Where the last block that was searched by seeds ends.
    searched: usize,
    /// How many more bytes may be searched by seeds without a command.
    credit: usize,
}

impl<'a> Greedy<'a> {
    /// The places from `unentered` on are not in the tables yet.
    pub fn new(
        GreedyMemory { tables: [short, long], seeds }: &'a mut GreedyMemory,
        mut settings: GreedySettings,
        Text { window, start, literal, width }: Text<'a>,
        unentered: usize,
        far: &'a [FarCopy],
        is_patch: bool,
    ) -> Self {
        let longer = CHEAP_LITERALS.iter().filter(|&&cost| literal < cost).count();
        let string = if window.len() < SMALL_WINDOW { 5 } else { 8.min(settings.string + longer) };
        let bits = |bits: u32| bits.min(window.len().max(1).ilog2() + 1);
        let mut short = short.open(string, bits(settings.bits));
        let mut long = (settings.long_bits > 0).then(|| long.open(8, bits(settings.long_bits)));
        if let Some(long) = long.as_mut().filter(|_| is_patch && unentered < start) {
            let copied: usize = far.iter().map(FarCopy::len).sum();
            if (window.len() - start).saturating_sub(copied) * SKIM_PRICE > unentered {
                for at in (0..unentered.saturating_sub(VECTOR)).step_by(SKIM_STRIDE) {
                    long.swap(word(window, at), at);
                }
            }
        }
        for slots in long.iter_mut().chain([&mut short]) {
            let mut slots = slots.borrow();
            for at in (unentered..start.saturating_sub(VECTOR)).step_by(8 * WARM_STRIDE) {
                let near = &window[at..at + VECTOR];
                for within in (0..8).map(|i| i * WARM_STRIDE) {
                    slots.swap(word(near, within), at + within);
                }
            }
        }
        if is_patch || width > WIDEST_SEEDED || window.len() < SEEDED_WINDOW {
            settings.seeded_span = 0;
        } else if literal < MOSTLY_RUNS {
            settings.seeded_span *= RUNS_LONGER;
        }
        let (last, searched) = (LastCopy { end: start, distance: 1 }, start);
        Self { short, long, settings, window, far, last, is_patch, seeds, searched, credit: 0 }
    }

    /// Puts the next commands into the batch, and says how many.
    pub fn fill(&mut self, kernel: Kernel, batch: &mut Batch) -> usize {
        let (level, window, mut seeded) = (kernel.level(), self.window, 0);
        while self.search_by_seeds(kernel)
            && let Some(seeds) = self.seeds
        {
            seeded =
                dispatch!(level, simd => seeds.take(simd, window, &mut self.last, batch, seeded));
            if seeded == BATCH {
                return BATCH;
            }
        }
        let start = self.last.end;
        let count = if self.long.is_some() {
            dispatch!(level, simd => self.by_places::<_, true>(simd, batch, seeded))
        } else {
            dispatch!(level, simd => self.by_places::<_, false>(simd, batch, seeded))
        };
        // Copies at the repeat distance, as in records, are found sooner and better place by place.
        let new = batch.distances[seeded..count].windows(2).filter(|pair| pair[0] != pair[1]);
        self.credit =
            (new.count() * self.settings.seeded_span).saturating_sub(self.last.end - start);
        count
    }

    /// Searches blocks until a copy is waiting. It gives up if commands have grown rare, or the end is near.
    fn search_by_seeds(&mut self, kernel: Kernel) -> bool {
        let GreedySettings { seeded_span, seed_spacing, .. } = self.settings;
        while self.seeds.as_ref().is_none_or(|seeds| seeds.waiting() == 0) {
            let at = self.searched.max(self.last.end.saturating_sub(TAIL));
            let end = (at + BLOCK).min(self.window.len().saturating_sub(MARGIN));
            if at >= end || self.credit == 0 {
                return false;
            }
            let (seeds, stop) = (self.seeds.get_or_insert_default(), next_stop(self.far, end));
            if at < stop {
                let tables = (self.short.borrow(), self.long.as_mut().map(Slots::borrow));
                seeds.search(
                    kernel,
                    self.window,
                    (at..stop, self.last.end),
                    seed_spacing - 1,
                    tables,
                );
                let credit = self.credit + seeds.waiting() * seeded_span;
                (self.credit, self.searched) =
                    (credit.min(MOST_CREDIT).saturating_sub(stop - at), stop);
            } else if let Some(&far) = self.far.split_off_first()
                // A part of a chunk may end within the copy.
                && let end = far.end.min(self.window.len())
                && self.last.end.max(far.start) + FAR_WAIT <= end
            {
                seeds.accept(FarCopy { end, ..far });
            }
        }
        true
    }

    /// Adds to the `seeded` commands in the batch, and gives the sum.
    #[inline(always)]
    fn by_places<S: Simd, const LONG: bool>(
        &mut self,
        simd: S,
        batch: &mut Batch,
        seeded: usize,
    ) -> usize {
        let Self {
            settings: GreedySettings { stride, patience, .. },
            window,
            last: LastCopy { end: mut covered, mut distance },
            ..
        } = *self;
        let (mut short, mut count) = (self.short.borrow(), seeded);
        let mut long = self.long.as_mut().filter(|_| LONG).map(Slots::borrow);
        let Some(last) = window.len().checked_sub(VECTOR).filter(|_| long.is_some() == LONG) else {
            return count;
        };
        let mut swap_long =
            |word: u64, at: usize| long.as_mut().map_or(REACH, |long| long.swap(word, at));
        // Where the literals and the copy of the batch's last command start.
        let (mut last_literals, mut last_copy) = (0, 0);
        let (mut at, mut stop) = (covered.max(self.searched), next_stop(self.far, last));
        'batch: while count < BATCH {
            let (start, back) = loop {
                if at >= stop {
                    let Some(far) = self.far.split_off_first() else { break 'batch };
                    let start = covered.max(far.start);
                    if start >= last {
                        break 'batch;
                    }
                    stop = next_stop(self.far, last);
                    // An edit often has the bytes that it replaced, in another order.
                    let (source, gap) = (far.end - far.distance, stop.saturating_sub(far.end));
                    if self.is_patch && far.len() >= SURE && gap >= SHORTEST_EDIT {
                        let reach = (2 * gap).clamp(EDIT_REACH.start, EDIT_REACH.end);
                        for at in source.saturating_sub(reach / 2)..start.min(source + reach) {
                            swap_long(word(window, at), at);
                            short.swap(word(window, at), at);
                        }
                    }
                    if start + FAR_WAIT <= far.end {
                        break (start, far.distance);
                    }
                    continue;
                }
                let near = &window[at..][..16];
                let (first, second) = (word(near, 0), word(near, 1));
                let repeats = word(near, HEAD_START) as u32
                    == word(window, at + HEAD_START - distance) as u32;
                let (within, back) = if LONG {
                    // One branch for all that may be found here mispredicts less than one for each.
                    let longs = [(0, swap_long(first, at)), (1, swap_long(second, at + 1))];
                    let shorts = [(0, short.swap(first, at)), (1, short.swap(second, at + 1))];
                    let pick =
                        |best, it: (usize, u32)| select_unpredictable(it.1 < REACH, it, best);
                    pick(pick(pick(shorts[1], shorts[0]), longs[1]), longs[0])
                } else {
                    let back = short.swap(first, at);
                    select_unpredictable(back < REACH, (0, back), (1, short.swap(second, at + 1)))
                };
                // The bytes are then on their way while a wrong guess of the branch is undone.
                prefetch(simd, window.as_ptr().wrapping_add(at - (back as usize).min(at)));
                if repeats {
                    break (at + HEAD_START, distance);
                }
                if back < REACH {
                    break (at + within, back as usize);
                }
                at += stride + ((at - covered) >> patience) % LONGEST_STRIDE;
            };
            let from = start.wrapping_sub(back);
            let len = if from < start { ahead(simd, window, from, start) } else { 0 };
            if len < NEEDLESS {
                at += 2;
                continue;
            }
            let begin = start - behind(simd, window, from, start, start - covered);
            let replaces = (begin < last_copy + NEEDLESS) & (count > seeded);
            count -= usize::from(replaces);
            last_literals = select_unpredictable(replaces, last_literals, covered);
            (last_copy, covered, distance) = (begin.max(last_literals), start + len, back);
            let (literals, len) = (last_copy - last_literals, covered - last_copy);
            batch.set(count, Command { literals, len, distance });
            (count, at) = (count + 1, covered);
            if at < last {
                let end = &window[at - 2..][..16];
                if LONG {
                    swap_long(word(window, start + 2), start + 2);
                    swap_long(word(end, 0), at - 2);
                    short.swap(word(end, 1), at - 1);
                } else {
                    short.swap(word(window, start + 1), start + 1);
                    short.swap(word(end, 0), at - 2);
                }
            }
        }
        // Once the end is reached, no later call may search the last literals again.
        self.last = LastCopy { end: if count < BATCH { window.len() } else { covered }, distance };
        count
    }
}

/// Where the search gives way to the first of the far copies, or else `end`.
#[inline(always)]
fn next_stop(far: &[FarCopy], end: usize) -> usize {
    far.first().map_or(end, |it| end.min(it.start + if it.len() < SURE { FAR_WAIT } else { 0 }))
}
