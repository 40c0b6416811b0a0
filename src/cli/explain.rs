//! `huff explain`: gathers the question from the flags and the input.

use std::ffi::OsString;
use std::fmt::Display;
use std::io::{self, IsTerminal, Read};

use anyhow::{Result, bail};

use super::args::Explain;
use super::input::Input;
use super::output::Output;
use super::progress::Progress;
use super::report::stream_error;
use super::usage::Usage;
use super::walk::Origin;
use crate::block::Effort;
use crate::buffer::Buffer;
use crate::explain::{
    Counted, Extras, Lesson, Question, SHORT, Weights, parse_bits, parse_code, parse_weights,
};
use crate::kernel::Kernel;
use crate::stream::{Compressor, Halt, Threads};
use crate::text::Escaped;

pub fn explain(kernel: Kernel, args: Explain) -> Result<String> {
    let mut question = Question {
        weights: parse("--freq", args.freq, parse_weights)?,
        counted: None,
        code: parse("--code", args.code, parse_code)?,
        encode: args.encode.map(OsString::into_encoded_bytes),
        decode: parse("--decode", args.decode, parse_bits)?,
    };
    let counted = match (args.text, args.file) {
        (Some(text), _) => Some(count(kernel, text.as_encoded_bytes(), "--text")?),
        (_, Some(file)) => Some(count_input(kernel, &Origin::named(&file))?),
        _ if question.weights.is_some() || question.code.is_some() => None,
        _ if io::stdin().is_terminal() => {
            bail!(Usage("give explain a FILE, --text, --freq or --code".to_owned()))
        }
        _ => Some(count_input(kernel, &Origin::Stdin)?),
    };
    if let Some((weights, counted)) = counted {
        (question.weights, question.counted) = (Some(weights), Some(counted));
    }
    Ok(Lesson::new(question)?.show(args.format, Extras { tree: args.tree, steps: args.steps })?)
}

fn parse<T, E: Display>(
    flag: &str,
    value: Option<OsString>,
    parser: fn(&[u8]) -> Result<T, E>,
) -> Result<Option<T>, Usage> {
    let parsed = value.map(|value| parser(value.as_encoded_bytes())).transpose();
    parsed.map_err(|error| Usage(format!("{flag}: {error}")))
}

fn count_input(kernel: Kernel, origin: &Origin) -> Result<(Weights, Counted)> {
    if let Origin::File(found) = origin
        && found.path.is_dir()
    {
        bail!("{} is a directory; explain takes one file", Escaped::name(&found.path));
    }
    let input = Input::open(origin)?;
    let progress =
        Progress::new(&input.name, input.len(), io::stderr().is_terminal() && !input.is_terminal());
    let counted = count(kernel, input.reader(&progress, &Halt::default()), &input.name);
    progress.finish();
    counted
}

/// Counts the bytes on their way into the real compressor, so they are read once and not kept.
fn count(kernel: Kernel, input: impl Read + Send, name: &str) -> Result<(Weights, Counted)> {
    let mut counter = Counter {
        input,
        kernel,
        scratch: Buffer::default(),
        weights: Weights::NONE,
        short: Some(Vec::new()),
    };
    let mut output = Output::nowhere();
    Compressor::new(kernel, Threads::default(), Effort::default())
        .compress(&mut counter, &mut output, &Halt::default())
        .map_err(|error| stream_error(error, name, ""))?;
    Ok((counter.weights, Counted { short: counter.short, compressed: output.written }))
}

struct Counter<R> {
    input: R,
    kernel: Kernel,
    scratch: Buffer,
    weights: Weights,
    short: Option<Vec<u8>>,
}

impl<R: Read> Read for Counter<R> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let len = self.input.read(room)?;
        for (byte, count) in self.kernel.count(&room[..len], &mut self.scratch).weights() {
            self.weights.units[usize::from(byte)] += count;
        }
        self.short.take_if(|short| short.len() + len > SHORT);
        if let Some(short) = &mut self.short {
            short.extend(&room[..len]);
        }
        Ok(len)
    }
}
