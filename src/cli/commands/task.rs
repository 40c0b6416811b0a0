//! What is to be done with each input, where its output goes, and the coding itself.

use std::collections::HashSet;
use std::io::{self, Write};
use std::ops::Range;
use std::time::Duration;

use anyhow::{Result, anyhow, bail};

use super::pass_through;
use super::pieces::Pieces;
use crate::cli::args::{Cuts, Inputs, Outputs, Work};
use crate::cli::files::bases::BaseFiles;
use crate::cli::files::draft::Existing;
use crate::cli::files::guard::{file_at, stream_id};
use crate::cli::files::input::{Feed, Input};
use crate::cli::files::names::{has_suffix, with_suffix, without_suffix};
use crate::cli::files::output::Target;
use crate::cli::files::walk::{Found, Met, Origin, origins};
use crate::cli::os::{self, FileId};
use crate::kernel::Kernel;
use crate::payload::Preset;
use crate::stream::{
    Compressor, Decompressor, Error, Finding, Halt, Threads, Unpacker, WHOLE, foreign, recover,
};
use crate::window::Window;

pub enum Task {
    Compress(Box<Preset>, Cuts),
    Decompress,
    /// Decompress a huff file, and copy any other.
    PassThrough,
    Range(Range<u64>),
    Recover,
    Test,
}

impl Task {
    pub fn is_compressing(&self) -> bool {
        matches!(self, Self::Compress(..))
    }
}

/// What all the files of a command share.
pub struct Job<'a> {
    pub kernel: Kernel,
    pub task: &'a Task,
    pub outputs: &'a Outputs,
    pub bases: &'a BaseFiles,
    pub long: Option<Window>,
}

impl Job<'_> {
    pub fn existing(&self) -> Existing {
        if self.outputs.force { Existing::Replace } else { Existing::Refuse }
    }

    fn unpacker(&self) -> Unpacker {
        Unpacker::new(self.kernel, self.bases.bases.clone(), self.long)
    }

    /// How long bytes may wait to be written. Those of a regular file never have to.
    pub fn patience(&self, input: &Input) -> Option<Duration> {
        let Task::Compress(_, cuts) = self.task else { return None };
        cuts.flush.filter(|_| !input.is_regular())
    }

    pub fn target(&self, origin: &Origin, input: &Input) -> Result<Target> {
        let ranged = matches!(self.task, Task::Range(_));
        Ok(match (&self.outputs.output, origin) {
            _ if matches!(self.task, Task::Test) => Target::Nowhere,
            (Some(path), _) if path.as_os_str() == "-" => Target::Stdout,
            (Some(path), _) => Target::Explicit(path.clone()),
            (None, Origin::Stdin) if self.outputs.output_dir.is_some() => {
                bail!("standard input has no name to put under --output-dir; use -o")
            }
            (None, Origin::File(found)) if !self.outputs.stdout && !ranged => {
                self.derive(found, input)?
            }
            (None, _) => Target::Stdout,
        })
    }

    fn derive(&self, found: &Found, input: &Input) -> Result<Target> {
        let (name, stem) = (&input.name, found.under(self.outputs.output_dir.as_deref()));
        let path = if !self.task.is_compressing() {
            without_suffix(&stem).ok_or_else(|| match foreign(&input.take_lead()) {
                Some(refusal) => anyhow!("{name}: {refusal}"),
                None => anyhow!(
                    "{name} does not end in .huf; use -c or -o to say where the output goes"
                ),
            })?
        } else if has_suffix(&stem) && !self.outputs.force {
            bail!(
                "{name} already ends in .huf; use `huff -d` to decompress it, \
                 or --force, -c or -o to compress it again"
            )
        } else {
            with_suffix(&stem)
        };
        Ok(Target::Derived(
            path,
            found.directory.clone().filter(|_| self.outputs.output_dir.is_none()),
        ))
    }
}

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
        Self { job, compressor, decompressor: Decompressor::new(threads, job.unpacker()) }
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
            Task::Recover => recover(job.unpacker(), input, output, &mut report),
        }
    }
}

/// The files that a folder does not offer as bases: all that the command writes, and all that it
/// compresses. If two of those needed each other, both could be lost.
pub fn no_bases(task: &Task, inputs: &Inputs, outputs: &Outputs, work: &Work) -> HashSet<FileId> {
    let is_compressing = task.is_compressing();
    let folders: Vec<_> = work.base.iter().filter_map(|path| file_at(path)).collect();
    let mut ids =
        vec![stream_id(os::duplicate(io::stdout())), outputs.output.as_deref().and_then(file_at)];
    for met in origins(inputs, !is_compressing) {
        let Met::Input(Ok(origin)) = met else { continue };
        let Origin::File(found) = origin else {
            ids.push(stream_id(os::duplicate(io::stdin())));
            continue;
        };
        // A folder of bases that lies within a walked one is left as it is.
        if is_compressing
            && found.walked_through().filter_map(file_at).any(|id| folders.contains(&id))
        {
            continue;
        }
        let stem = found.under(outputs.output_dir.as_deref());
        let output = if is_compressing { Some(with_suffix(&stem)) } else { without_suffix(&stem) };
        let is_derived = outputs.output.is_none()
            && !outputs.stdout
            && !matches!(task, Task::Test | Task::Range(_));
        ids.push(output.filter(|_| is_derived).and_then(|path| file_at(&path)));
        ids.push(file_at(&found.path).filter(|_| is_compressing));
    }
    ids.into_iter().flatten().collect()
}
