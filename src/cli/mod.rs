//! The command line: paths, terminals, signals and exit codes.
//!
//! For each file that [`walk`] finds, [`mod@convert`] opens an [`input`], works out the output's
//! name with [`names`], asks the [`guard`] whether that may be written, runs the stream layer into
//! an [`output`], and [`report`]s. A [`new_file`] is a [`draft`] until it is complete. All that
//! needs Unix is in [`os`].

mod args;
mod convert;
mod draft;
mod explain;
mod guard;
mod holes;
mod input;
mod list;
mod manual;
mod memory;
mod mirror;
mod names;
mod new_file;
mod os;
mod output;
mod progress;
mod report;
mod sink;
mod usage;
mod walk;

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, FromArgMatches};

use crate::block::Effort;
use crate::kernel::{Kernel, KernelError};
use args::{Cli, Command, Filter, Inputs, Outputs};
use convert::{Task, convert};
use report::{Outcome, print};
use usage::Usage;

/// Runs the `huff` command.
pub fn run() -> ExitCode {
    os::prepare();
    memory::prepare();
    match dispatch(&std::env::args_os().collect::<Vec<_>>()) {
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
    let matches = command(kernel).try_get_matches_from(words);
    let cli = match matches.and_then(|mut matches| Cli::from_arg_matches_mut(&mut matches)) {
        Ok(cli) => cli,
        Err(error) => return usage::unparsed(error, command(kernel), words),
    };
    match cli.command {
        None => filter(kernel, &cli.filter),
        Some(Command::Compress(args)) => {
            let task = Task::Compress(Effort::best_if(args.best));
            convert(kernel, &task, &args.inputs, &args.outputs, args.work)
        }
        Some(Command::Decompress(args)) => {
            let whole = if args.recover { Task::Recover } else { Task::Decompress };
            let task = args.part.range().map_or(whole, Task::Range);
            convert(kernel, &task, &args.inputs, &args.outputs, args.work)
        }
        Some(Command::Test(args)) => {
            let outputs = Outputs { force: args.force, ..Outputs::default() };
            convert(kernel, &Task::Test, &args.inputs, &outputs, args.work)
        }
        Some(Command::List(args)) => list::list(&args),
        Some(Command::Explain(args)) => print(explain::explain(kernel, args)?),
        Some(Command::Completions { shell }) => print(manual::completions(command(kernel), shell)),
        Some(Command::Man) => print(manual::man_page()?),
    }
}

fn filter(kernel: Kernel, args: &Filter) -> Result<Outcome> {
    if let Some(word) = args.strays.iter().find(|&word| word != "-") {
        return Err(usage::stray(word, args.decompress).into());
    }
    let task =
        if args.decompress { Task::Decompress } else { Task::Compress(Effort::best_if(args.best)) };
    let outputs = Outputs { force: args.force, ..Outputs::default() };
    convert(kernel, &task, &Inputs::default(), &outputs, args.work)
}
