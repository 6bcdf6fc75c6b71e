//! Turns LaTeX commands and word-processor characters into the signs that the grammar knows.

mod commands;

use std::borrow::Cow;

use commands::{Command, command};
pub use commands::{GREEK, greek_letter, is_command};

use crate::error::Span;

/// What a backslash and a brace mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Markup {
    /// A backslash is a lambda unless a known command follows it. Braces are signs.
    Plain,
    /// A backslash starts a command. Braces only group.
    Latex,
}

/// A text in the grammar's signs, which remembers where each byte came from.
pub struct Normalized<'a> {
    pub text: Cow<'a, str>,
    /// Empty when nothing changed.
    origins: Vec<usize>,
}

impl Normalized<'_> {
    pub fn origin(&self, span: Span) -> Span {
        let origin = |at: usize| self.origins.get(at).or(self.origins.last()).copied().unwrap_or(at);
        Span { start: origin(span.start), end: origin(span.end) }
    }
}

pub fn normalize(source: &str, markup: Markup) -> Normalized<'_> {
    if markup == Markup::Plain && is_normal(source) {
        return Normalized { text: source.into(), origins: vec![] };
    }
    let mut scanner =
        Scanner { source, markup, at: 0, start: 0, text: String::new(), origins: vec![], groups: vec![], apart: false };
    while let Some(c) = scanner.rest().chars().next() {
        scanner.start = scanner.at;
        scanner.at += c.len_utf8();
        scanner.character(c);
    }
    scanner.origins.push(source.len());
    Normalized { text: scanner.text.into(), origins: scanner.origins }
}

/// A quick test that plain text has nothing to change, as most lines do not.
fn is_normal(text: &str) -> bool {
    let bytes = text.as_bytes();
    let is_letter = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_alphabetic);
    text.char_indices().all(|(at, c)| match c {
        '\\' => is_letter(at + 1) && !is_letter(at + 2),
        '_' => text[..at].ends_with('|') && bytes.get(at + 1) == Some(&b'{'),
        '~' | '&' | '$' | '"' | '^' | '`' => false,
        'α'..='ω' | 'Α'..='Ω' | '→' | '⊢' | '∅' | '↦' | '∪' | '×' | '∀' | '∘' | '∈' | '⊩' => {
            true
        }
        c => c.is_ascii(),
    })
}

/// One spelling for `alpha1`, `α₁` and `\alpha_1`, once the text is normalised.
pub fn canonical_name(word: &str) -> Cow<'_, str> {
    let stem = word.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(word.len());
    match (stem > 1).then(|| greek_letter(&word[..stem])).flatten() {
        Some(letter) => format!("{letter}{}", &word[stem..]).into(),
        None => word.into(),
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Group {
    Shown,
    Hidden,
    Captioned,
    Subscript,
}

/// In bytes.
const LOOKBACK: usize = 100;

struct Scanner<'a> {
    source: &'a str,
    markup: Markup,
    at: usize,
    start: usize,
    text: String,
    origins: Vec<usize>,
    groups: Vec<Group>,
    /// A word that comes next must not join the last one.
    apart: bool,
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a str {
        &self.source[self.at..]
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let rest = self.rest().trim_start().strip_prefix(prefix);
        rest.inspect(|rest| self.at = self.source.len() - rest.len()).is_some()
    }

    fn emit(&mut self, text: &str) {
        let in_subscript = self.groups.last() == Some(&Group::Subscript);
        if std::mem::take(&mut self.apart)
            && !in_subscript
            && text.starts_with(char::is_alphanumeric)
            && self.after_word()
        {
            self.emit(" ");
        }
        self.text.push_str(text);
        self.origins.resize(self.text.len(), self.start);
    }

    /// The end of the text so far. Looking no further back keeps the scan linear.
    fn recent(&self) -> &str {
        &self.text[self.text.floor_char_boundary(self.text.len().saturating_sub(LOOKBACK))..]
    }

    /// A quote after `λ` or `μ` starts a name, and is no prime.
    fn after_word(&self) -> bool {
        let stem = self.recent().trim_end_matches('\'');
        stem.ends_with(char::is_alphanumeric) && !(self.text.ends_with('\'') && stem.ends_with(['λ', 'μ']))
    }

    fn character(&mut self, c: char) {
        match c {
            '\\' => self.backslash(),
            '{' if self.markup == Markup::Latex => self.groups.push(Group::Hidden),
            '{' => self.open_shown(),
            '}' => self.close(),
            '_' => self.subscript(),
            '^' if self.text.ends_with('=') => _ = self.eat("?") || self.eat("{?}"),
            '^' if self.eat("\\prime") || self.eat("{\\prime}") || self.eat("{'}") => self.emit("'"),
            '^' if self.eat("{\\prime\\prime}") => self.emit("''"),
            '$' | '"' | '“' | '”' | '„' | '`' => self.apart = true,
            '&' if self.text.ends_with(['=', ':', '<']) || self.rest().starts_with(['=', ':']) => {}
            '~' if self.rest().starts_with('>') && self.eat(">") => self.emit("↝"),
            '~' | '&' => self.emit(" "),
            '\u{200b}'..='\u{200d}' | '\u{2060}' | '\u{feff}' | '\u{ad}' => {}
            '\n' => self.emit("\n"),
            // TeX drops the space in `\quote a`.
            ' ' if self.markup == Markup::Latex && self.text.ends_with('\'') && !self.after_word() => {}
            c if c.is_whitespace() => self.emit(" "),
            '‘' | '’' | '′' | '´' | 'ʼ' => self.emit("'"),
            '″' => self.emit("''"),
            '‐' | '‑' | '–' | '—' | '−' => self.emit("-"),

            '⟶' | '➔' | '\u{f0e0}' => self.emit("→"),
            '⟼' => self.emit("↦"),
            '⟹' => self.emit("⇒"),
            '≔' => self.emit(":="),
            '∗' => self.emit("*"),
            '∣' => self.emit("|"),
            '⋅' | '•' => self.emit("·"),
            '○' | '◦' | '°' => self.emit("∘"),
            'Ø' | '⌀' => self.emit("∅"),
            '⟨' => self.emit("("),
            '⟩' => self.emit(")"),
            '…' => self.emit("…"),
            'ℕ' | 'ℤ' => self.word("Nat"),
            '𝔹' => self.word("Bool"),
            'ℝ' => self.word("Real"),
            c if c.is_ascii() => self.emit(c.encode_utf8(&mut [0; 4])),
            // Subscript digits, full-width signs and italic letters all have a plain form.
            c => self.emit(&unicode_normalization::UnicodeNormalization::nfkc(c).collect::<String>()),
        }
    }

    fn word(&mut self, word: &str) {
        self.apart = true;
        self.emit(word);
        self.apart = true;
    }

    fn open_shown(&mut self) {
        self.groups.push(Group::Shown);
        self.emit("{");
    }

    fn close(&mut self) {
        match self.groups.pop() {
            Some(Group::Hidden | Group::Subscript) => self.apart = true,
            Some(Group::Captioned) if self.eat("_") || self.eat("^") => self.skip_argument(),
            Some(Group::Captioned) => self.apart = true,
            // A line may start inside a group.
            None if self.markup == Markup::Latex => self.apart = true,
            Some(Group::Shown) | None => self.emit("}"),
        }
    }

    /// `X_1` and `X_{1}` become `X1`. A bar keeps its subscript, the set of fresh variables.
    fn subscript(&mut self) {
        if self.markup == Markup::Latex {
            self.eat("");
            self.text.truncate(self.text.trim_end().len());
        }
        if self.recent().trim_end().ends_with(['|', '⊣']) {
            self.emit("_");
            if self.eat("{") {
                self.open_shown();
            }
            return;
        }
        let primes = self.recent().len() - self.recent().trim_end_matches('\'').len();
        let attached = self.text[..self.text.len() - primes].ends_with(|c: char| c.is_alphanumeric() || c == '?');
        self.apart = false;
        if !attached {
            return self.emit("_");
        }
        let braced = self.eat("{") || self.eat("(");
        let digits = self.rest().find(|c: char| !c.is_ascii_digit()).unwrap_or(self.rest().len());
        let (number, after) = self.rest().split_at(digits);
        if digits > 0 && (!braced || after.starts_with(['}', ')'])) {
            // `X'_1` is `X_1'`.
            self.text.truncate(self.text.len() - primes);
            self.emit(&format!("{number}{}", "'".repeat(primes)));
            self.at += digits + usize::from(braced);
            self.apart = braced || self.markup == Markup::Latex;
        } else {
            self.emit("_");
            self.groups.extend(braced.then_some(Group::Subscript));
        }
    }

    fn skip_argument(&mut self) {
        self.apart = true;
        if !self.eat("{") {
            let token = if self.eat("\\") { self.letters().len() } else { self.rest().ceil_char_boundary(1) };
            self.at += token;
            return;
        }
        let mut depth = 1;
        let end = self.rest().find(|c| {
            depth += i32::from(c == '{') - i32::from(c == '}');
            depth == 0
        });
        self.at = end.map_or(self.source.len(), |end| self.at + end + 1);
    }

    fn letters(&self) -> &'a str {
        let rest = self.rest();
        &rest[..rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len())]
    }

    /// In plain text, `\to. to` binds a variable, while `\forall \tau. T` does not.
    fn binds_a_variable(&self, name: &str) -> bool {
        let after = self.rest()[name.len()..]
            .trim_start_matches(|c: char| c.is_alphanumeric() || "_'".contains(c))
            .trim_start();
        let in_binder = || self.recent().rfind(['∀', 'μ', 'λ', '\\']) > self.recent().rfind('.');
        self.markup == Markup::Plain && after.starts_with(['.', ':']) && !after.starts_with(":=") && !in_binder()
    }

    fn backslash(&mut self) {
        let name = self.letters();
        if name.is_empty() {
            return self.control_symbol();
        }
        let Some(found) = command(name).filter(|_| !self.binds_a_variable(name)) else {
            return match self.markup {
                Markup::Plain => self.emit("\\"),
                // An undefined `\Nat` or `\fix` most likely stands for its own name.
                Markup::Latex => {
                    self.at += name.len();
                    self.word(name);
                }
            };
        };
        self.at += name.len();
        if name == "mathbb" {
            let sets = [("N", "Nat"), ("Z", "Nat"), ("B", "Bool"), ("R", "Real")];
            if let Some((_, set)) = sets.iter().find(|(c, _)| self.eat(&format!("{{{c}}}")) || self.eat(c)) {
                return self.word(set);
            }
        }
        match found {
            Command::Sign(sign) => {
                self.emit(sign);
                self.apart = sign != "'";
            }
            Command::Arrow(sign) => {
                self.skip_argument();
                self.emit(sign);
            }
            Command::Letter(letter) => self.word(letter.encode_utf8(&mut [0; 4])),
            Command::Wrapper(dropped) => {
                (0..dropped).for_each(|_| self.skip_argument());
                self.open(Group::Hidden);
            }
            Command::Captioned => self.open(Group::Captioned),
            Command::Ignored(dropped) => {
                let columns =
                    name == "begin" && (self.rest().starts_with("{array}") || self.rest().starts_with("{tabular}"));
                (0..dropped + usize::from(columns)).for_each(|_| self.skip_argument());
                _ = matches!(name, "left" | "right") && self.eat(".");
                self.apart = true;
            }
        }
    }

    fn open(&mut self, group: Group) {
        self.apart = true;
        if self.eat("{") {
            self.groups.push(group);
        }
    }

    fn control_symbol(&mut self) {
        let Some(c) = self.rest().chars().next() else { return self.emit("\\") };
        // In plain text `\ x. x` is a lambda, and `x\ y` an application.
        let spaced_lambda = || {
            let binders = self.rest().trim_start_matches(|c: char| c.is_alphanumeric() || " '_".contains(c));
            !self.text.ends_with(|c: char| c.is_alphanumeric() || c == ')') && binders.starts_with(['.', ':', '-'])
        };
        let sign = match c {
            ' ' if self.markup == Markup::Plain && spaced_lambda() => return self.emit("\\"),
            ' ' | ',' | ';' | ':' | '>' | '\n' => " ",
            '!' | '/' => "",
            '{' => "{",
            '}' => "}",
            '|' => "|",
            '\\' if self.markup == Markup::Plain && self.rest()[1..].starts_with(char::is_alphabetic) => "\\",
            '\\' => "\n",
            '_' if self.markup == Markup::Latex => "_",
            '(' | ')' | '[' | ']' if self.markup == Markup::Latex => " ",
            _ => return self.emit("\\"),
        };
        self.at += 1;
        if !sign.is_empty() {
            self.emit(sign);
        }
    }
}
