//! The legs between the places of a day, and what a vehicle makes of them.

use crate::model::Travel;
use crate::model::delivery::{Problem, Vehicle};
use crate::verify::legs::leg;

/// No day is this long, and the legs of any route still add up within 64 bits.
const SLOWEST_LEG: i64 = 100_000_000_000_000;

/// The distance and duration by `travel`, which need not be the day's latest.
pub(super) fn leg_by(day: &Problem, travel: &Travel, from: usize, to: usize) -> Option<(i64, i64)> {
    let row = |place| if travel.is_matrix() { day.matrix_row(place) } else { place };
    leg(travel, |place| day.position_at(place), row(from), row(to))
}

/// The travel of the vehicle's profile, if it has one.
pub(super) fn own_roads<'a>(day: &'a Problem, vehicle: &Vehicle) -> Option<&'a Travel> {
    Some(&day.profiles.get(vehicle.rules.profile?)?.travel)
}

/// A leg at the vehicle's speed.
pub(super) fn paced(vehicle: &Vehicle, (distance, duration): (i64, i64)) -> (i64, i64) {
    let permille = i64::from(vehicle.rules.speed_permille.max(1));
    (distance, ((duration * 1000 + permille / 2) / permille).min(SLOWEST_LEG))
}

/// A vehicle's leg on a day without events.
pub(super) fn leg_of(day: &Problem, vehicle: &Vehicle, from: usize, to: usize) -> Option<(i64, i64)> {
    Some(paced(vehicle, leg_by(day, own_roads(day, vehicle).unwrap_or(&day.travel), from, to)?))
}
