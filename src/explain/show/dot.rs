//! A lesson's tree for Graphviz.

use super::label::{NodeRole, codewords_stack, labels};
use crate::explain::Lesson;
use crate::explain::radix::digits;

pub fn show(lesson: &Lesson) -> String {
    let mut dot = "digraph huffman {\n  ordering=out;\n  node [fontname=monospace];\n".to_owned();
    for (at, label) in labels(lesson, codewords_stack(lesson)).iter().enumerate() {
        let text = label.parts.iter().map(|part| escape(part)).collect::<Vec<_>>().join(r"\n");
        let shape = match label.role {
            NodeRole::Branch => "ellipse",
            NodeRole::Leaf => "box",
            NodeRole::Dummy => "box, style=dashed",
        };
        dot += &format!("  n{at} [shape={shape}, label=\"{text}\"];\n");
    }
    for (parent, node) in lesson.trie.nodes().iter().enumerate() {
        for (&digit, child) in &node.children {
            dot += &format!("  n{parent} -> n{child} [label=\"{}\"];\n", digits(&[digit]));
        }
    }
    dot + "}\n"
}

fn escape(text: &str) -> String {
    text.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;")
}
