//! Whether a saved reply belongs to the places of a problem.

use std::ops::Range;

use cellroute_kernel::travel::Leg;

use super::reply::Waypoint;
use crate::error::{Error, Result};
use crate::model::delivery::Problem;
use crate::model::packed::PackedLegs;
use crate::model::wording::{and_more, counted, length};
use crate::model::{FAR_FROM_ROAD, Position};

/// Positions within so many metres are one place, typed or rounded differently.
const SAME_PLACE: f64 = 25.0;
/// Within so many metres, a waypoint is that of a position.
const EXACT_FIT: f64 = 5.0;
/// Up to so many metres, a position may have been corrected since the reply was saved.
const CORRECTED: f64 = 1000.0;
/// No place is so many metres from a road, unless the map is of somewhere else.
const OFF_THE_MAP: f64 = 35_000.0;
/// Of the places that are off, the worst so many are named.
const MOST_NAMED: usize = 10;

/// The rows or the columns of a reply.
pub(super) struct Side<'a> {
    problem: &'a Problem,
    key: &'static str,
    /// The problem's place for each.
    places: Vec<usize>,
    waypoints: &'a [Waypoint],
    /// By how many metres the problem's positions may have been rounded since.
    rounding: f64,
}

/// Half the diagonal of the last decimal, if no position has more than four.
fn rounding(problem: &Problem) -> f64 {
    let degrees = || {
        (0..problem.places()).filter_map(|place| problem.position_at(place)).flat_map(Position::east_north)
    };
    let is_enough =
        |scale: f64| degrees().all(|value| (value * scale - (value * scale).round()).abs() < 1e-6);
    [1e3, 1e4].into_iter().find(|&scale| is_enough(scale)).map_or(0.0, |scale| 79_000.0 / scale)
}

impl<'a> Side<'a> {
    pub fn new(
        problem: &'a Problem,
        key: &'static str,
        rows: Range<usize>,
        waypoints: &'a Option<Vec<Waypoint>>,
    ) -> Self {
        let places = rows.map(|row| problem.place_of_row(row)).collect();
        Self {
            problem,
            key,
            places,
            waypoints: waypoints.as_deref().unwrap_or_default(),
            rounding: rounding(problem),
        }
    }

    pub fn place(&self, at: usize) -> Option<usize> {
        self.places.get(at).copied()
    }

    pub fn name(&self, at: usize) -> String {
        self.place(at).map_or_else(|| format!("number {at}"), |place| self.problem.name_at(place))
    }

    fn stated(&self, at: usize) -> Option<Position> {
        self.problem.position_at(self.place(at)?)
    }

    /// On its road, if that is known.
    pub fn position(&self, at: usize) -> Option<Position> {
        self.waypoints.get(at).and_then(Waypoint::position).or_else(|| self.stated(at))
    }

    /// The metres from the place of `other` to waypoint `at`, and how many of them snapping does not explain.
    fn offset(&self, at: usize, other: usize) -> Option<(f64, f64)> {
        let waypoint = self.waypoints.get(at)?;
        let gap = waypoint.position()?.metres_to(self.stated(other)?)?;
        // OSRM measures on another model of the earth.
        Some((gap, gap.min((gap - waypoint.distance.unwrap_or(0.0)).abs() - 0.01 * gap)))
    }

    /// The place that the stray waypoint `at` is really of. In a wrong order, that one has lost its own too.
    fn true_place(&self, at: usize, off: f64, strays: &[(usize, (f64, f64))]) -> Option<usize> {
        let best_fit = |at: usize, slack: f64| {
            let lost = strays.iter().filter(|(_, (_, off))| *off > SAME_PLACE + slack);
            let fits = lost.filter_map(|&(other, _)| Some((other, self.offset(at, other)?.1)));
            let best = fits.min_by(|a, b| a.1.total_cmp(&b.1));
            best.filter(|(_, off)| *off < EXACT_FIT + slack).map(|(other, _)| other)
        };
        // Among rounded positions one close fit may be chance, but hardly two in a row.
        let exact = best_fit(at, 0.0).filter(|&other| best_fit(other, 0.0).is_some());
        let snapping = if self.waypoints[at].distance.is_some() { 0.0 } else { FAR_FROM_ROAD.min(off / 4.0) };
        let slack = self.rounding + snapping;
        exact.or_else(|| best_fit(at, slack).filter(|_| off > SAME_PLACE + slack))
    }

    fn check(&self, warnings: &mut Vec<String>) -> Result<()> {
        let offsets = (0..self.places.len()).filter_map(|at| Some((at, self.offset(at, at)?)));
        let (strays, snapped): (Vec<_>, Vec<_>) = offsets.partition(|(_, (_, off))| *off > SAME_PLACE);
        let refuse = |at: usize, gap: f64, cause: String| {
            let cause = format!("it is {} from {}, {cause}", length(gap), self.name(at));
            Err(Error::at(format!("{}[{at}]", self.key), cause))
        };
        for &(at, (gap, off)) in &strays {
            if let Some(other) = self.true_place(at, off, &strays) {
                let other = self.name(other);
                return refuse(at, gap, format!("and belongs to {other}: the table is in the wrong order"));
            }
            if off > CORRECTED {
                let cause = "so the table is of other places; OSRM takes lon,lat, and the depots first";
                return refuse(at, gap, cause.to_owned());
            }
        }
        if let Some(&(at, (gap, _))) = snapped.iter().find(|(_, (gap, _))| *gap > OFF_THE_MAP) {
            return refuse(at, gap, "which the server's map does not cover".to_owned());
        }
        // Without its distance, a waypoint may have been snapped any way.
        let is_far = |&&(at, (gap, off)): &&(usize, (f64, f64))| {
            gap > FAR_FROM_ROAD || (off > SAME_PLACE && self.waypoints[at].distance.is_some())
        };
        for (list, cause) in [(&strays, "it may have moved since"), (&snapped, "that is its nearest road")] {
            let mut far: Vec<_> = list.iter().filter(is_far).map(|&(at, (gap, _))| (at, gap)).collect();
            far.sort_by(|a, b| b.1.total_cmp(&a.1));
            for (rank, &(at, gap)) in far.iter().enumerate().take(MOST_NAMED) {
                let more = and_more(if rank + 1 == MOST_NAMED { far.len() - MOST_NAMED } else { 0 });
                let (name, gap) = (self.name(at), length(gap));
                warnings.push(format!("the table has {name}{more} at {gap} from its position; {cause}"));
            }
        }
        if ![0, self.places.len()].contains(&self.waypoints.len()) {
            let (found, key, places) = (self.waypoints.len(), self.key, counted(self.places.len(), "place"));
            warnings.push(format!("the table has {found} {key} for {places}, so it may be of other places"));
        }
        Ok(())
    }
}

pub(super) fn check_waypoints(sources: &Side, destinations: &Side, warnings: &mut Vec<String>) -> Result<()> {
    sources.check(warnings)?;
    if sources.places != destinations.places {
        return destinations.check(warnings);
    }
    // This needs no positions in the problem.
    for (at, (source, destination)) in sources.waypoints.iter().zip(destinations.waypoints).enumerate() {
        let gap = source.position().zip(destination.position()).and_then(|(a, b)| a.metres_to(b));
        if let Some(gap) = gap.filter(|&gap| gap > SAME_PLACE) {
            let (gap, name) = (length(gap), sources.name(at));
            let cause =
                format!("it is {gap} from the source for {name}: the columns are not in the rows' order");
            return Err(Error::at(format!("destinations[{at}]"), cause));
        }
    }
    if sources.waypoints.is_empty() { destinations.check(warnings) } else { Ok(()) }
}

/// Whether a leg is shorter than any road can be, between places that are so many metres apart.
pub(crate) fn is_short_cut(leg: Leg, direct: f64) -> bool {
    f64::from(leg.distance) < 0.8 * direct - FAR_FROM_ROAD
}

/// A warning if many roads are far shorter than the straight line, which gives away a table without waypoints.
pub(super) fn short_cuts(legs: &PackedLegs, sources: &Side, destinations: &Side) -> Option<String> {
    const SAMPLES_PER_ROW: usize = 16;
    let columns = if legs.distances.len() == 0 { 0 } else { legs.columns };
    let stride = columns.div_ceil(SAMPLES_PER_ROW).max(1);
    let cells = (0..sources.places.len())
        .flat_map(|row| (row % stride..columns).step_by(stride).map(move |column| (row, column)));
    let direct = |(row, column)| {
        let direct = sources.position(row)?.metres_to(destinations.position(column)?)?;
        (direct > 2.0 * FAR_FROM_ROAD).then_some((row, column, direct))
    };
    let sampled: Vec<_> = cells.filter_map(direct).collect();
    let road = |row, column| f64::from(legs.leg(row, column).distance);
    let mut short =
        sampled.iter().filter(|&&(row, column, direct)| is_short_cut(legs.leg(row, column), direct));
    let &(row, column, direct) = short.next().filter(|_| 20 * (short.count() + 1) > sampled.len())?;
    Some(format!(
        "the table may be in the wrong order, or not in metres: it has {} from {} to {}, which are {} apart",
        length(road(row, column)),
        sources.name(row),
        destinations.name(column),
        length(direct)
    ))
}
