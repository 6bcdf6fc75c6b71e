//! Principal types and typings, and schemes.

use super::sets::leaves_work;
use super::{Footing, Judged, Marker, diff, slips};
use crate::answer::Reading;
use crate::error::Result;
use crate::exercise::{Part, TermTask};
use crate::rules::Mistake;
use crate::syntax::renaming::Renaming;
use crate::syntax::{Context, Fresh, Name, Scheme, Subst, Term, TermKind, Type, Types, distinct, regular};
use crate::system::{Algorithm, Cycles, LetMode, Problem, Restriction, System};
use crate::trace::{Failure, FailureKind, Typing};
use crate::{infer, unify};

/// The types that a typing gives to `names`, then its own type.
fn listed(typing: &Typing, names: &[Name]) -> Option<Vec<Type>> {
    names.iter().map(|name| typing.context.get(name).map(Scheme::skeleton)).chain([Some(typing.ty.clone())]).collect()
}

fn is_variant(first: &Typing, second: &Typing, names: &[Name]) -> bool {
    listed(first, names)
        .zip(listed(second, names))
        .is_some_and(|(first, second)| regular::variant(&first, &second).is_some())
}

/// Whether the term has a type in a system that differs by `change`. Nothing, past a limit.
fn is_typable_if(problem: &Problem, change: impl FnOnce(&mut System)) -> Option<bool> {
    infer::principal(&problem.varied(change)).ok().map(|result| result.is_ok())
}

/// Gives each variable of `ours` the name that `theirs` has in its place, or else a `spare` one.
fn nearest_names(ours: &Vec<Type>, theirs: &[Type], mut spare: Fresh) -> Subst {
    let mut renaming = Renaming::default();
    ours.iter().zip(theirs).for_each(|(ours, theirs)| renaming.extend_loosely(ours, theirs));
    for var in ours.vars() {
        if renaming.get(&var).is_none() {
            renaming.pair(&var, &spare.var());
        }
    }
    renaming.forward()
}

impl Marker<'_> {
    pub(super) fn principal(&self, task: &TermTask, part: Part, reading: &Reading) -> Result<Judged> {
        match reading {
            Reading::Negative(reason) => self.untypable(task, *reason),
            Reading::Typed(typed) => {
                let has_context = part == Part::Typing
                    || typed.context.is_some() && task.problem.system.algorithm == Algorithm::Subtyping;
                let typing = Typing {
                    context: typed.context.clone().unwrap_or_default(),
                    ty: typed.scheme.ty.clone(),
                    coercions: typed.set.clone().unwrap_or_default(),
                };
                self.typing(task, if has_context { Part::Typing } else { Part::Type }, &typing)
            }
            _ => Ok(self.unlike(part)),
        }
    }

    pub(super) fn untypable(&self, task: &TermTask, reason: Option<FailureKind>) -> Result<Judged> {
        let problem = &task.problem;
        let judged = match &task.inference.result {
            Err(failure) if reason.is_none_or(|reason| reason == failure.kind()) => Judged::correct(),
            // Without subtypes a clash and an inconsistent set are one thing, and students use either word.
            Err(failure)
                if problem.system.algorithm == Algorithm::Subtyping
                    && ![reason, Some(failure.kind())].contains(&Some(FailureKind::OccursCheck)) =>
            {
                Judged::correct()
            }
            Err(failure) => self.with_reason(
                reason,
                &failure.cause,
                infer::constraint_tree(&problem.as_constraints(), None)?.judgement.constraints(),
            )?,
            Ok(typing) => {
                let needs_polymorphism = is_typable_if(problem, |it| it.let_mode = LetMode::Mono) == Some(false);
                let mistake = if needs_polymorphism { Mistake::NotGeneralized } else { Mistake::IsTypable };
                let advice = if needs_polymorphism { " It fails only if `let` is not polymorphic." } else { "" };
                Judged::wrong(
                    mistake,
                    self.say("The term is typable: it has {}.", &[&infer::finished(problem, typing)]) + advice,
                )
            }
        };
        if judged.is_full() {
            return Ok(judged);
        }
        let own_call_failed =
            self.own.root.as_ref().is_some_and(|root| root.footing == Footing::Slipped && root.value.ty().is_none());
        let by_slip = (own_call_failed && judged.credit == 0.0).then(|| Judged::following(Footing::Slipped));
        Ok(self.fails_by_own_slip(reason)?.or(by_slip).unwrap_or(judged))
    }

    /// Under [`Part::Type`] the context is left aside.
    pub(super) fn typing(&self, task: &TermTask, part: Part, written: &Typing) -> Result<Judged> {
        if task.problem.system.algorithm == Algorithm::Subtyping {
            return self.typing_with_subtypes(task, part, written);
        }
        let key = task.inference.result.as_ref().map(|typing| infer::finished(&task.problem, typing));
        let names: Vec<Name> = match (part, &key) {
            (Part::Typing, Ok(key)) => distinct(key.context.names().chain(written.context.names()).cloned()),
            _ => vec![],
        };
        if written.coercions.is_empty() && key.as_ref().is_ok_and(|key| is_variant(key, written, &names)) {
            return Ok(Judged::correct());
        }
        if self.own_typing(task)?.is_some_and(|own| is_variant(&own, written, &names)) {
            return Ok(Judged::following(Footing::Slipped));
        }
        let faulty = slips::in_type(&task.problem, |found| is_variant(found, written, &names));
        let shown = |typing: &Typing| if part == Part::Typing { typing.clone() } else { typing.qualified_type() };
        match key {
            Ok(key) => Ok(self.wrong_typing(task, &shown(&key), &shown(written), faulty)),
            Err(failure) => self.missed_failure(&task.problem, failure, faulty),
        }
    }

    /// `faulty` is the slip that gives the student's type, if one does.
    fn missed_failure(&self, problem: &Problem, failure: &Failure, faulty: Option<Mistake>) -> Result<Judged> {
        let mistake = match faulty {
            Some(mistake @ (Mistake::ValueRestriction | Mistake::OverGeneralized)) => mistake,
            _ if is_typable_if(problem, |it| it.cycles = Cycles::Allow) == Some(true) => Mistake::MissedOccursCheck,
            _ if is_typable_if(problem, |it| it.restriction = Restriction::Off) == Some(true) => {
                Mistake::ValueRestriction
            }
            _ => faulty.unwrap_or(Mistake::MissedClash),
        };
        Ok(Judged::wrong(
            mistake,
            format!("The term is untypable: {}.{}", self.explained(&failure.cause)?, explanation(mistake)),
        ))
    }

    fn wrong_typing(&self, task: &TermTask, key: &Typing, written: &Typing, faulty: Option<Mistake>) -> Judged {
        let names: Vec<Name> = distinct(written.context.names().chain(key.context.names()).cloned());
        let Some((ours, theirs)) = listed(key, &names).zip(listed(written, &names)) else {
            let message = self.say("The context must give a type to exactly the free variables, as in {}.", &[key]);
            return Judged::wrong(Mistake::WrongContext, message).with_diff(diff::one(written, key, self.style));
        };
        let flat = |types: &[Type]| types.iter().map(Type::unbracketed).collect::<Vec<_>>();
        let parentheses = regular::variant(&flat(&ours), &flat(&theirs)).filter(|_| written.coercions.is_empty());
        let spare = Fresh::letters(self.style.notation, written.vars().into_iter().chain(task.problem.rigid_vars()));
        let renaming = parentheses.clone().unwrap_or_else(|| nearest_names(&ours, &theirs, spare));
        let context = names.iter().filter_map(|name| Some((name.clone(), key.context.get(name)?.clone()))).collect();
        let (key, ours) = (Typing { context, ..key.clone() }, ours).apply(&renaming);

        let (relation, template, witness) = match (regular::instance(&ours, &theirs), regular::instance(&theirs, &ours))
        {
            _ if !written.coercions.is_empty() => {
                (None, "Without subtyping a type has no coercions. The principal type is {}.", None)
            }
            _ if parentheses.is_some() => {
                (Some(Mistake::Parentheses), "The principal type is {}: only the parentheses differ.", None)
            }
            (witness @ Some(_), _) => (
                Some(Mistake::TooSpecific),
                "The term has your type, but that is only the instance {} of the principal type {}.",
                witness,
            ),
            (_, witness @ Some(_)) => (
                Some(Mistake::TooGeneral),
                "The term does not have your type. It also demands {}, which gives {}.",
                witness,
            ),
            _ => (None, "The term does not have your type. The principal type is {}.", None),
        };
        let evidence =
            witness.map_or_else(|| self.say(template, &[&key]), |witness| self.say(template, &[&witness, &key]));
        let unsolved =
            self.own.constraints.as_ref().filter(|_| self.own.unifier.is_some()).and_then(|it| it.value.0.as_ref());
        let not_applied = unsolved.is_some_and(|ty| *ty == written.ty).then_some(Mistake::SubstitutionNotApplied);
        let named = not_applied.or(faulty).filter(|_| parentheses.is_none());
        Judged::wrong(named.or(relation), evidence + named.map_or("", explanation))
            .with_diff(diff::one(written, &key, self.style))
    }

    /// The typing that the student's own slip leads to, unless it made the rest trivial.
    fn own_typing(&self, task: &TermTask) -> Result<Option<Typing>> {
        let (ty, constraints) = match (&self.own.constraints, &self.own.root) {
            (Some(listed), _) => (listed.value.0.as_ref(), self.own_constraints()),
            // A declarative tree does not work its type out: it starts from a guess.
            (None, Some(root)) if self.question.unification().is_none() => {
                let is_worked_out = matches!(task.problem.system.algorithm, Algorithm::W | Algorithm::Mitchell);
                let is_whole = |ty: &&Type| task.inference.result.iter().all(|key| leaves_work(ty, &key.ty));
                let ty = root.value.ty().filter(|_| is_worked_out && root.footing == Footing::Slipped).filter(is_whole);
                return Ok(root.value.context().zip(ty).map(|(context, ty)| Typing::new(context.clone(), ty.clone())));
            }
            (None, root) => (root.as_ref().and_then(|root| root.value.ty()), self.own_constraints()),
        };
        let Some((ty, constraints)) = ty.zip(constraints) else { return Ok(None) };
        let unifier = match &self.own.unifier {
            Some(own) if own.footing > Footing::None => own.value.clone(),
            _ => unify::solve(&constraints.value, self.question.system().cycles)?,
        };
        unifier.map(|unifier| Ok(Typing::new(Context::default(), ty.apply(&unifier).bounded()?))).transpose()
    }

    pub(super) fn scheme(&self, task: &TermTask, written: &Scheme) -> Judged {
        let Some((name, schemes)) = &task.schemes else { return self.unlike(Part::Scheme) };
        let is_like = |first: Type, second: Type| regular::variant(&[first], &[second]).is_some();
        if written.constraints.is_empty() && schemes.iter().any(|scheme| is_like(scheme.skeleton(), written.skeleton()))
        {
            return Judged::correct();
        }
        let key = task
            .tidy_scheme(schemes.iter().find(|it| is_like(it.ty.clone(), written.ty.clone())).unwrap_or(&schemes[0]));
        let bound = |scheme: &Scheme| scheme.ty.vars().iter().filter(|var| scheme.vars.contains(var)).count();
        let is_instance = |general: &Type, specific: &Type| {
            regular::instance(std::slice::from_ref(general), std::slice::from_ref(specific)).is_some()
        };
        let is_it =
            |term: &Term| matches!(term.kind(), TermKind::Let(it, _) if it.name == *name && !it.bound.is_value());
        let restricted = task.problem.lets().values_only && task.problem.term.subterms().any(is_it);
        let mistake = match is_like(key.ty.clone(), written.ty.clone()) {
            true if bound(written) < bound(&key) => Some(Mistake::NotGeneralized),
            true if restricted => Some(Mistake::ValueRestriction),
            true => Some(Mistake::OverGeneralized),
            false if is_like(key.ty.unbracketed(), written.ty.unbracketed()) => Some(Mistake::Parentheses),
            false if is_instance(&key.ty, &written.ty) => Some(Mistake::TooSpecific),
            false => is_instance(&written.ty, &key.ty).then_some(Mistake::TooGeneral),
        };
        Judged::wrong(mistake, self.say("The scheme of {} is {}.", &[name, &key]) + mistake.map_or("", explanation))
            .with_diff(diff::one(written, &key, self.style))
    }
}

fn explanation(mistake: Mistake) -> &'static str {
    match mistake {
        Mistake::ValueRestriction => " Your answer generalises a `let` whose bound term is not a value.",
        Mistake::OverGeneralized => {
            " Your answer generalises a variable that the context or a constraint has tied down."
        }
        Mistake::NotGeneralized => " Your answer leaves a variable ungeneralised that each use may choose anew.",
        Mistake::SwappedApplication => " Your answer comes of swapping function and argument in an application.",
        Mistake::CompositionOrder => " Your answer comes of composing substitutions in the wrong order.",
        Mistake::SubstitutionNotApplied => " Your answer comes of leaving a substitution unapplied.",
        Mistake::MisreadTerm => " Your answer comes of reading `f x y` as `f (x y)`.",
        _ => "",
    }
}
