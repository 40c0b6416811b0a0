//! The base: takes from each number the one at its place in another file.
//!
//! A small change to a float is many steps of its last bit if the float is small, and few if it is
//! large. So the differences may also be sorted by the exponents of the base's numbers, which the
//! decoder has too. Each stretch of like differences then gets trees of its own.

use crate::array::planes::Planes;
use crate::buffer::Buffer;
use crate::huffman::SYMBOLS;
use crate::kernel::{Kernel, with_width};

/// Takes the differences, and zigzags them.
pub fn subtract(kernel: Kernel, planes: &mut Planes, base: &mut Planes) {
    let len = planes.len();
    with_width!(planes.count(), W => kernel.subtract_others::<W>(planes.numbers(), base.view(), len));
}

pub fn add(kernel: Kernel, planes: &mut Planes, base: &mut Planes) {
    let len = planes.len();
    with_width!(planes.count(), W => kernel.add_others::<W>(planes.numbers(), base.view(), len));
}

/// A stable sort by the eight bits after the sign of each of the base's numbers.
#[derive(Clone, Default)]
pub struct Sorter {
    keys: Buffer,
    counter: Buffer,
}

impl Sorter {
    /// `to` holds the base's numbers at first, which saves the encoder a set of planes.
    pub fn sort(&mut self, kernel: Kernel, from: &mut Planes, to: &mut Planes) {
        self.take_keys(to);
        with_width!(from.count(), W => self.permute::<W, true>(kernel, from, to));
    }

    pub fn unsort(
        &mut self,
        kernel: Kernel,
        base: &mut Planes,
        from: &mut Planes,
        to: &mut Planes,
    ) {
        self.take_keys(base);
        with_width!(from.count(), W => self.permute::<W, false>(kernel, from, to));
    }

    fn take_keys(&mut self, base: &mut Planes) {
        let (keys, mut highest) = (self.keys.get(base.len()), base.each().rev());
        let [top, next] = [(); 2].map(|()| highest.next().expect("sorted words have two bytes"));
        for ((key, top), next) in keys.iter_mut().zip(top).zip(next) {
            *key = *top << 1 | *next >> 7;
        }
    }

    fn permute<const W: usize, const SORT: bool>(
        &mut self,
        kernel: Kernel,
        from: &mut Planes,
        to: &mut Planes,
    ) {
        let len = from.len();
        let keys = self.keys.get(len);
        let (mut places, mut total) = ([0; SYMBOLS], 0);
        for (place, count) in places.iter_mut().zip(kernel.count(keys, &mut self.counter).0) {
            (*place, total) = (total, total + count as usize);
        }
        let (mut sources, mut targets) = (from.each(), to.reset(W, len).each());
        let from: [&[u8]; W] = std::array::from_fn(|_| &sources.next().unwrap_or_default()[..len]);
        let to: [_; W] = std::array::from_fn(|_| &mut targets.next().unwrap_or_default()[..len]);
        for (i, &key) in keys.iter().enumerate() {
            let place = places[usize::from(key)];
            places[usize::from(key)] += 1;
            let (source, target) = if SORT { (i, place) } else { (place, i) };
            for k in 0..W {
                to[k][target] = from[k][source];
            }
        }
    }
}
