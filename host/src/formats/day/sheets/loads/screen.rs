//! Which columns are loads at all.

use crate::formats::day::sheets::columns::demote;
use crate::formats::day::sheets::tab::{Part, Tab};
use crate::formats::sheet::unit::{self, Measure};
use crate::formats::sheet::words::folded;
use crate::formats::sheet::{Column, Kind};

/// Before the matching, makes information of what only looks like a load, and loads of what the other table knows.
pub(in crate::formats::day::sheets) fn screen(tabs: &mut [Tab]) {
    let is_numeric = |column: &Column| {
        !column.is_stated && column.holds(|cell| Kind::Load.fits(cell)) && !column.heading.unknown.is_empty()
    };
    let words = |tabs: &[Tab], has_jobs: bool| -> Vec<Vec<String>> {
        let columns = tabs
            .iter()
            .filter(|tab| tab.part != Part::Depots && tab.part.has_jobs() == has_jobs)
            .flat_map(|tab| tab.table.information());
        columns
            .filter(|column| is_numeric(column) && is_own_load(column, has_jobs))
            .map(|column| column.heading.unknown.clone())
            .collect()
    };
    let (carried, limited) = (words(tabs, true), words(tabs, false));
    for Tab { part, table, .. } in tabs.iter_mut().filter(|tab| tab.part != Part::Depots) {
        let has_pickup = table.all("pickup").any(|column| column.heading.concepts == ["pickup"]);
        let key = table.schema.key(if part.has_jobs() { "quantity" } else { "capacity" });
        for column in &mut table.columns {
            let words = &column.heading.unknown;
            if column.key.is_none()
                && is_numeric(column)
                && is_own_load(column, part.has_jobs())
                && carried.contains(words)
                && limited.contains(words)
            {
                (column.key, column.part) = (key, Some(words.join(" ")));
            } else if has_pickup
                && column.heading.concepts == ["delivery"]
                && words.is_empty()
                && !column.is_stated
                && column.holds(|cell| Kind::Load.fits(cell))
            {
                column.key = key;
            }
        }
        // As in weight per pallet.
        let is_rate = |column: &Column| {
            !column.is_stated
                && ["weight", "volume", "things"].iter().filter(|sort| column.heading.has(sort)).count() > 1
                && !column.heading.has("capacity")
        };
        ["quantity", "pickup", "capacity"].into_iter().for_each(|key| demote(table, key, is_rate));
        let is_physical = |cell: &str| {
            unit::of_word(&folded(cell))
                .is_some_and(|unit| matches!(unit.measure, Measure::Weight | Measure::Volume))
        };
        let has_weights = table.all("quantity").any(|column| column.heading.unit.is_none());
        demote(table, "unit", |column| {
            !has_weights || !column.sample.iter().any(|cell| is_physical(&cell.text))
        });
    }
}

/// As `Kegs` beside `Max kegs`.
fn is_own_load(column: &Column, has_jobs: bool) -> bool {
    let concepts = &column.heading.concepts;
    concepts.iter().all(|concept| matches!(*concept, "load" | "howmany" | "capacity" | "max"))
        && (has_jobs || column.heading.has("capacity max"))
}
