//! `infer`, `unify` and `eval`.

use std::path::PathBuf;

use rayon::prelude::*;
use serde_json::json;

use super::documents::{self, Medium};
use super::output::{self, TextOrJson};
use super::{Status, json};
use crate::error::{self, Error, Result};
use crate::exercise::Part;
use crate::render::{Language, Section, terminal, working};
use crate::syntax::print::{Abbreviations, Print, Printer, Token};
use crate::syntax::spelling::{Markup, canonical_name, normalize};
use crate::syntax::{Notation, Style, Subst, Type, Types};
use crate::system::{Algorithm, EquationProblem, Options, Problem, System};
use crate::trace::{Cause, Ending, Failure, Typing};
use crate::{files, infer, limits, unify};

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

#[derive(clap::Args)]
pub struct Unify {
    /// The equations, or - for standard input
    #[arg(required_unless_present_any = ["file", "batch"], conflicts_with_all = ["file", "batch"])]
    equations: Option<String>,
    #[command(flatten)]
    common: Common,
}

#[derive(clap::Args)]
struct Common {
    /// Read one input from a file
    #[arg(long, value_name = "FILE", conflicts_with = "batch")]
    file: Option<PathBuf>,
    /// Read one input from each line of a file
    #[arg(long, value_name = "FILE")]
    batch: Option<PathBuf>,
    /// Show the working
    #[arg(long)]
    trace: bool,
    /// latex and typst give the working as a fragment to paste [default: text]
    #[arg(long)]
    format: Option<Format>,
    /// Write to a file; .pdf .svg .png .typ and .tex give the working, cropped
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// A folder whose templates replace the built-in ones of the same name
    #[arg(long, value_name = "DIR")]
    templates: Option<PathBuf>,
    #[command(flatten)]
    system: Options,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Latex,
    Typst,
}

/// What differs between `infer` and `unify`.
trait Solver: Sync {
    /// The JSON key that says whether there is a solution.
    const VERDICT: &'static str;

    fn json(&self, input: &str, system: &System, trace: bool) -> Result<json::Object>;

    /// `brief` keeps a failure to one line.
    fn text(&self, input: &str, system: &System, trace: bool, brief: bool) -> Result<(bool, String)>;

    /// Hands `set` the working to typeset: all of it under `trace`, or else the derivation alone.
    fn typeset(
        &self,
        input: &str,
        system: &System,
        trace: bool,
        set: &dyn Fn(&[Section]) -> Result<Vec<u8>>,
    ) -> Result<(bool, Vec<u8>)>;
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

impl Unify {
    pub fn run(self) -> Result<Status> {
        if self.common.system.algorithm == Some(Algorithm::Subtyping) {
            return Err(Error::new("`subtyping` has coercions, and no equations to unify")
                .hint("use `typesheet subtype`, or drop `--algorithm`"));
        }
        self.common.run(self.equations.as_deref(), &self)
    }
}

impl Common {
    fn run<S: Solver>(&self, argument: Option<&str>, solver: &S) -> Result<Status> {
        let ending = self
            .output
            .as_ref()
            .and_then(|path| path.extension())
            .map(|ending| ending.to_string_lossy().to_lowercase());
        let format = self.format.unwrap_or(if ending.as_deref() == Some("json") { Format::Json } else { Format::Text });
        let notation = if format == Format::Json { Some(Notation::Tapl) } else { self.system.notation };
        let system = Options { notation, ..self.system.clone() }.system()?;
        if let Some(medium) = self.medium(format, ending.as_deref())? {
            let set =
                |sections: &[Section]| documents::fragment(sections, &system.style, medium, self.templates.as_deref());
            let (solved, bytes) = solver.typeset(&input(argument, self.file.as_deref())?, &system, self.trace, &set)?;
            match &self.output {
                Some(path) => files::write(path, bytes)?,
                None => output::print(&String::from_utf8_lossy(&bytes))?,
            }
            return Ok(Status::done_if(solved));
        }
        let (status, text) = match &self.batch {
            Some(path) => self.batch(&files::read_text(path, limits::CLASS_FILE_BYTES)?, format, &system, solver)?,
            None => {
                let input = input(argument, self.file.as_deref());
                match format {
                    Format::Json => {
                        let object = input
                            .and_then(|input| solver.json(&input, &system, self.trace))
                            .inspect_err(output::report);
                        json_line::<S>(object)
                    }
                    _ => solver
                        .text(&input?, &system, self.trace, false)
                        .map(|(solved, text)| (Status::done_if(solved), text))?,
                }
            }
        };
        match &self.output {
            Some(path) => files::write(path, anstream::adapter::strip_str(&text).to_string())?,
            None => output::print(&text)?,
        }
        Ok(status)
    }

    /// What to typeset, if the output is not text or JSON.
    fn medium(&self, format: Format, ending: Option<&str>) -> Result<Option<Medium>> {
        let asked = match format {
            Format::Latex => Some(Medium::Source(Language::Latex)),
            Format::Typst => Some(Medium::Source(Language::Typst)),
            Format::Text | Format::Json => None,
        };
        let named = self.output.as_deref().and_then(Medium::of).filter(|medium| *medium != Medium::Html);
        match (&self.output, named.or(asked)) {
            (_, Some(_)) if self.batch.is_some() => {
                Err(Error::new("a batch is written as text or JSON").hint("drop `--batch` to typeset one input"))
            }
            (_, Some(medium))
                if self.format.is_some() && asked.is_none_or(|asked| asked.language() != medium.language()) =>
            {
                Err(Error::new("`--format` and the file's ending ask for different things").hint("drop `--format`"))
            }
            (Some(path), None) if self.format.is_none() && !matches!(ending, None | Some("txt" | "json")) => {
                Err(documents::unknown_ending(path, ".pdf .svg .png .typ .tex .txt .json"))
            }
            (_, medium) => Ok(medium),
        }
    }

    fn batch<S: Solver>(&self, text: &str, format: Format, system: &System, solver: &S) -> Result<(Status, String)> {
        let one = |line: &&str| match format {
            Format::Json => json_line::<S>(solver.json(line, system, self.trace)),
            _ => match solver.text(line, system, self.trace, true) {
                Ok((_, text)) => (Status::Done, text),
                Err(error) => (Status::Unhandled, format!("error: {error}\n")),
            },
        };
        let lines: Vec<&str> = text.lines().filter(|line| !line.trim().is_empty()).collect();
        let answers: Vec<(Status, String)> = limits::on_every_core(|| Ok(lines.par_iter().map(one).collect()))?;
        let status = if answers.iter().any(|(status, _)| *status == Status::Unhandled) {
            Status::Unhandled
        } else {
            Status::Done
        };
        Ok((status, answers.into_iter().map(|(_, text)| text).collect()))
    }
}

fn json_line<S: Solver>(object: Result<json::Object>) -> (Status, String) {
    let (status, object) = match object {
        Ok(object) => (Status::done_if(object[S::VERDICT] == true), object),
        Err(error) => (Status::Unhandled, json::unhandled(S::VERDICT, &error)),
    };
    (status, serde_json::to_string(&object).unwrap_or_default() + "\n")
}

pub fn input(argument: Option<&str>, file: Option<&std::path::Path>) -> Result<String> {
    match argument.filter(|text| *text != "-") {
        Some(text) => Ok(text.into()),
        None => Ok(files::read_text(file.unwrap_or("-".as_ref()), limits::FILE_BYTES)?.trim_end().into()),
    }
}

/// Writes things whose `types` may be too large to write out, with `where` names for their shared parts.
struct Compact<'a> {
    style: &'a Style,
    names: Option<Abbreviations>,
}

impl<'a> Compact<'a> {
    fn new(style: &'a Style, types: Vec<Type>) -> Self {
        Self { style, names: (types.weight() > limits::WRITTEN_OUT).then(|| Abbreviations::of_shared_parts(&types, 4)) }
    }

    fn show(&self, item: &dyn Print) -> crate::syntax::print::Formula {
        self.names.iter().fold(Printer::new(self.style), Printer::abbreviating).show(item)
    }

    fn legend(&self) -> Vec<String> {
        self.names.iter().flat_map(|names| names.legend(self.style)).map(|entry| entry.ascii()).collect()
    }

    fn with_legend(&self, text: String, between: &str) -> String {
        let legend = self.legend();
        if legend.is_empty() { text } else { format!("{text} where {}", legend.join(between)) }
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
fn respelled(mut formula: crate::syntax::print::Formula, input: &str) -> String {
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
                let is_plain = input.is_ascii()
                    && !input.contains('_')
                    && !crate::syntax::spelling::GREEK.iter().any(|(name, _)| input.contains(name));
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

#[derive(clap::Args)]
pub struct Eval {
    /// The term, or - for standard input
    term: String,
    /// Stop after this many steps
    #[arg(long, value_name = "N", default_value_t = limits::EVAL_STEPS)]
    steps: usize,
    #[arg(long, default_value = "text")]
    format: TextOrJson,
    /// How the terms are written
    #[arg(long, default_value = "tapl")]
    notation: Notation,
}

impl Eval {
    pub fn run(self) -> Result<Status> {
        let system =
            Options { notation: Some(self.notation), recursive_types: Some(true), ..Options::default() }.system()?;
        let evaluation =
            infer::evaluate(&Problem::read(&system, "", &input(Some(&self.term), None)?)?.term, self.steps)?;
        match self.format {
            TextOrJson::Text => {
                output::print(&terminal::sections(&working::of_evaluation(&evaluation, &system.style), &system.style))?
            }
            TextOrJson::Json => output::print_json(&json::evaluation(&evaluation))?,
        }
        match evaluation.ending {
            Ending::OutOfSteps => Err(Error::limit("steps of evaluation", self.steps)
                .hint("the term may run for ever; `--steps` raises the limit")),
            ending => Ok(Status::done_if(matches!(ending, Ending::Value))),
        }
    }
}
