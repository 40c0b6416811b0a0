//! Finds the records in damaged input by looking for their marker.

use std::io::Read;

use super::follows;
use crate::stream::Error;
use crate::stream::escape::{MARKER, find_marker};
use crate::stream::record::{LONGEST_RECORD, Record, Tally, read_fully};
use crate::window::CHUNK_LEN;

/// Room for a few chunks, so that moving the unread bytes to the front is rare.
const ROOM: usize = 3 * CHUNK_LEN;
/// How much is read at a time while looking for a marker.
const STRIDE: usize = 64 << 10;

/// Bytes of the input that belong to no record.
#[derive(Clone, Copy, Debug)]
pub struct Junk {
    pub offset: u64,
    pub len: u64,
    pub all_zeros: bool,
    lead: [u8; LONGEST_RECORD],
}

impl Junk {
    /// Its first bytes, as many as a record can have.
    pub fn lead(&self) -> &[u8] {
        &self.lead[..self.len.min(LONGEST_RECORD as u64) as usize]
    }
}

/// What follows a record. Only a chunk's body has any bytes.
#[derive(Clone, Debug)]
pub enum Body {
    /// It has the size that its header says, and may still be damaged.
    Whole(Vec<u8>),
    /// Another record starts inside it.
    Broken,
    /// The input ends inside it.
    Truncated,
}

/// A record that was found, whether it belongs there or not.
pub struct Sighting {
    /// What lay between the record before and this one.
    pub junk: Junk,
    pub record: Record,
    pub body: Body,
}

pub enum Next {
    Record(Sighting),
    End(Junk),
}

pub struct Scanner<R> {
    input: R,
    buffer: Vec<u8>,
    /// The unread part of the buffer.
    start: usize,
    end: usize,
    /// Where `start` is in the input.
    offset: u64,
    ended: bool,
    /// What the stream holds, by the last chunk found.
    tally: Tally,
}

impl<R: Read> Scanner<R> {
    pub fn new(input: R) -> Self {
        let (buffer, tally) = (vec![0; ROOM], Tally::default());
        Self { input, buffer, start: 0, end: 0, offset: 0, ended: false, tally }
    }

    /// The unread bytes: at least `len`, unless the input ends first.
    pub fn peek(&mut self, len: usize) -> Result<&[u8], Error> {
        if self.end - self.start < len && !self.ended {
            if self.start + len + STRIDE > ROOM {
                self.buffer.copy_within(self.start..self.end, 0);
                (self.start, self.end) = (0, self.end - self.start);
            }
            let room = &mut self.buffer[self.end..self.start + len + STRIDE];
            let read = read_fully(&mut self.input, room).map_err(Error::Read)?;
            self.ended = read < room.len();
            self.end += read;
        }
        Ok(&self.buffer[self.start..self.end])
    }

    pub fn next(&mut self) -> Result<Next, Error> {
        let bytes = self.peek(LONGEST_RECORD)?;
        let lead = std::array::from_fn(|i| bytes.get(i).copied().unwrap_or(0));
        let mut junk = Junk { offset: self.offset, len: 0, all_zeros: true, lead };
        let expected = self.tally;
        loop {
            let bytes = self.peek(LONGEST_RECORD)?;
            let skip = match find_marker(bytes) {
                Some(0) => match Record::read(bytes, 0) {
                    Ok((Record::End(end), size)) if swallows(bytes, size, end == expected) => {
                        MARKER.len()
                    }
                    Ok((record, size)) => {
                        self.pass(size);
                        let body = self.body(record)?;
                        return Ok(Next::Record(Sighting { junk, record, body }));
                    }
                    Err(_) => MARKER.len(),
                },
                Some(at) => at,
                None if bytes.is_empty() => return Ok(Next::End(junk)),
                // The last bytes may begin a marker.
                None => bytes.len().saturating_sub(MARKER.len() - 1).max(1),
            };
            junk.all_zeros = junk.all_zeros && bytes[..skip].iter().all(|&byte| byte == 0);
            junk.len += skip as u64;
            self.pass(skip);
        }
    }

    /// A body ends at a marker, unless what follows bears its header out. Either way the scan goes
    /// on from there, so no byte is looked at twice.
    fn body(&mut self, record: Record) -> Result<Body, Error> {
        let Record::Chunk(header) = record else { return Ok(Body::Whole(Vec::new())) };
        let (size, tally) = (header.body_size(), Tally::after(&header));
        self.tally = tally;
        let bytes = self.peek(size + LONGEST_RECORD)?;
        let (len, body) = match find_marker(&bytes[..bytes.len().min(size + MARKER.len() - 1)]) {
            Some(at) if !is_unescaped(bytes, at, size, tally) => (at, Body::Broken),
            _ if bytes.len() < size => (bytes.len(), Body::Truncated),
            _ => (size, Body::Whole(bytes[..size].to_vec())),
        };
        self.pass(len);
        Ok(body)
    }

    fn pass(&mut self, len: usize) {
        self.start += len;
        self.offset += len as u64;
    }
}

/// Whether the end mark of `size` bytes runs into the next record. It has no check of its own, so
/// only the one that `is_expected` may hold a whole marker by chance.
fn swallows(bytes: &[u8], size: usize, is_expected: bool) -> bool {
    let overlap = MARKER.len() - 1;
    let from = if is_expected { size - overlap } else { 1 };
    find_marker(&bytes[from..bytes.len().min(size + overlap)]).is_some()
}

/// Whether the marker `at` a place in a body of `size` bytes is one that its writer failed to hide.
/// Decompressing takes such a body, so recovery must too.
fn is_unescaped(bytes: &[u8], at: usize, size: usize, tally: Tally) -> bool {
    let record_at = |at: usize| Record::read(&bytes[at..], 0).ok().map(|(record, _)| record);
    match bytes.len().checked_sub(size) {
        None => false,
        // A cut may by chance have left the file this long, and the records after it are good.
        Some(0) => record_at(at).is_none(),
        Some(_) => record_at(size).is_some_and(|next| follows(tally, next)),
    }
}
