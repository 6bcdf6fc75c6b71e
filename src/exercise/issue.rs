//! Turns a set into the questions that each student gets.

use super::{Handout, Issued, Question, Set, Student, puzzle};
use crate::error::Result;

/// Without students there is one handout for everybody.
pub fn issue(set: &Set, students: &[Student]) -> Result<Issued> {
    let mut questions = Vec::new();
    for entry in &set.entries {
        let number = questions.len() + 1;
        let spec = puzzle::completed(entry.spec.clone(), entry, &set.header, 0)
            .and_then(|spec| Question::new(number, &spec, &set.header));
        questions.push(spec.map_err(|error| set.locate(entry, error))?.spec);
    }
    let students: Vec<Option<Student>> =
        if students.is_empty() { vec![None] } else { students.iter().cloned().map(Some).collect() };
    Ok(Issued::new(
        set.header.clone(),
        students.into_iter().map(|student| Handout { student, questions: questions.clone() }).collect(),
    ))
}
