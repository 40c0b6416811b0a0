//! Commands, and the batches in which they pass from one loop to the next.

pub const SHORTEST_COPY: usize = 3;
/// So many commands stay in the first-level cache, beside the bytes that they work on.
pub const BATCH: usize = 512;

/// Take some literals, and then copy `len` bytes from `distance` back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Command {
    pub literals: usize,
    pub len: usize,
    pub distance: usize,
}

/// Commands with an array for each field, as vectors want them.
pub struct Batch {
    pub literals: [u32; BATCH],
    pub lens: [u32; BATCH],
    /// Entry 0 is that of the command before the batch.
    pub distances: [u32; BATCH + 1],
}

impl Batch {
    pub fn new() -> Self {
        Self { literals: [0; _], lens: [0; _], distances: [0; _] }
    }

    #[inline(always)]
    pub fn set(&mut self, i: usize, command: Command) {
        self.literals[i] = command.literals as u32;
        self.lens[i] = command.len as u32;
        self.distances[i + 1] = command.distance as u32;
    }
}
