//! The first look: counts of bytes tell whether planes pay with no other step. It is all that
//! `--fast` asks.

use std::ops::Range;

use super::Candidate;
use crate::array::{Plain, Plan, Width};
use crate::block::sample::{self, Cost, RUN, places, trees};
use crate::huffman::Frequencies;
use crate::kernel::Kernel;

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

    /// Text has spaces, line ends or commas, and hardly any byte that UTF-8 text does not use.
    fn is_text(&self) -> bool {
        let sum = |ranges: &[Range<usize>]| {
            let counts = self
                .counts
                .iter()
                .flat_map(|counts| ranges.iter().flat_map(|range| &counts.0[range.clone()]));
            counts.sum::<u32>() as usize
        };
        sum(&[0..9, 14..27, 0xf5..0x100]) < self.len / 128
            && sum(&[9..14, 32..33, 44..45]) > self.len / 128
    }

    /// What a byte would take in `width` planes.
    fn cost(&self, kernel: Kernel, width: usize, chunk_len: usize) -> Cost {
        let plane = |plane: usize| {
            let mut counts = Frequencies::ZERO;
            self.counts.iter().skip(plane).step_by(width).for_each(|more| counts += more);
            sample::entropy(kernel, &counts, self.len / width)
        };
        (0..width).map(plane).sum::<u64>() / width as u64 + trees(width, chunk_len)
    }
}

/// The plain form that a sample of a chunk favours.
#[derive(Clone, Copy)]
pub struct Look {
    pub best: Candidate,
    /// The cost of the bytes as they come.
    pub as_bytes: Cost,
    /// Whether they are counted much as text is.
    pub is_text: bool,
}

impl Look {
    pub fn of(kernel: Kernel, bytes: &[u8], hasty: bool) -> Self {
        // Planes take time, and break up the patterns that coded bitmaps feed on: each doubling must
        // gain a hundredth, or two where the sample is smaller.
        let (share, percent) = if hasty { (256, 2) } else { (64, 1) };
        let runs = sample::runs(
            bytes,
            (bytes.len() / RUN / share).max((bytes.len() / RUN / 4).clamp(24, 64)),
        );
        let plain = Positions::of(runs.clone(), false);
        if plain.len == 0 {
            return Self {
                best: Candidate { plan: Plan::Bytes, cost: 0 },
                as_bytes: 0,
                is_text: false,
            };
        }
        let cost = |positions: &Positions, width: usize| positions.cost(kernel, width, bytes.len());
        let price = |cost: Cost, width: Width| {
            cost + cost * percent * u64::from((width as u32).ilog2()) / 100
        };
        let in_bytes = cost(&plain, 1);
        let mut best = (in_bytes, None, in_bytes);
        let mut consider = |positions: &Positions, rotated: bool| {
            for width in Width::ALL {
                let cost = cost(positions, width as usize);
                best = best.min((price(cost, width), Some(Plain { width, rotated }), cost));
            }
            best.0
        };
        let is_text = plain.is_text() && (4 * sample::PARTS..7 * sample::PARTS).contains(&in_bytes);
        if !is_text && consider(&plain, false) < in_bytes {
            consider(&Positions::of(runs, true), true);
        }
        let (_, plain, cost) = best;
        Self {
            best: Candidate { plan: plain.map_or(Plan::Bytes, Plan::Plain), cost },
            as_bytes: in_bytes,
            is_text,
        }
    }

    /// Its cost if each short stretch gets trees of its own for free, by a few such stretches. Where the
    /// bytes drift, that is far below the cost with one tree for all.
    pub fn local_cost(&self, kernel: Kernel, bytes: &[u8]) -> Cost {
        const STRETCHES: usize = 6;
        let (width, rotated) =
            (self.width(), matches!(self.best.plan, Plan::Plain(plain) if plain.rotated));
        let len = (8 << 10) * width;
        if bytes.len() < STRETCHES * len {
            return self.best.cost.saturating_sub(trees(width, bytes.len()));
        }
        let cost = |start: usize| {
            let runs = sample::runs(&bytes[start / RUN * RUN..][..len], 6 * width);
            Positions::of(runs, rotated).cost(kernel, width, usize::MAX)
        };
        places(STRETCHES, bytes.len() - len).map(cost).sum::<u64>() / STRETCHES as u64
    }

    /// How many planes it has.
    pub fn width(&self) -> usize {
        self.best.plan.width()
    }
}
