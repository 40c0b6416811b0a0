//! Checks the keywords, and makes the library's options of them.

use std::io;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use huff::{Base, Options};
use pyo3::exceptions::{PyOSError, PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString, PyTuple};

use crate::memory::Source;

/// A whole number of any size. One that is too large is then out of range, as any other is.
#[derive(Clone, Copy)]
pub struct Int(pub i64);

impl FromPyObject<'_, '_> for Int {
    type Error = PyErr;

    fn extract(object: Borrowed<PyAny>) -> PyResult<Self> {
        match object.extract::<i64>() {
            Err(error) if error.is_instance_of::<PyOverflowError>(object.py()) => {
                Ok(Self(if object.lt(0)? { i64::MIN } else { i64::MAX }))
            }
            number => number.map(Self),
        }
    }
}

impl Int {
    pub fn within(self, name: &str, range: RangeInclusive<i64>) -> PyResult<i64> {
        let (least, most) = (*range.start(), *range.end());
        match self.0 {
            number if range.contains(&number) => Ok(number),
            _ if most == i64::MAX => {
                Err(PyValueError::new_err(format!("{name} must be at least {least}")))
            }
            _ => Err(PyValueError::new_err(format!("{name} must be from {least} to {most}"))),
        }
    }
}

/// All but the bases.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Settings {
    level: i32,
    threads: usize,
    window: Option<u32>,
    huffman: bool,
}

impl Settings {
    pub fn new(level: Int, threads: Int, window: Option<Int>, huffman: bool) -> PyResult<Self> {
        Ok(Self {
            level: level.within("level", -22..=22)? as i32,
            threads: threads.within("threads", 0..=i64::MAX)?.try_into().unwrap_or(usize::MAX),
            window: window.map(|it| it.within("window", 20..=30)).transpose()?.map(|it| it as u32),
            huffman,
        })
    }

    pub fn options(self, base: Option<&Bound<PyAny>>) -> PyResult<Options> {
        let options =
            Options::default().level_number(self.level).threads(self.threads).huffman(self.huffman);
        let options = self.window.into_iter().fold(options, Options::long);
        let Some(base) = base else { return Ok(options) };
        let is_list = base.is_instance_of::<PyList>() || base.is_instance_of::<PyTuple>();
        let each =
            if is_list { base.try_iter()?.collect::<PyResult<_>>()? } else { vec![base.clone()] };
        Ok(options.bases(each.iter().map(bases).collect::<PyResult<Vec<_>>>()?.concat()))
    }
}

fn bases(base: &Bound<PyAny>) -> PyResult<Vec<Base>> {
    if base.is_instance_of::<PyString>() || base.hasattr("__fspath__")? {
        let path: PathBuf = base.py().import("os")?.call_method1("fsdecode", (base,))?.extract()?;
        return base.py().detach(|| Base::open(&path)).map_err(|error| named(base, error));
    }
    let source =
        Source::of(base).map_err(|error| match error.is_instance_of::<PyTypeError>(base.py()) {
            true => PyTypeError::new_err("a base must be a path, a buffer or a list of them"),
            false => error,
        })?;
    Ok(vec![Base::new(source)?])
}

/// As `open` would raise it, with the number and the file's name.
fn named(path: &Bound<PyAny>, error: io::Error) -> PyErr {
    let code = error.raw_os_error().filter(|_| cfg!(unix));
    let text =
        code.and_then(|code| path.py().import("os").ok()?.call_method1("strerror", (code,)).ok());
    match text {
        Some(text) => PyOSError::new_err((code, text.unbind(), path.clone().unbind())),
        None if error.kind() == io::ErrorKind::InvalidInput => {
            PyValueError::new_err(format!("{path}: {error}"))
        }
        None => io::Error::new(error.kind(), format!("{path}: {error}")).into(),
    }
}
