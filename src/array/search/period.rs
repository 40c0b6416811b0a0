//! At which distance are bytes most alike, and is that worth a closer look?
//!
//! It takes a few microseconds.

use super::Look;
use crate::array::recipe::MOST_PLANES;
use crate::block::sample::places;
use crate::kernel::{Kernel, LINE};

#[derive(Clone, Copy, Debug)]
pub struct Period {
    /// The distance in bytes from a number to its likest neighbour.
    pub len: usize,
    /// Whether such neighbours are more alike than numbers that lie far apart, or show records that
    /// the plain planes do not.
    pub is_notable: bool,
}

/// How many lines of bytes each distance is tried on, and then the best of them.
const GLANCE: usize = 24;
const LOOK: usize = 128;
/// A difference of likeness counts from this many hundredths of a bit a byte.
const NOTABLE: u64 = 9;
/// So many times that shows columns even in text.
const STRIKING: u64 = 8;

impl Period {
    /// Text is alike wherever it repeats, so only columns of fixed width are notable in it. Other bytes
    /// may be held to that too, if numbers are `unlikely` in them.
    pub fn of(kernel: Kernel, bytes: &[u8], look: &Look, unlikely: bool) -> Self {
        let (width, times) = (look.width(), if look.is_text || unlikely { STRIKING } else { 1 });
        // Where planes show numbers, a table's rows may be longer than any record.
        let longer = (1..=MOST_PLANES).map(|i| MOST_PLANES + i * width).filter(|_| width > 1);
        let lags: Vec<usize> =
            (1..=MOST_PLANES).chain(longer).filter(|&lag| lag <= bytes.len() / 8).collect();
        let weigh = |count: usize, lags: &[usize]| {
            let start = lags.iter().copied().max().unwrap_or(0);
            let places: Vec<_> =
                places(count, bytes.len() - start - LINE).map(|at| start + at).collect();
            kernel.likeness(bytes, &places, lags)
        };
        let glance = weigh(if look.is_text { GLANCE / 3 } else { GLANCE }, &lags);
        let best = (0..lags.len()).rev().max_by_key(|&i| glance[i]).map_or(1, |i| lags[i]);

        // Any multiple of a record's length may have won, by chance.
        let mut rivals: Vec<usize> = (1..=best).filter(|&lag| best.is_multiple_of(lag)).collect();
        rivals.retain(|&lag| lag == best || lag.is_multiple_of(width));
        let far = |lag: usize| (bytes.len() / 64 / lag).max(2) * lag;
        let others = [width, far(best), far(best) + width];
        let saved = weigh(LOOK, &[&rivals[..], &others].concat());
        let (near, [planes, far, off_beat]) = saved.split_last_chunk().expect("three were added");
        let notable = (LOOK * LINE) as u64 * NOTABLE * times / 100;
        let most = near.iter().copied().max().unwrap_or(0);
        let i = near.iter().position(|saved| saved + notable / 2 >= most).unwrap_or(0);
        let is_notable = near[i] > far.min(planes) + notable || *far > off_beat + 2 * notable;
        // The plain planes must fit the period, or their columns could not be told apart.
        let mut multiples = (1..=width).map(|count| count * rivals[i]);
        let len =
            multiples.find(|len| len.is_multiple_of(width)).filter(|&len| len <= bytes.len() / 8);
        Self { len: len.unwrap_or(width), is_notable }
    }
}
