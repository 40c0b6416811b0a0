//! The table of sizes in `docs/benchmarks.md`.

use std::io::{Seek, Write};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::Sample;
use crate::codecs::Codec;

const TOOLS: [&[&str]; 4] = [&["pigz", "-H"], &["lz4"], &["zstd", "-1"], &["gzip"]];

pub fn print(codecs: &mut [Box<dyn Codec>], samples: &[Sample]) -> Result<()> {
    let names = codecs.iter().map(|codec| codec.name().to_owned());
    let names: Vec<_> = names.chain(TOOLS.map(|tool| tool.join(" "))).collect();
    println!("| File | Bytes | {} |", names.join(" | "));
    println!("|---|{}", "--:|".repeat(1 + names.len()));
    for sample @ Sample { name, bytes } in samples {
        let mut sizes = Vec::new();
        for codec in &mut *codecs {
            sizes.push(codec.prepare(sample).then(|| codec.compress(bytes, &mut Vec::new())));
        }
        for tool in TOOLS {
            sizes.push(Some(size_with(tool, bytes)?));
        }
        let smallest = sizes.iter().flatten().min();
        let share = |size: &usize| format!("{:.1}", 100.0 * *size as f64 / bytes.len() as f64);
        let cell = |size: &Option<usize>| match size {
            Some(size) if Some(size) == smallest => format!("**{}**", share(size)),
            Some(size) => share(size),
            None => String::new(),
        };
        let cells: Vec<_> = sizes.iter().map(cell).collect();
        println!("| {name} | {} | {} |", bytes.len(), cells.join(" | "));
    }
    Ok(())
}

/// The tool reads standard input, so that it stores no name.
fn size_with(tool: &[&str], bytes: &[u8]) -> Result<usize> {
    let mut input = tempfile::tempfile()?;
    input.write_all(bytes)?;
    input.rewind()?;
    let output = Command::new(tool[0]).args(&tool[1..]).arg("-c").stdin(input).output();
    let output = output.with_context(|| format!("cannot run {}", tool[0]))?;
    ensure!(output.status.success(), "{} failed", tool[0]);
    Ok(output.stdout.len())
}
