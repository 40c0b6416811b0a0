//! Running sums, which undo differences.
//!
//! A lag that is longer than a vector finds its numbers in memory. A shorter one is summed within
//! the vector, in steps that double, and then gets the last sums of the vector before:
//!
//! ```text
//! lag 1        a     b     c      d
//! step 1       a     a+b   b+c    c+d
//! step 2       a     a+b   a+b+c  a+b+c+d
//! ```
//!
//! A sum that is smaller than its last term has wrapped, which carries into the next plane.

use fearless_simd::{dispatch, prelude::*, u8x16, u8x32};

use super::arithmetic::unzigzag;
use super::{ZEROS_BEFORE, load, load_all, minus_one_if, store, trimmed};
use crate::kernel::shuffle::pick;
use crate::kernel::{Kernel, LINE};

impl Kernel {
    /// Undoes [`subtract_earlier`](Self::subtract_earlier).
    pub fn add_earlier<const W: usize>(
        self,
        planes: [&mut [u8]; W],
        len: usize,
        lag: usize,
        zigzags: bool,
    ) {
        dispatch!(self.0, simd => add_earlier(simd, planes, len, lag, zigzags))
    }
}

#[inline(always)]
fn add_earlier<S: Simd, const W: usize>(
    simd: S,
    planes: [&mut [u8]; W],
    len: usize,
    lag: usize,
    zigzags: bool,
) {
    if lag >= S::u8s::LEN {
        sum(simd, planes, len, zigzags, &Far(lag))
    } else if lag <= BLOCK && S::u8s::LEN == 2 * BLOCK {
        sum(simd, planes, len, zigzags, &TwoBlocks::<S>::new(simd, lag))
    } else if lag <= BLOCK {
        sum(simd, planes, len, zigzags, &Short::<S>::new(simd, lag))
    } else {
        sum(simd, planes, len, zigzags, &Middling::<S>::new(simd, lag))
    }
}

#[inline(always)]
fn sum<S: Simd, const W: usize>(
    simd: S,
    planes: [&mut [u8]; W],
    len: usize,
    zigzags: bool,
    lag: &impl Lag<S>,
) {
    let (planes, mut before) = (trimmed(planes, len), [S::u8s::splat(simd, 0); W]);
    for i in 0..len.div_ceil(S::u8s::LEN) {
        let at = ZEROS_BEFORE + i * S::u8s::LEN;
        let terms = load_all(simd, &planes, at);
        let terms = if zigzags { unzigzag::<S, W>(terms) } else { terms };
        let mut carry = S::mask8s::splat(simd, false);
        for k in 0..W {
            let term = terms[k] - minus_one_if::<S>(carry);
            before[k] = lag.sums(simd, term, before[k], planes[k], at);
            store::<S>(before[k], planes[k], at);
            carry = before[k].simd_lt(term) | term.simd_eq(0) & carry;
        }
    }
}

/// The lanes that the quickest shuffles stay within.
const BLOCK: usize = 16;

trait Lag<S: Simd> {
    /// The sums for the `terms` at `at` in `plane`, given the vector of sums `before` them.
    fn sums(&self, simd: S, terms: S::u8s, before: S::u8s, plane: &[u8], at: usize) -> S::u8s;
}

struct Far(usize);

impl<S: Simd> Lag<S> for Far {
    #[inline(always)]
    fn sums(&self, simd: S, terms: S::u8s, _: S::u8s, plane: &[u8], at: usize) -> S::u8s {
        terms + load(simd, plane, at.saturating_sub(self.0))
    }
}

/// The shuffles for a lag of at most [`BLOCK`]: each block is summed alone, and then gets the last
/// sums of those before it.
struct Short<S: Simd> {
    /// For each doubling: which lane to add, and whether there is one.
    within: [(S::u8s, S::u8s); BLOCK.ilog2() as usize],
    doublings: usize,
    across: [Across<S>; (LINE / BLOCK).ilog2() as usize],
    last: S::u8s,
}

impl<S: Simd> Short<S> {
    #[inline(always)]
    fn new(simd: S, lag: usize) -> Self {
        let zero = S::u8s::splat(simd, 0);
        let mut within = [(zero, zero); _];
        let doublings = BLOCK.div_ceil(lag).next_power_of_two().ilog2() as usize;
        for (i, step) in within.iter_mut().enumerate() {
            let from = u8x16::from_fn(simd, |lane| lane.saturating_sub(lag << i) as u8);
            let any = u8x16::from_fn(simd, |lane| if lane >= lag << i { 0xff } else { 0 });
            *step = (S::u8s::block_splat(from), S::u8s::block_splat(any));
        }
        let across = [Across::halves(simd, lag, BLOCK), Across::halves(simd, lag, 2 * BLOCK)];
        Self { within, doublings, across, last: last_sums(simd, lag) }
    }
}

impl<S: Simd> Lag<S> for Short<S> {
    #[inline(always)]
    fn sums(&self, _: S, mut terms: S::u8s, before: S::u8s, _: &[u8], _: usize) -> S::u8s {
        for (i, &(from, any)) in self.within.iter().enumerate() {
            if i < self.doublings {
                terms += terms.swizzle_dyn_within_blocks(from) & any;
            }
        }
        for across in &self.across[..(S::u8s::LEN / BLOCK).ilog2() as usize] {
            terms = across.add(terms);
        }
        terms + before.swizzle_dyn(self.last)
    }
}

/// The same for AVX2, whose shuffles are slow to cross from one block to the other.
struct TwoBlocks<S: Simd> {
    /// For each doubling: which lane to add, or none.
    within: [u8x32<S>; BLOCK.ilog2() as usize],
    /// The last sums of the block before, and for the second block those of the one before that.
    one_back: u8x32<S>,
    before: u8x32<S>,
}

impl<S: Simd> TwoBlocks<S> {
    #[inline(always)]
    fn new(simd: S, lag: usize) -> Self {
        const NONE: u8 = 0x80;
        let back = |lane: usize| BLOCK - lag + lane % BLOCK % lag;
        let mut within = [u8x32::splat(simd, 0); _];
        for (i, from) in within.iter_mut().enumerate() {
            *from = u8x32::from_fn(simd, |lane| {
                (lane % BLOCK).checked_sub(lag << i).map_or(NONE, |from| from as u8)
            });
        }
        Self {
            within,
            one_back: u8x32::from_fn(
                simd,
                |lane| if lane < BLOCK { NONE } else { back(lane) as u8 },
            ),
            before: u8x32::from_fn(simd, |lane| {
                back(if lane < BLOCK { lane } else { back(lane) }) as u8
            }),
        }
    }
}

impl<S: Simd> Lag<S> for TwoBlocks<S> {
    #[inline(always)]
    fn sums(&self, simd: S, terms: S::u8s, before: S::u8s, _: &[u8], _: usize) -> S::u8s {
        let mut sums = u8x32::from_slice(simd, terms.as_slice());
        for &from in &self.within {
            sums += pick(simd, sums, from);
        }
        let (first, last) = (sums.split().0, u8x32::from_slice(simd, before.as_slice()).split().1);
        sums += pick(simd, first.combine(first), self.one_back);
        S::u8s::from_slice(simd, (sums + pick(simd, last.combine(last), self.before)).as_slice())
    }
}

/// The shuffles for a lag between a block and a vector.
struct Middling<S: Simd> {
    doublings: [Across<S>; (LINE / BLOCK).ilog2() as usize],
    last: S::u8s,
}

impl<S: Simd> Middling<S> {
    #[inline(always)]
    fn new(simd: S, lag: usize) -> Self {
        let once = Across::new(simd, |lane| lane.checked_sub(lag));
        let twice = Across::new(simd, |lane| lane.checked_sub(2 * lag));
        Self { doublings: [once, twice], last: last_sums(simd, lag) }
    }
}

impl<S: Simd> Lag<S> for Middling<S> {
    #[inline(always)]
    fn sums(&self, _: S, terms: S::u8s, before: S::u8s, _: &[u8], _: usize) -> S::u8s {
        self.doublings[1].add(self.doublings[0].add(terms)) + before.swizzle_dyn(self.last)
    }
}

/// Adds to some lanes another lane, from anywhere in the vector.
struct Across<S: Simd> {
    from: S::u8s,
    any: S::u8s,
}

impl<S: Simd> Across<S> {
    #[inline(always)]
    fn new(simd: S, source: impl Fn(usize) -> Option<usize>) -> Self {
        Self {
            from: S::u8s::from_fn(simd, |lane| source(lane).unwrap_or(0) as u8),
            any: S::u8s::from_fn(simd, |lane| source(lane).map_or(0, |_| 0xff)),
        }
    }

    /// In each two stretches of `half` lanes, the second gets the last sums of the first.
    #[inline(always)]
    fn halves(simd: S, lag: usize, half: usize) -> Self {
        Self::new(simd, |lane| {
            (lane / half % 2 == 1).then(|| lane / half * half - lag + lane % half % lag)
        })
    }

    #[inline(always)]
    fn add(&self, terms: S::u8s) -> S::u8s {
        terms + (terms.swizzle_dyn(self.from) & self.any)
    }
}

/// For each lane, the last lane of the vector before that lies a whole number of lags back.
#[inline(always)]
fn last_sums<S: Simd>(simd: S, lag: usize) -> S::u8s {
    S::u8s::from_fn(simd, |lane| (S::u8s::LEN - lag + lane % lag) as u8)
}
