//! Writes one stream, from a reader or from slices.

use std::io::{self, BufWriter, Read, Write};

use super::Error;
use super::chunk::{ChunkEncoder, Unlinked, chunk_room};
use super::chunk_memory::ChunkMemory;
use super::filling::Filling;
use super::frame::Frame;
use super::pipeline::{Halt, Job, Threads, Workers};
use super::record::{CHUNK_LEN, read_fully};
use crate::base::{BaseError, Bases, Matcher, Matches, Scratch};
use crate::kernel::Kernel;
use crate::payload::Preset;

pub struct Compressor {
    shared: Shared,
    workers: Workers<Packer>,
}

impl Compressor {
    pub fn new(kernel: Kernel, threads: Threads, preset: Preset) -> Self {
        let packer = Packer {
            encoder: ChunkEncoder::new(kernel, preset),
            scratch: Scratch::default(),
            memory: ChunkMemory::default(),
        };
        Self {
            shared: Shared { kernel, preset, matcher: None },
            workers: Workers::new(threads, packer),
        }
    }

    /// Each base that a chunk takes is marked as used.
    pub fn against(mut self, bases: Bases) -> Self {
        let has_use = !bases.is_empty() && !self.shared.preset.huffman_only;
        self.shared.matcher = has_use.then(|| Matcher::new(self.shared.kernel, bases));
        self
    }

    /// Takes a hint of the next input's length, which affects only the speed.
    pub fn expect(&mut self, len: u64) {
        self.workers.first.memory.prepare(len);
    }

    pub fn compress(
        &mut self,
        input: &mut (dyn Read + Send),
        output: &mut (dyn Write + Send),
        halt: &Halt,
    ) -> Result<(), Error> {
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
    ) -> Result<(), Error> {
        let (mut frame, header) = Frame::open();
        output.write_all(&header).map_err(Error::Write)?;
        // A short chunk is the last: a terminal would give more after its end.
        let mut next_index = Some(0);
        self.workers.run(
            halt,
            |worker| {
                let Some(index) = next_index else { return Ok(None) };
                worker.memory.prepare(index * CHUNK_LEN as u64);
                let room = worker.memory.original(CHUNK_LEN);
                let len = read_fully(&mut *input, room).map_err(Error::Read)?;
                next_index = (len == CHUNK_LEN).then_some(index + 1);
                Ok((len > 0).then_some(Uncoded { index, len }))
            },
            |Packer { encoder, scratch, memory }, Uncoded { index, len }| {
                let matches = self
                    .shared
                    .matches(index, memory.original(len), scratch)
                    .map_err(BaseError::Read)?;
                let [bytes, room] = memory.get(len, chunk_room(len, &matches));
                Ok(self.shared.encode(encoder, index, bytes, &matches, room))
            },
            |worker, chunk| {
                let bytes = frame.link(&chunk, worker.memory.coded(chunk.size()));
                output.write_all(bytes).map_err(Error::Write)?;
                // The last chunk goes out with the end mark.
                if frame.is_closed() { Ok(()) } else { output.flush().map_err(Error::Write) }
            },
        )?;
        output.write_all(&frame.end_mark()).and_then(|()| output.flush()).map_err(Error::Write)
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
        self.workers.size_for(|| len > CHUNK_LEN)
    }

    /// Adds `bytes` to a stream. They are whole chunks, unless they are its last.
    ///
    /// It cannot fail: a chunk whose base cannot be read is coded without it.
    pub fn append(&mut self, bytes: &[u8], frame: &mut Frame, out: &mut Filling) {
        let is_alone = self.workers_for(bytes.len()) == 1;
        let chunks = (frame.next_index()..).zip(bytes.chunks(CHUNK_LEN));
        let mut jobs = chunks
            .zip((0..bytes.len().div_ceil(CHUNK_LEN)).rev())
            .map(|((index, bytes), followers)| Borrowed { index, bytes, followers });
        if is_alone {
            let Packer { encoder, scratch, .. } = &mut self.workers.first;
            for Borrowed { index, bytes, .. } in jobs {
                let matches = self.shared.matches(index, bytes, scratch).unwrap_or_default();
                let room = out.room(chunk_room(bytes.len(), &matches));
                let chunk = self.shared.encode(encoder, index, bytes, &matches, room);
                let size = frame.link(&chunk, room).len();
                out.advance(size);
            }
            return;
        }
        // A chunk's place is known only once those before it are coded, so threads have to copy.
        let done = self.workers.run(
            &Halt::default(),
            |_| Ok(jobs.next()),
            |Packer { encoder, scratch, memory }, Borrowed { index, bytes, .. }| {
                let matches = self.shared.matches(index, bytes, scratch).unwrap_or_default();
                let room = memory.coded(chunk_room(bytes.len(), &matches));
                Ok(self.shared.encode(encoder, index, bytes, &matches, room))
            },
            |worker, chunk| {
                out.put(frame.link(&chunk, worker.memory.coded(chunk.size())));
                Ok(())
            },
        );
        done.expect("none of the three steps can fail");
    }
}

/// What all workers go by.
struct Shared {
    kernel: Kernel,
    preset: Preset,
    matcher: Option<Matcher>,
}

impl Shared {
    fn matches<'a>(
        &self,
        index: u64,
        bytes: &[u8],
        scratch: &'a mut Scratch,
    ) -> io::Result<Matches<'a>> {
        let Some(matcher) = &self.matcher else { return Ok(Matches::default()) };
        matcher.find(index * CHUNK_LEN as u64, bytes, scratch)
    }

    fn encode(
        &self,
        encoder: &mut ChunkEncoder,
        index: u64,
        bytes: &[u8],
        matches: &Matches,
        room: &mut [u8],
    ) -> Unlinked {
        let chunk = encoder.encode(bytes, matches, index, room);
        if let Some(matcher) = &self.matcher {
            chunk.bases(matches).iter().for_each(|&base| matcher.bases.mark_used(base));
        }
        chunk
    }
}

/// Holds one chunk, as its original bytes and then as its header and body.
#[derive(Clone)]
struct Packer {
    encoder: ChunkEncoder,
    scratch: Scratch,
    memory: ChunkMemory,
}

/// A chunk that has been read into a worker.
struct Uncoded {
    index: u64,
    len: usize,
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
    /// How many chunks come after it.
    followers: usize,
}

impl Job for Borrowed<'_> {
    fn helpers_wanted(&self, _: usize) -> usize {
        self.followers
    }
}
