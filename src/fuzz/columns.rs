//! What must hold for any table.

use super::payload::compare_with_oracle;
use crate::base::Matches;
use crate::kernel::Kernel;
use crate::payload::{Form, PayloadEncoder, Preset, payload_room};

/// Makes a table of `data`: its first byte picks the separator, and its lines are the rows' models, with
/// their digits changing. Some stray bytes of `data` lie between the rows.
fn table_of(data: &[u8]) -> Vec<u8> {
    let separator = b",\t; |"[data.first().map_or(0, |&byte| usize::from(byte) % 5)];
    let mut lines = data.split(|&byte| byte == b'\n').cycle();
    let (mut bytes, mut state) = (Vec::new(), 1u32);
    while bytes.len() < 20_000 {
        let line = lines.next().unwrap_or_default();
        for &byte in line {
            state = state.wrapping_mul(747_796_405).wrapping_add(1);
            match byte {
                b',' => bytes.push(separator),
                b'1'..=b'9' => bytes.push(b'0' + (state >> 24) as u8 % (byte - b'0' + 1)),
                b'?' if state >> 26 == 0 => bytes.push(data[state as usize / 256 % data.len()]),
                b'?' => {}
                _ => bytes.push(byte),
            }
        }
        bytes.push(b'\n');
    }
    bytes
}

/// Every kernel writes the same payload, which every kernel and the oracle read. Gives it and its form.
pub(crate) fn write_and_read(bytes: &[u8], preset: Preset) -> (Form, Vec<u8>) {
    let write = |kernel: Kernel| {
        let mut room = vec![0; payload_room(bytes.len(), &Matches::NONE)];
        let written =
            PayloadEncoder::new(kernel, preset).encode(bytes, 0, &Matches::NONE, &mut room);
        (
            written.form,
            if written.form == Form::Stored { bytes } else { &room[..written.size] }.to_vec(),
        )
    };
    let (form, payload) = write(Kernel::fastest());
    assert!(Kernel::all().into_iter().map(write).all(|it| it.0 == form && it.1 == payload));
    assert!(compare_with_oracle(form, &payload, &[], bytes.len()).as_deref() == Some(bytes));
    (form, payload)
}

/// A table comes back, and with a byte of its payload changed the kernels do as the oracle does.
pub fn columns(data: &[u8]) {
    let bytes = table_of(data);
    let (form, mut payload) = write_and_read(&bytes, Preset::DEFAULT);
    let at = crc32fast::hash(data) as usize;
    let len = payload.len();
    payload[at / 8 % len] ^= 1 << (at % 8);
    compare_with_oracle(form, &payload, &[], bytes.len());
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fuzz::mutate;

    #[test]
    fn the_properties_hold_near_a_table() {
        let seed = b"Oslo,-19.99?,2020-19-29,x\nRome,9.9,2020-19-29?,\"a,?b\"\n";
        assert_eq!(write_and_read(&table_of(seed), Preset::DEFAULT).0, Form::Columns);
        mutate(columns, seed);
    }
}
