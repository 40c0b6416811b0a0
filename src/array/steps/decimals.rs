//! Decimals: a float that was once written with a few decimals is a whole number over a power of ten.
//!
//! ```text
//! 19.99 = 0x4033fd70a3d70a3d   ->   1999
//! ```
//!
//! IEEE 754 rounds a quotient the same way on every CPU, so the way back is exact. A float that was
//! made another way, such as 1999 * 0.01, may lie a few floats off, and gets a *correction*.

use fearless_simd::dispatch;

use super::words::Words;
use crate::kernel::{Kernel, flag};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decimals {
    pub digits: usize,
    /// Whether there is a plane of corrections.
    pub corrected: bool,
}

/// Adding this to a smaller float leaves the nearest whole number in the low bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

impl Decimals {
    /// The highest power of ten that a float of `width` bytes holds exactly.
    pub fn most_digits(width: usize) -> Option<usize> {
        [(4, 10), (8, 22)].into_iter().find(|it| it.0 == width).map(|it| it.1)
    }

    pub fn scale(self) -> f64 {
        (0..self.digits).fold(1.0, |scale, _| scale * 10.0)
    }

    /// The nearest whole number of a float of `W` bytes, and how many floats lie between the two.
    #[inline(always)]
    pub fn nearest<const W: usize>(word: u64, scale: f64) -> (i64, i64) {
        let float = if W == 4 { f32::from_bits(word as u32).into() } else { f64::from_bits(word) };
        // Past 2^51 this is not the nearest, and the word becomes an exception.
        let whole = ((float * scale + ROUNDER).to_bits() << 13).cast_signed() >> 13;
        if W == 4 {
            let off = (word as u32).wrapping_sub(quotient::<W>(whole, scale) as u32);
            ((whole as i32).into(), off.cast_signed().into())
        } else {
            let exact = f64::from_bits(ROUNDER.to_bits().wrapping_add_signed(whole)) - ROUNDER;
            (whole, word.wrapping_sub((exact / scale).to_bits()).cast_signed())
        }
    }

    /// Replaces each float by its whole number. Those that cannot come back get their flag set.
    pub fn apply(
        self,
        kernel: Kernel,
        words: Words,
        body: &mut [u8],
        [corrections, flags]: [&mut [u8]; 2],
    ) {
        dispatch!(kernel.level(), _ => match (words.width, words.big_endian) {
            (4, false) => self.to_whole::<4, false>(body, corrections, flags),
            (4, true) => self.to_whole::<4, true>(body, corrections, flags),
            (_, false) => self.to_whole::<8, false>(body, corrections, flags),
            (_, true) => self.to_whole::<8, true>(body, corrections, flags),
        })
    }

    pub fn undo(self, kernel: Kernel, words: Words, body: &mut [u8], corrections: &[u8]) {
        dispatch!(kernel.level(), _ => match (words.width, words.big_endian) {
            (4, false) => self.to_floats::<4, false>(body, corrections),
            (4, true) => self.to_floats::<4, true>(body, corrections),
            (_, false) => self.to_floats::<8, false>(body, corrections),
            (_, true) => self.to_floats::<8, true>(body, corrections),
        })
    }

    #[inline(always)]
    fn to_whole<const W: usize, const BIG: bool>(
        self,
        body: &mut [u8],
        corrections: &mut [u8],
        flags: &mut [u8],
    ) {
        let (scale, most) = (self.scale(), if self.corrected { 127 } else { 0 });
        for ((word, correction), is_exception) in
            body.as_chunks_mut::<W>().0.iter_mut().zip(corrections).zip(flags)
        {
            let (whole, off) = Self::nearest::<W>(Words::load(word, BIG), scale);
            *word = Words::store(whole.cast_unsigned(), BIG);
            *is_exception = flag(off.wrapping_add(most).cast_unsigned() > 2 * most as u64);
            *correction = off as u8 & !*is_exception;
        }
    }

    #[inline(always)]
    fn to_floats<const W: usize, const BIG: bool>(self, body: &mut [u8], corrections: &[u8]) {
        let scale = self.scale();
        for (word, correction) in body.as_chunks_mut::<W>().0.iter_mut().zip(corrections) {
            let float = quotient::<W>(Words::load(word, BIG).cast_signed(), scale);
            *word = Words::store(float.wrapping_add_signed(correction.cast_signed().into()), BIG);
        }
    }
}

/// The bits of the float that a whole number of `W` bytes stands for.
#[inline(always)]
fn quotient<const W: usize>(whole: i64, scale: f64) -> u64 {
    if W == 4 {
        (whole as i32 as f32 / scale as f32).to_bits().into()
    } else {
        (whole as f64 / scale).to_bits()
    }
}
