//! The file that an output is until it is complete. It goes away on any failure, and on a signal.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::{PathPersistError, TempPath};

use super::HeldSignals;

/// The one temporary file that exists at a time. Whoever holds the lock decides its fate.
static CURRENT: Mutex<Option<PathBuf>> = Mutex::new(None);

fn current() -> MutexGuard<'static, Option<PathBuf>> {
    CURRENT.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Temporary {
    path: Option<TempPath>,
    /// Last, so that signals are let through only once the file is gone or named.
    signals: HeldSignals,
}

impl Temporary {
    /// Only the owner can read it. Its name is short, so that any target's name fits.
    pub fn create(directory: &Path) -> io::Result<(File, Self)> {
        let (signals, mut current) = (HeldSignals::new(), current());
        let made =
            tempfile::Builder::new().prefix(".huff-").make_in(directory, super::create_private);
        let (file, path) = made?.into_parts();
        *current = Some(path.to_path_buf());
        Ok((file, Self { path: Some(path), signals }))
    }

    /// From now on a signal acts at once, and does not wait for the file to be done.
    pub fn watch_signals(&self) {
        self.signals.watch(|| {
            let current = current();
            if let Some(path) = &*current {
                let _ = fs::remove_file(path);
            }
            // The lock stays taken until the process has ended, so no new file can appear.
            std::mem::forget(current);
        });
    }

    pub fn name(
        mut self,
        persist: impl FnOnce(TempPath) -> Result<(), PathPersistError>,
    ) -> io::Result<()> {
        let _not_meanwhile = current();
        self.path.take().map_or(Ok(()), persist).map_err(|failure| failure.error)
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let mut current = current();
        self.path = None;
        *current = None;
    }
}
