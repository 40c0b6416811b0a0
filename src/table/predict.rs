//! Takes out of a column what earlier rows tell: the entry or the number of the row above, or of the
//! last row that had the same entry in a *key* column, as a ship's name tells its length.

use std::hint::select_unpredictable;

use fearless_simd::dispatch;

use super::header::Differences;
use super::{EMPTY, Entry, FIRST_VARIANT, NEW, SAME, variant};
use crate::array::Words;
use crate::block::sample;
use crate::cost::{BIT, Cost};
use crate::huffman::Frequencies;
use crate::kernel::{Kernel, with_width};

/// So many of the last rows choose among the keys, and half as many numbers are weighed.
const TRIAL: usize = 1024;
/// A key must save one part in so many, to be more than luck.
const KEY_PRICE: u64 = 16;

/// An earlier column, by whose entries rows are grouped. With none, all rows have the same.
#[derive(Clone, Copy)]
pub struct Key<'a> {
    /// How many columns before this one it lies, or 0.
    pub distance: usize,
    pub entries: &'a [Entry],
    /// More than its highest entry.
    pub bound: usize,
}

/// About what each of these numbers takes: the entropy of their sizes, and the bits below those.
pub fn spread(kernel: Kernel, numbers: impl Iterator<Item = i64> + Clone) -> Cost {
    let mut first: Vec<_> = numbers.clone().step_by(3).take(15).collect();
    first.sort_unstable();
    let Some(&middle) = first.get(first.len() / 2) else { return 0 };
    let (mut counts, mut bits, mut count) = (Frequencies::ZERO, 0, 0);
    for number in numbers {
        let size = number.abs_diff(middle);
        let low = (size | 2).ilog2() - 1;
        let bucket = (2 * low as usize + (size >> low) as usize) % 128;
        counts.0[128 * usize::from(number < middle) + bucket] += 1;
        (bits, count) = (bits + u64::from(low), count + 1);
    }
    sample::entropy(kernel, &counts, count) + bits * BIT / count as u64
}

#[derive(Clone, Default)]
pub struct Predictor {
    last_entries: Vec<Entry>,
    last_numbers: Vec<i64>,
    number_keys: Vec<Entry>,
    codes: [Vec<Entry>; 2],
    steps: Vec<i64>,
}

impl Predictor {
    /// Makes the codes, and gives the distance of their key and what each takes. The first key is none.
    pub fn predict(
        &mut self,
        kernel: Kernel,
        entries: &[Entry],
        variants: usize,
        keys: &[Key],
    ) -> (usize, Cost) {
        let [plain, predicted] = &mut self.codes;
        let mut next = FIRST_VARIANT + variants as Entry;
        plain.clear();
        if entries[1..] == entries[..entries.len() - 1] && entries[0] < Entry::MAX {
            plain.resize(entries.len(), entries[0]);
            plain[0] = if entries[0] >= next { NEW } else { entries[0] };
            return (0, 0);
        }
        plain.extend(entries.iter().map(move |&entry| {
            let code = select_unpredictable(entry >= next, NEW, entry);
            next = next.max(entry.wrapping_add(1));
            code
        }));
        let trial = entries.len().saturating_sub(TRIAL);
        let plain_cost = cost(kernel, &plain[trial..]);
        if plain_cost < BIT / 16 {
            return (0, plain_cost);
        }
        let last = &mut self.last_entries;
        let misses = |key: &&Key| {
            reset(last, key.bound, EMPTY);
            let rows = entries[trial..].iter().zip(&key.entries[trial..]);
            let mut missed = rows.map(|(&entry, &key)| {
                u64::from(std::mem::replace(&mut last[usize::from(key)], entry) != entry)
            });
            // The first half only warms up.
            missed.by_ref().take(TRIAL.min(entries.len()) / 2).for_each(drop);
            missed.sum::<u64>() * (KEY_PRICE + u64::from(key.distance > 0))
        };
        let key = keys.iter().min_by_key(misses).expect("there is always the row above");
        reset(last, key.bound, EMPTY);
        predicted.clear();
        let code = |guess: Entry, entry: Entry, code: Entry| {
            select_unpredictable((guess == entry) & (code != NEW), SAME, code)
        };
        if key.distance == 0 {
            predicted.push(plain[0]);
            predicted.extend(
                entries
                    .iter()
                    .zip(&entries[1..])
                    .zip(&plain[1..])
                    .map(|((&above, &entry), &plain)| code(above, entry, plain)),
            );
        } else {
            let (rows, last) = (entries.iter().zip(key.entries).zip(&*plain), &mut last[..]);
            predicted.extend(rows.map(|((&entry, &key), &plain)| {
                code(std::mem::replace(&mut last[usize::from(key)], entry), entry, plain)
            }));
        }
        let cost = cost(kernel, &predicted[trial..]);
        if cost >= plain_cost {
            return (0, plain_cost);
        }
        std::mem::swap(plain, predicted);
        (key.distance, cost)
    }

    pub fn codes(&self) -> &[Entry] {
        &self.codes[0]
    }

    /// Replaces the numbers by their differences, if those are smaller.
    pub fn differences(
        &mut self,
        kernel: Kernel,
        numbers: &mut Vec<i64>,
        (entries, variants): (&[Entry], usize),
        keys: &[Key],
    ) -> Option<Differences> {
        let (start, trial) = (numbers[0], numbers.len().saturating_sub(TRIAL));
        let weighed = (numbers.len() - trial).min(TRIAL / 4);
        let mut best = (spread(kernel, numbers[numbers.len() - weighed..].iter().copied()), None);
        for key in keys {
            self.subtract(numbers, (entries, variants), key, trial);
            let cost = spread(kernel, self.steps[self.steps.len() - weighed..].iter().copied());
            let price = cost + if key.distance > 0 { cost / KEY_PRICE } else { 0 };
            if price < best.0 {
                best = (price, Some(key));
            }
        }
        let key = best.1?;
        self.subtract(numbers, (entries, variants), key, 0);
        std::mem::swap(numbers, &mut self.steps);
        Some(Differences { key: key.distance, start })
    }

    fn subtract(
        &mut self,
        numbers: &[i64],
        (entries, variants): (&[Entry], usize),
        key: &Key,
        from: usize,
    ) {
        let Self { last_numbers: last, number_keys, steps, .. } = self;
        let (mut keys, count) = (&key.entries[from..], numbers.len() - from);
        if numbers.len() < entries.len() && key.distance > 0 {
            let rows = key.entries.iter().zip(entries).rev().filter(|it| variant(*it.1) < variants);
            number_keys.clear();
            number_keys.extend(rows.map(|it| *it.0).take(count));
            number_keys.reverse();
            keys = number_keys;
        }
        steps.clear();
        if key.distance == 0 {
            steps.push(0);
            return steps.extend(numbers[from..].windows(2).map(|pair| pair[1] - pair[0]));
        }
        reset(last, key.bound, numbers[from]);
        let rows = numbers[from..].iter().zip(keys);
        steps.extend(rows.map(|(&number, &key)| {
            number - std::mem::replace(&mut last[usize::from(key)], number)
        }));
    }
}

pub fn reset<T: Clone>(last: &mut Vec<T>, len: usize, value: T) {
    last.clear();
    last.resize(len, value);
}

/// What each of these codes takes in planes.
fn cost(kernel: Kernel, codes: &[Entry]) -> Cost {
    let is_wide = codes.iter().fold(0, |all, code| all | code) > 0xff;
    let plane = |byte: usize| {
        // Two sets of counts halve the wait where one code is most of them.
        let mut counts = [Frequencies::ZERO, Frequencies::ZERO];
        for pair in codes.as_chunks::<2>().0 {
            counts[0].0[usize::from(pair[0].to_le_bytes()[byte])] += 1;
            counts[1].0[usize::from(pair[1].to_le_bytes()[byte])] += 1;
        }
        kernel.entropy(&counts[0], &counts[1]).bits * BIT / codes.len() as u64
    };
    plane(0) + if is_wide { plane(1) } else { 0 }
}

/// Writes the numbers less an offset as the narrowest words that hold them. Gives the width and the offset.
pub fn narrow(kernel: Kernel, numbers: &[i64], words: &mut Vec<u8>) -> (usize, i64) {
    let (least, most) = dispatch!(kernel.level(), _ => {
        numbers.iter().fold((i64::MAX, i64::MIN), |(least, most), &it| (least.min(it), most.max(it)))
    });
    let mut some: Vec<_> = sample::places(15, numbers.len()).map(|at| numbers[at]).collect();
    some.sort_unstable();
    let middle = some[some.len() / 2];
    // Usual numbers lie around the middle of a low byte, so that their higher bytes are all the same.
    let offset = if most - least < 0x100 || middle - least < 0x80 {
        least
    } else {
        least - (0x80 - (middle - least)).rem_euclid(0x100)
    };
    let fits = |&width: &usize| width == 8 || (most - offset) >> (8 * width) == 0;
    let width = Words::WIDTHS.into_iter().find(fits).expect("the last holds any");
    words.resize(numbers.len() * width, 0);
    with_width!(width, W => dispatch!(kernel.level(), _ => {
        for (word, number) in words.as_chunks_mut::<W>().0.iter_mut().zip(numbers) {
            word.copy_from_slice(&(number - offset).to_le_bytes()[..W]);
        }
    }));
    (width, offset)
}
