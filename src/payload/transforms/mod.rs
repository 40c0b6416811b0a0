//! The transforms: each is one way to turn bytes into planes, with the forms that it writes.
//!
//! A new one takes a file here, its form in `form.rs`, and a place in the rows of `levels.rs` that
//! are to try it.

mod array;
mod bytes;
mod columns;
mod copies;
mod difference;
mod lz77;
mod parts;
mod patch;

use std::cell::{Cell, OnceCell};
use std::ops::Range;

use super::{DecodeError, Form, Outline, PayloadDecoder, PayloadEncoder, PayloadError};
use crate::array::{Look, Recipe, Sampled};
use crate::base::Matches;
use crate::block::{NoRoom, Settings, Unread};
use crate::cost::Cost;
pub use array::{Array, Planes};
pub use bytes::Bytes;
pub use columns::{ColumnMemory, ColumnSettings, Columns};
pub use copies::Copies;
pub use difference::Difference;
pub use lz77::Lz77;
pub use parts::{Part, Parts};
pub use patch::Patch;

pub trait Transform: Sync + std::panic::RefUnwindSafe {
    /// Gets ready for a chunk, before any estimate of it or of its parts.
    fn start_chunk(&self, _encoder: &mut PayloadEncoder, _chunk: &Input) {}

    /// Whether it takes the input for one array.
    fn is_for_numbers(&self) -> bool {
        false
    }

    /// The ways in which it could code the input. One that costs over `bound` will not be run.
    /// One whose forms are only read has none.
    fn estimate(
        &self,
        _encoder: &mut PayloadEncoder,
        _input: &Input,
        _bound: Cost,
    ) -> Vec<Estimate> {
        Vec::new()
    }

    /// Writes the payload of one of its estimates, and gives its size.
    fn encode(
        &self,
        _encoder: &mut PayloadEncoder,
        _input: &Input,
        _estimate: &Estimate,
        _room: &mut [u8],
    ) -> Result<usize, NoRoom> {
        Err(NoRoom)
    }

    /// Fills `range` of `window`, which has slack behind that and earlier bytes before it.
    fn decode(
        &self,
        decoder: &mut PayloadDecoder,
        form: Form,
        payload: &mut Unread,
        window: &mut [u8],
        range: Range<usize>,
    ) -> Result<(), DecodeError>;

    /// Passes over the payload of `len` bytes, and notes what it holds.
    fn outline(
        &self,
        form: Form,
        payload: &mut Unread,
        len: usize,
        outline: &mut Outline,
    ) -> Result<(), PayloadError>;
}

/// A chunk or a part of one: the bytes of `window` from `start` on.
pub struct Input<'a> {
    pub window: &'a [u8],
    pub start: usize,
    pub is_part: bool,
    /// Whether the bytes before it come from bases, and so are new to the encoder.
    pub is_patch: bool,
    pub bases: &'a Matches<'a>,
    sampled: OnceCell<Sampled<'a>>,
    look: OnceCell<Look>,
    /// Whether the long-range finder has been through it.
    is_scanned: Cell<bool>,
    /// The size of its payload of repeats, if that has been written ahead of the choice.
    repeats_size: Cell<Option<usize>>,
}

impl<'a> Input<'a> {
    pub fn chunk(window: &'a [u8], start: usize, bases: &'a Matches) -> Self {
        Self {
            window,
            start,
            is_part: false,
            is_patch: false,
            bases,
            sampled: OnceCell::new(),
            look: OnceCell::new(),
            is_scanned: Cell::new(false),
            repeats_size: Cell::new(None),
        }
    }

    pub fn patch(window: &'a [u8], start: usize) -> Self {
        Self { is_patch: true, ..Self::chunk(window, start, &Matches::NONE) }
    }

    /// `range` counts from the start of these bytes.
    pub fn part(&self, range: &Range<usize>) -> Self {
        let (window, start) = (&self.window[..self.start + range.end], self.start + range.start);
        Self {
            is_part: true,
            is_patch: self.is_patch,
            ..Self::chunk(window, start, &Matches::NONE)
        }
    }

    pub fn bytes(&self) -> &'a [u8] {
        &self.window[self.start..]
    }

    pub fn sampled(&self) -> Sampled<'a> {
        *self.sampled.get_or_init(|| Sampled::of(self.bytes()))
    }

    /// What the counts of its bytes show, which most transforms start from.
    pub fn look(&self, encoder: &PayloadEncoder) -> Look {
        *self
            .look
            .get_or_init(|| Look::of(encoder.kernel, self.sampled().bytes(), encoder.preset.glance))
    }
}

/// One way to code an input, and what that is likely to cost.
#[derive(Clone, Debug)]
pub struct Estimate {
    pub form: Form,
    /// `None` if it is as soon run as estimated. It is then run first.
    pub cost: Option<Cost>,
    /// By how much the cost may well be too high, beyond the level's margin.
    pub error: Cost,
    /// Whether the transforms after this one need not be asked.
    pub is_decisive: bool,
    /// Block settings in place of the level's.
    pub blocks: Option<Settings>,
    pub recipe: Option<Recipe>,
    pub parts: Vec<Part>,
}

impl Estimate {
    pub fn new(form: Form, cost: impl Into<Option<Cost>>) -> Self {
        let cost = cost.into();
        Self {
            form,
            cost,
            error: 0,
            is_decisive: false,
            blocks: None,
            recipe: None,
            parts: Vec::new(),
        }
    }

    /// For the planes that a recipe makes, in the shortest form that can tell it.
    pub fn of_recipe(recipe: Recipe, cost: Cost) -> Self {
        let form = match recipe.plain() {
            Some(plain) => Form::Planes(plain),
            None if recipe == Recipe::BYTES => Form::Bytes,
            None => Form::Array,
        };
        Self { recipe: Some(recipe), ..Self::new(form, cost) }
    }
}
