//! `lint`: shows a student how each part was read.

use std::fmt::Write;
use std::path::PathBuf;

use serde_json::json;

use super::Status;
use super::output::{self, TextOrJson};
use crate::answer::{NoticeKind, Reading, Submission};
use crate::error::Result;
use crate::rules::{Claim, Move};
use crate::syntax::print::{List, Sign};
use crate::syntax::read::Reader;
use crate::syntax::{RuleFamily, Style};
use crate::system::{Options, Words};
use crate::trace::Typing;

#[derive(clap::Args)]
pub struct Lint {
    /// Plain text, Markdown, LaTeX or Typst; - for standard input
    answers: PathBuf,
    /// Further base types, if the file has no `base-types:` line
    #[arg(long, value_name = "NAMES")]
    base_types: Option<Words>,
    #[arg(long, default_value = "text")]
    format: TextOrJson,
}

impl Lint {
    pub fn run(self) -> Result<Status> {
        let submission = super::check::read_submission(&self.answers)?;
        let base_types =
            self.base_types.or_else(|| submission.base_types.as_ref().and_then(|names| names.parse().ok()));
        let vocabulary = Options { base_types, ..Options::default() }.system()?.vocabulary;
        let mut text = submission.student.as_ref().map(|id| format!("student: {id}\n")).unwrap_or_default();
        let (mut parts, mut unreadable) = (Vec::new(), 0);
        for question in crate::syntax::distinct(submission.answers.iter().map(|answer| answer.question)) {
            let style = Style { family: family(&submission, question), ..Style::default() };
            _ = writeln!(text, "# {question}");
            for (answer, reading) in submission.read_question(question, &style, || Reader::new(&vocabulary)) {
                let (line, key, said) = match reading {
                    Ok(reading) => (answer.line, "read", lines(&reading, &style)),
                    Err(it) => (it.line, "error", vec![it.error.to_string()]),
                };
                unreadable += usize::from(key == "error");
                _ = match &said[..] {
                    [message] if key == "error" => {
                        writeln!(text, "{}: UNREADABLE, line {line}: {message}", answer.part)
                    }
                    [only] => writeln!(text, "{}: {only}", answer.part),
                    _ => writeln!(text, "{}:\n  {}", answer.part, said.join("\n  ")),
                };
                parts.push(json!({"question": question.to_string(), "part": answer.part, "line": line, "readable": key == "read", key: said.join("\n")}));
            }
        }
        submission
            .notices
            .iter()
            .for_each(|notice| _ = writeln!(text, "note: line {}: {}", notice.line, notice.message));
        _ = writeln!(text, "{} read, {unreadable} unreadable", crate::text::counted(parts.len() - unreadable, "part"));
        match self.format {
            TextOrJson::Text => output::print(&text.replace(|c: char| c.is_control() && c != '\n', " "))?,
            TextOrJson::Json => output::print_json(
                &json!({"student": submission.student, "parts": parts, "notices": submission.notices}),
            )?,
        }
        Ok(Status::done_if(
            unreadable == 0 && submission.notices.iter().all(|notice| notice.kind == NoticeKind::NotAsked),
        ))
    }
}

/// Without the key, the look of a question's judgements has to say which system they are of.
fn family(submission: &Submission, question: usize) -> RuleFamily {
    let bodies = submission.answers.iter().filter(|it| it.question == question).filter_map(|it| it.body.as_ref().ok());
    let normal = |line: &crate::answer::Line| {
        crate::syntax::spelling::normalize(&line.text, crate::syntax::spelling::Markup::Plain).text.replace(' ', "")
    };
    let lines: Vec<String> = bodies.flatten().map(normal).collect();
    let after_turnstile =
        || lines.iter().filter_map(|line| line.split_once("|-").or_else(|| line.split_once('⊢'))).map(|(_, rest)| rest);
    if lines.iter().any(|line| line.contains("W("))
        || after_turnstile().any(|rest| rest.contains("=>(") || rest.contains("⇒("))
    {
        RuleFamily::W
    } else if lines.iter().any(|line| line.contains("<:") || line.contains(";{}|-") || line.contains(";∅⊢")) {
        RuleFamily::Subtyping
    } else if after_turnstile().any(|rest| rest.contains(['|', '⊣']) || rest.contains("with"))
        || after_turnstile().next().is_none()
    {
        RuleFamily::Constraint
    } else {
        RuleFamily::Principal
    }
}

fn lines(reading: &Reading, style: &Style) -> Vec<String> {
    fn tree(claim: &Claim, depth: usize, style: &Style, lines: &mut Vec<String>) {
        lines.push(format!("{}{}{}", "  ".repeat(depth), style.text(&claim.judgement), by(&claim.label)));
        claim.premises.iter().for_each(|premise| tree(premise, depth + 1, style, lines));
    }
    fn by(label: &Option<String>) -> String {
        label.as_ref().map(|label| format!("   by {label}")).unwrap_or_default()
    }
    let chain = |chain: &crate::syntax::read::Chain| match chain.0.is_empty() {
        true => "[]".into(),
        false => style.text(&List(&chain.0.iter().rev().collect::<Vec<_>>(), Sign::Compose)),
    };
    let typed = |ty: &Option<crate::syntax::Type>, set: String| {
        ty.iter().fold(set, |set, ty| format!("{} | {set}", style.text(ty)))
    };
    let negative = |word: &str, reason: Option<crate::trace::FailureKind>| {
        reason.map_or(word.into(), |reason| format!("{word} ({})", reason.words()))
    };
    match reading {
        Reading::Tree(claim) => {
            let mut lines = Vec::new();
            tree(claim, 0, style, &mut lines);
            lines
        }
        Reading::Judgements(judgements) => judgements.iter().map(|(_, it)| style.text(it)).collect(),
        Reading::Terms(terms) => terms.iter().map(|(_, it)| style.text(it)).collect(),
        Reading::Steps(steps) => {
            let state = |step: &Move| match step {
                Move::To(state) => [state.equations.as_ref().map(|it| style.text(it)), state.chain.as_ref().map(chain)]
                    .into_iter()
                    .flatten()
                    .collect::<Vec<_>>()
                    .join(" with "),
                Move::Fail(reason) => negative("fail", *reason),
            };
            steps.iter().map(|step| state(&step.step) + &by(&step.label)).collect()
        }
        Reading::Equations(ty, set) => vec![typed(ty, style.text(set))],
        Reading::Coercions(ty, set) => vec![typed(ty, style.text(set))],
        Reading::Substitution(factors) => vec![chain(factors)],
        Reading::Typed(it) => {
            vec![style.text(&Typing {
                context: it.context.clone().unwrap_or_default(),
                ty: it.scheme.ty.clone(),
                coercions: it.set.clone().unwrap_or_default(),
            })]
        }
        Reading::Scheme(scheme) => vec![style.text(scheme)],
        Reading::Number(number) => vec![number.to_string()],
        Reading::YesOrNo(yes) => vec![(if *yes { "yes" } else { "no" }).into()],
        Reading::Negative(reason) => vec![negative("none", *reason)],
    }
}
