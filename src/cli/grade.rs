//! `grade`: marks a whole class.

use std::path::Path;

use super::output;
use crate::class::Roster;
use crate::error::Result;
use crate::{files, limits};

pub fn read_roster(path: &Path) -> Result<Roster> {
    let bytes = files::read_bytes(path, limits::TABLE_BYTES)?;
    let roster = Roster::read(&bytes).map_err(|error| error.about(path.display()))?;
    roster.warnings.iter().for_each(|warning| output::warn(&format!("{}: {warning}", path.display())));
    Ok(roster)
}
