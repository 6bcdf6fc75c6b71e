//! Tests of the built program that need nothing else installed.

mod sizes;
mod subtyping;
#[path = "../support/mod.rs"]
mod support;

mod autograder;
mod class;
mod theory;
