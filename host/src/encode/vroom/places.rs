//! Numbers the kernel's places.

use std::collections::HashMap;

use cellroute_kernel::delivery::Term;

use crate::error::{Error, Result};
use crate::model::vroom::{Place, Problem, Vehicle};

/// The place of the first task.
pub(super) const FIRST_TASK: usize = 1;

pub(super) struct Places {
    /// Each place's index in the matrices.
    pub indices: Vec<usize>,
    /// The places where vehicles start or end, by index. They are apart from any task's, because the
    /// leg between the two is the matrix's diagonal, which need not be 0.
    ends: HashMap<usize, u16>,
}

impl Places {
    pub fn new(problem: &Problem) -> Result<Self> {
        let vehicle_ends = || problem.vehicles.iter().flat_map(Vehicle::ends);
        let depot = vehicle_ends().take(FIRST_TASK);
        let mut indices: Vec<usize> =
            depot.chain(problem.tasks.iter().map(|task| task.place)).map(|place| place.index).collect();
        let mut ends = HashMap::new();
        for Place { index, .. } in vehicle_ends() {
            ends.entry(index).or_insert_with(|| {
                indices.push(index);
                (indices.len() - 1) as u16
            });
        }
        if indices.len() > u16::MAX.into() {
            return Err(Error::new("the tasks, starts and ends are too many to plan"));
        }
        Ok(Self { indices, ends })
    }

    pub fn of_end(&self, end: Option<Place>) -> Option<u16> {
        end.map(|end| self.ends[&end.index])
    }

    /// Joins the places that have one index.
    pub fn add_sites(&self, terms: &mut Vec<Term>) {
        let mut first = HashMap::new();
        for (place, &index) in (0..=u16::MAX).zip(&self.indices).skip(FIRST_TASK) {
            let with = *first.entry(index).or_insert(place);
            if with != place {
                terms.push(Term::Site { place, with });
            }
        }
    }
}
