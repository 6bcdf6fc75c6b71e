//! The stages of inference with subtypes.

use super::{Cause, Typing};
use crate::syntax::print::{Print, Printer, Sign};
use crate::syntax::{Coercion, Context, Rule, Subst, Term, Type};

#[derive(Clone, Debug)]
pub struct Stages {
    pub start: Goal,
    pub steps: Vec<TypeStep>,
    /// The result of TYPE, for the type of `start`.
    pub coercions: Vec<Coercion>,
    pub matching: Matching,
    /// The result of SIMPLIFY on the minimal matching instance, which is also WTYPE's if it is consistent.
    pub simplified: Option<Typing>,
    /// Base types for the variables that need them, which show that the set is consistent.
    pub witness: Option<Subst>,
    /// What reduction puts in place of the variables that it drops.
    pub dropped: Subst,
}

#[derive(Clone, Debug)]
pub struct Goal {
    pub context: Context,
    pub term: Term,
    pub ty: Type,
}

/// TYPE takes the first goal from its list.
#[derive(Clone, Debug)]
pub struct TypeStep {
    pub goal: Goal,
    pub rule: Rule,
    /// The type that the rule gives the term, before it is coerced to the goal's.
    pub natural: Type,
    pub added: Option<Coercion>,
    pub subgoals: Vec<Goal>,
}

#[derive(Clone, Debug)]
pub struct Matching {
    pub steps: Vec<MatchStep>,
    pub result: Result<Subst, Cause>,
}

#[derive(Clone, Debug)]
pub struct MatchStep {
    pub coercion: Coercion,
    pub action: MatchAction,
}

#[derive(Clone, Debug)]
pub enum MatchAction {
    Decomposition(Vec<Coercion>),
    /// Holds the class that results.
    AtomicElimination(Vec<Type>),
    /// Holds the copies of the shape, and the classes of their variables.
    Expansion(Subst, Vec<Vec<Type>>),
    Failure,
}

impl MatchAction {
    pub fn name(&self) -> &'static str {
        match self {
            MatchAction::Decomposition(_) => "decomposition",
            MatchAction::AtomicElimination(_) => "atomic elimination",
            MatchAction::Expansion(..) => "expansion",
            MatchAction::Failure => "fail",
        }
    }
}

impl Stages {
    /// The goals that are left after each step.
    pub fn goal_lists(&self) -> Vec<Vec<&Goal>> {
        let mut stack = vec![&self.start];
        let mut lists = Vec::new();
        for step in &self.steps {
            stack.pop();
            stack.extend(step.subgoals.iter().rev());
            lists.push(stack.iter().rev().copied().collect());
        }
        lists
    }
}

impl Print for Goal {
    fn print(&self, printer: &mut Printer) {
        printer.put(&(&self.context, Sign::Turnstile, &self.term)).put(&(Sign::Colon, &self.ty));
    }
}
