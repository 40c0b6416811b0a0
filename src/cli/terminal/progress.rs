//! What is shown of work that goes well: a bar while it lasts, and a line for each file.

use std::fmt::Display;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::HumanBytes;

use super::bar::{Bar, Mark};
use crate::text::percent;

/// The progress of one file. Its bar appears only once the work has lasted.
pub struct Progress {
    name: String,
    len: Option<u64>,
    started: Instant,
    wanted: bool,
    bar: Mutex<Option<Bar>>,
}

impl Progress {
    const DELAY: Duration = Duration::from_millis(300);

    pub fn new(name: &str, len: Option<u64>, wanted: bool) -> Self {
        Self { name: name.to_owned(), len, started: Instant::now(), wanted, bar: Mutex::new(None) }
    }

    pub fn reach(&self, position: u64) {
        if self.wanted && self.started.elapsed() >= Self::DELAY {
            let mut bar = self.bar();
            let now = Mark { time: self.started.elapsed(), position };
            bar.get_or_insert_with(Bar::new).show(&self.name, self.len, now);
        }
    }

    fn bar(&self) -> MutexGuard<'_, Option<Bar>> {
        self.bar.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Prints without tearing the bar.
    pub fn aside(&self, print: impl FnOnce()) {
        match &*self.bar() {
            Some(bar) => bar.aside(print),
            None => print(),
        }
    }

    /// Takes the bar away, and gives the time that the work took.
    pub fn finish(&self) -> Duration {
        if let Some(bar) = self.bar().take() {
            bar.clear();
        }
        self.started.elapsed()
    }
}

/// The figures of a file's line.
pub struct Summary {
    pub read: u64,
    pub written: u64,
    pub compressing: bool,
    pub took: Duration,
}

impl Display for Summary {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Self { read, written, .. } = *self;
        let (original, compressed) =
            if self.compressing { (read, written) } else { (written, read) };
        let ratio = percent(compressed as f64, original as f64);
        let speed = HumanBytes((original as f64 / self.took.as_secs_f64().max(1e-9)) as u64);
        write!(f, "{} -> {} ({ratio}), {speed}/s", HumanBytes(read), HumanBytes(written))
    }
}
