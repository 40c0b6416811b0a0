//! Which bytes of the bases a chunk gets, at what cost, and what its preface lets through.

use std::io::Cursor;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::fingerprint::Fingerprint;
use super::preface::{MOST_BASES, MOST_SPANS};
use super::*;
use crate::block::Unread;
use crate::kernel::Kernel;
use crate::samples::{self, noise, tuned, weights};

fn base(bytes: &[u8]) -> Base {
    Base::new(Cursor::new(bytes.to_vec())).unwrap()
}

/// It adds the length of each read to `read`.
fn counted(bytes: &[u8], read: &Arc<AtomicUsize>) -> Base {
    let (inner, read) = (base(bytes), Arc::clone(read));
    Base::with(inner.len(), move |offset, room: &mut [u8]| {
        read.fetch_add(room.len(), Relaxed);
        inner.read_at(offset, room)
    })
}

fn bases(each: &[&[u8]]) -> Bases {
    Bases::new(each.iter().map(|bytes| base(bytes).into()))
}

/// The spans that are alike, and those of the history. Every kernel finds the same, and they read back.
fn spans(new: &[u8], old: &[&[u8]]) -> [Vec<Span>; 2] {
    let find = |kernel| {
        let scratch = &mut Scratch::default();
        let Matches { near, history } =
            Matcher::new(kernel, bases(old)).find(1 << 30, new, scratch).unwrap();
        [near, history].map(|offer| {
            let Some(bytes) = offer.map(|it| it.prefaces.to_bytes(true)) else { return Vec::new() };
            let read = Prefaces::read(&mut Unread::new(&bytes, bytes.len()), LONGEST_HISTORY, true)
                .unwrap();
            read.fetch(&bases(old), &mut vec![0; LONGEST_HISTORY]).unwrap();
            read.spans()
        })
    };
    let found = find(Kernel::fastest());
    assert!(Kernel::all().into_iter().all(|kernel| find(kernel) == found));
    found
}

#[test]
fn the_history_has_the_stretches_that_a_chunk_resembles_and_little_else() {
    for old in [noise(1, 4 << 20), samples::log(1, 4 << 20)] {
        let wanted = [100_000..300_000, 3_000_001..3_050_000];
        let pieces = wanted.iter().rev().flat_map(|range| old[range.clone()].chunks(3000));
        let new: Vec<u8> = pieces.flat_map(|piece| &piece[100..]).copied().collect();
        let history = &spans(&new, &[&old])[1];
        assert_eq!(history.len(), 2);
        for (span, range) in history.iter().zip(wanted) {
            assert!(span.offset <= range.start as u64 + 100 && span.reach() >= range.end as u64);
            assert!(span.len < range.len() as u64 + 40_000);
        }
    }
}

#[test]
fn a_base_among_many_of_its_length_is_found_by_its_samples() {
    let read = Arc::new(AtomicUsize::new(0));
    let all = Bases::new((0..50).map(|seed| counted(&noise(seed, 9000), &read).into()));
    for seed in (0..50).rev() {
        Prefaces::whole(&noise(seed, 9000)).1.fetch(&all, &mut [0; 9000]).unwrap();
    }
    assert!(read.load(Relaxed) < 50 * 10_000);
}

#[test]
fn a_link_is_not_read_again_for_a_preface_that_it_does_not_fit() {
    let (own, read) = (noise(1, 9000), Arc::new(AtomicUsize::new(0)));
    let decoded = counted(&own, &read);
    let link = Link { len: 9000, decode: Box::new(move |_| Ok(decoded.clone())) };
    let all = Bases::new([Given { original: Original::Linked(link), ..base(&[]).into() }]);
    let fetch = |bytes: &[u8]| Prefaces::whole(bytes).1.fetch(&all, &mut [0; 9000]);
    let other = [&[!own[0]], &own[1..]].concat();
    (0..5).for_each(|_| assert!(fetch(&other).is_err()));
    assert!(read.load(Relaxed) < 2 * 9000);
    assert!(fetch(&own).is_ok());
}

/// One of many files that have one length and the same samples.
fn version(number: u8) -> Vec<u8> {
    [&[number][..], &noise(1, 8999)].concat()
}

/// Versions 0 to 49 as links, which are more than are kept, and version 50 with bytes added to it.
/// The count is that of the links' decodings.
fn versions() -> (Bases, Arc<AtomicUsize>) {
    let decodings = Arc::new(AtomicUsize::new(0));
    let link = |number| {
        let decodings = Arc::clone(&decodings);
        let decode = Box::new(move |_| {
            decodings.fetch_add(1, Relaxed);
            Ok(base(&version(number)))
        });
        Given { original: Original::Linked(Link { len: 9000, decode }), ..base(&[]).into() }
    };
    let grown = base(&[version(50), vec![0; 9]].concat());
    (Bases::new((0..50).map(link).chain([grown.into()])), decodings)
}

fn has_version(all: &Bases, number: u8) -> bool {
    Prefaces::whole(&version(number)).1.fetch(all, &mut [0; 9000]).is_ok()
}

#[test]
fn a_version_that_is_lost_or_has_grown_hides_no_other_with_its_samples() {
    let all = versions().0;
    assert!(!has_version(&all, 99) && (0..=50).all(|number| has_version(&all, number)));
    let all = versions().0;
    all.start_recovering_stream();
    assert!(has_version(&all, 50) && (0..50).all(|number| has_version(&all, number)));
}

#[test]
fn recovery_searches_for_a_lost_version_once_in_a_stream() {
    let (all, decodings) = versions();
    all.start_recovering_stream();
    assert!(!has_version(&all, 99) && decodings.swap(0, Relaxed) >= 50);
    assert!(!has_version(&all, 99) && decodings.load(Relaxed) == 0);
}

#[test]
fn weights_are_found_at_any_shift_when_every_low_bit_has_changed() {
    for (width, shift) in [(2, 1), (2, 70_002), (4, 3), (4, 4), (4, 70_001)] {
        let old = weights(1, 200_000, width);
        let new = [noise(2, shift), tuned(3, &old, width)].concat();
        let [near, history] = spans(&new, &[&old]);
        assert!(
            history.is_empty() && near.iter().all(|span| span.start - span.offset == shift as u64)
        );
        assert!(near.iter().map(|span| span.len).sum::<u64>() > 199_000, "{width}, {shift}");
    }
}

#[test]
fn a_chunk_takes_no_more_spans_or_bases_than_a_reader_does() {
    let old = noise(1, 1 << 20);
    let mut pieces: Vec<_> = old.chunks(2000).collect();
    fastrand::Rng::with_seed(1).shuffle(&mut pieces);
    assert!(spans(&pieces.concat(), &[&old])[1].iter().map(|it| it.len).sum::<u64>() > 1_000_000);
    let apart = |step: u64, len: u64| (0..9999).map(|i| (0, i * step..i * step + len)).collect();
    assert_eq!(stretches::join(apart(9000, 10)).len(), MOST_SPANS);
    assert_eq!(stretches::join(apart(2 << 20, 1 << 20)).len(), LONGEST_HISTORY >> 20);
    assert_eq!(spans(&old, &old.chunks(4096).collect::<Vec<_>>())[1].len(), MOST_BASES);
}

#[test]
fn no_base_makes_the_search_read_more_than_a_few_times_the_chunk() {
    let len = 1 << 20;
    let periodic = |period: usize| noise(1, period).repeat(len / period);
    let kinds = [
        vec![0; len],
        periodic(3),
        periodic(64),
        periodic(1000),
        noise(1, len),
        samples::log(1, len),
    ];
    for (old, new) in kinds.iter().flat_map(|old| kinds.iter().map(move |new| (old, new))) {
        let read = Arc::new(AtomicUsize::new(0));
        let original = counted(old, &read);
        let matcher = Matcher::new(Kernel::fastest(), Bases::new([original.into()]));
        matcher.find(0, &new[7..], &mut Scratch::default()).unwrap();
        // The index reads it too.
        assert!(read.load(Relaxed) < 11 * len);
    }
}

#[test]
fn a_preface_is_refused_if_a_span_leaves_its_chunk_or_its_base() {
    let fingerprint = Fingerprint::of(&base(&[1; 500])).unwrap();
    let is_read = |spans: &[(u64, u64, u64)], len: usize| {
        let spans = spans.iter().map(|&(start, len, offset)| Span { start, len, offset }).collect();
        let preface = Preface { fingerprint, spans, checksum: 7 };
        let bytes = preface.to_bytes();
        let read = Preface::read(&mut Unread::new(&bytes, bytes.len()), len);
        read.inspect(|read| assert_eq!(read, &preface)).is_some()
    };
    assert!(is_read(&[(3, 7, 493), (10, 90, 0)], 100));
    for spans in [&[][..], &[(3, 0, 0)], &[(3, 7, 494)], &[(3, 7, 0), (10, 91, 0)], &[(101, 1, 0)]]
    {
        assert!(!is_read(spans, 100), "{spans:?}");
    }
    let many: Vec<_> = (0..=MOST_SPANS as u64).map(|start| (start, 1, 0)).collect();
    assert!(is_read(&many[1..], 5000) && !is_read(&many, 5000));
}

#[test]
fn a_wrong_base_that_is_too_short_for_samples_is_not_called_changed() {
    let spans = vec![Span { start: 0, len: 15, offset: 0 }];
    let fingerprint = Fingerprint::of(&base(&[1; 15])).unwrap();
    let preface = Preface { fingerprint, spans, checksum: crc32fast::hash(&[1; 15]) };
    let error = bases(&[&[2; 15]]).fetch(&preface, &mut [0; 15]).unwrap_err();
    assert!(error.to_string().starts_with("wrong base"), "{error}");
}
