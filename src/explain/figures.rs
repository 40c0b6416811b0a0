//! The figures by which a code is judged. Sizes and lengths are in digits of the code.

use super::amount::{Amount, Unit};
use super::radix::Radix;
use crate::huffman::Codebook;

pub struct Figures {
    /// The sum of the weights.
    pub count: Amount,
    pub distinct: usize,
    pub fixed: Amount,
    pub huffman: Amount,
    /// With the code in use, which is Huffman's unless one was given.
    pub code: Amount,
    /// For each symbol.
    pub entropy: f64,
    /// Of the lengths in the code in use.
    pub variance: f64,
}

impl Figures {
    /// Symbol `i` weighs `units[i]`.
    pub fn of(
        units: &[u64],
        unit: Unit,
        radix: Radix,
        huffman: &Codebook,
        code: &Codebook,
    ) -> Self {
        let used = || units.iter().copied().enumerate().filter(|&(_, units)| units > 0);
        let length = |book: &Codebook, symbol| book.get(symbol).map_or(0, Vec::len);
        let size = |book| -> u128 {
            used().map(|(symbol, units)| u128::from(units) * length(book, symbol) as u128).sum()
        };
        let (count, distinct) = (units.iter().sum::<u64>(), used().count());
        let shares = || used().map(|(symbol, units)| (symbol, units as f64 / count as f64));
        let bits = shares().fold(0.0, |sum, (_, share)| sum + share * share.recip().log2());
        let mean = size(code) as f64 / count as f64;
        Self {
            count: unit.times(count),
            distinct,
            fixed: unit.times(u128::from(count) * radix.fixed_length(distinct) as u128),
            huffman: unit.times(size(huffman)),
            code: unit.times(size(code)),
            entropy: bits / (radix.get() as f64).log2(),
            variance: shares().fold(0.0, |sum, (symbol, share)| {
                sum + share * (length(code, symbol) as f64 - mean).powi(2)
            }),
        }
    }

    /// `size` for each symbol, or 0 if there are no symbols.
    pub fn average(&self, size: Amount) -> f64 {
        size.units as f64 / self.count.units.max(1) as f64
    }

    pub fn entropy_size(&self) -> f64 {
        self.entropy * self.count.to_f64()
    }

    /// The share of `size` that the code in use saves, if there is anything to save.
    pub fn saving_against(&self, size: Amount) -> Option<f64> {
        (size.units > 0).then(|| 1.0 - self.code.units as f64 / size.units as f64)
    }

    pub fn efficiency(&self) -> Option<f64> {
        (self.distinct > 0).then(|| self.entropy / self.average(self.code))
    }
}
