//! Compresses an input only to learn what comes of it.

use std::io::{self, Read, Write};
use std::thread;

use crate::cli::files::output::Output;
use crate::kernel::Kernel;
use crate::payload::Preset;
use crate::stream::{self, Census, Compressor, Error, Halt, Share, Threads, Unseekable};

/// The size of the stream, and what its chunks hold. It is listed as it is written, and not kept.
pub fn trial(
    kernel: Kernel,
    mut input: &mut (dyn Read + Send),
) -> Result<(u64, Vec<Share>), Error> {
    let mut compressor = Compressor::new(kernel, Threads::default(), Preset::DEFAULT);
    let mut compress =
        |output: &mut (dyn Write + Send)| compressor.compress(&mut input, output, &Halt::default());
    let piped = io::pipe().and_then(|(reader, writer)| {
        let lister = thread::Builder::new().spawn(|| {
            let mut census = Census::default();
            let totals = stream::list(Unseekable(reader), Some(&mut census))?;
            Ok((totals.compressed, census.contents))
        });
        Ok((lister?, writer))
    });
    let Ok((lister, mut writer)) = piped else {
        // If the system has no thread or pipe to give, the size alone will do.
        let mut output = Output::nowhere();
        return compress(&mut output).map(|()| (output.written, Vec::new()));
    };
    let compressed = compress(&mut writer);
    drop(writer);
    compressed.and(lister.join().expect("listing does not panic"))
}
