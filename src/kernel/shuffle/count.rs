//! Counts bytes in tables.

use fearless_simd::prelude::*;

use crate::buffer::Buffer;
use crate::huffman::{Frequencies, SYMBOLS};
use crate::kernel::front;

/// Neighbours go to different tables, so that a run of one byte does not wait on one counter.
const TABLES: usize = 8;
/// The words in a row. Loading them early means that no counter waits for its address.
const AHEAD: usize = 4;

#[inline(always)]
pub fn count<S: Simd>(_: S, bytes: &[u8], _scratch: &mut Buffer) -> Frequencies {
    // The odd length keeps a byte's counters out of one cache set.
    let mut tables = [[0u32; SYMBOLS + 16]; TABLES];
    let (rows, rest) = bytes.as_chunks::<{ AHEAD * TABLES }>();
    let word = |row: &[u8], i: usize| u64::from_le_bytes(*front(&row[i * TABLES..]));
    if let Some(last) = rows.last() {
        // Each word is loaded a row before its use, and the last row's are used first.
        let mut waiting: [u64; AHEAD] = std::array::from_fn(|i| word(last, i));
        for row in rows {
            for (i, waiting) in waiting.iter_mut().enumerate() {
                let ready = std::mem::replace(waiting, word(row, i));
                for (k, table) in tables.iter_mut().enumerate() {
                    table[usize::from((ready >> (8 * k)) as u8)] += 1;
                }
            }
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
