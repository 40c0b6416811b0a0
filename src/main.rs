//! The `huff` command. It lives in the library, so that the library need export little.

#![deny(unsafe_code)]

#[path = "cli/os/sigaction.rs"]
mod sigaction;

fn main() -> std::process::ExitCode {
    huff::run(sigaction::is_ignored)
}
