//! What is shown besides errors, by the flags and by who is looking.

use std::fmt::Display;
use std::io::{self, IsTerminal};

use super::report::say;
use crate::cli::args::Work;
use crate::cli::files::output::{Output, Target};

#[derive(Clone, Copy)]
pub struct Verbosity {
    /// Whether someone is looking at standard error, and has not asked for quiet.
    watched: bool,
    verbose: bool,
    pub warnings: bool,
}

impl Verbosity {
    pub fn new(work: &Work) -> Self {
        let watched = !work.quiet && io::stderr().is_terminal();
        Self { watched, verbose: work.verbose, warnings: !work.quiet }
    }

    /// Unasked, a file's line would run into data that is on its way to the same screen.
    pub fn wants_line(self, target: &Target) -> bool {
        self.verbose || self.watched && !target.is_stdout()
    }

    /// So would a bar, and the original in a pipe is often on its way to a pager or to `tar -v`.
    pub fn wants_bar(self, output: &Output, compressing: bool) -> bool {
        self.watched && !output.is_terminal() && (self.verbose || compressing || !output.is_pipe())
    }

    pub fn warn(self, warning: impl Display) {
        if self.warnings {
            say(format_args!("huff: {warning}"));
        }
    }
}
