//! Loads and notes, as the outputs show them.

use super::problem::{Order, Problem};
use super::rules::Info;
use crate::model::wording::tidy;

impl Problem {
    /// What is handed over at a stop, in one unit: the order's quantity, or the shipment that ends there.
    pub(crate) fn handed_over(&self, order: &Order, unit: usize) -> f64 {
        order
            .rules
            .shipment
            .map_or(order.quantity_in(unit), |shipment| self.orders[shipment.partner].pickup_in(unit))
    }

    /// `600`, or `600 kg + 2 pallets`.
    pub(crate) fn load_in_words(&self, amount: impl Fn(usize) -> f64) -> String {
        let named = self.load_units.iter().enumerate().filter(|&(unit, _)| amount(unit) > 0.0);
        let parts: Vec<String> = named.map(|(unit, name)| format!("{} {name}", tidy(amount(unit)))).collect();
        if parts.is_empty() { tidy(amount(0)) } else { parts.join(" + ") }
    }
}

impl Order {
    /// Whether anything is collected at this stop.
    pub(crate) fn collects(&self) -> bool {
        self.rules.pickup.iter().any(|&amount| amount > 0.0)
    }
}

/// `name: Aiko; phone: 555-0101`.
pub(crate) fn info_in_words(info: &Info) -> String {
    info.iter().map(|(name, text)| format!("{name}: {text}")).collect::<Vec<_>>().join("; ")
}
