//! Numbers the different cells of a column, in the order in which they first come.

use std::ops::Range;

use fearless_simd::{i16x16, prelude::*, u8x32, u32x8, u64x2};

use super::TAIL;
use crate::kernel::front;

const SLOTS: usize = 1 << 16;
/// A cell that finds so many slots taken is not remembered, so no input makes look-ups slow.
const PROBES: usize = 4;
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
/// Odd numbers in no pattern, one for each pair of a cell's bytes.
const WEIGHTS: [i16; 16] = [
    23_117, -30_491, 19_013, 28_663, -21_767, 17_599, 31_193, -26_041, 24_851, 18_257, -29_363,
    20_599, 27_407, -16_901, 22_279, 32_009,
];

/// Keeps the first `len` bytes of a vector, or all of it, and makes the rest 0.
#[inline(always)]
fn load<S: Simd>(simd: S, bytes: &[u8], at: usize, len: usize) -> u8x32<S> {
    const KEEP: [[u8; TAIL]; 2] = [[0xff; TAIL], [0; TAIL]];
    let keep = front(&KEEP.as_flattened()[TAIL - len.min(TAIL)..]);
    u8x32::load_array_ref(simd, front(&bytes[at..at + TAIL])) & u8x32::load_array_ref(simd, keep)
}

/// A cell as it is looked up. The caller may change its tail.
#[derive(Clone, Copy)]
pub struct Cell<S: Simd> {
    pub start: usize,
    pub len: usize,
    pub tail: u8x32<S>,
}

impl<S: Simd> Cell<S> {
    #[inline(always)]
    pub fn at(simd: S, bytes: &[u8], range: Range<usize>) -> Self {
        let (start, len) = (range.start, range.end - range.start);
        Self { start, len, tail: load(simd, bytes, start + len.saturating_sub(TAIL), len) }
    }

    /// Where the bytes before its tail lie.
    #[inline(always)]
    pub fn head(&self) -> Range<usize> {
        self.start..self.start + self.len.saturating_sub(TAIL)
    }

    /// `None` if it is longer than its tail.
    #[inline(always)]
    pub fn short(simd: S, bytes: &[u8], range: Range<usize>) -> Option<Self> {
        let (start, len) = (range.start, range.end.wrapping_sub(range.start));
        if len <= TAIL {
            Some(Self { start, len, tail: load(simd, bytes, start, len) })
        } else {
            None
        }
    }

    #[inline(always)]
    fn slot(&self, bytes: &[u8]) -> usize {
        let (mut sum, head): (u32x8<S>, _) = (self.tail.bitcast(), self.head());
        let mut at = head.start;
        while at < head.end {
            let more: u32x8<S> = load(self.tail.simd, bytes, at, head.end - at).bitcast();
            (sum, at) = ((sum ^ sum >> 15) * MULTIPLIER as u32 + more, at + TAIL);
        }
        // Vectors multiply 64-bit lanes slowly, so the cell is first folded to one word.
        let weights = i16x16::load_array_ref(self.tail.simd, &WEIGHTS);
        let (low, high) = sum.bitcast::<i16x16<S>>().pairwise_dot_product(weights).split();
        let [first, second] = (low + high).bitcast::<u64x2<S>>().to_array();
        ((first ^ second.rotate_left(16)).wrapping_mul(MULTIPLIER) >> 48) as usize
    }
}

#[derive(Clone)]
struct Known {
    tail: [u8; TAIL],
    start: u32,
    len: u32,
    slot: u16,
}

impl Known {
    #[inline(always)]
    fn has_tail_of<S: Simd>(&self, cell: Cell<S>) -> bool {
        self.len as usize == cell.len
            && cell.tail.simd_eq(u8x32::load_array_ref(cell.tail.simd, &self.tail)).all_true()
    }
}

/// For loops that only look up, and keep it in registers.
#[derive(Clone, Copy)]
pub struct View<'a> {
    slots: &'a [u16; SLOTS],
    known: &'a [Known],
}

impl View<'_> {
    /// The index of a short cell, if it lies in the first slot that it may.
    #[inline(always)]
    pub fn find<S: Simd>(self, cell: Cell<S>) -> Option<usize> {
        let index = usize::from(self.slots[cell.slot(&[])]).wrapping_sub(1);
        if self.known.get(index)?.has_tail_of(cell) { Some(index) } else { None }
    }
}

#[derive(Clone, Default)]
pub struct Dictionary {
    /// 1 more than the index of the cell that is there, or 0.
    slots: Vec<u16>,
    known: Vec<Known>,
}

impl Dictionary {
    /// Half the slots stay free.
    pub const CAPACITY: usize = SLOTS / 2;

    pub fn clear(&mut self) {
        if self.slots.is_empty() {
            self.slots = vec![0; SLOTS];
        }
        self.known.drain(..).for_each(|known| self.slots[usize::from(known.slot)] = 0);
    }

    #[inline(always)]
    pub fn view(&self) -> View<'_> {
        View { slots: self.slots.first_chunk().expect("it has been cleared"), known: &self.known }
    }

    /// The index of a cell that has come before. Any other gets the next, if that is under `most`.
    #[inline(always)]
    pub fn find<S: Simd>(&mut self, bytes: &[u8], cell: Cell<S>, most: usize) -> Option<usize> {
        let slots: &mut [u16; SLOTS] = self.slots.first_chunk_mut().expect("it has been cleared");
        let mut slot = cell.slot(bytes);
        for _ in 0..PROBES {
            let index = usize::from(slots[slot]).wrapping_sub(1);
            let Some(known) = self.known.get(index) else { break };
            if known.has_tail_of(cell)
                && (cell.len <= TAIL
                    || bytes[known.start as usize..].starts_with(&bytes[cell.head()]))
            {
                return Some(index);
            }
            slot = (slot + 1) % SLOTS;
        }
        if self.known.len() < most {
            let (start, len) = (cell.start as u32, cell.len as u32);
            self.known.push(Known { tail: cell.tail.to_array(), start, len, slot: slot as u16 });
            if slots[slot] == 0 {
                slots[slot] = self.known.len() as u16;
            }
        }
        None
    }
}
