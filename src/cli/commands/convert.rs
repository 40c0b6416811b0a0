//! `compress`, `decompress` and `test`: each input to its output, in turn.

use std::io::Write;

use anyhow::{Result, anyhow, bail};

use super::ahead::{self, Coded, Early};
use super::coder::Coder;
use super::targets::no_bases;
use super::task::{Job, Task};
use crate::cli::args::{Inputs, Outputs, Work};
use crate::cli::files::base_file::BaseFile;
use crate::cli::files::bases::{BaseFiles, listed};
use crate::cli::files::guard::{Guard, Role, file_at};
use crate::cli::files::input::{Entry, Input};
use crate::cli::files::mirror::Mirror;
use crate::cli::files::new_file::{Durability, Made};
use crate::cli::files::output::{Output, Target};
use crate::cli::files::removal::{self, Removal};
use crate::cli::files::walk::{Met, Origin, origins};
use crate::cli::os::sink::STANDARD_OUTPUT;
use crate::cli::terminal::progress::{Progress, Summary};
use crate::cli::terminal::report::{Outcome, say, stream_error, write_error};
use crate::cli::terminal::usage::Usage;
use crate::cli::terminal::verbosity::{OnScreen, Verbosity};
use crate::kernel::Kernel;
use crate::stream::{BaseOpener, Error, Halt};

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
    let threads = work.threads();
    if matches!(task, Task::Compress(preset, _) if preset.huffman_only) && !work.base.is_empty() {
        bail!(Usage(
            "--huffman codes the bytes alone, so it cannot be used with --base".to_owned()
        ));
    }
    let is_compressing = task.is_compressing();
    let bases = BaseFiles::open(
        BaseOpener::new(kernel, work.long),
        &work.base,
        is_compressing && outputs.rm,
        || no_bases(task, inputs, outputs, work),
    )?;
    if is_compressing {
        bases.unopened.iter().for_each(|unopened| Verbosity::new(work).warn(unopened));
        bases.decode_links()?;
    }
    let mut guard = Guard::new(inputs, outputs)?;
    let is_found_link = |path| file_at(path).is_some_and(|id| bases.found_links.contains(&id));
    for path in bases.files.iter().map(|file| &*file.path) {
        guard.protect(path, if is_found_link(path) { Role::Link } else { Role::Base });
    }
    let job =
        &Job { kernel, task, outputs, suffix: &inputs.suffix, bases: &bases, long: work.long };
    let (verbosity, coder) = (Verbosity::new(work), Coder::new(job, threads));
    let (mut batch, mut outcome) = (
        Batch { job, verbosity, coder, guard, mirror: Mirror::default(), links: Vec::new() },
        Outcome::Success,
    );
    ahead::for_each(
        job,
        threads,
        || origins(inputs, !is_compressing),
        |met, early| match met {
            Met::Input(origin) => {
                outcome.add(origin.and_then(|origin| batch.convert(&origin, early)))
            }
            Met::Warning(warning) => verbosity.warn(warning),
        },
    );
    for (entry, read, made) in batch.links {
        outcome.add(removal::remove(&entry, read, &made, verbosity).map(|()| Outcome::Success));
    }
    Ok(outcome)
}

struct Batch<'a> {
    job: &'a Job<'a>,
    verbosity: Verbosity,
    coder: Coder<'a>,
    guard: Guard,
    mirror: Mirror,
    /// Sources that are removed only at the end, since a later one may need them. Each has its length and its output.
    links: Vec<(Entry, u64, Made)>,
}

/// An input whose output is written, but not complete.
struct Converted {
    input: Input,
    output: Output,
    summary: Summary,
    outcome: Outcome,
}

impl Batch<'_> {
    fn is_compressing(&self) -> bool {
        self.job.task.is_compressing()
    }

    fn convert(&mut self, origin: &Origin, early: Option<Early>) -> Result<Outcome> {
        let mut input = Input::open(origin)?;
        if matches!(origin, Origin::File(found) if found.is_walked()) && self.skips(&input) {
            return Ok(Outcome::Success);
        }
        let target = self.job.target(origin, &input)?;
        let wants_line = self.verbosity.wants_line(target.is_stdout());
        let mut output = self.open_output(target, origin, &input)?;
        let coded = early.map_or(Ok(None), |early| early.redeem(&mut input));
        let coded = coded.map_err(|error| stream_error(Error::Read(error), &input.name, ""))?;
        let Some(Coded { read, output: bytes, took }) = coded else {
            let converted = self.code(input, output);
            return self.finish(converted, wants_line);
        };
        output.write_all(&bytes).map_err(|error| write_error(&output.name, error))?;
        let summary =
            Summary { read, written: output.written, compressing: self.is_compressing(), took };
        self.finish(Ok(Converted { input, output, summary, outcome: Outcome::Success }), wants_line)
    }

    fn code(&mut self, input: Input, mut output: Output) -> Result<Converted> {
        let wants_bar = self.verbosity.wants_bar(|| match () {
            () if output.is_terminal() => OnScreen::Yes,
            () if output.is_pipe() && !self.is_compressing() => OnScreen::Perhaps,
            () => OnScreen::No,
        });
        let (progress, halt) =
            (Progress::new(&input.name, input.len(), wants_bar), Halt::default());
        let (mut feed, mut outcome) = (input.reader(&progress, &halt), Outcome::Success);
        let coded = self.coder.code(&mut feed, &mut output, &halt, |finding| {
            if finding.is_loss() {
                outcome = Outcome::Failure;
            }
            if finding.is_loss() || self.verbosity.warnings {
                progress.aside(|| say(format_args!("huff: {}: {finding}", input.name)));
            }
        });
        let (read, took) = (feed.position, progress.finish());
        coded.map_err(|error| match error {
            Error::Base(error) => self.job.bases.error(error, &input.name),
            // That is how gzip and zstd are told to copy such input.
            Error::Refused(plain)
                if plain.is_foreign()
                    && self.job.outputs.force
                    && output.name == STANDARD_OUTPUT =>
            {
                anyhow!("{}: {plain}; --pass-through copies such input as it is", input.name)
            }
            error => stream_error(error, &input.name, &output.name),
        })?;
        let summary =
            Summary { read, written: output.written, compressing: self.is_compressing(), took };
        Ok(Converted { input, output, summary, outcome })
    }

    /// Completes the output, says how it went, and removes the source if that is asked for and safe.
    fn finish(&mut self, converted: Result<Converted>, wants_line: bool) -> Result<Outcome> {
        let (used, needs_bases) = (self.job.bases.end_input(), self.is_compressing());
        let Converted { input, output, summary, outcome } = converted?;
        if needs_bases {
            used.iter()
                .try_for_each(|base| base.check(&input.name, "the output would be of no use"))?;
        }

        let (read, name) = (summary.read, output.name.clone());
        let removal =
            Removal { input: &input, bases: &used, needs_bases, verbosity: self.verbosity };
        let is_recovery = matches!(self.job.task, Task::Recover);
        let remove = self.job.outputs.rm && removal.is_allowed(&output, &self.guard, is_recovery);
        let made = self.commit(output, &input, remove)?;
        if wants_line && outcome == Outcome::Success {
            say(self.line(&input.name, &name, summary, &used));
        }
        if needs_bases && used.is_empty() && !self.job.bases.given.is_empty() {
            self.verbosity.warn(format_args!(
                "{}: no chunk gained from the base, so the output does not need {}",
                input.name, self.job.bases.given
            ));
        }
        if let Some(made) = made.filter(|_| remove)
            && let Some(entry) = removal.secure()?
        {
            if !needs_bases && self.guard.role_of(&input) == Some(Role::Link) {
                self.links.push((entry, read, made));
            } else {
                removal::remove(&entry, read, &made, self.verbosity)?;
            }
        }
        Ok(outcome)
    }

    /// What is said of a file that went well, and that may have `used` bases.
    fn line(&self, from: &str, to: &str, summary: Summary, used: &[&BaseFile]) -> String {
        let line = match self.job.task {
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
    fn commit(&mut self, output: Output, input: &Input, only_copy: bool) -> Result<Option<Made>> {
        let durability = if only_copy {
            Durability::Synced(self.mirror.unsynced())
        } else {
            Durability::Nothing
        };
        let Some(made) = output.commit(input.source_file(), durability)? else { return Ok(None) };
        if only_copy {
            self.mirror.mark_synced();
        }
        self.guard.add_output(made.id.clone());
        made.warnings.iter().for_each(|warning| self.verbosity.warn(warning));
        Ok(Some(made))
    }

    fn open_output(&mut self, target: Target, origin: &Origin, input: &Input) -> Result<Output> {
        let force = self.job.outputs.force;
        if !force && !self.is_compressing() {
            input.refuse_terminal()?;
        }
        if let Task::Range(_) = self.job.task {
            Guard::check_range(&target, input, self.job.suffix)?;
        }
        if let (Target::Derived(path, _), Origin::File(source)) = (&target, origin)
            && self.job.outputs.output_dir.is_some()
        {
            self.mirror.make_way(path, source)?;
        }
        self.guard.check(&target, input)?;
        let mut output = Output::open(target, self.job.existing())?;
        if self.job.patience(input).is_some() {
            output.name_at_once()?;
        }
        if !force && self.is_compressing() && output.is_terminal() {
            bail!("{} is a terminal; use --force to write compressed data to it", output.name);
        }
        Ok(output)
    }
}
