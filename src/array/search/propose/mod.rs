//! What each step proposes. A proposer may take a cheap look of its own to keep its list short, but
//! it judges nothing: all that it proposes is scored alike.

mod columns;
mod decimals;
mod factor;
mod lags;
mod palette;
mod rows;
mod sparse;
mod words;

use super::period::Period;
use super::{Breadth, Look, Sampled, Scored};
use crate::array::recipe::MOST_PLANES;
use crate::array::steps::differences::Lags;
use crate::array::steps::palette::Palette;
use crate::array::{Recipe, Words};
use crate::block::sample::places;
use crate::cost::Cost;
use crate::kernel::Kernel;
pub use rows::Signs;
pub use words::against;

/// It gets the recipes that were scored so far, best first.
pub type Proposer = fn(&mut Evidence, &[Scored], &mut Palette) -> Vec<Recipe>;

/// These find what the numbers are: their words, and what those stand for.
pub const NUMBERS: [Proposer; 6] = [
    words::propose,
    columns::records,
    decimals::propose,
    factor::propose,
    sparse::propose,
    palette::propose,
];
/// These find how they follow from each other. Each turn of `lags` changes one of them, and there may be three.
pub const NEIGHBOURS: [Proposer; 5] =
    [lags::propose, lags::propose, lags::propose, columns::propose, words::reconsider];

/// What the proposers know of the array.
pub struct Evidence<'a> {
    kernel: Kernel,
    array: Sampled<'a>,
    /// Those that samples are taken from.
    bytes: &'a [u8],
    breadth: Breadth,
    /// The cost of the best recipe so far.
    pub least: Cost,
    /// A recipe that costs more than this will not be run.
    pub bound: Cost,
    look: Look,
    period: Period,
    /// The likeliest ways to read words, of each width that fits the period.
    ways: Vec<Vec<Words>>,
    signs: &'a mut Signs,
    /// The lengths of rows and frames, and the length of the pixel that they were sought with.
    rows: (Vec<usize>, usize),
}

impl<'a> Evidence<'a> {
    /// `None` if the array is short, and neither its counts nor its period show numbers.
    pub fn of(
        kernel: Kernel,
        array: Sampled<'a>,
        look: &Look,
        breadth: Breadth,
        signs: &'a mut Signs,
    ) -> Option<Self> {
        let bytes = array.bytes();
        let unlikely = bytes.len() < breadth.short && look.width() == 1;
        let mut period = Some(Period::of(kernel, bytes, look, unlikely))
            .filter(|it| it.is_notable || !unlikely)?;
        let ways_of = |period: Period| -> Vec<_> {
            // Without a pattern, only the planes that the counts show can hold numbers.
            let fits = |&width: &usize| match period.is_notable {
                true => width == 2 || period.len.is_multiple_of(width),
                false => width == look.width() && width > 1,
            };
            // Where neighbours are not alike, no number of them shows much.
            let count = breadth.stretches / if period.is_notable { 2 } else { 8 };
            let widths = Words::WIDTHS.into_iter().filter(fits);
            widths.map(|width| words::ways(bytes, width, period.len, count)).collect()
        };
        let mut ways = ways_of(period);
        let words = ways.first().map_or(Words::plain(1), |ways| ways[0]);
        if !period.is_notable && !look.is_text && rows::stand_out(kernel, bytes, words, signs) {
            period = Period { len: words.width, is_notable: true };
            ways = ways_of(period);
        }
        Some(Self {
            kernel,
            array,
            bytes,
            breadth,
            bound: Cost::MAX,
            least: look.best.cost,
            look: *look,
            period,
            ways,
            signs,
            rows: (Vec::new(), 0),
        })
    }

    /// The best way of each width.
    fn words(&self) -> impl DoubleEndedIterator<Item = Words> {
        self.ways.iter().map(|ways| ways[0])
    }

    /// `count` words from all over the array.
    fn sample(&self, words: Words, count: usize) -> impl Iterator<Item = u64> + use<'a> {
        let (bytes, all) = (self.bytes, words.count(self.bytes.len() - 8));
        places(count.min(all), all).map(move |i| words.read(&bytes[words.head + i * words.width..]))
    }

    /// How many of these words lie between likest neighbours.
    fn lag(&self, words: Words) -> usize {
        let len = self.period.len;
        if len.is_multiple_of(words.width) { len / words.width } else { len }
    }

    /// A new kind of number with a column for each in the period: as it is, and as differences.
    fn openings(&self, recipe: Recipe) -> [Recipe; 2] {
        let lag = self.lag(recipe.words);
        // A period that is too long for a record may still be a few records.
        let mut columns = (1..=MOST_PLANES / recipe.numbers().width).rev();
        let columns = columns.find(|&columns| lag.is_multiple_of(columns)).unwrap_or(1);
        [Lags::NONE, Lags::NONE.and(lag)].map(|lags| Recipe { lags, columns, ..recipe })
    }
}
