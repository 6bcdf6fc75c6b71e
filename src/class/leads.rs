//! Whose each file is, going by its path alone.

use std::collections::HashMap;

use super::directory::Directory;
use super::document::Document;
use super::id;
use super::layout::{self, Label, User};
use crate::syntax::distinct;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Lead {
    Owner(usize),
    /// Only a `student:` line can settle it. The likeliest student is first.
    Doubtful(Vec<usize>, String),
    Nobody,
}

pub fn leads(documents: &[Document], directory: &Directory) -> Vec<Lead> {
    let depth = layout::shared_depth(documents.iter().map(|it| it.path));
    let paths: Vec<Option<PathMatch>> = documents.iter().map(|it| PathMatch::of(it.path, depth, directory)).collect();
    let frames = Frames::count(paths.iter().flatten());
    // If name and number agree for anyone, the class is numbered as the platform numbers it.
    let agree = |(user, key): (&User, String)| {
        directory.with_key(&key).iter().any(|it| directory.named(&user.name).contains(it))
    };
    let numbers_are_known = documents.iter().flat_map(|it| users(&it.place.label)).any(agree);
    let lead = |(document, path): (&Document, &Option<PathMatch>)| {
        let by_path = path.as_ref().map_or(Lead::Nobody, |path| frames.judge(path));
        match (&document.place.label, on_platform(&document.place.label, directory, numbers_are_known)) {
            // `ada/hw_3_1_final.txt` only looks like Canvas's.
            (Label::Canvas { .. }, _) if path.as_ref().is_some_and(|path| path.is_folder && !path.is_shared) => by_path,
            (Label::Canvas { .. }, Lead::Nobody) if !numbers_are_known => by_path,
            (Label::Plain, _) => by_path,
            (_, lead) => lead,
        }
    };
    documents.iter().zip(&paths).map(lead).collect()
}

/// Each with the id or alias that a roster from the same platform has for them.
fn users(label: &Label) -> Vec<(&User, String)> {
    match label {
        Label::Canvas { users, .. } => users.iter().map(|user| (user, user.number.clone())).collect(),
        Label::Moodle(user) => vec![(user, id::participant(&user.number))],
        Label::Anonymous(_) | Label::Plain => vec![],
    }
}

fn on_platform(label: &Label, directory: &Directory, numbers_are_known: bool) -> Lead {
    let users = users(label);
    let numbered = distinct(users.iter().flat_map(|(_, key)| directory.with_key(key)).copied());
    let named = distinct(users.iter().flat_map(|(user, _)| directory.named(&user.name)).copied());
    let both: Vec<usize> = numbered.iter().copied().filter(|student| named.contains(student)).collect();
    let why = match (&both[..], &numbered[..], &named[..]) {
        (_, [], []) => return Lead::Nobody,
        ([student], ..) | (_, [student], []) => return Lead::Owner(*student),
        (_, [], [student]) if !numbers_are_known => return Lead::Owner(*student),
        (_, [], [_]) => "it has this student's name, but the platform's number for someone else",
        (_, [], _) => "several students have this name",
        _ => "its name and number fit different students",
    };
    Lead::Doubtful(distinct(numbered.into_iter().chain(named)), why.into())
}

/// The outermost folder or file name on a path that mentions a student.
struct PathMatch<'a> {
    step: &'a str,
    is_folder: bool,
    /// The folder holds the whole download.
    is_shared: bool,
    /// Those of the last mention first, as in `<assignment>-<login>`.
    students: Vec<&'a [usize]>,
    /// The words before the last mention.
    frame: Vec<String>,
}

impl<'a> PathMatch<'a> {
    fn of(path: &'a str, shared_depth: usize, directory: &'a Directory) -> Option<Self> {
        let steps = layout::steps(path);
        // A download of one student's folder has their name above all its files.
        (shared_depth..steps.len()).chain(shared_depth.checked_sub(1)).find_map(|at| {
            let (step, words) = (steps[at], id::words(steps[at]));
            let (mut students, mut frame) = (vec![directory.called(step)], vec![]);
            if students[0].is_empty() {
                let mut mentions = directory.mentions(&words);
                // The 3 of `hw-3-ada` and the 1 of `answers-1` are not students' numbers.
                let is_count = |words: &[String]| matches!(words, [it] if it.len() < 3 && it.parse::<u8>().is_ok());
                mentions.retain(|mention| !is_count(&words[mention.words.clone()]));
                frame = words[..mentions.last()?.words.start].to_vec();
                students = distinct(mentions.iter().rev().map(|mention| mention.students));
            }
            Some(Self { step, is_folder: at + 1 < steps.len(), is_shared: at < shared_depth, students, frame })
        })
    }
}

/// How often each `<assignment>` stands before a login.
struct Frames<'a>(HashMap<&'a [String], usize>);

impl<'a> Frames<'a> {
    fn count(paths: impl Iterator<Item = &'a PathMatch<'a>>) -> Self {
        let mut counts = HashMap::new();
        for (_, frame) in distinct(paths.map(|path| (path.students[0], &path.frame[..]))) {
            *counts.entry(frame).or_default() += 1;
        }
        Self(counts)
    }

    fn is_usual(&self, frame: &[String]) -> bool {
        !frame.is_empty() && self.0.get(frame).is_some_and(|students| *students > 1)
    }

    fn judge(&self, path: &PathMatch) -> Lead {
        let PathMatch { step, students, frame, .. } = path;
        let is_usual = self.is_usual(frame);
        let common = |student: &usize| is_usual || students.iter().all(|mentioned| mentioned.contains(student));
        let everyone = distinct(students.iter().copied().flatten().copied());
        match students[0].iter().copied().filter(common).collect::<Vec<_>>()[..] {
            // Among `hw-ada` and `hw-bo`, `hw-mary-ann` need not be Ann's.
            [student] if path.is_folder && !is_usual && (1..frame.len()).any(|end| self.is_usual(&frame[..end])) => {
                Lead::Doubtful(vec![student], format!("only a part of the login in `{step}` is this student's"))
            }
            [student] => Lead::Owner(student),
            _ => Lead::Doubtful(everyone, format!("`{step}` fits several students")),
        }
    }
}
