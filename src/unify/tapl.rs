//! `unify` of Types and Programming Languages, figure 22-2.

use super::worklist::{Verdict, Worklist};
use crate::error::Result;
use crate::syntax::Relation;
use crate::trace::Action;

pub fn unify(work: &mut Worklist) -> Result<Verdict> {
    while let Some(equation) = work.equations.first().cloned() {
        if equation.is_trivial() {
            work.rewrite(Action::Delete, 0, vec![])?;
        } else if let Some((var, ty)) = equation.solvable() {
            let Some((action, binding)) = work.binding(var, ty) else { return Ok(Err(work.fail_at(Action::Check, 0))) };
            work.replace(0, vec![]);
            work.substitute(&binding)?;
            work.extend(&binding)?;
            work.record(action, equation, 0, binding)?;
        } else if let Some(mismatch) = work.take_apart(0)? {
            return Ok(Err(mismatch));
        }
    }
    Ok(Ok(work.subst.clone()))
}
