//! Which bytes of a base a chunk gets, and what its preface lets through.

use std::io::Cursor;

use super::fingerprint::Fingerprint;
use super::preface::MOST_SPANS;
use super::*;
use crate::block::Unread;
use crate::models::{model, with_header};
use crate::samples::noise;

fn base(bytes: &[u8]) -> Base {
    Base::new(Cursor::new(bytes.to_vec())).unwrap()
}

/// The byte of `old` that each byte of `new` is held against, in chunks of `chunk_len`.
fn counterparts(new: &[u8], old: &[u8], chunk_len: usize) -> Vec<u8> {
    let (mut matcher, mut all) = (Matcher::new(base(old)), vec![0; new.len()]);
    for (i, (chunk, room)) in new.chunks(chunk_len).zip(all.chunks_mut(chunk_len)).enumerate() {
        if let Some(matched) = matcher.next((i * chunk_len) as u64, chunk).unwrap() {
            room.fill(0xee);
            matched.read(room).unwrap();
        }
    }
    all
}

/// Which of the tensors called `old` the one called `new` is paired with.
fn partner<'a>(new: &str, old: &[&'a str]) -> Option<&'a str> {
    let contents: Vec<_> = (1..=old.len() as u8).map(|i| [i; 8]).collect();
    let mut tensors = vec![("anchor", &[0xff; 12][..])];
    tensors.extend(old.iter().zip(&contents).map(|(&name, bytes)| (name, &bytes[..])));
    // The first tensor keeps the one in question from being paired by its place.
    let new = model("", &[("shift", &[0; 4]), ("anchor", &[0; 12]), (new, &[0; 8])]);
    let found = counterparts(&new, &model("", &tensors), 100)[new.len() - 1];
    found.checked_sub(1).map(|i| old[usize::from(i)])
}

#[test]
fn other_files_are_matched_at_the_same_offset() {
    let old = noise(1, 250);
    assert_eq!(counterparts(&[7; 120], &old, 100), old[..120]);
    assert_eq!(counterparts(&[7; 420], &old, 100), [&old[..], &[0; 170]].concat());
    assert_eq!(counterparts(&[7; 20], &[], 100), [0; 20]);
}

#[test]
fn tensors_are_found_when_moved_added_or_dropped_wherever_chunks_end() {
    let [a, b, c, dropped] = [1, 2, 3, 4].map(|seed| noise(seed, 400));
    let old = model("", &[("a", &a), ("dropped", &dropped), ("b", &b), ("c", &c)]);
    let blank = [9; 400];
    let new = model("longer", &[("c", &blank), ("added", &[9; 40]), ("a", &blank), ("b", &blank)]);
    let expected = [&c[..], &[0; 40], &a, &b].concat();
    for chunk_len in [9, 100, 333, 5000] {
        assert!(counterparts(&new, &old, chunk_len).ends_with(&expected), "{chunk_len}");
    }
}

#[test]
fn names_may_differ_by_a_prefix_or_by_gamma_and_beta() {
    let old = ["layer.1.w", "layer.11.w", "layer.2.w", "norm.beta", "norm.gamma", "x.layer.2.w"];
    for (new, expected) in [
        ("layer.2.w", Some("layer.2.w")),
        ("x.layer.2.w", Some("x.layer.2.w")),
        ("bert.layer.1.w", Some("layer.1.w")),
        ("0.model.layer.11.w", Some("layer.11.w")),
        ("bert.norm.weight", Some("norm.gamma")),
        ("norm.bias", Some("norm.beta")),
        ("layer.3.w", None),
        ("head.weight", None),
    ] {
        assert_eq!(partner(new, &old), expected, "{new}");
    }
    let old = ["bert.h.0.key.w", "bert.h.1.key.w"];
    assert_eq!(partner("h.1.key.w", &old), Some(old[1]));
    assert_eq!(partner("roberta.h.0.key.w", &old), Some(old[0]));
    assert_eq!(partner("bert.h.2.key.w", &old), None);
}

#[test]
fn a_renamed_tensor_is_found_by_its_place() {
    let bytes = noise(1, 40);
    let (old, new) = (model("", &[("a", &bytes)]), model("", &[("renamed", &[9; 40])]));
    assert!(counterparts(&new, &old, 100).ends_with(&bytes));
}

#[test]
fn a_counterpart_has_the_same_type_and_shape_and_lies_within_the_base() {
    let file = |fields: &str, data: &[u8]| {
        let anchor = r#""a": {"dtype": "U8", "shape": [1], "data_offsets": [0, 1]}"#;
        with_header(
            &format!(r#"{{ {anchor}, "w": {{ "data_offsets": [1, 9], {fields} }} }} "#),
            data,
        )
    };
    let fields = r#""dtype": "F16", "more": [{"}": "\"]"}, -1.5e3, null], "shape": [1, 4]"#;
    let (new, data) = (file(fields, &[0; 9]), [5; 9]);
    let last = |old: Vec<u8>| counterparts(&new, &old, 100)[new.len() - 1];
    assert_eq!(last(file(r#""shape":[1,4],"dtype":"F16""#, &data)), 5);
    assert_eq!(last(file(r#""shape":[4,1],"dtype":"F16""#, &data)), 0);
    assert_eq!(last(file(r#""shape":[1,4],"dtype":"BF16""#, &data)), 0);
    assert_eq!(last(file(fields, &data[..8])), 0);
}

#[test]
fn a_header_that_is_malformed_or_huge_leaves_the_same_offsets() {
    let tensor = |offsets: &str| {
        format!(r#"{{"a":{{"dtype":"F32","shape":[10],"data_offsets":[{offsets}]}}}}"#)
    };
    let sound = model("", &[("a", &noise(1, 40))]);
    let headers = [
        tensor("40,0"),
        tensor("0"),
        tensor("0,40,40"),
        tensor("-40,0"),
        tensor("18446744073709551575,18446744073709551615"),
        tensor("0,40").replace("}}", "}"),
        format!(r#"{{"__metadata__":{}"#, "[".repeat(1 << 20)),
        format!("{{{}}}", vec![tensor("0,40").replace("}}", "}").split_off(1); 16_385].join(",")),
        tensor("0,40") + &" ".repeat(2 << 20),
    ];
    for odd in headers.map(|header| with_header(&header, &noise(2, 40))) {
        for (new, old) in [(&odd, &sound), (&sound, &odd)] {
            let mut expected = old.clone();
            expected.resize(new.len(), 0);
            assert!(counterparts(new, old, 1 << 20) == expected);
        }
    }
}

#[test]
fn a_chunk_of_too_many_tensors_keeps_the_longest() {
    let (names, long): (Vec<_>, _) = ((0..3000).map(|i| i.to_string()).collect(), noise(1, 40));
    let short = || names.iter().map(|name| (name.as_str(), &[1; 4][..]));
    let old = model("", &Vec::from_iter([("long", &long[..])].into_iter().chain(short().rev())));
    let new = model("", &Vec::from_iter(short().chain([("long", &long[..])])));
    let matched = Matcher::new(base(&old)).next(0, &new).unwrap().unwrap();
    let mut counterparts = vec![0; new.len()];
    assert_eq!(matched.read(&mut counterparts).unwrap().spans.len(), MOST_SPANS);
    assert!(counterparts.ends_with(&long));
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
    let error = preface.fetch(Some(&base(&[2; 15])), &mut [0; 15]).unwrap_err();
    assert!(error.to_string().starts_with("wrong base"), "{error}");
}
