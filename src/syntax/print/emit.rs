//! Writes a formula as plain text, LaTeX or Typst.

use std::fmt::Write;

use super::formula::NameParts;
use super::sign::{Sign, Spacing, Spelling};
use super::{Formula, Token};
use crate::syntax::spelling::GREEK;

impl Formula {
    /// As one would type it.
    pub fn ascii(&self) -> String {
        self.plain(|sign| sign.ascii)
    }

    pub fn unicode(&self) -> String {
        self.plain(|sign| sign.unicode)
    }

    fn plain(&self, spell: impl Fn(&Spelling) -> &'static str + Copy) -> String {
        self.written(spell, |token, out| match token {
            Token::Name(text) | Token::Word(text) | Token::Number(text) => out.push_str(text),
            Token::BarWith(fresh) => _ = write!(out, " |_{} ", fresh.plain(spell)),
            _ => {}
        })
    }

    /// For math mode.
    pub fn latex(&self) -> String {
        self.written(
            |sign| sign.latex,
            |token, out| match token {
                Token::Name(name) => latex_name(name, out),
                Token::Word(word) if word.chars().all(|c| c.is_ascii_alphanumeric()) => {
                    _ = write!(out, "\\mathsf{{{}}}", escape_latex(word))
                }
                Token::Word(word) => _ = write!(out, "\\textsf{{{}}}", escape_latex(word)),
                Token::Number(number) => out.push_str(number),
                Token::BarWith(fresh) => _ = write!(out, " \\mid_{{{}}} ", fresh.latex()),
                Token::MarkOn => out.push_str("\\current{"),
                Token::MarkOff => out.push('}'),
                Token::Sign(_) => {}
            },
        )
    }

    /// For math mode.
    pub fn typst(&self) -> String {
        self.written(
            |sign| sign.typst,
            |token, out| match token {
                Token::Name(name) => typst_name(name, out),
                Token::Word(word) => _ = write!(out, "sans({})", typst_string(word)),
                Token::Number(number) => out.push_str(number),
                Token::BarWith(fresh) => _ = write!(out, " scripts(∣)_({}) ", fresh.typst()),
                Token::MarkOn => out.push_str(" #current($"),
                Token::MarkOff => out.push_str("$) "),
                Token::Sign(_) => {}
            },
        )
    }

    fn written(&self, spell: impl Fn(&Spelling) -> &'static str, write: impl Fn(&Token, &mut String)) -> String {
        let mut out = String::with_capacity(3 * self.0.len());
        for (index, token) in self.0.iter().enumerate() {
            let Token::Sign(sign) = token else {
                // Side by side, two names would run together into one.
                if index > 0 && matches!((&self.0[index - 1], token), (Token::Name(_), Token::Name(_))) {
                    out.push(' ');
                }
                write(token, &mut out);
                continue;
            };
            let spelling = sign.spelling();
            let around = matches!(spelling.spacing, Spacing::Binary | Spacing::Relation);
            // In Typst, `X_1(a)` would put the brackets in the subscript.
            let subscripted = *sign == Sign::Open
                && out.rsplit(|c: char| !c.is_alphanumeric() && c != '_').next().is_some_and(|word| word.contains('_'));
            if (around || subscripted) && !out.is_empty() && !out.ends_with(' ') {
                out.push(' ');
            }
            out.push_str(spell(&spelling));
            if spelling.spacing != Spacing::Tight {
                out.push(' ');
            }
        }
        out.truncate(out.trim_end().len());
        out
    }
}

fn greek(letter: &str) -> Option<&'static str> {
    GREEK.iter().find(|(_, own)| letter.chars().eq([*own])).map(|(name, _)| *name)
}

fn latex_name(name: &str, out: &mut String) {
    let NameParts { quoted, stem, subscript, primes } = NameParts::of(name);
    let letters = |text: &str| match greek(text) {
        Some(name) => format!("\\{name}"),
        None if text.chars().all(|c| c.is_ascii_digit()) || text.len() == 1 && text != "_" => text.into(),
        None if text.chars().all(|c| c.is_ascii_alphanumeric()) => format!("\\mathit{{{text}}}"),
        None => format!("\\textit{{{}}}", escape_latex(text)),
    };
    out.push_str(if quoted { "\\mbox{\\textquotesingle}" } else { "" });
    out.push_str(&letters(stem));
    match subscript {
        "" => {}
        digit if digit.len() == 1 && digit != "_" => _ = write!(out, "_{digit}"),
        _ => _ = write!(out, "_{{{}}}", letters(subscript)),
    }
    out.push_str(&"'".repeat(primes));
}

fn typst_name(name: &str, out: &mut String) {
    let NameParts { quoted, stem, subscript, primes } = NameParts::of(name);
    let letters = |text: &str| {
        let simple =
            text.chars().all(|c| c.is_ascii_digit()) || greek(text).is_some() || text.len() == 1 && text != "_";
        if simple { text.to_owned() } else { format!("italic({})", typst_string(text)) }
    };
    out.push_str(&if quoted { letters(&format!("'{stem}")) } else { letters(stem) });
    out.push_str(&"'".repeat(primes));
    if !subscript.is_empty() {
        _ = write!(out, "_{}", letters(subscript));
    }
}

/// A Typst string literal.
pub fn typst_string(text: &str) -> String {
    let mut out = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => out.extend(['\\', c]),
            c if c.is_control() => out.push(' '),
            c => out.push(c),
        }
    }
    out + "\""
}

/// Text for LaTeX's text mode. A letter that pdfLaTeX may lack goes through `\glyph`.
pub fn escape_latex(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in unicode_normalization::UnicodeNormalization::nfc(text) {
        match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => out.extend(['\\', c]),
            '\\' => out.push_str("\\textbackslash{}"),
            '~' => out.push_str("\\textasciitilde{}"),
            '^' => out.push_str("\\textasciicircum{}"),
            '[' | ']' | '<' | '>' | '*' | '`' => out.extend(['{', c, '}']),
            '-' if out.ends_with('-') => out.push_str("{}-"),
            c if c.is_control() => out.push(' '),
            c if c.is_ascii() || "‘’“”–—…".contains(c) => out.push(c),
            'λ' => out.push_str("\\ensuremath{\\lambda}"),
            'μ' => out.push_str("\\ensuremath{\\mu}"),
            c => match greek(c.encode_utf8(&mut [0; 4])) {
                Some(name) => _ = write!(out, "\\ensuremath{{\\{name}}}"),
                None => _ = write!(out, "\\glyph{{{c}}}"),
            },
        }
    }
    out
}
