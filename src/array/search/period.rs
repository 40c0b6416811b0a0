//! The first look: at which distance are bytes most alike, and is that worth a closer look?
//!
//! It takes a few microseconds, and is all that text, noise and most weights pay for the search.

use super::cost::places;
use crate::array::recipe::MOST_PLANES;
use crate::kernel::{Kernel, STEP};

#[derive(Clone, Copy, Debug)]
pub struct Period {
    /// The distance in bytes from a number to its likest neighbour.
    pub len: usize,
    /// Whether such neighbours are more alike than numbers that lie far apart.
    pub smooth: bool,
    /// Whether it shows records that the plain planes do not.
    pub records: bool,
}

/// How many steps of bytes each distance is tried on, and then the best of them.
const GLANCE: usize = 24;
const LOOK: usize = 128;
/// A difference of likeness counts from this many hundredths of a bit a byte.
const NOTABLE: u64 = 9;

impl Period {
    /// `width` is that of the best plain planes.
    pub fn of(kernel: Kernel, bytes: &[u8], width: usize) -> Self {
        // Where planes show numbers, a table's rows may be longer than any record.
        let longer = (1..=MOST_PLANES).map(|i| MOST_PLANES + i * width).filter(|_| width > 1);
        let lags: Vec<usize> =
            (1..=MOST_PLANES).chain(longer).filter(|&lag| lag <= bytes.len() / 8).collect();
        let weigh = |count: usize, lags: &[usize]| {
            let start = lags.iter().copied().max().unwrap_or(0);
            let places: Vec<_> =
                places(count, bytes.len() - start - STEP).map(|at| start + at).collect();
            let mut saved = vec![0; lags.len()];
            kernel.likeness(bytes, &places, lags, &mut saved);
            saved
        };
        let glance = weigh(GLANCE, &lags);
        let best = (0..lags.len()).rev().max_by_key(|&i| glance[i]).map_or(1, |i| lags[i]);

        // Any multiple of a record's length may have won, by chance.
        let mut rivals: Vec<usize> = (1..=best).filter(|&lag| best.is_multiple_of(lag)).collect();
        rivals.retain(|&lag| lag == best || lag <= MOST_PLANES && lag.is_multiple_of(width));
        let far = |lag: usize| (bytes.len() / 64 / lag).max(2) * lag;
        let others = [width, far(best), far(best) + width];
        let look = weigh(LOOK, &[&rivals[..], &others].concat());
        let (near, [planes, far, off_beat]) = look.split_last_chunk().expect("three were added");
        let notable = (LOOK * STEP) as u64 * NOTABLE / 100;
        let most = near.iter().copied().max().unwrap_or(0);
        let i = near.iter().position(|saved| saved + notable / 2 >= most).unwrap_or(0);
        Self {
            len: rivals[i],
            smooth: near[i] > far + notable,
            records: near[i] > planes + notable || *far > off_beat + 2 * notable,
        }
    }
}

/// The columns for numbers of `width` bytes that repeat after `period`. A period that is too long
/// for a record may still be a few records.
pub fn columns_in(period: usize, width: usize) -> usize {
    (1..=MOST_PLANES / width).rev().find(|&columns| period.is_multiple_of(columns)).unwrap_or(1)
}
