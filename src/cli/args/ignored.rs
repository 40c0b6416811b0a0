//! A command takes every flag that its short form does, as `huff list` takes those of `huff -l`.
//! The flags here change nothing there, and its help does not show them.

use clap::builder::Resettable::Reset;
use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};

use super::NoCommand;

/// Each flag's id, and the short forms whose commands ignore it.
const IGNORED: [(&str, &str); 14] = [
    ("compress", "z"),
    ("decompress", "dtl"),
    ("test", "tl"),
    ("list", "l"),
    ("rsyncable", "dtl"),
    ("flush", "dtl"),
    ("stdout", "tl"),
    ("keep", "tl"),
    ("base", "l"),
    ("threads", "l"),
    ("single_thread", "l"),
    ("long", "l"),
    ("progress", "l"),
    ("no_progress", "l"),
];

/// Those of the command whose short form is `-SHORT`.
pub struct Ignored<const SHORT: char>;

impl<const SHORT: char> Args for Ignored<SHORT> {
    fn augment_args(command: Command) -> Command {
        let is_ignored =
            |arg: &&Arg| IGNORED.iter().any(|(id, by)| arg.get_id() == id && by.contains(SHORT));
        // The flags that they rule out or override may be unknown to the command.
        let alone = |arg: &Arg| arg.clone().conflicts_with(Reset).overrides_with(Reset).hide(true);
        let all = NoCommand::augment_args(Command::new(""));
        command.args(all.get_arguments().filter(is_ignored).map(alone))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const SHORT: char> FromArgMatches for Ignored<SHORT> {
    fn from_arg_matches(_: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self)
    }

    fn update_from_arg_matches(&mut self, _: &ArgMatches) -> Result<(), clap::Error> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use clap::{CommandFactory, Parser};

    use super::super::Cli;

    #[test]
    fn a_command_takes_every_flag_that_its_short_form_does() {
        let mut cli = Cli::command();
        cli.build();
        let flags = cli.get_arguments().filter(|arg| arg.get_action().takes_values());
        let flags = flags.filter_map(|arg| Some(format!("--{}=21", arg.get_long()?)));
        let switches = cli.get_arguments().filter_map(|arg| Some(format!("--{}", arg.get_long()?)));
        // A flag that wins over the short form makes another command of it.
        let commands = ["--list", "--test", "--decompress", "--compress"];
        for flag in flags.chain(switches) {
            for (i, short) in commands.into_iter().enumerate() {
                let parsed = Cli::try_parse_from(["huff", short, &flag]);
                let is_taken = parsed.is_ok_and(|cli| cli.short.lacks_decompress().is_none());
                let is_other =
                    flag != short && [&commands[..i], &commands[3..]].concat().contains(&&*flag);
                if is_taken && !is_other {
                    let parsed = Cli::try_parse_from(["huff", &short[2..], &flag]);
                    assert!(parsed.is_ok(), "{short} {flag}");
                }
            }
        }
    }
}
