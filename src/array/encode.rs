//! Writes an array: its recipe, and the planes that the pipeline makes by that.

use super::pipeline::{Input, Pipeline};
use super::planes::Planes;
use super::search::{Breadth, Look, Memory, Sampled, Search};
use super::steps::palette::{LONGEST_PALETTE, Palette};
use super::{Plain, Recipe};
use crate::block::{NoRoom, PlaneWriter};
use crate::kernel::Kernel;

#[derive(Clone, Default)]
pub struct ArrayEncoder {
    pipeline: Pipeline,
    /// One that the search has collected need not be collected again.
    palette: Palette,
    palette_planes: Planes,
    memory: Memory,
}

impl ArrayEncoder {
    /// Forgets the chunk before.
    pub fn clear(&mut self) {
        self.palette.clear();
    }

    pub fn search<'a>(
        &'a mut self,
        kernel: Kernel,
        array: Sampled<'a>,
        look: Look,
        breadth: Breadth,
    ) -> Search<'a> {
        Search::new(
            kernel,
            array,
            look,
            breadth,
            &mut self.pipeline,
            &mut self.palette,
            &mut self.memory,
        )
    }

    pub fn plain(
        &mut self,
        bytes: &[u8],
        form: Plain,
        writer: &mut PlaneWriter,
    ) -> Result<(), NoRoom> {
        self.pipeline.plain(writer.kernel, bytes, form, |plane| writer.plane(plane))
    }

    /// `base` has a byte for each of `bytes`.
    pub fn array(
        &mut self,
        bytes: &[u8],
        base: Option<&[u8]>,
        mut recipe: Recipe,
        writer: &mut PlaneWriter,
    ) -> Result<(), NoRoom> {
        let Self { pipeline, palette, palette_planes, .. } = self;
        let (kernel, range) = (writer.kernel, recipe.words.body(bytes.len()));
        let (mut body, base) = (&bytes[range.clone()], base.map(|base| &base[range.clone()]));
        if recipe.palette.is_some() {
            // The recipe may have been found for only a part of these bytes.
            let width = recipe.numbers().width;
            recipe.palette = palette.collect(body, recipe.words, LONGEST_PALETTE);
            recipe.palette.filter(|_| recipe.numbers().width == width).ok_or(NoRoom)?;
            body = palette.indices();
        }
        let input = Input { body, base, history: 0, neighbour: 1 };
        recipe.exceptions = pipeline.start(kernel, input, &recipe);
        if recipe.exceptions > recipe.words.count(bytes.len()) / 2 {
            return Err(NoRoom);
        }
        recipe.write(&mut writer.out);
        writer.out.bytes(&bytes[..range.start]);
        writer.out.bytes(&bytes[range.end..]);
        if let Some(len) = recipe.palette {
            palette.split(kernel, palette_planes);
            palette_planes.each().try_for_each(|plane| writer.plane(&plane[..len]))?;
        }
        pipeline.finish(kernel, input, &recipe, |plane| writer.plane(plane))
    }
}
