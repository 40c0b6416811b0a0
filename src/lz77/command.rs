//! Commands, and the batches in which they pass from one loop to the next.

use std::hint::{black_box, select_unpredictable};

use fearless_simd::{mask32x4, prelude::*, u8x16, u32x4};

pub const SHORTEST_COPY: usize = 3;
/// A copy at the repeat distance is cheap, so the greedy parser looks for it this far ahead of any other.
pub const HEAD_START: usize = 2;
/// So many commands stay in the first-level cache, beside the bytes that they work on.
pub const BATCH: usize = 512;

/// Take some literals, and then copy `len` bytes from `distance` back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Command {
    pub literals: usize,
    pub len: usize,
    pub distance: usize,
}

/// Where a parser's last copy ends, and its distance.
#[derive(Clone, Copy)]
pub struct LastCopy {
    pub end: usize,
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

    /// Gives each command the distance of its rank, unless that is [`REPEATS`]. Each moves to the front.
    #[inline(always)]
    pub fn take<S: Simd>(&mut self, simd: S, ranks: &[u8], distances: &mut [u32]) {
        // The command's own distance goes to the fourth lane, and one shuffle does the rest. If the
        // compiler saw the mask, it would take the vector apart into numbers.
        let is_own = black_box(mask32x4::from_bitmask(simd, 1 << REPEATS));
        let mut lanes = u32x4::load_array_ref(simd, &[self.0[0], self.0[1], self.0[2], 0]);
        for (distance, &rank) in distances.iter_mut().zip(ranks) {
            let bytes: u8x16<S> = is_own.select(u32x4::splat(simd, *distance), lanes).bitcast();
            let order = u8x16::load_array_ref(simd, &TO_FRONT[usize::from(rank) % TO_FRONT.len()]);
            lanes = bytes.swizzle_dyn(order).bitcast();
            *distance = lanes[0];
        }
        self.0 = [lanes[0], lanes[1], lanes[2]];
    }
}

/// For each of four lanes, the shuffle that moves it before the others.
static TO_FRONT: [[u8; 16]; REPEATS + 1] = {
    let (mut table, mut n) = ([[0; 16]; _], 0);
    while n < 4 * 16 {
        let (rank, lane) = (n / 16, n % 16 / 4);
        let from = if lane == 0 { rank } else { lane - (lane <= rank) as usize };
        table[rank][n % 16] = (4 * from + n % 4) as u8;
        n += 1;
    }
    table
};
