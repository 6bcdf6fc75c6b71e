//! Reads a lecturer's text: mathematics between backticks, `*emphasis*` and `**strong**`.

use super::Reader;
use crate::error::{Error, Result};
use crate::syntax::print::{Formula, List, Piece, Prose, Sign, Token};
use crate::syntax::{Coercion, Equation, RuleFamily, Style};

/// One way to read a formula.
type Attempt<'a> = &'a dyn Fn(&mut Reader) -> Result<Formula>;

impl Reader<'_> {
    pub fn prose(&mut self, text: &str, style: &Style) -> Result<Prose> {
        let mut pieces = Vec::new();
        let mut rest = text;
        while let Some(start) = rest.find(['`', '*']) {
            let mark = if rest[start..].starts_with("**") { "**" } else { &rest[start..=start] };
            let after = &rest[start + mark.len()..];
            // A star with a space after it, or a mark that nothing closes, is only itself.
            let closed = after
                .split_once(mark)
                .filter(|(inner, _)| !inner.is_empty() && (mark == "`" || inner.trim() == *inner));
            let Some((inner, next)) = closed else {
                pieces.push(Piece::Text(rest[..start + mark.len()].into()));
                rest = after;
                continue;
            };
            pieces.push(Piece::Text(rest[..start].into()));
            pieces.push(match mark {
                "`" => self.formula(inner, style)?.map_or_else(|| Piece::Code(inner.into()), Piece::Math),
                "*" => Piece::Emphasis(inner.into()),
                _ => Piece::Strong(inner.into()),
            });
            rest = next;
        }
        pieces.push(Piece::Text(rest.into()));
        pieces.retain(|piece| *piece != Piece::Text(String::new()));
        Ok(Prose(pieces))
    }

    /// `text` as whatever it can be read as. What is no mathematics, such as a file's name, is nothing.
    fn formula(&mut self, text: &str, style: &Style) -> Result<Option<Formula>, Error> {
        if ["let", "let rec", "in", "if", "then", "else", "fun"].contains(&text) {
            return Ok(Some(Formula(vec![Token::Word(text.into())])));
        }
        let braced = text.trim_start().starts_with('{');
        let family = if text.contains("<:") {
            RuleFamily::Subtyping
        } else if text.replace("|-", "").contains('|') {
            RuleFamily::Constraint
        } else {
            RuleFamily::Declarative
        };
        let readings: [Attempt; 7] = [
            &|reader| reader.scheme(text).map(|it| style.show(&it)),
            &|reader| reader.term(text).map(|it| style.show(&it)),
            &|reader| {
                reader
                    .set::<Equation>(text)
                    .map(|it| if braced { style.show(&it) } else { style.show(&List(&it, Sign::Comma)) })
            },
            &|reader| {
                reader
                    .set::<Coercion>(text)
                    .map(|it| if braced { style.show(&it) } else { style.show(&List(&it, Sign::Comma)) })
            },
            &|reader| {
                reader
                    .chain(text)
                    .map(|it| style.show(&List(&it.0.into_iter().rev().collect::<Vec<_>>(), Sign::Compose)))
            },
            &|reader| reader.context(text).map(|it| style.show(&it)),
            &|reader| reader.judgement(text, family).map(|it| style.show(&it)),
        ];
        // `mono` and `answers.txt` are words to type, and `x`, `f x` and `succ` are terms.
        let is_word = text.len() > 3
            && text.chars().all(|c| c.is_ascii_lowercase() || c == '-')
            && !self.known.iter().any(|name| name.0 == text);
        if is_word
            && !crate::syntax::Op::ALL.iter().any(|op| op.word() == Some(text))
            && self.vocabulary.base(text).is_none()
        {
            return Ok(None);
        }
        for read in readings {
            match read(self) {
                Err(error) if error.kind() == crate::error::ErrorKind::Limit => return Err(error),
                Ok(formula) if !formula.is_empty() => return Ok(Some(formula)),
                _ => {}
            }
        }
        Ok(None)
    }
}
