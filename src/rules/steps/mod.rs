//! The legal steps of unification, in any order.
//!
//! A line may decompose, delete, swap and unfold freely, and may use one binding. So lines are
//! compared taken apart as far as they go.

mod diagnosis;
mod labels;
mod walk;

use super::{Flaw, Mistake};
use crate::error::Result;
use crate::syntax::Equation;
use crate::syntax::read::{Chain, UnificationState};
use crate::system::System;
use crate::trace::{Action, FailureKind, State, Unification};
use walk::Walk;

#[derive(Clone, Debug)]
pub struct StepClaim {
    pub line: usize,
    pub step: Move,
    pub label: Option<String>,
}

impl StepClaim {
    /// The lines of a trace, with the problem as line 1.
    pub fn all_of(unification: &Unification) -> Vec<StepClaim> {
        let to = |state: &State| {
            let chain = (!state.subst.is_empty()).then(|| Chain(vec![state.subst.clone()]));
            Move::To(UnificationState { equations: Some(state.equations.clone()), chain })
        };
        let steps = unification.steps.iter().zip(2..).map(|(step, line)| {
            let label = Some(step.action.name(unification.unifier).to_owned());
            StepClaim { line, step: step.after.as_ref().map_or(Move::Fail(None), to), label }
        });
        [StepClaim { line: 1, step: to(&unification.start()), label: None }].into_iter().chain(steps).collect()
    }
}

#[derive(Clone, Debug)]
pub enum Move {
    To(UnificationState),
    Fail(Option<FailureKind>),
}

#[derive(Clone, Debug, Default)]
pub struct StepsReview {
    /// From 0 to 1. It measures how far the legal steps went, so padding earns nothing.
    pub credit: f64,
    pub flaws: Vec<(usize, Flaw)>,
    /// For the first line that is no legal step: what it has, and the nearest legal step.
    pub contrast: Option<(Vec<Equation>, Vec<Equation>)>,
    /// Where the lines end, legal or not: their bindings, and the equations that are left.
    pub reached: Vec<Equation>,
}

pub fn review_steps(start: &[Equation], claims: &[StepClaim], system: &System) -> Result<StepsReview> {
    let (mut walk, mut review) = (Walk::new(start, system), StepsReview::default());
    let total = walk.remaining()?;
    // After a slip, the lines that follow can earn no more than was left to earn before it.
    let (mut earned, mut cap, mut left) = (0, total, total);
    for (claim, label) in claims.iter().zip(labels::of_lines(start, claims)) {
        let before = walk.equations.clone();
        let (legal, now) = match &claim.step {
            Move::To(state) => {
                let says_bound = labels::named_actions(label).contains(&Action::Eliminate);
                (walk.advance(state, says_bound, &mut review)?, walk.remaining()?)
            }
            Move::Fail(reason) => (walk.fail(*reason, earned > 0 || !review.flaws.is_empty())?, 0),
        };
        match legal.and_then(|actions| labels::check(label, &actions, system.unifier)) {
            Ok(()) => earned += left.saturating_sub(now),
            Err(flaw) => {
                let is_related =
                    flaw.mistake.is_some() || walk.was_near || is_similar(&before, &walk.equations, system);
                cap = cap.min(earned + if is_related { left.saturating_sub(1) } else { 0 });
                review.flaws.push((claim.line, flaw));
            }
        }
        left = now;
        if matches!(claim.step, Move::Fail(_)) {
            break;
        }
    }
    // A last line that shows the failing equation needs no `fail` after it.
    if left > 0 && !(earned > 0 && walk.shows_failure()) {
        let message = system.style.say("A rule still applies to {}.", &[&walk.equations]);
        review.flaws.push((claims.last().map_or(0, |claim| claim.line), Flaw::new(Mistake::Unfinished, message)));
    }
    let due = total.max(earned.min(cap) + review.flaws.len()) as f64;
    review.credit = if review.flaws.is_empty() { 1.0 } else { earned.min(cap) as f64 / due };
    review.reached = [walk.known.equations(), walk.equations].concat();
    Ok(review)
}

fn is_similar(first: &Vec<Equation>, second: &Vec<Equation>, system: &System) -> bool {
    let text = |set: &Vec<Equation>| {
        system.style.text(set).chars().filter(|c| c.is_alphanumeric()).take(400).collect::<String>()
    };
    strsim::sorensen_dice(&text(first), &text(second)) >= 0.4
}
