//! Marks one upload inside an autograder, and words the outcome as the platform's `results.json`.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::choice::mark_pile;
use super::concern::Concern;
use super::directory::Directory;
use super::document::Document;
use crate::error::{Error, Result, excerpt};
use crate::exercise::{FeedbackLevel, Handout, Issued, Sheet, Student};
use crate::limits;
use crate::mark::{QuestionMark, Report, Verdict};
use crate::text::{counted, points};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Platform {
    Gradescope,
    Prairielearn,
}

/// When Gradescope shows a student their marks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Visibility {
    /// At once
    Visible,
    /// After the due date, even if late work is still taken
    AfterDueDate,
    /// Once the grades are published
    AfterPublished,
    /// Never
    Hidden,
}

impl Visibility {
    /// Whether a student may read the feedback while somebody can still hand in.
    pub fn is_early(self) -> bool {
        matches!(self, Visibility::Visible | Visibility::AfterDueDate)
    }

    fn as_gradescope_has_it(self) -> String {
        crate::system::word_for(&self).replace('-', "_")
    }
}

/// What is needed of Gradescope's `submission_metadata.json`.
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub struct Metadata {
    users: Vec<Uploader>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
struct Uploader {
    email: Option<String>,
}

pub struct Upload {
    report: Report,
    /// How the upload was read. It gives no mark away, so the student sees it at once.
    receipt: String,
}

impl Upload {
    /// Fails, in words for the student, if there is nothing to mark.
    pub fn mark(issued: &Issued, documents: &[Document], metadata: &Metadata, level: FeedbackLevel) -> Result<Self> {
        let (handout, remark) = handout_for(issued, documents, metadata)?;
        let pile: Vec<usize> = (0..documents.len()).collect();
        let (marked, concerns) = mark_pile(&Sheet::new(&issued.header, handout)?, documents, &pile);
        let concerns = concerns.iter().map(Concern::to_string);
        let marked = marked.ok_or_else(|| no_answers(concerns.clone()))?;
        let count = |test: fn(Verdict) -> bool| marked.report.parts().filter(|(_, it)| test(it.verdict)).count();
        let (read, all) = (count(|it| !matches!(it, Verdict::Missing | Verdict::Unreadable)), count(|_| true));
        let missing = marked.report.parts().filter(|(_, part)| part.verdict == Verdict::Missing);
        let lines = [format!("Read {read} of {} from `{}`.", counted(all, "part"), marked.document.path)]
            .into_iter()
            .chain(remark)
            .chain(concerns)
            .chain(missing.map(|(question, it)| format!("`{}` of question {} has no answer", it.part, question.id)));
        Ok(Self { receipt: lines.collect::<Vec<_>>().join("\n"), report: marked.report.at_level(level) })
    }

    pub fn results(&self, platform: Platform, visibility: Visibility) -> Value {
        let Report { score, max, questions, .. } = &self.report;
        let room = limits::RESULT_BYTES / (questions.len() + 1);
        let (output, name) = (clipped(&self.receipt, room), |it: &QuestionMark| format!("Question {}", it.id));
        let visibility = visibility.as_gradescope_has_it();
        let test = |it: &QuestionMark| match platform {
            Platform::Gradescope => json!({
                "name": name(it), "number": it.id, "score": rounded(it.score), "max_score": rounded(it.max),
                "status": if it.max - it.score > 1e-9 { "failed" } else { "passed" },
                "output": clipped(&feedback(it), room), "output_format": "text", "visibility": visibility,
            }),
            Platform::Prairielearn => json!({
                "name": name(it), "points": rounded(it.score), "max_points": rounded(it.max),
                "output": clipped(&feedback(it), room),
            }),
        };
        let tests: Vec<Value> = questions.iter().map(test).collect();
        match platform {
            Platform::Gradescope => json!({
                "score": rounded(*score), "output": output, "output_format": "text", "visibility": "visible",
                "tests": tests,
            }),
            Platform::Prairielearn => {
                let share = if *max > 0.0 { rounded(score / max).min(1.0) } else { 1.0 };
                json!({ "gradable": true, "score": share, "output": output, "tests": tests })
            }
        }
    }
}

/// The results when there is nothing to mark. On PrairieLearn that costs no attempt.
pub fn refusal(platform: Platform, why: &str) -> Value {
    let why = clipped(why, limits::RESULT_BYTES);
    match platform {
        Platform::Gradescope => json!({ "score": 0, "output": why, "output_format": "text", "visibility": "visible" }),
        // PrairieLearn may show this as HTML.
        Platform::Prairielearn => json!({ "gradable": false, "format_errors": [why.replace('<', "‹")] }),
    }
}

fn no_answers(reasons: impl Iterator<Item = String>) -> Error {
    let message = reasons.fold("No answers were found".to_owned(), |all, reason| format!("{all}; {reason}"));
    Error::new(message).hint("fill in the answer form, and upload it as text, LaTeX or Typst")
}

/// The uploader's address decides, and else the `student:` line. Anything surprising comes with a remark.
fn handout_for<'a>(
    issued: &'a Issued,
    documents: &[Document],
    metadata: &Metadata,
) -> Result<(&'a Handout, Option<String>)> {
    let students: Vec<Student> = issued.handouts.iter().filter_map(|it| it.student.clone()).collect();
    if students.is_empty() {
        return Ok((&issued.handouts[0], None));
    }
    let directory = Directory::new(&students);
    let addresses = || metadata.users.iter().filter_map(|it| it.email.as_deref());
    let uploaders: Vec<usize> = addresses().flat_map(|address| directory.with_key(address)).copied().collect();
    let line = documents.iter().filter(|it| it.signature().is_some()).max_by_key(|it| it.answer_count());
    let line = line.and_then(Document::signature);
    let signer = line.and_then(|line| uploaders.iter().find(|it| directory.can_mean(line, **it)));
    let (student, remark) = match (signer, uploaders.first(), line) {
        (Some(student), ..) | (_, Some(student), None) => (*student, None),
        (None, Some(student), Some(line)) => (*student, Some(format!("The file says `student: {}`", excerpt(line)))),
        (None, None, Some(line)) => {
            let [student] = *directory.with_key(line) else {
                let error = Error::new(format!("No sheet was issued to `{}`", excerpt(line)));
                return Err(error.hint("copy the `student:` line from your own answer form"));
            };
            (student, addresses().next().map(|address| format!("The roster does not have {address}")))
        }
        (None, None, None) => {
            let error = Error::new("Each student has their own sheet, and no text file here says whose it is");
            return Err(error.hint("upload your own answer form with its `student:` line"));
        }
    };
    let remark =
        remark.map(|remark| format!("{remark}. It was marked against the sheet of `{}`.", students[student].id));
    Ok((&issued.handouts[student], remark))
}

fn feedback(question: &QuestionMark) -> String {
    let part = |it: &crate::mark::PartMark| {
        let explanation: String = it.explanation().lines().map(|line| format!("    {line}\n")).collect();
        format!("{}: {}, {}/{}\n{explanation}", it.part, it.verdict.name(), points(it.score), points(it.max))
    };
    question.parts.iter().map(part).collect()
}

fn clipped(text: &str, room: usize) -> String {
    let kept = text[..text.floor_char_boundary(room)].replace(|c: char| c.is_control() && c != '\n', " ");
    kept + if text.len() > room { "…" } else { "" }
}

fn rounded(score: f64) -> f64 {
    (score * 1e6).round() / 1e6 + 0.0
}
