//! The library's `Decoder` and `Encoder` around a Python file object. `huff/_file.py` buffers and locks them.

use std::io::{self, Read, Seek, SeekFrom, Write};

use huff::{Decoder, Encoder, Options};
use pyo3::exceptions::{PyBlockingIOError, PyOSError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use pyo3::{PyTraverseError, PyVisit, intern};

use crate::errors::{carried, exception};
use crate::memory::{Source, Target};
use crate::settings::{Int, Settings};
use crate::signals::Signals;

/// A buffer is copied, and a file object is written to, so much at a time.
const PIECE: usize = 1 << 20;

struct FileObject(Py<PyAny>);

impl FileObject {
    fn call<T>(&self, call: impl FnOnce(&Bound<PyAny>) -> PyResult<T>) -> io::Result<T> {
        Python::attach(|py| py.check_signals().and_then(|()| call(self.0.bind(py))))
            .map_err(carried)
    }
}

impl Read for FileObject {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        self.call(|file| {
            let bytes = file.call_method1(intern!(file.py(), "read"), (room.len(),))?;
            if bytes.is_none() {
                return Err(PyBlockingIOError::new_err("the file has no bytes yet"));
            }
            let mut source = Source::of(&bytes)?;
            if source.len() > room.len() {
                return Err(PyOSError::new_err("read() returned more bytes than were asked for"));
            }
            Ok(source.read(room)?)
        })
    }
}

impl Seek for FileObject {
    fn seek(&mut self, goal: SeekFrom) -> io::Result<u64> {
        let arguments = match goal {
            SeekFrom::Start(position) => (i128::from(position), 0),
            SeekFrom::Current(step) => (step.into(), 1),
            SeekFrom::End(step) => (step.into(), 2),
        };
        self.call(|file| {
            // Not every `seek` returns the position.
            file.call_method1(intern!(file.py(), "seek"), arguments)?;
            file.call_method0(intern!(file.py(), "tell"))?.extract()
        })
    }
}

impl Write for FileObject {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let bytes = &bytes[..bytes.len().min(PIECE)];
        self.call(|file| {
            let py = file.py();
            match file
                .call_method1(intern!(py, "write"), (PyBytes::new(py, bytes),))?
                .extract::<Option<usize>>()?
            {
                Some(len) => Ok(len.min(bytes.len())),
                None if file.is_instance(&py.import("io")?.getattr("RawIOBase")?)? => {
                    Err(PyBlockingIOError::new_err("the file takes no bytes yet"))
                }
                // A simple object may take all, and return nothing.
                None => Ok(bytes.len()),
            }
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        self.call(|file| file.getattr_opt("flush")?.map_or(Ok(()), |flush| flush.call0().map(drop)))
    }
}

/// Checked options. They are made before a file is opened, so that a wrong one truncates nothing.
#[pyclass(module = "huff._huff", frozen)]
pub struct FileOptions(Options);

#[pymethods]
impl FileOptions {
    #[new]
    fn new(
        level: Int,
        base: Option<&Bound<PyAny>>,
        threads: Int,
        window: Option<Int>,
        huffman: bool,
    ) -> PyResult<Self> {
        Settings::new(level, threads, window, huffman)?.options(base).map(Self)
    }
}

#[pyclass(module = "huff._huff")]
pub struct Reader(Decoder<FileObject>);

#[pymethods]
impl Reader {
    #[new]
    fn new(py: Python, file: Py<PyAny>, options: &FileOptions) -> Self {
        Self(py.detach(|| Decoder::new(FileObject(file), &options.0)))
    }

    fn __traverse__(&self, visit: PyVisit) -> Result<(), PyTraverseError> {
        visit.call(&self.0.get_ref().0)
    }

    /// Fills `out`, but for a small one stops where a chunk ends: a pipe may have no more yet.
    fn readinto(&mut self, out: &Bound<PyAny>) -> PyResult<usize> {
        let (mut target, decoder) = (Target::of(out)?, &mut self.0);
        let copied = out.py().detach(|| match target.len() {
            0 => Ok(()),
            1..=PIECE => target
                .write(io::BufRead::fill_buf(decoder)?)
                .map(|len| io::BufRead::consume(decoder, len)),
            len => decoder.copy_to(&mut target, len as u64).map(drop),
        });
        copied.map(|()| target.written).map_err(exception)
    }

    fn seek(&mut self, py: Python, position: u64) -> PyResult<u64> {
        py.detach(|| self.0.seek(SeekFrom::Start(position))).map_err(exception)
    }

    fn seek_to_end(&mut self, py: Python) -> PyResult<u64> {
        py.detach(|| self.0.seek(SeekFrom::End(0))).map_err(exception)
    }

    fn tell(&mut self) -> PyResult<u64> {
        self.0.stream_position().map_err(exception)
    }
}

#[pyclass(module = "huff._huff")]
pub struct Writer {
    /// `None` once it has ended.
    encoder: Option<Encoder<FileObject>>,
    piece: Vec<u8>,
}

#[pymethods]
impl Writer {
    #[new]
    fn new(py: Python, file: Py<PyAny>, options: &FileOptions) -> Self {
        Self {
            encoder: Some(py.detach(|| Encoder::new(FileObject(file), &options.0))),
            piece: Vec::new(),
        }
    }

    fn __traverse__(&self, visit: PyVisit) -> Result<(), PyTraverseError> {
        visit.call(self.encoder.as_ref().map(|encoder| &encoder.get_ref().0))
    }

    /// After a failure some of the bytes are missing, so the stream is left truncated.
    fn write(&mut self, data: &Bound<PyAny>) -> PyResult<usize> {
        let (mut source, mut encoder, piece) = (Source::of(data)?, self.take()?, &mut self.piece);
        piece.resize(piece.len().max(source.len().min(PIECE)), 0);
        Signals::during(data.py(), |signals| {
            while let len @ 1.. = signals.watch(&mut source).read(piece)? {
                encoder.write_all(&piece[..len])?;
            }
            Ok(())
        })?;
        self.encoder = Some(encoder);
        Ok(source.len())
    }

    fn flush(&mut self, py: Python) -> PyResult<()> {
        let encoder = self.take().map(|encoder| self.encoder.insert(encoder))?;
        py.detach(|| encoder.flush_all()).map_err(exception)
    }

    fn finish(&mut self, py: Python) -> PyResult<()> {
        let encoder = self.take()?;
        py.detach(|| encoder.finish()).map(drop).map_err(exception)
    }
}

impl Writer {
    fn take(&mut self) -> PyResult<Encoder<FileObject>> {
        self.encoder.take().ok_or_else(|| PyValueError::new_err("an earlier write has failed"))
    }
}
