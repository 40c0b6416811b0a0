//! Commands, and the batches in which they pass from one loop to the next.

use std::hint::select_unpredictable;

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
    pub distances: [u32; BATCH],
}

impl Batch {
    pub fn new() -> Self {
        Self { literals: [0; _], lens: [0; _], distances: [0; _] }
    }

    #[inline(always)]
    pub fn set(&mut self, i: usize, command: Command) {
        self.literals[i] = command.literals as u32;
        self.lens[i] = command.len as u32;
        self.distances[i] = command.distance as u32;
    }
}

/// The last three distances that differ, the latest first. A command can name one by its rank.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RepeatDistances(pub [u32; REPEATS]);

pub const REPEATS: usize = 3;

impl RepeatDistances {
    /// That of `distance`, or else [`REPEATS`].
    #[inline(always)]
    pub fn rank(self, distance: u32) -> u8 {
        let [first, second, third] = self.0;
        let rank = select_unpredictable(distance == third, 2, REPEATS as u8);
        let rank = select_unpredictable(distance == second, 1, rank);
        select_unpredictable(distance == first, 0, rank)
    }

    /// Moves `distance` to the front.
    #[inline(always)]
    pub fn enter(&mut self, distance: u32) {
        let [first, second, third] = self.0;
        let kept = select_unpredictable(distance == second, third, second);
        let third = select_unpredictable(distance == first, third, kept);
        self.0 = [distance, select_unpredictable(distance == first, second, first), third];
    }

    /// The distance of this rank, or else the `new` one. It moves to the front.
    #[inline(always)]
    pub fn take(&mut self, rank: u32, new: u32) -> u32 {
        let [first, second, third] = self.0;
        let distance = select_unpredictable(rank == 2, third, new);
        let distance = select_unpredictable(rank == 1, second, distance);
        self.promote(select_unpredictable(rank == 0, first, distance), rank);
        self.0[0]
    }

    #[inline(always)]
    fn promote(&mut self, distance: u32, rank: u32) {
        let [first, second, third] = self.0;
        let third = select_unpredictable(rank < 2, third, second);
        self.0 = [distance, select_unpredictable(rank == 0, second, first), third];
    }
}
