//! Writes one stream, from a reader or from slices.

use std::io::{BufWriter, Read, Write};

use super::Error;
use super::chunk::{ChunkEncoder, chunk_room};
use super::filling::Filling;
use super::frame::Frame;
use super::pipeline::{Crew, Halt, Job, Threads};
use super::record::{CHUNK_LEN, read_fully};
use crate::block::Effort;
use crate::buffer::Buffer;
use crate::kernel::Kernel;

pub struct Compressor {
    effort: Effort,
    crew: Crew<Packer>,
}

impl Compressor {
    pub fn new(kernel: Kernel, threads: Threads, effort: Effort) -> Self {
        let packer = Packer {
            encoder: ChunkEncoder::new(kernel),
            bytes: Buffer::default(),
            room: Buffer::default(),
        };
        Self { effort, crew: Crew::new(threads, packer) }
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
        self.crew.run(
            halt,
            |worker| {
                let Some(index) = next_index else { return Ok(None) };
                let room = worker.bytes.get(CHUNK_LEN);
                let len = read_fully(&mut *input, room).map_err(Error::Read)?;
                next_index = (len == CHUNK_LEN).then_some(index + 1);
                Ok((len > 0).then_some(Uncoded { index, len }))
            },
            |worker, Uncoded { index, len }| {
                let (bytes, room) = (worker.bytes.get(len), worker.room.get(chunk_room(len)));
                Ok(worker.encoder.encode(bytes, index, self.effort, room))
            },
            |worker, chunk| {
                let bytes = frame.link(&chunk, worker.room.get(chunk.size()));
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
        self.crew.size_for(|| len > CHUNK_LEN)
    }

    /// Adds `bytes` to a stream. They are whole chunks, unless they are its last.
    pub fn append(&mut self, bytes: &[u8], frame: &mut Frame, out: &mut Filling) {
        let chunks = (frame.next_index()..).zip(bytes.chunks(CHUNK_LEN));
        let mut jobs = chunks
            .zip((0..bytes.len().div_ceil(CHUNK_LEN)).rev())
            .map(|((index, bytes), followers)| Borrowed { index, bytes, followers });
        if self.workers_for(bytes.len()) == 1 {
            for Borrowed { index, bytes, .. } in jobs {
                let room = out.room(chunk_room(bytes.len()));
                let chunk = self.crew.first.encoder.encode(bytes, index, self.effort, room);
                let size = frame.link(&chunk, room).len();
                out.advance(size);
            }
            return;
        }
        // A chunk's place is known only once those before it are coded, so threads have to copy.
        let done = self.crew.run(
            &Halt::default(),
            |_| Ok(jobs.next()),
            |worker, Borrowed { index, bytes, .. }| {
                let room = worker.room.get(chunk_room(bytes.len()));
                Ok(worker.encoder.encode(bytes, index, self.effort, room))
            },
            |worker, chunk| {
                out.put(frame.link(&chunk, worker.room.get(chunk.size())));
                Ok(())
            },
        );
        done.expect("none of the three steps can fail");
    }
}

/// Holds one chunk, as its original bytes and then as its header and body.
#[derive(Clone)]
struct Packer {
    encoder: ChunkEncoder,
    bytes: Buffer,
    room: Buffer,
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
