//! What huff says when it cannot tell what is wanted.

use std::ffi::{OsStr, OsString};
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use anstream::{AutoStream, ColorChoice};
use anyhow::Result;
use clap::CommandFactory;
use clap::builder::StyledStr;
use clap::error::{ContextKind, ErrorKind};

use super::args::Cli;
use super::names::has_suffix;
use super::report::{Outcome, print};
use crate::text::Escaped;

/// An error in the command line itself, which exits with 2.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Usage(pub String);

/// Bare `huff`, with a terminal for its input.
pub fn bare(mut command: clap::Command) -> Result<Outcome> {
    if io::stdout().is_terminal() {
        return print_styled(&command.render_help());
    }
    // Help must not end up in a file that was meant to hold compressed data.
    let _ = write!(io::stderr(), "{}", command.render_help());
    Ok(Outcome::WrongUsage)
}

/// Prints what clap has to say in place of running: help, the version or an error.
pub fn unparsed(error: clap::Error, command: clap::Command, words: &[OsString]) -> Result<Outcome> {
    if !error.use_stderr() {
        return print_styled(&error.render());
    }
    if let Some(usage) = flag_without_command(&error, words) {
        return Err(usage.into());
    }
    // clap quotes words as they are, so it is asked again with their escaped forms.
    let escaped = words.iter().map(|word| Escaped::name(word).to_string());
    let _ = command.try_get_matches_from(escaped).err().unwrap_or(error).print();
    Ok(Outcome::WrongUsage)
}

fn print_styled(text: &StyledStr) -> Result<Outcome> {
    // This also readies an old Windows console for colours.
    match AutoStream::auto(io::stdout()).current_choice() {
        ColorChoice::AlwaysAnsi => print(text.ansi().to_string()),
        _ => print(text.to_string()),
    }
}

/// A flag that the filter lacks, but a command has.
fn flag_without_command(error: &clap::Error, words: &[OsString]) -> Option<Usage> {
    let mut cli = Cli::command();
    cli.build();
    if error.kind() != ErrorKind::UnknownArgument || cli.find_subcommand(words.get(1)?).is_some() {
        return None;
    }
    let flag = error.get(ContextKind::InvalidArg)?.to_string();
    let is_flag = |arg: &clap::Arg| {
        arg.get_long().is_some_and(|long| flag == format!("--{long}"))
            || arg.get_short().is_some_and(|short| flag == format!("-{short}"))
    };
    let owners = cli.get_subcommands().filter(|command| command.get_arguments().any(is_flag));
    let owners: Vec<_> = owners.map(|command| format!("`huff {}`", command.get_name())).collect();
    (!owners.is_empty()).then(|| Usage(format!("{flag} goes after {}", owners.join(" or "))))
}

/// A word that is no command, which is most likely a file.
pub fn stray(word: &OsStr, decompress: bool) -> Usage {
    let (path, name) = (Path::new(word), Escaped::name(word).to_string());
    let cli = Cli::command();
    let commands = || cli.get_subcommands().map(clap::Command::get_name);
    if commands().any(|command| command == name) {
        return Usage(format!("flags go after the command: try `huff {name} --help`"));
    }
    let near =
        commands().find(|command| strsim::damerau_levenshtein(command, &name) <= command.len() / 4);
    if let Some(command) = near.filter(|_| !path.exists()) {
        return Usage(format!("{name} is not a command; did you mean `huff {command}`?"));
    }
    let command = if decompress || has_suffix(path) { "decompress" } else { "compress" };
    let plain = name.chars().all(|c| c.is_alphanumeric() || "/._-+,:@".contains(c));
    let quoted = if plain { name.clone() } else { format!("'{}'", name.replace('\'', r"'\''")) };
    Usage(format!("{name} is not a command; did you mean `huff {command} {quoted}`?"))
}
