//! Builds one tree from indented lines, and puts the pieces of a split tree together.

use super::reading::{Read, Unreadable};
use super::{Line, definitions, labels, numbered};
use crate::error::{Error, excerpt};
use crate::limits;
use crate::rules::Claim;
use crate::syntax::read::Reader;
use crate::syntax::{Judgement, RuleFamily, Style, Term, TermKind};

/// A node as it was written.
struct Written {
    line: usize,
    /// The name that it is given, or that it refers to if it has no judgement.
    name: Option<String>,
    judgement: Option<Judgement>,
    /// Whether its type was written with quantifiers.
    is_scheme: bool,
    label: Option<String>,
    premises: Vec<Written>,
}

pub fn read(lines: &[Line], reader: &mut Reader, style: &Style) -> Read<Claim> {
    let first_line = lines.first().map_or(0, |line| line.number);
    if lines.len() > limits::ANSWER_LINES {
        return Err(Unreadable::at(first_line, Error::limit("nodes in one tree", limits::ANSWER_LINES)));
    }
    let listed = numbered::indented(lines, style).transpose()?;
    let mut roots = forest(listed.as_deref().unwrap_or(lines), reader, style)?;
    // The whole tree is the piece about the largest term, wherever it stands.
    let size = |root: &Written| root.judgement.as_ref().and_then(Judgement::term).map_or(0, |term| term.size());
    let main = (0..roots.len()).rev().max_by_key(|&index| (roots[index].name.is_none(), size(&roots[index])));
    let main = main.ok_or_else(|| {
        Unreadable::at(first_line, Error::new("there is no judgement here").hint("write `context |- term : type`"))
    })?;
    let root = roots.remove(main);
    let mut pieces = Pieces { roots, open: vec![], nodes: 0 };
    let claim = pieces.assemble(&root, 0)?;
    match pieces.roots.iter().find(|piece| piece.name.is_none()) {
        Some(loose) => {
            let error = Error::new("this judgement is not a premise of any other");
            Err(Unreadable::at(loose.line, error.hint("write the conclusion first, and indent each premise under it")))
        }
        None => Ok(claim),
    }
}

fn forest(lines: &[Line], reader: &mut Reader, style: &Style) -> Read<Vec<Written>> {
    let (mut roots, mut open) = (Vec::new(), Vec::<(usize, Written)>::new());
    let mut close_down_to = |open: &mut Vec<(usize, Written)>, indent: usize| {
        while let Some((_, node)) = open.pop_if(|(own, _)| *own >= indent) {
            match open.last_mut() {
                Some((_, parent)) => parent.premises.push(node),
                None => roots.push(node),
            }
        }
    };
    let mut awaited = None;
    for line in lines.iter().filter(|line| !labels::is_remark(&line.text)) {
        let (name, text) = split_name(&line.text);
        let reference = reference(labels::split_by(text).0);
        if name.is_some() {
            close_down_to(&mut open, 0);
        }
        if text.is_empty() {
            awaited = name;
        } else if reference.is_some() && open.first().is_none_or(|(indent, _)| line.indent <= *indent) {
            close_down_to(&mut open, 0);
            awaited = reference;
        } else if reference.is_some() || !(labels::is_side_condition(text) || is_lookup(line, &open)) {
            close_down_to(&mut open, line.indent);
            let (text, label) = labels::split_rule(text, style);
            let bare = without_quantifiers(text).filter(|_| style.family == RuleFamily::Declarative);
            let read = || reader.judgement(&bare.as_deref().unwrap_or(text).replace('\n', " "), style.family);
            let (judgement, is_scheme) = (reference.is_none().then(read).transpose(), bare.is_some());
            let judgement = judgement.map_err(|error| Unreadable::in_text(line.number, text, error))?;
            let name = reference.or(name).or(awaited.take());
            open.push((
                line.indent,
                Written {
                    line: line.number,
                    name,
                    judgement,
                    is_scheme,
                    label: label.map(Into::into),
                    premises: vec![],
                },
            ));
        }
    }
    close_down_to(&mut open, 0);
    Ok(roots)
}

/// `x : T` over a judgement about `x`, with the `∈ Γ` left out.
fn is_lookup(line: &Line, open: &[(usize, Written)]) -> bool {
    let parent = open.iter().rev().find(|(indent, _)| *indent < line.indent);
    let term = parent.and_then(|(_, node)| node.judgement.as_ref()?.term());
    matches!(term.map(Term::kind), Some(TermKind::Var(name)) if line.text.split_once(':').is_some_and(|(own, _)| own.trim() == name.0))
        && !labels::is_judgement(&line.text)
}

/// The judgement with the body of its scheme for a type, if it ends in a scheme.
fn without_quantifiers(text: &str) -> Option<String> {
    let turnstile = text.find("|-").or_else(|| text.find('⊢'))?;
    let start = turnstile + ["∀", "forall "].iter().filter_map(|sign| text[turnstile..].find(sign)).min()?;
    let last = start + ["∀", "forall "].iter().filter_map(|sign| text[start..].rfind(sign)).max()?;
    Some(format!("{}{}", &text[..start], &text[last + text[last..].find('.')? + 1..]))
}

/// `D1 = judgement`, or `D1 =` or `D1:` with the tree below.
fn split_name(text: &str) -> (Option<String>, &str) {
    if let Some(name) = text.strip_suffix(':').and_then(reference) {
        return (Some(name), "");
    }
    match definitions::split(text) {
        Some((name, rest)) if rest.is_empty() || labels::is_judgement(rest) => (Some(name), rest),
        _ => (None, text),
    }
}

/// `D1`, `(1)` or `(*)`.
fn reference(text: &str) -> Option<String> {
    let inner = text
        .strip_prefix(['(', '['])
        .and_then(|rest| rest.strip_suffix([')', ']']))
        .filter(|inner| (1..8).contains(&inner.len()));
    (text.len() < 30).then(|| definitions::as_name(inner.unwrap_or(text)).or(inner.map(Into::into)))?
}

struct Pieces {
    roots: Vec<Written>,
    /// The names of the pieces being put in.
    open: Vec<Option<String>>,
    nodes: usize,
}

impl Pieces {
    fn assemble(&mut self, node: &Written, depth: usize) -> Read<Claim> {
        self.nodes += 1;
        if self.nodes > limits::ANSWER_LINES {
            return Err(Unreadable::at(node.line, Error::limit("nodes in one tree", limits::ANSWER_LINES)));
        }
        // A name stands for a piece, and an open leaf reappears as the root of one.
        let continues = |piece: &Written| match (&node.judgement, &piece.judgement) {
            (None, _) => piece.name == node.name,
            (Some(own), Some(theirs)) => {
                node.premises.is_empty()
                    && (own == theirs
                        || piece.name.is_none() && own.term() == theirs.term() && own.context() == theirs.context())
            }
            _ => false,
        };
        let refers = match (&node.judgement, &node.premises[..]) {
            (Some(own), [only]) if only.judgement.is_none() => {
                self.roots.iter().position(|it| it.name == only.name && it.judgement.as_ref() == Some(own))
            }
            _ => self.roots.iter().position(continues),
        };
        if let Some(place) = refers.filter(|_| depth > 0) {
            let piece = self.roots.remove(place);
            self.open.push(piece.name.clone());
            let claim = self.assemble(&piece, depth + 1);
            self.open.pop();
            // A named piece may be used again, but not inside itself.
            self.roots.extend(piece.name.is_some().then_some(piece));
            return claim;
        }
        // Some books have Gen and Inst as steps of their own, where our Let and Var take them in.
        if let ([only], Some(term)) = (&node.premises[..], node.judgement.as_ref().and_then(Judgement::term))
            && only.judgement.as_ref().and_then(Judgement::term) == Some(term)
        {
            if let (true, true, Some(judgement)) = (only.is_scheme, only.premises.is_empty(), node.judgement.clone()) {
                return Ok(Claim { judgement, label: None, line: node.line, premises: vec![] });
            }
            if node.is_scheme && only.judgement == node.judgement {
                return self.assemble(only, depth + 1);
            }
        }
        let judgement = node.judgement.clone().ok_or_else(|| {
            let name = excerpt(node.name.as_deref().unwrap_or_default());
            let error = Error::new(match self.open.contains(&node.name) {
                true => format!("`{name}` is part of itself"),
                false => format!("no subderivation is called `{name}`"),
            });
            Unreadable::at(node.line, error.hint("write `where D1 =`, and the tree under it"))
        })?;
        let premises = node.premises.iter().map(|premise| self.assemble(premise, depth + 1)).collect::<Read<_>>()?;
        Ok(Claim { judgement, label: node.label.clone(), line: node.line, premises })
    }
}
