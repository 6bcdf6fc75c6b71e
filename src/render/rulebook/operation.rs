//! The rule for an operation in each family, written from the schema that the rule checker uses.

use std::ops::RangeInclusive;

use super::shorthand::Writer;
use crate::rules::schema::{self, Schema};
use crate::syntax::print::{Formula, List, Print, Sign, Token};
use crate::syntax::{Op, RuleFamily, Type, Types};

/// The premises, and then the conclusion.
pub fn formulas(op: Op, writer: &Writer) -> Vec<Formula> {
    let rule = Operation { schema: schema::of(op), arity: op.arity(), writer };
    match writer.style.family {
        RuleFamily::Declarative => rule.declarative("Γ"),
        RuleFamily::Subtyping => rule.declarative("Γ ; C"),
        RuleFamily::Constraint => rule.constraint(),
        RuleFamily::W => rule.w(),
        RuleFamily::Principal => rule.principal(),
    }
}

struct Operation<'a> {
    schema: &'a Schema,
    arity: usize,
    writer: &'a Writer<'a>,
}

impl Operation<'_> {
    fn declarative(&self, context: &str) -> Vec<Formula> {
        let Schema { term, premises, conclusion, .. } = self.schema;
        let premise = |(ty, i): (&Type, usize)| self.writer.formula(&format!("{context} |- t{i} : $"), &[ty]);
        let conclusion = self.writer.formula(&format!("{context} |- $ : $"), &[term, conclusion]);
        premises.iter().zip(self.operands()).map(premise).chain([conclusion]).collect()
    }

    fn constraint(&self) -> Vec<Formula> {
        let Schema { term, result, constraints, .. } = self.schema;
        let mut formulas = self.premises(|i| format!("Γ |- t{i} : T{i} | C{i}"));
        let mut sets = numbered("C", self.operands());
        if !constraints.is_empty() {
            sets.push("{ $ }".into());
        }
        let union = if sets.is_empty() { "{}".into() } else { sets.join(" U ") };
        formulas.push(self.writer.formula(&format!("Γ |- $ : $ | {union}"), &[term, result, &self.equations()]));
        formulas
    }

    fn w(&self) -> Vec<Formula> {
        let Schema { term, result, constraints, .. } = self.schema;
        let earlier = |i| numbered("S", (1..i).rev()).join(" ");
        let mut formulas = self.premises(|i| format!("W ( {} Γ ; t{i} ) = ( S{i} , T{i} )", earlier(i)));
        let (mut factors, mut ty) = (numbered("S", self.operands().rev()), "$".into());
        if !constraints.is_empty() {
            formulas.push(self.writer.formula("V = unify ( $ )", &[&self.updated(&self.equations())]));
            factors.insert(0, "V".into());
            ty = self.result_under("V");
        }
        let subst = if factors.is_empty() { "[ ]".into() } else { factors.join(" o ") };
        formulas
            .push(self.writer.formula(&format!("W ( Γ ; $ ) = ( {subst} , {ty} )"), &[term, &self.updated(result)]));
        formulas
    }

    fn principal(&self) -> Vec<Formula> {
        let Schema { term, result, constraints, .. } = self.schema;
        let mut formulas = self.premises(|i| format!("Γ{i} |- t{i} : T{i}"));
        let (mut contexts, mut ty) = (numbered("Γ", self.operands()), "$".into());
        let mut problem = Vec::new();
        problem.extend((self.arity > 1).then(|| format!("agree ( {} )", contexts.join(" , "))));
        problem.extend((!constraints.is_empty()).then(|| "$".into()));
        if !problem.is_empty() {
            formulas.push(self.writer.formula(&format!("S = unify ( {} )", problem.join(" , ")), &[&self.equations()]));
            (contexts, ty) = (numbered("S Γ", self.operands()), self.result_under("S"));
        }
        formulas.push(self.writer.formula(&format!("{} |- $ : {ty}", contexts.join(" U ")), &[term, result]));
        formulas
    }

    fn operands(&self) -> RangeInclusive<usize> {
        1..=self.arity
    }

    fn equations(&self) -> impl Print {
        List(&self.schema.constraints, Sign::Comma)
    }

    /// A premise for each operand, and one that names the fresh variables: all but the operands' types `T1`, `T2`, ….
    fn premises(&self, shorthand: impl Fn(usize) -> String) -> Vec<Formula> {
        let mut premises: Vec<Formula> = self.operands().map(|i| self.writer.formula(&shorthand(i), &[])).collect();
        let mut fresh = (self.schema.result.clone(), self.schema.constraints.clone()).vars();
        fresh.retain(|var| !var.0.starts_with('T'));
        fresh.sort();
        if !fresh.is_empty() {
            premises.push(self.writer.formula("$ _ fresh", &[&List(&fresh, Sign::Comma)]));
        }
        premises
    }

    /// Shorthand for a substitution applied to the result, which a base type does without.
    fn result_under(&self, subst: &str) -> String {
        match &self.schema.result {
            ty if !ty.is_atom() => format!("{subst} ( $ )"),
            ty if ty.vars().is_empty() => "$".into(),
            _ => format!("{subst} $"),
        }
    }

    /// Under W, each premise's type is brought up to date by the substitutions of the later ones.
    fn updated(&self, item: &dyn Print) -> Formula {
        let mut tokens = Vec::new();
        for token in self.writer.style.show(item).0 {
            if let Token::Name(name) = &token
                && let Some(operand) = name.strip_prefix('T').and_then(|digits| digits.parse::<usize>().ok())
            {
                tokens.extend((operand + 1..=self.arity).rev().map(|later| Token::Name(format!("S{later}").into())));
            }
            tokens.push(token);
        }
        Formula(tokens)
    }
}

fn numbered(stem: &str, numbers: impl Iterator<Item = usize>) -> Vec<String> {
    numbers.map(|number| format!("{stem}{number}")).collect()
}
