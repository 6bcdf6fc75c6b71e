//! Views of a trace: terminal text, answer files, pages and slides.

mod blocks;
pub mod form;
mod graphs;
mod naming;
pub mod terminal;
pub mod working;
