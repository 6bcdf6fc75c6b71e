//! The rules for variables, literals, functions and `let`, which have no schema to be written from.

use super::Variant;
use super::shorthand::Writer;
use crate::syntax::print::Formula;
use crate::syntax::{Base, Binding, Name, Op, Recursion, Rule, RuleFamily, Style, Term, TermKind, TyVar, Type};
use crate::system::LetMode;

/// Premises, then the conclusion. `$` is the rule's term, and `COPY` is a `let`'s body with its bound term put in.
type Shorthand = Vec<String>;

pub fn formulas(variant: Variant, writer: &Writer) -> Vec<Formula> {
    let (term, copy) = subject(variant);
    let formula = |line: String| {
        let line = if writer.style.family == RuleFamily::Subtyping { line.replace(" |- ", " ; C |- ") } else { line };
        if line.contains("COPY") {
            writer.formula(&line.replace("COPY", "[ x := $ ] t2"), &[&copy])
        } else {
            writer.formula(&line, &[&term])
        }
    };
    shorthand(variant, writer.style).into_iter().map(formula).collect()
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

fn shorthand(variant: Variant, style: &Style) -> Shorthand {
    use RuleFamily::*;
    let family = style.family;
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
        (Rule::Let | Rule::LetRec, ..) => return LetRule::of(variant).shorthand(family),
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

struct LetRule {
    recursive: bool,
    annotated: bool,
    mode: LetMode,
}

impl LetRule {
    fn of(variant: Variant) -> Self {
        let mode = variant.mode.unwrap_or_default();
        Self { recursive: variant.rule == Rule::LetRec, annotated: variant.annotated, mode }
    }

    fn shorthand(&self, family: RuleFamily) -> Shorthand {
        match family {
            RuleFamily::Constraint => self.constraint(),
            RuleFamily::W => self.w(),
            RuleFamily::Principal => self.principal(),
            RuleFamily::Declarative | RuleFamily::Subtyping => self.declarative(),
        }
    }

    /// The type that `x` has before its term is typed, and that the term's type must agree with.
    fn declared(&self) -> Option<&'static str> {
        if self.annotated { Some("T") } else { self.recursive.then_some("X") }
    }

    fn freshness(&self) -> Shorthand {
        if self.declared() == Some("X") { vec!["X _ fresh".into()] } else { vec![] }
    }

    /// The context of the bound term, where `x` has the type `ty`.
    fn inside(&self, ty: &str) -> String {
        if self.recursive { format!("Γ , x : {ty}") } else { "Γ".into() }
    }

    fn constraint(&self) -> Shorthand {
        let (ty, set) = self.declared().map_or(("T1", "C1"), |ty| (ty, "C"));
        let mut lines = self.freshness();
        lines.push(format!("{} |- t1 : T1 | C1", self.inside(ty)));
        lines.extend(self.declared().map(|ty| format!("C = C1 U {{ {ty} = T1 }}")));
        lines.extend((self.mode == LetMode::Generalize).then(|| format!("S = unify ( {set} )")));
        let body = match self.mode {
            LetMode::Generalize => format!("S Γ , x : gen ( S Γ , S {ty} ) |- t2"),
            LetMode::Scheme => format!("Γ , x : gen ( Γ , {ty} | {set} ) |- t2"),
            LetMode::Substitute => "Γ |- COPY".into(),
            LetMode::Mono => format!("Γ , x : {ty} |- t2"),
        };
        lines.extend([format!("{body} : T2 | C2"), format!("Γ |- $ : T2 | {set} U C2")]);
        lines
    }

    fn w(&self) -> Shorthand {
        let declared = self.declared();
        let (context, ty, subst) =
            if declared.is_some() { ("V S1 Γ", "V T1", "V o S1") } else { ("S1 Γ", "T1", "S1") };
        let scheme = if self.mode == LetMode::Mono { ty.into() } else { format!("gen ( {context} , {ty} )") };
        let mut lines = self.freshness();
        lines.push(format!("W ( {} ; t1 ) = ( S1 , T1 )", self.inside(declared.unwrap_or("T1"))));
        lines.extend(declared.map(|ty| format!("V = unify ( S1 {ty} = T1 )")));
        lines.push(format!("W ( {context} , x : {scheme} ; t2 ) = ( S2 , T2 )"));
        lines.push(format!("W ( Γ ; $ ) = ( S2 o {subst} , T2 )"));
        lines
    }

    fn principal(&self) -> Shorthand {
        let is_mono = self.mode == LetMode::Mono;
        let mut equations = vec!["agree ( Γ1 , Γ2 )"];
        equations.extend(self.recursive.then_some("T3 = T1"));
        equations.extend(is_mono.then_some("T4 = T1"));
        equations.extend(self.annotated.then_some("T = T1"));
        let bound = if self.recursive { "Γ1 , x : T3 |- t1 : T1" } else { "Γ1 |- t1 : T1" };
        let body = if is_mono { "Γ2 , x : T4 |- t2 : T2" } else { "Γ2 |- COPY : T2" };
        let solved = format!("S = unify ( {} )", equations.join(" , "));
        vec![bound.into(), body.into(), solved, "S Γ1 U S Γ2 |- $ : S T2".into()]
    }

    fn declarative(&self) -> Shorthand {
        let ty = if self.annotated { "T" } else { "T1" };
        let body = match self.mode {
            LetMode::Generalize => format!("Γ , x : gen ( Γ , {ty} ) |- t2"),
            LetMode::Substitute => "Γ |- COPY".into(),
            LetMode::Scheme | LetMode::Mono => format!("Γ , x : {ty} |- t2"),
        };
        vec![format!("{} |- t1 : {ty}", self.inside(ty)), format!("{body} : T2"), "Γ |- $ : T2".into()]
    }
}
