//! A driver's page and reports, which concern one vehicle only.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use axum::body::Body;
use axum::extract::Path;
use axum::http::StatusCode;
use axum::response::{Html, IntoResponse};
use serde::Deserialize;
use tokio::sync::Mutex;
use tokio::time::{Instant, timeout_at};

use super::body::SMALL;
use super::office::NEWS_WAIT;
use super::reply::{Asked, Refused, Reply, aside};
use super::{Service, State};
use crate::formats::clock::Clock;
use crate::formats::events::{EventRecord, FailureRecord, ProgressRecord};
use crate::formats::json::Id;
use crate::live::Edition;
use crate::model::wording::quote;
use crate::report::html::live::{DriverPage, Sheets};

const MOST_EVENTS: usize = 20;

#[derive(Default)]
pub(super) struct SheetCache {
    /// With the version that they are of.
    sheets: Mutex<Option<(u64, Arc<Sheets>)>>,
    /// By vehicle, the orders that its driver has been shown. One may have moved on before its report comes.
    shown: Mutex<HashMap<usize, HashSet<String>>>,
}

fn index_of(edition: &Edition, vehicle: &str) -> Result<usize, Refused> {
    let index = edition.day.vehicles.iter().position(|own| own.id == vehicle);
    index
        .ok_or_else(|| Refused::new(StatusCode::NOT_FOUND, format!("there is no vehicle {}", quote(vehicle))))
}

impl Service {
    /// The orders that a vehicle has in this plan, or had in one that its driver saw.
    async fn orders_of(&self, edition: &Edition, vehicle: usize) -> HashSet<String> {
        let steps = edition.audit.plan.steps.iter().filter(|step| usize::from(step.vehicle) == vehicle);
        let mut shown = self.sheets.shown.lock().await;
        let own = shown.entry(vehicle).or_default();
        own.extend(steps.filter_map(|step| Some(edition.day.order_at(step.place.into())?.id.clone())));
        own.clone()
    }

    /// Also gives the number of files that it takes into account.
    async fn driver_page(&self, vehicle: &str) -> Result<(DriverPage, u64), Refused> {
        let (day, mut cache) = (self.day()?, self.sheets.sheets.lock().await);
        let edition = day.edition();
        let index = index_of(&edition, vehicle)?;
        self.orders_of(&edition, index).await;
        let sheets = match cache.take().filter(|(version, _)| *version == edition.version) {
            Some((_, sheets)) => sheets,
            None => {
                let edition = edition.clone();
                aside(move || Arc::new(Sheets::new(&edition.day, &edition.audit))).await?
            }
        };
        *cache = Some((edition.version, sheets.clone()));
        drop(cache);
        Ok((sheets.page(&day.id, vehicle).map_err(Refused::internal)?, edition.files))
    }
}

#[derive(Deserialize)]
pub(super) struct Since {
    since: Option<String>,
}

/// With `since`, it waits until the page is another than that.
pub(super) async fn page(
    service: State,
    Path(vehicle): Path<String>,
    Asked(Since { since }): Asked<Since>,
) -> Reply {
    let (mut status, deadline) = (service.day()?.status(), Instant::now() + NEWS_WAIT);
    loop {
        let (page, files) = service.driver_page(&vehicle).await?;
        let files = [("cellroute-files", files)];
        if Some(&page.mark) != since.as_ref() {
            return Ok((files, Html(page.html)).into_response());
        } else if !matches!(timeout_at(deadline, status.changed()).await, Ok(Ok(()))) {
            return Ok((StatusCode::NO_CONTENT, files).into_response());
        }
    }
}

#[derive(Deserialize)]
pub(super) struct Press {
    /// The day for which it was made.
    day: Option<String>,
    /// How many seconds ago. A phone can tell that also if its clock is wrong.
    #[serde(default)]
    age: u32,
}

pub(super) async fn events(
    service: State,
    Path(vehicle): Path<String>,
    Asked(press): Asked<Press>,
    body: Body,
) -> Reply {
    let ((mut posted, _room), day) = (service.posted(body, SMALL).await?, service.day()?);
    let (edition, forbid) = (day.edition(), |cause: &str| Err(Refused::new(StatusCode::FORBIDDEN, cause)));
    let own = service.orders_of(&edition, index_of(&edition, &vehicle)?).await;
    if press.day.is_some_and(|id| id != day.id) {
        return Err(Refused::new(StatusCode::CONFLICT, "this report was made for another day"));
    } else if posted.now.is_some() || posted.grace_minutes.is_some() {
        return forbid("a driver's file has neither `now` nor `grace_minutes`");
    } else if posted.events.len() > MOST_EVENTS {
        return Err(Refused::new(
            StatusCode::PAYLOAD_TOO_LARGE,
            format!("a driver's file may have {MOST_EVENTS} events"),
        ));
    }
    let is_depot = |id: &Id| {
        edition.day.depots.iter().any(|depot| depot.id == id.0)
            && edition.day.orders.iter().all(|order| order.id != id.0)
    };
    let age = day.clock.now().map_or(0, |_| press.age);
    for event in &mut posted.events {
        let (by, is_own_stop) = match event {
            EventRecord::Progress(ProgressRecord { vehicle, last_stop, .. }) => {
                (vehicle, last_stop.as_ref().is_none_or(|stop| own.contains(&stop.0) || is_depot(stop)))
            }
            EventRecord::Failed(FailureRecord { vehicle: by, order, window: None, .. })
            | EventRecord::Skipped { vehicle: by, order, .. } => {
                (by.get_or_insert(Id(vehicle.clone())), own.contains(&order.0))
            }
            EventRecord::Delay { vehicle, .. }
            | EventRecord::Breakdown { vehicle, .. }
            | EventRecord::Repaired { vehicle, .. } => (vehicle, true),
            _ => return forbid("only the office may send this event"),
        };
        if by.0 != vehicle || !is_own_stop {
            return forbid("this link reports only for its own vehicle and that vehicle's stops");
        }
        // No driver can use up the id of somebody else's event.
        event.set_id(event.id().map(|id| Id(format!("driver {}: {}", serde_json::json!(vehicle), id.0))));
        backdate(event, day.now(), age);
    }
    Ok(day.post(posted).await?.into_response())
}

/// A stop was made when its button was pressed, and a delay has been running since.
fn backdate(event: &mut EventRecord, now: u32, age: u32) {
    match event {
        EventRecord::Progress(ProgressRecord { time, lat: None, x: None, .. })
        | EventRecord::Failed(FailureRecord { time, .. }) => {
            _ = time.get_or_insert(Clock(now.saturating_sub(age)))
        }
        EventRecord::Delay { minutes, .. } => *minutes -= (f64::from(age) / 60.0).min(minutes.max(0.0)),
        _ => {}
    }
}
