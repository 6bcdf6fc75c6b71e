//! The type of each form that binds no variable. Every algorithm gets its rule for it from here.

use std::sync::LazyLock;

use crate::syntax::{Base, Con, Equation, Op, Relation, Scheme, Subst, TyVar, Type, Types};

/// Written over the variables `a` and `b`.
pub struct Signature {
    pub parameters: Vec<Type>,
    pub result: Type,
    pub vars: Vec<TyVar>,
}

/// An equation that a form asks for, and the operands that it speaks of.
pub struct Demand {
    pub equation: Equation,
    pub operands: Vec<usize>,
}

pub fn of(op: Op) -> &'static Signature {
    static ALL: LazyLock<[Signature; Op::ALL.len()]> = LazyLock::new(|| Op::ALL.map(build));
    &ALL[op as usize]
}

fn build(op: Op) -> Signature {
    let (a, b) = (|| Type::var(TyVar::new("a")), || Type::var(TyVar::new("b")));
    let (nat, bool, unit) = (|| Type::base(Base::NAT), || Type::base(Base::BOOL), || Type::base(Base::UNIT));
    let (list, cell) = (|| Type::con(Con::List, vec![a()]), || Type::con(Con::Ref, vec![a()]));
    let (parameters, result) = match op {
        Op::App => (vec![Type::arrow(a(), b()), a()], b()),
        Op::True | Op::False => (vec![], bool()),
        Op::If => (vec![bool(), a(), a()], a()),
        Op::Succ | Op::Pred => (vec![nat()], nat()),
        Op::IsZero => (vec![nat()], bool()),
        Op::Add | Op::Sub | Op::Mul => (vec![nat(), nat()], nat()),
        Op::Pair => (vec![a(), b()], Type::product(a(), b())),
        Op::Fst => (vec![Type::product(a(), b())], a()),
        Op::Snd => (vec![Type::product(a(), b())], b()),
        Op::Nil => (vec![], list()),
        Op::Cons => (vec![a(), list()], list()),
        Op::Head => (vec![list()], a()),
        Op::Tail => (vec![list()], list()),
        Op::IsNil => (vec![list()], bool()),
        Op::Fix => (vec![Type::arrow(a(), a())], a()),
        Op::Unit => (vec![], unit()),
        Op::Ref => (vec![a()], cell()),
        Op::Deref => (vec![cell()], a()),
        Op::Assign => (vec![cell(), a()], unit()),
        Op::Seq => (vec![a(), b()], b()),
    };
    let vars = (parameters.clone(), result.clone()).vars();
    Signature { parameters, result, vars }
}

impl Signature {
    pub fn curried(&self) -> Scheme {
        let ty =
            self.parameters.iter().rev().fold(self.result.clone(), |ty, parameter| Type::arrow(parameter.clone(), ty));
        Scheme { vars: self.vars.clone(), ty, constraints: vec![] }
    }

    /// The result for operands of these types, and what that demands. A variable that is a whole
    /// parameter takes its operand's type for free, which is how the book's rules are written.
    pub fn applied(&self, operands: &[Type], mut fresh: impl FnMut() -> Type) -> (Type, Vec<Demand>) {
        let taker = |var: &TyVar| self.parameters.iter().position(|parameter| parameter.as_var() == Some(var));
        let image = |var: &TyVar| (var.clone(), taker(var).map_or_else(&mut fresh, |index| operands[index].clone()));
        let subst: Subst = self.vars.iter().map(image).collect();
        let demand = |(index, parameter): (usize, &Type)| {
            let (wanted, given) = (parameter.apply(&subst), operands[index].clone());
            let equation = match parameter.as_var() {
                Some(var) if taker(var) == Some(index) => return None,
                Some(_) => Equation::new(wanted, given),
                None => Equation::new(given, wanted),
            };
            let mut operands: Vec<usize> = parameter.vars().iter().filter_map(taker).chain([index]).collect();
            operands.sort_unstable();
            Some(Demand { equation, operands })
        };
        (self.result.apply(&subst), self.parameters.iter().enumerate().filter_map(demand).collect())
    }
}
