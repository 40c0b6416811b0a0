//! A stretch of a chunk, and the stretch of the base that it is held against.

use std::io;
use std::ops::Range;

use super::Base;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    /// Where it starts in its chunk.
    pub start: u64,
    pub len: u64,
    /// Where it starts in the base.
    pub offset: u64,
}

impl Span {
    pub fn end(self) -> u64 {
        self.start + self.len
    }

    /// Where it ends in the base.
    pub fn reach(self) -> u64 {
        self.offset + self.len
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end() as usize
    }

    /// What lies before, between and after `spans`, which are in order, in a chunk of `len` bytes.
    pub fn gaps(
        spans: impl Iterator<Item = Self> + Clone,
        len: usize,
    ) -> impl Iterator<Item = Range<usize>> {
        let ends = [0].into_iter().chain(spans.clone().map(|span| span.end() as usize));
        ends.zip(spans.map(|span| span.start as usize).chain([len])).map(|(end, start)| end..start)
    }
}

/// Puts the base's bytes at the place of each span in `chunk`, and gives their CRC-32.
pub fn gather(base: &Base, spans: &[Span], chunk: &mut [u8]) -> io::Result<u32> {
    spans.iter().try_for_each(|span| base.read_at(span.offset, &mut chunk[span.range()]))?;
    Ok(checksum(spans, chunk))
}

pub fn checksum(spans: &[Span], chunk: &[u8]) -> u32 {
    let mut checksum = crc32fast::Hasher::new();
    spans.iter().for_each(|span| checksum.update(&chunk[span.range()]));
    checksum.finalize()
}
