//! The form of a chunk's payload, and how the encoder tells whether it holds an array of numbers.

use crate::block::sample::{self, PARTS, RUN};
use crate::huffman::Frequencies;
use crate::kernel::Kernel;

/// The length of the numbers in an array, and so its number of planes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Width {
    Two = 2,
    Four = 4,
    Eight = 8,
}

impl Width {
    pub const ALL: [Self; 3] = [Self::Two, Self::Four, Self::Eight];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Form {
    /// The bytes as they are, with no blocks.
    Stored,
    /// Blocks of the bytes in their order.
    Bytes,
    /// Blocks of each plane in turn.
    Planes { width: Width, rotated: bool },
}

impl Form {
    pub const ALL: [Self; 8] = [
        Self::Stored,
        Self::Bytes,
        Self::Planes { width: Width::Two, rotated: false },
        Self::Planes { width: Width::Four, rotated: false },
        Self::Planes { width: Width::Eight, rotated: false },
        Self::Planes { width: Width::Two, rotated: true },
        Self::Planes { width: Width::Four, rotated: true },
        Self::Planes { width: Width::Eight, rotated: true },
    ];

    /// Its number in a chunk's tag.
    pub fn number(self) -> u8 {
        match self {
            Self::Stored => 0,
            Self::Bytes => 1,
            Self::Planes { width, rotated } => {
                1 + (width as u8).ilog2() as u8 + 8 * u8::from(rotated)
            }
        }
    }
}

/// The length of plane `plane` of `width`, in a chunk of `len` bytes.
pub fn plane_len(len: usize, width: usize, plane: usize) -> usize {
    (len + width - 1 - plane) / width
}

/// The counts of a sample's bytes by their position in 8, from which those of any plane follow.
struct Positions {
    counts: [Frequencies; 8],
    len: usize,
}

impl Positions {
    fn of<'a>(runs: impl Iterator<Item = &'a [u8; RUN]>, rotated: bool) -> Self {
        let mut positions = Self { counts: [Frequencies::ZERO; 8], len: 0 };
        for run in runs {
            let words = run.as_chunks().0;
            // The bit that enters the run is not in the sample, so one like it stands in.
            let mut before = u64::from_le_bytes(words[words.len() - 1]);
            for &word in words {
                let word = u64::from_le_bytes(word);
                let seen = if rotated { word << 1 | before >> 63 } else { word };
                for (counts, byte) in positions.counts.iter_mut().zip(seen.to_le_bytes()) {
                    counts.0[usize::from(byte)] += 1;
                }
                before = word;
            }
            positions.len += RUN;
        }
        positions
    }

    /// The bits that a byte would take in `width` planes, in [`PARTS`].
    fn cost(&self, kernel: Kernel, width: usize, chunk_len: usize) -> u64 {
        let plane = |plane: usize| {
            let mut counts = Frequencies::ZERO;
            self.counts.iter().skip(plane).step_by(width).for_each(|more| counts += more);
            sample::entropy(kernel, &counts, self.len / width)
        };
        let trees = width as u64 * TREE_BITS * PARTS / chunk_len as u64;
        (0..width).map(plane).sum::<u64>() / width as u64 + trees
    }
}

/// About what another plane's tree costs.
const TREE_BITS: u64 = 600;

/// The form that a sample of a chunk favours.
pub struct Advice {
    pub form: Form,
    /// Whether it is planes, by so little that coded bitmaps could turn the scale.
    pub narrowly: bool,
}

pub fn advise(kernel: Kernel, bytes: &[u8]) -> Advice {
    let runs = sample::runs(bytes, (bytes.len() / RUN / 64).max(64));
    let plain = Positions::of(runs.clone(), false);
    if plain.len == 0 {
        return Advice { form: Form::Bytes, narrowly: false };
    }
    let cost = |positions: &Positions, width: usize| positions.cost(kernel, width, bytes.len());
    // Planes take time, and break up the patterns that coded bitmaps feed on: each doubling must
    // gain a hundredth.
    let toll = |cost: u64, width: Width| cost + cost * u64::from((width as u32).ilog2()) / 100;
    let in_bytes = cost(&plain, 1);
    let mut best = (in_bytes, Form::Bytes);
    let mut consider = |positions: &Positions, rotated: bool| {
        for width in Width::ALL {
            let cost = toll(cost(positions, width as usize), width);
            best = best.min((cost, Form::Planes { width, rotated }));
        }
        best.0
    };
    if consider(&plain, false) < in_bytes {
        consider(&Positions::of(runs, true), true);
    }
    let (cost, form) = best;
    Advice { form, narrowly: form != Form::Bytes && in_bytes <= cost + cost / 32 }
}
