//! The payload layer: the forms that a chunk can take, and the choice among them.
//!
//! [`choose`] lists the ways that are worth trying, from samples of the chunk alone. [`encode`]
//! follows them and keeps the smallest result, whose [`Form`] tells [`decode`] what to undo. The
//! work itself is done by the array layer or the repeats layer, and then by the block coder.
//! A chunk that holds several things is [cut](cuts) into [`parts`], each with a form of its own.
//!
//! Nothing here does I/O.

mod choose;
mod cuts;
mod decode;
mod encode;
mod error;
mod form;
mod method;
#[cfg(any(test, fuzzing))]
pub mod oracle;
mod outline;
mod parts;
#[cfg(test)]
mod tests;
mod way;

pub use decode::PayloadDecoder;
pub use encode::{PayloadEncoder, payload_room};
pub use error::PayloadError;
pub use form::Form;
pub use method::{Effort, Method};
pub use outline::{Content, Outline};
pub use way::{Against, Offer};
