//! What a payload holds, from its fields and its blocks' headers alone.

use super::{Description, Form, PayloadError};
use crate::array::{ArrayError, Recipe};
use crate::base::Prefaces;
use crate::block::{BlockError, Kind, Unread, block_kinds};

#[derive(Default)]
pub struct Outline {
    pub prefaces: Option<Prefaces>,
    pub sections: Vec<Section>,
}

/// Bytes of a chunk that are coded alike: all of them, a part, or those that bases give.
pub struct Section {
    pub description: Description,
    pub len: usize,
    /// Of its payload.
    pub size: usize,
    /// How many of its bytes are copies of earlier ones.
    pub copied: usize,
    pub kinds: Vec<Kind>,
}

impl Outline {
    pub fn of(form: Form, mut payload: Unread, len: usize) -> Result<Self, PayloadError> {
        let mut outline = Self::default();
        form.transform().outline(form, &mut payload, len, &mut outline)?;
        if payload.is_empty() { Ok(outline) } else { Err(BlockError::LeftOver.into()) }
    }

    /// Whether a sound payload has copies that may come from before its chunk.
    pub fn has_copies(form: Form, payload: Unread, len: usize) -> bool {
        let has_any = |outline: Self| outline.sections.iter().any(|it| it.copied > 0);
        form == Form::Repeats
            || form == Form::Parts && Self::of(form, payload, len).is_ok_and(has_any)
    }

    /// That of a stored chunk, which need not be read for it.
    pub fn stored(len: usize) -> Self {
        Self { prefaces: None, sections: vec![Section::new(Form::Stored, len)] }
    }

    /// Adds a section of `len` bytes, whose payload `pass` takes.
    pub(super) fn add(
        &mut self,
        form: Form,
        len: usize,
        payload: &mut Unread,
        pass: impl FnOnce(&mut Section, &mut Unread) -> Result<(), PayloadError>,
    ) -> Result<(), PayloadError> {
        let (mut section, before) = (Section::new(form, len), payload.bytes().len());
        pass(&mut section, payload)?;
        self.sections.push(Section { size: before - payload.bytes().len(), ..section });
        Ok(())
    }
}

impl Section {
    fn new(form: Form, len: usize) -> Self {
        let description = Description { form, recipe: None, table: None };
        Self { description, len, size: len, copied: 0, kinds: Vec::new() }
    }

    pub(super) fn pass_planes(
        &mut self,
        payload: &mut Unread,
        lens: impl IntoIterator<Item = usize>,
    ) -> Result<(), PayloadError> {
        for len in lens {
            self.kinds.extend(block_kinds(payload, len)?);
        }
        Ok(())
    }

    pub(super) fn pass_array(&mut self, payload: &mut Unread) -> Result<(), PayloadError> {
        let recipe = Recipe::read(payload, self.len, self.description.form.needs_base())?;
        payload.take(self.len - recipe.words.body(self.len).len()).ok_or(ArrayError::Edge)?;
        self.description.recipe = Some(recipe);
        self.pass_planes(payload, recipe.plane_lens(self.len))
    }
}
