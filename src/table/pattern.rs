//! A pattern is a cell with a `0` in each *place* that has a digit of its number.
//!
//! ```text
//! -74.1588,   ->   pattern "-00.0000,"   shift 1   number -7415880, in a column of five decimals
//! ```
//!
//! A number's sign, length and zeros at the end are its [`class`], and nearly always tell its pattern. So
//! a cell names only a *variant*: which of the patterns that its column has for that class.

use fearless_simd::{prelude::*, u8x16};

use super::TAIL;

/// The most digits that a number has. A cell's earlier digits are part of its pattern.
pub const DIGITS: usize = 16;
pub const CLASSES: usize = 2 * (DIGITS + 1) * (DIGITS + 1);
pub const LONGEST_PATTERN: usize = 255;
/// In the text, a pattern follows this letter plus its shift.
pub const NO_SHIFT: u8 = b'A';

/// `digits` starts with the lowest.
#[inline(always)]
pub fn class<S: Simd>(digits: u8x16<S>, is_negative: bool, decimals: usize) -> usize {
    let set = digits.simd_eq(0).to_bitmask() as u32 ^ 0xffff;
    let len = (2 * set + 1).ilog2() as usize;
    let zeros = (set | 1 << decimals).trailing_zeros() as usize;
    (usize::from(is_negative) * (DIGITS + 1) + len) * (DIGITS + 1) + zeros
}

/// Where the places lie in a pattern's tail, from the last to the first.
pub fn places(tail: &[u8]) -> impl Iterator<Item = usize> {
    debug_assert!(tail.len() <= TAIL);
    (0..tail.len()).rev().filter(|&at| tail[at] == b'0').take(DIGITS)
}

/// How many digits follow the point or comma of a cell's last number, and how many it has in all.
pub fn decimals(cell: &[u8]) -> (usize, usize) {
    let tail = &cell[cell.len().saturating_sub(TAIL)..];
    let end = tail.iter().rposition(u8::is_ascii_digit).map_or(0, |last| last + 1);
    let run = tail[..end].iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
    let has_point = matches!(tail[..end - run], [.., b'.'] | [.., b'0'..=b'9', b',']);
    (if has_point { run } else { 0 }, tail.iter().filter(|byte| byte.is_ascii_digit()).count())
}
