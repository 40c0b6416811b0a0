//! The peer of `bench.py`: for each line `CALL THREADS REPEATS FILE` on standard input, prints the seconds
//! that one such call of the Rust library takes.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

fn main() -> Result<(), Box<dyn Error>> {
    for line in std::io::stdin().lines() {
        let line = line?;
        let [call, threads, repeats, path] = line.splitn(4, ' ').collect::<Vec<_>>()[..] else {
            return Err("a line needs four words".into());
        };
        let (options, repeats) =
            (huff::Options::default().threads(threads.parse()?), repeats.parse::<u32>()?);
        let bytes = std::fs::read(path)?;
        let (mut context, mut buffer) = (huff::Context::new(&options), vec![1; bytes.len() + 1024]);
        let packed = huff::compress_to_vec(&bytes, &options);
        let start = Instant::now();
        for _ in 0..repeats {
            // Many small calls would share a context.
            black_box(match (call, repeats) {
                ("compress", 1) => huff::compress_to_vec(&bytes, &options).len(),
                ("compress", _) => context.compress(&bytes, &mut buffer).len(),
                ("decompress", 1) => huff::decompress_to_vec(&packed, usize::MAX, &options)?.len(),
                _ => context.decompress(&packed, usize::MAX, &mut buffer)?.len(),
            });
        }
        println!("{}", start.elapsed().as_secs_f64() / f64::from(repeats));
    }
    Ok(())
}
