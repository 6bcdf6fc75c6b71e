//! Among one student's files, finds the one with the answers, and marks it.

use std::collections::HashSet;

use super::concern::Concern;
use super::document::{Document, contained};
use super::{download, layout};
use crate::answer::Submission;
use crate::exercise::Sheet;
use crate::mark::{self, Report, Verdict};

#[derive(Debug)]
pub struct Marked<'a> {
    pub document: &'a Document<'a>,
    pub submission: &'a Submission,
    /// With every detail.
    pub report: Report,
}

/// `pile` indexes `documents`.
pub fn mark_pile<'a>(
    sheet: &Sheet,
    documents: &'a [Document<'a>],
    pile: &[usize],
) -> (Option<Marked<'a>>, Vec<Concern>) {
    let included: HashSet<usize> = pile.iter().flat_map(|it| documents[*it].includes.iter().copied()).collect();
    let mut own: Vec<&Document> = pile.iter().filter(|it| !included.contains(it)).map(|it| &documents[*it]).collect();
    if own.is_empty() {
        own = pile.iter().map(|it| &documents[*it]).collect();
    }
    let fullest = own.iter().copied().filter(|it| it.answer_count() > 0).max_by_key(|it| it.answer_count());
    let Some((document, Ok(submission))) = fullest.map(|it| (it, &it.submission)) else {
        return (None, own.into_iter().map(why_no_answers).collect());
    };
    let report = match contained(|| mark::mark(sheet, submission)) {
        Ok(report) => report,
        Err(error) => {
            return (None, vec![Concern::UnreadableFile { path: document.path.into(), why: error.to_string() }]);
        }
    };
    let mut concerns = Vec::new();
    let rivals = own.iter().filter(|it| it.submission.as_ref().is_ok_and(|other| !is_within(other, submission)));
    let others: Vec<String> = rivals.map(|it| it.path.into()).collect();
    if !others.is_empty() {
        concerns.push(Concern::Competing { marked: document.path.into(), others });
    }
    // What is missing here may be in a scan.
    if report.parts().any(|(_, part)| part.verdict == Verdict::Missing) {
        let unread = own.iter().filter(|it| it.submission.is_err() && !is_compiled_from(it, document));
        concerns.extend(unread.copied().map(why_no_answers));
    }
    concerns.extend(in_report(&report));
    (Some(Marked { document, submission, report }), concerns)
}

fn why_no_answers(document: &Document) -> Concern {
    let path = document.path.into();
    match &document.submission {
        Err(error) => Concern::UnreadableFile { path, why: error.to_string() },
        Ok(submission) => match submission.notices.iter().find(|notice| notice.kind.needs_review()) {
            Some(notice) => Concern::UnreadableFile { path, why: format!("line {}: {}", notice.line, notice.message) },
            None => Concern::NoAnswers { path },
        },
    }
}

/// Whether `whole` gives every answer of `part` word for word, as a copy or a later draft does.
fn is_within(part: &Submission, whole: &Submission) -> bool {
    let same = |answer: &crate::answer::Answer| match (&answer.body, whole.answer(answer.question, answer.part)) {
        (Ok(own), Some(other)) => other.body.as_ref().is_ok_and(|other| {
            own.iter().map(|it| (it.indent, &it.text)).eq(other.iter().map(|it| (it.indent, &it.text)))
        }),
        _ => false,
    };
    let defined = |it: &'_ Submission| -> Vec<String> {
        it.definitions.iter().flat_map(|(_, lines)| lines).map(|line| line.text.clone()).collect()
    };
    std::ptr::eq(part, whole)
        || part.answers.is_empty()
        || part.answers.iter().all(same) && defined(part) == defined(whole)
}

fn is_compiled_from(output: &Document, source: &Document) -> bool {
    let is_source = matches!(download::ending(source.path).as_str(), "tex" | "typ" | "md");
    let name = output.place.original.strip_prefix(layout::stem(&source.place.original));
    is_source && matches!(name, Some(".pdf" | ".dvi" | ".synctex.gz"))
}

fn in_report(report: &Report) -> Vec<Concern> {
    let mut concerns = Vec::new();
    for (question, marks) in (1..).zip(&report.questions) {
        concerns.extend(
            marks.parts.iter().filter(|it| it.verdict == Verdict::Unreadable).map(|it| Concern::UnreadablePart {
                question,
                part: it.part,
                why: it.explanation().trim_end().into(),
            }),
        );
    }
    let notices = report.notices.iter().filter(|notice| notice.kind.needs_review()).take(crate::limits::REMARKS);
    concerns.extend(notices.map(|notice| Concern::Unmarked { line: notice.line, why: notice.message.clone() }));
    concerns
}
