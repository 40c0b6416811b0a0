//! Chains: a base that needs a base itself is a *link*.
//!
//! Links are decoded whole, from the root up, and only the latest few are kept. So time grows with
//! the depth and memory does not. Decoding a chunk on demand would need ever more chunks at each
//! step down.
//!
//! No file names its base, so the order is found by trying. A link that fails is set aside with the
//! preface that stopped it, until a newly decoded one fits that.

use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};
use std::panic::RefUnwindSafe;
use std::sync::{Arc, Mutex, OnceLock};

use super::bases::{Original, View};
use super::fingerprint::Fingerprint;
use super::{Base, BaseError, Bases, Preface, Unfit};
use crate::buffer::Buffer;
use crate::lock;

/// The most bases that may lie below a file, one on another.
pub const MOST_DEPTH: usize = 500;
/// How many decoded links are kept: at least, and while they take less than so many bytes.
const FEWEST_KEPT: usize = 3;
pub(super) const MOST_KEPT: usize = 32;
const KEPT_BYTES: u64 = 1 << 30;

pub struct Link {
    /// That of its original.
    pub len: u64,
    pub decode: Box<dyn Decode>,
}

/// Gives a link's original, by way of these bases.
pub trait Decode: Fn(Bases) -> Result<Base, BaseError> + Send + Sync + RefUnwindSafe {}

impl<F: Fn(Bases) -> Result<Base, BaseError> + Send + Sync + RefUnwindSafe> Decode for F {}

#[derive(Default)]
pub(super) struct Chain {
    /// The links that are decoded. The one that was used last is last.
    kept: Mutex<Vec<(usize, Base)>>,
    /// For each link that has ever been decoded, the bases of its shortest way and how many lie below it.
    parents: Mutex<HashMap<usize, (BTreeSet<usize>, usize)>>,
    /// Why a search among the links of a length has failed. All of them that can be decoded have then
    /// shown their fingerprints. One thread searches at a time.
    failures: Mutex<HashMap<u64, Option<Unfit>>>,
    all_tried: OnceLock<()>,
}

impl Chain {
    pub fn decoded(&self, link: usize) -> Option<Base> {
        lock(&self.kept).iter().find(|it| it.0 == link).map(|it| it.1.clone())
    }

    pub fn depth(&self, base: usize) -> usize {
        lock(&self.parents).get(&base).map_or(0, |it| it.1)
    }

    /// The dropped links that lead to these, by the bases that they once took, from the lowest up.
    fn way_to(&self, mut open: Vec<usize>) -> Vec<usize> {
        let mut way = BTreeSet::new();
        while let Some(base) = open.pop() {
            if self.depth(base) > 0 && self.decoded(base).is_none() && way.insert(base) {
                open.extend(lock(&self.parents).get(&base).into_iter().flat_map(|it| &it.0));
            }
        }
        let mut way = Vec::from_iter(way);
        way.sort_by_cached_key(|&link| self.depth(link));
        way
    }

    pub fn with_ancestors(&self, mut bases: BTreeSet<usize>) -> BTreeSet<usize> {
        let (parents, mut open) = (lock(&self.parents), Vec::from_iter(bases.iter().copied()));
        while let Some(base) = open.pop() {
            open.extend(
                parents.get(&base).into_iter().flat_map(|it| &it.0).filter(|&&it| bases.insert(it)),
            );
        }
        bases
    }
}

/// One pass up the chains.
struct Search<'a> {
    bases: &'a Bases,
    /// The links to try next, and all that have been met.
    open: VecDeque<usize>,
    met: BTreeSet<usize>,
    stopped: BTreeMap<usize, Preface>,
    /// Why a link failed for good.
    fault: Option<BaseError>,
    /// The links that are not to be dropped, and the prefaces for whose sake more are added to them.
    pinned: BTreeSet<usize>,
    wanted: Vec<Preface>,
    has_pinned: bool,
    /// The links that have been the base of another.
    passed: BTreeSet<usize>,
    has_dropped: bool,
    room: Buffer,
}

impl Bases {
    /// Decodes links until one `serves` for this fingerprint. `None` if they have nothing to do with it.
    pub(super) fn follow_chain(
        &self,
        fingerprint: Fingerprint,
        mut serves: impl FnMut(View) -> bool,
    ) -> Result<Option<View>, BaseError> {
        let links: Vec<_> = self.links(fingerprint.len).collect();
        if links.is_empty() {
            return Ok(None);
        }
        let mut failures = lock(&self.shared.chain.failures);
        let mut serves = |base: usize| {
            let view = View { base, is_raw: false };
            let is_found = self.view(view).is_some() && serves(view);
            // This also keeps it from being dropped.
            is_found.then(|| self.mark_used(base)).map(|()| view)
        };
        // Another thread may just have decoded it.
        if let Some(view) = links.iter().find_map(|&link| serves(link)) {
            return Ok(Some(view));
        }
        let known: Vec<_> = self.known_by(fingerprint).collect();
        let is_given_up =
            lock(&self.usage).given_up.as_ref().is_some_and(|it| it.contains(&fingerprint));
        if let Some(&failure) = failures.get(&fingerprint.len)
            && (known.is_empty() || is_given_up)
        {
            return failure.map_or(Ok(None), |unfit| Err(unfit.into()));
        }
        // Where versions share a fingerprint, the next of their series is likelier than one that was dropped.
        let is_new = |link: &usize| known.len() > 1 && self.shared.chain.depth(*link) == 0;
        let new: Vec<_> = links.iter().copied().filter(is_new).collect();
        let mut among = |way: &[usize]| {
            let mut search = Search::new(self, way, BTreeSet::new());
            search.met.extend(&links);
            search.run(&mut serves)
        };
        if let found @ Some(_) = among(&new).or_else(|| among(&self.shared.chain.way_to(known))) {
            return Ok(found);
        }
        let (search, found) = self.search(&links, BTreeSet::new(), &mut serves);
        let failure = search.failure().filter(|_| found.is_none());
        let cause = match failure {
            Some(BaseError::Unfit(unfit)) => Some(unfit),
            None if found.is_none() => None,
            _ => return failure.map_or(Ok(found), Err),
        };
        failures.insert(fingerprint.len, cause);
        failure.map_or(Ok(None), Err)
    }

    /// Decodes every link that can be, and keeps the last few for an encoder, and the `named` ones if
    /// those are few. Fails for a named one that cannot be decoded.
    pub fn decode_links(&self, named: &[usize]) -> Result<(), BaseError> {
        let is_link = |base: &usize| self.link(*base).is_some();
        let is_new = |link: &usize| self.shared.chain.depth(*link) == 0;
        self.shared.chain.all_tried.get_or_init(|| {
            let links: Vec<_> = (0..self.shared.given.len()).filter(is_link).collect();
            let pinned: BTreeSet<_> = named.iter().copied().filter(is_link).collect();
            let pinned = if pinned.len() <= FEWEST_KEPT { pinned } else { BTreeSet::new() };
            self.search(&links, pinned, |_| None);
        });
        let unreached: Vec<_> = named.iter().copied().filter(is_link).filter(is_new).collect();
        let search = self.search(&unreached, BTreeSet::new(), |_| None).0;
        if unreached.iter().any(is_new) { search.failure().map_or(Ok(()), Err) } else { Ok(()) }
    }

    /// Goes up from these links. Where one has failed only because its base had been dropped, it goes
    /// again and keeps that base.
    fn search(
        &self,
        links: &[usize],
        pinned: BTreeSet<usize>,
        mut look: impl FnMut(usize) -> Option<View>,
    ) -> (Search<'_>, Option<View>) {
        let mut search = Search::new(self, links, pinned);
        let mut found = search.run(&mut look);
        let mut stops = BTreeSet::new();
        while found.is_none() && search.may_have_dropped_a_base() {
            let is_new =
                |(link, preface): &(usize, Preface)| stops.insert((*link, preface.checksum));
            let new: Vec<_> = search.stopped.clone().into_iter().filter(is_new).collect();
            // Each pass pins a link or is stopped in a new place, so they come to an end.
            if new.is_empty() && !search.has_pinned {
                break;
            }
            search.wanted.extend(new.into_iter().map(|it| it.1));
            search = Search { wanted: search.wanted, ..Search::new(self, links, search.pinned) };
            found = search.run(&mut look);
        }
        (search, found)
    }

    fn links(&self, len: u64) -> impl Iterator<Item = usize> {
        self.of_len(len)
            .iter()
            .filter(|view| !view.is_raw && self.link(view.base).is_some())
            .map(|view| view.base)
    }

    /// The links that have shown this fingerprint when they were decoded.
    fn known_by(&self, fingerprint: Fingerprint) -> impl Iterator<Item = usize> {
        self.links(fingerprint.len)
            .filter(move |&link| self.known_fingerprint(link) == Some(fingerprint))
    }

    pub(super) fn link(&self, base: usize) -> Option<&Link> {
        if let Original::Linked(link) = &self.shared.given[base].original {
            Some(link)
        } else {
            None
        }
    }
}

impl<'a> Search<'a> {
    fn new(bases: &'a Bases, links: &[usize], pinned: BTreeSet<usize>) -> Self {
        let (open, met, stopped, fault, wanted, room) = Default::default();
        let mut search = Self {
            bases,
            open,
            met,
            stopped,
            fault,
            pinned,
            wanted,
            has_pinned: false,
            passed: BTreeSet::new(),
            has_dropped: false,
            room,
        };
        search.meet(links.iter().copied());
        search
    }

    /// A link that is still kept from an earlier pass does not count as met, since it may be dropped.
    fn meet(&mut self, links: impl Iterator<Item = usize>) {
        let chain = &self.bases.shared.chain;
        self.open
            .extend(links.filter(|&link| chain.decoded(link).is_none() && self.met.insert(link)));
    }

    /// Gives the first answer that `look` has for a link that is newly decoded.
    fn run(&mut self, mut look: impl FnMut(usize) -> Option<View>) -> Option<View> {
        while let Some(link) = self.open.pop_front() {
            let (shared, usage) = (Arc::clone(&self.bases.shared), Arc::default());
            let reader = Bases { shared, usage, is_for_link: true };
            let decoded = (self.bases.link(link)?.decode)(reader.clone());
            let usage = std::mem::take(&mut *lock(&reader.usage));
            match (decoded, usage.unserved) {
                (Ok(original), _) => {
                    if self.keep(link, original, usage.used)
                        && let found @ Some(_) = look(link)
                    {
                        return found;
                    }
                }
                (Err(BaseError::Unfit(_)), Some(preface)) => {
                    self.meet(self.bases.links(preface.fingerprint.len));
                    self.stopped.insert(link, preface);
                }
                (Err(error), _) => self.fault = self.fault.take().or(Some(error)),
            }
        }
        None
    }

    /// Takes a decoded link, unless it is too deep to be a base, and reopens those that it may serve.
    fn keep(&mut self, link: usize, original: Base, parents: BTreeSet<usize>) -> bool {
        let chain = &self.bases.shared.chain;
        let depth = 1 + parents.iter().map(|&parent| chain.depth(parent)).max().unwrap_or(0);
        // A later version that went back to old bytes may stand in for its base. That makes it no deeper.
        let is_first = chain.depth(link) == 0;
        let is_shortest = is_first || depth < chain.depth(link);
        if is_shortest && depth >= MOST_DEPTH {
            self.fault = Some(Unfit::TooDeep.into());
            return false;
        }
        let view = View { base: link, is_raw: false };
        let fingerprint = self.bases.fingerprint(view, &original).ok();
        let mut is_served = |preface: &Preface| {
            let len = preface.spans.last().map_or(0, |span| span.end() as usize);
            fingerprint == Some(preface.fingerprint)
                && self.bases.fits(preface, view, &original, self.room.get(len)).unwrap_or(false)
        };
        // They go first, while this is sure to be kept.
        let served: Vec<_> = self.stopped.extract_if(.., |_, preface| is_served(preface)).collect();
        served.iter().rev().for_each(|it| self.open.push_front(it.0));
        if self.wanted.extract_if(.., |preface| is_served(preface)).count() > 0 {
            self.has_pinned |= self.pinned.insert(link);
        }
        let (in_use, mut kept) = (lock(&self.bases.usage).latest_links.clone(), lock(&chain.kept));
        // The ends of chains are what an encoder wants, so links that have served go first.
        kept.sort_by_key(|it| (parents.contains(&it.0), !self.passed.contains(&it.0)));
        self.passed.extend(&parents);
        kept.push((link, original));
        while (kept.len() > MOST_KEPT || kept.iter().map(|it| it.1.len()).sum::<u64>() > KEPT_BYTES)
            && let Some(oldest) = kept[..kept.len().saturating_sub(FEWEST_KEPT)]
                .iter()
                .position(|it| !in_use.contains(&it.0) && !self.pinned.contains(&it.0))
        {
            kept.remove(oldest);
            self.has_dropped = true;
        }
        if is_shortest {
            lock(&chain.parents).insert(link, (parents, depth));
        }
        true
    }

    fn may_have_dropped_a_base(&self) -> bool {
        let was_decoded = |it: &Preface| self.bases.known_by(it.fingerprint).next().is_some();
        self.has_dropped && self.stopped.values().any(was_decoded)
    }

    /// Only lengths say what a link stands for until it is decoded, so they may leave it open.
    fn failure(self) -> Option<BaseError> {
        let offers =
            |len: u64| self.bases.links(len).filter(|link| self.stopped.contains_key(link));
        let mut needs = self.stopped.iter().map(|(&link, preface)| (link, preface.fingerprint.len));
        let missing = needs.clone().find(|&(link, len)| offers(len).all(|other| other == link));
        let unfit = match (missing, needs.find(|it| offers(it.1).count() > 1)) {
            (Some((link, expected)), _) => Unfit::MissingLink { link, expected },
            (_, Some((_, expected))) => Unfit::MissingLinkOrCircle { expected },
            _ => Unfit::Circle,
        };
        self.fault.or((!self.stopped.is_empty()).then_some(unfit.into()))
    }
}
