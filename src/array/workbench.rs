//! A chunk's numbers in planes. The search tries lags on them and the encoder then uses them up,
//! so what the one has split the other need not split again.

use super::Recipe;
use super::planes::Planes;
use super::steps::palette::Palette;
use super::steps::words::Words;
use crate::kernel::Kernel;

#[derive(Clone, Default)]
pub struct Workbench {
    planes: Planes,
    /// The words that the planes hold untouched, and whether as indices.
    holds: Option<(Words, bool)>,
    palette: Palette,
    /// The words that the palette is of, and its length.
    collected: Option<(Words, usize)>,
}

impl Workbench {
    /// Forgets the chunk before.
    pub fn clear(&mut self) {
        (self.holds, self.collected) = (None, None);
    }

    /// The length of the palette of `words`, unless it is over `most`.
    pub fn collect(&mut self, bytes: &[u8], words: Words, most: usize) -> Option<usize> {
        if self.collected.is_none_or(|(collected, _)| collected != words) {
            let len = self.palette.collect(&bytes[words.body(bytes.len())], words, most);
            self.collected = len.map(|len| (words, len));
        }
        self.collected.map(|(_, len)| len).filter(|&len| len <= most)
    }

    /// The palette of a recipe that has one.
    pub fn palette(&mut self, bytes: &[u8], recipe: &Recipe) -> &mut Palette {
        let len = self.collect(bytes, recipe.words, usize::MAX);
        assert_eq!(len, recipe.palette, "the recipe was made for these bytes");
        &mut self.palette
    }

    /// The recipe's words or indices, to be looked at.
    pub fn show(&mut self, kernel: Kernel, bytes: &[u8], recipe: &Recipe) -> &mut Planes {
        let wanted = Some((recipe.words, recipe.palette.is_some()));
        if std::mem::replace(&mut self.holds, wanted) != wanted {
            if recipe.palette.is_some() {
                self.palette(bytes, recipe);
                self.palette.split_indices(&mut self.planes);
            } else {
                recipe.words.split(
                    kernel,
                    &bytes[recipe.words.body(bytes.len())],
                    &mut self.planes,
                );
            }
        }
        &mut self.planes
    }

    /// The planes, to be changed.
    pub fn take(&mut self) -> &mut Planes {
        self.holds = None;
        &mut self.planes
    }
}
