//! What huff says when it cannot tell what is wanted.

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use anstream::{AutoStream, ColorChoice};
use anyhow::Result;
use clap::CommandFactory;
use clap::builder::StyledStr;
use clap::error::{ContextKind, ErrorKind};

use super::report::{Outcome, print};
use crate::cli::args::Cli;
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
    refuse_meant_command(words.get(1).filter(|word| !is_command(word)), words)?;
    if let Some(usage) = flag_without_command(&error, words) {
        return Err(usage.into());
    }
    // clap quotes words as they are, so it is asked again with their escaped forms.
    let escaped = words.iter().map(|word| Escaped::name(word).to_string());
    let mut error = command.try_get_matches_from(escaped).err().unwrap_or(error);
    if suggests_the_opposite(&error) {
        error.remove(ContextKind::SuggestedArg);
    }
    let _ = error.print();
    Ok(Outcome::WrongUsage)
}

/// clap suggests the flag that is spelt most alike, and opposites differ only by `no-`. One slip of the fingers
/// may look like that too.
fn suggests_the_opposite(error: &clap::Error) -> bool {
    let flags = [ContextKind::InvalidArg, ContextKind::SuggestedArg].map(|kind| error.get(kind));
    let [Some(given), Some(suggested)] = flags else { return false };
    let [given, suggested] = [given, suggested].map(ToString::to_string);
    let is_negated = |flag: &str| flag.starts_with("--no-");
    is_negated(&given) != is_negated(&suggested)
        && strsim::damerau_levenshtein(&given, &suggested) > 1
}

fn print_styled(text: &StyledStr) -> Result<Outcome> {
    // This also readies an old Windows console for colours.
    match AutoStream::auto(io::stdout()).current_choice() {
        ColorChoice::AlwaysAnsi => print(text.ansi().to_string()),
        _ => print(text.to_string()),
    }
}

/// A flag that only some command has.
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

/// The names that other programs have for huff's commands.
const OTHER_NAMES: [(&str, &[&str]); 6] = [
    ("decompress", &["decompress", "uncompress", "extract", "expand", "unpack", "unzip", "x", "d"]),
    ("decompress -c", &["cat", "zcat"]),
    ("compress", &["pack", "zip", "c"]),
    ("list", &["ls", "info", "l"]),
    ("test", &["check", "verify", "t"]),
    ("--version", &["version"]),
];

/// Programs that people want to run on an original. Other compressors have wrappers for them, like `zgrep`.
const READERS: [&str; 14] = [
    "grep", "egrep", "fgrep", "rg", "less", "more", "head", "tail", "wc", "sed", "awk", "jq",
    "diff", "cmp",
];

fn commands() -> Vec<String> {
    let cli = Cli::command();
    let named = cli.get_subcommands().map(clap::Command::get_name);
    named.chain(["help"]).map(String::from).collect()
}

fn is_command(word: &OsString) -> bool {
    commands().iter().any(|command| word == command.as_str())
}

/// Refuses a `first` file that was more likely meant as a command. The words after it would
/// otherwise be compressed.
pub fn refuse_meant_command(first: Option<&OsString>, words: &[OsString]) -> Result<(), Usage> {
    let mut before_dashes = words.iter().skip(1).take_while(|&word| word != "--");
    let Some(word) = first.filter(|&first| before_dashes.any(|word| word == first)) else {
        return Ok(());
    };
    // No command has a dot or a slash in it, and most files do.
    let is_plain = |name: &&str| {
        !name.starts_with('-') && name.chars().all(|c| c.is_alphanumeric() || "-_".contains(c))
    };
    let Some(name) = word.to_str().filter(is_plain) else { return Ok(()) };
    if is_command(word) {
        return Err(Usage(format!(
            "flags go after the command: try `huff {name} --help`, or ./{name} for a file"
        )));
    }
    if Path::new(word).symlink_metadata().is_ok() {
        return Ok(());
    }
    let reader = READERS.into_iter().find(|&it| name.strip_prefix('z').unwrap_or(name) == it);
    let advice = match (reader, meant_command(&name.to_lowercase())) {
        (Some(reader), _) => {
            let after: Vec<_> = words.iter().skip(1).skip_while(|&it| it != word).skip(1).collect();
            format!("use a pipeline: {}", pipeline(reader, &after))
        }
        (None, Some(meant)) => format!("did you mean `huff {meant}`?"),
        (None, None) => return Ok(()),
    };
    Err(Usage(format!("{name} is not a command or a file; {advice}")))
}

/// The pipeline that gives `reader` the originals of the files among its `words`.
fn pipeline(reader: &str, words: &[&OsString]) -> String {
    if ["diff", "cmp"].contains(&reader) {
        return format!("huff -dc FILE.huf | {reader} - OTHER");
    }
    if words.last().is_some_and(|word| Path::new(word).is_dir()) {
        return format!("huff -dcr FOLDER | {reader} ...");
    }
    let files = words.iter().rev().take_while(|word| Path::new(word).is_file()).count();
    let (own, files) = words.split_at(words.len() - files);
    let quoted = |word: &&OsString| {
        let word = Escaped::name(word).to_string();
        let is_plain = |c: char| c.is_alphanumeric() || "-_./=:,+".contains(c);
        match !word.is_empty() && word.chars().all(is_plain) {
            true => format!(" {word}"),
            false => format!(" '{}'", word.replace('\'', r"'\''")),
        }
    };
    let files = match files {
        [] => " FILE.huf".to_owned(),
        _ => files.iter().map(quoted).collect(),
    };
    format!(
        "huff -dc --pass-through{files} | {reader}{}",
        String::from_iter(own.iter().map(quoted))
    )
}

/// The command that `word` is another name for, a slip of the fingers for, or the start of.
fn meant_command(word: &str) -> Option<String> {
    let commands = commands();
    let others =
        OTHER_NAMES.iter().flat_map(|&(meant, names)| names.iter().map(move |&name| (meant, name)));
    let own = commands.iter().map(|name| (name.as_str(), name.as_str()));
    let near = others.chain(own).filter_map(|(meant, name)| {
        let distance = strsim::damerau_levenshtein(name, word);
        let is_start = word.len() >= 3 && name.starts_with(word);
        (distance <= name.len() / 4 || is_start).then_some((distance, meant))
    });
    // Of two as near, the first wins, so that `dcompress` is not taken for `compress`.
    near.min_by_key(|&(distance, _)| distance).map(|(_, meant)| meant.to_owned())
}
