//! Equations and coercions between types.

use std::hash::Hash;

use super::{Subst, TyVar, Type, Types, Variance};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Equation {
    pub left: Type,
    pub right: Type,
}

impl Equation {
    pub fn flipped(&self) -> Self {
        Self::new(self.right.clone(), self.left.clone())
    }

    /// The equations between the arguments, if both sides have the same constructor.
    pub fn parts(&self) -> Option<Vec<Equation>> {
        let ((con, left), (other, right)) = (self.left.as_con()?, self.right.as_con()?);
        (con == other).then(|| left.iter().zip(right).map(|(l, r)| Self::new(l.clone(), r.clone())).collect())
    }

    /// The variable on one side, the left if both have one, and the other side.
    pub fn solvable(&self) -> Option<(&TyVar, &Type)> {
        let left = self.left.as_var().map(|var| (var, &self.right));
        left.or_else(|| Some((self.right.as_var()?, &self.left)))
    }
}

/// `sub <: sup`
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Coercion {
    pub sub: Type,
    pub sup: Type,
}

impl Coercion {
    pub fn flipped(&self) -> Self {
        Self::new(self.sup.clone(), self.sub.clone())
    }

    /// The coercions between the arguments, if both sides have the same constructor.
    pub fn parts(&self) -> Option<Vec<Coercion>> {
        let ((con, subs), (other, sups)) = (self.sub.as_con()?, self.sup.as_con()?);
        let argument = |(index, (sub, sup)): (usize, (&Type, &Type))| {
            let (up, down) = (Self::new(sub.clone(), sup.clone()), Self::new(sup.clone(), sub.clone()));
            match con.variance(index) {
                Variance::Covariant => vec![up],
                Variance::Contravariant => vec![down],
                Variance::Invariant => vec![up, down],
            }
        };
        (con == other).then(|| subs.iter().zip(sups).enumerate().flat_map(argument).collect())
    }
}

/// What equations and coercions share: two sides.
pub trait Relation: Clone + Eq + Hash {
    /// Whether the two sides can change places.
    const SYMMETRIC: bool;

    fn new(left: Type, right: Type) -> Self;

    fn sides(&self) -> (&Type, &Type);

    fn is_trivial(&self) -> bool {
        let (left, right) = self.sides();
        left.same(right)
    }

    fn map(&self, mut map: impl FnMut(&Type) -> Type) -> Self {
        let (left, right) = self.sides();
        Self::new(map(left), map(right))
    }
}

impl Relation for Equation {
    const SYMMETRIC: bool = true;

    fn new(left: Type, right: Type) -> Self {
        Self { left, right }
    }

    fn sides(&self) -> (&Type, &Type) {
        (&self.left, &self.right)
    }
}

impl Relation for Coercion {
    const SYMMETRIC: bool = false;

    fn new(sub: Type, sup: Type) -> Self {
        Self { sub, sup }
    }

    fn sides(&self) -> (&Type, &Type) {
        (&self.sub, &self.sup)
    }
}

impl<R: Relation> Types for R {
    fn apply(&self, subst: &Subst) -> Self {
        self.map(|side| side.apply(subst))
    }

    fn each_var(&self, visit: &mut dyn FnMut(&TyVar)) {
        let (left, right) = self.sides();
        left.each_var(visit);
        right.each_var(visit);
    }

    fn weight(&self) -> u64 {
        let (left, right) = self.sides();
        left.size().saturating_add(right.size())
    }
}
