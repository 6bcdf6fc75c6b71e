//! Marks every student, and decides who needs a person.

use indexmap::IndexMap;
use rayon::prelude::*;

use super::choice::{Marked, mark_pile};
use super::concern::Concern;
use super::directory::Directory;
use super::document::Document;
use super::layout::Label;
use super::leads::leads;
use super::overrides::{Overrides, Ruling};
use super::piles::{self, Pile, Sorter, Stray};
use super::variants::{Fit, Variants};
use crate::error::Result;
use crate::exercise::{Handout, Header, Issued, Sheet, Spec, Student};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Graded,
    Missing,
    Review,
}

impl Standing {
    pub fn name(self) -> &'static str {
        match self {
            Standing::Graded => "graded",
            Standing::Missing => "missing",
            Standing::Review => "review",
        }
    }
}

/// How one student came out.
#[derive(Debug)]
pub struct Outcome<'a> {
    pub student: Student,
    pub standing: Standing,
    /// All that they handed in.
    pub documents: Vec<&'a Document<'a>>,
    pub marked: Option<Marked<'a>>,
    /// Those that the lecturer has not settled.
    pub concerns: Vec<Concern>,
    pub fits: Vec<Fit>,
    pub ruling: Ruling,
    pub questions: Vec<Spec>,
}

impl Outcome<'_> {
    pub fn max(&self) -> f64 {
        self.questions.iter().map(Spec::points).sum()
    }

    /// `None` if nobody has marked it.
    pub fn question(&self, number: usize) -> Option<f64> {
        let marked = || Some(self.marked.as_ref()?.report.questions.get(number - 1)?.score);
        self.ruling.question(number).or_else(marked)
    }

    /// Provisional under review, and `None` if there is nothing to go by.
    pub fn score(&self) -> Option<f64> {
        let sum = (1..=self.questions.len()).filter_map(|number| self.question(number)).reduce(|a, b| a + b);
        self.ruling.score().or(sum).or((self.standing != Standing::Review).then_some(0.0))
    }

    pub fn is_late(&self) -> bool {
        self.documents.iter().any(|it| matches!(it.place.label, Label::Canvas { is_late: true, .. }))
    }

    /// Drops what the ruling answers, and sets the standing by what is left.
    fn settle(&mut self) {
        let ruling = &self.ruling;
        let mut ruled = (1..=self.questions.len()).map(|number| ruling.question(number).is_some());
        let is_final = ruling.reviewed || ruling.score().is_some() || ruled.clone().all(|it| it);
        let has_work = !self.documents.is_empty() || ruling.score().is_some() || ruled.any(|it| it);
        self.fits.retain(|fit| !is_final && ruling.question(fit.question).is_none());
        self.concerns.retain(|concern| match concern {
            Concern::UnreadablePart { question, .. } => !is_final && ruling.question(*question).is_none(),
            _ => !is_final,
        });
        self.standing = match (self.concerns.is_empty(), has_work) {
            (false, _) => Standing::Review,
            (true, true) => Standing::Graded,
            (true, false) => Standing::Missing,
        };
    }
}

#[derive(Debug)]
pub struct Grading<'a> {
    pub header: &'a Header,
    /// In the roster's order.
    pub outcomes: Vec<Outcome<'a>>,
    pub strays: Vec<Stray>,
    /// What needs attention and is about no one student or file.
    pub problems: Vec<String>,
}

impl<'a> Grading<'a> {
    /// `students` is in the order of the handouts, if each has their own. If it is empty, the files give the class.
    /// `progress` is called with the size of the class as each student is done.
    pub fn new(
        issued: &'a Issued,
        students: Vec<Student>,
        documents: &'a [Document<'a>],
        overrides: &Overrides,
        progress: impl Fn(usize) + Sync,
    ) -> Result<Self> {
        let (students, known) = if students.is_empty() {
            let (students, leads) = piles::enrol(documents, overrides);
            (students, Some(leads))
        } else {
            (students, None)
        };
        let directory = Directory::new(&students);
        let leads = known.unwrap_or_else(|| leads(documents, &directory));
        let Sorter { piles, strays, .. } = Sorter::sort(documents, &leads, &directory, overrides)?;
        let (sheets, numbers) = distinct_sheets(issued)?;
        let sheet_of = |student: usize| &sheets[*numbers.get(student).unwrap_or(&0)];
        let rulings = overrides.rulings(&directory, sheet_of)?;
        let variants = Variants::new(&students, sheet_of);
        let outcome = |(index, pile): (usize, Pile)| {
            let sheet = sheet_of(index);
            let (marked, concerns) = mark_pile(sheet, documents, &pile.documents);
            let mut outcome = Outcome {
                student: students[index].clone(),
                standing: Standing::Review,
                documents: pile.documents.iter().map(|it| &documents[*it]).collect(),
                fits: marked.as_ref().map(|marked| variants.fits(sheet, marked)).unwrap_or_default(),
                marked,
                concerns: [pile.concerns, concerns].concat(),
                ruling: rulings.get(&index).cloned().unwrap_or_default(),
                questions: sheet.questions.iter().map(|it| it.spec.clone()).collect(),
            };
            outcome.settle();
            progress(students.len());
            outcome
        };
        let outcomes = piles.into_par_iter().enumerate().map(outcome).collect();
        let unused = overrides.unused(documents.iter().map(|it| it.path));
        let problems = unused.iter().map(|path| format!("the overrides name `{path}`, which is not in the download"));
        Ok(Self { header: &issued.header, outcomes, strays, problems: problems.collect() })
    }

    pub fn count(&self, standing: Standing) -> usize {
        self.outcomes.iter().filter(|it| it.standing == standing).count()
    }

    pub fn question_count(&self) -> usize {
        self.outcomes.iter().map(|it| it.questions.len()).max().unwrap_or(0)
    }

    pub fn needs_attention(&self) -> bool {
        let is_open = |outcome: &Outcome| !outcome.concerns.is_empty() || !outcome.fits.is_empty();
        !self.strays.is_empty() || !self.problems.is_empty() || self.outcomes.iter().any(is_open)
    }
}

/// Each different sheet, solved once and for nobody in particular, and which of them each handout is.
fn distinct_sheets(issued: &Issued) -> Result<(Vec<Sheet>, Vec<usize>)> {
    let mut different = IndexMap::new();
    let number = |handout: &'_ Handout| {
        let entry = different.entry(serde_json::to_string(&handout.questions).expect("every key is a string"));
        let number = entry.index();
        entry.or_insert_with(|| Handout { student: None, ..handout.clone() });
        number
    };
    let numbers = issued.handouts.iter().map(number).collect();
    let handouts: Vec<Handout> = different.into_values().collect();
    let sheets: Vec<Result<Sheet>> = handouts.par_iter().map(|handout| Sheet::new(&issued.header, handout)).collect();
    Ok((sheets.into_iter().collect::<Result<_>>()?, numbers))
}
