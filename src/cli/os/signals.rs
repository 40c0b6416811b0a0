//! Signals on Unix. No handler is installed: they are held back while a temporary file exists, and
//! then have their usual effect.

use std::sync::OnceLock;
use std::{fs, process, thread};

use nix::sys::signal::{SigSet, SigmaskHow, Signal, raise};

/// The signals that people and limits send, and that end a process unless it acts.
const ENDING: [Signal; 8] = {
    use Signal::*;
    [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU]
};

/// Whether the thread that waits for signals could be started, once that has been tried.
static WATCHING: OnceLock<bool> = OnceLock::new();

/// Makes a write past the file-size limit fail like any other, and not end the process.
pub fn prepare() {
    let _ = SigSet::from(Signal::SIGXFSZ).thread_block();
}

/// Ends by `SIGPIPE`, which shells and tar know to be harmless. Rust starts with it ignored.
pub fn end_for_closed_pipe() -> ! {
    let _ = signal_hook::low_level::emulate_default_handler(Signal::SIGPIPE as i32);
    process::exit(1)
}

/// While this lives, the signals that would end the process wait.
pub struct HeldSignals {
    before: Option<SigSet>,
}

impl HeldSignals {
    pub fn new() -> Self {
        Self { before: SigSet::from_iter(ENDING).thread_swap_mask(SigmaskHow::SIG_BLOCK).ok() }
    }

    /// Starts a thread that answers a signal by calling `clean_up` and then letting it act.
    /// That takes longer than coding a small file, so it is left to the caller to ask.
    pub fn watch(&self, clean_up: fn()) {
        let wait = move || {
            while let Ok(signal) = SigSet::from_iter(ENDING).wait() {
                if !is_ignored(signal) {
                    clean_up();
                    let _ = SigSet::from(signal).thread_unblock().and_then(|()| raise(signal));
                    // The first process of a container is immune to default actions.
                    process::exit(128 + signal as i32);
                }
            }
        };
        WATCHING.get_or_init(|| thread::Builder::new().spawn(wait).is_ok());
    }
}

impl Drop for HeldSignals {
    fn drop(&mut self) {
        // The watcher only gets a signal that every other thread blocks.
        if let Some(before) = self.before.filter(|_| WATCHING.get() != Some(&true)) {
            let _ = before.thread_set_mask();
        }
    }
}

/// Linux hands a waiting thread even the signals that are ignored, as under `nohup`.
fn is_ignored(signal: Signal) -> bool {
    let status = fs::read("/proc/self/status").unwrap_or_default();
    let status = String::from_utf8_lossy(&status);
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let mask = mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal as u32 - 1) & 1 == 1)
}
