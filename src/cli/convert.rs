//! `compress`, `decompress` and `test`: each input to its output, in turn.

use std::ops::Range;

use anyhow::{Result, anyhow, bail};

use super::args::{Inputs, Outputs, Work};
use super::base_file::{BaseFile, base_error};
use super::draft::Existing;
use super::guard::{Guard, Role};
use super::input::{Feed, Input};
use super::mirror::Mirror;
use super::names::{has_suffix, with_suffix, without_suffix};
use super::new_file::Durability;
use super::output::{Output, Target};
use super::progress::{Progress, Summary};
use super::removal::Removal;
use super::report::{Outcome, say, stream_error};
use super::usage::Usage;
use super::voice::Voice;
use super::walk::{Found, Origin, origins};
use super::{memory, pass_through};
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
    if method.huffman_only && work.base.is_some() {
        bail!(Usage(
            "--huffman codes the bytes alone, so it cannot be used with --base".to_owned()
        ));
    }
    let base_file = work.base.as_deref().map(BaseFile::open).transpose()?;
    let base = || base_file.as_ref().map(|file| file.base.clone());
    let mut guard = Guard::new(inputs, outputs)?;
    base_file.iter().for_each(|file| guard.protect(&file.path, Role::Base));
    let mut batch = Batch {
        kernel,
        task,
        outputs,
        voice: Voice::new(work),
        compressor: Compressor::new(kernel, threads, method).against(base()),
        decompressor: Decompressor::new(kernel, threads, base()),
        base: base_file.as_ref(),
        guard,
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
    base: Option<&'a BaseFile>,
    guard: Guard,
    mirror: Mirror,
}

/// How the coding of one input went.
struct Coded {
    outcome: Outcome,
    /// Whether the output is a stream that cannot be read without the base.
    needs_base: bool,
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
        let wants_line = self.voice.wants_line(&target);
        let mut output = self.open_output(target, origin, &input)?;

        let wants_bar = self.voice.wants_bar(&output, self.is_compressing());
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
        let Coded { outcome, needs_base } = coded.map_err(|error| match error {
            Error::Base(error) => base_error(error, &input.name, self.base),
            error => stream_error(error, &input.name, &output.name),
        })?;
        let needed = self.base.filter(|_| needs_base);
        if let Some(base) = needed {
            base.check(&input.name, "the output would be of no use")?;
        }

        let (read, written, name) = (feed.position, output.written, output.name.clone());
        let removal = Removal { input: &input, base: self.base, needs_base, voice: self.voice };
        let is_recovery = *self.task == Task::Recover;
        let remove = self.outputs.rm && removal.is_allowed(&output, &self.guard, is_recovery);
        self.commit(output, &input, remove)?;
        if wants_line && outcome == Outcome::Success {
            let summary = Summary { read, written, compressing: self.is_compressing(), took };
            say(self.line(&input.name, &name, summary, needed));
        }
        if let (Task::Compress(_), Some(base), false) = (self.task, self.base, needs_base) {
            self.voice.warn(format_args!(
                "{}: no chunk gained from the base, so the output does not need {}",
                input.name, base.name
            ));
        }
        if remove {
            removal.carry_out(read)?;
        }
        Ok(outcome)
    }

    /// What is said of a file that went well, whose output may have `needed` a base.
    fn line(&self, from: &str, to: &str, summary: Summary, needed: Option<&BaseFile>) -> String {
        match (self.task, needed) {
            (Task::Test, _) => format!("{from}: ok, {summary}"),
            (Task::Range(_), _) => format!("{from} -> {to}: {} bytes", summary.written),
            (_, Some(base)) => {
                format!("{from} -> {to}: {summary}; keep {}, which it needs", base.name)
            }
            (_, None) => format!("{from} -> {to}: {summary}"),
        }
    }

    /// Whether a walk passes over this file.
    fn skips(&self, input: &Input) -> bool {
        match self.guard.role_of(input) {
            Some(Role::Output) => true,
            // Against itself it would make a file that looks like a copy, and holds nothing.
            Some(Role::Base) if self.is_compressing() => {
                self.voice.warn(format_args!("{} is left as it is: it is the base", input.name));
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
        input: &mut Feed,
        output: &mut Output,
        halt: &Halt,
        report: impl Fn(&Finding),
    ) -> Result<Coded, Error> {
        let (mut outcome, mut needs_base) = (Outcome::Success, false);
        let base = self.base.map(|file| file.base.clone());
        match self.task {
            Task::Compress(_) => self
                .compressor
                .compress(input, output, halt)
                .map(|written| needs_base = written.needs_base),
            Task::Decompress | Task::Test => {
                self.decompressor.decompress(input, WHOLE, output, halt)
            }
            Task::PassThrough => pass_through::copy_or(input, output, |input, output| {
                self.decompressor.decompress(input, WHOLE, output, halt)
            }),
            Task::Range(range) => self.decompressor.decompress(input, range.clone(), output, halt),
            Task::Recover => recover(self.kernel, base, input, output, &mut |finding| {
                if finding.is_loss() {
                    outcome = Outcome::Failure;
                }
                if finding.is_loss() || self.voice.warnings {
                    report(&finding);
                }
            }),
        }?;
        Ok(Coded { outcome, needs_base })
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
        let stem = root.map_or_else(|| found.path.clone(), |root| root.join(&found.layout));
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
        Ok(Target::Derived(path))
    }
}
