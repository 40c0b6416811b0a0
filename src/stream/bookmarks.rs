//! Remembers where chunks lie, in bounded memory.

use super::reader::Bookmark;

/// Enough for every chunk of 64 GiB, in a few MiB.
const MOST: usize = 1 << 16;

/// A bookmark before every chunk so far. Once they are too many, every other one goes.
#[derive(Clone, Default)]
pub struct Bookmarks {
    kept: Vec<Bookmark>,
    /// How often they have been thinned out.
    halvings: u32,
}

impl Bookmarks {
    /// Takes the bookmark before a chunk, if that is the next one to be kept.
    pub fn add(&mut self, bookmark: Bookmark) {
        if bookmark.totals.chunks != (self.kept.len() as u64) << self.halvings {
            return;
        }
        if self.kept.len() == MOST {
            self.halvings += 1;
            self.kept.retain(|kept| kept.totals.chunks.trailing_zeros() >= self.halvings);
        }
        self.kept.push(bookmark);
    }

    /// The last one from which a reader reaches `position` of the original.
    pub fn before(&self, position: u64) -> Bookmark {
        let reaching = self.kept.partition_point(|kept| kept.totals.original <= position);
        self.kept[..reaching].last().copied().unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_chunks_are_remembered_evenly_in_bounded_memory() {
        let (mut bookmarks, count) = (Bookmarks::default(), 3 * MOST as u64);
        // The second round is a reader that passes the same chunks again.
        for chunk in (0..count).chain(0..count) {
            let mut bookmark = Bookmark::default();
            (bookmark.totals.chunks, bookmark.totals.original) = (chunk, 10 * chunk);
            bookmarks.add(bookmark);
        }
        assert!(bookmarks.kept.len() <= MOST);
        for chunk in (0..count).step_by(997) {
            assert_eq!(bookmarks.before(10 * chunk + 9).totals.chunks, chunk / 4 * 4);
        }
    }
}
