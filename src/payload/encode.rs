//! Writes a chunk's payload: follows the ways that are worth trying, and keeps the smallest.

use super::choose::Chooser;
use super::way::{Against, Part, Trial, Way};
use super::{Form, Method};
use crate::block::sample::PARTS;
use crate::block::{NoRoom, PlaneEncoder, PlaneWriter, Settings};
use crate::buffer::Buffer;
use crate::field::FieldWriter;
use crate::kernel::{Kernel, SLACK};
use crate::repeats::{CommandPlanes, QuickFinder, ThoroughFinder};

/// The room for the payload of `len` bytes. A way that needs more is given up.
pub fn payload_room(len: usize) -> usize {
    len + len / 7 + 4 * SLACK
}

/// What a later way must save to replace an earlier one. That covers the trailer which escaping
/// may add, so `--best` is never larger than the default.
const WORTH_REPLACING: usize = 4;

#[derive(Clone)]
pub struct PayloadEncoder {
    kernel: Kernel,
    chooser: Chooser,
    quick: QuickFinder,
    thorough: ThoroughFinder,
    commands: CommandPlanes,
    blocks: PlaneEncoder,
    /// Room for a payload that may turn out smaller: one for each depth to which ways nest.
    rivals: Vec<Buffer>,
}

impl PayloadEncoder {
    pub fn new(kernel: Kernel) -> Self {
        let (quick, thorough, commands, blocks, rivals) = Default::default();
        Self { kernel, chooser: Chooser::new(kernel), quick, thorough, commands, blocks, rivals }
    }

    /// Writes a payload into [`payload_room`], and gives its form and size. If none is smaller
    /// than the bytes, it gives [`Form::Stored`] and leaves the copying to the caller.
    pub fn encode(
        &mut self,
        bytes: &[u8],
        against: Against,
        method: Method,
        room: &mut [u8],
    ) -> (Form, usize) {
        self.chooser.arrays.clear();
        let trials = self.chooser.trials(bytes, against, method);
        let room_len = payload_room(bytes.len()) + against.room();
        self.smallest(Stretch { chunk: bytes, start: 0, against }, &trials, &mut room[..room_len])
    }

    fn smallest(&mut self, stretch: Stretch, trials: &[Trial], room: &mut [u8]) -> (Form, usize) {
        let len = stretch.bytes().len();
        let (mut form, mut least) = (Form::Stored, len);
        let mut rival = self.rivals.pop().unwrap_or_default();
        for Trial { way, settings, floor, .. } in trials {
            let is_first = form == Form::Stored;
            if !is_first && floor * len as u64 >= 8 * PARTS * least as u64 {
                continue;
            }
            let target = if is_first { &mut *room } else { rival.get(room.len()) };
            let Ok(size) = self.follow(stretch, way, settings, target) else { continue };
            if size + WORTH_REPLACING <= least {
                if !is_first {
                    room[..size].copy_from_slice(rival.get(size));
                }
                (form, least) = (way.form(stretch.against), size);
            }
        }
        self.rivals.push(rival);
        (form, least)
    }

    /// Writes the payload of one way, and gives its size.
    pub(super) fn follow(
        &mut self,
        stretch: Stretch,
        way: &Way,
        settings: &Settings,
        room: &mut [u8],
    ) -> Result<usize, NoRoom> {
        let Self { kernel, chooser, quick, thorough, commands, blocks, .. } = self;
        let Stretch { chunk, start, against } = stretch;
        let writer =
            &mut PlaneWriter { kernel: *kernel, blocks, settings, out: FieldWriter::new(room) };
        if start == 0 {
            quick.clear();
            thorough.clear();
        }
        match way {
            Way::Planes(plan) => chooser.arrays.encode(stretch.bytes(), None, plan, writer)?,
            &Way::Based(recipe) => {
                let against = against.near.expect("only a base gives such a way");
                writer.out.bytes(against.prefaces);
                chooser.arrays.encode(chunk, Some(against.bytes), &recipe.into(), writer)?;
            }
            Way::Repeats(hashing) => {
                match *hashing {
                    Some(hashing) => quick.find(*kernel, chunk, start, hashing, commands),
                    None => thorough.find(*kernel, chunk, start, commands),
                }
                commands.lens().write(&mut writer.out);
                commands.each().try_for_each(|(plane, len)| writer.plane(&plane[..len]))?;
            }
            Way::Copies(trials) => {
                let rest = against.exact.expect("only copies give such a way");
                let (stretch, mut out) = (
                    Stretch { chunk: rest.bytes, start: 0, against: Against::default() },
                    FieldWriter::new(room),
                );
                out.bytes(rest.prefaces);
                if !rest.bytes.is_empty() {
                    self.inner(stretch, trials, None, &mut out);
                }
                return Ok(out.len());
            }
            Way::Parts(parts) => return Ok(self.parts(chunk, parts, room)),
        }
        Ok(writer.out.len())
    }

    /// No part grows by more than its two fields, so they all fit.
    fn parts(&mut self, chunk: &[u8], parts: &[Part], room: &mut [u8]) -> usize {
        let mut out = FieldWriter::new(room);
        out.varint(parts.len() as u64);
        for Part { range, trials } in parts {
            let stretch = Stretch {
                chunk: &chunk[..range.end],
                start: range.start,
                against: Against::default(),
            };
            self.inner(stretch, trials, Some(range.len()), &mut out);
        }
        out.len()
    }

    /// Writes a payload within another: its form, its length if that is to be `stated`, and itself.
    fn inner(
        &mut self,
        stretch: Stretch,
        trials: &[Trial],
        stated: Option<usize>,
        out: &mut FieldWriter,
    ) {
        let (tag, rest) = out.rest().split_first_mut().expect("the room has slack");
        let mut fields = FieldWriter::new(rest);
        stated.inspect(|&len| fields.varint(len as u64));
        let (form, size) = self.smallest(stretch, trials, fields.rest());
        if form == Form::Stored {
            fields.rest()[..size].copy_from_slice(stretch.bytes());
        }
        *tag = form.number();
        let written = 1 + fields.len() + size;
        out.advance(written);
    }
}

/// A chunk or a part of one: the bytes of `chunk` from `start` on.
#[derive(Clone, Copy)]
pub(super) struct Stretch<'a> {
    pub chunk: &'a [u8],
    pub start: usize,
    pub against: Against<'a>,
}

impl<'a> Stretch<'a> {
    fn bytes(&self) -> &'a [u8] {
        &self.chunk[self.start..]
    }
}
