//! Literals as differences. Where rows of a table differ by a counter or an offset, a literal is
//! close to the byte that the last copy would have gone on with.

use std::ops::Range;

use fearless_simd::{dispatch, prelude::*, u8x32};

use super::Text;
use super::compare::{VECTOR, vector};
use super::planes::{CommandPlanes, LITERALS, Layout};
use super::reader::ShortBatch;
use crate::block::sample::plane_bits;
use crate::buffer::Buffer;
use crate::kernel::Kernel;

/// Differences decode more slowly, so they must save one part in so many of the literals.
const LEAST_GAIN: u64 = 32;

/// Replaces the literals of `text` by their differences, if those are cheaper.
pub fn try_on(kernel: Kernel, text: Text, planes: &mut CommandPlanes, scratch: &mut [Buffer; 2]) {
    let ([differences, counter], len) = (scratch, planes.lens().literals());
    let differences = differences.get(len + VECTOR);
    let (literals, mut reader) = planes.reader();
    let (mut at, mut done, mut distance) = (text.start, 0, 0);
    let (mut batch, sound) = (ShortBatch::new(), "a parser made these planes");
    dispatch!(kernel.level(), simd => {
        while let count @ 1.. = reader.next(simd, kernel, &mut batch).expect(sound) {
            for i in 0..count {
                let taken = reader.whole(batch.literals[i]).expect(sound);
                subtract(simd, text.window, at..at + taken, distance, &mut differences[done..]);
                (at, done) = (at + taken + reader.whole(batch.lens[i]).expect(sound), done + taken);
                distance = batch.distances[i] as usize;
            }
        }
        subtract(simd, text.window, at..text.window.len(), distance, &mut differences[done..]);
    });
    let differences = &differences[..len];
    let plain = plane_bits(kernel, &literals[..len], counter);
    if plane_bits(kernel, differences, counter) < plain - plain / LEAST_GAIN {
        planes.rooms()[LITERALS][..len].copy_from_slice(differences);
        planes.lens.layout = Layout::Differenced;
    }
}

/// Writes each byte of `range` less the one `distance` back, if that is not 0. `out` has a vector to spare.
#[inline(always)]
fn subtract<S: Simd>(simd: S, window: &[u8], range: Range<usize>, distance: usize, out: &mut [u8]) {
    let [own, earlier] = [range.start, range.start - distance].map(|at| vector(window, at));
    if let (Some(own), Some(earlier), 1.., ..=VECTOR) = (own, earlier, distance, range.len()) {
        let differences = u8x32::load_array_ref(simd, own) - u8x32::load_array_ref(simd, earlier);
        return differences.store_slice(&mut out[..VECTOR]);
    }
    for (difference, at) in out.iter_mut().zip(range) {
        let before = if distance == 0 { 0 } else { window[at - distance] };
        *difference = window[at].wrapping_sub(before);
    }
}
