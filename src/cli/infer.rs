//! `infer`: the principal type of a term.

use super::solve::{Common, Compact, Solver};
use super::{Status, json};
use crate::error::{self, Result};
use crate::exercise::Part;
use crate::infer;
use crate::render::{Section, terminal, working};
use crate::syntax::{Style, Type, Types};
use crate::system::{Algorithm, Problem, System};
use crate::trace::{Cause, Failure, Typing};

#[derive(clap::Args)]
pub struct Infer {
    /// The term, or - for standard input
    #[arg(required_unless_present_any = ["file", "batch"], conflicts_with_all = ["file", "batch"])]
    term: Option<String>,
    /// Types for the free variables, as in "f : forall a. a -> a, x : Nat"
    #[arg(long, default_value = "", hide_default_value = true)]
    context: String,
    /// Derive this type and not the principal one (for rules and subtyping)
    #[arg(long = "type", value_name = "TYPE")]
    goal: Option<String>,
    #[command(flatten)]
    common: Common,
}

impl Infer {
    pub fn run(self) -> Result<Status> {
        self.common.run(self.term.as_deref(), &self)
    }

    fn problem(&self, input: &str, system: &System) -> Result<Problem> {
        let problem = Problem::read(system, &self.context, input)?;
        if let Some(goal) = &self.goal { problem.with_goal(goal) } else { Ok(problem) }
    }
}

fn shows_context(problem: &Problem) -> bool {
    problem.system.algorithm == Algorithm::Mitchell || !problem.context.vars().is_empty()
}

fn compact<'a>(typing: &Typing, style: &'a Style) -> Compact<'a> {
    Compact::new(style, [typing.context.types(), vec![typing.ty.clone()]].concat())
}

fn failure_text(failure: &Failure, problem: &Problem, input: &str, brief: bool) -> String {
    let style = &problem.system.style;
    let lead = problem.goal.as_ref().map_or("untypable".into(), |goal| format!("not of type {}", style.text(goal)));
    let title = format!("{lead} ({}): {}", failure.kind().words(), failure.cause.explained(style).ascii());
    if brief {
        return title + "\n";
    }
    let label = |(term, ty): &(crate::syntax::Term, Option<Type>)| {
        (term.span(), ty.as_ref().map(|ty| format!("has type {}", error::excerpt(&style.text(ty)))).unwrap_or_default())
    };
    let labels: Vec<_> = failure.culprits.iter().map(label).filter(|(span, _)| span.end > 0).collect();
    let hint = matches!(failure.cause, Cause::Unbound(_))
        .then_some("give it a type with `--context`, or use `--algorithm mitchell`");
    error::underline(&title, "term", input, &labels, hint) + "\n"
}

impl Solver for Infer {
    const VERDICT: &'static str = "typable";

    fn typeset(
        &self,
        input: &str,
        system: &System,
        trace: bool,
        set: &dyn Fn(&[Section]) -> Result<Vec<u8>>,
    ) -> Result<(bool, Vec<u8>)> {
        let problem = self.problem(input, system)?;
        let inference = infer::traced(&problem)?;
        let mut sections = working::of_inference(&problem, &inference);
        if !trace && inference.derivation.is_some() {
            sections.retain(|section| section.part == Some(Part::Derivation));
            sections[0].blocks.truncate(1);
        }
        Ok((inference.result.is_ok(), set(&sections)?))
    }

    fn json(&self, input: &str, system: &System, trace: bool) -> Result<json::Object> {
        let problem = self.problem(input, system)?;
        let inference = trace.then(|| infer::traced(&problem)).transpose()?;
        let result = match &inference {
            Some(inference) => inference.result.clone().map(|typing| infer::finished(&problem, &typing)),
            None => infer::explained(&problem)?,
        };
        let mut object = json::Object::new();
        match result {
            Ok(typing) => {
                let compact = compact(&typing, &system.style);
                object.insert(Self::VERDICT.into(), true.into());
                object.insert("type".into(), compact.with_legend(compact.show(&typing.ty).ascii(), ", ").into());
                object.extend(
                    shows_context(&problem).then(|| ("context".into(), compact.show(&typing.context).ascii().into())),
                );
                object.extend(
                    (system.algorithm == Algorithm::Subtyping)
                        .then(|| ("coercions".into(), json::list(&typing.coercions))),
                );
            }
            Err(failure) => object = json::failure(Self::VERDICT, &failure.cause),
        }
        object.extend(inference.iter().flat_map(|inference| json::working(inference, &system.style)));
        Ok(object)
    }

    fn text(&self, input: &str, system: &System, trace: bool, brief: bool) -> Result<(bool, String)> {
        let problem = self.problem(input, system)?;
        if trace {
            let inference = infer::traced(&problem)?;
            let mut sections = working::of_inference(&problem, &inference);
            let failure = inference
                .result
                .as_ref()
                .err()
                .map(|failure| format!("\n{}", failure_text(failure, &problem, input, brief)));
            sections.truncate(sections.len() - usize::from(failure.is_some()));
            return Ok((
                failure.is_none(),
                terminal::sections(&sections, &system.style) + &failure.unwrap_or_default(),
            ));
        }
        Ok(match infer::explained(&problem)? {
            Ok(typing) => {
                let typing = if shows_context(&problem) { typing } else { typing.qualified_type() };
                let compact = compact(&typing, &system.style);
                (true, compact.with_legend(compact.show(&typing).ascii(), if brief { ", " } else { ",\n  " }) + "\n")
            }
            Err(failure) => (false, failure_text(&failure, &problem, input, brief)),
        })
    }
}
