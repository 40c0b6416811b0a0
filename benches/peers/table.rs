//! The figures as text: a table for each file, and their geometric mean.

/// One codec on one file, or its geometric mean over several. Speeds are in MB of original a second.
#[derive(Clone, Copy)]
pub struct Row {
    pub codec: &'static str,
    /// In bytes. A mean has none.
    pub size: Option<usize>,
    pub percent: f64,
    pub compress: f64,
    pub decompress: f64,
}

/// The codecs that each speed is set against, where they ran.
const YARDSTICKS: [&str; 2] = ["huff0", "zstd -1"];

pub fn print(title: &str, rows: &[Row]) {
    let yardsticks: Vec<_> = rows.iter().filter(|row| YARDSTICKS.contains(&row.codec)).collect();
    let against: String = yardsticks.iter().map(|row| format!("{:>9}", row.codec)).collect();
    println!("\n{title}\n{:>36}{:>12}{against}{:>12}{against}", "size", "compress", "decompress");
    for row in rows {
        let speed = |field: fn(&Row) -> f64| {
            let ratios = yardsticks.iter().map(|peer| format!("{:8.2}x", field(row) / field(peer)));
            format!("{:12.0}{}", field(row), ratios.collect::<String>())
        };
        let size = row.size.map(|size| size.to_string()).unwrap_or_default();
        let speeds = speed(|row| row.compress) + &speed(|row| row.decompress);
        println!("  {:<15}{size:>11}{:7.1}%{speeds}", row.codec, row.percent);
    }
}

/// The mean of each codec that ran on all of these files.
pub fn means(files: &[Vec<Row>]) -> Vec<Row> {
    let mean = |&Row { codec, .. }: &Row| {
        let rows = files.iter().map(|rows| rows.iter().find(|row| row.codec == codec));
        let rows: Vec<&Row> = rows.collect::<Option<_>>()?;
        let of = |field: fn(&Row) -> f64| {
            (rows.iter().map(|row| field(row).ln()).sum::<f64>() / rows.len() as f64).exp()
        };
        let (compress, decompress) = (of(|row| row.compress), of(|row| row.decompress));
        Some(Row { codec, size: None, percent: of(|row| row.percent), compress, decompress })
    };
    files.first().into_iter().flatten().filter_map(mean).collect()
}
