//! Any later report ends a delay. A tracker reports all the time, so it must not while its vehicle stands.

use std::collections::HashMap;

use crate::formats::events::{EventRecord, ProgressRecord};
use crate::model::Position;
use crate::model::delivery::Problem;
use crate::model::events::{Event, Update};

/// A vehicle that is within so many metres of where it was has not moved.
const STANDING: f64 = 250.0;
/// From its last position until it announced the delay, it may have driven on: so fast, for at most so long.
const METRES_A_SECOND: f64 = 15.0;
const UNSEEN: u32 = 300;

#[derive(Default)]
struct Standing {
    /// When its delays were last announced, and when they end.
    delay: Option<(u32, u32)>,
    /// Its last position, and when it was there.
    seen: Option<(Position, u32)>,
    /// The last stops by its tracker and by its driver, who need not agree.
    stops: [Option<Option<usize>>; 2],
}

/// The vehicles that are delayed, and where.
pub(super) struct Standstills<'a> {
    day: &'a Problem,
    vehicles: HashMap<usize, Standing>,
}

impl<'a> Standstills<'a> {
    pub fn after<'u>(day: &'a Problem, updates: impl Iterator<Item = &'u Update>) -> Self {
        let mut vehicles = HashMap::<usize, Standing>::new();
        for (now, event) in updates.flat_map(|update| update.events.iter().map(|event| (update.now, event))) {
            match *event {
                Event::Delay { vehicle, seconds } => {
                    let own = vehicles.entry(vehicle).or_default();
                    let opens = day.vehicles.get(vehicle).map_or(0, |vehicle| vehicle.shift.open);
                    own.delay =
                        Some((now, own.delay.map_or(0, |(_, end)| end).max(now).max(opens) + seconds));
                }
                Event::Progress { vehicle, last_stop, time, position } => {
                    let own = vehicles.entry(vehicle).or_default();
                    own.delay.take_if(|(announced, _)| *announced < position.map_or(time, |_| now));
                    own.seen = position.map(|position| (position, now)).or(own.seen);
                    own.stops[usize::from(position.is_none())] = Some(last_stop);
                }
                Event::Failed { vehicle, .. } | Event::Breakdown(vehicle) => {
                    vehicles.entry(vehicle).or_default().delay = None
                }
                _ => {}
            }
        }
        vehicles.retain(|_, own| own.delay.is_some());
        Self { day, vehicles }
    }

    /// Whether `event` says only that a vehicle is still held up where it was.
    pub fn is_no_news(&self, event: &EventRecord, now: u32) -> bool {
        let EventRecord::Progress(ProgressRecord { vehicle, last_stop, lat, lon, x, y, .. }) = event else {
            return false;
        };
        let here = match (lat.zip(*lon), x.zip(*y)) {
            (Some((lat, lon)), None) => Position::Earth { lat, lon },
            (None, Some((x, y))) => Position::Plane { x, y },
            _ => return false,
        };
        let is_named =
            |(index, _): &(&usize, _)| self.day.vehicles.get(**index).is_some_and(|own| own.id == vehicle.0);
        let Some((_, Standing { delay: Some((announced, end)), seen: Some((there, then)), stops })) =
            self.vehicles.iter().find(is_named)
        else {
            return false;
        };
        let is_known = |stop: &Option<usize>| {
            stop.map(|place| self.day.id_at(place)) == last_stop.as_ref().map(|id| &*id.0)
        };
        let reach = STANDING + METRES_A_SECOND * f64::from(announced.saturating_sub(*then).min(UNSEEN));
        now < *end
            && stops.iter().flatten().any(is_known)
            && there.metres_to(here).is_some_and(|metres| metres <= reach)
    }
}
