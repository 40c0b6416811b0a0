//! What must hold for any base.

use std::io::Cursor;

use crate::payload::Form;
use crate::stream::{Census, forge, list};
use crate::{Base, Level, Options, compress_to_vec, decompress_to_vec};

fn base(bytes: &[u8]) -> Base {
    Base::new(Cursor::new(bytes.to_vec())).expect("a cursor seeks")
}

/// No preface or payload upsets the decoder. The preface gets a true check, so that it is read.
pub fn based(data: &[u8]) {
    let [low, high, size, rest @ ..] = data else { return };
    let (fields, payload) = rest.split_at(rest.len().min(usize::from(*size)));
    let len = usize::from(u16::from_le_bytes([*low, *high]) % 4096) + 1;
    // Zeros have checksums that do not change with the spans' offsets, and so can be hit.
    let options = Options::default().threads(1).base(base(&[0; 3000]));
    let form =
        [Form::Based, Form::SeveralBases, Form::Copies, Form::Patch][usize::from(high >> 4) % 4];
    let count = Vec::from_iter((form != Form::Based).then_some(1));
    let payload = [&count, fields, &crc32fast::hash(fields).to_le_bytes(), payload].concat();
    let file = forge::stream(&[(form, &vec![0; len], &payload)]);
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
    let (first, second) = old.split_at(old.len() / 16 * usize::from(repeats / 16));
    let options = Options::default().threads(1).level(level).bases([base(second), base(first)]);
    let file = compress_to_vec(&new, &options);
    assert!(decompress_to_vec(&file, new.len(), &options).expect("it is sound") == new);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fuzz::mutate;

    #[test]
    fn the_properties_hold_near_sound_inputs() {
        // 100 bytes, of which 4 from byte 2 on are in a span. Their differences are one run.
        let fields = [&[50][..], &[0; 8], &[1, 2, 4, 9], &crc32fast::hash(&[0; 4]).to_le_bytes()];
        let array = [0, 1, 0, 0, 1, 0, 0x99, 6, 0];
        mutate(based, &[&[99, 0, 17][..], &fields.concat(), &array].concat());
        mutate(based_round_trip, &[&[7, 9, 200], &*crate::samples::weights(1, 200, 4)].concat());
    }
}
