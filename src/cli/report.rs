//! All that huff prints about its work: errors, progress, and a line for each file.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use indicatif::{HumanBytes, ProgressBar, ProgressStyle};

use super::args::Work;
use super::os;
use crate::stream::{Error, Refusal};
use crate::text::percent;

/// How a command ended, once it has said all that it has to say.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    Success,
    Failure,
    WrongUsage,
}

impl Outcome {
    /// Takes in one file's result. A failure is printed, and the command goes on.
    pub fn add(&mut self, result: Result<Self>) {
        *self = (*self).max(result.unwrap_or_else(|error| {
            fail(&error);
            Self::Failure
        }));
    }
}

/// Prints a line on standard error. If that fails there is nowhere left to say so.
pub fn say(line: impl Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

pub fn fail(error: &anyhow::Error) {
    say(format_args!("huff: {error:#}"));
}

/// Prints a command's result on standard output.
pub fn print(text: impl AsRef<[u8]>) -> Result<Outcome> {
    let mut stdout = io::stdout();
    let written = stdout.write_all(text.as_ref()).and_then(|()| stdout.flush());
    written.map(|()| Outcome::Success).map_err(|error| write_error("standard output", error))
}

/// The system's words for an error, without its number.
pub fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error ").next().unwrap_or_default().to_owned()
}

/// A closed pipe is no error: its reader has had enough, and huff ends here.
pub fn write_error(name: impl Display, error: io::Error) -> anyhow::Error {
    if error.kind() == io::ErrorKind::BrokenPipe {
        os::end_for_closed_pipe();
    }
    anyhow!("{name}: cannot write: {}", cause(&error))
}

/// Puts the name of the file at fault to an error of the stream layer.
pub fn stream_error(error: Error, input: &str, output: &str) -> anyhow::Error {
    match error {
        Error::Read(error) => anyhow!("{input}: cannot read: {}", cause(&error)),
        Error::Write(error) => write_error(output, error),
        Error::Refused(
            refusal @ (Refusal::Damaged { .. }
            | Refusal::Truncated { .. }
            | Refusal::Trailing { .. }
            | Refusal::Unknown { .. }
            | Refusal::MagicDamaged),
        ) => anyhow!("{input}: {refusal}; `huff decompress --recover` saves what is still good"),
        other => anyhow!("{input}: {other}"),
    }
}

/// What is shown besides errors.
#[derive(Clone, Copy)]
pub struct Voice {
    pub bar: bool,
    pub lines: bool,
    pub warnings: bool,
}

impl Voice {
    pub fn new(work: Work) -> Self {
        let watched = !work.quiet && io::stderr().is_terminal();
        Self { bar: watched, lines: watched || work.verbose, warnings: !work.quiet }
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
