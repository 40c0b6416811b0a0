//! `--fast`, `--best`, gzip's `-1` to `-9` and pigz's `-H`.

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use crate::payload::{Effort, Method};

const HUFFMAN: &str = "huffman";

const LEVELS: [(&str, Effort); 9] = {
    use Effort::*;
    [
        ("1", Fast),
        ("2", Fast),
        ("3", Default),
        ("4", Default),
        ("5", Default),
        ("6", Default),
        ("7", Best),
        ("8", Best),
        ("9", Best),
    ]
};

/// The last level given. Commands that do not compress take one too, since `tar -I 'huff -9'`
/// passes it both ways, but their help does not show it.
pub struct LevelFlags<const SHOWN: bool>(pub Method);

impl<const SHOWN: bool> Args for LevelFlags<SHOWN> {
    fn augment_args(command: Command) -> Command {
        let huffman = Arg::new(HUFFMAN).short('H').long(HUFFMAN).action(ArgAction::SetTrue);
        let help = "Use Huffman coding of the bytes alone: look for no repeats or numbers";
        let command = command.args(LEVELS.map(|(digit, _)| {
            let flag = Arg::new(digit).short(digit.chars().next()).action(ArgAction::SetTrue);
            let flag = flag.hide(!SHOWN);
            match digit {
                "1" => flag.long("fast").help("Compress faster, to a larger output; so does -2"),
                "9" => flag.long("best").help("Search harder for a small output; so do -7 and -8"),
                _ => flag.hide(true),
            }
        }));
        command.arg(huffman.help(help).hide(!SHOWN))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const SHOWN: bool> FromArgMatches for LevelFlags<SHOWN> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = LEVELS.into_iter().filter(|(digit, _)| matches.get_flag(digit));
        let last = given.max_by_key(|(digit, _)| matches.index_of(digit));
        let effort = last.map(|(_, effort)| effort).unwrap_or_default();
        Ok(Self(Method { effort, huffman_only: matches.get_flag(HUFFMAN) }))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|level| *self = level)
    }
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::super::Cli;
    use crate::payload::Effort::{Best, Default, Fast};

    #[test]
    fn nine_levels_make_three_efforts_and_the_last_one_wins() {
        let cases = [
            (Fast, &["-1", "-2", "--fast", "--best -1", "-1 -9 -1", "-c1"][..]),
            (Default, &["-c", "-3", "-4", "-5", "-6", "-9 -6"]),
            (Best, &["-7", "-8", "-9", "--best", "--fast --best", "-9c"]),
        ];
        for (effort, ways) in cases {
            for way in ways {
                let cli = Cli::parse_from(format!("huff {way}").split(' '));
                assert_eq!(cli.short.level.0.effort, effort, "{way}");
            }
        }
    }
}
