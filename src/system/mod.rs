//! The choices that make a type system, and the problems posed in one.

mod lets;
mod options;
mod problem;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

pub use lets::Lets;
pub use options::{Options, Words};
pub use problem::{EquationProblem, Problem};

use crate::syntax::read::Vocabulary;
use crate::syntax::{Base, Coercion, Notation, Order, RuleFamily, Style, Type};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Algorithm {
    /// Constraint typing, then unification
    #[default]
    Constraints,
    /// A declarative derivation
    Rules,
    /// Damas and Milner's Algorithm W
    W,
    /// Mitchell's principal typings, for open terms too
    Mitchell,
    /// Fuh and Mishra's inference with subtypes
    Subtyping,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Unifier {
    /// Take an equation and drop, bind or decompose it
    #[default]
    Tapl,
    /// Six rules that rewrite the set into solved form
    MartelliMontanari,
    /// Extend the substitution at the first disagreement
    Robinson,
    /// Union-find, with one cycle check at the end
    Graph,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum LetMode {
    /// Solve the bound term's constraints, then generalise
    #[default]
    Generalize,
    /// Copy the bound term's type and constraints at each use
    Scheme,
    /// Put the bound term in place of the variable
    Substitute,
    /// No polymorphism
    Mono,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Restriction {
    /// On when references occur in the term or its context
    #[default]
    Auto,
    On,
    Off,
}

/// What happens when a variable must equal a type that contains it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Cycles {
    #[default]
    Fail,
    Allow,
}

/// A set of [`Options`] that make sense together, with the defaults filled in.
#[derive(Clone, Debug, Default)]
pub struct System {
    pub algorithm: Algorithm,
    pub unifier: Unifier,
    pub let_mode: LetMode,
    pub restriction: Restriction,
    pub cycles: Cycles,
    pub rigid: bool,
    pub fresh_sets: bool,
    /// The declared order of base types.
    pub subtypes: Vec<Coercion>,
    pub vocabulary: Vocabulary,
    pub style: Style,
}

impl System {
    pub fn notation(&self) -> Notation {
        self.style.notation
    }

    pub fn base_types(&self) -> Vec<Type> {
        Base::BUILT_IN.into_iter().chain(self.vocabulary.bases.iter().cloned()).map(Type::base).collect()
    }

    pub fn base_order(&self) -> Order {
        Order::new(self.base_types(), &self.subtypes)
    }
}

impl Algorithm {
    pub fn family(self) -> RuleFamily {
        match self {
            Algorithm::Constraints => RuleFamily::Constraint,
            Algorithm::Rules => RuleFamily::Declarative,
            Algorithm::W => RuleFamily::W,
            Algorithm::Mitchell => RuleFamily::Principal,
            Algorithm::Subtyping => RuleFamily::Subtyping,
        }
    }

    /// The ways that it can treat `let`, with its default first.
    pub fn let_modes(self) -> &'static [LetMode] {
        use LetMode::*;
        match self {
            Algorithm::Constraints => &[Generalize, Scheme, Substitute, Mono],
            Algorithm::Rules => &[Generalize, Substitute, Mono],
            Algorithm::W => &[Generalize, Mono],
            Algorithm::Mitchell | Algorithm::Subtyping => &[Substitute, Mono],
        }
    }
}

/// The word for a choice on the command line and in a set file.
pub fn word_for(choice: &impl ValueEnum) -> String {
    choice.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}
