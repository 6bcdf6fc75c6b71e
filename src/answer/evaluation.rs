//! Reads the lines of an evaluation: a term, perhaps with its store and the name of its rule.

use super::reading::{Read, Unreadable, term};
use super::{Line, chains, labels};
use crate::syntax::read::Reader;
use crate::syntax::{Name, Term};

#[derive(Clone, Debug)]
pub struct EvalClaim {
    pub line: usize,
    pub role: Role,
    pub term: Term,
    /// The cells that the line shows, which need not be all.
    pub store: Vec<(Name, Term)>,
    pub label: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Step,
    /// `t is stuck`, where `t` may be the next step or only a part of the last one.
    Remark,
}

pub fn read(lines: &[Line], reader: &mut Reader) -> Read<Vec<EvalClaim>> {
    let mut is_term = |text: &str| term(split_store(text).0, reader).is_ok();
    let lines: Vec<Line> = lines.iter().flat_map(|line| chains::terms(line, &mut is_term)).collect();
    let read_line = |line: &Line| match called_stuck(&line.text) {
        Some(text) => claim(line.number, text, Role::Remark, reader).ok().map(Ok),
        None => Some(claim(line.number, &line.text, Role::Step, reader)),
    };
    lines.iter().filter_map(read_line).collect()
}

fn claim(line: usize, text: &str, role: Role, reader: &mut Reader) -> Read<EvalClaim> {
    let (text, label) = labels::split_by(labels::without_lead(text));
    let (text, store) = split_store(text);
    Ok(EvalClaim {
        line,
        role,
        term: term(text, reader).map_err(|error| Unreadable::in_text(line, text, error))?,
        store: cells(store, reader).unwrap_or_default(),
        label: label.map(Into::into),
    })
}

/// What stands before `stuck` and the words that lead up to it, as in `1 + true, which is stuck`.
fn called_stuck(text: &str) -> Option<&str> {
    let fillers = ["which", "is", "and", "so", "now", "it", "this", "gets", "we", "are", "the", "term", "evaluation"];
    let mut before = &text[..text.to_ascii_lowercase().find("stuck")?];
    loop {
        before = before.trim_end_matches([' ', '(', '[', ',', '.', ';', ':', '-', '=', '>', '<', '→', '⇒']);
        let (rest, word) = before.split_at(before.trim_end_matches(char::is_alphanumeric).len());
        if !fillers.iter().any(|filler| word.eq_ignore_ascii_case(filler)) {
            return Some(before);
        }
        before = rest;
    }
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
    labels::outermost(text).filter(|(_, c)| *c == ',').map(|(at, _)| at)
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
