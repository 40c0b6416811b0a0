//! Splits records of any length up to 64 bytes into a plane for each byte, and joins them again.
//!
//! Sixteen records at a time are padded to `P` bytes, a power of two, and transposed by
//! interleaving. Records of more than 16 bytes are done in slices of 16.
//!
//! ```text
//! a0 a1 a2 b0 b1 b2 ..   <->   a0 a1 a2 _ b0 b1 b2 _ ..   <->   a0 b0 ..   a1 b1 ..   a2 b2 ..
//! ```

use std::ops::Range;

use fearless_simd::{dispatch, prelude::*, u8x16};

use crate::kernel::{Kernel, front, front_mut};

/// The records in a batch, and the bytes in a vector.
const BATCH: usize = 16;
/// The batches whose slices are done together, while they are in the first-level cache.
const TILE: usize = 16;

impl Kernel {
    /// Deals `bytes`, which need no slack, out to the planes in turn.
    pub fn split_records(self, bytes: &[u8], planes: &mut [&mut [u8]]) {
        let done = match planes {
            [only] => return only[..bytes.len()].copy_from_slice(bytes),
            [a, b] => return self.split_planes(bytes, false, [a, b]),
            [a, b, c, d] => return self.split_planes(bytes, false, [a, b, c, d]),
            [a, b, c, d, e, f, g, h] => {
                return self.split_planes(bytes, false, [a, b, c, d, e, f, g, h]);
            }
            _ => dispatch!(self.0, simd => match planes.len() {
                ..4 => split::<_, 4>(simd, bytes, planes),
                4..8 => split::<_, 8>(simd, bytes, planes),
                _ => split::<_, 16>(simd, bytes, planes),
            }),
        };
        let width = planes.len();
        for (i, &byte) in bytes.iter().enumerate().skip(done) {
            planes[i % width][i / width] = byte;
        }
    }

    /// Undoes [`split_records`](Self::split_records). `out` needs no slack.
    pub fn join_records(self, planes: &[&[u8]], out: &mut [u8]) {
        let done = match *planes {
            [only] => return out.copy_from_slice(&only[..out.len()]),
            [a, b] => return self.join_planes([a, b], false, out),
            [a, b, c, d] => return self.join_planes([a, b, c, d], false, out),
            [a, b, c, d, e, f, g, h] => {
                return self.join_planes([a, b, c, d, e, f, g, h], false, out);
            }
            _ => dispatch!(self.0, simd => match planes.len() {
                ..4 => join::<_, 4>(simd, planes, out),
                4..8 => join::<_, 8>(simd, planes, out),
                _ => join::<_, 16>(simd, planes, out),
            }),
        };
        for (i, byte) in out.iter_mut().enumerate().skip(done) {
            *byte = planes[i % planes.len()][i / planes.len()];
        }
    }
}

/// How many batches can be done with whole vectors, which may reach past the last one's end.
fn batches(len: usize, width: usize) -> usize {
    len.saturating_sub(BATCH) / (BATCH * width)
}

/// The first column of each slice. The last overlaps the one before, so as to end with the record.
fn slices(width: usize) -> impl Iterator<Item = usize> {
    (0..width.div_ceil(BATCH)).map(move |i| (i * BATCH).min(width.saturating_sub(BATCH)))
}

/// Each tile's batches, with the first column of each slice in turn.
fn tiles(batches: usize, width: usize) -> impl Iterator<Item = (Range<usize>, usize)> {
    let tiles = (0..batches).step_by(TILE).map(move |start| start..batches.min(start + TILE));
    tiles.flat_map(move |tile| slices(width).map(move |first| (tile.clone(), first)))
}

/// Gives the number of bytes done.
#[inline(always)]
fn split<S: Simd, const P: usize>(simd: S, bytes: &[u8], planes: &mut [&mut [u8]]) -> usize {
    let (width, batches) = (planes.len(), batches(bytes.len(), planes.len()));
    let pad = u8x16::from_fn(simd, |lane| ((lane / P * width + lane % P) % BATCH) as u8);
    let mut columns = [[[0; BATCH]; TILE]; P];
    for (tile, first) in tiles(batches, width) {
        for (i, batch) in tile.clone().enumerate().take(TILE) {
            let records = &bytes[batch * BATCH * width + first..];
            let mut vectors = [pad; P];
            for (k, vector) in vectors.iter_mut().enumerate() {
                let loaded =
                    u8x16::load_array_ref(simd, front(&records[k * (BATCH / P) * width..]));
                *vector = if P < BATCH { loaded.swizzle_dyn(pad) } else { loaded };
            }
            let vectors = interleave(interleave(interleave(interleave(vectors))));
            for k in 0..P {
                columns[k][i] = vectors[k].to_array();
            }
        }
        for (plane, column) in planes[first..].iter_mut().zip(&columns) {
            plane.as_chunks_mut().0[tile.clone()].copy_from_slice(&column[..tile.len()]);
        }
    }
    batches * BATCH * width
}

#[inline(always)]
fn join<S: Simd, const P: usize>(simd: S, planes: &[&[u8]], out: &mut [u8]) -> usize {
    let (width, batches) = (planes.len(), batches(out.len(), planes.len()));
    let close = u8x16::from_fn(simd, |lane| ((lane / width * P + lane % width) % BATCH) as u8);
    for (tile, first) in tiles(batches, width) {
        // The last plane stands in for the padding.
        let columns: [&[[u8; BATCH]]; P] =
            std::array::from_fn(|k| &planes[(first + k).min(width - 1)].as_chunks().0[..tile.end]);
        for batch in tile {
            let mut vectors = [close; P];
            for k in 0..P {
                vectors[k] = u8x16::load_array_ref(simd, &columns[k][batch]);
            }
            vectors = interleave(interleave(vectors));
            vectors = if P >= 8 { interleave(vectors) } else { vectors };
            vectors = if P >= 16 { interleave(vectors) } else { vectors };
            let records = &mut out[batch * BATCH * width + first..];
            // Each store writes over the padding of the one before.
            for k in 0..P {
                let closed = if P < BATCH { vectors[k].swizzle_dyn(close) } else { vectors[k] };
                *front_mut(&mut records[k * (BATCH / P) * width..]) = closed.to_array();
            }
        }
    }
    batches * BATCH * width
}

/// A perfect shuffle of all the bytes, which rotates the bits of each one's place left by one.
#[inline(always)]
fn interleave<S: Simd, const P: usize>(halves: [u8x16<S>; P]) -> [u8x16<S>; P] {
    let mut vectors = halves;
    for k in 0..P / 2 {
        (vectors[2 * k], vectors[2 * k + 1]) = halves[k].interleave(halves[P / 2 + k]);
    }
    vectors
}
