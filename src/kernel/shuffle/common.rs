//! Counts 16 common byte values without touching a counter for each, and sets the others aside.
//!
//! There is one common value for each low half of a byte, so one shuffle tells whether a byte is
//! among them. Two more turn it into one of 16 bits. Those bits are added as a circuit would add
//! them, all side by side (a positional population count).
//!
//! ```text
//! common: a to h    b          z          b          d
//! one bit each      00000010   00000000   00000010   00001000    b: 2, d: 1; z is set aside
//! ```

use fearless_simd::{prelude::*, u8x32, u16x16};

use super::nodes::pick_line;
use super::{load_halves, pick};
use crate::huffman::{Frequencies, SYMBOLS};
use crate::kernel::{LINE, Mask, front_mut};

/// The bytes that the adder takes in at a time.
pub const GROUP: usize = 256;
/// The most that are counted at a time: they and the others stay in the first-level cache.
pub const BATCH: usize = 16 << 10;

const SAMPLE: usize = 128;

/// The bit of each low half: the first eight are in one vector, and the others in a second.
const BITS: [[u8; 16]; 2] = [
    [1, 2, 4, 8, 16, 32, 64, 128, 0, 0, 0, 0, 0, 0, 0, 0],
    [0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 4, 8, 16, 32, 64, 128],
];

/// The common value with each low half.
pub struct Common([u8; 16]);

impl Common {
    /// The commonest in a sample, if they make up enough of it to be worth the trouble.
    #[inline(always)]
    pub fn of(groups: &[[u8; GROUP]]) -> Option<Self> {
        if groups.len() < 6 {
            return None;
        }
        // A count in the high bits, and the byte in the low ones.
        let mut entries: [u16; SYMBOLS] = std::array::from_fn(|byte| byte as u16);
        for &byte in
            groups.as_flattened().iter().step_by((groups.len() * GROUP / SAMPLE) | 1).take(SAMPLE)
        {
            entries[usize::from(byte)] += 1 << 8;
        }
        let mut best = [0; 16];
        for row in entries.as_chunks::<16>().0 {
            best = std::array::from_fn(|i| row[i].max(best[i]));
        }
        let share: u16 = best.iter().map(|entry| entry >> 8).sum();
        (usize::from(share) > SAMPLE * 2 / 3).then(|| Self(best.map(|entry| entry as u8)))
    }

    /// Adds the common values to `counts`, copies the others to `others`, and gives their number.
    #[inline(always)]
    pub fn count<S: Simd>(
        &self,
        simd: S,
        groups: &[[u8; GROUP]],
        counts: &mut Frequencies,
        others: &mut [u8],
    ) -> usize {
        let common = load_halves(simd, &self.0, &self.0);
        let tables = BITS.each_ref().map(|bits| load_halves(simd, bits, bits));
        let mut masks: [Mask; BATCH / LINE] = [[0; _]; _];
        let mut adders = [Adder::new(simd), Adder::new(simd)];
        let mask_groups = masks.as_flattened_mut().as_chunks_mut::<{ GROUP / 8 }>().0;
        for (group, masks) in groups.iter().zip(mask_groups) {
            let mut halves = [common; 8];
            for (k, vector) in group.as_chunks().0.iter().enumerate() {
                let vector = u8x32::load_array_ref(simd, vector);
                let is_other = !pick(simd, common, vector & 15).simd_eq(vector);
                *front_mut(&mut masks[4 * k..]) = (is_other.to_bitmask() as u32).to_le_bytes();
                halves[k] = vector & 15 | is_other.to_vector().bitcast::<u8x32<S>>();
            }
            adders[0].add(simd, tables[0], &halves);
            adders[1].add(simd, tables[1], &halves);
        }
        let mut counted = 0;
        for (adder, bytes) in adders.iter().zip(self.0.as_chunks::<8>().0) {
            for (bit, &byte) in bytes.iter().enumerate() {
                let total = adder.total(bit);
                counts.0[usize::from(byte)] += total;
                counted += total as usize;
            }
        }
        let (bytes, len) = (groups.as_flattened(), groups.len() * GROUP - counted);
        set_aside(simd, bytes, &masks[..bytes.len() / LINE], len, others);
        len
    }
}

/// Copies the `len` bytes whose bits are set.
#[inline(always)]
fn set_aside<S: Simd>(simd: S, bytes: &[u8], masks: &[Mask], len: usize, mut out: &mut [u8]) {
    // Where most lines have one, a test for none would only be mispredicted.
    let mostly_none = len < masks.len() / 2;
    for (line, mask) in bytes.as_chunks().0.iter().zip(masks) {
        let bits = u64::from_le_bytes(*mask);
        if bits == 0 && mostly_none {
            continue;
        }
        let picked = pick_line(simd, line, bits, out);
        out = &mut out[picked..];
    }
}

/// For each bit of each lane, how many of the vectors so far had it set.
struct Adder<S: Simd> {
    /// The sums' bits worth 1, 2 and 4.
    low: [u8x32<S>; 3],
    /// How many eights each of a byte's bits has come to.
    eights: [u8x32<S>; 8],
}

impl<S: Simd> Adder<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        Self { low: [u8x32::splat(simd, 0); 3], eights: [u8x32::splat(simd, 0); 8] }
    }

    /// Adds the entries of `table` that eight vectors name.
    #[inline(always)]
    fn add(&mut self, simd: S, table: u8x32<S>, indices: &[u8x32<S>; 8]) {
        let [ones, twos, fours] = &mut self.low;
        let mut carries = [table; 4];
        for (k, carry) in carries.iter_mut().enumerate() {
            *carry = add_two(
                ones,
                pick(simd, table, indices[2 * k]),
                pick(simd, table, indices[2 * k + 1]),
            );
        }
        let (first, second) =
            (add_two(twos, carries[0], carries[1]), add_two(twos, carries[2], carries[3]));
        let carry = add_two(fours, first, second);
        for (bit, eights) in self.eights.iter_mut().enumerate() {
            *eights += bit_of(carry, bit);
        }
    }

    #[inline(always)]
    fn total(&self, bit: usize) -> u32 {
        let [ones, twos, fours] = self.low;
        let (twos, fours) = (bit_of(twos, bit), bit_of(fours, bit));
        let half = twos + fours + fours;
        let (low, eights) = (bit_of(ones, bit) + half + half, self.eights[bit]);
        let [low, eights] = [low.bitcast::<u16x16<S>>(), eights.bitcast()];
        let sums = (low & 0xff) + (low >> 8) + (((eights & 0xff) + (eights >> 8)) << 3);
        sums.reduce_sum().into()
    }
}

/// Adds two bits to each bit of `sum`, and gives the carries.
#[inline(always)]
fn add_two<S: Simd>(sum: &mut u8x32<S>, a: u8x32<S>, b: u8x32<S>) -> u8x32<S> {
    let carries = a & b | (a ^ b) & *sum;
    *sum ^= a ^ b;
    carries
}

#[inline(always)]
fn bit_of<S: Simd>(bytes: u8x32<S>, bit: usize) -> u8x32<S> {
    (bytes.bitcast::<u16x16<S>>() >> bit as u32).bitcast::<u8x32<S>>() & 1
}
