//! Builds `faults.c`, which says what faults there are.

use std::path::{Path, PathBuf};
use std::process::{self, Command};
use std::sync::LazyLock;

/// Faults for each kind of draft: one without a name, and one with a hidden name.
pub const BOTH_DRAFTS: [&str; 2] = ["", "NO_UNNAMED=95"];

/// The compiler is the one that Rust links with, so it is always there.
static LIBRARY: LazyLock<PathBuf> = LazyLock::new(|| {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/faults.c");
    let directory = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let fresh = directory.join(format!("faults-{}.so", process::id()));
    let mut cc = Command::new("cc");
    cc.args(["-shared", "-fPIC", "-o"]).args([&fresh, &source]).arg("-ldl");
    assert!(cc.status().unwrap().success());
    // Another run of the tests may be using the old one.
    let library = directory.join("faults.so");
    std::fs::rename(fresh, &library).unwrap();
    library
});

pub fn library() -> &'static Path {
    &LIBRARY
}

/// The start of a shell command that runs huff with these faults.
pub fn huff_with(faults: &str) -> String {
    format!("env LD_PRELOAD='{}' {faults} huff", library().display())
}
