//! Writes an array: takes a plan's steps, and hands their planes to the block coder.

use super::plan::plane_len;
use super::planes::Planes;
use super::search::{Candidate, Depth, Finder, Look};
use super::steps::base::{self, Sorter};
use super::steps::differences::Lags;
use super::steps::{columns, plain};
use super::workbench::Workbench;
use super::{Plain, Plan, Recipe};
use crate::block::{NoRoom, PlaneWriter};
use crate::kernel::Kernel;

#[derive(Clone, Default)]
pub struct ArrayEncoder {
    finder: Finder,
    bench: Workbench,
    spare: Planes,
    sorter: Sorter,
}

impl ArrayEncoder {
    /// The plans that were weighed, cheapest first.
    pub fn search(
        &mut self,
        kernel: Kernel,
        bytes: &[u8],
        look: &Look,
        depth: &Depth,
    ) -> Vec<Candidate> {
        self.bench.clear();
        self.finder.ranked(kernel, bytes, *look, depth, &mut self.bench)
    }

    /// `base` has a byte for each of `bytes`, and only a recipe uses it.
    pub fn encode(
        &mut self,
        bytes: &[u8],
        base: Option<&[u8]>,
        plan: &Plan,
        writer: &mut PlaneWriter,
    ) -> Result<(), NoRoom> {
        if base.is_some() {
            self.bench.clear();
        }
        match *plan {
            Plan::Bytes => writer.plane(bytes),
            Plan::Plain(form @ Plain { width, rotated }) => {
                let planes = self.bench.take();
                plain::split(writer.kernel, bytes, width, rotated, planes);
                let mut planes = planes.each().zip(form.plane_lens(bytes.len()));
                planes.try_for_each(|(plane, len)| writer.plane(&plane[..len]))
            }
            Plan::Array(recipe) => self.array(bytes, base, &recipe, writer),
        }
    }

    fn array(
        &mut self,
        bytes: &[u8],
        base: Option<&[u8]>,
        recipe: &Recipe,
        writer: &mut PlaneWriter,
    ) -> Result<(), NoRoom> {
        let (Self { bench, spare, sorter, .. }, out) = (self, &mut writer.out);
        let (kernel, words, body) = (writer.kernel, recipe.words, recipe.words.body(bytes.len()));
        recipe.write(out);
        out.bytes(&bytes[..body.start]);
        out.bytes(&bytes[body.end..]);
        if let Some(len) = recipe.palette {
            bench.palette(bytes, recipe).split_words(words.width, spare);
            Lags::NONE.and(1).subtract(kernel, spare);
            spare.each().try_for_each(|plane| writer.plane(&plane[..len]))?;
        }

        bench.show(kernel, bytes, recipe);
        let planes = bench.take();
        if let Some(base) = base {
            words.split(kernel, &base[body], spare);
            base::subtract(kernel, planes, spare);
        }
        if recipe.sorted {
            sorter.sort(kernel, planes, spare);
            std::mem::swap(planes, spare);
        }
        recipe.lags.subtract(kernel, planes);

        let count = planes.len();
        for (i, plane) in planes.each().enumerate() {
            if recipe.columns == 1 && recipe.stepped == 0 {
                writer.plane(&plane[..count])?;
                continue;
            }
            let stepped = recipe.stepped >> (i * recipe.columns);
            columns::split(kernel, &plane[..count], recipe.columns, stepped, spare);
            for (j, column) in spare.each().enumerate() {
                writer.plane(&column[..plane_len(count, recipe.columns, j)])?;
            }
        }
        Ok(())
    }
}
