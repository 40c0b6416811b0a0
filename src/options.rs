//! What a program may choose, and the coders that follow from its choice.

use crate::base::{Base, Bases};
use crate::kernel::Kernel;
use crate::payload::Preset;
use crate::stream::{BaseOpener, Compressor, Decompressor, Threads, Unpacker};
use crate::window::Window;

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
    number: i32,
    huffman: bool,
    long: Option<Window>,
    bases: Vec<Base>,
}

impl Options {
    /// Uses this many threads. The default, 0, is one for each core, up to where more stop helping
    /// or would take over a quarter of the memory. The output does not depend on it.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Threads(threads), ..self }
    }

    /// Compresses at this level.
    #[must_use]
    pub fn level(self, level: Level) -> Self {
        self.level_number(match level {
            Level::Fast => -1,
            Level::Default => 0,
            Level::Best => Preset::BEST_LEVEL,
        })
    }

    /// Compresses as `huff -N` does, for N from 1 to 19. The default is 3, for which 0 stands too, and
    /// [`Level::Best`] is 9. Any number below 0 is [`Level::Fast`], and any above 19 counts as 19.
    ///
    /// ```
    /// use huff::{Level, Options, compress_to_vec};
    ///
    /// let compress = |options: Options| compress_to_vec(&b"happy hip hop ".repeat(99), &options);
    /// let options = Options::default();
    /// assert_eq!(compress(options.clone().level_number(9)), compress(options.level(Level::Best)));
    /// ```
    #[must_use]
    pub fn level_number(self, number: i32) -> Self {
        Self { number, ..self }
    }

    /// Turns [`Level::Best`] on, or off again. `false` leaves any other level as it is.
    #[must_use]
    pub fn best(self, best: bool) -> Self {
        match (best, self.number) {
            (true, _) => self.level(Level::Best),
            (false, Preset::BEST_LEVEL) => self.level(Level::Default),
            (false, _) => self,
        }
    }

    /// Turns Huffman coding of the bytes alone on or off, as `huff -H` does. With it, compressing
    /// looks for no repeats or numbers, and uses no base.
    #[must_use]
    pub fn huffman(self, huffman: bool) -> Self {
        Self { huffman, ..self }
    }

    /// Lets copies reach back 2^`log` bytes, as `huff --long=N` does. `log` runs from 20 to 30, and
    /// any other counts as the nearest. The default is 23.
    ///
    /// Each thread holds a window, in both directions. So decompressing refuses one of over 2^27
    /// bytes, unless it has this option with at least that `log`.
    ///
    /// ```
    /// use huff::{ErrorKind, Options, compress_to_vec, decompress_to_vec};
    ///
    /// let (long, usual) = (Options::default().long(28), Options::default());
    /// let file = compress_to_vec(&vec![7; 1 << 20], &long);
    /// assert_eq!(decompress_to_vec(&file, 1 << 20, &long)?.len(), 1 << 20);
    /// let error = decompress_to_vec(&file, 1 << 20, &usual).unwrap_err();
    /// assert_eq!(error.kind(), ErrorKind::TooLarge);
    /// # Ok::<(), huff::Error>(())
    /// ```
    #[must_use]
    pub fn long(self, log: u32) -> Self {
        Self { long: Some(Window::nearest(log)), ..self }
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

    pub(crate) fn opened_bases(&self) -> Bases {
        let mut opener = std::cell::LazyCell::new(|| BaseOpener::new(kernel(), self.long));
        Bases::new(self.bases.iter().map(|base| opener.open(base.clone(), String::new())))
    }

    pub(crate) fn compressor(&self) -> Compressor {
        let preset = Preset::of_level(self.number);
        let preset = preset.with(self.long, self.huffman);
        Compressor::new(kernel(), self.threads, preset).against(self.opened_bases())
    }

    pub(crate) fn decompressor(&self) -> Decompressor {
        self.decompressor_with(self.unpacker())
    }

    pub(crate) fn decompressor_with(&self, unpacker: Unpacker) -> Decompressor {
        Decompressor::new(self.threads, unpacker)
    }

    pub(crate) fn unpacker(&self) -> Unpacker {
        self.unpacker_with(self.opened_bases())
    }

    pub(crate) fn unpacker_with(&self, bases: Bases) -> Unpacker {
        Unpacker::new(kernel(), bases, self.long)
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
        let after = |level| Options::default().level(level).best(false).number;
        let levels = [Level::Fast, Level::Default, Level::Best];
        assert_eq!(levels.map(after), [-1, 0, 0]);
    }
}
