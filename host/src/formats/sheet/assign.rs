//! Gives a column its key: by what the user says, or by the words of its header and what its cells hold.

use super::cells::Cell;
use super::keys::{BY_RULE, Key, Schema};
use super::kind::Kind;
use super::unit::{self, Measure};
use super::words::{Heading, squeezed};
use super::{number, window};

/// A column has a key's kind of cells if at least one in so many does. The others are then refused.
const FITTING: usize = 3;

#[derive(Clone, Default)]
pub(crate) struct Column {
    pub index: usize,
    /// As the sheet has it.
    pub header: String,
    pub heading: Heading,
    /// Without one, it is information.
    pub key: Option<&'static Key>,
    /// Of two columns for one key, the lower wins.
    pub rank: usize,
    /// What follows the key, as in `quantity.kegs`, `skills.fridge` or `info.phone`.
    pub part: Option<String>,
    /// Whether the user has said what it means.
    pub is_stated: bool,
    pub is_ignored: bool,
    /// The key that its header suggests, though its cells do not.
    pub resembles: Option<&'static Key>,
    /// Some of its cells that have a value.
    pub sample: Vec<Cell>,
}

impl Column {
    pub fn is(&self, key: &str) -> bool {
        self.key.is_some_and(|own| own.name == key)
    }

    /// Whether enough of its cells pass `test`.
    pub fn holds(&self, test: impl Fn(&str) -> bool) -> bool {
        FITTING
            * self.sample.iter().filter(|cell| cell.is_unsaved || cell.is_error() || test(&cell.text)).count()
            >= self.sample.len()
    }

    fn fits(&self, key: &Key) -> bool {
        let has_time = |cell: &str| key.name != "breaks" || cell.contains(char::is_numeric);
        self.holds(|cell| key.kind.fits(cell) && has_time(cell))
    }

    /// By its header.
    pub(super) fn guess(&mut self, schema: &Schema) {
        let header = self.header.clone();
        if self.take_dotted(&header, schema) {
            return;
        }
        if header.ends_with('?') && self.heading.concepts == ["delivery"] {
            self.key = schema.key("status");
            return;
        }
        let ([main, note], name) = (Heading::parts(&header), squeezed(&header));
        // A note such as (from) changes the meaning, and one such as (kg) leaves it.
        let says_more = note.has("start end pickup lat lon");
        // A note such as (closed) or (each) undoes it.
        let is_undone = note.has("closed own each") || (note.index == Some(0) && note.unit.is_some());
        if is_undone {
            return;
        }
        let noted = schema.by_rule(&self.heading).filter(|_| says_more);
        let candidates: Vec<_> = noted
            .chain(schema.by_name(&name))
            .chain(schema.by_rule(&self.heading))
            .chain(schema.by_rule(&main))
            .collect();
        let fitting = || candidates.iter().copied().filter(|(key, _)| self.fits(key));
        // Anything fits an id, also the windows under Delivery.
        let first = fitting().next();
        let is_vague =
            first.is_some_and(|(key, rank)| key.name == "id" && rank >= BY_RULE) && !self.sample.is_empty();
        let telling = fitting()
            .find(|(key, _)| is_vague && key.kind == Kind::Window && self.holds(|cell| cell.len() > 3));
        // Cells that do not fit a header that leaves no doubt are refused one by one.
        let firm = schema.by_name(&name).find(|&(key, rank)| {
            rank <= 1
                && !matches!(
                    key.name,
                    "position"
                        | "date"
                        | "unit"
                        | "type"
                        | "pickup"
                        | "appointment"
                        | "returns"
                        | "end"
                        | "breaks"
                )
        });
        match telling.or(first).or(firm) {
            Some((key, rank)) => (self.key, self.rank) = (Some(key), rank + 1),
            None => self.resembles = candidates.first().map(|&(key, _)| key),
        }
        if self.is("quantity") || self.is("capacity") || self.is("pickup") {
            self.part =
                note.unknown.first().filter(|_| note.unknown.len() == 1 && note.concepts.is_empty()).cloned();
        }
    }

    /// Tells whether `meaning` is one for this table.
    pub(super) fn state(&mut self, meaning: &str, schema: &Schema) -> bool {
        let (heading, name) = (Heading::of(meaning), squeezed(meaning));
        if matches!(&*name, "info" | "information" | "ignore" | "ignored") {
            self.is_ignored = name.starts_with("ignore");
        } else if !self.take_dotted(meaning, schema) {
            let keys: Vec<_> = schema.by_name(&name).chain(schema.by_rule(&heading)).collect();
            let exact = keys.iter().find(|(key, _)| key.name == meaning);
            let Some(&(key, _)) = exact.or(keys.iter().find(|(key, _)| self.fits(key))).or(keys.first())
            else {
                return false;
            };
            // The minutes in service_minutes give way to the hours in a header.
            let unit = if exact.is_some() { self.heading.unit } else { heading.unit.or(self.heading.unit) };
            let mut concepts = heading.concepts;
            concepts.extend(self.heading.concepts.iter().filter(|concept| {
                exact.is_some() && matches!(**concept, "weight" | "volume" | "lat" | "lon")
            }));
            (self.key, self.heading) = (Some(key), Heading { unit, concepts, ..heading });
        }
        self.is_stated = true;
        true
    }

    /// As in `quantity.kg`, but not `pickup.lat`.
    fn take_dotted(&mut self, name: &str, schema: &Schema) -> bool {
        let Some((key, part)) =
            name.split_once('.').filter(|(_, part)| !part.is_empty() && !part.starts_with(' '))
        else {
            return false;
        };
        let is_other_key = || {
            schema.by_rule(&Heading::of(name)).any(|(own, _)| own.name != key) || schema.key(name).is_some()
        };
        let is_dotted =
            matches!(key, "quantity" | "capacity" | "skills") || (key == "pickup" && !is_other_key());
        if key == "info" || (is_dotted && schema.key(key).is_some()) {
            let unit = Heading::of(&format!("({part})")).unit.filter(|unit| unit.is_load());
            (self.key, self.part, self.is_stated) = (schema.key(key), Some(part.to_owned()), true);
            self.heading = Heading { unit, ..Heading::default() };
        }
        self.part.is_some()
    }

    /// The key that its known words mean, if its cells leave little doubt that the others change nothing.
    pub fn likely_key(&self, schema: &Schema) -> Option<&'static Key> {
        let heading = &self.heading;
        if self.is_stated || heading.has("record planned money note own closed each driving late address") {
            return None;
        }
        let all = |test: &dyn Fn(&str) -> bool| self.sample.iter().all(|cell| test(&cell.text));
        let is_plain_time =
            |cell: &str| window::parse(cell).is_some_and(|times| times.is_plain()) && !Kind::Date.fits(cell);
        let is_stay = |cell: &str| {
            Kind::Duration.fits(cell) && !Kind::Load.fits(cell)
                || number::split_unit(cell)
                    .and_then(|(_, word)| unit::of_word(&word))
                    .is_some_and(|unit| unit.measure == Measure::Time)
        };
        let has_stays = heading.concepts.iter().all(|concept| {
            matches!(*concept, "time" | "length" | "duration" | "minutes" | "hours" | "position" | "delivery")
        }) && all(&|cell| Kind::Duration.fits(cell))
            && (heading.has("minutes duration")
                || (heading.has("hours") && heading.has("time"))
                || (self.holds(is_stay) && !all(&|cell| cell.contains(':'))));
        let known = Heading { unknown: Vec::new(), ..heading.clone() };
        let is_sure = |key: &&Key| match key.kind {
            Kind::Time | Kind::Window => key.name.contains("window") && all(&is_plain_time),
            Kind::Duration => !key.name.starts_with("max"),
            Kind::Load => key.name == "capacity" && (heading.unit.is_some() || heading.has("capacity")),
            _ => key.name == "id" && heading.has("id"),
        };
        let by_words = schema.by_rule(&known).map(|(key, _)| key).filter(is_sure).find(|key| self.fits(key));
        by_words
            .filter(|_| !heading.unknown.is_empty())
            .or(schema.key("service_minutes").filter(|_| has_stays))
    }
}
