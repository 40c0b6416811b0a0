//! Turns a column's cells into entries and numbers, and lists its strings and patterns.

use std::ops::Range;

use fearless_simd::{dispatch, i16x8, mask8x32, prelude::*, u8x16, u8x32, u16x8, u64x2};

use super::dictionary::{Cell, Dictionary};
use super::header::MOST_VARIANTS;
use super::pattern::{self, CLASSES, DIGITS, LONGEST_PATTERN, NO_SHIFT};
use super::plan::Plan;
use super::split::Cells;
use super::{EMPTY, Entry, FIRST_VARIANT, TAIL};
use crate::kernel::{Kernel, prefetch};

/// Cells of further patterns are strings.
const MOST_PATTERNS: usize = 512;
/// A column's cells lie a line apart, so those of the row this far ahead are asked for.
const ROWS_AHEAD: usize = 16;
/// The first string's entry, until it is known how many variants come before it.
const FIRST_STRING: usize = FIRST_VARIANT as usize + MOST_VARIANTS;

/// What a column comes to, but for its entries.
#[derive(Clone, Default)]
pub struct Column {
    pub numbers: Vec<i64>,
    pub variants: usize,
    pub strings: usize,
    /// The lines of the strings, and then those of the patterns.
    pub text: Vec<u8>,
    /// How many patterns it has, and how much of the text they take.
    pub patterns: usize,
    pub pattern_text: usize,
}

/// How to get the number out of a cell of some pattern.
#[derive(Clone)]
struct Reader {
    /// Where each digit lies in the cell's tail, from the lowest on.
    places: [u8; TAIL],
    shift: u8,
    is_negative: bool,
    /// The entry that it has in each class, or 0.
    entries: [u8; CLASSES],
}

impl Reader {
    /// `None` if such cells are better off as strings.
    #[cold]
    fn of(tail: &[u8], decimals: Option<usize>) -> Option<Self> {
        let (own, _) = pattern::decimals(tail);
        let shift = decimals.map_or(Some(0), |decimals| decimals.checked_sub(own))?;
        let (mut places, mut first) = ([u8::MAX; TAIL], None);
        for (i, at) in pattern::places(tail).enumerate() {
            (*places[..DIGITS].get_mut(shift + i)?, first) = (at as u8, Some(at));
        }
        let is_negative = match &tail[..first?] {
            [.., before, b'-'] => !before.is_ascii_alphanumeric(),
            before => before == b"-",
        };
        Some(Self { places, shift: shift as u8, is_negative, entries: [0; CLASSES] })
    }

    /// The number, and its class.
    #[inline(always)]
    fn read<S: Simd>(&self, cell: Cell<S>, decimals: usize) -> (i64, usize) {
        let places = u8x32::load_array_ref(cell.tail.simd, &self.places);
        let digits = (cell.tail - b'0').swizzle_dyn_precise(places).split().0;
        let size = value(digits).cast_signed();
        let number = if self.is_negative { -size } else { size };
        (number, pattern::class(digits, self.is_negative & digits.simd_ne(0).any_true(), decimals))
    }
}

#[derive(Clone, Default)]
pub struct Parser {
    pub column: Column,
    strings: Dictionary,
    patterns: Dictionary,
    readers: Vec<Option<Reader>>,
    /// Of the numbers so far.
    count: usize,
    /// How many variants each class has.
    taken: Vec<u8>,
    pattern_lines: Vec<u8>,
}

impl Parser {
    /// Fills `entries`, which has one for each row.
    pub fn parse(
        &mut self,
        kernel: Kernel,
        (bytes, terminator): (&[u8], u8),
        (cells, column): (&Cells, usize),
        plan: Plan,
        entries: &mut [Entry],
    ) {
        self.strings.clear();
        self.patterns.clear();
        self.readers.clear();
        self.pattern_lines.clear();
        self.taken.clear();
        self.taken.resize(CLASSES, 0);
        self.column.text.clear();
        self.column.strings = 0;

        let ahead = ROWS_AHEAD * cells.range().len() / cells.rows.max(1);
        let mut row = 0;
        self.column.numbers.resize(if plan == Plan::Strings { 0 } else { entries.len() }, 0);
        self.count = 0;
        // The quick loops take cells like earlier ones, and stop at any other.
        dispatch!(kernel.level(), simd => loop {
            let (rest, entries) = (cells.column(column, row), &mut entries[row..]);
            let done = match plan {
                Plan::Strings => self.known_strings(simd, bytes, rest, ahead, entries),
                Plan::Numbers { decimals } => self.known_numbers(simd, bytes, rest, ahead, decimals, entries),
            };
            row += done;
            let Some(range) = cells.column(column, row).next() else { break };
            let plan = if cells.is_odd(row) { Plan::Strings } else { plan };
            entries[done] = self.any_cell(kernel, (bytes, terminator), range, plan);
            row += 1;
        });
        self.column.numbers.truncate(self.count);

        self.column.variants = self.taken.iter().copied().max().map_or(0, usize::from);
        self.column.text.extend(&self.pattern_lines);
        (self.column.patterns, self.column.pattern_text) =
            (self.readers.len(), self.pattern_lines.len());
        let unused = (MOST_VARIANTS - self.column.variants) as Entry;
        dispatch!(kernel.level(), _ => for entry in entries {
            *entry -= if (FIRST_STRING as Entry..Entry::MAX).contains(entry) { unused } else { 0 };
        });
    }

    /// Gives how many cells it has taken.
    #[inline(always)]
    fn known_strings<S: Simd>(
        &self,
        simd: S,
        bytes: &[u8],
        cells: impl Iterator<Item = Range<usize>>,
        ahead: usize,
        entries: &mut [Entry],
    ) -> usize {
        let (strings, mut done) = (self.strings.view(), 0);
        for (entry, range) in entries.iter_mut().zip(cells) {
            prefetch(simd, bytes.as_ptr().wrapping_add(range.start + ahead));
            let Some(cell) = Cell::short(simd, bytes, range) else { break };
            let Some(index) = strings.find(cell) else { break };
            (*entry, done) = ((FIRST_STRING + index) as Entry, done + 1);
        }
        done
    }

    #[inline(always)]
    fn known_numbers<S: Simd>(
        &mut self,
        simd: S,
        bytes: &[u8],
        cells: impl Iterator<Item = Range<usize>>,
        ahead: usize,
        decimals: Option<usize>,
        entries: &mut [Entry],
    ) -> usize {
        let (patterns, readers, mut done) = (self.patterns.view(), &self.readers[..], 0);
        let (numbers, decimals) = (&mut self.column.numbers[self.count..], decimals.unwrap_or(0));
        for ((entry, number), range) in entries.iter_mut().zip(numbers).zip(cells) {
            prefetch(simd, bytes.as_ptr().wrapping_add(range.start + ahead));
            let Some(cell) = Cell::short(simd, bytes, range) else { break };
            let Some(index) = patterns.find(masked(cell)) else { break };
            let Some(Some(reader)) = readers.get(index) else { break };
            let class;
            (*number, class) = reader.read(cell, decimals);
            let variant @ 1.. = reader.entries[class] else { break };
            (*entry, done) = (variant.into(), done + 1);
        }
        self.count += done;
        done
    }

    #[inline(never)]
    fn any_cell(
        &mut self,
        kernel: Kernel,
        (bytes, terminator): (&[u8], u8),
        range: Range<usize>,
        plan: Plan,
    ) -> Entry {
        dispatch!(kernel.level(), simd => {
            let cell = Cell::at(simd, bytes, range);
            if let Plan::Numbers { decimals } = plan && let Some(variant) = self.number(bytes, terminator, cell, decimals) {
                variant
            } else {
                self.string(bytes, terminator, cell)
            }
        })
    }

    /// A string that is not remembered gets the highest entry.
    #[inline(always)]
    fn string<S: Simd>(&mut self, bytes: &[u8], terminator: u8, cell: Cell<S>) -> Entry {
        if cell.len == 0 {
            return EMPTY;
        }
        if let Some(index) = self.strings.find(bytes, cell, Dictionary::CAPACITY) {
            return (FIRST_STRING + index) as Entry;
        }
        let Column { text, strings, .. } = &mut self.column;
        text.extend_from_slice(&bytes[cell.start..][..cell.len - 1]);
        text.push(terminator);
        *strings += 1;
        if *strings <= Dictionary::CAPACITY {
            (FIRST_STRING + *strings - 1) as Entry
        } else {
            Entry::MAX
        }
    }

    #[inline(always)]
    fn number<S: Simd>(
        &mut self,
        bytes: &[u8],
        terminator: u8,
        cell: Cell<S>,
        decimals: Option<usize>,
    ) -> Option<Entry> {
        if cell.len > LONGEST_PATTERN || (cell.tail - b'0').simd_le(9).all_false() {
            return None;
        }
        let pattern = masked(cell);
        let tail = &pattern.tail.to_array()[..cell.len.min(TAIL)];
        let index = match self.patterns.find(bytes, pattern, MOST_PATTERNS) {
            Some(index) => index,
            None if self.readers.len() == MOST_PATTERNS => return None,
            None => {
                self.readers.push(Reader::of(tail, decimals));
                self.readers.len() - 1
            }
        };
        let reader = self.readers[index].as_mut()?;
        let (number, class) = reader.read(cell, decimals.unwrap_or(0));
        if reader.entries[class] == 0 {
            let variant = Some(self.taken[class]).filter(|&it| usize::from(it) < MOST_VARIANTS)?;
            (reader.entries[class], self.taken[class]) =
                (FIRST_VARIANT as u8 + variant, variant + 1);
            let line = [
                &[NO_SHIFT + reader.shift],
                &bytes[cell.head()],
                &tail[..tail.len() - 1],
                &[terminator],
            ];
            line.into_iter().for_each(|piece| self.pattern_lines.extend(piece));
        }
        (self.column.numbers[self.count], self.count) = (number, self.count + 1);
        Some(reader.entries[class].into())
    }
}

/// The cell with a `0` in each place.
#[inline(always)]
fn masked<S: Simd>(cell: Cell<S>) -> Cell<S> {
    let (simd, mut is_place) = (cell.tail.simd, (cell.tail - b'0').simd_le(9));
    let mut bits = is_place.to_bitmask();
    if bits.count_ones() as usize > DIGITS {
        while bits.count_ones() as usize > DIGITS {
            bits &= bits - 1;
        }
        is_place = mask8x32::from_bitmask(simd, bits);
    }
    Cell { tail: is_place.select(u8x32::splat(simd, b'0'), cell.tail), ..cell }
}

/// Joins the digits to pairs, those to fours and to eights, and those to the number.
#[inline(always)]
fn value<S: Simd>(digits: u8x16<S>) -> u64 {
    let simd = digits.simd;
    let twos: u16x8<S> = digits.bitcast();
    let twos: i16x8<S> = ((twos & 0xff) + (twos >> 8) * 10).bitcast();
    let weights = |high: i16| [1, high, 1, high, 1, high, 1, high];
    let fours = twos.pairwise_dot_product(i16x8::load_array_ref(simd, &weights(100)));
    let fours = simd.saturating_narrow_i32x4(fours, fours);
    let eights = fours.pairwise_dot_product(i16x8::load_array_ref(simd, &weights(10_000)));
    let both = eights.bitcast::<u64x2<S>>()[0];
    u64::from(both as u32) + (both >> 32) * 100_000_000
}
