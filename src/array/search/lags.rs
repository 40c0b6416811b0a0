//! Chooses the lags and the columns for numbers that are in planes.
//!
//! Many sets of lags are ranked by how many bits their differences have, which is quick. The best
//! of them are then weighed by the entropy of their planes, which is what the blocks will cost.

use super::Depth;
use super::cost::{Cost, bits, places, tolled, trees};
use super::period::columns_in;
use super::rows::RowFinder;
use crate::array::Recipe;
use crate::array::planes::Planes;
use crate::array::recipe::MOST_PLANES;
use crate::array::steps::differences::{Lags, MOST_LAGS};
use crate::huffman::Frequencies;
use crate::kernel::{Kernel, STEP, with_width};

const MOST_PERIODS_BACK: usize = 4;
const MOST_ROWS_BACK: usize = 32;

#[derive(Clone, Default)]
pub struct LagFinder {
    rows: RowFinder,
    sample: Planes,
    counts: Vec<Frequencies>,
}

/// A recipe with its lags and columns, and two costs on one sample.
pub struct Refined {
    pub recipe: Recipe,
    pub cost: Cost,
    /// With the one lag that the search began from.
    pub began_at: Cost,
}

impl LagFinder {
    /// `period` is the distance in numbers to the likest neighbour.
    pub fn refine(
        &mut self,
        kernel: Kernel,
        planes: &mut Planes,
        recipe: Recipe,
        period: usize,
        depth: &Depth,
    ) -> Refined {
        let (width, len) = (planes.count(), planes.len());
        let fits = |columns: &usize| columns * width <= MOST_PLANES;
        let rows = self.rows.rows(kernel, planes, period, depth);
        let count = (depth.steps / width.min(4)).min(len / STEP);
        let places: Vec<_> = places(count, len - STEP + 1).collect();
        let mut trial = Trial { kernel, planes, finder: self, places, recipe };

        let (start, columns) = (Lags::NONE.and(period), columns_in(period, width));
        let periods = (1..=MOST_PERIODS_BACK).map(|i| i * period);
        let mut lags: Vec<usize> =
            (1..=depth.longest_short_lag).chain(periods).chain([columns]).collect();
        lags.extend(trial.best_rows(start, rows));
        lags.sort_unstable();
        lags.dedup();

        let began_at = trial.weigh(start, columns);
        let mut best = (tolled(began_at, depth.lag_toll), start, began_at);
        for lags in trial.shortlist(&lags, depth).into_iter().filter(|&lags| lags != start) {
            let cost = trial.weigh(lags, columns);
            best = best.min((tolled(cost, depth.lag_toll * lags.len() as u64), lags, cost));
        }

        let (_, lags, cost) = best;
        let toll = |cost, columns| tolled(cost, if columns > 1 { depth.column_toll } else { 0 });
        let mut best = (toll(cost, columns), columns, cost);
        let mut others: Vec<_> = (1..=depth.channels).chain(lags.iter().copied()).collect();
        others.sort_unstable();
        others.dedup();
        for columns in others.into_iter().filter(|other| *other != columns && fits(other)) {
            let cost = trial.weigh(lags, columns);
            best = best.min((toll(cost, columns), columns, cost));
        }
        let (_, columns, cost) = best;
        Refined { recipe: Recipe { lags, columns, ..recipe }, cost, began_at }
    }
}

/// Tries lags on the steps of numbers at some places.
struct Trial<'a> {
    kernel: Kernel,
    planes: &'a mut Planes,
    finder: &'a mut LagFinder,
    places: Vec<usize>,
    recipe: Recipe,
}

impl Trial<'_> {
    /// The two rows that do best with or without `start`, and the best one's neighbours.
    fn best_rows(&mut self, start: Lags, rows: Vec<usize>) -> Vec<usize> {
        let without = self.rank(start);
        let mut rank =
            |row: usize| (self.rank(start.and(row)).min(self.rank(Lags::NONE.and(row))), row);
        let mut ranked: Vec<_> = rows.into_iter().map(&mut rank).collect();
        if let Some(&(_, best)) = ranked.iter().min() {
            ranked.extend([best - 1, best + 1].map(&mut rank));
        }
        if let Some(&(least, best)) = ranked.iter().min() {
            // Several rows back may have won by chance, so a shorter row need only gain most of that.
            let shorter = (2..=MOST_ROWS_BACK).rev().filter(|&rows| best.is_multiple_of(rows));
            let mut shorter = shorter.map(|rows| best / rows).filter(|&row| row > 4).map(rank);
            if let Some((_, row)) =
                shorter.find(|&(bits, _)| bits <= least + without.saturating_sub(least) / 8)
            {
                return vec![row];
            }
        }
        ranked.sort_unstable();
        ranked.into_iter().take(2).map(|(_, row)| row).collect()
    }

    /// The best few sets of each size, each grown from the best of the size before.
    fn shortlist(&mut self, lags: &[usize], depth: &Depth) -> Vec<Lags> {
        let (mut list, mut beam) = (vec![Lags::NONE], vec![Lags::NONE]);
        let mut least = u64::MAX;
        for _ in 0..MOST_LAGS {
            let mut sets: Vec<_> =
                beam.iter().flat_map(|set| lags.iter().map(|&lag| set.and(lag))).collect();
            sets.sort_unstable();
            sets.dedup();
            let mut ranked: Vec<_> = sets.into_iter().map(|set| (self.rank(set), set)).collect();
            ranked.sort_unstable();
            if ranked[0].0 > least.saturating_add(least / 1000 * depth.doubt) {
                break;
            }
            least = least.min(ranked[0].0);
            beam = ranked.iter().take(depth.beam).map(|&(_, set)| set).collect();
            list.extend(&beam);
        }
        list
    }

    /// Puts the differences at every `stride`th place in the sample, and gives their number.
    fn take(&mut self, lags: Lags, stride: usize) -> usize {
        let places: Vec<_> = self.places.iter().copied().step_by(stride).collect();
        let sample = self.finder.sample.reset(self.planes.count(), places.len() * STEP);
        with_width!(sample.count(), W => {
            self.kernel.try_differences::<W>(self.planes.view(), &lags, &places, sample.numbers())
        });
        sample.len()
    }

    fn rank(&mut self, lags: Lags) -> u64 {
        let len = self.take(lags, 2);
        let sample = &mut self.finder.sample;
        with_width!(sample.count(), W => self.kernel.significant_bits::<W>(sample.view(), len))
    }

    fn weigh(&mut self, lags: Lags, columns: usize) -> Cost {
        let (len, mut sum) = (self.take(lags, 1), 0);
        let LagFinder { sample, counts, .. } = self.finder;
        for plane in sample.each() {
            counts.clear();
            counts.resize(columns, Frequencies::ZERO);
            for (step, place) in plane.as_chunks::<STEP>().0.iter().zip(&self.places) {
                // Most high planes are mostly zeros, which would all wait on one counter.
                if columns == 1 && *step == [0; STEP] {
                    counts[0].0[0] += STEP as u32;
                    continue;
                }
                let mut column = place % columns;
                for &byte in step {
                    counts[column].0[usize::from(byte)] += 1;
                    column = if column + 1 == columns { 0 } else { column + 1 };
                }
            }
            let bits = |counts: &Frequencies| bits(self.kernel, counts, counts.total());
            sum += counts.iter().map(bits).sum::<u64>();
        }
        let width = self.recipe.words.width;
        sum / (len * width) as u64 + trees(sample.count() * columns, self.planes.len() * width)
    }
}
