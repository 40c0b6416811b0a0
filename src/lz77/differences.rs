//! Literals as differences. Where rows of a table differ by a counter or an offset, a literal is
//! close to the byte that the last copy would have gone on with.

use fearless_simd::dispatch;

use super::Text;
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
    let differences = differences.get(len);
    let (literals, mut reader) = planes.reader();
    let (mut at, mut done, mut distance) = (text.start, 0, 0);
    let mut subtract = |at: usize, len: usize, distance: usize| {
        for (difference, at) in differences[done..done + len].iter_mut().zip(at..) {
            let before = if distance == 0 { 0 } else { text.window[at - distance] };
            *difference = text.window[at].wrapping_sub(before);
        }
        done += len;
    };
    let (mut batch, sound) = (ShortBatch::new(), "a parser made these planes");
    while let count @ 1.. =
        dispatch!(kernel.level(), simd => reader.next(simd, kernel, &mut batch)).expect(sound)
    {
        for i in 0..count {
            let [taken, copied] =
                [batch.literals[i], batch.lens[i]].map(|it| reader.whole(it).expect(sound));
            subtract(at, taken, distance);
            (at, distance) = (at + taken + copied, batch.distances[i] as usize);
        }
    }
    subtract(at, text.window.len() - at, distance);
    let plain = plane_bits(kernel, &literals[..len], counter);
    if plane_bits(kernel, differences, counter) < plain - plain / LEAST_GAIN {
        planes.rooms()[LITERALS][..len].copy_from_slice(differences);
        planes.lens.layout = Layout::Differenced;
    }
}
