//! The table of sizes in `docs/benchmarks.md`.

use crate::Sample;
use crate::codecs::Codec;

pub fn print(codecs: &mut [Box<dyn Codec>], samples: &[Sample]) {
    let names: Vec<_> = codecs.iter().map(|codec| codec.name()).collect();
    println!("| File | Bytes | {} |", names.join(" | "));
    println!("|---|{}", "--:|".repeat(1 + names.len()));
    for sample @ Sample { name, bytes } in samples {
        let mut sizes = Vec::new();
        for codec in &mut *codecs {
            sizes.push(codec.prepare(sample).then(|| codec.compress(bytes, &mut Vec::new())));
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
}
