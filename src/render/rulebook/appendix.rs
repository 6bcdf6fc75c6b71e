//! The rules that a worksheet prints for its questions.

use super::evaluation::evaluation_rules;
use super::unification::unification_rules;
use super::{Variant, figures};
use crate::exercise::{Part, Sheet};
use crate::render::blocks::{Block, Section};
use crate::render::statement::{algorithm_name, unifier_name};
use crate::syntax::print::{Prose, Token};
use crate::system::{Algorithm, Cycles, System};

/// The rules that the sheet's questions use, once each.
pub fn of_sheet(sheet: &Sheet) -> Vec<Section<'static>> {
    [typing_sections(sheet), unification_sections(sheet), evaluation_section(sheet).into_iter().collect()].concat()
}

/// Questions whose systems print alike share a section.
fn typing_sections(sheet: &Sheet) -> Vec<Section<'static>> {
    let mut groups: Vec<(&System, Vec<Variant>)> = Vec::new();
    let typed = sheet.questions.iter().filter(|question| question.asks_about_types());
    for problem in typed.filter_map(|question| Some(&question.task()?.problem)) {
        let variants = Variant::all_for(problem);
        match groups.iter_mut().find(|(known, _)| known.style == problem.system.style) {
            Some((_, known)) => known.extend(variants),
            None => groups.push((&problem.system, variants)),
        }
    }
    let section = |(system, variants)| {
        let mut blocks = vec![Block::Rules(figures(variants, system))];
        blocks.extend(footnote(system, sheet));
        Section::new(algorithm_name(system.algorithm), None, blocks)
    };
    groups.into_iter().map(section).collect()
}

fn unification_sections(sheet: &Sheet) -> Vec<Section<'static>> {
    let mut sections = Vec::<Section>::new();
    for question in &sheet.questions {
        let (system, spec) = (question.system(), &question.spec);
        let uses_steps = spec.asks(Part::Steps) || spec.asks(Part::Error) && question.task().is_none();
        let cycles = if system.cycles == Cycles::Allow { ", with recursive types" } else { "" };
        let title = format!("Steps of {}{cycles}", unifier_name(system.unifier));
        if uses_steps && sections.iter().all(|known| known.title != title) {
            sections.push(Section::new(&title, None, [unification_rules(system)]));
        }
    }
    sections
}

fn evaluation_section(sheet: &Sheet) -> Option<Section<'static>> {
    let evaluated = sheet.questions.iter().filter(|it| it.spec.asks(Part::Evaluation) || it.spec.asks(Part::Value));
    let style = evaluated.clone().next()?.style();
    let rules = evaluation_rules(evaluated.filter_map(|question| Some(&question.task()?.problem.term)), style);
    let order = style.prose(
        "Here {} is a value. Operands step from left to right until they are values. A lambda’s body, a conditional’s branches, a {}’s body and the second part of a sequence wait for their rule.",
        &[&Token::Name("v".into()), &Token::Word("let".into())],
    );
    Some(Section::new("Evaluation", None, [Block::Text(order), rules]))
}

fn footnote(system: &System, sheet: &Sheet) -> Option<Block<'static>> {
    let has_fresh_sets = sheet.questions.iter().any(|it| it.system().fresh_sets && it.style() == &system.style);
    let note = match system.algorithm {
        Algorithm::Mitchell => system.style.prose(
            "The premises share no type variable. {} equates the types that the contexts give to one variable.",
            &[&Token::Word("agree".into())],
        ),
        Algorithm::Subtyping => Prose::text(
            "TYPE takes a goal, gives each type variable of the term’s rule a fresh copy, makes the premises new goals, and coerces the conclusion’s type to the goal’s. \
             MATCH decomposes a coercion between like constructors, merges the classes of two atoms, and expands each variable of a class to its own fresh copy of a shape. \
             SIMPLIFY takes the matching coercions apart until they are atomic.",
        ),
        Algorithm::Constraints if has_fresh_sets => Prose::text(
            "Where they are asked for, the fresh variables of a rule and of all its premises stand under the bar.",
        ),
        _ => return None,
    };
    Some(Block::Text(note))
}
