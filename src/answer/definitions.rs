//! Takes the `where` names out of a part's lines.

use super::{Line, braces, labels};
use crate::exercise::Part;
use crate::syntax::read::{Definitions, has_coercion};
use crate::syntax::spelling::canonical_name;

pub fn starts_definition(text: &str) -> bool {
    after_where(text).is_some() || in_words(text).is_some()
}

/// `with` serves too before a context, where it cannot be that of `{..} with [..]`.
fn after_where(text: &str) -> Option<&str> {
    let defines_context =
        |rest: &&str| split(rest).is_some_and(|(name, it)| names_a_context(&name) && it.contains(':'));
    after_word(text, "where").or_else(|| after_word(text, "with").filter(defines_context))
}

/// The `NAME = ..` that `Write Γ for ..` or `Let Γ be ..` amounts to.
fn in_words(text: &str) -> Option<String> {
    let text = after_word(text, "we").or_else(|| after_word(text, "I")).unwrap_or(text);
    let forms =
        [("write", " for "), ("writing", " for "), ("let", " stand for "), ("let", " denote "), ("let", " be ")];
    forms.into_iter().find_map(|(verb, joint)| {
        let (name, meaning) = after_word(text, verb)?.split_once(joint)?;
        as_name(name).filter(|_| meaning.contains(|c: char| !c.is_alphanumeric() && !" ,.".contains(c)))?;
        let more = meaning.split(" and ").map(|next| match next.split_once(joint) {
            Some((name, meaning)) if as_name(name).is_some() => format!("{name} = {meaning}"),
            _ => next.into(),
        });
        Some(format!("{name} = {}", more.collect::<Vec<_>>().join(" and ").trim_end_matches(':')))
    })
}

fn after_word<'a>(text: &'a str, word: &str) -> Option<&'a str> {
    let rest = text.get(word.len()..).filter(|_| text[..word.len()].eq_ignore_ascii_case(word))?;
    (!rest.starts_with(char::is_alphanumeric)).then(|| rest.trim_start_matches([':', ' ']))
}

/// `name = meaning`, with the name in its one spelling.
pub fn split(text: &str) -> Option<(String, &str)> {
    let sign = text.char_indices().take(40).find(|(_, c)| ['=', '≜', '≝'].contains(c));
    let (name, meaning) = sign.map(|(at, sign)| (&text[..at], &text[at + sign.len_utf8()..]))?;
    let name = name.strip_suffix(':').unwrap_or(name);
    Some((as_name(name).filter(|_| !meaning.starts_with(['>', '?']))?, meaning.trim()))
}

pub fn as_name(text: &str) -> Option<String> {
    let name = text.trim();
    let is_name =
        name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || "_'".contains(c));
    is_name.then(|| canonical_name(name).into_owned())
}

fn states_coercions(text: &str) -> bool {
    split(text).is_none() && has_coercion(text)
}

pub fn names_a_context(name: &str) -> bool {
    name.starts_with(['Γ', 'G', 'Δ', 'E'])
}

/// Adds the part's definitions to `found`, and returns its other lines, with broken ones joined.
/// A named subderivation stays among the lines.
pub fn extract(lines: &[Line], part: Option<Part>, found: &mut Definitions) -> Vec<Line> {
    let is_tree = matches!(part, Some(Part::Derivation | Part::Blanks));
    let (mut rest, mut block) = (Vec::new(), None::<usize>);
    for mut line in if is_tree { joined(&braces::indented(lines)) } else { joined(lines) } {
        // `a -> b where a <: b` qualifies the type, and defines nothing.
        let qualifier = line
            .text
            .find("where ")
            .map(|at| line.text.split_at(at))
            .filter(|(_, after)| !is_tree && states_coercions(&after["where ".len()..]));
        if let Some((before, after)) = qualifier {
            line.text = format!("{before}| {}", &after["where ".len()..]);
        }
        if let Some(name) = after_word(&line.text, "where")
            .and_then(|rest| rest.trim_end_matches(':').strip_suffix(" is"))
            .filter(|_| is_tree)
        {
            line.text = format!("where {name} =");
        }
        if let Some(definition) = in_words(&line.text) {
            define(&definition, found);
            continue;
        }
        if let Some(at) = line.text.find(" where ").filter(|_| !starts_definition(&line.text)) {
            let (text, label) = labels::split_by(&line.text[at + " where ".len()..]);
            define(text, found);
            line.text = [Some(&line.text[..at]), label].into_iter().flatten().collect::<Vec<_>>().join(" by ");
            block = Some(line.indent);
            rest.push(line);
            continue;
        }
        let introduced = after_where(&line.text)
            .or_else(|| after_word(&line.text, "and").filter(|rest| block.is_some() || rest.is_empty()));
        let introduced = introduced.or_else(|| {
            after_word(&line.text, "let")
                .filter(|rest| is_tree && !labels::is_judgement(rest) && !rest.contains(" in "))
        });
        let text = introduced.unwrap_or(&line.text);
        let continues = block.is_some_and(|indent| line.indent >= indent);
        match split(text) {
            Some((name, meaning)) if is_tree && labels::is_judgement(meaning) && names_a_context(&name) => {
                let end = ["|-", "⊢", "▷", "|>"].iter().filter_map(|sign| meaning.find(sign)).min().unwrap_or(0);
                found.insert(name, meaning[..end].into());
                rest.push(Line { text: meaning.into(), ..line });
            }
            Some((_, meaning)) if is_tree && (meaning.is_empty() || labels::is_judgement(meaning)) => {
                block = None;
                rest.push(Line { text: text.into(), ..line });
            }
            Some((_, meaning)) if introduced.is_some() || continues || is_tree || is_named_set(meaning, part) => {
                block = block.or(introduced.map(|_| line.indent));
                define(text, found);
            }
            None if introduced.is_some() && !(is_tree && text.ends_with(':')) => block = Some(line.indent),
            named => {
                // `σ2 = [..] o σ1` is a step, and a name for later lines too.
                let is_stage = |(name, meaning): &(String, &str)| {
                    part == Some(Part::Steps)
                        && name.ends_with(char::is_numeric)
                        && (meaning.contains(":=") || meaning.contains('↦'))
                };
                found
                    .extend(named.filter(is_stage).map(|(name, meaning)| (name, labels::split_step(meaning).0.into())));
                block = None;
                rest.push(Line { text: text.into(), ..line });
            }
        }
    }
    rest
}

/// `C1 = {..}` among equations cannot be an equation.
fn is_named_set(meaning: &str, part: Option<Part>) -> bool {
    part.is_none()
        || matches!(part, Some(Part::Constraints | Part::Coercions | Part::Simplified))
            && meaning.contains(['{', '∪', '∅'])
}

/// One or more definitions, parted by commas, semicolons or `and`.
fn define(text: &str, found: &mut Definitions) {
    let mut pending = split(text);
    while let Some((name, meaning)) = pending.take() {
        // `S1 = unify(..) = [..]` stands for its result.
        let call = meaning
            .split_once(") = [")
            .map(|(call, _)| meaning.split_at(call.len() + 4))
            .filter(|_| meaning.starts_with("unify(") || meaning.starts_with("mgu("));
        let meaning = call.map_or(meaning, |(_, result)| result);
        let mut end = meaning.len();
        // A set of equations without braces is one meaning.
        for (at, _) in labels::outermost(meaning).take_while(|(_, c)| *c != '=') {
            let after = [",", ";", " and "].iter().find_map(|joint| meaning[at..].strip_prefix(joint));
            let next = after.map(|rest| rest.trim_start().strip_prefix("and ").unwrap_or(rest));
            if let Some(next) = next.and_then(split) {
                (pending, end) = (Some(next), at);
                break;
            }
        }
        found.insert(name, meaning[..end].trim().trim_end_matches([',', ';', '.']).into());
    }
}

/// Joins a line to the one before it while that has a bracket open or ends in the middle of something.
fn joined(lines: &[Line]) -> Vec<Line> {
    let (mut whole, mut open) = (Vec::<Line>::new(), 0);
    for line in lines {
        let is_new = || labels::is_judgement(&line.text) || starts_definition(&line.text);
        let dangles = |text: &str| ["->", "→", "|", "∪", "∘", " :", "|-", "⊢"].iter().any(|sign| text.ends_with(sign));
        let leads = ["| ", "|_", "⊣", "∪", ": ", "by ", "with "].iter().any(|sign| line.text.starts_with(sign));
        match whole.last_mut() {
            Some(last) if (open > 0 || leads || dangles(&last.text)) && !is_new() => {
                last.text.push(if open > 0 { '\n' } else { ' ' });
                last.text.push_str(&line.text);
                open += labels::open_brackets(&line.text);
            }
            _ => {
                open = labels::open_brackets(&line.text);
                whole.push(line.clone());
            }
        }
    }
    whole
}
