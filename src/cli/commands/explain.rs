//! `huff explain`: gathers the question from the flags and the input.

use std::ffi::OsString;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};

use super::trial::trial;
use crate::buffer::Buffer;
use crate::cli::args::Explain;
use crate::cli::files::input::Input;
use crate::cli::files::walk::Origin;
use crate::cli::terminal::progress::Progress;
use crate::cli::terminal::report::{say, stream_error};
use crate::cli::terminal::usage::Usage;
use crate::explain::read::{self, LARGEST_TABLE, ReadError};
use crate::explain::{Counted, Extras, Format, Lesson, Question, SplitError, TextCounts, Weights};
use crate::huffman::SYMBOLS;
use crate::kernel::Kernel;
use crate::stream::{Error, Halt};
use crate::text::Escaped;

pub fn explain(kernel: Kernel, args: Explain) -> Result<String> {
    let (text, table) = (once("--text", &args.text)?, once("--table", &args.table)?);
    let radix = args.radix;
    let mut question = Question {
        weights: parse("--freq", &args.freq, read::weights)?,
        counted: None,
        code: parse("--code", &args.code, |lists| read::code(lists, radix))?,
        by: args.by,
        block: args.block,
        radix,
        canonical: args.canonical,
        encode: args.encode.map(OsString::into_encoded_bytes),
        decode: parse("--decode", args.decode.as_slice(), |one| read::digits(one[0], radix))?,
    };
    if let Some(table) = table {
        question.weights = Some(with_input(&Origin::named(table), read_table)?);
    }
    let split = question.split();
    let count =
        |input: Reader, name: &str| count(kernel, TextCounts::new(split, args.block), input, name);
    let count_input = |origin| with_input(&origin, count);
    let counted = match (text, &args.file) {
        (Some(text), _) => Some(count(&mut text.as_encoded_bytes(), "--text")?),
        (_, Some(file)) => {
            Some(count_input(Origin::named(file)).map_err(|error| with_hint(error, file))?)
        }
        _ if question.weights.is_some() || question.code.is_some() => None,
        _ if io::stdin().is_terminal() => {
            bail!(Usage("give explain a FILE, --text, --freq, --table or --code".to_owned()))
        }
        _ => Some(count_input(Origin::Stdin)?),
    };
    if let Some((weights, counted)) = counted {
        (question.weights, question.counted) = (Some(weights), Some(counted));
    }

    let lesson = Lesson::new(question)?;
    if args.format != Format::Text {
        lesson.notes().iter().for_each(|note| say(format_args!("huff: note: {note}")));
    }
    let extras = Extras { tree: args.tree, steps: args.steps, figures: args.figures };
    Ok(lesson.show(args.format, extras)?)
}

/// A FILE that is not there may well be the exercise itself.
fn with_hint(error: anyhow::Error, file: &OsString) -> anyhow::Error {
    if file == "-" || Path::new(file).symlink_metadata().is_ok() {
        return error;
    }
    let is_list = read::weights(&[file.as_encoded_bytes()]).is_ok_and(|weights| weights.len() > 1);
    let hint = if is_list { "these weights, put --freq" } else { "this text itself, put --text" };
    anyhow!("{error}; to explain {hint} before it")
}

/// Elsewhere the later of two flags wins, which here would drop an input without a word.
fn once<'a>(flag: &str, values: &'a [OsString]) -> Result<Option<&'a OsString>, Usage> {
    match values {
        [] | [_] => Ok(values.first()),
        _ => Err(Usage(format!("{flag} is given more than once; explain takes one input"))),
    }
}

/// Reads all of a flag's values, if it has any.
fn parse<T>(
    flag: &str,
    values: &[OsString],
    parser: impl Fn(&[&[u8]]) -> Result<T, ReadError>,
) -> Result<Option<T>, Usage> {
    let values: Vec<_> = values.iter().map(|value| value.as_encoded_bytes()).collect();
    let parsed = (!values.is_empty()).then(|| parser(&values)).transpose();
    parsed.map_err(|error| Usage(format!("{flag}: {error}")))
}

type Reader<'a> = &'a mut (dyn Read + Send);

/// Opens an input, and gives `work` its bytes and its name.
fn with_input<T>(origin: &Origin, work: impl Fn(Reader, &str) -> Result<T>) -> Result<T> {
    if let Origin::File(found) = origin
        && found.path.is_dir()
    {
        bail!("{} is a directory; explain takes one file", Escaped::name(&found.path));
    }
    let input = Input::open(origin)?;
    let progress =
        Progress::new(&input.name, input.len(), io::stderr().is_terminal() && !input.is_terminal());
    let result = work(&mut input.reader(&progress, &Halt::default()), &input.name);
    progress.finish();
    result
}

fn read_table(input: Reader, name: &str) -> Result<Weights> {
    let mut file = Vec::new();
    // One byte past the limit shows that the table is too large.
    let result = input.take(LARGEST_TABLE as u64 + 1).read_to_end(&mut file);
    result.map_err(|error| stream_error(Error::Read(error), name, ""))?;
    read::table(&file).with_context(|| name.to_owned())
}

/// Counts the symbols on their way into the real compressor, so they are read once and not kept.
fn count(
    kernel: Kernel,
    tally: Option<TextCounts>,
    input: Reader,
    name: &str,
) -> Result<(Weights, Counted)> {
    let mut counter = Counter {
        input,
        kernel,
        scratch: Buffer::default(),
        bytes: [0; SYMBOLS],
        tally,
        fault: None,
        counted: Counted::default(),
    };
    let compressed = trial(kernel, &mut counter);
    counter.fault.map_or(Ok(()), Err).with_context(|| name.to_owned())?;
    let (size, shares) = compressed.map_err(|error| stream_error(error, name, ""))?;
    let weights = match counter.tally {
        Some(tally) => tally.finish().with_context(|| name.to_owned())?,
        None => Weights::of_bytes(&counter.bytes),
    };
    Ok((weights, counter.counted.compressed_to(size, shares)))
}

struct Counter<'a> {
    input: Reader<'a>,
    kernel: Kernel,
    scratch: Buffer,
    bytes: [u64; SYMBOLS],
    /// Counts in place of `bytes`, if the symbols are characters, words or blocks.
    tally: Option<TextCounts>,
    /// Why the tally stopped the reading.
    fault: Option<SplitError>,
    counted: Counted,
}

impl Read for Counter<'_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let len = self.input.read(room)?;
        let piece = &room[..len];
        self.counted.add(piece);
        if let Some(tally) = &mut self.tally {
            self.fault = self.fault.take().or_else(|| tally.add(piece).err());
        } else {
            for (byte, count) in self.kernel.count(piece, &mut self.scratch).weights() {
                self.bytes[usize::from(byte)] += count;
            }
        }
        if self.fault.is_some() { Err(io::ErrorKind::InvalidData.into()) } else { Ok(len) }
    }
}
