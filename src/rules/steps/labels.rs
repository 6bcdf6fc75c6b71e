//! The names that students give to steps.

use super::{Move, StepClaim};
use crate::error::excerpt;
use crate::rules::{Flaw, Mistake};
use crate::syntax::Equation;

use crate::system::Unifier;
use crate::trace::Action;

/// The label of the step that leads to each line. Some write it on the line that the step starts from.
pub fn of_lines<'a>(start: &[Equation], claims: &'a [StepClaim]) -> Vec<&'a str> {
    let mut labels: Vec<&str> = claims.iter().map(|claim| claim.label.as_deref().unwrap_or_default()).collect();
    let restates = |step: &Move| matches!(step, Move::To(state) if state.equations.as_ref().is_some_and(|set| set.len() == start.len()  && set.iter().all(|it| start.contains(it))));
    if claims.first().is_some_and(|first| restates(&first.step)) && !named_actions(labels[0]).is_empty() {
        labels.insert(0, "");
    }
    labels
}

/// A label is wrong only if the line did something, and the label names something else.
pub fn check(label: &str, done: &[Action], unifier: Unifier) -> Result<(), Flaw> {
    let named = named_actions(label);
    match done.first() {
        Some(action) if !named.is_empty() && !named.iter().any(|it| done.contains(it)) => Err(Flaw::new(
            Mistake::WrongRule,
            format!("This step is `{}`, not `{}`.", action.name(unifier), excerpt(label)),
        )),
        _ => Ok(()),
    }
}

pub fn named_actions(label: &str) -> Vec<Action> {
    let words: [(Action, &[&str]); 9] = [
        (Action::Delete, &["delet", "drop", "trivial", "remov", "eras"]),
        (Action::Decompose, &["decomp", "split", "term reduction"]),
        (Action::Swap, &["swap", "orient", "flip"]),
        (Action::Eliminate, &["elim", "bind", "subst", "merge", "replac", "solv"]),
        (Action::Tie, &["tie"]),
        (Action::Unfold, &["unfold"]),
        (Action::Repeat, &["seen", "met before"]),
        (Action::Conflict, &["conflict", "clash"]),
        (Action::Check, &["check", "occur", "cycle"]),
    ];
    let label = label.to_lowercase();
    words
        .into_iter()
        .filter(|(_, stems)| stems.iter().any(|stem| label.contains(stem)))
        .map(|(action, _)| action)
        .collect()
}
