//! What a picture says in each node.

use crate::explain::Lesson;

/// Under a leaf, longer codewords would spread the leaves too far, and are left to the edges.
const LONGEST_STACKED: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NodeRole {
    Branch,
    Leaf,
    Dummy,
}

pub struct Label {
    pub role: NodeRole,
    /// Those that the node has of a name, a weight and a codeword.
    pub parts: Vec<String>,
}

/// Whether every codeword is short enough to stand under its leaf.
pub fn codewords_stack(lesson: &Lesson) -> bool {
    lesson.book.iter().all(|(_, codeword)| codeword.len() <= LONGEST_STACKED)
}

/// A label for each of the trie's nodes.
pub fn labels(lesson: &Lesson, with_codewords: bool) -> Vec<Label> {
    if lesson.book.iter().len() == 0 {
        return vec![Label { role: NodeRole::Branch, parts: vec!["no symbols".to_owned()] }];
    }
    let nodes = lesson.trie.nodes().iter().zip(lesson.trie_weights());
    let labels = nodes.map(|(node, weight)| {
        let role = match node.symbol.map(|leaf| lesson.symbol(leaf)) {
            None => NodeRole::Branch,
            Some(None) => NodeRole::Dummy,
            Some(Some(_)) => NodeRole::Leaf,
        };
        let parts = [
            node.symbol.map(|leaf| lesson.name(leaf)),
            weight.map(|weight| weight.to_string()),
            node.symbol.filter(|_| with_codewords).map(|leaf| lesson.codeword(leaf)),
        ];
        Label { role, parts: parts.into_iter().flatten().collect() }
    });
    labels.collect()
}
