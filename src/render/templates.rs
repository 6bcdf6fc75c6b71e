//! The Tera templates that every document is made from.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use tera::{Delimiters, Tera};

use super::language::Language;
use crate::error::{Error, Result, Span};

macro_rules! built_in {
    ($($name:literal),* $(,)?) => { &[$(($name, include_str!(concat!("../../templates/", $name)))),*] };
}

/// A finished Typst or LaTeX source, which remembers what it was made from.
#[derive(Clone, Debug)]
pub struct Document {
    pub name: String,
    pub text: String,
    replaced: Arc<BTreeMap<String, String>>,
}

pub struct Templates {
    /// An instance has one escape function, so each language has its own.
    typst: Tera,
    latex: Tera,
    html: Tera,
    replaced: Arc<BTreeMap<String, String>>,
}

impl Templates {
    pub const BUILT_IN: &[(&str, &str)] = built_in![
        "prelude.typ",
        "page.typ",
        "block.typ",
        "marks.typ",
        "worksheet.typ",
        "key.typ",
        "answers.typ",
        "solution.typ",
        "fragment.typ",
        "slides.typ",
        "feedback.typ",
        "prelude.tex",
        "page.tex",
        "block.tex",
        "marks.tex",
        "worksheet.tex",
        "key.tex",
        "answers.tex",
        "solution.tex",
        "fragment.tex",
        "slides.tex",
        "slides.html",
    ];

    pub fn built_in() -> &'static Templates {
        static BUILT_IN: LazyLock<Templates> =
            LazyLock::new(|| Templates::new(BTreeMap::new()).expect("the built-in templates are well formed"));
        &BUILT_IN
    }

    /// `replaced` holds the user's own templates by file name.
    pub fn new(replaced: BTreeMap<String, String>) -> Result<Self> {
        let mut all: BTreeMap<&str, &str> = Self::BUILT_IN.iter().copied().collect();
        all.extend(replaced.iter().map(|(name, text)| (name.as_str(), text.as_str())));
        type Escape = fn(&str, &mut dyn std::io::Write) -> std::io::Result<()>;
        let instance = |ending: &'static str, escape: Escape| {
            let mut tera = Tera::default();
            // The usual braces are everywhere in LaTeX.
            let [block_start, block_end, variable_start, variable_end, comment_start, comment_end] =
                ["<%", "%>", "<<", ">>", "<#", "#>"].map(Into::into);
            tera.set_delimiters(Delimiters {
                block_start,
                block_end,
                variable_start,
                variable_end,
                comment_start,
                comment_end,
            })?;
            tera.set_escape_fn(escape);
            tera.autoescape_on([ending]);
            tera.add_raw_templates(
                all.iter().filter(|(name, _)| name.ends_with(ending)).map(|(name, text)| (*name, *text)),
            )?;
            Ok(tera)
        };
        Ok(Self {
            typst: instance(".typ", |text, out| out.write_all(Language::Typst.escape(text).as_bytes()))
                .map_err(broken)?,
            latex: instance(".tex", |text, out| out.write_all(Language::Latex.escape(text).as_bytes()))
                .map_err(broken)?,
            html: instance(".html", |text, out| out.write_all(html_escape::encode_quoted_attribute(text).as_bytes()))
                .map_err(broken)?,
            replaced: Arc::new(replaced),
        })
    }

    pub(super) fn render(&self, stem: &str, language: Language, mut context: serde_json::Value) -> Result<Document> {
        let name = format!("{stem}.{}", language.ending());
        // TikZ is slow to load, so a template is told whether it will be needed.
        context["draws"] = draws(&context).into();
        let text = fill(if language == Language::Typst { &self.typst } else { &self.latex }, &name, &context)?;
        Ok(Document { name, text, replaced: self.replaced.clone() })
    }

    pub(super) fn render_html(&self, name: &str, context: &serde_json::Value) -> Result<String> {
        fill(&self.html, name, context)
    }
}

fn draws(value: &serde_json::Value) -> bool {
    match value {
        serde_json::Value::Array(items) => items.iter().any(draws),
        serde_json::Value::Object(fields) => fields.contains_key("marks") || fields.values().any(draws),
        _ => false,
    }
}

fn fill(tera: &Tera, name: &str, context: &serde_json::Value) -> Result<String> {
    tera.render(name, &tera::Context::from_serialize(context).map_err(broken)?).map_err(broken)
}

/// Tera's own report shows the template's line.
fn broken(error: tera::Error) -> Error {
    Error::new(format!("a template is broken: {}", error.to_string().trim_start_matches("error: ").trim_end()))
        .hint("`typesheet templates DIR` writes the built-in ones to compare with")
}

impl Document {
    /// Whether a user's template had a hand in it, and so may name any font.
    #[cfg(feature = "pdf")]
    pub(super) fn is_customised(&self) -> bool {
        !self.replaced.is_empty()
    }

    /// The text, once Typst's own parser has accepted it.
    pub fn checked(self) -> Result<String> {
        if !self.name.ends_with(".typ") {
            return Ok(self.text);
        }
        let mut pending = vec![(0, typst_syntax::parse(&self.text))];
        while let Some((mut start, node)) = pending.pop() {
            let (errors, _) = node.errors_and_warnings();
            let Some(error) = errors.first() else { continue };
            for child in node.children() {
                if !child.errors_and_warnings().0.is_empty() {
                    pending.push((start, child.clone()));
                    break;
                }
                start += child.len();
            }
            if pending.is_empty() {
                return Err(self.error_at(&error.message, Some(start)));
            }
        }
        Ok(self.text)
    }

    /// Points at the line of the user's template that the failing line most likely came from.
    pub(super) fn error_at(&self, message: &str, offset: Option<usize>) -> Error {
        let error = Error::new(format!("{} is not valid Typst: {message}", self.name));
        let Some(offset) = offset.map(|offset| self.text.floor_char_boundary(offset)) else { return error };
        let start = self.text[..offset].rfind('\n').map_or(0, |at| at + 1);
        let failing = self.text[start..].lines().next().unwrap_or_default().trim();
        let likeness = |line: &str| {
            let literals = line
                .split(">>")
                .flat_map(|part| part.split("%>"))
                .map(|part| part.split("<<").next().and_then(|it| it.split("<%").next()).unwrap_or_default().trim());
            literals
                .map(|literal| failing.contains(literal).then_some(literal.len()))
                .sum::<Option<usize>>()
                .filter(|shared| *shared > 0)
        };
        let mut best = None;
        for (name, text) in self.replaced.iter().filter(|(name, _)| name.ends_with(".typ")) {
            let mut at = 0;
            for line in text.split_inclusive('\n') {
                if let Some(shared) =
                    likeness(line).filter(|shared| best.as_ref().is_none_or(|(most, _, _, _)| shared > most))
                {
                    best = Some((shared, name, text, Span::from(at..at + line.trim_end().len())));
                }
                at += line.len();
            }
        }
        match best {
            Some((_, name, text, span)) => error.hint("mend this line of the template").at(span).in_source(name, text),
            None => error
                .hint("this is the generated file; look for the line in your templates")
                .at(offset..offset + 1)
                .in_source(&self.name, &self.text),
        }
    }
}
