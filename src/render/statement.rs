//! A question in words: what it gives, and what each part asks.

use super::blocks::{Block, Decoration, Section};
use super::{rulebook, working};
use crate::error::Result;
use crate::exercise::puzzle::Working;
use crate::exercise::{Part, Question, Sheet, Subject, TermTask};
use crate::syntax::print::{List, Prose, Sign, Token};
use crate::syntax::read::Reader;
use crate::syntax::{Style, TermKind};
use crate::system::{Algorithm, Cycles, LetMode, Problem, System, Unifier};

/// A lecturer's text, as paragraphs.
pub fn paragraphs(text: &str, reader: &mut Reader, style: &Style) -> Result<Vec<Block<'static>>> {
    let lines: Vec<&str> = text.lines().map(str::trim).collect();
    let paragraphs = lines.split(|line| line.is_empty()).filter(|lines| !lines.is_empty());
    paragraphs.map(|lines| reader.prose(&lines.join(" "), style).map(Block::Text)).collect()
}

/// The question and its system, up to its parts.
pub fn of(question: &Question) -> Result<Vec<Block<'_>>> {
    let style = question.style();
    let (text, display) = (
        |text: &str| Block::Text(Prose::text(text)),
        |item: &dyn crate::syntax::print::Print| Block::Display(style.show(item)),
    );
    let named = |name: &str| (Token::Name(name.into()), Sign::Equals);
    let mut blocks = paragraphs(question.spec.text.as_deref().unwrap_or_default(), &mut question.reader(), style)?;
    let lead = |words: &str| question.spec.text.is_none().then(|| text(words));
    let mut remarks = Vec::new();
    match &question.subject {
        Subject::Term(task) => {
            let problem = &task.problem;
            blocks.extend(lead(if problem.goal.is_some() {
                "Consider this judgement."
            } else if problem.context.is_empty() {
                "Consider this term."
            } else {
                "Consider this term in its context."
            }));
            blocks.push(Block::Display(working::posed(problem)));
            remarks.extend(
                task.proposed
                    .as_ref()
                    .map(|(subst, ty, _)| style.prose("Let {} and {}.", &[&(named("σ"), subst), &(named("T"), ty)])),
            );
            if question.spec.parts.iter().any(|it| !matches!(it.part, Part::Evaluation | Part::Value)) {
                remarks.extend(conditions(problem));
            }
        }
        Subject::Equations { problem, proposed, .. } => {
            blocks.extend(lead("Consider these equations.").into_iter().chain([display(&problem.equations)]));
            remarks.extend(proposed.as_ref().map(|(subst, _)| style.prose("Let {}.", &[&(named("σ"), subst)])));
            remarks.extend(about_types(&problem.system));
        }
        Subject::Inhabitant { ty, example } => {
            blocks.extend(lead("Consider this type.").into_iter().chain([display(ty)]));
            remarks.extend(
                (!example.problem.context.is_empty())
                    .then(|| style.prose("You may use {}.", &[&example.problem.context])),
            );
            remarks.extend(about_types(&example.problem.system));
        }
        Subject::Substitutions { outer, inner, target, .. } => {
            let given = [
                Some(display(&(named("σ"), outer))),
                inner.as_ref().map(|it| display(&(named("γ"), it))),
                target.as_ref().map(|it| display(&(named("T"), it))),
            ];
            blocks.extend(lead("Let").into_iter().chain(given.into_iter().flatten()));
        }
    }
    blocks.extend(remarks.into_iter().reduce(|all, next| all.then(Prose::text(" ")).then(next)).map(Block::Text));
    match (question.spoiled.as_ref().map(|it| &it.working), question.derivation()) {
        (Some(Working::Tree(tree)), _) => blocks.push(Block::Tree(tree, Decoration::Numbered)),
        (Some(Working::Steps(steps)), _) => blocks.push(Block::Table(working::steps_table(steps, style, true))),
        (None, Some(tree)) if question.spec.asks(Part::Blanks) => {
            blocks.push(Block::Tree(tree, Decoration::Blanks(&question.spec.blanks)))
        }
        _ => {}
    }
    Ok(blocks)
}

fn about_types(system: &System) -> Vec<Prose> {
    let rigid = system.rigid.then_some("The type variables written here are rigid: each stands for itself.");
    let recursive = (system.cycles == Cycles::Allow).then_some("Types may be recursive, so there is no occurs check.");
    rigid.into_iter().chain(recursive).map(Prose::text).collect()
}

/// What a student must know of the system, as far as it bears on this term.
fn conditions(problem: &Problem) -> Vec<Prose> {
    let (system, mut said) = (&problem.system, Vec::new());
    if problem.term.subterms().any(|term| matches!(term.kind(), TermKind::Let(..))) {
        let template = match system.let_mode {
            LetMode::Generalize => "Each {} generalises the type of its bound term.",
            LetMode::Scheme => "Each {} binds a scheme that holds the constraints of its bound term.",
            LetMode::Substitute => "Each {} is typed by substituting its bound term, which is also typed by itself.",
            LetMode::Mono => "Each {} is monomorphic.",
        };
        said.push(system.style.prose(template, &[&Token::Word("let".into())]));
        match (problem.lets().values_only, problem.term.uses_references()) {
            _ if system.let_mode == LetMode::Mono => {}
            (true, _) => said.push(Prose::text("The value restriction applies.")),
            (false, true) => said.push(Prose::text("There is no value restriction.")),
            (false, false) => {}
        }
    }
    if system.algorithm == Algorithm::Subtyping {
        said.push(match system.subtypes.is_empty() {
            true => Prose::text("Types have subtypes, but no base type is below another."),
            false => system.style.prose("The base types are ordered by {}.", &[&List(&system.subtypes, Sign::Comma)]),
        });
    }
    said.extend(about_types(system));
    said
}

pub fn unifier_name(unifier: Unifier) -> &'static str {
    match unifier {
        Unifier::Tapl => "unification by substitution",
        Unifier::MartelliMontanari => "the Martelli–Montanari rules",
        Unifier::Robinson => "Robinson’s algorithm",
        Unifier::Graph => "graph unification",
    }
}

pub fn algorithm_name(algorithm: Algorithm) -> &'static str {
    match algorithm {
        Algorithm::Constraints => "Constraint typing",
        Algorithm::Rules => "Typing rules",
        Algorithm::W => "Algorithm W",
        Algorithm::Mitchell => "Algorithm P",
        Algorithm::Subtyping => "Typing with subtypes",
    }
}

/// The same words whether or not there is an answer, so that they give nothing away.
pub fn prompt(part: Part, question: &Question) -> Prose {
    let (system, style) = (question.system(), question.style());
    let name = |name: &str| Token::Name(name.into());
    let has_goal = question.task().is_some_and(|task| task.problem.goal.is_some());
    let of = if question.task().is_some() { "the constraints" } else { "the equations" };
    Prose::text(match (part, system.algorithm) {
        (Part::Derivation, _) if has_goal => "Derive the judgement, or say that it cannot be derived.".into(),
        (Part::Derivation, Algorithm::Constraints) if system.fresh_sets => {
            "Give the constraint typing derivation, with the fresh variables of each judgement.".into()
        }
        (Part::Derivation, Algorithm::Constraints) => "Give the constraint typing derivation.".into(),
        (Part::Derivation, Algorithm::Rules) => {
            "Give a typing derivation at the principal type, or say that the term is untypable.".into()
        }
        (Part::Derivation, Algorithm::W) => "Run Algorithm W, and give the tree of its calls and their results.".into(),
        (Part::Derivation, Algorithm::Mitchell) => {
            "Run Algorithm P, and give the tree of the typings that it finds.".into()
        }
        (Part::Derivation, Algorithm::Subtyping) => {
            "Derive the principal typing, or say that the term is untypable.".into()
        }
        (Part::Blanks, _) => "Give the judgement that belongs in each box, in order.".into(),
        (Part::Error, _) => "Exactly one numbered step does not follow from those that it rests on. Which?".into(),
        (Part::Constraints, _) => "Give the type and the constraints that constraint typing finds.".into(),
        (Part::Steps, _) => format!("Solve {of} with {}, one step to a line.", unifier_name(system.unifier)),
        (Part::Unifier, _) => format!("Give a most general unifier of {of}, or say why there is none."),
        (Part::Coercions, _) => "Run TYPE, and give the type and its coercions.".into(),
        (Part::Matching, _) => "Run MATCH on the coercions, and give its substitution, or say why it fails.".into(),
        (Part::Simplified, _) => {
            "Run SIMPLIFY on the matching instance, and give the type and its atomic coercions.".into()
        }
        (Part::Typing, _) => "Give the principal typing, or say why there is none.".into(),
        (Part::Type, Algorithm::Subtyping) => {
            "Give the principal type with its coercions, reduced as far as you like, or say why there is none.".into()
        }
        (Part::Type, _) => "Give the principal type, or say why there is none.".into(),
        (Part::Term, _) => "Give a term without annotations whose principal type is exactly this.".into(),
        (Part::Evaluation, _) => "Evaluate the term by value, one small step to a line.".into(),
        (Part::Value, _) => "Give the term’s value, or say that it gets stuck.".into(),
        (Part::OtherType, _) => {
            return question
                .task()
                .and_then(|task| task.versus.as_deref())
                .map(|other| other_system(other, question))
                .unwrap_or_default();
        }
        (Part::Scheme, _) => {
            return question
                .task()
                .and_then(|task| task.schemes.as_ref())
                .map(|(name, _)| style.prose("Give the scheme that {} is bound to.", &[name]))
                .unwrap_or_default();
        }
        (Part::Composition, _) => {
            return style.prose(
                "Write {} as one substitution. It applies {} first.",
                &[&(name("σ"), Sign::Compose, name("γ")), &name("γ")],
            );
        }
        (Part::Application, _) if question.spec.after.is_some() => {
            return style.prose("Apply {} to {}.", &[&(name("σ"), Sign::Compose, name("γ")), &name("T")]);
        }
        (Part::Application, _) => return style.prose("Apply {} to {}.", &[&name("σ"), &name("T")]),
        (Part::IsUnifier, _) => return style.prose("Is {} a unifier of the equations?", &[&name("σ")]),
        (Part::MostGeneral, _) => return style.prose("Is {} a most general unifier of them?", &[&name("σ")]),
        (Part::IsSolution, _) => {
            return style
                .prose("Is {} a solution?", &[&(Sign::Open, (name("σ"), Sign::Comma, name("T")), Sign::Close)]);
        }
        (Part::Principal, _) => {
            return style.prose(
                "Is {} a principal solution?",
                &[&(Sign::Open, (name("σ"), Sign::Comma, name("T")), Sign::Close)],
            );
        }
    })
}

fn other_system(other: &TermTask, question: &Question) -> Prose {
    let own = question.task().map_or(vec![], |task| conditions(&task.problem));
    let (first, second) = (question.system(), &other.problem.system);
    let mut changes: Vec<Prose> = conditions(&other.problem).into_iter().filter(|it| !own.contains(it)).collect();
    let lifted = [
        (first.cycles == Cycles::Allow && second.cycles == Cycles::Fail, "Types are finite."),
        (first.rigid && !second.rigid, "The type variables are unknowns."),
        (first.algorithm == Algorithm::Subtyping && second.algorithm != Algorithm::Subtyping, "There is no subtyping."),
        (
            question.task().is_some_and(|task| task.problem.lets().values_only)
                && !other.problem.lets().values_only
                && !other.problem.term.uses_references(),
            "There is no value restriction.",
        ),
    ];
    changes.extend(lifted.into_iter().filter(|it| it.0).map(|it| Prose::text(it.1)));
    if changes.is_empty() {
        changes.push(Prose::text(format!("{} is used.", algorithm_name(second.algorithm))));
    }
    let all = changes
        .into_iter()
        .fold(Prose::text("Now change the system."), |all, next| all.then(Prose::text(" ")).then(next));
    all.then(Prose::text(" Give the principal type, or say why there is none."))
}

/// The rules that the sheet's questions use, once each.
pub fn rules(sheet: &Sheet) -> Vec<Section<'static>> {
    let mut typing: Vec<(&System, Vec<rulebook::Variant>)> = Vec::new();
    let mut sections = Vec::<Section>::new();
    for question in &sheet.questions {
        let (system, asks) = (question.system(), |parts: &[Part]| parts.iter().any(|part| question.spec.asks(*part)));
        let is_typed = question.spec.parts.iter().any(|it| !matches!(it.part, Part::Evaluation | Part::Value));
        if let Some(task) = question.task().filter(|_| is_typed) {
            let place = typing.iter().position(|(known, _)| known.style == system.style).unwrap_or_else(|| {
                typing.push((system, vec![]));
                typing.len() - 1
            });
            typing[place].1.extend(rulebook::Variant::all_for(&task.problem));
        }
        let title = format!(
            "Steps of {}{}",
            unifier_name(system.unifier),
            if system.cycles == Cycles::Allow { ", with recursive types" } else { "" }
        );
        if (asks(&[Part::Steps]) || asks(&[Part::Error]) && question.task().is_none())
            && sections.iter().all(|known| known.title != title)
        {
            sections.push(Section::new(&title, None, [rulebook::unification_rules(system)]));
        }
    }
    let section = |(system, variants): (&System, Vec<_>)| {
        let has_fresh_sets = sheet.questions.iter().any(|it| it.system().fresh_sets && it.style() == &system.style);
        let blocks =
            [Block::Rules(rulebook::figures(variants, system))].into_iter().chain(footnote(system, has_fresh_sets));
        Section::new(algorithm_name(system.algorithm), None, blocks.collect::<Vec<_>>())
    };
    typing.into_iter().map(section).chain(sections).collect()
}

fn footnote(system: &System, has_fresh_sets: bool) -> Option<Block<'static>> {
    let word = |word: &str| Token::Word(word.into());
    let note = match system.algorithm {
        Algorithm::Mitchell => system.style.prose(
            "The premises share no type variable. {} equates the types that the contexts give to one variable.",
            &[&word("agree")],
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
