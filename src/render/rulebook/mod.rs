//! The rules as a worksheet or a slide prints them, in the course's notation.

mod appendix;
mod binding;
mod evaluation;
mod operation;
mod shorthand;
mod unification;

pub use appendix::of_sheet;
pub use evaluation::evaluation_rule;
pub use unification::unification_rule;

use super::figure::Figure;
use crate::syntax::print::{Formula, Sign};
use crate::syntax::{Name, Op, Rule, Style, SubtypeRule, Term, TermKind, distinct};
use crate::system::{Algorithm, LetMode, Problem, System, word_for};
use shorthand::Writer;

/// Premises that would be wider than this many ems are stacked.
const WIDEST_ROW: f64 = 36.0;
/// The width of [`Sign::Gap`], which parts two premises.
const GAP: f64 = 2.0;

/// What decides the look of a rule, beside the system.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Variant {
    pub rule: Rule,
    annotated: bool,
    mode: Option<LetMode>,
    /// Whether a variable can have a scheme.
    polymorphic: bool,
}

impl Variant {
    pub fn new(rule: Rule, term: Option<&Term>, problem: &Problem) -> Self {
        let mode_of = |term: &Term| {
            if let TermKind::Let(binding, _) = term.kind() { Some(problem.lets().mode_of(binding)) } else { None }
        };
        let has_scheme = |term: &Term| matches!(mode_of(term), Some(LetMode::Generalize | LetMode::Scheme));
        let given = problem.context.entries().iter().any(|(_, scheme)| !scheme.vars.is_empty());
        let polymorphic = rule == Rule::Var && (given || problem.term.subterms().any(has_scheme));
        let term = term.filter(|_| rule != Rule::Coerce);
        let mode = if polymorphic && problem.system.let_mode == LetMode::Scheme {
            Some(LetMode::Scheme)
        } else {
            term.and_then(mode_of)
        };
        Self {
            rule,
            annotated: term.and_then(Term::binder).is_some_and(|(_, annotation)| annotation.is_some()),
            mode,
            polymorphic,
        }
    }

    /// The rules for the term's own forms, which say nothing of how the answer comes out.
    pub fn all_for(problem: &Problem) -> Vec<Variant> {
        let own = |term| Variant::new(Rule::of(term, problem.system.style.family), Some(term), problem);
        let mut variants = distinct(problem.term.subterms().map(own));
        if variants.iter().any(|it| it.rule == Rule::LetRec && it.mode == Some(LetMode::Substitute)) {
            let abs = Rule::of(&Term::abs(Name::new("x"), None, problem.term.clone()), problem.system.style.family);
            variants.extend([Rule::Op(Op::Fix), abs].map(|rule| Variant::new(rule, None, problem)));
        }
        if problem.system.algorithm == Algorithm::Subtyping {
            let rules = [Rule::Coerce].into_iter().chain(subtype_rules(&problem.term).map(Rule::Subtype));
            variants.extend(rules.map(|rule| Variant::new(rule, None, problem)));
        }
        variants
    }
}

/// The rules of entailment, leaving out the constructors that the term has no use for.
fn subtype_rules(term: &Term) -> impl Iterator<Item = SubtypeRule> {
    use SubtypeRule::*;
    let uses = |ops: &[Op]| {
        term.subterms().any(|it| matches!(it.kind(), TermKind::Op(op, _) | TermKind::Const(op) if ops.contains(op)))
    };
    [Refl, Base, Hyp, Trans, Arrow]
        .into_iter()
        .chain(uses(&[Op::Pair, Op::Fst, Op::Snd]).then_some(Product))
        .chain(uses(&[Op::Nil, Op::Cons, Op::Head, Op::Tail, Op::IsNil]).then_some(List))
        .chain(term.uses_references().then_some(Ref))
}

/// In the book's order, each once. Where a sheet types `let` in several ways, each rule says which is its own.
fn figures(mut variants: Vec<Variant>, system: &System) -> Vec<Figure> {
    let has_schemes = variants.iter().any(|it| it.polymorphic);
    variants.retain(|it| it.rule != Rule::Var || it.polymorphic == has_schemes);
    variants.sort();
    variants.dedup();
    let labelled = |variant: &Variant| {
        let is_ambiguous = variants.iter().any(|other| other.rule == variant.rule && other.mode != variant.mode);
        let mode =
            variant.mode.filter(|_| is_ambiguous).map(|mode| format!(" ({})", word_for(&mode))).unwrap_or_default();
        Figure { label: Some(system.style.rule(variant.rule) + &mode), ..figure(*variant, system) }
    };
    variants.iter().map(labelled).collect()
}

pub fn figure(variant: Variant, system: &System) -> Figure {
    let style = &system.style;
    let writer = Writer { style };
    // The premises, and then the conclusion.
    let mut formulas = match variant.rule {
        Rule::Op(op) => operation::formulas(op, &writer),
        Rule::Subtype(rule) => subtype(rule).iter().map(|text| writer.formula(text, &[])).collect(),
        _ => binding::formulas(variant, &writer),
    };
    let conclusion = formulas.pop().unwrap_or_default();
    let rows = in_rows(formulas, style);
    let premises = if rows.is_empty() { vec![] } else { vec![Figure { lines: rows, ..Figure::default() }] };
    Figure { label: Some(style.rule(variant.rule)), premises, ..Figure::leaf(conclusion) }
}

fn in_rows(premises: Vec<Formula>, style: &Style) -> Vec<Formula> {
    let mut rows: Vec<Formula> = Vec::new();
    for premise in premises {
        match rows.last_mut() {
            Some(row) if row.width() + GAP + premise.width() <= WIDEST_ROW => {
                *row = style.show(&(&*row, Sign::Gap, premise))
            }
            _ => rows.push(premise),
        }
    }
    rows
}

fn subtype(rule: SubtypeRule) -> &'static [&'static str] {
    match rule {
        SubtypeRule::Refl => &["C ||- T <: T"],
        SubtypeRule::Base => &["A <: B _ as~base~types", "C ||- A <: B"],
        SubtypeRule::Hyp => &["T1 <: T2 in C", "C ||- T1 <: T2"],
        SubtypeRule::Trans => &["C ||- T1 <: T2", "C ||- T2 <: T3", "C ||- T1 <: T3"],
        SubtypeRule::Arrow => &["C ||- T3 <: T1", "C ||- T2 <: T4", "C ||- T1 -> T2 <: T3 -> T4"],
        SubtypeRule::Product => &["C ||- T1 <: T3", "C ||- T2 <: T4", "C ||- T1 * T2 <: T3 * T4"],
        SubtypeRule::List => &["C ||- T1 <: T2", "C ||- List _ T1 <: List _ T2"],
        SubtypeRule::Ref => &["C ||- T1 <: T2", "C ||- T2 <: T1", "C ||- Ref _ T1 <: Ref _ T2"],
    }
}
