//! Sorts the files of a download into a pile for each student, by overrides, paths and `student:` lines.

use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;

use super::concern::Concern;
use super::directory::Directory;
use super::document::Document;
use super::id;
use super::layout::{self, Label};
use super::leads::Lead;
use super::overrides::{Match, Overrides};
use crate::error::{Result, excerpt};
use crate::exercise::Student;
use crate::syntax::distinct;

#[derive(Clone, Debug, Default)]
pub struct Pile {
    /// By their index.
    pub documents: Vec<usize>,
    pub concerns: Vec<Concern>,
}

/// A file that matches nobody.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Stray {
    pub path: String,
    pub why: String,
}

pub struct Sorter<'a> {
    documents: &'a [Document<'a>],
    directory: &'a Directory<'a>,
    owners: Vec<Option<usize>>,
    pub piles: Vec<Pile>,
    pub strays: Vec<Stray>,
}

impl<'a> Sorter<'a> {
    pub fn sort(
        documents: &'a [Document<'a>],
        leads: &[Lead],
        directory: &'a Directory<'a>,
        overrides: &Overrides,
    ) -> Result<Self> {
        let (owners, piles) = (vec![None; documents.len()], vec![Pile::default(); directory.students.len()]);
        let mut sorter = Self { documents, directory, owners, piles, strays: vec![] };
        let (mut open, mut settled) = (Vec::new(), HashSet::new());
        for (index, document) in documents.iter().enumerate() {
            match overrides.match_for(document.path) {
                Some(Match::Student(id)) => {
                    let student = overrides.student(id, directory)?;
                    sorter.give(index, student);
                    settled.extend((document.answer_count() > 0).then_some(student));
                }
                Some(Match::Nobody) => {}
                None => open.push(index),
            }
        }
        // The answers that the lecturer chose for a student stand in for all others.
        let chosen: Vec<(usize, Pile)> = settled.into_iter().map(|it| (it, sorter.piles[it].clone())).collect();
        open.retain(|index| !sorter.place(*index, &leads[*index]));
        sorter.place_beside_others(&open, leads);
        sorter.question_signatures(overrides);
        sorter.question_includes();
        chosen.into_iter().for_each(|(student, pile)| sorter.piles[student] = pile);
        Ok(sorter)
    }

    fn give(&mut self, index: usize, student: usize) {
        self.owners[index] = Some(student);
        self.piles[student].documents.push(index);
    }

    fn doubt(&mut self, index: usize, student: usize, why: String) {
        self.piles[student].concerns.push(Concern::Ownership { path: self.documents[index].path.into(), why });
    }

    /// Whether its path or its own `student:` line gave the file an owner.
    fn place(&mut self, index: usize, lead: &Lead) -> bool {
        let signature = self.documents[index].signature();
        let owner = match (lead, signature.map_or(&[][..], |line| self.directory.called(line))) {
            (Lead::Owner(student), _) | (Lead::Nobody, [student]) => *student,
            (Lead::Doubtful(students, _), [student]) if students.contains(student) => *student,
            _ => return false,
        };
        self.give(index, owner);
        true
    }

    /// Macros and pictures belong with the answers in their folder. Other files match nobody.
    fn place_beside_others(&mut self, open: &[usize], leads: &[Lead]) {
        let documents = self.documents;
        let depth = layout::shared_depth(documents.iter().map(|it| it.place.original.as_str()));
        let included: HashSet<usize> = documents.iter().flat_map(|it| it.includes.iter().copied()).collect();
        let mut sole_owners: HashMap<&str, Option<usize>> = HashMap::new();
        for ((document, owner), lead) in documents.iter().zip(&self.owners).zip(leads).filter(|it| it.0.1.is_some()) {
            // Where a file's own name has to say whose it is, the folder is shared.
            let owner = owner.filter(|_| !matches!(lead, Lead::Owner(_)));
            sole_owners.entry(document.place.folder()).or_insert(owner).take_if(|sole| Some(*sole) != owner);
        }
        for &index in open.iter().filter(|index| !included.contains(index)) {
            let Document { place, path, .. } = &documents[index];
            let is_own_folder = place.label != Label::Plain || place.original.matches('/').count() > depth;
            let neighbour = sole_owners.get(place.folder()).copied().flatten();
            if let Some(student) = neighbour.filter(|_| is_own_folder && documents[index].answer_count() == 0) {
                self.give(index, student);
                continue;
            }
            let why = match (&leads[index], &documents[index].submission, documents[index].signature()) {
                (Lead::Doubtful(students, why), ..) => {
                    let few = students.iter().take(crate::limits::NAMESAKES);
                    few.clone().for_each(|student| self.doubt(index, *student, why.clone()));
                    let ids: Vec<&str> = few.map(|student| self.directory.students[*student].id.as_str()).collect();
                    format!("it may be by `{}`", ids.join("` or `"))
                }
                (_, Err(error), _) => error.to_string(),
                (_, _, Some(line)) => format!("`student: {}` fits no one student", excerpt(line)),
                _ => "its path names no student, and it has no `student:` line".into(),
            };
            self.strays.push(Stray { path: (*path).into(), why });
        }
    }

    fn question_signatures(&mut self, overrides: &Overrides) {
        for (index, document) in self.documents.iter().enumerate() {
            let (Some(owner), Some(line)) = (self.owners[index], document.signature()) else { continue };
            let is_open = document.answer_count() > 0 && overrides.match_for(document.path).is_none();
            if !is_open || self.directory.can_mean(line, owner) {
                continue;
            }
            let concern = Concern::SignedOtherwise { path: document.path.into(), signature: excerpt(line) };
            self.piles[owner].concerns.push(concern);
            if let [signer] = *self.directory.called(line)
                && self.piles[signer].documents.is_empty()
            {
                let owner = &self.directory.students[owner].id;
                self.doubt(index, signer, format!("it names this student, but was handed in by `{owner}`"));
            }
        }
    }

    fn question_includes(&mut self) {
        for (index, document) in self.documents.iter().enumerate() {
            let Some(owner) = self.owners[index] else { continue };
            let is_foreign = |other: &&usize| {
                self.documents[**other].answer_count() > 0 && self.owners[**other].is_some_and(|it| it != owner)
            };
            if let Some(other) = document.includes.iter().find(is_foreign) {
                self.doubt(index, owner, format!("it reads in `{}`, another student's", self.documents[*other].path));
            }
        }
    }
}

/// The class as its files give it, for when there is no roster, and whose each file is.
pub fn enrol(documents: &[Document], overrides: &Overrides) -> (Vec<Student>, Vec<Lead>) {
    let depth = layout::shared_depth(documents.iter().map(|it| it.path));
    let sender = |document: &Document| match &document.place.label {
        Label::Canvas { users, .. } => (users[0].number.clone(), users[0].name.clone()),
        Label::Moodle(user) => (user.number.clone(), user.name.clone()),
        Label::Anonymous(code) => (id::made_from(code), code.clone()),
        Label::Plain => {
            let step = layout::steps(document.path)[depth];
            (id::made_from(step), step.into())
        }
    };
    let senders: Vec<(String, String)> = documents.iter().map(sender).collect();
    let mut signatures: HashMap<String, Vec<&str>> = HashMap::new();
    for (document, (sender, _)) in documents.iter().zip(&senders) {
        signatures.entry(id::folded(sender)).or_default().extend(document.signature());
    }
    signatures.values_mut().for_each(|lines| *lines = distinct(lines.iter().copied()));
    let included: HashSet<usize> = documents.iter().flat_map(|it| it.includes.iter().copied()).collect();
    let mut students: IndexMap<String, Student> = IndexMap::new();
    let mut lead = |index: usize| {
        let (document, (sender, name)) = (&documents[index], &senders[index]);
        let shared = Some(&signatures[&id::folded(sender)]).filter(|lines| lines.len() == 1).map(|lines| lines[0]);
        // A line that names another sender is a disagreement, not a better name.
        let signature = document.signature().or(shared).filter(|line| !signatures.contains_key(&id::folded(line)));
        let id = match overrides.match_for(document.path) {
            Some(Match::Student(id)) => id::made_from(id.get_ref()),
            Some(Match::Nobody) => return Lead::Nobody,
            None if document.path.is_empty() || included.contains(&index) && document.answer_count() == 0 => {
                return Lead::Nobody;
            }
            None => id::made_from(signature.unwrap_or(sender)),
        };
        let name = if document.place.label == Label::Plain { id.clone() } else { name.clone() };
        let entry = students.entry(id::folded(&id));
        let lead = Lead::Owner(entry.index());
        entry.or_insert(Student { id, name, ..Student::default() });
        lead
    };
    let leads = (0..documents.len()).map(&mut lead).collect();
    (students.into_values().collect(), leads)
}
