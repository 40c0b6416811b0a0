//! Proposes columns: for the bytes of records whose fields differ, and for the channels of numbers.

use super::{Evidence, Scored};
use crate::array::Recipe;
use crate::array::recipe::MOST_PLANES;
use crate::array::steps::palette::Palette;
use crate::block::sample::{entropy, places};
use crate::huffman::Frequencies;

/// A plane that drifts does better than its sample, by about one part in so many, as it gets new
/// trees on the way. Its differences do not drift.
const DRIFT: u64 = 32;

/// A plane for each byte of the period. Those that change little from record to record are differenced.
pub fn records(evidence: &mut Evidence, _: &[Scored], _: &mut Palette) -> Vec<Recipe> {
    let [recipe, _] = evidence.openings(Recipe::BYTES);
    let (bytes, record) = (evidence.bytes, recipe.columns);
    if !evidence.period.is_notable || record == 1 {
        return Vec::new();
    }
    let all = bytes.len() / record - 1;
    let starts: Vec<_> =
        places(all.min(2 * evidence.breadth.stretches), all).map(|i| i * record).collect();
    let gains = |column: usize| {
        let [mut values, mut differences] = [Frequencies::ZERO; 2];
        for at in starts.iter().map(|start| start + column) {
            values.0[usize::from(bytes[at + record])] += 1;
            differences.0[usize::from(bytes[at + record].wrapping_sub(bytes[at]))] += 1;
        }
        let [values, differences] =
            [values, differences].map(|it| entropy(evidence.kernel, &it, starts.len()));
        differences + differences / DRIFT < values
    };
    let differenced = (0..record).map(|column| u64::from(gains(column)) << column).sum();
    vec![Recipe { differenced, ..recipe }]
}

/// No columns, or as many as any of the lags, or just a few.
pub fn propose(evidence: &mut Evidence, best: &[Scored], _: &mut Palette) -> Vec<Recipe> {
    let mut proposals = Vec::new();
    for recipe in best
        .iter()
        .map(|it| &it.recipe)
        .filter(|recipe| recipe.differenced == 0)
        .take(evidence.breadth.survivors)
    {
        // The sample has too few wide words to tell a slight gain from luck.
        let few = if recipe.words.width <= 2 { evidence.breadth.columns } else { 1 };
        let counts = (1..=few).chain(recipe.lags.iter().copied());
        let counts = counts.filter(|columns| columns * recipe.numbers().width <= MOST_PLANES);
        proposals.extend(counts.map(|columns| Recipe { columns, ..*recipe }));
    }
    proposals
}
