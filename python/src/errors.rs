//! Turns the library's errors into exceptions, and carries exceptions through the library.

use std::io;

use huff::ErrorKind;
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;

pyo3::create_exception!(
    huff,
    HuffError,
    PyOSError,
    "Input that cannot be decompressed. The message names the cause.

`kind` is \"truncated\", \"damaged\", \"foreign\", \"newer\", \"too_large\" or \"wrong_base\"."
);

pub fn refusal(kind: ErrorKind, message: String) -> PyErr {
    let kind = match kind {
        ErrorKind::Truncated => "truncated",
        ErrorKind::Foreign => "foreign",
        ErrorKind::Newer => "newer",
        ErrorKind::TooLarge => "too_large",
        ErrorKind::WrongBase => "wrong_base",
        _ => "damaged",
    };
    let error = HuffError::new_err(message);
    Python::attach(|py| error.value(py).setattr("kind", kind)).err().unwrap_or(error)
}

pub fn too_large(len: u64, bound: std::fmt::Arguments) -> PyErr {
    let message = format!("too large: the original has {len} bytes, which is over {bound}");
    refusal(ErrorKind::TooLarge, message)
}

/// Its kind is one that the library never takes as a reason to try again.
pub fn carried(error: PyErr) -> io::Error {
    io::Error::other(error)
}

/// One that was [`carried`] comes out as it went in.
pub fn exception(error: io::Error) -> PyErr {
    match error.downcast::<huff::Error>() {
        Ok(error) => refusal(error.kind(), error.to_string()),
        Err(error) => error.into(),
    }
}
