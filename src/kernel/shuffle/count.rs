//! Counts bytes in tables.

use fearless_simd::prelude::*;

use crate::buffer::Buffer;
use crate::huffman::{Frequencies, SYMBOLS};

/// Neighbours go to different tables, so that a run of one byte does not wait on one counter.
const TABLES: usize = 8;

#[inline(always)]
pub fn count<S: Simd>(_: S, bytes: &[u8], _scratch: &mut Buffer) -> Frequencies {
    // The odd length keeps a byte's counters out of one cache set.
    let mut tables = [[0u32; SYMBOLS + 16]; TABLES];
    let (words, rest) = bytes.as_chunks::<TABLES>();
    for word in words {
        for (table, &byte) in tables.iter_mut().zip(word) {
            table[usize::from(byte)] += 1;
        }
    }
    let mut counts = Frequencies::of(rest);
    for table in &tables {
        for (count, more) in counts.0.iter_mut().zip(table) {
            *count += more;
        }
    }
    counts
}
