//! Words that say that there is no answer, and why not.

use crate::syntax::spelling::{Markup, normalize};
use crate::trace::FailureKind;

/// What says that there is no type or no unifier, wherever in a sentence it stands.
const DENIALS: [&str; 26] = [
    "there is none",
    "there are none",
    "it has none",
    "none exists",
    "there is no such",
    "does not have a type",
    "no unifier",
    "no mgu",
    "no solution",
    "no type",
    "no derivation",
    "no principal",
    "not typable",
    "not typeable",
    "not well-typed",
    "not well typed",
    "not unifiable",
    "untypable",
    "untypeable",
    "ununifiable",
    "unsolvable",
    "ill-typed",
    "ill typed",
    "does not unify",
    "cannot be typed",
    "cannot be unified",
];

/// What says so at the start of an answer.
const FAILURES: [&str; 13] = [
    "none",
    "fail",
    "fails",
    "failed",
    "failure",
    "⊥",
    "type error",
    "inconsistent",
    "clash",
    "conflict",
    "occurs check",
    "occurs-check",
    "occur check",
];

/// In bytes, how far before a word its negation may stand.
const NEGATION_REACH: usize = 48;

/// Whether `text` starts by saying that there is no type or no unifier.
pub fn is_negative(text: &str) -> bool {
    let start = normalize(&text[..text.floor_char_boundary(60)], Markup::Plain).text.to_lowercase();
    let start = start.trim_start_matches(['(', '*', '_', ' ']);
    let mut rests = DENIALS.iter().chain(&FAILURES).filter_map(|word| start.strip_prefix(word));
    rests.any(|rest| !rest.starts_with(char::is_alphanumeric))
}

/// Whether `text` is a sentence that says so before it comes to any mathematics.
pub fn is_denial(text: &str) -> bool {
    let words =
        text.split(|c: char| !c.is_alphabetic() && !" -,\n".contains(c)).next().unwrap_or_default().to_lowercase();
    DENIALS.iter().chain(&["unification fails"]).any(|denial| words.contains(denial))
}

/// Whether `text` speaks of a failure anywhere.
pub fn mentions_failure(text: &str) -> bool {
    let text = text.to_lowercase();
    DENIALS.iter().chain(&["fail", "none", "stuck", "⊥"]).any(|word| text.contains(word))
}

/// Whether `text` only seems to say that there is no answer: `not untypable`, `none needed`.
pub fn is_false_denial(text: &str) -> bool {
    let text = text.to_lowercase();
    let is_negated = |denial: &&str| text.match_indices(denial).any(|(at, _)| ends_in_negation(&text[..at]));
    let unneeded = ["needed", "is needed", "required", "is required", "necessary", "is necessary"];
    let rest = ["none ", "no unifier "].iter().find_map(|denial| text.strip_prefix(denial));
    DENIALS.iter().filter(|it| !it.starts_with("no")).any(is_negated)
        || rest.is_some_and(|rest| unneeded.iter().any(|word| rest.starts_with(word)))
}

/// Whether the next word is denied, as after `no`, `not an` or `rather than a`.
fn ends_in_negation(text: &str) -> bool {
    let clause = text[text.floor_char_boundary(text.len().saturating_sub(NEGATION_REACH))..]
        .rsplit([',', '.', ';', ':', '(', '\n'])
        .next()
        .unwrap_or_default();
    let fillers = ["a", "an", "the", "type", "constructor", "by", "because", "of", "due", "to", "for"];
    let last = clause.split_whitespace().rev().find(|word| !fillers.contains(word));
    last.is_some_and(|word| ["no", "not", "than", "without", "never"].contains(&word) || word.ends_with("n't"))
}

/// The reason for a failure that `text` names. A reason's own name outranks a word that only suggests it.
pub fn reason(text: &str) -> Option<FailureKind> {
    use FailureKind::*;
    let names = [("clash", Clash), ("inconsistent", Inconsistent), ("unbound", UnboundVariable)];
    let checks = ["occurs check", "occur check", "occurrence check"].map(|name| (name, OccursCheck));
    let cycles = ["infinite", "circular", "cycl"].map(|stem| (stem, OccursCheck));
    let lowered = text.to_lowercase().replace(['-', '_'], " ");
    let first = |stems: &[(&str, FailureKind)]| {
        let places = stems.iter().flat_map(|(stem, kind)| lowered.match_indices(*stem).map(|(at, _)| (at, *kind)));
        places.filter(|(at, _)| !ends_in_negation(&lowered[..*at])).min_by_key(|(at, _)| *at).map(|(_, kind)| kind)
    };
    first(&[names, checks].concat())
        .or_else(|| first(&cycles))
        .or_else(|| says_that_a_variable_recurs(text).then_some(OccursCheck))
        .or_else(|| first(&[("conflict", Clash), ("mismatch", Clash)]))
}

/// `X occurs in X -> Y`, or `occurs` by itself, but not `x occurs as Bool and as Nat`.
fn says_that_a_variable_recurs(text: &str) -> bool {
    let words: Vec<&str> = text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|it| !it.is_empty()).collect();
    let is_verb = |word: &&str| ["occurs", "occur"].iter().any(|verb| word.eq_ignore_ascii_case(verb));
    match words.iter().position(is_verb).map(|at| (&words[..at], &words[at + 1..])) {
        Some((_, [])) => true,
        Some(([.., variable], ["in" | "inside", rest @ ..])) => {
            rest.iter().take_while(|word| !["and", "as"].contains(word)).any(|word| word == variable)
        }
        Some((_, ["on", "the", "right" | "left" | "other", ..] | ["on", "both", ..])) => true,
        _ => false,
    }
}
