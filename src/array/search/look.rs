//! The first look: counts of bytes tell whether planes pay with no other step.

use std::ops::Range;

use super::{Glance, Scored};
use crate::array::{Plain, Recipe, Width};
use crate::block::sample::{self, places, trees};
use crate::cost::{BIT, Cost};
use crate::huffman::Frequencies;
use crate::kernel::{Kernel, LINE};

/// A short array gets one line in so many counted, but no fewer and no more than this range.
const SHORT_SHARE: usize = 4;
const SHORT_LINES: (usize, usize) = (24, 64);
/// Text has over one byte in so many that parts words, and fewer that UTF-8 text does not use.
const TEXT_SHARE: usize = 128;
/// What the bytes of text cost. Digits and DNA cost less, and may be numbers of a fixed width.
const TEXT_COSTS: Range<Cost> = 4 * BIT..7 * BIT;
/// From this cost on, bytes are noise but for a few stretches at most.
const NEARLY_NOISE: Cost = 7 * BIT + BIT / 2;
/// To see a drift, so many stretches are counted, each about a block long and by so many lines a plane.
const STRETCHES: usize = 6;
const STRETCH: usize = 8 << 10;
const STRETCH_LINES: usize = 6;

/// The counts of a sample's bytes by their position in 8, from which those of any plane follow.
struct Positions {
    counts: [Frequencies; 8],
    len: usize,
}

impl Positions {
    fn of<'a>(lines: impl Iterator<Item = &'a [u8; LINE]>, rotated: bool) -> Self {
        let mut positions = Self { counts: [Frequencies::ZERO; 8], len: 0 };
        for line in lines {
            let words = line.as_chunks().0;
            // The bit that enters the line is not in the sample, so one like it stands in.
            let mut before = u64::from_le_bytes(words[words.len() - 1]);
            for &word in words {
                let word = u64::from_le_bytes(word);
                let seen = if rotated { word << 1 | before >> 63 } else { word };
                for (counts, byte) in positions.counts.iter_mut().zip(seen.to_le_bytes()) {
                    counts.0[usize::from(byte)] += 1;
                }
                before = word;
            }
            positions.len += LINE;
        }
        positions
    }

    /// Spaces, line ends and commas part words.
    fn is_text(&self) -> bool {
        let sum = |ranges: &[Range<usize>]| {
            let counts = self
                .counts
                .iter()
                .flat_map(|counts| ranges.iter().flat_map(|range| &counts.0[range.clone()]));
            counts.sum::<u32>() as usize
        };
        sum(&[0..9, 14..27, 0xf5..0x100]) < self.len / TEXT_SHARE
            && sum(&[9..14, 32..33, 44..45]) > self.len / TEXT_SHARE
    }

    /// What a byte would take in `width` planes.
    fn cost(&self, kernel: Kernel, width: usize, chunk_len: usize) -> Cost {
        let plane = |plane: usize| {
            let mut counts = Frequencies::ZERO;
            self.counts.iter().skip(plane).step_by(width).for_each(|more| counts += more);
            let entropy = sample::entropy(kernel, &counts, self.len / width);
            // A run needs no tree.
            entropy + if entropy > 0 { trees(width, chunk_len) } else { 0 }
        };
        (0..width).map(plane).sum::<u64>() / width as u64
    }
}

/// The plain form that a sample of a chunk favours.
#[derive(Clone, Copy)]
pub struct Look {
    pub best: Scored,
    /// The cost of the bytes as they come.
    pub as_bytes: Cost,
    /// Whether they are counted much as text is.
    pub is_text: bool,
}

impl Look {
    pub fn of(kernel: Kernel, bytes: &[u8], glance: Glance) -> Self {
        let all = bytes.len() / LINE;
        let count =
            (all / glance.share).max((all / SHORT_SHARE).clamp(SHORT_LINES.0, SHORT_LINES.1));
        let lines = sample::lines(bytes, count);
        let plain = Positions::of(lines.clone(), false);
        if plain.len == 0 {
            return Self {
                best: Scored { recipe: Recipe::BYTES, cost: 0 },
                as_bytes: 0,
                is_text: false,
            };
        }
        let cost = |positions: &Positions, width: usize| positions.cost(kernel, width, bytes.len());
        let price = |cost: Cost, width: Width| {
            cost + cost * glance.plane_price * u64::from((width as u32).ilog2()) / 100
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
        let is_text = plain.is_text() && TEXT_COSTS.contains(&in_bytes);
        if !is_text && consider(&plain, false) < in_bytes {
            consider(&Positions::of(lines, true), true);
        }
        let (_, plain, cost) = best;
        Self {
            best: Scored { recipe: plain.map_or(Recipe::BYTES, Recipe::of_plain), cost },
            as_bytes: in_bytes,
            is_text,
        }
    }

    /// The cost of its planes if they get new trees where their bytes drift, as blocks do.
    pub fn local_cost(&self, kernel: Kernel, bytes: &[u8]) -> Cost {
        let (width, len) = (self.width(), STRETCH * self.width());
        if bytes.len() < STRETCHES * len {
            return self.best.cost;
        }
        let cost = |start: usize| {
            let lines = sample::lines(&bytes[start / LINE * LINE..][..len], STRETCH_LINES * width);
            Positions::of(lines, self.best.recipe.rotated).cost(kernel, width, len)
        };
        let local = places(STRETCHES, bytes.len() - len).map(cost).sum::<u64>() / STRETCHES as u64;
        local.min(self.best.cost)
    }

    /// How many planes it has.
    pub fn width(&self) -> usize {
        self.best.recipe.words.width
    }

    pub fn is_noise(&self) -> bool {
        self.as_bytes >= NEARLY_NOISE && self.width() == 1
    }
}
