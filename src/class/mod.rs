//! A whole class: rosters, submissions, gradebooks and autograders.

mod columns;
mod id;
mod roster;
mod table;

pub use roster::Roster;
