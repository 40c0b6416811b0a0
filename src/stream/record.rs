//! The three records of a stream: its header, a chunk's header and its end mark.
//!
//! Each starts with [`MARKER`] and a tag. No payload contains the marker, so after damage the next
//! record can be found by looking for it.

use std::io::{self, Read};

use super::error::{Damage, Error, Refusal};
use super::escape::{MARKER, TRAILER};
use crate::field::{FieldWriter, read_size, read_varint};
use crate::payload::Form;
use crate::window::{CHUNK_LEN, Window};

/// No record is longer, and no more is read of one that is malformed.
pub const LONGEST_RECORD: usize = 32;

const VERSION: u8 = 1;
/// That of a stream whose header names its window. No flipped bit turns one into the other.
pub const VERSION_WITH_WINDOW: u8 = 4;
const START_TAG: u8 = b'h';
const END_TAG: u8 = b'e';
// The parts of a chunk's tag.
const CHUNK_TAG: u8 = 0x80;
/// If these are 0, it has no size field.
const LOW_FORM: u8 = 0x0f;
const ESCAPED: u8 = 0x10;
const DEPENDENT: u8 = 0x20;

/// The CRC-32 of the checksums of a stream's chunks so far, which binds them in their order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Chain(pub u32);

impl Chain {
    pub fn then(self, checksum: u32) -> Self {
        let mut hasher = crc32fast::Hasher::new_with_initial(self.0);
        hasher.update(&checksum.to_le_bytes());
        Self(hasher.finalize())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ChunkHeader {
    pub form: Form,
    /// Whether markers in the payload were hidden, which adds a trailer.
    pub escaped: bool,
    /// Whether its copies may reach into the earlier chunks of its window.
    pub is_dependent: bool,
    /// The length of the original bytes, from 1 to [`CHUNK_LEN`].
    pub len: usize,
    /// The size of the payload without its trailer, at most [`CHUNK_LEN`].
    pub size: usize,
    /// Its place in the stream: the original bytes start at `index * CHUNK_LEN`.
    pub index: u64,
    /// The chain of the chunks before it.
    pub link: Chain,
    /// The CRC-32 of the original bytes.
    pub checksum: u32,
}

impl ChunkHeader {
    /// The bytes between this header and the next record.
    pub fn body_size(&self) -> usize {
        self.size + if self.escaped { TRAILER } else { 0 }
    }

    /// Where in its stream's original the chunk starts.
    pub fn start(&self) -> u64 {
        self.index * CHUNK_LEN as u64
    }
}

/// What a stream holds so far. The end mark states it for the whole.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub len: u64,
    pub chain: Chain,
}

impl Tally {
    /// The tally of a stream up to and with this chunk.
    pub fn after(chunk: &ChunkHeader) -> Self {
        Self { len: chunk.start() + chunk.len as u64, chain: chunk.link.then(chunk.checksum) }
    }

    /// Whether the last chunk was short, so that no other may follow.
    pub fn is_closed(&self) -> bool {
        !self.len.is_multiple_of(CHUNK_LEN as u64)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Record {
    Start(Window),
    Chunk(ChunkHeader),
    End(Tally),
}

/// A record as bytes.
#[derive(Default)]
pub struct RecordBytes {
    bytes: [u8; LONGEST_RECORD],
    len: usize,
}

impl std::ops::Deref for RecordBytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[..self.len]
    }
}

impl Record {
    /// The header of a stream with the default window.
    pub const START: Self = Self::Start(Window::DEFAULT);

    pub fn to_bytes(self) -> RecordBytes {
        let mut bytes = [0; LONGEST_RECORD];
        let mut out = FieldWriter::new(&mut bytes);
        out.bytes(&MARKER);
        match self {
            Self::Start(Window::DEFAULT) => out.bytes(&[START_TAG, VERSION]),
            Self::Start(window) => {
                out.bytes(&[START_TAG, VERSION_WITH_WINDOW, window.log()]);
                out.bytes(&header_check(out.written()));
            }
            Self::Chunk(chunk) => write_chunk(&chunk, &mut out),
            Self::End(tally) => {
                out.bytes(&[END_TAG]);
                out.varint(tally.len);
                out.bytes(&tally.chain.0.to_le_bytes());
            }
        }
        RecordBytes { len: out.len(), bytes }
    }

    /// Reads the record that starts at `offset`, and not a byte more. Gives its size too.
    pub fn read(input: impl Read, offset: u64) -> Result<(Self, usize), Error> {
        let mut fields = Fields { input, offset, seen: RecordBytes::default() };
        for expected in MARKER {
            if fields.byte()? != expected {
                return Err(Damage::NoMarker.at(offset).into());
            }
        }
        let record = match fields.byte()? {
            START_TAG => match fields.byte()? {
                VERSION => Self::Start(Window::DEFAULT),
                VERSION_WITH_WINDOW => Self::Start(fields.window()?),
                other => return Err(fields.unknown("format version", other)),
            },
            END_TAG => {
                Self::End(Tally { len: fields.varint(u64::MAX)?, chain: Chain(fields.u32()?) })
            }
            tag if tag & CHUNK_TAG != 0 => Self::Chunk(fields.chunk(tag)?),
            other => return Err(fields.unknown("record tag", other)),
        };
        Ok((record, fields.seen.len()))
    }
}

/// Whether `bytes` start as a chunk's header does.
pub fn starts_chunk(bytes: &[u8]) -> bool {
    bytes.strip_prefix(&MARKER).and_then(<[u8]>::first).is_some_and(|tag| tag & CHUNK_TAG != 0)
}

fn write_chunk(chunk: &ChunkHeader, out: &mut FieldWriter) {
    let flags = u8::from(chunk.escaped) * ESCAPED + u8::from(chunk.is_dependent) * DEPENDENT;
    out.bytes(&[CHUNK_TAG | chunk.form.number() | flags]);
    out.varint(chunk.len as u64 - 1);
    if chunk.form != Form::Stored {
        out.size(chunk.size, chunk.len);
    }
    out.varint(chunk.index);
    if chunk.index > 0 {
        out.bytes(&chunk.link.0.to_le_bytes());
    }
    out.bytes(&chunk.checksum.to_le_bytes());
    out.bytes(&header_check(out.written()));
}

fn header_check(header: &[u8]) -> [u8; 2] {
    (crc32fast::hash(header) as u16).to_le_bytes()
}

struct Fields<R> {
    input: R,
    offset: u64,
    seen: RecordBytes,
}

impl<R: Read> Fields<R> {
    fn chunk(&mut self, tag: u8) -> Result<ChunkHeader, Error> {
        let len = self.varint(CHUNK_LEN as u64 - 1)? as usize + 1;
        let size = if tag & LOW_FORM == 0 { len } else { read_size(len, || self.byte())? };
        // The limit keeps the chunk's end within 64 bits.
        let index = self.varint(u64::MAX / CHUNK_LEN as u64 - 1)?;
        let link = Chain(if index > 0 { self.u32()? } else { 0 });
        let checksum = self.u32()?;
        if header_check(&self.seen) != [self.byte()?, self.byte()?] {
            return Err(Damage::HeaderCheck.at(self.offset).into());
        }
        let known = Form::numbered(tag & !(CHUNK_TAG | ESCAPED | DEPENDENT));
        let form = known.ok_or_else(|| self.unknown("chunk tag", tag))?;
        if size > CHUNK_LEN {
            return Err(Damage::Field.at(self.offset).into());
        }
        let [escaped, is_dependent] = [ESCAPED, DEPENDENT].map(|flag| tag & flag != 0);
        Ok(ChunkHeader { form, escaped, is_dependent, len, size, index, link, checksum })
    }

    fn window(&mut self) -> Result<Window, Error> {
        let log = self.byte()?;
        if header_check(&self.seen) != [self.byte()?, self.byte()?] {
            return Err(Damage::StartCheck.at(self.offset).into());
        }
        let window = Some(Window::nearest(log.into())).filter(|it| it.log() == log);
        window.ok_or_else(|| self.unknown("window", log))
    }

    fn byte(&mut self) -> Result<u8, Error> {
        let mut byte = [0];
        if read_fully(&mut self.input, &mut byte).map_err(Error::Read)? == 0 {
            return Err(Refusal::Truncated { offset: self.offset + self.seen.len() as u64 }.into());
        }
        self.seen.bytes[self.seen.len] = byte[0];
        self.seen.len += 1;
        Ok(byte[0])
    }

    fn u32(&mut self) -> Result<u32, Error> {
        Ok(u32::from_le_bytes([self.byte()?, self.byte()?, self.byte()?, self.byte()?]))
    }

    fn varint(&mut self, most: u64) -> Result<u64, Error> {
        let value = read_varint(|| self.byte())?.filter(|&value| value <= most);
        value.ok_or(Damage::Field.at(self.offset).into())
    }

    fn unknown(&self, what: &'static str, value: u8) -> Error {
        Refusal::Unknown { offset: self.offset, what, value }.into()
    }
}

/// Reads until `room` is full or the input ends. Unlike `read_exact`, it keeps an error that the
/// reader gives apart from the end.
pub fn read_fully(mut input: impl Read, room: &mut [u8]) -> io::Result<usize> {
    let mut len = 0;
    while len < room.len() {
        match input.read(&mut room[len..]) {
            Ok(0) => break,
            Ok(more) => len += more,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(len)
}
