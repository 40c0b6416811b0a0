//! Times huff beside its peers in one run: in memory, on one thread, taking turns.

mod chart;
mod codecs;
mod huff0;
mod measure;
#[path = "../../tests/common/samples.rs"]
mod samples;
mod sizes;
mod zxc;

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use walkdir::WalkDir;

use codecs::{Codec, Huff, Zstd};
use huff0::Huff0;
use measure::{Score, geometric_mean, measure};
use zxc::Zxc;

#[derive(Parser)]
struct Args {
    /// Files, or directories of them; with none, generated data
    paths: Vec<PathBuf>,
    /// Also draw speed against size, as SVG
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
    /// Only print a table of sizes, which needs pigz, lz4, zstd and gzip
    #[arg(long, conflicts_with = "chart")]
    sizes: bool,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

struct Sample {
    name: String,
    bytes: Vec<u8>,
}

/// One codec on one file, or its geometric mean over all of them.
#[derive(Clone, Copy)]
struct Row {
    codec: &'static str,
    percent: f64,
    compress: f64,
    decompress: f64,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let samples = load(&args.paths)?;
    let (default, best) = (Huff::new(false)?, Huff::new(true)?);
    let kernel = default.kernel();
    let mut codecs: Vec<Box<dyn Codec>> =
        vec![Box::new(default), Box::new(best), Box::new(Huff0::new())];
    if args.sizes {
        return sizes::print(&mut codecs, &samples);
    }
    codecs.extend([Box::new(Zxc::new(kernel)) as Box<dyn Codec>, Box::new(Zstd::new())]);

    println!("kernel: {kernel}; speeds in MB/s, each with its ratio to huff0 and to zxc");
    let mut files = Vec::new();
    for Sample { name, bytes } in &samples {
        let scores = measure(&mut codecs, bytes);
        let row = |(codec, score): (&mut Box<dyn Codec>, &Score)| Row {
            codec: codec.name(),
            percent: 100.0 * score.size as f64 / bytes.len() as f64,
            compress: score.compress,
            decompress: score.decompress,
        };
        let rows: Vec<Row> = codecs.iter_mut().zip(&scores).map(row).collect();
        print_rows(&format!("{name}, {} bytes", bytes.len()), &rows, &scores);
        files.push(rows);
    }
    let mean = |i: usize| {
        let of = |field: fn(&Row) -> f64| geometric_mean(files.iter().map(|rows| field(&rows[i])));
        let (compress, decompress) = (of(|row| row.compress), of(|row| row.decompress));
        Row { codec: codecs[i].name(), percent: of(|row| row.percent), compress, decompress }
    };
    let means: Vec<Row> = (0..codecs.len()).map(mean).collect();
    print_rows("geometric mean", &means, &[]);
    if let Some(path) = args.chart {
        fs::write(path, chart::draw(&means, kernel))?;
    }
    Ok(())
}

fn load(paths: &[PathBuf]) -> Result<Vec<Sample>> {
    if paths.is_empty() {
        let kinds = samples::every_kind(1, 8 << 20).into_iter().filter(|(name, _)| *name != "run");
        return Ok(kinds.map(|(name, bytes)| Sample { name: name.to_owned(), bytes }).collect());
    }
    let mut samples = Vec::new();
    for entry in paths.iter().flat_map(|path| WalkDir::new(path).sort_by_file_name()) {
        let entry = entry?;
        if entry.path().is_file() {
            let name = entry.file_name().to_string_lossy().escape_debug().to_string();
            samples.push(Sample { bytes: fs::read(entry.path()).context(name.clone())?, name });
        }
    }
    samples.retain(|sample| !sample.bytes.is_empty());
    ensure!(!samples.is_empty(), "there is no file with a byte in it to measure");
    Ok(samples)
}

fn print_rows(title: &str, rows: &[Row], scores: &[Score]) {
    println!("\n{title:<33}{:>23}{:>23}", "compress", "decompress");
    let peers: Vec<_> = rows.iter().filter(|row| matches!(row.codec, "huff0" | "zxc")).collect();
    for (i, row) in rows.iter().enumerate() {
        let speed = |field: fn(&Row) -> f64| {
            let ratios = peers.iter().map(|peer| format!("{:6.2}x", field(row) / field(peer)));
            format!("{:9.0}{}", field(row), ratios.collect::<String>())
        };
        let size = scores.get(i).map(|score| score.size.to_string()).unwrap_or_default();
        let speeds = speed(|row| row.compress) + &speed(|row| row.decompress);
        println!("  {:<12}{size:>11}{:7.1}%{speeds}", row.codec, row.percent);
    }
}
