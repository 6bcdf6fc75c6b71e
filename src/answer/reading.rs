//! Reads the lines of a part as what that part asks for.

use super::evaluation::{self, EvalClaim};
use super::remarks::{self, Sieve};
use super::{Answer, Line, Submission, chains, definitions, labels, tree, verdicts};
use crate::error::{Error, ErrorKind, excerpt};
use crate::exercise::Part;
use crate::limits;
use crate::rules::{Claim, Move, StepClaim};
use crate::syntax::read::{Chain, Definitions, Reader, Typed, has_coercion, with_commas};
use crate::syntax::{Coercion, Equation, Judgement, Name, Relation, Scheme, Style, Term, Type};
use crate::trace::FailureKind;

#[derive(Clone, Debug)]
pub enum Reading {
    Tree(Claim),
    Judgements(Vec<Filled>),
    Equations(Option<Type>, Vec<Equation>),
    Coercions(Option<Type>, Vec<Coercion>),
    Steps(Vec<StepClaim>),
    Substitution(Chain),
    Typed(Typed<Coercion>),
    Scheme(Scheme),
    Term(Term),
    Evaluation(Vec<EvalClaim>),
    Number(usize),
    YesOrNo(bool),
    /// `none`, `untypable` or `stuck`.
    Negative(Option<FailureKind>),
}

/// A judgement for a blank.
#[derive(Clone, Debug)]
pub struct Filled {
    pub line: usize,
    /// The number that the student put before it.
    pub number: Option<usize>,
    pub judgement: Judgement,
}

#[derive(Clone, Debug)]
pub struct Unreadable {
    pub line: usize,
    pub error: Error,
}

pub(super) type Read<T> = Result<T, Unreadable>;

impl Unreadable {
    pub fn at(line: usize, error: Error) -> Self {
        Self { line, error }
    }

    /// Quotes the text from where reading stopped, since a column means little after macros are expanded.
    pub(super) fn in_text(line: usize, text: &str, error: Error) -> Self {
        let Some(start) = error.span().map(|span| span.within(text).start) else { return Self { line, error } };
        // A fault at a line's end lies with what follows it.
        let skipped = text[start..].find(|c: char| !c.is_whitespace()).unwrap_or(0);
        let (before, rest) = text.split_at(start + skipped);
        let shown = if rest.trim().is_empty() { before.lines().last() } else { rest.lines().next() };
        let place = if rest.trim().is_empty() { "after" } else { "at" };
        Self {
            line: line + before.matches('\n').count(),
            error: error.about(format_args!("{place} `{}`", excerpt(shown.unwrap_or_default().trim()))),
        }
    }
}

impl Submission {
    /// Reads each answer to one question. A name that one part defines serves the others too.
    /// `legend` has the names that the worksheet's tree defines, which `blanks` may use.
    pub fn read_question<'a>(
        &self,
        question: usize,
        style: &Style,
        legend: &Definitions,
        reader: impl Fn() -> Reader<'a>,
    ) -> Vec<(&Answer, Read<Reading>)> {
        let mut shared = Definitions::default();
        for (_, lines) in self.definitions.iter().filter(|(own, _)| own.is_none_or(|own| own == question)) {
            definitions::extract(lines, None, &mut shared);
        }
        let answers: Vec<&Answer> = self.answers.iter().filter(|answer| answer.question == question).collect();
        let split = |answer: &Answer| {
            let mut own = Definitions::default();
            (
                answer
                    .body
                    .as_ref()
                    .map(|lines| definitions::extract(lines, Some(answer.part), &mut own))
                    .map_err(Error::clone),
                own,
            )
        };
        let bodies: Vec<_> = answers.iter().map(|answer| split(answer)).collect();
        bodies.iter().rev().for_each(|(_, own)| shared.extend(own.clone()));
        let read = |(answer, (lines, own)): (&'_ Answer, (Result<Vec<Line>, Error>, Definitions))| {
            let mut lines = lines.map_err(|error| Unreadable::at(answer.line, error))?;
            let mut all = if answer.part == Part::Blanks { legend.clone() } else { Definitions::default() };
            all.extend(shared.clone());
            // `C = {..}` alone is the answer, and not only a name for it.
            if let (true, Some((_, last))) = (
                lines.is_empty(),
                own.iter().max_by_key(|(name, meaning)| (std::cmp::Reverse(name.len()), meaning.len(), *name)),
            ) {
                lines.push(Line { number: answer.line, indent: 0, text: last.clone() });
            }
            let own_bytes = Some(own.values().map(String::len).sum());
            all.extend(own);
            let written: usize = lines.iter().map(|line| line.text.len()).chain(own_bytes).sum();
            let attempt = |lines: &[Line]| {
                let reader: Reader<'_> =
                    reader().within(limits::SUBMISSION_SIZE / self.answers.len() as u64 + written as u64);
                read_part(answer, lines, &mut reader.with_definitions(&all), style)
            };
            attempt(&lines).or_else(|as_written| {
                let sieve = Sieve { part: answer.part, vocabulary: reader().vocabulary() };
                let is_mendable = as_written.error.kind() == ErrorKind::Input && written <= limits::REMARKED_BYTES;
                match is_mendable.then(|| sieve.mathematics(&lines)).flatten() {
                    Some(bare) => attempt(&bare),
                    None => Err(as_written),
                }
            })
        };
        answers.into_iter().zip(bodies).map(|(answer, body)| (answer, read((answer, body)))).collect()
    }
}

fn read_part(answer: &Answer, lines: &[Line], reader: &mut Reader, style: &Style) -> Read<Reading> {
    let first = lines.first().map_or(answer.line, |line| line.number);
    let whole = lines.iter().map(|line| line.text.as_str()).collect::<Vec<_>>().join("\n");
    let text = labels::without_introduction(whole.trim().trim_end_matches(['.', ',']));
    let unreadable = |error| Unreadable::in_text(first, text, error);
    let is_yes_or_no = matches!(answer.part, Part::IsUnifier | Part::MostGeneral | Part::IsSolution | Part::Principal);
    let sieve = Sieve { part: answer.part, vocabulary: reader.vocabulary() };
    let is_negative = verdicts::is_negative(text) || verdicts::is_denial(&whole) && !sieve.opens_with_type(text);
    let is_stuck = answer.part == Part::Value && text.to_lowercase().contains("stuck");
    let is_verdict =
        is_negative && answer.part != Part::Steps || is_stuck || is_yes_or_no || answer.part == Part::Error;
    let is_misleading =
        is_negative && !is_yes_or_no && verdicts::is_false_denial(&whole) || text.eq_ignore_ascii_case("n/a");
    if is_verdict && remarks::is_hedged(text) || is_misleading {
        return Err(unreadable(left_open()));
    }
    if is_negative && !is_yes_or_no && answer.part != Part::Steps || is_stuck {
        return Ok(Reading::Negative(verdicts::reason(text)));
    }
    Ok(match answer.part {
        Part::Derivation => Reading::Tree(tree::read(lines, reader, style)?),
        Part::Blanks => Reading::Judgements(lines.iter().map(|line| filled(line, reader, style)).collect::<Read<_>>()?),
        Part::Steps => Reading::Steps(steps(lines, reader)?),
        Part::Constraints => {
            typed_set(text, reader).map(|(ty, set)| Reading::Equations(ty, set)).map_err(unreadable)?
        }
        Part::Coercions | Part::Simplified => {
            typed_set(text, reader).map(|(ty, set)| Reading::Coercions(ty, set)).map_err(unreadable)?
        }
        Part::Matching if has_coercion(text) => {
            typed_set(text, reader).map(|(ty, set)| Reading::Coercions(ty, set)).map_err(unreadable)?
        }
        Part::Unifier | Part::Matching | Part::Composition => {
            Reading::Substitution(substitution(text, reader).map_err(unreadable)?)
        }
        Part::Type | Part::OtherType | Part::Typing | Part::Application => {
            Reading::Typed(typing(text, reader).map_err(unreadable)?)
        }
        Part::Scheme => {
            let unnamed = text
                .split_once(':')
                .filter(|(name, _)| definitions::as_name(name).is_some())
                .map_or(text, |(_, scheme)| scheme);
            Reading::Scheme(reader.scheme(unnamed).map_err(|error| Unreadable::in_text(first, unnamed, error))?)
        }
        Part::Term => Reading::Term(closed_term(text, reader).map_err(unreadable)?),
        Part::Value => Reading::Term(term(evaluation::split_store(text).0, reader).map_err(unreadable)?),
        Part::Evaluation => Reading::Evaluation(evaluation::read(lines, reader)?),
        Part::Error => Reading::Number(step_number(text).map_err(unreadable)?),
        Part::IsUnifier | Part::MostGeneral | Part::IsSolution | Part::Principal => {
            Reading::YesOrNo(yes_or_no(text, answer.part).map_err(unreadable)?)
        }
    })
}

fn left_open() -> Error {
    Error::new("this leaves the answer open").hint("give one answer")
}

fn filled(line: &Line, reader: &mut Reader, style: &Style) -> Read<Filled> {
    let text = labels::without_lead(&line.text);
    let judgement = reader.judgement(labels::split_rule(text, style).0, style.family);
    let judgement = judgement.map_err(|error| Unreadable::in_text(line.number, text, error))?;
    Ok(Filled { line: line.number, number: labels::lead_number(&line.text), judgement })
}

/// The first number, but `the step from 4 to 5` is number 5.
fn step_number(text: &str) -> Result<usize, Error> {
    let start = text.trim_start_matches(|c: char| !c.is_ascii_digit());
    let rest = start.trim_start_matches(|c: char| c.is_ascii_digit());
    let target = ["to", "->", "→"].iter().find_map(|joint| rest.trim_start_matches([')', ' ']).strip_prefix(joint));
    let target = target.map(|it| it.trim_start().trim_start_matches("line").trim_start_matches("step"));
    let number =
        |text: &str| text.trim_start_matches([' ', '(']).split(|c: char| !c.is_ascii_digit()).next()?.parse().ok();
    target
        .and_then(number)
        .or_else(|| number(start))
        .ok_or_else(|| Error::new("expected the number of a line").hint("write `error: 3`"))
}

fn yes_or_no(text: &str, part: Part) -> Result<bool, Error> {
    let text = text.to_lowercase();
    let words: Vec<&str> = text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).collect();
    match (&words[..], part) {
        (["yes" | "y" | "true", ..], _) => Ok(true),
        (["no" | "n" | "false" | "not", ..], _)
        | (["it", "is", "not", "a", "unifier" | "solution"], _)
        | (["it", "is", "not", "most", "general"], Part::MostGeneral)
        | (["it", "is", "not", "principal"], Part::Principal) => Ok(false),
        _ => Err(Error::new("expected `yes` or `no`").hint("a reason may follow it")),
    }
}

/// In `λxyz. xz(yz)` each letter is a variable. That reading is taken if it leaves fewer variables free, or if a
/// binder is no likely word.
fn closed_term(text: &str, reader: &mut Reader) -> Result<Term, Error> {
    let written = term(text, reader)?;
    let is_run = |name: &Name| name.0.len() > 1 && name.0.chars().all(|letter| "fgxyz".contains(letter));
    let has_run = written.subterms().filter_map(Term::binder).any(|(name, _)| is_run(name));
    reader.know_letters_of(&written);
    let is_better = |split: &Term| has_run || split.free_names().len() < written.free_names().len();
    Ok(term(text, reader).ok().filter(is_better).unwrap_or(written))
}

pub(super) fn term(text: &str, reader: &mut Reader) -> Result<Term, Error> {
    let term = reader.term(text)?;
    if remarks::has_swallowed_words(&term) {
        return Err(Error::new("there are words in this term").hint("give one term, and put a remark after `//`"));
    }
    Ok(term)
}

/// `T | set`, or the set alone. Of two errors, the one that got further is the likelier.
fn typed_set<R: Relation>(text: &str, reader: &mut Reader) -> Result<(Option<Type>, Vec<R>), Error> {
    let bare = match reader.set(text) {
        Ok(set) => return Ok((None, set)),
        Err(error) => error,
    };
    match reader.typed(text) {
        Ok(Typed { scheme, set: Some(set), .. }) => Ok((Some(scheme.ty), set)),
        Err(typed) if typed.span().map(|span| span.start) >= bare.span().map(|span| span.start) => Err(typed),
        _ => Err(bare),
    }
}

/// A substitution, perhaps named (`σ = [..]`) or worked out in stages (`[..] o [..] = [..]`). The last stage counts.
fn substitution(text: &str, reader: &mut Reader) -> Result<Chain, Error> {
    let outer_equals = labels::outermost(text).filter(|&(at, c)| c == '=' && !text[..at].ends_with(':'));
    let is_name = |left: &str| {
        definitions::as_name(left).is_some_and(|name| {
            ["σ", "θ", "S", "mgu", "unifier", "U"].contains(&name.trim_end_matches(char::is_numeric))
        })
    };
    let last = outer_equals
        .last()
        .map(|(at, _)| text.split_at(at))
        .filter(|(left, _)| is_name(left) || left.trim_end().ends_with([']', '}']));
    last.and_then(|(_, right)| reader.chain(&right[1..]).ok()).map_or_else(|| reader.chain(text), Ok)
}

/// Also as the pair that an algorithm returns, `({context or coercions}, type)`, or qualified: `coercions => type`.
fn typing(text: &str, reader: &mut Reader) -> Result<Typed<Coercion>, Error> {
    let qualified = text.split_once("=>").or_else(|| text.split_once('⇒')).filter(|(set, _)| has_coercion(set));
    if let Some((front, ty)) = qualified {
        let (quantifiers, set) = front.split_at(front.rfind('.').map_or(0, |dot| dot + 1));
        let set = set.trim();
        let listed = set.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        let set = listed.filter(|_| labels::outermost(set).count() == 1).unwrap_or(set);
        return reader.typed(&format!("{quantifiers}{ty} | {set}"));
    }
    let pair = text
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'))
        .filter(|inner| inner.trim_start().starts_with('{'));
    match pair.and_then(|inner| inner.split_once("},")) {
        Some((set, ty)) => reader.typed(&format!("{set}}} |- {ty}")),
        None => reader.typed(text),
    }
}

fn steps(lines: &[Line], reader: &mut Reader) -> Read<Vec<StepClaim>> {
    let is_ending = |text: &str| {
        ["success", "done", "solved"]
            .iter()
            .any(|word| labels::without_lead(text).trim_end_matches(['.', '!']).eq_ignore_ascii_case(word))
    };
    // Before any step, `[]` is the substitution so far and not an empty set.
    let is_identity = |text: &str| {
        ["[]", "id"].contains(&definitions::split(text).map_or(text, |(_, meaning)| meaning).replace(' ', "").as_str())
    };
    let lines = lines
        .iter()
        .filter(|line| ![labels::is_remark, labels::is_table_head, is_ending].iter().any(|is| is(&line.text)));
    lines
        .flat_map(chains::states)
        .enumerate()
        .filter(|(index, line)| *index > 0 || !is_identity(&line.text))
        .map(|(_, line)| step(&line, reader))
        .collect()
}

fn step(line: &Line, reader: &mut Reader) -> Read<StepClaim> {
    let (text, label) = labels::split_step(labels::without_lead(&line.text));
    let step = if verdicts::is_negative(text) || verdicts::is_denial(text) {
        Move::Fail(verdicts::reason(text))
    } else {
        let pair = text
            .strip_prefix('(')
            .and_then(|rest| rest.strip_suffix(')'))
            .filter(|inner| inner.starts_with(['{', '∅']));
        let text = with_commas(pair.unwrap_or(text)).replace("}, [", "} with [");
        let named = definitions::split(&text)
            .filter(|(_, meaning)| meaning.starts_with('{') || meaning.contains(":=") || meaning.contains('↦'));
        let text = named.map_or(text.as_str(), |(_, meaning)| meaning);
        Move::To(reader.state(text).map_err(|error| Unreadable::in_text(line.number, text, error))?)
    };
    if label.is_some_and(remarks::is_second_thought) {
        return Err(Unreadable::at(line.number, left_open()));
    }
    // `solved form` describes the state, and is not the step `solve`.
    let label = label.filter(|label| !label.to_lowercase().contains("solved"));
    Ok(StepClaim { line: line.number, step, label: label.map(Into::into) })
}
