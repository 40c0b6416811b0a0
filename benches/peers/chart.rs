//! Draws speed against size, with a panel for each direction.

use crate::Row;

// In pixels.
const WIDTH: f64 = 340.0;
const HEIGHT: f64 = 240.0;
const LEFT: f64 = 60.0;
const TOP: f64 = 40.0;
const PANEL: f64 = LEFT + WIDTH + 30.0;

pub fn draw(rows: &[Row], kernel: &str) -> String {
    let compress = panel(rows, &format!("Compress, MB/s ({kernel})"), |row| row.compress);
    let decompress = panel(rows, &format!("Decompress, MB/s ({kernel})"), |row| row.decompress);
    let (width, height) = (2.0 * PANEL, TOP + HEIGHT + 50.0);
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' \
         font-family='sans-serif' font-size='12' fill='#1f2328'>\n\
         <rect width='{width}' height='{height}' rx='8' fill='#fff'/>\n\
         {compress}<g transform='translate({PANEL})'>\n{decompress}</g>\n</svg>\n"
    )
}

fn panel(rows: &[Row], title: &str, speed: fn(&Row) -> f64) -> String {
    let fastest = rows.iter().map(speed).fold(1.0, f64::max);
    let decade = 10f64.powf((fastest / 4.0).log10().floor());
    let step = (fastest / 4.0 / decade).ceil() * decade;
    let x = |percent: f64| LEFT + WIDTH * percent / 100.0;
    let y = |speed: f64| TOP + HEIGHT * (1.0 - speed / (5.0 * step));
    let text = |x: f64, y: f64, anchor: &str, text: &str| {
        format!("<text x='{x:.0}' y='{y:.0}' text-anchor='{anchor}'>{text}</text>\n")
    };

    let mut svg = text(x(50.0), TOP - 16.0, "middle", title);
    svg += &text(x(50.0), y(0.0) + 38.0, "middle", "size, as a share of the original");
    for tick in (0..=5).map(f64::from) {
        let (across, up) = (x(20.0 * tick), y(step * tick));
        svg += &format!(
            "<path d='M{LEFT} {up:.0}h{WIDTH}M{across:.0} {TOP}v{HEIGHT}' stroke='#e1e4e8'/>\n"
        );
        svg += &text(LEFT - 8.0, up + 4.0, "end", &format!("{:.0}", step * tick));
        svg += &text(across, y(0.0) + 18.0, "middle", &format!("{}%", 20.0 * tick));
    }
    for row in rows {
        let (across, up) = (x(row.percent), y(speed(row)));
        // huff's labels go left and the peers' right, since their points lie close together.
        let (colour, gap, anchor) = match row.codec {
            "huff" | "huff --best" => ("#b3410e", -9.0, "end"),
            _ => ("#0969da", 9.0, "start"),
        };
        svg += &format!("<circle cx='{across:.0}' cy='{up:.0}' r='4.5' fill='{colour}'/>\n");
        svg += &text(across + gap, up + 4.0, anchor, row.codec);
    }
    svg
}
