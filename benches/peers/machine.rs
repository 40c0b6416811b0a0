//! What the figures were measured on.

use std::fs;
use std::process::Command;

use anyhow::{Context, Result, ensure};

/// The kernel in use. The library picks the same as the command, which names it.
pub fn kernel() -> Result<String> {
    let output = Command::new(env!("CARGO_BIN_EXE_huff")).arg("--version").output();
    let output = output.context("cannot run huff --version")?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr).trim());
    let version = String::from_utf8_lossy(&output.stdout);
    let name = version.split_once("(kernel: ").and_then(|(_, rest)| rest.split_once(')'));
    Ok(name.with_context(|| format!("no kernel is named in {version:?}"))?.0.to_owned())
}

/// The CPU's name where the system tells it, and else its architecture.
pub fn cpu() -> String {
    let info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let name = info.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    name.map_or(std::env::consts::ARCH, |(_, name)| name.trim()).to_owned()
}
