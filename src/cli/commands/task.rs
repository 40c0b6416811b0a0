//! What is to be done with each input.

use std::ops::Range;
use std::time::Duration;

use crate::cli::args::{Cuts, Outputs};
use crate::cli::files::bases::BaseFiles;
use crate::cli::files::draft::Existing;
use crate::cli::files::input::Input;
use crate::cli::names::Suffix;
use crate::kernel::Kernel;
use crate::payload::Preset;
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
    pub suffix: &'a Suffix,
    pub bases: &'a BaseFiles,
    pub long: Option<Window>,
}

impl Job<'_> {
    pub fn existing(&self) -> Existing {
        if self.outputs.force { Existing::Replace } else { Existing::Refuse }
    }

    /// How long bytes may wait to be written. Those of a regular file never have to.
    pub fn patience(&self, input: &Input) -> Option<Duration> {
        let Task::Compress(_, cuts) = self.task else { return None };
        cuts.flush.filter(|_| !input.is_regular())
    }
}
