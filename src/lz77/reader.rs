//! Gathers batches of commands from their planes.

use fearless_simd::prelude::*;

use super::Lz77Error;
use super::command::{BATCH, REPEATS, RepeatDistances, SHORTEST_COPY};
use super::planes::*;
use crate::kernel::{Kernel, LINE, flag};

/// The first code of [`Layout::Short`] that takes a middle byte.
const SHORT_WITH_MIDDLE: u8 = 224;

/// A batch as the planes give it. A length of [`LONG`] has yet to get its rest.
pub struct ShortBatch {
    pub literals: [u8; BATCH],
    pub lens: [u8; BATCH],
    pub distances: [u32; BATCH],
}

impl ShortBatch {
    pub fn new() -> Self {
        Self { literals: [0; _], lens: [0; _], distances: [0; _] }
    }
}

pub struct Reader<'a> {
    /// What is unread of each, with its slack. The literals are not read here.
    planes: [&'a [u8]; PLANES],
    left: [usize; PLANES],
    is_short: bool,
    repeats: RepeatDistances,
}

impl<'a> Reader<'a> {
    pub fn new(planes: [&'a [u8]; PLANES], lens: PlaneLens) -> Self {
        let is_short = lens.layout == Layout::Short;
        Self { planes, left: lens.each, is_short, repeats: RepeatDistances::default() }
    }

    /// Reads the next commands, and says how many.
    #[inline(always)]
    pub fn next<S: Simd>(
        &mut self,
        simd: S,
        kernel: Kernel,
        batch: &mut ShortBatch,
    ) -> Result<usize, Lz77Error> {
        let count = self.left[COMMANDS].min(BATCH);
        if count == 0 {
            return Ok(0);
        }
        let (commands, codes) = (&self.planes[COMMANDS][..BATCH], &self.planes[CODES][..BATCH]);
        let [with_middle, with_high, repeated] = match self.is_short {
            true => [SHORT_WITH_MIDDLE, u8::MAX, u8::MAX],
            false => [WITH_MIDDLE, WITH_HIGH, REPEATED],
        };
        let [mut bytes, mut flags] = [[[0; BATCH]; FLAGGED.len()]; 2];
        let whole = count.next_multiple_of(LINE).min(BATCH);
        for i in 0..whole {
            flags[0][i] = flag(commands[i] % 8 == LITERALS_FIELD);
            flags[1][i] = flag(commands[i] >= (LENGTH_FIELD - SHORTEST_COPY as u8) << 3);
            flags[2][i] = flag(codes[i] < repeated);
            flags[3][i] = flag(codes[i] >= with_middle) & flags[2][i];
            flags[4][i] = flag(codes[i] >= with_high) & flags[2][i];
        }
        for (i, plane) in FLAGGED.into_iter().enumerate() {
            let used = kernel.spread_flagged(self.planes[plane], &flags[i], count, &mut bytes[i]);
            self.take(plane, used)?;
        }
        for i in 0..whole {
            batch.literals[i] = (commands[i] % 8).saturating_add(bytes[0][i]);
            batch.lens[i] = (commands[i] / 8 + SHORTEST_COPY as u8).saturating_add(bytes[1][i]);
        }
        // A byte that a code does not take is 0, so one sum serves all codes.
        let least_with_middle = if self.is_short { 0 } else { with_middle };
        for i in 0..whole {
            let code = codes[i];
            let past_middle =
                u32::from(code.saturating_sub(with_high)) << 8 | u32::from(bytes[4][i]);
            let highs = u32::from(code.min(with_high).saturating_sub(with_middle));
            let past_low = (highs + past_middle) << 8 | u32::from(bytes[3][i]);
            let middles = u32::from(if code < with_middle { code } else { least_with_middle });
            batch.distances[i] = (middles + past_low) << 8 | u32::from(bytes[2][i]);
            flags[0][i] = (!code | flags[2][i]).min(REPEATS as u8);
        }
        self.repeats.take(simd, &flags[0], &mut batch.distances[..count]);
        self.take(CODES, count).and(self.take(COMMANDS, count)).map(|_| count)
    }

    /// The whole of a length that a batch gives.
    #[inline(always)]
    pub fn whole(&mut self, len: u8) -> Result<usize, Lz77Error> {
        if len < LONG {
            return Ok(len.into());
        }
        let rest = self.take(LONG_LENGTHS, 3)?;
        Ok(usize::from(LONG) + u32::from_le_bytes([rest[0], rest[1], rest[2], 0]) as usize)
    }

    /// Checks that every plane was used up.
    pub fn finish(&self) -> Result<(), Lz77Error> {
        let unfinished = (COMMANDS..PLANES).find(|&plane| self.left[plane] > 0);
        unfinished.map_or(Ok(()), |plane| Err(Lz77Error::LeftOver(NAMES[plane])))
    }

    #[inline(always)]
    fn take(&mut self, plane: usize, len: usize) -> Result<&'a [u8], Lz77Error> {
        let left = self.left[plane].checked_sub(len);
        self.left[plane] = left.ok_or(Lz77Error::RunsOut(NAMES[plane]))?;
        let (taken, rest) = self.planes[plane].split_at(len);
        self.planes[plane] = rest;
        Ok(taken)
    }
}
