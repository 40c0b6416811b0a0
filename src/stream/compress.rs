//! Writes one stream from all that a reader gives.

use std::io::{BufWriter, Read, Write};

use super::Error;
use super::chunk::{ChunkEncoder, Unlinked, chunk_room};
use super::pipeline::{Crew, Halt, Jobs, Stages, Threads};
use super::record::{CHUNK_LEN, Record, Tally, read_fully};
use crate::block::Effort;
use crate::buffer::Buffer;
use crate::kernel::Kernel;

pub struct Compressor {
    effort: Effort,
    crew: Crew<Worker>,
}

impl Compressor {
    pub fn new(kernel: Kernel, threads: Threads, effort: Effort) -> Self {
        let worker = Worker {
            encoder: ChunkEncoder::new(kernel),
            bytes: Buffer::default(),
            room: Buffer::default(),
        };
        Self { effort, crew: Crew::new(threads, worker) }
    }

    pub fn compress(
        &mut self,
        input: &mut (dyn Read + Send),
        output: &mut (dyn Write + Send),
        halt: &Halt,
    ) -> Result<(), Error> {
        // The buffer lets a small stream go out in one write.
        let mut output = BufWriter::with_capacity(32 << 10, output);
        let stages = Compress { effort: self.effort, borrows: std::marker::PhantomData };
        let result = self.crew.run(&stages, (input, Some(0)), (&mut output, None), halt);
        // After a failure, dropping it would write once more.
        let _ = output.into_parts();
        result
    }
}

#[derive(Clone)]
struct Worker {
    encoder: ChunkEncoder,
    bytes: Buffer,
    room: Buffer,
}

struct Compress<'a> {
    effort: Effort,
    borrows: std::marker::PhantomData<&'a ()>,
}

/// The last job is the first that is short. It may be empty.
struct Job {
    index: u64,
    len: usize,
}

impl<'a> Stages for Compress<'a> {
    type Worker = Worker;
    /// With the index of the next chunk, until the input has ended.
    type Input = (&'a mut (dyn Read + Send), Option<u64>);
    /// With what the stream holds, once it has started.
    type Output = (&'a mut (dyn Write + Send), Option<Tally>);
    type Job = Job;
    type Done = Option<Unlinked>;

    fn read(&self, worker: &mut Worker, (input, next): &mut Self::Input) -> Jobs<Self> {
        let Some(index) = *next else { return Ok(None) };
        let len = read_fully(input, worker.bytes.get(CHUNK_LEN)).map_err(Error::Read)?;
        *next = (len == CHUNK_LEN).then_some(index + 1);
        Ok(Some(Job { index, len }))
    }

    fn is_large(job: &Job) -> bool {
        job.len == CHUNK_LEN
    }

    fn code(&self, worker: &mut Worker, Job { index, len }: Job) -> Result<Self::Done, Error> {
        let (bytes, room) = (worker.bytes.get(len), worker.room.get(chunk_room(len)));
        Ok((len > 0).then(|| worker.encoder.encode(bytes, index, self.effort, room)))
    }

    fn write(
        &self,
        worker: &mut Worker,
        chunk: Option<Unlinked>,
        (output, tally): &mut Self::Output,
    ) -> Result<(), Error> {
        let mut put = |bytes: &[u8]| output.write_all(bytes).map_err(Error::Write);
        if tally.is_none() {
            put(&Record::Start.to_bytes())?;
        }
        let (tally, mut last) = (tally.get_or_insert_default(), true);
        if let Some(chunk) = chunk {
            let room = worker.room.get(chunk.size());
            *tally = chunk.link(tally.chain, room);
            last = tally.is_closed();
            put(room)?;
        }
        if last {
            put(&Record::End(*tally).to_bytes())?;
        }
        output.flush().map_err(Error::Write)
    }
}
