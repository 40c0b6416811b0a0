//! How a command ends: its result or its errors in words, and its outcome.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use anyhow::{Result, anyhow};

use crate::cli::os;
use crate::cli::os::sink::{STANDARD_OUTPUT, Sink};
use crate::stream::{Error, Refusal};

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
    // A Windows console takes UTF-16, and Rust's own `Stdout` converts to that.
    let written = if cfg!(windows) && io::stdout().is_terminal() {
        io::stdout().write_all(text.as_ref()).and_then(|()| io::stdout().flush())
    } else {
        Sink::stdout().and_then(|mut stdout| stdout.write_all(text.as_ref()))
    };
    written.map(|()| Outcome::Success).map_err(|error| write_error(STANDARD_OUTPUT, error))
}

/// The system's words for an error, without its number.
pub fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error ").next().unwrap_or_default().to_owned()
}

/// A closed pipe is no error: its reader has had enough, and huff ends here, unless its caller
/// blocked the signal for that.
pub fn write_error(name: impl Display, error: io::Error) -> anyhow::Error {
    if os::is_closed_pipe(&error) {
        os::raise_closed_pipe();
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
