//! What a route has to spare, in room and in time.

use super::papers::order_of;
use super::style::load;
use crate::model::Units;
use crate::model::delivery::{Action, HORIZON, Order, Problem, Step};

pub(super) struct Reserve {
    /// The most that is aboard, and the capacity.
    pub load: String,
    /// That as a percentage, in the unit where it is highest.
    pub percent: Option<String>,
    /// How much later it could leave and still keep every window and its shift.
    pub slack: String,
}

impl Reserve {
    pub fn of(day: &Problem, route: &[Step], setups: &[i64]) -> Self {
        let vehicle = &day.vehicles[usize::from(route[0].vehicle)];
        let peaks: Vec<f64> = (0..day.unit_count()).map(|unit| peak(day, route, unit)).collect();
        let limit = |unit: usize| {
            Some(vehicle.capacity_in(unit)).filter(|capacity| capacity.is_finite() && *capacity > 0.0)
        };
        let share = (0..peaks.len()).filter_map(|unit| Some(peaks[unit] / limit(unit)?)).reduce(f64::max);
        let capacity = share.map(|_| format!(" of {}", load(day, |unit| limit(unit).unwrap_or(0.0))));
        Self {
            load: load(day, |unit| peaks[unit]) + &capacity.unwrap_or_default(),
            percent: share.map(|share| format!("{:.0}", 100.0 * share)),
            slack: slack(day, route, setups).map_or_else(|| "any".to_owned(), |slack| in_words(day, slack)),
        }
    }
}

fn peak(day: &Problem, route: &[Step], unit: usize) -> f64 {
    let (mut shipments, mut peak) = (0.0, 0.0_f64);
    for trip in route.chunk_by(|_, next| next.action != Action::Load) {
        let mut goods: f64 =
            trip.iter().filter_map(|step| order_of(day, step)).map(|order| order.quantity_in(unit)).sum();
        peak = peak.max(goods + shipments);
        for order in
            trip.iter().filter(|step| step.action == Action::Serve).filter_map(|step| order_of(day, step))
        {
            *(if order.rules.shipment.is_some() { &mut shipments } else { &mut goods }) +=
                order.pickup_in(unit) - day.handed_over(order, unit);
            peak = peak.max(goods + shipments);
        }
    }
    peak
}

/// From the start of service until its window closes.
pub(super) fn time_in_hand(order: &Order, step: &Step) -> Option<u32> {
    let window = order.windows().filter(|window| window.open <= step.start).last()?;
    (window.close < HORIZON).then(|| window.close.saturating_sub(step.start))
}

/// Waits take up a delay. What has been reported is past harm.
fn slack(day: &Problem, route: &[Step], setups: &[i64]) -> Option<u32> {
    let (shift, mut waited) = (day.vehicles[usize::from(route[0].vehicle)].shift, 0_u32);
    let in_hand = |(step, &setup): (&Step, &i64)| {
        waited = waited.saturating_add(step.start.saturating_sub(step.arrive).saturating_sub(setup as u32));
        let until = |close: u32| (close < HORIZON).then(|| close.saturating_sub(step.start));
        let own = match step.action {
            _ if step.reported => None,
            Action::Serve => time_in_hand(order_of(day, step)?, step),
            Action::Load => until(day.depots.get(usize::from(step.place))?.window.close),
            Action::Return => until(shift.close),
            _ => None,
        };
        Some(own?.saturating_add(waited))
    };
    route.iter().zip(setups).filter_map(in_hand).min()
}

/// Rounded down to the minute.
pub(super) fn in_words(day: &Problem, slack: u32) -> String {
    match (day.units, slack / 60) {
        (Units::Clock, minutes @ ..60) => format!("{minutes} min"),
        (Units::Clock, minutes) => format!("{} h {:02}", minutes / 60, minutes % 60),
        _ => day.units.span(slack.into()),
    }
}
