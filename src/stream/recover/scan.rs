//! Finds the records in damaged input by looking for their marker.

use std::io::Read;

use crate::stream::Error;
use crate::stream::escape::find_marker;
use crate::stream::record::{CHUNK_LEN, LONGEST_RECORD, MARKER, Record, read_fully};

/// Room for a few chunks, so that moving the unread bytes to the front is rare.
const WINDOW: usize = 3 * CHUNK_LEN;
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

pub struct Found {
    /// What lay between the record before and this one.
    pub junk: Junk,
    pub record: Record,
    pub body: Body,
}

pub enum Next {
    Found(Found),
    End(Junk),
}

pub struct Scanner<R> {
    input: R,
    window: Vec<u8>,
    /// The unread part of the window.
    start: usize,
    end: usize,
    /// Where `start` is in the input.
    offset: u64,
    ended: bool,
}

impl<R: Read> Scanner<R> {
    pub fn new(input: R) -> Self {
        Self { input, window: vec![0; WINDOW], start: 0, end: 0, offset: 0, ended: false }
    }

    /// The unread bytes: at least `len`, unless the input ends first.
    pub fn peek(&mut self, len: usize) -> Result<&[u8], Error> {
        if self.end - self.start < len && !self.ended {
            if self.start + len + STRIDE > WINDOW {
                self.window.copy_within(self.start..self.end, 0);
                (self.start, self.end) = (0, self.end - self.start);
            }
            let room = &mut self.window[self.end..self.start + len + STRIDE];
            let read = read_fully(&mut self.input, room).map_err(Error::Read)?;
            self.ended = read < room.len();
            self.end += read;
        }
        Ok(&self.window[self.start..self.end])
    }

    pub fn next(&mut self) -> Result<Next, Error> {
        let bytes = self.peek(LONGEST_RECORD)?;
        let lead = std::array::from_fn(|i| bytes.get(i).copied().unwrap_or(0));
        let mut junk = Junk { offset: self.offset, len: 0, all_zeros: true, lead };
        loop {
            let bytes = self.peek(LONGEST_RECORD)?;
            let skip = match find_marker(bytes) {
                Some(0) => match Record::read(bytes, 0) {
                    // An end mark has no check of its own, so it must not swallow the next record.
                    Ok((Record::End(_), size))
                        if find_marker(&bytes[1..bytes.len().min(size + MARKER.len() - 1)])
                            .is_some() =>
                    {
                        MARKER.len()
                    }
                    Ok((record, size)) => {
                        self.pass(size);
                        return Ok(Next::Found(Found { junk, record, body: self.body(record)? }));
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

    /// A body ends at a marker whatever its header claims, so no byte is looked at twice.
    fn body(&mut self, record: Record) -> Result<Body, Error> {
        let Record::Chunk(header) = record else { return Ok(Body::Whole(Vec::new())) };
        let size = header.body_size();
        let reach = size + MARKER.len() - 1;
        let bytes = self.peek(reach)?;
        let (len, body) = match find_marker(&bytes[..bytes.len().min(reach)]) {
            Some(at) => (at, Body::Broken),
            None if bytes.len() < size => (bytes.len(), Body::Truncated),
            None => (size, Body::Whole(bytes[..size].to_vec())),
        };
        self.pass(len);
        Ok(body)
    }

    fn pass(&mut self, len: usize) {
        self.start += len;
        self.offset += len as u64;
    }
}
