//! The one place that frames a stream: its header, each chunk's link, and its end mark.

use super::chunk::Unlinked;
use super::record::{Record, RecordBytes, Tally};
use crate::window::{CHUNK_LEN, Window};

/// A stream that is being written. The caller sends the bytes where they belong.
pub struct Frame {
    tally: Tally,
    start: Record,
}

impl Frame {
    /// Starts a stream, and gives its header.
    pub fn open(window: Window) -> (Self, RecordBytes) {
        // Chunks that stand alone fit any window, so they get the header that every release reads.
        let start = if window == Window::CHUNK { Record::START } else { Record::Start(window) };
        (Self { tally: Tally::default(), start }, start.to_bytes())
    }

    pub fn next_index(&self) -> u64 {
        self.tally.len / CHUNK_LEN as u64
    }

    /// Completes the chunk that was coded into `room` as the stream's next, and gives its bytes.
    pub fn link<'a>(&mut self, chunk: &Unlinked, room: &'a mut [u8]) -> &'a [u8] {
        self.tally = chunk.link(self.tally.chain, room);
        &room[..chunk.size()]
    }

    /// Whether the last chunk was short, so that only the end mark can follow.
    pub fn is_closed(&self) -> bool {
        self.tally.is_closed()
    }

    pub fn end_mark(&self) -> RecordBytes {
        Record::End(self.tally).to_bytes()
    }

    /// Ends the stream and starts another. Gives the two records that do so.
    pub fn restart(&mut self) -> Vec<u8> {
        let end_mark = Record::End(std::mem::take(&mut self.tally)).to_bytes();
        [&*end_mark, &*self.start.to_bytes()].concat()
    }
}
