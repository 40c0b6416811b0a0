//! The suffix of compressed files, and the names that follow from it.

use std::ffi::{OsStr, OsString};
use std::fmt;
use std::path::{self, Path, PathBuf};
use std::str::FromStr;

use crate::cli::os::strip_suffix;
use crate::text::Escaped;

const EXTENSION: &str = "huf";

/// What is put after an output's name. As in gzip and xz, the usual one is known beside any other.
#[derive(Clone, Debug, Default)]
pub struct Suffix {
    other: Option<String>,
}

impl Suffix {
    pub fn is_on(&self, path: &Path) -> bool {
        path.file_name().and_then(|name| self.stem(name)).is_some()
    }

    pub fn add_to(&self, path: &Path) -> PathBuf {
        match &self.other {
            Some(suffix) => OsString::from_iter([path.as_os_str(), suffix.as_ref()]).into(),
            None => path.with_added_extension(EXTENSION),
        }
    }

    pub fn take_off(&self, path: &Path) -> Option<PathBuf> {
        Some(path.with_file_name(self.stem(path.file_name()?)?))
    }

    fn stem(&self, name: &OsStr) -> Option<OsString> {
        let other = self.other.as_deref().and_then(|suffix| strip_suffix(name, suffix));
        other.filter(|stem| !stem.is_empty()).or_else(|| {
            let name = Path::new(name);
            let is_usual = name.extension()?.eq_ignore_ascii_case(EXTENSION);
            name.file_stem().filter(|_| is_usual).map(OsStr::to_owned)
        })
    }
}

impl FromStr for Suffix {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text.is_empty() || text.contains(path::is_separator) {
            return Err("a suffix must not be empty or have a slash");
        }
        Ok(Self { other: Some(text.to_owned()) })
    }
}

impl fmt::Display for Suffix {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.other.as_deref().filter(|other| other.strip_prefix('.') != Some(EXTENSION)) {
            Some(other) => write!(f, "{} or .{EXTENSION}", Escaped(other.as_bytes())),
            None => write!(f, ".{EXTENSION}"),
        }
    }
}

/// The directory that holds `path`.
pub fn directory(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_suffix_comes_off_as_it_went_on() {
        for text in [".huf", "_h", ".a.b", "aa"] {
            let suffix = if text == ".huf" { Suffix::default() } else { text.parse().unwrap() };
            for name in ["a", "a.txt", "a.", ".a", "...", ".huf", "a.huf", "dir.huf/a b"] {
                let compressed = suffix.add_to(Path::new(name));
                assert_eq!(compressed.as_os_str(), format!("{name}{text}").as_str());
                assert_eq!(suffix.take_off(&compressed).unwrap(), Path::new(name));
            }
            assert_eq!(suffix.take_off(Path::new("A.HUF")).unwrap().as_os_str(), "A");
            assert_eq!(suffix.take_off(Path::new(text)), None);
        }
    }
}
