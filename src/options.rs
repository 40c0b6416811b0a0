//! What a program may choose, and the coders that follow from its choice.

use crate::base::{Base, Bases};
use crate::kernel::Kernel;
use crate::payload::Preset;
use crate::stream::{BaseOpener, Compressor, Decompressor, Threads, Unpacker};

/// How hard to look for a small output. Any level decompresses with any options.
///
/// ```
/// use huff::{Level, Options, compress_to_vec};
///
/// let text = b"happy hip hop ".repeat(100);
/// let size = |level| compress_to_vec(&text, &Options::default().level(level)).len();
/// assert!(size(Level::Best) <= size(Level::Default));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Level {
    /// Puts speed before size, as `huff --fast` does.
    Fast,
    /// What the command does without flags.
    #[default]
    Default,
    /// Searches harder, as `huff --best` does. The output is never larger than the default's.
    Best,
}

/// How to compress or decompress. The default is what the command does without flags.
///
/// ```
/// let options = huff::Options::default().level(huff::Level::Best).threads(1);
/// let file = huff::compress_to_vec(b"happy hip hop", &options);
/// # assert!(file.len() > 13);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Options {
    threads: Threads,
    level: Level,
    huffman: bool,
    bases: Vec<Base>,
}

impl Options {
    /// Uses this many threads. The default, 0, is one for each core, up to where more stop helping.
    /// The output does not depend on it.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Threads(threads), ..self }
    }

    /// Compresses at this level.
    #[must_use]
    pub fn level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// Turns [`Level::Best`] on, or off again. `false` leaves any other level as it is.
    #[must_use]
    pub fn best(self, best: bool) -> Self {
        match (best, self.level) {
            (true, _) => self.level(Level::Best),
            (false, Level::Best) => self.level(Level::Default),
            (false, _) => self,
        }
    }

    /// Turns Huffman coding of the bytes alone on or off, as `huff -H` does. With it, compressing
    /// looks for no repeats or numbers, and uses no base.
    #[must_use]
    pub fn huffman(self, huffman: bool) -> Self {
        Self { huffman, ..self }
    }

    /// Compresses against this base, and decompresses what was compressed against it. [`Base`] has
    /// an example. It takes the place of any bases that were given before.
    #[must_use]
    pub fn base(self, base: Base) -> Self {
        self.bases([base])
    }

    /// The same with any number of bases. Each chunk takes its bytes from those that have them, and
    /// a reader needs those among its own, in any order.
    #[must_use]
    pub fn bases(self, bases: impl IntoIterator<Item = Base>) -> Self {
        Self { bases: bases.into_iter().collect(), ..self }
    }

    fn opened_bases(&self) -> Bases {
        let mut opener = std::cell::LazyCell::new(|| BaseOpener::new(kernel()));
        Bases::new(self.bases.iter().map(|base| opener.open(base.clone()).0))
    }

    pub(crate) fn compressor(&self) -> Compressor {
        let preset = match self.level {
            Level::Fast => Preset::FAST,
            Level::Default => Preset::DEFAULT,
            Level::Best => Preset::BEST,
        };
        let preset = if self.huffman { preset.huffman_only() } else { preset };
        Compressor::new(kernel(), self.threads, preset).against(self.opened_bases())
    }

    pub(crate) fn decompressor(&self) -> Decompressor {
        Decompressor::new(kernel(), self.threads, self.opened_bases())
    }

    pub(crate) fn unpacker(&self) -> Unpacker {
        Unpacker::new(kernel(), self.opened_bases())
    }
}

/// Every kernel writes the same bytes, so a bad `HUFF_KERNEL` is no reason to fail a program.
fn kernel() -> Kernel {
    Kernel::from_env().unwrap_or_else(|_| Kernel::fastest())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn best_false_undoes_only_best() {
        let after = |level| Options::default().level(level).best(false).level;
        let levels = [Level::Fast, Level::Default, Level::Best];
        assert_eq!(levels.map(after), [Level::Fast, Level::Default, Level::Default]);
    }
}
