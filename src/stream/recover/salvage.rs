//! The output of a recovery: good bytes, zeros for lost ones, and a report of which is which.

use std::fmt;
use std::io::{self, Read, Write};
use std::ops::Range;

use crate::stream::Error;
use crate::window::CHUNK_LEN;

/// The zeros that may stand for chunks of which no trace is left.
const FREE_ZEROS: u64 = 256 << 20;
/// A sound file cannot expand by more: no full chunk takes fewer than 20 bytes.
const GREATEST_RATIO: u64 = CHUNK_LEN as u64 / 20;

/// Something that a recovery has to tell. `at` counts bytes of the output.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Finding {
    /// These bytes of the output are zeros in place of the original's.
    Lost(Range<u64>),
    /// The zeros that come next, or else the last ones, are the fault of the base, and not of the input.
    Base(String),
    /// A gap is longer than the damage can explain, and is not filled.
    Unfilled {
        at: u64,
        len: u64,
    },
    /// Nothing says how much is missing here, if anything.
    Unmeasured {
        at: u64,
    },
    /// The chunks on either side come from different files.
    Mismatch {
        at: u64,
    },
    Truncated {
        at: u64,
    },
    /// The chunk at this offset of the input has no place, and is left out.
    Stray {
        offset: u64,
    },
    /// Damage at this offset of the input cost nothing.
    Harmless {
        offset: u64,
    },
}

impl Finding {
    pub fn is_loss(&self) -> bool {
        !matches!(self, Self::Harmless { .. })
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Lost(Range { start, end }) => {
                write!(f, "lost bytes {start}..{end}: {} zeros stand in for them", end - start)
            }
            Self::Base(ref reason) => reason.fmt(f),
            Self::Unfilled { at, len } => write!(
                f,
                "lost {len} bytes at {at}, if the headers are true: that is too many to fill with \
                 zeros, so what follows comes early"
            ),
            Self::Unmeasured { at } => {
                write!(
                    f,
                    "may have lost an unknown number of bytes at {at}: what follows may come early"
                )
            }
            Self::Mismatch { at } => {
                write!(f, "what lies before byte {at} may belong to another file than what follows")
            }
            Self::Truncated { at } => write!(f, "truncated: lost all from byte {at} on"),
            Self::Stray { offset } => {
                write!(f, "left out the chunk at offset {offset}, which fits nowhere")
            }
            Self::Harmless { offset } => {
                write!(f, "passed over damage at offset {offset}, which held none of the original")
            }
        }
    }
}

pub struct Salvage<'a> {
    output: &'a mut dyn Write,
    report: &'a mut dyn FnMut(Finding),
    len: u64,
    /// Zeros at the end of the output that are not reported yet, since more may follow.
    zeros: u64,
    /// How many more zeros may be written. This is what bounds a forged offset.
    allowance: u64,
    /// Where the last zeros that are the fault of the base end.
    blamed_to: Option<u64>,
}

impl<'a> Salvage<'a> {
    pub fn new(output: &'a mut dyn Write, report: &'a mut dyn FnMut(Finding)) -> Self {
        Self { output, report, len: 0, zeros: 0, allowance: FREE_ZEROS, blamed_to: None }
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    /// Takes note of damaged input, which may have held this many times its length.
    pub fn allow_for(&mut self, damaged: u64) {
        self.allowance = self.allowance.saturating_add(damaged.saturating_mul(GREATEST_RATIO));
    }

    pub fn can_fill(&self, len: u64) -> bool {
        len <= self.allowance
    }

    pub fn good(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.report_zeros();
        self.len += bytes.len() as u64;
        // A larger file can have had a larger part cut out.
        self.allowance = self.allowance.saturating_add(bytes.len() as u64);
        self.output.write_all(bytes).map_err(Error::Write)
    }

    /// Stands in for a chunk whose header is there. A sound chunk could be as long.
    pub fn lost(&mut self, len: u64) -> Result<(), Error> {
        self.len += len;
        self.zeros += len;
        io::copy(&mut io::repeat(0).take(len), self.output).map(drop).map_err(Error::Write)
    }

    /// Stands in for a sound chunk that misses its bytes of the base. One reason does for a run.
    pub fn lost_to_base(&mut self, len: u64, reason: impl fmt::Display) -> Result<(), Error> {
        if self.blamed_to != Some(self.len) {
            self.report(Finding::Base(reason.to_string()));
        }
        self.blamed_to = Some(self.len + len);
        self.lost(len)
    }

    /// Stands in for chunks that are known only from a later record's position.
    pub fn gap(&mut self, len: u64) -> Result<(), Error> {
        if !self.can_fill(len) {
            self.report(Finding::Unfilled { at: self.len, len });
            return Ok(());
        }
        self.allowance -= len;
        self.lost(len)
    }

    pub fn report(&mut self, finding: Finding) {
        self.report_zeros();
        (self.report)(finding);
    }

    pub fn finish(mut self) -> Result<(), Error> {
        self.report_zeros();
        self.output.flush().map_err(Error::Write)
    }

    fn report_zeros(&mut self) {
        if self.zeros > 0 {
            (self.report)(Finding::Lost(self.len - std::mem::take(&mut self.zeros)..self.len));
        }
    }
}
