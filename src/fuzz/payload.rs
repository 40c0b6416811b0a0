//! What must hold for any payload.

use crate::array::Recipe;
use crate::array::oracle::encode_array;
use crate::base::{Bases, Prefaces};
use crate::block::Unread;
use crate::block::oracle::Nest;
use crate::kernel::{Kernel, SLACK};
use crate::payload::{DecodeError, Form, PayloadDecoder, PayloadError, oracle};

/// Decodes with rubbish in the slack, which must make no difference. If the form needs a base, the
/// payload is what follows a preface for all of `base`. If not, that comes before the chunk.
pub(crate) fn decode_payload(
    kernel: Kernel,
    form: Form,
    payload: &[u8],
    base: &[u8],
    len: usize,
) -> Result<Vec<u8>, PayloadError> {
    let (mut bases, mut payload) = (Bases::default(), payload.to_vec());
    if form.needs_base() {
        let prefaces;
        (bases, prefaces) = Prefaces::whole(base);
        payload.splice(..0, prefaces.to_bytes(form != Form::Based));
    }
    let (with_slack, before) =
        ([&payload[..], &[0xa5; SLACK]].concat(), if form.needs_base() { &[] } else { base });
    let (mut out, range) =
        ([before, &vec![0x5a; len + SLACK]].concat(), before.len()..before.len() + len);
    let input = Unread::new(&with_slack, payload.len());
    match PayloadDecoder::new(kernel, bases).decode(form, input, &mut out, range.clone()) {
        Ok(()) => Ok(out[range].to_vec()),
        Err(DecodeError::Damaged(error)) => Err(error),
        Err(DecodeError::Base(error)) => panic!("the base is the right one: {error}"),
    }
}

/// Gives what all of them made of the payload.
pub(crate) fn compare_with_oracle(
    form: Form,
    payload: &[u8],
    base: &[u8],
    len: usize,
) -> Option<Vec<u8>> {
    let expected = oracle::decode_payload(form, payload, base, len);
    for kernel in Kernel::all() {
        let found = decode_payload(kernel, form, payload, base, len);
        assert!(found.ok() == expected, "{}", kernel.name());
    }
    expected
}

/// With no checksum in the way, every kernel takes just what the oracle takes, to the same bytes.
pub fn payload(data: &[u8]) {
    let [form, low, high, payload @ ..] = data else { return };
    let len = usize::from(u16::from_le_bytes([*low, *high])) + 1;
    let base: Vec<u8> = data.iter().copied().cycle().take(len).collect();
    compare_with_oracle(Form::ALL[usize::from(*form) % Form::ALL.len()], payload, &base, len);
}

/// The kernels read what the oracle writes: in a plain form, and by the recipe that opens `data`.
pub(super) fn read_the_oracle(data: &[u8]) {
    let [form, nest, ..] = *data else { return };
    let form = Form::PLAIN[usize::from(form) % Form::PLAIN.len()];
    let nest = [Nest::None, Nest::Root, Nest::All][usize::from(nest) % 3];
    let base: Vec<u8> = data.iter().rev().copied().collect();
    let check = |form: Form, payload: &[u8]| {
        assert!(compare_with_oracle(form, payload, &base, data.len()).as_deref() == Some(data));
    };
    check(form, &oracle::encode_payload(form, data, nest));
    // The plain finder takes cubic time.
    if data.len() < 500 {
        for form in [Form::Repeats, Form::ShortRepeats] {
            check(form, &oracle::encode_payload(form, data, nest));
        }
    }
    for (form, base) in [(Form::Array, None), (Form::Based, Some(&*base))] {
        let recipe = Recipe::read(&mut Unread::new(data, data.len()), data.len(), base.is_some());
        // The indices of a palette may turn out wider than the recipe's columns allow for.
        if let Some(recipe) =
            recipe.ok().filter(|it| it.palette.is_none() || it.columns == 1 && it.differenced < 2)
        {
            let payload = encode_array(recipe, data, base);
            // With too many exceptions, it is no sound payload.
            let read =
                Recipe::read(&mut Unread::new(&payload, payload.len()), data.len(), base.is_some());
            read.inspect(|_| check(form, &payload)).ok();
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
        mutate(
            payload,
            &[&[1, 43, 1], &*oracle::encode_payload(Form::Bytes, &text, Nest::All)].concat(),
        );
    }
}
