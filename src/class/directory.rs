//! Finds students by whatever they are called, in time that does not grow with the class.

use std::collections::HashMap;
use std::ops::Range;

use super::id::{folded, words};
use crate::exercise::Student;
use crate::limits;

/// Students are given by their index.
pub struct Directory<'a> {
    pub students: &'a [Student],
    ids: Index,
    aliases: Index,
    /// Ids and aliases without their punctuation.
    phrases: Index,
    names: Index,
    mailboxes: Index,
}

#[derive(Default)]
struct Index(HashMap<String, Vec<usize>>);

impl Index {
    fn add(&mut self, key: String, student: usize) {
        let students = self.0.entry(key).or_default();
        if students.last() != Some(&student) {
            students.push(student);
        }
    }

    fn get(&self, key: &str) -> Option<&[usize]> {
        self.0.get(key).filter(|_| !key.is_empty()).map(Vec::as_slice)
    }
}

/// A run of words that names one student or several.
pub struct Mention<'a> {
    pub words: Range<usize>,
    pub students: &'a [usize],
}

/// Spreadsheets drop the zeros at the start of a number.
fn unpadded(key: &str) -> String {
    folded(if key.bytes().all(|byte| byte.is_ascii_digit()) { key.trim_start_matches('0') } else { key })
}

fn mailbox(student: &Student) -> Option<&str> {
    Some(student.email.as_ref()?.split_once('@')?.0)
}

impl<'a> Directory<'a> {
    pub fn new(students: &'a [Student]) -> Self {
        let (ids, aliases, phrases, names, mailboxes) = Default::default();
        let mut directory = Self { students, ids, aliases, phrases, names, mailboxes };
        for (index, student) in students.iter().enumerate() {
            directory.ids.add(folded(&student.id), index);
            for key in [&student.id].into_iter().chain(&student.aliases).chain(&student.email) {
                directory.aliases.add(unpadded(key), index);
                directory.phrases.add(words(key).join(" "), index);
            }
            // Initials turn up in any file's name.
            if let Some(mailbox) = mailbox(student).filter(|it| it.len() > 2) {
                directory.mailboxes.add(words(mailbox).join(" "), index);
            }
            // The family name may stand at either end, and Canvas runs the words together.
            let mut name = words(&student.name);
            for _ in 0..name.len().min(limits::NAME_WORDS) {
                name.rotate_left(1);
                directory.names.add(name.concat(), index);
            }
        }
        directory
    }

    pub fn with_id(&self, id: &str) -> Option<usize> {
        self.ids.get(&folded(id)).map(|students| students[0])
    }

    /// By id, or else by alias or address.
    pub fn with_key(&self, key: &str) -> &[usize] {
        self.ids.get(&folded(key)).or_else(|| self.aliases.get(&unpadded(key))).unwrap_or_default()
    }

    pub fn named(&self, name: &str) -> &[usize] {
        self.names.get(&words(name).concat()).unwrap_or_default()
    }

    /// By all that a person might write for a student.
    pub fn called(&self, text: &str) -> &[usize] {
        Some(self.with_key(text)).filter(|it| !it.is_empty()).or_else(|| self.phrase(&words(text))).unwrap_or_default()
    }

    fn phrase(&self, words: &[String]) -> Option<&[usize]> {
        let phrase = words.join(" ");
        self.phrases.get(&phrase).or_else(|| self.names.get(&words.concat())).or_else(|| self.mailboxes.get(&phrase))
    }

    /// From left to right, leaving out any that lies within another.
    pub fn mentions(&self, words: &[String]) -> Vec<Mention<'_>> {
        let (mut found, count) = (Vec::<Mention>::new(), words.len().min(limits::NAME_WORDS));
        for start in 0..count {
            let covered = found.last().map_or(start, |last| last.words.end.max(start));
            let mention = |end| Some(Mention { students: self.phrase(&words[start..end])?, words: start..end });
            found.extend((covered + 1..=count).rev().find_map(mention));
        }
        found
    }

    /// Whether a `student:` line can mean this student, as `Ada`, or `Ada Lovelace (a123)`, can.
    pub fn can_mean(&self, line: &str, student: usize) -> bool {
        let (written, name) = (words(line), words(&self.students[student].name));
        match (self.called(line), &self.mentions(&written)[..]) {
            ([], []) => written.iter().all(|word| name.contains(word)),
            ([], mentions) => mentions.iter().all(|mention| mention.students.contains(&student)),
            (called, _) => called.contains(&student),
        }
    }

    /// The student that a row of another list is about, and on what evidence.
    fn counterpart(&self, other: &Student) -> Option<(Evidence, usize)> {
        let keys = [&other.id].into_iter().chain(&other.aliases).chain(&other.email);
        let mut keyed = crate::syntax::distinct(keys.flat_map(|key| self.with_key(key)).copied());
        let named = self.named(&other.name);
        // Two lists may number their students differently, so a number does not outweigh a name.
        if !named.is_empty() {
            keyed.retain(|student| named.contains(student));
        }
        let by_mailbox = mailbox(other).and_then(|mailbox| self.with_id(mailbox));
        match (&keyed[..], named, by_mailbox) {
            ([student], ..) => Some((Evidence::Key, *student)),
            ([], _, Some(student)) if named.contains(&student) => Some((Evidence::Key, student)),
            ([], [student], _) => Some((Evidence::Name, *student)),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Evidence {
    Name,
    Key,
}

/// A student's entry in another list, with the evidence for it.
pub type Link = Option<(Evidence, usize)>;

/// Finds each student in `list`, and adds what it calls them to their aliases. An empty class becomes the list.
pub fn adopt(students: &mut Vec<Student>, list: &[Student]) -> Vec<Link> {
    if students.is_empty() {
        *students = list.to_vec();
        return (0..list.len()).map(|entry| Some((Evidence::Key, entry))).collect();
    }
    let (directory, mut claims) = (Directory::new(students), vec![Vec::new(); students.len()]);
    for (entry, other) in list.iter().enumerate() {
        if let Some((evidence, student)) = directory.counterpart(other) {
            claims[student].push((evidence, entry));
        }
    }
    let link = |(student, mut claims): (&mut Student, Vec<(Evidence, usize)>)| {
        claims.sort();
        let best = claims.pop().filter(|best| claims.last().is_none_or(|next| next.0 < best.0))?;
        let other = &list[best.1];
        student.aliases.extend([&other.id].into_iter().chain(&other.aliases).chain(&other.email).cloned());
        Some(best)
    };
    students.iter_mut().zip(claims).map(link).collect()
}
