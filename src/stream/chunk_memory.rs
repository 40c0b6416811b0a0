//! The memory in which a worker holds one chunk: its original bytes, and its coded ones.
//!
//! For a file of a few chunks, the first touch of each small page takes longer than the coding
//! does. So where it can, the command lays both into one huge page, which is touched once.

use super::record::CHUNK_LEN;
use crate::buffer::{Buffer, LARGE};

/// Where the coded bytes start. The odd rest keeps the two out of each other's cache sets.
const SECOND: usize = CHUNK_LEN + 33 * 64;
/// For fewer bytes, clearing a huge page takes longer than touching small ones.
const WORTH_A_HUGE_PAGE: u64 = 256 << 10;

#[derive(Default)]
pub struct ChunkMemory {
    huge: Option<huge::Pages>,
    small: [Buffer; 2],
}

impl ChunkMemory {
    /// Gets ready for an original of `len` bytes. It may give up what it holds.
    pub fn prepare(&mut self, len: u64) {
        if self.huge.is_none()
            && len >= WORTH_A_HUGE_PAGE
            && let Some(pages) = huge::Pages::new(SECOND + LARGE)
        {
            *self = Self { huge: Some(pages), ..Self::default() };
        }
    }

    /// Room for so many original and coded bytes. Each holds what was last put there, unless it is
    /// asked to grow.
    pub fn get(&mut self, original: usize, coded: usize) -> [&mut [u8]; 2] {
        let [first, second] = &mut self.small;
        let Some(pages) = &mut self.huge else { return [first.get(original), second.get(coded)] };
        let (first, second) = pages.bytes().split_at_mut(SECOND);
        [&mut first[..original], &mut second[..coded]]
    }

    pub fn original(&mut self, len: usize) -> &mut [u8] {
        let [original, _] = self.get(len, 0);
        original
    }

    pub fn coded(&mut self, len: usize) -> &mut [u8] {
        let [_, coded] = self.get(0, len);
        coded
    }
}

/// Each worker starts with an empty one.
impl Clone for ChunkMemory {
    fn clone(&self) -> Self {
        Self::default()
    }
}

#[cfg(all(feature = "cli", target_os = "linux"))]
mod huge {
    use memmap2::{Advice, MmapMut};

    const PAGE: usize = 2 << 20;

    /// Memory that starts with a huge page, if the system has one to give.
    pub struct Pages {
        map: MmapMut,
        start: usize,
    }

    impl Pages {
        pub fn new(len: usize) -> Option<Self> {
            let map = MmapMut::map_anon(PAGE + len).ok()?;
            let start = map.as_ptr().addr().wrapping_neg() % PAGE;
            map.advise_range(Advice::HugePage, start, PAGE).ok()?;
            Some(Self { map, start })
        }

        pub fn bytes(&mut self) -> &mut [u8] {
            &mut self.map[self.start..]
        }
    }
}

/// Other systems have no such pages, and the library alone does without the crate that maps them.
#[cfg(not(all(feature = "cli", target_os = "linux")))]
mod huge {
    pub enum Pages {}

    impl Pages {
        pub fn new(_: usize) -> Option<Self> {
            None
        }

        pub fn bytes(&mut self) -> &mut [u8] {
            match *self {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::{LONGEST_PREFACES, Matches};
    use crate::kernel::SLACK;
    use crate::stream::chunk::chunk_room;

    #[test]
    fn the_largest_chunk_fits_and_its_two_parts_stay_apart() {
        let lens = [CHUNK_LEN + SLACK, chunk_room(CHUNK_LEN, &Matches::NONE) + LONGEST_PREFACES];
        let mut memory = ChunkMemory::default();
        memory.prepare(u64::MAX);
        memory.original(lens[0]).fill(1);
        memory.coded(lens[1]).fill(2);
        memory.prepare(u64::MAX);
        assert!(memory.get(lens[0], lens[1]) == [vec![1; lens[0]], vec![2; lens[1]]]);
    }
}
