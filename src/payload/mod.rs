//! The payload layer: the forms that a chunk can take, and the choice among them.
//!
//! ```text
//! a row of levels -> each transform estimates -> one loop ranks, prunes and runs -> the smallest
//! ```
//!
//! [`levels`] is the table, [`transforms`] are the ways to make planes, and [`encode`] has the loop.
//! A payload's [`Form`] tells [`decode`] and [`outline`] which transform to hand it to.

#[cfg(test)]
mod choice_tests;
mod cuts;
mod decode;
mod description;
mod encode;
mod error;
mod form;
mod levels;
#[cfg(any(test, fuzzing))]
pub mod oracle;
mod outline;
#[cfg(test)]
mod sequence_tests;
#[cfg(test)]
mod table_tests;
#[cfg(test)]
mod tests;
mod transforms;

pub use decode::PayloadDecoder;
pub use description::Description;
pub use encode::{PayloadEncoder, Written, payload_room};
pub use error::{DecodeError, PayloadError};
pub use form::Form;
pub use levels::Preset;
pub use outline::{Outline, Section};
