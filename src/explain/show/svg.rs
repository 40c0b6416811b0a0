//! A lesson's tree as a picture with a legend. It brings its own background, so it reads the same
//! on light and dark pages.

use super::label::{Label, NodeRole, codewords_stack, labels};
use super::layout::{Arrangement, CHAR, FONT, GAP, Growth, LINE, PAD, ROW, Rect, STEM};
use crate::explain::Lesson;
use crate::explain::radix::digits;
use crate::text::width;

const MARGIN: usize = 20;
/// A tree that would be wider than this grows to the right.
const WIDEST_DOWNWARD: usize = 1200;

pub fn show(lesson: &Lesson) -> String {
    let trie = &lesson.trie;
    let mut layout = Arrangement::new(trie, labels(lesson, true), Growth::Down);
    if layout.width() > WIDEST_DOWNWARD || !codewords_stack(lesson) {
        layout = Arrangement::new(trie, labels(lesson, true), Growth::Right);
    }
    let mut tree = Canvas::default();
    for (at, node) in trie.nodes().iter().enumerate() {
        for (&digit, &child) in &node.children {
            tree.edge(layout.rects[at], layout.rects[child], digit, layout.growth);
        }
        tree.node(layout.rects[at], &layout.labels[at], layout.growth);
    }
    let (legend, size) = legend(lesson, &layout);

    let top = MARGIN + size.height + MARGIN;
    let inner = layout.width().max(size.width);
    let (width, height) = (inner + 2 * MARGIN, top + layout.height() + MARGIN);
    let legend = legend.group("legend", MARGIN, MARGIN);
    let tree = tree.group("tree", MARGIN + (inner - layout.width()) / 2, top);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n\
         <title>The tree of a prefix code</title>\n\
         <rect width=\"{width}\" height=\"{height}\" rx=\"8\" fill=\"#fff\"/>\n\
         {legend}{tree}</svg>\n"
    )
}

/// A sample of each thing in the picture, with its meaning beside it, and the room that takes.
fn legend(lesson: &Lesson, layout: &Arrangement) -> (Canvas, Rect) {
    let weight = lesson.kind.map(|kind| kind.heading());
    let sample = |role, parts: &[Option<&str>]| {
        Some(Label { role, parts: parts.iter().flatten().map(|&part| part.to_owned()).collect() })
    };
    let branch = if weight.is_some() { "a branch: the sum of its leaves" } else { "a branch" };
    let edge = format!("an edge: the next {} of the codeword", lesson.radix.noun());
    let mut rows = vec![
        (sample(NodeRole::Leaf, &[Some("symbol"), weight, Some("codeword")]), "a leaf"),
        (sample(NodeRole::Branch, &[weight]), branch),
        (None, &edge),
    ];
    if layout.labels.iter().any(|label| label.role == NodeRole::Dummy) {
        rows.push((
            sample(NodeRole::Dummy, &[Some("(dummy)")]),
            "a leaf added to fill the first merge",
        ));
    }

    let (mut canvas, mut size) = (Canvas::default(), Rect::default());
    for (sample, meaning) in rows {
        let at = Rect { y: size.height, height: ROW, ..Rect::default() };
        let end = if let Some(label) = sample {
            let rect = Rect { y: at.y, ..Rect::around(&label, Growth::Right) };
            canvas.node(rect, &label, Growth::Right);
            rect.width
        } else {
            canvas.edge(at, Rect { x: STEM + CHAR, ..at }, 0, Growth::Right);
            STEM + CHAR
        };
        canvas.text((end + GAP, at.centre().1), " text-anchor=\"start\" fill=\"#57606a\"", meaning);
        size.width = size.width.max(end + GAP + width(meaning) * CHAR);
        size.height += ROW + PAD;
    }
    (canvas, size)
}

/// Three layers, from the back to the front.
#[derive(Default)]
struct Canvas {
    lines: String,
    shapes: String,
    texts: String,
}

impl Canvas {
    /// An edge runs across the lanes and then along its child's, so it passes behind no other node.
    fn edge(&mut self, parent: Rect, child: Rect, digit: u8, growth: Growth) {
        let ((from_x, from_y), (to_x, to_y)) = (parent.centre(), child.centre());
        let (path, (x, y)) = match growth {
            Growth::Down => (format!("H{to_x}V{}", child.y), (to_x, child.y - STEM * 2 / 3)),
            Growth::Right => (format!("V{to_y}H{}", child.x), (child.x - STEM / 2, to_y)),
        };
        self.lines += &format!("<path d=\"M{from_x} {from_y}{path}\"/>\n");
        self.shapes +=
            &format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"7\" fill=\"#fff\" stroke=\"none\"/>\n");
        self.text((x, y), " fill=\"#b3410e\"", &digits(&[digit]));
    }

    fn node(&mut self, rect: Rect, label: &Label, growth: Growth) {
        let Rect { x, y, width: wide, height } = rect;
        let (round, paint) = match label.role {
            NodeRole::Branch => (height / 2, "fill=\"#f3f4f6\""),
            NodeRole::Leaf => (3, "fill=\"#dcecff\""),
            NodeRole::Dummy => (3, "fill=\"#fff\" stroke-dasharray=\"4 3\""),
        };
        self.shapes += &format!(
            "<rect x=\"{x}\" y=\"{y}\" width=\"{wide}\" height=\"{height}\" rx=\"{round}\" {paint}/>\n"
        );
        let mut left = x + PAD;
        for (i, part) in label.parts.iter().enumerate() {
            let middle = match growth {
                Growth::Down => (rect.centre().0, y + PAD + i * LINE + LINE / 2),
                Growth::Right if label.parts.len() == 1 => rect.centre(),
                Growth::Right => (left + width(part) * CHAR / 2, rect.centre().1),
            };
            left += width(part) * CHAR + GAP;
            let style = match label.role {
                NodeRole::Leaf if i == 0 => " font-weight=\"bold\"",
                NodeRole::Leaf | NodeRole::Dummy if i + 1 == label.parts.len() => {
                    " fill=\"#b3410e\""
                }
                _ => "",
            };
            self.text(middle, style, part);
        }
    }

    fn text(&mut self, (x, y): (usize, usize), style: &str, text: &str) {
        let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        self.texts += &format!("<text x=\"{x}\" y=\"{}\"{style}>{text}</text>\n", y + FONT / 3 + 1);
    }

    fn group(self, id: &str, x: usize, y: usize) -> String {
        let Self { lines, shapes, texts } = self;
        format!(
            "<g id=\"{id}\" transform=\"translate({x} {y})\">\n\
             <g stroke=\"#57606a\" fill=\"none\">\n{lines}{shapes}</g>\n\
             <g font-family=\"monospace\" font-size=\"{FONT}\" text-anchor=\"middle\" fill=\"#1f2328\" xml:space=\"preserve\">\n{texts}</g>\n\
             </g>\n"
        )
    }
}
