//! `compress`, `decompress` and `test`: each input to its output, in turn.

use std::collections::HashSet;
use std::fs;
use std::io;
use std::ops::Range;
use std::path::Path;

use anyhow::{Result, anyhow, bail, ensure};

use super::args::{Inputs, Outputs, Work};
use super::input::{Input, Reader};
use super::names::{has_suffix, with_suffix, without_suffix};
use super::os::{self, FileId};
use super::output::{Existing, Output, Target, make_directories};
use super::progress::{Progress, Summary, Voice};
use super::report::{Outcome, say, stream_error};
use super::usage::Usage;
use super::walk::{Found, Origin, origins};
use crate::block::Effort;
use crate::kernel::Kernel;
use crate::stream::{
    Compressor, Decompressor, Error, Finding, Halt, Threads, WHOLE, foreign, recover,
};
use crate::text::Escaped;

#[derive(PartialEq, Eq)]
pub enum Task {
    Compress(Effort),
    Decompress,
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
    if outputs.stdout {
        refuse_stdout_among(inputs)?;
    }
    let threads = Threads(work.threads);
    let effort = if let Task::Compress(effort) = *task { effort } else { Effort::default() };
    let mut batch = Batch {
        kernel,
        task,
        outputs,
        voice: Voice::new(work),
        compressor: Compressor::new(kernel, threads, effort),
        decompressor: Decompressor::new(kernel, threads),
        made: HashSet::new(),
        named: if outputs.force { named_files(inputs) } else { HashSet::new() },
    };
    let mut outcome = Outcome::Success;
    for origin in origins(inputs, !batch.is_compressing()) {
        outcome.add(origin.and_then(|origin| batch.convert(&origin)));
    }
    Ok(outcome)
}

/// The files on the command line, and the links among them.
fn named_files(inputs: &Inputs) -> HashSet<FileId> {
    let paths = inputs.files.iter().filter(|&word| word != "-").map(Path::new);
    let ids = |path| {
        let found = [fs::metadata(path), fs::symlink_metadata(path)].into_iter().flatten();
        found.filter_map(move |metadata| FileId::of(Some(path), &metadata))
    };
    paths.flat_map(ids).collect()
}

/// By the time that input's turn came, the earlier ones would have been added to it.
fn refuse_stdout_among(inputs: &Inputs) -> Result<()> {
    let stdout = os::duplicate(io::stdout()).and_then(|file| file.metadata());
    let Some(stdout) = stdout.ok().and_then(|metadata| FileId::of(None, &metadata)) else {
        return Ok(());
    };
    for path in inputs.files.iter().skip(1).map(Path::new) {
        let id = fs::metadata(path).ok().and_then(|metadata| FileId::of(Some(path), &metadata));
        ensure!(
            id.as_ref() != Some(&stdout),
            "{} and standard output are the same file",
            Escaped::name(path)
        );
    }
    Ok(())
}

struct Batch<'a> {
    kernel: Kernel,
    task: &'a Task,
    outputs: &'a Outputs,
    voice: Voice,
    compressor: Compressor,
    decompressor: Decompressor,
    /// The files written so far, which are neither walked into nor replaced.
    made: HashSet<FileId>,
    /// With `--force`, the inputs that an output could replace before their turn.
    named: HashSet<FileId>,
}

impl Batch<'_> {
    fn is_compressing(&self) -> bool {
        matches!(self.task, Task::Compress(_))
    }

    fn convert(&mut self, origin: &Origin) -> Result<Outcome> {
        let input = Input::open(origin)?;
        if matches!(origin, Origin::File(found) if found.walked) && self.is_ours(input.id()) {
            return Ok(Outcome::Success);
        }
        let mut output = self.open_output(origin, &input)?;

        let progress =
            Progress::new(&input.name, input.len(), self.voice.bar && !output.is_terminal());
        let halt = Halt::default();
        let mut reader = input.reader(&progress, &halt);
        let coded = self.code(&mut reader, &mut output, &halt, |finding| {
            progress.aside(|| say(format_args!("huff: {}: {finding}", input.name)));
        });
        let took = progress.finish();
        let outcome = coded.map_err(|error| stream_error(error, &input.name, &output.name))?;

        let (read, written, name) = (reader.position, output.written, output.name.clone());
        let remove = self.should_remove(&input, &output);
        self.made.extend(output.commit(input.model(), remove)?);
        if self.voice.lines && outcome == Outcome::Success {
            let summary = Summary { read, written, compressing: self.is_compressing(), took };
            match self.task {
                Task::Test => say(format_args!("{}: ok, {summary}", input.name)),
                Task::Range(_) => say(format_args!("{} -> {name}: {written} bytes", input.name)),
                _ => say(format_args!("{} -> {name}: {summary}", input.name)),
            }
        }
        if remove {
            input.remove(read)?;
        }
        Ok(outcome)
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

    fn open_output(&self, origin: &Origin, input: &Input) -> Result<Output> {
        let force = self.outputs.force;
        if !force && !self.is_compressing() {
            input.refuse_terminal()?;
        }
        let existing = if force { Existing::Replace } else { Existing::Refuse };
        let output = Output::open(self.target(origin, input)?, input, existing)?;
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
            (Some(path), Origin::File(found)) if ranged && is_original(path, &found.path) => {
                bail!("{}: a range is never written under the original's name", Escaped::name(path))
            }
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
            without_suffix(&base).ok_or_else(|| match foreign(&input.lead()) {
                Some(refusal) => anyhow!("{name}: {refusal}"),
                None => anyhow!(
                    "{name} does not end in .huf; use -c or -o to say where the output goes"
                ),
            })?
        } else if has_suffix(&base) && !self.outputs.force {
            bail!("{name} already ends in .huf; use --force, -c or -o to compress it again")
        } else {
            with_suffix(&base)
        };
        if let Ok(metadata) = fs::symlink_metadata(&path)
            && let Some(id) = FileId::of(Some(&path), &metadata)
        {
            let target = Escaped::name(&path);
            ensure!(
                !self.made.contains(&id),
                "{name}: {target} is already the output of another input"
            );
            let other_input = self.named.contains(&id) && input.id() != Some(id);
            ensure!(!other_input, "{name}: {target} is another input, and is never replaced");
        }
        if let Some(root) = root {
            make_directories(&path, root, self.outputs.rm)?;
        }
        Ok(Target::Derived(path))
    }

    fn is_ours(&self, id: Option<FileId>) -> bool {
        id.is_some_and(|id| self.made.contains(&id))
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

/// Whether `path` is the name that `compressed` would be decompressed to.
fn is_original(path: &Path, compressed: &Path) -> bool {
    let place = |path: &Path| {
        Some(fs::canonicalize(super::names::directory(path)).ok()?.join(path.file_name()?))
    };
    without_suffix(compressed)
        .and_then(|original| place(&original))
        .is_some_and(|original| Some(original) == place(path))
}
