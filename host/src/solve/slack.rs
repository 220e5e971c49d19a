//! Plans that keep some time in hand before each window and shift closes.

use std::time::{Duration, Instant};

use super::settings::Settings;
use super::solvable::Solution;
use crate::encode::delivery::Tables;
use crate::error::{Error, Result};
use crate::model::Units;
use crate::model::delivery::{HORIZON, Plan, Problem};
use crate::run::control::Limit;
use crate::verify::delivery::Audit;
use crate::verify::verdict::Verdict;

/// The search that tells whether the slack costs an order takes this fraction of a limit.
const PROBE: u32 = 5;
/// Or so long, if there is none.
const PROBE_TIME: Duration = Duration::from_secs(1);

/// Searches a day's tables, from a plan or afresh.
type Search<'a> = &'a mut dyn FnMut(&Tables, Option<&Plan>, &Settings) -> Result<Solution<Audit>>;

/// Runs `search` so that it keeps [`Settings::slack`]. Windows that simply close earlier are much quicker
/// to search than ones that may be overrun, so they are used if they serve every order.
pub(super) fn keeping_slack(
    day: &Problem,
    tables: Tables,
    start: Option<&Plan>,
    settings: &Settings,
    search: Search,
) -> Result<Solution<Audit>> {
    let slack = settings.slack.as_secs_f64().round().min(HORIZON.into()) as u32;
    if slack == 0 {
        return search(&tables, start, settings);
    } else if day.units != Units::Clock {
        return Err(Error::new("--slack needs a day with clock times, not a benchmark file"));
    }
    let limit = match settings.limit {
        Limit::Stall => Limit::Time(settings.started.elapsed() + PROBE_TIME),
        Limit::Time(time) => Limit::Time(time / PROBE),
        Limit::Generations(count) => Limit::Generations(count / PROBE),
    };
    let early = tables.clone().closing_early(slack);
    let probe = search(&early, start, &Settings { limit, ..settings.clone() })?.audit;
    // A board counts its time from the start of each job.
    let mut settings = settings.clone();
    if let Limit::Time(time) = settings.limit {
        settings.limit = Limit::Time(time.saturating_sub(settings.started.elapsed()));
        settings.started = Instant::now();
    }
    let settings = &settings;
    if probe.is_complete() {
        search(&early, Some(&probe.plan), settings)
    } else {
        search(&tables.preferring_slack(slack), start.or(Some(&probe.plan)), settings)
    }
}
