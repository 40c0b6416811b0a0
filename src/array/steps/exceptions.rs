//! Exceptions: the words that decimals or a factor cannot take, such as NaNs, are listed apart.
//!
//! Each leaves a neighbour's number in its place, so that it disturbs no difference and no plane.

use super::words::Words;
use crate::array::ArrayError;
use crate::array::planes::Planes;
use crate::kernel::Kernel;

/// How many words lie between an exception and the one before it.
pub const GAP: Words = Words::plain(3);

#[derive(Clone, Default)]
pub struct Exceptions {
    gaps: Vec<u8>,
    /// As the chunk has them.
    words: Vec<u8>,
}

impl Exceptions {
    pub fn len(&self) -> usize {
        self.gaps.len() / GAP.width
    }

    /// Lists the flagged words of `body` from word `first` on. In `numbers`, each flagged one gets
    /// the number `back` before it.
    pub fn take(
        &mut self,
        body: &[u8],
        flags: &[u8],
        first: usize,
        back: usize,
        numbers: &mut [u8],
    ) {
        let (width, mut done) = (body.len() / flags.len(), first);
        self.gaps.clear();
        self.words.clear();
        for at in memchr::memchr_iter(u8::MAX, flags) {
            match at.checked_sub(back) {
                Some(from) => numbers.copy_within(from * width..(from + 1) * width, at * width),
                None => numbers[at * width..][..width].fill(0),
            }
            if at >= first {
                self.gaps.extend(&(at - done).to_le_bytes()[..GAP.width]);
                self.words.extend(&body[at * width..][..width]);
                done = at + 1;
            }
        }
    }

    /// The gaps and then the words, each with the way to read them.
    pub fn lists(&self, words: Words) -> [(Words, &[u8]); 2] {
        [(GAP, &self.gaps), (words, &self.words)]
    }

    /// Takes the gaps in from their planes, and with the next call the words.
    pub fn join(&mut self, kernel: Kernel, words: Option<Words>, planes: &mut Planes) {
        let (words, list) = words.map_or((GAP, &mut self.gaps), |words| (words, &mut self.words));
        list.resize(words.width * planes.len(), 0);
        words.join(kernel, planes, list);
    }

    /// Writes each over the word in its place.
    pub fn put_back(&self, width: usize, body: &mut [u8]) -> Result<(), ArrayError> {
        let mut places = body.chunks_exact_mut(width);
        for (gap, word) in self.gaps.as_chunks::<3>().0.iter().zip(self.words.chunks_exact(width)) {
            let place = places.nth(Words::load(gap, false) as usize);
            place.ok_or(ArrayError::Exception)?.copy_from_slice(word);
        }
        Ok(())
    }
}
