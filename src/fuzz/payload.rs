//! What must hold for any payload.

use crate::array::{Form, PayloadDecoder};
use crate::block::BlockError;
use crate::block::oracle::{self, Nest};
use crate::kernel::{Kernel, SLACK};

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

/// The kernels read what the oracle writes.
pub(super) fn read_the_oracle(data: &[u8]) {
    if let [form, nest, ..] = *data {
        let form = Form::ALL[usize::from(form) % Form::ALL.len()];
        let nest = [Nest::None, Nest::Root, Nest::All][usize::from(nest) % 3];
        let payload = oracle::encode_payload(form, data, nest);
        for kernel in Kernel::all() {
            assert!(decode_payload(kernel, form, &payload, data.len()).as_deref() == Ok(data));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fuzz::mutate;

    #[test]
    fn the_properties_hold_near_sound_inputs() {
        let text = crate::samples::text(1, 300);
        mutate(payload, &[&[1, 43, 1], &*oracle::encode_block(&text, Nest::All)].concat());
    }
}
