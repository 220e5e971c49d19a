//! Plays whole days as they really go, and holds each replanning to what happened.
//!
//! The simulator knows the replanner only by its files. [`drivers`] work from their sheets at their own pace,
//! stray from them, and report late, twice or out of order. The [`office`] sends every other kind of news.

mod drivers;
mod office;
mod sheet;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;

use cellroute::model::delivery::Problem;
use cellroute::{PlanFormat, Solvable, Verdict};
use serde_json::{Value, json};

use self::drivers::Fleet;
use self::office::Office;
use self::sheet::{Sheet, items, text, time};
use crate::random_day::lockstep;
use crate::random_rules::each_seed;

/// How often each thing has come up, over all days.
static TALLY: Mutex<BTreeMap<String, usize>> = Mutex::new(BTreeMap::new());

fn count(what: &str) {
    *TALLY.lock().unwrap_or_else(|error| error.into_inner()).entry(what.to_owned()).or_default() += 1;
}

struct Day {
    problem: Problem,
    office: Office,
    fleet: Fleet,
    /// As it was saved.
    plan: Vec<u8>,
    sheet: Sheet,
}

impl Day {
    fn new(seed: u64) -> Self {
        let office = Office::new(seed);
        let problem = office.sample.problem();
        let plan =
            problem.render(&problem.solve(None, &lockstep(0)).unwrap().audit, PlanFormat::Json).unwrap();
        Self { fleet: Fleet::new(seed, &office.sample.day), sheet: Sheet::new(&plan), problem, office, plan }
    }

    /// All that it takes to run a replanning again.
    fn story(&self, file: &Value) -> String {
        format!("\n{}plan.json: {}\nevents.json: {file}\n", self.office.sample, self.sheet.plan)
    }

    /// The plan after `file`, or why that is refused. It is the same again once it has been saved.
    fn try_replan(&mut self, file: &Value) -> Result<Vec<u8>, String> {
        let (problem, random) = (&self.problem, &mut self.office.draw.random);
        let (stability, settings) = (random.chance(30).then_some(0.0), lockstep(random.chance(10).into()));
        let plan = problem.parse_plan(&self.plan).unwrap();
        let update = problem.parse_events(&file.to_string(), &plan);
        let audit = match update.and_then(|update| problem.replan(&plan, &update, stability, &settings)) {
            Err(error) if error.internal => panic!("{error}{}", self.story(file)),
            outcome => outcome.map_err(|error| error.to_string())?.audit,
        };
        let saved = problem.render(&audit, PlanFormat::Json).unwrap();
        let again = problem.parse_plan(&saved).unwrap_or_else(|error| panic!("{error}{}", self.story(file)));
        let again = problem.check(&again);
        assert!(again.is_valid(), "once saved:\n{}{}", problem.summary(&again), self.story(file));
        assert!(
            problem.render(&again, PlanFormat::Json).unwrap() == saved,
            "it changes once saved{}",
            self.story(file)
        );
        count("replans");
        Ok(saved)
    }

    fn replan(&mut self, now: u32, mut reports: Vec<Value>, mut news: Vec<Value>) {
        let grace = self.office.grace();
        let (file, saved) = loop {
            let file =
                json!({"now": time(now), "grace_minutes": grace, "events": ([&reports[..], &news].concat())});
            let refusal = match self.try_replan(&file) {
                Ok(saved) => break (file, saved),
                Err(refusal) => refusal,
            };
            // The office went by the plan, and a report in the same file can show that it is too late.
            let index = refusal
                .strip_prefix("events[")
                .and_then(|rest| rest.split(']').next()?.parse::<usize>().ok());
            let is_overtaken =
                ["already delivered", "already loaded"].iter().any(|cause| refusal.contains(cause));
            match index.and_then(|index| index.checked_sub(reports.len())) {
                Some(index) if is_overtaken && !reports.is_empty() => _ = news.remove(index),
                None if refusal.contains("report its loading too") && self.fleet.has_mail() => {
                    reports.extend(self.fleet.mail(u32::MAX))
                }
                _ => panic!("{refusal}{}", self.story(&file)),
            }
            count("refusals");
        };
        let events: Vec<Value> = [reports, news].concat();
        events.iter().for_each(|event| count(text(&event["type"])));
        self.office.note(&events);
        self.fleet.hear(now, &events);
        let sheet = Sheet::new(&saved);
        if let Err(cause) = self.judge(&sheet, now, &events) {
            panic!("{cause}{}", self.story(&file));
        }
        sheet.features().for_each(count);
        (self.plan, self.sheet) = (saved, sheet);
    }

    fn judge(&self, new: &Sheet, now: u32, events: &[Value]) -> Result<(), String> {
        let served = new.stops().filter(|stop| stop.key.end != "pickup").map(|stop| stop.key.id.as_str());
        let unassigned = items(&new.plan["unassigned"]).map(|left| text(&left["order"]));
        let mut accounted: Vec<&str> =
            served.chain(unassigned).chain(items(&new.plan["cancelled"]).map(text)).collect();
        accounted.sort_unstable();
        if !accounted.iter().eq(self.office.jobs.keys()) {
            return Err(format!("each order is not there once: {accounted:?}"));
        }
        let known: BTreeSet<_> =
            new.stops().filter(|stop| stop.is_reported).map(|stop| stop.visit()).collect();
        if known != self.fleet.heard {
            return Err(format!("the record has {known:?}\nand the reports say {:?}", self.fleet.heard));
        }
        // Only a report can alter the past, or take goods off a truck that runs.
        let is_report = |event: &&Value| ["progress", "failed", "skipped"].contains(&text(&event["type"]));
        let is_doubted = |vehicle: &str, id: &str| {
            events.iter().filter(is_report).any(|event| {
                event["vehicle"] == vehicle
                    || event["vehicle"].is_null()
                    || event["last_stop"] == id
                    || event["order"] == id
            })
        };
        for old in self.sheet.stops().filter(|stop| !is_doubted(&stop.vehicle, &stop.key.id)) {
            let stop = new.stops().find(|stop| stop.key == old.key);
            if old.start < now
                && stop.is_none_or(|stop| (&stop.vehicle, stop.start) != (&old.vehicle, old.start))
            {
                return Err(format!("the past of {:?} has changed", old.key));
            }
            let is_aboard =
                old.loaded.is_some_and(|loaded| loaded <= now) && !self.office.has_broken_down(&old.vehicle);
            if is_aboard
                && !self.office.is_reopened(&old.key.id)
                && stop.is_some_and(|stop| stop.vehicle != old.vehicle)
            {
                return Err(format!("{:?} has left its truck", old.key));
            }
        }
        Ok(())
    }

    fn play(&mut self) {
        let mut now = self.sheet.stops().map(|stop| stop.start).min().unwrap_or(0).saturating_sub(3600);
        for _ in 0..36 {
            now += [0, 67, 300, 660, 1500, 3000][self.office.draw.random.below(6)];
            self.fleet.work(&self.sheet, now);
            let news = self.office.news(&self.sheet, now);
            let reports = self.fleet.mail(now);
            self.replan(now, reports, news);
        }
        // In the evening every report comes in, and the drivers say which stops they never made.
        let (reports, evening) = (self.fleet.mail(u32::MAX), now + 48 * 3600);
        self.replan(evening, reports, Vec::new());
        let skipped = self
            .sheet
            .stops()
            .filter(|stop| !stop.is_reported && stop.start <= evening)
            .map(|stop| stop.key.named("order", json!({"type": "skipped", "vehicle": stop.vehicle})));
        self.replan(evening + 1, skipped.collect(), Vec::new());

        let record: BTreeSet<_> =
            self.sheet.stops().filter(|stop| stop.start <= evening).map(|stop| stop.visit()).collect();
        assert_eq!(record, self.fleet.served, "{}", self.story(&Value::Null));
        assert_eq!(self.sheet.failures(), self.fleet.failures, "{}", self.story(&Value::Null));
        for loading in self.sheet.reported_loadings() {
            assert!(
                self.fleet.loadings.contains(&loading),
                "{loading:?} never was{}",
                self.story(&Value::Null)
            );
        }
    }
}

/// Each day has 38 replannings. `CELLROUTE_DAYS` asks for more days, of which these are the first.
#[test]
fn the_record_of_a_true_day_is_what_happened() {
    let days = std::env::var("CELLROUTE_DAYS").map_or(24, |days| days.parse().unwrap());
    each_seed(days, |seed| Day::new(seed).play());
    let tally = TALLY.lock().unwrap();
    println!("{tally:?}");
    let events = "order shipment cancel change delay breakdown repaired vehicle depot traffic pin sequence progress failed skipped";
    let features = "late_minutes overtime_minutes undelivered breaks broke_down stranded position aboard";
    for what in events.split(' ').chain(features.split(' ')) {
        assert!(tally.contains_key(what), "no day had {what}: {tally:?}");
    }
    assert!(50 * tally.get("refusals").unwrap_or(&0) < tally["replans"], "{tally:?}");
}
