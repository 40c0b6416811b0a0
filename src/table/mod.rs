//! The table layer: text with a record on each line in, a few arrays for each column out, and back.
//!
//! Nothing is understood. The bytes are cut into *cells* that keep their separators, so joining the
//! cells gives any bytes back. A cell is a *string* from its column's dictionary, or a *number* and
//! the [`pattern`] that prints it:
//!
//! ```text
//! Oslo,-1.5      codes: new, new, the first     strings: "Oslo," "Rome,"
//! Rome,12.25
//! Oslo,-2.5      numbers: -150, 1225, -250      patterns: "-0.0" "00.00"
//! ```
//!
//! A sample gives the [`layout`] and each column's [`plan`]. Then the rows are [`split`], each column is
//! [`parse`]d, and what the rows above [`predict`] is taken out. [`decode`] undoes it all. `oracle` does
//! that a cell at a time, and is the place to start reading. The payload layer codes the arrays.

mod decode;
mod dictionary;
mod encode;
mod error;
mod header;
mod layout;
#[cfg(any(test, fuzzing))]
pub mod oracle;
mod parse;
mod pattern;
mod plan;
mod predict;
mod print;
mod span;
mod split;

pub use decode::TableDecoder;
pub use encode::{Prospect, TableEncoder};
pub use error::TableError;
pub use header::{ColumnHeader, Header};

/// A cell's last bytes, which one vector holds. Only they may have the digits of its number.
const TAIL: usize = 32;

/// What a cell is: its place in a column's list of the empty cell, the variants and the strings.
type Entry = u16;

/// The codes that are no entry: that of the predicted cell, and the next string of the list.
const SAME: Entry = 0;
const NEW: Entry = 1;
const EMPTY: Entry = 2;
const FIRST_VARIANT: Entry = 3;

/// Which variant an entry is, if its column has more than that many.
#[inline(always)]
fn variant(entry: Entry) -> usize {
    entry.wrapping_sub(FIRST_VARIANT).into()
}
