//! Lateness and overtime that are a last resort: dearer than anything but leaving an order out.

use super::context::Context;
use crate::Cost;
use crate::delivery::problem::StopTerms;

/// What being so `late` costs at a stop. Its grace is the last part of the lateness that it allows.
#[inline]
pub fn of_lateness(late: i32, stop: &StopTerms, context: &Context) -> Cost {
    Cost::from(late) * Cost::from(stop.late_rate)
        + Cost::from((late - stop.own_lateness()).max(0)) * context.extras.grace_rate
}

/// The same for ending the day then.
#[inline]
pub fn of_end(end: i32, Context { extras, kind, .. }: &Context) -> Cost {
    extras.overtime_cost(end, kind.close)
}
