//! How many threads to use.

use std::num::NonZeroUsize;
use std::thread;

use crate::memory;

/// What a thread takes beside its work: a stack, and the addresses that glibc reserves for its heap.
const ADDRESSES: usize = (2 + 128) << 20;
/// Threads that nobody has asked for take at most one part in so many of the memory.
const SHARE: u64 = 4;

/// As the user asked. 0 leaves it to the machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Threads(pub usize);

impl Threads {
    /// Reading and writing take turns, and more coders than this would outrun them.
    const USEFUL: usize = 16;
    /// Each thread takes memory, so even an explicit number has a limit.
    const MOST: usize = 64;

    /// How many to start, if `each` takes so many bytes. Never more than there is room for.
    pub fn count(self, each: usize) -> usize {
        let wanted = match self.0 {
            0 => unasked(
                thread::available_parallelism().map_or(1, NonZeroUsize::get),
                memory::allowed(),
                each,
            ),
            asked => asked.min(Self::MOST),
        };
        let has_room =
            |count: &usize| memory::has_room(count.saturating_mul(each.saturating_add(ADDRESSES)));
        (2..=wanted).rev().find(has_room).unwrap_or(1)
    }
}

fn unasked(cores: usize, memory: Option<u64>, each: usize) -> usize {
    let fitting = memory.map_or(u64::MAX, |memory| memory / SHARE / each as u64);
    cores.min(fitting.clamp(1, Threads::USEFUL as u64) as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unasked_threads_take_a_quarter_of_the_memory_at_most() {
        let count = |cores, mib: Option<u64>| unasked(cores, mib.map(|it| it << 20), 32 << 20);
        assert_eq!([8, 128].map(|cores| count(cores, None)), [8, 16]);
        assert_eq!([1, 255, 256, 1024, 9999].map(|mib| count(12, Some(mib))), [1, 1, 2, 8, 12]);
    }
}
