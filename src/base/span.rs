//! A stretch of the original, and the stretch of the base that it is held against.

use std::io;

use super::Base;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    /// Where it starts: in its chunk, or in the whole original until it is cut to a chunk.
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

    /// Its part in the chunk of `len` bytes at `start`, counted from there.
    pub fn cut(self, start: u64, len: usize) -> Option<Self> {
        let (from, to) = (self.start.max(start), self.end().min(start + len as u64));
        (from < to).then(|| Self {
            start: from - start,
            len: to - from,
            offset: self.offset + (from - self.start),
        })
    }
}

/// Puts the base's bytes at the place of each of a chunk's spans, and zeros between them. Gives the
/// CRC-32 of the bytes that it read.
pub fn gather(base: &Base, spans: &[Span], counterparts: &mut [u8]) -> io::Result<u32> {
    let (mut checksum, mut done) = (crc32fast::Hasher::new(), 0);
    for span in spans {
        let (start, end) = (span.start as usize, span.end() as usize);
        counterparts[done..start].fill(0);
        base.read_at(span.offset, &mut counterparts[start..end])?;
        checksum.update(&counterparts[start..end]);
        done = end;
    }
    counterparts[done..].fill(0);
    Ok(checksum.finalize())
}
