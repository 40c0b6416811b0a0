//! Makes text of a table's bytes. A legacy code page is refused, since nothing says which it is.

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::explain::read::error::{Fault, Place, ReadError};

/// How a zip file, such as `.xlsx` and `.ods`, and an `.xls` file begin.
const WORKBOOKS: [&[u8]; 2] = [b"PK\x03\x04", b"\xd0\xcf\x11\xe0"];

/// The text, with every line end as `\n`.
pub fn text(file: &[u8]) -> Result<String, ReadError> {
    if WORKBOOKS.iter().any(|magic| file.starts_with(magic)) {
        return Err(Fault::Workbook.into());
    }
    // A byte-order mark overrides the guess.
    let mut decoder = guess(file).new_decoder();
    let room = decoder.max_utf8_buffer_length_without_replacement(file.len());
    let mut text = String::with_capacity(room.ok_or(Fault::LargeTable)?);
    let (result, _) = decoder.decode_to_string_without_replacement(file, &mut text, true);
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    let malformed = (result != DecoderResult::InputEmpty).then_some(text.len());
    if let Some(at) = text.find('\0').or(malformed) {
        return Err(Place::Line(text[..at].matches('\n').count() + 1).error(Fault::TableNotText));
    }
    // DOS ends a file with Ctrl-Z, and a file saved twice may have two marks.
    Ok(text.trim_start_matches('\u{feff}').trim_end_matches('\x1a').to_owned())
}

/// Every table has digits, and in UTF-16 each has a zero byte on one side.
fn guess(file: &[u8]) -> &'static Encoding {
    let pairs = file.as_chunks::<2>().0;
    let digits = |side: usize| {
        pairs.iter().filter(|pair| pair[side].is_ascii_digit() && pair[1 - side] == 0).count()
    };
    let zeros = file.iter().filter(|&&byte| byte == 0).count();
    match (digits(0), digits(1)) {
        _ if zeros < 2 => UTF_8,
        (little, big) if little > big => UTF_16LE,
        (little, big) if little < big => UTF_16BE,
        _ => UTF_8,
    }
}
