//! The `huff` command. It lives in the library, so that the library need export little.

#![deny(unsafe_code)]

#[path = "cli/os/raw.rs"]
mod raw;

fn main() -> std::process::ExitCode {
    huff::run(raw::CALLS)
}
