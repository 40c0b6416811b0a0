//! Cuts lines into cells, by comparing 64 bytes at a time.

use std::ops::Range;

use fearless_simd::{dispatch, prelude::*, u8x64};

use super::TAIL;
use super::layout::Layout;
use crate::kernel::{Kernel, LINE};
use crate::window::CHUNK_LEN;

/// So many ends are written whether a line has them or not, which spares a branch for each.
const GROUP: usize = 4;

/// Every row has a cell in every column. The last takes all that is left of its line, and the whole
/// of a line that has too few separators.
#[derive(Clone, Default)]
pub struct Cells {
    /// Where the first starts, and then where each ends, row after row.
    bounds: Vec<u32>,
    pub columns: usize,
    pub rows: usize,
}

impl Cells {
    /// Leaves out the first line, which may be a part of one or a heading. A vector can be loaded
    /// from any cell, so it leaves out the last bytes too.
    pub fn split(&mut self, kernel: Kernel, bytes: &[u8], layout: Layout) {
        if self.bounds.len() < bytes.len() + 2 * LINE {
            // These zeros cost nothing until they are touched.
            self.bounds = vec![0; bytes.len().next_power_of_two() + 2 * LINE];
        }
        let first = memchr::memchr(layout.terminator, bytes).map_or(bytes.len(), |at| at + 1);
        (self.bounds[0], self.columns) = (first as u32, layout.columns);
        self.rows = dispatch!(kernel.level(), simd => rows(simd, bytes, layout, &mut self.bounds));
    }

    /// The bytes that the rows cover.
    pub fn range(&self) -> Range<usize> {
        self.bounds[0] as usize..self.bounds[self.rows * self.columns] as usize
    }

    /// Each cell of a column, from a row on.
    #[inline(always)]
    pub fn column(&self, column: usize, from: usize) -> impl Iterator<Item = Range<usize>> {
        let (bounds, mut at) =
            (&self.bounds[..=self.rows * self.columns], from * self.columns + column);
        let columns = self.columns;
        std::iter::from_fn(move || {
            let cell = *bounds.get(at)? as usize..*bounds.get(at + 1)? as usize;
            at += columns;
            Some(cell)
        })
    }

    /// Whether a row is a whole line that had too few separators.
    pub fn is_odd(&self, row: usize) -> bool {
        self.columns > 1 && self.bounds[row * self.columns] == self.bounds[row * self.columns + 1]
    }
}

#[inline(always)]
fn rows<S: Simd>(simd: S, bytes: &[u8], layout: Layout, bounds: &mut [u32]) -> usize {
    let Layout { separator, terminator, quote, columns } = layout;
    // Of a run of spaces only the first ends a cell, so the others pad the next.
    let runs = if separator == b' ' { u64::MAX } else { 0 };
    let (most, mut start) = ((bytes.len() / columns).min(CHUNK_LEN / 2), bounds[0] as usize);
    for row in 0..most {
        let (first, last) = (row * columns + 1, (row + 1) * columns);
        let (mut at, mut next, mut quoted, mut after_separator) = (start, first, 0, 1);
        let end = loop {
            let Some(line) = bytes[at..].first_chunk::<LINE>() else { return row };
            let line = u8x64::load_array_ref(simd, line);
            let ends = line.simd_eq(terminator).to_bitmask();
            if next < last {
                let within = ends.wrapping_sub(1) & !ends;
                let all = line.simd_eq(separator).to_bitmask();
                let mut found = all & within & !((all << 1 | after_separator) & runs);
                after_separator = all >> 63;
                let quotes = line.simd_eq(quote).to_bitmask();
                if quotes | quoted != 0 {
                    let inside = (0..6).fold(quotes, |bits, i| bits ^ bits << (1 << i)) ^ quoted;
                    (found, quoted) = (found & !inside, (inside >> 63).wrapping_neg());
                }
                let room = bounds[next..][..LINE].as_chunks_mut::<GROUP>().0;
                next += found.count_ones() as usize;
                for group in room {
                    for bound in group {
                        *bound = at as u32 + found.trailing_zeros() + 1;
                        found &= found.wrapping_sub(1);
                    }
                    if found == 0 {
                        break;
                    }
                }
            }
            if ends != 0 {
                break at + ends.trailing_zeros() as usize + 1;
            }
            at += LINE;
        };
        if end + TAIL > bytes.len() {
            return row;
        }
        if next < last {
            bounds[first..last].fill(start as u32);
        }
        (bounds[last], start) = (end as u32, end);
    }
    most
}
