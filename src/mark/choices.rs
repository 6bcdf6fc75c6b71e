//! Sets of constraints that differ from the key's only where the rules leave a choice.

use super::sets::{Comparison, TypedSet};
use crate::error::Result;
use crate::exercise::TermTask;
use crate::syntax::renaming::{Renaming, align, essential, unstated};
use crate::syntax::{Equation, Op, Relation, Rule, Subst, Type, Types, regular};
use crate::system::Problem;
use crate::trace::{Derivation, Note};
use crate::unify;

/// Every combination of this many choices is tried.
const MOST_CHOICES: usize = 4;

/// Equal solutions are not enough, or the solved type with no constraints would pass.
pub(super) fn is_alternative(task: &TermTask, key: TypedSet<Equation>, written: TypedSet<Equation>) -> Result<bool> {
    let (problem, nodes) = (&task.problem, task.inference.derivation.as_ref().map_or(vec![], Derivation::nodes));
    let choices: Vec<&Derivation> =
        nodes.iter().copied().filter(|node| matches!(node.rule, Rule::Op(Op::If | Op::Cons))).collect();
    let (count, due) = (essential(written.set).len(), essential(key.set).len());
    if count == due && !choices.is_empty() {
        return Ok(has_same_solution(problem, key, written)? && takes_other_results(problem, &choices, key, written)?);
    }
    // A generalising `let` need not repeat the constraints that it has solved.
    let is_solved = |node: &Derivation| node.notes.iter().any(|note| matches!(note, Note::Unified(_, Some(_))));
    let solved = nodes
        .into_iter()
        .filter(|node| is_solved(node))
        .flat_map(|node| [node.premises[0].judgement.constraints(), &node.added_constraints()].concat());
    let rest = unstated(key.set, &solved.collect::<Vec<_>>());
    Ok((rest.len()..due).contains(&count)
        && (written.ty.is_some() || count == rest.len())
        && has_same_solution(problem, key, written)?
        && align(&rest, written.set, &Renaming::fixing(problem.unknowns()))?.shared == rest.len())
}

fn has_same_solution(problem: &Problem, key: TypedSet<Equation>, written: TypedSet<Equation>) -> Result<bool> {
    let solution = |it: TypedSet<Equation>| {
        let ty = it.ty.filter(|_| written.ty.is_some());
        let seen = |unifier: Subst| {
            unifier.images(&problem.unknowns()).into_iter().chain(ty.map(|ty| ty.apply(&unifier))).collect::<Vec<_>>()
        };
        unify::solve(it.set, problem.system.cycles).map(|unifier| unifier.map(seen))
    };
    Ok(solution(key)?.zip(solution(written)?).is_some_and(|(ours, theirs)| regular::variant(&ours, &theirs).is_some()))
}

/// `if` and `cons` may return the type of their last operand, which their own constraint makes equal to the book's.
fn takes_other_results(
    problem: &Problem,
    choices: &[&Derivation],
    key: TypedSet<Equation>,
    written: TypedSet<Equation>,
) -> Result<bool> {
    for chosen in 0..1u32 << choices.len().min(MOST_CHOICES) {
        let mut set = key.set.to_vec();
        for (_, node) in choices.iter().take(MOST_CHOICES).enumerate().filter(|(index, _)| chosen >> index & 1 == 1) {
            let Some((book, other)) =
                node.judgement.ty().zip(node.premises.last().and_then(|last| last.judgement.ty()))
            else {
                continue;
            };
            let own = node.added_constraints();
            let later = set.iter().rposition(|it| own.contains(it)).map_or(set.len(), |last| last + 1);
            set[later..].iter_mut().for_each(|it| *it = it.map(|side| replaced(side, book, other)));
        }
        if Comparison::new(TypedSet { ty: None, set: &set }, written, &problem.unknowns())?.is_exact() {
            return Ok(true);
        }
    }
    Ok(false)
}

fn replaced(ty: &Type, old: &Type, new: &Type) -> Type {
    match ty.as_con() {
        _ if ty == old => new.clone(),
        Some((con, args)) => Type::con(con.clone(), args.iter().map(|arg| replaced(arg, old, new)).collect()),
        None => ty.clone(),
    }
}
