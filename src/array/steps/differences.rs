//! Differences: takes from each number the one a lag before it, up to three times over.
//!
//! That one step serves channels (lag 2 or 3), curves (the same lag twice) and pictures (lag 1, and
//! then a row). Zigzag follows, to keep small negative numbers out of the high planes.

use std::ops::Deref;

use crate::array::planes::Planes;
use crate::kernel::{Kernel, with_width};

pub const MOST_LAGS: usize = 3;
pub const LONGEST_LAG: usize = 1 << 20;

/// Up to [`MOST_LAGS`] lags, shortest first. Their order makes no difference to the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Lags {
    count: usize,
    lags: [usize; MOST_LAGS],
}

impl Lags {
    pub const NONE: Self = Self { count: 0, lags: [0; MOST_LAGS] };

    pub fn and(mut self, lag: usize) -> Self {
        self.lags[self.count] = lag;
        self.count += 1;
        self.lags[..self.count].sort_unstable();
        self
    }

    /// All but lag `i`.
    pub fn without(self, i: usize) -> Self {
        self[..i].iter().chain(&self[i + 1..]).fold(Self::NONE, |lags, &lag| lags.and(lag))
    }

    /// Takes the differences, and zigzags them if there are any. The numbers before `first` may be
    /// left half done.
    pub fn subtract(self, kernel: Kernel, planes: &mut Planes, first: usize) {
        for (i, &lag) in self.iter().enumerate().rev() {
            let needed = first.saturating_sub(self[..i].iter().sum())..planes.len();
            with_width!(planes.count(), W => kernel.subtract_earlier::<W>(planes.numbers(), needed, lag, i == 0));
        }
    }

    pub fn add(self, kernel: Kernel, planes: &mut Planes) {
        let len = planes.len();
        for (i, &lag) in self.iter().enumerate() {
            with_width!(planes.count(), W => kernel.add_earlier::<W>(planes.numbers(), len, lag, i == 0));
        }
    }
}

impl Deref for Lags {
    type Target = [usize];

    fn deref(&self) -> &[usize] {
        &self.lags[..self.count]
    }
}
