//! Runs chunks through several threads and keeps them in order.
//!
//! The calling thread reads. Each window goes to one worker, which codes its chunks as they arrive
//! and writes each in its turn. No worker ever waits for input while it has something to write, so
//! a pipe that stalls holds nothing back. Memory is fixed, since only so many chunks are under way.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, PoisonError};
use std::thread;

use super::{Error, Threads};
use crate::buffer::Buffer;
use crate::lock;
use crate::window::Window;

/// Beyond the windows that keep all workers busy, so many chunks for each are read ahead.
const READ_AHEAD: usize = 2;

/// Set once the work has failed. An input that can block should look at it and give up, or else
/// the failure is only reported when that input next speaks.
#[derive(Debug, Default)]
pub struct Halt(AtomicBool);

impl Halt {
    pub fn is_set(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// One chunk on its way.
pub struct Job<T> {
    pub task: T,
    pub window: Window,
    pub starts_window: bool,
    /// Until a job says that threads would pay, all is done on the calling thread.
    pub wants_threads: bool,
}

/// Buffers for the chunks that are under way, which are used again.
#[derive(Default)]
pub struct Spares(Mutex<Vec<Buffer>>);

impl Spares {
    pub fn take(&self) -> Buffer {
        lock(&self.0).pop().unwrap_or_default()
    }

    pub fn put(&self, buffer: Buffer) {
        lock(&self.0).push(buffer);
    }
}

/// Workers that keep their memory from one run to the next.
pub struct Workers<W> {
    threads: Threads,
    /// What each takes beside its window and the chunks that wait for it.
    memory: usize,
    /// The last count, since counting takes time, and the window that it is for.
    counted: Option<(Window, usize)>,
    /// The one that works on the calling thread, until it gets a thread too.
    pub first: W,
    /// Each is made when there is first work for it.
    others: Vec<Option<W>>,
    /// The pattern for the others, which holds no memory.
    fresh: W,
}

impl<W: Clone + Send> Workers<W> {
    pub fn new(threads: Threads, memory: usize, fresh: W) -> Self {
        Self { threads, memory, counted: None, first: fresh.clone(), others: Vec::new(), fresh }
    }

    /// How many would share windows of this length.
    pub fn count(&mut self, window: Window) -> usize {
        let known = self.counted.filter(|it| it.0 == window).map(|it| it.1);
        let count = known.unwrap_or_else(|| self.threads.count(self.memory + 2 * window.len()));
        self.counted.insert((window, count)).1
    }

    /// Codes and writes each job that `read` gives, until it gives `None`. `read` is lent the worker
    /// while there is only one. The error is that of the earliest job to fail, and all before it is
    /// written.
    pub fn run<T: Send, Coded>(
        &mut self,
        halt: &Halt,
        mut read: impl FnMut(Option<&mut W>) -> Result<Option<Job<T>>, Error>,
        code: impl Fn(&mut W, T) -> Result<Coded, Error> + Sync,
        mut write: impl FnMut(&mut W, Coded) -> Result<(), Error> + Send,
    ) -> Result<(), Error> {
        let mut may_start = true;
        let mut next = read(Some(&mut self.first))?;
        while let Some(job) = next {
            next = if may_start && job.wants_threads && self.count(job.window) > 1 {
                let window = job.window;
                let rest = self.share(halt, job, &mut read, &code, &mut write)?;
                may_start = rest.as_ref().is_some_and(|job| job.window > window);
                if may_start {
                    self.others.clear();
                }
                rest
            } else {
                let coded = code(&mut self.first, job.task)?;
                write(&mut self.first, coded)?;
                read(Some(&mut self.first))?
            };
        }
        Ok(())
    }

    /// Goes on from `job` with threads. Gives the first job that it has not taken: one with a longer
    /// window, for which they must be counted anew, or `job` itself if the system has no thread to give.
    fn share<T: Send, Coded>(
        &mut self,
        halt: &Halt,
        job: Job<T>,
        mut read: impl FnMut(Option<&mut W>) -> Result<Option<Job<T>>, Error>,
        code: impl Fn(&mut W, T) -> Result<Coded, Error> + Sync,
        write: impl FnMut(&mut W, Coded) -> Result<(), Error> + Send,
    ) -> Result<Option<Job<T>>, Error> {
        let (count, longest) = (self.count(job.window), job.window);
        self.others.resize_with(self.others.len().max(count - 1), || None);
        let queue = Queue { halt, state: Mutex::new(State::new()), changed: Condvar::new() };
        let (write, fresh) = (Mutex::new(write), &self.fresh);
        let others = self.others.iter_mut().map(|place| place.get_or_insert_with(|| fresh.clone()));
        let mut idle = [&mut self.first].into_iter().chain(others).take(count);
        let unread = thread::scope(|scope| {
            let _wake_the_others = OnPanic(|| queue.stop(Ok(())));
            let (queue, code, write, mut started) = (&queue, &code, &write, Vec::new());
            let mut next = Ok(Some(Job { starts_window: true, ..job }));
            while let Some(job) =
                next.as_mut().ok().and_then(|next| next.take_if(|job| job.window <= longest))
            {
                if let Some(worker) = job.starts_window.then(|| idle.next()).flatten() {
                    // The first may hold its window's start, so it must get the first window.
                    let window = started.is_empty().then_some(0);
                    let work = move || queue.work(worker, window, code, write);
                    started.extend(thread::Builder::new().spawn_scoped(scope, work));
                }
                if started.is_empty() {
                    return Ok(Some(job));
                }
                let most = (count - 1) * longest.chunks() + READ_AHEAD * count;
                next = if queue.add(job, most) { read(None) } else { Ok(None) };
            }
            queue.change(|state| state.has_ended = true);
            // A scope waits only for their work. Wine may crash if a thread ends while its process does.
            for thread in started {
                thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            }
            next
        });
        queue.state.into_inner().unwrap_or_else(PoisonError::into_inner).result.and(unread)
    }
}

struct State<T> {
    /// The tasks that no worker has started, each with its ticket and the number of its window.
    waiting: VecDeque<(usize, usize, T)>,
    /// How many jobs have been read, and how many written. A job's ticket is its place in that order.
    read: usize,
    written: usize,
    /// How many windows have been met, and how many have a worker.
    windows: usize,
    claimed: usize,
    has_ended: bool,
    result: Result<(), Error>,
}

impl<T> State<T> {
    fn new() -> Self {
        let waiting = VecDeque::new();
        Self {
            waiting,
            read: 0,
            written: 0,
            windows: 0,
            claimed: 1,
            has_ended: false,
            result: Ok(()),
        }
    }
}

struct Queue<'a, T> {
    halt: &'a Halt,
    state: Mutex<State<T>>,
    changed: Condvar,
}

impl<T> Queue<'_, T> {
    /// Adds a job, and waits until fewer than `most` are under way. Says whether to read on.
    fn add(&self, job: Job<T>, most: usize) -> bool {
        self.change(|state| {
            state.windows += usize::from(job.starts_window);
            state.waiting.push_back((state.read, state.windows - 1, job.task));
            state.read += 1;
        });
        let is_full =
            |state: &mut State<T>| state.read - state.written >= most && !self.halt.is_set();
        drop(self.changed.wait_while(lock(&self.state), is_full));
        !self.halt.is_set()
    }

    /// Takes window after window. What it has coded lies in the worker, so it claims the next window
    /// only once all that is written.
    fn work<W, Coded>(
        &self,
        worker: &mut W,
        mut window: Option<usize>,
        code: impl Fn(&mut W, T) -> Result<Coded, Error>,
        write: &Mutex<impl FnMut(&mut W, Coded) -> Result<(), Error>>,
    ) {
        let _wake_the_others = OnPanic(|| self.stop(Ok(())));
        let (mut coded, mut state) = (VecDeque::new(), lock(&self.state));
        while !self.halt.is_set() {
            if let Some((_, result)) =
                coded.pop_front_if(|it: &mut (usize, Result<_, _>)| it.0 == state.written)
            {
                drop(state);
                match result.and_then(|coded| lock(write)(worker, coded)) {
                    Ok(()) => self.change(|state| state.written += 1),
                    failure => self.stop(failure),
                }
                state = lock(&self.state);
                continue;
            }
            let place = state.waiting.iter().position(|it| Some(it.1) == window);
            if let Some((ticket, _, task)) = place.and_then(|place| state.waiting.remove(place)) {
                drop(state);
                coded.push_back((ticket, code(worker, task)));
                state = lock(&self.state);
            } else if coded.is_empty() && state.claimed < state.windows {
                (window, state.claimed) = (Some(state.claimed), state.claimed + 1);
            } else if coded.is_empty() && state.has_ended {
                return;
            } else {
                state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
            }
        }
    }

    fn change(&self, change: impl FnOnce(&mut State<T>)) {
        change(&mut lock(&self.state));
        self.changed.notify_all();
    }

    fn stop(&self, result: Result<(), Error>) {
        self.change(|state| {
            state.result = result;
            self.halt.0.store(true, Ordering::Relaxed);
        });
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
