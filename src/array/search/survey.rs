//! Weighs each width of word, and columns of bytes, on one sample of records. Since all are weighed
//! on the same bytes, the luck of the sample drops out.

use super::alignment::{Fellow, zigzag};
use super::cost::{Cost, bits, places, trees};
use crate::array::steps::words::Words;
use crate::huffman::Frequencies;
use crate::kernel::Kernel;

pub struct Survey<'a> {
    kernel: Kernel,
    bytes: &'a [u8],
    fellow: Fellow<'a>,
    /// The length of a record.
    record: usize,
    /// Where the sampled records start.
    starts: Vec<usize>,
}

/// The cost of a plane for each byte of a record, and of the plain planes.
pub struct Columns {
    pub cost: Cost,
    /// Those that are better as differences.
    pub stepped: u64,
    pub plain: Cost,
    /// If all were stepped.
    pub steps: Cost,
}

impl<'a> Survey<'a> {
    /// Samples `count` places, with a few records at each if they are short.
    pub fn new(
        kernel: Kernel,
        bytes: &'a [u8],
        fellow: Fellow<'a>,
        record: usize,
        count: usize,
    ) -> Self {
        let (first, run) = (fellow.reach().div_ceil(record), (16 / record).max(1));
        let runs = ((bytes.len() - 16) / record - first) / run;
        let runs = places(count.min(runs), runs).map(|i| first + i * run);
        let starts = runs.flat_map(|i| i..i + run).map(|i| i * record).collect();
        Self { kernel, bytes, fellow, record, starts }
    }

    /// The cost of each word's difference from its fellow, with planes for each column.
    pub fn differences(&self, words: Words) -> Cost {
        let mut sum = 0;
        for column in (words.head..words.head + self.record).step_by(words.width) {
            let mut planes = [Frequencies::ZERO; 8];
            for start in &self.starts {
                let other = words.read(self.fellow.of(self.bytes, start + column));
                let rest = words.read(&self.bytes[start + column..]).wrapping_sub(other);
                for (counts, byte) in
                    planes[..words.width].iter_mut().zip(zigzag(words, rest).to_le_bytes())
                {
                    counts.0[usize::from(byte)] += 1;
                }
            }
            sum += planes[..words.width].iter().map(|counts| self.bits(counts)).sum::<u64>();
        }
        self.cost(sum, self.record)
    }

    /// The cost of each byte's step, less the step of the byte before it. The colours of a pixel
    /// rise and fall together, so this is far less for a picture than the steps alone.
    pub fn across(&self) -> Cost {
        let step = |at: usize| self.bytes[at].wrapping_sub(self.bytes[at - self.record]);
        let column = |column: usize| {
            let mut counts = Frequencies::ZERO;
            for at in self.starts.iter().map(|start| start + column) {
                counts.0[usize::from(step(at).wrapping_sub(step(at - 1)))] += 1;
            }
            self.bits(&counts)
        };
        self.cost((0..self.record).map(column).sum(), self.record)
    }

    /// `width` is that of the plain planes, and divides the record's length.
    pub fn columns(&self, width: usize) -> Columns {
        let (mut sum, mut stepped, mut planes) = (0, 0, [Frequencies::ZERO; 8]);
        let mut all_steps = 0;
        for column in 0..self.record {
            let [mut as_they_are, mut steps] = [Frequencies::ZERO; 2];
            for start in &self.starts {
                let (byte, at) = (self.bytes[start + column], start + column);
                let step = byte.wrapping_sub(self.bytes[at.saturating_sub(self.record)]);
                as_they_are.0[usize::from(byte)] += 1;
                steps.0[usize::from(step)] += 1;
            }
            planes[column % width] += &as_they_are;
            // A plane that drifts does better than its sample, as it gets new trees on the way.
            let (as_they_are, steps) = (self.bits(&as_they_are), self.bits(&steps) * 33 / 32);
            stepped |= u64::from(steps < as_they_are) << column;
            all_steps += steps;
            sum += steps.min(as_they_are);
        }
        let len = self.starts.len() * self.record / width;
        let plain = planes[..width].iter().map(|counts| bits(self.kernel, counts, len)).sum();
        let [cost, steps] = [sum, all_steps].map(|bits| self.cost(bits, self.record));
        Columns { cost, stepped, steps, plain: self.cost(plain, width) }
    }

    fn bits(&self, counts: &Frequencies) -> u64 {
        bits(self.kernel, counts, self.starts.len())
    }

    fn cost(&self, bits: u64, planes: usize) -> Cost {
        bits / (self.starts.len() * self.record) as u64 + trees(planes, self.bytes.len())
    }
}
