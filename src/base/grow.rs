//! Grows a hit into a span: reads the base on both sides of it, for as long as that stays alike.
//!
//! Bytes of one kind are always somewhat alike. So a cell's *gain* is how much more it is like its
//! counterpart than like that counterpart with its halves swapped.

use std::io;
use std::ops::Range;

use super::Base;
use crate::kernel::Kernel;

/// Each half is whole words of any width.
pub const CELL: usize = 384;
/// The least gain of a cell that is alike, in bits. Chance gives unrelated weights about 50.
const LEAST_GAIN: i64 = 128;
/// What a span's cells must gain together.
const PROOF: i64 = 3 * LEAST_GAIN;
/// After so many cells that are not alike, a span has ended.
const PATIENCE: usize = 8;
/// The same for cells that are alike, but by under half as much as the span so far. Another shift
/// may do better there, since all rows of a table are somewhat alike.
const PATIENCE_WITH_WEAK: usize = 128;
/// So many equal bytes in a row are no accident.
const EQUAL_BYTES: usize = 16;

/// A chunk, laid against a base at some shift.
pub struct Overlay<'a> {
    pub kernel: Kernel,
    pub chunk: &'a [u8],
    /// Gets the base's bytes, at the places of the chunk's.
    pub counterparts: &'a mut [u8],
    pub base: &'a Base,
    /// What to add to a place in the chunk, wrapping, for its offset in the base.
    pub shift: u64,
}

/// How far a walk went, and what it found.
pub struct Grown {
    /// Empty if the bytes are not alike.
    pub span: Range<usize>,
    pub walked: Range<usize>,
}

impl Overlay<'_> {
    /// Grows from `at` within `room`, all of which the base covers. A cell must also gain `least`.
    pub fn grow(&mut self, at: usize, room: Range<usize>, least: i64) -> io::Result<Grown> {
        let at = at.min(room.end.saturating_sub(CELL)).max(room.start);
        let mut tally = Tally { least: least.max(LEAST_GAIN), gain: 0, cells: 0 };
        let (ahead, last) = self.walk(at, room.end - at, true, &mut tally)?;
        if tally.cells == 0 && ahead == 0 {
            return Ok(Grown { span: at..at, walked: at..at + last });
        }
        let (behind, first) = self.walk(at, at - room.start, false, &mut tally)?;
        let (mut span, walked) = (at - behind..at + ahead, at - first..at + last);
        if tally.gain < PROOF {
            return Ok(Grown { span: at..at, walked });
        }
        // An exact copy ends on its very byte. Anything else takes what is too short for a cell.
        let is_equal = |at: &usize| {
            self.chunk[*at..at + EQUAL_BYTES] == self.counterparts[*at..at + EQUAL_BYTES]
        };
        let near = |edge: usize| {
            edge.saturating_sub(CELL).max(walked.start)
                ..=(edge + CELL).min(walked.end) - EQUAL_BYTES
        };
        let (start, end) = (near(span.start).find(is_equal), near(span.end).rfind(is_equal));
        span.start = if span.start - room.start < CELL && start.is_none() {
            room.start
        } else {
            start.unwrap_or(span.start)
        };
        span.end = if room.end - span.end < CELL && end.is_none() {
            room.end
        } else {
            end.map_or(span.end, |at| at + EQUAL_BYTES)
        };
        Ok(Grown { span, walked })
    }

    /// Goes at most `len` bytes from `at`. Gives how many of them are alike, and how many it read.
    fn walk(
        &mut self,
        at: usize,
        len: usize,
        forward: bool,
        tally: &mut Tally,
    ) -> io::Result<(usize, usize)> {
        let place =
            |from: usize, to: usize| if forward { at + from..at + to } else { at - to..at - from };
        // How far the cells that are alike reach, and how far those that are weakly so.
        let (mut read, mut alike, mut weak) = (0, 0, 0);
        while read < len {
            // A false hit costs one short read, and a long span few long ones.
            let done = read;
            read = len.min(read + read.clamp(2 * CELL, 128 * CELL));
            let range = place(done, read);
            let offset = self.shift.wrapping_add(range.start as u64);
            self.base.read_at(offset, &mut self.counterparts[range])?;
            for end in (done + CELL..=read).step_by(CELL) {
                let cell = place(end - CELL, end);
                let (ours, theirs) = (&self.chunk[cell.clone()], &self.counterparts[cell]);
                let [straight, crossed] =
                    self.kernel.likeness_of_halves(ours, theirs).map(u64::cast_signed);
                let gain = straight - crossed;
                // Runs that are equal prove nothing, but end nothing either.
                if tally.takes(gain) || straight == 8 * CELL as i64 {
                    (alike, weak) = (end, end);
                } else if gain >= tally.least && end - alike < PATIENCE_WITH_WEAK * CELL {
                    weak = end;
                } else if end - weak >= if tally.cells == 0 { 2 * CELL } else { PATIENCE * CELL } {
                    return Ok((alike, read));
                }
            }
        }
        Ok((alike, read))
    }
}

/// The cells of a span that have gained.
struct Tally {
    least: i64,
    gain: i64,
    cells: i64,
}

impl Tally {
    fn takes(&mut self, gain: i64) -> bool {
        let is_alike = gain >= self.least && 2 * gain * self.cells >= self.gain;
        if is_alike {
            (self.gain, self.cells) = (self.gain + gain, self.cells + 1);
        }
        is_alike
    }
}
