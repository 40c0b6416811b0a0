//! Draws speed against size, with a panel for each corpus and direction.

use crate::table::Row;

// In pixels.
const WIDTH: f64 = 340.0;
const HEIGHT: f64 = 220.0;
const LEFT: f64 = 60.0;
const TOP: f64 = 90.0;
const PANEL: f64 = LEFT + WIDTH + 30.0;
const ROW: f64 = HEIGHT + 85.0;
/// A line of text, and a generous guess at a letter.
const LINE: f64 = 14.0;
const LETTER: f64 = 6.6;
const DOT: f64 = 3.5;

const OURS: &str = "#b3410e";
const THEIRS: &str = "#0969da";
const GREY: &str = "#59636e";
const BETTER: &str = "↖ better: smaller and faster";

pub fn draw(corpora: &[(String, Vec<Row>)], machine: &str) -> String {
    let mut panels = String::new();
    for (i, (name, rows)) in corpora.iter().enumerate() {
        let compress = panel(rows, &format!("{name}: compress, MB/s"), |row| row.compress);
        let decompress = panel(rows, &format!("{name}: decompress, MB/s"), |row| row.decompress);
        for (across, panel) in [(0.0, compress), (PANEL, decompress)] {
            panels +=
                &format!("<g transform='translate({across} {})'>\n{panel}</g>\n", ROW * i as f64);
        }
    }
    let (width, height) = (2.0 * PANEL, TOP + ROW * corpora.len() as f64 - 35.0);
    let title = text(PANEL, 26.0, "middle", "Speed against size");
    let machine = text(PANEL, 46.0, "middle", &format!("One thread, in memory, on {machine}"));
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' \
         font-family='sans-serif' font-size='12' fill='#1f2328'>\n\
         <rect width='{width}' height='{height}' rx='8' fill='#fff'/>\n\
         <g font-size='16' font-weight='bold'>{title}</g>\n<g fill='{GREY}'>{machine}</g>\n\
         {panels}</svg>\n"
    )
}

fn panel(rows: &[Row], title: &str, speed: fn(&Row) -> f64) -> String {
    let span = |of: fn(&Row) -> f64| {
        (rows.iter().map(of).fold(f64::MAX, f64::min), rows.iter().map(of).fold(0.0, f64::max))
    };
    let ((slowest, fastest), (smallest, largest)) = (span(speed), span(|row| row.percent));
    // Speeds are on a scale of ratios, whose top is left to the hint.
    let (bottom, top) =
        ((slowest / 1.3).ln(), (fastest * 1.3).ln() + (fastest / slowest).ln() / 10.0);
    let points_a_tick = ((largest - smallest) / 4.0).ceil().max(1.0);
    let left = (smallest - points_a_tick / 4.0).floor().max(0.0);
    let x = |percent: f64| LEFT + WIDTH * (percent - left) / (5.0 * points_a_tick);
    let y = |speed: f64| TOP + HEIGHT * (top - speed.ln()) / (top - bottom);

    let mut svg = text(LEFT + WIDTH / 2.0, TOP - 12.0, "middle", title);
    svg += &text(
        LEFT + WIDTH / 2.0,
        TOP + HEIGHT + 38.0,
        "middle",
        "size, as a share of the original",
    );
    for percent in (0..=5).map(|tick| left + points_a_tick * f64::from(tick)) {
        svg += &format!("<path d='M{:.0} {TOP}v{HEIGHT}' stroke='#e1e4e8'/>\n", x(percent));
        svg += &text(x(percent), TOP + HEIGHT + 18.0, "middle", &format!("{percent}%"));
    }
    let ticks = (0..6).flat_map(|decade| [1.0, 3.0].map(|digit| digit * 10f64.powi(decade)));
    for tick in ticks.filter(|tick| (bottom..top).contains(&tick.ln())) {
        svg += &format!("<path d='M{LEFT} {:.0}h{WIDTH}' stroke='#e1e4e8'/>\n", y(tick));
        svg += &text(LEFT - 8.0, y(tick) + 4.0, "end", &tick.to_string());
    }
    for (tool, colour) in [("huff", OURS), ("zstd", THEIRS)] {
        let levels = rows
            .iter()
            .filter(|row| row.codec.starts_with(&format!("{tool} -")) && !row.codec.ends_with('H'));
        let points: Vec<_> =
            levels.map(|row| format!("{:.0},{:.0}", x(row.percent), y(speed(row)))).collect();
        svg +=
            &format!("<polyline points='{}' fill='none' stroke='{colour}'/>\n", points.join(" "));
    }
    let hint = Patch::of_text(BETTER, LEFT + 6.0, TOP + 13.0);
    svg +=
        &format!("<g fill='{GREY}'>{}</g>\n", text(hint.left, hint.middle + 4.0, "start", BETTER));

    let points: Vec<_> = rows.iter().map(|row| (x(row.percent), y(speed(row)))).collect();
    let dot = |&(x, y): &(f64, f64)| Patch { left: x - DOT, width: 2.0 * DOT, middle: y };
    let mut taken: Vec<_> = points.iter().map(dot).chain([hint]).collect();
    for (row, &(x, y)) in rows.iter().zip(&points) {
        let ours = row.codec.split(' ').next() == Some("huff");
        let colour = if ours {
            OURS
        } else if row.codec.starts_with("zstd") {
            THEIRS
        } else {
            GREY
        };
        // On a curve, only the first level says whose it is.
        let level = row.codec.strip_prefix("huff -").or(row.codec.strip_prefix("zstd -"));
        let name = level
            .filter(|level| level.parse().is_ok_and(|level: u8| level > 1))
            .unwrap_or(row.codec);
        let label = free_patch(name, x, y, ours, &taken);
        let (edge, anchor) =
            if label.left < x { (label.right(), "end") } else { (label.left, "start") };
        svg += &format!("<g fill='{colour}'><circle cx='{x:.0}' cy='{y:.0}' r='{DOT}'/>\n");
        if label.middle != y {
            svg += &format!(
                "<path d='M{x:.0} {y:.0}L{edge:.0} {:.0}' stroke='{colour}'/>\n",
                label.middle
            );
        }
        svg += &format!("{}</g>\n", text(edge, label.middle + 4.0, anchor, name));
        taken.push(label);
    }
    svg
}

/// A part of a panel, one line high.
#[derive(Clone, Copy)]
struct Patch {
    left: f64,
    width: f64,
    middle: f64,
}

impl Patch {
    fn of_text(text: &str, left: f64, middle: f64) -> Self {
        Self { left, width: LETTER * text.chars().count() as f64, middle }
    }

    fn right(&self) -> f64 {
        self.left + self.width
    }

    fn overlaps(&self, other: &Self) -> bool {
        self.left < other.right()
            && other.left < self.right()
            && (self.middle - other.middle).abs() < LINE
    }

    fn is_in_panel(&self) -> bool {
        self.left >= LEFT
            && self.right() <= PANEL
            && (TOP..TOP + HEIGHT - 2.0).contains(&self.middle)
    }
}

/// The nearest free place for a label beside its point. huff's try the left first and the peers'
/// the right, since their points lie close together.
fn free_patch(label: &str, x: f64, y: f64, left_first: bool, taken: &[Patch]) -> Patch {
    let right = Patch::of_text(label, x + 2.0 * DOT, y);
    let left = Patch { left: x - 2.0 * DOT - right.width, ..right };
    let sides = if left_first { [left, right] } else { [right, left] };
    let shifts = (0..HEIGHT as u32).step_by(4).map(f64::from).flat_map(|shift| [-shift, shift]);
    let mut patches =
        shifts.flat_map(|shift| sides.map(|side| Patch { middle: y + shift, ..side }));
    let is_free =
        |patch: &Patch| patch.is_in_panel() && !taken.iter().any(|other| patch.overlaps(other));
    patches.find(is_free).unwrap_or(sides[0])
}

fn text(x: f64, y: f64, anchor: &str, text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;");
    format!("<text x='{x:.0}' y='{y:.0}' text-anchor='{anchor}'>{text}</text>\n")
}
