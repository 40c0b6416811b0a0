//! What must hold for any input. `tests/fuzz` feeds these functions, and so do the unit tests.

use crate::block::oracle::{self, Nest};
use crate::block::{BlockError, Form, PayloadDecoder};
use crate::explain::{Extras, Format, Lesson, Question, parse_bits, parse_code, parse_weights};
use crate::kernel::{Kernel, SLACK};
use crate::stream::{self, Census, Finding, InMemory};

/// Decodes with rubbish in the slack, which must make no difference.
pub(crate) fn decode_payload(
    kernel: Kernel,
    form: Form,
    payload: &[u8],
    len: usize,
) -> Result<Vec<u8>, BlockError> {
    let (with_slack, mut out) = ([payload, &[0xa5; SLACK]].concat(), vec![0x5a; len + SLACK]);
    PayloadDecoder::new(kernel).decode(form, &with_slack, payload.len(), &mut out, len)?;
    out.truncate(len);
    Ok(out)
}

pub(crate) fn compare_with_oracle(form: Form, payload: &[u8], len: usize) {
    let expected = oracle::decode_payload(form, payload, len);
    for kernel in Kernel::all() {
        assert!(decode_payload(kernel, form, payload, len).ok() == expected, "{}", kernel.name());
    }
}

/// With no checksum in the way, every kernel takes just what the oracle takes, to the same bytes.
pub fn payload(data: &[u8]) {
    let [form, low, high, payload @ ..] = data else { return };
    let len = usize::from(u16::from_le_bytes([*low, *high])) + 1;
    compare_with_oracle(Form::ALL[usize::from(*form) % Form::ALL.len()], payload, len);
}

/// A file that decodes is listed with its true length.
pub fn decompress(data: &[u8]) {
    let (listed, mut bytes) = (stream::list(data, Some(&mut Census::default())), Vec::new());
    if crate::decompress(data, &mut bytes, &crate::Options::default().threads(1)).is_ok() {
        assert_eq!(listed.ok().map(|totals| totals.original), Some(bytes.len() as u64));
    }
}

/// Recovery ends, and finds nothing to tell in a file that decodes.
pub fn recover(data: &[u8]) {
    // Filling forged gaps is bounded but slow, so the output is cut off early.
    let (mut room, mut findings) = (vec![0; 4 << 20], Vec::<Finding>::new());
    let mut rest = &mut room[..];
    let recovered = stream::recover(Kernel::fastest(), data, &mut rest, &mut |f| findings.push(f));
    let (unused, mut expected) = (rest.len(), Vec::new());
    if let Ok(len) = InMemory::new(Kernel::fastest()).decompress(data, &mut expected)
        && len <= room.len()
    {
        assert!(recovered.is_ok() && findings.is_empty(), "{findings:?}");
        assert!(room[..room.len() - unused] == expected[..len]);
    }
}

/// Every kernel writes the same file, which gives the input back and has hardly grown.
/// The kernels also read what the oracle writes.
pub fn round_trip(data: &[u8]) {
    if let [form, nest, ..] = *data {
        let form = Form::ALL[usize::from(form) % Form::ALL.len()];
        let nest = [Nest::None, Nest::Root, Nest::All][usize::from(nest) % 3];
        let payload = oracle::encode_payload(form, data, nest);
        for kernel in Kernel::all() {
            assert!(decode_payload(kernel, form, &payload, data.len()).as_deref() == Ok(data));
        }
    }
    // Repeats let a short input reach the code for long ones.
    let bytes = data.repeat(data.first().map_or(1, |&byte| 1 << (byte % 8).saturating_sub(2)));
    let mut limit = bytes.len() + 32 + bytes.len() / 10_000;
    for best in [false, true] {
        let mut first = None;
        for mut codec in Kernel::all().into_iter().map(InMemory::new) {
            let (mut packed, mut unpacked) = (Vec::new(), Vec::new());
            let size = codec.compress(&bytes, best, &mut packed);
            let len = codec.decompress(&packed[..size], &mut unpacked).expect("it is sound");
            assert!(unpacked[..len] == bytes && size <= limit);
            assert!(*first.get_or_insert_with(|| packed[..size].to_vec()) == packed[..size]);
            limit = size;
        }
    }
}

/// Any four lines, as `--freq`, `--code`, `--encode` and `--decode`, give an error or a lesson
/// that is safe to print.
pub fn explain(data: &[u8]) {
    let mut lines = data.split(|&byte| byte == b'\n');
    let mut line = || lines.next().unwrap_or_default();
    let inert = |text: String| assert!(text.chars().all(|c| c == '\n' || !c.is_control()));
    let question = Question {
        weights: parse_weights(line()).map_err(|error| inert(error.to_string())).ok(),
        code: parse_code(line()).map_err(|error| inert(error.to_string())).ok(),
        encode: Some(line().to_vec()),
        decode: parse_bits(line()).map_err(|error| inert(error.to_string())).ok(),
        counted: None,
    };
    let Ok(lesson) = Lesson::new(question).map_err(|error| inert(error.to_string())) else {
        return;
    };
    for format in [Format::Text, Format::Json, Format::Dot, Format::Svg] {
        let shown = lesson.show(format, Extras { tree: true, steps: true }).expect("it prints");
        assert!(format != Format::Json || !shown.contains("null"), "a figure is not a number");
        inert(shown);
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::samples;

    /// Feeds `target` the seed, and then the seed with some bytes changed.
    fn mutate(target: fn(&[u8]), seed: &[u8]) {
        let mut rng = Rng::with_seed(1);
        for round in 0..200 {
            let mut data = seed.to_vec();
            for _ in 0..round % 4 {
                data[rng.usize(..seed.len())] = seed[rng.usize(..seed.len())] ^ rng.u8(..2);
            }
            target(&data);
        }
    }

    #[test]
    fn the_properties_hold_near_sound_inputs() {
        let (text, mut file) = (samples::text(1, 300), Vec::new());
        crate::compress(&text[..], &mut file, &crate::Options::default()).unwrap();
        mutate(payload, &[&[1, 43, 1], &*oracle::encode_block(&text, Nest::All)].concat());
        mutate(decompress, &file);
        mutate(recover, &file);
        mutate(round_trip, &text);
        mutate(explain, b"a=1,b=0.5,0x1b=20\na=0,b=10,0x1b=11\nab\n01011");
    }
}
