//! The stages of inference with subtypes, and typings with coercions.

use super::sets::{Comparison, TypedSet};
use super::unifier::find_names;
use super::{Earlier, Footing, Judged, Marker, diff};
use crate::answer::Reading;
use crate::error::Result;
use crate::exercise::{Part, TermTask};
use crate::infer::subtyping::{minimal_matching, missing_instance, normal_form, simplify};
use crate::infer::{self, Fault};
use crate::rules::Mistake;
use crate::syntax::renaming::Renaming;
use crate::syntax::{Coercion, Context, Subst, TyVar, Type, Types, regular};
use crate::trace::{Cause, FailureKind, Typing};

type Stage = (Option<Type>, Vec<Coercion>);

fn typed((ty, set): &Stage) -> TypedSet<'_, Coercion> {
    TypedSet { ty: ty.as_ref(), set }
}

impl Marker<'_> {
    fn match_of(&self, stage: &Stage) -> Result<Result<Subst, Cause>> {
        minimal_matching(
            &stage.1,
            stage.0.iter().flat_map(Types::vars).chain(self.given_vars()).collect(),
            self.style.notation,
        )
    }

    fn own_coercions(&self) -> Option<&Earlier<Stage>> {
        self.own.coercions.as_ref().filter(|own| own.footing > Footing::None)
    }

    pub(super) fn coercions(&mut self, task: &TermTask, ty: Option<&Type>, set: &[Coercion]) -> Result<Judged> {
        let Some(stages) = &task.inference.stages else { return Ok(self.unlike(Part::Coercions)) };
        let (key, written) = (TypedSet { ty: Some(&stages.start.ty), set: &stages.coercions }, TypedSet { ty, set });
        let comparison = Comparison::new(key, written, &self.given_vars())?;
        let renamed = stages.start.ty.apply(&comparison.alignment.renaming.forward());
        self.own.coercions = Some(Earlier {
            value: (Some(ty.cloned().unwrap_or(renamed)), set.to_vec()),
            footing: comparison.footing(),
        });
        Ok(if comparison.is_exact() { Judged::correct() } else { self.set_differs(key, written, &comparison, None) })
    }

    pub(super) fn matching(&mut self, task: &TermTask, reading: &Reading) -> Result<Judged> {
        let Some(stages) = &task.inference.stages else { return Ok(self.unlike(Part::Matching)) };
        let key = Earlier { value: (Some(stages.start.ty.clone()), stages.coercions.clone()), footing: Footing::Sound };
        let mut starts: Vec<Earlier<Stage>> = self.own_coercions().cloned().into_iter().chain([key]).collect();
        starts.sort_by_key(|start| std::cmp::Reverse(start.footing));
        for start in &starts {
            let (vars, best) = (start.value.1.vars(), self.match_of(&start.value)?);
            let is_right = match (reading, &best) {
                (Reading::Negative(_), best) => best.is_err(),
                (Reading::Coercions(ty, set), Ok(best)) => {
                    let matched = (start.value.0.as_ref().map(|ty| ty.apply(best)), start.value.1.apply(best));
                    Comparison::new(typed(&matched), TypedSet { ty: ty.as_ref(), set }, &[])?.is_exact()
                }
                (Reading::Substitution(chain), Ok(best)) => {
                    let subst = chain.composed()?;
                    let is_minimal = regular::variant(&best.images(&vars), &subst.images(&vars)).is_some();
                    if is_minimal && subst.domain().all(|var| vars.contains(var) || chain.0.len() > 1) {
                        self.own.matching = Some(Earlier { value: subst, footing: start.footing });
                        return Ok(Judged::following(start.footing));
                    }
                    let unnamed = self.own.coercions.as_ref().is_none_or(|own| own.footing != Footing::Sound)
                        && start.footing == Footing::Sound;
                    unnamed && subst.len() == best.len() && find_names(best, &subst, &self.given_vars())?.is_some()
                }
                _ => false,
            };
            if is_right {
                return Ok(Judged::following(start.footing));
            }
        }
        let start = self.own_coercions().unwrap_or(&starts[0]).value.clone();
        Ok(match (reading, self.match_of(&start)?) {
            (_, Err(cause)) => {
                Judged::wrong(Mistake::NotMatching, format!("MATCH fails: {}.", cause.explained(self.style).ascii()))
            }
            (Reading::Substitution(chain), Ok(best)) => {
                let subst = chain.composed()?;
                let unmatched = simplify(&start.1.apply(&subst), None)?
                    .into_iter()
                    .find(|it| !it.sub.is_atom() || !it.sup.is_atom());
                let judged = match unmatched {
                    Some(coercion) => Judged::wrong(
                        Mistake::NotMatching,
                        self.say("Under your substitution the sides of {} differ in shape.", &[&coercion]),
                    ),
                    None => {
                        self.own.matching = Some(Earlier { value: subst.clone(), footing: Footing::Slipped });
                        Judged::wrong(
                            Mistake::NotMostGeneral,
                            "The sides match, but not minimally: each variable must get its own fresh copy of a shape, and no more.",
                        )
                    }
                };
                judged.with_diff(diff::one(&subst, &best, self.style))
            }
            (Reading::Negative(_), Ok(best)) => {
                Judged::wrong(Mistake::IsTypable, self.say("MATCH succeeds, with {}.", &[&best]))
            }
            (_, Ok(best)) => Judged::wrong(None, self.say("MATCH gives {}.", &[&best])),
        })
    }

    /// The student's own coercions under their own matching, or else under the right one.
    fn own_matched(&self) -> Result<Option<Earlier<Stage>>> {
        let Some(own) = self.own_coercions() else { return Ok(None) };
        let matching = match self.own.matching.clone() {
            Some(matching) => Some(matching),
            None => self.match_of(&own.value)?.ok().map(|value| Earlier { value, footing: Footing::Sound }),
        };
        let matched = |it: Earlier<Subst>| Earlier {
            value: (own.value.0.as_ref().map(|ty| ty.apply(&it.value)), own.value.1.apply(&it.value)),
            footing: own.footing.min(it.footing),
        };
        Ok(matching.map(matched))
    }

    pub(super) fn simplified(&mut self, task: &TermTask, reading: &Reading) -> Result<Judged> {
        let Some(stages) = &task.inference.stages else { return Ok(self.unlike(Part::Simplified)) };
        let (key, written) = match (&stages.simplified, reading) {
            (None, Reading::Negative(_)) => return Ok(Judged::correct()),
            (Some(key), Reading::Coercions(ty, set)) => (key, TypedSet { ty: ty.as_ref(), set }),
            (Some(_), Reading::Negative(_)) if self.own_coercions().is_some() && self.own_matched()?.is_none() => {
                return Ok(Judged::following(Footing::Slipped));
            }
            _ => return Ok(self.unlike(Part::Simplified)),
        };
        let matched =
            (Some(key.ty.clone()), stages.coercions.apply(&stages.matching.result.clone().unwrap_or_default()));
        // Once the student has named the variables in MATCH, a set in those names must mean the same by them.
        let own = self.own_matched()?;
        let named = own.as_ref().filter(|own| {
            self.own.matching.is_some()
                && own.value.1.vars().iter().any(|var| written.set.to_vec().vars().contains(var))
        });
        let fixed = named.filter(|_| written.ty.is_none()).map_or(vec![], |own| own.value.1.vars());
        let compared = |stage: &Stage, fixed: &[TyVar], fault| {
            let due = (stage.0.clone(), simplify(&stage.1, fault)?);
            Comparison::new(typed(&due), written, fixed).map(|comparison| (due, comparison))
        };
        let (start, start_fixed) =
            named.filter(|own| own.footing == Footing::Sound).map_or((&matched, &[][..]), |own| (&own.value, &fixed));
        let (due, comparison) = compared(start, start_fixed, None)?;
        let is_exact = |stage, fixed, fault| compared(stage, fixed, fault).map(|(_, comparison)| comparison.is_exact());
        let slipped = own.as_ref().filter(|own| !comparison.is_exact() && own.footing == Footing::Slipped);
        let follows = slipped.map_or(Ok(false), |own| is_exact(&own.value, &fixed, None))?;
        let covariant =
            !comparison.is_exact() && !follows && is_exact(start, start_fixed, Some(Fault::CovariantArrow))?;
        let footing = if follows || covariant { Footing::Slipped } else { comparison.footing() };
        let ty = written.ty.cloned().or_else(|| named.and_then(|own| own.value.0.clone()));
        self.own.simplified = Some(Earlier { value: (ty, written.set.to_vec()), footing });
        if comparison.is_exact() || follows {
            return Ok(Judged::following(footing));
        }
        Ok(self.set_differs(typed(&due), written, &comparison, covariant.then_some(Mistake::CovariantArrow)))
    }

    /// A typing is right when it has the same instances as the key's, however far it is reduced.
    pub(super) fn typing_with_subtypes(&self, task: &TermTask, part: Part, written: &Typing) -> Result<Judged> {
        let system = &task.problem.system;
        let seen = |typing: &Typing| {
            if part == Part::Typing { typing.clone() } else { Typing { context: Context::default(), ..typing.clone() } }
        };
        let normal = normal_form(&seen(written), system)?;
        let is_like = |other: &Typing| -> Result<bool> {
            let (Ok(normal), Ok(other)) = (&normal, normal_form(&seen(other), system)?) else { return Ok(false) };
            Ok(missing_instance(normal, &other, system)?.is_none()
                && missing_instance(&other, normal, system)?.is_none())
        };
        let key = task.inference.result.as_ref().map(|typing| seen(&infer::finished(&task.problem, typing)));
        if key.as_ref().map_or(Ok(false), is_like)? {
            return Ok(Judged::correct());
        }
        let latest = self.own.simplified.clone().filter(|own| own.value.0.is_some()).or(self.own_matched()?);
        if let Some(Earlier { value: (Some(ty), coercions), footing: Footing::Slipped }) = latest
            && is_like(&Typing { context: Context::default(), ty, coercions })?
        {
            return Ok(Judged::following(Footing::Slipped));
        }
        let faulty = infer::with_fault(&task.problem, Some(Fault::CovariantArrow))?.result;
        let covariant = faulty.as_ref().map_or(Ok(false), is_like)?.then_some(Mistake::CovariantArrow);
        let advice = covariant.map_or("", |_| " Your answer comes of taking the left of an arrow as covariant.");
        let key = match key {
            Ok(key) => key,
            Err(failure) => {
                let mistake = match failure.kind() {
                    FailureKind::OccursCheck => Mistake::MissedOccursCheck,
                    FailureKind::Inconsistent => Mistake::Inconsistent,
                    _ => Mistake::MissedClash,
                };
                return Ok(Judged::wrong(
                    covariant.unwrap_or(mistake),
                    format!("The term is untypable: {}.{advice}", failure.cause.explained(self.style).ascii()),
                ));
            }
        };
        let (mistake, message) = match &normal {
            Err(cause) => (
                Some(Mistake::Inconsistent),
                format!("Your typing has no instance: {}.", cause.explained(self.style).ascii()),
            ),
            Ok(normal) => match (missing_instance(normal, &key, system)?, missing_instance(&key, normal, system)?) {
                (Some(extra), lacking) => (
                    lacking.is_none().then_some(Mistake::TooGeneral),
                    self.say("Your typing has the instance {}, which the term does not have.", &[&extra]),
                ),
                (None, lacking) => (
                    Some(Mistake::TooSpecific),
                    self.say(
                        "The term also has {}, which is not an instance of your typing.",
                        &[lacking.as_ref().unwrap_or(&key)],
                    ),
                ),
            },
        };
        let mut renaming = Renaming::default();
        renaming.extend_loosely(&key.ty, &written.ty);
        let mut key = key.apply(&renaming.completed(key.vars(), &written.var_set()));
        key.coercions = diff::ordered_like(&key.coercions, &written.coercions);
        Ok(Judged::wrong(covariant.or(mistake), message + advice).with_diff(diff::one(
            &seen(written),
            &key,
            self.style,
        )))
    }
}
