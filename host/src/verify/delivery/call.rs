//! When a step may start, and how long it takes.

use crate::model::delivery::{HORIZON, Step, Window};

/// A step's terms.
pub(super) struct Call {
    pub step: Step,
    pub open: i64,
    pub close: i64,
    pub stay: i64,
}

impl Call {
    pub fn free(step: Step) -> Self {
        Self { step, open: 0, close: i64::MAX, stay: 0 }
    }
}

/// The end of a window, where one that is always open has none.
pub(super) fn closing(window: Window) -> i64 {
    if window.close < HORIZON { window.close.into() } else { i64::MAX / 4 }
}
