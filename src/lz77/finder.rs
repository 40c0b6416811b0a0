//! What the two finders that enter every place share: their calls, their tables, and the hashing of a
//! block of places.

use fearless_simd::{prelude::*, u8x64, u32x16};

use super::hash_table::REACH;
use crate::kernel::LINE;

/// Places are entered so many at a time, before any of them is searched. Meanwhile the rows of the next
/// block are fetched.
pub const BLOCK: usize = LINE;
pub const LANES: usize = BLOCK / 4;
pub const LONGEST_STRING: usize = 16;
/// No place is searched that has fewer bytes after it.
pub const MARGIN: usize = 2 * BLOCK + LONGEST_STRING + 4;
const ODD: u32 = 0x9e37_79b1;

/// Places are asked about in rising order.
pub trait Finder {
    /// Gives `each` the distance of every place that may start as `at` does.
    fn search<S: Simd>(&mut self, simd: S, at: usize, each: impl FnMut(usize));

    /// A bit for each place from `at` on, which is 0 only if a search there would find nothing.
    fn likely<S: Simd>(&mut self, simd: S, at: usize) -> u64;

    /// Enters whole blocks until all places before `end` are in.
    fn enter_before<S: Simd>(&mut self, simd: S, end: usize);

    /// The first place that is not in the tables yet.
    fn entered(&mut self) -> &mut usize;

    /// Leaves out all but the first and the last `ends` places before `at`, in a window of `len` bytes. The
    /// copy that covers them has a source with the same strings.
    #[inline(always)]
    fn skip_to<S: Simd>(&mut self, simd: S, at: usize, ends: usize, len: usize) {
        let entered = *self.entered();
        if at > entered + 2 * (ends + BLOCK) && at + MARGIN <= len {
            self.enter_before(simd, entered + ends);
            *self.entered() = at - ends;
        }
    }
}

/// One table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Table {
    /// The bytes in a string: up to 8, or more in the last of several tables.
    pub string: usize,
    /// It has up to 2^`bits` rows.
    pub bits: u32,
    /// How many places of a row are tried.
    pub depth: u32,
}

/// The tables of a window. Each entry is a place plus a tag, as in a [`HashTable`](super::hash_table::HashTable).
#[derive(Clone, Default)]
pub struct TableMemory {
    entries: Vec<u32>,
    /// The most that the window will have, until the entries are cleared for it.
    window: usize,
    is_clear: bool,
}

impl TableMemory {
    pub fn clear(&mut self, window: usize) {
        (self.window, self.is_clear) = (window, false);
    }

    /// The rows, none of which crosses a cache line, and each table with where its own start.
    pub fn open<const ROW: usize, const N: usize>(
        &mut self,
        tables: [Table; N],
    ) -> (&mut [[u32; ROW]], [(Table, u32); N]) {
        // Half-full rows lose few places.
        let most = (2 * self.window / ROW).max(2).ilog2();
        let mut len = 0;
        let tables = tables.map(|table| {
            let (first, bits) = (len as u32, table.bits.min(most));
            len += 1 << bits;
            (Table { bits, ..table }, first)
        });
        if !std::mem::replace(&mut self.is_clear, true) {
            self.entries.clear();
            self.entries.reserve_exact(len * ROW + LANES);
            self.entries.resize(len * ROW + LANES, 0);
        }
        let start = self.entries.as_ptr().addr().wrapping_neg() % LINE / size_of::<u32>();
        (self.entries[start..].as_chunks_mut().0, tables)
    }
}

/// Every fourth place of the block that starts `at`.
#[inline(always)]
pub fn places<S: Simd>(simd: S, at: usize) -> u32x16<S> {
    u32x16::from_slice(simd, &std::array::from_fn::<_, LANES, _>(|i| 4 * i as u32)) + at as u32
}

/// For each place of a block, its row and what that is to hold for it. Place `4 * i + j` is at `[j][i]`.
#[derive(Clone, Copy, Default)]
pub struct Hashes {
    pub rows: [[u32; LANES]; 4],
    pub entries: [[u32; LANES]; 4],
}

impl Hashes {
    /// For a table whose strings have up to so many `words` of 4 bytes, and whose rows start at `first`.
    #[inline(always)]
    pub fn of<S: Simd>(
        simd: S,
        (table, first): (Table, u32),
        words: usize,
        window: &[u8],
        at: usize,
    ) -> Self {
        let (bytes, mut hashes) = (&window[at..][..BLOCK + LONGEST_STRING + 4], Self::default());
        for j in 0..4 {
            let mut hash = u32x16::splat(simd, 0);
            for word in 0..words {
                let mask = !(u64::MAX << (8 * table.string.saturating_sub(4 * word).min(4))) as u32;
                let word: u32x16<S> =
                    u8x64::from_slice(simd, &bytes[j + 4 * word..][..LINE]).bitcast();
                hash = ((hash ^ hash >> 15) + (word & mask)) * ODD;
            }
            ((hash >> (32 - table.bits)) + first).store_slice(&mut hashes.rows[j]);
            ((hash << table.bits & !(REACH - 1)) + places(simd, at + j))
                .store_slice(&mut hashes.entries[j]);
        }
        hashes
    }
}
