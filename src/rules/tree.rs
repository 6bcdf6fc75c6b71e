//! Walks a claimed derivation from its root, and matches each node with the subterm that it should be about.

use rustc_hash::FxHashSet;

use super::contexts::Wanted;
use super::schema::is_placeholder;
use super::{Flaw, Mistake};
use crate::error::{Error, Result, excerpt};
use crate::limits::Budget;
use crate::syntax::print::Print;
use crate::syntax::{
    Coercion, Context, Fresh, Judgement, Name, Outcome, Rule, Style, Subst, Term, TermKind, TyVar, Type, Types,
    distinct,
};
use crate::system::{Algorithm, Lets, Problem};
use crate::trace::Derivation;

/// A derivation that nobody has checked yet.
#[derive(Clone, Debug)]
pub struct Claim {
    pub judgement: Judgement,
    pub label: Option<String>,
    pub line: usize,
    pub premises: Vec<Claim>,
}

impl Claim {
    /// With its nodes numbered from 1, each before its premises.
    pub fn of(derivation: &Derivation, style: &Style) -> Self {
        fn numbered(node: &Derivation, style: &Style, count: &mut usize) -> Claim {
            *count += 1;
            let line = *count;
            let premises = node.premises.iter().map(|premise| numbered(premise, style, count)).collect();
            Claim { judgement: node.judgement.clone(), label: Some(style.rule(node.rule)), line, premises }
        }
        numbered(derivation, style, &mut 0)
    }

    /// Puts `judgement` at the node on `line`.
    pub fn fill(&mut self, line: usize, judgement: &Judgement) {
        if self.line == line {
            self.judgement = judgement.clone();
        }
        self.premises.iter_mut().for_each(|premise| premise.fill(line, judgement));
    }

    pub fn nodes(&self) -> Vec<&Claim> {
        let (mut nodes, mut pending) = (Vec::new(), vec![self]);
        while let Some(node) = pending.pop() {
            nodes.push(node);
            pending.extend(node.premises.iter().rev());
        }
        nodes
    }
}

/// The verdict on one place in the term. Uses of Coerce count with the node that they stand on.
#[derive(Clone, Debug)]
pub struct Finding<'a> {
    pub claim: &'a Claim,
    /// Which premise to take at each node, from the root.
    pub path: Vec<usize>,
    /// With the line that it is on.
    pub flaw: Option<(usize, Flaw)>,
}

/// One finding for each node that has a place. A tree for another term has none.
pub fn review_tree<'a>(problem: &'a Problem, root: &'a Claim) -> Result<Vec<Finding<'a>>> {
    let mut written = problem.written_vars();
    for node in root.nodes() {
        written.extend(node.judgement.vars());
    }
    let mut checker = Checker {
        problem,
        style: &problem.system.style,
        lets: problem.lets(),
        used: problem.written_vars().into_iter().collect(),
        spare: Fresh::working(problem.system.notation(), written),
        solved: Default::default(),
        findings: vec![],
        budget: Budget::checking(),
    };
    if root.judgement.term().is_some_and(|term| term.same_shape(&problem.term)) {
        let wanted = match problem.system.algorithm {
            Algorithm::Constraints | Algorithm::W => Wanted::exactly(problem.context.clone()),
            Algorithm::Rules | Algorithm::Subtyping => Wanted::Solving(problem.context.clone()),
            Algorithm::Mitchell => Wanted::Anything,
        };
        let assumed = root.judgement.outcome().map_or(&[][..], Outcome::coercions);
        checker.visit(root, Place { term: problem.term.clone(), wanted, pinned: vec![], path: vec![] }, assumed)?;
    }
    Ok(checker.findings)
}

pub(super) struct Checker<'a> {
    pub problem: &'a Problem,
    pub style: &'a Style,
    pub lets: Lets,
    /// Variables that are no longer fresh.
    pub used: FxHashSet<TyVar>,
    /// Names for fresh variables in messages.
    pub spare: Fresh,
    /// Types of the problem, and what a declarative derivation has made of them.
    pub solved: (Vec<Type>, Vec<Type>),
    findings: Vec<Finding<'a>>,
    pub budget: Budget,
}

struct Place {
    term: Term,
    wanted: Wanted,
    pinned: Vec<Type>,
    path: Vec<usize>,
}

/// One node, with its premises in the order of its rule.
pub(super) struct Node<'a> {
    pub context: Context,
    pub term: Term,
    pub outcome: &'a Outcome,
    /// The variables that annotations outside the term share with it.
    pub pinned: Vec<Type>,
    pub premises: Vec<Premise<'a>>,
}

pub(super) struct Premise<'a> {
    /// The name that it may newly use.
    pub binder: Option<Name>,
    pub term: Term,
    pub claim: Option<&'a Claim>,
    /// Set by the rule, as far as the premises before it allow.
    pub wanted: Wanted,
    /// What the rule has applied to the annotations by then.
    pub applied: Subst,
}

impl<'a> Premise<'a> {
    pub fn outcome(&self) -> Option<&'a Outcome> {
        self.claim?.judgement.outcome()
    }

    pub fn ty(&self) -> Option<&'a Type> {
        self.outcome()?.ty()
    }

    pub fn context(&self) -> Option<&'a Context> {
        self.claim?.judgement.context()
    }
}

/// A step that is wrong, or a limit that kept the checker from knowing.
pub(super) enum Objection {
    Flaw(Flaw),
    Limit(Error),
}

pub(super) type Checked<T = ()> = Result<T, Objection>;

impl From<Error> for Objection {
    fn from(error: Error) -> Self {
        Objection::Limit(error)
    }
}

fn flaw_of(checked: Checked) -> Result<Option<Flaw>> {
    match checked {
        Ok(()) => Ok(None),
        Err(Objection::Flaw(flaw)) => Ok(Some(flaw)),
        Err(Objection::Limit(error)) => Err(error),
    }
}

impl<'a> Checker<'a> {
    pub fn object<T>(&self, mistake: impl Into<Option<Mistake>>, template: &str, items: &[&dyn Print]) -> Checked<T> {
        Err(Objection::Flaw(Flaw::new(mistake, self.style.say(template, items))))
    }

    pub fn require<T>(&self, part: Option<T>, premise: &Premise) -> Checked<T> {
        part.map_or_else(
            || self.object(Mistake::MissingPremise, "The rule needs a premise that types {}.", &[&premise.term]),
            Ok,
        )
    }

    /// With unused names in place of placeholders, for a message.
    pub fn named<T: Types>(&self, item: &T) -> T {
        item.apply(&self.spare.clone().renaming(item.vars().into_iter().filter(is_placeholder)))
    }

    pub fn claim_fresh(&mut self, vars: impl IntoIterator<Item = TyVar>) -> Checked {
        let stale: Vec<TyVar> = vars.into_iter().filter(|var| !self.used.insert(var.clone())).collect();
        stale.first().map_or(Ok(()), |var| {
            self.object(Mistake::NotFresh, "{} should be fresh here, but it is in use elsewhere.", &[var])
        })
    }

    fn visit(&mut self, top: &'a Claim, place: Place, assumed: &[Coercion]) -> Result<()> {
        let Some(written) = top.judgement.context() else { return Ok(()) };
        self.budget.spend(top.judgement.weight().saturating_add(place.term.size()))?;
        let mut flaws = Vec::new();
        let context = self.check_context(written, &place.wanted);
        let context = match context {
            Ok(context) => context,
            Err(objection) => {
                flaws.extend(flaw_of(Err(objection))?.map(|flaw| (top.line, flaw)));
                written.clone()
            }
        };
        let mut claim = top;
        while self.problem.system.algorithm == Algorithm::Subtyping
            && let Some(inner) = super::entailment::coerced(claim)
        {
            flaws.extend(flaw_of(self.check_coerce(claim, inner, assumed))?.map(|flaw| (claim.line, flaw)));
            claim = inner;
        }
        let Some((_, term, outcome)) = claim.judgement.parts() else { return Ok(()) };
        let mut note = |checked| flaw_of(checked).map(|flaw| flaws.extend(flaw.map(|flaw| (claim.line, flaw))));
        let term = if term.same_shape(&place.term) {
            annotated_like(term, &place.term)
        } else {
            note(self.object(Mistake::WrongTerm, "This premise should be about {}.", &[&place.term]))?;
            place.term
        };
        let (operands, applied) = (term.children().count(), by_application(&term, claim));
        // An operand keeps the place that it has under the primitive's own rule.
        let branch = |index| if applied.is_some() { operands - index } else { index };
        let term = applied.clone().unwrap_or(term);
        let (premises, extra) = self.premises(claim, &term)?;
        let mut node = Node { context, term, outcome, pinned: place.pinned, premises };
        note(match self.problem.system.algorithm {
            Algorithm::Constraints => self.check_constrained(&mut node),
            Algorithm::Rules => self.check_declarative(&mut node),
            Algorithm::Subtyping => self.check_declarative(&mut node).and_then(|()| self.check_assumed(claim, assumed)),
            Algorithm::W => self.check_w(&mut node),
            Algorithm::Mitchell => self.check_principal(&node),
        })?;
        if let Some(extra) = extra {
            note(self.object(Mistake::MissingPremise, "The rule has no premise {}.", &[&extra.judgement]))?;
        }
        note(self.check_label(claim, Rule::of(&node.term, self.style.family)))?;
        self.findings.push(Finding { claim: top, path: place.path.clone(), flaw: flaws.into_iter().next() });

        for (index, premise) in node.premises.into_iter().enumerate() {
            let Some(claim) = premise.claim else { continue };
            let pinned =
                distinct(node.pinned.iter().cloned().chain(node.term.vars_beside(index))).apply(&premise.applied);
            let path = place.path.iter().copied().chain([branch(index)]).collect();
            self.visit(
                claim,
                Place { term: premise.term.apply(&premise.applied), wanted: premise.wanted, pinned, path },
                assumed,
            )?;
        }
        Ok(())
    }

    pub fn check_label(&self, claim: &Claim, rule: Rule) -> Checked {
        match claim.label.as_ref().filter(|label| !self.style.accepts_label(rule, label)) {
            Some(label) => {
                let message = format!("This step is by {}, not {}.", self.style.rule(rule), excerpt(label));
                Err(Objection::Flaw(Flaw::new(Mistake::WrongRule, message)))
            }
            None => Ok(()),
        }
    }

    /// Gives each premise of the rule the claim about its term, in whatever order they were written.
    fn premises(&self, claim: &'a Claim, term: &Term) -> Result<(Vec<Premise<'a>>, Option<&'a Claim>)> {
        let premise =
            |(binder, term)| Premise { binder, term, claim: None, wanted: Wanted::Anything, applied: Subst::default() };
        let mut premises: Vec<Premise> = self.lets.premises(term)?.into_iter().map(premise).collect();
        let mut unplaced: Vec<&Claim> = claim.premises.iter().filter(|it| it.judgement.term().is_some()).collect();
        for premise in &mut premises {
            let place =
                unplaced.iter().enumerate().find_map(|(place, claim)| Some((place, renamed_for(premise, claim)?)));
            if let Some((place, (binder, term))) = place {
                (premise.binder, premise.term, premise.claim) = (binder, term, Some(unplaced.remove(place)));
            }
        }
        // What is left over is taken for a miscopied premise.
        let mut unplaced = unplaced.into_iter();
        premises
            .iter_mut()
            .filter(|premise| premise.claim.is_none())
            .for_each(|premise| premise.claim = unplaced.next());
        Ok((premises, unplaced.next()))
    }
}

/// `succ t` as an application, if `claim` types the constant `succ` by itself, as many books do.
fn by_application(term: &Term, claim: &Claim) -> Option<Term> {
    let applied = term.as_application()?;
    let is_function = |other: &Term| applied.children().next().is_some_and(|function| function.same_shape(other));
    let mut subjects = claim.premises.iter().filter_map(|premise| premise.judgement.term());
    (subjects.any(is_function) && !term.children().any(is_function)).then_some(applied)
}

/// The premise's binder and term as `claim` names them, if it is about that term.
fn renamed_for(premise: &Premise, claim: &Claim) -> Option<(Option<Name>, Term)> {
    let (context, term, _) = claim.judgement.parts()?;
    if term.same_shape(&premise.term) {
        return Some((premise.binder.clone(), premise.term.clone()));
    }
    let (old, ends) = (premise.binder.as_ref()?, [context.names().last()?, context.names().next()?]);
    let mut renamed = ends
        .into_iter()
        .filter(|new| !premise.term.uses(new))
        .map(|new| (new, premise.term.substitute(old, &Term::var(new.clone()))));
    renamed.find(|(_, own)| own.same_shape(term)).map(|(new, own)| (Some(new.clone()), own))
}

/// The writer's names with the question's annotations, which a writer may leave out or fill in.
fn annotated_like(written: &Term, model: &Term) -> Term {
    if written == model {
        return model.clone();
    }
    let models: Vec<&Term> = model.children().collect();
    let term = written.map_children(|index, child| annotated_like(child, models[index]));
    match (term.kind(), term.binder(), model.binder()) {
        (TermKind::Abs(..) | TermKind::Let(..), Some((name, _)), Some((_, annotation))) => {
            term.with_binder(name.clone(), annotation.cloned())
        }
        _ => term,
    }
}
