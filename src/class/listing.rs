//! Cuts a student's file into the lines of each question, to be shown beside its feedback.

use std::collections::HashSet;
use std::fmt::Write;

use serde::Serialize;

use super::choice::Marked;
use crate::limits;
use crate::mark::Verdict;

/// Numbered lines that stand together in the file.
#[derive(Clone, Debug, Serialize)]
pub struct Run {
    text: String,
    /// The feedback points at them.
    is_flagged: bool,
}

/// Every line goes to exactly one question.
pub fn by_question(marked: &Marked) -> Vec<Vec<Run>> {
    let (lines, count) = (shown_lines(marked.document.text), marked.report.questions.len());
    let faulty = marked.report.parts().map(|(_, part)| part);
    let faulty = faulty.filter(|it| !matches!(it.verdict, Verdict::Correct | Verdict::FollowThrough));
    let flagged: HashSet<usize> =
        faulty.flat_map(|part| part.line.into_iter().chain(part.further.iter().map(|it| it.line))).collect();
    let mut answers: Vec<_> =
        marked.submission.answers.iter().filter(|it| (1..=count).contains(&it.question)).collect();
    answers.sort_by_key(|answer| answer.line);
    let (mut runs, mut shown) = (vec![Vec::new(); count], 0);
    for (at, answer) in answers.iter().enumerate() {
        let last = answer.body.iter().flatten().map(|line| line.number).max().unwrap_or(0).max(answer.line);
        // A heading goes with the answer below it, so the cut is at the last empty line between two answers.
        let end = answers.get(at + 1).map_or(lines.len(), |next| {
            let is_empty = |index: &usize| lines.get(*index).is_some_and(|line| line.trim().is_empty());
            (last..next.line.min(lines.len())).rev().find(is_empty).unwrap_or(last.min(next.line.saturating_sub(1)))
        });
        let end = end.clamp(shown, lines.len());
        extend(&mut runs[answer.question - 1], &lines[shown..end], shown + 1, &flagged);
        shown = end;
    }
    if let Some(first) = runs.first_mut() {
        extend(first, &lines[shown..], shown + 1, &flagged);
    }
    runs
}

pub fn whole(text: &str) -> Vec<Run> {
    let mut runs = Vec::new();
    extend(&mut runs, &shown_lines(text), 1, &HashSet::new());
    runs
}

fn shown_lines(text: &str) -> Vec<&str> {
    let shown = &text[..text.floor_char_boundary(limits::SHOWN_BYTES)];
    shown.lines().chain((shown.len() < text.len()).then_some("[The rest is not shown: open the file.]")).collect()
}

fn extend(runs: &mut Vec<Run>, lines: &[&str], first: usize, flagged: &HashSet<usize>) {
    for (number, line) in (first..).zip(lines).filter(|(_, line)| !line.trim().is_empty()) {
        let is_flagged = flagged.contains(&number);
        if runs.last().is_none_or(|run| run.is_flagged != is_flagged) {
            runs.push(Run { text: String::new(), is_flagged });
        }
        runs.last_mut().into_iter().for_each(|run| _ = writeln!(run.text, "{number:>3}  {line}"));
    }
}
