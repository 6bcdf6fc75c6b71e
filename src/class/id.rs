//! Students' ids and names: which ids are safe, and when two spellings mean the same.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::error::{Error, Result, excerpt};
use crate::limits;

/// An id names a folder, and stands as it is in a `student:` line and a spreadsheet's cell.
pub fn check(id: &str) -> Result<()> {
    let is_plain = |c: char| c.is_alphanumeric() || is_combining_mark(c) || " ._-@+'".contains(c);
    let fault = match id.chars().find(|c| !is_plain(*c)) {
        Some(sign) => format!("holds `{}`", sign.escape_debug()),
        None if !id.starts_with(|c: char| c.is_alphanumeric() || c == '_') => "starts with no letter or digit".into(),
        None if id.ends_with(['.', ' ']) => "ends with a full stop or a space".into(),
        None if id.len() > limits::ID_BYTES => format!("is longer than {} bytes", limits::ID_BYTES),
        None if is_reserved(&folded(id)) => "is a name that typesheet or Windows keeps for a file".into(),
        None => return Ok(()),
    };
    Err(Error::new(format!("the id `{}` {fault}", excerpt(id).replace(char::is_control, " ")))
        .hint("an id names a folder: use letters and digits, with . _ - @ + between them"))
}

fn is_reserved(id: &str) -> bool {
    let (stem, ending) = id.split_once('.').unwrap_or((id, ""));
    let is_port = stem.strip_suffix(|c: char| c.is_ascii_digit()).is_some_and(|port| matches!(port, "com" | "lpt"));
    let is_ours = matches!(stem, "issued" | "worksheet" | "answers" | "key" | "solution")
        && matches!(ending, "json" | "txt" | "pdf" | "typ" | "tex");
    is_ours || is_port || matches!(stem, "con" | "prn" | "aux" | "nul")
}

/// A program that took the column for numbers may have written `12` as `12.0`.
pub fn from_cell(cell: &str) -> String {
    let whole = cell.strip_suffix(".0").or(cell.strip_suffix(",0")).filter(|whole| whole.parse::<u64>().is_ok());
    whole.unwrap_or(cell).nfc().collect()
}

/// The same for two ids that some file system takes for one.
pub fn folded(id: &str) -> String {
    if id.is_ascii() { id.to_ascii_lowercase() } else { id.to_uppercase().to_lowercase().nfkc().collect() }
}

/// The runs of letters and digits, in lower case and without accents.
pub fn words(text: &str) -> Vec<String> {
    let bare: String = folded(text).nfd().filter(|c| !is_combining_mark(*c) && !"'’".contains(*c)).collect();
    bare.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(Into::into).collect()
}

/// The alias for Moodle's number of a student in one assignment, which must not be taken for a student number.
pub fn participant(number: &str) -> String {
    format!("Participant {number}")
}

/// An id for someone who is known only by this text.
pub fn made_from(text: &str) -> String {
    let joined = words(text).join("-");
    let short = &joined[..joined.floor_char_boundary(limits::ID_BYTES - 10)];
    [text, short]
        .into_iter()
        .find(|id| check(id).is_ok())
        .map_or_else(|| format!("student-{short}").trim_end_matches('-').into(), Into::into)
}
