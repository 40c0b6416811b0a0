//! Chunks, and the window that a run of them shares.
//!
//! A copy may reach back to its window's start and no further, so each window decodes alone. Threads,
//! ranges and recovery rest on that.

/// The length of every chunk but a stream's last.
pub const CHUNK_LEN: usize = 1 << 20;

/// The length of a stream's windows, as a power of two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Window(u8);

impl Window {
    /// Each chunk stands alone.
    pub const CHUNK: Self = Self(CHUNK_LEN.ilog2() as u8);
    /// That of a stream whose header names none.
    pub const DEFAULT: Self = Self(23);
    /// That of `--long`, and the largest that a reader takes unasked.
    pub const LONG: Self = Self(27);
    pub const LARGEST: Self = Self(30);

    /// The one that is nearest to 2^`log` bytes.
    pub fn nearest(log: u32) -> Self {
        Self(log.clamp(Self::CHUNK.0.into(), Self::LARGEST.0.into()) as u8)
    }

    pub fn log(self) -> u8 {
        self.0
    }

    pub fn len(self) -> usize {
        1 << self.0
    }

    pub fn chunks(self) -> usize {
        self.len() / CHUNK_LEN
    }

    /// How many chunks of its window come before the one at `index` in its stream.
    pub fn slot(self, index: u64) -> usize {
        (index % self.chunks() as u64) as usize
    }

    /// The largest that a reader takes, if its user has asked for `long`.
    pub fn limit(long: Option<Self>) -> Self {
        long.map_or(Self::LONG, |long| long.max(Self::LONG))
    }
}
