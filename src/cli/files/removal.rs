//! `--rm`: whether a source may go, and its going.

use std::fs::{File, TryLockError};
use std::thread;
use std::time::Duration;

use anyhow::{Result, anyhow, ensure};

use super::base_file::BaseFile;
use super::guard::{Guard, Role};
use super::input::{Entry, Input};
use super::new_file::Made;
use super::output::Output;
use crate::cli::os;
use crate::cli::terminal::report::cause;
use crate::cli::terminal::verbosity::Verbosity;

/// A lock that is taken is tried so many times, with a pause of up to so many milliseconds.
const ATTEMPTS: usize = 100;
const LONGEST_PAUSE: u64 = 20;

pub struct Removal<'a> {
    pub input: &'a Input,
    /// The bases that it was coded with, and whether the output cannot be read without them.
    pub bases: &'a [&'a BaseFile],
    pub needs_bases: bool,
    pub verbosity: Verbosity,
}

impl Removal<'_> {
    /// Whether `output` can stand in for the source. If not, it says why.
    pub fn is_allowed(&self, output: &Output, guard: &Guard, is_recovery: bool) -> bool {
        if self.input.path.is_none() {
            return false;
        }
        let reason = if is_recovery {
            "--recover never removes its source"
        } else if guard.role_of(self.input) == Some(Role::Base) {
            "it is the base"
        } else if self.needed().iter().any(|base| !base.has_name()) {
            "the base may have no name to be found by"
        } else if !output.is_new_file() {
            "the output is not a file that huff made"
        } else if self.input.source_file().is_none() || self.input.names_descriptor() {
            "it is not a regular file"
        } else {
            return true;
        };
        self.verbosity.warn(format_args!("{} is kept: {reason}", self.input.name));
        false
    }

    /// Makes sure of the bases, once the output is on disk. Gives the source's entry if it may go,
    /// which must be before the input is closed.
    pub fn secure(&self) -> Result<Option<Entry>> {
        let name = &self.input.name;
        for base in self.needed() {
            base.sync().map_err(|error| {
                anyhow!(
                    "{name}: cannot sync the base {}, so it was not removed: {}",
                    base.name,
                    cause(&error)
                )
            })?;
        }
        let locked = self.lock();
        self.bases.iter().try_for_each(|base| base.check(name, "it was not removed"))?;
        let reason = match locked {
            Ok(()) => return Ok(self.input.entry(!self.needed().is_empty())),
            Err(TryLockError::WouldBlock) => {
                "another program holds a lock on it or on its base".to_owned()
            }
            Err(TryLockError::Error(error)) => {
                format!("it or its base cannot be locked: {}", cause(&error))
            }
        };
        self.verbosity.warn(format_args!(
            "{name} is kept, since its base might be removed meanwhile: {reason}"
        ));
        Ok(None)
    }

    /// Commands that run at once must not each remove the other's base. So each locks its source until
    /// that is gone, and then sees that no base is locked. In any circle of them, the last to lock finds
    /// its base locked or gone.
    fn lock(&self) -> Result<(), TryLockError> {
        let (source, mut result) = (&self.input.file, Ok(()));
        let is_free = |base: &&BaseFile| {
            let file = base.file().map_err(TryLockError::Error)?;
            // Wine reports a failure here though it has unlocked. A lock that stays only keeps sources.
            file.try_lock_shared().map(|()| drop(file.unlock()))
        };
        retry(|| {
            if !self.needed().is_empty() {
                result =
                    source.try_lock().and_then(|()| self.needed().iter().try_for_each(is_free));
            }
            let is_busy = matches!(result, Err(TryLockError::WouldBlock));
            !is_busy || source.unlock().is_err()
        });
        result
    }

    fn needed(&self) -> &[&BaseFile] {
        if self.needs_bases { self.bases } else { &[] }
    }
}

/// Deletes a source, of which `read` bytes are in an output that is on disk.
pub fn remove(entry: &Entry, read: u64, output: &Made, verbosity: Verbosity) -> Result<()> {
    let name = &entry.name;
    // Another command may be removing the output, with this source as its base. It takes part in the
    // same locks, so one of the two sees the other. Where there are no locks, that one keeps its source.
    let source = entry.open();
    // Other commands lock a base only for an instant, and a longer lock stops them as well.
    let is_busy = |file: &File| matches!(file.try_lock(), Err(TryLockError::WouldBlock));
    retry(|| entry.is_locked || !source.as_ref().is_ok_and(is_busy));
    let is_taken = |file: &File| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock));
    let is_free = retry(|| !output.open().is_ok_and(|file| is_taken(&file)));
    ensure!(
        is_free && output.is_there(),
        "{name}: its output is being removed or has been, so it was not removed"
    );
    if entry.remove(read)? {
        verbosity.warn(format_args!("{name} is removed, but has other hard links"));
    }
    for bit in os::special_bits(&entry.metadata) {
        verbosity.warn(format_args!("{name} is removed, and its {bit} bit is not kept"));
    }
    Ok(())
}

/// Says whether the attempt succeeded in the end.
fn retry(mut attempt: impl FnMut() -> bool) -> bool {
    (0..ATTEMPTS).any(|_| {
        let is_done = attempt();
        if !is_done {
            thread::sleep(Duration::from_millis(fastrand::u64(1..=LONGEST_PAUSE)));
        }
        is_done
    })
}
