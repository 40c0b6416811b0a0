//! Working memory for the planes of an array.

use crate::buffer::Buffer;
use crate::kernel::{LINE, SLACK, ZEROS_BEFORE};

/// Planes of one length, each with [`ZEROS_BEFORE`] it and slack behind.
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
        self.with_zeros().for_each(|plane| plane[..ZEROS_BEFORE].fill(0));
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
        self.with_zeros().map(|plane| &mut plane[ZEROS_BEFORE..])
    }

    /// The first `N`, with nothing before or behind them.
    pub fn exactly<const N: usize>(&mut self) -> [&mut [u8]; N] {
        let len = self.len;
        self.numbers().map(|plane| &mut plane[ZEROS_BEFORE..ZEROS_BEFORE + len])
    }

    pub fn with_zeros(&mut self) -> std::slice::ChunksExactMut<'_, u8> {
        // The odd number of lines keeps the planes out of each other's cache sets.
        let stride = ((ZEROS_BEFORE + self.len + SLACK).div_ceil(LINE) | 1) * LINE;
        self.buffer.get(self.count * stride).chunks_exact_mut(stride)
    }

    /// All `W` with the zeros before them, as the kernels' arithmetic takes them.
    pub fn numbers<const W: usize>(&mut self) -> [&mut [u8]; W] {
        let mut planes = self.with_zeros();
        std::array::from_fn(|_| planes.next().unwrap_or_default())
    }

    /// The same, only to be read.
    pub fn view<const W: usize>(&mut self) -> [&[u8]; W] {
        self.numbers().map(|plane| &*plane)
    }
}
