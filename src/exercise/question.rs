//! A question, read from its text and solved.

use super::puzzle::Spoiled;
use super::{Handout, Header, Part, Spec, Student};
use crate::error::{Error, Result};
use crate::infer::{self, Standing};
use crate::limits;
use crate::syntax::print::canonical;
use crate::syntax::read::Reader;
use crate::syntax::{Base, Context, Name, Rule, Scheme, Style, Subst, TermKind, Type, Types, regular};
use crate::system::{Algorithm, EquationProblem, LetMode, Options, Problem, System, word_for};
use crate::trace::{Derivation, Ending, Evaluation, Inference, Unification};
use crate::unify;

/// One student's questions with their answers.
#[derive(Clone, Debug)]
pub struct Sheet {
    pub header: Header,
    pub student: Option<Student>,
    pub questions: Vec<Question>,
}

impl Sheet {
    pub fn new(header: &Header, handout: &Handout) -> Result<Self> {
        let question = |(spec, number)| {
            Question::new(number, spec, header).map_err(|error| error.about(format_args!("question {number}")))
        };
        let questions = handout.questions.iter().zip(1..).map(question).collect::<Result<_>>()?;
        Ok(Self { header: header.clone(), student: handout.student.clone(), questions })
    }
}

#[derive(Clone, Debug)]
pub struct Question {
    pub number: usize,
    /// In canonical syntax.
    pub spec: Spec,
    pub subject: Subject,
    /// The working with a wrong step to find.
    pub spoiled: Option<Spoiled>,
}

#[derive(Clone, Debug)]
pub enum Subject {
    Term(Box<TermTask>),
    Equations {
        problem: EquationProblem,
        unification: Unification,
        proposed: Option<(Subst, Standing)>,
    },
    /// Asks for a term with the principal type `ty`, as the example has.
    Inhabitant {
        ty: Type,
        example: Box<TermTask>,
    },
    /// `outer ∘ inner`, and a type to apply it to.
    Substitutions {
        system: System,
        outer: Subst,
        inner: Option<Subst>,
        composed: Subst,
        target: Option<Type>,
    },
}

#[derive(Clone, Debug)]
pub struct TermTask {
    pub problem: Problem,
    pub inference: Inference,
    pub proposed: Option<(Subst, Type, Standing)>,
    /// A let-bound variable, with its scheme when it is bound and then when all is solved.
    pub schemes: Option<(Name, Vec<Scheme>)>,
    pub versus: Option<Box<TermTask>>,
    pub evaluation: Option<Evaluation>,
}

impl Header {
    /// The system with this course's own names.
    pub fn system(&self, options: &Options) -> Result<System> {
        let mut system = options.system()?;
        system.vocabulary.slash = self.slash;
        system.style.rule_names = self.rule_names.clone();
        if let Some(name) = self.rule_names.get(&Rule::Abs.stem()) {
            system.style.rule_names.entry(Rule::AbsInf.stem()).or_insert_with(|| name.clone());
        }
        for (base, name) in &self.type_names {
            // A base type that this question does not declare needs no name in it.
            let Some(base) = system.vocabulary.base(base) else { continue };
            system.vocabulary.aliases.push((name.clone(), base.clone()));
            let means = |base: &Base| Reader::new(&system.vocabulary).ty(name).ok() == Some(Type::base(base.clone()));
            if !means(&base)
                || crate::syntax::read::is_variable(name)
                || Base::BUILT_IN.iter().any(|it| *it != base && it.0 == name)
            {
                let error = Error::new(format!("`{name}` cannot be the name of `{}` in `type-names`", base.0));
                return Err(error.hint("use a word of two or more letters that means nothing else"));
            }
            system.style.type_names.insert(base.0.to_string(), name.clone());
        }
        Ok(system)
    }
}

impl Question {
    pub fn new(number: usize, spec: &Spec, header: &Header) -> Result<Self> {
        let mut spec = spec.clone();
        let subject = subject(&mut spec, header)?;
        let mut question = Self { number, spec, subject, spoiled: None };
        question.spoiled = question.spec.planted.and_then(|planted| planted.spoil(&question));
        if let Some(asked) = question.spec.parts.iter().find(|asked| question.model(asked.part).is_none()) {
            let possible: Vec<String> =
                Part::all().iter().filter(|part| question.model(**part).is_some()).map(Part::to_string).collect();
            let hint = format!("{}; as it stands it can ask for: {}", requirement(asked.part), possible.join(", "));
            return Err(Error::new(format!("this question cannot ask for `{}`", asked.part))
                .hint(hint)
                .in_source("ask", ""));
        }
        Ok(question)
    }

    pub fn system(&self) -> &System {
        match &self.subject {
            Subject::Term(task) | Subject::Inhabitant { example: task, .. } => &task.problem.system,
            Subject::Equations { problem, .. } => &problem.system,
            Subject::Substitutions { system, .. } => system,
        }
    }

    pub fn style(&self) -> &Style {
        &self.system().style
    }

    /// The parts that are asked for, in order.
    pub fn parts(&self) -> impl Iterator<Item = Part> {
        self.spec.parts.iter().map(|asked| asked.part)
    }

    pub fn asks_about_types(&self) -> bool {
        !self.parts().all(Part::is_run)
    }

    pub fn task(&self) -> Option<&TermTask> {
        if let Subject::Term(task) = &self.subject { Some(task) } else { None }
    }

    pub fn derivation(&self) -> Option<&Derivation> {
        self.task()?.inference.derivation.as_ref()
    }

    pub fn unification(&self) -> Option<&Unification> {
        match &self.subject {
            Subject::Equations { unification, .. } => Some(unification),
            _ => self.task()?.inference.unification.as_ref(),
        }
    }

    /// Reads an answer to this question.
    pub fn reader(&self) -> Reader<'_> {
        match &self.subject {
            Subject::Term(task) => task.problem.reader(),
            Subject::Inhabitant { example, .. } => {
                Reader::new(&self.system().vocabulary).in_context(&example.problem.context)
            }
            _ => Reader::new(&self.system().vocabulary),
        }
    }
}

fn requirement(part: Part) -> &'static str {
    match part {
        Part::Derivation | Part::Blanks | Part::Evaluation | Part::Value => "it needs a `term` that has one",
        Part::Type => "it needs a `term` without a given `type`",
        Part::Error => "it needs `equations`, or a `term` under the algorithm `constraints`",
        Part::Constraints => "it needs a `term` under the algorithm `constraints`",
        Part::Steps | Part::Unifier => "it needs `equations`, or a `term` under the algorithm `constraints`",
        Part::Coercions | Part::Matching | Part::Simplified => {
            "it needs a `term` under the algorithm `subtyping`, without a given `type`"
        }
        Part::Scheme => "it needs a `term` with a `let` that generalises or is monomorphic",
        Part::Typing => "it needs a `term` under the algorithm `mitchell`",
        Part::OtherType => "it needs a `term` and `versus`",
        Part::Term => "it needs a `type` and no `term`",
        Part::Composition => "it needs `substitution` and `after`",
        Part::Application => "it needs `substitution` and `type`",
        Part::IsUnifier | Part::MostGeneral => "it needs `equations` and a `substitution`",
        Part::IsSolution | Part::Principal => "it needs a `term`, a `substitution` and a `type`, and no subtyping",
    }
}

/// Reads the text of one key, and leaves it in canonical syntax.
fn field<T: crate::syntax::print::Print>(
    key: &str,
    text: &mut Option<String>,
    read: impl FnOnce(&str) -> Result<T>,
) -> Result<Option<T>> {
    let Some(text) = text else { return Ok(None) };
    let value = read(text).map_err(|error| error.in_source(key, text))?;
    *text = canonical(&value);
    Ok(Some(value))
}

fn subject(spec: &mut Spec, header: &Header) -> Result<Subject> {
    let system = header.system(&spec.system)?;
    if spec.term.is_some() {
        return term_task(spec, header, &system).map(|task| Subject::Term(Box::new(task)));
    }
    if let Some(text) = &spec.equations {
        let problem = EquationProblem::read(&system, text)?;
        spec.equations = Some(canonical(&problem.equations));
        let proposed = field("substitution", &mut spec.substitution, |text| {
            Reader::new(&problem.system.vocabulary).substitution(text)
        })?;
        let judged =
            |subst| infer::judge_unifier(&problem.equations, &subst, system.cycles).map(|standing| (subst, standing));
        let (proposed, unification) = (proposed.map(judged).transpose()?, unify::traced(&problem.equations, &system)?);
        return Ok(Subject::Equations { problem, unification, proposed });
    }
    let mut reader = Reader::new(&system.vocabulary);
    let ty = field("type", &mut spec.ty, |text| Ok(reader.scheme(text)?.ty))?;
    if let Some(outer) = field("substitution", &mut spec.substitution, |text| reader.substitution(text))? {
        let inner = field("after", &mut spec.after, |text| reader.substitution(text))?;
        let composed = outer.after(&inner.clone().unwrap_or_default())?;
        if ty.as_ref().map(|ty| ty.apply(&composed).bounded()).transpose()?.is_none() && inner.is_none() {
            return Err(
                Error::new("there is nothing to do with this substitution").hint("add `type`, `after` or `equations`")
            );
        }
        return Ok(Subject::Substitutions { system, outer, inner, composed, target: ty });
    }
    let ty = ty.ok_or_else(|| {
        Error::new("this question is about nothing")
            .hint("give it `term`, `equations`, `type`, `substitution` or `generate`")
    })?;
    inhabitant(spec, &system, ty)
}

fn inhabitant(spec: &mut Spec, system: &System, ty: Type) -> Result<Subject> {
    let system = System { rigid: false, ..system.clone() };
    if system.algorithm == Algorithm::Subtyping {
        return Err(Error::new("under `subtyping` a type alone is not a principal typing")
            .hint("use the algorithm `constraints` here"));
    }
    let context =
        field("context", &mut spec.context, |text| Reader::new(&system.vocabulary).context(text))?.unwrap_or_default();
    let example =
        field("example", &mut spec.example, |text| Reader::new(&system.vocabulary).in_context(&context).term(text))?;
    let example =
        example.ok_or_else(|| Error::new("the key needs a term of this type").hint("add `example = '...'`"))?;
    let example = TermTask::solved(Problem::new(&system, context, example)?, "example", spec.example.as_deref())?;
    let found = example.inference.result.as_ref().ok().map(|typing| infer::finished(&example.problem, typing).ty);
    if found
        .as_ref()
        .is_none_or(|found| regular::variant(std::slice::from_ref(found), std::slice::from_ref(&ty)).is_none())
    {
        let message = found.map_or("the example is untypable".into(), |found| {
            system.style.say("the example's principal type is {}", &[&found])
        });
        return Err(Error::new(message).hint("correct it, or leave `example` out").in_source("example", ""));
    }
    Ok(Subject::Inhabitant { ty, example: Box::new(example) })
}

impl TermTask {
    fn solved(problem: Problem, key: &str, text: Option<&str>) -> Result<Self> {
        if let Some((term, _)) = infer::unbound(&problem).and_then(|failure| failure.culprits.into_iter().next()) {
            let error = Error::new(problem.system.style.say("the variable {} is not bound", &[&term])).at(term.span());
            return Err(error
                .hint("bind it, give it a type in `context`, or use the algorithm `mitchell`")
                .in_source(key, text.unwrap_or_default()));
        }
        Ok(Self {
            inference: infer::traced(&problem)?,
            problem,
            proposed: None,
            schemes: None,
            versus: None,
            evaluation: None,
        })
    }
}

fn term_task(spec: &mut Spec, header: &Header, system: &System) -> Result<TermTask> {
    let (context, term) = (spec.context.clone().unwrap_or_default(), spec.term.clone().unwrap_or_default());
    let mut problem = Problem::read(system, &context, &term)?;
    let ty = field("type", &mut spec.ty, |text| problem.reader().ty(text))?;
    let subst = field("substitution", &mut spec.substitution, |text| problem.reader().substitution(text))?;
    if let (Some(goal), None) = (&spec.ty, &subst) {
        problem = problem.with_goal(goal).map_err(|error| error.in_source("type", goal))?;
    }
    spec.term = Some(canonical(&problem.term));
    spec.context = (!problem.context.is_empty()).then(|| canonical(&problem.context));

    let mut task = TermTask::solved(problem, "term", Some(&term))?;
    if let Some((subst, ty)) =
        subst.zip(ty).filter(|_| !matches!(system.algorithm, Algorithm::Subtyping | Algorithm::Mitchell))
    {
        let standing = infer::judge_solution(&task.problem, &subst, &ty)?;
        task.proposed = Some((subst, ty, standing));
    }
    if let Some(options) = &spec.versus {
        let other = header.system(options).and_then(|system| Problem::read(&system, &context, &term));
        task.versus = Some(Box::new(TermTask::solved(
            other.map_err(|error| error.in_source("versus", ""))?,
            "term",
            Some(&term),
        )?));
    }
    if spec.asks(Part::Scheme) && system.let_mode != LetMode::Substitute && system.algorithm != Algorithm::Subtyping {
        task.schemes = schemes(&task.problem, spec.variable.as_deref())?;
    }
    if spec.asks(Part::Evaluation) || spec.asks(Part::Value) {
        let evaluation = infer::evaluate(&task.problem.term, limits::EVAL_STEPS)?;
        if matches!(evaluation.ending, Ending::OutOfSteps) {
            return Err(Error::limit("steps of evaluation", limits::EVAL_STEPS).hint("use a term that stops sooner"));
        }
        task.evaluation = Some(evaluation);
    }
    Ok(task)
}

fn schemes(problem: &Problem, variable: Option<&str>) -> Result<Option<(Name, Vec<Scheme>)>> {
    let bound = problem
        .term
        .subterms()
        .filter_map(|term| if let TermKind::Let(binding, _) = term.kind() { Some(&binding.name) } else { None });
    let names: Vec<&Name> = bound.collect();
    let Some(name) = variable.map(Name::new).or_else(|| names.first().copied().cloned()) else { return Ok(None) };
    if names.iter().filter(|own| ***own == name).count() != 1 {
        let error = Error::new(format!("exactly one `let` must bind `{}`", name.0));
        return Err(error.hint("rename a variable, or choose another with `variable`").in_source("variable", ""));
    }
    let mut schemes = Vec::new();
    for algorithm in [Algorithm::W, Algorithm::Constraints, Algorithm::Rules] {
        let mut varied = problem.as_constraints().varied(|system| system.algorithm = algorithm);
        if varied.system.let_mode == LetMode::Scheme {
            varied.system.let_mode = LetMode::Generalize;
        }
        let derivation = infer::traced(&varied)?.derivation;
        let is_it = |node: &&Derivation| {
            node.judgement.term().is_some_and(|term| matches!(term.kind(), TermKind::Let(it, _) if it.name == name))
        };
        let body = derivation.as_ref().and_then(|tree| tree.nodes().into_iter().find(is_it)?.premises.get(1));
        match body.and_then(|body| Context::get(body.judgement.context()?, &name)) {
            Some(scheme) => schemes.push(scheme.clone()),
            None if algorithm == Algorithm::W => {
                return Err(Error::new(format!("`{}` fails before `{}` gets a scheme", word_for(&algorithm), name.0))
                    .hint("use a typable term"));
            }
            None => {}
        }
    }
    Ok(Some((name, schemes)))
}
