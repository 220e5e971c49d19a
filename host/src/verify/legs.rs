//! The verifier's own distances and durations.

use cellroute_kernel::travel::Leg;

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
    let on_road = |leg: Leg| leg.is_reachable().then_some((leg.distance.into(), leg.duration.into()));
    if let Some(legs) = travel.table() {
        return on_road(legs.leg(from, to));
    }
    let (a, b) = (position(from)?, position(to)?);
    let ([ax, ay], [bx, by]) = (a.east_north(), b.east_north());
    let square = (ax - bx).powi(2) + (ay - by).powi(2);
    let length = match *travel {
        Travel::Network(ref network) => return on_road(network.leg(a, b)?),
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
