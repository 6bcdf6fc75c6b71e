//! Derivations, and derivations with blanks.

use super::{Earlier, Footing, Judged, Marker, diff, slips};
use crate::answer::Filled;
use crate::error::Result;
use crate::exercise::{Part, TermTask};
use crate::rules::{self, Claim, Finding, Flaw, Mistake};
use crate::syntax::renaming::{Renaming, align, same_set};
use crate::syntax::{Coercion, Context, Judgement, Outcome, Relation, Rule, Types, distinct};
use crate::system::Algorithm;
use crate::trace::{Derivation, Typing};

/// How many wrong judgements the diff shows.
const DIFFED_NODES: usize = 3;

/// A judgement, with the premise to take at each node on the way to it from the root.
type Place<'a> = (Vec<usize>, &'a Judgement);

/// The key's node for each place in the term, with uses of Coerce counted as the checker counts them.
fn places<'a>(node: &'a Derivation, path: Vec<usize>, all: &mut Vec<Place<'a>>) {
    all.push((path.clone(), &node.judgement));
    let own = if node.rule == Rule::Coerce { &node.premises[0] } else { node };
    own.premises.iter().enumerate().for_each(|(index, premise)| places(premise, [&path[..], &[index]].concat(), all));
}

fn is_same(first: &Judgement, second: &Judgement) -> bool {
    let (Some((first_context, _, first)), Some((second_context, _, second))) = (first.parts(), second.parts()) else {
        return first == second;
    };
    let covers = |one: &Context, other: &Context| {
        one.names().all(|name| one.get(name).zip(other.get(name)).is_some_and(|(a, b)| a.same(b).unwrap_or(false)))
    };
    let same_outcome = match (first, second) {
        (Outcome::Returned(first, _), Outcome::Returned(second, _)) => first.same(second),
        _ => same_set(first.constraints(), second.constraints()),
    };
    let same_type = first.ty().zip(second.ty()).map_or(first == second, |(a, b)| a.same(b));
    same_type && same_outcome && covers(first_context, second_context) && covers(second_context, first_context)
}

fn learn_names(renaming: &mut Renaming, key: &Judgement, written: &Judgement) {
    if let Some((ours, theirs)) = key.context().zip(written.context()) {
        let newest = ours.names().last().and_then(|name| ours.get(name).zip(theirs.get(name)));
        newest.inspect(|(ours, theirs)| renaming.extend_loosely(&ours.skeleton(), &theirs.skeleton()));
    }
    key.ty().zip(written.ty()).inspect(|(ours, theirs)| renaming.extend_loosely(ours, theirs));
}

/// A node of the student's tree, beside the key's at the same place.
struct Compared<'a> {
    finding: Finding<'a>,
    /// In the student's names.
    model: Option<Judgement>,
    is_keys: bool,
}

impl Compared<'_> {
    fn has_slipped(&self) -> bool {
        self.finding.flaw.is_some() && !self.is_keys
    }
}

fn beside_key<'a>(task: &TermTask, findings: Vec<Finding<'a>>, key: &[Place]) -> Vec<Compared<'a>> {
    let model = |finding: &Finding| key.iter().find(|(path, _)| *path == finding.path).map(|(_, judgement)| *judgement);
    let solves_unknowns = matches!(task.problem.system.algorithm, Algorithm::Rules | Algorithm::Subtyping);
    let mut renaming = Renaming::fixing(if solves_unknowns { vec![] } else { task.problem.unknowns() });
    // Names are learned from sound nodes first, since a slip may be in a name.
    let (sound, flawed): (Vec<&Finding>, Vec<&Finding>) = findings.iter().partition(|finding| finding.flaw.is_none());
    for finding in sound.into_iter().chain(flawed) {
        model(finding).inspect(|model| learn_names(&mut renaming, model, &finding.claim.judgement));
    }
    let (ours, theirs) =
        (key.first().map_or(&[][..], |(_, root)| root.constraints()), findings[0].claim.judgement.constraints());
    let renaming = align(ours, theirs, &renaming).map_or(renaming, |alignment| alignment.renaming);
    let written = findings.iter().flat_map(|finding| finding.claim.judgement.vars()).collect();
    let into_theirs = renaming.completed(key.iter().flat_map(|(_, judgement)| judgement.vars()), &written);
    let compared = |finding: Finding<'a>| {
        let model = model(&finding).map(|model| model.apply(&into_theirs));
        Compared {
            is_keys: model.as_ref().is_some_and(|model| is_same(model, &finding.claim.judgement)),
            model,
            finding,
        }
    };
    findings.into_iter().map(compared).collect()
}

fn is_premise_of(conclusion: &[usize], path: &[usize]) -> bool {
    path.len() == conclusion.len() + 1 && path.starts_with(conclusion)
}

/// A judgement that is the key's does not fit a neighbour that was miscopied. That slip has been paid for.
fn forgive_neighbours(nodes: &mut [Compared]) {
    let slipped: Vec<Vec<usize>> =
        nodes.iter().filter(|node| node.has_slipped()).map(|node| node.finding.path.clone()).collect();
    for Compared { finding, .. } in nodes.iter_mut().filter(|node| node.is_keys) {
        if slipped.iter().any(|other| is_premise_of(other, &finding.path) || is_premise_of(&finding.path, other)) {
            finding.flaw.take_if(|(_, flaw)| {
                !matches!(flaw.mistake, Some(Mistake::WrongRule | Mistake::WrongTerm | Mistake::MissingPremise))
            });
        }
    }
}

impl Marker<'_> {
    pub(super) fn tree(&mut self, task: &TermTask, claim: &Claim) -> Result<Judged> {
        let mut findings = rules::review_tree(&task.problem, claim)?;
        let has_slip = findings.iter().any(|finding| finding.flaw.is_some());
        let Some(root) = findings.first_mut() else {
            let misread = claim
                .judgement
                .term()
                .is_some_and(|term| slips::misreadings(&task.problem.term).iter().any(|it| it.same_shape(term)));
            let mistake = if misread { Mistake::MisreadTerm } else { Mistake::WrongTerm };
            return Ok(Judged::wrong(
                mistake,
                self.say("This tree is about another term. The question's is {}.", &[&task.problem.term]),
            ));
        };
        if root.flaw.is_none() {
            // A type that the term does not have comes of a slip higher up, which is paid for there.
            let is_carried = has_slip && task.problem.goal.is_none() && task.inference.result.is_ok();
            let is_own = |flaw: &Flaw| !is_carried || flaw.mistake == Some(Mistake::TooSpecific);
            root.flaw = self.root_flaw(task, &claim.judgement)?.filter(is_own).map(|flaw| (claim.line, flaw));
        }
        let mut key = Vec::new();
        task.inference.derivation.iter().for_each(|derivation| places(derivation, vec![], &mut key));
        let is_whole = findings.iter().all(|finding| finding.flaw.is_none());
        let mut judged = if is_whole { Judged::correct() } else { self.flawed_tree(task, findings, &key) };
        // No tree of rules ends in an untypable term, however many of its steps are sound.
        if key.is_empty() {
            judged.credit = 0.0;
        }
        self.own.root = Some(Earlier { value: claim.judgement.clone(), footing: Footing::of(judged.credit) });
        Ok(judged)
    }

    /// A declarative tree can be sound and still not show what was asked.
    fn root_flaw(&self, task: &TermTask, root: &Judgement) -> Result<Option<Flaw>> {
        let problem = &task.problem;
        let (Some((context, _, outcome)), Some(ty), Algorithm::Rules | Algorithm::Subtyping) =
            (root.parts(), root.ty(), problem.system.algorithm)
        else {
            return Ok(None);
        };
        let typing = Typing { context: context.clone(), ty: ty.clone(), coercions: outcome.coercions().to_vec() };
        // The order of base types may be written into the set.
        let is_between_bases = |it: &Coercion| it.vars().is_empty() && it.sides().0.size() == 1;
        let assumed: Vec<Coercion> = typing.coercions.iter().filter(|it| !is_between_bases(it)).cloned().collect();
        let unaided = Marker { own: Default::default(), ..*self };
        let judged = match (&problem.goal, &task.inference.result) {
            (Some(goal), _) if !goal.same(ty) => {
                Judged::wrong(None, self.say("The question asks for a derivation of the type {}.", &[goal]))
            }
            (Some(_), Ok(key)) if key.coercions.is_empty() && !assumed.is_empty() => Judged::wrong(
                Mistake::ExtraConstraint,
                self.say("The question lets you assume no coercion, so derive {}.", &[&assumed]),
            ),
            (Some(_), Ok(_)) if problem.system.algorithm == Algorithm::Rules => Judged::correct(),
            _ => unaided.typing(task, Part::Typing, &typing)?,
        };
        Ok(judged.flaws.into_iter().next().map(|(_, flaw)| flaw))
    }

    fn flawed_tree(&self, task: &TermTask, findings: Vec<Finding>, key: &[Place]) -> Judged {
        let mut nodes = beside_key(task, findings, key);
        forgive_neighbours(&mut nodes);
        // A right judgement that lacks a premise loses the premise's share, and not its own as well.
        let lacks_premise = |it: &Finding| {
            it.claim.premises.len() < key.iter().filter(|(path, _)| is_premise_of(&it.path, path)).count()
        };
        let sound =
            nodes.iter().filter(|it| it.finding.flaw.is_none() || it.is_keys && lacks_premise(&it.finding)).count();
        let total = key.len().max(nodes.len());
        let diff = self.tree_diff(&nodes);
        let flaws = nodes.into_iter().filter_map(|node| node.finding.flaw).map(|(line, flaw)| (Some(line), flaw));
        Judged { credit: sound.min(total - 1) as f64 / total as f64, follows: false, flaws: flaws.collect(), diff }
    }

    fn tree_diff(&self, nodes: &[Compared]) -> Option<String> {
        let lines = |Compared { finding, model, .. }: &Compared| {
            let (written, mut model) = (&finding.claim.judgement, model.clone()?);
            if let Some(Outcome::Constrained { constraints, .. }) = model.outcome_mut() {
                *constraints = diff::ordered_like(constraints, written.constraints());
            }
            Some((self.style.text(written), self.style.text(&model)))
        };
        // The key may use Coerce at other places, so its judgement says nothing about a faulty use.
        let is_of_coerce =
            |it: &Finding| it.flaw.as_ref().is_some_and(|(_, flaw)| flaw.mistake == Some(Mistake::NotEntailed));
        let slipped = nodes.iter().filter(|node| node.has_slipped() && !is_of_coerce(&node.finding));
        let (yours, ours): (Vec<String>, Vec<String>) = slipped.filter_map(lines).take(DIFFED_NODES).unzip();
        (!yours.is_empty()).then(|| diff::lines(&yours, &ours))
    }

    /// A blank is right if the tree passes the checker with it in place.
    pub(super) fn blanks(&self, task: &TermTask, filled: &[Filled]) -> Result<Judged> {
        let Some(derivation) = &task.inference.derivation else { return Ok(self.unlike(Part::Blanks)) };
        let (blanks, nodes) = (&self.question.spec.blanks, derivation.nodes());
        let numbers = distinct(filled.iter().filter_map(|it| it.number).filter(|it| (1..=blanks.len()).contains(it)));
        let given = |blank: usize| match filled.len() {
            count if count == numbers.len() => filled.iter().find(|it| it.number == Some(blank + 1)),
            count if count == nodes.len() => filled.get(blanks[blank]),
            _ => filled.get(blank),
        };
        let mut judged = Judged::default();
        let (mut yours, mut ours) = (Vec::new(), Vec::new());
        for (blank, &place) in blanks.iter().enumerate() {
            let Some(Filled { line, judgement, .. }) = given(blank) else {
                judged.flaws.push((None, Flaw::new(None, format!("Blank {} is not filled in.", blank + 1))));
                continue;
            };
            let mut tree = Claim::of(derivation, self.style);
            tree.fill(place + 1, judgement);
            let findings = rules::review_tree(&task.problem, &tree)?;
            if !findings.is_empty() && findings.iter().all(|finding| finding.flaw.is_none()) {
                continue;
            }
            let own = findings.into_iter().filter_map(|finding| finding.flaw).find(|(at, _)| *at == place + 1);
            let flaw = own.map_or(Flaw::new(None, "It does not fit the judgements next to it."), |(_, flaw)| flaw);
            judged.flaws.push((Some(*line), Flaw::new(flaw.mistake, format!("Blank {}: {}", blank + 1, flaw.message))));
            yours.push(self.style.text(judgement));
            ours.push(self.style.text(&nodes[place].judgement));
        }
        judged.credit = 1.0 - judged.flaws.len() as f64 / blanks.len() as f64;
        judged.diff = (!yours.is_empty()).then(|| diff::lines(&yours, &ours));
        Ok(judged)
    }
}
