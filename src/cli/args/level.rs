//! `--fast` and `--best`, with the flags that other compressors have for them and beside them.

use std::ffi::OsString;

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use crate::payload::Preset;
use crate::window::Window;

const HUFFMAN: &str = "huffman";

const DIGITS: [&str; 9] = ["1", "2", "3", "4", "5", "6", "7", "8", "9"];

/// The words with `-10` to `-22` as `-9`, wherever they stand among short flags. To clap, each
/// would be two levels.
pub fn with_high_levels_as_best(words: &[OsString]) -> Vec<OsString> {
    // `explain` has no levels, and takes values that start with a dash.
    let end = if words.get(1).is_some_and(|word| word == "explain") {
        0
    } else {
        words.iter().position(|word| word == "--").unwrap_or(words.len())
    };
    let rewritten = |word: &OsString| {
        let flags =
            word.to_str().filter(|word| word.starts_with('-') && !word.starts_with("--"))?;
        // What follows one of these is its value.
        let (flags, value) = flags.split_at(flags.find(['o', 'T']).unwrap_or(flags.len()));
        let runs = flags.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        let runs = runs.map(|run| str::from_utf8(run).unwrap_or_default());
        let is_high = |run: &str| {
            run.len() == 2 && run.parse().is_ok_and(|level: u8| (10..=22).contains(&level))
        };
        Some(
            runs.map(|run| if is_high(run) { "9" } else { run })
                .chain([value])
                .collect::<String>()
                .into(),
        )
    };
    let flags = words[..end].iter().map(|word| rewritten(word).unwrap_or_else(|| word.clone()));
    flags.chain(words[end..].iter().cloned()).collect()
}

/// The last level given. Commands that do not compress take one too, since `tar -I 'huff -9'`
/// passes it both ways, but their help does not show it.
#[derive(Default)]
pub struct LevelFlags<const SHOWN: bool> {
    /// 0 if none was given.
    level: u8,
    huffman: bool,
}

impl LevelFlags<true> {
    pub fn preset(&self, long: Option<Window>) -> Preset {
        Preset::of_level(self.level).with(long, self.huffman)
    }
}

impl<const SHOWN: bool> Args for LevelFlags<SHOWN> {
    fn augment_args(command: Command) -> Command {
        let huffman = Arg::new(HUFFMAN).short('H').long(HUFFMAN).action(ArgAction::SetTrue);
        let help = "Use Huffman coding of the bytes alone: look for no repeats or numbers";
        let command = command.args(DIGITS.map(|digit| {
            let flag = Arg::new(digit).short(digit.chars().next()).action(ArgAction::SetTrue);
            let flag = flag.hide(!SHOWN);
            match digit {
                "1" => flag.long("fast").help("Compress faster, to a larger output; so does -2"),
                "9" => flag.long("best").help("Search harder for a small output; so do -7 to -22"),
                _ => flag.hide(true),
            }
        }));
        let no_name = Arg::new("no-name").short('n').long("no-name").action(ArgAction::SetTrue);
        let command =
            command.arg(no_name.help("Store no name or time, as huff never does").hide(!SHOWN));
        // zstd needs this before its highest levels, so people type it with them.
        let command =
            command.arg(Arg::new("ultra").long("ultra").action(ArgAction::SetTrue).hide(true));
        command.arg(huffman.help(help).hide(!SHOWN))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const SHOWN: bool> FromArgMatches for LevelFlags<SHOWN> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = (1..).zip(DIGITS).filter(|(_, digit)| matches.get_flag(digit));
        let last = given.max_by_key(|(_, digit)| matches.index_of(digit));
        Ok(Self { level: last.map_or(0, |it| it.0), huffman: matches.get_flag(HUFFMAN) })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|level| *self = level)
    }
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::super::Cli;

    #[test]
    fn the_last_level_wins() {
        let cases = [
            (1, &["-1", "--fast", "--best -1", "-1 -9 -1", "-c1"][..]),
            (6, &["-6", "-9 -6"]),
            (9, &["-9", "--best", "--fast --best", "-9c", "--ultra -9"]),
        ];
        for (level, ways) in cases {
            for way in ways {
                let cli = Cli::parse_from(format!("huff {way}").split(' '));
                assert_eq!(cli.short.level.level, level, "{way}");
            }
        }
    }
}
