//! Where in the bases some of their anchors lie: one of each kind in every stretch of a fixed length.

use std::io;

use fearless_simd::dispatch;

use super::signs::{self, Anchor, REACH};
use super::{Base, Damaged};
use crate::kernel::{Kernel, LINE, LONG_KEY, anchor};
use crate::window::CHUNK_LEN;

/// Bases get about this many stretches, as each costs a read.
const STRETCHES: u64 = 1 << 14;
const SHORTEST_STRETCH: u64 = 512;
/// Stretches up to this length are read many at a time, which takes less than a call for each.
const CLOSE: u64 = 4 << 10;
const BLOCK: u64 = 64 << 10;
/// A stretch takes 27 bytes of the index: three slots for its two anchors, and their filter. So
/// with stretches this long, the index takes under a thousandth of the bases' size.
const LONGEST_STRETCH: u64 = 32 << 10;
/// How much of a stretch is looked through. It nearly always has an anchor of each kind.
const LOOK: usize = 512 + REACH;
/// An entry has a position in its low bits, and some bits of its key in the others.
const POSITION: u64 = (1 << 42) - 1;
/// A key that finds no room in so many slots is left out, so that no base makes the table slow.
const PROBES: usize = 16;

pub struct Index {
    /// Positions plus 1, in the bases laid end to end.
    slots: Vec<u64>,
    /// A bit for each slot's eighth, set if a key leads there. It spares most misses the table.
    filter: Vec<u8>,
    /// Where each base starts.
    starts: Vec<u64>,
    /// How far apart its anchors lie.
    pub spacing: usize,
}

impl Index {
    pub fn of(kernel: Kernel, bases: &[&Base]) -> io::Result<Self> {
        let (mut starts, mut total) = (Vec::new(), 0u64);
        for base in bases {
            starts.push(total);
            total = total.saturating_add(base.len()).min(POSITION - 1);
        }
        let stretch = (total / STRETCHES).clamp(SHORTEST_STRETCH, LONGEST_STRETCH);
        let slots = 3 * (total / stretch) as usize + 3 * bases.len() + 1;
        let mut index = Self {
            slots: vec![0; slots + PROBES],
            filter: vec![0; slots],
            starts,
            spacing: stretch as usize,
        };
        let (mut room, step) =
            (Vec::new(), if stretch <= CLOSE { BLOCK / stretch * stretch } else { stretch });
        for (base, start) in bases.iter().zip(index.starts.clone()) {
            let mut next = 0;
            while next < base.len().min(total - start) {
                let offset = next;
                room.resize((base.len() - offset).min(step - stretch + LOOK as u64) as usize, 0);
                next = offset + step;
                match base.read_at(offset, &mut room) {
                    // The rest of a compressed base may be sound.
                    Err(error) if Damaged::is(&error) => {
                        next = next.next_multiple_of(CHUNK_LEN as u64);
                        continue;
                    }
                    read => read?,
                }
                for (bytes, at) in
                    room.chunks(stretch as usize).zip((start + offset..).step_by(stretch as usize))
                {
                    for anchor in
                        chosen(kernel, &bytes[..bytes.len().min(LOOK)]).into_iter().flatten()
                    {
                        index.insert(anchor.key, (at + anchor.at as u64).min(total));
                    }
                }
            }
        }
        Ok(index)
    }

    /// The slot that a key leads to, and its bit in the filter.
    #[inline(always)]
    fn slot(&self, key: u64) -> (usize, u8) {
        (
            (((key & u64::from(u32::MAX)) * self.filter.len() as u64) >> 32) as usize,
            1 << ((key >> 32) % 8),
        )
    }

    /// Of places with the same key, the last stays: in a series, that is the latest.
    fn insert(&mut self, key: u64, position: u64) {
        let (slot, bit) = self.slot(key);
        self.filter[slot] |= bit;
        let mut slots = self.slots[slot..slot + PROBES].iter_mut();
        if let Some(entry) = slots.find(|entry| **entry == 0 || **entry ^ key <= POSITION) {
            *entry = key & !POSITION | (position + 1);
        }
    }

    /// The number of a base and an offset in it, where an anchor probably has this key.
    #[inline(always)]
    pub fn get(&self, key: u64) -> Option<(usize, u64)> {
        let (slot, bit) = self.slot(key);
        if self.filter[slot] & bit == 0 {
            return None;
        }
        let mut entries = self.slots[slot..slot + PROBES].iter().take_while(|&&entry| entry != 0);
        let position = (entries.find(|&entry| entry ^ key <= POSITION)? & POSITION) - 1;
        let base = self.starts.partition_point(|&start| start <= position) - 1;
        Some((base, position - self.starts[base]))
    }
}

/// An anchor of signs and one for exact copies. Of every four bytes only one may hold a sign, and the anchor must
/// be on that: the rest of that byte is an exponent, and so varies least.
fn chosen(kernel: Kernel, bytes: &[u8]) -> [Option<Anchor>; 2] {
    let mut variety = [0u32; 4];
    for pair in bytes.as_chunks::<8>().0.iter().take(32) {
        for (i, variety) in variety.iter_mut().enumerate() {
            *variety += u32::from((pair[i] ^ pair[i + 4]) & 0x7f);
        }
    }
    let phase = (0..4).min_by_key(|&i| variety[i]);
    let is_on_signs = |it: &Anchor| Some(it.at % 4) == phase;
    let signs = signs::find(kernel, bytes, |anchor| Some(anchor).filter(is_on_signs));
    // The anchor of a long piece is nearly always that of a short one too, however a chunk's pieces fall.
    let exact = (bytes.len() >= 4 * LINE + LONG_KEY).then(|| {
        let (at, key) =
            dispatch!(kernel.level(), simd => anchor::<_, { 4 * LINE }>(simd, bytes, LONG_KEY));
        Anchor { at, key }
    });
    [signs, exact]
}
