//! The values of keys that take more than one shape, or whose order matters.

use std::collections::HashSet;
use std::fmt;
use std::marker::PhantomData;

use serde::de::value::MapAccessDeserializer;
use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::formats::json::Id;
use crate::formats::record::record;
use crate::model::delivery::{End, Info};
use crate::model::wording::quote;

/// An object's entries, in the order written. As with any key, one that is null counts as absent.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Named<T>(pub Vec<(String, T)>);

impl<T> Named<T> {
    /// Replaces any entry of that name.
    pub fn set(&mut self, name: String, value: T) {
        match self.0.iter_mut().find(|(other, _)| *other == name) {
            Some(entry) => entry.1 = value,
            None => self.0.push((name, value)),
        }
    }
}

impl Named<String> {
    /// The key `info`, which is not written if it is empty.
    pub fn of(info: &Info) -> Option<Self> {
        (!info.is_empty()).then(|| Self(info.clone()))
    }

    pub(super) fn info(key: &Option<Self>) -> Info {
        key.clone().unwrap_or_default().0
    }
}

impl<T: Serialize> Serialize for Named<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Named<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(NamedVisitor(PhantomData))
    }
}

struct NamedVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for NamedVisitor<T> {
    type Value = Named<T>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Named<T>, A::Error> {
        let (mut entries, mut seen) = (Vec::new(), HashSet::new());
        while let Some((name, value)) = map.next_entry::<String, Option<T>>()? {
            if !seen.insert(name.clone()) {
                return Err(de::Error::custom(format!("duplicate key {}", quote(&name))));
            }
            entries.extend(value.map(|value| (name, value)));
        }
        Ok(Named(entries))
    }
}

/// A quantity or a capacity.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub(crate) enum Load {
    Bare(f64),
    ByUnit(Named<f64>),
}

impl From<f64> for Load {
    fn from(amount: f64) -> Self {
        Self::Bare(amount)
    }
}

impl<'de> Deserialize<'de> for Load {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(LoadVisitor)
    }
}

struct LoadVisitor;

impl<'de> Visitor<'de> for LoadVisitor {
    type Value = Load;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a number, or an object with a number for each unit")
    }

    fn visit_f64<E>(self, amount: f64) -> Result<Load, E> {
        Ok(Load::Bare(amount))
    }

    fn visit_i64<E>(self, amount: i64) -> Result<Load, E> {
        Ok(Load::Bare(amount as f64))
    }

    fn visit_u64<E>(self, amount: u64) -> Result<Load, E> {
        Ok(Load::Bare(amount as f64))
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Load, A::Error> {
        NamedVisitor(PhantomData).visit_map(map).map(Load::ByUnit)
    }
}

record!(PositionRecord { ; lat: f64, lon: f64, x: f64, y: f64 });

/// A vehicle's `start` or `end`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub(crate) enum TerminalRecord {
    Open,
    Depot(Id),
    Position(Box<PositionRecord>),
}

impl TerminalRecord {
    /// Here null has a meaning of its own, and is not the same as leaving the key out.
    pub(super) fn even_if_null<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Self>, D::Error> {
        deserializer.deserialize_any(TerminalVisitor).map(Some)
    }
}

struct TerminalVisitor;

impl<'de> Visitor<'de> for TerminalVisitor {
    type Value = TerminalRecord;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a depot's id, an object with lat and lon or x and y, or null")
    }

    fn visit_unit<E>(self) -> Result<TerminalRecord, E> {
        Ok(TerminalRecord::Open)
    }

    fn visit_str<E: de::Error>(self, id: &str) -> Result<TerminalRecord, E> {
        Id::parse(id).map(TerminalRecord::Depot).map_err(E::custom)
    }

    fn visit_i64<E: de::Error>(self, id: i64) -> Result<TerminalRecord, E> {
        self.visit_str(&id.to_string())
    }

    fn visit_u64<E: de::Error>(self, id: u64) -> Result<TerminalRecord, E> {
        self.visit_str(&id.to_string())
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<TerminalRecord, A::Error> {
        Box::deserialize(MapAccessDeserializer::new(map)).map(TerminalRecord::Position)
    }
}

/// The key `end`, where a plan or a report names one stop of a shipment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct EndName(pub End);

impl Serialize for EndName {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

impl<'de> Deserialize<'de> for EndName {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        let end = [End::Pickup, End::Delivery].into_iter().find(|end| end.to_string() == name);
        end.map(Self).ok_or_else(|| {
            de::Error::custom(format!("expected \"pickup\" or \"delivery\", not {}", quote(&name)))
        })
    }
}
