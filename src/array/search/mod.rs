//! Finds out what an array holds, from samples of its bytes alone.
//!
//! 1. A [`look`] at the counts of bytes and at their [`period`] rules ways out. Text, weights and
//!    noise pay for little else.
//! 2. Each step in turn [`propose`]s recipes, most of them changes to the best ones so far.
//! 3. One function [`score`]s every proposal, by running the real steps on one sample.
//!
//! A level gives it a [`Glance`] and a [`Breadth`], and the choice among transforms a cost to beat.

mod breadth;
mod look;
mod period;
mod propose;
mod sampled;
mod score;

use super::Recipe;
use super::pipeline::Pipeline;
use super::steps::palette::Palette;
use crate::cost::Cost;
use crate::kernel::Kernel;
pub use breadth::{Breadth, Glance};
pub use look::Look;
use propose::{Evidence, Proposer};
pub use sampled::Sampled;
use score::{Sample, Scorer};

/// In fewer bytes, samples say too little and the trees take what an array would gain.
const SHORTEST_ARRAY: usize = 1024;
/// Fewer bytes get a smaller sample, down to a quarter, so that the search is no slower than coding them.
const FULL_SAMPLE: usize = 32 << 10;
/// What each step must gain, in thousandths, to pay for its time and to be more than luck.
const STEP_PRICE: u64 = 10;
/// A long lag reaches across edges that a sample seldom shows. It pays a thousandth for every so
/// many in its square root, up to [`MOST_LAG_PRICE`].
const LAG_ROOT: u64 = 5;
const MOST_LAG_PRICE: u64 = 15;
/// One stretch of the sample in so many is enough to drop the worst of many proposals.
const FIRST_ROUND: usize = 4;
/// A first difference that saves one part in so many shows numbers that follow from each other.
const TELLING_GAIN: Cost = 6;
/// Differences from a base are taken as bytes only if words cost one part in so many more.
const BYTES_DOUBT: Cost = 4;
/// Costs that differ by fewer percent may be the wrong way round.
const TOO_CLOSE: Cost = 3;

#[derive(Clone, Copy, Debug)]
pub struct Scored {
    pub recipe: Recipe,
    pub cost: Cost,
}

impl Scored {
    fn for_whole(self, array: Sampled) -> Self {
        Self { recipe: self.recipe.before(array.start), ..self }
    }

    /// The cost by which recipes are ranked, which leans towards simple ones.
    fn price(&self) -> Cost {
        let Self { recipe, cost } = self;
        let (lags, columns) = (&recipe.lags, recipe.columns);
        // Columns that no lag speaks for are more often luck.
        let is_odd = columns > 1 && !lags.is_empty() && lags.iter().all(|lag| lag % columns != 0);
        let steps = usize::from(!recipe.is_plain()) + recipe.steps() + usize::from(is_odd);
        let reach = lags.iter().map(|lag| (lag.isqrt() as u64 / LAG_ROOT).min(MOST_LAG_PRICE));
        cost * (1000 + STEP_PRICE * steps as u64 + reach.sum::<u64>())
    }
}

/// What is kept from one search to the next, so that none allocates much.
#[derive(Clone, Default)]
pub struct Memory {
    sample: Sample,
    signs: propose::Signs,
}

pub struct Search<'a> {
    /// `None` if there is nothing to search for.
    evidence: Option<Evidence<'a>>,
    scorer: Scorer<'a>,
    palette: &'a mut Palette,
    look: Look,
    breadth: Breadth,
    /// All that was scored, cheapest first.
    ranked: Vec<Scored>,
    /// All that was proposed, since nothing is scored twice.
    tried: Vec<Recipe>,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        kernel: Kernel,
        array: Sampled<'a>,
        look: Look,
        mut breadth: Breadth,
        pipeline: &'a mut Pipeline,
        palette: &'a mut Palette,
        Memory { sample, signs }: &'a mut Memory,
    ) -> Self {
        let (bytes, full) = (array.bytes(), breadth.stretches);
        breadth.stretches = (full * bytes.len() / FULL_SAMPLE).clamp(full / 4, full);
        let evidence = (bytes.len() >= SHORTEST_ARRAY)
            .then(|| Evidence::of(kernel, array, &look, breadth, signs))
            .flatten();
        let stretches = breadth.stretches;
        let scorer = Scorer { kernel, array, stretches, sample, pipeline, palette_bits: None };
        Self { evidence, scorer, palette, look, breadth, ranked: Vec::new(), tried: Vec::new() }
    }

    /// The recipes that beat plain planes. Slow steps are left out where they could not get under
    /// `bound`.
    pub fn best(mut self, bound: Cost) -> Vec<Scored> {
        let Some(evidence) = &mut self.evidence else { return Vec::new() };
        evidence.bound = bound;
        propose::NUMBERS.into_iter().for_each(|proposer| self.round(proposer));
        // Where a first difference saves little, further ones seldom save that much again.
        let (least, plain) = (self.least(), self.look.best.cost);
        let may_win = least - least / TELLING_GAIN < bound && !self.look.is_text;
        if may_win || least < plain - plain / TELLING_GAIN {
            propose::NEIGHBOURS.into_iter().for_each(|proposer| self.round(proposer));
        }
        let close = self.least() * (100 + TOO_CLOSE) / 100;
        let finalists = self.ranked.into_iter().take(self.breadth.finalists);
        finalists
            .filter(|it| it.cost <= close && it.recipe != self.look.best.recipe)
            .map(|it| it.for_whole(self.scorer.array))
            .collect()
    }

    /// The cost of a recipe that was found elsewhere. A palette cannot be taken over.
    pub fn score(mut self, mut recipe: Recipe) -> Option<Cost> {
        recipe = recipe.after(self.scorer.array.start);
        let can_score = self.has_sample() && recipe.palette.is_none();
        can_score.then(|| self.scorer.score(&recipe, None, self.palette, 1))
    }

    /// The words in which the bytes differ least from those of a `base`.
    pub fn against(mut self, base: &[u8]) -> Scored {
        let array = self.scorer.array;
        let base = &base[array.range()];
        let recipes = propose::against(array.bytes(), base, self.look.width());
        let has_sample = self.has_sample();
        let score = |recipe: Recipe| {
            let cost = has_sample.then(|| self.scorer.score(&recipe, Some(base), self.palette, 1));
            Scored { recipe, cost: cost.unwrap_or(0) }.for_whole(array)
        };
        // Where most differences are 0, a sample says little, and words are the safer guess.
        let price = |it: &Scored| {
            it.cost + if it.recipe.words.width == 1 { it.cost / BYTES_DOUBT } else { 0 }
        };
        recipes.into_iter().map(score).min_by_key(price).expect("bytes are always proposed")
    }

    fn has_sample(&self) -> bool {
        self.scorer.array.range().len() >= SHORTEST_ARRAY
    }

    fn least(&self) -> Cost {
        self.ranked.first().unwrap_or(&self.look.best).cost
    }

    fn round(&mut self, proposer: Proposer) {
        let least = self.least();
        let Some(evidence) = &mut self.evidence else { return };
        evidence.least = least;
        let best: Vec<_> = self.ranked.iter().copied().filter(|it| !it.recipe.is_plain()).collect();
        let mut recipes = proposer(evidence, &best, self.palette);
        recipes.retain(|recipe| {
            let is_new = !self.tried.contains(recipe);
            self.tried.extend(is_new.then_some(*recipe));
            is_new
        });
        let mut scored = |recipes: &[Recipe], share: usize| {
            let score = |&recipe| Scored {
                recipe,
                cost: self.scorer.score(&recipe, None, self.palette, share),
            };
            let mut scored: Vec<_> = recipes.iter().map(score).collect();
            scored.sort_by_key(Scored::price);
            scored
        };
        // The first round takes time too, and must drop enough to pay for that.
        let shortlist = self.breadth.shortlist;
        if recipes.len() > shortlist + shortlist / 2 {
            let first = scored(&recipes, FIRST_ROUND);
            recipes = first.iter().take(shortlist).map(|it| it.recipe).collect();
        }
        if self.ranked.is_empty() && !recipes.is_empty() {
            recipes.push(self.look.best.recipe);
        }
        self.ranked.extend(scored(&recipes, 1));
        self.ranked.sort_by_key(Scored::price);
    }
}
