//! What a process that replans all day remembers of the roads, in place of a file that would only grow.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::survey::Survey;
use super::tile::Tile;
use crate::model::network::{Hop, Spot};

/// By source, the latest survey and the courses of the latest plan.
#[derive(Default)]
pub(crate) struct Memory {
    surveys: Mutex<HashMap<String, Tile>>,
    shapes: Mutex<HashMap<String, Shapes>>,
}

type Shapes = HashMap<Hop, Vec<Spot>>;

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Memory {
    pub fn has_legs(&self) -> bool {
        !lock(&self.surveys).is_empty()
    }

    pub fn has_shapes(&self) -> bool {
        !lock(&self.shapes).is_empty()
    }

    pub fn recall(&self, source: &str, survey: &mut Survey) {
        lock(&self.surveys).get(source).into_iter().for_each(|tile| survey.take(tile));
    }

    /// `survey` must be whole.
    pub fn keep(&self, source: &str, survey: &Survey) {
        let side: Vec<_> = survey.spots.iter().copied().zip(survey.snaps.iter().copied()).collect();
        let estimated = survey.estimated.iter().map(|(&(row, column), &why)| (row, column, why)).collect();
        let tile = Tile { rows: side.clone(), columns: side, legs: survey.legs.clone(), estimated };
        lock(&self.surveys).insert(source.to_owned(), tile);
    }

    /// Those of `hops` that it has.
    pub fn recall_shapes(&self, source: &str, hops: &[Hop]) -> Shapes {
        let shapes = lock(&self.shapes);
        hops.iter().filter_map(|hop| Some((*hop, shapes.get(source)?.get(hop)?.clone()))).collect()
    }

    pub fn keep_shapes(&self, source: &str, shapes: &Shapes) {
        lock(&self.shapes).insert(source.to_owned(), shapes.clone());
    }
}
