//! The real binary, run as its users run it. The tests speak to it through `sh`.

#![cfg(unix)]

mod explain;
mod inspect;
mod interruptions;
mod names;
mod pipes;
mod place;
mod safety;
#[path = "../common/samples.rs"]
mod samples;
mod terminal;
