//! The calls that take a whole buffer.

use std::cell::Cell;
use std::io::{self, Read, Seek, SeekFrom, Write};

use huff::{Context, Decoder, ErrorKind, Options};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::errors::{refusal, too_large};
use crate::memory::{Source, Target, new_bytes};
use crate::settings::{Int, Settings};
use crate::signals::Signals;

/// Up to this length, a copy takes less time than new working memory does.
const SMALL: usize = 2 << 20;

/// What a thread keeps from one small call to the next.
struct Kept {
    settings: Settings,
    context: Context,
    input: Vec<u8>,
    output: Vec<u8>,
}

thread_local! {
    static COMPRESSING: Cell<Option<Box<Kept>>> = const { Cell::new(None) };
    static DECOMPRESSING: Cell<Option<Box<Kept>>> = const { Cell::new(None) };
}

impl Kept {
    /// With a copy of the source as its input. It is out of its place meanwhile, so a panic drops it.
    fn with(
        kept: Option<Box<Self>>,
        settings: Settings,
        source: &mut Source,
    ) -> PyResult<Box<Self>> {
        let mut kept = match kept.filter(|kept| kept.settings == settings) {
            Some(kept) => kept,
            None => {
                let context = Context::new(&settings.options(None)?);
                Box::new(Self { settings, context, input: Vec::new(), output: Vec::new() })
            }
        };
        kept.input.resize(source.len(), 0);
        source.read_exact(&mut kept.input).and_then(|()| source.rewind())?;
        Ok(kept)
    }
}

/// Compress any contiguous buffer, such as an array, to the bytes that the command would write.
///
/// `level` is that of `huff -N`, and below 0 is `--fast`. `base` is a path, a buffer or a list of them to
/// store only the difference from. `threads` of 0 is one for each core. `window` is the N of
/// `--long=N`, and `huffman` is `-H`.
#[pyfunction]
#[pyo3(
    signature = (data, level=Int(3), *, base=None, threads=Int(0), window=None, huffman=false),
    text_signature = "(data, level=3, *, base=None, threads=0, window=None, huffman=False)"
)]
pub fn compress<'py>(
    data: &Bound<'py, PyAny>,
    level: Int,
    base: Option<&Bound<PyAny>>,
    threads: Int,
    window: Option<Int>,
    huffman: bool,
) -> PyResult<Bound<'py, PyBytes>> {
    let (py, settings, mut source) =
        (data.py(), Settings::new(level, threads, window, huffman)?, Source::of(data)?);
    if source.len() <= SMALL && base.is_none() {
        let mut kept = Kept::with(COMPRESSING.take(), settings, &mut source)?;
        let Kept { context, input, output, .. } = &mut *kept;
        let bytes = PyBytes::new(py, py.detach(|| context.compress(input, output)));
        COMPRESSING.set(Some(kept));
        return Ok(bytes);
    }
    // No input grows by more than its records' headers.
    let (options, most) = (settings.options(base)?, source.len() + source.len() / 1000 + 1000);
    new_bytes(py, most, |mut room| {
        Signals::during(py, |signals| {
            huff::compress(signals.watch(&mut source), signals.watch(&mut room), &options)
        })?;
        Ok(most - room.len())
    })
}

/// Decompress one or more joined streams.
///
/// An original of over `max_size` bytes is refused before memory is taken for it. `base` and `threads` are as
/// for `compress`, and `window` is needed only if it was over 27. Refused input raises `HuffError`.
#[pyfunction]
#[pyo3(
    signature = (data, *, base=None, max_size=None, threads=Int(0), window=None),
    text_signature = "(data, *, base=None, max_size=None, threads=0, window=None)"
)]
pub fn decompress<'py>(
    data: &Bound<'py, PyAny>,
    base: Option<&Bound<PyAny>>,
    max_size: Option<Int>,
    threads: Int,
    window: Option<Int>,
) -> PyResult<Bound<'py, PyBytes>> {
    let (py, settings, mut source) =
        (data.py(), Settings::new(Int(3), threads, window, false)?, Source::of(data)?);
    let limit = max_size.unwrap_or(Int(i64::MAX)).within("max_size", 0..=i64::MAX)?.cast_unsigned();
    if base.is_none()
        && let Some(bytes) =
            small(py, settings, &mut source, limit, |bytes| PyBytes::new(py, bytes))?
    {
        return Ok(bytes);
    }
    let (options, len) = (settings.options(base)?, original_len(py, &mut source)?);
    if len > limit {
        return Err(too_large(len, format_args!("the limit of {limit}")));
    }
    let no_memory = || too_large(len, format_args!("what memory can hold"));
    let most = isize::try_from(len).map_err(|_| no_memory())?.cast_unsigned();
    let bytes = new_bytes(py, most, |room| {
        let mut room = &mut room[..most];
        stream(py, &mut source, &mut room, &options).map(|()| most - room.len())
    });
    bytes.map_err(
        |error| if error.is_instance_of::<PyMemoryError>(py) { no_memory() } else { error },
    )
}

/// Decompress to the start of `out`, a writable contiguous buffer, and return the number of bytes.
///
/// An original that does not fit raises `HuffError`, with nothing written. The rest is as for `decompress`.
#[pyfunction]
#[pyo3(
    signature = (data, out, *, base=None, threads=Int(0), window=None),
    text_signature = "(data, out, *, base=None, threads=0, window=None)"
)]
pub fn decompress_into(
    data: &Bound<PyAny>,
    out: &Bound<PyAny>,
    base: Option<&Bound<PyAny>>,
    threads: Int,
    window: Option<Int>,
) -> PyResult<usize> {
    let (py, settings, mut source) =
        (data.py(), Settings::new(Int(3), threads, window, false)?, Source::of(data)?);
    let mut target = Target::of(out)?;
    let limit = target.len() as u64;
    if base.is_none()
        && let Some(written) = small(py, settings, &mut source, limit, |bytes| target.write(bytes))?
    {
        return Ok(written?);
    }
    let (options, len) = (settings.options(base)?, original_len(py, &mut source)?);
    if len > limit {
        return Err(too_large(len, format_args!("the {limit} of the buffer")));
    }
    stream(py, &mut source, &mut target, &options).map(|()| target.written)
}

/// Gives the original to `take`, if it is small and within the limit.
fn small<T>(
    py: Python,
    settings: Settings,
    source: &mut Source,
    limit: u64,
    take: impl FnOnce(&[u8]) -> T,
) -> PyResult<Option<T>> {
    if source.len() > SMALL {
        return Ok(None);
    }
    let mut kept = Kept::with(DECOMPRESSING.take(), settings, source)?;
    let (Kept { context, input, output, .. }, limit) =
        (&mut *kept, limit.min(SMALL as u64) as usize);
    let result = match py.detach(|| context.decompress(input, limit, output)) {
        Ok(bytes) => Ok(Some(take(bytes))),
        Err(error) if error.kind() == ErrorKind::TooLarge => Ok(None),
        Err(error) => Err(refusal(error.kind(), error.to_string())),
    };
    DECOMPRESSING.set(Some(kept));
    result
}

/// By the headers alone.
fn original_len(py: Python, source: &mut Source) -> PyResult<u64> {
    Signals::during(py, |_| -> io::Result<u64> {
        let len = Decoder::new(&mut *source, &Options::default()).seek(SeekFrom::End(0))?;
        source.rewind().map(|()| len)
    })
}

fn stream(
    py: Python,
    source: &mut Source,
    out: impl Write + Send,
    options: &Options,
) -> PyResult<()> {
    Signals::during(py, |signals| {
        huff::decompress(signals.watch(source), signals.watch(out), options)
    })
}
