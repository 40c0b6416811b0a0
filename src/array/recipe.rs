//! The recipe that opens an array's payload: which steps the chunk took, with their parameters.

use super::ArrayError::{self, Clash, Malformed, OutOfRange, UnknownStep};
use super::plan::plane_len;
use super::steps::differences::{LONGEST_LAG, Lags, MOST_LAGS};
use super::steps::palette::{LONGEST_PALETTE, index_width};
use super::steps::words::Words;
use crate::block::Unread;
use crate::field::{FieldWriter, read_varint};

/// The most planes that an array ends in, and so the longest record.
pub const MOST_PLANES: usize = 64;

// The flags of the first byte.
const BIG_ENDIAN: u8 = 1;
const PALETTE: u8 = 2;
const SORTED: u8 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Recipe {
    pub words: Words,
    /// How many words the palette has, if there is one. The later steps then work on indices.
    pub palette: Option<usize>,
    pub lags: Lags,
    /// Whether the differences from a base are sorted by the exponents of the base's numbers.
    pub sorted: bool,
    /// How many numbers make a record. Each has planes of its own.
    pub columns: usize,
    /// A bit for each final plane, set if it holds the differences of its bytes.
    pub stepped: u64,
}

impl Recipe {
    /// Takes no step but that to words.
    pub fn of(words: Words) -> Self {
        Self { words, palette: None, lags: Lags::NONE, sorted: false, columns: 1, stepped: 0 }
    }

    /// The bytes in a number: a word, or its index in the palette.
    pub fn number_width(&self) -> usize {
        self.palette.map_or(self.words.width, index_width)
    }

    fn planes(&self) -> usize {
        self.number_width() * self.columns
    }

    /// The length of each plane of a chunk of `len` bytes, in the payload's order.
    pub fn plane_lens(&self, len: usize) -> impl Iterator<Item = usize> + use<> {
        let (count, columns) = (self.words.count(len), self.columns);
        let palette = std::iter::repeat_n(self.palette, self.words.width).flatten();
        palette.chain((0..self.planes()).map(move |i| plane_len(count, columns, i % columns)))
    }

    pub fn write(&self, out: &mut FieldWriter) {
        let flag = |flag: u8, set: bool| if set { flag } else { 0 };
        let Words { width, big_endian, head } = self.words;
        let flags = flag(BIG_ENDIAN, big_endian)
            | flag(PALETTE, self.palette.is_some())
            | flag(SORTED, self.sorted);
        out.bytes(&[flags, width as u8, head as u8]);
        self.palette.into_iter().for_each(|len| out.varint(len as u64));
        out.bytes(&[self.lags.len() as u8]);
        self.lags.iter().for_each(|&lag| out.varint(lag as u64));
        out.bytes(&[self.columns as u8]);
        out.bytes(&self.stepped.to_le_bytes()[..self.planes().div_ceil(8)]);
    }

    /// Reads the recipe of a chunk of `len` bytes, and checks each parameter against its limit.
    pub fn read(input: &mut Unread, len: usize, based: bool) -> Result<Self, ArrayError> {
        let flags = byte(input)? as u8;
        if flags & !(BIG_ENDIAN | PALETTE | SORTED) != 0 {
            return Err(UnknownStep(flags));
        }
        let width = checked("width", byte(input)?, |n| Words::WIDTHS.contains(&n) && n <= len)?;
        let head = checked("head", byte(input)?, |n| n < width && n + width <= len)?;
        let words = Words { width, big_endian: flags & BIG_ENDIAN != 0, head };
        let mut recipe = Self { sorted: flags & SORTED != 0, ..Self::of(words) };
        if flags & PALETTE != 0 && based || recipe.sorted && (!based || width == 1) {
            return Err(Clash);
        }
        if flags & PALETTE != 0 {
            let allowed = 1..=LONGEST_PALETTE.min(words.count(len));
            recipe.palette =
                Some(checked("palette length", varint(input)?, |n| allowed.contains(&n))?);
        }
        for _ in 0..checked("number of lags", byte(input)?, |n| n <= MOST_LAGS)? {
            let lag = checked("lag", varint(input)?, |n| (1..=LONGEST_LAG).contains(&n))?;
            recipe.lags = recipe.lags.and(lag);
        }
        let allowed = 1..=MOST_PLANES / recipe.number_width();
        recipe.columns = checked("number of columns", byte(input)?, |n| allowed.contains(&n))?;
        for i in 0..recipe.planes().div_ceil(8) {
            recipe.stepped |= byte(input)? << (8 * i);
        }
        if recipe.stepped >> (recipe.planes() - 1) > 1 {
            return Err(OutOfRange { what: "set of stepped planes", value: recipe.stepped });
        }
        Ok(recipe)
    }
}

fn byte(input: &mut Unread) -> Result<u64, ArrayError> {
    input.byte().map(u64::from).or(Err(Malformed))
}

fn varint(input: &mut Unread) -> Result<u64, ArrayError> {
    read_varint(|| input.byte()).ok().flatten().ok_or(Malformed)
}

fn checked(
    what: &'static str,
    value: u64,
    allowed: impl Fn(usize) -> bool,
) -> Result<usize, ArrayError> {
    usize::try_from(value).ok().filter(|&value| allowed(value)).ok_or(OutOfRange { what, value })
}
