//! Times huff beside its peers in one run: in memory, on one thread, taking turns.

mod chart;
mod codecs;
mod huff0;
mod layout;
mod levels;
mod machine;
mod measure;
mod pcodec;
#[path = "../../tests/common/samples.rs"]
mod samples;
mod sizes;
mod table;
mod zxc;

use std::fs;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::{Parser, ValueEnum};
use walkdir::WalkDir;

use codecs::{Codec, Gzip, Huff, Lz4, Xz, Zstd};
use huff0::Huff0;
use layout::Layout;
use measure::measure;
use pcodec::Pcodec;
use table::Row;
use zxc::Zxc;

#[derive(Parser)]
struct Args {
    /// Files, or directories of them, each with its own means; with none, generated data
    paths: Vec<PathBuf>,
    /// Measure only these codecs
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    only: Vec<Choice>,
    /// The levels of huff and of zstd; with none, 1 to 19
    #[arg(long, value_name = "N", value_delimiter = ',', value_parser = clap::value_parser!(i32).range(1..=19))]
    levels: Vec<i32>,
    /// Take the median of this many rounds, or of as many as compress in a second
    #[arg(long, value_name = "N", default_value = "11")]
    rounds: NonZeroUsize,
    /// Also draw speed against size, as SVG
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
    /// Only print a table of sizes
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

/// Files that have their means, and their part of the chart, in common.
struct Corpus {
    name: String,
    samples: Vec<Sample>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Choice {
    /// huff --fast
    Fast,
    /// huff at each level
    Huff,
    /// huff --fast -H
    FastHuffman,
    /// huff -H
    Huffman,
    Huff0,
    Zxc,
    /// zstd at each level
    Zstd,
    Lz4,
    Gzip,
    Xz,
    Pcodec,
}

impl Choice {
    fn codecs(self, kernel: &str, levels: &[i32]) -> Vec<Box<dyn Codec>> {
        let each = |codec: fn(i32) -> Box<dyn Codec>| levels.iter().copied().map(codec).collect();
        vec![match self {
            Self::Huff => {
                return each(|level| {
                    Box::new(Huff::new(format!("huff -{level}").leak(), level, false))
                });
            }
            Self::Zstd => return each(|level| Box::new(Zstd::new(level))),
            Self::Fast => Box::new(Huff::new("huff --fast", -1, false)),
            Self::FastHuffman => Box::new(Huff::new("huff --fast -H", -1, true)),
            Self::Huffman => Box::new(Huff::new("huff -H", 0, true)),
            Self::Huff0 => Box::new(Huff0::new()),
            Self::Zxc => Box::new(Zxc::new(kernel)),
            Self::Lz4 => Box::new(Lz4),
            Self::Gzip => Box::new(Gzip),
            Self::Xz => Box::new(Xz),
            Self::Pcodec => Box::new(Pcodec::default()),
        }]
    }
}

impl Args {
    fn wants(&self, choice: Choice, samples: &[Sample]) -> bool {
        let is_array = |sample: &Sample| Layout::of_file(&sample.name, &sample.bytes).is_some();
        match choice {
            Choice::Pcodec if !samples.iter().any(is_array) => false,
            _ if !self.only.is_empty() => self.only.contains(&choice),
            // A table of sizes is for choosing a compressor, and these are only coders.
            Choice::FastHuffman | Choice::Huffman | Choice::Huff0 | Choice::Zxc => !self.sizes,
            _ => true,
        }
    }
}

fn main() -> Result<()> {
    let args = Args::parse();
    let kernel = machine::kernel()?;
    let machine = format!("{}, with the {kernel} kernel", machine::cpu());
    if !args.sizes {
        println!("{machine}. Speeds are in MB/s, each with its ratio to the peers named after it.");
    }
    let levels = if args.levels.is_empty() { (1..=19).collect() } else { args.levels.clone() };
    let mut charted = Vec::new();
    for Corpus { name, samples } in corpora(&args.paths)? {
        let choices = Choice::value_variants().iter().filter(|&&it| args.wants(it, &samples));
        let mut codecs: Vec<_> =
            choices.flat_map(|choice| choice.codecs(&kernel, &levels)).collect();
        ensure!(!codecs.is_empty(), "pcodec takes only files whose type of number is known");
        if args.sizes {
            sizes::print(&mut codecs, &samples);
        } else {
            let means = time(&mut codecs, &name, &samples, args.rounds.get());
            charted.push((name, means));
        }
    }
    if let Some(path) = &args.chart {
        let written = fs::write(path, chart::draw(&charted, &machine));
        written.with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(())
}

/// Prints a table for each sample and one of their means, and returns that.
fn time(codecs: &mut [Box<dyn Codec>], name: &str, samples: &[Sample], rounds: usize) -> Vec<Row> {
    let (mut files, mut names) = (Vec::new(), Vec::new());
    for sample in samples {
        let rows = measure(codecs, sample, rounds);
        if !rows.is_empty() {
            table::print(&format!("{}, {} bytes", sample.name, sample.bytes.len()), &rows);
            files.push(rows);
            names.push(&*sample.name);
        }
    }
    let means = table::means(&files);
    table::print(&format!("geometric mean: {name}"), &means);
    levels::print(&means, &files, &names);
    // Means compare only over the same files, so pcodec's may need a table of their own.
    if means.len() < codecs.len() {
        files.retain(|rows| rows.len() == codecs.len());
        table::print("geometric mean of the arrays of numbers", &table::means(&files));
    }
    means
}

/// One for each directory, and one for all the files that are named.
fn corpora(paths: &[PathBuf]) -> Result<Vec<Corpus>> {
    if paths.is_empty() {
        let kinds = samples::every_kind(1, 8 << 20).into_iter().filter(|(name, _)| *name != "run");
        let samples = kinds.map(|(name, bytes)| Sample { name: name.to_owned(), bytes }).collect();
        return Ok(vec![Corpus { name: "generated data".to_owned(), samples }]);
    }
    let (directories, files): (Vec<_>, Vec<_>) = paths.iter().partition(|path| path.is_dir());
    let groups = directories.chunks(1).chain([&files[..]]);
    groups.filter(|paths| !paths.is_empty()).map(load).collect()
}

fn load(paths: &[&PathBuf]) -> Result<Corpus> {
    let name_of = |path: &Path| {
        path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().escape_debug().to_string()
    };
    let mut samples = Vec::new();
    for entry in paths.iter().flat_map(|path| WalkDir::new(path).sort_by_file_name()) {
        let entry = entry?;
        if entry.path().is_file() {
            let name = name_of(entry.path());
            samples.push(Sample { bytes: fs::read(entry.path()).context(name.clone())?, name });
        }
    }
    let name = paths.iter().map(|path| name_of(path)).collect::<Vec<_>>().join(", ");
    samples.retain(|sample| !sample.bytes.is_empty());
    ensure!(!samples.is_empty(), "{name}: there is no file with a byte in it to measure");
    Ok(Corpus { name, samples })
}
