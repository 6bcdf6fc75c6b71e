//! Most general unifiers, and the claim that there is none.

use super::{Earlier, Footing, Judged, Marker, diff};
use crate::error::Result;
use crate::exercise::Part;
use crate::infer::{Standing, judge_unifier_loosely};
use crate::limits::Budget;
use crate::rules::{self, Mistake};
use crate::syntax::read::Chain;
use crate::syntax::renaming::{Renaming, essential};
use crate::syntax::{Equation, Relation, Subst, TyVar, Type, Types, distinct, regular};
use crate::system::Cycles;
use crate::trace::{Cause, FailureKind};
use crate::unify;

/// Names for the key's variables under which `theirs` does what `ours` does, up to renaming.
/// It is needed when the student has not shown which variable is which.
pub(super) fn find_names(ours: &Subst, theirs: &Subst, fixed: &[TyVar]) -> Result<Option<Renaming>> {
    struct Search<'a> {
        substs: (&'a Subst, &'a Subst),
        fixed: &'a [TyVar],
        candidates: Vec<TyVar>,
        budget: Budget,
    }
    impl Search<'_> {
        fn run(&mut self, open: &[TyVar], names: Renaming, images: Renaming) -> Result<Option<Renaming>> {
            let Some((var, rest)) = open.split_first() else { return Ok(Some(names)) };
            let (ours, own) = (self.substs.0.image(var), [var.clone()]);
            let candidates = if self.fixed.contains(var) { own.to_vec() } else { self.candidates.clone() };
            for candidate in candidates {
                let theirs = self.substs.1.image(&candidate);
                self.budget.spend(1)?;
                if ours.size() == theirs.size() || ours.has_mu() {
                    self.budget.spend(ours.size() / 4 + open.len() as u64 / 4)?;
                    let (mut names, mut images) = (names.clone(), images.clone());
                    if names.pair(var, &candidate)
                        && images.extend(&ours, &theirs)
                        && let Some(found) = self.run(rest, names, images)?
                    {
                        return Ok(Some(found));
                    }
                }
            }
            Ok(None)
        }
    }
    let mut open = distinct(fixed.iter().cloned().chain(ours.vars()));
    open.sort_by_key(|var| (!fixed.contains(var), std::cmp::Reverse(ours.image(var).size())));
    // A quick count spares the search where it could only run out.
    let sizes = |subst: &Subst| {
        let mut sizes: Vec<u64> =
            subst.iter().filter(|(_, ty)| ty.as_var().is_none()).map(|(_, ty)| ty.canonical().size()).collect();
        sizes.sort_unstable();
        sizes
    };
    if sizes(ours) != sizes(theirs) || theirs.len() < ours.len() {
        return Ok(None);
    }
    let candidates = theirs.vars().into_iter().filter(|var| !fixed.contains(var)).collect();
    Search { substs: (ours, theirs), fixed, candidates, budget: Budget::search() }.run(
        &open,
        Renaming::default(),
        Renaming::default(),
    )
}

impl Marker<'_> {
    pub(super) fn unifier(&mut self, chain: &Chain) -> Result<Judged> {
        let Some(key) = self.question.unification() else { return Ok(self.unlike(Part::Unifier)) };
        let (subst, cycles) = (chain.composed()?, self.question.system().cycles);
        let is_best = |equations: &[Equation]| {
            judge_unifier_loosely(equations, &subst, cycles).map(|it| it == Standing::Principal)
        };
        let own = self.own_constraints().or_else(|| {
            self.question.task().is_none().then(|| Earlier { value: key.problem.clone(), footing: Footing::Sound })
        });
        let mut footing = match &own {
            Some(own) if is_best(&own.value)? => own.footing,
            _ => Footing::None,
        };
        let names_are_known = own.as_ref().is_some_and(|own| own.footing == Footing::Sound);
        if let (Ok(best), false) = (&key.result, names_are_known) {
            let names = if is_best(&key.problem)? {
                Some(Subst::default())
            } else {
                find_names(best, &subst, &self.given_vars())?.map(|it| it.forward())
            };
            if let Some(names) = names.filter(|names| is_best(&key.problem.apply(names)).unwrap_or(false)) {
                let ty = self.question.derivation().and_then(|tree| tree.judgement.ty()).map(|ty| ty.apply(&names));
                if footing == Footing::None {
                    self.own.constraints =
                        Some(Earlier { value: (ty, key.problem.apply(&names)), footing: Footing::Sound });
                }
                footing = Footing::Sound;
            }
        }
        if footing == Footing::None && self.own.reached.as_deref().map(is_best).transpose()? == Some(true) {
            footing = Footing::Slipped;
        }
        if footing > Footing::None {
            self.own.unifier = Some(Earlier { value: Some(subst), footing });
            return Ok(Judged::following(footing));
        }
        let equations = own.as_ref().map_or(&key.problem, |own| &own.value);
        let judged = self.wrong_unifier(equations, chain, &subst)?;
        // A type can follow from a unifier that did at least half of the work.
        let solved = equations
            .iter()
            .filter(|it| !it.is_trivial() && subst.first_unsolved(std::slice::from_ref(it)).is_none())
            .count();
        let is_near = matches!(
            judged.flaws[0].1.mistake,
            Some(Mistake::SubstitutionNotApplied | Mistake::CompositionOrder | Mistake::Parentheses)
        );
        let counts = own.is_some() && !subst.is_empty() && (is_near || 2 * solved >= essential(equations).len());
        self.own.unifier =
            Some(Earlier { value: Some(subst), footing: if counts { Footing::Slipped } else { Footing::None } });
        Ok(judged)
    }

    fn wrong_unifier(&self, equations: &[Equation], chain: &Chain, subst: &Subst) -> Result<Judged> {
        let system = self.question.system();
        let best = match unify::explained(equations, system)? {
            Ok(best) => best,
            Err(mismatch) => {
                let cyclic = system.cycles == Cycles::Fail && unify::solve(equations, Cycles::Allow)?.is_some();
                let message = format!("There is no unifier: {}.", mismatch.cause.explained(self.style).ascii());
                return Ok(Judged::wrong(
                    if cyclic { Mistake::MissedOccursCheck } else { Mistake::NotAUnifier },
                    message,
                ));
            }
        };
        // Of two variables that are made equal, the key keeps the one that the student kept.
        let kept = best.iter().filter(|(var, _)| subst.get(var).is_none()).filter_map(|(var, ty)| {
            Some((ty.as_var().filter(|it| subst.get(it).is_some())?.clone(), Type::var(var.clone())))
        });
        let best = kept.collect::<Subst>().after(&best)?;
        let place = |var: &TyVar| subst.domain().position(|own| own == var).unwrap_or(usize::MAX);
        let mut bindings = best.singles();
        bindings.sort_by_key(|binding| binding.domain().next().map(place));
        let texts = |bindings: &[Subst]| bindings.iter().map(|it| self.style.text(it)).collect::<Vec<_>>();
        let diff = diff::lines(&texts(&subst.singles()), &texts(&bindings));

        let Some(unsolved) = subst.first_unsolved(equations) else {
            let message = match best.witness(subst) {
                Some(witness) => {
                    self.say("This unifies, but {} is more general: yours is that, and then {}.", &[&best, &witness])
                }
                None => self.say("This unifies, but {} is more general.", &[&best]),
            };
            return Ok(Judged::wrong(Mistake::NotMostGeneral, message).with_diff(diff));
        };
        let unifies = |other: Result<Subst>| other.is_ok_and(|other| other.first_unsolved(equations).is_none());
        let stated: Vec<Equation> = chain.0.iter().flat_map(Subst::equations).collect();
        let vars = equations.to_vec().vars();
        let flat = |subst: &Subst| subst.images(&vars).iter().map(Type::unbracketed).collect::<Vec<_>>();
        let (mistake, advice) = if chain.0.len() > 1 && unifies(Subst::in_sequence(chain.0.iter().rev())) {
            (
                Mistake::CompositionOrder,
                " In the opposite order your factors would unify: `o` applies its right side first.",
            )
        } else if unify::solve(&stated, system.cycles)?.is_some_and(|closed| unifies(Ok(closed))) {
            (Mistake::SubstitutionNotApplied, " A list of bindings acts at once, so apply each binding to the others.")
        } else if regular::variant(&flat(&best), &flat(subst)).is_some() {
            (Mistake::Parentheses, " Check your parentheses.")
        } else {
            (Mistake::NotAUnifier, "")
        };
        let after = unsolved.apply(subst);
        let message = if after.weight() > 200 || after == *unsolved {
            self.say("It does not solve the equation {}.", &[unsolved])
        } else {
            self.say("It turns {} into {}, whose sides differ.", &[unsolved, &after])
        };
        Ok(Judged::wrong(mistake, message + advice).with_diff(diff))
    }

    pub(super) fn no_unifier(&mut self, reason: Option<FailureKind>) -> Result<Judged> {
        let Some(key) = self.question.unification() else { return Ok(self.unlike(Part::Unifier)) };
        let judged = match &key.result {
            Err(mismatch) => self.with_reason(reason, &mismatch.cause, &key.problem)?,
            Ok(best) => {
                let own = self
                    .own_constraints()
                    .map(|own| unify::solve(&own.value, self.question.system().cycles))
                    .transpose()?
                    .flatten();
                Judged::wrong(Mistake::IsTypable, self.say("There is a unifier: {}.", &[own.as_ref().unwrap_or(best)]))
            }
        };
        let judged = if judged.is_full() { judged } else { self.fails_by_own_slip(reason)?.unwrap_or(judged) };
        let footing = if judged.follows { Footing::Slipped } else { Footing::of(judged.credit) };
        self.own.unifier = Some(Earlier { value: None, footing });
        Ok(judged)
    }

    /// Follow-through, if the student's own constraints or steps fail in the way that they say.
    pub(super) fn fails_by_own_slip(&self, reason: Option<FailureKind>) -> Result<Option<Judged>> {
        let slipped = self.own_constraints().filter(|own| own.footing == Footing::Slipped).map(|own| own.value);
        for equations in slipped.iter().chain(&self.own.reached) {
            if let Err(mismatch) = unify::explained(equations, self.question.system())?
                && self.with_reason(reason, &mismatch.cause, equations)?.is_full()
            {
                return Ok(Some(Judged::following(Footing::Slipped)));
            }
        }
        Ok(None)
    }

    /// Why there is no solution, in the student's names if they have shown the constraints rightly.
    pub(super) fn explained(&self, cause: &Cause) -> Result<String> {
        let own = self.own_constraints().filter(|own| own.footing == Footing::Sound);
        let own =
            own.map(|own| unify::explained(&own.value, self.question.system())).transpose()?.and_then(Result::err);
        Ok(own.as_ref().map_or(cause, |own| &own.cause).explained(self.style).ascii())
    }

    /// The verdict is right. So is any reason that some order of steps reaches.
    pub(super) fn with_reason(
        &self,
        reason: Option<FailureKind>,
        cause: &Cause,
        equations: &[Equation],
    ) -> Result<Judged> {
        match reason {
            Some(reason)
                if reason != cause.kind() && !rules::is_reachable(reason, equations, self.question.system())? =>
            {
                let message = format!("It does fail, but not for that reason: {}.", self.explained(cause)?);
                Ok(Judged { credit: 0.5, ..Judged::wrong(Mistake::WrongReason, message) })
            }
            _ => Ok(Judged::correct()),
        }
    }
}
