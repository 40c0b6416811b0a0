//! Says which stretches of the bases a chunk resembles, without looking at their bytes.
//!
//! Hits in the index whose shifts are close form a *run*, since rows that come and go move all that
//! follows only a little. The runs with most hits are taken first, and then any that say something of
//! other bytes of the chunk. That leaves out the stray hits of a common line, but for those where the chunk
//! has gained bytes: such a row may have come from elsewhere in the base.

use std::ops::Range;

use fearless_simd::dispatch;

use super::Base;
use super::index::Index;
use super::preface::{LONGEST_HISTORY, MOST_BASES, MOST_SPANS};
use crate::kernel::{Kernel, LONG_KEY, anchor, scatter};

/// The chunk has an anchor in every piece. The index's pieces are longer, so most of its anchors are met.
const PIECE: usize = 128;
/// Where pieces are passed over, so many in a row are taken.
const ROW: usize = 8 * PIECE;
/// A run ends where so many of the index's anchors in a row were missed.
const PATIENCE: usize = 24;
/// Between two hits of a run the shift may move by this, and by one part in so many of their distance.
const DRIFT: usize = 2 << 10;
const DRIFT_SHARE: usize = 4;
/// A hit is compared with so many of the latest runs.
const OPEN_RUNS: usize = 32;
/// A run with fewer hits may be chance, and its gaps say nothing.
const FEWEST_HITS: usize = 3;
/// A run's stretch goes on past its hits for half their span, up to so many anchors.
const MARGIN: usize = 32;
/// The percent of the index's anchors that a chunk meets if nearly all of it is equal, and if half is.
const NEARLY_ALL_MET: usize = 85;
const HALF_MET: usize = 45;
/// Stretches that lie closer than this are joined, since each costs a read and some bytes.
const NEAR: u64 = 4 << 10;

/// A base by its place, and some of its bytes.
pub type Stretch = (usize, Range<u64>);

#[derive(Clone, Copy)]
struct Hit {
    at: usize,
    base: usize,
    offset: u64,
}

/// The anchors that the index has, of one row in `stride`.
fn hits(kernel: Kernel, index: &Index, chunk: &[u8], stride: usize) -> Vec<Hit> {
    let (mut hits, end) = (Vec::new(), chunk.len().saturating_sub(PIECE + LONG_KEY));
    dispatch!(kernel.level(), simd => {
        for share in (0..end).step_by(stride * ROW) {
            // Where a row lies in its share varies, so that it is not in step with the index.
            let row = share + scatter(share, stride) * ROW;
            for piece in (row..end.min(row + ROW)).step_by(PIECE) {
                let (within, key) = anchor::<_, PIECE>(simd, &chunk[piece..], LONG_KEY);
                hits.extend(index.get(key).map(|(base, offset)| Hit { at: piece + within, base, offset }));
            }
        }
    });
    hits
}

#[derive(Clone, Copy)]
struct Run {
    first: Hit,
    last: Hit,
    hits: usize,
}

impl Run {
    fn goes_on_to(&self, hit: Hit, spacing: usize) -> bool {
        let (last, gap) = (self.last, hit.at - self.last.at);
        let drift = hit.offset.abs_diff(last.offset + gap as u64);
        hit.base == last.base
            && hit.offset > last.offset
            && gap <= PATIENCE * spacing
            && drift <= (DRIFT + gap / DRIFT_SHARE) as u64
    }
}

/// How much of a chunk the bases seem to have exactly, by the number and the spread of its hits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Equal {
    Little,
    Much,
    All,
}

pub struct Resemblance {
    /// Those with most hits first.
    pub stretches: Vec<Stretch>,
    pub equal: Equal,
}

/// By one row in `stride` of the chunk.
pub fn resemblance(
    kernel: Kernel,
    index: &Index,
    bases: &[&Base],
    chunk: &[u8],
    stride: usize,
) -> Resemblance {
    let spacing = stride * index.spacing;
    // Each run that is taken, by where it starts in the chunk.
    let mut taken: Vec<Run> = Vec::new();
    let (runs, insertions) = runs(&hits(kernel, index, chunk, stride), spacing);
    let mut inserted = Vec::new();
    for run in runs {
        let place = taken.partition_point(|it| it.first.at <= run.first.at);
        let is_covered =
            taken[..place].iter().rev().take(OPEN_RUNS).any(|it| it.last.at >= run.last.at);
        if !is_covered && taken.len() < MOST_SPANS {
            taken.insert(place, run);
        } else if insertions
            .get(insertions.partition_point(|it| it.end <= run.first.at))
            .is_some_and(|it| it.start < run.first.at)
        {
            inserted.push(run);
        }
    }
    let stretch = |run: &Run| {
        let margin =
            ((run.last.at - run.first.at) / 2 + run.hits.min(2) * spacing).min(MARGIN * spacing);
        let [before, after] = [run.first.at, chunk.len() - run.last.at]
            .map(|rest| (margin.min(rest + rest / DRIFT_SHARE) + LONG_KEY) as u64);
        let end = bases[run.last.base].len().min(run.last.offset + after);
        (run.hits, (run.last.base, run.first.offset.saturating_sub(before)..end))
    };
    let mut stretches: Vec<_> = taken.iter().map(stretch).collect();
    stretches.sort_by_key(|it| std::cmp::Reverse(it.0));
    let covered: usize = taken.iter().map(|run| run.last.at - run.first.at + 2 * spacing).sum();
    let equal =
        match 100 * stretches.iter().map(|it| it.0).sum::<usize>() * spacing / chunk.len().max(1) {
            NEARLY_ALL_MET.. if covered >= chunk.len() - chunk.len() / 16 => Equal::All,
            ..HALF_MET => Equal::Little,
            _ => Equal::Much,
        };
    let stretches = stretches.into_iter().chain(inserted.iter().map(stretch));
    Resemblance { stretches: stretches.map(|it| it.1).collect(), equal }
}

/// Those with most hits first. Also, in order, the gaps between two hits in which the chunk has gained
/// enough bytes to hold a key.
fn runs(hits: &[Hit], spacing: usize) -> (Vec<Run>, Vec<Range<usize>>) {
    // The one that grew last is last.
    let (mut runs, mut insertions) = (Vec::<Run>::new(), Vec::new());
    for &hit in hits {
        let open = runs.len().saturating_sub(OPEN_RUNS)..runs.len();
        let longest =
            open.filter(|&i| runs[i].goes_on_to(hit, spacing)).max_by_key(|&i| runs[i].hits);
        let run = longest.map_or(Run { first: hit, last: hit, hits: 0 }, |i| runs.remove(i));
        if run.hits >= FEWEST_HITS
            && (hit.at - run.last.at) as u64 >= hit.offset - run.last.offset + LONG_KEY as u64
        {
            insertions.push(run.last.at..hit.at);
        }
        runs.push(Run { last: hit, hits: run.hits + 1, ..run });
    }
    runs.sort_by_key(|run| std::cmp::Reverse(run.hits));
    (runs, insertions)
}

/// As many of the first `stretches` as a chunk may have, joined and in the order of the bases.
pub fn join(stretches: Vec<Stretch>) -> Vec<Stretch> {
    let (mut joined, mut room, mut bases) =
        (Vec::<Stretch>::new(), LONGEST_HISTORY as u64, Vec::new());
    for (base, mut range) in stretches.into_iter().filter(|it| !it.1.is_empty()) {
        let first = joined.partition_point(|it| (it.0, it.1.end + NEAR) < (base, range.start));
        let end = joined.partition_point(|it| (it.0, it.1.start) <= (base, range.end + NEAR));
        let mut freed = 0;
        for (_, other) in &joined[first..end] {
            (range, freed) = (
                range.start.min(other.start)..range.end.max(other.end),
                freed + other.end - other.start,
            );
        }
        let Some(left) = (room + freed).checked_sub(range.end - range.start) else { continue };
        if !bases.contains(&base) && bases.len() < MOST_BASES {
            bases.push(base);
        }
        if bases.contains(&base) && joined.len() < MOST_SPANS {
            joined.splice(first..end, [(base, range)]);
            room = left;
        }
    }
    joined
}
