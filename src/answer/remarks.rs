//! Sets aside the words around an answer, once it has failed to read as written.
//!
//! Words stay whenever they might change what the answer means. The part is then unreadable, and a person decides.

use super::{Line, labels, verdicts};
use crate::exercise::Part;
use crate::syntax::Term;
use crate::syntax::read::{Vocabulary, has_coercion, is_variable};

/// Words that show a text to be English, and that nobody calls a variable.
const COMMON: &str = "the this that these there it its we is are was were be been has have does cannot must will of to \
    for from on at into by after because since so thus hence therefore which each no never only just gives yields";
/// Words of the grammar, which count as mathematics.
const FORMAL: &str = "list ref mu forall true false nil succ pred iszero fst snd unify";
const DOUBTS: &str = "maybe perhaps possibly probably alternatively unsure guess";
const RETRACTIONS: &str = "or either otherwise actually instead rather correction sorry oops wait wrong incorrect \
    ignore mean meant should might could sure";
/// With these, mathematics in a remark may be a part of the answer.
const CONDITIONS: &str =
    "if when unless assuming provided given with subject under plus also too except need needs needed";
const NEGATIONS: &str = "not no never cannot isn't doesn't can't if would suppose";
/// What an answer follows in a sentence.
const LEADS: &str = "is are be gives yields get obtain have type so thus hence therefore";
const REASONS: &str = "because since";
const CONCLUSIONS: &str = "so thus hence therefore answer result get gives but";
const SUBSTITUTIONS: &str = "sigma gamma theta mgu unify σ γ θ S";
const STEPS: &str = "delete deletion drop trivial decompose decomposition split swap orient flip eliminate elimination \
    elim bind substitute merge tie unfold";
const ENDINGS: &str = "done solved finished qed thanks cheers";

/// A line has few places where a remark could start. Trying no more keeps the time linear.
const CUTS: usize = 12;

fn among(list: &str, word: &str) -> bool {
    list.split(' ').any(|own| own.eq_ignore_ascii_case(word))
}

/// Each run of letters and digits, with its place.
fn tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let runs = text.split(|c: char| !c.is_alphanumeric() && !"'_".contains(c)).filter(|run| !run.is_empty());
    runs.map(move |run| (run.as_ptr().addr() - text.as_ptr().addr(), run))
}

fn mentions(text: &str, list: &str) -> bool {
    tokens(text).any(|(_, token)| among(list, token))
}

fn opens_with(text: &str, list: &str) -> bool {
    tokens(text).next().is_some_and(|(_, token)| among(list, token))
}

/// Whether both start alike and each has at most one letter that the other lacks: `Bol` or `Nta`, but not `Both`.
fn differ_by_a_letter(one: &str, other: &str) -> bool {
    let mut spare: Vec<char> = other.to_lowercase().chars().collect();
    let mut take = |letter: &char| spare.iter().position(|own| own == letter).map(|at| spare.remove(at));
    let lacking = one.to_lowercase().chars().filter(|letter| take(letter).is_none()).count();
    let initial = |word: &str| word.to_lowercase().chars().next();
    initial(one) == initial(other) && lacking <= 1 && spare.len() <= 1
}

/// Whether a line offers a second answer, and so belongs to the part before it.
pub fn is_second_thought(text: &str) -> bool {
    opens_with(text, "or actually correction") || opens_with(text, DOUBTS)
}

/// Whether a verdict or a number comes with an alternative. An `or` within its reason is none.
pub fn is_hedged(text: &str) -> bool {
    let reason = tokens(text).find(|(_, token)| among(REASONS, token)).map_or(text.len(), |(at, _)| at);
    let mut clauses = text[..reason].split(['(', ':', '.', ';', ',', '\n']);
    clauses.next().is_some_and(|verdict| mentions(verdict, "or"))
        || clauses.any(is_second_thought)
        || mentions(text, DOUBTS)
}

/// Any words side by side parse as an application, so a remark after a term can pass for its argument.
pub fn has_swallowed_words(term: &Term) -> bool {
    term.free_names().into_iter().any(|name| [COMMON, DOUBTS, "or"].iter().any(|list| among(list, &name.0)))
}

/// Tells words from the mathematics of one part.
pub struct Sieve<'a> {
    pub part: Part,
    pub vocabulary: &'a Vocabulary,
}

impl Sieve<'_> {
    /// The lines without their remarks, if there are any and something is left.
    pub fn mathematics(&self, lines: &[Line]) -> Option<Vec<Line>> {
        let (mut kept, mut is_over) = (Vec::new(), false);
        for line in lines {
            let has_begun = !kept.is_empty() && !self.is_working();
            let denies_what_follows = kept.is_empty() && !self.is_working() && mentions(&line.text, NEGATIONS);
            if !denies_what_follows && self.is_remark(&line.text) {
                is_over = has_begun;
            } else if is_over || has_begun && self.without_opening(&line.text) != line.text {
                // Two formulas with words between them may be two attempts.
                return None;
            } else {
                kept.push(Line { text: self.bare(&line.text), ..line.clone() });
            }
        }
        (!kept.is_empty() && kept != lines).then_some(kept)
    }

    /// Whether the answer opens with a type that stands by itself, as in `Nat, with no type variables`.
    pub fn opens_with_type(&self, text: &str) -> bool {
        let first = text.split([',', '\n']).next().unwrap_or_default().trim();
        self.is_formal(first) || first.chars().count() == 1
    }

    /// Whether each line is a claim of its own.
    fn is_working(&self) -> bool {
        matches!(self.part, Part::Derivation | Part::Blanks | Part::Steps | Part::Evaluation)
    }

    fn is_about_terms(&self) -> bool {
        matches!(self.part, Part::Term | Part::Value | Part::Evaluation)
    }

    fn is_about_types(&self) -> bool {
        matches!(self.part, Part::Type | Part::OtherType | Part::Typing | Part::Application | Part::Scheme)
    }

    fn bare(&self, text: &str) -> String {
        if verdicts::is_negative(text) || verdicts::is_denial(text) {
            return text.into();
        }
        let text = self.without_opening(text);
        match self.split_closing(text) {
            Some((state, name)) if self.part == Part::Steps && is_step_name(name) => format!("{state} by {name}"),
            Some((answer, _)) => self.without_subject(answer).into(),
            None => self.without_subject(text).into(),
        }
    }

    /// A type's name or a slip for one, a constant, or a word of the grammar.
    fn is_formal(&self, token: &str) -> bool {
        let is_slip = || {
            let is_english = among(COMMON, token) || among("not but last", token);
            token.len() > 2
                && !is_english
                && self.vocabulary.near(token).is_some_and(|near| differ_by_a_letter(token, &near))
        };
        among(FORMAL, token)
            || self.vocabulary.base(token).is_some()
            || self.is_about_terms() && token.starts_with(|c: char| c.is_ascii_digit())
            || token.is_ascii() && token.len() < 30 && is_slip()
    }

    fn is_word(&self, token: &str) -> bool {
        !is_variable(token) && token.chars().all(|c| c.is_ascii_alphabetic() || c == '\'') && !self.is_formal(token)
    }

    fn is_prose(&self, text: &str) -> bool {
        let mut words = tokens(text).map(|(_, token)| token).filter(|token| self.is_word(token));
        let Some(first) = words.next() else { return false };
        let is_long = |word: &str| word.len() > 3;
        match words.next() {
            // A term's own names are words too.
            second if self.is_about_terms() => second.is_some() && mentions(text, COMMON),
            // In working, a few odd words are more likely a line with a typo.
            _ if self.is_working() => [COMMON, ENDINGS, STEPS].iter().any(|list| mentions(text, list)),
            Some(second) => mentions(text, COMMON) || is_long(first) || is_long(second),
            // With a capital, a lone word may be an unknown type.
            None if tokens(text).count() == 1 => {
                is_long(first) && first.starts_with(char::is_lowercase)
                    || among(LEADS, first)
                    || among("answer result", first)
                    || among(ENDINGS, first)
            }
            None => false,
        }
    }

    fn has_formula(&self, text: &str) -> bool {
        text.contains(|c| "=<>|\\[]{}→×↦←⇒≐≤⊢▷⊩∀∅∪∘*+/".contains(c))
            || self.is_about_terms() && text.contains('λ')
            || matches!(self.part, Part::Derivation | Part::Blanks) && text.trim_end_matches(':').contains(':')
            || tokens(text).any(|(_, token)| self.is_formal(token))
    }

    /// Whether `text` holds something that could be the answer, or a piece of it.
    fn has_rival(&self, text: &str) -> bool {
        let all: Vec<_> = tokens(text).collect();
        let is_name = |token: &str| {
            token.starts_with(char::is_uppercase) || is_variable(token) && !token.starts_with(char::is_numeric)
        };
        if matches!(all[..], [.., (_, lead), (_, last)] if among(LEADS, lead) && is_name(last)) {
            return true;
        }
        // A lone coercion is no type.
        let is_aside = |run: &str| self.is_about_types() && has_coercion(run) && !run.contains(['|', '{']);
        let words = all.into_iter().filter(|(_, token)| self.is_word(token)).chain([(text.len(), "")]);
        let mut start = 0;
        let mut runs = words.map(|(at, word)| &text[std::mem::replace(&mut start, at + word.len())..at]);
        runs.any(|run| self.has_formula(run) && !is_aside(run))
    }

    /// Words that neither take the answer back nor add to it, whatever formulas they hold.
    fn is_comment(&self, text: &str) -> bool {
        let adds = mentions(text, CONDITIONS) || opens_with(text, "and but where");
        let ends_working = self.is_working()
            && (verdicts::reason(text).is_some() || tokens(text).any(|(_, token)| differ_by_a_letter(token, "fail")));
        self.is_prose(text)
            && !(mentions(text, DOUBTS) || mentions(text, RETRACTIONS) || text.trim_end_matches(')').ends_with('?'))
            && !(mentions(text, NEGATIONS) && mentions(text, "answer right correct"))
            && !(verdicts::mentions_failure(text) || ends_working || labels::is_judgement(text))
            && !(adds && self.has_formula(text))
    }

    fn is_remark(&self, text: &str) -> bool {
        let is_loose_variable = || {
            // `a (my guess)` and `X because ..` are answers with a remark, but `X is free` is a sentence.
            let mut first = tokens(text);
            first.next().is_some_and(|(at, token)| {
                let rest = text[at + token.len()..].trim_start();
                is_variable(token)
                    && (!rest.starts_with(|c: char| c.is_alphabetic() || c == '<') || opens_with(rest, REASONS))
            })
        };
        self.is_comment(text) && !self.has_rival(text) && !is_loose_variable()
    }

    /// `because f has type Nat -> Nat` may hold formulas, as long as it draws no conclusion of its own.
    fn is_reason(&self, text: &str) -> bool {
        opens_with(text, REASONS)
            && self.is_comment(text)
            && !text.contains([',', ';', '\n'])
            && !text.contains(". ")
            && !mentions(text, CONCLUSIONS)
    }

    /// Without `Applying σ gives` or `Final answer:`.
    fn without_opening<'t>(&self, text: &'t str) -> &'t str {
        let ends = tokens(text).filter(|(at, token)| among(LEADS, token) || text[at + token.len()..].starts_with(':'));
        let mut cuts = ends.take(CUTS).map(|(at, token)| text.split_at(at + token.len()));
        let found = cuts.find_map(|(opening, rest)| {
            let rest = rest.trim_start_matches([':', ',', ' ', '\n']);
            let goes_on = tokens(rest).next().is_some_and(|(at, next)| {
                at == 0 && self.is_word(next) && (!self.is_about_terms() || among(COMMON, next))
            });
            let starts_in_words =
                tokens(opening).next().is_some_and(|(at, first)| at == 0 && (self.is_word(first) || first == "I"));
            let is_opening = starts_in_words && !mentions(opening, NEGATIONS) && self.is_remark(opening);
            (is_opening && !goes_on && !rest.is_empty()).then_some(rest)
        });
        found.unwrap_or(text)
    }

    /// The answer, and the remark that ends its line: in brackets, after a stop, or from `because` on.
    fn split_closing<'t>(&self, text: &'t str) -> Option<(&'t str, &'t str)> {
        if self.part == Part::Steps && labels::split_by(text).1.is_some() {
            return None;
        }
        let starts =
            labels::outermost(text).filter(|&(at, c)| !c.is_whitespace() && text[..at].ends_with(char::is_whitespace));
        let cuts = starts.map(|(at, _)| (text[..at].trim_end(), &text[at..])).filter(|(before, rest)| {
            let head = &rest[..rest.floor_char_boundary(40)];
            let opens_in_words = tokens(head).take(2).any(|(_, token)| self.is_word(token));
            let is_marked = head.starts_with('(') || before.ends_with([',', '.', ';', '-']);
            opens_in_words
                && (is_marked || opens_with(head, REASONS) || opens_with(head, "which") || self.part == Part::Steps)
        });
        cuts.take(CUTS).find_map(|(before, rest)| {
            let inner = rest.trim_end_matches('.').strip_prefix('(').and_then(|inner| inner.strip_suffix(')'));
            let remark = inner.unwrap_or(rest);
            let names_step = self.part == Part::Steps && is_step_name(remark) && !mentions(remark, RETRACTIONS);
            // After a comma or a space, a variable may be the start of one more member.
            let is_apart = inner.is_some()
                || before.ends_with('.')
                || tokens(rest).next().is_some_and(|(at, first)| at == 0 && (self.is_word(first) || first == "I"));
            (is_apart && (names_step || self.is_remark(remark) || self.is_reason(remark)))
                .then(|| (before.trim_end_matches([',', '.', ';', '-', ' ']), remark))
        })
    }

    /// Without `σ ∘ γ =` or `(σ ∘ γ) T =`, which say what is being worked out.
    fn without_subject<'t>(&self, text: &'t str) -> &'t str {
        let is_substitution = matches!(self.part, Part::Unifier | Part::Matching | Part::Composition);
        let mut rest = text;
        for _ in 0..CUTS {
            let sign = labels::outermost(rest)
                .find(|&(at, c)| c == '=' && !rest[..at].ends_with([':', '<']) && !rest[at + 1..].starts_with('>'));
            let Some((left, right)) = sign.map(|(at, _)| (rest[..at].trim(), rest[at + 1..].trim_start())) else {
                break;
            };
            let is_fresh_name = ["T", "τ"].contains(&left) && tokens(right).all(|(_, token)| token != left);
            let gives_bindings =
                right.starts_with(['[', '{']) && (right.contains(['↦', '=', '/']) || right.contains("|->"));
            let is_subject = match is_substitution {
                true => gives_bindings && (applies_substitution(left) || among(SUBSTITUTIONS, left)),
                false => self.is_about_types() && (is_fresh_name || applies_substitution(left)),
            };
            if !is_subject {
                break;
            }
            rest = right;
        }
        rest
    }
}

/// Whether `text` starts with a substitution that is composed with another, or applied.
fn applies_substitution(text: &str) -> bool {
    let text = text.trim_start_matches(['(', ' ']);
    let rest = SUBSTITUTIONS.split(' ').find_map(|name| text.strip_prefix(name));
    rest.map(|rest| rest.trim_start_matches(|c: char| c.is_numeric() || "_' ".contains(c)))
        .is_some_and(|rest| rest.starts_with(|c: char| c.is_alphabetic() || "(∘;".contains(c)))
}

/// `decompose` or `bind X`.
fn is_step_name(text: &str) -> bool {
    !text.contains(['{', '}', '[', ']', '=']) && tokens(text).next().is_some_and(|(_, first)| among(STEPS, first))
}
