//! Type inference for teaching.
#![allow(dead_code, unused_imports)]
mod error;
mod infer;
mod limits;
mod syntax;
mod system;
mod trace;
mod unify;
