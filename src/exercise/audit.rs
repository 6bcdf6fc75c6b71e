//! How fair and how fresh the generated questions came out.

use std::fmt;

use rustc_hash::FxHashSet;

use super::{Drawn, Issued, Set};
use crate::text::counted;

/// The variants of one question.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spread {
    variants: usize,
    repeats: usize,
    least: usize,
    most: usize,
}

impl Spread {
    /// Nothing, if there is no variant.
    pub fn of<'a>(drawn: impl Iterator<Item = &'a Drawn> + Clone) -> Option<Self> {
        let (works, variants) = (drawn.clone().map(|it| it.work), drawn.clone().count());
        let distinct: FxHashSet<&str> = drawn.map(|it| it.outline.as_str()).collect();
        Some(Self { variants, repeats: variants - distinct.len(), least: works.clone().min()?, most: works.max()? })
    }

    pub fn shortage(self) -> Option<String> {
        let distinct = self.variants - self.repeats;
        (self.repeats > 0).then(|| {
            format!(
                "only {distinct} of the {} variants are different, since few problems fit the request; \
                 raise `difficulty` or `size`, or allow more `constructs`",
                self.variants
            )
        })
    }
}

impl fmt::Display for Spread {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { variants, repeats, least, most } = *self;
        let (variants, repeats) = (counted(variants, "variant"), counted(repeats, "repeat"));
        let spread = 100.0 * (most - least) as f64 / least.max(1) as f64;
        write!(f, "{variants}, {repeats}, work {least} to {most} (spread {spread:.0}%)")
    }
}

#[derive(Debug, Default)]
pub struct Audit {
    /// A line for each generated question.
    pub table: String,
    pub warnings: Vec<String>,
}

pub fn audit(set: &Set, issued: &Issued) -> Audit {
    let (mut audit, mut place, mut origins) = (Audit::default(), 0, Vec::new());
    for entry in &set.entries {
        let origin = entry.recipe.as_ref().map(|_| entry.origin(&set.seed));
        if let Some((_, twin)) = origins.iter().find(|(other, _)| origin.is_some() && *other == origin) {
            audit.warnings.push(format!(
                "questions {twin} and {} ask for the same, so only their order tells them apart; \
                 give each its own `id` before you hand them out, or use `count`",
                place + 1
            ));
        }
        origins.push((origin, place + 1));
        for number in place + 1..=place + entry.count {
            let drawn = issued.handouts.iter().filter_map(|handout| handout.questions.get(number - 1)?.drawn.as_ref());
            let Some(spread) = Spread::of(drawn) else { continue };
            audit.table += &format!("question {number}: {spread}\n");
            audit.warnings.extend(spread.shortage().map(|warning| format!("question {number}: {warning}")));
        }
        place += entry.count;
    }
    audit
}
