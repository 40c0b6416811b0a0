//! Scores a recipe: runs its real steps on a sample, and weighs the planes that come out.
//!
//! The sample is short stretches of words from all over the array. A difference also needs the words a
//! lag before those, so the same stretches are gathered from there too, and laid in front:
//!
//! ```text
//! lags 1 and 500   [ those - 501 | those - 500 | those - 1 | stretches ]   lags N and 2N
//! ```

use std::convert::Infallible;

use super::Sampled;
use crate::array::pipeline::{Input, Pipeline};
use crate::array::planes::Planes;
use crate::array::steps::differences::Lags;
use crate::array::steps::palette::Palette;
use crate::array::{Recipe, Words};
use crate::block::sample::{places, plane_bits, trees};
use crate::buffer::Buffer;
use crate::cost::Cost;
use crate::kernel::{Kernel, LINE};

/// Most words and records fit a stretch of this length. So most recipes are scored on the very same
/// bytes, and the luck of the sample drops out.
const STRETCH: usize = 48;
/// The sample is weighed in this many pieces, be they planes or stretches of one. That follows a
/// drift as blocks do, and gives every recipe the same error from small counts.
const PIECES: usize = 8;
const SHORTEST_PIECE: usize = 512;

#[derive(Clone, Default)]
pub struct Sample {
    bytes: Buffer,
    base: Buffer,
    palette: Planes,
    counter: Buffer,
}

pub struct Scorer<'a> {
    pub kernel: Kernel,
    pub array: Sampled<'a>,
    pub stretches: usize,
    pub sample: &'a mut Sample,
    pub pipeline: &'a mut Pipeline,
    /// What the palette of these words takes, once that is known.
    pub palette_bits: Option<(Words, u64)>,
}

impl Scorer<'_> {
    /// The cost of `recipe`, by one in `share` of the sample's stretches. A palette has been collected.
    pub fn score(
        &mut self,
        recipe: &Recipe,
        base: Option<&[u8]>,
        palette: &Palette,
        share: usize,
    ) -> Cost {
        let (kernel, len) = (self.kernel, self.array.range().len());
        let range = recipe.words.body(len);
        let (body, own_bits) = match recipe.palette {
            Some(_) => {
                let (width, index) = (recipe.words.width, recipe.numbers().width);
                let first = (self.array.start + range.start) / width;
                let indices = &palette.indices()[first * index..][..range.len() / width * index];
                (indices, self.palette_bits(recipe.words, palette))
            }
            None => (&self.array.bytes()[range.clone()], 0),
        };
        let layout = Layout::of(recipe, body.len(), self.stretches, share);
        let Sample { bytes, base: base_bytes, counter, .. } = &mut *self.sample;
        let input = Input {
            body: layout.gather(body, bytes),
            base: base.map(|base| layout.gather(&base[range], base_bytes)),
            history: (layout.backs.len() - 1) * layout.numbers(),
            neighbour: layout.numbers() / recipe.columns,
        };
        let (mut bits, mut planes) = (0, 0);
        let piece = (layout.numbers() * layout.width * share).div_ceil(PIECES).max(SHORTEST_PIECE);
        let weigh = |plane: &[u8]| {
            let pieces = plane.chunks(plane.len().div_ceil((plane.len() / piece).max(1)).max(1));
            let more: u64 = pieces.map(|piece| plane_bits(kernel, piece, counter)).sum();
            (bits, planes) = (bits + more, planes + usize::from(more > 0));
            Ok::<(), Infallible>(())
        };
        let Ok(()) = match recipe.plain().filter(|_| base.is_none()) {
            Some(form) => self.pipeline.plain(kernel, input.body, form, weigh),
            None => {
                let recipe = Recipe { lags: layout.lags(recipe), ..*recipe };
                self.pipeline.start(kernel, input, &recipe);
                self.pipeline.finish(kernel, input, &recipe, weigh)
            }
        };
        let cost = bits / (layout.numbers() * recipe.words.width) as u64;
        // The sample may well miss the first rows, which have none before them.
        let start = cost * layout.backs[0] as u64 / body.len() as u64;
        cost + start + own_bits / self.array.whole.len() as u64 + trees(planes, len)
    }

    fn palette_bits(&mut self, words: Words, palette: &Palette) -> u64 {
        let Self { kernel, sample: Sample { palette: planes, counter, .. }, palette_bits, .. } =
            self;
        let known = palette_bits.filter(|known| known.0 == words).map(|known| known.1);
        let bits = known.unwrap_or_else(|| {
            palette.split(*kernel, planes);
            planes.each().map(|plane| plane_bits(*kernel, &plane[..palette.len()], counter)).sum()
        });
        palette_bits.insert((words, bits)).1
    }
}

/// Where a sample's bytes come from. All of it counts bytes.
struct Layout {
    /// The start of each stretch, which is that of a record.
    starts: Vec<usize>,
    /// The length of a stretch: whole records, and at most a line.
    stretch: usize,
    /// How far before the stretches each copy of them lies. The last is 0.
    backs: Vec<usize>,
    width: usize,
}

impl Layout {
    fn of(recipe: &Recipe, len: usize, stretches: usize, share: usize) -> Self {
        let (width, record) = (recipe.numbers().width, recipe.numbers().width * recipe.columns);
        let stretch = if STRETCH.is_multiple_of(record) { STRETCH } else { LINE / record * record };
        // A short array is taken whole, and no stretch twice.
        let (all, mut backs) = (len / stretch, vec![0]);
        let starts = places(stretches.min(all), all).step_by(share).map(|i| i * stretch).collect();
        let differenced = (recipe.differenced != 0).then_some(recipe.columns);
        for lag in differenced.iter().chain(&*recipe.lags) {
            backs = backs.iter().map(|back| back + lag * width).chain(backs.clone()).collect();
        }
        Self { starts, stretch, backs, width }
    }

    /// How many numbers one copy of the stretches has.
    fn numbers(&self) -> usize {
        self.starts.len() * self.stretch / self.width
    }

    /// The lags that have the effect in the sample which the recipe's have in the array.
    fn lags(&self, recipe: &Recipe) -> Lags {
        let first = self.backs.len() >> recipe.lags.len();
        (0..recipe.lags.len()).fold(Lags::NONE, |lags, i| lags.and((first << i) * self.numbers()))
    }

    /// What lies before the array's start is zeros, as it is for the steps.
    fn gather<'b>(&self, bytes: &[u8], buffer: &'b mut Buffer) -> &'b [u8] {
        let len = self.backs.len() * self.starts.len() * self.stretch;
        let (sample, mut done) = (buffer.get(len + LINE), 0);
        for &back in &self.backs {
            for &start in &self.starts {
                let room = &mut sample[done..done + LINE];
                match start.checked_sub(back).and_then(|from| bytes.get(from..from + LINE)) {
                    Some(stretch) => room.copy_from_slice(stretch),
                    None => {
                        let there = &bytes[start.saturating_sub(back)
                            ..(start + self.stretch).saturating_sub(back)];
                        room.fill(0);
                        room[self.stretch - there.len()..self.stretch].copy_from_slice(there);
                    }
                }
                done += self.stretch;
            }
        }
        &sample[..len]
    }
}
