//! Counts bytes: in tables, unless a few values make up most of them.

use fearless_simd::{prelude::*, u8x32};

use super::common::{BATCH, Common, GROUP};
use crate::buffer::Buffer;
use crate::huffman::{Frequencies, SYMBOLS};
use crate::kernel::{SLACK, front};

/// Neighbours go to different tables, so that a run of one byte does not wait on one counter.
const TABLES: usize = 8;
/// The words in a row. Loading them early means that no counter waits for its address.
const AHEAD: usize = 4;

#[inline(always)]
pub fn count<S: Simd>(simd: S, bytes: &[u8], scratch: &mut Buffer) -> Frequencies {
    let mut counts = Frequencies::ZERO;
    for batch in bytes.chunks(BATCH) {
        if is_run(simd, batch) {
            counts.0[usize::from(batch[0])] += batch.len() as u32;
            continue;
        }
        let mut left = batch;
        // Of two common values with the same low half, one has to wait for the second round.
        for others in scratch.get(2 * (BATCH + SLACK)).chunks_exact_mut(BATCH + SLACK) {
            let (groups, rest) = left.as_chunks();
            let Some(common) = Common::of(groups) else { break };
            let len = common.count(simd, groups, &mut counts, others);
            others[len..][..rest.len()].copy_from_slice(rest);
            left = &others[..len + rest.len()];
        }
        in_tables(left, &mut counts);
    }
    counts
}

#[inline(always)]
fn is_run<S: Simd>(simd: S, bytes: &[u8]) -> bool {
    let (groups, rest) = bytes.as_chunks::<GROUP>();
    for group in groups {
        let mut differences = u8x32::splat(simd, 0);
        for vector in group.as_chunks().0 {
            differences |= u8x32::load_array_ref(simd, vector) ^ bytes[0];
        }
        if !differences.simd_eq(0).all_true() {
            return false;
        }
    }
    rest.iter().all(|&byte| byte == bytes[0])
}

#[inline(always)]
fn in_tables(bytes: &[u8], counts: &mut Frequencies) {
    if bytes.len() < 512 {
        return counts.add_bytes(bytes);
    }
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
    counts.add_bytes(rest);
    for (byte, count) in counts.0.iter_mut().enumerate() {
        *count += tables.iter().map(|table| table[byte]).sum::<u32>();
    }
}
