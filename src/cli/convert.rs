//! `compress`, `decompress` and `test`: each input to its output, in turn.

use std::ops::Range;

use anyhow::{Result, anyhow, bail};

use super::args::{Inputs, Outputs, Work};
use super::draft::Existing;
use super::guard::Guard;
use super::input::{Input, Reader};
use super::mirror::Mirror;
use super::names::{has_suffix, with_suffix, without_suffix};
use super::new_file::Durability;
use super::output::{Output, Target};
use super::progress::{Progress, Summary, Voice};
use super::report::{Outcome, say, stream_error};
use super::usage::Usage;
use super::walk::{Found, Origin, origins};
use super::{memory, os, pass_through};
use crate::block::Effort;
use crate::kernel::Kernel;
use crate::stream::{
    Compressor, Decompressor, Error, Finding, Halt, Threads, WHOLE, foreign, recover,
};

#[derive(PartialEq, Eq)]
pub enum Task {
    Compress(Effort),
    Decompress,
    /// Decompress a huff file, and copy any other.
    PassThrough,
    Range(Range<u64>),
    Recover,
    Test,
}

pub fn convert(
    kernel: Kernel,
    task: &Task,
    inputs: &Inputs,
    outputs: &Outputs,
    work: Work,
) -> Result<Outcome> {
    if inputs.files.len() > 1 && (outputs.output.is_some() || matches!(task, Task::Range(_))) {
        let flags =
            if outputs.output.is_some() { "--output takes" } else { "--offset and --length take" };
        bail!(Usage(format!("{flags} one input, but there are {}", inputs.files.len())));
    }
    let threads = memory::affordable(Threads(work.threads));
    let effort = if let Task::Compress(effort) = *task { effort } else { Effort::default() };
    let mut batch = Batch {
        kernel,
        task,
        outputs,
        voice: Voice::new(work),
        compressor: Compressor::new(kernel, threads, effort),
        decompressor: Decompressor::new(kernel, threads),
        guard: Guard::new(inputs, outputs)?,
        mirror: Mirror::default(),
    };
    let mut outcome = Outcome::Success;
    for origin in origins(inputs, !batch.is_compressing()) {
        outcome.add(origin.and_then(|origin| batch.convert(&origin)));
    }
    Ok(outcome)
}

struct Batch<'a> {
    kernel: Kernel,
    task: &'a Task,
    outputs: &'a Outputs,
    voice: Voice,
    compressor: Compressor,
    decompressor: Decompressor,
    guard: Guard,
    mirror: Mirror,
}

impl Batch<'_> {
    fn is_compressing(&self) -> bool {
        matches!(self.task, Task::Compress(_))
    }

    fn convert(&mut self, origin: &Origin) -> Result<Outcome> {
        let input = Input::open(origin)?;
        if matches!(origin, Origin::File(found) if found.is_walked())
            && self.guard.is_output(&input)
        {
            return Ok(Outcome::Success);
        }
        let target = self.target(origin, &input)?;
        let wants_line = self.voice.wants_line(&target);
        let mut output = self.open_output(target, origin, &input)?;

        let wants_bar = self.voice.wants_bar(&output, self.is_compressing());
        let progress = Progress::new(&input.name, input.len(), wants_bar);
        let halt = Halt::default();
        let mut reader = input.reader(&progress, &halt);
        let coded = self.code(&mut reader, &mut output, &halt, |finding| {
            progress.aside(|| say(format_args!("huff: {}: {finding}", input.name)));
        });
        let took = progress.finish();
        let outcome = coded.map_err(|error| stream_error(error, &input.name, &output.name))?;

        let (read, written, name) = (reader.position, output.written, output.name.clone());
        let remove = self.should_remove(&input, &output);
        self.commit(output, &input, remove)?;
        if wants_line && outcome == Outcome::Success {
            let summary = Summary { read, written, compressing: self.is_compressing(), took };
            match self.task {
                Task::Test => say(format_args!("{}: ok, {summary}", input.name)),
                Task::Range(_) => say(format_args!("{} -> {name}: {written} bytes", input.name)),
                _ => say(format_args!("{} -> {name}: {summary}", input.name)),
            }
        }
        if remove && input.remove(read)? {
            self.voice.warn(format_args!("{} is removed, but has other hard links", input.name));
        }
        Ok(outcome)
    }

    /// Completes the output. If it is to be the only copy, it is on disk afterwards.
    fn commit(&mut self, output: Output, input: &Input, only_copy: bool) -> Result<()> {
        let durability = if only_copy {
            Durability::Synced(self.mirror.unsynced())
        } else {
            Durability::Nothing
        };
        let Some(made) = output.commit(input.model(), durability)? else { return Ok(()) };
        if only_copy {
            self.mirror.mark_synced();
        }
        self.guard.add_output(made.id);
        made.warnings.iter().for_each(|warning| self.voice.warn(warning));
        Ok(())
    }

    fn code(
        &mut self,
        input: &mut Reader,
        output: &mut Output,
        halt: &Halt,
        report: impl Fn(&Finding),
    ) -> Result<Outcome, Error> {
        let mut outcome = Outcome::Success;
        match self.task {
            Task::Compress(_) => self.compressor.compress(input, output, halt),
            Task::Decompress | Task::Test => {
                self.decompressor.decompress(input, WHOLE, output, halt)
            }
            Task::PassThrough => pass_through::copy_or(input, output, |input, output| {
                self.decompressor.decompress(input, WHOLE, output, halt)
            }),
            Task::Range(range) => self.decompressor.decompress(input, range.clone(), output, halt),
            Task::Recover => recover(self.kernel, input, output, &mut |finding| {
                if finding.is_loss() {
                    outcome = Outcome::Failure;
                }
                if finding.is_loss() || self.voice.warnings {
                    report(&finding);
                }
            }),
        }?;
        Ok(outcome)
    }

    fn open_output(&mut self, target: Target, origin: &Origin, input: &Input) -> Result<Output> {
        let force = self.outputs.force;
        if !force && !self.is_compressing() {
            input.refuse_terminal()?;
        }
        if let Task::Range(_) = self.task {
            Guard::check_range(&target, input)?;
        }
        if let (Target::Derived(path), Origin::File(source)) = (&target, origin)
            && self.outputs.output_dir.is_some()
        {
            self.mirror.make_way(path, source)?;
        }
        self.guard.check(&target, input)?;
        let output =
            Output::open(target, if force { Existing::Replace } else { Existing::Refuse })?;
        if !force && self.is_compressing() && output.is_terminal() {
            bail!("{} is a terminal; use --force to write compressed data to it", output.name);
        }
        Ok(output)
    }

    fn target(&self, origin: &Origin, input: &Input) -> Result<Target> {
        let ranged = matches!(self.task, Task::Range(_));
        Ok(match (&self.outputs.output, origin) {
            _ if *self.task == Task::Test => Target::Nowhere,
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
        let (name, root) = (&input.name, self.outputs.output_dir.as_deref());
        let base = root.map_or_else(|| found.path.clone(), |root| root.join(&found.layout));
        let path = if !self.is_compressing() {
            without_suffix(&base).ok_or_else(|| match foreign(&input.take_lead()) {
                Some(refusal) => anyhow!("{name}: {refusal}"),
                None => anyhow!(
                    "{name} does not end in .huf; use -c or -o to say where the output goes"
                ),
            })?
        } else if has_suffix(&base) && !self.outputs.force {
            bail!(
                "{name} already ends in .huf; use `huff -d` to decompress it, \
                 or --force, -c or -o to compress it again"
            )
        } else {
            with_suffix(&base)
        };
        Ok(Target::Derived(path))
    }

    fn should_remove(&self, input: &Input, output: &Output) -> bool {
        let reason = match input.path {
            _ if !self.outputs.rm => return false,
            None => return false,
            Some(_) if *self.task == Task::Recover => "--recover never removes its source",
            Some(_) if !output.is_new_file() => "the output is not a file that huff made",
            Some(ref path) if input.model().is_none() || os::names_descriptor(path) => {
                "it is not a regular file"
            }
            Some(_) => return true,
        };
        self.voice.warn(format_args!("{} is kept: {reason}", input.name));
        false
    }
}
