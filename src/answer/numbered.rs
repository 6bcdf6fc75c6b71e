//! Derivations written as a numbered list, in which each line cites its premises: `3. Γ |- f x : Y  by App 1, 2`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::reading::{Read, Unreadable};
use super::{Line, labels};
use crate::error::Error;
use crate::limits;
use crate::syntax::{Rule, Style};

struct Entry<'a> {
    line: &'a Line,
    number: usize,
    /// The judgement and its rule, without the citations.
    text: String,
    cites: Vec<usize>,
}

/// The same tree as indented lines, unless `lines` are no such list.
pub fn indented(lines: &[Line], style: &Style) -> Option<Read<Vec<Line>>> {
    let working = lines.iter().filter(|line| !labels::is_remark(&line.text));
    let entries: Vec<Entry> = working.map(|line| entry(line, style)).collect::<Option<_>>()?;
    let numbered: FxHashMap<usize, &Entry> = entries.iter().map(|entry| (entry.number, entry)).collect();
    let cited: FxHashSet<usize> = entries.iter().flat_map(|entry| entry.cites.clone()).collect();
    let roots = entries.iter().filter(|entry| !cited.contains(&entry.number));
    let mut pending: Vec<(&Entry, usize)> = roots.rev().map(|root| (root, 0)).collect();
    let mut tree = Vec::new();
    while let Some((entry, indent)) = pending.pop() {
        let fault = |error| Some(Err(Unreadable::at(entry.line.number, error)));
        // Lines that cite each other end here too.
        if tree.len() + pending.len() >= limits::ANSWER_LINES {
            return fault(Error::limit("nodes in one tree", limits::ANSWER_LINES));
        }
        tree.push(Line { number: entry.line.number, indent, text: entry.text.clone() });
        for number in entry.cites.iter().rev() {
            let Some(premise) = numbered.get(number) else {
                return fault(
                    Error::new(format!("no line has the number {number}")).hint("cite each premise by its number"),
                );
            };
            pending.push((premise, indent + 1));
        }
    }
    (!cited.is_empty() && !tree.is_empty()).then_some(Ok(tree))
}

fn entry<'a>(line: &'a Line, style: &Style) -> Option<Entry<'a>> {
    let (number, text) = (labels::lead_number(&line.text)?, labels::without_lead(&line.text));
    let (text, cites) = split_citations(text, style).unwrap_or((text.into(), vec![]));
    Some(Entry { line, number, text, cites })
}

/// Reads `by App from 1 and 2`, `(App 1, 2)` or `from (1), (2)`, from the end of the line.
fn split_citations(text: &str, style: &Style) -> Option<(String, Vec<usize>)> {
    let is_gap = |c: char| c.is_whitespace() || "()[],.".contains(c);
    let (mut rest, mut cites) = (text, Vec::new());

    loop {
        let trimmed = rest.trim_end_matches(is_gap);
        let word = trimmed.rsplit(is_gap).next()?;
        let earlier = &trimmed[..trimmed.len() - word.len()];
        if let Ok(number) = word.parse() {
            cites.push(number);
        } else if !["and", "on", "from", "with", "to", "line", "lines", "by"].contains(&word) {
            let is_rule = Rule::all().any(|rule| style.accepts_label(rule, word)) && !awaits_type(earlier);
            let judgement =
                if is_rule { earlier } else { rest }.trim_end().trim_end_matches(['(', '[', ',']).trim_end();
            let judgement = judgement.strip_suffix(" by").unwrap_or(judgement);
            let text = if is_rule { format!("{judgement} by {word}") } else { judgement.into() };
            cites.reverse();
            return (!cites.is_empty()).then_some((text, cites));
        }
        rest = earlier;
    }
}

/// `Nat` names a rule and a type.
fn awaits_type(text: &str) -> bool {
    let text = text.trim_end_matches([' ', '(']);
    text.ends_with([':', '>', '→', '*', '×', '=']) || text.ends_with("List") || text.ends_with("Ref")
}
