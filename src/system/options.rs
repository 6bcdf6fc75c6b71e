//! The system as a user asks for it, and the check that it makes sense.

use std::convert::Infallible;
use std::str::FromStr;

use clap::ArgAction;
use serde::{Deserialize, Serialize};

use super::{Algorithm, Cycles, LetMode, Restriction, System, Unifier, word_for};
use crate::error::{Error, Result, excerpt};
use crate::limits;
use crate::syntax::print::{List, Sign};
use crate::syntax::read::{Reader, Vocabulary, is_variable};
use crate::syntax::{Base, Coercion, Con, Notation, Order, Relation, Style, Type};

/// Items given as a list, or as one text with commas.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Written")]
pub struct Words(pub Vec<String>);

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a text or a list of texts")]
enum Written {
    Text(String),
    List(Vec<String>),
}

impl From<Written> for Words {
    fn from(written: Written) -> Self {
        let text = match written {
            Written::Text(text) => text,
            Written::List(items) => items.join(","),
        };
        Self(text.split([',', ';']).map(str::trim).filter(|item| !item.is_empty()).map(str::to_owned).collect())
    }
}

impl FromStr for Words {
    type Err = Infallible;

    fn from_str(text: &str) -> Result<Self, Infallible> {
        Ok(Written::Text(text.into()).into())
    }
}

/// The SYSTEM flags, which are also keys of a set file and of `issued.json`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::Args)]
#[serde(rename_all = "kebab-case")]
#[command(next_help_heading = "System", about = None, long_about = None)]
pub struct Options {
    /// How the type is found [default: constraints]
    #[arg(long)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub algorithm: Option<Algorithm>,
    /// How equations are solved [default: tapl]
    #[arg(long)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unification: Option<Unifier>,
    /// How `let` is typed [default: generalize; substitute for mitchell and subtyping]
    #[arg(long = "let", value_name = "MODE")]
    #[serde(rename = "let", skip_serializing_if = "Option::is_none")]
    pub let_mode: Option<LetMode>,
    /// Whether `let` generalises only values [default: auto]
    #[arg(long, value_name = "WHEN")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value_restriction: Option<Restriction>,
    /// Drop the occurs check
    #[arg(long, action = ArgAction::SetTrue)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub recursive_types: Option<bool>,
    /// Let the type variables of the problem stand for themselves
    #[arg(long, action = ArgAction::SetTrue)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rigid: Option<bool>,
    /// Show the set of fresh variables on each constraint judgement
    #[arg(long, action = ArgAction::SetTrue)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fresh_sets: Option<bool>,
    /// Further base types, as in "String, Char"
    #[arg(long, value_name = "NAMES")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub base_types: Option<Words>,
    /// The order of base types [default: "Nat <: Real"]
    #[arg(long, value_name = "ORDER")]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub subtypes: Option<Words>,
    /// How variables, base types and rules are written [default: tapl]
    #[arg(long)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub notation: Option<Notation>,
}

impl Options {
    /// A question's own options over its sheet's. One of the sheet's that cannot go with them is dropped.
    pub fn over(self, sheet: &Options) -> Options {
        let algorithm = self.algorithm.or(sheet.algorithm);
        let chosen = algorithm.unwrap_or_default();
        let subtyping = chosen == Algorithm::Subtyping;
        let robinson = Some(Unifier::Robinson);
        let keeps_unifier = !(subtyping || self.recursive_types == Some(true) && sheet.unification == robinson);
        let keeps_cycles = !subtyping && self.unification != robinson;
        Options {
            algorithm,
            unification: self.unification.or(sheet.unification.filter(|_| keeps_unifier)),
            let_mode: self.let_mode.or(sheet.let_mode.filter(|mode| chosen.let_modes().contains(mode))),
            value_restriction: self.value_restriction.or(sheet.value_restriction),
            recursive_types: self.recursive_types.or(sheet.recursive_types.filter(|_| keeps_cycles)),
            rigid: self.rigid.or(sheet.rigid),
            fresh_sets: self.fresh_sets.or(sheet.fresh_sets.filter(|_| chosen == Algorithm::Constraints)),
            base_types: self.base_types.or_else(|| sheet.base_types.clone()),
            subtypes: self.subtypes.or_else(|| sheet.subtypes.clone()),
            notation: self.notation.or(sheet.notation),
        }
    }

    pub fn system(&self) -> Result<System> {
        let algorithm = self.algorithm.unwrap_or_default();
        let mut vocabulary = Vocabulary::default();
        for name in self.base_types.iter().flat_map(|names| &names.0).flat_map(|names| names.split_whitespace()) {
            declare(name, &mut vocabulary)?;
        }
        let subtypes = match &self.subtypes {
            Some(order) => read_order(order, &mut vocabulary)?,
            None => vec![Coercion::new(Type::base(Base::NAT), Type::base(Base::REAL))],
        };
        let system = System {
            algorithm,
            unifier: self.unification.unwrap_or_default(),
            let_mode: self.let_mode.unwrap_or(algorithm.let_modes()[0]),
            restriction: self.value_restriction.unwrap_or_default(),
            cycles: if self.recursive_types == Some(true) { Cycles::Allow } else { Cycles::Fail },
            rigid: self.rigid == Some(true),
            fresh_sets: self.fresh_sets == Some(true),
            subtypes,
            vocabulary,
            style: Style {
                notation: self.notation.unwrap_or_default(),
                family: algorithm.family(),
                ..Style::default()
            },
        };
        check_combination(&system)?;
        Ok(system)
    }
}

fn check_combination(system: &System) -> Result<()> {
    let refuse = |reason: &str, instead: &str| Err(Error::new(reason).hint(instead));
    let (algorithm, recursive) = (system.algorithm, system.cycles == Cycles::Allow);
    if !algorithm.let_modes().contains(&system.let_mode) {
        let reason = match algorithm {
            Algorithm::Rules => "its judgements have no constraints to put in a scheme",
            Algorithm::W => "it solves and generalises at each `let`",
            Algorithm::Mitchell => "it types a term without a context, so it has no scheme to look up",
            _ => "a scheme would have to carry coercions",
        };
        let modes: Vec<String> = algorithm.let_modes().iter().map(|mode| format!("`{}`", word_for(mode))).collect();
        let (algorithm, mode) = (word_for(&algorithm), word_for(&system.let_mode));
        return refuse(
            &format!("`{algorithm}` cannot use the let mode `{mode}`: {reason}"),
            &format!("use {}", modes.join(" or ")),
        );
    }
    match algorithm {
        Algorithm::Subtyping if recursive => refuse(
            "`subtyping` cannot have recursive types: MATCH would expand a variable for ever",
            "drop `recursive-types`, or use the algorithm `constraints`",
        ),
        Algorithm::Subtyping if system.unifier != Unifier::Tapl => {
            refuse("`subtyping` solves coercions with MATCH and does not unify", "drop `unification`")
        }
        _ if recursive && system.unifier == Unifier::Robinson => refuse(
            "`robinson` cannot have recursive types: its search for a disagreement never ends on an infinite tree",
            "use the unification `graph`, `tapl` or `martelli-montanari`",
        ),
        _ if system.fresh_sets && algorithm != Algorithm::Constraints => refuse(
            "only constraint judgements have sets of fresh variables",
            "drop `fresh-sets`, or use the algorithm `constraints`",
        ),
        _ => Ok(()),
    }
}

fn declare(name: &str, vocabulary: &mut Vocabulary) -> Result<()> {
    if vocabulary.base(name).is_some() {
        return Ok(());
    }
    if vocabulary.bases.len() >= limits::BASE_TYPES {
        return Err(Error::limit("base types", limits::BASE_TYPES));
    }
    let base = Base(name.into());
    vocabulary.bases.push(base.clone());
    let is_word = name.starts_with(char::is_alphabetic) && name.chars().all(char::is_alphanumeric);
    if !is_word || Reader::new(vocabulary).ty(name).ok() != Some(Type::base(base)) {
        let error = Error::new(format!("`{}` cannot be the name of a base type", excerpt(name)));
        return Err(error.hint("use a word of letters and digits that means nothing else, such as `String`"));
    }
    Ok(())
}

/// A new name in the order is declared by being there, unless it looks like a slip or a variable.
fn read_order(order: &Words, vocabulary: &mut Vocabulary) -> Result<Vec<Coercion>> {
    let text = order.0.join(", ");
    for name in text.split(|c: char| !c.is_alphanumeric()).filter(|name| !name.is_empty()) {
        if is_variable(name) || vocabulary.base(name).is_some() {
            continue;
        }
        // `Bol` is a slip, and `Cat` is not.
        let is_slip_for =
            |near: &String| near.chars().next() == name.chars().next() && strsim::damerau_levenshtein(near, name) <= 1;
        if let Some(near) = vocabulary.near(name).filter(is_slip_for) {
            let error = Error::new(format!("unknown type `{}` in `subtypes`", excerpt(name)));
            return Err(error.hint(format!("did you mean `{near}`? If not, declare it with `base-types`")));
        }
        declare(name, vocabulary)?;
    }
    let pairs: Vec<Coercion> =
        Reader::new(vocabulary).set(&text).map_err(|error| error.in_source("subtypes", &text))?;
    let style = Style::default();
    if let Some(other) = pairs
        .iter()
        .flat_map(|pair| [&pair.sub, &pair.sup])
        .find(|side| !matches!(side.as_con(), Some((Con::Base(_), _))))
    {
        let error = Error::new(style.say("only base types can be ordered, and {} is not one", &[other]));
        return Err(error.hint("declare it with `base-types`"));
    }
    let closure = Order::new([], &pairs);
    for pair in pairs.iter().filter(|pair| pair.sub != pair.sup) {
        if let Some(back) = closure.chain(&pair.sup, &pair.sub) {
            let cycle = (&pair.sub, Sign::Below, List(&back, Sign::Below));
            return Err(
                Error::new(style.say("the order of base types has a cycle: {}", &[&cycle])).hint("remove one of these")
            );
        }
    }
    Ok(pairs)
}
