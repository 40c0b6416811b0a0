//! The commands' planes: each kind of byte in a command goes to a plane of its own.
//!
//! ```text
//! 13 literals, 8 bytes, from 300 back
//! command   7 + 8 * (8 - 3)      more literals   13 - 7
//! code      300 / 256            low byte        300 % 256
//! ```
//!
//! Most planes have a byte for only some commands. The [`Writer`] and the [`Reader`] work out a byte
//! and a flag for every command of a batch, and leave it to a kernel to pick or to spread the
//! flagged ones.

use fearless_simd::dispatch;

use super::Lz77Error;
use super::command::{BATCH, Batch, SHORTEST_COPY};
use super::reader::Reader;
use super::writer::Writer;
use crate::block::Unread;
use crate::buffer::Buffer;
use crate::field::FieldWriter;
use crate::kernel::{Kernel, LINE, SLACK};

pub(super) const PLANES: usize = 9;
/// In the payload's order.
pub(super) const NAMES: [&str; PLANES] = [
    "literals",
    "commands",
    "distance codes",
    "more literals",
    "more length",
    "long lengths",
    "low bytes",
    "middle bytes",
    "high bytes",
];
pub(super) const LITERALS: usize = 0;
pub(super) const COMMANDS: usize = 1;
pub(super) const CODES: usize = 2;
pub(super) const MORE_LITERALS: usize = 3;
pub(super) const MORE_LENGTH: usize = 4;
pub(super) const LONG_LENGTHS: usize = 5;
pub(super) const LOW: usize = 6;
pub(super) const MIDDLE: usize = 7;
pub(super) const HIGH: usize = 8;
/// Those that have a byte for each flagged command.
pub(super) const FLAGGED: [usize; 5] = [MORE_LITERALS, MORE_LENGTH, LOW, MIDDLE, HIGH];

/// The most that a command's byte can say of its literals, and of its copy.
pub(super) const LITERALS_FIELD: u8 = 7;
pub(super) const LENGTH_FIELD: u8 = 31 + SHORTEST_COPY as u8;
/// A length of this or more has the rest in the plane of long lengths.
pub(super) const LONG: u8 = 255;

/// The first distance codes that take a middle byte and a high byte, and the first that names a
/// repeat distance. Those count down from 255.
pub(super) const WITH_MIDDLE: u8 = 160;
pub(super) const WITH_HIGH: u8 = 189;
pub(super) const REPEATED: u8 = 253;

/// Which distance codes a payload has, and what its literals are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Layout {
    #[default]
    Plain,
    /// Each literal is its difference from the byte at the last distance.
    Differenced,
    /// That of form 8, which is only read: no high bytes, and one repeat distance.
    Short,
}

/// What opens a payload: its layout, and the length of each plane.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PlaneLens {
    pub(super) layout: Layout,
    pub each: [usize; PLANES],
}

impl PlaneLens {
    pub fn write(&self, out: &mut FieldWriter) {
        out.bytes(&[u8::from(self.layout == Layout::Differenced)]);
        Self::stated(self.layout).for_each(|plane| out.varint(self.each[plane] as u64));
    }

    /// Reads those of `len` bytes. A payload that `is_short` has no byte for its layout.
    pub fn read(input: &mut Unread, len: usize, is_short: bool) -> Result<Self, Lz77Error> {
        let layout =
            match (!is_short).then(|| input.byte().map_err(|_| Lz77Error::Lens)).transpose()? {
                None => Layout::Short,
                Some(0) => Layout::Plain,
                Some(1) => Layout::Differenced,
                Some(other) => return Err(Lz77Error::UnknownLiterals(other)),
            };
        let (most, mut each) = (Self::most(len), [0; PLANES]);
        for plane in Self::stated(layout) {
            each[plane] = input.varint(most[plane] as u64).ok_or(Lz77Error::Lens)? as usize;
        }
        each[CODES] = each[COMMANDS];
        Ok(Self { layout, each })
    }

    fn stated(layout: Layout) -> impl Iterator<Item = usize> {
        (0..if layout == Layout::Short { HIGH } else { PLANES }).filter(|&plane| plane != CODES)
    }

    fn most(len: usize) -> [usize; PLANES] {
        std::array::from_fn(|plane| if plane == LITERALS { len } else { len / SHORTEST_COPY })
    }

    pub fn literals(&self) -> usize {
        self.each[LITERALS]
    }

    pub fn commands(&self) -> usize {
        self.each[COMMANDS]
    }
}

/// Working memory for the planes, which have slack.
#[derive(Clone, Default)]
pub struct CommandPlanes {
    buffer: Buffer,
    /// How much room each has.
    rooms: [usize; PLANES],
    pub(super) lens: PlaneLens,
}

impl CommandPlanes {
    pub fn lens(&self) -> PlaneLens {
        self.lens
    }

    /// Makes room for planes that are to be decoded.
    pub fn reset(&mut self, lens: PlaneLens) {
        (self.rooms, self.lens) = (lens.each, lens);
    }

    /// Each plane with its slack, and its length.
    pub fn each(&mut self) -> impl Iterator<Item = (&mut [u8], usize)> {
        let lens = self.lens.each;
        self.rooms().into_iter().zip(lens)
    }

    pub(super) fn rooms(&mut self) -> [&mut [u8]; PLANES] {
        let rooms = self.rooms.map(|len| len.next_multiple_of(LINE) + BATCH + SLACK);
        let mut rest = self.buffer.get(rooms.iter().sum());
        rooms.map(|room| rest.split_off_mut(..room).expect("it has their sum"))
    }

    /// Makes room for the commands of up to `len` bytes.
    pub(super) fn start(&mut self, len: usize) {
        (self.rooms, self.lens) = (PlaneLens::most(len), PlaneLens::default());
    }

    /// Adds the commands for `bytes`, and gives the bytes after the last copy. `parse` puts some
    /// commands into a batch and says how many, until it has none left.
    pub(super) fn add<'a>(
        &mut self,
        kernel: Kernel,
        bytes: &'a [u8],
        mut parse: impl FnMut(&mut Batch) -> usize,
    ) -> &'a [u8] {
        let (lens, mut batch) = (self.lens.each, Batch::new());
        let mut writer = Writer::new(self.rooms(), lens, bytes);
        while let count @ 1.. = parse(&mut batch) {
            dispatch!(kernel.level(), simd => writer.add(simd, kernel, &batch, count));
        }
        let Writer { lens, bytes, .. } = writer;
        self.lens.each = lens;
        bytes
    }

    pub(super) fn add_literals(&mut self, bytes: &[u8]) {
        let done = self.lens.literals();
        self.rooms()[LITERALS][done..][..bytes.len()].copy_from_slice(bytes);
        self.lens.each[LITERALS] += bytes.len();
    }

    /// The literals with their slack, and a reader of the other planes.
    pub(super) fn reader(&mut self) -> (&[u8], Reader<'_>) {
        let lens = self.lens;
        let planes = self.rooms().map(|room| &*room);
        (planes[LITERALS], Reader::new(planes, lens))
    }
}
