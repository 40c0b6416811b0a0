use fastrand::Rng;

use super::choose::Way;
use super::*;
use crate::array::{ArrayError, LONGEST_LAG, Lags, Plan, Recipe, Words, oracle::encode_array};
use crate::block::Settings;
use crate::block::oracle::Nest;
use crate::fuzz::{compare_with_oracle, decode_payload as decode};
use crate::kernel::Kernel;
use crate::samples;

/// Words that break careless arithmetic: the ends of each range, NaNs and negative zero.
const AWKWARD: [u64; 10] = [
    0,
    1,
    u64::MAX,
    1 << 63,
    u64::MAX >> 1,
    0x7ff8 << 48,
    0xffc0_0001 << 32,
    0x00ff_00ff_00ff_00ff,
    0xff00_ff00_ff00_ff00,
    0x0100_0000_0000_0000,
];

/// `len` bytes of such words, of noise, and of a slow walk.
fn numbers(rng: &mut Rng, words: Words, len: usize) -> Vec<u8> {
    let (mut bytes, mut walk, kinds) = (samples::noise(1, words.head), rng.u64(..), rng.u8(1..=3));
    while bytes.len() < len {
        walk = walk.wrapping_add_signed(rng.i64(-300..=300));
        let word = match rng.u8(..kinds) {
            0 => AWKWARD[rng.usize(..AWKWARD.len())] >> (64 - 8 * words.width),
            1 => walk,
            _ => rng.u64(..),
        };
        let word = word.to_le_bytes().into_iter().take(words.width);
        if words.big_endian { bytes.extend(word.rev()) } else { bytes.extend(word) }
    }
    bytes.truncate(len);
    bytes
}

/// Any recipe, bytes for it, and for some a base.
fn case(seed: u64) -> (Recipe, Vec<u8>, Option<Vec<u8>>) {
    let mut rng = Rng::with_seed(seed);
    let width = Words::WIDTHS[rng.usize(..Words::WIDTHS.len())];
    let words = Words { width, big_endian: rng.bool(), head: rng.usize(..width) };
    let len = words.head + width + [rng.usize(..200), rng.usize(..9000)][rng.usize(..2)];
    let bytes = numbers(&mut rng, words, len);
    let base = (rng.u8(..4) == 0).then(|| numbers(&mut rng, words, len));
    let mut recipe = Recipe::of(words);
    recipe.sorted = base.is_some() && width > 1 && rng.bool();
    if base.is_none() && rng.u8(..3) == 0 {
        let distinct: std::collections::BTreeSet<_> =
            bytes[words.head..].chunks_exact(width).collect();
        recipe.palette = Some(distinct.len());
    }
    for _ in 0..rng.usize(..=3) {
        let longest = [4, 17, 70, 2000, LONGEST_LAG][rng.usize(..5)];
        recipe.lags = recipe.lags.and(rng.usize(1..=longest));
    }
    if rng.bool() {
        recipe.columns = rng.usize(1..=64 / recipe.number_width());
        recipe.stepped = rng.u64(..) >> (64 - recipe.columns * recipe.number_width());
    }
    (recipe, bytes, base)
}

fn follow(
    kernel: Kernel,
    bytes: &[u8],
    base: Option<&[u8]>,
    way: Way,
    settings: &Settings,
) -> Vec<u8> {
    // A recipe that the search would never choose can take more than a payload's room.
    let mut room = vec![0xa5; 3 * payload_room(bytes.len())];
    let against = base.map(|bytes| Against { bytes, preface: &[] });
    let size =
        PayloadEncoder::new(kernel).follow(bytes, against, &way, settings, &mut room).unwrap();
    room[..size].to_vec()
}

/// All kernels write one payload, and they and the oracle read it.
fn check_way(bytes: &[u8], base: Option<&[u8]>, way: Way, settings: &Settings) {
    let payload = follow(Kernel::fastest(), bytes, base, way, settings);
    let (form, len, others) = (way.form(), bytes.len(), base.unwrap_or_default());
    let plain = oracle::decode_payload(form, &payload, others, len);
    assert!(plain.as_deref() == Some(bytes), "{way:?}, {len}");
    for kernel in Kernel::all() {
        let case = format!("{}, {way:?}, {len}", kernel.name());
        assert!(follow(kernel, bytes, base, way, settings) == payload, "{case}");
        assert!(decode(kernel, form, &payload, others, len).ok() == plain, "{case}");
    }
}

#[test]
fn all_kernels_write_one_array_and_the_oracle_reads_it() {
    for seed in 0..1500 {
        let (recipe, bytes, base) = case(seed);
        let way = if base.is_some() { Way::Based(recipe) } else { Way::Planes(recipe.into()) };
        check_way(&bytes, base.as_deref(), way, &Settings::DEFAULT);
    }
}

#[test]
fn every_short_lag_is_undone_at_every_width() {
    let mut rng = Rng::with_seed(1);
    for (width, lag) in Words::WIDTHS.into_iter().flat_map(|it| (1..=66).map(move |lag| (it, lag)))
    {
        let recipe = Recipe { lags: Lags::NONE.and(lag), ..Recipe::of(Words::plain(width)) };
        let bytes = numbers(&mut rng, recipe.words, 300 * width);
        check_way(&bytes, None, Way::Planes(recipe.into()), &Settings::DEFAULT);
    }
}

#[test]
fn all_kernels_write_one_plain_payload_and_the_oracle_reads_it() {
    let short =
        (1..=200).chain([511, 512, 513, 4097]).map(|len| samples::skewed(len as u64, len, 40));
    for (i, bytes) in short.chain(samples::every_kind(2, 70_001).map(|it| it.1)).enumerate() {
        for form in Form::PLAIN.into_iter().filter(|&form| form != Form::Stored) {
            let plan =
                if let Form::Planes(plain) = form { Plan::Plain(plain) } else { Plan::Bytes };
            let settings = [&Settings::FAST, &Settings::DEFAULT, &Settings::THOROUGH][i % 3];
            check_way(&bytes, None, Way::Planes(plan), settings);
        }
    }
}

#[test]
fn every_kernel_reads_the_oracles_planes_and_coded_bitmaps() {
    for len in [1, 7, 9, 127, 128, 129, 511, 512, 513, 1025, 4099, 20_000] {
        let bytes = samples::skewed(len as u64, len, 30);
        for (form, nest) in Form::PLAIN.into_iter().flat_map(|f| [(f, Nest::Root), (f, Nest::All)])
        {
            let payload = oracle::encode_payload(form, &bytes, nest);
            for kernel in Kernel::all() {
                let decoded = decode(kernel, form, &payload, &[], len);
                assert!(decoded.as_ref() == Ok(&bytes), "{}, {form:?}, {nest:?}", kernel.name());
            }
        }
    }
}

#[test]
fn every_kernel_reads_the_oracles_arrays_and_agrees_on_damaged_ones() {
    for seed in 2000..2150 {
        let (recipe, bytes, base) = case(seed);
        let form = if base.is_some() { Form::Based } else { Form::Array };
        let payload = encode_array(recipe, &bytes, base.as_deref());
        let base = base.unwrap_or_default();
        assert!(compare_with_oracle(form, &payload, &base, bytes.len()) == Some(bytes.clone()));
        for bit in (0..8 * payload.len().min(24)).filter(|_| bytes.len() < 300) {
            let mut damaged = payload.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            compare_with_oracle(form, &damaged, &base, bytes.len());
        }
    }
}

#[test]
fn the_search_makes_the_same_choices_on_every_kernel_at_any_length() {
    let mut rng = Rng::with_seed(4);
    for round in 0..120 {
        let len = [rng.usize(1..1200), rng.usize(1000..5000), rng.usize(..60_000) + 1][round % 3];
        let bytes = samples::every_array(round as u64, len)[round % 7].1.clone();
        let base = (round % 5 == 0).then(|| samples::nudged(1, &bytes, 2));
        let against = base.as_deref().map(|bytes| Against { bytes, preface: &[] });
        let effort = [Effort::Fast, Effort::Default, Effort::Best, Effort::Default][round % 4];
        let encode = |kernel| {
            let mut room = vec![0xa5; payload_room(len)];
            let (form, size) =
                PayloadEncoder::new(kernel).encode(&bytes, against, effort.into(), &mut room);
            (form, if form == Form::Stored { bytes.clone() } else { room[..size].to_vec() })
        };
        let (form, payload) = encode(Kernel::fastest());
        assert!(
            Kernel::all().into_iter().all(|it| encode(it) == (form, payload.clone())),
            "{round}"
        );
        let base = base.as_deref().unwrap_or_default();
        assert!(compare_with_oracle(form, &payload, base, len) == Some(bytes), "{round}");
    }
}

#[test]
fn each_fault_in_a_recipe_is_named() {
    use ArrayError::*;
    let range = |what, value| OutOfRange { what, value };
    // A palette of the one word 7, and four indices of 1.
    let past_palette = [2, 1, 0, 1, 0, 1, 0, 1, 14, 3 << 3 | 1, 1];
    let cases: [(&[u8], ArrayError); 16] = [
        (&[8, 1, 0, 0, 1, 0], UnknownStep(8)),
        (&[0, 1, 0], Malformed),
        (&[0, 1, 0, 1, 0x81, 0], Malformed),
        (&[0, 0], range("width", 0)),
        (&[0, 8], range("width", 8)),
        (&[0, 2, 2], range("head", 2)),
        (&[0, 3, 2], range("head", 2)),
        (&[4, 2, 0], Clash),
        (&[2, 2, 0, 3], range("palette length", 3)),
        (&[0, 1, 0, 4], range("number of lags", 4)),
        (&[0, 1, 0, 1, 0], range("lag", 0)),
        (&[0, 1, 0, 1, 0x81, 0x80, 0x40], range("lag", (1 << 20) + 1)),
        (&[0, 2, 0, 0, 33], range("number of columns", 33)),
        (&[0, 1, 0, 0, 2, 4], range("set of stepped planes", 4)),
        (&[0, 3, 0, 0, 1, 0], Edge),
        (&past_palette, Index),
    ];
    for (payload, error) in cases {
        assert_eq!(decode(Kernel::fastest(), Form::Array, payload, &[], 4), Err(error.into()));
    }
    for with_a_base in [[2, 2, 0], [4, 1, 0]] {
        assert_eq!(
            decode(Kernel::fastest(), Form::Based, &with_a_base, &[0; 4], 4),
            Err(Clash.into())
        );
    }
}
