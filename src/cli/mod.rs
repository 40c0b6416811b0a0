//! The command line: paths, terminals, signals and exit codes.
//!
//! [`args`] reads the flags, and one of the [`commands`] runs. It reaches the disk through [`files`]
//! and people through [`terminal`]. All that differs between systems is in [`os`].

mod args;
mod commands;
mod files;
mod names;
mod os;
mod terminal;

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::process::ExitCode;

use anyhow::{Result, bail};
use clap::{CommandFactory, FromArgMatches};

use crate::kernel::{Kernel, KernelError};
use args::{Cli, Command, Outputs};
use commands::convert::convert;
use commands::task::Task;
use commands::{explain, list, manual};
use os::memory;
use terminal::report::{self, Outcome, print};
use terminal::usage::{self, Usage};

/// Runs the `huff` command. The binary brings the system calls that need `unsafe`.
pub fn run(calls: os::RawCalls) -> ExitCode {
    os::prepare(calls);
    memory::prepare();
    match dispatch(&os::arguments()) {
        Ok(Outcome::Success) => ExitCode::SUCCESS,
        Ok(Outcome::Failure) => ExitCode::FAILURE,
        Ok(Outcome::WrongUsage) => ExitCode::from(2),
        Err(error) => {
            report::fail(&error);
            let usage = error.is::<Usage>()
                || matches!(error.downcast_ref(), Some(KernelError::Unknown(_)));
            ExitCode::from(if usage { 2 } else { 1 })
        }
    }
}

fn command(kernel: Kernel) -> clap::Command {
    Cli::command().version(format!("{} (kernel: {})", env!("CARGO_PKG_VERSION"), kernel.name()))
}

fn dispatch(words: &[OsString]) -> Result<Outcome> {
    let kernel = Kernel::from_env()?;
    if words.len() < 2 && io::stdin().is_terminal() {
        return usage::bare(command(kernel));
    }
    let matches = command(kernel).try_get_matches_from(args::with_high_levels_spelt_out(words));
    let cli = match matches.and_then(|mut matches| Cli::from_arg_matches_mut(&mut matches)) {
        Ok(cli) => cli,
        Err(error) => return usage::unparsed(error, command(kernel), words),
    };
    let asked = match cli.command {
        Some(asked) => asked,
        None => {
            usage::refuse_meant_command(cli.short.inputs.files.first(), words)?;
            if let Some(flag) = cli.short.lacks_decompress() {
                bail!(Usage(format!("{flag} needs -d or --decompress")));
            }
            cli.short.into()
        }
    };
    match asked {
        Command::Compress(args) => {
            let task = Task::Compress(args.level.preset(args.work.long).into(), args.cuts);
            convert(kernel, &task, &args.inputs, &args.outputs, &args.work)
        }
        Command::Decompress(args) => {
            let task = match args.reading.part.range() {
                Some(range) => Task::Range(range),
                None if args.reading.recover => Task::Recover,
                None if args.reading.pass_through => Task::PassThrough,
                None => Task::Decompress,
            };
            convert(kernel, &task, &args.inputs, &args.outputs, &args.work)
        }
        Command::Test(args) => {
            let outputs = Outputs { force: args.force, ..Outputs::default() };
            convert(kernel, &Task::Test, &args.inputs, &outputs, &args.work)
        }
        Command::List(args) => list::list(&args),
        Command::Explain(args) => print(explain::explain(kernel, args)?),
        Command::Completions { shell } => print(manual::completions(command(kernel), shell)),
        Command::Man => print(manual::man_page()?),
    }
}
