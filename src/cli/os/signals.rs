//! Signals on Unix.
//!
//! As a rule huff leaves them alone, since a file without a name needs no cleaning up. Only while a
//! draft has a name does a handler stand in. It sets a flag, the work stops, the draft is removed,
//! and then the signal has its effect.

use std::ffi::c_int;
use std::io;
use std::process;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Once, OnceLock};

use nix::sys::signal::{SigSet, SigmaskHow, Signal};
use signal_hook::consts::signal::*;
use signal_hook::{flag, low_level};

/// The signals that people and limits send, and that end a process unless it acts.
const ENDING: [c_int; 8] = [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU];

/// The signal that came, or 0.
static CAUGHT: AtomicUsize = AtomicUsize::new(0);
/// Whether there is nothing to clean up, so that the handler may end the process.
static TIDY: AtomicBool = AtomicBool::new(true);

/// Says whether a signal is ignored.
pub type RawCalls = fn(c_int) -> bool;

static IS_IGNORED: OnceLock<RawCalls> = OnceLock::new();

pub fn prepare(is_ignored: RawCalls) {
    IS_IGNORED.get_or_init(|| is_ignored);
    // A write past the file-size limit then fails like any other.
    let _ = SigSet::from(Signal::SIGXFSZ).thread_block();
    if is_init() {
        install_handlers();
    }
}

/// The first process of a container gets no signal that it has no handler for, even from itself.
fn is_init() -> bool {
    process::id() == 1
}

/// While this lives, a signal only makes [`check_signals`] fail. It acts when this is dropped.
pub struct DeferredSignals(());

impl DeferredSignals {
    pub fn new() -> Self {
        install_handlers();
        TIDY.store(false, SeqCst);
        Self(())
    }
}

impl Drop for DeferredSignals {
    fn drop(&mut self) {
        TIDY.store(true, SeqCst);
        match CAUGHT.load(SeqCst) {
            0 => {}
            signal => end_by(signal as c_int),
        }
    }
}

pub fn check_signals() -> io::Result<()> {
    if CAUGHT.load(SeqCst) == 0 { Ok(()) } else { Err(io::Error::other("a signal came")) }
}

/// Takes a step that never waits, and that a signal must not cut in two. Any other thread must have
/// been started in such a step, and so takes no signals.
pub fn uninterrupted<T>(step: impl FnOnce() -> T) -> T {
    let before = SigSet::all().thread_swap_mask(SigmaskHow::SIG_BLOCK);
    let result = step();
    let _ = before.and_then(|before| before.thread_set_mask());
    result
}

pub fn is_closed_pipe(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::BrokenPipe
}

/// Ends by `SIGPIPE`, which shells and tar know to be harmless, unless the caller blocked it.
/// Whether the caller ignored it cannot be told, since Rust itself does so before `main`.
pub fn raise_closed_pipe() {
    if !SigSet::thread_get_mask().is_ok_and(|blocked| blocked.contains(Signal::SIGPIPE)) {
        end_by(SIGPIPE);
    }
}

/// Rust answers a failed allocation with a message and an abort. This makes that a plain failure.
pub fn fail_on_abort() {
    static ALWAYS: AtomicBool = AtomicBool::new(true);
    let _ = flag::register_conditional_shutdown(SIGABRT, 1, &ALWAYS);
}

fn end_by(signal: c_int) -> ! {
    if !is_init() {
        let _ = low_level::emulate_default_handler(signal);
    }
    process::exit(128 + signal)
}

fn install_handlers() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let is_heeded =
            |signal: &c_int| IS_IGNORED.get().is_none_or(|is_ignored| !is_ignored(*signal));
        for signal in ENDING.into_iter().filter(is_heeded) {
            let _ = flag::register_usize(signal, &CAUGHT, signal as usize);
            let _ = if is_init() {
                flag::register_conditional_shutdown(signal, 128 + signal, &TIDY)
            } else {
                flag::register_conditional_default(signal, &TIDY)
            };
        }
    });
}
