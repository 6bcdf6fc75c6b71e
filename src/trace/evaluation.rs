//! The small steps of an evaluation.

use std::fmt;

use crate::syntax::print::{Print, Printer, Prose, Sign};
use crate::syntax::{Name, Op, Style, Term};

#[derive(Clone, Debug)]
pub struct Evaluation {
    pub start: Configuration,
    pub steps: Vec<EvalStep>,
    pub ending: Ending,
}

#[derive(Clone, Debug)]
pub struct Configuration {
    pub term: Term,
    pub store: Vec<(Name, Term)>,
}

#[derive(Clone, Debug)]
pub struct EvalStep {
    /// The rules that lead down to the redex, outermost first.
    pub path: Vec<EvalRule>,
    pub rule: EvalRule,
    /// The very occurrence in the term before.
    pub redex: Term,
    pub after: Configuration,
}

#[derive(Clone, Debug)]
pub enum Ending {
    Value,
    /// Holds the subterm that no rule applies to.
    Stuck(Term),
    OutOfSteps,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum EvalRule {
    Beta,
    BetaLet,
    LetRec,
    /// A primitive meets its values.
    Delta(Op),
    LetL,
    /// Steps inside one operand.
    Operand(Op, usize),
}

impl fmt::Display for EvalRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            EvalRule::Beta => f.write_str("Beta-V"),
            EvalRule::BetaLet => f.write_str("Beta-Let"),
            EvalRule::LetRec => f.write_str("LetRec"),
            EvalRule::LetL => f.write_str("LetL"),
            EvalRule::Delta(op) => write!(f, "Delta-{op:?}"),
            EvalRule::Operand(op, 0) => write!(f, "{op:?}L"),
            EvalRule::Operand(op, _) => write!(f, "V{op:?}R"),
        }
    }
}

impl EvalStep {
    pub fn rules(&self) -> String {
        self.path.iter().chain([&self.rule]).map(EvalRule::to_string).collect::<Vec<_>>().join(", ")
    }

    pub fn reason(&self, style: &Style) -> Prose {
        let template = match self.rule {
            EvalRule::Beta => "In {} the argument is a value, so it replaces the parameter.",
            EvalRule::BetaLet => "In {} the bound term is a value, so it replaces the variable.",
            EvalRule::LetRec => "In {} the recursive definition becomes a fixed point.",
            _ => "The primitive in {} has the values that it needs.",
        };
        style.prose(template, &[&self.redex])
    }
}

impl Evaluation {
    pub fn last(&self) -> &Configuration {
        self.steps.last().map_or(&self.start, |step| &step.after)
    }
}

impl Print for Configuration {
    fn print(&self, printer: &mut Printer) {
        printer.put(&self.term);
        if !self.store.is_empty() {
            let cells = self.store.iter().map(|(location, value)| (location, Sign::MapsTo, value));
            printer.put(&Sign::Bar).put(&Sign::OpenList).list(cells, Sign::Comma).put(&Sign::CloseList);
        }
    }
}
