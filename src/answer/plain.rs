//! Cuts a plain-text answer file into questions and parts.

use super::{Line, NoticeKind, Submission, definitions, labels};
use crate::error::excerpt;
use crate::exercise::Part;

pub fn read(text: &str) -> Submission {
    continuing(Submission::default(), text.lines().zip(1..).map(|(text, number)| line(number, text)))
}

/// One line of a file, without its comment. A tab counts as four spaces.
pub fn line(number: usize, text: &str) -> Line {
    let text = text.split_once("//").map_or(text, |(before, _)| before).trim_end();
    let content = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}' || c == '\u{200b}');
    let indent = text[..text.len() - content.len()]
        .chars()
        .fold(0, |column, c| if c == '\t' { column / 4 * 4 + 4 } else { column + 1 });
    Line { number, indent, text: content.into() }
}

/// The line that a heading of another format amounts to.
pub fn heading(title: &str) -> String {
    match Part::called(title.trim_end_matches([':', '.'])) {
        Some(part) => format!("{part}:"),
        None => format!("# {title}"),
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
    lines.into_iter().filter(|line| !line.text.is_empty()).for_each(|line| cutter.take(line));
    cutter.close();
    cutter.submission
}

#[derive(Default)]
struct Cutter {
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
}

impl Cutter {
    fn close(&mut self) {
        match self.open.take() {
            Some(Open { label: Some(label), heading, body }) => {
                self.submission.add(&self.question, &label, heading.number, Ok(body))
            }
            Some(Open { body, .. }) => self.submission.definitions.push((self.question.parse().ok(), body)),
            None => {}
        }
    }

    fn take(&mut self, line: Line) {
        let awaits_answer = self.open.as_ref().is_some_and(|open| {
            open.label.as_deref().and_then(Part::called) == Some(Part::Error) && open.body.is_empty()
        });
        if let Some((number, rest)) =
            question_heading(&line.text).filter(|_| !awaits_answer || line.text.starts_with('#'))
        {
            self.close();
            self.question = number.into();
            if labelled(rest).is_some_and(|(label, _)| Part::called(label).is_some()) {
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
                "student" | "student id" | "id" => {
                    return self.submission.student = given().or(self.submission.student.take());
                }
                "base-types" => return self.submission.base_types = given(),
                "name" if self.open.is_none() => return,
                "where" => {}
                _ if Part::called(label).is_some()
                    || is_outer
                        && label.len() > 2
                        && !label.contains(char::is_numeric)
                        && !labels::is_negative(label) =>
                {
                    return self.start(label, rest, &line);
                }
                _ => {}
            }
        }
        let is_definition = definitions::starts_definition(&line.text);
        match &mut self.open {
            Some(open) if !(is_outer && !open.body.is_empty() && is_prose(&line.text)) => open.body.push(line),
            None if is_definition => self.open = Some(Open { label: None, heading: line.clone(), body: vec![line] }),
            _ => self.stray(&line),
        }
    }

    fn start(&mut self, label: &str, rest: &str, line: &Line) {
        if Part::called(label).is_none() && (self.question.is_empty() || is_prose(rest)) {
            return self.stray(line);
        }
        self.close();
        // The text after the label is the outermost line of its part.
        let first = Line { number: line.number, indent: line.indent, text: rest.trim().into() };
        let body = if first.text.is_empty() { vec![] } else { vec![first] };
        self.open = Some(Open { label: Some(label.into()), heading: line.clone(), body });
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
    let numbered =
        if named { unmarked[word..].trim_start_matches([' ', '.', '\u{a0}']) } else { unmarked.trim_start() };
    let (number, after) = numbered.split_at(numbered.find(|c: char| !c.is_ascii_digit()).unwrap_or(numbered.len()));
    let rest = after.trim_start_matches(['.', ')', ':', '*', ' ']);
    let has_part = labelled(rest).is_some_and(|(label, _)| Part::called(label).is_some());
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
    let has_signs = text.contains(|c: char| "=|<>\\[{⊢→λ≐↦+".contains(c));
    let is_term = text.starts_with(['(', '!'])
        || crate::syntax::Op::ALL.iter().filter_map(|op| op.word()).chain(["if "]).any(|word| text.starts_with(word));
    (words >= 2 || text.starts_with("---") || text.starts_with('#'))
        && !has_signs
        && !is_term
        && !labels::is_negative(text)
        && !definitions::starts_definition(text)
}
