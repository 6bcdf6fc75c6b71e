//! Set files, the questions that they make, and the record of what was handed out.

mod issue;
mod issued;
mod model;
mod part;
pub mod puzzle;
mod question;
mod set;
mod table;

pub use issue::issue;
pub use issued::{Asked, FeedbackLevel, Handout, Header, Issued, Paper, Spec, Student};
pub use model::Model;
pub use part::Part;
pub use question::{Question, Sheet, Subject, TermTask};
pub use set::Set;
