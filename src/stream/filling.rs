//! Output to memory that is used again.

/// Fills a vector from its start. The vector never shrinks: safe code would have to zero that room
/// again before a kernel could write to it.
pub struct Filling<'a> {
    buffer: &'a mut Vec<u8>,
    len: usize,
}

impl<'a> Filling<'a> {
    pub fn new(buffer: &'a mut Vec<u8>) -> Self {
        Self { buffer, len: 0 }
    }

    /// The next `len` bytes. [`advance`](Self::advance) keeps what is put there.
    pub fn room(&mut self, len: usize) -> &mut [u8] {
        self.room_after(0, len)
    }

    /// The same, after the last `kept` bytes that were put.
    pub fn room_after(&mut self, kept: usize, len: usize) -> &mut [u8] {
        let end = self.len + len;
        self.buffer.resize(self.buffer.len().max(end), 0);
        &mut self.buffer[self.len - kept..end]
    }

    pub fn advance(&mut self, len: usize) {
        self.len += len;
    }

    pub fn put(&mut self, bytes: &[u8]) {
        let (within, beyond) = bytes.split_at(bytes.len().min(self.buffer.len() - self.len));
        self.room(within.len()).copy_from_slice(within);
        self.buffer.extend_from_slice(beyond);
        self.advance(bytes.len());
    }

    pub fn into_filled(self) -> &'a [u8] {
        &self.buffer[..self.len]
    }
}
