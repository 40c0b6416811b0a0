//! Lists the ways of coding a chunk that are worth trying, from samples of its bytes alone.

use super::cuts::cuts;
use super::way::{Against, Offer, Part, Trial, Way};
use super::{Effort, Method};
use crate::array::{ArrayEncoder, Depth, Look, Plan, Recipe};
use crate::block::Settings;
use crate::block::sample::{Cost, PARTS};
use crate::kernel::Kernel;
use crate::repeats::{Hashing, Probe};

/// From this cost on, bytes are noise but for a few stretches at most.
const NEARLY_NOISE: Cost = 7 * PARTS + PARTS / 2;
const SHORTEST_PROBE: usize = 64 << 10;

#[derive(Clone)]
pub struct Chooser {
    kernel: Kernel,
    /// What its search has worked out of a chunk also serves to encode it.
    pub arrays: ArrayEncoder,
    probe: Probe,
}

/// Estimates are seldom a tenth too high, but they do not see what coded bitmaps gain on patterns.
fn trial(way: Way, settings: &'static Settings, cost: Cost) -> Trial {
    Trial { way, settings, cost, floor: cost * if settings.every_node { 6 } else { 9 } / 10 }
}

impl Chooser {
    pub fn new(kernel: Kernel) -> Self {
        Self { kernel, arrays: ArrayEncoder::default(), probe: Probe::default() }
    }

    /// The likeliest comes first, and those of the default come before those of `--best`.
    pub fn trials(&mut self, bytes: &[u8], against: Against, method: Method) -> Vec<Trial> {
        if method.huffman_only {
            return self.bytes_alone(bytes, method.effort);
        }
        let copies = against.exact.map(|rest| self.copies(bytes.len(), rest, method));
        // Nothing else comes near a chunk that is all but copied.
        if copies.as_ref().is_some_and(|it| it.cost < PARTS / 256) && against.near.is_none() {
            return copies.into_iter().collect();
        }
        let look = Look::of(self.kernel, bytes, method.effort == Effort::Fast);
        let cuts = if method.effort == Effort::Fast || look.is_text {
            Vec::new()
        } else {
            cuts(self.kernel, bytes)
        };
        let mut trials = match method.effort {
            Effort::Fast => self.fast(bytes, look),
            _ if cuts.is_empty() => self.default(bytes, look),
            _ => self.in_parts(bytes, look, &cuts, Self::default),
        };
        let settings = trials[0].settings;
        let based = against.near.map(|near| {
            let (recipe, cost) =
                self.arrays.search(self.kernel, bytes, look, Depth::DEFAULT).against(near.bytes);
            (recipe, cost + near.prefaces.len() as u64 * 8 * PARTS / bytes.len() as u64)
        });
        // A slight gain may be that of words and zigzag alone, and is no reason to need a base.
        let based = based.filter(|it| it.1 < trials[0].cost * 49 / 50);
        trials.extend(based.map(|(recipe, cost)| trial(Way::Based(recipe), settings, cost)));
        trials.extend(copies);
        trials.sort_by_key(|trial| trial.cost);
        if method.effort == Effort::Best {
            let mut more = self.thorough(bytes, look);
            if !cuts.is_empty() {
                let parted = self.in_parts(bytes, look, &cuts, Self::thorough).into_iter();
                more.extend(parted.filter(|trial| matches!(trial.way, Way::Parts(_))));
            }
            for (recipe, cost) in based.into_iter().flat_map(|(it, cost)| {
                [(it, cost), (Recipe { sorted: it.words.width > 1, ..it }, cost)]
            }) {
                more.push(trial(Way::Based(recipe), &Settings::THOROUGH, cost));
            }
            more.sort_by_key(|trial| trial.cost);
            trials.extend(more);
        }
        trials
    }

    fn copies(&mut self, len: usize, rest: Offer, method: Method) -> Trial {
        let trials = if rest.bytes.is_empty() {
            Vec::new()
        } else {
            self.trials(rest.bytes, Against::default(), method)
        };
        let bits = trials.first().map_or(0, |it| it.cost * rest.bytes.len() as u64)
            + rest.prefaces.len() as u64 * 8 * PARTS;
        Trial { floor: 0, ..trial(Way::Copies(trials), &Settings::DEFAULT, bits / len as u64) }
    }

    fn bytes_alone(&self, bytes: &[u8], effort: Effort) -> Vec<Trial> {
        let is_noise = || Look::of(self.kernel, bytes, false).as_bytes >= NEARLY_NOISE;
        let settings: &[_] = match effort {
            Effort::Fast => &[&Settings::FAST],
            Effort::Default => &[&Settings::EXACT],
            Effort::Best if is_noise() => &[&Settings::EXACT, &Settings::THOROUGH, &Settings::FINE],
            Effort::Best => &[&Settings::EXACT, &Settings::THOROUGH],
        };
        settings.iter().map(|settings| trial(Way::Planes(Plan::Bytes), settings, 0)).collect()
    }

    /// Repeats must save most of the size, to be worth their time here.
    fn fast(&mut self, bytes: &[u8], look: Look) -> Vec<Trial> {
        let cost = probe(&mut self.probe, self.kernel, bytes, look, look.best.cost * 2 / 5, 8);
        let way = Way::Repeats(Some(Hashing::new(look.as_bytes, bytes.len())));
        let repeats = cost.map(|cost| trial(way, &Settings::FAST, cost));
        repeats
            .into_iter()
            .chain([trial(Way::Planes(look.best.plan), &Settings::FAST, look.best.cost)])
            .collect()
    }

    fn default(&mut self, bytes: &[u8], look: Look) -> Vec<Trial> {
        let (kernel, settings) = (self.kernel, &Settings::DEFAULT);
        let mut search = self.arrays.search(kernel, bytes, look, Depth::DEFAULT);
        search.find_numbers();
        let first = search.ranked()[0];
        // Text nearly always has repeats, and the finder is quick to see where it has none. A few
        // bytes have too few anchors for the probe.
        let is_unprobed = look.as_bytes < NEARLY_NOISE
            && (first.plan == Plan::Bytes && (look.is_text || !search.is_open())
                || bytes.len() < SHORTEST_PROBE);
        let repeats = match first.plan {
            _ if is_unprobed => Some(first.cost * 7 / 8),
            Plan::Array(_) => probe(&mut self.probe, kernel, bytes, look, first.cost * 11 / 10, 4),
            _ => probe(&mut self.probe, kernel, bytes, look, first.cost, 8),
        };
        search.find_palette(repeats.filter(|_| !is_unprobed));
        let first = search.ranked()[0];
        // Where a first difference saves little, further ones seldom save a quarter.
        let is_open = repeats.is_none_or(|cost| cost > first.cost * 3 / 4) && !look.is_text;
        if first.cost < look.best.cost * 5 / 6 || is_open {
            search.find_neighbours();
        }
        let best = search.ranked()[0];
        let repeats = repeats.filter(|&cost| is_unprobed || cost < best.cost * 11 / 10);
        // Weights gain little, so they cannot spare what sampled counts lose.
        let own = if matches!(best.plan, Plan::Plain(_)) { &Settings::EXACT } else { settings };
        let mut trials = vec![trial(Way::Planes(best.plan), own, best.cost)];
        let way = Way::Repeats(Some(Hashing::new(look.as_bytes, bytes.len())));
        // The probe misses short copies, and the text that is not probed has no estimate at all.
        trials.extend(repeats.map(|cost| Trial {
            floor: if is_unprobed { 0 } else { cost * 3 / 4 },
            ..trial(way, settings, cost)
        }));
        if trials.len() > 1 || best.plan != look.best.plan {
            // Differences and copies also hide a drift, which adaptive blocks may follow for less.
            let floor = look.local_cost(kernel, bytes);
            trials.push(Trial {
                floor,
                ..trial(Way::Planes(look.best.plan), settings, look.best.cost.max(best.cost))
            });
            if best.plan == look.best.plan {
                trials.remove(0);
            }
        }
        trials.sort_by_key(|trial| trial.cost);
        trials
    }

    fn thorough(&mut self, bytes: &[u8], look: Look) -> Vec<Trial> {
        let (kernel, settings) = (self.kernel, &Settings::THOROUGH);
        let mut search = self.arrays.search(kernel, bytes, look, Depth::BEST);
        search.find_numbers();
        search.find_palette(None);
        search.find_neighbours();
        let (best, plain) = (search.ranked()[0], look.best.plan);
        // Estimates this close may be the wrong way round.
        let close = search
            .ranked()
            .iter()
            .take(2)
            .filter(|it| it.cost <= best.cost * 103 / 100 && it.plan != plain);
        let mut trials: Vec<_> =
            close.map(|it| trial(Way::Planes(it.plan), settings, it.cost)).collect();
        let floor = look.local_cost(kernel, bytes).min(look.best.cost) * 3 / 4;
        trials.push(Trial { floor, ..trial(Way::Planes(plain), settings, look.best.cost) });
        // The thorough finder also takes copies that are too short for the probe.
        let repeats = self.probe.cost(kernel, bytes, look.as_bytes, 1);
        let is_text = look.as_bytes < NEARLY_NOISE && best.plan == Plan::Bytes;
        // Below a bit a byte, estimates say little and the finder is quick.
        if is_text || best.cost < PARTS || repeats < look.as_bytes.min(best.cost * 9 / 8) {
            trials.push(Trial { floor: 0, ..trial(Way::Repeats(None), settings, repeats * 3 / 4) });
        }
        if best.plan == Plan::Bytes && look.as_bytes >= NEARLY_NOISE {
            trials.push(Trial {
                floor: 0,
                ..trial(Way::Planes(Plan::Bytes), &Settings::FINE, best.cost)
            });
        }
        trials.sort_by_key(|trial| trial.cost);
        trials
    }

    /// Gives each stretch between the `cuts` the trials that `choose` finds for it, and joins
    /// neighbours that turn out to take the same way.
    fn in_parts(
        &mut self,
        bytes: &[u8],
        look: Look,
        cuts: &[usize],
        choose: fn(&mut Self, &[u8], Look) -> Vec<Trial>,
    ) -> Vec<Trial> {
        let (mut parts, mut bits): (Vec<Part>, _) = (Vec::new(), 0);
        for end in cuts.iter().copied().chain([bytes.len()]) {
            let range = parts.last().map_or(0, |part| part.range.end)..end;
            let part = &bytes[range.clone()];
            let look = Look::of(self.kernel, part, false);
            let trials = choose(self, part, look);
            bits += trials[0].cost * part.len() as u64;
            match parts.last_mut() {
                Some(last) if self.continues(last, part, look, &trials[0]) => last.range.end = end,
                _ => parts.push(Part { range, trials }),
            }
        }
        if parts.len() == 1 {
            return parts.remove(0).trials;
        }
        let (settings, cost) = (parts[0].trials[0].settings, bits / bytes.len() as u64);
        // One part may be a copy of another.
        let repeats = probe(&mut self.probe, self.kernel, bytes, look, cost, 4);
        let way = Way::Repeats(Some(Hashing::new(look.as_bytes, bytes.len())));
        let repeats = repeats.map(|cost| trial(way, settings, cost));
        repeats.into_iter().chain([trial(Way::Parts(parts), settings, cost)]).collect()
    }

    /// Whether the way of the `last` part would serve the next `bytes` about as well as their `own`.
    fn continues(&mut self, last: &Part, bytes: &[u8], look: Look, own: &Trial) -> bool {
        match (&last.trials[0].way, &own.way) {
            (Way::Repeats(_), Way::Repeats(_)) => true,
            (&Way::Planes(Plan::Array(mut recipe)), _) if recipe.palette.is_none() => {
                let words = &mut recipe.words;
                words.head = (words.head + (words.width - 1) * last.range.len()) % words.width;
                let cost =
                    self.arrays.search(self.kernel, bytes, look, Depth::DEFAULT).score(recipe);
                cost.is_some_and(|cost| cost <= own.cost + own.cost / 32)
            }
            (Way::Planes(plan), Way::Planes(next)) => plan == next && plan.recipe().is_none(),
            _ => false,
        }
    }
}

/// The cost with repeats, if that is under `to_beat`. A glance at one piece in `stride` comes
/// first, and is all that weights and noise pay.
fn probe(
    probe: &mut Probe,
    kernel: Kernel,
    bytes: &[u8],
    look: Look,
    to_beat: Cost,
    stride: usize,
) -> Option<Cost> {
    let (literal, stride) = (look.as_bytes, stride.min(bytes.len() / SHORTEST_PROBE));
    if stride > 1 {
        // Twice what the whole would show on average, since a few hits are a rough measure.
        let saved = 2 * stride as u64 * (literal - probe.cost(kernel, bytes, literal, stride));
        if saved == 0 || literal.saturating_sub(saved) >= to_beat {
            return None;
        }
    }
    Some(probe.cost(kernel, bytes, literal, 1)).filter(|&cost| cost < to_beat.min(literal))
}
