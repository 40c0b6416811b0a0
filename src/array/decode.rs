//! Reads a chunk's payload: decodes its planes, and undoes their steps from the last to the first.

use super::form::plane_len;
use super::planes::Planes;
use super::steps::base::{self, Sorter};
use super::steps::differences::Lags;
use super::steps::{columns, palette, plain};
use super::{Form, PayloadError, Recipe, Width};
use crate::block::{Block, BlockDecoder, BlockError, Kind, Unread};
use crate::kernel::Kernel;

#[derive(Clone)]
pub struct PayloadDecoder {
    kernel: Kernel,
    planes: Planes,
    /// The words of the palette, or those of the base.
    others: Planes,
    spare: Planes,
    sorter: Sorter,
    blocks: BlockDecoder,
}

impl PayloadDecoder {
    pub fn new(kernel: Kernel) -> Self {
        let [planes, others, spare] = Default::default();
        let (sorter, blocks) = Default::default();
        Self { kernel, planes, others, spare, sorter, blocks }
    }

    /// Decodes a payload to the first `len` bytes of `out`. Both have slack.
    ///
    /// For [`Form::Based`], the payload is what follows the preface, and `base` has a byte for each
    /// of the chunk's. No other form looks at `base`.
    pub fn decode(
        &mut self,
        form: Form,
        mut input: Unread,
        base: &[u8],
        out: &mut [u8],
        len: usize,
    ) -> Result<(), PayloadError> {
        match form {
            Form::Stored => out[..len].copy_from_slice(take(&mut input, len)?),
            Form::Bytes => self.blocks.decode_plane(self.kernel, &mut input, len, out)?,
            Form::Planes { width, rotated } => {
                self.plain(&mut input, width, rotated, &mut out[..len])?
            }
            Form::Array => self.array(&mut input, None, &mut out[..len])?,
            Form::Based => self.array(&mut input, Some(base), &mut out[..len])?,
        }
        if input.is_empty() { Ok(()) } else { Err(BlockError::LeftOver.into()) }
    }

    fn plain(
        &mut self,
        input: &mut Unread,
        width: Width,
        rotated: bool,
        out: &mut [u8],
    ) -> Result<(), BlockError> {
        let (count, mut planes) = (width as usize, [&[][..]; 8]);
        for (i, room) in self.planes.reset(count, out.len().div_ceil(count)).each().enumerate() {
            let (len, mut ahead) = (plane_len(out.len(), count, i), *input);
            planes[i] = match Block::read(&mut ahead, len) {
                // The low bytes of floats are mostly one stored block, which needs no copy.
                Ok(block) if block.kind == Kind::Stored && block.len == len => {
                    *input = ahead;
                    block.body.with_slack()
                }
                _ => {
                    self.blocks.decode_plane(self.kernel, input, len, room)?;
                    room
                }
            };
        }
        plain::join(self.kernel, planes, width, rotated, out);
        Ok(())
    }

    fn array(
        &mut self,
        input: &mut Unread,
        base: Option<&[u8]>,
        out: &mut [u8],
    ) -> Result<(), PayloadError> {
        let Self { kernel, planes, others, spare, sorter, blocks } = self;
        let (kernel, recipe) = (*kernel, Recipe::read(input, out.len(), base.is_some())?);
        let (words, body) = (recipe.words, recipe.words.body(out.len()));
        for edge in [0..body.start, body.end..out.len()] {
            let bytes = take(input, edge.len())?;
            out[edge].copy_from_slice(bytes);
        }
        if let Some(len) = recipe.palette {
            for plane in others.reset(words.width, len).each() {
                blocks.decode_plane(kernel, input, len, plane)?;
            }
            Lags::NONE.and(1).add(kernel, others);
        }

        let count = words.count(out.len());
        for (i, plane) in planes.reset(recipe.number_width(), count).each().enumerate() {
            if recipe.columns == 1 && recipe.stepped == 0 {
                blocks.decode_plane(kernel, input, count, plane)?;
                continue;
            }
            spare.reset(recipe.columns, count.div_ceil(recipe.columns));
            for (j, column) in spare.each().enumerate() {
                blocks.decode_plane(kernel, input, plane_len(count, recipe.columns, j), column)?;
            }
            let stepped = recipe.stepped >> (i * recipe.columns);
            columns::join(kernel, spare, stepped, &mut plane[..count]);
        }

        recipe.lags.add(kernel, planes);
        if let Some(base) = base {
            words.split(kernel, &base[body.clone()], others);
            if recipe.sorted {
                sorter.unsort(kernel, others, planes, spare);
                std::mem::swap(planes, spare);
            }
            base::add(kernel, planes, others);
        }
        match recipe.palette {
            Some(_) => palette::look_up(kernel, words, [others, planes, spare], &mut out[body])?,
            None => words.join(kernel, planes, &mut out[body]),
        }
        Ok(())
    }
}

pub(super) fn take<'a>(input: &mut Unread<'a>, len: usize) -> Result<&'a [u8], BlockError> {
    input.take(len).map(|taken| taken.bytes()).ok_or(BlockError::CutShort)
}
