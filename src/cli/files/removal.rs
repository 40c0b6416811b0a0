//! `--rm`: whether a source may go, and its going.

use anyhow::{Result, anyhow};

use super::bases::BaseFile;
use super::guard::{Guard, Role};
use super::input::Input;
use super::output::Output;
use crate::cli::os;
use crate::cli::terminal::report::cause;
use crate::cli::terminal::verbosity::Verbosity;

pub struct Removal<'a> {
    pub input: &'a Input,
    /// The bases that it was coded with, and whether the output cannot be read without them.
    pub bases: &'a [&'a BaseFile],
    pub needs_bases: bool,
    pub verbosity: Verbosity,
}

impl Removal<'_> {
    /// Whether `output` can stand in for the source. If not, it says why.
    pub fn is_allowed(&self, output: &Output, guard: &Guard, is_recovery: bool) -> bool {
        let Some(path) = &self.input.path else { return false };
        let reason = if is_recovery {
            "--recover never removes its source"
        } else if guard.role_of(self.input) == Some(Role::Base) {
            "it is the base"
        } else if self.needed().iter().any(|base| !base.has_name()) {
            "the base may have no name to be found by"
        } else if !output.is_new_file() {
            "the output is not a file that huff made"
        } else if self.input.source_file().is_none() || os::names_descriptor(path) {
            "it is not a regular file"
        } else {
            return true;
        };
        self.verbosity.warn(format_args!("{} is kept: {reason}", self.input.name));
        false
    }

    /// Deletes the source, of which `read` bytes are in an output that is on disk.
    pub fn carry_out(&self, read: u64) -> Result<()> {
        let name = &self.input.name;
        for base in self.needed() {
            base.sync().map_err(|error| {
                anyhow!(
                    "{name}: cannot sync the base {}, so it was not removed: {}",
                    base.name,
                    cause(&error)
                )
            })?;
        }
        self.bases.iter().try_for_each(|base| base.check(name, "it was not removed"))?;
        if self.input.remove(read)? {
            self.verbosity.warn(format_args!("{name} is removed, but has other hard links"));
        }
        let bits = self.input.source_file().map(|source| os::special_bits(source.metadata));
        for bit in bits.into_iter().flatten() {
            self.verbosity.warn(format_args!("{name} is removed, and its {bit} bit is not kept"));
        }
        Ok(())
    }

    fn needed(&self) -> &[&BaseFile] {
        if self.needs_bases { self.bases } else { &[] }
    }
}
