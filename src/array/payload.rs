//! A chunk's payload: the blocks of each of its planes in turn.

use super::form::{Advice, advise, plane_len};
use super::{Form, Width};
use crate::block::{Block, BlockDecoder, BlockError, Effort, Kind, PlaneEncoder, Search, Unread};
use crate::buffer::Buffer;
use crate::field::FieldWriter;
use crate::kernel::{Kernel, SLACK, STEP};

/// The room in which the payload of `len` bytes is sure to fit, with slack.
pub fn payload_room(len: usize) -> usize {
    len + len / 256 + 2 * SLACK
}

/// Room for each of `W` planes of a chunk of `len` bytes, with slack.
fn plane_rooms<const W: usize>(buffer: &mut Buffer, len: usize) -> [&mut [u8]; W] {
    // The odd number of steps keeps the planes out of each other's cache sets.
    let stride = len.div_ceil(W).next_multiple_of(STEP) + SLACK + STEP;
    let mut rest = buffer.get(W * stride);
    std::array::from_fn(|_| rest.split_off_mut(..stride).unwrap_or_default())
}

#[derive(Clone)]
pub struct PayloadEncoder {
    kernel: Kernel,
    planes: Buffer,
    encoder: PlaneEncoder,
}

impl PayloadEncoder {
    pub fn new(kernel: Kernel) -> Self {
        Self { kernel, planes: Buffer::default(), encoder: PlaneEncoder::default() }
    }

    /// The ways of coding `bytes` that are worth trying. The first is the same for any effort.
    pub fn attempts(&self, bytes: &[u8], effort: Effort) -> Vec<Attempt> {
        let Advice { form, narrowly } = advise(self.kernel, bytes);
        let mut attempts = vec![Attempt { form, search: Search::DEFAULT }];
        if effort == Effort::Best {
            let forms = std::iter::once(form).chain(narrowly.then_some(Form::Bytes));
            attempts.extend(forms.map(|form| Attempt { form, search: Search::THOROUGH }));
        }
        attempts
    }

    /// Writes a payload into [`payload_room`], and gives its size.
    pub fn encode(&mut self, bytes: &[u8], attempt: &Attempt, room: &mut [u8]) -> usize {
        let mut out = FieldWriter::new(room);
        let search = &attempt.search;
        match attempt.form {
            Form::Stored => out.bytes(bytes),
            Form::Bytes => self.encoder.encode(self.kernel, bytes, search, &mut out),
            Form::Planes { width, rotated } => match width {
                Width::Two => self.encode_planes::<2>(bytes, rotated, search, &mut out),
                Width::Four => self.encode_planes::<4>(bytes, rotated, search, &mut out),
                Width::Eight => self.encode_planes::<8>(bytes, rotated, search, &mut out),
            },
        }
        out.len()
    }

    fn encode_planes<const W: usize>(
        &mut self,
        bytes: &[u8],
        rotated: bool,
        search: &Search,
        out: &mut FieldWriter,
    ) {
        let mut planes = plane_rooms::<W>(&mut self.planes, bytes.len());
        self.kernel.split_planes(bytes, rotated, planes.each_mut().map(|plane| &mut **plane));
        for (i, plane) in planes.iter().enumerate() {
            self.encoder.encode(self.kernel, &plane[..plane_len(bytes.len(), W, i)], search, out);
        }
    }
}

/// One way to code a chunk.
#[derive(Clone, Copy, Debug)]
pub struct Attempt {
    pub form: Form,
    pub search: Search,
}

#[derive(Clone)]
pub struct PayloadDecoder {
    kernel: Kernel,
    planes: Buffer,
    blocks: BlockDecoder,
}

impl PayloadDecoder {
    pub fn new(kernel: Kernel) -> Self {
        Self { kernel, planes: Buffer::default(), blocks: BlockDecoder::default() }
    }

    /// Decodes the first `size` bytes of `payload` to the first `len` of `out`. Both have slack.
    pub fn decode(
        &mut self,
        form: Form,
        payload: &[u8],
        size: usize,
        out: &mut [u8],
        len: usize,
    ) -> Result<(), BlockError> {
        let mut input = Unread::new(payload, size);
        match form {
            Form::Stored => {
                out[..len].copy_from_slice(input.take(len).ok_or(BlockError::CutShort)?.bytes())
            }
            Form::Bytes => decode_plane(self.kernel, &mut self.blocks, &mut input, out, len)?,
            Form::Planes { width, rotated } => match width {
                Width::Two => self.decode_planes::<2>(&mut input, rotated, &mut out[..len])?,
                Width::Four => self.decode_planes::<4>(&mut input, rotated, &mut out[..len])?,
                Width::Eight => self.decode_planes::<8>(&mut input, rotated, &mut out[..len])?,
            },
        }
        if input.is_empty() { Ok(()) } else { Err(BlockError::LeftOver) }
    }

    fn decode_planes<const W: usize>(
        &mut self,
        input: &mut Unread,
        rotated: bool,
        out: &mut [u8],
    ) -> Result<(), BlockError> {
        let mut planes: [&[u8]; W] = [&[]; W];
        for (i, room) in plane_rooms::<W>(&mut self.planes, out.len()).into_iter().enumerate() {
            let len = plane_len(out.len(), W, i);
            let mut ahead = *input;
            planes[i] = match Block::read(&mut ahead, len) {
                // The low bytes of floats are mostly one stored block, which needs no copy.
                Ok(block) if block.kind == Kind::Stored && block.len == len => {
                    *input = ahead;
                    block.body.with_slack()
                }
                _ => {
                    decode_plane(self.kernel, &mut self.blocks, input, room, len)?;
                    room
                }
            };
        }
        self.kernel.join_planes(planes, rotated, out);
        Ok(())
    }
}

fn decode_plane(
    kernel: Kernel,
    blocks: &mut BlockDecoder,
    input: &mut Unread,
    out: &mut [u8],
    len: usize,
) -> Result<(), BlockError> {
    let mut done = 0;
    while done < len {
        let block = Block::read(input, len - done)?;
        blocks.decode(kernel, block, &mut out[done..])?;
        done += block.len;
    }
    Ok(())
}
