//! Says how a chunk can use the bases: as history to copy from, or as numbers to differ from.
//!
//! It knows nothing of the chunks before, so any thread can match any chunk to the same result.

use std::io;
use std::ops::Range;
use std::sync::{Mutex, OnceLock};

use super::index::Index;
use super::search::{FEW_BASES, spans};
use super::stretches::{self, Equal, Resemblance, Stretch};
use super::{Base, Bases, Damaged, Prefaces, Span};
use crate::block::sample::places;
use crate::buffer::Buffer;
use crate::kernel::Kernel;
use crate::lock;

/// A few bases of up to this length in all serve a file's first chunk whole, as a dictionary.
const DICTIONARY: u64 = 1 << 20;
/// To see whether a chunk has stayed where it was, so many lines of it are compared first.
const SAMPLES: usize = 8;
const SAMPLE: usize = 32;
/// It has, if each piece of this length starts or ends as it did.
const PIECE: usize = 1 << 10;
/// A first look at the index is with one part in so many of a chunk. Tuned weights need no more.
const GLANCE: usize = 8;

pub struct Matcher {
    kernel: Kernel,
    pub bases: Bases,
    /// Each with its number among the bases.
    originals: OnceLock<Vec<(usize, Base)>>,
    /// It is built when a chunk first needs it, which one that has not moved never does.
    index: OnceLock<Index>,
    building: Mutex<()>,
}

/// A worker's memory for matching.
#[derive(Clone, Default)]
pub struct Scratch {
    counterparts: Buffer,
    history: Buffer,
}

/// The two ways in which a chunk can use what was found.
#[derive(Default)]
pub struct Matches<'a> {
    /// The spans that are alike, and a byte of a base or else 0 for each byte of the chunk.
    pub near: Option<Match<'a>>,
    /// The stretches that it resembles, joined, and then the chunk itself.
    pub history: Option<Match<'a>>,
}

pub struct Match<'a> {
    pub prefaces: Prefaces,
    pub bytes: &'a [u8],
}

impl Matches<'_> {
    pub const NONE: Matches<'static> = Matches { near: None, history: None };

    pub fn is_empty(&self) -> bool {
        self.near.is_none() && self.history.is_none()
    }
}

impl Matcher {
    pub fn new(kernel: Kernel, bases: Bases) -> Self {
        let (originals, index, building) = Default::default();
        Self { kernel, bases, originals, index, building }
    }

    /// `chunk` lies at `start` in its original. It does without a base that is damaged where it matters.
    pub fn find<'a>(
        &self,
        start: u64,
        chunk: &[u8],
        scratch: &'a mut Scratch,
    ) -> io::Result<Matches<'a>> {
        let bases: Vec<_> = self.originals().iter().map(|it| &it.1).collect();
        let Scratch { counterparts, history } = scratch;
        let unmoved = self.unmoved(&bases, start, chunk, history)?;
        let resemblance = |stride| {
            let index = self.index(&bases)?;
            io::Result::Ok(stretches::resemblance(self.kernel, index, &bases, chunk, stride))
        };
        let mut found = match unmoved.equal {
            Equal::All => None,
            Equal::Much => Some(resemblance(1)?),
            Equal::Little => match resemblance(GLANCE)? {
                glance if glance.equal == Equal::Little => None,
                _ => Some(resemblance(1)?),
            },
        };
        let equal = found.as_ref().map_or(unmoved.equal, |it| it.equal.max(unmoved.equal));
        let near = (equal != Equal::All).then(|| self.near(&bases, start, chunk, counterparts));
        let near = unless_damaged(near.unwrap_or(Ok(None)))?;
        let is_all_near =
            |near: &Match| near.prefaces.gaps(chunk.len()).iter().all(Range::is_empty);
        // Tuned weights with a few equal rows gain more as differences.
        if equal == Equal::Little && near.as_ref().is_some_and(is_all_near) {
            return Ok(Matches { near, history: None });
        }
        if found.is_none() && equal == Equal::Little {
            found = Some(resemblance(1)?);
        }
        let stretches =
            unmoved.stretches.into_iter().chain(found.into_iter().flat_map(|it| it.stretches));
        Ok(Matches {
            near,
            history: unless_damaged(self.history(&bases, stretches.collect(), chunk, history))?,
        })
    }

    fn originals(&self) -> &[(usize, Base)] {
        self.originals.get_or_init(|| self.bases.originals())
    }

    fn index(&self, bases: &[&Base]) -> io::Result<&Index> {
        let _turn = lock(&self.building);
        match self.index.get() {
            Some(index) => Ok(index),
            None => Index::of(self.kernel, bases).map(|index| self.index.get_or_init(|| index)),
        }
    }

    /// What needs no index: the same place in a base, or a whole dictionary.
    fn unmoved(
        &self,
        bases: &[&Base],
        start: u64,
        chunk: &[u8],
        room: &mut Buffer,
    ) -> io::Result<Resemblance> {
        let mut found = Resemblance { stretches: Vec::new(), equal: Equal::Little };
        for (i, base) in bases.iter().enumerate().rev().take(FEW_BASES) {
            let equal = unless_damaged(stays(base, start, chunk, room).map(Some))?;
            if let Some(equal) = equal.filter(|&equal| equal > found.equal) {
                found = Resemblance {
                    stretches: vec![(i, start..base.len().min(start + chunk.len() as u64))],
                    equal,
                };
            }
            if found.equal == Equal::All {
                break;
            }
        }
        if start == 0
            && found.equal < Equal::All
            && bases.len() <= FEW_BASES
            && bases.iter().map(|it| it.len()).sum::<u64>() <= DICTIONARY
        {
            found.stretches = bases.iter().map(|base| 0..base.len()).enumerate().collect();
            found.equal = found.equal.max(Equal::Much);
        }
        Ok(found)
    }

    fn history<'a>(
        &self,
        bases: &[&Base],
        stretches: Vec<Stretch>,
        chunk: &[u8],
        room: &'a mut Buffer,
    ) -> io::Result<Option<Match<'a>>> {
        let mut end = 0;
        let span = |(base, range): Stretch| {
            let span = Span { start: end, len: range.end - range.start, offset: range.start };
            end = span.end();
            (base, span)
        };
        let spans: Vec<_> = stretches::join(stretches).into_iter().map(span).collect();
        if spans.is_empty() {
            return Ok(None);
        }
        let bytes = room.get(end as usize + chunk.len());
        spans.iter().try_for_each(|(base, span)| {
            bases[*base].read_at(span.offset, &mut bytes[span.range()])
        })?;
        bytes[end as usize..].copy_from_slice(chunk);
        Ok(Some(Match {
            prefaces: Prefaces::of(&self.bases, self.originals(), &spans, bytes)?,
            bytes,
        }))
    }

    fn near<'a>(
        &self,
        bases: &[&Base],
        start: u64,
        chunk: &[u8],
        room: &'a mut Buffer,
    ) -> io::Result<Option<Match<'a>>> {
        let bytes = room.get(chunk.len());
        let found = spans(self.kernel, bases, start, chunk, bytes, || self.index(bases))?;
        let spans: Vec<_> = found
            .into_iter()
            .map(|(range, (base, shift))| {
                let (start, len) = (range.start as u64, range.len() as u64);
                (base, Span { start, len, offset: shift.wrapping_add(start) })
            })
            .collect();
        if spans.is_empty() {
            return Ok(None);
        }
        Span::gaps(spans.iter().map(|it| it.1), chunk.len()).for_each(|gap| bytes[gap].fill(0));
        Ok(Some(Match {
            prefaces: Prefaces::of(&self.bases, self.originals(), &spans, bytes)?,
            bytes,
        }))
    }
}

fn unless_damaged<T>(found: io::Result<Option<T>>) -> io::Result<Option<T>> {
    found.or_else(|error| if Damaged::is(&error) { Ok(None) } else { Err(error) })
}

/// How much of a chunk the base has at the same offset.
fn stays(base: &Base, start: u64, chunk: &[u8], room: &mut Buffer) -> io::Result<Equal> {
    let len = base.len().saturating_sub(start).min(chunk.len() as u64) as usize;
    let (mut sample, mut same) = ([0; SAMPLE], 0);
    for at in places(SAMPLES, len.saturating_sub(SAMPLE)).filter(|_| len > SAMPLE) {
        base.read_at(start + at as u64, &mut sample)?;
        same += usize::from(sample == chunk[at..at + SAMPLE]);
    }
    if same < SAMPLES || len < chunk.len() {
        return Ok(if same > SAMPLES / 2 { Equal::Much } else { Equal::Little });
    }
    let theirs = room.get(len);
    base.read_at(start, theirs)?;
    let is_kept = |(ours, theirs): (&[u8], &[u8])| {
        ours.first_chunk::<SAMPLE>() == theirs.first_chunk()
            || ours.last_chunk::<SAMPLE>() == theirs.last_chunk()
    };
    Ok(if chunk.chunks(PIECE).zip(theirs.chunks(PIECE)).all(is_kept) {
        Equal::All
    } else {
        Equal::Much
    })
}
