//! Worksheets, keys and fragments: what their templates get.

use serde::Serialize;
use serde_json::{Value, json};

use super::blocks::{Block, Decoration, Section};
use super::canvas::length;
use super::fit::{Fitter, Set, text_width};
use super::language::Language;
use super::templates::{Document, Templates};
use super::{statement, working};
use crate::error::{ErrorKind, Result};
use crate::exercise::{Model, Paper, Part, Question, Sheet, Subject};
use crate::syntax::Style;
use crate::syntax::print::{Prose, Sign, Token};
use crate::syntax::read::Reader;
use crate::text::{counted, points};

#[derive(Serialize)]
struct SetSection {
    title: String,
    /// The part's letter, label and points, if it was asked.
    letter: Option<char>,
    part: Option<Part>,
    points: Option<String>,
    blocks: Vec<Set>,
}

fn worth(value: f64) -> String {
    counted(points(value), "point")
}

fn letter(index: usize) -> char {
    (b'a' + index as u8) as char
}

fn set_section(section: &Section, question: Option<&Question>, fitter: &mut Fitter) -> Result<SetSection> {
    let asked = question
        .and_then(|question| question.spec.parts.iter().enumerate().find(|(_, it)| Some(it.part) == section.part));
    Ok(SetSection {
        title: section.title.clone(),
        letter: asked.map(|(index, _)| letter(index)),
        part: asked.map(|(_, it)| it.part),
        points: asked.map(|(_, it)| worth(it.points)),
        blocks: fitter.blocks(&section.blocks)?,
    })
}

/// The variables that every template of a sheet gets.
pub fn front(sheet: &Sheet, language: Language) -> Result<Value> {
    let (header, first) = (&sheet.header, sheet.questions.first());
    let system = first.map(|question| question.system().clone()).unwrap_or_default();
    let instructions =
        statement::paragraphs(&header.instructions, &mut Reader::new(&system.vocabulary), &system.style)?;
    Ok(json!({
        "title": header.title,
        "course": header.course,
        "due": header.due,
        "paper": header.paper,
        "name_field": header.name_field,
        "student": sheet.student.as_ref().map(|student| json!({"id": student.id, "name": student.name})),
        "points": worth(sheet.questions.iter().map(|question| question.spec.points()).sum()),
        "instructions": Fitter::new(&system.style, language, text_width(header.paper)).blocks(&instructions)?,
    }))
}

impl Templates {
    pub fn worksheet(&self, sheet: &Sheet, language: Language) -> Result<Document> {
        let (mut context, width) = (front(sheet, language)?, text_width(sheet.header.paper));
        let question = |question: &Question| {
            let part = |(index, asked): (usize, &crate::exercise::Asked)| {
                let prompt = language.prose(&statement::prompt(asked.part, question));
                json!({"letter": letter(index), "part": asked.part, "prompt": prompt, "points": worth(asked.points), "room": length(room_for(asked.part, question))})
            };
            let blocks = Fitter::new(question.style(), language, width).blocks(&statement::of(question)?)?;
            let parts: Vec<Value> = question.spec.parts.iter().enumerate().map(part).collect();
            Ok(
                json!({"number": question.number, "points": worth(question.spec.points()), "blocks": blocks, "parts": parts}),
            )
        };
        context["questions"] = each_question(sheet, question)?;
        let (rules, style) = (if sheet.header.show_rules { statement::rules(sheet) } else { vec![] }, Style::default());
        let rules = rules.iter().map(|section| set_section(section, None, &mut Fitter::new(&style, language, width)));
        context["rules"] = json!(rules.collect::<Result<Vec<_>>>()?);
        self.render("worksheet", language, context)
    }

    pub fn key(&self, sheet: &Sheet, language: Language) -> Result<Document> {
        let (mut context, width) = (front(sheet, language)?, text_width(sheet.header.paper));
        let question = |question: &Question| {
            let set = |sections: &[Section]| {
                let mut fitter = Fitter::new(question.style(), language, width);
                sections
                    .iter()
                    .map(|section| set_section(section, Some(question), &mut fitter))
                    .collect::<Result<Vec<_>>>()
            };
            let mut sections = answer_sections(question);
            // Working that nobody asked for is left out where it is too large to print.
            let sections = set(&sections).or_else(|error| {
                sections.retain(|section| section.part.is_some_and(|part| question.spec.asks(part)));
                if error.kind() == ErrorKind::Limit { set(&sections) } else { Err(error) }
            })?;
            let blocks = Fitter::new(question.style(), language, width).blocks(&statement::of(question)?)?;
            Ok(
                json!({"number": question.number, "points": worth(question.spec.points()), "blocks": blocks, "sections": sections}),
            )
        };
        context["questions"] = each_question(sheet, question)?;
        self.render("key", language, context)
    }

    /// Working by itself: to paste into notes, or `cropped` as a picture.
    pub fn fragment(&self, sections: &[Section], style: &Style, language: Language, cropped: bool) -> Result<Document> {
        // A stock article is much narrower than our sheets.
        let mut fitter = Fitter::new(style, language, if cropped { text_width(Paper::A4) } else { 34.5 });
        let sections =
            sections.iter().map(|section| set_section(section, None, &mut fitter)).collect::<Result<Vec<_>>>()?;
        self.render(
            "fragment",
            language,
            json!({"sections": sections, "cropped": cropped, "width": length(fitter.widest.max(12.0))}),
        )
    }
}

pub fn each_question(sheet: &Sheet, set: impl Fn(&Question) -> Result<Value>) -> Result<Value> {
    sheet
        .questions
        .iter()
        .map(|question| set(question).map_err(|error| error.about(format_args!("question {}", question.number))))
        .collect()
}

/// The height of the answer box in ems: handwriting takes about half as much again as the key.
fn room_for(part: Part, question: &Question) -> f64 {
    let working = question.task().map_or(0, |task| task.inference.work());
    let shows_working = question
        .spec
        .parts
        .iter()
        .any(|it| matches!(it.part, Part::Derivation | Part::Steps | Part::Constraints | Part::Coercions));
    let lines = match question.model(part) {
        Some(Model::Tree(tree)) => {
            fn depth(node: &crate::trace::Derivation) -> usize {
                1 + node.premises.iter().map(depth).max().unwrap_or(0)
            }
            1.1 * depth(tree) as f64 + 0.3 * tree.nodes().len() as f64
        }
        Some(Model::Steps(unification)) => unification.steps.len() as f64 + 1.5,
        Some(Model::Lines(lines)) => lines.len() as f64 + 0.5,
        // A negative answer gets as much room as a short positive one would.
        _ if part == Part::Derivation => question.task().map_or(0.0, |task| 0.7 * task.problem.term.size() as f64),
        _ if matches!(part, Part::Type | Part::OtherType | Part::Typing | Part::Scheme) && !shows_working => {
            2.0 + 0.15 * working as f64
        }
        _ if matches!(part, Part::Coercions | Part::Matching | Part::Simplified) => 6.0,
        Some(Model::Formula(formula)) => (formula.width() / 30.0).ceil().max(1.0),
        _ => 1.0,
    };
    (2.2 * lines + 1.0).min(50.0)
}

/// The whole working, and then the answer to each part that it does not already give.
fn answer_sections(question: &Question) -> Vec<Section<'_>> {
    let (style, asks) = (question.style(), |part| question.spec.asks(part));
    let only = |parts: &[Part]| question.spec.parts.iter().all(|it| parts.contains(&it.part));
    let mut sections = match &question.subject {
        Subject::Term(_) if only(&[Part::Evaluation, Part::Value, Part::Blanks]) => vec![],
        Subject::Term(task) if only(&[Part::Error]) => task
            .inference
            .derivation
            .iter()
            .map(|tree| Section::new("The right derivation", None, [Block::Tree(tree, Decoration::Plain)]))
            .collect(),
        Subject::Term(task) => working::of_inference(&task.problem, &task.inference),
        Subject::Equations { unification, .. } => working::of_unification(unification, style),
        Subject::Inhabitant { .. } | Subject::Substitutions { .. } => vec![],
    };
    if let Some(task) = question.task() {
        if let Some(other) = task.versus.as_ref().filter(|_| asks(Part::OtherType)) {
            let title = |section: &Section| format!("{}, in the second system", section.title);
            let last = working::conclusion(&other.problem, &other.inference).part;
            let theirs = working::of_inference(&other.problem, &other.inference).into_iter();
            sections.extend(theirs.map(|it| Section {
                title: title(&it),
                part: (it.part == last).then_some(Part::OtherType),
                ..it
            }));
        }
        sections.extend(task.evaluation.iter().flat_map(|evaluation| working::of_evaluation(evaluation, style)));
    }
    let missing: Vec<Part> = question
        .spec
        .parts
        .iter()
        .map(|it| it.part)
        .filter(|part| sections.iter().all(|it| it.part != Some(*part)))
        .collect();
    let mut answers: Vec<Section> = missing.into_iter().map(|part| short_answer(part, question)).collect();
    // A scheme is found on the way to the type.
    if let Some(place) = answers.iter().position(|it| it.part == Some(Part::Scheme)) {
        sections.insert(sections.len().min(1), answers.remove(place));
    }
    if only(&[Part::Error]) { [answers, sections].concat() } else { [sections, answers].concat() }
}

fn short_answer(part: Part, question: &Question) -> Section<'_> {
    let style = question.style();
    let evidence = question.evidence(part).map(|it| Prose::text(" ").then(it)).unwrap_or_default();
    let blocks = match question.model(part) {
        Some(Model::Words(words)) => {
            let sentence = if part == Part::Error {
                format!("Step {words}.")
            } else {
                words[..1].to_uppercase() + &words[1..] + "."
            };
            vec![Block::Text(Prose::text(sentence).then(evidence))]
        }
        Some(Model::Formula(formula)) => vec![Block::Display(formula)],
        Some(Model::Lines(lines)) => {
            let numbered = |(line, number): (_, usize)| {
                style.show(&((Sign::Open, Token::Number(number.to_string().into()), Sign::Close), Sign::Gap, line))
            };
            lines.into_iter().zip(1..).map(numbered).map(Block::Display).collect()
        }
        _ => vec![],
    };
    let title = match part {
        Part::Blanks => "Missing judgements",
        Part::Error => "The wrong step",
        Part::Scheme => "Scheme",
        Part::Term => "One such term",
        Part::Composition => "Composition",
        Part::Application => "Application",
        Part::IsUnifier => "Is it a unifier?",
        Part::MostGeneral => "Is it most general?",
        Part::IsSolution => "Is it a solution?",
        Part::Principal => "Is it principal?",
        Part::Simplified => "SIMPLIFY",
        Part::Derivation => "Derivation",
        _ => "Answer",
    };
    Section::new(title, part, blocks)
}
