//! The array layer: a chunk's bytes in, its payload out, and back.

mod form;
mod payload;

pub use form::{Form, Width};
pub use payload::{PayloadDecoder, PayloadEncoder, payload_room};
#[cfg(any(test, fuzzing))]
pub use {form::plane_len, payload::Attempt};
