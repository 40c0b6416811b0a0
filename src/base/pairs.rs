//! Finds for each tensor of a model its counterpart in the base: one of the same type and shape that has
//! the same name but for a prefix, or failing that the same place.

use std::cmp::Ordering;

use super::Span;
use super::safetensors::{Tensor, tensors};

/// The spans of a model, in its order, from its header and that of a base of `base_len` bytes.
/// `None` if the two have no tensor in common.
pub fn pair(header: &[u8], base_header: &[u8], base_len: u64) -> Option<Vec<Span>> {
    let (data, base_data) = (header.len() as u64, base_header.len() as u64);
    let (ours, mut theirs) = (tensors(header)?, tensors(base_header)?);
    theirs.retain(|tensor| base_data + tensor.start + tensor.len <= base_len);
    let has_twin = |tensor: &Tensor| {
        let at = theirs.partition_point(|other| other.start < tensor.start);
        theirs.get(at).is_some_and(|other| (other.start, other.kind) == (tensor.start, tensor.kind))
    };
    let in_place: Vec<bool> = ours.iter().map(has_twin).collect();
    theirs.sort_unstable_by(|a, b| by_name(a, b).then(a.start.cmp(&b.start)));

    // Headers of different lengths are out of step, so their differences would be noise.
    let mut spans =
        Vec::from_iter((data == base_data).then_some(Span { start: 0, len: data, offset: 0 }));
    let mut any = false;
    for (tensor, in_place) in ours.iter().zip(in_place) {
        let counterpart = namesake(tensor, &theirs).or(in_place.then_some(tensor.start));
        let Some(counterpart) = counterpart else { continue };
        let span =
            Span { start: data + tensor.start, len: tensor.len, offset: base_data + counterpart };
        match spans.last_mut() {
            // Tensors do not overlap in a sound file, and spans must not.
            Some(last) if last.end() > span.start => continue,
            Some(last) if (last.end(), last.reach()) == (span.start, span.offset) => {
                last.len += span.len
            }
            _ => spans.push(span),
        }
        any = true;
    }
    any.then_some(spans)
}

/// Where the tensor with the likest name starts. In this order it is one of two neighbours.
fn namesake(tensor: &Tensor, sorted: &[Tensor]) -> Option<u64> {
    let at = sorted.partition_point(|other| by_name(other, tensor).is_lt());
    let neighbours = sorted[at.saturating_sub(1)..].iter().take(at.min(1) + 1);
    let alike = neighbours.filter(|other| other.kind == tensor.kind);
    let ranked = alike.filter_map(|other| Some((likeness(tensor.name, other.name)?, other.start)));
    ranked.max_by_key(|&(likeness, _)| likeness).map(|(_, start)| start)
}

fn by_name(a: &Tensor, b: &Tensor) -> Ordering {
    a.kind.cmp(&b.kind).then_with(|| parts(a.name).cmp(parts(b.name)))
}

/// How many parts two names share at their ends, if what comes before can be a mere prefix.
fn likeness(a: &[u8], b: &[u8]) -> Option<usize> {
    let shared = parts(a).zip(parts(b)).take_while(|(a, b)| a == b).count();
    let prefixes = || [a, b].map(|name| parts(name).skip(shared));
    let is_whole = prefixes().iter_mut().any(|prefix| prefix.next().is_none());
    // With two prefixes, `layer.1.weight` must not pass for `layer.2.weight` or `head.weight`.
    let is_numbered =
        || prefixes().into_iter().flatten().any(|part| part.iter().all(u8::is_ascii_digit));
    (is_whole || shared > 1 && !is_numbered()).then_some(shared)
}

/// The parts of a name from the last on. Older models say `gamma` and `beta` in their norms.
fn parts(name: &[u8]) -> impl Iterator<Item = &[u8]> {
    name.rsplit(|&byte| byte == b'.').map(|part| match part {
        b"gamma" => b"weight".as_slice(),
        b"beta" => b"bias",
        part => part,
    })
}
