//! Sets of constraints or coercions, whatever their names, order and orientation.

use super::{Earlier, Footing, Judged, Marker, choices, diff, slips};
use crate::error::Result;
use crate::exercise::{Part, TermTask};
use crate::rules::Mistake;
use crate::syntax::print::{List, Print, Sign};
use crate::syntax::renaming::{Alignment, Renaming, align, unstated};
use crate::syntax::{Equation, Relation, TyVar, Type, Types};

/// A set as the key has it or as it was written.
pub(super) struct TypedSet<'a, R> {
    pub ty: Option<&'a Type>,
    pub set: &'a [R],
}

impl<R> Clone for TypedSet<'_, R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R> Copy for TypedSet<'_, R> {}

pub(super) struct Comparison {
    pub alignment: Alignment,
    /// Nothing, if either side leaves the type out.
    type_fits: Option<bool>,
    /// Whether the written set is about as large as the key's.
    keeps_size: bool,
}

impl Comparison {
    pub fn new<R: Relation>(key: TypedSet<R>, written: TypedSet<R>, fixed: &[TyVar]) -> Result<Self> {
        let start = Renaming::fixing(fixed.iter().cloned());
        let keeps_size = 4 * written.set.to_vec().weight() >= 3 * key.set.to_vec().weight();
        let Some((ours, theirs)) = key.ty.zip(written.ty) else {
            return Ok(Self { alignment: align(key.set, written.set, &start)?, type_fits: None, keeps_size });
        };
        let mut typed = start.clone();
        let with_type = typed.extend(ours, theirs).then(|| align(key.set, written.set, &typed)).transpose()?;
        let with_type = with_type.map(|alignment| Self { alignment, type_fits: Some(true), keeps_size });
        if let Some(exact) = with_type.as_ref().filter(|it| it.is_exact()) {
            return Ok(Self { alignment: exact.alignment.clone(), type_fits: Some(true), keeps_size });
        }
        let without = Self { alignment: align(key.set, written.set, &start)?, type_fits: Some(false), keeps_size };
        Ok(with_type.filter(|it| it.credit() >= without.credit()).unwrap_or(without))
    }

    pub fn is_exact(&self) -> bool {
        self.alignment.is_exact() && self.type_fits != Some(false)
    }

    /// The share of the members that are right. The type counts as one, but earns nothing by itself.
    pub fn credit(&self) -> f64 {
        let Alignment { shared, ours, theirs, .. } = self.alignment;
        let (due, earned) = self.type_fits.map_or((0, 0), |fits| (1, usize::from(fits && shared > 0)));
        if self.is_exact() { 1.0 } else { (shared + earned) as f64 / (ours.max(theirs) + due) as f64 }
    }

    /// A miswritten member still leaves work to do, where a missing one may not.
    pub fn footing(&self) -> Footing {
        let Alignment { shared, ours, theirs, .. } = self.alignment;
        match self.is_exact() {
            true => Footing::Sound,
            false if 2 * shared >= ours && (shared > 0 || ours == theirs) => Footing::Slipped,
            false if ours == 1 && theirs == 1 && self.keeps_size => Footing::Slipped,
            false => Footing::None,
        }
    }
}

impl Marker<'_> {
    /// Says what differs, in the student's names.
    pub(super) fn set_differs<R: Relation + Print>(
        &self,
        key: TypedSet<R>,
        written: TypedSet<R>,
        comparison: &Comparison,
        named: Option<Mistake>,
    ) -> Judged {
        let all = |it: TypedSet<R>| (it.ty.into_iter().cloned().collect::<Vec<_>>(), it.set.to_vec());
        let mut renaming = comparison.alignment.renaming.clone();
        key.ty.zip(written.ty).inspect(|(ours, theirs)| renaming.extend_loosely(ours, theirs));
        let (types, due) = all(key).apply(&renaming.completed(all(key).vars(), &all(written).var_set()));
        let (missing, extra) = (unstated(&due, written.set), unstated(written.set, &due));
        let list = |set| List(set, Sign::Comma);
        let (mistake, message) = match (missing.is_empty(), extra.is_empty(), types.first()) {
            (true, true, Some(ty)) => (None, self.say("The set is right, but the type should be {}.", &[ty])),
            (_, true, _) => (Some(Mistake::MissingConstraint), self.say("The set lacks {}.", &[&list(&missing)])),
            (true, false, _) => (Some(Mistake::ExtraConstraint), self.say("No rule gives {}.", &[&list(&extra)])),
            (false, false, _) => {
                (None, self.say("The set should have {} in place of {}.", &[&list(&missing), &list(&extra)]))
            }
        };
        let message = named.map_or(message.clone(), |named| format!("{message} {}", named.hint()));
        let diff = match types.first().zip(written.ty).filter(|_| missing.is_empty() && extra.is_empty()) {
            Some((ours, theirs)) => diff::one(theirs, ours, self.style),
            None => diff::sets(written.set, &due, self.style),
        };
        Judged { credit: comparison.credit(), ..Judged::wrong(named.or(mistake), message).with_diff(diff) }
    }

    pub(super) fn constraints(&mut self, task: &TermTask, ty: Option<&Type>, set: &[Equation]) -> Result<Judged> {
        let Some(root) = task.inference.derivation.as_ref().map(|it| &it.judgement) else {
            return Ok(self.unlike(Part::Constraints));
        };
        let (key, written, fixed) =
            (TypedSet { ty: root.ty(), set: root.constraints() }, TypedSet { ty, set }, task.problem.unknowns());
        let mut comparison = Comparison::new(key, written, &fixed)?;
        let own_root = self.own.root.clone().filter(|it| it.footing > Footing::None);
        let copied = match &own_root {
            Some(it) if !comparison.is_exact() => {
                Comparison::new(TypedSet { ty: it.value.ty(), set: it.value.constraints() }, written, &fixed)?
                    .is_exact()
            }
            _ => false,
        };
        let is_right = comparison.is_exact()
            || own_root.as_ref().is_some_and(|it| copied && it.footing == Footing::Sound)
            || choices::is_alternative(task, key, written)?;
        let (named, names) = (!is_right).then(|| slips::in_constraints(task, key, written)).flatten().unzip();
        // The slip shows which variable is which better than a count of shared equations does.
        if let Some(names) = names.filter(|_| named == Some(Mistake::SwappedApplication)) {
            comparison.alignment.renaming = names;
        }
        // A named slip keeps the shape of the problem, even where it touches every equation.
        let footing = match named {
            _ if is_right => Footing::Sound,
            Some(_) => Footing::Slipped,
            _ if plain_clashes(set) > plain_clashes(key.set) => Footing::None,
            _ => comparison.footing(),
        };
        let ty = ty.or_else(|| own_root.as_ref().and_then(|it| it.value.ty())).cloned();
        let ty = ty.filter(|ty| is_right || key.ty.is_none_or(|key| leaves_work(ty, key)));
        let renamed =
            || key.ty.map(|ty| ty.apply(&comparison.alignment.renaming.completed(ty.vars(), &set.to_vec().var_set())));
        self.own.constraints = Some(Earlier { value: (ty.or_else(renamed), set.to_vec()), footing });
        Ok(if is_right || copied && footing > Footing::None {
            Judged::following(footing)
        } else {
            self.set_differs(key, written, &comparison, named)
        })
    }
}

/// Equations that fail before any step is taken.
fn plain_clashes(set: &[Equation]) -> usize {
    set.iter().filter(|it| it.left.as_con().is_some() && it.right.as_con().is_some() && it.parts().is_none()).count()
}

/// Whether a miswritten type still has most of the key's shape.
pub(super) fn leaves_work(written: &Type, key: &Type) -> bool {
    2 * written.size() > key.size() && (key.vars().is_empty() || !written.vars().is_empty())
}
