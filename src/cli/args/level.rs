//! The levels, with the flags that other compressors have for them and beside them.

use std::ffi::OsString;

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};

use crate::payload::Preset;
use crate::window::Window;

const HUFFMAN: &str = "huffman";
const FAST: &str = "fast";
const MAX: &str = "max";
/// What a level of two digits becomes.
const LEVEL: &str = "level";

/// The short flags after which the rest of a word is a value.
const WITH_VALUES: [char; 4] = ['o', 'T', 'p', 'S'];

const DIGITS: [&str; 10] = ["0", "1", "2", "3", "4", "5", "6", "7", "8", "9"];

/// The words with `-10` to `-22` as long flags, wherever they stand among short ones. To clap, each
/// would be two levels.
pub fn with_high_levels_spelt_out(words: &[OsString]) -> Vec<OsString> {
    // `explain` has no levels, and takes values that start with a dash.
    let end = if words.get(1).is_some_and(|word| word == "explain") {
        0
    } else {
        words.iter().position(|word| word == "--").unwrap_or(words.len())
    };
    let rewritten = |word: &OsString| {
        let flags = word.to_str()?.strip_prefix('-')?;
        let (flags, value) = flags.split_at(flags.find(WITH_VALUES).unwrap_or(flags.len()));
        // That is a long flag, or else it would become one.
        if flags.contains('-') {
            return None;
        }
        let runs = flags.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        let runs = runs.map(|run| str::from_utf8(run).unwrap_or_default());
        let is_high = |run: &str| {
            run.len() == 2 && run.parse().is_ok_and(|level: u8| (10..=22).contains(&level))
        };
        let word =
            |run: &str| if is_high(run) { format!("--{LEVEL}={run}") } else { format!("-{run}") };
        let words = runs.clone().chain(Some(value).filter(|it| !it.is_empty())).map(word);
        runs.clone().any(is_high).then(|| words.map(OsString::from).collect())
    };
    // Only a suffix may be a word of its own that starts with a dash.
    let wants_suffix = |word: &str| {
        let flags = word.strip_prefix('-').filter(|it| !it.starts_with('-'));
        word == "--suffix"
            || flags
                .is_some_and(|it| it.ends_with('S') && it.find(WITH_VALUES) == Some(it.len() - 1))
    };
    let is_suffix = |i: usize| i > 0 && words[i - 1].to_str().is_some_and(wants_suffix);
    let flags = words[..end].iter().enumerate().flat_map(|(i, word)| {
        rewritten(word).filter(|_| !is_suffix(i)).unwrap_or_else(|| vec![word.clone()])
    });
    flags.chain(words[end..].iter().cloned()).collect()
}

/// The last level given. Commands that do not compress take one too, since `tar -I 'huff -9'`
/// passes it both ways, but their help does not show it.
#[derive(Default)]
pub struct LevelFlags<const SHOWN: bool> {
    /// 0 if none was given.
    level: i32,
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
                "1" => flag.help("Set the level, from -1, which is fast, to -19, which is small. The default is -3"),
                "9" => flag.long("best").help("The same as -9, as in gzip. Levels up to -19 search harder still"),
                _ => flag.hide(true),
            }
        }));
        let fast = Arg::new(FAST).long(FAST).value_name("N").num_args(0..=1).require_equals(true);
        let fast = fast.default_missing_value("1").value_parser(value_parser!(u32));
        let command = command.args([
            fast.help("Compress faster than -1, whatever N is").hide(!SHOWN),
            Arg::new(MAX).long(MAX).action(ArgAction::SetTrue).help("The same as -19").hide(!SHOWN),
            Arg::new(LEVEL).long(LEVEL).value_parser(value_parser!(i32)).hide(true),
        ]);
        let no_name = Arg::new("no-name").short('n').long("no-name").action(ArgAction::SetTrue);
        let command =
            command.arg(no_name.help("Store no name or time, as huff never does").hide(!SHOWN));
        // Scripts pass these to zstd and xz beside a level. Here the level alone decides.
        let idle = [
            Arg::new("ultra").long("ultra").action(ArgAction::SetTrue),
            Arg::new("extreme").short('e').long("extreme").action(ArgAction::SetTrue),
            Arg::new("adapt").long("adapt").num_args(0..=1).require_equals(true),
        ];
        let command = command.args(idle.map(|flag| flag.hide(true)));
        command.arg(huffman.help(help).hide(!SHOWN))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const SHOWN: bool> FromArgMatches for LevelFlags<SHOWN> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let flags =
            (0..).zip(DIGITS).chain([(i32::MAX, MAX)]).filter(|(_, flag)| matches.get_flag(flag));
        let fast = matches.contains_id(FAST).then_some((-1, FAST));
        let given = flags.chain(fast).chain(matches.get_one(LEVEL).map(|&level| (level, LEVEL)));
        let last = given.max_by_key(|(_, flag)| matches.index_of(flag));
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
            (-1, &["--fast", "-19 --fast=5"][..]),
            (0, &["-k", "-9 -0"]),
            (1, &["-1", "--best -1", "-1 -9 -1", "-c1", "-12 -1"]),
            (19, &["-19", "-c19T2", "-12 -1 -v19f", "--max -19"]),
            (i32::MAX, &["--max", "-22 --max"]),
            (6, &["-6", "-9 -6"]),
            (9, &["-9", "--best", "--fast --best", "-9c", "--ultra -9"]),
        ];
        for (level, ways) in cases {
            for way in ways {
                let words: Vec<_> = format!("huff {way}").split(' ').map(Into::into).collect();
                let cli = Cli::parse_from(super::with_high_levels_spelt_out(&words));
                assert_eq!(cli.short.level.level, level, "{way}");
            }
        }
    }
}
