//! The words around the mathematics of a line: rule names, numbers, introductions and side conditions.

use std::borrow::Cow;

use super::verdicts::{is_denial, is_negative};
use crate::syntax::spelling::{Markup, normalize};
use crate::syntax::{Rule, Style};

/// Without an opening such as `The principal type is`.
pub fn without_introduction(text: &str) -> &str {
    let words = &text[..text.find(|c: char| !c.is_alphabetic() && !" ,".contains(c)).unwrap_or(text.len())];
    let opens = ["the ", "its ", "so", "thus", "hence", "therefore", "a most ", "an mgu"]
        .iter()
        .any(|opening| words.get(..opening.len()).is_some_and(|start| start.eq_ignore_ascii_case(opening)));
    let verb = words
        .match_indices(" is")
        .chain(words.match_indices(" are"))
        .find(|(at, verb)| !words[at + verb.len()..].starts_with(char::is_alphabetic));
    verb.filter(|(at, _)| opens && !super::remarks::is_hedged(&words[..*at]))
        .map_or(text, |(at, verb)| text[at + verb.len()..].trim_start_matches([':', ' ', '\n']))
}

/// A line of words between the lines of some working, such as `The tree is as follows:`.
pub fn is_remark(text: &str) -> bool {
    text.chars().all(|c| c.is_alphabetic() || " ,.:'-".contains(c))
        && text.ends_with([':', '.'])
        && text.split(' ').filter(|word| word.len() > 1).count() > 2
        && !is_negative(text)
        && !is_denial(text)
}

pub fn is_judgement(text: &str) -> bool {
    let has_sign = |text: &str| {
        let is_call = text.trim_start().strip_prefix(['W', 'P']).is_some_and(|rest| rest.trim_start().starts_with('('));
        let is_turnstile =
            |(at, _)| matches!(text.as_bytes()[at + 1..], [b'>' | b'=', ..] | [b'-'] | [b'-', ..=b'=' | b'?'.., ..]);
        is_call
            || text.match_indices('|').any(is_turnstile)
            || !text.is_ascii() && text.contains(['⊢', '▷', '⊩', '⊨'])
            || text.match_indices("tack").any(|(at, _)| !text[..at].ends_with(char::is_alphabetic))
    };
    has_sign(text) || matches!(normalize(text, Markup::Plain).text, Cow::Owned(normal) if has_sign(&normal))
}

pub fn starts_with_turnstile(text: &str) -> bool {
    text.starts_with(['⊢', '▷', '⊩']) || text.starts_with("|-") && !text.starts_with("|->") || text.starts_with("|>")
}

/// Roughly how long the term of a judgement is. An entailment has none.
pub fn term_length(judgement: &str) -> usize {
    let after = ["⊢", "|-", "▷", ";", "P("].iter().find_map(|sign| judgement.split_once(sign));
    let rest = after.map_or("", |(_, rest)| rest);
    let term = rest.rsplit_once(':').or_else(|| rest.rsplit_once('=')).map_or(rest, |(term, _)| term);
    term.chars().filter(|c| !c.is_whitespace()).count()
}

/// Whether `text`, standing beside an inference line, is a rule's name and not a premise.
pub fn is_rule_name(text: &str) -> bool {
    text.len() < 40
        && text.chars().all(|c| c.is_alphanumeric() || " -_()[]→".contains(c))
        && text.chars().filter(|c| c.is_alphabetic()).count() > 1
        && !["where", "and", "with", "let"].iter().any(|word| text.split(' ').next() == Some(word))
        && !is_side_condition(text)
}

/// The rule's name among what an inference is labelled with, such as `Right=T-Abs` or `T-Abs, X fresh`.
pub fn rule_among(labels: &str) -> Option<&str> {
    labels.split(',').find_map(|item| {
        let is_label = |key: &str| {
            ["left", "right", "lab", "left label", "right label"].iter().any(|own| own.eq_ignore_ascii_case(key.trim()))
        };
        let item = without_note(item);
        let label = item.split_once('=').map_or(Some(item), |(key, label)| is_label(key).then_some(label))?.trim();
        (!is_side_condition(label)).then_some(label)
    })
}

/// A premise that is no judgement: a lookup, an instance, a freshness note, or a call of unify.
pub fn is_side_condition(text: &str) -> bool {
    // A term whose turnstile was left out must not pass for one, or it would go unmarked.
    if is_judgement(text) || text.starts_with("let ") || text.contains(['λ', '\\']) && !text.contains('∈') {
        return false;
    }
    let text = text.trim().to_lowercase();
    let has_word = |words: &[&str]| text.split(|c: char| !c.is_alphabetic()).any(|word| words.contains(&word));
    let is_call = text
        .split_once('=')
        .is_some_and(|(left, _)| left.trim_end().ends_with(')') && left.starts_with(char::is_alphabetic));
    let is_rule_line = text.chars().all(|c| "-=_.… ".contains(c));
    is_call
        || is_rule_line
        || text.contains(['∈', '∉', '↦', '⪯', '⪰', '≽', '≻', '⊑', '⊒', '≥', '∩', '∘'])
        || text.contains(">=")
        || text.contains("] o [")
        || has_word(&["in", "fresh", "new", "inst", "instance", "gen", "unify", "mgu"])
}

/// Without a closing `(X fresh)` or `, X fresh`.
fn without_note(text: &str) -> &str {
    let Some(before) = text.trim_end().trim_end_matches(')').strip_suffix(" fresh") else { return text };
    let start = if text.trim_end().ends_with(')') { before.rfind('(') } else { before.trim_end().rfind(' ') };
    start.map_or(text, |start| text[..start].trim_end().trim_end_matches([',', ';']))
}

/// Splits off `by RULE`.
pub fn split_by(text: &str) -> (&str, Option<&str>) {
    let is_word = |&(at, _): &(usize, &str)| {
        text[..at].ends_with(char::is_whitespace) && text[at + 2..].starts_with(char::is_whitespace)
    };
    let found =
        text.rmatch_indices("by").chain(text.rmatch_indices("By")).chain(text.rmatch_indices("BY")).find(is_word);
    match found.map(|(at, _)| (&text[..at], text[at + 2..].trim())).filter(|(_, label)| !is_judgement(label)) {
        Some((before, label)) => (before.trim_end().trim_end_matches(','), Some(label)),
        None => (text, None),
    }
}

/// Splits off a step's name: `{..} by decompose`, `{..} (decompose)`, `{..} [decompose]` or `{..}   decompose`.
pub fn split_step(text: &str) -> (&str, Option<&str>) {
    if let labelled @ (_, Some(_)) = split_by(text) {
        return labelled;
    }
    let ends = ['}', ']', '∅'];
    let bracketed = text.strip_suffix(']').and_then(|rest| rest.rsplit_once(" [")).filter(|(state, name)| {
        state.trim_end().ends_with(ends)
            && name.len() > 2
            && name.chars().all(|c| c.is_alphanumeric() || " -".contains(c))
    });
    let aside = text.rfind(ends).map(|at| text.split_at(text.ceil_char_boundary(at + 1))).filter(|(_, aside)| {
        let is_words = aside.trim().len() > 3 && aside.trim_start().starts_with(|c: char| c.is_alphabetic());
        aside.starts_with("  ") && is_words && !aside.contains("with")
            || aside.starts_with(' ') && aside.trim_start().starts_with('(')
    });
    bracketed
        .or(aside)
        .map_or((text, None), |(state, name)| (state.trim_end(), Some(name.trim_matches([' ', '(', ')']))))
}

/// Splits off a rule's name, written with `by`, or in brackets or bare at either end.
pub fn split_rule<'a>(text: &'a str, style: &Style) -> (&'a str, Option<&'a str>) {
    let text = without_note(text.trim_end_matches(['.', ',', ';']));
    if let (before, Some(label)) = split_by(text) {
        return (without_note(before), Some(label.strip_prefix("rule ").unwrap_or(label)));
    }
    let is_rule = |word: &str| {
        let name = word.trim_matches(['(', ')', '[', ']', ':']);
        (2..40).contains(&name.len())
            && name.starts_with(char::is_alphabetic)
            && !name.contains(['(', ')', '{', '}', '>', ','])
            && Rule::all().any(|rule| style.accepts_label(rule, name))
    };
    if let Some((before, last)) = text.rsplit_once(char::is_whitespace) {
        // `Nat` and `(Nat)` are types wherever a type is still to come, and `list` goes on with one.
        let awaits_type = ["List", "Ref"].iter().any(|word| before.trim_end().ends_with(word)) && !last.contains('-');
        let is_complete = before.trim_end().ends_with(|c: char| c.is_alphanumeric() || ")]}'∅".contains(c))
            && !awaits_type
            && !["list", "ref"].contains(&last)
            && open_brackets(last) == 0;
        let stands_apart = last.starts_with(['(', '[']) || last.contains('-') || before.ends_with(char::is_whitespace);
        if is_complete && stands_apart && is_rule(last) {
            return (before.trim_end(), Some(last));
        }
    }
    match text.split_once(char::is_whitespace) {
        Some((first, rest))
            if (first.starts_with(['(', '[']) && first.ends_with([')', ']']) || first.contains('-'))
                && is_rule(first) =>
        {
            (rest.trim_start(), Some(first))
        }
        _ => (text, None),
    }
}

/// The signs that lead from one step to the next.
const ARROWS: [&str; 14] = ["-->", "==>", "~~>", "~>", "> ", "⟶", "⟹", "->", "=>", "→", "⇒", "↝", "⇝", "= "];

pub fn is_arrow(text: &str) -> bool {
    ARROWS.iter().any(|arrow| text.starts_with(arrow))
}

/// Without a leading `3.`, `(3)` or arrow, which only say that this is the next line.
pub fn without_lead(text: &str) -> &str {
    let numbered = text.trim_start_matches('(');
    let digits = numbered.trim_start_matches(|c: char| c.is_ascii_digit());
    let after_number = digits
        .strip_prefix(['.', ')', ':'])
        .filter(|rest| digits.len() < numbered.len() && rest.starts_with(char::is_whitespace));
    let text = after_number.unwrap_or(text).trim_start();
    ARROWS.iter().find_map(|arrow| text.strip_prefix(arrow)).map_or(text, without_caption).trim_start()
}

/// Without the `_{decompose}` or `^β` that an arrow carries.
fn without_caption(text: &str) -> &str {
    let Some(caption) = text.strip_prefix(['_', '^']) else { return text };
    let braced = caption.strip_prefix('{').and_then(|inner| inner.split_once('}'));
    braced
        .map_or_else(|| caption.trim_start_matches(|c: char| c.is_alphanumeric() || "-*".contains(c)), |(_, rest)| rest)
}

pub fn lead_number(text: &str) -> Option<usize> {
    text[..text.len() - without_lead(text).len()].trim_matches(|c: char| !c.is_ascii_digit()).parse().ok()
}

pub fn is_table_head(text: &str) -> bool {
    let titles = ["#", "step", "line", "equations", "constraints", "substitution", "binding", "rule", "by", "action"];
    text.split_whitespace().all(|word| titles.contains(&word.to_lowercase().as_str()))
}

/// How many more brackets `text` opens than it closes.
pub fn open_brackets(text: &str) -> i64 {
    text.bytes().map(|byte| i64::from(b"([{".contains(&byte)) - i64::from(b")]}".contains(&byte))).sum()
}

/// The characters that no bracket before them encloses, with their places.
pub fn outermost(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut depth = 0;
    text.char_indices().filter(move |(_, c)| {
        let is_outer = depth == 0;
        depth += open_brackets(c.encode_utf8(&mut [0; 4]));
        is_outer
    })
}
