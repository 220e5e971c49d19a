//! JSON maps onto these records key for key.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::formats::clock::Clock;
use crate::formats::day::{EndName, OrderRecord, ShipmentRecord, VehicleRecord};
use crate::formats::json::Id;
use crate::formats::osrm::Reply;
use crate::formats::record::record;

record!(UpdateRecord {
    now: Clock;
    version: u32, grace_minutes: f64, events: Vec<EventRecord>, stand_ins: Vec<(usize, usize)>,
});
record!(TrafficRecord {
    ;
    id: Id, factor: f64, matrix: String, table: Box<Reply>, rows: TableRecord, columns: TableRecord,
    driven: Vec<(usize, usize, u32, u32)>, difference: String,
});
record!(FailureRecord { order: Id; id: Id, end: EndName, vehicle: Id, time: Clock, window: [Clock; 2] });

/// Declares the kinds of event. Each that lists its keys here also has `id`.
macro_rules! events {
    ($($name:ident { $($(#[$attribute:meta])* $key:ident: $type:ty),* }),* ; $($other:ident($record:ty)),*) => {
        #[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
        #[serde(tag = "type", rename_all = "lowercase", deny_unknown_fields, expecting = "an event")]
        pub(crate) enum EventRecord {
            $($name {
                #[serde(skip_serializing_if = "Option::is_none")]
                id: Option<Id>,
                $($(#[$attribute])* $key: $type,)*
            },)*
            $($other($record),)*
        }

        impl EventRecord {
            /// What its sender calls it, so that a repeat can be told.
            pub fn id(&self) -> Option<&Id> {
                match self {
                    $(Self::$name { id, .. } => id.as_ref(),)*
                    $(Self::$other(record) => record.id.as_ref(),)*
                }
            }

            pub fn set_id(&mut self, new: Option<Id>) {
                match self {
                    $(Self::$name { id, .. } => *id = new,)*
                    $(Self::$other(record) => record.id = new,)*
                }
            }
        }
    };
}

events! {
    Order { order: Box<OrderRecord> },
    Shipment { shipment: Box<ShipmentRecord> },
    Cancel { order: Id },
    Delay { vehicle: Id, minutes: f64 },
    Breakdown { vehicle: Id },
    Repaired { vehicle: Id },
    Vehicle { vehicle: Box<VehicleRecord> },
    Depot { depot: Id, window: [Clock; 2] },
    Pin { order: Id, #[serde(deserialize_with = "Option::deserialize")] vehicle: Option<Id> },
    Sequence { vehicle: Id, orders: Vec<StopName> },
    Skipped {
        order: Id,
        #[serde(skip_serializing_if = "Option::is_none")] end: Option<EndName>,
        #[serde(skip_serializing_if = "Option::is_none")] vehicle: Option<Id>
    };
    Traffic(TrafficRecord), Progress(ProgressRecord), Failed(FailureRecord), Change(ChangeRecord)
}

impl EventRecord {
    /// When in its file it is read. A matrix comes last, since it is of the places as the others leave them.
    pub(super) fn turn(&self) -> u8 {
        match self {
            Self::Vehicle { .. } => 0,
            Self::Order { .. } | Self::Shipment { .. } => 1,
            Self::Traffic(_) => 3,
            _ => 2,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ProgressRecord {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<Id>,
    pub vehicle: Id,
    /// Must be written even as null, which undoes every stop that is only assumed.
    #[serde(deserialize_with = "Option::deserialize")]
    pub last_stop: Option<Id>,
    /// Which stop of a shipment `last_stop` means.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end: Option<EndName>,
    /// Whether `last_stop` is the depot of the loading that follows what the vehicle has reported.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub next_loading: bool,
    pub time: Option<Clock>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lat: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lon: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub x: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub y: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
pub(crate) struct ChangeRecord {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<Id>,
    pub order: Id,
    /// Keys of an order or a shipment. One that is null goes back to its default.
    #[serde(flatten)]
    pub keys: Map<String, Value>,
}

/// A reply of OSRM, or the name of its file.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(untagged, expecting = "expected a file's name, or an OSRM table reply")]
pub(crate) enum TableRecord {
    File(String),
    Reply(Box<Reply>),
}

/// A stop in a sequence.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(
    untagged,
    deny_unknown_fields,
    expecting = "expected an order's id, or an object with shipment and end"
)]
pub(crate) enum StopName {
    /// An order, or the first end of a shipment that is neither made nor listed before.
    Next(Id),
    End {
        shipment: Id,
        end: EndName,
    },
}
