//! The suffix `.huf`, and the names that follow from it.

use std::path::{Path, PathBuf};

const EXTENSION: &str = "huf";

pub fn has_suffix(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(EXTENSION))
}

pub fn with_suffix(path: &Path) -> PathBuf {
    path.with_added_extension(EXTENSION)
}

pub fn without_suffix(path: &Path) -> Option<PathBuf> {
    path.file_stem().filter(|_| has_suffix(path)).map(|stem| path.with_file_name(stem))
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
        for name in ["a", "a.txt", "a.", ".a", "...", ".huf", "a.huf", "dir.huf/a b"] {
            let compressed = with_suffix(Path::new(name));
            assert_eq!(compressed.as_os_str(), format!("{name}.huf").as_str());
            assert_eq!(without_suffix(&compressed).unwrap(), Path::new(name));
        }
        assert_eq!(without_suffix(Path::new("A.HUF")).unwrap().as_os_str(), "A");
        assert_eq!(without_suffix(Path::new(".huf")), None);
    }
}
