//! What is shown besides errors, by the flags and by who is looking.

use std::fmt::Display;
use std::io::{self, IsTerminal};

use super::report::say;
use crate::cli::args::Work;

#[derive(Clone, Copy)]
pub struct Verbosity {
    /// Whether someone is looking at standard error, and has not asked for quiet.
    watched: bool,
    verbose: bool,
    /// What `--progress` or `--no-progress` has said.
    progress: Option<bool>,
    pub warnings: bool,
}

/// Whether the data of an output is on its way to the screen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OnScreen {
    No,
    /// An original in a pipe often goes to a pager or to `tar -v`.
    Perhaps,
    Yes,
}

impl Verbosity {
    pub fn new(work: &Work) -> Self {
        let watched = !work.quiet && io::stderr().is_terminal();
        let progress = (work.progress || work.no_progress).then_some(work.progress);
        Self { watched, verbose: work.verbose, progress, warnings: !work.quiet }
    }

    /// Unasked, a file's line would run into data that is on its way to the same screen.
    pub fn wants_line(self, is_to_stdout: bool) -> bool {
        self.verbose || self.watched && !is_to_stdout
    }

    /// So would a bar.
    pub fn wants_bar(self, data: impl FnOnce() -> OnScreen) -> bool {
        let is_clear = |data| data == OnScreen::No || data == OnScreen::Perhaps && self.verbose;
        self.progress.unwrap_or_else(|| self.watched && is_clear(data()))
    }

    pub fn warn(self, warning: impl Display) {
        if self.warnings {
            say(format_args!("huff: {warning}"));
        }
    }
}
