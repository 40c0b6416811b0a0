//! Presents a lesson: as [`plain`] text or [`json`], or its tree as [`dot`] or [`svg`].

mod compressed;
mod dot;
mod json;
mod label;
mod layout;
mod plain;
mod steps;
mod svg;

use super::Lesson;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
    /// The tree, for Graphviz
    Dot,
    /// The tree, as a picture
    Svg,
}

/// Which of the optional parts to show.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extras {
    pub tree: bool,
    pub steps: bool,
    /// For JSON. Text always has the savings, the efficiency and the variance.
    pub figures: bool,
}

impl Lesson {
    /// Only text includes the [notes](Self::notes).
    pub fn show(&self, format: Format, extras: Extras) -> serde_json::Result<String> {
        Ok(match format {
            Format::Text => plain::show(self, extras),
            Format::Json => json::show(self, extras)?,
            Format::Dot => dot::show(self),
            Format::Svg => svg::show(self),
        })
    }
}
