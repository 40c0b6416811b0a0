//! The plain coder of repeats: a byte at a time, as the specification has it. The finders, the planes
//! and the copying decoder are each tested against it, and it shares no code with them.

pub use super::command::Command;
pub use super::planes::Layout;

/// Literals, commands, distance codes, more literals, more length, long lengths, low bytes, middle
/// bytes and high bytes.
pub type Planes = [Vec<u8>; 9];

/// At each place, tries every distance and takes the longest copy.
pub fn find(bytes: &[u8]) -> Vec<Command> {
    let (mut commands, mut at, mut literals) = (Vec::new(), 0, 0);
    while at < bytes.len() {
        let len = |distance: usize| {
            (at..bytes.len()).take_while(|&i| bytes[i] == bytes[i - distance]).count()
        };
        match (1..=at).rev().map(|distance| (len(distance), distance)).max_by_key(|it| it.0) {
            Some((len @ 3.., distance)) => {
                commands.push(Command { literals, len, distance });
                (at, literals) = (at + len, 0);
            }
            _ => (at, literals) = (at + 1, literals + 1),
        }
    }
    commands
}

/// The planes of the commands that give the last `len` bytes of `window`.
pub fn planes(layout: Layout, window: &[u8], len: usize, commands: &[Command]) -> Planes {
    let (mut planes, mut repeats, mut at) = (Planes::default(), vec![0; 3], window.len() - len);
    let [taken, fields, codes, more_literals, more_length, long, low, middle, high] = &mut planes;
    let literal =
        |at: usize, last: usize| window[at].wrapping_sub(earlier(layout, &window[..at], last));
    for &Command { literals, len, distance } in commands {
        taken.extend((at..at + literals).map(|at| literal(at, repeats[0])));
        at += literals + len;
        fields.push((literals.min(7) + 8 * (len.min(34) - 3)) as u8);
        for (length, field, more) in [(literals, 7, &mut *more_literals), (len, 34, more_length)] {
            more.extend(length.min(255).checked_sub(field).map(|rest| rest as u8));
            long.extend(length.checked_sub(255).iter().flat_map(|it| it.to_le_bytes()).take(3));
        }
        let named = if layout == Layout::Short { 1 } else { 3 };
        let rank = repeats[..named].iter().position(|&it| it == distance);
        repeats.remove(rank.unwrap_or(2));
        repeats.insert(0, distance);
        let (first, rest, bytes) = match (rank, layout, distance) {
            (Some(rank), ..) => (255 - rank, 0, 0),
            (_, Layout::Short, ..57_344) => (0, distance, 1),
            (_, Layout::Short, _) => (224, distance, 2),
            (.., ..40_960) => (0, distance, 1),
            (.., ..1_941_504) => (160, distance - 40_960, 2),
            _ => (189, distance - 1_941_504, 3),
        };
        codes.push((first + (rest >> (8 * bytes))) as u8);
        for (i, plane) in [&mut *low, middle, high].into_iter().enumerate().take(bytes) {
            plane.push((rest >> (8 * i)) as u8);
        }
    }
    taken.extend((at..window.len()).map(|at| literal(at, repeats[0])));
    planes
}

/// What is added to the literal that follows these bytes.
fn earlier(layout: Layout, bytes: &[u8], last: usize) -> u8 {
    if layout == Layout::Differenced && last > 0 { bytes[bytes.len() - last] } else { 0 }
}

/// The `len` bytes that follow those `before`, or `None` if a reader must refuse the planes.
pub fn decode(layout: Layout, planes: Planes, before: &[u8], len: usize) -> Option<Vec<u8>> {
    let mut planes = planes.map(|plane| plane.into_iter().map(usize::from));
    let [taken, fields, codes, more_literals, more_length, long, low, middle, high] = &mut planes;
    let (mut out, end, mut repeats) = (before.to_vec(), before.len() + len, vec![0; 3]);
    let push = |out: &mut Vec<u8>, literal: usize, last: usize| {
        out.push((literal as u8).wrapping_add(earlier(layout, out, last)))
    };
    for field in fields {
        let literals = length(field % 8, 7, more_literals, long)?;
        let copied = length(field / 8 + 3, 34, more_length, long)?;
        for _ in 0..literals {
            push(&mut out, taken.next()?, repeats[0]);
        }
        let distance = match (layout, codes.next()?) {
            (Layout::Short, code @ ..224) | (_, code @ ..160) => low.next()? + 256 * code,
            (Layout::Short, code @ ..255) => {
                low.next()? + 256 * middle.next()? + 65_536 * (code - 224)
            }
            (_, code @ ..189) => {
                40_960 + low.next()? + 256 * middle.next()? + 65_536 * (code - 160)
            }
            (_, code @ ..253) => {
                let bytes = low.next()? + 256 * middle.next()? + 65_536 * high.next()?;
                1_941_504 + bytes + 16_777_216 * (code - 189)
            }
            (_, code) => repeats.remove(255 - code),
        };
        repeats.insert(0, distance);
        repeats.truncate(3);
        if out.len() + copied > end || distance == 0 {
            return None;
        }
        for _ in 0..copied {
            out.push(out[out.len().checked_sub(distance)?]);
        }
    }
    taken.for_each(|literal| push(&mut out, literal, repeats[0]));
    let is_sound = out.len() == end && planes.iter().all(|plane| plane.len() == 0);
    is_sound.then(|| out.split_off(before.len()))
}

fn length<Plane: Iterator<Item = usize>>(
    field: usize,
    most: usize,
    more: &mut Plane,
    long: &mut Plane,
) -> Option<usize> {
    match if field == most { field + more.next()? } else { field } {
        255.. => Some(255 + long.next()? + 256 * long.next()? + 65_536 * long.next()?),
        short => Some(short),
    }
}
