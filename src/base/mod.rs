//! Bases: other files, from which the chunks of a near copy store only how they differ.
//!
//! The encoder's [`matcher`] finds which spans of the [`bases`] go with a chunk, by content alone.
//! [`anchors`] in the chunk are looked up in an [`index`] of the bases, and each hit is [`grow`]n
//! into a span. The chunk's [`preface`]s then name those spans, so the decoder needs no search.
//! A [`fingerprint`] tells it which base is meant, and a changed base from the wrong one.
//!
//! Subtracting a base is a step of the array layer. Nothing here knows of paths or file formats.

mod anchors;
mod bases;
mod error;
mod file;
mod fingerprint;
mod grow;
mod index;
mod matcher;
mod preface;
mod search;
mod span;
#[cfg(test)]
mod tests;

pub use bases::{Bases, Given};
pub use error::{BaseError, Unfit};
pub use file::Base;
#[cfg(test)]
pub use matcher::Match;
pub use matcher::{Matcher, Matches, Scratch};
use preface::Preface;
pub use preface::{LONGEST_PREFACES, Prefaces};
use span::Span;
