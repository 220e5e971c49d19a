//! The plan that outlasts its job and the frames after it.

use cellroute_kernel::delivery::Step;
use cellroute_kernel::torus::Score;
use heapless::Vec;

use crate::limits::{GENES, STEPS};

/// The last plan found. Only a job that was accepted replaces it.
pub(crate) struct LastPlan {
    pub steps: Vec<Step, STEPS>,
    pub decisions: Vec<u16, GENES>,
    pub summary: Option<Summary>,
}

/// An [`Outcome`](cellroute_kernel::wire::Outcome) without its plan.
#[derive(Clone, Copy)]
pub(crate) struct Summary {
    pub finished: bool,
    pub score: Score,
    pub digest: u64,
    pub milliseconds: u32,
    pub memory: u32,
    /// Generations and steps, by core.
    pub work: [[u32; 2]; 2],
}

impl LastPlan {
    pub const fn new() -> Self {
        Self { steps: Vec::new(), decisions: Vec::new(), summary: None }
    }
}
