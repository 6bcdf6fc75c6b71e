//! Whether one line of a unification is a legal step from the last.

use super::StepsReview;
use crate::error::Result;
use crate::limits::Budget;
use crate::rules::equations::{binding, flatten, holds_either_way, most_general, readings, substituted};
use crate::rules::reasons::failure_of;
use crate::rules::{Flaw, Mistake};
use crate::syntax::read::UnificationState;
use crate::syntax::{Equation, Relation, Subst, TyVar, Type, Types};
use crate::system::{Cycles, System, Unifier};
use crate::trace::{Action, FailureKind};

/// Follows a student's lines, and holds the state that the last one left.
pub struct Walk<'a> {
    pub system: &'a System,
    /// The graph unifier writes its equations without substituting, and lets cycles be until the end.
    lazy: bool,
    pub cycles: Cycles,
    pub equations: Vec<Equation>,
    /// Every binding made so far.
    pub known: Subst,
    /// Whether the last wrong line was a legal step but for one equation.
    pub was_near: bool,
    pub budget: Budget,
}

/// What a legal line did.
type Legal = Result<Vec<Action>, Flaw>;

impl<'a> Walk<'a> {
    pub fn new(start: &[Equation], system: &'a System) -> Self {
        let lazy = system.unifier == Unifier::Graph;
        let cycles = if lazy { Cycles::Allow } else { system.cycles };
        Self {
            system,
            lazy,
            cycles,
            equations: start.to_vec(),
            known: Subst::default(),
            was_near: false,
            budget: Budget::checking(),
        }
    }

    /// Whether it binds only variables whose equations stand in the set as written.
    fn is_literal(&self) -> bool {
        matches!(self.system.unifier, Unifier::Tapl | Unifier::MartelliMontanari)
    }

    pub fn keeps_solved(&self) -> bool {
        self.system.unifier == Unifier::MartelliMontanari
    }

    fn is_cyclic(&self) -> bool {
        self.system.cycles == Cycles::Fail && self.known.iter().any(|(_, ty)| ty.has_mu())
    }

    pub fn shows_failure(&self) -> bool {
        let is_bare = |equation: &&Equation| !equation.is_trivial() && equation.map(Type::unfolded).parts().is_none();
        self.equations.iter().filter(is_bare).any(|equation| failure_of(equation, self.system.cycles).is_some())
    }

    /// The steps that are still needed, taken from left to right.
    pub fn remaining(&mut self) -> Result<usize> {
        let (mut count, mut solved) = (usize::from(self.is_cyclic()), Vec::<Equation>::new());
        let mut pending: Vec<Equation> = self.equations.iter().rev().cloned().collect();
        while let Some(equation) = pending.pop() {
            self.budget.spend(equation.weight())?;
            if equation.is_trivial() {
                count += usize::from(self.keeps_solved());
            } else if let Some((var, ty)) = equation.solvable() {
                let Some(binding) = binding(var, ty, self.cycles) else { return Ok(count + 1) };
                let elsewhere = ty.mentions(var)
                    || pending.iter().chain(&solved).any(|it| it.left.mentions(var) || it.right.mentions(var));
                count += usize::from(elsewhere || !self.is_literal())
                    + usize::from(self.keeps_solved() && equation.left.as_var().is_none());
                if elsewhere {
                    pending = substituted(&pending, &binding, &mut self.budget)?
                        .iter()
                        .map(|it| it.map(Type::smallest))
                        .collect();
                    solved = substituted(&solved, &binding, &mut self.budget)?;
                }
                solved.extend(binding.equations().into_iter().filter(|_| self.keeps_solved()));
            } else if equation.map(Type::unfolded).parts().is_some() {
                count += usize::from(self.is_literal());
                let parts = equation.parts().filter(|_| !equation.left.has_mu() && !equation.right.has_mu());
                pending.extend(parts.map_or_else(|| flatten(&[equation], &mut self.budget), Ok)?.into_iter().rev());
            } else {
                return Ok(count + 1);
            }
        }
        let is_final = self.is_literal()
            && !self.keeps_solved()
            && self.equations.iter().all(|it| is_solved(it, &self.equations).is_some());
        Ok(if is_final { 0 } else { count })
    }

    pub fn fail(&mut self, reason: Option<FailureKind>, has_stepped: bool) -> Result<Legal> {
        let flat = flatten(&self.equations, &mut self.budget)?;
        let mut reasons: Vec<FailureKind> = flat.iter().filter_map(|it| failure_of(it, self.system.cycles)).collect();
        reasons.extend(self.is_cyclic().then_some(FailureKind::OccursCheck));
        let say = |template| self.system.style.say(template, &[&self.equations]);
        Ok(if reasons.is_empty() && most_general(&flat, self.system.cycles, &mut Budget::checking())?.is_some() {
            Err(Flaw::new(Mistake::IsTypable, say("{} has a unifier, so no step fails on it.")))
        } else if reasons.is_empty() || self.is_literal() && !has_stepped && !self.shows_failure() {
            Err(Flaw::new(Mistake::SkippedSteps, say("No equation of {} fails yet: show the steps that lead to one.")))
        } else if reason.is_some_and(|reason| !reasons.contains(&reason)) {
            Err(Flaw::new(
                Mistake::WrongReason,
                format!("{} {}.", say("The reason that {} fails is:"), reasons[0].words()),
            ))
        } else {
            Ok(reasons
                .iter()
                .map(|kind| if *kind == FailureKind::Clash { Action::Conflict } else { Action::Check })
                .collect())
        })
    }

    /// Moves to the written state, legal or not, so that the next line is judged against this one.
    pub fn advance(&mut self, state: &UnificationState, says_bound: bool, review: &mut StepsReview) -> Result<Legal> {
        let stated: Option<Vec<Equation>> =
            state.chain.as_ref().map(|chain| chain.0.iter().flat_map(Subst::equations).collect());
        let flat = flatten(&self.equations, &mut self.budget)?;
        let usable = if self.is_literal() { &self.equations } else { &flat };
        let mut bindings: Vec<Subst> = usable
            .iter()
            .filter(|it| !it.is_trivial())
            .flat_map(readings)
            .filter_map(|(var, ty)| binding(var, ty, self.cycles))
            .collect();
        // Of `X := Y` and `Y := X`, try first the one that the line shows.
        bindings.sort_by_key(|it| {
            !stated.iter().flatten().any(|shown| it.domain().any(|var| shown.left.as_var() == Some(var)))
        });
        // A line that shows no binding can be what one leads to and also what a swap does. Then its label decides.
        let says_bound = says_bound && stated.is_none();
        let changes_others = |binding: &Subst| self.equations.iter().filter(|it| it.apply(binding) != **it).count() > 1;
        bindings.sort_by_key(|binding| says_bound && !changes_others(binding));
        bindings.insert(if says_bound { bindings.partition_point(changes_others) } else { 0 }, Subst::default());
        for binding in &bindings {
            if let Some((equations, known)) = self.attempt(binding, state.equations.as_deref(), stated.as_deref())? {
                let mut actions = self.actions(&equations, !binding.is_empty() || !known.same(&self.known));
                // Substituting in a part that is the same on both sides looks like no binding at all.
                let is_used = |binding: &Subst| {
                    let mut gone =
                        self.equations.iter().filter(|it| count(&equations, it) < count(&self.equations, it));
                    gone.any(|it| {
                        let due = it.apply(binding);
                        equations.iter().any(|it| it.left.same(&due.left) && it.right.same(&due.right))
                    })
                };
                if self.keeps_solved() && bindings[1..].iter().any(is_used) {
                    actions.extend([Action::Eliminate, Action::Tie]);
                }
                (self.equations, self.known) = (equations, known);
                return Ok(Ok(actions));
            }
        }
        let stated = stated.unwrap_or_default();
        let shown = most_general(&stated, Cycles::Allow, &mut self.budget)?.unwrap_or_default();
        let written = match &state.equations {
            Some(written) if !self.lazy => written.clone(),
            written => substituted(written.as_ref().unwrap_or(&self.equations), &shown, &mut self.budget)?,
        };
        let flaw = self.diagnose(&written, &stated, &bindings, review)?;
        (self.equations, self.known) = (written, shown.after(&self.known)?);
        Ok(Err(flaw))
    }

    /// The state that the line stands for, if it is what `binding` leads to.
    fn attempt(
        &mut self,
        binding: &Subst,
        written: Option<&[Equation]>,
        stated: Option<&[Equation]>,
    ) -> Result<Option<(Vec<Equation>, Subst)>> {
        let mut known = binding.after(&self.known)?.map(Type::smallest);
        let after = substituted(&self.equations, binding, &mut self.budget)?;
        // Robinson compares under the substitution so far, so a line that shows it need not apply it.
        let is_unapplied = self.system.unifier == Unifier::Robinson
            && stated
                .is_some_and(|it| binding.equations().iter().all(|own| it.iter().any(|shown| shown.left == own.left)));
        let applied =
            written.filter(|_| is_unapplied).map(|set| substituted(set, &known, &mut self.budget)).transpose()?;
        let equations = match applied.as_deref().or(written) {
            None => after,
            Some(written) if self.lazy => {
                let written = substituted(written, &known, &mut self.budget)?;
                if !self.is_equivalent(&after, &written)? {
                    return Ok(None);
                }
                written
            }
            Some(written) => {
                let due = flatten(&[after, binding.equations()].concat(), &mut self.budget)?;
                let flat = flatten(written, &mut self.budget)?;
                if !flat.iter().all(|equation| holds_either_way(&due, equation)) {
                    return Ok(None);
                }
                let present: Vec<Equation> =
                    self.equations.iter().chain(&binding.equations()).map(|it| it.map(Type::canonical)).collect();
                for gone in due.iter().filter(|equation| !holds_either_way(&flat, equation)) {
                    let may_go = (!self.keeps_solved() || stated.is_some()) && holds_either_way(&present, gone);
                    match is_solved(gone, &due).filter(|_| may_go) {
                        Some((var, _))
                            if binding.get(var).is_some()
                                || binding.equations().iter().any(|it| it.flipped() == *gone) => {}
                        Some((var, ty)) => known = Subst::single(var.clone(), ty.clone()).after(&known)?,
                        None => return Ok(None),
                    }
                }
                written.to_vec()
            }
        };
        let Some(stated) = stated else { return Ok(Some((equations, known))) };
        // A line may show the whole substitution so far, or only its newest binding.
        self.budget.spend(stated.to_vec().apply(&known).weight())?;
        // `X := Y` is not `Y := X`: a variable that the line binds must be gone from its unsolved equations.
        let is_stale = |var: &TyVar| {
            let mut uses = equations.iter().filter(|it| it.left.mentions(var) || it.right.mentions(var));
            // One that an earlier line bound and left behind was charged there.
            self.known.get(var).is_none() && uses.any(|it| known.get(var).is_none() || !it.apply(&known).is_trivial())
        };
        if self.is_literal() && written.is_some() && stated.iter().filter_map(|shown| shown.left.as_var()).any(is_stale)
        {
            return Ok(None);
        }
        let made = known.equations();
        if stated.iter().any(|it| !made.contains(it) && !it.apply(&known).is_trivial()) {
            return Ok(None);
        }
        let shown = most_general(stated, Cycles::Allow, &mut self.budget)?.unwrap_or_default();
        let shows_binding = written.is_some() && !self.lazy
            || shown.first_unsolved(&binding.equations().apply(&self.known)).is_none()
            || shown.after(&self.known)?.first_unsolved(&binding.equations()).is_none();
        Ok(shows_binding.then_some((equations, known)))
    }

    /// Merged classes let the graph unifier drop an equation that the others imply.
    fn is_equivalent(&mut self, before: &[Equation], after: &[Equation]) -> Result<bool> {
        let (due, flat) = (flatten(before, &mut self.budget)?, flatten(after, &mut self.budget)?);
        let gone: Vec<Equation> = due.iter().filter(|equation| !holds_either_way(&flat, equation)).cloned().collect();
        Ok(flat.iter().all(|equation| holds_either_way(&due, equation))
            && (gone.is_empty()
                || most_general(&flat, Cycles::Allow, &mut self.budget)?
                    .is_none_or(|it| it.first_unsolved(&gone).is_none())))
    }

    fn actions(&self, after: &[Equation], bound: bool) -> Vec<Action> {
        let mut actions = if bound { vec![Action::Eliminate, Action::Tie] } else { vec![] };
        let changed = self.equations.iter().filter(|it| count(after, it) < count(&self.equations, it));
        for equation in changed.filter(|_| !bound) {
            let has_mu = equation.left.has_mu() || equation.right.has_mu();
            actions.extend(after.contains(&equation.flipped()).then_some(Action::Swap));
            actions.extend(
                (equation.is_trivial() || holds_either_way(after, equation) && count(after, equation) > 0)
                    .then_some(Action::Delete),
            );
            actions.extend(equation.map(Type::unfolded).parts().map(|_| Action::Decompose));
            actions
                .extend([Action::Unfold, Action::Repeat, Action::Delete].into_iter().filter(|_| has_mu || self.lazy));
            actions.extend((has_mu && equation.solvable().is_some()).then_some(Action::Tie));
        }
        actions
    }
}

fn count(set: &[Equation], equation: &Equation) -> usize {
    set.iter().filter(|other| *other == equation).count()
}

/// The variable that `equation` solves, if it occurs nowhere else in `set`.
fn is_solved<'a>(equation: &'a Equation, set: &[Equation]) -> Option<(&'a TyVar, &'a Type)> {
    let elsewhere =
        |var| set.iter().any(|other| other != equation && (other.left.mentions(var) || other.right.mentions(var)));
    readings(equation).find(|(var, ty)| !ty.mentions(var) && !elsewhere(var))
}
