//! What replanning needs of a day on matrices, which the kernel sees only the latest of.

use std::collections::BTreeMap;

use cellroute_kernel::delivery::{self as kernel};

use crate::model::delivery::{Action, Plan, Problem, Step};
use crate::model::events::{Event, Roads, Update};

fn is_call(step: &Step) -> bool {
    !matches!(step.action, Action::Carry | Action::Break)
}

/// A row for each position that has none yet. It is chosen once, so that no later order changes a leg that
/// was driven. `before` is the day until the update.
pub(super) fn stand_ins(before: &Problem, day: &Problem) -> Vec<(usize, usize)> {
    let Some(legs) = day.travel.table() else { return Vec::new() };
    let (tables, rows) = (
        [legs].into_iter().chain(day.profiles.iter().filter_map(|profile| profile.travel.table())),
        legs.rows(),
    );
    let has_roads = |place: usize| {
        let row = day.matrix_row(place);
        let others = || (0..rows).filter(|&other| other != row);
        tables.clone().all(|legs| {
            others().any(|other| legs.leg(row, other).is_reachable())
                && others().any(|other| legs.leg(other, row).is_reachable())
        })
    };
    let row = |waypoint: usize| match before.travel.table() {
        // A plan of release 166c490 has been verified with this one.
        Some(_) if waypoint < before.waypoints.len() => before.matrix_row(before.places() + waypoint),
        _ => day.matrix_row(day.nearest_place(day.waypoints[waypoint], has_roads).unwrap_or(0)),
    };
    let open = (day.bases..day.waypoints.len()).filter(|waypoint| !day.stand_ins.contains_key(waypoint));
    open.map(|waypoint| (waypoint, row(waypoint))).collect()
}

/// Drops a new position that lies nearer to where the timetable has its vehicle than to its stand-in, which
/// would only make that less exact.
pub(super) fn drop_if_on_course(day: &Problem, steps: &[Step], event: &mut kernel::Event) -> Option<()> {
    let kernel::Change::Progress { vehicle, last_stop, time, position } = &mut event.change else {
        return None;
    };
    let place = usize::from(position.filter(|_| day.travel.is_matrix())?);
    let route: Vec<&Step> = steps.iter().filter(|step| step.vehicle == *vehicle && is_call(step)).collect();
    let is_last =
        |step: &&&Step| matches!(step.action, Action::Load | Action::Serve) && Some(step.place) == *last_stop;
    let last = route
        .iter()
        .enumerate()
        .filter(|(_, step)| is_last(step))
        .min_by_key(|(_, step)| step.leave.abs_diff(*time));
    let at = if last_stop.is_some() { last?.0 } else { 0 };
    let (from, to) = (route.get(at)?, route.get(at + 1)?);
    let left = if last_stop.is_some() && !from.reported { *time } else { from.leave };
    let share = f64::from(event.at.checked_sub(left)?) / f64::from(to.arrive.checked_sub(from.leave)?);
    let [a, b] =
        [day.position_at(from.place.into())?.east_north(), day.position_at(to.place.into())?.east_north()];
    let (here, row) = (day.position_at(place)?, day.matrix_row(place));
    let stand_in = day.position_at(day.place_of_row(row))?;
    let on_course = here.gap_to([0, 1].map(|axis| a[axis] + share * (b[axis] - a[axis])));
    (share < 1.0 && on_course < here.gap(stand_in)).then(|| *position = None)
}

/// By vehicle, how much longer the legs that it began before the latest matrix were than that says.
/// `distances` are those of the `steps` as they were driven.
pub(super) fn excess_distances(
    day: &Problem,
    history: &[Update],
    steps: &[Step],
    distances: &[i64],
) -> Vec<i64> {
    let has_matrix = |update: &&Update| {
        update.events.iter().any(|event| matches!(event, Event::Traffic { roads: Some(_), .. }))
    };
    let mut excess = vec![0; day.vehicles.len()];
    let (Some(update), Some(legs)) = (history.iter().rfind(has_matrix), day.travel.table()) else {
        return excess;
    };
    let calls: Vec<(&Step, i64)> =
        steps.iter().zip(distances.iter().copied()).filter(|(step, _)| is_call(step)).collect();
    for pair in
        calls.windows(2).filter(|pair| pair[0].0.vehicle == pair[1].0.vehicle && pair[0].0.leave < update.now)
    {
        let [from, to] = [pair[0].0, pair[1].0].map(|step| day.matrix_row(step.place.into()));
        let leg =
            Some(legs.leg(from, to)).filter(|leg| leg.is_reachable() && pair[0].0.place != pair[1].0.place);
        excess[usize::from(pair[0].0.vehicle)] += pair[1].1 - leg.map_or(0, |leg| i64::from(leg.distance));
    }
    excess
}

/// A plan carries its matrices, so that it opens on its own. Of replaced ones it needs few legs.
pub(super) fn forget_old_roads(day: &Problem, plan: &mut Plan) {
    let calls: Vec<&Step> = plan.steps.iter().filter(|step| is_call(step)).collect();
    let row = |step: &Step, time: u32| day.matrix_row(day.place_in_matrix_at(step.place.into(), time.into()));
    let driven = || calls.windows(2).map(|pair| (row(pair[0], pair[0].leave), row(pair[1], pair[0].leave)));
    let matrices =
        plan.history.iter_mut().flat_map(|update| &mut update.events).filter_map(|event| match event {
            Event::Traffic { roads, .. } => roads.as_mut(),
            _ => None,
        });
    for roads in matrices.rev().skip(1) {
        if let Roads::All(legs) = roads {
            let places = legs.len().isqrt();
            let driven = driven().filter(|&(from, to)| from.max(to) < places);
            *roads = Roads::Driven(
                driven.map(|(from, to)| ((from, to), legs[from * places + to])).collect::<BTreeMap<_, _>>(),
            );
        }
    }
}
