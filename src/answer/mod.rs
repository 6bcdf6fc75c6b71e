//! Students' answers. Every format is first brought down to the lines of a plain-text answer file.

mod definitions;
mod expansion;
mod labels;
mod latex;
mod layout;
mod marked;
mod plain;
mod reading;
mod tree;
mod typst;

pub use reading::{Reading, Unreadable};

use crate::error::{Error, Result, excerpt, nearest};
use crate::exercise::Part;
use crate::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Plain,
    Markdown,
    Latex,
    Typst,
}

impl Format {
    /// By what the text holds, or else by the file's ending.
    pub fn of(file_name: &str, text: &str) -> Format {
        match file_name.rsplit_once('.').map(|(_, ending)| ending.to_lowercase()).as_deref() {
            Some("tex" | "latex") => Format::Latex,
            Some("typ") => Format::Typst,
            _ if text.contains("\\answer{") => Format::Latex,
            _ if text.contains("#answer(") => Format::Typst,
            Some("md" | "markdown") => Format::Markdown,
            _ => Format::Plain,
        }
    }
}

/// Gives the text of another file of the same submission, by its path from the answer file.
pub type Siblings<'a> = &'a dyn Fn(&str) -> Option<String>;

/// Never fails as a whole: what cannot be read becomes an unreadable part or a notice.
pub fn read(text: &str, format: Format, siblings: Siblings) -> Submission {
    match format {
        Format::Plain | Format::Markdown => plain::read(text),
        Format::Latex => latex::read(text, siblings),
        Format::Typst => typst::read(text, siblings),
    }
}

/// A line in plain-text syntax, with the line of the student's file that it came from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    pub number: usize,
    pub indent: usize,
    pub text: String,
}

#[derive(Clone, Debug, Default)]
pub struct Submission {
    pub student: Option<String>,
    /// The base types that the answer form declares, so that `lint` needs no key.
    pub base_types: Option<String>,
    pub answers: Vec<Answer>,
    /// `where` lines outside any part, each with the question that it stands under.
    pub definitions: Vec<(Option<usize>, Vec<Line>)>,
    pub notices: Vec<Notice>,
}

#[derive(Clone, Debug)]
pub struct Answer {
    pub question: usize,
    pub part: Part,
    pub line: usize,
    pub body: Result<Vec<Line>>,
}

/// Something in a file that the marks do not account for.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub struct Notice {
    pub line: usize,
    pub kind: NoticeKind,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum NoticeKind {
    GivenTwice,
    UnknownQuestion,
    UnknownPart,
    NotAsked,
    StrayText,
    /// The file as a whole could not be read to its end.
    Unreadable,
}

impl NoticeKind {
    /// Whether an answer may have gone unmarked, so that a person should look.
    pub fn needs_review(self) -> bool {
        !matches!(self, NoticeKind::NotAsked | NoticeKind::StrayText)
    }
}

impl Submission {
    pub fn notice(&mut self, line: usize, kind: NoticeKind, message: impl Into<String>) {
        if self.notices.len() < limits::ANSWER_LINES {
            self.notices.push(Notice { line, kind, message: message.into() });
        }
    }

    /// Files one part under its labels as written. An empty one is a form left blank.
    pub fn add(&mut self, question: &str, part: &str, line: usize, mut body: Result<Vec<Line>>) {
        if let Ok(lines) = &mut body {
            lines.retain(|line| !line.text.trim().is_empty());
            match lines.len() {
                0 => return,
                count if count > limits::ANSWER_LINES => {
                    body = Err(Error::limit("lines in one part", limits::ANSWER_LINES))
                }
                _ => {}
            }
        }
        let Some(question) =
            question.trim().trim_end_matches('.').parse().ok().filter(|number| *number <= limits::QUESTIONS)
        else {
            let message = match question.trim() {
                "" => format!("`{}` stands under no question: put a line such as `# 1` before it", excerpt(part)),
                other => format!("there is no question `{}`", excerpt(other)),
            };
            return self.notice(line, NoticeKind::UnknownQuestion, message);
        };
        let Some(part) = Part::called(part) else {
            let names = Part::names();
            let near = nearest(part, &names.iter().map(String::as_str).collect::<Vec<_>>())
                .map(|near| format!(": did you mean `{near}`?"));
            return self.notice(
                line,
                NoticeKind::UnknownPart,
                format!("there is no part `{}`{}", excerpt(part), near.unwrap_or_default()),
            );
        };
        if let Some(earlier) = self.answers.iter().position(|it| (it.question, it.part) == (question, part)) {
            let earlier = self.answers.remove(earlier).line;
            let message =
                format!("`{part}` of question {question} is given twice, first on line {earlier}; the last one counts");
            self.notice(line, NoticeKind::GivenTwice, message);
        }
        self.answers.push(Answer { question, part, line, body });
    }

    pub fn answer(&self, question: usize, part: Part) -> Option<&Answer> {
        self.answers.iter().find(|answer| (answer.question, answer.part) == (question, part))
    }
}
