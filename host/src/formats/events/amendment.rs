//! The event `change`: its keys are laid over the order's own record, which is then read again.

use serde_json::{Map, Value};

use super::records::ChangeRecord;
use crate::error::{Error, Result};
use crate::formats::day::{OrderRecord, ShipmentRecord};
use crate::formats::json::{self, Id};
use crate::model::delivery::{End, Order, Problem};
use crate::model::events::Amendment;

type Keys = Map<String, Value>;

/// A key that goes when the first is given, or is taken away, unless the change names it too.
const RIVALS: [(&str, bool, &str); 3] = [
    ("window", true, "windows"),
    ("windows", true, "window"),
    ("max_late_minutes", false, "late_cost_per_minute"),
];

/// The record of an order, or of a shipment's two ends.
fn keys_of(stops: &[&Order], day: &Problem) -> Keys {
    let record = match *stops {
        [pickup, delivery] => serde_json::to_value(ShipmentRecord::of([pickup, delivery], day)),
        _ => serde_json::to_value(OrderRecord::of(stops[0], day)),
    };
    if let Ok(Value::Object(keys)) = record { keys } else { Keys::new() }
}

/// Whether a key holds an object whose own keys change one by one.
fn is_end(key: &str, is_shipment: bool) -> bool {
    is_shipment && matches!(key, "pickup" | "delivery")
}

fn lay_over(keys: &mut Keys, changes: &Keys, is_shipment: bool) {
    for (key, is_given, rival) in RIVALS {
        if changes.get(key).is_some_and(|value| value.is_null() != is_given) && !changes.contains_key(rival) {
            keys.remove(rival);
        }
    }
    for (key, value) in changes {
        match (keys.get_mut(key), value) {
            (Some(Value::Object(end)), Value::Object(changes)) if is_end(key, is_shipment) => {
                lay_over(end, changes, false)
            }
            _ => _ = keys.insert(key.clone(), value.clone()),
        }
    }
}

fn difference(before: &Keys, after: &Keys, is_shipment: bool) -> Keys {
    let gone = before.keys().filter(|key| !after.contains_key(*key)).map(|key| (key.clone(), Value::Null));
    let changed = after.iter().filter(|&(key, value)| before.get(key) != Some(value));
    let changed = changed.map(|(key, value)| match (before.get(key), value) {
        (Some(Value::Object(before)), Value::Object(after)) if is_end(key, is_shipment) => {
            (key.clone(), difference(before, after, false).into())
        }
        _ => (key.clone(), value.clone()),
    });
    changed.chain(gone).collect()
}

impl ChangeRecord {
    /// What it does to the order with this index, or to both ends of its shipment.
    pub(super) fn build(&self, day: &Problem, order: usize) -> Result<Vec<Amendment>> {
        let mut indices = [End::Pickup, End::Delivery].map(|end| day.end_of(order, end)).to_vec();
        indices.dedup();
        let before: Vec<&Order> = indices.iter().map(|&index| &day.orders[index]).collect();
        let (mut keys, is_shipment) = (keys_of(&before, day), indices.len() > 1);
        lay_over(&mut keys, &self.keys, is_shipment);
        let after = if is_shipment {
            json::from_value::<ShipmentRecord>(keys.into())?.build_for(day, "", indices[0])?.to_vec()
        } else {
            vec![json::from_value::<OrderRecord>(keys.into())?.build_for(day, "")?]
        };
        let amendment = |((order, before), mut after): ((usize, &Order), Order)| {
            if before.position.is_some() != after.position.is_some() {
                return Err(Error::new("an order can move, but cannot gain or lose its position"));
            }
            if let (Some(old), Some(new)) = (before.rules.shipment, after.rules.shipment) {
                after.rules.shipment =
                    Some(crate::model::delivery::ShipmentEnd { partner: old.partner, ..new });
            }
            if before.rules.pin.is_some() {
                after.rules.pin = before.rules.pin;
            }
            Ok(Amendment { order, before: before.clone(), after })
        };
        indices.into_iter().zip(before).zip(after).map(amendment).collect()
    }

    pub(super) fn of(stops: &[Amendment], day: &Problem) -> Self {
        let before = keys_of(&stops.iter().map(|stop| &stop.before).collect::<Vec<_>>(), day);
        let after = keys_of(&stops.iter().map(|stop| &stop.after).collect::<Vec<_>>(), day);
        Self {
            id: None,
            order: Id(stops[0].before.id.clone()),
            keys: difference(&before, &after, stops.len() > 1),
        }
    }
}
