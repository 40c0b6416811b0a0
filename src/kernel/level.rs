//! The one place that looks at the CPU, and at `HUFF_KERNEL`.

use fearless_simd::{Level, prelude::*};

use super::Kernel;

const VARIABLE: &str = "HUFF_KERNEL";
/// Fastest first.
const NAMES: [&str; 5] = ["avx512", "avx2", "sse4.2", "neon", "scalar"];

/// Why the kernel that `HUFF_KERNEL` asks for cannot be had.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum KernelError {
    #[error("{VARIABLE} is {0:?}, which is none of {names}", names = NAMES.join(", "))]
    Unknown(String),
    #[error("{VARIABLE} asks for {0}, which this CPU lacks; unset it to use {best}", best = Kernel::fastest().name())]
    Lacking(String),
}

impl Kernel {
    pub fn fastest() -> Self {
        Self(Level::new())
    }

    /// The kernel that `HUFF_KERNEL` names, or else the fastest.
    pub fn from_env() -> Result<Self, KernelError> {
        match std::env::var_os(VARIABLE) {
            Some(name) if !name.is_empty() => Self::named(&name.to_string_lossy()),
            _ => Ok(Self::fastest()),
        }
    }

    fn named(name: &str) -> Result<Self, KernelError> {
        let cpu = Level::new();
        let level = match name {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            "avx512" => cpu.as_avx512().map(Simd::level),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            "avx2" => cpu.as_avx2().map(Simd::level),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            "sse4.2" => cpu.as_sse4_2().map(Simd::level),
            #[cfg(target_arch = "aarch64")]
            "neon" => cpu.as_neon().map(Simd::level),
            "scalar" => Some(Level::baseline()),
            _ if NAMES.contains(&name) => None,
            _ => return Err(KernelError::Unknown(name.to_owned())),
        };
        level.map(Self).ok_or_else(|| KernelError::Lacking(name.to_owned()))
    }

    /// Every kernel that this CPU runs.
    #[cfg(any(test, fuzzing))]
    pub fn all() -> Vec<Self> {
        NAMES.into_iter().filter_map(|name| Self::named(name).ok()).collect()
    }

    pub fn name(self) -> &'static str {
        match self.0 {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Avx512(_) => "avx512",
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Avx2(_) => "avx2",
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Level::Sse4_2(_) => "sse4.2",
            #[cfg(target_arch = "aarch64")]
            Level::Neon(_) => "neon",
            _ => "scalar",
        }
    }
}
