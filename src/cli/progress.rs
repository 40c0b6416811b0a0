//! What is shown of work that goes well: a bar while it lasts, and a line for each file.

use std::fmt::Display;
use std::io::{self, IsTerminal};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use indicatif::{HumanBytes, ProgressBar, ProgressStyle};

use super::args::Work;
use super::output::Target;
use super::report::say;
use crate::text::percent;

/// What is shown besides errors.
#[derive(Clone, Copy)]
pub struct Voice {
    pub bar: bool,
    verbose: bool,
    pub warnings: bool,
}

impl Voice {
    pub fn new(work: Work) -> Self {
        let watched = !work.quiet && io::stderr().is_terminal();
        Self { bar: watched, verbose: work.verbose, warnings: !work.quiet }
    }

    /// Unasked, a file's line would run into data that is on its way to the same screen.
    pub fn wants_line(self, target: &Target) -> bool {
        self.verbose || self.bar && !target.is_stdout()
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
    bar: OnceLock<ProgressBar>,
}

impl Progress {
    const DELAY: Duration = Duration::from_millis(300);

    pub fn new(name: &str, len: Option<u64>, wanted: bool) -> Self {
        Self { name: name.to_owned(), len, started: Instant::now(), wanted, bar: OnceLock::new() }
    }

    pub fn reach(&self, position: u64) {
        if self.wanted && self.started.elapsed() >= Self::DELAY {
            self.bar.get_or_init(|| self.new_bar()).set_position(position);
        }
    }

    /// The bar has no colour, so `NO_COLOR` holds whether it is set or not.
    fn new_bar(&self) -> ProgressBar {
        let (bar, template) = match self.len {
            Some(len) => {
                (ProgressBar::new(len), "[{bar:20}] {bytes}/{total_bytes} ({eta}) {wide_msg}")
            }
            None => (ProgressBar::no_length(), "{bytes} ({bytes_per_sec}) {wide_msg}"),
        };
        let style = ProgressStyle::with_template(template).expect("both templates are valid");
        bar.with_style(style.progress_chars("=> ")).with_message(self.name.clone())
    }

    /// Prints without tearing the bar.
    pub fn aside(&self, print: impl FnOnce()) {
        match self.bar.get() {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    /// Takes the bar away, and gives the time that the work took.
    pub fn finish(&self) -> Duration {
        if let Some(bar) = self.bar.get() {
            bar.finish_and_clear();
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
