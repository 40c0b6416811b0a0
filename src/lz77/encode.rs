//! Finds the commands for some bytes, by the parser that it is told to use.

use fearless_simd::dispatch;

use super::finder::{MARGIN, Table, TableMemory};
use super::greedy::{Greedy, GreedyMemory, GreedySettings};
use super::hash_table::REACH;
use super::lazy::{Lazy, LazySettings};
use super::long_range::{FarCopy, LongRange, after};
use super::optimal::{Optimal, OptimalSettings, Paths};
use super::pairs::{PAIR, Pairs};
use super::planes::CommandPlanes;
use super::probe::{Probe, Probed};
use super::rows::{ROW, Rows};
use super::{Text, differences};
use crate::buffer::Buffer;
use crate::cost::Cost;
use crate::kernel::{Kernel, LONG_KEY, SHORT_KEY};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parser {
    Greedy(GreedySettings),
    Lazy([Table; 2], LazySettings),
    Optimal([Table; 4], OptimalSettings),
}

impl Parser {
    /// What its rows take.
    pub fn memory(self) -> usize {
        let memory = |tables: &[Table], row: usize| {
            tables.iter().map(|it| (row * size_of::<u32>()) << it.bits).sum()
        };
        match self {
            Self::Greedy(_) => 0,
            Self::Lazy(tables, _) if fit_pairs(tables) => memory(&tables, PAIR),
            Self::Lazy(tables, _) => memory(&tables, ROW),
            Self::Optimal(tables, _) => memory(&tables, ROW),
        }
    }

    /// About what it saves on the probe's parser with its one small table.
    fn percent_gain(self) -> u64 {
        match self {
            Self::Greedy(GreedySettings { long_bits: 0, .. }) => 0,
            Self::Greedy(_) => 7,
            _ => 15,
        }
    }
}

fn fit_pairs(tables: [Table; 2]) -> bool {
    tables.iter().all(|table| table.depth as usize <= PAIR)
}

/// Of the bytes before a parse that were not parsed themselves, the parsers' own tables get so many.
const WARM_UP: usize = 32 << 10;
/// The same for the greedy parser if they come from a base. The others have time for all.
const DICTIONARY: usize = 128 << 10;

/// The other parsers leave their last bytes unsearched, which in fewer than so many costs more than they gain.
const TINY: usize = 4 * MARGIN;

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
    /// They may change before a window starts.
    pub settings: Lz77Settings,
    /// Where the last chunk ends, if LZ77 was run on it and saved much.
    pub paid_to: Option<usize>,
    long_range: LongRange,
    probe: Probe,
    tables: GreedyMemory,
    rows: TableMemory,
    paths: Paths,
    /// Where the bytes that were last parsed end.
    parsed: usize,
    warm_up: usize,
    is_patch: bool,
    scratch: [Buffer; 2],
}

impl Lz77Encoder {
    pub fn new(settings: Lz77Settings) -> Self {
        let (long_range, probe, tables, rows, paths, scratch) = Default::default();
        Self {
            settings,
            paid_to: None,
            long_range,
            probe,
            tables,
            rows,
            paths,
            parsed: 0,
            warm_up: WARM_UP,
            is_patch: false,
            scratch,
        }
    }

    /// Forgets all, for a window of up to `len` bytes.
    pub fn start_window(&mut self, len: usize) {
        self.paid_to = None;
        self.tables.clear();
        self.rows.clear(len);
        (self.paths.prices, self.parsed, self.warm_up) = (None, 0, WARM_UP);
        // The optimal parser finds all but the longest copies itself.
        let is_optimal = matches!(self.settings.parser, Parser::Optimal(..));
        self.long_range
            .reset(len, if is_optimal && len <= REACH as usize { LONG_KEY } else { SHORT_KEY });
    }

    /// The same for a window that starts with bytes which are only to be copied from.
    pub fn start_after(&mut self, kernel: Kernel, history: &[u8], len: usize) {
        self.start_window(len);
        self.long_range.enter(kernel, history);
        self.warm_up = if matches!(self.settings.parser, Parser::Greedy(_)) {
            DICTIONARY
        } else {
            history.len()
        };
    }

    /// Finds the far copies of the chunk that ends `window`. The other calls then take it whole, or
    /// its parts in their order.
    pub fn start_chunk(&mut self, kernel: Kernel, window: &[u8], start: usize, is_patch: bool) {
        self.is_patch = is_patch;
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
    ) -> Option<Probed> {
        let probed = self.probe.cost(
            kernel,
            text,
            &self.long_range.copies,
            self.settings.probe_spacing,
            planes,
        );
        // No parser gains much where nearly all are literals.
        let gain = |cost: Cost| {
            cost.min(2 * text.literal.saturating_sub(cost)) * self.settings.parser.percent_gain()
                / 100
        };
        probed.map(|it| Probed { cost: it.cost - gain(it.cost), ..it })
    }

    /// A second opinion on bytes that seemed to have no copies.
    pub fn skim(&mut self, kernel: Kernel, text: Text) -> Option<Cost> {
        self.probe.skim(kernel, text)
    }

    pub fn parse(&mut self, kernel: Kernel, text: Text, planes: &mut CommandPlanes) {
        let (far, level) = (after(&self.long_range.copies, text.start), kernel.level());
        let bytes = &text.window[text.start..];
        planes.start(bytes.len());
        let parsed = Some(std::mem::replace(&mut self.parsed, text.window.len()))
            .filter(|&it| it <= text.start);
        let unentered = text.start.saturating_sub(self.warm_up).max(parsed.unwrap_or(0));
        let parser = if text.window.len() < TINY {
            Parser::Greedy(GreedySettings::ONE_TABLE)
        } else {
            self.settings.parser
        };
        let rest = match parser {
            Parser::Greedy(settings) => {
                let mut parser =
                    Greedy::new(&mut self.tables, settings, text, unentered, far, self.is_patch);
                planes.add(kernel, bytes, |batch| parser.fill(kernel, batch))
            }
            Parser::Lazy(tables, settings) if fit_pairs(tables) => {
                let finder = Pairs::new(&mut self.rows, tables, text.window, unentered);
                let mut parser = Lazy::new(finder, settings, text, far);
                planes.add(
                    kernel,
                    bytes,
                    |batch| dispatch!(level, simd => parser.fill(simd, batch)),
                )
            }
            Parser::Lazy(tables, settings) => {
                let finder = Rows::new(&mut self.rows, tables, text.window, unentered);
                let mut parser = Lazy::new(finder, settings, text, far);
                planes.add(
                    kernel,
                    bytes,
                    |batch| dispatch!(level, simd => parser.fill(simd, batch)),
                )
            }
            Parser::Optimal(tables, settings) => {
                let finder = Rows::new(&mut self.rows, tables, text.window, unentered);
                let mut parser = Optimal::new(finder, settings, &mut self.paths, text, far);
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
