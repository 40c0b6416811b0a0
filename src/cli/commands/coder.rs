//! Carries a task out on the bytes of one input.

use std::io::Write;

use super::pass_through;
use super::pieces::Pieces;
use super::task::{Job, Task};
use crate::cli::files::input::Feed;
use crate::payload::Preset;
use crate::stream::{
    Compressor, Decompressor, Error, Finding, Halt, Threads, Unpacker, WHOLE, recover,
};

/// Keeps its working memory from one file to the next.
pub struct Coder<'a> {
    job: &'a Job<'a>,
    compressor: Compressor,
    decompressor: Decompressor,
}

impl<'a> Coder<'a> {
    pub fn new(job: &'a Job, threads: Threads) -> Self {
        let preset =
            if let Task::Compress(preset, _) = job.task { **preset } else { Preset::DEFAULT };
        let compressor =
            Compressor::new(job.kernel, threads, preset).against(job.bases.bases.clone());
        Self { job, compressor, decompressor: Decompressor::new(threads, unpacker(job)) }
    }

    /// Compresses or decompresses a file that is too short to be cut. `None` if that fails.
    pub fn code_bytes(&mut self, mut input: &[u8], output: &mut (impl Write + Send)) -> Option<()> {
        let halt = &Halt::default();
        if self.job.task.is_compressing() {
            self.compressor.expect(input.len() as u64);
            self.compressor.compress(&mut input, output, halt).ok()
        } else {
            self.decompressor.decompress(&mut input, WHOLE, output, halt).ok()
        }
    }

    /// Only a recovery has anything to `report`.
    pub fn code(
        &mut self,
        input: &mut Feed,
        output: &mut (impl Write + Send),
        halt: &Halt,
        mut report: impl FnMut(Finding),
    ) -> Result<(), Error> {
        let Self { job, compressor, decompressor } = self;
        match job.task {
            Task::Compress(_, cuts) if cuts.rsyncable || job.patience(input.input).is_some() => {
                let pieces = Pieces::new(job.patience(input.input), cuts.rsyncable, input);
                compressor.compress(&mut pieces.map_err(Error::Read)?, output, halt)
            }
            Task::Compress(..) => {
                compressor.expect(input.len().unwrap_or(0));
                compressor.compress(input, output, halt)
            }
            Task::Decompress | Task::Test => decompressor.decompress(input, WHOLE, output, halt),
            Task::PassThrough => pass_through::copy_or(input, output, |input, output| {
                decompressor.decompress(input, WHOLE, output, halt)
            }),
            Task::Range(range) => decompressor.decompress(input, range.clone(), output, halt),
            Task::Recover => recover(unpacker(job), input, output, &mut report),
        }
    }
}

fn unpacker(job: &Job) -> Unpacker {
    Unpacker::new(job.kernel, job.bases.bases.clone(), job.long)
}
