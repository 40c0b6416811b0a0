//! The commands' planes: each kind of byte in a command goes to a plane of its own.
//!
//! ```text
//! 13 literals, 8 bytes, from 300 back
//! command   7 + 8 * (8 - 3)      more literals   13 - 7
//! code      300 / 256            low byte        300 % 256
//! ```
//!
//! Most planes have a byte for only some commands. Both directions work out a byte and a flag for
//! every command of a batch, and leave it to a kernel to pick or to spread the flagged ones.

use fearless_simd::dispatch;

use super::Lz77Error;
use super::command::{BATCH, Batch, SHORTEST_COPY};
use super::compare::VECTOR;
use crate::block::Unread;
use crate::buffer::Buffer;
use crate::field::FieldWriter;
use crate::kernel::{Kernel, LINE, SLACK, flag};

const PLANES: usize = 7;
/// In the payload's order.
pub(super) const NAMES: [&str; PLANES] = [
    "literals",
    "commands",
    "more literals",
    "more length",
    "long lengths",
    "low bytes",
    "middle bytes",
];
const MORE_LITERALS: usize = 2;
const MORE_LENGTH: usize = 3;
const LONG_LENGTHS: usize = 4;
const LOW: usize = 5;
const MIDDLE: usize = 6;

/// The most that a command's byte can say of its literals, and of its copy.
const LITERALS_FIELD: u8 = 7;
const LENGTH_FIELD: u8 = 31 + SHORTEST_COPY as u8;
/// A length of this or more has the rest in the plane of long lengths.
pub(super) const LONG: u8 = 255;
/// The first code that stands for a distance's high byte, and not its middle one.
const FAR: u8 = 224;
/// The code for the distance of the command before.
const AS_BEFORE: u8 = 255;

/// The length of each plane. The plane of distance codes has that of the commands, and follows it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PlaneLens([usize; PLANES]);

impl PlaneLens {
    pub fn write(&self, out: &mut FieldWriter) {
        self.0.iter().for_each(|&len| out.varint(len as u64));
    }

    /// Reads those of `len` bytes.
    pub fn read(input: &mut Unread, len: usize) -> Result<Self, Lz77Error> {
        let mut lens = Self::most(len);
        for len in &mut lens.0 {
            *len = input.varint(*len as u64).ok_or(Lz77Error::Lens)? as usize;
        }
        Ok(lens)
    }

    fn most(len: usize) -> Self {
        Self(std::array::from_fn(|i| if i == 0 { len } else { len / SHORTEST_COPY }))
    }

    pub fn literals(&self) -> usize {
        self.0[0]
    }

    pub fn commands(&self) -> usize {
        self.0[1]
    }

    /// Of every plane, in the payload's order.
    pub fn each(&self) -> [usize; PLANES + 1] {
        std::array::from_fn(|i| self.0[if i < 2 { i } else { i - 1 }])
    }
}

/// Working memory for the planes, which have slack.
#[derive(Clone, Default)]
pub struct CommandPlanes {
    buffer: Buffer,
    /// How much room each has.
    rooms: PlaneLens,
    lens: PlaneLens,
}

impl CommandPlanes {
    pub fn lens(&self) -> PlaneLens {
        self.lens
    }

    /// Makes room for planes that are to be decoded.
    pub fn reset(&mut self, lens: PlaneLens) {
        (self.rooms, self.lens) = (lens, lens);
    }

    /// Each plane with its slack, and its length.
    pub fn each(&mut self) -> impl Iterator<Item = (&mut [u8], usize)> {
        let lens = self.lens.each();
        self.rooms().into_iter().zip(lens)
    }

    fn rooms(&mut self) -> [&mut [u8]; PLANES + 1] {
        let rooms = self.rooms.each().map(|len| len.next_multiple_of(LINE) + BATCH + SLACK);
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
        let mut writer = Writer { lens: self.lens.0, planes: self.rooms(), bytes };
        let mut batch = Batch::new();
        while let count @ 1.. = parse(&mut batch) {
            dispatch!(kernel.level(), _ => writer.add(kernel, &batch, count));
            batch.distances[0] = batch.distances[count];
        }
        let Writer { lens, bytes, .. } = writer;
        self.lens = PlaneLens(lens);
        bytes
    }

    pub(super) fn add_literals(&mut self, bytes: &[u8]) {
        let done = self.lens.0[0];
        self.rooms()[0][done..][..bytes.len()].copy_from_slice(bytes);
        self.lens.0[0] += bytes.len();
    }

    /// The literals with their slack, and a reader of the other planes.
    pub(super) fn reader(&mut self) -> (&[u8], Reader<'_>) {
        let left = self.lens.0;
        let [literals, commands, codes, rest @ ..] = self.rooms().map(|room| &*room);
        let planes = std::array::from_fn(|i| if i < 2 { commands } else { rest[i - 2] });
        (literals, Reader { planes, codes, left })
    }
}

struct Writer<'a, 'b> {
    planes: [&'a mut [u8]; PLANES + 1],
    lens: [usize; PLANES],
    /// Those that no command has covered yet.
    bytes: &'b [u8],
}

impl Writer<'_, '_> {
    #[inline(always)]
    fn add(&mut self, kernel: Kernel, batch: &Batch, count: usize) {
        self.add_literals(batch, count);
        let done = self.lens[1];
        self.lens[1] += count;
        let [_, commands, codes, ..] = &mut self.planes;
        let (commands, codes) = (&mut commands[done..][..BATCH], &mut codes[done..][..BATCH]);
        let ([mut bytes, mut flags], mut longest) = ([[[0; BATCH]; 4]; 2], 0);
        for i in 0..count.next_multiple_of(LINE).min(BATCH) {
            let [literals, len] =
                [batch.literals[i], batch.lens[i]].map(|len| len.min(LONG.into()) as u8);
            longest = longest.max(literals.max(len));
            let field = len.min(LENGTH_FIELD).wrapping_sub(SHORTEST_COPY as u8);
            commands[i] = literals.min(LITERALS_FIELD) | field << 3;
            bytes[0][i] = literals.wrapping_sub(LITERALS_FIELD);
            flags[0][i] = flag(literals >= LITERALS_FIELD);
            (bytes[1][i], flags[1][i]) =
                (len.wrapping_sub(LENGTH_FIELD), flag(len >= LENGTH_FIELD));
        }
        for i in 0..count.next_multiple_of(LINE).min(BATCH) {
            let distance = batch.distances[i + 1];
            let (middle, high) = ((distance >> 8) as u8, (distance >> 16) as u8);
            let (same, far) =
                (flag(distance == batch.distances[i]), flag((high > 0) | (middle >= FAR)));
            codes[i] = same | far & FAR.wrapping_add(high) | !far & middle;
            (bytes[2][i], flags[2][i]) = (distance as u8, !same);
            (bytes[3][i], flags[3][i]) = (middle, far & !same);
        }
        for (i, plane) in [MORE_LITERALS, MORE_LENGTH, LOW, MIDDLE].into_iter().enumerate() {
            let room = &mut self.planes[plane + 1][self.lens[plane]..];
            self.lens[plane] += kernel.pick_flagged(&bytes[i], &flags[i], count, room);
        }
        if longest == LONG {
            self.add_long_lengths(batch, count);
        }
    }

    #[inline(always)]
    fn add_literals(&mut self, batch: &Batch, count: usize) {
        let (mut bytes, room) = (self.bytes, &mut self.planes[0][self.lens[0]..]);
        let mut done = 0;
        for (&literals, &len) in batch.literals[..count].iter().zip(&batch.lens) {
            let literals = literals as usize;
            match bytes.first_chunk::<VECTOR>() {
                Some(vector) if literals <= VECTOR => {
                    room[done..done + VECTOR].copy_from_slice(vector)
                }
                _ => room[done..done + literals].copy_from_slice(&bytes[..literals]),
            }
            (bytes, done) = (&bytes[literals + len as usize..], done + literals);
        }
        self.bytes = bytes;
        self.lens[0] += done;
    }

    fn add_long_lengths(&mut self, batch: &Batch, count: usize) {
        let (room, done) = (&mut *self.planes[LONG_LENGTHS + 1], &mut self.lens[LONG_LENGTHS]);
        for (&literals, &len) in batch.literals[..count].iter().zip(&batch.lens) {
            for rest in [literals, len].into_iter().filter_map(|it| it.checked_sub(LONG.into())) {
                room[*done..*done + 4].copy_from_slice(&rest.to_le_bytes());
                *done += 3;
            }
        }
    }
}

/// A batch as the planes give it. A length of [`LONG`] has yet to get its rest.
pub(super) struct ShortBatch {
    pub literals: [u8; BATCH],
    pub lens: [u8; BATCH],
    pub distances: [u32; BATCH],
}

impl ShortBatch {
    /// Stands for the distance of the command before.
    pub const AS_BEFORE: u32 = ((AS_BEFORE - FAR) as u32) << 16;
}

pub(super) struct Reader<'a> {
    /// What is unread of each, with its slack. The literals are not read here.
    planes: [&'a [u8]; PLANES],
    codes: &'a [u8],
    left: [usize; PLANES],
}

impl<'a> Reader<'a> {
    /// Reads the next commands, and says how many.
    #[inline(always)]
    pub fn next(&mut self, kernel: Kernel, batch: &mut ShortBatch) -> Result<usize, Lz77Error> {
        let count = self.left[1].min(BATCH);
        let (commands, codes) = (&self.planes[1][..BATCH], &self.codes[..BATCH]);
        let [mut bytes, mut flags] = [[[0; BATCH]; 4]; 2];
        let whole = count.next_multiple_of(LINE).min(BATCH);
        for i in 0..whole {
            flags[0][i] = flag(commands[i] % 8 == LITERALS_FIELD);
            flags[1][i] = flag(commands[i] >= (LENGTH_FIELD - SHORTEST_COPY as u8) << 3);
            flags[2][i] = flag(codes[i] != AS_BEFORE);
            flags[3][i] = flag(codes[i] >= FAR) & flags[2][i];
        }
        for (i, plane) in [MORE_LITERALS, MORE_LENGTH, LOW, MIDDLE].into_iter().enumerate() {
            let used = kernel.spread_flagged(self.planes[plane], &flags[i], count, &mut bytes[i]);
            self.take(plane, used)?;
        }
        for i in 0..whole {
            batch.literals[i] = (commands[i] % 8).saturating_add(bytes[0][i]);
            batch.lens[i] = (commands[i] / 8 + SHORTEST_COPY as u8).saturating_add(bytes[1][i]);
        }
        for i in 0..whole {
            let middle = if codes[i] < FAR { codes[i] } else { bytes[3][i] };
            let high = u32::from(codes[i].saturating_sub(FAR));
            batch.distances[i] = u32::from(bytes[2][i]) | u32::from(middle) << 8 | high << 16;
        }
        self.codes = &self.codes[count..];
        self.take(1, count).map(|_| count)
    }

    /// The whole of a length that a batch gives.
    #[inline(always)]
    pub fn whole(&mut self, len: u8) -> Result<usize, Lz77Error> {
        if len < LONG {
            return Ok(len.into());
        }
        let rest = self.take(LONG_LENGTHS, 3)?;
        Ok(usize::from(LONG) + u32::from_le_bytes([rest[0], rest[1], rest[2], 0]) as usize)
    }

    /// Checks that every plane was used up.
    pub fn finish(&self) -> Result<(), Lz77Error> {
        let unfinished = (1..PLANES).find(|&plane| self.left[plane] > 0);
        unfinished.map_or(Ok(()), |plane| Err(Lz77Error::LeftOver(NAMES[plane])))
    }

    #[inline(always)]
    fn take(&mut self, plane: usize, len: usize) -> Result<&'a [u8], Lz77Error> {
        let left = self.left[plane].checked_sub(len);
        self.left[plane] = left.ok_or(Lz77Error::RunsOut(NAMES[plane]))?;
        let (taken, rest) = self.planes[plane].split_at(len);
        self.planes[plane] = rest;
        Ok(taken)
    }
}
