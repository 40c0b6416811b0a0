//! Finds the length of a row: the distance at which the numbers rise and fall together.
//!
//! Only the signs of the slopes are compared. That needs no sense of scale, and one vector addition
//! tries 64 lags on a place.

use super::Depth;
use super::cost::places;
use crate::array::planes::Planes;
use crate::buffer::Buffer;
use crate::kernel::{Kernel, STEP, with_width};

/// The numbers at the end of a window, among which the places lie.
const TAIL: usize = 2048;
const PLACES: usize = 48;
/// The kernel tries this many lags at a time.
const BATCH: usize = 4 * STEP;

#[derive(Clone, Default)]
pub struct RowFinder {
    signs: Buffer,
    /// From the longest lag down to 1.
    scores: Vec<i16>,
}

impl RowFinder {
    /// The likeliest lengths, best first. Slopes are taken over `lag` numbers.
    pub fn rows(
        &mut self,
        kernel: Kernel,
        planes: &mut Planes,
        lag: usize,
        depth: &Depth,
    ) -> Vec<usize> {
        let len = planes.len();
        let reach = (depth.longest_row / planes.count().min(2)).min(len / 4) / BATCH * BATCH;
        if reach == 0 {
            return Vec::new();
        }
        let tail = TAIL.min(reach);
        self.scores.clear();
        self.scores.resize(reach, 0);
        let (signs, mut tried) = (self.signs.get(reach + tail), 0);
        // Blank windows say nothing, so some more are kept in hand.
        let starts: Vec<_> = places(3 * depth.windows, len - reach - tail).collect();
        for &start in [1, 0, 2].into_iter().flat_map(|i| starts[i..].iter().step_by(3)) {
            with_width!(planes.count(), W => kernel.slopes::<W>(planes.view(), start, lag, signs));
            let (mut rises, mut falls) = (Vec::with_capacity(PLACES), Vec::with_capacity(PLACES));
            for (i, share) in signs[reach..].chunks(tail / PLACES).take(PLACES).enumerate() {
                if let Some(at) = share.iter().position(|&sign| sign != 0) {
                    let side = if share[at] == 1 { &mut rises } else { &mut falls };
                    side.push(i * (tail / PLACES) + at);
                }
            }
            kernel.correlate(signs, &rises, &falls, &mut self.scores);
            tried += rises.len() + falls.len();
            if tried >= depth.windows * PLACES * 9 / 10 {
                break;
            }
        }
        self.peaks(depth.rows)
    }

    fn peaks(&self, most: usize) -> Vec<usize> {
        let reach = self.scores.len();
        // The shortest lags are tried anyway.
        let scores = &self.scores[..reach - 4];
        let highest = |scores: &[i16]| scores.iter().copied().fold(0, i16::max);
        let floor = (highest(scores) * 2 / 3).max(1);
        let mut peaks = Vec::new();
        for (i, batch) in scores.chunks(32).enumerate().filter(|(_, it)| highest(it) >= floor) {
            let best = highest(batch);
            let at = batch.iter().rposition(|&score| score == best).unwrap_or(0);
            peaks.push((-best, reach - 32 * i - at));
        }
        peaks.sort_unstable();
        peaks.into_iter().take(most).map(|(_, lag)| lag).collect()
    }
}
