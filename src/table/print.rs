//! Prints a column's numbers by their patterns: one shuffle puts the digits into their places.

use fearless_simd::{prelude::*, u8x16, u8x32, u32x4};

use super::header::NumbersHeader;
use super::pattern::{self, CLASSES, DIGITS, LONGEST_PATTERN, NO_SHIFT};
use super::predict::reset;
use super::span::Span;
use super::{Entry, TAIL, TableError, variant};

/// The digits of so many numbers are worked out before any is printed. Each loop then has short chains of
/// dependent steps, and the processor can overlap many.
const BATCH: usize = 256;

/// The four digits of each number that has no more, as bytes from the lowest on.
static FOUR_DIGITS: [u32; 10_000] = {
    let (mut table, mut n) = ([0; 10_000], 0);
    while n < 10_000 {
        table[n as usize] = (n % 10) | (n / 10 % 10) << 8 | (n / 100 % 10) << 16 | (n / 1000) << 24;
        n += 1;
    }
    table
};

#[derive(Clone)]
#[repr(align(128))]
struct Pattern {
    tail: [u8; TAIL],
    /// For each byte of the tail, which digit it gets, and 0xff if it gets one.
    digits: [u8; TAIL],
    is_place: [u8; TAIL],
    /// Where it lies in the text.
    start: usize,
    len: usize,
}

impl Pattern {
    /// Its tail, with a digit in each place.
    #[inline(always)]
    fn filled<S: Simd>(&self, simd: S, digits: &[u8; DIGITS]) -> [u8; TAIL] {
        let digits = u8x16::load_array_ref(simd, digits);
        let placed = digits
            .combine(digits)
            .swizzle_dyn_within_blocks(u8x32::load_array_ref(simd, &self.digits));
        (placed & u8x32::load_array_ref(simd, &self.is_place)
            | u8x32::load_array_ref(simd, &self.tail))
        .to_array()
    }
}

#[derive(Clone, Default)]
pub struct Printer {
    patterns: Vec<Pattern>,
    /// For each variant and class, the index of its pattern. The highest stands for none yet.
    indices: Vec<u16>,
}

/// The rows of a column that are yet to be printed, and where their cells go.
pub struct Rows<'a> {
    pub entries: &'a [Entry],
    pub spans: &'a mut [Span],
    pub text: &'a mut [u8],
    pub at: usize,
}

/// A number's digits from the lowest on, and its class.
type Digits = ([u8; DIGITS], u16);

impl Printer {
    /// Prints a number in each row that has a variant. `next_line` finds the next pattern in the text.
    #[inline(always)]
    pub fn print<S: Simd>(
        &mut self,
        simd: S,
        numbers: &[i64],
        &NumbersHeader { variants, decimals, .. }: &NumbersHeader,
        rows: &mut Rows,
        mut next_line: impl FnMut(&mut [u8]) -> Result<(usize, usize), TableError>,
    ) -> Result<(), TableError> {
        self.patterns.clear();
        reset(&mut self.indices, variants * CLASSES, u16::MAX);
        let (mut batch, mut row): ([Digits; BATCH], _) = ([([0; _], 0); _], 0);
        for numbers in numbers.chunks(BATCH) {
            for (slot, &number) in batch.iter_mut().zip(numbers) {
                let digits = digits(simd, number.unsigned_abs())?;
                *slot = (digits.to_array(), pattern::class(digits, number < 0, decimals) as u16);
            }
            let mut left = &batch[..numbers.len()];
            loop {
                row = self.print_known(simd, &mut left, variants, rows, row);
                let Some((digits, class)) = left.split_off_first() else { break };
                let entry = rows.entries.get(row).ok_or(TableError::Numbers)?;
                let slot = variant(*entry) * CLASSES + usize::from(*class);
                if self.indices[slot] == u16::MAX {
                    let line = next_line(rows.text)?;
                    self.add(slot, rows.text, line)?;
                }
                let (pattern, at) = (&self.patterns[usize::from(self.indices[slot])], rows.at);
                let head = pattern.len.saturating_sub(TAIL);
                let room = rows.text.get_mut(at + head..).and_then(|it| it.first_chunk_mut());
                *room.ok_or(TableError::Len)? = pattern.filled(simd, digits);
                rows.text.copy_within(pattern.start..pattern.start + head, at);
                (rows.spans[row], rows.at) = (Span::new(at, pattern.len), at + pattern.len);
                row += 1;
            }
        }
        let lacks_one = rows.entries[row..].iter().any(|&entry| variant(entry) < variants);
        if lacks_one { Err(TableError::Numbers) } else { Ok(()) }
    }

    /// Prints numbers from a row on, up to one whose pattern is new or long. Gives the row that is next.
    #[inline(always)]
    fn print_known<S: Simd>(
        &self,
        simd: S,
        numbers: &mut &[Digits],
        variants: usize,
        rows: &mut Rows,
        mut row: usize,
    ) -> usize {
        let (patterns, indices, mut left) = (&self.patterns[..], &self.indices[..], *numbers);
        let (text, mut at) = (&mut *rows.text, rows.at);
        for (&entry, span) in rows.entries[row..].iter().zip(&mut rows.spans[row..]) {
            if variant(entry) < variants {
                let [(digits, class), rest @ ..] = left else { break };
                let Some(&index) = indices.get(variant(entry) * CLASSES + usize::from(*class))
                else {
                    break;
                };
                let Some(pattern) = patterns.get(usize::from(index)).filter(|it| it.len <= TAIL)
                else {
                    break;
                };
                let Some(room) = text.get_mut(at..at + TAIL) else { break };
                room.copy_from_slice(&pattern.filled(simd, digits));
                (*span, at, left) = (Span::new(at, pattern.len), at + pattern.len, rest);
            }
            row += 1;
        }
        (*numbers, rows.at) = (left, at);
        row
    }

    #[cold]
    fn add(
        &mut self,
        slot: usize,
        text: &[u8],
        (start, len): (usize, usize),
    ) -> Result<(), TableError> {
        let (shift, bytes) =
            (usize::from(text[start].wrapping_sub(NO_SHIFT)), &text[start + 1..start + len]);
        if shift > DIGITS || !(1..=LONGEST_PATTERN).contains(&bytes.len()) {
            return Err(TableError::Pattern);
        }
        let tail = &bytes[bytes.len().saturating_sub(TAIL)..];
        let mut pattern = Pattern {
            tail: [0; TAIL],
            digits: [0; TAIL],
            is_place: [0; TAIL],
            start: start + 1,
            len: len - 1,
        };
        pattern.tail[..tail.len()].copy_from_slice(tail);
        for (digit, at) in (shift..DIGITS).zip(pattern::places(tail)) {
            (pattern.digits[at], pattern.is_place[at]) = (digit as u8, 0xff);
        }
        self.indices[slot] = self.patterns.len() as u16;
        self.patterns.push(pattern);
        Ok(())
    }
}

/// From the lowest on.
#[inline(always)]
fn digits<S: Simd>(simd: S, size: u64) -> Result<u8x16<S>, TableError> {
    const HALF: u64 = 100_000_000;
    let eight =
        |half: u64| [FOUR_DIGITS[half as usize % 10_000], FOUR_DIGITS[half as usize / 10_000]];
    let ([a, b], [c, d]) = match size {
        ..HALF => (eight(size), [0; 2]),
        _ if size < HALF * HALF => (eight(size % HALF), eight(size / HALF)),
        _ => return Err(TableError::Digits),
    };
    Ok(u32x4::load_array_ref(simd, &[a, b, c, d]).bitcast())
}
