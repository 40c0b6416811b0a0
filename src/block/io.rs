//! What the layers above see of the block coder: planes go into a payload, and come out of it.

use super::{BlockDecoder, BlockError, PlaneEncoder, Settings, Unread};
use crate::field::FieldWriter;
use crate::kernel::{Kernel, SLACK};

/// A payload would not fit its room, and so is larger than the bytes that it stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NoRoom;

pub struct PlaneWriter<'a> {
    pub kernel: Kernel,
    pub blocks: &'a mut PlaneEncoder,
    pub settings: &'a Settings,
    pub out: FieldWriter<'a>,
}

impl<'a> PlaneWriter<'a> {
    /// Lets `write` fill the start of `room`, and gives the size of what it wrote.
    pub fn fill(
        kernel: Kernel,
        blocks: &'a mut PlaneEncoder,
        settings: &'a Settings,
        room: &'a mut [u8],
        write: impl FnOnce(&mut Self) -> Result<(), NoRoom>,
    ) -> Result<usize, NoRoom> {
        let mut writer = Self { kernel, blocks, settings, out: FieldWriter::new(room) };
        write(&mut writer).map(|()| writer.out.len())
    }

    /// The room that a plane of `len` bytes asks for. Blocks that save nothing are stored, so it
    /// grows only by a header. What is left over serves for the few fields between planes.
    pub fn room(len: usize) -> usize {
        len + 2 * SLACK
    }

    pub fn plane(&mut self, plane: &[u8]) -> Result<(), NoRoom> {
        if self.out.rest().len() < Self::room(plane.len()) {
            return Err(NoRoom);
        }
        self.blocks.encode(self.kernel, plane, self.settings, &mut self.out);
        Ok(())
    }
}

pub struct PlaneReader<'a, 'b> {
    pub kernel: Kernel,
    pub blocks: &'a mut BlockDecoder,
    pub input: &'a mut Unread<'b>,
}

impl PlaneReader<'_, '_> {
    /// Decodes a plane of `len` bytes into the start of `out`, which has slack.
    pub fn plane(&mut self, len: usize, out: &mut [u8]) -> Result<(), BlockError> {
        self.blocks.decode_plane(self.kernel, self.input, len, out)
    }
}
