use crate::job::Lists;
use crate::last_plan::LastPlan;
use crate::torus::Cells;

/// The service's static storage, apart from the memory for tables.
pub struct Storage {
    pub(crate) lists: Lists,
    pub(crate) cells: Cells,
    pub(crate) last_plan: LastPlan,
}

impl Storage {
    /// Fit for a `static`.
    pub const fn new() -> Self {
        Self { lists: Lists::new(), cells: Cells::new(), last_plan: LastPlan::new() }
    }
}

impl Default for Storage {
    fn default() -> Self {
        Self::new()
    }
}
