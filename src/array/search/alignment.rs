//! Where words start, and which end is their high one. Read the right way, close numbers have small
//! differences; read any other way, noise from a low byte lands in a high one.

use super::cost::places;
use crate::array::steps::words::Words;

/// What each word is held against.
#[derive(Clone, Copy)]
pub enum Fellow<'a> {
    /// The word this many bytes before it.
    Earlier(usize),
    /// The word at the same place in a base.
    Base(&'a [u8]),
    /// What a base that has nothing to give amounts to.
    Zero,
}

impl<'a> Fellow<'a> {
    /// How far before a word a search may look.
    pub fn reach(self) -> usize {
        if let Self::Earlier(lag) = self { 2 * lag } else { 0 }
    }

    /// The bytes from the fellow of the word at `at` on.
    #[inline(always)]
    pub fn of(self, bytes: &'a [u8], at: usize) -> &'a [u8] {
        match self {
            Self::Earlier(lag) => &bytes[at - lag..],
            Self::Base(base) => &base[at..],
            Self::Zero => &[0; 8],
        }
    }
}

/// The zigzag of a difference of two words.
#[inline(always)]
pub fn zigzag(words: Words, difference: u64) -> u64 {
    let spare = 64 - 8 * words.width;
    let signed = (difference << spare).cast_signed() >> spare;
    (signed << 1 ^ signed >> 63).cast_unsigned()
}

/// So many ways at most get a second, larger sample.
const CLOSE_WAYS: usize = 3;

/// The best way to read words of `width` bytes, by a sample of `count`.
pub fn align(bytes: &[u8], width: usize, fellow: Fellow, count: usize) -> Words {
    if width == 1 {
        return Words::plain(1);
    }
    let first = fellow.reach().div_ceil(width);
    let starts = |count: usize| -> Vec<usize> {
        places(count, (bytes.len() - 16) / width - first).map(|i| (first + i) * width).collect()
    };
    let cost = |words: Words, starts: &[usize]| {
        let bits = |difference| u64::BITS - zigzag(words, difference).leading_zeros();
        let sum = starts.iter().map(|start| {
            let at = start + words.head;
            let other = words.read(fellow.of(bytes, at));
            let slope = words.read(&bytes[at..]).wrapping_sub(other);
            // In loud sound, only the second differences are small enough to tell.
            let Fellow::Earlier(lag) = fellow else { return bits(slope) };
            let before = other.wrapping_sub(words.read(&bytes[at - 2 * lag..]));
            bits(slope) + bits(slope.wrapping_sub(before))
        });
        // Big-endian words are the rarer, so a tie goes against them.
        sum.sum::<u32>() * (200 + u32::from(words.big_endian))
    };
    let ways = [false, true]
        .into_iter()
        .flat_map(|big_endian| (0..width).map(move |head| Words { width, big_endian, head }));
    let few = starts(count);
    let mut ranked: Vec<_> = ways.map(|words| (cost(words, &few), words)).collect();
    ranked.sort_by_key(|&(cost, _)| cost);
    // Ways that share a high byte differ only at the odd carry, which takes more words to see.
    let least = ranked[0].0;
    ranked.truncate(CLOSE_WAYS);
    ranked.retain(|&(cost, _)| cost <= least + least / 16);
    if ranked.len() > 1 {
        let many = starts(4 * count);
        ranked.sort_by_cached_key(|&(_, words)| cost(words, &many));
    }
    ranked[0].1
}
