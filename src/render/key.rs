//! What the key shows for one question.

use super::blocks::{Block, Cell, Decoration, Section, Table};
use super::working;
use crate::exercise::{Model, Part, Question, Subject, TermTask};
use crate::syntax::print::Prose;

/// The whole working, and then the answer to each part that it does not already give.
pub fn sections(question: &Question) -> Vec<Section<'_>> {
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
        // The key stops at the last stage that is asked for. A derivation with subtypes is not on the way to any.
        let is_asked = |section: &Section| section.part.is_some_and(asks);
        if !only(&[Part::Error, Part::Scheme, Part::IsSolution, Part::Principal, Part::OtherType]) {
            sections.truncate(sections.iter().rposition(is_asked).map_or(1, |last| last + 1));
        }
        sections.retain(|it| task.inference.stages.is_none() || it.part != Some(Part::Derivation) || is_asked(it));
        if task.problem.goal.is_some() && task.inference.derivation.is_some() {
            sections.retain(is_asked);
        }
        if let Some(other) = task.versus.as_ref().filter(|_| asks(Part::OtherType)) {
            let title = |section: &Section| format!("{}, in the second system", section.title);
            let last = working::conclusion(&other.problem, &other.inference).part;
            let root = |task: &TermTask| task.inference.derivation.as_ref().map(|tree| tree.judgement.clone());
            let repeats = |part| {
                matches!(part, Some(Part::Derivation | Part::Constraints))
                    && (root(task) == root(other) || other.inference.stages.is_some())
            };
            let theirs =
                working::of_inference(&other.problem, &other.inference).into_iter().filter(|it| !repeats(it.part));
            sections.extend(theirs.map(|it| Section {
                title: title(&it),
                part: (it.part == last).then_some(Part::OtherType),
                ..it
            }));
        }
        let runs_first =
            question.spec.parts.first().is_some_and(|it| matches!(it.part, Part::Evaluation | Part::Value));
        let place = if runs_first { 0 } else { sections.len() };
        sections.splice(
            place..place,
            task.evaluation.iter().flat_map(|evaluation| working::of_evaluation(evaluation, style)),
        );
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
            let rows =
                lines.into_iter().zip(1..).map(|(line, number)| vec![Cell::words(format!("({number})")), line.into()]);
            vec![Block::Table(Table { head: vec!["", "judgement"], rows: rows.collect() })]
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
