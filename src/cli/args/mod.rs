//! The commands and their flags. Help, completions and the man page are all made from these.

mod explain;
mod ignored;
mod level;
mod size;

use std::ffi::OsString;
use std::ops::Range;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Arg, Args, Parser, Subcommand, ValueEnum, ValueHint};

pub use explain::Explain;
use ignored::Ignored;
use level::LevelFlags;
pub use level::with_high_levels_spelt_out;
use size::{parse_seconds, parse_size, parse_window};

use crate::cli::names::Suffix;
use crate::stream::Threads;
use crate::window::Window;

#[derive(Parser)]
#[command(
    name = "huff",
    about,
    long_about = "A fast compressor for everyday files, tables and arrays of numbers, built on Huffman coding. \
        It finds repeats, columns and numbers from the bytes, so there is nothing to tell it.\n\n\
        With no command, huff compresses each FILE to FILE.huf, and takes the usual flags of gzip \
        and zstd. It keeps each source. With no FILE either, it is a filter from standard input \
        to standard output.",
    args_conflicts_with_subcommands = true,
    args_override_self = true,
    after_help = "\
Examples:
  huff server.log                      write server.log.huf
  huff -d server.log.huf               get server.log back
  huff --base old.pt new.pt            store only the difference
  tar -I huff -cf dir.tar.huf dir      compress a directory
  huff explain --text 'happy hip hop'  see the code that Huffman builds

The exit code is 0 for success, 1 for failure and 2 for wrong usage.
HUFF_KERNEL=avx512|avx2|sse4.2|neon|scalar forces a vector kernel."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub short: NoCommand,
}

// Deferring builds only the flags of the command in use, which shortens the start.
#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Compress each FILE to FILE.huf
    #[command(after_help = "\
Examples:
  huff compress notes.txt               write notes.txt.huf, and keep notes.txt
  huff compress --best --rm big.log     search harder, then delete big.log
  huff compress -r --output-dir out in  compress every file under in
  huff compress --base old new          store only how new differs from old
  producer | huff compress > data.huf   compress a pipe")]
    Compress(Compress),
    /// Decompress each FILE.huf to FILE
    #[command(after_help = "\
Examples:
  huff decompress notes.txt.huf                    write notes.txt
  huff decompress -c notes.txt.huf | less          read it
  huff decompress --offset 1G --length 4K big.huf  print 4 KiB of the original
  huff decompress --base old new.huf               rebuild new from old
  huff decompress --recover damaged.huf            save all that is still good")]
    Decompress(Decompress),
    /// Decode and check files, and write nothing
    #[command(after_help = "\
Examples:
  huff test notes.txt.huf  exit with 1 if it is bad, and say why
  huff test -r backups     check every .huf file under backups")]
    Test(Test),
    /// Show the sizes of compressed files, without decoding them
    #[command(after_help = "\
Examples:
  huff list -v model.huf         show what huff found in the data
  huff list --format json *.huf  for a script")]
    List(List),
    /// Show the Huffman code of an input, its tree and the bits saved
    #[command(after_help = explain::EXAMPLES)]
    Explain(Explain),
    /// Print a script of completions for a shell
    Completions {
        /// The shell that will read the script
        shell: clap_complete::Shell,
    },
    /// Print the man page
    Man,
}

/// The flags that say what is written, and so make no sense with `-t` or `-l`.
const WRITING: [&str; 7] =
    ["output", "output_dir", "rm", "pass_through", "recover", "offset", "length"];

// The flags that stand in for a command.
#[derive(Args)]
pub struct NoCommand {
    /// Compress, which is the default. Of this and -d, -t or -l, the later wins
    #[arg(short = 'z', long, overrides_with_all = ["decompress", "test", "list"])]
    compress: bool,
    /// Decompress
    #[arg(short, long, alias = "uncompress")]
    decompress: bool,
    /// Decode and check, and write nothing
    #[arg(short, long, conflicts_with_all = WRITING)]
    test: bool,
    /// Show the sizes of compressed files
    #[arg(short, long, conflicts_with_all = WRITING)]
    list: bool,
    #[command(flatten)]
    pub inputs: Inputs,
    #[command(flatten)]
    outputs: Outputs,
    #[command(flatten)]
    level: LevelFlags<true>,
    #[command(flatten)]
    cuts: Cuts,
    #[command(flatten)]
    work: Work,
    #[command(flatten, next_help_heading = "With -d")]
    reading: Reading,
}

impl NoCommand {
    /// A flag that is given, and that only `-d` takes.
    pub fn lacks_decompress(&self) -> Option<&'static str> {
        let Reading { part, recover, pass_through } = &self.reading;
        let flags = [
            ("--offset", part.offset.is_some()),
            ("--length", part.length.is_some()),
            ("--recover", *recover),
            ("--pass-through", *pass_through),
        ];
        flags.into_iter().find(|flag| flag.1 && !self.decompress).map(|flag| flag.0)
    }
}

impl From<NoCommand> for Command {
    /// As in gzip, `-l` wins over `-t`, and both win over `-d`.
    fn from(short: NoCommand) -> Self {
        let NoCommand { mut inputs, outputs, level, cuts, reading, work, .. } = short;
        if inputs.files.iter().all(|word| word == "-") {
            inputs.files.clear();
        }
        let (force, _level) = (outputs.force, LevelFlags::default());
        if short.list {
            let (verbose, quiet, format) = (work.verbose, work.quiet, ListFormat::Text);
            Self::List(List { inputs, force, verbose, quiet, format, _level, _rest: Ignored })
        } else if short.test {
            Self::Test(Test { inputs, force, work, _level, _rest: Ignored })
        } else if short.decompress {
            Self::Decompress(Decompress { inputs, outputs, reading, work, _level, _rest: Ignored })
        } else {
            Self::Compress(Compress { inputs, outputs, level, cuts, work, _rest: Ignored })
        }
    }
}

#[derive(Args)]
pub struct Inputs {
    /// Files to read; with none, or -, standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath)]
    pub files: Vec<OsString>,
    /// Walk directories, without following links
    #[arg(short, long)]
    pub recursive: bool,
    /// Use this suffix for compressed files, in place of .huf
    #[arg(
        short = 'S',
        long,
        value_name = ".SUF",
        allow_hyphen_values = true,
        default_value = ".huf",
        hide_default_value = true
    )]
    pub suffix: Suffix,
}

#[derive(Args, Default)]
pub struct Outputs {
    /// Write to standard output
    #[arg(short = 'c', long, alias = "to-stdout", conflicts_with_all = ["output", "output_dir"])]
    pub stdout: bool,
    /// Write to this file, device or FIFO
    #[arg(short, long, value_name = "FILE", conflicts_with_all = ["output_dir", "recursive"])]
    pub output: Option<PathBuf>,
    /// Write under this directory, keeping the inputs' layout
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub output_dir: Option<PathBuf>,
    /// Replace existing files, compress a .huf file again, and allow compressed data at a terminal
    #[arg(short, long)]
    pub force: bool,
    /// Keep each source (the default)
    #[arg(short, long, overrides_with = "rm")]
    pub keep: bool,
    /// Delete each source once its output is safely on disk
    #[arg(long, overrides_with = "keep")]
    pub rm: bool,
}

#[derive(Args)]
pub struct Work {
    /// Store only the difference from this file or folder, or read what was stored so. Keep OLD:
    /// the output needs it. This may be repeated. zstd calls it --patch-from
    #[arg(long, visible_alias = "patch-from", value_name = "OLD", value_hint = ValueHint::AnyPath)]
    pub base: Vec<PathBuf>,
    /// Use N threads; 0 is one for each core, up to 16
    #[arg(
        short = 'T',
        long,
        visible_short_alias = 'p',
        alias = "processes",
        value_name = "N",
        default_value_t = 0
    )]
    threads: usize,
    /// The same as -T1
    #[arg(long, overrides_with = "threads")]
    single_thread: bool,
    /// Find repeats up to 2^N bytes apart, for N from 20 to 30. It is 23 without this flag, and 27
    /// with no N. Above 27, a reader must give it too
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "27", value_parser = parse_window)]
    pub long: Option<Window>,
    /// Print a line for each file, even if standard error is no terminal
    #[arg(short, long, overrides_with = "quiet")]
    pub verbose: bool,
    /// Print only errors
    #[arg(short, long, overrides_with = "verbose")]
    pub quiet: bool,
    /// Show the progress of work that lasts, even if standard error is no terminal
    #[arg(long, overrides_with = "no_progress")]
    pub progress: bool,
    /// Show no progress bar
    #[arg(long)]
    pub no_progress: bool,
}

impl Work {
    pub fn threads(&self) -> Threads {
        Threads(if self.single_thread { 1 } else { self.threads })
    }
}

/// Two flags of [`Work`] mean something else to a command that only decodes.
fn with_help_for_reading(flag: Arg) -> Arg {
    match flag.get_id().as_str() {
        "base" => flag.help(
            "Read what was stored against this file, or against files in this folder. This may be repeated",
        ),
        "long" => flag.help("Allow a window of 2^N bytes, for N up to 30. Up to 27 needs no flag"),
        _ => flag,
    }
}

// Where one stream ends and the next starts.
#[derive(Args, Clone, Copy, Default)]
pub struct Cuts {
    /// Cut by content, so that a small change to the input changes little of the output
    #[arg(long)]
    pub rsyncable: bool,
    /// Write out whatever has waited for SECONDS, which is 1 if not given
    #[arg(long, value_name = "SECONDS", num_args = 0..=1, require_equals = true, default_missing_value = "1", value_parser = parse_seconds)]
    pub flush: Option<Duration>,
}

#[derive(Args)]
pub struct Compress {
    #[command(flatten)]
    pub inputs: Inputs,
    #[command(flatten)]
    pub outputs: Outputs,
    #[command(flatten)]
    pub level: LevelFlags<true>,
    #[command(flatten)]
    pub cuts: Cuts,
    #[command(flatten)]
    pub work: Work,
    #[command(flatten)]
    _rest: Ignored<'z'>,
}

#[derive(Args)]
#[command(mut_args(with_help_for_reading))]
pub struct Decompress {
    #[command(flatten)]
    pub inputs: Inputs,
    #[command(flatten)]
    pub outputs: Outputs,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub work: Work,
    #[command(flatten)]
    _level: LevelFlags<false>,
    #[command(flatten)]
    _rest: Ignored<'d'>,
}

// What is to be had of a compressed file, if not simply its original.
#[derive(Args)]
pub struct Reading {
    #[command(flatten)]
    pub part: Part,
    /// Write all that is still good in a damaged file, with zeros in the gaps
    #[arg(long)]
    pub recover: bool,
    /// Copy input that is not a huff file as it is
    #[arg(long, conflicts_with_all = ["recover", "offset", "length"])]
    pub pass_through: bool,
}

#[derive(Args)]
#[group(conflicts_with_all = ["rm", "recover", "output_dir", "recursive"])]
pub struct Part {
    /// Start at byte N of the original, and write to standard output or -o; N is like 4096, 4K or 0x1000
    #[arg(long, value_name = "N", value_parser = parse_size)]
    offset: Option<u64>,
    /// Write at most N bytes, to standard output or -o
    #[arg(long, value_name = "N", value_parser = parse_size)]
    length: Option<u64>,
}

impl Part {
    pub fn range(&self) -> Option<Range<u64>> {
        let start = self.offset.or(self.length.map(|_| 0))?;
        Some(start..start.saturating_add(self.length.unwrap_or(u64::MAX)))
    }
}

#[derive(Args)]
#[command(mut_args(with_help_for_reading))]
pub struct Test {
    #[command(flatten)]
    pub inputs: Inputs,
    /// Read compressed data from a terminal
    #[arg(short, long)]
    pub force: bool,
    #[command(flatten)]
    pub work: Work,
    #[command(flatten)]
    _level: LevelFlags<false>,
    #[command(flatten)]
    _rest: Ignored<'t'>,
}

#[derive(Args)]
pub struct List {
    #[command(flatten)]
    pub inputs: Inputs,
    /// Read compressed data from a terminal
    #[arg(short, long)]
    pub force: bool,
    /// Also show the numbers and repeats that were found, and count the kinds of chunk and block
    #[arg(short, long, overrides_with = "quiet")]
    pub verbose: bool,
    /// Print no warnings
    #[arg(short, long)]
    pub quiet: bool,
    /// How to print the list
    #[arg(long, value_enum, default_value_t)]
    pub format: ListFormat,
    #[command(flatten)]
    _level: LevelFlags<false>,
    #[command(flatten)]
    _rest: Ignored<'l'>,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum ListFormat {
    #[default]
    Text,
    Json,
}
