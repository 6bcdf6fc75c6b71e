//! `unify`: the most general unifier of equations.

use serde_json::json;

use super::solve::{Common, Compact, Solver};
use super::{Status, json};
use crate::error::{Error, Result};
use crate::render::{Section, terminal, working};
use crate::syntax::Subst;
use crate::syntax::print::{Formula, Print, Token};
use crate::syntax::spelling::{GREEK, Markup, canonical_name, normalize};
use crate::system::{Algorithm, EquationProblem, System};
use crate::trace::Cause;
use crate::unify;

#[derive(clap::Args)]
pub struct Unify {
    /// The equations, or - for standard input
    #[arg(required_unless_present_any = ["file", "batch"], conflicts_with_all = ["file", "batch"])]
    equations: Option<String>,
    #[command(flatten)]
    common: Common,
}

impl Unify {
    pub fn run(self) -> Result<Status> {
        if self.common.system.algorithm == Some(Algorithm::Subtyping) {
            return Err(Error::new("`subtyping` has coercions, and no equations to unify")
                .hint("use `typesheet subtype`, or drop `--algorithm`"));
        }
        self.common.run(self.equations.as_deref(), &self)
    }
}

fn unified(problem: &EquationProblem) -> Result<Result<Subst, Cause>> {
    let explained = |brief| {
        unify::traced(&problem.equations, &problem.system)
            .ok()
            .and_then(|it| it.result.err())
            .map_or(brief, |it| it.cause)
    };
    Ok(unify::untraced(&problem.equations, problem.system.cycles)?.map_err(explained))
}

/// Gives each variable the spelling that it has in `input`, where `X_1` and `alpha` are read as `X1` and `α`.
fn respelled(mut formula: Formula, input: &str) -> String {
    let words = input.split(|c: char| !c.is_alphanumeric() && !"_'?".contains(c)).filter(|word| !word.ends_with('_'));
    let spellings: rustc_hash::FxHashMap<String, &str> =
        words.rev().map(|word| (canonical_name(&normalize(word, Markup::Plain).text).into_owned(), word)).collect();
    for token in &mut formula.0 {
        if let Token::Name(name) = token
            && let Some(spelling) = spellings.get(name.as_str())
        {
            *name = (*spelling).into();
        }
    }
    formula.ascii()
}

impl Solver for Unify {
    const VERDICT: &'static str = "unifiable";

    fn typeset(
        &self,
        input: &str,
        system: &System,
        _: bool,
        set: &dyn Fn(&[Section]) -> Result<Vec<u8>>,
    ) -> Result<(bool, Vec<u8>)> {
        let unification = unify::traced(&EquationProblem::read(system, input)?.equations, system)?;
        Ok((unification.result.is_ok(), set(&working::of_unification(&unification, &system.style))?))
    }

    fn json(&self, input: &str, system: &System, trace: bool) -> Result<json::Object> {
        let problem = EquationProblem::read(system, input)?;
        let unification = trace.then(|| unify::traced(&problem.equations, system)).transpose()?;
        let result = unification
            .as_ref()
            .map_or_else(|| unified(&problem), |it| Ok(it.result.clone().map_err(|it| it.cause)))?;
        let mut object = match result {
            Ok(unifier) => {
                let compact = Compact::new(&system.style, unifier.iter().map(|(_, ty)| ty.clone()).collect());
                let is_plain =
                    input.is_ascii() && !input.contains('_') && !GREEK.iter().any(|(name, _)| input.contains(name));
                let text = |item: &dyn Print| {
                    if is_plain || unifier.len() > 100 {
                        compact.show(item).ascii()
                    } else {
                        respelled(compact.show(item), input)
                    }
                };
                let bindings: serde_json::Value = unifier.iter().map(|(var, ty)| (text(var), text(ty))).collect();
                let mut object = json::object(json!({Self::VERDICT: true, "unifier": bindings}));
                object.extend(
                    Some(compact.legend())
                        .filter(|legend| !legend.is_empty())
                        .map(|legend| ("where".into(), legend.into())),
                );
                object
            }
            Err(cause) => json::failure(Self::VERDICT, &cause),
        };
        object.extend(unification.map(|unification| ("steps".into(), json::steps(&unification))));
        Ok(object)
    }

    fn text(&self, input: &str, system: &System, trace: bool, brief: bool) -> Result<(bool, String)> {
        let problem = EquationProblem::read(system, input)?;
        if trace {
            let unification = unify::traced(&problem.equations, system)?;
            return Ok((
                unification.result.is_ok(),
                terminal::sections(&working::of_unification(&unification, &system.style), &system.style),
            ));
        }
        Ok(match unified(&problem)? {
            Ok(unifier) => {
                let compact = Compact::new(&system.style, unifier.iter().map(|(_, ty)| ty.clone()).collect());
                (
                    true,
                    compact.with_legend(respelled(compact.show(&unifier), input), if brief { ", " } else { ",\n  " })
                        + "\n",
                )
            }
            Err(cause) => (
                false,
                format!("no unifier{}\n", working::because(&cause, &system.style).ascii().trim_end_matches('.')),
            ),
        })
    }
}
