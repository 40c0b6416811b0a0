//! Keeps the marker out of payloads, so that a `.huf` file inside the original is never taken for
//! records of the outer stream.
//!
//! Each marker is overwritten with a pointer to the one before it, and a trailer points to the
//! last. That costs three bytes however many markers there are. A pointer's bytes are all below
//! 0x80 and the marker's are all above, so no new marker can arise.

use std::sync::LazyLock;

use memchr::memmem::Finder;

use super::error::Damage;

/// What each record starts with: `HUF`, with each top bit set.
pub const MARKER: [u8; 3] = [0xc8, 0xd5, 0xc6];

/// A pointer is a position plus one, or 0 for none, as three digits of base 128.
type Pointer = [u8; MARKER.len()];
pub const TRAILER: usize = size_of::<Pointer>();

pub fn find_marker(bytes: &[u8]) -> Option<usize> {
    static FINDER: LazyLock<Finder> = LazyLock::new(|| Finder::new(&MARKER));
    FINDER.find(bytes)
}

/// Hides the markers in the first `size` bytes. If there were any, it adds the trailer and says so.
pub fn hide_markers(room: &mut [u8], size: usize) -> bool {
    let pointer = |to: usize| -> Pointer { [0, 7, 14].map(|shift| (to >> shift) as u8 & 0x7f) };
    let mut last = 0;
    while let Some(found) = find_marker(&room[last..size]) {
        let at = last + found;
        room[at..at + TRAILER].copy_from_slice(&pointer(last));
        last = at + 1;
    }
    if last > 0 {
        room[size..size + TRAILER].copy_from_slice(&pointer(last));
    }
    last > 0
}

/// Puts the markers back in a payload of `size` bytes, which its trailer follows.
pub fn restore_markers(body: &mut [u8], size: usize) -> Result<(), Damage> {
    let mut at = size;
    loop {
        let pointer = &mut body[at..at + TRAILER];
        if !pointer.is_ascii() {
            return Err(Damage::Escape);
        }
        let to = pointer.iter().rev().fold(0, |to, &digit| to << 7 | usize::from(digit));
        pointer.copy_from_slice(&MARKER);
        match to.checked_sub(1) {
            Some(earlier) if earlier + TRAILER <= at => at = earlier,
            None if at < size => return Ok(()),
            _ => return Err(Damage::Escape),
        }
    }
}
