//! The names of typing rules.

use super::{Con, Op, Recursion, Term, TermKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Rule {
    Var,
    Abs,
    /// Constraint typing's rule for a lambda without an annotation.
    AbsInf,
    Nat,
    Op(Op),
    Real,
    Const,
    Let,
    LetRec,
    Coerce,
    Subtype(SubtypeRule),
}

/// The rules of `C ⊩ S <: T`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum SubtypeRule {
    Refl,
    Base,
    Hyp,
    Trans,
    Arrow,
    Product,
    List,
    Ref,
}

impl SubtypeRule {
    /// The rule that compares two types of this constructor part by part.
    pub fn structural(con: &Con) -> Option<Self> {
        match con {
            Con::Arrow => Some(SubtypeRule::Arrow),
            Con::Product => Some(SubtypeRule::Product),
            Con::List => Some(SubtypeRule::List),
            Con::Ref => Some(SubtypeRule::Ref),
            Con::Base(_) | Con::Rigid(_) => None,
        }
    }
}

/// Which system a rule belongs to, which decides its prefix and the form of its judgement.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RuleFamily {
    #[default]
    Constraint,
    Declarative,
    W,
    Principal,
    Subtyping,
}

impl RuleFamily {
    pub fn prefix(self) -> &'static str {
        match self {
            RuleFamily::Constraint => "CT-",
            RuleFamily::Declarative => "T-",
            RuleFamily::W => "W-",
            RuleFamily::Principal => "P-",
            RuleFamily::Subtyping => "",
        }
    }
}

impl Rule {
    /// The one syntax-directed rule that concludes a judgement about `term`.
    pub fn of(term: &Term, family: RuleFamily) -> Rule {
        match term.kind() {
            TermKind::Var(_) => Rule::Var,
            TermKind::Nat(_) => Rule::Nat,
            TermKind::Real(_) => Rule::Real,
            TermKind::Const(_) => Rule::Const,
            TermKind::Abs(_, None, _) if family == RuleFamily::Constraint => Rule::AbsInf,
            TermKind::Abs(..) => Rule::Abs,
            TermKind::Let(binding, _) if binding.recursion == Recursion::Recursive => Rule::LetRec,
            TermKind::Let(..) => Rule::Let,
            TermKind::Op(op, _) => Rule::Op(*op),
        }
    }

    pub fn all() -> impl Iterator<Item = Rule> {
        use SubtypeRule::*;
        [Rule::Var, Rule::Abs, Rule::AbsInf, Rule::Nat, Rule::Real, Rule::Const, Rule::Let, Rule::LetRec, Rule::Coerce]
            .into_iter()
            .chain(Op::ALL.map(Rule::Op))
            .chain([Refl, Base, Hyp, Trans, Arrow, Product, List, Ref].map(Rule::Subtype))
    }

    /// The name without a system's prefix.
    pub fn stem(self) -> String {
        match self {
            Rule::Op(op) => format!("{op:?}"),
            Rule::Subtype(rule) => format!("S-{rule:?}"),
            rule => format!("{rule:?}"),
        }
    }

    /// Whether `label` is one of the usual names for this rule, in any case and with any prefix.
    pub fn is_called(self, label: &str) -> bool {
        let folded = |text: &str| {
            text.replace("->", "→")
                .chars()
                .filter(|c| c.is_alphanumeric() || "+*!→".contains(*c))
                .collect::<String>()
                .to_lowercase()
        };
        let (label, stem) = (folded(label), folded(&self.stem()));
        let fits = |name: &str| name == stem || self.aliases().contains(&name);
        ["", "ct", "t", "w", "p", "c", "s", "ty", "hm"].iter().filter_map(|prefix| label.strip_prefix(prefix)).any(fits)
    }

    fn aliases(self) -> &'static [&'static str] {
        match self {
            Rule::Var => &["variable", "inst", "varinst", "varpoly", "id", "ax", "axiom", "taut"],
            Rule::Abs => &["lam", "lambda", "fun", "fn", "abstraction", "λ", "→i", "→intro"],
            Rule::AbsInf => &["abs", "lam", "lambda", "fun", "fn", "abstraction", "λ", "→i", "→intro"],
            Rule::Nat => &["zero", "num", "int", "const", "lit", "number"],
            Rule::Real => &["num", "float", "const", "lit"],
            Rule::Const => &["var", "constant", "prim"],
            Rule::Let => &["letpoly", "letmono", "letgen", "letsubst"],
            Rule::LetRec => &["rec"],
            Rule::Coerce => &["sub", "subsumption"],
            Rule::Op(Op::App) => &["apply", "application", "ap", "appl", "→e", "→elim"],
            Rule::Op(Op::True | Op::False) => &["bool", "const", "lit"],
            Rule::Op(Op::If) => &["cond", "ite"],
            Rule::Op(Op::Add) => &["plus", "+", "op", "arith", "binop"],
            Rule::Op(Op::Sub) => &["minus", "op", "arith", "binop"],
            Rule::Op(Op::Mul) => &["times", "mult", "*", "op", "arith", "binop"],
            Rule::Op(Op::Pair) => &["tuple", "prod"],
            Rule::Op(Op::Fst) => &["proj1"],
            Rule::Op(Op::Snd) => &["proj2"],
            Rule::Op(Op::Deref) => &["!"],
            Rule::Op(_) => &[],
            Rule::Subtype(SubtypeRule::Refl) => &["refl"],
            Rule::Subtype(SubtypeRule::Base) => &["base", "axiom"],
            Rule::Subtype(SubtypeRule::Hyp) => &["hyp", "assume", "axiom"],
            Rule::Subtype(SubtypeRule::Trans) => &["trans"],
            Rule::Subtype(SubtypeRule::Arrow) => &["arrow", "fun"],
            Rule::Subtype(SubtypeRule::Product) => &["product", "prod", "pair"],
            Rule::Subtype(SubtypeRule::List) => &["list"],
            Rule::Subtype(SubtypeRule::Ref) => &["ref"],
        }
    }
}
