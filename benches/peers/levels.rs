//! Sets each level of huff against zstd's of that number.

use crate::table::Row;

/// Size, and the speeds of compressing and decompressing, as ratios to the peer's.
fn ratios(rows: &[Row], codec: &str) -> Option<[f64; 3]> {
    let peer =
        if codec == "huff --fast" { "zstd -1".to_owned() } else { codec.replace("huff", "zstd") };
    let [ours, theirs] = [codec, &peer].map(|name| rows.iter().find(|row| row.codec == name));
    let (ours, theirs) = ours.zip(theirs).filter(|_| peer != codec)?;
    Some([
        ours.percent / theirs.percent,
        ours.compress / theirs.compress,
        ours.decompress / theirs.decompress,
    ])
}

/// Each mean, and after it the file that does worst.
pub fn print(means: &[Row], files: &[Vec<Row>], names: &[&str]) {
    println!(
        "\nagainst zstd at the same level: size, compress and decompress, each with its worst file"
    );
    for (codec, mean) in means.iter().filter_map(|row| Some((row.codec, ratios(means, row.codec)?)))
    {
        print!("  {codec:<12}");
        for (i, sign) in [1.0, -1.0, -1.0].into_iter().enumerate() {
            let each = files
                .iter()
                .zip(names)
                .filter_map(|(rows, name)| Some((ratios(rows, codec)?[i], name)));
            if let Some((worst, name)) = each.max_by(|a, b| (sign * a.0).total_cmp(&(sign * b.0))) {
                print!("{:8.3}x ({worst:.2}x {name:<12.12})", mean[i]);
            }
        }
        println!();
    }
}
