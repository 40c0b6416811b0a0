//! What a payload holds, from its recipe and its blocks' headers alone, and how to say that.

use std::fmt;

use super::{Form, PayloadError, parts};
use crate::array::{ArrayError, Plain, Recipe, Words};
use crate::block::{BlockError, Kind, Unread, block_kinds};
use crate::repeats::PlaneLens;

/// One part of a chunk, or all of a chunk that has none.
pub struct Outline {
    pub content: Content,
    pub len: usize,
    /// Of its payload.
    pub size: usize,
    /// How many of its bytes are copies of earlier ones.
    pub copied: usize,
    pub kinds: Vec<Kind>,
}

impl Outline {
    /// Takes a payload as [`decode`](super::PayloadDecoder::decode) does.
    pub fn of(form: Form, mut input: Unread, len: usize) -> Result<Vec<Self>, PayloadError> {
        let mut outlines = Vec::new();
        parts::for_each(form, &mut input, len, |form, range, input| {
            Self::of_part(form, input, range.len()).map(|outline| outlines.push(outline))
        })?;
        if input.is_empty() { Ok(outlines) } else { Err(BlockError::LeftOver.into()) }
    }

    /// What a chunk copies from bases.
    pub fn copies(len: usize) -> Self {
        Self { content: Content::of(Form::Copies), size: 0, ..Self::stored(len) }
    }

    pub fn stored(len: usize) -> Self {
        Self { content: Content::of(Form::Stored), len, size: len, copied: 0, kinds: Vec::new() }
    }

    fn of_part(form: Form, input: &mut Unread, len: usize) -> Result<Self, PayloadError> {
        let (mut outline, before) =
            (Self { content: Content::of(form), ..Self::stored(len) }, input.bytes().len());
        let lens: Vec<usize> = match form {
            Form::Stored => {
                return input.take(len).map(|_| outline).ok_or(BlockError::CutShort.into());
            }
            Form::Bytes => vec![len],
            Form::Planes(plain) => plain.plane_lens(len).collect(),
            Form::Repeats => {
                let lens = PlaneLens::read(input, len)?;
                outline.copied = len - lens.literals();
                lens.each().into()
            }
            Form::Array | Form::Based | Form::SeveralBases => {
                let recipe = Recipe::read(input, len, form.needs_base())?;
                input.take(len - recipe.words.body(len).len()).ok_or(ArrayError::Edge)?;
                outline.content.recipe = Some(recipe);
                recipe.plane_lens(len).collect()
            }
            Form::Parts | Form::Copies => unreachable!("these are taken apart first"),
        };
        for len in lens {
            outline.kinds.extend(block_kinds(input, len)?);
        }
        Ok(Self { size: before - input.bytes().len(), ..outline })
    }
}

/// What the encoder took a chunk for. It shows as words: `2-byte numbers, big-endian, rows of 1201`.
#[derive(Clone, Copy, Debug)]
pub struct Content {
    form: Form,
    recipe: Option<Recipe>,
}

impl Content {
    fn of(form: Form) -> Self {
        Self { form, recipe: None }
    }

    /// Whether it was taken for more than bytes in no order.
    pub fn has_order(&self) -> bool {
        !matches!(self.form, Form::Stored | Form::Bytes)
    }
}

/// A longer lag is spoken of as a row.
const LONGEST_NEIGHBOUR: usize = 16;

impl fmt::Display for Content {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Some(Recipe { words, decimals, factor, palette, lags, columns, .. }) = self.recipe
        else {
            return match self.form {
                Form::Planes(Plain { width, rotated }) => {
                    write!(f, "{}-byte {}", width as u8, if rotated { "floats" } else { "numbers" })
                }
                Form::Repeats => write!(f, "repeats"),
                Form::Copies => write!(f, "copies from a base"),
                Form::Stored => write!(f, "bytes that do not compress"),
                _ => write!(f, "bytes"),
            };
        };
        let Words { width, big_endian, .. } = words;
        if width == 1 && lags.is_empty() && columns > 1 {
            return write!(f, "records of {columns} bytes");
        }
        let rows = lags.last().filter(|&&lag| lag > LONGEST_NEIGHBOUR);
        // Columns can also pay in a single signal, such as a map that was resampled.
        let has_channels = columns > 1 && lags.iter().all(|lag| lag % columns == 0);
        let parts = [
            Some(match decimals.map(|decimals| decimals.digits) {
                None => format!("{width}-byte numbers"),
                Some(1) => format!("{width}-byte floats with 1 decimal"),
                Some(digits) => format!("{width}-byte floats with {digits} decimals"),
            }),
            big_endian.then(|| "big-endian".to_owned()),
            factor.map(|it| format!("a common factor of {}", it.factor)),
            rows.map(|row| format!("rows of {row}")),
            has_channels.then(|| format!("{columns} channels")),
            palette.map(|_| "few distinct values".to_owned()),
            (rows.is_none() && !lags.is_empty()).then(|| "close to their neighbours".to_owned()),
            self.form.needs_base().then(|| "close to the base".to_owned()),
        ];
        f.write_str(&parts.into_iter().flatten().collect::<Vec<_>>().join(", "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_are_channels_only_if_no_difference_mixes_them() {
        let describe = |lags: [usize; 2]| {
            let mut recipe = Recipe::of(Words { width: 2, big_endian: false, head: 0 });
            (recipe.lags, recipe.columns) = (recipe.lags.and(lags[0]).and(lags[1]), 3);
            Content { form: Form::Array, recipe: Some(recipe) }.to_string()
        };
        assert_eq!(describe([3, 1200]), "2-byte numbers, rows of 1200, 3 channels");
        assert_eq!(describe([1, 1200]), "2-byte numbers, rows of 1200");
    }
}
