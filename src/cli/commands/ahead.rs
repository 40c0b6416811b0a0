//! Lets threads code small files ahead of their turn, and change nothing but the time.
//!
//! The threads only turn bytes into bytes. A second walk reads the next files for them, one at a time
//! and on the main thread. In its turn each file is opened, read and written just as it would be
//! without them, and their result is taken only if the file has the very bytes that they had.

use std::collections::VecDeque;
use std::fs::Metadata;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, Scope, ScopedJoinHandle};
use std::time::{Duration, Instant};

use super::coder::Coder;
use super::pieces;
use super::task::{Job, Task};
use crate::cli::files::input::Input;
use crate::cli::files::walk::{self, Found, Met, Origin};
use crate::cli::os::{self, Follow};
use crate::lock;
use crate::stream::Threads;

/// Of a file that waits in memory, and of all the outputs of a batch.
const LARGEST: usize = 256 << 10;
const LARGEST_OUTPUT: usize = 8 * LARGEST;
const _: () = assert!(LARGEST <= pieces::LENS[0], "--rsyncable must not cut such a file");
/// About what a thread takes for such files.
const MEMORY: usize = 8 << 20;
/// Waking a thread takes a while too. So it gets files until they are so many, or have [`LARGEST`] bytes.
const BATCH: usize = 16;
/// Starting threads for so few files would take longer than they do.
const FEW: usize = 2;
/// What two walks and the file in turn may have open.
const DESCRIPTORS: usize = 2 * walk::DESCRIPTORS + 8;

/// A small file as it was before its turn.
pub struct Early {
    /// Before it was read.
    metadata: Metadata,
    bytes: Vec<u8>,
    /// Its output, and the time that this took.
    coded: Option<(Vec<u8>, Duration)>,
}

pub struct Coded {
    pub read: u64,
    pub output: Vec<u8>,
    pub took: Duration,
}

type Batch = Vec<Option<Early>>;
type Order = (Batch, Sender<Batch>);

struct Ahead<'a, I> {
    job: &'a Job<'a>,
    walk: I,
    orders: Sender<Order>,
    /// How many batches may be under way.
    most: usize,
    /// Those of all the files in `done` and `under_way`, in order.
    paths: VecDeque<PathBuf>,
    done: VecDeque<Option<Early>>,
    under_way: VecDeque<Receiver<Batch>>,
}

/// Calls `convert` for each of `walk()`, with what the threads have made of it.
pub fn for_each<I: Iterator<Item = Met>>(
    job: &Job,
    threads: Threads,
    walk: impl Fn() -> I,
    mut convert: impl FnMut(Met, Option<Early>),
) {
    let (orders, queue) = mpsc::channel();
    let queue = Mutex::new(queue);
    thread::scope(|scope| {
        let (mut ahead, mut workers) = (None, Vec::new());
        for (i, met) in walk().enumerate() {
            let early = file(&met).filter(|_| i >= FEW).and_then(|found| {
                let ahead = ahead.get_or_insert_with(|| {
                    let first = found.path.clone();
                    let is_past = move |met: &Met| file(met).is_none_or(|it| it.path != first);
                    let (paths, done, under_way) = Default::default();
                    workers = start(scope, job, threads, &queue);
                    let (walk, most) = (walk().skip_while(is_past), 2 * workers.len());
                    Ahead { job, walk, orders: orders.clone(), most, paths, done, under_way }
                });
                ahead.take(found)
            });
            convert(met, early);
        }
        // The scope alone would wait only for their work. Wine can crash if one ends as the process does.
        drop((ahead, orders));
        workers.into_iter().for_each(|worker| worker.join().expect("no thread panics"));
    });
}

fn file(met: &Met) -> Option<&Found> {
    if let Met::Input(Ok(Origin::File(found))) = met { Some(found) } else { None }
}

fn start<'scope>(
    scope: &'scope Scope<'scope, '_>,
    job: &'scope Job,
    threads: Threads,
    queue: &'scope Mutex<Receiver<Order>>,
) -> Vec<ScopedJoinHandle<'scope, ()>> {
    let count = threads.count(MEMORY);
    let is_plain = matches!(job.task, Task::Compress(..) | Task::Decompress | Task::Test);
    let is_possible = is_plain && job.bases.given.is_empty() && !os::is_memory_limited();
    if count == 1 || !is_possible || !os::has_descriptors(DESCRIPTORS) {
        return Vec::new();
    }
    // These threads then take no signal, which leaves them all to the one that makes names.
    let spawn = || thread::Builder::new().spawn_scoped(scope, || work(job, queue));
    (0..count).filter_map(|_| os::uninterrupted(spawn).ok()).collect()
}

impl<I: Iterator<Item = Met>> Ahead<'_, I> {
    /// The two walks differ where the tree changes meanwhile. Some files are then coded in their turn.
    fn take(&mut self, found: &Found) -> Option<Early> {
        while self.under_way.len() < self.most && self.order().is_some() {}
        let passed = self.paths.iter().position(|it| it.as_os_str() == found.path.as_os_str())?;
        while self.done.len() <= passed {
            self.done.extend(self.under_way.pop_front()?.recv().expect("no thread panics"));
        }
        self.paths.drain(..=passed);
        self.done.drain(..=passed).next_back()?
    }

    /// Reads the next files, and hands them over. `None` if there are no more.
    fn order(&mut self) -> Option<()> {
        let (mut batch, mut len) = (Vec::new(), 0);
        while batch.len() < BATCH && len < LARGEST {
            let Some(met) = self.walk.next() else { break };
            let Met::Input(Ok(origin @ Origin::File(found))) = &met else { continue };
            // Merely opening a FIFO or a device may wake another program.
            let early =
                (found.is_walked() || found.path.is_file()).then(|| Early::read(self.job, origin));
            let early = early.flatten();
            len += early.as_ref().map_or(0, |early| early.bytes.len());
            batch.push(early);
            self.paths.push_back(found.path.clone());
        }
        let (sender, receiver) = (!batch.is_empty()).then(mpsc::channel)?;
        self.under_way.push_back(receiver);
        self.orders.send((batch, sender)).ok()
    }
}

impl Early {
    /// Reading moves a file's access time, so one that will be refused in its turn is left alone.
    fn read(job: &Job, origin: &Origin) -> Option<Self> {
        let input = Input::open(origin).ok().filter(|input| !input.names_descriptor())?;
        let target = job.target(origin, &input).ok()?;
        (job.outputs.force || target.look(Follow::No).is_err()).then_some(())?;
        let bytes = input.peek(LARGEST).ok()??;
        Some(Self { metadata: input.source_file()?.metadata.clone(), bytes, coded: None })
    }

    /// Gives the output, if it is that of `input` as it is now.
    pub fn redeem(self, input: &mut Input) -> io::Result<Option<Coded>> {
        if input.source_file().is_some_and(|now| os::is_unchanged(&self.metadata, now.metadata)) {
            input.accessed = self.metadata.accessed().ok();
        }
        let Some((output, took)) = self.coded else { return Ok(None) };
        let same = input.peek(LARGEST)?.filter(|now| *now == self.bytes);
        Ok(same.map(|bytes| Coded { read: bytes.len() as u64, output, took }))
    }
}

fn work(job: &Job, queue: &Mutex<Receiver<Order>>) {
    let mut coder = Coder::new(job, Threads(1));
    let next = || lock(queue).recv();
    while let Ok((mut batch, sender)) = next() {
        let mut output = Bounded { bytes: Vec::new(), room: LARGEST_OUTPUT };
        for early in batch.iter_mut().flatten() {
            let (started, coded) = (Instant::now(), coder.code_bytes(&early.bytes, &mut output));
            let bytes = std::mem::take(&mut output.bytes);
            early.coded = coded.map(|()| (bytes, started.elapsed()));
        }
        let _ = sender.send(batch);
    }
}

struct Bounded {
    bytes: Vec<u8>,
    room: usize,
}

impl Write for Bounded {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.room = self.room.checked_sub(bytes.len()).ok_or(io::ErrorKind::FileTooLarge)?;
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
