//! `index.html`: what needs attention, how the class did, and each student's work.

use std::collections::BTreeMap;

use rayon::prelude::*;
use serde::Serialize;

use super::grading::{Grading, Outcome, Standing};
use super::listing::{self, Run};
use super::piles::Stray;
use super::{feedback, templates};
use crate::error::Result;
use crate::exercise::Spec;
use crate::limits;
use crate::mark::PartMark;
use crate::rules::Mistake;
use crate::text::points;

const BINS: usize = 10;
const COMMONEST: usize = 3;

#[derive(Serialize)]
struct Page<'a> {
    title: &'a str,
    course: &'a str,
    graded: usize,
    review: usize,
    missing: usize,
    needs_attention: bool,
    problems: &'a [String],
    strays: &'a [Stray],
    notes: &'a [String],
    spread: Option<Spread>,
    questions: Vec<Summary>,
    students: Vec<Work<'a>>,
}

/// Of the scores that are final.
#[derive(Serialize)]
struct Spread {
    mean: String,
    median: String,
    lowest: String,
    highest: String,
    max: String,
    bins: Vec<Bin>,
}

#[derive(Serialize)]
struct Bin {
    label: String,
    count: usize,
    /// In per cent of the tallest.
    height: usize,
}

#[derive(Serialize)]
struct Summary {
    number: usize,
    mean: String,
    max: String,
    percent: usize,
    mistakes: Vec<Tally>,
}

#[derive(Serialize)]
struct Tally {
    name: String,
    students: usize,
}

#[derive(Serialize)]
struct Work<'a> {
    id: &'a str,
    name: &'a str,
    status: &'static str,
    score: String,
    is_late: bool,
    marked: &'a str,
    concerns: Vec<String>,
    fits: Vec<String>,
    rulings: Vec<String>,
    comment: &'a str,
    notices: Vec<String>,
    questions: Vec<Answered>,
    other_files: Vec<OtherFile<'a>>,
}

#[derive(Serialize)]
struct Answered {
    number: usize,
    score: String,
    asked: String,
    runs: Vec<Run>,
    parts: Vec<Remark>,
}

#[derive(Serialize)]
struct Remark {
    part: String,
    verdict: &'static str,
    score: String,
    explanation: String,
}

#[derive(Serialize)]
struct OtherFile<'a> {
    path: &'a str,
    runs: Vec<Run>,
}

/// `notes` say what was done to the gradebook.
pub fn index(grading: &Grading, notes: &[String]) -> Result<String> {
    let graded: Vec<&Outcome> = grading.outcomes.iter().filter(|it| it.standing == Standing::Graded).collect();
    templates::INDEX.render(&Page {
        title: &grading.header.title,
        course: &grading.header.course,
        graded: graded.len(),
        review: grading.count(Standing::Review),
        missing: grading.count(Standing::Missing),
        needs_attention: grading.needs_attention(),
        problems: &grading.problems,
        strays: &grading.strays,
        notes,
        spread: spread(&graded),
        questions: (1..=grading.question_count()).filter_map(|number| summary(number, &graded)).collect(),
        students: grading.outcomes.par_iter().map(work).collect(),
    })
}

fn mean(scores: &[f64]) -> f64 {
    scores.iter().sum::<f64>() / scores.len() as f64
}

fn spread(graded: &[&Outcome]) -> Option<Spread> {
    let max = graded.iter().map(|it| it.max()).reduce(f64::max)?;
    let mut scores: Vec<f64> = graded.iter().filter_map(|it| it.score()).collect();
    scores.sort_by(f64::total_cmp);
    let mut counts = [0; BINS];
    scores.iter().for_each(|score| counts[((score / max * BINS as f64 + 1e-9) as usize).min(BINS - 1)] += 1);
    let (tallest, width) = (counts.into_iter().max()?, 100 / BINS);
    let bin = |(at, count)| {
        let top = if at + 1 == BINS { 100 } else { (at + 1) * width - 1 };
        Bin { label: format!("{}–{top}%", at * width), count, height: 100 * count / tallest }
    };
    Some(Spread {
        lowest: points(*scores.first()?),
        highest: points(*scores.last()?),
        mean: points(mean(&scores)),
        median: points(mean(&scores[(scores.len() - 1) / 2..=scores.len() / 2])),
        max: points(max),
        bins: counts.into_iter().enumerate().map(bin).collect(),
    })
}

fn summary(number: usize, graded: &[&Outcome]) -> Option<Summary> {
    let scores: Vec<f64> = graded.iter().filter_map(|it| it.question(number)).collect();
    let max = graded.iter().find_map(|it| it.questions.get(number - 1)).filter(|_| !scores.is_empty())?.points();
    let mut counts: BTreeMap<Mistake, usize> = BTreeMap::new();
    for question in graded.iter().filter_map(|it| it.marked.as_ref()?.report.questions.get(number - 1)) {
        let parts = question.parts.iter();
        let made = parts.flat_map(|part| part.further.iter().map(|it| it.mistake).chain([part.mistake])).flatten();
        crate::syntax::distinct(made).into_iter().for_each(|mistake| *counts.entry(mistake).or_default() += 1);
    }
    let mut mistakes: Vec<Tally> =
        counts.into_iter().map(|(it, students)| Tally { name: it.name(), students }).collect();
    mistakes.sort_by_key(|it| std::cmp::Reverse(it.students));
    mistakes.truncate(COMMONEST);
    let percent = (100.0 * mean(&scores) / max).round() as usize;
    Some(Summary { number, mean: points(mean(&scores)), max: points(max), percent, mistakes })
}

fn out_of(score: Option<f64>, max: f64) -> String {
    format!("{} / {}", score.map_or("–".into(), points), points(max))
}

fn asked(spec: &Spec) -> String {
    let given = [&spec.term, &spec.equations, &spec.ty, &spec.substitution].into_iter().flatten().next();
    let context = spec.context.iter().filter(|it| !it.is_empty()).map(|context| format!("{context} |- "));
    context.chain(given.cloned()).collect()
}

fn work<'a>(outcome: &'a Outcome) -> Work<'a> {
    let marked = outcome.marked.as_ref().map_or("", |it| it.document.path);
    let remark = |mark: &PartMark| Remark {
        part: mark.part.to_string(),
        verdict: mark.verdict.name(),
        score: out_of(Some(mark.score), mark.max),
        explanation: mark.explanation(),
    };
    let questions = outcome.marked.iter().flat_map(|it| listing::by_question(it).into_iter().zip(&it.report.questions));
    let answered = (1..).zip(questions).map(|(number, (runs, marks))| Answered {
        number,
        score: out_of(outcome.question(number), marks.max),
        asked: asked(&outcome.questions[number - 1]),
        runs,
        parts: marks.parts.iter().map(remark).collect(),
    });
    // Only under review does anyone need to read the files that were not marked.
    let other = |(at, document): (usize, &&'a super::Document)| {
        let is_shown = outcome.standing == Standing::Review && at < limits::SHOWN_FILES;
        OtherFile { path: document.path, runs: listing::whole(if is_shown { document.text } else { "" }) }
    };
    let notices = outcome.marked.iter().flat_map(|it| &it.report.notices).take(limits::REMARKS);
    Work {
        id: &outcome.student.id,
        name: &outcome.student.name,
        status: outcome.standing.name(),
        score: out_of(outcome.score().filter(|_| outcome.standing != Standing::Missing), outcome.max()),
        is_late: outcome.is_late(),
        marked,
        concerns: outcome.concerns.iter().map(ToString::to_string).collect(),
        fits: outcome.fits.iter().map(ToString::to_string).collect(),
        rulings: feedback::ruled(outcome),
        comment: &outcome.ruling.comment,
        notices: notices.map(|it| format!("line {}: {}", it.line, it.message)).collect(),
        questions: answered.collect(),
        other_files: outcome.documents.iter().filter(|it| it.path != marked).enumerate().map(other).collect(),
    }
}
