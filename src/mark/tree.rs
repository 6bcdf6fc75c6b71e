//! Derivations, and derivations with blanks.

use super::{Earlier, Footing, Judged, Marker, diff};
use crate::error::Result;
use crate::exercise::{Part, TermTask};
use crate::rules::{self, Claim, Finding, Flaw, Mistake};
use crate::syntax::renaming::{Renaming, same_set};
use crate::syntax::{Judgement, Outcome, Rule, Types};
use crate::system::Algorithm;
use crate::trace::{Derivation, Typing};

/// The key's node for each place in the term, with uses of Coerce counted as the checker counts them.
fn places<'a>(node: &'a Derivation, path: Vec<usize>, all: &mut Vec<(Vec<usize>, &'a Judgement)>) {
    all.push((path.clone(), &node.judgement));
    let own = if node.rule == Rule::Coerce { &node.premises[0] } else { node };
    own.premises.iter().enumerate().for_each(|(index, premise)| places(premise, [&path[..], &[index]].concat(), all));
}

fn is_same(first: &Judgement, second: &Judgement) -> bool {
    let (Some((first_context, _, first)), Some((second_context, _, second))) = (first.parts(), second.parts()) else {
        return first == second;
    };
    let covers = |one: &crate::syntax::Context, other: &crate::syntax::Context| {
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

impl Marker<'_> {
    pub(super) fn tree(&mut self, task: &TermTask, claim: &Claim) -> Result<Judged> {
        let mut findings = rules::review_tree(&task.problem, claim)?;
        let Some(root) = findings.first_mut() else {
            let misread = claim
                .judgement
                .term()
                .is_some_and(|term| super::slips::misreadings(&task.problem.term).iter().any(|it| it.same_shape(term)));
            let mistake = if misread { Mistake::MisreadTerm } else { Mistake::WrongTerm };
            return Ok(Judged::wrong(
                mistake,
                self.say("This tree is about another term. The question's is {}.", &[&task.problem.term]),
            ));
        };
        if root.flaw.is_none() {
            root.flaw = self.root_flaw(task, &claim.judgement)?.map(|flaw| (claim.line, flaw));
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
        let unaided = Marker { own: Default::default(), ..*self };
        let judged = match (&problem.goal, &task.inference.result) {
            (Some(goal), _) if !goal.same(ty) => {
                Judged::wrong(None, self.say("The question asks for a derivation of the type {}.", &[goal]))
            }
            (Some(_), Ok(_)) if problem.system.algorithm == Algorithm::Rules => Judged::correct(),
            _ => unaided.typing(task, Part::Typing, &typing)?,
        };
        Ok(judged.flaws.into_iter().next().map(|(_, flaw)| flaw))
    }

    fn flawed_tree(&self, task: &TermTask, mut findings: Vec<Finding>, key: &[(Vec<usize>, &Judgement)]) -> Judged {
        let model =
            |finding: &Finding| key.iter().find(|(path, _)| *path == finding.path).map(|(_, judgement)| *judgement);
        let declarative = matches!(task.problem.system.algorithm, Algorithm::Rules | Algorithm::Subtyping);
        let mut renaming = Renaming::fixing(if declarative { vec![] } else { task.problem.unknowns() });
        // Names are learned from sound nodes first, since a slip may be in a name.
        for sound in [true, false] {
            for finding in findings.iter().filter(|finding| finding.flaw.is_none() == sound) {
                model(finding).inspect(|model| learn_names(&mut renaming, model, &finding.claim.judgement));
            }
        }
        let (root, key_root) =
            (&findings[0].claim.judgement, key.first().map_or(&[][..], |(_, root)| root.constraints()));
        let renaming =
            crate::syntax::renaming::align(key_root, root.constraints(), &renaming).map_or(renaming, |it| it.renaming);
        let written = findings.iter().flat_map(|finding| finding.claim.judgement.vars()).collect();
        let into_theirs = renaming.completed(key.iter().flat_map(|(_, judgement)| judgement.vars()), &written);
        let in_their_names: Vec<Option<Judgement>> =
            findings.iter().map(|finding| Some(model(finding)?.apply(&into_theirs))).collect();
        let is_keys: Vec<bool> = findings
            .iter()
            .zip(&in_their_names)
            .map(|(it, model)| model.as_ref().is_some_and(|model| is_same(model, &it.claim.judgement)))
            .collect();

        // A judgement that is the key's does not fit a neighbour that was miscopied. That slip has been paid for.
        let slipped: Vec<Vec<usize>> = findings
            .iter()
            .zip(&is_keys)
            .filter(|(it, right)| it.flaw.is_some() && !**right)
            .map(|(it, _)| it.path.clone())
            .collect();
        let is_above = |low: &[usize], high: &[usize]| high.len() == low.len() + 1 && high.starts_with(low);
        for (finding, _) in findings.iter_mut().zip(&is_keys).filter(|(_, right)| **right) {
            let is_own = |(_, flaw): &(usize, Flaw)| {
                matches!(flaw.mistake, Some(Mistake::WrongRule | Mistake::WrongTerm | Mistake::MissingPremise))
            };
            if slipped.iter().any(|other| is_above(other, &finding.path) || is_above(&finding.path, other)) {
                finding.flaw.take_if(|flaw| !is_own(flaw));
            }
        }

        // A right judgement that lacks a premise loses the premise's share, and not its own as well.
        let only_lacks = |finding: &Finding| {
            finding.claim.premises.len() < key.iter().filter(|(path, _)| is_above(&finding.path, path)).count()
        };
        let sound =
            findings.iter().zip(&is_keys).filter(|(it, right)| it.flaw.is_none() || **right && only_lacks(it)).count();
        let total = key.len().max(findings.len());
        let line_of = |judgement: &Judgement, finding: &Finding| {
            format!("{}{}", "  ".repeat(finding.path.len().min(20)), self.style.text(judgement))
        };
        let (mut yours, mut ours) = (Vec::new(), Vec::new());
        for ((finding, model), right) in
            findings.iter().zip(in_their_names).zip(is_keys).filter(|((it, _), _)| it.flaw.is_some()).take(3)
        {
            if let Some(mut model) = model.filter(|_| !right) {
                if let Some(Outcome::Constrained { constraints, .. }) = model.outcome_mut() {
                    *constraints = diff::ordered_like(constraints, finding.claim.judgement.constraints());
                }
                yours.push(line_of(&finding.claim.judgement, finding));
                ours.push(line_of(&model, finding));
            }
        }
        Judged {
            credit: sound.min(total - 1) as f64 / total as f64,
            follows: false,
            flaws: findings
                .into_iter()
                .filter_map(|finding| finding.flaw)
                .map(|(line, flaw)| (Some(line), flaw))
                .collect(),
            diff: (!yours.is_empty()).then(|| diff::lines(&yours, &ours)),
        }
    }

    /// A blank is right if the tree passes the checker with it in place.
    pub(super) fn blanks(&self, task: &TermTask, filled: &[(usize, Judgement)]) -> Result<Judged> {
        let Some(derivation) = &task.inference.derivation else { return Ok(self.unlike(Part::Blanks)) };
        let (blanks, nodes) = (&self.question.spec.blanks, derivation.nodes());
        let given =
            |blank: usize| if filled.len() == nodes.len() { filled.get(blanks[blank]) } else { filled.get(blank) };
        let mut judged = Judged::default();
        let (mut yours, mut ours) = (Vec::new(), Vec::new());
        for (blank, &place) in blanks.iter().enumerate() {
            let Some((line, judgement)) = given(blank) else {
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
