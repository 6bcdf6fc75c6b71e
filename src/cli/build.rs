//! `build`: worksheets, keys and answer forms.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::{Status, check, generate, grade, output};
use crate::answer::{self, Format};
use crate::error::{Error, Result};
use crate::exercise::{self, Handout, Issued, Sheet, Spec};
use crate::files::Staging;
use crate::render::form;
use crate::{limits, mark};

#[derive(clap::Args)]
pub struct Build {
    #[arg(value_name = "SET.toml")]
    set: PathBuf,
    /// The folder to write
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Give each student in this file their own sheet
    #[arg(long, value_name = "CSV")]
    roster: Option<PathBuf>,
    /// Replaces the set file's seed
    #[arg(long)]
    seed: Option<String>,
    /// What to write beside the .txt files
    #[arg(long, value_delimiter = ',', default_value = "pdf")]
    format: Vec<Output>,
    /// A folder whose templates replace the built-in ones of the same name
    #[arg(long, value_name = "DIR")]
    templates: Option<PathBuf>,
    /// Replace questions that were issued before with different ones
    #[arg(long)]
    force: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Output {
    Pdf,
    Typst,
    Latex,
    /// Nothing more
    Text,
}

impl Build {
    pub fn run(self) -> Result<Status> {
        let mut set = check::read_set(&self.set)?;
        set.seed = self.seed.clone().unwrap_or(set.seed);
        let students =
            self.roster.as_deref().map(grade::read_roster).transpose()?.map(|it| it.students).unwrap_or_default();
        let earlier = check::read_issued(&self.output).ok();
        let issued = limits::on_every_core(|| exercise::reissue(&set, &students, earlier.as_ref()))?;
        if !self.force && self.output.join("keys/issued.json").exists() {
            refuse_changes(
                &check::read_issued(&self.output).map_err(|error| error.hint("pass `--force` to replace it"))?,
                &issued,
            )?;
        }
        let (staging, progress) = (Staging::new(&self.output)?, output::progress("building", issued.handouts.len()));
        let stage = |handout| self.stage(&issued, handout, &staging).inspect(|()| progress.inc(1));
        limits::on_every_core(|| {
            issued.handouts.par_iter().map(stage).collect::<Vec<_>>().into_iter().collect::<Result<()>>()
        })?;
        staging.add("keys/issued.json", issued.to_json())?;
        staging.commit()?;
        generate::print_audit(&set, &issued)?;
        Ok(Status::Done)
    }

    fn stage(&self, issued: &Issued, handout: &Handout, staging: &Staging) -> Result<()> {
        let sheet = Sheet::new(&issued.header, handout)?;
        let own = |folder: &str| {
            handout.student.iter().fold(Path::new(folder).to_owned(), |path, student| path.join(&student.id))
        };
        let solution = form::solution(&sheet);
        certify(&sheet, &solution, Format::Plain)?;
        staging.add(own("handout").join("answers.txt"), form::blank(&sheet))?;
        staging.add(own("keys").join("solution.txt"), solution).map(drop)
    }
}

/// Marks a model solution as a student's would be marked.
fn certify(sheet: &Sheet, solution: &str, format: Format) -> Result<()> {
    let report = mark::mark(sheet, &answer::read(solution, format, &|_| None));
    let Some((question, part)) = report.parts().find(|(_, part)| part.verdict != mark::Verdict::Correct) else {
        return Ok(());
    };
    let (verdict, why) = (part.verdict.name(), part.message.as_deref().unwrap_or_default());
    let error = Error::new(format!(
        "question {}: the key's `{}` is marked {verdict}, so nothing was written: {why}",
        question.id, part.part
    ));
    Err(error.hint(
        "if the question is very large, use a smaller one; otherwise this is a fault in typesheet, so please report it",
    ))
}

/// Wording and points may change, and questions and students may be added. What was asked may not.
fn refuse_changes(earlier: &Issued, now: &Issued) -> Result<()> {
    let asked = |spec: &Spec| {
        (
            Spec { text: None, parts: vec![], example: None, ..spec.clone() },
            spec.parts.iter().map(|it| it.part).collect::<Vec<_>>(),
        )
    };
    let id = |handout: &'_ Handout| handout.student.as_ref().map(|student| student.id.clone());
    let current: std::collections::HashMap<_, _> = now.handouts.iter().map(|handout| (id(handout), handout)).collect();
    for handout in &earlier.handouts {
        let whose = id(handout).map(|id| format!(" to `{id}`")).unwrap_or_default();
        let changed = current.get(&id(handout)).map(|new| {
            handout.questions.iter().enumerate().find(|(at, old)| new.questions.get(*at).map(asked) != Some(asked(old)))
        });
        let message = match changed {
            None => format!("a sheet was issued{whose} before, and this build would drop it"),
            Some(Some((at, _))) => {
                format!("question {} was issued{whose} before, and this build would change it", at + 1)
            }
            Some(None) => continue,
        };
        return Err(
            Error::new(message).hint("if nobody has the old sheet, pass `--force`; or else build into another folder")
        );
    }
    Ok(())
}
