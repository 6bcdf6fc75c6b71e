//! Gives each student a different variant of one question, without touching anybody else's.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{Dice, Generator};
use crate::exercise::Spec;

/// Further draws for a student whose variant is taken.
const REDRAWS: usize = 40;
/// After this many students found nothing new, the recipe is taken to be used up.
const PATIENCE: usize = 8;

pub struct Seat<'a> {
    pub id: &'a str,
    /// What this student was issued before, and keeps.
    pub held: Option<Spec>,
    /// The outlines of the student's other questions from the same recipe.
    pub own: Vec<String>,
}

/// `copy` tells apart the questions on one sheet that have the same `origin`.
///
/// Two students seldom draw the same. When they do, it stays with the one who holds it already,
/// or else with the one who is first on the roster, and the other draws again.
pub fn deal(generator: &Generator, origin: &str, copy: usize, seats: Vec<Seat>) -> Vec<Spec> {
    let dice = |seat: &Seat| Dice::seeded(&[origin, &copy.to_string(), seat.id]);
    let first = |seat: &Seat| {
        let mut dice = dice(seat);
        seat.held.clone().map_or_else(|| (generator.draw(origin, &mut dice), Some(Box::new(dice))), |held| (held, None))
    };
    let drawn: Vec<_> = seats.par_iter().map(first).collect();
    let mut taken: FxHashSet<String> = seats.iter().flat_map(|seat| &seat.held).map(|it| it.outline().into()).collect();
    let mut disappointed = 0;
    let settle = |(seat, (mut spec, dice)): (&Seat, (Spec, Option<Box<Dice>>))| {
        let Some(mut dice) = dice else { return spec };
        let is_own = |spec: &Spec| seat.own.iter().any(|own| own == spec.outline());
        for _ in 0..REDRAWS {
            if !(is_own(&spec) || disappointed < PATIENCE && taken.contains(spec.outline())) {
                break;
            }
            spec = generator.draw(origin, &mut dice);
        }
        disappointed += usize::from(!taken.insert(spec.outline().into()));
        spec
    };
    seats.iter().zip(drawn).map(settle).collect()
}
