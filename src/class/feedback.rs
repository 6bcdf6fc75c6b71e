//! What each student is told, and the zip that takes it back to Moodle.

use std::fmt::Write;

use super::archive::{self, Entry};
use super::grading::{Outcome, Standing};
use super::layout::Label;
use crate::error::{Error, Result};
use crate::exercise::{FeedbackLevel, Header};
use crate::text::points;

pub fn title(header: &Header, outcome: &Outcome) -> String {
    format!("{}: feedback for {}", header.title, outcome.student.name).replace(char::is_control, " ")
}

/// Without the title.
pub fn text(outcome: &Outcome, level: FeedbackLevel) -> String {
    let mut out = String::new();
    match (outcome.standing, outcome.score()) {
        (Standing::Graded, Some(score)) => _ = writeln!(out, "Score: {}/{}", points(score), points(outcome.max())),
        (Standing::Missing, _) => out += "No submission was found.\n",
        _ => out += "Your work is under review, and any marks below are provisional.\n",
    }
    outcome.concerns.iter().filter(|it| !it.is_for_staff()).for_each(|concern| _ = writeln!(out, "  {concern}"));
    if !outcome.ruling.comment.trim().is_empty() {
        _ = writeln!(out, "\nComment: {}", outcome.ruling.comment.trim());
    }
    let ruled = ruled(outcome);
    ruled.iter().for_each(|line| _ = write!(out, "\n{line}"));
    if let Some(marked) = &outcome.marked {
        let mut report = marked.report.clone().at_level(level);
        report.student = Some(outcome.student.id.clone());
        for (number, question) in (1..).zip(&mut report.questions) {
            question.score = outcome.question(number).unwrap_or(question.score);
        }
        report.score = outcome.score().unwrap_or(report.score);
        _ = write!(out, "{}\n{}", if ruled.is_empty() { "" } else { "\n" }, report.to_text());
    }
    (out.trim_end().to_owned() + "\n").replace(|c: char| c.is_control() && c != '\n', " ")
}

/// A sentence for each mark that is the lecturer's own.
pub fn ruled(outcome: &Outcome) -> Vec<String> {
    let say = |what: &str, score, max| format!("{what} was set by the lecturer: {}/{}.", points(score), points(max));
    let questions = (1..).zip(&outcome.questions).filter_map(|(number, spec)| {
        Some(say(&format!("The mark for question {number}"), outcome.ruling.question(number)?, spec.points()))
    });
    questions.chain(outcome.ruling.score().map(|score| say("The total", score, outcome.max()))).collect()
}

/// The folder that Moodle gave this student's files, by which it knows whom feedback is for.
fn moodle_folder<'a>(outcome: &Outcome<'a>) -> Option<&'a str> {
    let documents = outcome.marked.iter().map(|it| it.document).chain(outcome.documents.iter().copied());
    let mut paths = documents.filter(|it| matches!(it.place.label, Label::Moodle(_))).map(|it| it.path);
    paths.next()?.split('/').find(|step| step.contains("_assignsubmission_"))
}

/// `files` has each student's feedback as endings and contents. Marks under review are not sent.
pub fn moodle_zip(outcomes: &[Outcome], files: &[Vec<(&str, Vec<u8>)>]) -> Result<Vec<u8>> {
    if outcomes.iter().all(|outcome| moodle_folder(outcome).is_none()) {
        let error = Error::new("`--moodle-zip` needs the names that Moodle gives to submissions");
        return Err(error.hint("grade the zip from Moodle's \"Download all submissions\""));
    }
    let mut entries = Vec::new();
    for (outcome, files) in outcomes.iter().zip(files).filter(|(it, _)| it.standing == Standing::Graded) {
        let Some((owner, rest)) = moodle_folder(outcome).and_then(|it| it.split_once("_assignsubmission_")) else {
            continue;
        };
        let plugin = rest.split('_').next().unwrap_or_default();
        // The download's own layout is the one that this Moodle reads.
        let joint = match &rest[plugin.len()..] {
            "" => "/",
            "_" => "_/",
            _ => "_",
        };
        let path = |ending| format!("{owner}_assignsubmission_{plugin}{joint}feedback.{ending}");
        entries.extend(files.iter().map(|(ending, bytes)| Entry::file(path(ending), bytes.clone())));
    }
    archive::zip(&entries)
}
