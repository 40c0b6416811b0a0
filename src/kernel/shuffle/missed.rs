//! Looks for the bytes that a sample missed. Every kernel uses this loop.
//!
//! The set of missed bytes is a table with an entry for each low half of a byte, and in that a bit
//! for each high half. So two shuffles test a whole vector against it.
//!
//! ```text
//! byte 0x35:   entry 5 of the table   0010 1001
//!              bit 3                  0000 1000   set, so no 0x35 has been seen yet
//! ```

use fearless_simd::{prelude::*, u8x32, u16x16};

use super::{load_halves, pick};
use crate::huffman::Frequencies;

/// The bytes tested between two branches.
const STRETCH: usize = 256;
const BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];

#[inline(always)]
pub fn find_missed<S: Simd>(simd: S, bytes: &[u8], counts: &mut Frequencies) {
    // One table for the bytes below 128, and one for the others.
    let mut tables = [[0; 16]; 2];
    for (high, row) in counts.0.as_chunks::<16>().0.iter().enumerate() {
        for (entry, &count) in tables[high / 8].iter_mut().zip(row) {
            *entry |= if count == 0 { BITS[high] } else { 0 };
        }
    }
    let bits = load_halves(simd, &BITS, &BITS);
    let (stretches, rest) = bytes.as_chunks::<STRETCH>();
    for stretch in stretches {
        if tables == [[0; 16]; 2] {
            return;
        }
        let [below, above] = tables.each_ref().map(|table| load_halves(simd, table, table));
        let mut missed = u8x32::splat(simd, 0);
        for vector in stretch.as_chunks().0 {
            let vector = u8x32::load_array_ref(simd, vector);
            let high = (vector.bitcast::<u16x16<S>>() >> 4).bitcast::<u8x32<S>>() & 15;
            let entry = pick(simd, below, vector) | pick(simd, above, vector ^ 0x80);
            missed |= entry & pick(simd, bits, high);
        }
        if !missed.simd_eq(0).all_true() {
            note(stretch, counts, &mut tables);
        }
    }
    note(rest, counts, &mut tables);
}

#[cold]
fn note(bytes: &[u8], counts: &mut Frequencies, tables: &mut [[u8; 16]; 2]) {
    for byte in bytes.iter().map(|&byte| usize::from(byte)) {
        if counts.0[byte] == 0 {
            counts.0[byte] = 1;
            tables[byte / 128][byte % 16] &= !BITS[byte / 16];
        }
    }
}
