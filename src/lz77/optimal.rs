//! The optimal parser: finds the cheapest path through the copies that the finder has, at the prices
//! that the commands so far have set.
//!
//! Each place is a node, and each literal or copy a step to a later one. Nodes are visited in order, so
//! each has its least cost by then. Where no copy passes over a node, every path goes through it, and
//! the commands up to there are settled.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::Text;
use super::command::{BATCH, Batch, Command, RepeatDistances, SHORTEST_COPY};
use super::compare::{ahead, word};
use super::finder::{Finder, MARGIN};
use super::long_range::{FarCopy, covering};
use super::prices::{BIT_PRICE, Price, Prices};
use super::rows::Rows;

/// After so many nodes a path is settled in any case.
const LONGEST_PATH: usize = 4096;
/// A copy is tried at each length up to this, and at its own. More would make runs slow.
const EVERY_LENGTH: usize = 64;
/// Of a copy that is taken at once, so many places at each end are entered.
const ENDS: usize = 512;
/// After so many places without a copy, only every other is searched, then every third, and so on.
const PATIENCE: usize = 1024;
/// Prices follow the counts after so many commands: at first soon, and then ever less often.
const UPDATES: Range<usize> = 32..512;
/// What a command's time is worth, when it is decoded.
const COMMAND_TIME: Price = BIT_PRICE;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OptimalSettings {
    /// A copy of this length is taken at once.
    pub enough: usize,
    /// A place is searched only if the next costs more than it does, plus this.
    pub least_rise: i32,
}

/// The cheapest way to a place so far.
#[derive(Clone, Copy, Default)]
struct Step {
    /// Of the copy that ends here, or 0 for a literal.
    len: u32,
    distance: u32,
}

/// What follows from that, once it is the cheapest.
#[derive(Clone, Copy, Default)]
struct State {
    literals: u32,
    repeats: RepeatDistances,
}

/// What is kept from one chunk to the next.
#[derive(Clone, Default)]
pub struct Paths {
    pub prices: Option<Box<Prices>>,
    costs: Vec<Price>,
    steps: Vec<Step>,
    states: Vec<State>,
    /// The commands that are settled and not given out, the last first.
    settled: Vec<Command>,
}

pub struct Optimal<'a, const N: usize> {
    finder: Rows<'a, N>,
    settings: OptimalSettings,
    window: &'a [u8],
    /// Those that have not been passed.
    far: &'a [FarCopy],
    prices: &'a mut Prices,
    nodes: Nodes<'a>,
    settled: &'a mut Vec<Command>,
    /// The place of the next path's first node, and its state.
    at: usize,
    state: State,
    /// How many commands have been counted, and at how many the prices are next updated.
    counted: usize,
    next_update: usize,
}

struct Nodes<'a> {
    costs: &'a mut [Price],
    steps: &'a mut [Step],
    states: &'a mut [State],
    /// The last that any step leads to.
    last: usize,
}

impl Nodes<'_> {
    #[inline(always)]
    fn reach(&mut self, node: usize) {
        if node > self.last {
            self.costs[self.last + 1..=node].fill(Price::MAX);
            self.last = node;
        }
    }

    #[inline(always)]
    fn offer(&mut self, node: usize, cost: Price, step: Step) {
        let (least, best) = (&mut self.costs[node], &mut self.steps[node]);
        *best = std::hint::select_unpredictable(cost < *least, step, *best);
        *least = cost.min(*least);
    }
}

impl<'a, const N: usize> Optimal<'a, N> {
    pub fn new(
        finder: Rows<'a, N>,
        settings: OptimalSettings,
        Paths { prices, costs, steps, states, settled }: &'a mut Paths,
        Text { window, start, .. }: Text<'a>,
        far: &'a [FarCopy],
    ) -> Self {
        let counted = if prices.is_some() { UPDATES.end } else { 0 };
        let prices = prices.get_or_insert_with(|| Prices::new(&window[start..]).into());
        let len = LONGEST_PATH + settings.enough + 2;
        costs.resize(len, 0);
        steps.resize(len, Step::default());
        states.resize(len, State::default());
        let (nodes, state) = (Nodes { costs, steps, states, last: 0 }, State::default());
        let next_update = counted + UPDATES.start;
        Self {
            finder,
            settings,
            window,
            far,
            prices,
            nodes,
            settled,
            at: start,
            state,
            counted,
            next_update,
        }
    }

    /// Puts the next commands into the batch, and says how many.
    #[inline(always)]
    pub fn fill<S: Simd>(&mut self, simd: S, batch: &mut Batch) -> usize {
        for count in 0..BATCH {
            while self.settled.is_empty() && self.at + MARGIN < self.window.len() {
                self.find_path(simd);
            }
            let Some(command) = self.settled.pop() else { return count };
            batch.set(count, command);
        }
        BATCH
    }

    #[inline(always)]
    fn find_path<S: Simd>(&mut self, simd: S) {
        let searched = LONGEST_PATH.min(self.window.len() - MARGIN - self.at);
        // Lengths may take a little off a cost, so costs start well above 0.
        (self.nodes.costs[0], self.nodes.states[0], self.nodes.last) = (1 << 20, self.state, 0);
        let mut node = 0;
        loop {
            let (literals, cost) =
                (self.nodes.states[node].literals as usize, self.nodes.costs[node]);
            self.offer_literal(node);
            let rise = self.nodes.costs[node + 1].wrapping_sub(cost).cast_signed();
            let is_due =
                literals < PATIENCE || literals.is_multiple_of(1 + literals / PATIENCE % 64);
            if node < searched
                && rise > self.settings.least_rise
                && is_due
                && let Some(long) = self.offer_copies(simd, node)
            {
                self.settle(node, Some(long));
                return self.finder.skip_to(simd, self.at, ENDS, self.window.len());
            }
            node += 1;
            let Step { len, distance } = self.nodes.steps[node];
            let mut state = self.nodes.states[node - len.max(1) as usize];
            state.literals = if len == 0 { state.literals + 1 } else { 0 };
            if len > 0 {
                state.repeats.enter(distance);
            }
            self.nodes.states[node] = state;
            if node == self.nodes.last {
                return self.settle(node, None);
            }
        }
    }

    #[inline(always)]
    fn offer_literal(&mut self, node: usize) {
        let (at, State { literals, repeats }) = (self.at + node, self.nodes.states[node]);
        let literal = self.prices.literal(self.window[at], self.earlier(at, repeats));
        let count = self
            .prices
            .literal_count(literals + 1)
            .wrapping_sub(self.prices.literal_count(literals));
        self.nodes.reach(node + 1);
        self.nodes.offer(
            node + 1,
            (self.nodes.costs[node] + literal).wrapping_add(count),
            Step::default(),
        );
    }

    #[inline(always)]
    fn earlier(&self, at: usize, repeats: RepeatDistances) -> u8 {
        if repeats.0[0] > 0 { self.window[at - repeats.0[0] as usize] } else { 0 }
    }

    /// Gives a copy that is long enough to be taken at once, if there is one.
    #[inline(always)]
    fn offer_copies<S: Simd>(&mut self, simd: S, node: usize) -> Option<Step> {
        let Self { window, prices, nodes, settings: OptimalSettings { enough, .. }, .. } = self;
        let (at, State { literals, repeats }) = (self.at + node, nodes.states[node]);
        let cost = nodes.costs[node] + prices.literal_count(0) + COMMAND_TIME;
        let mut longest = Step { len: SHORTEST_COPY as u32 - 1, distance: 0 };
        // A longer copy is offered only at the lengths that no nearer one has.
        let mut offer = inlined(
            #[inline(always)]
            |distance: usize, rank: Option<usize>| {
                let known = if rank.is_some() { SHORTEST_COPY - 1 } else { longest.len as usize };
                // Most places differ where a longer copy would have to go on.
                let end = at + known - (SHORTEST_COPY - 1);
                if end + 8 > window.len()
                    || (word(window, end) ^ word(window, end - distance)) << 40 != 0
                {
                    return;
                }
                let (len, distance) = (ahead(simd, window, at - distance, at), distance as u32);
                if len > longest.len as usize {
                    longest = Step { len: len as u32, distance };
                }
                if len <= known || len >= *enough {
                    return;
                }
                let cost = cost
                    + rank.map_or_else(|| prices.distance(distance), |rank| prices.repeat(rank));
                nodes.reach(node + len);
                for len in (known + 1..len.min(EVERY_LENGTH)).chain([len]) {
                    let cost = cost.wrapping_add(prices.length(literals, len as u32));
                    nodes.offer(node + len, cost, Step { len: len as u32, distance });
                }
            },
        );
        for (rank, distance) in repeats.0.into_iter().enumerate().filter(|it| it.1 > 0) {
            offer(distance as usize, Some(rank));
        }
        self.finder.search(
            simd,
            at,
            #[inline(always)]
            |distance| offer(distance, None),
        );
        if let Some(distance) = covering(&mut self.far, at) {
            offer(distance, None);
        }
        (longest.len as usize >= *enough).then_some(longest)
    }

    /// Takes the cheapest path to `end`, and then a `long` copy.
    #[inline(always)]
    fn settle(&mut self, end: usize, long: Option<Step>) {
        let (mut node, mut step) = (end, long);
        loop {
            let literals = self.nodes.states[node].literals as usize;
            if let Some(Step { len, distance }) = step {
                self.settled.push(Command {
                    literals,
                    len: len as usize,
                    distance: distance as usize,
                });
                self.count(self.at + node, self.nodes.states[node], Step { len, distance });
            }
            if literals >= node {
                break;
            }
            let copy = self.nodes.steps[node - literals];
            (node, step) = (node - literals - copy.len as usize, Some(copy));
        }
        (self.at, self.state) = (self.at + end, self.nodes.states[end]);
        if let Some(Step { len, distance }) = long {
            (self.at, self.state.literals) = (self.at + len as usize, 0);
            self.state.repeats.enter(distance);
        }
        if self.counted >= self.next_update {
            self.prices.update();
            self.next_update = self.counted + (self.counted / 2).clamp(UPDATES.start, UPDATES.end);
        }
    }

    /// Counts the command whose copy starts `at` a place with this state.
    #[inline(always)]
    fn count(
        &mut self,
        at: usize,
        State { literals, repeats }: State,
        Step { len, distance }: Step,
    ) {
        for at in at - (literals as usize).min(PATIENCE)..at {
            self.prices.count_literal(self.window[at], self.earlier(at, repeats));
        }
        self.prices.count_command(
            literals as usize,
            len as usize,
            distance,
            repeats.rank(distance),
        );
        self.counted += 1;
    }
}

/// A closure can be marked for inlining only where it is an argument.
#[inline(always)]
fn inlined<F>(closure: F) -> F {
    closure
}
