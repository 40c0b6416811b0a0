//! Fails cleanly under a limit on memory, such as `ulimit -v` sets.

use crate::cli::os;
use crate::memory::has_room;

/// About the most that one worker takes with the default window.
const WORKER: usize = 24 << 20;

/// Makes any command that runs into the limit exit with 1.
pub fn prepare() {
    if os::is_memory_limited() {
        os::fail_on_abort();
    }
}

/// Whether an allocation may yet fail.
pub fn is_short() -> bool {
    os::is_memory_limited() && !has_room(WORKER)
}
