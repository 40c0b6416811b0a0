//! All the bases that were given, and which of them a preface means.

use std::collections::HashMap;
use std::io;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::fingerprint::Fingerprint;
use super::span::gather;
use super::{Base, BaseError, Preface, Unfit};

/// A forged file may name any number of bases. Only so many are remembered.
const MOST_REMEMBERED: usize = 1 << 12;

/// One base, and what it stands for.
pub struct Given {
    pub original: Base,
    /// Its own bytes, if those are not the original. Earlier releases used them, so a reader tries
    /// them too.
    pub raw: Option<Base>,
}

struct Entry {
    given: Given,
    fingerprint: OnceLock<Fingerprint>,
    is_used: AtomicBool,
}

/// Clones share all that is known.
#[derive(Clone, Default)]
pub struct Bases(Arc<Shared>);

#[derive(Default)]
struct Shared {
    entries: Vec<Entry>,
    /// The view that last served for each fingerprint, so that few are tried for each chunk.
    known: Mutex<HashMap<Fingerprint, usize>>,
}

impl Bases {
    pub fn new(given: impl IntoIterator<Item = Given>) -> Self {
        let entry = |given| Entry { given, fingerprint: OnceLock::new(), is_used: false.into() };
        Self(Arc::new(Shared {
            entries: given.into_iter().map(entry).collect(),
            ..Shared::default()
        }))
    }

    pub fn is_empty(&self) -> bool {
        self.0.entries.is_empty()
    }

    pub(super) fn originals(&self) -> Vec<&Base> {
        self.0.entries.iter().map(|entry| &entry.given.original).collect()
    }

    pub(super) fn fingerprint(&self, base: usize) -> io::Result<Fingerprint> {
        let Entry { given, fingerprint, .. } = &self.0.entries[base];
        match fingerprint.get() {
            Some(&known) => Ok(known),
            None => Fingerprint::of(&given.original).map(|new| *fingerprint.get_or_init(|| new)),
        }
    }

    pub fn mark_used(&self, base: usize) {
        self.0.entries[base].is_used.store(true, Relaxed);
    }

    /// The numbers of those that a chunk was written or read with since the last call.
    pub fn take_used(&self) -> Vec<usize> {
        (0..self.0.entries.len())
            .filter(|&i| self.0.entries[i].is_used.swap(false, Relaxed))
            .collect()
    }

    /// Each base has two places for views: its original, and its own bytes.
    fn view(&self, view: usize) -> Option<&Base> {
        let given = &self.0.entries[view / 2].given;
        if view.is_multiple_of(2) { Some(&given.original) } else { given.raw.as_ref() }
    }

    /// Puts the bytes that the encoder had at the places of a preface's spans in `chunk`, or says
    /// why no base can.
    pub fn fetch(&self, preface: &Preface, chunk: &mut [u8]) -> Result<(), BaseError> {
        let Preface { fingerprint, spans, checksum } = preface;
        let known = || self.0.known.lock().unwrap_or_else(PoisonError::into_inner);
        let start = spans.iter().map(|span| span.offset).min().unwrap_or_default();
        let end = spans.iter().map(|span| span.reach()).max().unwrap_or_default();
        let (expected, last) = (fingerprint.len, known().get(fingerprint).copied());
        let views =
            || (0..2 * self.0.entries.len()).filter_map(|view| Some((view, self.view(view)?)));
        // A base may have grown or shrunk and still have the bytes.
        let likely = last.into_iter().filter_map(|view| Some((view, self.view(view)?)));
        let likely =
            likely.chain(views().filter(|it| it.1.len() == expected && Some(it.0) != last));
        let (mut unreadable, mut resembling) = (None, None);
        for (view, base) in
            likely.chain(views().filter(|it| it.1.len() != expected && Some(it.0) != last))
        {
            let fits = if end <= base.len() {
                gather(base, spans, chunk).map(|sum| sum == *checksum)
            } else {
                Ok(false)
            };
            match fits {
                Ok(true) => {
                    let mut known = known();
                    if known.len() < MOST_REMEMBERED {
                        known.insert(*fingerprint, view);
                    }
                    self.mark_used(view / 2);
                    return Ok(());
                }
                Ok(false)
                    if resembling.is_none() && fingerprint.resembles(base).unwrap_or(false) =>
                {
                    resembling = Some(view)
                }
                Ok(false) => {}
                // Whatever else lies among the bases is no concern of this chunk's.
                Err(error) if base.len() == expected || self.0.entries.len() == 1 => {
                    unreadable = unreadable.or(Some(error))
                }
                Err(_) => {}
            }
        }
        if let Some(error) = unreadable {
            return Err(error.into());
        }
        let len = |view: usize| self.view(view).map_or(0, Base::len);
        let unfit = match (resembling, self.0.entries.len()) {
            (Some(view), _) if end <= len(view) => Unfit::Changed { start, end },
            (Some(view), _) => Unfit::TooShort { found: len(view), expected },
            (None, 0) => Unfit::Missing { expected },
            (None, 1) if end > len(0) => Unfit::TooShort { found: len(0), expected },
            (None, 1) => Unfit::Wrong { expected },
            (None, given) => Unfit::NotAmong { given, expected },
        };
        resembling.inspect(|view| self.mark_used(view / 2));
        Err(unfit.into())
    }
}
