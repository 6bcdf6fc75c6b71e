//! Reads the lines of an evaluation: a term, perhaps with its store and the name of its rule.

use super::reading::{Read, Unreadable, term};
use super::{Line, labels};
use crate::syntax::read::Reader;
use crate::syntax::{Name, Term};

#[derive(Clone, Debug)]
pub struct EvalClaim {
    pub line: usize,
    pub term: Term,
    /// The cells that the line shows, which need not be all.
    pub store: Vec<(Name, Term)>,
    pub label: Option<String>,
}

pub fn read(lines: &[Line], reader: &mut Reader) -> Read<Vec<EvalClaim>> {
    let claim = |line: &Line| {
        let (text, label) = labels::split_by(labels::without_lead(&line.text));
        let (text, store) = split_store(text);
        Ok(EvalClaim {
            line: line.number,
            term: term(text, reader).map_err(|error| Unreadable::in_text(line.number, text, error))?,
            store: cells(store, reader).unwrap_or_default(),
            label: label.map(Into::into),
        })
    };
    lines.iter().filter(|line| !line.text.to_lowercase().contains("stuck")).map(claim).collect()
}

/// `term | store`, or the pair `⟨term, store⟩`.
pub fn split_store(text: &str) -> (&str, &str) {
    let pair = text.strip_prefix(['(', '⟨']).and_then(|rest| rest.strip_suffix([')', '⟩']));
    let paired = pair.and_then(|inner| {
        let (term, store) = inner.split_at(outer_commas(inner).last()?);
        let store = store[1..].trim();
        (store.starts_with(['{', '∅', '[']) && (store != "[]" || text.starts_with('⟨'))).then_some((term, store))
    });
    paired.or_else(|| text.split_once('|')).unwrap_or((text, ""))
}

fn outer_commas(text: &str) -> impl Iterator<Item = usize> {
    let mut depth = 0;
    let is_outer = move |&(_, c): &(usize, char)| {
        depth += labels::open_brackets(c.encode_utf8(&mut [0; 4]));
        c == ',' && depth == 0
    };
    text.char_indices().filter(is_outer).map(|(at, _)| at)
}

/// Nothing, for a store in some other form, such as a name. The terms are marked all the same.
fn cells(store: &str, reader: &mut Reader) -> Option<Vec<(Name, Term)>> {
    let inner = store.trim().strip_prefix(['[', '{', '('])?.strip_suffix([']', '}', ')'])?;
    let mut start = 0;
    let cell = |end: usize| {
        let cell = &inner[std::mem::replace(&mut start, end + 1)..end];
        let signs = ["↦", "|->", ":=", "="].iter().filter_map(|sign| cell.split_once(sign));
        let (location, value) = signs.min_by_key(|(location, _)| location.len())?;
        Some((reader.term(location).ok()?.free_names().pop()?, reader.term(value).ok()?))
    };
    outer_commas(inner).chain([inner.len()]).map(cell).collect()
}
