//! The delivery plan as JSON.

use serde_json::Value;

use super::clock::Clock;
use super::events::{UpdateRecord, read_history};
use super::files::Files;
use super::json::{self, Id, Index};
use super::record::record;
use super::sol;
use crate::error::{Error, Result};
use crate::model::Units;
use crate::model::delivery::{Action, Change, HORIZON, Plan, Problem, Step, Unassigned};
use crate::verify::delivery::{Audit, Rule};
use crate::verify::verdict::Verdict;

record!(PlanRecord {
    ;
    version: u32, kind: String, cost: f64, digest: String, changes: Vec<ChangeRecord>,
    routes: Vec<RouteRecord>, unassigned: Vec<UnassignedRecord>, cancelled: Vec<Id>, history: Vec<UpdateRecord>,
});
record!(RouteRecord {
    vehicle: Id;
    depart: Value, reported: bool, r#return: Value, broke_down: Value, overtime_minutes: f64,
    trips: Vec<TripRecord>, via: Vec<PassRecord>,
});
record!(TripRecord {
    depot: Id;
    via: Vec<PassRecord>, arrive: Value, load_start: Value, leave: Value, reported: bool, late_minutes: f64,
    stops: Vec<StopRecord>, undelivered: Vec<Id>,
});
record!(StopRecord { order: Id; via: Vec<PassRecord>, arrive: Value, start: Value, leave: Value, reported: bool, late_minutes: f64 });
record!(PassRecord { ; depot: Id, near: Id, position: usize, arrive: Value, leave: Value, reported: bool });
record!(UnassignedRecord { order: Id; reason: String, aboard: Id });
record!(ChangeRecord { vehicle: Id; added: Vec<Id>, removed: Vec<Id>, reordered: bool, retimed_minutes: f64 });

/// Reads a JSON plan or a VRPLIB solution, whichever the file holds.
pub(crate) fn read_delivery_plan(text: &str, files: Files, problem: &Problem) -> Result<Plan> {
    if json::is_json(text) { read(text, files, problem) } else { sol::read_delivery_sol(text, problem) }
}

fn read(text: &str, files: Files, problem: &Problem) -> Result<Plan> {
    let record: PlanRecord = json::parse_kind(text, "delivery")?;
    let (history, day) = read_history(&record.history.unwrap_or_default(), files, problem)?;
    let mut reader = Reader {
        day: &day,
        replanned: !history.is_empty(),
        depots: Index::new("depot", day.depots.iter().map(|depot| &depot.id)),
        vehicles: Index::new("vehicle", day.vehicles.iter().map(|vehicle| &vehicle.id)),
        orders: Index::new("order", day.orders.iter().map(|order| &order.id)),
        steps: Vec::new(),
        vehicle: 0,
        place: String::new(),
    };
    for (index, route) in record.routes.ok_or_else(|| Error::new("missing key `routes`"))?.iter().enumerate()
    {
        reader.route(route, &format!("routes[{index}]")).map_err(|cause| Error::at(&reader.place, cause))?;
    }
    let Reader { vehicles, orders, steps, .. } = reader;
    let unassigned = |left: UnassignedRecord| {
        let aboard = left.aboard.map(|id| vehicles.find(&id)).transpose()?;
        Ok(Unassigned { order: orders.find(&left.order)?, reason: left.reason.unwrap_or_default(), aboard })
    };
    let change = |change: ChangeRecord| {
        let list =
            |ids: Option<Vec<Id>>| ids.iter().flatten().map(|id| orders.find(id)).collect::<Checked<_>>();
        let (reordered, retimed) =
            (change.reordered == Some(true), (60.0 * change.retimed_minutes.unwrap_or(0.0)).round() as i32);
        Ok(Change {
            vehicle: vehicles.find(&change.vehicle)?,
            added: list(change.added)?,
            removed: list(change.removed)?,
            reordered,
            retimed: retimed.into(),
        })
    };
    Ok(Plan {
        steps,
        unassigned: each("unassigned", record.unassigned, unassigned)?,
        stated_cost: record.cost,
        history,
        changes: each("changes", record.changes, change)?,
    })
}

type Checked<T> = std::result::Result<T, String>;

fn each<R, T>(key: &str, records: Option<Vec<R>>, build: impl Fn(R) -> Checked<T>) -> Result<Vec<T>> {
    records
        .into_iter()
        .flatten()
        .enumerate()
        .map(|(index, record)| build(record).map_err(|cause| Error::at(format!("{key}[{index}]"), cause)))
        .collect()
}

struct Reader<'a> {
    day: &'a Problem,
    replanned: bool,
    depots: Index<'a>,
    vehicles: Index<'a>,
    orders: Index<'a>,
    steps: Vec<Step>,
    vehicle: usize,
    /// The record being read, for errors.
    place: String,
}

impl Reader<'_> {
    fn route(&mut self, route: &RouteRecord, key: &str) -> Checked<()> {
        self.place = key.to_owned();
        self.vehicle = self.vehicles.find(&route.vehicle)?;
        let (home, trips) =
            (self.day.vehicles[self.vehicle].home, route.trips.as_deref().unwrap_or_default());
        if trips.is_empty() && !(self.replanned && route.depart.is_some()) {
            return Ok(());
        }
        if route.depart.is_some() || self.replanned {
            self.push(home, Action::Depart, [&route.depart; 3], route.reported)?;
        }
        for (index, trip) in trips.iter().enumerate() {
            let key = format!("{key}.trips[{index}]");
            self.place.clone_from(&key);
            self.passes(&trip.via)?;
            self.push(
                self.depots.find(&trip.depot)?,
                Action::Load,
                [&trip.arrive, &trip.load_start, &trip.leave],
                trip.reported,
            )?;
            for id in trip.undelivered.iter().flatten() {
                self.steps.push(Step::instant(
                    self.vehicle as u16,
                    self.order_place(id)? as u16,
                    Action::Carry,
                    0,
                ));
            }
            for (index, stop) in trip.stops.iter().flatten().enumerate() {
                self.place = format!("{key}.stops[{index}]");
                self.passes(&stop.via)?;
                self.push(
                    self.order_place(&stop.order)?,
                    Action::Serve,
                    [&stop.arrive, &stop.start, &stop.leave],
                    stop.reported,
                )?;
            }
        }
        self.place = key.to_owned();
        self.passes(&route.via)?;
        match self
            .steps
            .iter()
            .rfind(|step| step.action != Action::Carry)
            .filter(|_| route.broke_down.is_some())
        {
            Some(last) => self.push(last.place.into(), Action::Halt, [&route.broke_down; 3], None),
            None => self.push(home, Action::Return, [&route.r#return; 3], None),
        }
    }

    fn order_place(&self, id: &Id) -> Checked<usize> {
        Ok(self.day.depots.len() + self.orders.find(id)?)
    }

    fn passes(&mut self, passes: &Option<Vec<PassRecord>>) -> Checked<()> {
        passes.iter().flatten().try_for_each(|pass| {
            let place = match (&pass.depot, &pass.near, pass.position) {
                (Some(depot), None, None) => self.depots.find(depot)?,
                (None, Some(order), None) => self.order_place(order)?,
                (None, None, Some(number)) if (1..=self.day.waypoints.len()).contains(&number) => {
                    self.day.places() + number - 1
                }
                _ => {
                    return Err(
                        "via needs one of depot, near, or the number of a reported position".to_owned()
                    );
                }
            };
            self.push(place, Action::Pass, [&pass.arrive, &pass.arrive, &pass.leave], pass.reported)
        })
    }

    fn push(
        &mut self,
        place: usize,
        action: Action,
        times: [&Option<Value>; 3],
        reported: Option<bool>,
    ) -> Checked<()> {
        let [arrive, start, leave] = times.map(|time| match time {
            Some(time) => read_time(time, self.day.units),
            None if self.replanned => Err("a replanned day needs all its times".to_owned()),
            None => Ok(0),
        });
        let reported = reported == Some(true);
        self.steps.push(Step {
            vehicle: self.vehicle as u16,
            place: place as u16,
            action,
            arrive: arrive?,
            start: start?,
            leave: leave?,
            reported,
        });
        Ok(())
    }
}

fn read_time(time: &Value, units: Units) -> Checked<u32> {
    match units {
        Units::Clock => Clock::parse(time.as_str().unwrap_or(&time.to_string())).map(|clock| clock.0),
        Units::Benchmark(rounding) => {
            let time =
                time.as_f64().map(|time| (time * rounding.scale()).round()).filter(|time| *time >= 0.0);
            time.map(|time| time.min(HORIZON.into()) as u32)
                .ok_or_else(|| "expected a time as a number, 0 or more".to_owned())
        }
    }
}

/// To a hundredth, which is enough to get the seconds back.
fn minutes(seconds: f64) -> f64 {
    (seconds / 0.6).round() / 100.0
}

fn route_record(day: &Problem, audit: &Audit, steps: &[Step]) -> RouteRecord {
    let time = |time: u32| match day.units {
        Units::Clock => Some(Value::from(Units::Clock.time(time.into()))),
        Units::Benchmark(rounding) => Some(Value::from(f64::from(time) / rounding.scale())),
    };
    let vehicle = steps[0].vehicle as usize;
    let mut route =
        RouteRecord { vehicle: day.vehicles[vehicle].id.as_str().into(), ..RouteRecord::default() };
    let mut trips: Vec<TripRecord> = Vec::new();
    for step in steps {
        let (place, reported) = (step.place as usize, step.reported.then_some(true));
        let id = Id::from(day.id_at(place));
        // Until a day is replanned, these follow from the starts.
        let [arrive, leave] =
            [step.arrive, step.leave].map(|moment| time(moment).filter(|_| !audit.plan.history.is_empty()));
        let notice = |rule| {
            audit
                .notices
                .iter()
                .find(|notice| {
                    (notice.rule, notice.vehicle, notice.place) == (rule, Some(vehicle), Some(place))
                })
                .map(|notice| minutes(notice.excess))
        };
        match (step.action, trips.last_mut()) {
            (Action::Depart, _) => (route.depart, route.reported) = (time(step.leave), reported),
            (Action::Load, _) => {
                let late_minutes =
                    notice(Rule::DepotWindow).filter(|_| step.start > day.depots[place].window.close);
                trips.push(TripRecord {
                    depot: id,
                    via: route.via.take(),
                    arrive,
                    load_start: time(step.start),
                    leave,
                    reported,
                    late_minutes,
                    stops: Some(Vec::new()),
                    undelivered: None,
                });
            }
            (Action::Serve, Some(trip)) => {
                let late_minutes = notice(Rule::OrderWindow);
                trip.stops.get_or_insert_default().push(StopRecord {
                    order: id,
                    via: route.via.take(),
                    arrive,
                    start: time(step.start),
                    leave,
                    reported,
                    late_minutes,
                });
            }
            (Action::Carry, Some(trip)) => trip.undelivered.get_or_insert_default().push(id),
            (Action::Pass, _) => {
                let (depot, near) =
                    (day.depots.get(place).map(|_| id.clone()), day.order_at(place).map(|_| id));
                let position = place.checked_sub(day.places()).map(|index| index + 1);
                route.via.get_or_insert_default().push(PassRecord {
                    depot,
                    near,
                    position,
                    arrive,
                    leave,
                    reported,
                });
            }
            (Action::Halt, _) => route.broke_down = time(step.start),
            _ => (route.r#return, route.overtime_minutes) = (time(step.arrive), notice(Rule::Shift)),
        }
    }
    RouteRecord { trips: Some(trips), ..route }
}

/// `day` is the problem after the plan's events.
pub(crate) fn write_delivery_plan(day: &Problem, audit: &Audit) -> Result<Vec<u8>> {
    let (plan, replanned) = (&audit.plan, !audit.plan.history.is_empty());
    let vehicle = |vehicle: usize| Id(day.vehicles[vehicle].id.clone());
    let orders =
        |orders: &[usize]| Some(orders.iter().map(|&order| Id(day.orders[order].id.clone())).collect());
    let unassigned = |left: &Unassigned| UnassignedRecord {
        order: Id(day.orders[left.order].id.clone()),
        reason: Some(left.reason.clone()),
        aboard: left.aboard.map(vehicle),
    };
    let change = |change: &Change| ChangeRecord {
        vehicle: vehicle(change.vehicle),
        added: orders(&change.added),
        removed: orders(&change.removed),
        reordered: Some(change.reordered),
        retimed_minutes: Some(minutes(change.retimed as f64)),
    };
    json::write_plan(
        "delivery",
        day.units.stated(audit.cost()),
        audit.digest(),
        &PlanRecord {
            changes: replanned.then(|| plan.changes.iter().map(change).collect()),
            routes: Some(plan.routes().map(|steps| route_record(day, audit, steps)).collect()),
            unassigned: Some(plan.unassigned.iter().map(unassigned).collect()),
            cancelled: orders(&audit.cancelled).filter(|_| replanned),
            history: replanned
                .then(|| plan.history.iter().map(|update| UpdateRecord::of(update, day)).collect()),
            ..PlanRecord::default()
        },
    )
}
