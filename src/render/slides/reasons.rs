//! The sentence under each slide of a growing derivation.

use crate::syntax::print::{List, Prose, Sign};
use crate::syntax::{Judgement, Op, Rule, Style, Term, Type};
use crate::system::Algorithm;
use crate::trace::{Derivation, Note};

/// What the algorithm sets out to do at a node whose result is not yet known.
pub fn on_opening(node: &Derivation, style: &Style) -> Prose {
    let assumption = || {
        let (name, _) = node.judgement.term()?.binder()?;
        Some((name, node.premises.first()?.judgement.context()?.get(name)?))
    };
    match node.rule {
        Rule::Abs | Rule::AbsInf if let Some((name, scheme)) = assumption() => {
            style.prose("Give {} the type {}, and go into the body.", &[name, scheme])
        }
        Rule::Let | Rule::LetRec => Prose::text("Type the bound term first, and then the body."),
        Rule::Op(Op::App) => Prose::text("Type the function, and then its argument."),
        _ => Prose::text("Type each operand in turn."),
    }
}

/// Why the node has the result that it has.
pub fn on_finishing(node: &Derivation, algorithm: Algorithm, style: &Style) -> Prose {
    match &node.judgement {
        Judgement::Term { term, outcome, .. } => match outcome.ty() {
            Some(ty) => {
                by_notes(node, ty, algorithm, style).unwrap_or_else(|| by_rule(node, term, ty, algorithm, style))
            }
            None => failure(node, style),
        },
        _ if node.premises.is_empty() => Prose::text("This coercion needs no premise."),
        _ => Prose::text("This coercion follows from smaller ones."),
    }
}

fn is_declarative(algorithm: Algorithm) -> bool {
    matches!(algorithm, Algorithm::Rules | Algorithm::Subtyping)
}

fn failure(node: &Derivation, style: &Style) -> Prose {
    match node.notes.iter().find(|note| matches!(note, Note::Unified(..))) {
        Some(unified) => style.prose("Here {}, so this call fails.", &[unified]),
        None => Prose::text("A call that this one made has failed, so it fails too."),
    }
}

/// The generalisation, instance or unification that the node's type came from, if there was one.
fn by_notes(node: &Derivation, ty: &Type, algorithm: Algorithm, style: &Style) -> Option<Prose> {
    if node.rule == Rule::Coerce {
        return None;
    }
    if let Rule::Let | Rule::LetRec = node.rule
        && let Some(Note::Generalized(_, scheme)) = node.notes.iter().find(|it| matches!(it, Note::Generalized(..)))
        && let Some((name, _)) = node.judgement.term().and_then(Term::binder)
    {
        return Some(style.prose("The body has the type {}, with {} at the scheme {}.", &[ty, name, scheme]));
    }
    Some(match node.notes.iter().find(|note| !matches!(note, Note::Composed(..)))? {
        Note::Instance(scheme, _) if is_declarative(algorithm) => {
            style.prose("{} is an instance of {}.", &[ty, scheme])
        }
        Note::Instance(scheme, _) => style.prose("{} is a fresh instance of {}.", &[ty, scheme]),
        unified @ Note::Unified(..) => style.prose("Here {}, which gives the type {}.", &[unified, ty]),
        _ => return None,
    })
}

fn by_rule(node: &Derivation, term: &Term, ty: &Type, algorithm: Algorithm, style: &Style) -> Prose {
    let added = node.added_constraints();
    let equations = List(&added, Sign::Comma);
    match node.rule {
        Rule::Coerce => style.prose("The term has a subtype of {}, so it has that type too.", &[ty]),
        Rule::Var if algorithm == Algorithm::Mitchell => style.prose("Assume a fresh type for {}.", &[term]),
        Rule::Var => style.prose("The context gives {} the type {}.", &[term, ty]),
        Rule::Op(Op::App) if !added.is_empty() => {
            style.prose("The function must take the argument’s type to a fresh result: {}.", &[&equations])
        }
        _ if !added.is_empty() => style.prose("The rule asks for {}, and gives the type {}.", &[&equations, ty]),
        _ if node.premises.is_empty() => style.prose("{} has the type {}.", &[term, ty]),
        Rule::Abs | Rule::AbsInf if is_declarative(algorithm) => {
            Prose::text("To type a function, assume the parameter’s type and type the body.")
        }
        Rule::Abs | Rule::AbsInf => {
            style.prose("The function goes from its parameter’s type to its body’s: {}.", &[ty])
        }
        _ if is_declarative(algorithm) => {
            style.prose("To give the term the type {}, the rule needs a type for each of its parts.", &[ty])
        }
        _ => style.prose("From its premises the rule gives the type {}.", &[ty]),
    }
}
