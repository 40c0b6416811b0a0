//! Reads an array: decodes its planes, and undoes their steps from the last to the first.

use super::plain::plane_len;
use super::planes::Planes;
use super::steps::base::{self, Sorter};
use super::steps::differences::Lags;
use super::steps::exceptions::{Exceptions, GAP};
use super::steps::{columns, palette, plain};
use super::{ArrayError, Plain, Recipe};
use crate::block::{Block, BlockError, Kind, PlaneReader};

#[derive(Clone, Default)]
pub struct ArrayDecoder {
    planes: Planes,
    /// The words of the palette, or those of the base, or the corrections.
    others: Planes,
    spare: Planes,
    exceptions: Exceptions,
    sorter: Sorter,
}

impl ArrayDecoder {
    pub fn plain(
        &mut self,
        reader: &mut PlaneReader,
        Plain { width, rotated }: Plain,
        out: &mut [u8],
    ) -> Result<(), BlockError> {
        let (count, mut planes) = (width as usize, [&[][..]; 8]);
        for (i, room) in self.planes.reset(count, out.len().div_ceil(count)).each().enumerate() {
            let (len, mut ahead) = (plane_len(out.len(), count, i), *reader.input);
            planes[i] = match Block::read(&mut ahead, len) {
                // The low bytes of floats are mostly one stored block, which needs no copy.
                Ok(block) if block.kind == Kind::Stored && block.len == len => {
                    *reader.input = ahead;
                    block.body.with_slack()
                }
                _ => {
                    reader.plane(len, room)?;
                    room
                }
            };
        }
        plain::join(reader.kernel, planes, width, rotated, out);
        Ok(())
    }

    /// `base` has a byte for each of `out`.
    pub fn array(
        &mut self,
        reader: &mut PlaneReader,
        base: Option<&[u8]>,
        out: &mut [u8],
    ) -> Result<(), ArrayError> {
        let (Self { planes, others, spare, exceptions, sorter }, kernel) = (self, reader.kernel);
        let recipe = Recipe::read(reader.input, out.len(), base.is_some())?;
        let (words, body) = (recipe.words, recipe.words.body(out.len()));
        for edge in [0..body.start, body.end..out.len()] {
            let bytes = reader.input.take(edge.len()).ok_or(ArrayError::Edge)?.bytes();
            out[edge].copy_from_slice(bytes);
        }
        if let Some(len) = recipe.palette {
            for plane in others.reset(words.width, len).each() {
                reader.plane(len, plane)?;
            }
            Lags::NONE.and(1).add(kernel, others);
        }

        let count = words.count(out.len());
        if recipe.has_exceptions() {
            for list in [None, Some(words)] {
                for plane in spare.reset(list.unwrap_or(GAP).width, recipe.exceptions).each() {
                    reader.plane(recipe.exceptions, plane)?;
                }
                exceptions.join(kernel, list, spare);
            }
        }
        if let Some(decimals) = recipe.decimals {
            for plane in others.reset(1, count).each() {
                if decimals.corrected { reader.plane(count, plane)? } else { plane.fill(0) }
            }
        }
        for (i, plane) in planes.reset(recipe.numbers().width, count).each().enumerate() {
            if recipe.columns == 1 && recipe.differenced == 0 {
                reader.plane(count, plane)?;
                continue;
            }
            spare.reset(recipe.columns, count.div_ceil(recipe.columns));
            for (j, column) in spare.each().enumerate() {
                reader.plane(plane_len(count, recipe.columns, j), column)?;
            }
            let differenced = recipe.differenced >> (i * recipe.columns);
            columns::join(kernel, spare, differenced, &mut plane[..count]);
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
        let body = &mut out[body];
        if recipe.palette.is_some() {
            return palette::look_up(kernel, words, [others, planes, spare], body);
        }
        words.join(kernel, planes, body);
        recipe.factor.inspect(|factor| factor.undo(kernel, words, body));
        recipe.decimals.inspect(|it| it.undo(kernel, words, body, others.exactly::<1>()[0]));
        if recipe.has_exceptions() { exceptions.put_back(words.width, body) } else { Ok(()) }
    }
}
