//! What is shown of work that goes well: a bar while it lasts, and a line for each file.

use std::fmt::Display;
use std::io::{self, IsTerminal};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::HumanBytes;

use super::args::Work;
use super::bar::{Bar, Mark};
use super::output::{Output, Target};
use super::report::say;
use crate::text::percent;

/// What is shown besides errors.
#[derive(Clone, Copy)]
pub struct Voice {
    /// Whether someone is looking at standard error, and has not asked for quiet.
    watched: bool,
    verbose: bool,
    pub warnings: bool,
}

impl Voice {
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

/// The progress of one file. Its bar appears only once the work has lasted.
pub struct Progress {
    name: String,
    len: Option<u64>,
    started: Instant,
    wanted: bool,
    bar: Mutex<Option<Bar>>,
}

impl Progress {
    const DELAY: Duration = Duration::from_millis(300);

    pub fn new(name: &str, len: Option<u64>, wanted: bool) -> Self {
        Self { name: name.to_owned(), len, started: Instant::now(), wanted, bar: Mutex::new(None) }
    }

    pub fn reach(&self, position: u64) {
        if self.wanted && self.started.elapsed() >= Self::DELAY {
            let mut bar = self.bar();
            let now = Mark { time: self.started.elapsed(), position };
            bar.get_or_insert_with(Bar::new).show(&self.name, self.len, now);
        }
    }

    fn bar(&self) -> MutexGuard<'_, Option<Bar>> {
        self.bar.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Prints without tearing the bar.
    pub fn aside(&self, print: impl FnOnce()) {
        match &*self.bar() {
            Some(bar) => bar.aside(print),
            None => print(),
        }
    }

    /// Takes the bar away, and gives the time that the work took.
    pub fn finish(&self) -> Duration {
        if let Some(bar) = self.bar().take() {
            bar.clear();
        }
        self.started.elapsed()
    }
}

/// The figures of a file's line.
pub struct Summary {
    pub read: u64,
    pub written: u64,
    pub compressing: bool,
    pub took: Duration,
}

impl Display for Summary {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Self { read, written, .. } = *self;
        let (original, compressed) =
            if self.compressing { (read, written) } else { (written, read) };
        let ratio = percent(compressed as f64, original as f64);
        let speed = HumanBytes((original as f64 / self.took.as_secs_f64().max(1e-9)) as u64);
        write!(f, "{} -> {} ({ratio}), {speed}/s", HumanBytes(read), HumanBytes(written))
    }
}
