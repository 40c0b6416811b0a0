//! Finds out what an array holds, from samples of its bytes alone.
//!
//! 1. A [`look`] at the counts of bytes and at their [`period`] rules ways out. Text, weights and
//!    noise pay for little else.
//! 2. Each step in turn [`propose`]s recipes, most of them changes to the best ones so far.
//! 3. One function [`score`]s every proposal, by running the real steps on one sample.
//!
//! The level sets only the [`Depth`]. To add a step, give it a file in `propose` and a place in one
//! of the lists there. Every estimate is a whole number, so every CPU makes the same choices.

mod look;
mod period;
mod propose;
mod score;

use super::pipeline::Pipeline;
use super::steps::palette::Palette;
use super::{Plan, Recipe};
use crate::block::sample::Cost;
use crate::kernel::Kernel;
pub use look::Look;
use propose::{Evidence, Proposer};
use score::{Sample, Scorer};

/// In fewer bytes, samples say too little and the trees take what an array would gain.
const SHORTEST_ARRAY: usize = 1024;
/// Fewer bytes get a smaller sample.
const FULL_SAMPLE: usize = 32 << 10;
/// What each step must gain, in thousandths, to pay for its time and to be more than luck.
const STEP_PRICE: u64 = 10;

/// How much is tried.
#[derive(Clone, Copy)]
pub struct Depth {
    /// The sample has this many runs of about 48 bytes.
    pub runs: usize,
    /// How many recipes each step builds on, and how many it proposes where it has a choice.
    pub survivors: usize,
}

impl Depth {
    pub const DEFAULT: Self = Self { runs: 128, survivors: 1 };
    pub const BEST: Self = Self { runs: 384, survivors: 3 };
}

#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    pub plan: Plan,
    pub cost: Cost,
}

impl Candidate {
    fn price(&self) -> Cost {
        // Columns that no lag speaks for are more often luck.
        let is_odd = |recipe: &Recipe| {
            recipe.columns > 1
                && recipe.lags.iter().all(|lag| lag % recipe.columns != 0)
                && !recipe.lags.is_empty()
        };
        let steps = self
            .plan
            .recipe()
            .map_or(0, |recipe| 1 + recipe.steps() + usize::from(is_odd(&recipe)));
        // A longer lag reaches across more edges, which a sample seldom shows.
        let reach =
            |recipe: Recipe| recipe.lags.iter().map(|lag| (lag.isqrt() as u64 / 5).min(15)).sum();
        self.cost * (1000 + STEP_PRICE * steps as u64 + self.plan.recipe().map_or(0, reach))
    }
}

/// What is kept from one search to the next, so that none allocates much.
#[derive(Clone, Default)]
pub struct Memory {
    sample: Sample,
    signs: propose::Signs,
}

pub struct Search<'a> {
    /// `None` if the bytes are too few for it.
    evidence: Option<Evidence<'a>>,
    scorer: Scorer<'a>,
    palette: &'a mut Palette,
    look: Look,
    /// All that was scored, cheapest first.
    ranked: Vec<Candidate>,
    /// All that was proposed, since nothing is scored twice.
    tried: Vec<Plan>,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        kernel: Kernel,
        bytes: &'a [u8],
        look: Look,
        depth: Depth,
        pipeline: &'a mut Pipeline,
        palette: &'a mut Palette,
        Memory { sample, signs }: &'a mut Memory,
    ) -> Self {
        // The search of a short array must not take longer than its coding.
        let depth = Depth {
            runs: depth.runs.min(depth.runs * bytes.len() / FULL_SAMPLE).max(depth.runs / 2),
            ..depth
        };
        let evidence = (bytes.len() >= SHORTEST_ARRAY)
            .then(|| Evidence::of(kernel, bytes, &look, depth, signs));
        let scorer =
            Scorer { kernel, bytes, runs: depth.runs, sample, pipeline, palette_bits: None };
        Self { evidence, scorer, palette, look, ranked: Vec::new(), tried: Vec::new() }
    }

    /// Finds what the numbers are: their words, and what those stand for.
    pub fn find_numbers(&mut self) {
        propose::NUMBERS.into_iter().for_each(|proposer| self.round(proposer));
    }

    /// Tries a palette, which takes long, unless a `rival` way of coding leaves it no chance.
    pub fn find_palette(&mut self, rival: Option<Cost>) {
        if let Some(evidence) = &mut self.evidence {
            evidence.rival = rival.unwrap_or(Cost::MAX);
        }
        self.round(propose::PALETTE);
    }

    /// Finds how they follow from each other.
    pub fn find_neighbours(&mut self) {
        propose::NEIGHBOURS.into_iter().for_each(|proposer| self.round(proposer));
    }

    /// Whether any step has had something to propose.
    pub fn is_open(&self) -> bool {
        !self.ranked.is_empty()
    }

    /// Cheapest first. There is always one.
    pub fn ranked(&self) -> &[Candidate] {
        if self.ranked.is_empty() { std::slice::from_ref(&self.look.best) } else { &self.ranked }
    }

    /// The cost of a recipe without a palette that was found elsewhere.
    pub fn score(&mut self, recipe: Recipe) -> Option<Cost> {
        self.evidence.is_some().then(|| self.scorer.score(&recipe.into(), None, self.palette, 1))
    }

    /// The words in which the bytes differ least from those of a `base`, and the cost of that.
    pub fn against(&mut self, base: &[u8]) -> (Recipe, Cost) {
        let recipes = propose::against(self.scorer.bytes, base, self.look.width());
        let mut score = |recipe: Recipe| match self.evidence {
            Some(_) => self.scorer.score(&recipe.into(), Some(base), self.palette, 1),
            None => 0,
        };
        let scored = recipes.into_iter().map(|recipe| (recipe, score(recipe)));
        scored.min_by_key(|&(_, cost)| cost).expect("bytes are always proposed")
    }

    fn round(&mut self, proposer: Proposer) {
        let Some(evidence) = &mut self.evidence else { return };
        let survivors = evidence.depth.survivors;
        evidence.least = self.ranked.first().unwrap_or(&self.look.best).cost;
        let recipes = self.ranked.iter().filter_map(|it| Some((it.plan.recipe()?, it.cost)));
        let mut plans: Vec<Plan> = Vec::new();
        for plan in proposer(evidence, &recipes.collect::<Vec<_>>(), self.palette)
            .into_iter()
            .map(Plan::from)
        {
            if !self.tried.contains(&plan) {
                self.tried.push(plan);
                plans.push(plan);
            }
        }
        let mut scored = |plans: &[Plan], share: usize| {
            let score = |&plan| Candidate {
                plan,
                cost: self.scorer.score(&plan, None, self.palette, share),
            };
            let mut scored: Vec<_> = plans.iter().map(score).collect();
            scored.sort_by_key(Candidate::price);
            scored
        };
        // Where there are many, a quarter of the sample is enough to drop the worst.
        if plans.len() > 2 * (survivors + 1) {
            plans = scored(&plans, 4).iter().take(survivors + 2).map(|it| it.plan).collect();
        }
        if self.ranked.is_empty() && !plans.is_empty() {
            plans.push(self.look.best.plan);
        }
        self.ranked.extend(scored(&plans, 1));
        self.ranked.sort_by_key(Candidate::price);
    }
}
