//! The plain coder of repeats: a byte at a time, as the specification has it. The finders, the planes
//! and the copying decoder are each tested against it, and it shares no code with them.

pub use super::command::Command;

/// Literals, commands, distance codes, more literals, more length, long lengths, low bytes and
/// middle bytes.
pub type Planes = [Vec<u8>; 8];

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

pub fn planes(mut bytes: &[u8], commands: &[Command]) -> Planes {
    let (mut planes, mut before) = (Planes::default(), 0);
    let [taken, fields, codes, more_literals, more_length, long, low, middle] = &mut planes;
    for &Command { literals, len, distance } in commands {
        taken.extend(&bytes[..literals]);
        bytes = &bytes[literals + len..];
        fields.push((literals.min(7) + 8 * (len.min(34) - 3)) as u8);
        for (length, field, more) in [(literals, 7, &mut *more_literals), (len, 34, more_length)] {
            more.extend(length.min(255).checked_sub(field).map(|rest| rest as u8));
            long.extend(length.checked_sub(255).iter().flat_map(|it| it.to_le_bytes()).take(3));
        }
        if distance == std::mem::replace(&mut before, distance) {
            codes.push(255);
            continue;
        }
        low.push(distance as u8);
        if distance / 256 < 224 {
            codes.push((distance / 256) as u8);
        } else {
            codes.push((224 + distance / 65_536) as u8);
            middle.push((distance / 256) as u8);
        }
    }
    taken.extend(bytes);
    planes
}

/// The `len` bytes that follow those `before`, or `None` if a reader must refuse the planes.
pub fn decode(planes: Planes, before: &[u8], len: usize) -> Option<Vec<u8>> {
    let mut planes = planes.map(|plane| plane.into_iter().map(usize::from));
    let [taken, fields, codes, more_literals, more_length, long, low, middle] = &mut planes;
    let (mut out, end, mut distance) = (before.to_vec(), before.len() + len, 0);
    for field in fields {
        let literals = length(field % 8, 7, more_literals, long)?;
        let copied = length(field / 8 + 3, 34, more_length, long)?;
        distance = match codes.next()? {
            255 => distance,
            code @ ..224 => low.next()? + 256 * code,
            code => low.next()? + 256 * middle.next()? + 65_536 * (code - 224),
        };
        if out.len() + literals + copied > end || distance == 0 {
            return None;
        }
        for _ in 0..literals {
            out.push(taken.next()? as u8);
        }
        for _ in 0..copied {
            out.push(out[out.len().checked_sub(distance)?]);
        }
    }
    out.extend(taken.map(|byte| byte as u8));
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
