//! Deals batches of commands out to their planes.

use fearless_simd::{prelude::*, u8x32};

use super::command::{BATCH, Batch, REPEATS, RepeatDistances, SHORTEST_COPY};
use super::compare::{VECTOR, vector};
use super::planes::*;
use crate::kernel::{Kernel, LINE, flag};

/// A distance's code, and its low, middle and high byte. It has those that its code asks for.
#[inline(always)]
pub fn split(distance: u32) -> (u8, [u8; 3]) {
    let (middles, highs) = (u32::from(WITH_MIDDLE), u32::from(WITH_HIGH - WITH_MIDDLE));
    let past_low = (distance >> 8).saturating_sub(middles);
    let past_middle = (past_low >> 8).saturating_sub(highs);
    let code = (distance >> 8).min(middles) + (past_low >> 8).min(highs) + (past_middle >> 8);
    (code as u8, [distance as u8, past_low as u8, past_middle as u8])
}

/// A command's byte, for lengths that are cut to a byte each.
#[inline(always)]
pub fn command_byte(literals: u8, len: u8) -> u8 {
    literals.min(LITERALS_FIELD) | len.min(LENGTH_FIELD).wrapping_sub(SHORTEST_COPY as u8) << 3
}

pub struct Writer<'a, 'b> {
    planes: [&'a mut [u8]; PLANES],
    pub lens: [usize; PLANES],
    /// Those that no command has covered yet.
    pub bytes: &'b [u8],
    repeats: RepeatDistances,
}

impl<'a, 'b> Writer<'a, 'b> {
    pub fn new(planes: [&'a mut [u8]; PLANES], lens: [usize; PLANES], bytes: &'b [u8]) -> Self {
        Self { planes, lens, bytes, repeats: RepeatDistances::default() }
    }

    #[inline(always)]
    pub fn add<S: Simd>(&mut self, simd: S, kernel: Kernel, batch: &Batch, count: usize) {
        self.add_literals(simd, batch, count);
        let ranks = self.ranks(batch, count);
        let done = self.lens[COMMANDS];
        (self.lens[COMMANDS], self.lens[CODES]) = (done + count, done + count);
        let [_, commands, codes, ..] = &mut self.planes;
        let (commands, codes) = (&mut commands[done..][..BATCH], &mut codes[done..][..BATCH]);
        let ([mut bytes, mut flags], mut longest) = ([[[0; BATCH]; FLAGGED.len()]; 2], 0);
        let whole = count.next_multiple_of(LINE).min(BATCH);
        for i in 0..whole {
            let [literals, len] =
                [batch.literals[i], batch.lens[i]].map(|len| len.min(LONG.into()) as u8);
            longest = longest.max(literals.max(len));
            commands[i] = command_byte(literals, len);
            bytes[0][i] = literals.wrapping_sub(LITERALS_FIELD);
            flags[0][i] = flag(literals >= LITERALS_FIELD);
            bytes[1][i] = len.wrapping_sub(LENGTH_FIELD);
            flags[1][i] = flag(len >= LENGTH_FIELD);
        }
        for i in 0..whole {
            let code;
            (code, [bytes[2][i], bytes[3][i], bytes[4][i]]) = split(batch.distances[i]);
            let is_new = flag(ranks[i] == REPEATS as u8);
            codes[i] = is_new & code | !is_new & !ranks[i];
            flags[2][i] = is_new;
            flags[3][i] = is_new & flag(code >= WITH_MIDDLE);
            flags[4][i] = is_new & flag(code >= WITH_HIGH);
        }
        for (i, plane) in FLAGGED.into_iter().enumerate() {
            let room = &mut self.planes[plane][self.lens[plane]..];
            self.lens[plane] += kernel.pick_flagged(&bytes[i], &flags[i], count, room);
        }
        if longest == LONG {
            self.add_long_lengths(batch, count);
        }
    }

    #[inline(always)]
    fn add_literals<S: Simd>(&mut self, simd: S, batch: &Batch, count: usize) {
        let (bytes, room) = (self.bytes, &mut self.planes[LITERALS][self.lens[LITERALS]..]);
        let (mut read, mut done) = (0, 0u32);
        for (&literals, &len) in batch.literals[..count].iter().zip(&batch.lens) {
            let (from, to) = (read as usize, done as usize);
            match vector(bytes, from) {
                // As two copies of slices, the compiler would join these arms into one call.
                Some(vector) if literals as usize <= VECTOR => {
                    u8x32::load_array_ref(simd, vector).store_slice(&mut room[to..to + VECTOR])
                }
                _ => room[to..][..literals as usize]
                    .copy_from_slice(&bytes[from..][..literals as usize]),
            }
            (read, done) = (read + literals + len, done + literals);
        }
        self.bytes = &bytes[read as usize..];
        self.lens[LITERALS] += done as usize;
    }

    /// Only the repeat distances have to be followed one by one. Vectors then compare with them.
    #[inline(always)]
    fn ranks(&mut self, batch: &Batch, count: usize) -> [u8; BATCH] {
        let (mut before, mut repeats) = ([[0; BATCH]; REPEATS], self.repeats);
        for (i, &distance) in batch.distances[..count].iter().enumerate() {
            [before[0][i], before[1][i], before[2][i]] = repeats.0;
            repeats.enter(distance);
        }
        self.repeats = repeats;
        std::array::from_fn(|i| {
            RepeatDistances([before[0][i], before[1][i], before[2][i]]).rank(batch.distances[i])
        })
    }

    fn add_long_lengths(&mut self, batch: &Batch, count: usize) {
        let (room, done) = (&mut *self.planes[LONG_LENGTHS], &mut self.lens[LONG_LENGTHS]);
        for (&literals, &len) in batch.literals[..count].iter().zip(&batch.lens) {
            for rest in [literals, len].into_iter().filter_map(|it| it.checked_sub(LONG.into())) {
                room[*done..*done + 4].copy_from_slice(&rest.to_le_bytes());
                *done += 3;
            }
        }
    }
}
