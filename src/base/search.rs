//! Searches the bases for the spans that are like a chunk.

use std::io;
use std::ops::Range;

use super::Base;
use super::grow::{CELL, Overlay};
use super::index::Index;
use super::preface::{MOST_BASES, MOST_SPANS};
use super::signs::{self, REACH};
use crate::kernel::Kernel;

/// In so many bases, the last ones, the same offset is tried too.
pub const FEW_BASES: usize = 4;
/// A known shift is tried this often where nothing has been found.
const RETRY: usize = 16 << 10;
/// What a cell gains only in a copy that is all but exact: 3 bits a byte.
const NEARLY_EXACT: i64 = 3 * CELL as i64;
/// What bounds the work for a chunk: hits that are tried, moves to a far place in a base, which may
/// have to be decompressed, and how many times the chunk's length is read.
const MOST_HITS: usize = 2 * MOST_SPANS;
const MOST_JUMPS: usize = 256;
const MOST_READS: usize = 6;

/// A base by its number, and what to add to a place in the chunk for its offset there.
pub type Shift = (usize, u64);

/// The stretches of `chunk`, which lies at `start` in its original, each with its shift. Their
/// `counterparts` are filled in.
///
/// It first takes what has neither moved nor changed, then what the `index` leads to, and last
/// tries the shifts that it knows on what is left.
pub fn spans<'a>(
    kernel: Kernel,
    bases: &[&Base],
    start: u64,
    chunk: &[u8],
    counterparts: &mut [u8],
    index: impl Fn() -> io::Result<&'a Index>,
) -> io::Result<Vec<(Range<usize>, Shift)>> {
    let mut search = Search {
        kernel,
        bases,
        chunk,
        counterparts,
        found: Vec::new(),
        budget: Budget {
            hits: MOST_HITS,
            jumps: MOST_JUMPS,
            bytes: MOST_READS * chunk.len(),
            last: (0, start),
        },
    };
    let unmoved: Vec<_> =
        (0..bases.len()).rev().take(FEW_BASES).map(|base| (base, start)).collect();
    search.retry(&unmoved, false, NEARLY_EXACT)?;
    for gap in search.gaps().into_iter().filter(|gap| gap.len() >= CELL + REACH) {
        search.scan(index()?, gap)?;
    }
    search.retry(&unmoved, true, 0)?;
    if let (true, [(base, shift), ..]) =
        (chunk.len() < 4 * CELL && search.found.is_empty(), &unmoved[..])
    {
        search.take_untested((*base, *shift))?;
    }
    Ok(search.found)
}

struct Budget {
    hits: usize,
    jumps: usize,
    bytes: usize,
    /// The base and the offset that were read last.
    last: (usize, u64),
}

impl Budget {
    fn allows(&mut self, base: usize, offset: u64) -> bool {
        let jumps = usize::from(base != self.last.0 || offset.abs_diff(self.last.1) > 1 << 20);
        let allows = self.hits > 0 && self.jumps >= jumps && self.bytes > 0;
        if allows {
            (self.hits, self.jumps, self.last) =
                (self.hits - 1, self.jumps - jumps, (base, offset));
        }
        allows
    }
}

struct Search<'a, 'b> {
    kernel: Kernel,
    bases: &'a [&'a Base],
    chunk: &'a [u8],
    /// Right within the spans that were found, and rubbish elsewhere.
    counterparts: &'b mut [u8],
    /// In the chunk's order.
    found: Vec<(Range<usize>, Shift)>,
    budget: Budget,
}

impl Search<'_, '_> {
    fn gaps(&self) -> Vec<Range<usize>> {
        let ends = [0].into_iter().chain(self.found.iter().map(|it| it.0.end));
        let starts = self.found.iter().map(|it| it.0.start).chain([self.chunk.len()]);
        ends.zip(starts).map(|(end, start)| end..start).collect()
    }

    /// Looks the anchors of a gap up, and grows each hit.
    fn scan(&mut self, index: &Index, mut gap: Range<usize>) -> io::Result<()> {
        let mut from = gap.start;
        while self.budget.hits > 0 && from < gap.end {
            let look = |anchor: signs::Anchor| Some((from + anchor.at, index.get(anchor.key)?));
            let Some((at, (base, offset))) =
                signs::find(self.kernel, &self.chunk[from..gap.end], look)
            else {
                break;
            };
            from = self.grow(at, (base, offset.wrapping_sub(at as u64)), &mut gap, 0)?;
        }
        Ok(())
    }

    /// Tries `shifts` here and there in each gap, and if asked to, those of its `neighbours` first.
    fn retry(&mut self, shifts: &[Shift], neighbours: bool, least: i64) -> io::Result<()> {
        let known: Vec<Shift> = self.found.iter().map(|it| it.1).collect();
        for (i, mut gap) in self.gaps().into_iter().enumerate() {
            let near =
                if neighbours { &known[i.saturating_sub(1)..known.len().min(i + 1)] } else { &[] };
            let mut at = gap.start;
            while at + CELL <= gap.end {
                let before = gap.start;
                for &shift in near.iter().chain(shifts) {
                    if gap.start == before {
                        self.grow(at, shift, &mut gap, least)?;
                    }
                }
                // A copy that is exact shows soon or not at all.
                at = if gap.start > before {
                    gap.start.max(at + 1)
                } else {
                    at + if neighbours { RETRY } else { 16 * RETRY }
                };
            }
        }
        Ok(())
    }

    /// The part of `range` that the base has bytes for.
    fn covered(&self, range: &Range<usize>, (base, shift): Shift) -> Range<usize> {
        let place = |offset: u64| {
            (i128::from(offset) - i128::from(shift.cast_signed()))
                .clamp(range.start as i128, range.end as i128) as usize
        };
        place(0)..place(self.bases[base].len())
    }

    /// Grows a hit. If that gives a span, the gap then starts after it. Says where to look next.
    fn grow(
        &mut self,
        at: usize,
        (base, shift): Shift,
        gap: &mut Range<usize>,
        least: i64,
    ) -> io::Result<usize> {
        let room = self.covered(gap, (base, shift));
        let has_room = room.contains(&at) && room.len() >= CELL && self.has_room_for(base);
        if !has_room || !self.budget.allows(base, shift.wrapping_add(at as u64)) {
            return Ok(at + 1);
        }
        let Self { kernel, chunk, .. } = *self;
        let mut overlay = Overlay {
            kernel,
            chunk,
            counterparts: self.counterparts,
            base: self.bases[base],
            shift,
        };
        let grown = overlay.grow(at, room, least)?;
        self.budget.bytes = self.budget.bytes.saturating_sub(grown.walked.len());
        if grown.span.is_empty() {
            // A long walk over equal runs is not taken again.
            return Ok(grown.walked.end.saturating_sub(2 * CELL).max(at + 1));
        }
        gap.start = self.add(grown.span, (base, shift))?.min(gap.end);
        Ok(gap.start.max(at + 1))
    }

    fn has_room_for(&self, base: usize) -> bool {
        let mut used: Vec<_> = self.found.iter().map(|it| it.1.0).chain([base]).collect();
        used.dedup();
        self.found.len() < MOST_SPANS
            && (used.len() <= MOST_BASES || {
                used.sort_unstable();
                used.dedup();
                used.len() <= MOST_BASES
            })
    }

    /// A short gap between spans with one shift is most likely a change in place, and joins them.
    /// Gives the end of what the span has become.
    fn add(&mut self, mut span: Range<usize>, shift: Shift) -> io::Result<usize> {
        let mut at = self.found.partition_point(|it| it.0.start < span.start);
        let joins = |other: &&(Range<usize>, Shift), gap: Range<usize>| {
            (other.1 == shift && gap.len() <= 4 * CELL).then_some(gap)
        };
        if let Some(gap) = self.found.get(at).and_then(|next| joins(&next, span.end..next.0.start))
        {
            self.read(gap, shift)?;
            span.end = self.found.remove(at).0.end;
        }
        if let Some(gap) =
            self.found[..at].last().and_then(|last| joins(&last, last.0.end..span.start))
        {
            self.read(gap, shift)?;
            at -= 1;
            span.start = self.found.remove(at).0.start;
        }
        self.found.insert(at, (span.clone(), shift));
        Ok(span.end)
    }

    /// A chunk that is too short to show a likeness is left to the trial of coding it.
    fn take_untested(&mut self, shift: Shift) -> io::Result<()> {
        let span = self.covered(&(0..self.chunk.len()), shift);
        if !span.is_empty() {
            self.read(span.clone(), shift)?;
            self.found.push((span, shift));
        }
        Ok(())
    }

    fn read(&mut self, range: Range<usize>, (base, shift): Shift) -> io::Result<()> {
        self.bases[base]
            .read_at(shift.wrapping_add(range.start as u64), &mut self.counterparts[range])
    }
}
