//! Lets Ctrl-C stop a call that runs without the GIL.

use std::io::{self, Read, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use pyo3::prelude::*;

use crate::errors::{carried, exception};

/// Taking the GIL may mean a wait of 5 ms, so it is done only this often.
const PAUSE: Duration = Duration::from_millis(100);

/// What the reader and the writer of one call share.
pub struct Signals {
    checked: Mutex<Instant>,
    /// Only the calling thread can learn of a signal. This tells the workers.
    is_raised: AtomicBool,
    raised: Mutex<Option<PyErr>>,
}

impl Signals {
    /// Does the work without the GIL. If a signal's handler has raised an exception, that is the result.
    pub fn during<T: Send>(
        py: Python,
        work: impl FnOnce(&Self) -> io::Result<T> + Send,
    ) -> PyResult<T> {
        let signals =
            Self { checked: Instant::now().into(), is_raised: false.into(), raised: None.into() };
        let result = py.detach(|| work(&signals));
        match signals.raised.into_inner().unwrap_or_else(PoisonError::into_inner) {
            Some(error) => Err(error),
            None => result.map_err(exception),
        }
    }

    /// For the calling thread.
    pub fn check(&self) -> io::Result<()> {
        let mut checked = self.checked.lock().unwrap_or_else(PoisonError::into_inner);
        if checked.elapsed() >= PAUSE {
            *checked = Instant::now();
            Python::attach(|py| {
                py.check_signals().map_err(|error| {
                    *self.raised.lock().unwrap_or_else(PoisonError::into_inner) =
                        Some(error.clone_ref(py));
                    self.is_raised.store(true, Relaxed);
                    carried(error)
                })
            })?;
        }
        Ok(())
    }

    pub fn watch<T>(&self, inner: T) -> Watched<'_, T> {
        Watched { inner, signals: self }
    }
}

/// The library reads on the calling thread, and may write on any.
pub struct Watched<'a, T> {
    inner: T,
    signals: &'a Signals,
}

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        self.signals.check()?;
        self.inner.read(room)
    }
}

impl<W: Write> Write for Watched<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.signals.is_raised.load(Relaxed) {
            return Err(io::Error::other("interrupted"));
        }
        self.inner.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}
