//! Python's memory as Rust may use it without the GIL. All of the binding's `unsafe` is here.
//!
//! Another thread may change a buffer at any time, so no `&[u8]` may point into one. Its bytes are
//! copied in and out by the C library, a chunk at a time.

use std::ffi::{CStr, c_int, c_void};
use std::hint::black_box;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::mem::MaybeUninit;
use std::slice;

use pyo3::exceptions::{PyBufferError, PyTypeError, PyValueError};
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

type Copier = unsafe extern "C" fn(*mut c_void, *const c_void, usize) -> *mut c_void;

unsafe extern "C" {
    fn memmove(to: *mut c_void, from: *const c_void, len: usize) -> *mut c_void;
}

/// The compiler would take a call by name for a copy of Rust's own, which must not race. To this one, a
/// race only means a mix of old bytes and new.
fn copier() -> Copier {
    black_box(memmove)
}

/// A contiguous buffer, which its owner can neither free nor resize while this lives.
struct View(Box<ffi::Py_buffer>);

// SAFETY: its fields never change, no reference to its bytes is made, and it is released with the GIL.
unsafe impl Send for View {}
// SAFETY: likewise.
unsafe impl Sync for View {}

impl View {
    fn of(object: &Bound<PyAny>, flags: c_int) -> PyResult<Self> {
        let mut view = Box::new(MaybeUninit::uninit());
        // SAFETY: the GIL is held, and the box has room for a view. That may point into itself, and never moves.
        if unsafe {
            ffi::PyObject_GetBuffer(
                object.as_ptr(),
                view.as_mut_ptr(),
                flags | ffi::PyBUF_ANY_CONTIGUOUS,
            )
        } != 0
        {
            let error = PyErr::fetch(object.py());
            let is_unfit = error.is_instance_of::<PyBufferError>(object.py());
            return Err(if is_unfit {
                PyValueError::new_err(error.value(object.py()).to_string())
            } else {
                error
            });
        }
        // SAFETY: the call has filled it.
        Ok(Self(unsafe { view.assume_init() }))
    }

    /// One whose bytes are all that it holds.
    fn of_plain(object: &Bound<PyAny>) -> PyResult<Self> {
        // Arrays of times have no format. Those of objects have one, and hold only pointers.
        let view = Self::of(object, ffi::PyBUF_FORMAT).or_else(|_| Self::of(object, 0))?;
        // SAFETY: a format is null or a C string, and lives as long as its view.
        let format =
            (!view.0.format.is_null()).then(|| unsafe { CStr::from_ptr(view.0.format) }.to_bytes());
        // Between colons stand the names of fields.
        let mut types = format.unwrap_or_default().split(|&byte| byte == b':').step_by(2);
        let has_objects = || object.getattr("dtype")?.getattr("hasobject")?.is_truthy();
        if types.any(|it| it.contains(&b'O')) || format.is_none() && has_objects().unwrap_or(false)
        {
            return Err(PyTypeError::new_err(
                "a buffer of Python objects holds only their addresses",
            ));
        }
        Ok(view)
    }

    fn len(&self) -> usize {
        self.0.len.max(0).cast_unsigned()
    }
}

impl Drop for View {
    fn drop(&mut self) {
        // SAFETY: the GIL is held, and the view is released once.
        Python::try_attach(|_| unsafe { ffi::PyBuffer_Release(&raw mut *self.0) });
    }
}

/// A buffer to read from.
pub struct Source {
    view: View,
    position: usize,
}

impl Source {
    pub fn of(object: &Bound<PyAny>) -> PyResult<Self> {
        Ok(Self { view: View::of_plain(object)?, position: 0 })
    }

    pub fn len(&self) -> usize {
        self.view.len()
    }
}

impl Read for Source {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let len = self.len().saturating_sub(self.position).min(room.len());
        if len > 0 {
            // SAFETY: the view is contiguous, and both it and the room have `len` bytes from there on.
            unsafe {
                copier()(room.as_mut_ptr().cast(), self.view.0.buf.byte_add(self.position), len)
            };
        }
        self.position += len;
        Ok(len)
    }
}

impl Seek for Source {
    fn seek(&mut self, goal: SeekFrom) -> io::Result<u64> {
        let position = match goal {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(step) => (self.position as u64).checked_add_signed(step),
            SeekFrom::End(step) => (self.len() as u64).checked_add_signed(step),
        };
        self.position =
            position.and_then(|it| it.try_into().ok()).ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position as u64)
    }
}

/// A buffer to write to, from its start on.
pub struct Target {
    view: View,
    pub written: usize,
}

impl Target {
    pub fn of(object: &Bound<PyAny>) -> PyResult<Self> {
        let view = View::of_plain(object)?;
        if view.0.readonly != 0 {
            return Err(PyTypeError::new_err("cannot write to a read-only buffer"));
        }
        Ok(Self { view, written: 0 })
    }

    pub fn len(&self) -> usize {
        self.view.len()
    }
}

impl Write for Target {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = self.len().saturating_sub(self.written).min(bytes.len());
        if len > 0 {
            // SAFETY: the view is contiguous and writable, and both it and `bytes` have `len` bytes from there on.
            unsafe { copier()(self.view.0.buf.byte_add(self.written), bytes.as_ptr().cast(), len) };
        }
        self.written += len;
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A new `bytes` with what `fill` writes to a room of `most` bytes. It gives how many that is.
///
/// The room takes memory only where it is written to, and is cut to length without a copy.
pub fn new_bytes<'py>(
    py: Python<'py>,
    most: usize,
    fill: impl FnOnce(&mut [u8]) -> PyResult<usize>,
) -> PyResult<Bound<'py, PyBytes>> {
    // Python shares the shortest objects. For others, `bytes(n)` calls `calloc`.
    let most = most.max(2);
    let bytes = py.get_type::<PyBytes>().call1((most,))?;
    // SAFETY: the object is new and has `most` zeros. Nothing else refers to it, and the collector does
    // not track it, so no other code can see it change.
    let len = fill(unsafe {
        slice::from_raw_parts_mut(ffi::PyBytes_AsString(bytes.as_ptr()).cast(), most)
    })?;
    if len == most {
        return Ok(bytes.cast_into()?);
    }
    // The stable ABI cannot shrink a `bytes`. But a `BytesIO` does so in place, if it has the only reference.
    let file = py.import("io")?.call_method1("BytesIO", (bytes,))?;
    file.call_method1("truncate", (len,))?;
    Ok(file.call_method0("getvalue")?.cast_into()?)
}
