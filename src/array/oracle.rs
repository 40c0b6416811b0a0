//! The plain array coder: a number at a time, with the plain block coder behind it. Every kernel is
//! tested against it. It shares only the recipe's fields with the fast coder, and the fixtures and
//! the format's worked examples pin those.

use bitvec::prelude::*;

use super::Recipe;
use super::plain::plane_len;
use super::steps::words::Words;
use crate::block::Unread;
use crate::block::oracle::{Nest, decode_plane, encode_block};
use crate::field::FieldWriter;

/// The payload of a plain form, with one block for each plane.
pub fn encode_plain(width: usize, rotated: bool, bytes: &[u8], nest: Nest) -> Vec<u8> {
    let mut bits = BitVec::<u8, Lsb0>::from_slice(bytes);
    // The lowest bit comes first, so the number's left is the slice's right.
    bits.rotate_right(rotated.into());
    blocks(deal(bits.as_raw_slice(), width), nest)
}

/// The payload of an array, with one block for each plane. A palette's length is filled in, and
/// so is the number of exceptions.
pub fn encode_array(mut recipe: Recipe, bytes: &[u8], base: Option<&[u8]>) -> Vec<u8> {
    let (words, body) = (recipe.words, recipe.words.body(bytes.len()));
    let (mut numbers, mut planes) = (read_words(words, bytes), Vec::new());
    if recipe.has_exceptions() {
        let [gaps, words, corrections] = to_whole_numbers(&recipe, &mut numbers);
        recipe.exceptions = gaps.len();
        planes = [split(&gaps, 3), split(&words, recipe.words.width)].concat();
        planes.extend(split(&corrections, recipe.is_corrected().into()));
    }
    if recipe.palette.is_some() {
        let mut palette = numbers.clone();
        palette.sort_unstable();
        palette.dedup();
        numbers =
            numbers.iter().map(|word| palette.partition_point(|it| it < word) as u64).collect();
        recipe.palette = Some(palette.len());
        planes = split(&subtract_lags(palette, &[1], words.width), words.width);
    }
    let width = recipe.numbers().width;
    if let Some(base) = base {
        let base = read_words(words, base);
        let difference = |i: usize| zigzag(numbers[i].wrapping_sub(base[i]), width);
        numbers = order(&recipe, &base).into_iter().map(difference).collect();
    }
    let whole = split(&subtract_lags(numbers, &recipe.lags, width), width);
    for (i, mut plane) in whole.iter().flat_map(|plane| deal(plane, recipe.columns)).enumerate() {
        if recipe.differenced >> i & 1 == 1 {
            (1..plane.len()).rev().for_each(|at| plane[at] = plane[at].wrapping_sub(plane[at - 1]));
        }
        planes.push(plane);
    }
    let mut room = [0; 64];
    let mut fields = FieldWriter::new(&mut room);
    recipe.write(&mut fields);
    [fields.written(), &bytes[..body.start], &bytes[body.end..], &blocks(planes, Nest::None)]
        .concat()
}

/// The `len` bytes of a plain form, or `None` if a reader must refuse it.
pub fn decode_plain(
    input: &mut Unread,
    width: usize,
    rotated: bool,
    len: usize,
) -> Option<Vec<u8>> {
    let mut bits = BitVec::<u8, Lsb0>::from_vec(gather(&planes(input, len, width)?));
    bits.rotate_left(rotated.into());
    Some(bits.into_vec())
}

pub fn decode_array(input: &mut Unread, base: Option<&[u8]>, len: usize) -> Option<Vec<u8>> {
    let recipe = Recipe::read(input, len, base.is_some()).ok()?;
    let (words, width) = (recipe.words, recipe.numbers().width);
    let (head, tail) = (input.take(words.head)?, input.take(len - words.body(len).end)?);
    let palette = match recipe.palette {
        Some(count) => {
            let differences = join(&planes(input, count * words.width, words.width)?);
            Some(add_lags(differences, &[1], words.width))
        }
        None => None,
    };
    let gaps = join(&planes(input, 3 * recipe.exceptions, 3)?);
    let exceptions = join(&planes(input, words.width * recipe.exceptions, words.width)?);
    let corrections = match recipe.is_corrected() {
        true => decode_plane(input, words.count(len))?,
        false => vec![0; words.count(len)],
    };
    let mut whole = Vec::new();
    for k in 0..width {
        let mut columns = planes(input, words.count(len), recipe.columns)?;
        for (j, plane) in columns.iter_mut().enumerate() {
            if recipe.differenced >> (k * recipe.columns + j) & 1 == 1 {
                (1..plane.len()).for_each(|at| plane[at] = plane[at].wrapping_add(plane[at - 1]));
            }
        }
        whole.push(gather(&columns));
    }
    let mut numbers = add_lags(join(&whole), &recipe.lags, width);
    if let Some(base) = base {
        let base = read_words(words, base);
        for (i, difference) in order(&recipe, &base).into_iter().zip(numbers.clone()) {
            numbers[i] = base[i].wrapping_add(unzigzag(difference));
        }
    }
    for (number, correction) in numbers.iter_mut().zip(corrections) {
        *number = word_of(&recipe, *number).wrapping_add_signed(correction.cast_signed().into());
    }
    let mut place = 0;
    for (gap, word) in gaps.into_iter().zip(exceptions) {
        place += gap as usize + 1;
        *numbers.get_mut(place - 1)? = word;
    }
    let mut bytes = head.bytes().to_vec();
    for number in numbers {
        let word = palette.as_ref().map_or(Some(number), |it| it.get(number as usize).copied())?;
        bytes.extend((0..words.width).map(|k| (word >> (8 * significance(words, k))) as u8));
    }
    Some([&bytes, tail.bytes()].concat())
}

/// What a number stands for under the recipe's factor and decimals, before any correction.
fn word_of(recipe: &Recipe, number: u64) -> u64 {
    let number = recipe
        .factor
        .map_or(number, |it| number.wrapping_mul(it.factor).wrapping_add(it.remainder));
    let Some(decimals) = recipe.decimals else { return number };
    let power = 10u128.pow(decimals.digits as u32);
    match recipe.words.width {
        4 => (number as i32 as f32 / power as f32).to_bits().into(),
        _ => (number as i64 as f64 / power as f64).to_bits(),
    }
}

/// Turns words into such numbers, and gives the gaps and the words of those that have none, and the
/// corrections.
fn to_whole_numbers(recipe: &Recipe, words: &mut [u64]) -> [Vec<u64>; 3] {
    let ([mut gaps, mut exceptions, mut corrections], mut gap) = ([(); 3].map(|()| Vec::new()), 0);
    let signed = |number: u64| recipe.words.signed(number);
    for word in words {
        let whole = recipe.decimals.map_or(signed(*word), |decimals| {
            let float = if recipe.words.width == 4 {
                f32::from_bits(*word as u32).into()
            } else {
                f64::from_bits(*word)
            };
            (float * 10u128.pow(decimals.digits as u32) as f64).round() as i64
        });
        let number = recipe.factor.map_or(whole, |it| whole.div_euclid(it.factor as i64)) as u64;
        let off = signed(word.wrapping_sub(word_of(recipe, number)));
        let fits = off == 0 || recipe.is_corrected() && i8::try_from(off).is_ok();
        corrections.push(if fits { off as u64 } else { 0 });
        gap += 1;
        if !fits {
            gaps.push(std::mem::take(&mut gap) - 1);
            exceptions.push(*word);
        }
        *word = if fits { number } else { 0 };
    }
    [gaps, exceptions, corrections]
}

/// Which power of 256 byte `k` of a word stands for.
fn significance(words: Words, k: usize) -> usize {
    if words.big_endian { words.width - 1 - k } else { k }
}

fn read_words(words: Words, bytes: &[u8]) -> Vec<u64> {
    let value = |word: &[u8]| {
        (0..words.width).map(|k| u64::from(word[k]) << (8 * significance(words, k))).sum()
    };
    bytes[words.head..].chunks_exact(words.width).map(value).collect()
}

/// The order in which the differences from a base are stored.
fn order(recipe: &Recipe, base: &[u64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..base.len()).collect();
    if recipe.sorted {
        order.sort_by_key(|&i| (base[i] >> (8 * recipe.words.width - 9)) as u8);
    }
    order
}

fn subtract_lags(mut numbers: Vec<u64>, lags: &[usize], width: usize) -> Vec<u64> {
    for &lag in lags {
        for i in (lag..numbers.len()).rev() {
            numbers[i] = numbers[i].wrapping_sub(numbers[i - lag]);
        }
    }
    numbers.into_iter().map(|n| if lags.is_empty() { n } else { zigzag(n, width) }).collect()
}

fn add_lags(mut numbers: Vec<u64>, lags: &[usize], width: usize) -> Vec<u64> {
    if !lags.is_empty() {
        numbers = numbers.into_iter().map(unzigzag).collect();
    }
    for &lag in lags {
        for i in lag..numbers.len() {
            numbers[i] = numbers[i].wrapping_add(numbers[i - lag]);
        }
    }
    numbers.into_iter().map(|number| wrapped(number, width)).collect()
}

fn wrapped(number: u64, width: usize) -> u64 {
    number & u64::MAX >> (64 - 8 * width)
}

fn zigzag(number: u64, width: usize) -> u64 {
    let negative = number >> (8 * width - 1) & 1 == 1;
    wrapped(if negative { !(number << 1) } else { number << 1 }, width)
}

fn unzigzag(number: u64) -> u64 {
    if number % 2 == 1 { !(number / 2) } else { number / 2 }
}

/// A plane for each byte of the numbers, lowest first.
fn split(numbers: &[u64], width: usize) -> Vec<Vec<u8>> {
    (0..width).map(|k| numbers.iter().map(|number| (number >> (8 * k)) as u8).collect()).collect()
}

fn join(planes: &[Vec<u8>]) -> Vec<u64> {
    let number =
        |i: usize| planes.iter().rev().fold(0, |high, plane| high << 8 | u64::from(plane[i]));
    (0..planes[0].len()).map(number).collect()
}

/// Deals the bytes out to `count` planes in turn.
fn deal(bytes: &[u8], count: usize) -> Vec<Vec<u8>> {
    (0..count).map(|first| bytes.iter().skip(first).step_by(count).copied().collect()).collect()
}

fn gather(planes: &[Vec<u8>]) -> Vec<u8> {
    let len = planes.iter().map(Vec::len).sum();
    (0..len).map(|i| planes[i % planes.len()][i / planes.len()]).collect()
}

pub fn blocks(planes: Vec<Vec<u8>>, nest: Nest) -> Vec<u8> {
    planes.iter().filter(|it| !it.is_empty()).flat_map(|plane| encode_block(plane, nest)).collect()
}

/// The `count` planes to which `len` bytes were dealt.
fn planes(input: &mut Unread, len: usize, count: usize) -> Option<Vec<Vec<u8>>> {
    (0..count).map(|i| decode_plane(input, plane_len(len, count, i))).collect()
}
