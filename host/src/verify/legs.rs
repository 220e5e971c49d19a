//! The verifier's own distances and durations.

use crate::model::{Position, Rounding, Travel, haversine};

/// The distance and duration between two numbered places, if there is a road.
pub(crate) fn leg(
    travel: &Travel,
    position: impl Fn(usize) -> Option<Position>,
    from: usize,
    to: usize,
) -> Option<(i64, i64)> {
    if from == to {
        return Some((0, 0));
    }
    if let Some(legs) = travel.table() {
        let leg = Some(legs.leg(from, to)).filter(|leg| leg.is_reachable())?;
        return Some((leg.distance.into(), leg.duration.into()));
    }
    let (a, b) = (position(from)?, position(to)?);
    let ([ax, ay], [bx, by]) = (a.east_north(), b.east_north());
    let square = (ax - bx).powi(2) + (ay - by).powi(2);
    let length = match *travel {
        Travel::Road { speed, detour } => {
            let direct = if matches!(a, Position::Earth { .. }) {
                haversine([ay, ax], [by, bx])
            } else {
                1000.0 * square.sqrt()
            };
            let metres = (direct * detour + 0.5).floor();
            return Some((metres as i64, (metres * 3.6 / speed + 0.5) as i64));
        }
        Travel::Euclidean(Rounding::Dimacs) => (10.0 * square.sqrt()).floor(),
        Travel::Euclidean(rounding) => (rounding.scale() * square.sqrt() + 0.5).floor(),
        Travel::Floor => square.sqrt().floor(),
        Travel::Att => (square / 10.0).sqrt().ceil(),
        _ => square.sqrt().ceil(),
    };
    Some((length as i64, length as i64))
}
