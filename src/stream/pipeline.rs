//! Runs chunks through several threads and keeps them in order.
//!
//! Each worker reads a chunk, codes it and writes it, so the bytes stay in one core's cache and
//! memory is a fixed amount for each thread. Only the coding overlaps: workers take turns at the
//! input, and then at the output in the same order.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::Error;

/// How many threads to use. 0 leaves it to the machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Threads(pub usize);

impl Threads {
    /// Reading and writing take turns, and more coders than this would outrun them.
    const USEFUL: usize = 16;
    /// Each thread takes a few MiB, so even an explicit number has a limit.
    const MOST: usize = 64;

    pub fn count(self) -> usize {
        match self.0 {
            0 => thread::available_parallelism().map_or(1, NonZeroUsize::get).min(Self::USEFUL),
            asked => asked.min(Self::MOST),
        }
    }

    /// Counts, and keeps the result, since counting the cores takes time.
    fn settle(&mut self) -> usize {
        self.0 = self.count();
        self.0
    }
}

/// Set once the work has failed. An input that can block should look at it and give up, or else
/// the failure is only reported when that input next speaks.
#[derive(Debug, Default)]
pub struct Halt(AtomicBool);

impl Halt {
    pub fn is_set(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// One chunk on its way. Its bytes stay in the worker that read it.
pub trait Job {
    /// How many more threads would pay by now, if `before` jobs came before this one.
    ///
    /// A new worker spends longer on the first touches of its memory than on a chunk. So input of
    /// unknown length gets no more helpers than it has had chunks, and one chunk gets none.
    fn helpers_wanted(&self, before: usize) -> usize;
}

/// Workers that keep their memory from one run to the next.
pub struct Workers<W> {
    threads: Threads,
    /// The one that works on the calling thread.
    pub first: W,
    /// Each is made when there is first work for it.
    helpers: Vec<Option<W>>,
    /// The pattern for the helpers, which holds no memory.
    fresh: W,
}

impl<W: Clone + Send> Workers<W> {
    pub fn new(threads: Threads, fresh: W) -> Self {
        Self { threads, first: fresh.clone(), helpers: Vec::new(), fresh }
    }

    /// How many workers share a task. Only one that is long is shared at all.
    pub fn size_for(&mut self, is_long: impl FnOnce() -> bool) -> usize {
        if self.threads == Threads(1) || !is_long() { 1 } else { self.threads.settle() }
    }

    /// Codes and writes each job that `read` gives, until it gives `None`. The error is that of the
    /// earliest job to fail, and all before it is written.
    pub fn run<J: Job, Coded>(
        &mut self,
        halt: &Halt,
        read: impl FnMut(&mut W) -> Result<Option<J>, Error> + Send,
        code: impl Fn(&mut W, J) -> Result<Coded, Error> + Sync,
        write: impl FnMut(&mut W, Coded) -> Result<(), Error> + Send,
    ) -> Result<(), Error> {
        let turns = Turns {
            halt,
            intake: Mutex::new(Intake { read, tickets: 0, ended: false }),
            outlet: Mutex::new(Outlet { write, turn: 0, result: Ok(()) }),
            turn_passed: Condvar::new(),
        };
        let work = |worker: &mut W, call_for_help: &mut dyn FnMut(usize)| {
            let _wake_the_others = OnPanic(|| turns.stop(lock(&turns.outlet)));
            while let Some((ticket, job)) = turns.at_intake(|read| read(worker)) {
                let before = usize::try_from(ticket).unwrap_or(usize::MAX);
                if let Ok(wanted @ 1..) = job.as_ref().map(|job| job.helpers_wanted(before)) {
                    call_for_help(wanted);
                }
                let coded = job.and_then(|job| code(worker, job));
                turns.at_outlet(ticket, |write| write(worker, coded?));
            }
        };
        thread::scope(|scope| {
            let Self { threads, first, helpers, fresh } = self;
            // Lazy, so that the cores are counted only once help is wanted.
            let mut places = std::iter::once(helpers).flat_map(|helpers| {
                helpers.resize_with(threads.settle() - 1, || None);
                helpers
            });
            let mut called = 0;
            work(first, &mut |wanted| {
                for place in places.by_ref().take(wanted.saturating_sub(called)) {
                    let helper = place.get_or_insert_with(|| fresh.clone());
                    // If the system has no thread to give, fewer do the same work.
                    let _ =
                        thread::Builder::new().spawn_scoped(scope, || work(helper, &mut |_| ()));
                }
                called = called.max(wanted);
            });
        });
        turns.outlet.into_inner().unwrap_or_else(PoisonError::into_inner).result
    }
}

struct Intake<R> {
    read: R,
    tickets: u64,
    ended: bool,
}

struct Outlet<W> {
    write: W,
    /// The ticket of the job to be written next.
    turn: u64,
    result: Result<(), Error>,
}

/// Lets one worker at a time read, and has them write in the order in which they read.
struct Turns<'a, R, W> {
    halt: &'a Halt,
    intake: Mutex<Intake<R>>,
    outlet: Mutex<Outlet<W>>,
    turn_passed: Condvar,
}

impl<R, W> Turns<'_, R, W> {
    /// The next job, with its ticket. A failure to read takes its turn like any job.
    fn at_intake<J>(
        &self,
        take: impl FnOnce(&mut R) -> Result<Option<J>, Error>,
    ) -> Option<(u64, Result<J, Error>)> {
        let mut intake = poll(|| self.intake.try_lock().ok()).unwrap_or_else(|| lock(&self.intake));
        if intake.ended || self.halt.is_set() {
            return None;
        }
        let job = take(&mut intake.read).transpose();
        intake.ended = !matches!(job, Some(Ok(_)));
        intake.tickets += 1;
        Some((intake.tickets - 1, job?))
    }

    /// Delivers a job when its turn comes, unless an earlier one has failed.
    fn at_outlet(&self, ticket: u64, deliver: impl FnOnce(&mut W) -> Result<(), Error>) {
        let mut outlet = self.await_turn(ticket);
        if self.halt.is_set() {
            return;
        }
        outlet.result = deliver(&mut outlet.write);
        if outlet.result.is_err() {
            return self.stop(outlet);
        }
        outlet.turn += 1;
        drop(outlet);
        self.turn_passed.notify_all();
    }

    fn await_turn(&self, ticket: u64) -> MutexGuard<'_, Outlet<W>> {
        let early = |outlet: &Outlet<_>| outlet.turn != ticket && !self.halt.is_set();
        poll(|| self.outlet.try_lock().ok().filter(|outlet| !early(outlet))).unwrap_or_else(|| {
            let outlet = self.turn_passed.wait_while(lock(&self.outlet), |outlet| early(outlet));
            outlet.unwrap_or_else(PoisonError::into_inner)
        })
    }

    /// Holding the outlet ensures that no worker is between its check and its wait.
    fn stop(&self, _outlet: MutexGuard<Outlet<W>>) {
        self.halt.0.store(true, Ordering::Relaxed);
        self.turn_passed.notify_all();
    }
}

/// A caller's reader or writer may panic. The scope passes that on, once all workers have ended.
struct OnPanic<F: Fn()>(F);

impl<F: Fn()> Drop for OnPanic<F> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0();
        }
    }
}

/// Keeps trying for about as long as a chunk takes. A worker that sleeps instead is often woken on
/// the core of the one that wakes it, and the two then share that core.
fn poll<T>(mut attempt: impl FnMut() -> Option<T>) -> Option<T> {
    let start = Instant::now();
    loop {
        match attempt() {
            None if start.elapsed() < Duration::from_millis(2) => thread::yield_now(),
            outcome => return outcome,
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
