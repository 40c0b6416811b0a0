//! The copying decoder: carries the commands out.
//!
//! Most commands are short, so it moves a fixed number of bytes for each, whatever the lengths. The
//! next command writes over what was too much.

use std::ops::Range;

use fearless_simd::{dispatch, prelude::*, u8x16, u8x32};

use super::Lz77Error::{self, BeforeStart, LeftOver, PastEnd, RunsOut, ZeroDistance};
use super::command::BATCH;
use super::compare::{VECTOR, vector};
use super::planes::{CommandPlanes, Layout, NAMES};
use super::reader::{Reader, ShortBatch};
use crate::kernel::{Kernel, front};

/// What is moved of a copy before its length is looked at.
const STRIDE: usize = 2 * VECTOR;

/// Fills `range` of `window`, which has slack behind that. Copies may reach to the window's start.
pub fn decode(
    kernel: Kernel,
    planes: &mut CommandPlanes,
    window: &mut [u8],
    range: Range<usize>,
) -> Result<(), Lz77Error> {
    let (literals, layout) = (planes.lens().literals(), planes.lens().layout);
    let (with_slack, mut reader) = planes.reader();
    let mut copier = Copier {
        literals: &with_slack[..literals + VECTOR],
        out: &mut window[..range.end + STRIDE],
        at: range.start,
        distance: 0,
    };
    let mut batch = ShortBatch::new();
    while let count @ 1.. =
        dispatch!(kernel.level(), simd => reader.next(simd, kernel, &mut batch))?
    {
        if layout == Layout::Differenced {
            dispatch!(kernel.level(), simd => copier.run::<_, true>(simd, &batch, count, &mut reader))?;
        } else {
            dispatch!(kernel.level(), simd => copier.run::<_, false>(simd, &batch, count, &mut reader))?;
        }
    }
    copier.finish()?;
    reader.finish()
}

struct Copier<'a> {
    /// Those that are left, and a vector more.
    literals: &'a [u8],
    /// To the end of the range, and a stride more.
    out: &'a mut [u8],
    at: usize,
    /// That of the last copy, if literals are differences. Otherwise it stays 0.
    distance: usize,
}

impl Copier<'_> {
    #[inline(always)]
    fn run<S: Simd, const DIFFERENCED: bool>(
        &mut self,
        simd: S,
        batch: &ShortBatch,
        count: usize,
        reader: &mut Reader,
    ) -> Result<(), Lz77Error> {
        let (mut literals, out, mut at) = (self.literals, &mut *self.out, self.at);
        let mut latest = self.distance;
        let Some(end) = out.len().checked_sub(STRIDE) else { return Err(PastEnd) };
        for i in 0..count.min(BATCH) {
            let mut taken = usize::from(batch.literals[i]);
            let (lens, distances) =
                ([taken, batch.lens[i].into()], [latest, batch.distances[i] as usize]);
            if let Some(end) = short::<S, DIFFERENCED>(simd, literals, out, at, lens, distances) {
                (literals, at) = (&literals[taken..], end);
                latest = if DIFFERENCED { distances[1] } else { 0 };
                continue;
            }
            if at > end {
                return Err(PastEnd);
            }
            if taken > VECTOR || literals.len() < VECTOR || DIFFERENCED && taken >= latest {
                taken = reader.whole(batch.literals[i])?;
                take_many(literals, &mut out[at..], taken)?;
                if DIFFERENCED {
                    add_earlier(out, at..at + taken, latest);
                }
            } else if DIFFERENCED {
                let earlier = u8x32::from_slice(simd, &out[at - latest..][..VECTOR]);
                let sums = u8x32::from_slice(simd, &literals[..VECTOR]) + earlier;
                sums.store_slice(&mut out[at..at + VECTOR]);
            } else {
                out[at..at + VECTOR].copy_from_slice(&literals[..VECTOR]);
            }
            (literals, at) = (&literals[taken..], at + taken);

            let (mut len, distance) = (usize::from(batch.lens[i]), batch.distances[i] as usize);
            latest = if DIFFERENCED { distance } else { 0 };
            if at > end {
                return Err(PastEnd);
            }
            let Some(from) = at.checked_sub(distance) else { return Err(BeforeStart) };
            if len <= STRIDE && len <= distance {
                shift(simd, out, from, at);
            } else {
                len = reader.whole(batch.lens[i])?;
                copy_many(simd, out, from, at, len)?;
            }
            at += len;
        }
        (self.literals, self.at, self.distance) = (literals, at, latest);
        Ok(())
    }

    /// The literals that are left fill the range.
    fn finish(self) -> Result<(), Lz77Error> {
        let left = self.literals.len().checked_sub(VECTOR).ok_or(RunsOut(NAMES[0]))?;
        let room = (self.out.len() - STRIDE).checked_sub(self.at).ok_or(PastEnd)?;
        if left != room {
            return Err(if left < room { RunsOut(NAMES[0]) } else { LeftOver(NAMES[0]) });
        }
        self.out[self.at..][..left].copy_from_slice(&self.literals[..left]);
        add_earlier(self.out, self.at..self.at + left, self.distance);
        Ok(())
    }
}

/// Carries out a command whose literals and whose copy each fit a vector, and gives where it ends.
/// `None` for any other, and for one that is near an end or wrong.
#[inline(always)]
fn short<S: Simd, const DIFFERENCED: bool>(
    simd: S,
    literals: &[u8],
    out: &mut [u8],
    at: usize,
    [taken, len]: [usize; 2],
    [latest, distance]: [usize; 2],
) -> Option<usize> {
    if taken > VECTOR || len > VECTOR || len > distance || DIFFERENCED && taken >= latest {
        return None;
    }
    let (at, to) = (at as u32 as usize, at + taken);
    let mut bytes = u8x32::load_array_ref(simd, literals.first_chunk()?);
    if DIFFERENCED {
        bytes += u8x32::load_array_ref(simd, vector(out, at.wrapping_sub(latest))?);
    }
    bytes.store_slice(&mut out.get_mut(at..at + 2 * VECTOR)?[..VECTOR]);
    // A source before the start wraps round to far past the end.
    let copy = u8x32::load_array_ref(simd, vector(out, to.wrapping_sub(distance))?);
    copy.store_slice(&mut out[at..at + 2 * VECTOR][taken..][..VECTOR]);
    Some(to + len)
}

/// Turns differences into bytes. With a `distance` of 0 they are bytes already.
fn add_earlier(out: &mut [u8], range: Range<usize>, distance: usize) {
    if distance > 0 {
        range.for_each(|at| out[at] = out[at].wrapping_add(out[at - distance]));
    }
}

/// Moves a stride, and reads it all before it writes any. An array here would be a call to `memmove`.
#[inline(always)]
fn shift<S: Simd>(simd: S, out: &mut [u8], from: usize, to: usize) {
    // With both checks before the loads, neither vector has to wait on the stack.
    let out = &mut out[..to + STRIDE];
    let (low, high) = out[from..from + STRIDE].split_at(VECTOR);
    let (low, high) = (u8x32::from_slice(simd, low), u8x32::from_slice(simd, high));
    let room = &mut out[to..to + STRIDE];
    low.store_slice(&mut room[..VECTOR]);
    high.store_slice(&mut room[VECTOR..]);
}

#[inline(always)]
fn take_many(literals: &[u8], out: &mut [u8], len: usize) -> Result<(), Lz77Error> {
    if len + VECTOR > literals.len() {
        return Err(RunsOut(NAMES[0]));
    }
    if len + STRIDE > out.len() {
        return Err(PastEnd);
    }
    let vectors = literals[..len + VECTOR].as_chunks::<VECTOR>().0;
    out.as_chunks_mut().0.iter_mut().zip(vectors).for_each(|(to, from)| *to = *from);
    Ok(())
}

/// For each distance under 16, the shuffle that fills 16 bytes with that many over and over.
static PERIODS: [[u8; 16]; 16] = {
    let (mut table, mut n) = ([[0; 16]; 16], 16);
    while n < 256 {
        table[n / 16][n % 16] = (n % 16 % (n / 16)) as u8;
        n += 1;
    }
    table
};

/// A copy that is long, or that overlaps its own source.
#[inline(always)]
fn copy_many<S: Simd>(
    simd: S,
    out: &mut [u8],
    from: usize,
    at: usize,
    len: usize,
) -> Result<(), Lz77Error> {
    let (distance, mut done) = (at - from, 0);
    if at + len + STRIDE > out.len() {
        return Err(PastEnd);
    }
    if distance >= STRIDE {
        while done < len {
            shift(simd, out, from + done, at + done);
            done += STRIDE;
        }
    } else if distance >= 16 {
        // The source stays where it is, so that no load waits for the store just before it.
        while done < len {
            shift(simd, out, from, at + done);
            done += distance;
        }
    } else if distance > 0 {
        let period = u8x16::load_array_ref(simd, &PERIODS[distance]);
        let pattern = u8x16::load_array_ref(simd, front(&out[from..])).swizzle_dyn(period);
        let whole_periods = 16 - 16 % distance;
        while done < len {
            pattern.store_slice(&mut out[at + done..][..16]);
            done += whole_periods;
        }
    } else {
        return Err(ZeroDistance);
    }
    Ok(())
}
