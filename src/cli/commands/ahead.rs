//! Lets threads code small files ahead of their turn.
//!
//! A thread leaves no trace: it makes no name, removes nothing and says nothing. All that happens on
//! the main thread and in order. So work that has failed or gone stale is just done again there.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use super::task::{Coder, Job, Task};
use crate::cli::files::input::Input;
use crate::cli::files::output::Output;
use crate::cli::files::walk::{Met, Origin};
use crate::cli::os;
use crate::cli::terminal::progress::Progress;
use crate::stream::{Halt, Threads};

/// Of a file and of its output, both of which may wait in memory.
const LARGEST: usize = 256 << 10;
/// About what a thread takes for such files.
const MEMORY: usize = 8 << 20;
/// So many files are handed over at a time, since waking a thread takes a while too.
const BATCH: usize = 8;
/// A batch holds each file open, with its output and their directory.
const DESCRIPTORS: u64 = 3 * BATCH as u64;
const SPARE_DESCRIPTORS: u64 = 64;

/// A file that is coded.
pub struct Ahead {
    pub input: Input,
    pub read: u64,
    pub took: Duration,
    pub coded: Coded,
}

pub enum Coded {
    /// It lacks only its name.
    Written(Box<Output>),
    Waiting(Vec<u8>),
}

type Done = Vec<(Met, Option<Ahead>)>;

/// Calls `finish` for all that is `met`, in order, each time with what a thread has made of it.
pub fn for_each(
    job: &Job,
    threads: Threads,
    mut met: impl Iterator<Item = Met>,
    mut finish: impl FnMut(Met, Option<Ahead>),
) {
    // Starting threads for one file, or a few, would take longer than they do.
    met.by_ref().take(2).for_each(|met| finish(met, None));
    let (mut met, is_plain) =
        (met.peekable(), matches!(job.task, Task::Compress(..) | Task::Decompress | Task::Test));
    let count = if met.peek().is_some()
        && is_plain
        && job.bases.given.is_empty()
        && !os::is_memory_limited()
    {
        threads.count(MEMORY)
    } else {
        1
    };
    let window = (os::most_descriptors().saturating_sub(SPARE_DESCRIPTORS) / DESCRIPTORS)
        .min(2 * count as u64) as usize;
    let (queue, batches) = mpsc::channel();
    let batches = Mutex::new(batches);
    thread::scope(|scope| {
        // These threads then take no signal, which leaves them all to the one that makes names.
        let start = |_: &usize| {
            os::uninterrupted(|| thread::Builder::new().spawn_scoped(scope, || work(job, &batches)))
                .is_ok()
        };
        if count == 1 || (0..count.min(window)).filter(start).count() == 0 {
            return met.for_each(|met| finish(met, None));
        }
        let (queue, mut waiting) = (queue, VecDeque::new());
        loop {
            while waiting.len() < window && met.peek().is_some() {
                let (sender, receiver) = mpsc::channel();
                queue
                    .send((met.by_ref().take(BATCH).collect(), sender))
                    .expect("the queue outlives this");
                waiting.push_back(receiver);
            }
            let Some(next) = waiting.pop_front() else { return };
            let done: Done = next.recv().expect("no thread panics");
            done.into_iter().for_each(|(met, ahead)| finish(met, ahead));
        }
    });
}

fn work(job: &Job, batches: &Mutex<Receiver<(Vec<Met>, Sender<Done>)>>) {
    let mut coder = Coder::new(job, Threads(1));
    let next = || batches.lock().unwrap_or_else(PoisonError::into_inner).recv();
    while let Ok((batch, sender)) = next() {
        let with_result = |met| {
            let ahead = if let Met::Input(Ok(origin)) = &met {
                code(job, &mut coder, origin)
            } else {
                None
            };
            (met, ahead)
        };
        let _ = sender.send(batch.into_iter().map(with_result).collect());
    }
}

fn code(job: &Job, coder: &mut Coder, origin: &Origin) -> Option<Ahead> {
    // Merely opening a FIFO or a device may wake another program.
    matches!(origin, Origin::File(found) if found.is_walked() || found.path.is_file())
        .then_some(())?;
    let input = Input::open(origin).ok()?;
    input.len().filter(|&len| len <= LARGEST as u64)?;
    let target = job.target(origin, &input).ok()?;
    let (progress, halt, mut bytes) =
        (Progress::new("", None, false), Halt::default(), Bounded(Vec::new()));
    let mut feed = input.reader(&progress, &halt);
    coder.code(&mut feed, &mut bytes, &halt, |_| ()).ok()?;
    let (read, took) = (feed.position, progress.finish());
    let written = Output::unnamed(target, job.existing(), &bytes.0, input.source_file());
    Some(Ahead {
        input,
        read,
        took,
        coded: written.map(Box::new).map_or(Coded::Waiting(bytes.0), Coded::Written),
    })
}

struct Bounded(Vec<u8>);

impl Write for Bounded {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // Noise grows a little.
        let fits = self.0.len() + bytes.len() <= LARGEST + 64;
        if fits { self.0.write(bytes) } else { Err(io::ErrorKind::FileTooLarge.into()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
