//! Whether a substitution and a type are a solution of a typing problem.

use crate::error::Result;
use crate::syntax::{Subst, Type, Types, regular};
use crate::system::Problem;

/// How good a proposed unifier or solution is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    NoSolution,
    Solution,
    Principal,
}

/// `(σ, T)` is a solution when `σΓ ⊢ σt : T`, and principal when every other is an instance of it.
pub fn judge_solution(problem: &Problem, subst: &Subst, ty: &Type) -> Result<Standing> {
    let solved = (problem.context.clone(), problem.term.clone()).apply(subst);
    let freezing = Subst::freezing((solved.clone(), ty.clone()).vars());
    let (context, term) = solved.apply(&freezing);
    let mut frozen = Problem { context, term, goal: None, system: problem.system.clone() };
    frozen.system.restriction =
        if problem.lets().values_only { crate::system::Restriction::On } else { crate::system::Restriction::Off };
    let has_type = |general: &Type| regular::instance(std::slice::from_ref(general), &[ty.apply(&freezing)]).is_some();
    if !super::principal(&frozen)?.is_ok_and(|typing| has_type(&typing.ty)) {
        return Ok(Standing::NoSolution);
    }
    let generated = super::constraints::generate(problem, None)?;
    let Some(best) = crate::unify::solve(generated.constraints(), problem.system.cycles)? else {
        return Ok(Standing::Solution);
    };
    let seen = |subst: &Subst, ty: Type| [subst.images(&problem.unknowns()), vec![ty]].concat();
    let is_principal = regular::variant(&seen(&best, generated.ty.apply(&best)), &seen(subst, ty.clone())).is_some();
    Ok(if is_principal { Standing::Principal } else { Standing::Solution })
}

/// A unifier is most general when it is a renaming of the one that unification finds.
pub fn judge_unifier(
    equations: &[crate::syntax::Equation],
    subst: &Subst,
    cycles: crate::system::Cycles,
) -> Result<Standing> {
    let best = crate::unify::solve(equations, cycles)?.filter(|_| subst.first_unsolved(equations).is_none());
    let Some(best) = best else { return Ok(Standing::NoSolution) };
    let vars = crate::syntax::distinct(equations.to_vec().vars().into_iter().chain(subst.domain().cloned()));
    Ok(if regular::variant(&best.images(&vars), &subst.images(&vars)).is_some() {
        Standing::Principal
    } else {
        Standing::Solution
    })
}
