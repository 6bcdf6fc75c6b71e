//! The rules for the forms that bind nothing, as a book prints them. Worksheets print these too.

use std::sync::LazyLock;

use crate::syntax::read::{Reader, Vocabulary};
use crate::syntax::{Base, Context, Equation, Op, Scheme, Subst, Term, TermKind, TyVar, Type, Types};

/// The term; its declarative rule, premises first; and its constraint rule, over the premises' types
/// T1, T2, T3 and the fresh variables X and Y.
fn text(op: Op) -> (&'static str, &'static [&'static str], &'static str) {
    match op {
        Op::App => ("t1 t2", &["T1 -> T2", "T1", "T2"], "X | T1 = T2 -> X"),
        Op::True => ("true", &["Bool"], "Bool"),
        Op::False => ("false", &["Bool"], "Bool"),
        Op::If => ("if t1 then t2 else t3", &["Bool", "T", "T", "T"], "T2 | T1 = Bool, T2 = T3"),
        Op::Succ => ("succ t1", &["Nat", "Nat"], "Nat | T1 = Nat"),
        Op::Pred => ("pred t1", &["Nat", "Nat"], "Nat | T1 = Nat"),
        Op::IsZero => ("iszero t1", &["Nat", "Bool"], "Bool | T1 = Nat"),
        Op::Add => ("t1 + t2", &["Nat", "Nat", "Nat"], "Nat | T1 = Nat, T2 = Nat"),
        Op::Sub => ("t1 - t2", &["Nat", "Nat", "Nat"], "Nat | T1 = Nat, T2 = Nat"),
        Op::Mul => ("t1 * t2", &["Nat", "Nat", "Nat"], "Nat | T1 = Nat, T2 = Nat"),
        Op::Pair => ("(t1, t2)", &["T1", "T2", "T1 * T2"], "T1 * T2"),
        Op::Fst => ("fst t1", &["T1 * T2", "T1"], "X | T1 = X * Y"),
        Op::Snd => ("snd t1", &["T1 * T2", "T2"], "Y | T1 = X * Y"),
        Op::Nil => ("nil", &["List T"], "List X"),
        Op::Cons => ("cons t1 t2", &["T", "List T", "List T"], "List T1 | T2 = List T1"),
        Op::Head => ("head t1", &["List T", "T"], "X | T1 = List X"),
        Op::Tail => ("tail t1", &["List T", "List T"], "List X | T1 = List X"),
        Op::IsNil => ("isnil t1", &["List T", "Bool"], "Bool | T1 = List X"),
        Op::Fix => ("fix t1", &["T -> T", "T"], "X | T1 = X -> X"),
        Op::Unit => ("unit", &["Unit"], "Unit"),
        Op::Ref => ("ref t1", &["T", "Ref T"], "Ref T1"),
        Op::Deref => ("!t1", &["Ref T", "T"], "X | T1 = Ref X"),
        Op::Assign => ("t1 := t2", &["Ref T", "T", "Unit"], "Unit | T1 = Ref T2"),
        Op::Seq => ("t1; t2", &["T1", "T2", "T2"], "T2"),
    }
}

pub struct Schema {
    pub term: Term,
    pub premises: Vec<Type>,
    pub conclusion: Type,
    pub result: Type,
    pub constraints: Vec<Equation>,
}

pub fn of(op: Op) -> &'static Schema {
    static ALL: LazyLock<[Schema; Op::ALL.len()]> =
        LazyLock::new(|| Op::ALL.map(|op| read(op).expect("the table is well formed")));
    &ALL[op as usize]
}

fn read(op: Op) -> Option<Schema> {
    let ((term, types, constrained), vocabulary) = (text(op), Vocabulary::default());
    let mut reader = Reader::new(&vocabulary);
    let mut premises = types.iter().map(|ty| reader.ty(ty).ok()).collect::<Option<Vec<_>>>()?;
    let (conclusion, typed) = (premises.pop()?, reader.typed(constrained).ok()?);
    Some(Schema {
        term: reader.term(term).ok()?,
        premises,
        conclusion,
        result: typed.scheme.ty,
        constraints: typed.set.unwrap_or_default(),
    })
}

/// A variable that no reader can produce, for one that a rule asks to be fresh.
pub fn placeholder(name: impl std::fmt::Display) -> TyVar {
    TyVar::new(format!("#{name}"))
}

pub fn is_placeholder(var: &TyVar) -> bool {
    var.0.starts_with('#')
}

impl Schema {
    /// The constraint rule's type and equations for premises of these types.
    pub fn constrained(&self, premises: &[Type]) -> (Type, Vec<Equation>) {
        let given = premises.iter().zip(1..).map(|(ty, index)| (TyVar::new(format!("T{index}")), ty.clone()));
        let fresh = ["X", "Y"].map(|name| (TyVar::new(name), Type::var(placeholder(name))));
        (self.result.clone(), self.constraints.clone()).apply(&given.chain(fresh).collect())
    }
}

/// The scheme of a variable, a number, or a primitive without its operands.
pub fn leaf(context: &Context, term: &Term) -> Option<Scheme> {
    match term.kind() {
        TermKind::Var(name) => context.get(name).cloned(),
        TermKind::Nat(_) => Some(Type::base(Base::NAT).into()),
        TermKind::Real(_) => Some(Type::base(Base::REAL).into()),
        TermKind::Const(op) => {
            let Schema { premises, conclusion, .. } = of(*op);
            let ty = premises.iter().rfold(conclusion.clone(), |ty, premise| Type::arrow(premise.clone(), ty));
            Some(Scheme::generalize(ty, vec![], &Default::default()))
        }
        _ => None,
    }
}

/// The scheme's type and constraints, with a placeholder for each bound variable.
pub fn opened(scheme: &Scheme) -> (Type, Vec<Equation>) {
    scheme.body().apply(&scheme.vars.iter().map(|var| (var.clone(), Type::var(placeholder(&var.0)))).collect::<Subst>())
}
