//! Working memory for the planes of an array.

use crate::buffer::Buffer;
use crate::kernel::{LEAD, SLACK, STEP};

/// Planes of one length, each with its [`LEAD`] of zeros before it and slack behind.
#[derive(Clone, Default)]
pub struct Planes {
    buffer: Buffer,
    count: usize,
    len: usize,
}

impl Planes {
    /// Makes room for `count` planes of `len` bytes, and gives up what they held.
    pub fn reset(&mut self, count: usize, len: usize) -> &mut Self {
        (self.count, self.len) = (count, len);
        self.with_leads().for_each(|plane| plane[..LEAD].fill(0));
        self
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// The length of each.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Each plane from its first byte on, with its slack.
    pub fn each(&mut self) -> impl DoubleEndedIterator<Item = &mut [u8]> {
        self.with_leads().map(|plane| &mut plane[LEAD..])
    }

    pub fn with_leads(&mut self) -> std::slice::ChunksExactMut<'_, u8> {
        // The odd number of steps keeps the planes out of each other's cache sets.
        let stride = ((LEAD + self.len + SLACK).div_ceil(STEP) | 1) * STEP;
        self.buffer.get(self.count * stride).chunks_exact_mut(stride)
    }

    /// All `W` with their leads, as the kernels' arithmetic takes them.
    pub fn numbers<const W: usize>(&mut self) -> [&mut [u8]; W] {
        let mut planes = self.with_leads();
        std::array::from_fn(|_| planes.next().unwrap_or_default())
    }

    /// The same, only to be read.
    pub fn view<const W: usize>(&mut self) -> [&[u8]; W] {
        self.numbers().map(|plane| &*plane)
    }
}
