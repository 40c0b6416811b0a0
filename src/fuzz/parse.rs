//! What must hold for any text that a parser is given. The texts lie late enough in their window for
//! the greedy parser to turn to seeds.

use crate::cost::{BIT, Cost};
use crate::kernel::Kernel;
use crate::lz77::{CommandPlanes, Lz77Encoder, Lz77Settings, SEEDED_WINDOW, Text, oracle};
use crate::payload::Preset;

/// Levels 1 to 3 come twice, since they have two ways to search.
const LEVELS: [i32; 12] = [-1, 1, 1, 2, 2, 3, 3, 4, 5, 10, 13, 19];
const LONGEST_TEXT: usize = 40_000;

/// Makes a text of `data`. Each four bytes add a stretch: their kind, its length, and two for its contents.
fn text_of(data: &[u8]) -> Vec<u8> {
    let (mut bytes, mut state) = (Vec::new(), 1u32);
    for &[kind, len, low, high] in data.as_chunks().0 {
        let len = (usize::from(len) + 1) << (kind / 4 % 4 * 2);
        let distance = usize::from(u16::from_le_bytes([low, high])) % bytes.len().max(1) + 1;
        for _ in 0..len.min(LONGEST_TEXT - bytes.len()) {
            state = state.wrapping_mul(747_796_405).wrapping_add(1);
            let noise = (state >> 24) as u8;
            let earlier = bytes.len().checked_sub(distance).map_or(0, |at| bytes[at]);
            bytes.push(match kind % 4 {
                0 => (noise & low).wrapping_add(high),
                1 => low,
                2 => earlier,
                // A copy with edits.
                _ => earlier ^ u8::from(noise < kind / 4),
            });
        }
    }
    bytes
}

pub(crate) fn contents(planes: &mut CommandPlanes) -> oracle::Planes {
    let all: Vec<_> = planes.each().map(|(plane, len)| plane[..len].to_vec()).collect();
    all.try_into().expect("the oracle knows each plane")
}

/// With the text cut into two parts, every kernel finds the same commands, and the oracle reads them.
pub fn parse(data: &[u8]) {
    let [level, literal, cut, stretches @ ..] = data else { return };
    let preset = Preset::of_level(LEVELS[usize::from(*level) % LEVELS.len()]);
    let settings = Lz77Settings { differences: false, ..preset.lz77 };
    let (literal, text) = (Cost::from(literal % 8 + 1) * BIT, text_of(stretches));
    let window = [&vec![0; SEEDED_WINDOW], &text[..]].concat();
    let cut = SEEDED_WINDOW + text.len() * usize::from(*cut) / 256;
    let parts = [SEEDED_WINDOW..cut, cut..window.len()].into_iter().filter(|it| !it.is_empty());
    let find = |kernel: Kernel| {
        let (mut encoder, mut planes) = (Lz77Encoder::new(settings), CommandPlanes::default());
        encoder.start_window(window.len());
        encoder.start_chunk(kernel, &window, SEEDED_WINDOW, false);
        Vec::from_iter(parts.clone().map(|part| {
            let text = Text { window: &window[..part.end], start: part.start, literal, width: 1 };
            encoder.parse(kernel, text, &mut planes);
            contents(&mut planes)
        }))
    };
    let found = find(Kernel::fastest());
    assert!(Kernel::all().into_iter().all(|kernel| find(kernel) == found));
    for (part, planes) in parts.zip(found) {
        let back = oracle::decode(oracle::Layout::Plain, planes, &window[..part.start], part.len());
        assert!(back.as_deref() == Some(&window[part]));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fuzz::mutate;

    #[test]
    fn the_property_holds_near_a_text_of_short_copies() {
        // Four letters, a run, a copy and one with edits.
        mutate(parse, &[5, 7, 200, 12, 150, 3, 97, 5, 20, 7, 0, 6, 90, 0, 9, 103, 200, 0, 17]);
    }
}
