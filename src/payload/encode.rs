//! Writes a chunk's payload: follows the ways that are worth trying, and keeps the smallest.

use super::choose::{Chooser, Trial, Way};
use super::{Form, Method};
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

/// The bytes of a base that a chunk may be coded against.
#[derive(Clone, Copy)]
pub struct Against<'a> {
    /// One for each byte of the chunk, and zeros where the base has none.
    pub bytes: &'a [u8],
    /// What opens a payload that uses them. The room must be this much larger.
    pub preface: &'a [u8],
}

#[derive(Clone)]
pub struct PayloadEncoder {
    kernel: Kernel,
    chooser: Chooser,
    quick: QuickFinder,
    thorough: ThoroughFinder,
    commands: CommandPlanes,
    blocks: PlaneEncoder,
    rival: Buffer,
}

impl PayloadEncoder {
    pub fn new(kernel: Kernel) -> Self {
        let (chooser, quick, thorough, commands, blocks, rival) = Default::default();
        Self { kernel, chooser, quick, thorough, commands, blocks, rival }
    }

    /// Writes a payload into [`payload_room`], and gives its form and size. If none is smaller
    /// than the bytes, it gives [`Form::Stored`] and leaves the copying to the caller.
    pub fn encode(
        &mut self,
        bytes: &[u8],
        against: Option<Against>,
        method: Method,
        room: &mut [u8],
    ) -> (Form, usize) {
        let (mut form, mut least) = (Form::Stored, bytes.len());
        let mut rival = std::mem::take(&mut self.rival);
        let room_len = payload_room(bytes.len()) + against.map_or(0, |it| it.preface.len());
        let base = against.map(|against| against.bytes);
        for Trial { way, settings, floor } in self.chooser.trials(self.kernel, bytes, base, method)
        {
            let is_first = form == Form::Stored;
            if floor >= least && !is_first {
                continue;
            }
            let target = if is_first { &mut room[..room_len] } else { rival.get(room_len) };
            let Ok(size) = self.follow(bytes, against, &way, settings, target) else { continue };
            if size + WORTH_REPLACING <= least {
                if !is_first {
                    room[..size].copy_from_slice(rival.get(size));
                }
                (form, least) = (way.form(), size);
            }
        }
        self.rival = rival;
        (form, least)
    }

    /// Writes the payload of one way, and gives its size.
    pub(super) fn follow(
        &mut self,
        bytes: &[u8],
        against: Option<Against>,
        way: &Way,
        settings: &Settings,
        room: &mut [u8],
    ) -> Result<usize, NoRoom> {
        let Self { kernel, chooser, quick, thorough, commands, blocks, .. } = self;
        let writer =
            &mut PlaneWriter { kernel: *kernel, blocks, settings, out: FieldWriter::new(room) };
        match *way {
            Way::Planes(plan) => chooser.arrays.encode(bytes, None, &plan, writer)?,
            Way::Based(recipe) => {
                let against = against.expect("only a base gives such a way");
                writer.out.bytes(against.preface);
                chooser.arrays.encode(bytes, Some(against.bytes), &recipe.into(), writer)?;
            }
            Way::Repeats(hashing) => {
                quick.clear();
                thorough.clear();
                match hashing {
                    Some(hashing) => quick.find(*kernel, bytes, 0, hashing, commands),
                    None => thorough.find(*kernel, bytes, 0, commands),
                }
                commands.lens().write(&mut writer.out);
                commands.each().try_for_each(|(plane, len)| writer.plane(&plane[..len]))?;
            }
        }
        Ok(writer.out.len())
    }
}
