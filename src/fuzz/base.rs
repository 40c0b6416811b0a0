//! What must hold for any base.

use std::io::Cursor;

use crate::base::{Matcher, Preface};
use crate::block::Unread;
use crate::payload::Form;
use crate::stream::{Census, forge, list};
use crate::{Base, Level, Options, compress_to_vec, decompress_to_vec};

fn base(bytes: &[u8]) -> Base {
    Base::new(Cursor::new(bytes.to_vec())).expect("a cursor seeks")
}

/// The text on either side of a zero byte is the header of a model. Whatever the two say, each
/// chunk gets a preface that reads back and gives the decoder the encoder's bytes.
pub fn headers(data: &[u8]) {
    let mut texts = data.splitn(2, |&byte| byte == 0);
    let [new, old] = [(); 2].map(|()| {
        let text = texts.next().unwrap_or(data);
        let tensors: Vec<u8> = (0..=u8::MAX).collect();
        [&(text.len() as u64).to_le_bytes(), text, &tensors].concat()
    });
    let (base, chunk_len) = (base(&old), 100);
    let mut matcher = Matcher::new(base.clone());
    for (start, chunk) in (0..).step_by(chunk_len).zip(new.chunks(chunk_len)) {
        let Some(matched) = matcher.next(start, chunk).expect("it is in memory") else { continue };
        let (mut written, mut fetched) = (vec![1; chunk.len()], vec![2; chunk.len()]);
        let bytes = matched.read(&mut written).expect("the spans lie in the base").to_bytes();
        let preface = Preface::read(&mut Unread::new(&bytes, bytes.len()), chunk.len());
        preface.expect("it is sound").fetch(Some(&base), &mut fetched).expect("it is the base");
        assert_eq!(written, fetched);
    }
}

/// No preface or payload upsets the decoder. The preface gets a true check, so that it is read.
pub fn based(data: &[u8]) {
    let [low, high, size, rest @ ..] = data else { return };
    let (fields, payload) = rest.split_at(rest.len().min(usize::from(*size)));
    let len = usize::from(u16::from_le_bytes([*low, *high]) % 4096) + 1;
    // Zeros have checksums that do not change with the spans' offsets, and so can be hit.
    let options = Options::default().threads(1).base(base(&[0; 3000]));
    let payload = [fields, &crc32fast::hash(fields).to_le_bytes(), payload].concat();
    let file = forge::stream(&[(Form::Based, &vec![0; len], &payload)]);
    let listed = list(&file[..], Some(&mut Census::default()));
    if let Ok(bytes) = decompress_to_vec(&file, len, &options) {
        assert!(bytes == vec![0; len] && listed.is_ok_and(|totals| totals.needs_base));
    }
}

/// Any file comes back against any other. Repeats of one text make the two long and alike.
pub fn based_round_trip(data: &[u8]) {
    let [level, repeats, cut, text @ ..] = data else { return };
    let (new, mut old) = (text.repeat(usize::from(repeats % 16)), text.repeat(8));
    old.truncate(old.len() * usize::from(*cut) / 255);
    old.iter_mut().step_by(usize::from(*level) + 1).for_each(|byte| *byte ^= 1);
    let level = [Level::Fast, Level::Default, Level::Best][usize::from(*level) % 3];
    let options = Options::default().threads(1).level(level).base(base(&old));
    let file = compress_to_vec(&new, &options);
    assert!(decompress_to_vec(&file, new.len(), &options).expect("it is sound") == new);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fuzz::mutate;
    use crate::models::model;

    #[test]
    fn the_properties_hold_near_sound_inputs() {
        let [new, old] = [["b", "x.a"], ["a", "b"]].map(|[first, second]| {
            model("", &[(first, &[]), (first, &[1; 40]), (second, &[1; 40])])
        });
        let text = |file: &[u8]| file[8..file.len() - 80].to_vec();
        mutate(headers, &[text(&new), vec![0], text(&old)].concat());

        // 100 bytes, of which 4 from byte 2 on are in a span. Their differences are one run.
        let fields = [&[50][..], &[0; 8], &[1, 2, 4, 9], &crc32fast::hash(&[0; 4]).to_le_bytes()];
        let array = [0, 1, 0, 0, 1, 0, 0x99, 6, 0];
        mutate(based, &[&[99, 0, 17][..], &fields.concat(), &array].concat());
        mutate(based_round_trip, &[&[7, 9, 200], &*crate::samples::weights(1, 200, 4)].concat());
    }
}
