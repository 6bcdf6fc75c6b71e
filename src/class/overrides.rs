//! `overrides.toml`: the lecturer's own marks, comments and matches. It is read, and never rewritten.
//!
//! This is a stored format. A key may be added; anything else needs a new version.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Write;

use serde::Deserialize;
use toml::Spanned;
use unicode_normalization::UnicodeNormalization;

use super::directory::Directory;
use super::grading::{Grading, Standing};
use crate::error::{Error, Result, excerpt, nearest};
use crate::exercise::Sheet;
use crate::text::points;

const FORMAT: u32 = 1;

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Overrides {
    #[serde(rename = "format")]
    _format: u32,
    #[serde(default)]
    files: BTreeMap<String, Spanned<String>>,
    #[serde(default)]
    students: BTreeMap<Spanned<String>, Ruling>,
    /// The file's name and text, for errors.
    #[serde(skip)]
    source: (String, String),
}

/// What the lecturer says of one student.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Ruling {
    score: Option<Spanned<f64>>,
    questions: BTreeMap<Spanned<String>, Spanned<f64>>,
    pub comment: String,
    /// The marks stand, whatever the concerns.
    pub reviewed: bool,
}

pub enum Match<'a> {
    Student(&'a Spanned<String>),
    /// The file is to be left out.
    Nobody,
}

impl Ruling {
    pub fn score(&self) -> Option<f64> {
        self.score.as_ref().map(|score| *score.get_ref())
    }

    pub fn question(&self, number: usize) -> Option<f64> {
        self.questions.get(number.to_string().as_str()).map(|score| *score.get_ref())
    }

    fn check(&self, sheet: &Sheet) -> Result<()> {
        let in_range = |score: &Spanned<f64>, max: f64| {
            let error = || Error::new("this score is out of range").hint(format!("give 0 to {}", points(max)));
            (0.0..=max + 0.005).contains(score.get_ref()).then_some(()).ok_or_else(|| error().at(score.span()))
        };
        for (number, score) in &self.questions {
            let question = sheet.questions.iter().find(|it| it.number.to_string() == *number.get_ref());
            let error = || Error::new("there is no such question").hint(format!("use 1 to {}", sheet.questions.len()));
            in_range(score, question.ok_or_else(|| error().at(number.span()))?.spec.points())?;
        }
        self.score.iter().try_for_each(|score| in_range(score, sheet.questions.iter().map(|it| it.spec.points()).sum()))
    }
}

impl Overrides {
    pub fn read(name: &str, text: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct Version {
            format: Option<u32>,
        }
        let located = |error: toml::de::Error| {
            let hint =
                "check the spelling, and put quotation marks round a path or an id that holds a dot, a space or an @";
            Error::new(error.message()).at(error.span().unwrap_or_default()).in_source(name, text).hint(hint)
        };
        match toml::from_str::<Version>(text).map_err(located)?.format {
            Some(FORMAT) => {}
            Some(other) => {
                let message = format!("{name} has format {other}, and this typesheet reads format {FORMAT}");
                return Err(Error::new(message).hint("install a newer typesheet"));
            }
            None => {
                return Err(
                    Error::new(format!("{name} has no format")).hint(format!("start it with `format = {FORMAT}`"))
                );
            }
        }
        let read: Self = toml::from_str(text).map_err(located)?;
        let files = read.files.into_iter().map(|(path, id)| (path.trim_end_matches('/').nfc().collect(), id)).collect();
        Ok(Self { files, source: (name.into(), text.into()), ..read })
    }

    /// What is said of the file, or else of the nearest folder round it.
    pub fn match_for(&self, path: &str) -> Option<Match<'_>> {
        let id = enclosing(path).find_map(|path| self.files.get(path))?;
        Some(if id.get_ref().is_empty() { Match::Nobody } else { Match::Student(id) })
    }

    /// The paths under `[files]` that are none of these and hold none of them.
    pub fn unused<'a>(&self, paths: impl Iterator<Item = &'a str>) -> Vec<&str> {
        let present: std::collections::HashSet<&str> = paths.flat_map(enclosing).collect();
        self.files.keys().map(String::as_str).filter(|path| !present.contains(path)).collect()
    }

    fn locate(&self, error: Error) -> Error {
        error.in_source(&self.source.0, &self.source.1)
    }

    pub fn student(&self, id: &Spanned<String>, directory: &Directory) -> Result<usize> {
        directory.with_id(id.get_ref()).ok_or_else(|| {
            let ids: Vec<&str> = directory.students.iter().map(|it| it.id.as_str()).collect();
            let hint = nearest(id.get_ref(), &ids).map(|near| format!("did you mean `{near}`?"));
            let error = Error::new(format!("there is no student `{}`", excerpt(id.get_ref()))).at(id.span());
            self.locate(error.hint(hint.unwrap_or("use the id that grades.csv gives".into())))
        })
    }

    pub fn rulings<'a>(
        &self,
        directory: &Directory,
        sheet_of: impl Fn(usize) -> &'a Sheet,
    ) -> Result<HashMap<usize, Ruling>> {
        let mut rulings = HashMap::new();
        for (id, ruling) in &self.students {
            let student = self.student(id, directory)?;
            ruling.check(sheet_of(student)).map_err(|error| self.locate(error))?;
            if rulings.insert(student, ruling.clone()).is_some() {
                return Err(self.locate(Error::new("this student has two tables").at(id.span()).hint("merge them")));
            }
        }
        Ok(rulings)
    }
}

/// The path, then each folder round it.
fn enclosing(path: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(path), |path| path.rsplit_once('/').map(|(folder, _)| folder))
}

const GUIDE: &str = r#"# Your own marks, comments and matches. `typesheet grade` reads this file and never changes it.
#
# Under [files], a file or folder of the download:
#   "scan 7.txt" = "ID"        is this student's, and counts in place of their other answer files
#   "notes.txt" = ""           is left out
#
# Under [students."ID"]:
#   questions = { 2 = 1.5 }    your marks for these questions
#   score = 7                  your total
#   comment = "Well argued."   goes into the feedback
#   reviewed = true            the marks stand as they are
"#;

/// A file that overrides nothing, with a line to fill in for each thing that needs attention.
pub fn starter(grading: &Grading) -> String {
    let quoted = |text: &str| serde_json::Value::from(text).to_string().replace('\u{7f}', "\\u007f");
    let mut out = format!("{GUIDE}\nformat = {FORMAT}\n\n[files]\n");
    grading.strays.iter().for_each(|stray| _ = writeln!(out, "# {} = \"\"", quoted(&stray.path)));
    for outcome in grading.outcomes.iter().filter(|it| it.standing == Standing::Review) {
        out.push('\n');
        outcome
            .concerns
            .iter()
            .for_each(|it| _ = writeln!(out, "## {}", it.to_string().replace(char::is_control, " ")));
        let ruling = if outcome.marked.is_some() { "reviewed = true" } else { "score = " };
        _ = writeln!(out, "# [students.{}]\n# {ruling}", quoted(&outcome.student.id));
    }
    out
}
