//! `compress`, `decompress` and `test`: each input to its output, in turn.

use std::collections::HashSet;
use std::io;
use std::ops::Range;

use anyhow::{Result, anyhow, bail};

use super::pass_through;
use crate::cli::args::{Inputs, Outputs, Work};
use crate::cli::files::bases::{BaseFile, BaseFiles, listed};
use crate::cli::files::draft::Existing;
use crate::cli::files::guard::{Guard, Role, file_at, stream_id};
use crate::cli::files::input::{Feed, Input};
use crate::cli::files::mirror::Mirror;
use crate::cli::files::names::{has_suffix, with_suffix, without_suffix};
use crate::cli::files::new_file::Durability;
use crate::cli::files::output::{Output, Target};
use crate::cli::files::removal::Removal;
use crate::cli::files::walk::{Found, Met, Origin, origins};
use crate::cli::os::memory;
use crate::cli::os::{self, FileId};
use crate::cli::terminal::progress::{Progress, Summary};
use crate::cli::terminal::report::{Outcome, say, stream_error};
use crate::cli::terminal::usage::Usage;
use crate::cli::terminal::verbosity::Verbosity;
use crate::kernel::Kernel;
use crate::payload::Method;
use crate::stream::{
    Compressor, Decompressor, Error, Finding, Halt, Threads, WHOLE, foreign, recover,
};

#[derive(PartialEq, Eq)]
pub enum Task {
    Compress(Method),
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
    work: &Work,
) -> Result<Outcome> {
    if inputs.files.len() > 1 && (outputs.output.is_some() || matches!(task, Task::Range(_))) {
        let flags =
            if outputs.output.is_some() { "--output takes" } else { "--offset and --length take" };
        bail!(Usage(format!("{flags} one input, but there are {}", inputs.files.len())));
    }
    let threads = memory::affordable(Threads(work.threads));
    let method = if let Task::Compress(method) = *task { method } else { Method::default() };
    if method.huffman_only && !work.base.is_empty() {
        bail!(Usage(
            "--huffman codes the bytes alone, so it cannot be used with --base".to_owned()
        ));
    }
    let is_compressing = matches!(task, Task::Compress(_));
    let bases = BaseFiles::open(kernel, &work.base, || no_bases(task, inputs, outputs, work))?;
    if is_compressing {
        bases.refuse_dependent()?;
    }
    let mut guard = Guard::new(inputs, outputs)?;
    bases.files.iter().for_each(|file| guard.protect(&file.path, Role::Base));
    let mut batch = Batch {
        kernel,
        task,
        outputs,
        verbosity: Verbosity::new(work),
        compressor: Compressor::new(kernel, threads, method).against(bases.bases.clone()),
        decompressor: Decompressor::new(kernel, threads, bases.bases.clone()),
        bases: &bases,
        guard,
        mirror: Mirror::default(),
    };
    let mut outcome = Outcome::Success;
    for met in origins(inputs, !is_compressing) {
        match met {
            Met::Input(origin) => outcome.add(origin.and_then(|origin| batch.convert(&origin))),
            Met::Warning(warning) => batch.verbosity.warn(warning),
        }
    }
    Ok(outcome)
}

/// The files that a folder does not offer as bases: all that the command writes, and all that it
/// compresses. If two of those needed each other, both could be lost.
fn no_bases(task: &Task, inputs: &Inputs, outputs: &Outputs, work: &Work) -> HashSet<FileId> {
    let is_compressing = matches!(task, Task::Compress(_));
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

struct Batch<'a> {
    kernel: Kernel,
    task: &'a Task,
    outputs: &'a Outputs,
    verbosity: Verbosity,
    compressor: Compressor,
    decompressor: Decompressor,
    bases: &'a BaseFiles,
    guard: Guard,
    mirror: Mirror,
}

impl Batch<'_> {
    fn is_compressing(&self) -> bool {
        matches!(self.task, Task::Compress(_))
    }

    fn convert(&mut self, origin: &Origin) -> Result<Outcome> {
        let input = Input::open(origin)?;
        if matches!(origin, Origin::File(found) if found.is_walked()) && self.skips(&input) {
            return Ok(Outcome::Success);
        }
        let target = self.target(origin, &input)?;
        let wants_line = self.verbosity.wants_line(&target);
        let mut output = self.open_output(target, origin, &input)?;

        let wants_bar = self.verbosity.wants_bar(&output, self.is_compressing());
        let progress = Progress::new(&input.name, input.len(), wants_bar);
        if self.is_compressing() {
            self.compressor.expect(input.len().unwrap_or(0));
        }
        let halt = Halt::default();
        let mut feed = input.reader(&progress, &halt);
        let coded = self.code(&mut feed, &mut output, &halt, |finding| {
            progress.aside(|| say(format_args!("huff: {}: {finding}", input.name)));
        });
        let took = progress.finish();
        let used = self.bases.take_used();
        let outcome = coded.map_err(|error| match error {
            Error::Base(error) => self.bases.error(error, &input.name),
            error => stream_error(error, &input.name, &output.name),
        })?;
        let needs_bases = self.is_compressing();
        if needs_bases {
            used.iter()
                .try_for_each(|base| base.check(&input.name, "the output would be of no use"))?;
        }

        let (read, written, name) = (feed.position, output.written, output.name.clone());
        let removal =
            Removal { input: &input, bases: &used, needs_bases, verbosity: self.verbosity };
        let is_recovery = *self.task == Task::Recover;
        let remove = self.outputs.rm && removal.is_allowed(&output, &self.guard, is_recovery);
        self.commit(output, &input, remove)?;
        if wants_line && outcome == Outcome::Success {
            let summary = Summary { read, written, compressing: self.is_compressing(), took };
            say(self.line(&input.name, &name, summary, &used));
        }
        if needs_bases && used.is_empty() && !self.bases.given.is_empty() {
            self.verbosity.warn(format_args!(
                "{}: no chunk gained from the base, so the output does not need {}",
                input.name, self.bases.given
            ));
        }
        if remove {
            removal.carry_out(read)?;
        }
        Ok(outcome)
    }

    /// What is said of a file that went well, and that may have `used` bases.
    fn line(&self, from: &str, to: &str, summary: Summary, used: &[&BaseFile]) -> String {
        let line = match self.task {
            Task::Test => format!("{from}: ok, {summary}"),
            Task::Range(_) => format!("{from} -> {to}: {} bytes", summary.written),
            _ => format!("{from} -> {to}: {summary}"),
        };
        match listed(used.iter().map(|base| base.name.clone())) {
            names if names.is_empty() => line,
            names if self.is_compressing() => format!("{line}; keep {names}, which it needs"),
            names => format!("{line}; read with {names}"),
        }
    }

    /// Whether a walk passes over this file.
    fn skips(&self, input: &Input) -> bool {
        match self.guard.role_of(input) {
            Some(Role::Output) => true,
            // Against itself it would make a file that looks like a copy, and holds nothing.
            Some(Role::Base) if self.is_compressing() => {
                self.verbosity
                    .warn(format_args!("{} is left as it is: it is the base", input.name));
                true
            }
            _ => false,
        }
    }

    /// Completes the output. If it is to be the only copy, it is on disk afterwards.
    fn commit(&mut self, output: Output, input: &Input, only_copy: bool) -> Result<()> {
        let durability = if only_copy {
            Durability::Synced(self.mirror.unsynced())
        } else {
            Durability::Nothing
        };
        let Some(made) = output.commit(input.source_file(), durability)? else { return Ok(()) };
        if only_copy {
            self.mirror.mark_synced();
        }
        self.guard.add_output(made.id);
        made.warnings.iter().for_each(|warning| self.verbosity.warn(warning));
        Ok(())
    }

    fn code(
        &mut self,
        input: &mut Feed,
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
            Task::Recover => {
                recover(self.kernel, self.bases.bases.clone(), input, output, &mut |finding| {
                    if finding.is_loss() {
                        outcome = Outcome::Failure;
                    }
                    if finding.is_loss() || self.verbosity.warnings {
                        report(&finding);
                    }
                })
            }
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
        if let (Target::Derived(path, _), Origin::File(source)) = (&target, origin)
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
        let (name, stem) = (&input.name, found.under(self.outputs.output_dir.as_deref()));
        let path = if !self.is_compressing() {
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
