//! Cuts a plain-text answer file into questions and parts.

use super::{Line, NoticeKind, Submission, definitions, labels, remarks, verdicts};
use crate::error::{Error, excerpt};
use crate::exercise::Part;

pub fn read(text: &str) -> Submission {
    continuing(Submission::default(), text.lines().zip(1..).map(|(text, number)| line(number, text)))
}

/// One line of a file, without its comment.
pub fn line(number: usize, text: &str) -> Line {
    let text = text.split_once("//").map_or(text, |(before, _)| before).trim_end();
    let content = text.trim_start_matches(|c: char| c.is_whitespace() || INVISIBLE.contains(&c));
    let indent = width(&text[..text.len() - content.len()]);
    let is_odd = |c: char| INVISIBLE.contains(&c) || c.is_whitespace() && c != ' ';
    if content.is_ascii() && !content.contains('\t') || !content.contains(is_odd) {
        return Line { number, indent, text: content.into() };
    }
    // A tab sets a rule's name apart, as two spaces do.
    let spaced = content.replace(INVISIBLE, "").replace('\t', "  ").replace(char::is_whitespace, " ");
    Line { number, indent, text: spaced.trim_end().into() }
}

const INVISIBLE: [char; 3] = ['\u{feff}', '\u{200b}', '\u{2060}'];

/// In columns, with a tab stop at every fourth.
pub fn width(indentation: &str) -> usize {
    let visible = indentation.chars().filter(|c| !INVISIBLE.contains(c));
    visible.fold(0, |column, c| if c == '\t' { column / 4 * 4 + 4 } else { column + 1 })
}

pub fn starts_part(text: &str) -> bool {
    labelled(text).is_some_and(|(label, _)| Part::called(label).is_some())
}

/// The line that a heading of another format amounts to.
pub fn heading(title: &str) -> String {
    match Part::called(excerpt(title).trim_end_matches([':', '.'])) {
        Some(part) => format!("{part}:"),
        None => format!("# {}", excerpt(title)),
    }
}

/// The id in `student: ada`.
pub fn student_line(text: &str) -> Option<&str> {
    let (label, id) = labelled(text)?;
    Some(id.trim_matches([' ', '\\'])).filter(|id| !id.is_empty() && label.eq_ignore_ascii_case("student"))
}

/// Adds the parts among `lines` to `submission`.
pub fn continuing(submission: Submission, lines: impl IntoIterator<Item = Line>) -> Submission {
    let mut cutter = Cutter { submission, ..Cutter::default() };
    lines.into_iter().for_each(|line| cutter.take(line));
    cutter.finish()
}

#[derive(Default)]
pub struct Cutter {
    submission: Submission,
    question: String,
    open: Option<Open>,
    last_stray: Option<usize>,
}

/// The part being gathered. One without a label holds definitions.
struct Open {
    label: Option<String>,
    heading: Line,
    body: Vec<Line>,
    fault: Option<Error>,
}

impl Cutter {
    pub fn finish(mut self) -> Submission {
        self.close();
        self.submission
    }

    /// Something on `line` could not be brought down to plain text.
    pub fn fail(&mut self, line: usize, error: Error) {
        match self.open.as_mut().filter(|open| open.label.is_some()) {
            Some(open) => _ = open.fault.get_or_insert(error),
            None => self.submission.notice(line, NoticeKind::Unreadable, error.to_string()),
        }
    }

    fn close(&mut self) {
        match self.open.take() {
            Some(Open { label: Some(label), heading, body, fault }) => {
                self.submission.add(&self.question, &label, heading.number, fault.map_or(Ok(body), Err))
            }
            Some(Open { body, .. }) => self.submission.define(&self.question, body),
            None => {}
        }
    }

    pub fn take(&mut self, line: Line) {
        if line.text.is_empty() {
            return;
        }
        let awaits_answer = self.open.as_ref().is_some_and(|open| {
            open.body.is_empty() && open.label.as_deref().and_then(Part::called) == Some(Part::Error)
        });
        if let Some((number, rest)) =
            question_heading(&line.text).filter(|_| !awaits_answer || line.text.starts_with('#'))
        {
            self.close();
            self.question = excerpt(number);
            if starts_part(rest) && question_heading(rest).is_none() {
                self.take(Line { text: rest.into(), ..line });
            }
            return;
        }
        let is_outer = self.open.as_ref().is_none_or(|open| line.indent <= open.heading.indent);
        if let Some((label, rest)) = labelled(&line.text) {
            let given = || Some(rest.trim().to_owned()).filter(|text| !text.is_empty());
            let is_judgement = labels::is_judgement(rest) && Part::called(label).is_none_or(|_| !is_outer);
            match label.to_lowercase().as_str() {
                _ if is_judgement => {}
                // Under a question, `id` is more likely a function.
                word @ ("student" | "student id" | "id") if word != "id" || self.question.is_empty() => {
                    return self.submission.student = given().or(self.submission.student.take());
                }
                "base-types" | "base types" => return self.submission.base_types = given(),
                "name" | "email" | "date" | "course" | "title" | "author" if self.open.is_none() => return,
                "where" => {}
                _ if Part::called(label).is_some()
                    || is_outer
                        && !self.awaits_typing()
                        && label.len() > 2
                        && label.split(' ').count() < 4
                        && !label.contains(char::is_numeric)
                        && !verdicts::is_negative(label) =>
                {
                    return self.start(label, rest, &line);
                }
                _ => {}
            }
        }
        let is_definition = definitions::starts_definition(&line.text);
        match &mut self.open {
            Some(open) if !(is_outer && !open.body.is_empty() && is_prose(&line.text)) => open.body.push(line),
            None if is_definition => {
                self.open = Some(Open { label: None, heading: line.clone(), body: vec![line], fault: None })
            }
            // The title of the file.
            None if self.question.is_empty() && line.text.starts_with('#') => {}
            _ => self.stray(&line),
        }
    }

    /// Whether `name : type` may come next, and so is no misspelt label.
    fn awaits_typing(&self) -> bool {
        let part = self.open.as_ref().filter(|open| open.body.is_empty()).and_then(|open| open.label.as_deref());
        matches!(part.and_then(Part::called), Some(Part::Scheme))
    }

    fn start(&mut self, label: &str, rest: &str, line: &Line) {
        if Part::called(label).is_none() && (self.question.is_empty() || is_prose(rest)) {
            return self.stray(line);
        }
        self.close();
        // The text after the label is the outermost line of its part.
        let first = Line { number: line.number, indent: line.indent, text: rest.trim().into() };
        let body = if first.text.is_empty() { vec![] } else { vec![first] };
        self.open = Some(Open { label: Some(label.into()), heading: line.clone(), body, fault: None });
    }

    fn stray(&mut self, line: &Line) {
        if self.last_stray.replace(line.number).is_none_or(|last| last + 1 < line.number) {
            self.submission.notice(
                line.number,
                NoticeKind::StrayText,
                format!("`{}` belongs to no part", excerpt(&line.text)),
            );
        }
    }
}

/// `# 1`, `## Question 1`, `Q1:` or `1.`, and what follows it.
fn question_heading(text: &str) -> Option<(&str, &str)> {
    let unmarked = text.trim_start_matches(['#', '*', ' ']);
    let word = unmarked.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(unmarked.len());
    let named = ["question", "exercise", "problem", "task", "q"]
        .iter()
        .any(|name| name.eq_ignore_ascii_case(&unmarked[..word]));
    let numbered = if named { unmarked[word..].trim_start_matches([' ', '.']) } else { unmarked.trim_start() };
    let (number, after) = numbered.split_at(numbered.find(|c: char| !c.is_ascii_digit()).unwrap_or(numbered.len()));
    let rest = after.trim_start_matches(['.', ')', ':', '*', ' ']);
    let has_part = !number.is_empty() && starts_part(rest);
    let is_heading = text.starts_with('#')
        || named && word > 1
        || (named || after.starts_with(['.', ')'])) && (rest.is_empty() || has_part);
    (is_heading && !number.is_empty()).then_some((number, rest))
}

/// `type: rest`, also with a list's bullet or letter before it.
fn labelled(text: &str) -> Option<(&str, &str)> {
    let (label, rest) = text.split_once([':', '：'])?;
    let label = match label.split_once([')', '.']) {
        Some((letter, label)) if letter.trim_start_matches('(').len() == 1 && Part::called(label).is_some() => label,
        _ => label,
    };
    let label = label.trim_matches(|c: char| c.is_whitespace() || "*#-_".contains(c));
    let is_words =
        !label.is_empty() && label.len() < 30 && label.chars().all(|c| c.is_alphanumeric() || " -_".contains(c));
    let is_definition = label.get(..6).is_some_and(|start| start.eq_ignore_ascii_case("where "));
    (is_words && !is_definition && !rest.starts_with(['=', ':']))
        .then(|| (label, rest.strip_prefix("**").unwrap_or(rest)))
}

/// Words without any sign of mathematics.
fn is_prose(text: &str) -> bool {
    let words = text.split_whitespace().filter(|word| word.chars().filter(|c| c.is_alphabetic()).count() > 1).count();
    let has_signs = text.contains(|c: char| "=|<>\\[{}⊢→λ≐↦+∈".contains(c)) || text.starts_with("by ");
    let is_term = text.starts_with(['(', '!'])
        || crate::syntax::Op::ALL.iter().filter_map(|op| op.word()).chain(["if "]).any(|word| text.starts_with(word));
    (words >= 2 || text.starts_with("---") || text.starts_with('#'))
        && !has_signs
        && !is_term
        && !verdicts::is_negative(text)
        && !remarks::is_second_thought(text)
        && !text.ends_with(" fresh")
        && !definitions::starts_definition(text)
}
