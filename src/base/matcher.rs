//! Says how a chunk can use the bases: as differences from what is alike, or as copies of what is
//! equal.
//!
//! It knows nothing of the chunks before, so any thread can match any chunk to the same result.

use std::io;
use std::ops::Range;
use std::sync::{Mutex, OnceLock, PoisonError};

use super::grow::EQUAL_BYTES;
use super::index::Index;
use super::preface::MOST_SPANS;
use super::search::{Shift, spans};
use super::{Base, Bases, Prefaces, Span};
use crate::buffer::Buffer;
use crate::kernel::Kernel;

/// A shorter exact copy saves less than its span takes.
const SHORTEST_COPY: usize = 2 * EQUAL_BYTES;

pub struct Matcher {
    kernel: Kernel,
    pub bases: Bases,
    /// It is built when a chunk first needs it, which one that has not moved never does.
    index: OnceLock<Index>,
    building: Mutex<()>,
}

/// A worker's memory for matching.
#[derive(Clone, Default)]
pub struct Scratch {
    counterparts: Buffer,
    rest: Vec<u8>,
}

/// The two ways in which a chunk can use what was found.
#[derive(Default)]
pub struct Matches<'a> {
    /// The spans that are alike, and a byte of a base or else 0 for each byte of the chunk.
    pub near: Option<Match<'a>>,
    /// The spans that are equal, and the rest of the chunk, joined.
    pub exact: Option<Match<'a>>,
}

pub struct Match<'a> {
    pub prefaces: Prefaces,
    pub bytes: &'a [u8],
}

impl Matches<'_> {
    pub const NONE: Matches<'static> = Matches { near: None, exact: None };

    pub fn is_empty(&self) -> bool {
        self.near.is_none() && self.exact.is_none()
    }
}

impl Matcher {
    pub fn new(kernel: Kernel, bases: Bases) -> Self {
        Self { kernel, bases, index: OnceLock::new(), building: Mutex::new(()) }
    }

    /// `chunk` lies at `start` in its original.
    pub fn find<'a>(
        &self,
        start: u64,
        chunk: &[u8],
        scratch: &'a mut Scratch,
    ) -> io::Result<Matches<'a>> {
        let (bases, counterparts) = (self.bases.originals(), scratch.counterparts.get(chunk.len()));
        let found = spans(self.kernel, &bases, start, chunk, counterparts, || self.index(&bases))?;
        self.conclude(found, chunk, counterparts, &mut scratch.rest)
    }

    fn index(&self, bases: &[&Base]) -> io::Result<&Index> {
        let _turn = self.building.lock().unwrap_or_else(PoisonError::into_inner);
        match self.index.get() {
            Some(index) => Ok(index),
            None => Index::of(self.kernel, bases).map(|index| self.index.get_or_init(|| index)),
        }
    }

    fn conclude<'a>(
        &self,
        found: Vec<(Range<usize>, Shift)>,
        chunk: &[u8],
        counterparts: &'a mut [u8],
        rest: &'a mut Vec<u8>,
    ) -> io::Result<Matches<'a>> {
        let span = |range: Range<usize>, (base, shift): Shift| {
            let (start, len) = (range.start as u64, range.len() as u64);
            (base, Span { start, len, offset: shift.wrapping_add(start) })
        };
        let equal = |(range, shift): &(Range<usize>, Shift)| {
            let runs = equal_runs(&chunk[range.clone()], &counterparts[range.clone()]).into_iter();
            runs.map(|run| span(range.start + run.start..range.start + run.end, *shift))
                .collect::<Vec<_>>()
        };
        // Tuned weights have hardly an equal run, which a few places show.
        let places = found
            .iter()
            .flat_map(|it| (it.0.start..it.0.end.saturating_sub(EQUAL_BYTES)).step_by(509));
        let votes = places.map(|at| {
            if chunk[at..at + EQUAL_BYTES] == counterparts[at..at + EQUAL_BYTES] { 3 } else { -1 }
        });
        let exact: Vec<_> = found
            .iter()
            .take(if votes.sum::<i32>() > 0 { usize::MAX } else { 0 })
            .flat_map(equal)
            .take(MOST_SPANS + 1)
            .collect();
        let near: Vec<_> = found.into_iter().map(|(range, shift)| span(range, shift)).collect();
        let [alike, equal] =
            [&near, &exact].map(|spans| spans.iter().map(|it| it.1.len).sum::<u64>());
        // Each is worth trying only if it could well be the smaller.
        let exact = (equal > alike / 2 && exact.len() <= MOST_SPANS).then_some(exact);
        let near = (alike > equal + alike / 1024 || exact.is_none() && alike > 0).then_some(near);
        rest.clear();
        if let Some(spans) = &exact {
            Span::gaps(spans.iter().map(|it| it.1), chunk.len())
                .for_each(|gap| rest.extend(&chunk[gap]));
        }
        if let Some(spans) = &near {
            Span::gaps(spans.iter().map(|it| it.1), chunk.len())
                .for_each(|gap| counterparts[gap].fill(0));
        }
        let prefaces = |spans: Vec<_>| Prefaces::of(&self.bases, &spans, counterparts);
        let (near, exact) = (near.map(prefaces).transpose()?, exact.map(prefaces).transpose()?);
        Ok(Matches {
            near: near.map(|prefaces| Match { prefaces, bytes: counterparts }),
            exact: exact.map(|prefaces| Match { prefaces, bytes: rest }),
        })
    }
}

/// The stretches of at least [`SHORTEST_COPY`] bytes in which the two are equal.
fn equal_runs(ours: &[u8], theirs: &[u8]) -> Vec<Range<usize>> {
    let (pieces, mut runs, mut next) =
        ([ours, theirs].map(|bytes| bytes.as_chunks::<EQUAL_BYTES>().0), Vec::new(), 0);
    let pairs = |from: usize| pieces[0][from..].iter().zip(&pieces[1][from..]);
    while let Some(first) = pairs(next).position(|(a, b)| a == b).map(|skipped| next + skipped) {
        next = first + pairs(first).take_while(|(a, b)| a == b).count();
        let before =
            (0..first * EQUAL_BYTES).rev().take_while(|&at| ours[at] == theirs[at]).count();
        let after =
            (next * EQUAL_BYTES..ours.len()).take_while(|&at| ours[at] == theirs[at]).count();
        runs.extend(
            Some(first * EQUAL_BYTES - before..next * EQUAL_BYTES + after)
                .filter(|run| run.len() >= SHORTEST_COPY),
        );
    }
    runs
}
