//! The real binary, run as its users run it. The tests speak to it through `sh`.

#![cfg(unix)]

mod access;
mod base;
mod explain;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod faults;
mod habits;
mod inspect;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod interruptions;
mod many;
mod names;
mod pipes;
mod place;
mod safety;
#[path = "../common/samples.rs"]
mod samples;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod systems;
mod terminal;
mod window;
