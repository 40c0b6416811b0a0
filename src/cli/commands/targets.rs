//! Where the output of each input goes.

use std::collections::HashSet;
use std::io;

use anyhow::{Result, anyhow, bail};

use super::task::{Job, Task};
use crate::cli::args::{Inputs, Outputs, Work};
use crate::cli::files::guard::{file_at, stream_id};
use crate::cli::files::input::Input;
use crate::cli::files::output::Target;
use crate::cli::files::walk::{Found, Met, Origin, origins};
use crate::cli::os::{self, FileId};
use crate::stream::foreign;

impl Job<'_> {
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
            self.suffix.take_off(&stem).ok_or_else(|| match foreign(&input.take_lead()) {
                Some(refusal) => anyhow!("{name}: {refusal}"),
                None => anyhow!(
                    "{name} does not end in {}; use -c or -o to say where the output goes",
                    self.suffix
                ),
            })?
        } else if self.suffix.is_on(&stem) && !self.outputs.force {
            bail!(
                "{name} already ends in {}; use `huff -d` to decompress it, \
                 or --force, -c or -o to compress it again",
                self.suffix
            )
        } else {
            self.suffix.add_to(&stem)
        };
        Ok(Target::Derived(
            path,
            found.directory.clone().filter(|_| self.outputs.output_dir.is_none()),
        ))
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
        let output = if is_compressing {
            Some(inputs.suffix.add_to(&stem))
        } else {
            inputs.suffix.take_off(&stem)
        };
        let is_derived = outputs.output.is_none()
            && !outputs.stdout
            && !matches!(task, Task::Test | Task::Range(_));
        ids.push(output.filter(|_| is_derived).and_then(|path| file_at(&path)));
        ids.push(file_at(&found.path).filter(|_| is_compressing));
    }
    ids.into_iter().flatten().collect()
}
