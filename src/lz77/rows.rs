//! The finder of the lazy and the optimal parser: hash tables in which each slot is a *row* of the
//! latest places with that hash.
//!
//! A row fills a cache line, and one vector compares all its tags. Each table is for strings of another
//! length. A short string has its nearest places in its row, and a long one reaches further back.

use fearless_simd::{prelude::*, u8x64, u32x16};

use super::hash_table::REACH;
use crate::kernel::{LINE, prefetch};

const ROW: usize = 16;
/// Places are entered so many at a time, before any of them is searched. Meanwhile the rows of the next
/// block are fetched.
const BLOCK: usize = LINE;
const LONGEST_STRING: usize = 16;
/// No place is searched that has fewer bytes after it.
pub const MARGIN: usize = 2 * BLOCK + LONGEST_STRING + 4;
const ODD: u32 = 0x9e37_79b1;

/// One table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Table {
    /// The bytes in a string: up to 8, or 16 in a fourth table.
    pub string: usize,
    /// It has up to 2^`bits` rows.
    pub bits: u32,
    /// How many places of a row are tried.
    pub depth: u32,
}

impl Table {
    pub fn memory(self) -> usize {
        size_of::<Row>() << self.bits
    }
}

/// The latest is first. Each is a place plus a tag, as in a [`HashTable`](super::hash_table::HashTable).
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Row([u32; ROW]);

#[derive(Clone, Default)]
pub struct Rows {
    rows: Vec<Row>,
    /// The most that the window will have, until the rows are cleared for it.
    window: usize,
    is_clear: bool,
}

impl Rows {
    pub fn clear(&mut self, window: usize) {
        (self.window, self.is_clear) = (window, false);
    }

    /// The places from `unentered` on are not in the tables yet.
    pub fn open<'a, const N: usize>(
        &'a mut self,
        tables: [Table; N],
        window: &'a [u8],
        unentered: usize,
    ) -> Finder<'a, N> {
        // Half-full rows lose few places.
        let most = (2 * self.window / ROW).max(2).ilog2();
        let mut len = 0;
        let tables = tables.map(|table| {
            let (first, bits) = (len as u32, table.bits.min(most));
            len += 1 << bits;
            (Table { bits, ..table }, first)
        });
        if !std::mem::replace(&mut self.is_clear, true) {
            self.rows.clear();
            self.rows.reserve_exact(len);
            self.rows.resize(len, Row([0; ROW]));
        }
        let (found, next) = ([[Row([0; ROW]); N]; BLOCK], (usize::MAX, [Hashes::default(); N]));
        Finder { rows: &mut self.rows, tables, window, entered: unentered, found, next }
    }
}

/// For each place of a block, its row and what that is to hold for it. Place `4 * i + j` is at `[j][i]`.
#[derive(Clone, Copy, Default)]
struct Hashes {
    rows: [[u32; ROW]; 4],
    entries: [[u32; ROW]; 4],
}

impl Hashes {
    /// For a table whose strings have up to so many `words` of 4 bytes, and whose rows start at `first`.
    #[inline(always)]
    fn of<S: Simd>(
        simd: S,
        (table, first): (Table, u32),
        words: usize,
        window: &[u8],
        at: usize,
    ) -> Self {
        let (bytes, mut hashes) = (&window[at..][..BLOCK + LONGEST_STRING + 4], Self::default());
        let places = u32x16::from_slice(simd, &std::array::from_fn::<_, ROW, _>(|i| 4 * i as u32))
            + at as u32;
        for j in 0..4 {
            let mut hash = u32x16::splat(simd, 0);
            for word in 0..words {
                let mask = !(u64::MAX << (8 * table.string.saturating_sub(4 * word).min(4))) as u32;
                let word: u32x16<S> =
                    u8x64::from_slice(simd, &bytes[j + 4 * word..][..LINE]).bitcast();
                hash = ((hash ^ hash >> 15) + (word & mask)) * ODD;
            }
            ((hash >> (32 - table.bits)) + first).store_slice(&mut hashes.rows[j]);
            ((hash << table.bits & !(REACH - 1)) + places + j as u32)
                .store_slice(&mut hashes.entries[j]);
        }
        hashes
    }
}

pub struct Finder<'a, const N: usize> {
    rows: &'a mut [Row],
    /// Each with where its rows start.
    tables: [(Table, u32); N],
    window: &'a [u8],
    /// The first place that is not in its rows yet.
    entered: usize,
    /// For each place of the last block, how far back those in its rows lie.
    found: [[Row; N]; BLOCK],
    /// Where the block starts whose rows have been fetched, and its hashes.
    next: (usize, [Hashes; N]),
}

impl<const N: usize> Finder<'_, N> {
    /// Leaves out all but the first and the last `ends` places before `at`. The copy that covers them
    /// has a source with the same strings.
    #[inline(always)]
    pub fn skip_to<S: Simd>(&mut self, simd: S, at: usize, ends: usize) {
        if at > self.entered + 2 * (ends + BLOCK) && at + MARGIN <= self.window.len() {
            self.enter_before(simd, self.entered + ends);
            self.entered = at - ends;
        }
    }

    /// Gives `each` the distance of every place that may start as `at` does, about nearest first. Places
    /// are asked about in rising order.
    #[inline(always)]
    pub fn search<S: Simd>(&mut self, simd: S, at: usize, mut each: impl FnMut(usize)) {
        self.enter_before(simd, at + 1);
        let mut seen = 0;
        for (Row(distances), (table, _)) in
            self.found[(at + BLOCK - self.entered) % BLOCK].iter().zip(&self.tables)
        {
            // What lies nearer than the last place from a shorter string's row was in that row too.
            let all = u32x16::load_array_ref(simd, distances);
            let mut places =
                (all.simd_gt(seen) & all.simd_lt(REACH.min(at as u32 + 1))).to_bitmask() as u32;
            for _ in 0..places.count_ones().min(table.depth) {
                seen = distances[places.trailing_zeros() as usize % ROW];
                places &= places - 1;
                each(seen as usize);
            }
        }
    }

    #[inline(always)]
    fn enter_before<S: Simd>(&mut self, simd: S, end: usize) {
        while self.entered < end {
            let (at, rows, is_fetched) =
                (self.entered, &mut *self.rows, self.next.0 == self.entered);
            for (k, (&table, next)) in self.tables.iter().zip(&mut self.next.1).enumerate() {
                let words = if k == 3 { LONGEST_STRING / 4 } else { 2 };
                let own = if is_fetched {
                    *next
                } else {
                    Hashes::of(simd, table, words, self.window, at)
                };
                *next = Hashes::of(simd, table, words, self.window, at + BLOCK);
                for (i, found) in self.found.as_chunks_mut::<4>().0.iter_mut().enumerate() {
                    for (j, found) in found.iter_mut().enumerate() {
                        prefetch(simd, rows.as_ptr().wrapping_add(next.rows[j][i] as usize));
                        let (Row(row), entry) =
                            (&mut rows[own.rows[j][i] as usize], own.entries[j][i]);
                        if k == N - 1 {
                            let place =
                                row[0].wrapping_sub(entry).wrapping_add((at + 4 * i + j) as u32);
                            prefetch(
                                simd,
                                self.window.as_ptr().wrapping_add((place as usize).min(at)),
                            );
                        }
                        let (entry, earlier) =
                            (u32x16::splat(simd, entry), u32x16::load_array_ref(simd, row));
                        entry.slide::<{ ROW - 1 }>(earlier).store_slice(row);
                        (entry - earlier).store_slice(&mut found[k].0);
                    }
                }
            }
            (self.entered, self.next.0) = (at + BLOCK, at + BLOCK);
        }
    }
}
