//! The memory in which a worker holds the original bytes of a window.
//!
//! For a file of a few chunks, the first touch of each small page takes longer than the coding
//! does. So where it can, the command takes huge pages.

use crate::buffer::Buffer;
use crate::kernel::SLACK;
use crate::window::{CHUNK_LEN, Window};

/// For fewer bytes, clearing a huge page takes longer than touching small ones.
const WORTH_A_HUGE_PAGE: usize = 256 << 10;
/// Past the default window, the room grows by this factor.
const GROWTH: usize = 4;

/// It grows with the bytes that are put there, so a header that claims a long window costs nothing.
#[derive(Default)]
pub struct History {
    huge: Option<huge::Pages>,
    small: Buffer,
    /// How many bytes it has room for, beside the slack.
    room: usize,
}

impl History {
    /// Makes room for `len` bytes of a window, and keeps the first `kept`.
    pub fn reserve(&mut self, len: usize, kept: usize, window: Window) {
        if len <= self.room {
            return;
        }
        let mut grown = Self { room: CHUNK_LEN, ..Self::default() };
        if len >= WORTH_A_HUGE_PAGE {
            let mut rooms =
                std::iter::successors(Some(Window::DEFAULT.len()), |it| it.checked_mul(GROWTH));
            grown.room = rooms.find(|&room| room >= len).unwrap_or(usize::MAX).min(window.len());
            grown.huge = huge::Pages::new(grown.room + SLACK);
        }
        if kept > 0 {
            grown.bytes()[..kept].copy_from_slice(&self.bytes()[..kept]);
        }
        *self = grown;
    }

    /// All of its room, which is at least a chunk, and the slack.
    pub fn bytes(&mut self) -> &mut [u8] {
        match &mut self.huge {
            Some(pages) => pages.bytes(),
            None => self.small.get(self.room + SLACK),
        }
    }
}

/// Each worker starts with an empty one.
impl Clone for History {
    fn clone(&self) -> Self {
        Self::default()
    }
}

#[cfg(all(feature = "cli", target_os = "linux"))]
mod huge {
    use memmap2::{Advice, MmapMut};

    const PAGE: usize = 2 << 20;

    /// Memory that has huge pages, if the system has those to give.
    pub struct Pages {
        map: MmapMut,
        start: usize,
    }

    impl Pages {
        pub fn new(len: usize) -> Option<Self> {
            let huge = (len / PAGE).max(1) * PAGE;
            let map = MmapMut::map_anon(PAGE + len.max(huge)).ok()?;
            let start = map.as_ptr().addr().wrapping_neg() % PAGE;
            map.advise_range(Advice::HugePage, start, huge).ok()?;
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

    #[test]
    fn it_grows_only_with_its_bytes_and_keeps_them() {
        let mut history = History::default();
        for chunk in 0..10 {
            history.reserve(chunk * CHUNK_LEN + 1, chunk * CHUNK_LEN, Window::LARGEST);
            history.bytes()[chunk * CHUNK_LEN..][..CHUNK_LEN + SLACK].fill(chunk as u8);
        }
        assert_eq!(history.room, 32 << 20);
        let mut chunks = history.bytes().chunks(CHUNK_LEN).zip(0..10);
        assert!(chunks.all(|(bytes, chunk)| bytes.iter().all(|&byte| byte == chunk)));
    }
}
