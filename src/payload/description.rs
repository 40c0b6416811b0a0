//! Says in words what a payload holds.

use std::fmt;

use super::Form;
use crate::array::{Plain, Recipe, Words};
use crate::table::Header;

/// What the encoder took a chunk for. It shows as words: `2-byte numbers, big-endian, rows of 1201`.
#[derive(Clone, Copy, Debug)]
pub struct Description {
    pub(super) form: Form,
    pub(super) recipe: Option<Recipe>,
    pub(super) table: Option<Header>,
}

impl Description {
    /// Whether it was taken for more than bytes in no order.
    pub fn has_order(&self) -> bool {
        !matches!(self.form, Form::Stored | Form::Bytes)
    }
}

/// A longer lag is spoken of as a row.
const LONGEST_NEIGHBOUR: usize = 16;

impl fmt::Display for Description {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(Header { columns, separator, .. }) = self.table {
            let name = match separator {
                _ if columns == 1 => return write!(f, "a table of 1 column"),
                b',' => "commas",
                b'\t' => "tabs",
                b';' => "semicolons",
                b'|' => "bars",
                b' ' => "spaces",
                _ => &format!("the byte {separator}"),
            };
            return write!(f, "a table of {columns} columns, split at {name}");
        }
        let Some(Recipe { words, decimals, factor, palette, lags, columns, .. }) = self.recipe
        else {
            return match self.form {
                Form::Planes(Plain { width, rotated }) => {
                    write!(f, "{}-byte {}", width as u8, if rotated { "floats" } else { "numbers" })
                }
                Form::Repeats | Form::ShortRepeats => write!(f, "repeats"),
                Form::Patch => write!(f, "repeats and copies from a base"),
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
            Description { form: Form::Array, recipe: Some(recipe), table: None }.to_string()
        };
        assert_eq!(describe([3, 1200]), "2-byte numbers, rows of 1200, 3 channels");
        assert_eq!(describe([1, 1200]), "2-byte numbers, rows of 1200");
    }
}
