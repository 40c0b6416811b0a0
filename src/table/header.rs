//! The fields that open a table and each of its columns, with their limits.

use std::ops::RangeInclusive;

use super::TableError;
use super::pattern::DIGITS;
use crate::array::Words;
use crate::block::Unread;
use crate::field::FieldWriter;
use crate::window::CHUNK_LEN;

pub const MOST_COLUMNS: usize = 512;
pub const MOST_VARIANTS: usize = 64;

// The flags of a column.
const WIDE: u8 = 1;
const NUMBERS: u8 = 2;
const DIFFERENCES: u8 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    /// What ends the cells of every column but the last, and those of the last.
    pub separator: u8,
    pub terminator: u8,
    pub columns: usize,
    pub rows: usize,
    /// The length of the text, and of the bytes at its start and its end that belong to no row.
    pub text: usize,
    pub before: usize,
    pub after: usize,
}

impl Header {
    pub fn write(&self, out: &mut FieldWriter) {
        out.bytes(&[self.separator, self.terminator]);
        for field in [self.columns, self.rows, self.text, self.before, self.after] {
            out.varint(field as u64);
        }
    }

    /// There are no more cells than bytes, so a forged table takes no longer than a true one can.
    pub fn read(input: &mut Unread, len: usize) -> Result<Self, TableError> {
        let (separator, terminator) = (byte(input, "separator")?, byte(input, "terminator")?);
        let columns = field(input, "number of columns", 1..=MOST_COLUMNS)?;
        let rows = field(input, "number of rows", 1..=(len / columns).min(CHUNK_LEN / 2))?;
        let text = field(input, "length of text", 1..=len)?;
        let before = field(input, "length before the rows", 0..=text)?;
        let after = field(input, "length after the rows", 0..=text - before)?;
        Ok(Self { separator, terminator, columns, rows, text, before, after })
    }

    pub fn end_of(&self, column: usize) -> u8 {
        if column + 1 == self.columns { self.terminator } else { self.separator }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ColumnHeader {
    /// How many bytes a code has: 1 or 2.
    pub width: usize,
    /// How many columns before this one lies the one that predicts its entries, or 0.
    pub key: usize,
    pub strings: usize,
    pub numbers: Option<NumbersHeader>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NumbersHeader {
    pub count: usize,
    pub variants: usize,
    /// How many zeros at a number's end its class tells apart.
    pub decimals: usize,
    /// How many bytes a word has, and what is added to each.
    pub width: usize,
    pub offset: i64,
    pub differences: Option<Differences>,
}

/// Each number is told from the last one in a row with the same key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Differences {
    pub key: usize,
    /// What stands in where there is no such row.
    pub start: i64,
}

impl ColumnHeader {
    pub fn write(&self, out: &mut FieldWriter) {
        let differences = self.numbers.and_then(|numbers| numbers.differences);
        let flag = |flag: u8, set: bool| if set { flag } else { 0 };
        out.bytes(&[flag(WIDE, self.width == 2)
            | flag(NUMBERS, self.numbers.is_some())
            | flag(DIFFERENCES, differences.is_some())]);
        out.varint(self.key as u64);
        out.varint(self.strings as u64);
        if let Some(NumbersHeader { count, variants, decimals, width, offset, .. }) = self.numbers {
            [variants, decimals, width, count].into_iter().for_each(|it| out.varint(it as u64));
            out.varint(zigzag(offset));
        }
        if let Some(Differences { key, start }) = differences {
            out.varint(key as u64);
            out.varint(zigzag(start));
        }
    }

    pub fn read(input: &mut Unread, rows: usize, column: usize) -> Result<Self, TableError> {
        let flags = byte(input, "set of column flags")?;
        if flags >= 2 * DIFFERENCES || flags & (NUMBERS | DIFFERENCES) == DIFFERENCES {
            return Err(TableError::UnknownFlags(flags));
        }
        let key = field(input, "key", 0..=column)?;
        let strings = field(input, "number of strings", 0..=rows)?;
        let mut numbers = None;
        if flags & NUMBERS != 0 {
            let variants = field(input, "number of variants", 1..=MOST_VARIANTS)?;
            let decimals = field(input, "number of decimals", 0..=DIGITS)?;
            let width = field(input, "width", 1..=8)?;
            if !Words::WIDTHS.contains(&width) {
                return Err(TableError::Field("width"));
            }
            let count = field(input, "count of numbers", 1..=rows.min(CHUNK_LEN / width))?;
            let (offset, mut differences) = (signed(input, "offset")?, None);
            if flags & DIFFERENCES != 0 {
                let key = field(input, "key", 0..=column)?;
                differences = Some(Differences { key, start: signed(input, "start")? });
            }
            numbers = Some(NumbersHeader { count, variants, decimals, width, offset, differences });
        }
        Ok(Self { width: 1 + usize::from(flags & WIDE), key, strings, numbers })
    }
}

fn zigzag(value: i64) -> u64 {
    (value << 1 ^ value >> 63).cast_unsigned()
}

fn signed(input: &mut Unread, what: &'static str) -> Result<i64, TableError> {
    let value = input.varint(u64::MAX).ok_or(TableError::Field(what))?;
    Ok((value >> 1 ^ (value & 1).wrapping_neg()).cast_signed())
}

fn byte(input: &mut Unread, what: &'static str) -> Result<u8, TableError> {
    input.byte().or(Err(TableError::Field(what)))
}

fn field(
    input: &mut Unread,
    what: &'static str,
    allowed: RangeInclusive<usize>,
) -> Result<usize, TableError> {
    let value = input.varint(*allowed.end() as u64).map(|value| value as usize);
    value.filter(|value| allowed.contains(value)).ok_or(TableError::Field(what))
}
