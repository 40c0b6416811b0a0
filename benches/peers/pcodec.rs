//! pcodec at its default level, told each file's type.
//!
//! It codes typed arrays, so the file is converted to them before the clock starts, and back after
//! it stops. The bytes around the numbers count as stored.

use std::ops::Range;

use pco::ChunkConfig;
use pco::data_types::Number;
use pco::standalone::{simple_compress_into, simple_decompress_into};

use crate::Sample;
use crate::codecs::Codec;
use crate::layout::{Class, Layout, Type};

#[derive(Default)]
pub struct Pcodec {
    rows: Range<usize>,
    arrays: Vec<Box<dyn Array>>,
    /// The size of each array as it was last written.
    sizes: Vec<usize>,
}

impl Codec for Pcodec {
    fn name(&self) -> &'static str {
        "pcodec"
    }

    /// Keeps the smaller of one array, and one for each channel.
    fn prepare(&mut self, Sample { name, bytes }: &Sample) -> bool {
        let Some(layout) = Layout::of_file(name, bytes) else { return false };
        let Layout { ref rows, of, channels, last } = layout;
        let mut cuts = vec![channels, 1];
        cuts.dedup();
        let ways = cuts.into_iter().map(|together| {
            let part = |of: Type, at: usize, count: usize| {
                let (row_len, within) = (layout.row_len(), at..at + count * of.width);
                Columns { of, row_len, within }.gather(&bytes[rows.clone()])
            };
            let firsts = (0..channels).step_by(together);
            let arrays = firsts.map(|first| part(of, first * of.width, together));
            let last = last.map(|last| part(last, channels * of.width, 1));
            let mut way = Self {
                rows: rows.clone(),
                arrays: arrays.chain(last).collect(),
                sizes: Vec::new(),
            };
            (way.compress(bytes, &mut Vec::new()), way)
        });
        *self = ways.min_by_key(|&(size, _)| size).expect("there is a way").1;
        true
    }

    fn compress(&mut self, bytes: &[u8], out: &mut Vec<u8>) -> usize {
        out.resize(out.len().max(2 * bytes.len() + 1024 * self.arrays.len()), 0);
        let mut at = 0;
        for stored in [&bytes[..self.rows.start], &bytes[self.rows.end..]] {
            out[at..][..stored.len()].copy_from_slice(stored);
            at += stored.len();
        }
        self.sizes.clear();
        for array in &self.arrays {
            let size = array.compress(&mut out[at..]);
            self.sizes.push(size);
            at += size;
        }
        at
    }

    fn decompress(&mut self, mut packed: &[u8], len: usize, out: &mut Vec<u8>) -> usize {
        out.resize(out.len().max(len), 0);
        let mut take = |size| packed.split_off(..size).expect("it was written");
        for stored in [0..self.rows.start, self.rows.end..len] {
            out[stored.clone()].copy_from_slice(take(stored.len()));
        }
        for (array, &size) in self.arrays.iter_mut().zip(&self.sizes) {
            array.decompress(take(size));
        }
        len
    }

    fn complete(&mut self, out: &mut [u8]) {
        for array in &mut self.arrays {
            array.scatter(&mut out[self.rows.clone()]);
        }
    }
}

/// The numbers that lie `within` each row.
struct Columns {
    of: Type,
    row_len: usize,
    within: Range<usize>,
}

impl Columns {
    fn gather(self, rows: &[u8]) -> Box<dyn Array> {
        match (self.of.class, self.of.width) {
            (Class::Float, 4) => self.gather_as::<f32>(rows),
            (Class::Float, 8) => self.gather_as::<f64>(rows),
            (Class::Signed, 1) => self.gather_as::<i8>(rows),
            (Class::Signed, 2) => self.gather_as::<i16>(rows),
            (Class::Signed, 3 | 4) => self.gather_as::<i32>(rows),
            (Class::Signed, _) => self.gather_as::<i64>(rows),
            (_, 1) => self.gather_as::<u8>(rows),
            (_, 2) => self.gather_as::<u16>(rows),
            (_, 3 | 4) => self.gather_as::<u32>(rows),
            (_, _) => self.gather_as::<u64>(rows),
        }
    }

    fn gather_as<T: Word>(self, rows: &[u8]) -> Box<dyn Array> {
        let parts = rows.chunks(self.row_len).map(|row| &row[self.within.clone()]);
        let words = parts.flat_map(|part| part.chunks(self.of.width));
        let numbers: Vec<T> = words.map(|word| T::of_bits(read(self.of, word))).collect();
        Box::new(Typed { columns: self, decoded: vec![T::default(); numbers.len()], numbers })
    }
}

/// A number's bits, with its sign extended. Floats of 16 bits become integers in the same order,
/// which is how pcodec codes its own float16.
fn read(of: Type, word: &[u8]) -> u64 {
    let push = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
    let bits = if of.big_endian { word.iter().fold(0, push) } else { word.iter().rfold(0, push) };
    let unused = 64 - 8 * of.width;
    match (of.class, of.width) {
        (Class::Signed, _) => ((bits << unused).cast_signed() >> unused).cast_unsigned(),
        (Class::Float, 2) => bits ^ if bits < 0x8000 { 0x8000 } else { 0xffff },
        _ => bits,
    }
}

fn write(of: Type, mut bits: u64, word: &mut [u8]) {
    if (of.class, of.width) == (Class::Float, 2) {
        bits ^= if bits < 0x8000 { 0xffff } else { 0x8000 };
    }
    word.copy_from_slice(&bits.to_le_bytes()[..of.width]);
    if of.big_endian {
        word.reverse();
    }
}

trait Array {
    /// Gives the size.
    fn compress(&self, room: &mut [u8]) -> usize;
    fn decompress(&mut self, packed: &[u8]);
    /// Moves the decoded numbers to their places, so that the next round has to decode them anew.
    fn scatter(&mut self, rows: &mut [u8]);
}

struct Typed<T> {
    columns: Columns,
    numbers: Vec<T>,
    decoded: Vec<T>,
}

impl<T: Word> Array for Typed<T> {
    fn compress(&self, room: &mut [u8]) -> usize {
        let (config, len) = (ChunkConfig::default().with_enable_8_bit(true), room.len());
        len - simple_compress_into(&self.numbers, &config, room).expect("there is room").len()
    }

    fn decompress(&mut self, packed: &[u8]) {
        simple_decompress_into(packed, &mut self.decoded).expect("pcodec reads what it wrote");
    }

    fn scatter(&mut self, rows: &mut [u8]) {
        let Columns { of, row_len, ref within } = self.columns;
        let words =
            rows.chunks_mut(row_len).flat_map(|row| row[within.clone()].chunks_mut(of.width));
        for (word, number) in words.zip(&mut self.decoded) {
            write(of, std::mem::take(number).bits(), word);
        }
    }
}

trait Word: Number {
    fn of_bits(bits: u64) -> Self;
    fn bits(self) -> u64;
}

macro_rules! words {
    ($($word:ty: $unsigned:ty),*) => {$(
        impl Word for $word {
            fn of_bits(bits: u64) -> Self {
                Self::from_ne_bytes((bits as $unsigned).to_ne_bytes())
            }

            fn bits(self) -> u64 {
                <$unsigned>::from_ne_bytes(self.to_ne_bytes()).into()
            }
        }
    )*};
}

words!(u8: u8, u16: u16, u32: u32, u64: u64, i8: u8, i16: u16, i32: u32, i64: u64, f32: u32, f64: u64);
