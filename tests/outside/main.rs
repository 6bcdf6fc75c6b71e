//! Tests against outside programs. Run them with `cargo test --test outside`; `.ci/run` installs the programs.

mod ocaml;
mod prolog;
#[path = "../support/mod.rs"]
mod support;

mod report;
mod types;
