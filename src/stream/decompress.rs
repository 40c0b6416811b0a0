//! Decodes joined streams, whole or a range of them, from a reader or from a slice.

use std::io::{BufRead, BufReader, Write};
use std::ops::Range;

use super::chunk::ChunkDecoder;
use super::chunk_memory::ChunkMemory;
use super::error::Error;
use super::filling::Filling;
use super::pipeline::{Halt, Job, Threads, Workers};
use super::reader::{Chunk, ChunkReader, Source};
use super::record::CHUNK_LEN;
use crate::base::Bases;
use crate::kernel::{Kernel, SLACK};

/// The range that takes in any original.
pub const WHOLE: Range<u64> = 0..u64::MAX;

pub struct Decompressor(Workers<Unpacker>);

impl Decompressor {
    pub fn new(kernel: Kernel, threads: Threads, bases: Bases) -> Self {
        Self(Workers::new(threads, Unpacker::new(kernel, bases)))
    }

    /// Writes `range` of the original, each chunk as soon as it has passed its checksum.
    pub fn decompress(
        &mut self,
        input: &mut (dyn Source + Send),
        range: Range<u64>,
        output: &mut (dyn Write + Send),
        halt: &Halt,
    ) -> Result<(), Error> {
        let mut reader = ChunkReader::new(input);
        self.0.run(
            halt,
            |worker| {
                let Some(chunk) = next_within(&range, &mut reader)? else { return Ok(None) };
                worker.read(&chunk, &mut reader).map(|()| Some(chunk))
            },
            |worker, chunk| worker.decode(&chunk).map(|()| chunk),
            |worker, chunk| {
                let wanted = worker.part(&chunk, &range);
                output.write_all(wanted).and_then(|()| output.flush()).map_err(Error::Write)
            },
        )
    }

    /// Decodes all of `file` to the start of `buffer`, which grows only as chunks are reached.
    pub fn decompress_slice<'a>(
        &mut self,
        file: &[u8],
        buffer: &'a mut Vec<u8>,
    ) -> Result<&'a [u8], Error> {
        let (mut reader, mut out) = (ChunkReader::buffered(file), Filling::new(buffer));
        let mut next = || -> Result<_, Error> {
            let Some(chunk) = reader.next_chunk()? else { return Ok(None) };
            Ok(Some(InPlace { chunk, body: reader.borrow_body(&chunk.header)? }))
        };
        if self.0.size_for(|| stated_len(file) > CHUNK_LEN as u64) == 1 {
            while let Some(InPlace { chunk, body }) = next()? {
                let len = chunk.header.len;
                let room = out.room(len + SLACK);
                self.0.first.decoder.decode(&chunk.header, chunk.offset, body, room)?;
                out.advance(len);
            }
        } else {
            // A chunk's slack is the next one's place, so threads cannot decode side by side.
            self.0.run(
                &Halt::default(),
                |_| next(),
                |worker, InPlace { chunk, body }| {
                    let room = worker.memory.original(chunk.header.len + SLACK);
                    worker.decoder.decode(&chunk.header, chunk.offset, body, room).map(|()| chunk)
                },
                |worker, chunk| {
                    out.put(worker.part(&chunk, &WHOLE));
                    Ok(())
                },
            )?;
        }
        Ok(out.into_filled())
    }
}

/// The length of the original by the headers, as far as they are sound. Decoding gives no more.
pub fn stated_len(file: &[u8]) -> u64 {
    let (mut reader, mut len) = (ChunkReader::buffered(file), 0);
    while let Ok(Some(chunk)) = reader.next_chunk()
        && reader.borrow_body(&chunk.header).is_ok()
    {
        len = chunk.end();
    }
    len
}

/// Holds one chunk, as its body and then as its original bytes.
#[derive(Clone)]
pub struct Unpacker {
    decoder: ChunkDecoder,
    memory: ChunkMemory,
}

impl Unpacker {
    pub fn new(kernel: Kernel, bases: Bases) -> Self {
        Self { decoder: ChunkDecoder::new(kernel, bases), memory: ChunkMemory::default() }
    }

    /// Takes in the body of the chunk that `reader` gave last.
    pub fn read(
        &mut self,
        chunk: &Chunk,
        reader: &mut ChunkReader<impl BufRead>,
    ) -> Result<(), Error> {
        let size = chunk.header.body_size();
        self.memory.prepare(chunk.header.len as u64);
        reader.read_body(&mut self.memory.coded(size + SLACK)[..size])
    }

    pub fn decode(&mut self, chunk: &Chunk) -> Result<(), Error> {
        let [room, body] =
            self.memory.get(chunk.header.len + SLACK, chunk.header.body_size() + SLACK);
        self.decoder.decode(&chunk.header, chunk.offset, body, room)
    }

    /// What the decoded chunk has of `range` of the original.
    pub fn part(&mut self, chunk: &Chunk, range: &Range<u64>) -> &[u8] {
        let len = chunk.header.len;
        let within = |at: u64| at.saturating_sub(chunk.start).min(len as u64) as usize;
        &self.memory.original(len)[within(range.start)..within(range.end)]
    }
}

impl Job for Chunk {
    fn helpers_wanted(&self, before: usize) -> usize {
        if self.header.len >= 256 << 10 { before } else { 0 }
    }
}

/// A chunk whose body is read where the caller has it.
struct InPlace<'a> {
    chunk: Chunk,
    body: &'a [u8],
}

impl Job for InPlace<'_> {
    /// The slice is known to have more than this chunk.
    fn helpers_wanted(&self, before: usize) -> usize {
        self.chunk.helpers_wanted(before + 1)
    }
}

/// The next chunk that has any of `range`. Those before it are skipped.
fn next_within(
    range: &Range<u64>,
    reader: &mut ChunkReader<BufReader<impl Source>>,
) -> Result<Option<Chunk>, Error> {
    loop {
        let passed = reader.totals();
        if passed.original >= range.end && passed.streams > 0 {
            return match reader.next_chunk() {
                Err(error) if error.casts_doubt_back() => Err(error),
                // Any other fault lies outside the range.
                _ => Ok(None),
            };
        }
        match reader.next_chunk()? {
            Some(chunk) if chunk.end() <= range.start => reader.skip_body(&chunk.header)?,
            None if passed.original < range.start => {
                return Err(Error::RangePastEnd { start: range.start, len: passed.original });
            }
            next => return Ok(next),
        }
    }
}
