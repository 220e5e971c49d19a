//! The legs between the places of a day.

use crate::model::Travel;
use crate::model::delivery::Problem;
use crate::verify::legs::leg;

/// The distance and duration by `travel`, which need not be the day's latest.
pub(super) fn leg_by(day: &Problem, travel: &Travel, from: usize, to: usize) -> Option<(i64, i64)> {
    let row = |place| if matches!(travel, Travel::Matrix(_)) { day.matrix_row(place) } else { place };
    leg(travel, |place| day.position_at(place), row(from), row(to))
}
