//! Takes a recipe's steps in their order, and hands each plane on as it is made.
//!
//! The encoder runs this on a chunk, and the search on a sample. So the search weighs just what the
//! encoder would write.

use super::Recipe;
use super::plain::{Plain, plane_len};
use super::planes::Planes;
use super::steps::base::{self, Sorter};
use super::steps::exceptions::Exceptions;
use super::steps::words::Words;
use super::steps::{columns, plain};
use crate::kernel::Kernel;

/// What the steps work on.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    /// Whole words, or their indices if the recipe has a palette.
    pub body: &'a [u8],
    /// A byte of the base for each of those.
    pub base: Option<&'a [u8]>,
    /// So many words at the start are there only for later ones to be held against, and make no
    /// planes. They are whole records.
    pub history: usize,
    /// How many records lie between neighbours. In a chunk that is 1.
    pub neighbour: usize,
}

#[derive(Clone, Default)]
pub struct Pipeline {
    planes: Planes,
    spare: Planes,
    /// A correction and a flag for each word.
    notes: Planes,
    exceptions: Exceptions,
    sorter: Sorter,
}

impl Pipeline {
    pub fn plain<E>(
        &mut self,
        kernel: Kernel,
        bytes: &[u8],
        form: Plain,
        mut take: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        plain::split(kernel, bytes, form.width, form.rotated, &mut self.planes);
        let mut planes = self.planes.each().zip(form.plane_lens(bytes.len()));
        planes.try_for_each(|(plane, len)| take(&plane[..len]))
    }

    /// The steps that work on whole words, up to the split into planes. It gives the number of
    /// exceptions, which a recipe must have before it is written.
    pub fn start(&mut self, kernel: Kernel, input: Input, recipe: &Recipe) -> usize {
        let (words, count) = (recipe.numbers(), input.body.len() / recipe.numbers().width);
        if !recipe.has_exceptions() {
            words.split(kernel, input.body, &mut self.planes);
            return 0;
        }
        let [numbers] = self.spare.reset(1, input.body.len()).exactly();
        let [corrections, flags] = self.notes.reset(2, count).exactly();
        numbers.copy_from_slice(input.body);
        match recipe.decimals {
            Some(decimals) => decimals.apply(kernel, words, numbers, [corrections, flags]),
            None => flags.fill(0),
        }
        recipe.factor.inspect(|factor| factor.apply(kernel, words, numbers, flags));
        let back = recipe.lags.first().map_or(recipe.columns, |&lag| lag);
        self.exceptions.take(input.body, flags, input.history, back, numbers);
        words.split(kernel, numbers, &mut self.planes);
        self.exceptions.len()
    }

    /// The other steps. `take` gets the planes in the payload's order.
    pub fn finish<E>(
        &mut self,
        kernel: Kernel,
        input: Input,
        recipe: &Recipe,
        mut take: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<(), E> {
        let Self { planes, spare, notes, exceptions, sorter } = self;
        let (history, count) = (input.history, planes.len());
        if recipe.has_exceptions() {
            for (words, list) in exceptions.lists(recipe.words) {
                Words::split(words, kernel, list, spare);
                spare.each().try_for_each(|plane| take(&plane[..list.len() / words.width]))?;
            }
        }
        if recipe.is_corrected() {
            take(&notes.exactly::<1>()[0][history..])?;
        }
        if let Some(base) = input.base {
            recipe.words.split(kernel, base, spare);
            base::subtract(kernel, planes, spare);
        }
        if recipe.sorted {
            sorter.sort(kernel, planes, spare);
            std::mem::swap(planes, spare);
        }

        // Differenced planes have yet to use their history.
        let (from, columns) = (if recipe.differenced == 0 { history } else { 0 }, recipe.columns);
        recipe.lags.subtract(kernel, planes, from);
        for (i, plane) in planes.each().enumerate() {
            if columns == 1 && recipe.differenced == 0 {
                take(&plane[history..count])?;
                continue;
            }
            let differenced = recipe.differenced >> (i * columns);
            columns::split(
                kernel,
                &plane[from..count],
                columns,
                differenced,
                input.neighbour,
                spare,
            );
            for (j, column) in spare.each().enumerate() {
                take(&column[(history - from) / columns..plane_len(count - from, columns, j)])?;
            }
        }
        Ok(())
    }
}
