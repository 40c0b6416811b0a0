//! Proposes columns: for the bytes of records whose fields differ, and for the channels of numbers.

use super::{Evidence, Scored};
use crate::array::recipe::MOST_PLANES;
use crate::array::steps::palette::Palette;
use crate::array::{Recipe, Words};
use crate::block::sample::{entropy, places};
use crate::huffman::Frequencies;

/// A plane for each byte of the period. Those that change little from record to record are differenced.
pub fn records(evidence: &mut Evidence, _: &[Scored], _: &mut Palette) -> Vec<Recipe> {
    let [recipe, _] = evidence.openings(Recipe::of(Words::plain(1)));
    let (bytes, record) = (evidence.bytes, recipe.columns);
    if !evidence.period.is_notable || record == 1 {
        return Vec::new();
    }
    let all = bytes.len() / record - 1;
    let starts: Vec<_> =
        places(all.min(2 * evidence.depth.runs), all).map(|i| i * record).collect();
    let gains = |column: usize| {
        let [mut values, mut differences] = [Frequencies::ZERO; 2];
        for at in starts.iter().map(|start| start + column) {
            values.0[usize::from(bytes[at + record])] += 1;
            differences.0[usize::from(bytes[at + record].wrapping_sub(bytes[at]))] += 1;
        }
        let [values, differences] =
            [values, differences].map(|it| entropy(evidence.kernel, &it, starts.len()));
        // A plane that drifts does better than its sample, as it gets new trees on the way.
        differences + differences / 32 < values
    };
    let differenced = (0..record).map(|column| u64::from(gains(column)) << column).sum();
    vec![Recipe { differenced, ..recipe }]
}

/// No columns, or as many as any of the lags, or just a few.
pub fn propose(evidence: &mut Evidence, best: &[Scored], _: &mut Palette) -> Vec<Recipe> {
    let mut proposals = Vec::new();
    for recipe in best
        .iter()
        .map(|it| &it.0)
        .filter(|recipe| recipe.differenced == 0)
        .take(evidence.depth.survivors)
    {
        // The sample has too few wide words to tell a slight gain from luck.
        let few = if recipe.words.width <= 2 { 2 + evidence.depth.survivors } else { 1 };
        let counts = (1..=few).chain(recipe.lags.iter().copied());
        let counts = counts.filter(|columns| columns * recipe.words.width <= MOST_PLANES);
        proposals.extend(counts.map(|columns| Recipe { columns, ..*recipe }));
    }
    proposals
}
