//! The steps of a unification, from whichever constraints the student started with.

use super::sets::{Comparison, TypedSet};
use super::{Earlier, Footing, Judged, Marker, diff};
use crate::error::Result;
use crate::exercise::Part;
use crate::rules::{self, Move, StepClaim};
use crate::syntax::{Equation, TyVar, Types};

impl Marker<'_> {
    /// The variables that mean the same in the key and in the answer.
    pub(super) fn given_vars(&self) -> Vec<TyVar> {
        match self.question.task() {
            Some(task) => task.problem.unknowns(),
            None => self.question.unification().map_or(vec![], |unification| unification.problem.vars()),
        }
    }

    /// The constraints that the student has worked from, if they showed any that count.
    pub(super) fn own_constraints(&self) -> Option<Earlier<Vec<Equation>>> {
        let listed = self.own.constraints.as_ref().map(|it| Earlier { value: it.value.1.clone(), footing: it.footing });
        let derived = || {
            let (root, key) = (self.own.root.as_ref()?, self.question.unification()?);
            let sets = [&key.problem[..], root.value.constraints()].map(|set| TypedSet { ty: None, set });
            let footing = if root.footing == Footing::Sound {
                root.footing
            } else {
                Comparison::new(sets[0], sets[1], &self.given_vars()).ok()?.footing()
            };
            Some(Earlier { value: root.value.constraints().to_vec(), footing })
        };
        listed.or_else(derived).filter(|it| it.footing > Footing::None)
    }

    pub(super) fn steps(&mut self, claims: &[StepClaim]) -> Result<Judged> {
        let Some(key) = self.question.unification() else { return Ok(self.unlike(Part::Steps)) };
        let mut starts: Vec<Earlier<Vec<Equation>>> = self.own_constraints().into_iter().collect();
        if let (Some(_), Some(Move::To(first))) = (self.question.task(), claims.first().map(|claim| &claim.step))
            && let Some(set) = &first.equations
            && starts.first().is_none_or(|own| own.footing != Footing::Sound)
            && Comparison::new(
                TypedSet { ty: None, set: &key.problem },
                TypedSet { ty: None, set },
                &self.given_vars(),
            )?
            .is_exact()
        {
            starts.insert(0, Earlier { value: set.clone(), footing: Footing::Sound });
            self.own.constraints.get_or_insert(Earlier { value: (None, set.clone()), footing: Footing::Sound });
        }
        starts.push(Earlier { value: key.problem.clone(), footing: Footing::Sound });

        let mut best: Option<Judged> = None;
        for start in starts {
            let review = rules::review_steps(&start.value, claims, self.question.system())?;
            if best.as_ref().is_none_or(|best| review.credit > best.credit) {
                let has_slipped = Footing::of(review.credit) == Footing::Slipped;
                self.own.reached = has_slipped.then_some(review.reached);
                best = Some(Judged {
                    credit: review.credit,
                    follows: start.footing != Footing::Sound,
                    flaws: review.flaws.into_iter().map(|(line, flaw)| (Some(line), flaw)).collect(),
                    diff: review.contrast.map(|(yours, due)| diff::sets(&yours, &due, self.style)),
                });
            }
            if review.credit == 1.0 {
                break;
            }
        }
        Ok(best.unwrap_or_default())
    }
}
