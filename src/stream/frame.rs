//! The one place that frames a stream: its header, each chunk's link, and its end mark.

use super::chunk::Unlinked;
use super::record::{CHUNK_LEN, Record, RecordBytes, Tally};

/// A stream that is being written. The caller sends the bytes where they belong.
pub struct Frame(Tally);

impl Frame {
    /// Starts a stream, and gives its header.
    pub fn open() -> (Self, RecordBytes) {
        (Self(Tally::default()), Record::Start.to_bytes())
    }

    pub fn next_index(&self) -> u64 {
        self.0.len / CHUNK_LEN as u64
    }

    /// Completes the chunk that was coded into `room` as the stream's next, and gives its bytes.
    pub fn link<'a>(&mut self, chunk: &Unlinked, room: &'a mut [u8]) -> &'a [u8] {
        self.0 = chunk.link(self.0.chain, room);
        &room[..chunk.size()]
    }

    /// Whether the last chunk was short, so that only the end mark can follow.
    pub fn is_closed(&self) -> bool {
        self.0.is_closed()
    }

    pub fn end_mark(&self) -> RecordBytes {
        Record::End(self.0).to_bytes()
    }
}
