//! Packs the marking as a Gradescope zip or a PrairieLearn question folder.

use std::fs;
use std::path::Path;

use serde_json::json;
use sha2::{Digest, Sha256};

use super::archive::{self, Entry};
use super::results::{self, Platform, Visibility};
use super::runtime::Runtime;
use super::templates;
use crate::error::Result;
use crate::exercise::{FeedbackLevel, Issued, Sheet};
use crate::files::{self, Staging};
use crate::render::form;
use crate::system::word_for;

pub struct Bundle<'a> {
    pub issued: &'a Issued,
    pub runtime: Runtime,
    pub feedback: FeedbackLevel,
    pub visibility: Visibility,
}

impl Bundle<'_> {
    pub fn write_gradescope(self, path: &Path) -> Result<()> {
        let script = self.entry_script(Platform::Gradescope)?;
        let mut entries = vec![
            Entry::program("setup.sh", templates::SETUP.render(&json!({}))?),
            Entry::program("run_autograder", script),
            Entry::file("issued.json", self.issued.to_json()),
        ];
        entries.extend(self.runtime.entries);
        files::write(path, archive::zip(&entries)?)
    }

    /// The worksheet is the one that all students share, if there is one.
    pub fn write_prairielearn(self, folder: &Path, worksheet: Option<Vec<u8>>) -> Result<()> {
        let (header, handout) = (&self.issued.header, &self.issued.handouts[0]);
        let mut downloads = Vec::from_iter(worksheet.map(|bytes| Entry::file("worksheet.pdf", bytes)));
        if handout.student.is_none() {
            downloads.push(Entry::file("answers.txt", form::blank(&Sheet::new(header, handout)?)));
        }
        let names: Vec<&str> = downloads.iter().map(|it| it.path.as_str()).collect();
        let page = json!({ "title": header.title, "is_personal": handout.student.is_some(), "downloads": names });
        let mut entries = vec![
            Entry::file("info.json", format!("{:#}\n", self.question_info(folder))),
            Entry::file("question.html", templates::QUESTION.render(&page)?),
            Entry::program("tests/run.sh", self.entry_script(Platform::Prairielearn)?),
            Entry::file("tests/issued.json", self.issued.to_json()),
        ];
        let under =
            |folder: &'static str| move |entry: Entry| Entry { path: format!("{folder}/{}", entry.path), ..entry };
        entries.extend(downloads.into_iter().map(under("clientFilesQuestion")));
        entries.extend(self.runtime.entries.into_iter().map(under("tests")));
        let staging = Staging::new(folder)?;
        for Entry { path, bytes, mode } in entries {
            set_mode(&staging.add(path, bytes)?, mode)?;
        }
        staging.commit().map(drop)
    }

    fn entry_script(&self, platform: Platform) -> Result<String> {
        let (root, bundle, upload) = match platform {
            Platform::Gradescope => ("/autograder", "source", "submission"),
            Platform::Prairielearn => ("/grade", "tests", "student"),
        };
        templates::ENTRY.render(&json!({
            "platform": word_for(&platform),
            "root": root,
            "bundle": bundle,
            "upload": upload,
            "failure": results::refusal(platform, "The marker did not finish. Please tell the course staff.").to_string(),
            "has_loader": self.runtime.has_loader,
            "feedback": word_for(&self.feedback),
            "visibility": word_for(&self.visibility),
        }))
    }

    fn question_info(&self, folder: &Path) -> serde_json::Value {
        let header = &self.issued.header;
        // PrairieLearn ties students' work to the uuid, so one that is there already is kept.
        let earlier = fs::read(folder.join("info.json")).ok();
        let earlier = earlier.and_then(|bytes| serde_json::from_slice::<serde_json::Value>(&bytes).ok());
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        let uuid = earlier.and_then(|info| Some(info.get("uuid")?.as_str()?.to_owned()));
        json!({
            "uuid": uuid.unwrap_or_else(|| uuid_for(&[&header.course, &header.title, &*name].join("\n"))),
            "title": header.title,
            "topic": "Type inference",
            "type": "v3",
            "singleVariant": true,
            "gradingMethod": "External",
            "externalGradingOptions":
                { "enabled": true, "image": "ubuntu:24.04", "entrypoint": "/grade/tests/run.sh", "timeout": 30 },
        })
    }
}

/// In the form of version 4.
fn uuid_for(name: &str) -> String {
    let hex: String = Sha256::digest(name).iter().map(|byte| format!("{byte:02x}")).collect();
    format!("{}-{}-4{}-8{}-{}", &hex[..8], &hex[8..12], &hex[12..15], &hex[15..18], &hex[18..30])
}

#[cfg(unix)]
fn set_mode(path: &Path, mode: u32) -> Result<()> {
    let permissions = std::os::unix::fs::PermissionsExt::from_mode(mode);
    fs::set_permissions(path, permissions).map_err(|error| files::io_error("write", path, &error))
}

#[cfg(not(unix))]
fn set_mode(_: &Path, _: u32) -> Result<()> {
    Ok(())
}
