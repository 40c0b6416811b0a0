use fastrand::Rng;

use super::transforms::{Estimate, Input, Part};
use super::*;
use crate::array::{
    ArrayError, Decimals, Factor, LONGEST_LAG, Lags, Recipe, Words, oracle::encode_array,
};
use crate::base::{Match, Matches, Prefaces};
use crate::block::Settings;
use crate::block::oracle::Nest;
use crate::fuzz::{compare_with_oracle, decode_payload as decode};
use crate::kernel::Kernel;
use crate::samples;

/// Words that break careless arithmetic: the ends of each range, NaNs, infinities and -0.
const AWKWARD: [u64; 12] = [
    0,
    1,
    u64::MAX,
    1 << 63,
    u64::MAX >> 1,
    0x7ff8 << 48,
    0x7ff0 << 48,
    0xff80 << 48,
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

/// Gives the recipe decimals, a factor or both, and makes all but every fifth word fit them.
fn make_whole(rng: &mut Rng, recipe: &mut Recipe, bytes: &mut [u8]) {
    let Words { width, big_endian, head } = recipe.words;
    let decimals = Decimals::most_digits(width).filter(|_| rng.u8(..4) > 0);
    recipe.decimals =
        decimals.map(|most| Decimals { digits: rng.usize(..=most), corrected: rng.bool() });
    let bits = if decimals.is_some() { 5 * width } else { 8 * width - 1 };
    let factor = rng.u64(2..1 << rng.clone().usize(2..=bits));
    let has_factor = decimals.is_none() || rng.bool();
    recipe.factor = has_factor.then(|| Factor { factor, remainder: rng.u64(..factor) });
    for (_, word) in bytes[head..].chunks_exact_mut(width).enumerate().filter(|(i, _)| i % 5 != 4) {
        let Factor { factor, remainder } =
            recipe.factor.unwrap_or(Factor { factor: 1, remainder: 0 });
        let most = ((1u64 << bits) / factor) as i64;
        let whole = rng.i64(-most..most) * factor as i64 + remainder as i64;
        let off = if recipe.is_corrected() { rng.i64(0..=2) } else { 0 };
        let number = match (recipe.decimals.map(Decimals::scale), width) {
            (None, _) => whole as u64,
            (Some(scale), 4) => (whole as f32 / scale as f32).to_bits().into(),
            (Some(scale), _) => (whole as f64 / scale).to_bits(),
        };
        word.copy_from_slice(&number.wrapping_add_signed(off).to_le_bytes()[..width]);
        if big_endian {
            word.reverse();
        }
    }
}

/// Any recipe, bytes for it, and for some a base.
fn case(seed: u64) -> (Recipe, Vec<u8>, Option<Vec<u8>>) {
    let mut rng = Rng::with_seed(seed);
    let width = Words::WIDTHS[rng.usize(..Words::WIDTHS.len())];
    let words = Words { width, big_endian: rng.bool(), head: rng.usize(..width) };
    let len = words.head + width + [rng.usize(..200), rng.usize(..9000)][rng.usize(..2)];
    let mut bytes = numbers(&mut rng, words, len);
    let base = (rng.u8(..4) == 0).then(|| numbers(&mut rng, words, len));
    let mut recipe = Recipe::of(words);
    recipe.sorted = base.is_some() && width > 1 && rng.bool();
    if base.is_none() && rng.u8(..3) == 0 {
        let distinct: std::collections::BTreeSet<_> =
            bytes[words.head..].chunks_exact(width).collect();
        recipe.palette = Some(distinct.len());
    }
    if base.is_none() && recipe.palette.is_none() && rng.bool() {
        make_whole(&mut rng, &mut recipe, &mut bytes);
    }
    for _ in 0..rng.usize(..=3) {
        let longest = [4, 17, 70, 2000, LONGEST_LAG][rng.usize(..5)];
        recipe.lags = recipe.lags.and(rng.usize(1..=longest));
    }
    if rng.bool() {
        recipe.columns = rng.usize(1..=64 / recipe.numbers().width);
        recipe.differenced = rng.u64(..) >> (64 - recipe.columns * recipe.numbers().width);
    }
    (recipe, bytes, base)
}

fn near(base: Option<&[u8]>) -> Matches<'_> {
    let near = base.map(|bytes| Match { prefaces: Prefaces::whole(bytes).1, bytes });
    Matches { near, history: None }
}

/// How much of a payload is the preface that `near` gives.
fn preface_len(form: Form, bases: &Matches) -> usize {
    bases
        .near
        .iter()
        .filter(|_| form.needs_base())
        .map(|it| it.prefaces.to_bytes(false).len())
        .sum()
}

fn with_recipe(form: Form, recipe: Recipe) -> Estimate {
    Estimate { recipe: Some(recipe), ..Estimate::new(form, None) }
}

/// The payload that one transform is forced to write, less any preface.
pub(super) fn forced(
    kernel: Kernel,
    bytes: &[u8],
    base: Option<&[u8]>,
    estimate: &Estimate,
    preset: Preset,
) -> Vec<u8> {
    let (bases, encoder) = (near(base), &mut PayloadEncoder::new(kernel, preset));
    let input = Input::chunk(bytes, 0, &bases);
    preset.transforms.iter().for_each(|transform| transform.start_chunk(encoder, &input));
    // A recipe that the search would never choose can take more than a payload's room.
    let mut room = vec![0xa5; 3 * payload_room(bytes.len(), &bases)];
    let size = estimate.form.transform().encode(encoder, &input, estimate, &mut room).unwrap();
    room[preface_len(estimate.form, &bases)..size].to_vec()
}

/// All kernels write one payload, and they and the oracle read it.
fn check(bytes: &[u8], base: Option<&[u8]>, estimate: &Estimate, preset: Preset) -> Vec<u8> {
    let payload = forced(Kernel::fastest(), bytes, base, estimate, preset);
    let (form, len, others) = (estimate.form, bytes.len(), base.unwrap_or_default());
    let plain = oracle::decode_payload(form, &payload, others, len);
    assert!(plain.as_deref() == Some(bytes), "{estimate:?}, {len}");
    for kernel in Kernel::all() {
        let case = format!("{}, {estimate:?}, {len}", kernel.name());
        assert!(forced(kernel, bytes, base, estimate, preset) == payload, "{case}");
        assert!(decode(kernel, form, &payload, others, len).ok() == plain, "{case}");
    }
    payload
}

#[test]
fn all_kernels_write_one_array_and_the_oracle_reads_it() {
    for seed in 0..1500 {
        let (recipe, bytes, base) = case(seed);
        let form = if base.is_some() { Form::Based } else { Form::Array };
        check(&bytes, base.as_deref(), &with_recipe(form, recipe), Preset::DEFAULT);
    }
}

#[test]
fn every_short_lag_is_undone_at_every_width() {
    let mut rng = Rng::with_seed(1);
    for (width, lag) in Words::WIDTHS.into_iter().flat_map(|it| (1..=66).map(move |lag| (it, lag)))
    {
        let recipe = Recipe { lags: Lags::NONE.and(lag), ..Recipe::of(Words::plain(width)) };
        let bytes = numbers(&mut rng, recipe.words, 300 * width);
        check(&bytes, None, &with_recipe(Form::Array, recipe), Preset::DEFAULT);
    }
}

#[test]
fn all_kernels_write_one_plain_payload_and_the_oracle_reads_it() {
    let short =
        (1..=200).chain([511, 512, 513, 4097]).map(|len| samples::skewed(len as u64, len, 40));
    for (i, bytes) in short.chain(samples::every_kind(2, 70_001).map(|it| it.1)).enumerate() {
        for form in Form::PLAIN.into_iter().filter(|&form| form != Form::Stored) {
            let blocks = [Settings::FAST, Settings::DEFAULT, Settings::THOROUGH][i % 3];
            check(
                &bytes,
                None,
                &with_recipe(form, Recipe::BYTES),
                Preset { blocks, ..Preset::DEFAULT },
            );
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
        let (bases, preset) = (near(base.as_deref()), Preset::of_level([-1, 3, 9, 1][round % 4]));
        let encode = |kernel| {
            let mut room = vec![0xa5; payload_room(len, &bases)];
            let Written { form, size } =
                PayloadEncoder::new(kernel, preset).encode(&bytes, 0, &bases, &mut room);
            let payload = &room[preface_len(form, &bases)..size];
            (form, if form == Form::Stored { &bytes } else { payload }.to_vec())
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
    let cases: [(&[u8], ArrayError); 25] = [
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
        (&[0, 1, 0, 0, 2, 4], range("set of differenced planes", 4)),
        (&[0, 3, 0, 0, 1, 0], Edge),
        (&[16, 2, 0], Clash),
        (&[32, 4, 0], Clash),
        (&[16 + 2, 4, 0], Clash),
        (&[16, 4, 0, 11], range("number of decimals", 11)),
        (&[64, 1, 0, 1, 0], range("factor", 1)),
        (&[64, 1, 0, 0x80, 1, 0], range("factor", 128)),
        (&[64, 1, 0, 3, 3], range("remainder", 3)),
        (&[64, 1, 0, 3, 0, 3], range("number of exceptions", 3)),
        // One exception after a gap of 4, among four words.
        (&[64, 1, 0, 3, 0, 1, 0, 1, 0, 0, 4, 0, 0, 0, 0, 0, 9, 3 << 3 | 1, 1], Exception),
        (&past_palette, Index),
    ];
    for (payload, error) in cases {
        assert_eq!(decode(Kernel::fastest(), Form::Array, payload, &[], 4), Err(error.into()));
    }
    for with_a_base in [[2, 2, 0], [4, 1, 0], [64, 2, 0]] {
        assert_eq!(
            decode(Kernel::fastest(), Form::Based, &with_a_base, &[0; 4], 4),
            Err(Clash.into())
        );
    }
}

fn in_parts(parts: Vec<(Vec<u8>, Estimate)>) -> (Vec<u8>, Estimate) {
    let (mut bytes, mut whole) = (Vec::new(), Estimate::new(Form::Parts, None));
    for (more, estimate) in parts {
        let range = bytes.len()..bytes.len() + more.len();
        whole.parts.push(Part { range, estimates: vec![estimate] });
        bytes.extend(more);
    }
    (bytes, whole)
}

#[test]
fn parts_of_any_form_start_at_any_byte() {
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let part = |i: u64| match (rng.u8(..3), case(100 * seed + i)) {
            (0, (recipe, array, None)) => (array, with_recipe(Form::Array, recipe)),
            (1, _) => (samples::noise(i, rng.usize(1..99)), Estimate::new(Form::Bytes, None)),
            _ => (samples::log(seed, rng.usize(1..3000)), Estimate::new(Form::Repeats, None)),
        };
        let (bytes, parts) = in_parts((0..2 + seed % 5).map(part).collect());
        let preset =
            Preset { blocks: Settings::DEFAULT, ..Preset::of_level([3, 9][seed as usize % 2]) };
        let mut payload = check(&bytes, None, &parts, preset);
        for bit in 0..32 {
            payload[bit / 8] ^= 1 << (bit % 8);
            compare_with_oracle(Form::Parts, &payload, &[], bytes.len());
            payload[bit / 8] ^= 1 << (bit % 8);
        }
    }
}

#[test]
fn a_part_copies_from_an_earlier_one_of_another_form() {
    for (len, level) in [(3000, 3), (50_000, 3), (50_000, 9)] {
        let part = |form| (samples::noise(1, len), Estimate::new(form, None));
        let (bytes, parts) = in_parts(vec![part(Form::Bytes), part(Form::Repeats)]);
        let payload = check(&bytes, None, &parts, Preset::of_level(level));
        assert!(payload.len() < len + 100, "{len}, {level}: {}", payload.len());
    }
}
