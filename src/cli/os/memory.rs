//! Fits the work to a limit on memory, such as `ulimit -v` sets.

use std::hint::black_box;

use crate::cli::os;
use crate::stream::Threads;

/// The most that one worker's buffers take.
const WORKER: usize = 15 << 20;
/// What a worker on a further thread takes. Beside its buffers it has a stack, and glibc reserves
/// 128 MiB of addresses to set up its heap.
const THREAD: usize = WORKER + (2 << 20) + (128 << 20);

/// Makes any command that runs into the limit exit with 1.
pub fn prepare() {
    if os::is_memory_limited() {
        os::fail_on_abort();
    }
}

/// As many of the threads that were asked for as there is room for.
///
/// Small files need far less than a worker's most, so huff tries even when that is not to be had,
/// and fails only if an allocation does.
pub fn affordable(asked: Threads) -> Threads {
    if !os::is_memory_limited() {
        return asked;
    }
    let count = (1..=asked.count()).rev().find(|count| has_room(WORKER + (count - 1) * THREAD));
    Threads(count.unwrap_or(1))
}

/// Whether an allocation may yet fail.
pub fn is_short() -> bool {
    os::is_memory_limited() && !has_room(WORKER)
}

fn has_room(len: usize) -> bool {
    black_box(&mut Vec::<u8>::new()).try_reserve_exact(len).is_ok()
}
