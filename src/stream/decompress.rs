//! Decodes joined streams, whole or a range of them, from a reader or from a slice.

use std::io::{BufReader, Write};
use std::ops::Range;

use super::error::Error;
use super::filling::Filling;
use super::pipeline::{Halt, Job, Spares, Workers};
use super::reader::{Chunk, ChunkReader, Source};
use super::{Threads, Unpacker};
use crate::buffer::Buffer;
use crate::kernel::SLACK;
use crate::window::CHUNK_LEN;

/// The range that takes in any original.
pub const WHOLE: Range<u64> = 0..u64::MAX;

pub struct Decompressor {
    workers: Workers<Unpacker>,
    spares: Spares,
}

impl Decompressor {
    pub fn new(threads: Threads, unpacker: Unpacker) -> Self {
        Self {
            workers: Workers::new(threads, Unpacker::MEMORY, unpacker),
            spares: Spares::default(),
        }
    }

    /// Writes `range` of the original, each chunk as soon as it has passed its checksum.
    pub fn decompress(
        &mut self,
        input: &mut dyn Source,
        range: Range<u64>,
        output: &mut (dyn Write + Send),
        halt: &Halt,
    ) -> Result<(), Error> {
        let (mut reader, mut deferred) = (ChunkReader::new(input), Vec::new());
        self.workers.run(
            halt,
            |worker| {
                while let Some(chunk) = next_within(&range, &mut reader)? {
                    worker.as_ref().map_or(Ok(()), |worker| worker.admit(&chunk))?;
                    let mut body = self.spares.take();
                    reader.read_body(&chunk.header, &mut body)?;
                    deferred.retain(|_| chunk.slot() > 0);
                    // The chunks before the range wait for one that may copy from them. That may
                    // never come, and a pipe cannot go back for them.
                    let is_wanted = chunk.end() > range.start;
                    if is_wanted && (chunk.header.is_dependent || deferred.is_empty()) {
                        return Ok(Some(job(chunk, (std::mem::take(&mut deferred), body))));
                    }
                    let copy = is_wanted.then(|| body.copy(chunk.header.body_size() + SLACK));
                    deferred.push((chunk, body));
                    if let Some(body) = copy {
                        return Ok(Some(job(chunk, (Vec::new(), body))));
                    }
                }
                Ok(None)
            },
            |worker, (chunk, (earlier, mut body))| {
                let mut decode = |chunk: &Chunk, body: &mut Buffer| {
                    worker.decode(chunk, body.get(chunk.header.body_size() + SLACK))
                };
                let mut fault = None;
                for (chunk, mut body) in earlier {
                    fault = fault.or(decode(&chunk, &mut body).err());
                }
                let decoded = decode(&chunk, &mut body).map_err(|own| fault.unwrap_or(own));
                self.spares.put(body);
                decoded.map(|()| chunk)
            },
            |worker, chunk| {
                let wanted = worker.part(&chunk, &range);
                output.write_all(wanted).and_then(|()| output.flush()).map_err(Error::Write)
            },
        )
    }

    /// Decodes each chunk that `next` gives, with the body that it has put into the buffer.
    pub(super) fn run(
        &mut self,
        mut next: impl FnMut(&mut Buffer) -> Result<Option<Chunk>, Error>,
        mut write: impl FnMut(&[u8]) -> Result<(), Error> + Send,
    ) -> Result<(), Error> {
        self.workers.run(
            &Halt::default(),
            |_| {
                let mut body = self.spares.take();
                Ok(next(&mut body)?.map(|chunk| job(chunk, body)))
            },
            |worker, (chunk, mut body)| {
                let decoded = worker.decode(&chunk, body.get(chunk.header.body_size() + SLACK));
                self.spares.put(body);
                decoded.map(|()| chunk)
            },
            |worker, chunk| write(worker.part(&chunk, &WHOLE)),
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
            Ok(Some(job(chunk, reader.borrow_body(&chunk.header)?)))
        };
        let mut first = next()?;
        let is_shared = |job: &Job<_>| {
            job.wants_threads
                && self.workers.count(job.window) > 1
                && stated_len(file) > job.window.len() as u64
        };
        if !first.as_ref().is_some_and(is_shared) {
            while let Some(Job { task: (chunk, body), .. }) = first {
                let (start, len) = (chunk.slot() * CHUNK_LEN, chunk.header.len);
                self.workers.first.decode_into(
                    &chunk,
                    body,
                    out.room_after(start, len + SLACK),
                    start,
                )?;
                out.advance(len);
                first = next()?;
            }
            return Ok(out.into_filled());
        }
        // A window's slack is the next one's place, so threads cannot decode side by side.
        self.workers.run(
            &Halt::default(),
            |_| first.take().map_or_else(&mut next, |job| Ok(Some(job))),
            |worker, (chunk, body)| worker.decode(&chunk, body).map(|()| chunk),
            |worker, chunk| {
                out.put(worker.part(&chunk, &WHOLE));
                Ok(())
            },
        )?;
        Ok(out.into_filled())
    }
}

fn job<Body>(chunk: Chunk, body: Body) -> Job<(Chunk, Body)> {
    let (starts_window, wants_threads) = (chunk.slot() == 0, chunk.header.len >= CHUNK_LEN / 4);
    Job { task: (chunk, body), window: chunk.window, starts_window, wants_threads }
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

/// The next chunk whose window may have any of `range`. Those before it are skipped.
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
            Some(chunk) if window_end(&chunk) <= range.start => reader.skip_body(&chunk.header)?,
            None if passed.original < range.start => {
                return Err(Error::RangePastEnd { start: range.start, len: passed.original });
            }
            next => return Ok(next),
        }
    }
}

/// As far as this chunk tells.
fn window_end(chunk: &Chunk) -> u64 {
    if chunk.header.len < CHUNK_LEN {
        chunk.end()
    } else {
        chunk.window_start() + chunk.window.len() as u64
    }
}
