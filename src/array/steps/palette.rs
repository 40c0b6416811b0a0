//! The palette: stores each distinct word once, and puts its index in its place.
//!
//! The words are sorted by value, so indices rise and fall as they do, and differences still work.

use std::ops::Range;

use super::differences::Lags;
use super::words::Words;
use crate::array::ArrayError;
use crate::array::planes::Planes;
use crate::buffer::Buffer;
use crate::huffman::SYMBOLS;
use crate::kernel::{Kernel, ZEROS_BEFORE, front, with_width};

pub const LONGEST_PALETTE: usize = 1 << 16;

/// The bytes in an index of a palette of `len` words.
pub fn index_width(len: usize) -> usize {
    if len <= SYMBOLS { 1 } else { 2 }
}

/// Spreads the bits of a word over the high bits of its hash.
pub fn hash(word: u64) -> u64 {
    (word ^ word >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// A chunk's distinct words, and which of them stands in each place.
#[derive(Clone, Default)]
pub struct Palette {
    /// In the order of their first use, which is their *id*.
    found: Vec<u64>,
    /// A hash table of ids plus one.
    slots: Vec<u32>,
    /// Two bytes for each word of the chunk.
    ids: Buffer,
    indices: Vec<u8>,
    count: usize,
    /// The words with their ids, in the palette's order.
    sorted: Vec<(u64, u16)>,
    /// Where the bytes that it was collected from lie in memory, and how they were read.
    source: Option<(Range<usize>, Words)>,
}

impl Palette {
    /// Forgets what it was collected from, since other bytes may come to lie there.
    pub fn clear(&mut self) {
        self.source = None;
    }

    /// Finds the distinct words of `body`, and gives their number unless it is over `most`. Asked
    /// for the same again, it has nothing to do.
    pub fn collect(&mut self, body: &[u8], words: Words, most: usize) -> Option<usize> {
        let source = Some((body.as_ptr().addr()..body.as_ptr().addr() + body.len(), words));
        if self.source != source {
            (self.source, self.count) = (None, body.len() / words.width);
            with_width!(words.width, W => self.give_ids::<W>(body.as_chunks().0, most.min(LONGEST_PALETTE)))?;
            self.sort(words);
            self.give_indices();
            self.source = source;
        }
        Some(self.len()).filter(|&len| len <= most)
    }

    fn sort(&mut self, words: Words) {
        let value = |word: u64| match words.big_endian {
            true => word.swap_bytes() >> (64 - 8 * words.width),
            false => word,
        };
        self.sorted.clear();
        self.sorted.extend(self.found.iter().map(|&word| value(word)).zip(0..=u16::MAX));
        self.sorted.sort_unstable_by_key(|&(value, _)| value);
        self.place_negatives(words.width);
    }

    fn give_ids<const W: usize>(&mut self, words: &[[u8; W]], most: usize) -> Option<()> {
        // Short words are their own slots.
        let bits =
            if W <= 2 { 8 * W as u32 } else { (2 * most.max(1)).next_power_of_two().ilog2() };
        self.found.clear();
        self.slots.clear();
        self.slots.resize(1 << bits, 0);
        // Words that were made to collide must not make this slow.
        let mut patience = 4 * words.len();
        for (bytes, id) in words.iter().zip(self.ids.get(2 * words.len()).as_chunks_mut().0) {
            let word = Words::load(bytes, false);
            let mut slot = if W <= 2 { word } else { hash(word) >> (64 - bits) } as usize;
            let known = loop {
                match self.slots[slot] as usize {
                    0 if self.found.len() == most => return None,
                    0 => {
                        self.found.push(word);
                        self.slots[slot] = self.found.len() as u32;
                    }
                    known if W <= 2 || self.found[known - 1] == word => break known,
                    _ => (slot, patience) = ((slot + 1) % (1 << bits), patience.checked_sub(1)?),
                }
            };
            *id = ((known - 1) as u16).to_le_bytes();
        }
        Some(())
    }

    /// Words with the top bit set may be large, or negative integers, or negative floats, which run
    /// backwards. Takes the reading in which neighbours lie closest.
    fn place_negatives(&mut self, width: usize) {
        let len = self.sorted.len();
        let positive = self.sorted.partition_point(|&(value, _)| value >> (8 * width - 1) == 0);
        if positive == len {
            return;
        }
        let (indices, mut distances) = (self.index_of_id(), [0; 3]);
        let ids = self.ids.get(2 * self.count).as_chunks::<2>().0;
        for pair in ids.windows(2).step_by((ids.len() / 2048) | 1) {
            let [one, other] = [pair[0], pair[1]].map(|id| {
                let index = usize::from(indices[usize::from(u16::from_le_bytes(id))]);
                let signed = (index + len - positive) % len;
                [index, signed, if index < positive { signed } else { len - 1 - index }]
            });
            for (i, distance) in distances.iter_mut().enumerate() {
                *distance += (one[i].abs_diff(other[i]) + 1).ilog2();
            }
        }
        let [as_unsigned, as_signed, as_floats] = distances;
        if as_signed.min(as_floats) < as_unsigned {
            if as_floats < as_signed {
                self.sorted[positive..].reverse();
            }
            self.sorted.rotate_left(positive);
        }
    }

    /// The index of each id.
    fn index_of_id(&self) -> Vec<u16> {
        let mut indices = vec![0; self.sorted.len()];
        for (&(_, id), index) in self.sorted.iter().zip(0..=u16::MAX) {
            indices[usize::from(id)] = index;
        }
        indices
    }

    pub fn len(&self) -> usize {
        self.sorted.len()
    }

    fn give_indices(&mut self) {
        let (indices, width) = (self.index_of_id(), index_width(self.len()));
        let ids = self.ids.get(2 * self.count).as_chunks::<2>().0.iter();
        let indices = ids.map(|&id| indices[usize::from(u16::from_le_bytes(id))]);
        self.indices.resize(width * self.count, 0);
        if width == 1 {
            self.indices.iter_mut().zip(indices).for_each(|(place, index)| *place = index as u8);
        } else {
            let places = self.indices.as_chunks_mut().0.iter_mut();
            places.zip(indices).for_each(|(place, index)| *place = index.to_le_bytes());
        }
    }

    /// One for each word, as little-endian words themselves.
    pub fn indices(&self) -> &[u8] {
        &self.indices
    }

    /// The planes of the differences between the palette's own words.
    pub fn split(&self, kernel: Kernel, planes: &mut Planes) {
        let width = self.source.as_ref().map_or(1, |(_, words)| words.width);
        for (k, plane) in planes.reset(width, self.len()).each().enumerate() {
            for (byte, (value, _)) in plane.iter_mut().zip(&self.sorted) {
                *byte = (value >> (8 * k)) as u8;
            }
        }
        Lags::NONE.and(1).subtract(kernel, planes, 0);
    }
}

/// Writes the word of `palette` that each index names. `spare` is working memory.
pub fn look_up(
    kernel: Kernel,
    words: Words,
    [palette, indices, spare]: [&mut Planes; 3],
    body: &mut [u8],
) -> Result<(), ArrayError> {
    let (len, count) = (palette.len(), indices.len());
    if indices.count() == 1 {
        // A table of bytes fits the vector units, so each plane is looked up by itself.
        let indices = &indices.view::<1>()[0][ZEROS_BEFORE..][..count];
        if usize::from(indices.iter().fold(0, |most, &index| index.max(most))) >= len {
            return Err(ArrayError::Index);
        }
        for (table, plane) in palette.each().zip(spare.reset(words.width, count).each()) {
            kernel.rank(indices, front(table), plane);
        }
        words.join(kernel, spare, body);
        return Ok(());
    }
    let table = &mut spare.reset(1, len * words.width).numbers::<1>()[0][ZEROS_BEFORE..]
        [..len * words.width];
    words.join(kernel, palette, table);
    let [low, high] = indices.view().map(|plane| &plane[ZEROS_BEFORE..]);
    with_width!(words.width, W => gather::<W>(table.as_chunks().0, low, high, body.as_chunks_mut().0))
}

fn gather<const W: usize>(
    table: &[[u8; W]],
    low: &[u8],
    high: &[u8],
    out: &mut [[u8; W]],
) -> Result<(), ArrayError> {
    for ((word, &low), &high) in out.iter_mut().zip(low).zip(high) {
        *word =
            *table.get(usize::from(u16::from_le_bytes([low, high]))).ok_or(ArrayError::Index)?;
    }
    Ok(())
}
