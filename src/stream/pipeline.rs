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
    /// Reading and writing take turns, and this many coders already outrun them.
    const USEFUL: usize = 4;
    /// Each thread takes a few MiB, so even an explicit number has a limit.
    const MOST: usize = 64;

    pub fn count(self) -> usize {
        match self.0 {
            0 => thread::available_parallelism().map_or(1, NonZeroUsize::get).min(Self::USEFUL),
            asked => asked.min(Self::MOST),
        }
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

/// What happens to each chunk. A job's bytes stay in the worker that read it.
pub trait Stages: Sync {
    type Worker: Clone + Send;
    type Input: Send;
    type Output: Send;
    type Job;
    type Done;

    /// The next job, or `None` after the last.
    fn read(&self, worker: &mut Self::Worker, input: &mut Self::Input) -> Jobs<Self>;
    /// Whether a job suggests enough work to pay for starting threads.
    fn is_large(job: &Self::Job) -> bool;
    fn code(&self, worker: &mut Self::Worker, job: Self::Job) -> Result<Self::Done, Error>;
    fn write(
        &self,
        worker: &mut Self::Worker,
        done: Self::Done,
        output: &mut Self::Output,
    ) -> Result<(), Error>;
}

pub type Jobs<S> = Result<Option<<S as Stages>::Job>, Error>;

/// Workers that keep their memory from one run to the next.
pub struct Crew<W> {
    threads: Threads,
    first: W,
    others: Vec<W>,
    /// The pattern for the others, which holds no memory.
    fresh: W,
}

impl<W: Clone + Send> Crew<W> {
    pub fn new(threads: Threads, fresh: W) -> Self {
        Self { threads, first: fresh.clone(), others: Vec::new(), fresh }
    }

    /// Does every job. The error is that of the earliest job to fail, and all before it is written.
    pub fn run<S: Stages<Worker = W>>(
        &mut self,
        stages: &S,
        input: S::Input,
        output: S::Output,
        halt: &Halt,
    ) -> Result<(), Error> {
        let line = Line {
            stages,
            halt,
            intake: Mutex::new(Intake { input, tickets: 0, ended: false }),
            outlet: Mutex::new(Outlet { output, turn: 0, result: Ok(()) }),
            turn_passed: Condvar::new(),
        };
        thread::scope(|scope| {
            let (line, mut others) = (&line, Some(&mut self.others));
            line.work(&mut self.first, || {
                let Some(others) = others.take() else { return };
                if others.is_empty() {
                    others.resize(self.threads.count() - 1, self.fresh.clone());
                }
                for worker in others {
                    // If the system has no thread to give, fewer do the same work.
                    let _ = thread::Builder::new().spawn_scoped(scope, || line.work(worker, || ()));
                }
            });
        });
        line.outlet.into_inner().unwrap_or_else(PoisonError::into_inner).result
    }
}

struct Intake<I> {
    input: I,
    tickets: u64,
    ended: bool,
}

struct Outlet<O> {
    output: O,
    /// The ticket of the job to be written next.
    turn: u64,
    result: Result<(), Error>,
}

struct Line<'a, S: Stages> {
    stages: &'a S,
    halt: &'a Halt,
    intake: Mutex<Intake<S::Input>>,
    outlet: Mutex<Outlet<S::Output>>,
    turn_passed: Condvar,
}

impl<S: Stages> Line<'_, S> {
    fn work(&self, worker: &mut S::Worker, mut call_for_help: impl FnMut()) {
        let _wake_the_others = OnPanic(|| self.stop(lock(&self.outlet)));
        while let Some((ticket, job)) = self.take(worker) {
            if job.as_ref().is_ok_and(S::is_large) {
                call_for_help();
            }
            let done = job.and_then(|job| self.stages.code(worker, job));
            let mut outlet = self.await_turn(ticket);
            if self.halt.is_set() {
                return;
            }
            outlet.result =
                done.and_then(|done| self.stages.write(worker, done, &mut outlet.output));
            if outlet.result.is_err() {
                return self.stop(outlet);
            }
            outlet.turn += 1;
            drop(outlet);
            self.turn_passed.notify_all();
        }
    }

    fn await_turn(&self, ticket: u64) -> MutexGuard<'_, Outlet<S::Output>> {
        let early = |outlet: &Outlet<_>| outlet.turn != ticket && !self.halt.is_set();
        poll(|| self.outlet.try_lock().ok().filter(|outlet| !early(outlet))).unwrap_or_else(|| {
            let outlet = self.turn_passed.wait_while(lock(&self.outlet), |outlet| early(outlet));
            outlet.unwrap_or_else(PoisonError::into_inner)
        })
    }

    /// A failure to read takes its turn like any job.
    fn take(&self, worker: &mut S::Worker) -> Option<(u64, Result<S::Job, Error>)> {
        let mut intake = poll(|| self.intake.try_lock().ok()).unwrap_or_else(|| lock(&self.intake));
        if intake.ended || self.halt.is_set() {
            return None;
        }
        let job = self.stages.read(worker, &mut intake.input).transpose();
        intake.ended = !matches!(job, Some(Ok(_)));
        intake.tickets += 1;
        Some((intake.tickets - 1, job?))
    }

    /// Holding the outlet ensures that no worker is between its check and its wait.
    fn stop(&self, _outlet: MutexGuard<Outlet<S::Output>>) {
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
