//! The rules as a worksheet or a slide prints them, in the course's notation.

mod shorthand;
mod unification;

pub use unification::{unification_rule, unification_rules};

use super::figure::Figure;
use crate::rules::schema;
use crate::syntax::print::{Formula, List, Print, Sign, Token};
use crate::syntax::{
    Base, Binding, Name, Op, Recursion, Rule, RuleFamily, SubtypeRule, Term, TermKind, TyVar, Type, Types, distinct,
};
use crate::system::{Algorithm, LetMode, Problem, System, word_for};
use shorthand::Writer;

/// Premises that would be wider than this many ems are stacked.
const WIDEST_ROW: f64 = 36.0;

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
            use SubtypeRule::*;
            let has = |ops: &[Op]| {
                problem
                    .term
                    .subterms()
                    .any(|it| matches!(it.kind(), TermKind::Op(op, _) | TermKind::Const(op) if ops.contains(op)))
            };
            let structural = [
                (Product, has(&[Op::Pair, Op::Fst, Op::Snd])),
                (List, has(&[Op::Nil, Op::Cons, Op::Head, Op::Tail, Op::IsNil])),
                (Ref, problem.term.uses_references()),
            ];
            let rules = [Refl, Base, Hyp, Trans, Arrow]
                .into_iter()
                .chain(structural.into_iter().filter(|it| it.1).map(|it| it.0));
            variants.extend(
                [Rule::Coerce]
                    .into_iter()
                    .chain(rules.map(Rule::Subtype))
                    .map(|rule| Variant::new(rule, None, problem)),
            );
        }
        variants
    }
}

/// Premises, then the conclusion, each in shorthand.
type Shorthand = Vec<String>;

/// In the book's order, each once. Where a sheet types `let` in several ways, each rule says which is its own.
pub fn figures(mut variants: Vec<Variant>, system: &System) -> Vec<Figure> {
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
    let (style, family) = (&system.style, system.style.family);
    let writer = Writer { style };
    let mut formulas = match variant.rule {
        Rule::Op(op) => operation(op, family, &writer),
        Rule::Subtype(rule) => subtype(rule).iter().map(|text| writer.formula(text, &[])).collect(),
        _ => {
            let (term, copy) = subject(variant);
            let ready = |text: &String| {
                let text =
                    if family == RuleFamily::Subtyping { text.replace(" |- ", " ; C |- ") } else { text.clone() };
                if text.contains("COPY") {
                    writer.formula(&text.replace("COPY", "[ x := $ ] t2"), &[&copy])
                } else {
                    writer.formula(&text, &[&term])
                }
            };
            binding_or_leaf(variant, system).iter().map(ready).collect::<Vec<_>>()
        }
    };
    let conclusion = formulas.pop().unwrap_or_default();
    let mut rows: Vec<Formula> = Vec::new();
    for premise in formulas {
        match rows.last_mut() {
            Some(row) if row.width() + 2.0 + premise.width() <= WIDEST_ROW => {
                *row = style.show(&(&*row, Sign::Gap, premise))
            }
            _ => rows.push(premise),
        }
    }
    let premises = if rows.is_empty() { vec![] } else { vec![Figure { lines: rows, ..Figure::default() }] };
    Figure { label: Some(style.rule(variant.rule)), premises, ..Figure::leaf(conclusion) }
}

/// The term that the rule is about, and what a substituting `let` copies.
fn subject(variant: Variant) -> (Term, Term) {
    let (var, x) = (|name: &str| Term::var(Name::new(name)), Name::new("x"));
    let annotation = variant.annotated.then(|| Type::var(TyVar::new(if variant.mode.is_some() { "T" } else { "T1" })));
    let recursion = if variant.rule == Rule::LetRec { Recursion::Recursive } else { Recursion::Plain };
    let copy = if variant.rule == Rule::LetRec {
        Term::op(Op::Fix, [Term::abs(x.clone(), None, var("t1"))])
    } else {
        var("t1")
    };
    let term = match variant.rule {
        Rule::Abs | Rule::AbsInf => Term::abs(x, annotation, var("t2")),
        Rule::Let | Rule::LetRec => {
            TermKind::Let(Binding { recursion, name: x, annotation, bound: var("t1") }, var("t2")).into()
        }
        Rule::Nat => var("n"),
        Rule::Real => var("r"),
        Rule::Const => var("c"),
        Rule::Coerce => var("t"),
        _ => var("x"),
    };
    (term, copy)
}

fn binding_or_leaf(variant: Variant, system: &System) -> Shorthand {
    use RuleFamily::*;
    let (family, style) = (system.style.family, &system.style);
    let axiom = |ty: &str| match family {
        Constraint => format!("Γ |- $ : {ty} | {{}}"),
        W => format!("W ( Γ ; $ ) = ( [ ] , {ty} )"),
        Principal => format!("|- $ : {ty}"),
        Declarative | Subtyping => format!("Γ |- $ : {ty}"),
    };
    let instance = if matches!(family, Declarative | Subtyping) { "σ >= T" } else { "T _ a~fresh~instance~of _ σ" };
    let lines: &[&str] = match (variant.rule, family, variant.annotated) {
        (Rule::Nat, ..) => &[&axiom(style.base(&Base::NAT))],
        (Rule::Real, ..) => &[&axiom(style.base(&Base::REAL))],
        (Rule::Const, ..) => &["c _ a~primitive~with~the~scheme _ σ", instance, &axiom("T")],
        (Rule::Var, Principal, _) => &["X _ fresh", "x : X |- x : X"],
        (Rule::Var, ..) if variant.mode == Some(LetMode::Scheme) => {
            &["x : σ in Γ", "T | C _ a~fresh~instance~of _ σ", "Γ |- x : T | C"]
        }
        (Rule::Var, ..) if variant.polymorphic => &["x : σ in Γ", instance, &axiom("T")],
        (Rule::Var, ..) => &["x : T in Γ", &axiom("T")],
        (Rule::Coerce, ..) => &["Γ |- t : T1", "C ||- T1 <: T2", "Γ |- t : T2"],
        (Rule::Let | Rule::LetRec, ..) => return let_rule(variant, family),
        (_, Constraint, true) => &["Γ , x : T1 |- t2 : T2 | C", "Γ |- $ : T1 -> T2 | C"],
        (_, Constraint, false) => &["X _ fresh", "Γ , x : X |- t2 : T2 | C", "Γ |- $ : X -> T2 | C"],
        (_, W, true) => &["W ( Γ , x : T1 ; t2 ) = ( S , T2 )", "W ( Γ ; $ ) = ( S , S T1 -> T2 )"],
        (_, W, false) => &["X _ fresh", "W ( Γ , x : X ; t2 ) = ( S , T2 )", "W ( Γ ; $ ) = ( S , S X -> T2 )"],
        (_, Principal, true) => &["Γ , x : T |- t2 : T2", "S = unify ( T = T1 )", "S Γ |- $ : S ( T1 -> T2 )"],
        (_, Principal, false) => &["Γ , x : T1 |- t2 : T2", "T1 _ fresh~if _ x _ is~unused", "Γ |- $ : T1 -> T2"],
        (_, Declarative | Subtyping, _) => &["Γ , x : T1 |- t2 : T2", "Γ |- $ : T1 -> T2"],
    };
    lines.iter().map(|line| (*line).to_owned()).collect()
}

fn let_rule(variant: Variant, family: RuleFamily) -> Shorthand {
    let (recursive, mode) = (variant.rule == Rule::LetRec, variant.mode.unwrap_or_default());
    let declared = if variant.annotated { Some("T") } else { recursive.then_some("X") };
    let (bound, fresh) = (declared.unwrap_or("T1"), (declared == Some("X")).then(|| "X _ fresh".to_owned()));
    let inside = |ty: &str| if recursive { format!("Γ , x : {ty}") } else { "Γ".into() };
    let lines = match family {
        RuleFamily::Constraint => {
            let (set, agreement) = declared.map_or(("C1", None), |ty| ("C", Some(format!("C = C1 U {{ {ty} = T1 }}"))));
            let (solved, body) = match mode {
                LetMode::Generalize => {
                    (Some(format!("S = unify ( {set} )")), format!("S Γ , x : gen ( S Γ , S {bound} ) |- t2"))
                }
                LetMode::Scheme => (None, format!("Γ , x : gen ( Γ , {bound} | {set} ) |- t2")),
                LetMode::Substitute => (None, "Γ |- COPY".into()),
                LetMode::Mono => (None, format!("Γ , x : {bound} |- t2")),
            };
            let first = format!("{} |- t1 : T1 | C1", inside(bound));
            vec![
                fresh,
                Some(first),
                agreement,
                solved,
                Some(format!("{body} : T2 | C2")),
                Some(format!("Γ |- $ : T2 | {set} U C2")),
            ]
        }
        RuleFamily::W => {
            let agreement = declared.map(|ty| format!("V = unify ( S1 {ty} = T1 )"));
            let (context, ty, subst) =
                if declared.is_some() { ("V S1 Γ", "V T1", "V o S1") } else { ("S1 Γ", "T1", "S1") };
            let scheme = if mode == LetMode::Mono { ty.into() } else { format!("gen ( {context} , {ty} )") };
            let (first, second) = (
                format!("W ( {} ; t1 ) = ( S1 , T1 )", inside(bound)),
                format!("W ( {context} , x : {scheme} ; t2 ) = ( S2 , T2 )"),
            );
            vec![fresh, Some(first), agreement, Some(second), Some(format!("W ( Γ ; $ ) = ( S2 o {subst} , T2 )"))]
        }
        RuleFamily::Principal => {
            let uses =
                [(recursive, " , T3 = T1"), (mode == LetMode::Mono, " , T4 = T1"), (variant.annotated, " , T = T1")];
            let equations: String = uses.iter().filter(|it| it.0).map(|it| it.1).collect();
            let first = if recursive { "Γ1 , x : T3 |- t1 : T1" } else { "Γ1 |- t1 : T1" };
            let second = if mode == LetMode::Mono { "Γ2 , x : T4 |- t2 : T2" } else { "Γ2 |- COPY : T2" };
            [first, second, &format!("S = unify ( agree ( Γ1 , Γ2 ) {equations} )"), "S Γ1 U S Γ2 |- $ : S T2"]
                .map(|it| Some(it.to_owned()))
                .into()
        }
        RuleFamily::Declarative | RuleFamily::Subtyping => {
            let ty = if variant.annotated { "T" } else { "T1" };
            let body = match mode {
                LetMode::Generalize => format!("Γ , x : gen ( Γ , {ty} ) |- t2"),
                LetMode::Substitute => "Γ |- COPY".into(),
                _ => format!("Γ , x : {ty} |- t2"),
            };
            vec![Some(format!("{} |- t1 : {ty}", inside(ty))), Some(format!("{body} : T2")), Some("Γ |- $ : T2".into())]
        }
    };
    lines.into_iter().flatten().collect()
}

fn operation(op: Op, family: RuleFamily, writer: &Writer) -> Vec<Formula> {
    let schema::Schema { term, premises, conclusion, result, constraints } = schema::of(op);
    let numbers = || 1..=op.arity();
    let joined = |each: &dyn Fn(usize) -> String, joint: &str| numbers().map(each).collect::<Vec<_>>().join(joint);
    if let RuleFamily::Declarative | RuleFamily::Subtyping = family {
        let context = if family == RuleFamily::Subtyping { "Γ ; C" } else { "Γ" };
        let premises =
            premises.iter().zip(1..).map(|(ty, index)| writer.formula(&format!("{context} |- t{index} : $"), &[ty]));
        return premises.chain([writer.formula(&format!("{context} |- $ : $"), &[term, conclusion])]).collect();
    }
    let premise = |index: usize| match family {
        RuleFamily::Constraint => format!("Γ |- t{index} : T{index} | C{index}"),
        RuleFamily::W => format!(
            "W ( {} Γ ; t{index} ) = ( S{index} , T{index} )",
            (1..index).rev().map(|it| format!("S{it}")).collect::<Vec<_>>().join(" ")
        ),
        _ => format!("Γ{index} |- t{index} : T{index}"),
    };
    let mut formulas: Vec<Formula> = numbers().map(|index| writer.formula(&premise(index), &[])).collect();
    let fresh: Vec<_> =
        (result.clone(), constraints.clone()).vars().into_iter().filter(|var| !var.0.starts_with('T')).collect();
    formulas.extend((!fresh.is_empty()).then(|| writer.formula("$ _ fresh", &[&List(&fresh, Sign::Comma)])));
    let (equations, solves) = (List(constraints, Sign::Comma), !constraints.is_empty());
    // Under W, each premise's type is brought up to date by the substitutions of the later ones.
    let updated = |item: &dyn Print| {
        let later = |token: Token| match &token {
            Token::Name(name)
                if family == RuleFamily::W
                    && let Some(index) = name.strip_prefix('T').and_then(|it| it.parse::<usize>().ok()) =>
            {
                (index + 1..=op.arity()).rev().map(|it| Token::Name(format!("S{it}").into())).chain([token]).collect()
            }
            _ => vec![token],
        };
        Formula(writer.style.show(item).0.into_iter().flat_map(later).collect())
    };
    let under = |name: &str| {
        if result.is_atom() && result.vars().is_empty() {
            "$".into()
        } else if result.is_atom() {
            format!("{name} $")
        } else {
            format!("{name} ( $ )")
        }
    };
    let last = match family {
        RuleFamily::Constraint => {
            let sets: Vec<String> =
                numbers().map(|it| format!("C{it}")).chain(solves.then(|| "{ $ }".into())).collect();
            writer.formula(
                &format!("Γ |- $ : $ | {}", if sets.is_empty() { "{}".into() } else { sets.join(" U ") }),
                &[term, result, &equations],
            )
        }
        RuleFamily::W => {
            formulas.extend(solves.then(|| writer.formula("V = unify ( $ )", &[&updated(&equations)])));
            let factors: Vec<String> =
                solves.then(|| "V".into()).into_iter().chain(numbers().rev().map(|it| format!("S{it}"))).collect();
            let (subst, ty) = (
                if factors.is_empty() { "[ ]".into() } else { factors.join(" o ") },
                if solves { under("V") } else { "$".into() },
            );
            writer.formula(&format!("W ( Γ ; $ ) = ( {subst} , {ty} )"), &[term, &updated(result)])
        }
        _ => {
            let agreement = (op.arity() > 1).then(|| format!("agree ( {} )", joined(&|it| format!("Γ{it}"), " , ")));
            let problem: Vec<String> = agreement.into_iter().chain(solves.then(|| "$".into())).collect();
            formulas.extend(
                (!problem.is_empty())
                    .then(|| writer.formula(&format!("S = unify ( {} )", problem.join(" , ")), &[&equations])),
            );
            let (lead, ty) = if problem.is_empty() { ("", "$".into()) } else { ("S", under("S")) };
            writer.formula(&format!("{} |- $ : {ty}", joined(&|it| format!("{lead} Γ{it}"), " U ")), &[term, result])
        }
    };
    formulas.push(last);
    formulas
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
