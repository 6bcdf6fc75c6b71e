//! Sentences with mathematics in them.

use super::{Formula, Print};
use crate::syntax::Style;

#[derive(Clone, Debug, PartialEq)]
pub enum Piece {
    Text(String),
    Emphasis(String),
    Strong(String),
    /// To be typed as it stands.
    Code(String),
    Math(Formula),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Prose(pub Vec<Piece>);

impl Prose {
    pub fn text(text: impl Into<String>) -> Self {
        Self(vec![Piece::Text(text.into())])
    }

    pub fn then(mut self, more: Prose) -> Self {
        self.0.extend(more.0);
        self
    }

    /// For feedback, where mathematics stands between backticks as one would type it.
    pub fn ascii(&self) -> String {
        self.written(|formula| format!("`{}`", formula.ascii()))
    }

    pub fn unicode(&self) -> String {
        self.written(Formula::unicode)
    }

    fn written(&self, math: impl Fn(&Formula) -> String) -> String {
        let piece = |piece: &Piece| match piece {
            Piece::Text(text) | Piece::Emphasis(text) | Piece::Strong(text) | Piece::Code(text) => text.clone(),
            Piece::Math(formula) => math(formula),
        };
        self.0.iter().map(piece).collect()
    }
}

impl Style {
    /// Fills each `{}` of `template` with the next of `items`.
    pub fn prose(&self, template: &str, items: &[&dyn Print]) -> Prose {
        let mut pieces = Vec::new();
        for (index, text) in template.split("{}").enumerate() {
            pieces.extend((!text.is_empty()).then(|| Piece::Text(text.into())));
            pieces.extend(items.get(index).map(|item| Piece::Math(self.show(*item))));
        }
        Prose(pieces)
    }

    pub fn say(&self, template: &str, items: &[&dyn Print]) -> String {
        self.prose(template, items).ascii()
    }
}
