//! A base: another file, from which the chunks of a near copy store only their differences.
//!
//! The encoder's [`matcher`] says which spans of the base belong with a chunk. For two
//! [`safetensors`] files it goes by the [`pairs`] of their tensors. The chunk's [`preface`] then
//! names those spans, so the decoder needs to know nothing about the files. When the bytes there
//! are not the same any more, a [`fingerprint`] tells a changed base from the wrong one.
//!
//! The subtracting itself is a step of the array layer.

mod error;
mod file;
mod fingerprint;
mod json;
mod matcher;
mod pairs;
mod preface;
mod safetensors;
mod span;
#[cfg(test)]
mod tests;

pub use error::{BaseError, Unfit};
pub use file::Base;
pub use matcher::{Match, Matcher};
#[cfg(test)]
pub use preface::LONGEST_PREFACE;
pub use preface::Preface;
pub use span::Span;
