//! Each file of a download, read as an answer file.

use std::cell::RefCell;
use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use rayon::prelude::*;

use super::download::File;
use super::layout::Place;
use crate::answer::{self, Format, Submission};
use crate::error::{Error, Result};

#[derive(Debug)]
pub struct Document<'a> {
    pub path: &'a str,
    pub text: &'a str,
    pub place: Place,
    pub submission: Result<Submission>,
    /// The documents that this one reads in, by their index.
    pub includes: Vec<usize>,
}

impl<'a> Document<'a> {
    pub fn read_all(files: &'a [File]) -> Vec<Self> {
        let places: Vec<Place> = files.iter().map(|file| Place::of(&file.path)).collect();
        let by_original: HashMap<&str, usize> = places.iter().map(|it| it.original.as_str()).zip(0..).collect();
        let read = |(file, place): (&'a File, &Place)| {
            let includes = RefCell::new(Vec::new());
            let sibling = |name: &str| {
                let path = format!("{}/{}", place.folder(), name.trim_start_matches("./"));
                let index = *by_original.get(path.trim_start_matches('/')).filter(|_| path != place.original)?;
                includes.borrow_mut().push(index);
                files[index].text.clone().ok()
            };
            let text = file.text.as_deref().map_err(Error::clone);
            let submission =
                text.clone().and_then(|text| contained(|| answer::read(text, Format::of(&file.path, text), &sibling)));
            let (text, place) = (text.unwrap_or_default(), place.clone());
            Self { path: &file.path, text, place, submission, includes: includes.into_inner() }
        };
        files.par_iter().zip(&places).map(read).collect()
    }

    pub fn answer_count(&self) -> usize {
        self.submission.as_ref().map_or(0, |submission| submission.answers.len())
    }

    /// What its `student:` line says.
    pub fn signature(&self) -> Option<&str> {
        self.submission.as_ref().ok()?.student.as_deref()
    }
}

/// Even a fault of our own, set off by one submission, must not cost the rest of the class their marks.
pub fn contained<T>(work: impl FnOnce() -> T) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work))
        .map_err(|_| Error::new("typesheet failed on this file").hint("please report it"))
}
