//! Gives a column its key: by what the user says, or by the words of its header and what its cells hold.

use super::cells::Cell;
use super::keys::{BY_RULE, Key, Schema};
use super::kind::Kind;
use super::words::{Heading, squeezed};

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
        FITTING * self.sample.iter().filter(|cell| cell.is_unsaved || test(&cell.text)).count()
            >= self.sample.len()
    }

    fn fits(&self, key: &Key) -> bool {
        self.holds(|cell| key.kind.fits(cell))
    }

    /// By its header.
    pub(super) fn guess(&mut self, schema: &Schema) {
        let header = self.header.clone();
        if self.take_dotted(&header, schema) {
            return;
        }
        let ([main, note], name) = (Heading::parts(&header), squeezed(&header));
        // A note such as (from) changes the meaning, and one such as (kg) leaves it.
        let says_more = note.has("start end pickup lat lon");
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
        let telling = fitting().find(|(key, _)| is_vague && key.kind == Kind::Window);
        // Cells that do not fit a header that leaves no doubt are refused one by one.
        let firm = schema.by_name(&name).find(|&(key, rank)| {
            rank <= 1
                && !matches!(
                    key.name,
                    "position" | "date" | "unit" | "type" | "pickup" | "appointment" | "returns" | "end"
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
}
