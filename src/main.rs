//! The `huff` command. It lives in the library, so that the library need export little.

fn main() -> std::process::ExitCode {
    huff::run()
}
