//! Bases: other files, from which the chunks of a near copy store only how they differ.
//!
//! The encoder's [`matcher`] finds what the [`bases`] have for a chunk, by content alone. Anchors in
//! the chunk are looked up in an [`index`] of the bases, and the hits lead to two things:
//!
//! - The [`stretches`] that the chunk resembles. They are put before it, as history for LZ77.
//! - A [`search`] for spans of nearly equal numbers, by their [`signs`], which [`grow`]s each hit.
//!   Subtracting those is a step of the array layer.
//!
//! The chunk's [`preface`]s name either, so the decoder needs no search. A [`fingerprint`] tells it which
//! base is meant, and that may be a link in a [`chain`]. Nothing here knows of file formats, and only
//! [`folder`] of paths.

mod bases;
mod chain;
mod error;
mod file;
mod fingerprint;
mod folder;
mod grow;
mod index;
mod matcher;
mod preface;
mod search;
mod signs;
mod span;
mod stretches;
#[cfg(test)]
mod tests;

pub use bases::{Bases, Given, Original};
pub use chain::Link;
pub use error::{BaseError, Damaged, Unfit};
pub use file::Base;
pub use matcher::{Match, Matcher, Matches, Scratch};
use preface::Preface;
pub use preface::{LONGEST_HISTORY, LONGEST_PREFACES, Prefaces};
use span::Span;
