//! From a file's records to the update that follows those before it.

use std::collections::HashSet;

use super::idle::Precedents;
use super::read::{Reader, seconds};
use super::records::{EventRecord, UpdateRecord};
use super::stops::Stops;
use crate::error::{Error, Result};
use crate::formats::clock::Clock;
use crate::formats::day::idle_keys;
use crate::formats::files::Files;
use crate::formats::json;
use crate::model::delivery::{Plan, Problem};
use crate::model::events::{Event, Source, Update, dated, last_replanned};
use crate::model::wording::quote;
use crate::model::{Travel, Units};

/// Reads the events that follow those of `plan`.
pub(crate) fn read_events(text: &str, files: Files, problem: &Problem, plan: &Plan) -> Result<Update> {
    if json::is_json(text) || text.trim().is_empty() {
        return json::parse_kind::<UpdateRecord>(text, "events")?.update(files, problem, plan);
    }
    let events = super::table::read(text, &problem.after(&plan.history), true)?;
    let by_row =
        |error: Error| Error { place: error.place.as_deref().map(|place| events.by_row(place)), ..error };
    let mut update = events.record.update(files, problem, plan).map_err(by_row)?;
    update.warnings =
        events.warnings.iter().chain(&update.warnings).map(|warning| events.by_row(warning)).collect();
    Ok(update)
}

/// Reads a plan's record of events, and returns it with the problem after them.
pub(in crate::formats) fn read_history(
    records: &[UpdateRecord],
    files: Files,
    problem: &Problem,
) -> Result<(Vec<Update>, Problem)> {
    let (mut history, mut so_far) = (Vec::new(), SoFar::after(problem, &[]));
    for (index, record) in records.iter().enumerate() {
        let placed = |error: Error| Error {
            place: Some(format!("history[{index}].{}", error.place.clone().unwrap_or_default())),
            ..error
        };
        history.push(so_far.read(record, files, None).map_err(placed)?);
    }
    check_roads(problem, &so_far.day)?;
    Ok((history, so_far.day))
}

/// Places an error in event number `index`, unless it lies in another file.
pub(crate) fn in_event(index: usize, error: Error) -> Error {
    match error.place.as_deref() {
        _ if error.file.is_some() => error,
        None | Some("") => Error::at(format!("events[{index}]"), error.cause),
        Some(key) => Error::at(format!("events[{index}].{key}"), &error.cause),
    }
}

fn check_roads(original: &Problem, day: &Problem) -> Result<()> {
    let has_new_orders = day.orders.len() > original.orders.len();
    match day.travel.table() {
        Some(legs) if has_new_orders && legs.count() != day.matrix_rows().pow(2) => Err(Error::at(
            "events",
            "travel is a matrix, so new orders need a traffic event with a matrix of the depots, the orders and the new orders, or with just their `rows` and `columns`",
        )),
        _ => Ok(()),
    }
}

/// An order that moves needs new legs, and the rows and columns of new orders do not have them.
fn check_moves(records: &[EventRecord], update: &Update, day: &Problem) -> Result<()> {
    let moves = |event: &Event| matches!(event, Event::Change { stops } if stops.iter().any(|stop| stop.former_position().is_some()));
    let is_whole = |source: &Source| matches!(&records[source.index], EventRecord::Traffic(traffic) if traffic.has_whole_matrix());
    let has_matrix = update.sources.iter().any(is_whole);
    match update.events.iter().position(moves) {
        Some(index) if day.travel.is_matrix() && !has_matrix => Err(Error::at(
            update.place_of(index),
            "travel is a matrix, so an order that moves needs a traffic event with a new matrix of all places",
        )),
        _ => Ok(()),
    }
}

impl UpdateRecord {
    /// The update that follows those of `plan`.
    pub fn update(&self, files: Files, problem: &Problem, plan: &Plan) -> Result<Update> {
        if self.stand_ins.is_some() {
            return Err(Error::at("stand_ins", "only a plan's history has this key"));
        }
        let mut so_far = SoFar::after(problem, &plan.history);
        let known = so_far.day.orders.len();
        let mut update = so_far.read(self, files, Some(plan))?;
        check_roads(problem, &so_far.day)?;
        check_moves(self.events.as_deref().unwrap_or_default(), &update, &so_far.day)?;
        idle_keys::of_orders(&so_far.day, &so_far.day.orders[known..], &mut update.warnings);
        Ok(update)
    }
}

/// What the events so far mean for the next.
struct SoFar<'a> {
    first_travel: &'a Travel,
    day: Problem,
    now: u32,
    traffic: u32,
    ids: HashSet<String>,
}

impl<'a> SoFar<'a> {
    fn after(problem: &'a Problem, history: &[Update]) -> Self {
        let factor = |(_, event): (u32, &Event)| {
            if let Event::Traffic { permille, .. } = event { Some(*permille) } else { None }
        };
        Self {
            first_travel: &problem.travel,
            day: problem.after(history).into_owned(),
            now: last_replanned(history),
            traffic: dated(history).filter_map(factor).last().unwrap_or(1000),
            ids: history
                .iter()
                .flat_map(|update| &update.sources)
                .filter_map(|source| source.id.clone())
                .collect(),
        }
    }

    /// Reads the next file. With the `plan` that it follows, it also says what is odd about it.
    fn read(&mut self, file: &UpdateRecord, files: Files, plan: Option<&Plan>) -> Result<Update> {
        if self.day.units != Units::Clock {
            return Err(Error::new("events need a day with clock times, not a benchmark file"));
        }
        let records = file.events.as_deref().unwrap_or_default();
        let (mut fresh, mut warnings) = (Vec::new(), Vec::new());
        for (index, record) in records.iter().enumerate() {
            match record.id().filter(|id| !self.ids.insert(id.0.clone())) {
                Some(id) => warnings
                    .push((index, format!("it is passed over, since an event {} came before", quote(&id.0)))),
                None => fresh.push((index, record)),
            }
        }
        // A whole file that is sent again may come after later ones.
        if file.now.0 < self.now && (records.is_empty() || !fresh.is_empty()) {
            let cause = format!("{} goes back in time: the plan was made at {}", file.now, Clock(self.now));
            return Err(Error::at("now", cause));
        }
        self.now = self.now.max(file.now.0);

        let (now, steps) = (self.now, plan.map_or(&[][..], |plan| &plan.steps));
        let (mut events, mut precedents) = (Vec::new(), plan.map(Precedents::of));
        fresh.sort_by_key(|(_, record)| record.turn());
        for (index, record) in fresh {
            let reader = Reader {
                stops: Stops { day: &self.day, steps, records, now },
                files,
                traffic: self.traffic,
                first_travel: self.first_travel,
            };
            let mut oddities = Vec::new();
            let event = reader.event(record, &mut oddities).map_err(|error| in_event(index, error))?;
            warnings.extend(oddities.into_iter().map(|warning| (index, warning)));
            if let Some(precedents) = &mut precedents {
                let warning =
                    precedents.consider(&reader, record, &event).map_err(|error| in_event(index, error))?;
                warnings.extend(warning.map(|warning| (index, warning)));
            }
            if let Event::Traffic { permille, .. } = event {
                self.traffic = permille;
            }
            self.day.apply(now, &event);
            let is_next_loading = matches!(record, EventRecord::Progress(report) if report.next_loading);
            events.push((Source { index, id: record.id().map(|id| id.0.clone()), is_next_loading }, event));
        }
        events.sort_by_key(|(source, _)| source.index);
        warnings.sort();
        let (sources, events) = events.into_iter().unzip();
        let stand_ins = file.stand_ins.clone().unwrap_or_default();
        let stand_ins: Vec<_> =
            stand_ins.into_iter().map(|(position, row)| (position.wrapping_sub(1), row)).collect();
        self.day.stand_ins.extend(stand_ins.iter().copied());
        Ok(Update {
            grace: seconds("grace_minutes", file.grace_minutes.unwrap_or(0.0))?,
            warnings: warnings
                .into_iter()
                .map(|(index, warning)| format!("events[{index}]: {warning}"))
                .collect(),
            sources,
            stand_ins,
            ..Update::new(now, events, &self.day)
        })
    }
}
