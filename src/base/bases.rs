//! All the bases that were given, and which of them a preface means.

use std::collections::{BTreeSet, HashMap, HashSet, VecDeque};
use std::hash::BuildHasher;
use std::io;
use std::sync::{Arc, Mutex, OnceLock};

use super::chain::{Chain, Link, MOST_KEPT};
use super::fingerprint::Fingerprint;
use super::span::gather;
use super::{Base, BaseError, Preface, Unfit};
use crate::lock;

/// A forged file may name any number of bases. Only so many are remembered.
const MOST_REMEMBERED: usize = 1 << 12;
/// The same for misfits. That is enough for all pairs of a thousand links, and takes about 10 MiB.
const MOST_MISFITS: usize = 900_000;

/// One base, and what it stands for.
pub struct Given {
    pub original: Original,
    /// Its own bytes, if those are not the original. Earlier releases used them, so a reader tries
    /// them too.
    pub raw: Option<Base>,
    /// Why a file that starts as a compressed one can only stand for its own bytes.
    pub fault: Option<String>,
    /// Why every read of its original will be refused, though that is sound.
    pub refusal: Option<String>,
}

pub enum Original {
    Ready(Base),
    /// It needs a base itself.
    Linked(Link),
}

impl From<Base> for Given {
    fn from(base: Base) -> Self {
        Self { original: Original::Ready(base), raw: None, fault: None, refusal: None }
    }
}

/// One way to read a base.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct View {
    pub base: usize,
    pub is_raw: bool,
}

/// What a reader of the bases has asked of them.
#[derive(Default)]
pub(super) struct Usage {
    pub used: BTreeSet<usize>,
    /// The latest links among those, which it may need again. Joined files could use any number.
    pub latest_links: VecDeque<usize>,
    /// What no base has served for, if the reader is recovering a stream.
    pub given_up: Option<HashSet<Fingerprint>>,
    /// The last preface that no base could serve, if the reader is a link's.
    pub unserved: Option<Preface>,
}

/// Clones share all that is known.
#[derive(Clone, Default)]
pub struct Bases {
    pub(super) shared: Arc<Shared>,
    pub(super) usage: Arc<Mutex<Usage>>,
    /// A link's reader takes only the links that are decoded already.
    pub(super) is_for_link: bool,
}

#[derive(Default)]
pub(super) struct Shared {
    pub given: Vec<Given>,
    pub chain: Chain,
    /// Of each base's original, and of its own bytes.
    fingerprints: Vec<[OnceLock<Fingerprint>; 2]>,
    of_len: HashMap<u64, Vec<View>>,
    /// The view that last served for each fingerprint, so that few are tried for each chunk.
    known: Mutex<HashMap<Fingerprint, View>>,
    /// A hash of each link with a preface that it does not fit. Searches would try the same pairs again and again.
    misfits: Mutex<HashSet<u64>>,
}

impl Bases {
    pub fn new(given: impl IntoIterator<Item = Given>) -> Self {
        let mut shared = Shared { given: given.into_iter().collect(), ..Shared::default() };
        for (base, Given { original, raw, .. }) in shared.given.iter().enumerate() {
            let len = match original {
                Original::Ready(original) => original.len(),
                Original::Linked(link) => link.len,
            };
            for (len, is_raw) in
                [(len, false)].into_iter().chain(raw.iter().map(|it| (it.len(), true)))
            {
                shared.of_len.entry(len).or_default().push(View { base, is_raw });
            }
            shared.fingerprints.push(Default::default());
        }
        Self { shared: Arc::new(shared), ..Self::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.shared.given.is_empty()
    }

    /// `None` for a link that is not decoded.
    pub(super) fn view(&self, View { base, is_raw }: View) -> Option<Base> {
        match &self.shared.given[base] {
            Given { raw, .. } if is_raw => raw.clone(),
            Given { original: Original::Ready(original), .. } => Some(original.clone()),
            _ => self.shared.chain.decoded(base),
        }
    }

    pub(super) fn of_len(&self, len: u64) -> &[View] {
        self.shared.of_len.get(&len).map_or(&[], Vec::as_slice)
    }

    /// That of a view, which gives these `bytes`.
    pub(super) fn fingerprint(&self, view: View, bytes: &Base) -> io::Result<Fingerprint> {
        let cell = &self.shared.fingerprints[view.base][usize::from(view.is_raw)];
        cell.get()
            .copied()
            .map_or_else(|| Fingerprint::of(bytes).map(|new| *cell.get_or_init(|| new)), Ok)
    }

    /// That of a base's original, if it has ever been taken.
    pub(super) fn known_fingerprint(&self, base: usize) -> Option<Fingerprint> {
        self.shared.fingerprints[base][0].get().copied()
    }

    /// What an encoder may use, each with its number. Deeper links come later.
    pub(super) fn originals(&self) -> Vec<(usize, Base)> {
        let _ = self.decode_links(&[]);
        let original = |base| Some((base, self.view(View { base, is_raw: false })?));
        let mut originals: Vec<_> = (0..self.shared.given.len()).filter_map(original).collect();
        originals.sort_by_cached_key(|it| self.shared.chain.depth(it.0));
        originals
    }

    pub fn mark_used(&self, base: usize) {
        let Usage { used, latest_links, .. } = &mut *lock(&self.usage);
        used.insert(base);
        if self.link(base).is_some() {
            latest_links.retain(|&link| link != base);
            latest_links.push_front(base);
            latest_links.truncate(MOST_KEPT);
        }
    }

    /// Recovery goes on after a failure, and each chunk that needs a lost link would have the others
    /// decoded again. So it gives up on a fingerprint until the next stream, which may mean another version.
    pub fn start_recovering_stream(&self) {
        lock(&self.usage).given_up = Some(HashSet::new());
    }

    /// Comes between inputs, so that the links which one has used can go. Gives the numbers of the bases
    /// that its chunks were written or read with, and of all that these need.
    pub fn end_input(&self) -> Vec<usize> {
        let used = std::mem::take(&mut *lock(&self.usage)).used;
        self.shared.chain.with_ancestors(used).into_iter().collect()
    }

    /// Puts the bytes that the encoder had at the places of a preface's spans in `chunk`, or says
    /// why no base can.
    pub fn fetch(&self, preface: &Preface, chunk: &mut [u8]) -> Result<(), BaseError> {
        let (fingerprint, mut unreadable) = (preface.fingerprint, None);
        let mut serves = |view: View| {
            let fits =
                self.view(view).map_or(Ok(false), |base| self.fits(preface, view, &base, chunk));
            fits.unwrap_or_else(|error| {
                // Whatever else lies among the bases is no concern of this chunk's.
                let is_meant =
                    self.of_len(fingerprint.len).contains(&view) || self.shared.given.len() == 1;
                unreadable = unreadable.take().or(is_meant.then_some(error));
                false
            })
        };
        let last = lock(&self.shared.known).get(&fingerprint).copied();
        // Files are mostly read in the order of their bases, so the next after the last is likeliest.
        let alike = self.of_len(fingerprint.len);
        let (before, after) = alike.split_at(alike.partition_point(|&view| Some(view) <= last));
        let has_samples = |view: &View| {
            let is_same =
                |base: Base| self.fingerprint(*view, &base).is_ok_and(|it| it == fingerprint);
            alike.len() == 1 || self.view(*view).is_some_and(is_same)
        };
        let likely = after.iter().chain(before).copied().filter(has_samples);
        let mut found = last.into_iter().chain(likely).find(|&view| serves(view));
        let mut broken_chain = None;
        if found.is_none() && !self.is_for_link {
            match self.follow_chain(fingerprint, &mut serves) {
                Ok(view) => found = view,
                Err(error) => broken_chain = Some(error),
            }
        }
        // A base may have changed, grown or shrunk, and still have the bytes.
        let Some(view) = found.or_else(|| self.unlinked().find(|&view| serves(view))) else {
            self.note_unserved(preface);
            return Err(unreadable
                .map(BaseError::Read)
                .or(broken_chain)
                .unwrap_or_else(|| self.blame(preface).into()));
        };
        let mut known = lock(&self.shared.known);
        if known.len() < MOST_REMEMBERED || last.is_some() {
            known.insert(fingerprint, view);
        }
        self.mark_used(view.base);
        Ok(())
    }

    fn note_unserved(&self, preface: &Preface) {
        let Usage { unserved, given_up, .. } = &mut *lock(&self.usage);
        *unserved = self.is_for_link.then(|| preface.clone());
        if let Some(given_up) = given_up.as_mut().filter(|it| it.len() < MOST_REMEMBERED) {
            given_up.insert(preface.fingerprint);
        }
    }

    /// [`Preface::fits`] for a view that gives these `bytes`. A decoded link cannot change, as a file can.
    pub(super) fn fits(
        &self,
        preface: &Preface,
        view: View,
        bytes: &Base,
        chunk: &mut [u8],
    ) -> io::Result<bool> {
        if view.is_raw || self.link(view.base).is_none() {
            return preface.fits(bytes, chunk);
        }
        let misfits = &self.shared.misfits;
        let pair = lock(misfits).hasher().hash_one((view.base, preface));
        let is_known = lock(misfits).contains(&pair);
        let fits = !is_known && preface.fits(bytes, chunk)?;
        if !fits && lock(misfits).len() < MOST_MISFITS {
            lock(misfits).insert(pair);
        }
        Ok(fits)
    }

    /// Every view that needs no other base.
    fn unlinked(&self) -> impl Iterator<Item = View> {
        self.shared.given.iter().enumerate().flat_map(|(base, Given { original, raw, .. })| {
            let is_there = [(matches!(original, Original::Ready(_)), false), (raw.is_some(), true)];
            is_there.into_iter().filter(|it| it.0).map(move |(_, is_raw)| View { base, is_raw })
        })
    }

    fn blame(&self, Preface { fingerprint, spans, .. }: &Preface) -> Unfit {
        let (expected, given) = (fingerprint.len, self.shared.given.len());
        let start = spans.iter().map(|span| span.offset).min().unwrap_or_default();
        let end = spans.iter().map(|span| span.reach()).max().unwrap_or_default();
        let find = |test: fn(&Fingerprint, &Base) -> io::Result<bool>| {
            let mut views = self
                .unlinked()
                .filter(|_| !self.is_for_link)
                .filter_map(|view| Some((view, self.view(view)?)));
            views.find(|(_, base)| test(fingerprint, base).unwrap_or(false))
        };
        let Some((view, base)) =
            find(Fingerprint::resembles).or_else(|| find(Fingerprint::starts_with))
        else {
            return match given {
                0 => Unfit::Missing { expected },
                1 => Unfit::Wrong { expected },
                _ => Unfit::NotAmong { given, expected },
            };
        };
        self.mark_used(view.base);
        if end <= base.len() {
            Unfit::Changed { start, end }
        } else {
            Unfit::TooShort { found: base.len(), expected }
        }
    }
}

impl Preface {
    /// Puts the bytes of `base` at the places of the spans, and says whether they are the right ones.
    fn fits(&self, base: &Base, chunk: &mut [u8]) -> io::Result<bool> {
        let is_long_enough = self.spans.iter().all(|span| span.reach() <= base.len());
        Ok(is_long_enough && gather(base, &self.spans, chunk)? == self.checksum)
    }
}
