//! Decodes joined streams, whole or a range of them.

use std::io::Write;
use std::ops::Range;

use super::chunk::ChunkDecoder;
use super::error::{Damage, Error, Refusal};
use super::pipeline::{Crew, Halt, Jobs, Stages, Threads};
use super::reader::{Chunk, Reader, Source};
use crate::buffer::Buffer;
use crate::kernel::{Kernel, SLACK};

/// The range that takes in any original.
pub const WHOLE: Range<u64> = 0..u64::MAX;

pub struct Decompressor(Crew<Worker>);

impl Decompressor {
    pub fn new(kernel: Kernel, threads: Threads) -> Self {
        let worker = Worker {
            decoder: ChunkDecoder::new(kernel),
            body: Buffer::default(),
            bytes: Buffer::default(),
        };
        Self(Crew::new(threads, worker))
    }

    /// Writes `range` of the original, each chunk as soon as it has passed its checksum.
    pub fn decompress(
        &mut self,
        input: &mut (dyn Source + Send),
        range: Range<u64>,
        output: &mut (dyn Write + Send),
        halt: &Halt,
    ) -> Result<(), Error> {
        self.0.run(&Decompress { range: &range }, Reader::new(input), output, halt)
    }
}

#[derive(Clone)]
struct Worker {
    decoder: ChunkDecoder,
    body: Buffer,
    bytes: Buffer,
}

struct Decompress<'a> {
    range: &'a Range<u64>,
}

impl<'a> Stages for Decompress<'a> {
    type Worker = Worker;
    type Input = Reader<&'a mut (dyn Source + Send)>;
    type Output = &'a mut (dyn Write + Send);
    type Job = Chunk;
    type Done = Chunk;

    fn read(&self, worker: &mut Worker, reader: &mut Self::Input) -> Jobs<Self> {
        let Range { start, end } = *self.range;
        loop {
            let passed = reader.totals();
            if passed.original >= end && passed.streams > 0 {
                return confirm_last_chunk(reader).map(|()| None);
            }
            match reader.next_chunk()? {
                Some(chunk) if reader.totals().original <= start => {
                    reader.skip_body(&chunk.header)?
                }
                Some(chunk) => {
                    let size = chunk.header.body_size();
                    reader.read_body(&mut worker.body.get(size + SLACK)[..size])?;
                    return Ok(Some(chunk));
                }
                None if passed.original < start => {
                    return Err(Error::RangePastEnd { start, len: passed.original });
                }
                None => return Ok(None),
            }
        }
    }

    fn is_large(chunk: &Chunk) -> bool {
        chunk.header.len >= 256 << 10
    }

    fn code(&self, worker: &mut Worker, chunk: Chunk) -> Result<Chunk, Error> {
        let body = worker.body.get(chunk.header.body_size() + SLACK);
        let bytes = worker.bytes.get(chunk.header.len + SLACK);
        let decoded = worker.decoder.decode(&chunk.header, body, bytes);
        decoded.map(|()| chunk).map_err(|damage| damage.at(chunk.offset).into())
    }

    fn write(
        &self,
        worker: &mut Worker,
        chunk: Chunk,
        output: &mut Self::Output,
    ) -> Result<(), Error> {
        let len = chunk.header.len;
        let within = |at: u64| at.saturating_sub(chunk.start).min(len as u64) as usize;
        let wanted = &worker.bytes.get(len)[within(self.range.start)..within(self.range.end)];
        output.write_all(wanted).and_then(|()| output.flush()).map_err(Error::Write)
    }
}

/// Only the record after a chunk can show that the chunk came from another file. Any other fault
/// there lies outside the range.
fn confirm_last_chunk(reader: &mut Reader<impl Source>) -> Result<(), Error> {
    match reader.next_chunk() {
        Err(
            error @ (Error::Read(_)
            | Error::Refused(Refusal::Damaged {
                damage: Damage::Link | Damage::EndChain,
                ..
            })),
        ) => Err(error),
        _ => Ok(()),
    }
}
