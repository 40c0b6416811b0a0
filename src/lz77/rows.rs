//! The finder of the higher levels: hash tables in which each slot is a *row* of the
//! latest places with that hash.
//!
//! A row fills a cache line, and one vector compares all its tags. Each table is for strings of another
//! length. A short string has its nearest places in its row, and a long one reaches further back.

use fearless_simd::{prelude::*, u32x16};

use super::finder::{BLOCK, Finder, Hashes, LONGEST_STRING, Table, TableMemory};
use super::hash_table::REACH;
use crate::kernel::prefetch;

pub const ROW: usize = 16;

/// The latest is first.
type Row = [u32; ROW];

#[repr(C, align(64))]
pub struct Rows<'a, const N: usize> {
    /// For each place of the last block, how far back those in its rows lie.
    found: [[Row; N]; BLOCK],
    rows: &'a mut [Row],
    /// Each with where its rows start.
    tables: [(Table, u32); N],
    window: &'a [u8],
    entered: usize,
    /// Where the block starts whose rows have been fetched, and its hashes.
    next: (usize, [Hashes; N]),
}

impl<'a, const N: usize> Rows<'a, N> {
    /// The places from `unentered` on are not in the tables yet.
    pub fn new(
        memory: &'a mut TableMemory,
        tables: [Table; N],
        window: &'a [u8],
        unentered: usize,
    ) -> Self {
        let (rows, tables) = memory.open(tables);
        let (found, next) = ([[[0; ROW]; N]; BLOCK], (usize::MAX, [Hashes::default(); N]));
        Self { rows, tables, window, entered: unentered, found, next }
    }
}

impl<const N: usize> Finder for Rows<'_, N> {
    #[inline(always)]
    fn entered(&mut self) -> &mut usize {
        &mut self.entered
    }

    #[inline(always)]
    fn likely<S: Simd>(&mut self, _: S, _: usize) -> u64 {
        u64::MAX
    }

    /// The nearest come about first.
    #[inline(always)]
    fn search<S: Simd>(&mut self, simd: S, at: usize, mut each: impl FnMut(usize)) {
        self.enter_before(simd, at + 1);
        let mut seen = 0;
        for (distances, (table, _)) in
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
                        let (row, entry) = (&mut rows[own.rows[j][i] as usize], own.entries[j][i]);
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
                        (entry - earlier).store_slice(&mut found[k]);
                    }
                }
            }
            (self.entered, self.next.0) = (at + BLOCK, at + BLOCK);
        }
    }
}
