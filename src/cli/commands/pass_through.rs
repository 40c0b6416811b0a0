//! `--pass-through`: input that is no huff file is copied as it is.

use std::io::{self, Read, Write};

use crate::stream::{self, Error, Refusal, Unseekable};

/// Enough to tell a stream's header from anything else.
const HEADER_LEN: u64 = 5;
/// Input that ends before this many bytes of the magic number is too short to be called huff data.
const TELLING: u64 = 3;

/// Gives `input` to `decompress` if it is a huff file, sound or not, and otherwise copies it.
pub fn copy_or<W: Write>(
    input: &mut (impl Read + Send),
    output: &mut W,
    decompress: impl FnOnce(&mut (dyn stream::Source + Send), &mut W) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut lead = Vec::new();
    input.take(HEADER_LEN).read_to_end(&mut lead).map_err(Error::Read)?;
    // A terminal would wait for more, even after its end.
    let rest = input.take(if lead.len() < HEADER_LEN as usize { 0 } else { u64::MAX });
    let mut whole = Unseekable(lead.chain(rest));
    if is_plain(&lead) { copy(&mut whole, output) } else { decompress(&mut whole, output) }
}

fn is_plain(lead: &[u8]) -> bool {
    match stream::list(lead, None) {
        Err(Error::Refused(Refusal::Truncated { offset })) => offset < TELLING,
        Err(Error::Refused(refusal)) => refusal.is_foreign(),
        _ => false,
    }
}

/// Unlike `io::copy`, this knows which side has failed.
fn copy(input: &mut impl Read, output: &mut impl Write) -> Result<(), Error> {
    let mut room = vec![0; 256 << 10];
    loop {
        match input.read(&mut room) {
            Ok(0) => return Ok(()),
            Ok(len) => output.write_all(&room[..len]).map_err(Error::Write)?,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(Error::Read(error)),
        }
    }
}
