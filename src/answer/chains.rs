//! Cuts a line that holds several steps, `a => b => c`, into one line for each.

use super::{Line, labels, verdicts};

/// How many arrows of one line are tried. Each try reads the text before it again.
const ARROWS: usize = 64;

/// Cuts before each outermost arrow that `parts(step so far, rest from the arrow on)` accepts.
fn cut(line: &Line, mut parts: impl FnMut(&str, &str) -> bool) -> Vec<Line> {
    let text = line.text.as_str();
    let starts_arrow = |at: &usize| !text[..*at].ends_with(['-', '=', '~', '|', ':']) && labels::is_arrow(&text[*at..]);
    let mut starts = vec![0];
    for at in labels::outermost(text).map(|(at, _)| at).filter(starts_arrow).take(ARROWS) {
        let step = labels::without_lead(text[starts[starts.len() - 1]..at].trim_end());
        if parts(step, &text[at..]) {
            starts.push(at);
        }
    }
    let ends = starts.iter().skip(1).copied().chain([text.len()]);
    let piece = |(&start, end): (&usize, usize)| Line { text: text[start..end].trim_end().into(), ..*line };
    starts.iter().zip(ends).map(piece).collect()
}

/// Arrows and `=` are signs of equations too, so only sets in braces, calls of unify and failures are cut apart.
pub fn states(line: &Line) -> Vec<Line> {
    let is_call = |text: &str| text.get(.."unify".len()).is_some_and(|word| word.eq_ignore_ascii_case("unify"));
    cut(line, |state, rest| {
        let next = labels::without_lead(rest);
        let is_complete = !rest.starts_with("= ") || state.ends_with(['}', ')', ']', '∅']);
        (state.contains(['}', '∅']) || is_call(state))
            && is_complete
            && (next.starts_with(['{', '∅']) || is_call(next) || verdicts::is_negative(next))
    })
}

/// An arrow inside a term, as in `fun x -> x`, has no whole term before it.
pub fn terms(line: &Line, mut is_term: impl FnMut(&str) -> bool) -> Vec<Line> {
    cut(line, |step, rest| {
        let (text, label) = labels::split_by(step);
        let is_in_store = text.contains('|') && !text.ends_with([']', '}', ')', '∅']);
        let is_in_label = label.is_some_and(|label| label.contains(' '));
        !rest.starts_with("= ") && !is_in_store && !is_in_label && is_term(text)
    })
}
