//! Which column of a roster or gradebook says what.

use super::id;
use super::table::{Row, Table};

/// The platform that exported a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Plain,
    Canvas,
    /// With the column of its participant numbers.
    MoodleWorksheet {
        identifier: usize,
    },
}

// Headings in lower case, without accents, spaces or signs. Among ids, an earlier one is preferred.
const IDS: &str = "id studentid idnumber studentnumber studentno sid matriculationnumber matrikelnummer idnummer \
    numerodidentification numerodeid userid uid netid username login anmeldename sisuserid sisloginid loginid";
const NAMES: &str = "name fullname studentname student vollstandigername nomcomplet nombrecompleto volledigenaam";
const FIRST_NAMES: &str = "firstname givenname forename first vorname prenom nombre voornaam";
const LAST_NAMES: &str = "lastname surname familyname last nachname nomdefamille nom apellidos achternaam";
const EMAILS: &str = "email emailaddress mail emailadresse adressedecourriel direcciondecorreo emailadres";

#[derive(Clone, Debug)]
pub struct Columns {
    pub origin: Origin,
    /// The best first.
    pub ids: Vec<usize>,
    /// The full name, or its parts in order.
    pub names: Vec<usize>,
    pub email: Option<usize>,
}

/// The columns whose heading is one of `known`, in the order of `known`.
pub fn headed(header: &Row, known: &str) -> Vec<usize> {
    let headings: Vec<String> = header.texts().map(|text| id::words(text).concat()).collect();
    known.split(' ').filter_map(|known| headings.iter().position(|heading| heading == known)).collect()
}

/// The number in a Moodle worksheet's `Participant 123`, in any language.
pub fn participant_number(cell: &str) -> Option<&str> {
    let word = cell.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_word = word.contains(char::is_alphabetic) && !word.contains(|c: char| c.is_ascii_digit());
    Some(&cell[word.len()..]).filter(|number| is_word && !number.is_empty())
}

impl Columns {
    pub fn of(table: &Table) -> Self {
        Self::under(&table.header, table.rows.first())
    }

    /// How well a row would do as the header: 0 if it gives no way to tell students apart.
    pub fn fitness(header: &Row, below: Option<&Row>) -> usize {
        let Self { origin, ids, names, email } = Self::under(header, below);
        let keys = ids.len() + email.iter().len() + usize::from(matches!(origin, Origin::MoodleWorksheet { .. }));
        if keys == 0 || header.texts().any(is_email) { 0 } else { keys + names.len() }
    }

    fn under(header: &Row, below: Option<&Row>) -> Self {
        let first = |known| headed(header, known).first().copied();
        let shown_email = below.and_then(|row| row.texts().position(is_email)).filter(|_| header.cells.len() > 2);
        let email = first(EMAILS).or(shown_email.filter(|column| !header.get(*column).is_empty()));
        let mut ids = headed(header, IDS);
        let names = match (first(FIRST_NAMES), first(LAST_NAMES), first(NAMES)) {
            (Some(given), Some(family), _) => vec![given, family],
            // Beside `Vorname`, `Name` is the family name.
            (Some(given), None, Some(family)) if first("name") == Some(family) => vec![given, family],
            (given, family, full) => full.or(family).or(given).into_iter().collect(),
        };
        // Moodle translates its headings, so its worksheet is also known by its shape.
        let has_shape = participant_number(header.get(0)).is_none() && below.is_some_and(has_worksheet_shape);
        let identifier = first("identifier").filter(|_| first("fullname status grade").is_some());
        let has_participants = |column: &usize| below.is_some_and(|row| participant_number(row.get(*column)).is_some());
        if let Some(identifier) = identifier.or(has_shape.then_some(0)).filter(has_participants) {
            ids.retain(|column| *column != identifier);
            let names = if names.is_empty() && email.is_some() && has_shape { vec![1] } else { names };
            return Self { origin: Origin::MoodleWorksheet { identifier }, ids, names, email };
        }
        ids.extend(first("identifier"));
        let has_points = below.is_some_and(is_points_row);
        let is_canvas = first("student lastname").and(first("id")).is_some()
            && (has_points || first("section sisloginid").is_some());
        Self { origin: if is_canvas { Origin::Canvas } else { Origin::Plain }, ids, names, email }
    }
}

/// Canvas's row of each assignment's maximum.
pub fn is_points_row(row: &Row) -> bool {
    row.texts().any(|text| text.eq_ignore_ascii_case("Points Possible"))
}

fn has_worksheet_shape(row: &Row) -> bool {
    row.cells.len() >= 7 && maximum_grade_column(row).is_some()
}

/// Moodle writes the maximum with two decimals, after the grade and before a yes or no.
pub fn maximum_grade_column(row: &Row) -> Option<usize> {
    let is_maximum = |text: &str| {
        let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        text.split_once(['.', ',']).is_some_and(|(whole, part)| is_digits(whole) && is_digits(part) && part.len() == 2)
    };
    let is_word = |text: &str| !text.is_empty() && text.chars().all(char::is_alphabetic);
    (3..row.cells.len()).find(|at| is_maximum(row.get(*at)) && is_word(row.get(at + 1)))
}

fn is_email(text: &str) -> bool {
    text.split_once('@').is_some_and(|(user, host)| !user.is_empty() && host.contains('.'))
        && !text.contains([' ', ',', ';', '\t', '|'])
}
