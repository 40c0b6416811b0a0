//! Finds the commands for some bytes, by the parser that it is told to use.

use fearless_simd::dispatch;

use super::greedy::Greedy;
use super::hash_table::HashTable;
use super::lazy::{HashChains, Lazy};
use super::long_range::{FarCopy, LongRange, after};
use super::planes::CommandPlanes;
use super::probe::Probe;
use super::{Text, differences};
use crate::buffer::Buffer;
use crate::cost::Cost;
use crate::kernel::Kernel;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parser {
    Greedy,
    /// Its chains start from 2^`hash_bits` slots, and it follows about `depth` links of each.
    Lazy {
        hash_bits: u32,
        depth: usize,
    },
}

/// Of history that is not parsed, the parsers' own tables get so many.
const LONGEST_DICTIONARY: usize = 128 << 10;

/// How hard to look for copies.
#[derive(Clone, Copy)]
pub struct Lz77Settings {
    pub parser: Parser,
    /// The long-range finder looks at one piece in so many: while it finds copies, and at the least.
    pub anchor_strides: [usize; 2],
    /// The probe parses one stretch for so many bytes.
    pub probe_spacing: usize,
    /// Whether the literals are also tried as differences.
    pub differences: bool,
}

/// What the parsers remember.
#[derive(Clone)]
pub struct Lz77Encoder {
    settings: Lz77Settings,
    long_range: LongRange,
    probe: Probe,
    table: HashTable,
    chains: HashChains,
    scratch: [Buffer; 2],
}

impl Lz77Encoder {
    pub fn new(settings: Lz77Settings) -> Self {
        let (long_range, probe, table, chains, scratch) = Default::default();
        Self { settings, long_range, probe, table, chains, scratch }
    }

    /// Forgets all, for a window of up to `len` bytes.
    pub fn start_window(&mut self, len: usize) {
        self.table.clear();
        self.chains.clear(len);
        self.long_range.reset(len);
    }

    /// The same for a window that starts with bytes which are only to be copied from.
    pub fn start_after(&mut self, kernel: Kernel, history: &[u8], len: usize) {
        self.start_window(len);
        self.long_range.enter(kernel, history);
        self.table.warm_up = self.table.warm_up.max(history.len().min(LONGEST_DICTIONARY));
    }

    /// Finds the far copies of the chunk that ends `window`. The other calls then take it whole, or
    /// its parts in their order.
    pub fn start_chunk(&mut self, kernel: Kernel, window: &[u8], start: usize, is_patch: bool) {
        let strides = if is_patch { [1, 1] } else { self.settings.anchor_strides };
        self.long_range.find(kernel, window, start, strides);
    }

    /// Those of the chunk, in order.
    pub fn far_copies(&self) -> &[FarCopy] {
        &self.long_range.copies
    }

    /// `None` if the bytes seem to have no copies. `planes` is working memory.
    pub fn estimate(
        &mut self,
        kernel: Kernel,
        text: Text,
        planes: &mut CommandPlanes,
    ) -> Option<Cost> {
        self.probe.cost(kernel, text, &self.long_range.copies, self.settings.probe_spacing, planes)
    }

    pub fn parse(&mut self, kernel: Kernel, text: Text, planes: &mut CommandPlanes) {
        let (far, level) = (after(&self.long_range.copies, text.start), kernel.level());
        let bytes = &text.window[text.start..];
        planes.start(bytes.len());
        let rest = match self.settings.parser {
            Parser::Greedy => {
                let mut parser = Greedy::new(&mut self.table, text, far);
                planes.add(
                    kernel,
                    bytes,
                    |batch| dispatch!(level, simd => parser.fill(simd, batch)),
                )
            }
            Parser::Lazy { hash_bits, depth } => {
                let mut parser = Lazy::new(&mut self.chains, hash_bits, depth, text, far);
                planes.add(
                    kernel,
                    bytes,
                    |batch| dispatch!(level, simd => parser.fill(simd, batch)),
                )
            }
        };
        planes.add_literals(rest);
        if self.settings.differences {
            differences::try_on(kernel, text, planes, &mut self.scratch);
        }
    }
}
