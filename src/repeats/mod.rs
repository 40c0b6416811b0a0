//! The repeats layer: bytes in, planes of literals, lengths and distances out, and back.
//!
//! A finder cuts the bytes into [`command`]s, each some literal bytes and then a copy of earlier
//! ones. [`quick`] takes the first copy that it sees, and [`thorough`] weighs several.
//!
//! ```text
//! happy hip hop hip hop   ->   "happy hip hop", then 8 bytes from 8 back
//! ```
//!
//! [`planes`] gives each kind of byte in the commands a plane, and [`copy`] carries them out.
//! [`probe`] guesses from a sample whether all that would pay. `oracle` does the same a byte at a
//! time, and is the place to start reading. Nothing here knows of numbers or of trees.

mod command;
mod compare;
mod copy;
mod error;
#[cfg(any(test, fuzzing))]
pub mod oracle;
mod places;
mod planes;
mod probe;
mod quick;
#[cfg(test)]
mod tests;
mod thorough;

pub use copy::decode;
pub use error::RepeatsError;
pub use places::Hashing;
pub use planes::{CommandPlanes, PlaneLens};
pub use probe::Probe;
pub use quick::QuickFinder;
pub use thorough::ThoroughFinder;
