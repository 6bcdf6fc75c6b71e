//! The rule checker passes every derivation, and none with one node spoiled.

use super::{any_problem, assert_share, described};
use crate::infer;
use crate::rules::{Claim, review_tree};
use crate::syntax::print::canonical;
use crate::syntax::{Base, Coercion, Equation, Judgement, Name, Outcome, Relation, Type};
use crate::system::Problem;
use crate::testing::{Random, for_cases};

fn objection(problem: &Problem, tree: &Claim) -> Option<String> {
    let findings = review_tree(problem, tree).unwrap();
    let flaw = findings.iter().find_map(|finding| finding.flaw.as_ref());
    flaw.map(|(line, flaw)| format!("line {line}: {}", flaw.message)).or(findings.is_empty().then(String::new))
}

fn node_at(tree: &mut Claim, line: usize) -> &mut Claim {
    match tree.premises.iter().rposition(|premise| premise.line <= line) {
        Some(index) => node_at(&mut tree.premises[index], line),
        None => tree,
    }
}

/// Makes the node wrong with a base type and a name that the problem lacks, so that it cannot be right by chance.
fn spoil(node: &mut Claim, random: &mut Random) {
    let alien = Type::base(Base("Alien".into()));
    let typed_premise = node.premises.iter().position(|premise| premise.judgement.term().is_some());
    match (random.below(5), &mut node.judgement, typed_premise) {
        (0, ..) => node.label = Some("Nonsense".into()),
        (_, Judgement::Entails(goal), _) => *goal = Coercion::new(alien, goal.sup.clone()),
        (1, _, Some(place)) => drop(node.premises.remove(place)),
        (2, Judgement::Term { context, outcome, .. }, _) if *outcome != Outcome::Failed => {
            *context = context.with(&Name::new("alien"), alien);
        }
        (3, Judgement::Term { outcome: Outcome::Constrained { ty, constraints, .. }, .. }, _) => {
            constraints.push(Equation::new(ty.clone(), alien));
        }
        (_, Judgement::Term { outcome, .. }, _) => match outcome.ty_mut() {
            Some(ty) => *ty = alien,
            None => *outcome = Outcome::Typed(alien),
        },
    }
}

#[test]
fn a_derivation_passes_until_one_node_is_spoiled() {
    let mut derived = 0;
    let cases = for_cases(600, |random| {
        let problem = any_problem(random);
        let Some(derivation) = infer::traced(&problem).unwrap().derivation else { return };
        let tree = Claim::of(&derivation, &problem.system.style);
        assert_eq!(objection(&problem, &tree), None, "{}", described(&problem));
        derived += 1;
        for _ in 0..3 {
            let (mut spoiled, line) = (tree.clone(), 1 + random.below(tree.nodes().len()));
            let node = node_at(&mut spoiled, line);
            // Where nothing else fixes a type, as in `nil; 0`, another one is just as right.
            let is_free =
                node.judgement.ty().is_some_and(Type::is_atom) && problem.system.style.family.prefix().len() < 3;
            let before = node.judgement.clone();
            spoil(node, random);
            if is_free && node.judgement.ty() != before.ty() && leaves_type_open(&before) {
                continue;
            }
            let node = canonical(&node.judgement);
            assert!(objection(&problem, &spoiled).is_some(), "{}\nline {line}: {node}", described(&problem));
        }
    });
    assert_share("with a derivation", derived, cases, 70);
}

fn leaves_type_open(judgement: &Judgement) -> bool {
    let scheme = judgement.parts().and_then(|(context, term, _)| crate::rules::schema::leaf(context, term));
    scheme.is_some_and(|scheme| scheme.ty.as_var().is_some_and(|var| scheme.vars.contains(var)))
}
