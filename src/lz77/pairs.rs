//! The quicker finder of the lazy parser: two hash tables, for short strings and for long, in which each
//! slot has the latest two places with that hash.
//!
//! A place that is no candidate is given out as the distance 1, which is always worth a look. So every
//! search gives the same number of distances, and no branch depends on how many were found.

use fearless_simd::{prelude::*, u8x64, u32x16};

use super::finder::{BLOCK, Finder, Hashes, LANES, Table, TableMemory, places};
use super::hash_table::REACH;
use crate::kernel::prefetch;

pub const PAIR: usize = 2;

pub struct Pairs<'a> {
    /// In each, the latest is first.
    pairs: &'a mut [[u32; PAIR]],
    /// Each with where its pairs start.
    tables: [(Table, u32); 2],
    window: &'a [u8],
    entered: usize,
    /// For each table and half of a pair, how far back the candidates of the last block's places lie.
    found: [[[[u32; LANES]; 4]; PAIR]; 2],
    /// A bit for each of those places that has any.
    has_any: u64,
    /// Where the block starts whose pairs have been fetched, and its hashes.
    next: (usize, [Hashes; 2]),
}

impl<'a> Pairs<'a> {
    /// The places from `unentered` on are not in the tables yet.
    pub fn new(
        memory: &'a mut TableMemory,
        tables: [Table; 2],
        window: &'a [u8],
        unentered: usize,
    ) -> Self {
        let (pairs, tables) = memory.open(tables);
        let (found, next) = ([[[[1; _]; _]; _]; _], (usize::MAX, Default::default()));
        Self { pairs, tables, window, entered: unentered, found, has_any: 0, next }
    }
}

impl Finder for Pairs<'_> {
    #[inline(always)]
    fn entered(&mut self) -> &mut usize {
        &mut self.entered
    }

    #[inline(always)]
    fn likely<S: Simd>(&mut self, simd: S, at: usize) -> u64 {
        self.enter_before(simd, at + 1);
        !(!self.has_any >> ((at + BLOCK - self.entered) % BLOCK))
    }

    #[inline(always)]
    fn search<S: Simd>(&mut self, simd: S, at: usize, mut each: impl FnMut(usize)) {
        self.enter_before(simd, at + 1);
        let within = (at + BLOCK - self.entered) % BLOCK;
        for found in self.found.as_flattened() {
            each(found[within % 4][within / 4] as usize);
        }
    }

    #[inline(always)]
    fn enter_before<S: Simd>(&mut self, simd: S, end: usize) {
        while self.entered < end {
            let (at, pairs, is_fetched) =
                (self.entered, &mut *self.pairs, self.next.0 == self.entered);
            let mut any = u32x16::splat(simd, 0);
            for k in 0..2 {
                let (table, next, found) =
                    (self.tables[k], &mut self.next.1[k], &mut self.found[k]);
                let own = if is_fetched {
                    *next
                } else {
                    Hashes::of(simd, table, 2 + k, self.window, at)
                };
                *next = Hashes::of(simd, table, 2 + k, self.window, at + BLOCK);
                for i in 0..LANES {
                    for j in 0..4 {
                        prefetch(simd, pairs.as_ptr().wrapping_add(next.rows[j][i] as usize));
                        let pair = &mut pairs[own.rows[j][i] as usize];
                        let earlier = *pair;
                        *pair = [own.entries[j][i], earlier[0]];
                        [found[0][j][i], found[1][j][i]] = earlier;
                    }
                }
                for j in 0..4 {
                    let entries = u32x16::load_array_ref(simd, &own.entries[j]);
                    let furthest = places(simd, at + j).min(REACH - 1);
                    for found in &mut *found {
                        let distances = entries - u32x16::load_array_ref(simd, &found[j]);
                        let is_known = (distances - 1).simd_lt(furthest);
                        any |= is_known
                            .select(u32x16::splat(simd, 0xff << (8 * j)), u32x16::splat(simd, 0));
                        is_known
                            .select(distances, u32x16::splat(simd, 1))
                            .store_slice(&mut found[j]);
                    }
                }
            }
            self.has_any = any.bitcast::<u8x64<S>>().simd_ne(0).to_bitmask();
            (self.entered, self.next.0) = (at + BLOCK, at + BLOCK);
        }
    }
}
