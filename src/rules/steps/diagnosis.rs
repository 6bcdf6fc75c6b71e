//! Says what went wrong in a line that is no legal step.

use super::StepsReview;
use super::walk::Walk;
use crate::error::Result;
use crate::rules::equations::{flatten, holds_either_way, most_general, substituted};
use crate::rules::reasons::failure_of;
use crate::rules::{Flaw, Mistake};
use crate::syntax::{Equation, Relation, Subst, Type, Types};

impl Walk<'_> {
    /// `stated` holds the bindings that the line shows, and `bindings` those that it could have used.
    pub fn diagnose(
        &mut self,
        written: &[Equation],
        stated: &[Equation],
        bindings: &[Subst],
        review: &mut StepsReview,
    ) -> Result<Flaw> {
        let (style, before) = (&self.system.style, flatten(&self.equations, &mut self.budget)?);
        let flat = flatten(written, &mut self.budget)?;
        let absent = |from: &[Equation], within: &[Equation]| {
            from.iter().filter(|it| !holds_either_way(within, it)).cloned().collect::<Vec<_>>()
        };
        let mut nearest = (usize::MAX, vec![], vec![]);
        for binding in bindings {
            let mut due = flatten(&substituted(&self.equations, binding, &mut self.budget)?, &mut self.budget)?;
            due.extend(binding.equations().into_iter().filter(|it| self.keeps_solved() || holds_either_way(&flat, it)));
            let (missing, extra) = (absent(&due, &flat), absent(&flat, &due));
            // The line may have taken a binding out of the set without applying it.
            let used = binding.equations();
            let stale = flat
                .iter()
                .filter(|it| !holds_either_way(&used, it))
                .flat_map(Types::vars)
                .find(|var| binding.get(var).is_some());
            let left_set = !used.iter().any(|it| holds_either_way(&flat, it)) || flat.len() >= before.len();
            if let Some(var) = stale.filter(|_| left_set) {
                let mended = flatten(
                    &[substituted(&flat, binding, &mut self.budget)?, used.clone()].concat(),
                    &mut self.budget,
                )?;
                let whole = [due.clone(), used.clone()].concat();
                if absent(&mended, &whole).is_empty() && absent(&whole, &mended).is_empty() {
                    review.contrast.get_or_insert((flat, due));
                    return Ok(Flaw::new(
                        Mistake::SubstitutionNotApplied,
                        style.say("{} is used, but {} is still there.", &[binding, &var]),
                    ));
                }
            }
            if missing.len() + extra.len() < nearest.0 {
                nearest = (missing.len() + extra.len(), due, extra);
            }
        }
        let (_, due, extra) = nearest;
        let missing = absent(&due, &flat);
        self.was_near = missing.len() == 1 && extra.len() == 1;
        review.contrast.get_or_insert((flat.clone(), due));

        if let Some(passed) = absent(&before, &flat).iter().find(|it| failure_of(it, self.cycles).is_some()) {
            let mistake = if passed.solvable().is_some() { Mistake::MissedOccursCheck } else { Mistake::MissedClash };
            return Ok(Flaw::new(mistake, style.say("No rule but failure applies to {}.", &[passed])));
        }
        let (all, now) = ([before.clone(), self.known.equations()].concat(), [&flat, stated].concat());
        let (solved, reached) =
            (most_general(&all, self.cycles, &mut self.budget)?, most_general(&now, self.cycles, &mut self.budget)?);
        let is_sound = solved.as_ref().is_some_and(|it| it.first_unsolved(&now).is_none());
        let is_complete = reached.as_ref().is_some_and(|it| it.first_unsolved(&before).is_none());
        let flattened = |set: &[Equation]| set.iter().map(|it| it.map(Type::unbracketed)).collect::<Vec<_>>();
        Ok(if is_sound && is_complete {
            Flaw::new(
                Mistake::SkippedSteps,
                "This line has the same solutions as the one before, but is more than one step from it.",
            )
        } else if extra.is_empty() && !missing.is_empty() {
            Flaw::new(Mistake::MissingConstraint, style.say("This line loses {}.", &[&missing]))
        } else if extra.is_empty() {
            Flaw::new(
                None,
                style.say("The bindings on this line are not those that the steps made, which are {}.", &[&self.known]),
            )
        } else {
            let mistake = absent(&flattened(&extra), &flattened(&missing)).is_empty().then_some(Mistake::Parentheses);
            Flaw::new(mistake, style.say("No step from the line before gives {}.", &[&extra]))
        })
    }
}
