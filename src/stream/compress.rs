//! Writes one stream, from a reader or from slices.

use std::io::{self, BufWriter, Read, Write};

use super::Error;
use super::chunk::{ChunkEncoder, chunk_room};
use super::desk::Desk;
use super::filling::Filling;
use super::frame::Frame;
use super::pipeline::{Crew, Halt, Job, Threads};
use super::record::{CHUNK_LEN, read_fully};
use crate::base::{Base, BaseError, Match, Matcher};
use crate::buffer::Buffer;
use crate::kernel::Kernel;
use crate::payload::Against;
use crate::payload::Method;

pub struct Compressor {
    method: Method,
    matcher: Option<Matcher>,
    crew: Crew<Packer>,
}

/// What has to be known of a stream that was written.
#[derive(Clone, Copy, Debug)]
pub struct Written {
    /// Whether any chunk gained from the base, so that the stream cannot be read without it.
    pub needs_base: bool,
}

impl Compressor {
    pub fn new(kernel: Kernel, threads: Threads, method: impl Into<Method>) -> Self {
        let packer = Packer {
            encoder: ChunkEncoder::new(kernel),
            desk: Desk::default(),
            counterparts: Counterparts::default(),
        };
        Self { method: method.into(), matcher: None, crew: Crew::new(threads, packer) }
    }

    pub fn against(self, base: Option<Base>) -> Self {
        Self { matcher: base.filter(|_| !self.method.huffman_only).map(Matcher::new), ..self }
    }

    /// Takes a hint of the next input's length, which affects only the speed.
    pub fn expect(&mut self, len: u64) {
        self.crew.first.desk.prepare(len);
    }

    pub fn compress(
        &mut self,
        input: &mut (dyn Read + Send),
        output: &mut (dyn Write + Send),
        halt: &Halt,
    ) -> Result<Written, Error> {
        // The buffer lets a small stream go out in one write.
        let mut output = BufWriter::with_capacity(32 << 10, output);
        let result = self.write_stream(input, &mut output, halt);
        // After a failure, dropping it would write once more.
        let _ = output.into_parts();
        result
    }

    fn write_stream(
        &mut self,
        input: &mut (dyn Read + Send),
        output: &mut (impl Write + Send),
        halt: &Halt,
    ) -> Result<Written, Error> {
        let (mut frame, header) = Frame::open();
        output.write_all(&header).map_err(Error::Write)?;
        // A short chunk is the last: a terminal would give more after its end.
        let (mut next_index, mut needs_base) = (Some(0), false);
        self.crew.run(
            halt,
            |worker| {
                let Some(index) = next_index else { return Ok(None) };
                worker.desk.prepare(index * CHUNK_LEN as u64);
                let room = worker.desk.original(CHUNK_LEN);
                let len = read_fully(&mut *input, room).map_err(Error::Read)?;
                next_index = (len == CHUNK_LEN).then_some(index + 1);
                if len == 0 {
                    return Ok(None);
                }
                let matched = find_match(&mut self.matcher, index, &room[..len]);
                Ok(Some(Uncoded { index, len, matched: matched.map_err(BaseError::Read)? }))
            },
            |worker, Uncoded { index, len, matched }| {
                let against = worker.counterparts.read(matched, len).map_err(BaseError::Read)?;
                let [bytes, room] = worker.desk.get(len, chunk_room(len, against));
                Ok(worker.encoder.encode(bytes, against, index, self.method, room))
            },
            |worker, chunk| {
                needs_base |= chunk.uses_base();
                let bytes = frame.link(&chunk, worker.desk.coded(chunk.size()));
                output.write_all(bytes).map_err(Error::Write)?;
                // The last chunk goes out with the end mark.
                if frame.is_closed() { Ok(()) } else { output.flush().map_err(Error::Write) }
            },
        )?;
        output.write_all(&frame.end_mark()).and_then(|()| output.flush()).map_err(Error::Write)?;
        Ok(Written { needs_base })
    }

    /// Writes the stream of `bytes` to the start of `buffer`.
    pub fn compress_slice<'a>(&mut self, bytes: &[u8], buffer: &'a mut Vec<u8>) -> &'a [u8] {
        let ((mut frame, header), mut out) = (Frame::open(), Filling::new(buffer));
        out.put(&header);
        self.append(bytes, &mut frame, &mut out);
        out.put(&frame.end_mark());
        out.into_filled()
    }

    /// How many threads share a slice of `len` bytes.
    pub fn workers_for(&mut self, len: usize) -> usize {
        self.crew.size_for(|| len > CHUNK_LEN)
    }

    /// Adds `bytes` to a stream. They are whole chunks, unless they are its last.
    ///
    /// It cannot fail: a chunk whose base cannot be read is coded without it.
    pub fn append(&mut self, bytes: &[u8], frame: &mut Frame, out: &mut Filling) {
        let is_alone = self.workers_for(bytes.len()) == 1;
        let chunks = (frame.next_index()..).zip(bytes.chunks(CHUNK_LEN));
        let mut jobs = chunks.zip((0..bytes.len().div_ceil(CHUNK_LEN)).rev()).map(
            |((index, bytes), followers)| {
                let matched = find_match(&mut self.matcher, index, bytes).unwrap_or_default();
                Borrowed { index, bytes, matched, followers }
            },
        );
        if is_alone {
            let Packer { encoder, counterparts, .. } = &mut self.crew.first;
            for Borrowed { index, bytes, matched, .. } in jobs {
                let against = counterparts.read(matched, bytes.len()).unwrap_or_default();
                let room = out.room(chunk_room(bytes.len(), against));
                let chunk = encoder.encode(bytes, against, index, self.method, room);
                let size = frame.link(&chunk, room).len();
                out.advance(size);
            }
            return;
        }
        // A chunk's place is known only once those before it are coded, so threads have to copy.
        let done = self.crew.run(
            &Halt::default(),
            |_| Ok(jobs.next()),
            |worker, Borrowed { index, bytes, matched, .. }| {
                let against = worker.counterparts.read(matched, bytes.len()).unwrap_or_default();
                let room = worker.desk.coded(chunk_room(bytes.len(), against));
                Ok(worker.encoder.encode(bytes, against, index, self.method, room))
            },
            |worker, chunk| {
                out.put(frame.link(&chunk, worker.desk.coded(chunk.size())));
                Ok(())
            },
        );
        done.expect("none of the three steps can fail");
    }
}

fn find_match(
    matcher: &mut Option<Matcher>,
    index: u64,
    bytes: &[u8],
) -> io::Result<Option<Match>> {
    matcher.as_mut().map_or(Ok(None), |matcher| matcher.next(index * CHUNK_LEN as u64, bytes))
}

/// Holds one chunk, as its original bytes and then as its header and body.
#[derive(Clone)]
struct Packer {
    encoder: ChunkEncoder,
    desk: Desk,
    counterparts: Counterparts,
}

/// Holds a byte of the base for each byte of a chunk, and the preface that names them.
#[derive(Clone, Default)]
struct Counterparts {
    bytes: Buffer,
    preface: Vec<u8>,
}

impl Counterparts {
    fn read(&mut self, matched: Option<Match>, len: usize) -> io::Result<Option<Against<'_>>> {
        let Some(matched) = matched else { return Ok(None) };
        let bytes = self.bytes.get(len);
        self.preface = matched.read(bytes)?.to_bytes();
        Ok(Some(Against { bytes, preface: &self.preface }))
    }
}

/// A chunk that has been read into a worker.
struct Uncoded {
    index: u64,
    len: usize,
    matched: Option<Match>,
}

impl Job for Uncoded {
    fn helpers_wanted(&self, before: usize) -> usize {
        if self.len == CHUNK_LEN { before } else { 0 }
    }
}

/// A chunk that is read where the caller has it.
struct Borrowed<'a> {
    index: u64,
    bytes: &'a [u8],
    matched: Option<Match>,
    /// How many chunks come after it.
    followers: usize,
}

impl Job for Borrowed<'_> {
    fn helpers_wanted(&self, _: usize) -> usize {
        self.followers
    }
}
