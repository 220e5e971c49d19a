//! Reads jobs and shipments.

use std::collections::{BTreeMap, HashMap};

use super::field::{self, Field};
use crate::error::Result;
use crate::model::vroom::{Kind, PerType, Task};

const MAX_PRIORITY: u32 = 100;

/// The tasks read so far.
pub(super) struct Tasks {
    units: usize,
    pub list: Vec<Task>,
    by_id: HashMap<(Kind, u64), usize>,
}

impl Tasks {
    pub fn new(units: usize) -> Self {
        Self { units, list: Vec::new(), by_id: HashMap::new() }
    }

    pub fn find(&self, kind: Kind, id: u64) -> Option<usize> {
        self.by_id.get(&(kind, id)).copied()
    }

    pub fn read_job(&mut self, job: &Field) -> Result<()> {
        // `amount` is the old name of `delivery`.
        let delivery = if job.has("delivery") || job.has("pickup") { "delivery" } else { "amount" };
        let (delivery, pickup) = (self.load(job, delivery)?, self.load(job, "pickup")?);
        self.add(Kind::Job, job, job, delivery, pickup)
    }

    pub fn read_shipment(&mut self, shipment: &Field) -> Result<()> {
        let (amount, nothing) = (self.load(shipment, "amount")?, vec![0; self.units]);
        shipment.required("pickup", |end| {
            self.add(Kind::Pickup, end, shipment, nothing.clone(), amount.clone())
        })?;
        shipment.required("delivery", |end| self.add(Kind::Delivery, end, shipment, amount, nothing))
    }

    fn load(&self, owner: &Field, key: &str) -> Result<Vec<u32>> {
        Ok(owner.optional(key, |load| field::load(load, self.units))?.unwrap_or(vec![0; self.units]))
    }

    /// `owner` has the skills and the priority: the job itself, or the shipment.
    fn add(
        &mut self,
        kind: Kind,
        task: &Field,
        owner: &Field,
        delivery: Vec<u32>,
        pickup: Vec<u32>,
    ) -> Result<()> {
        let id = task.required("id", field::id)?;
        if self.by_id.insert((kind, id), self.list.len()).is_some() {
            return Err(task.error(format!("another {} has the id {id}", kind.name())));
        }
        let place = field::place(task, "location", "location_index")?;
        self.list.push(Task {
            kind,
            id,
            description: task.or_default("description", field::text)?,
            place: place.ok_or_else(|| task.error("it needs a location or a location_index"))?,
            setup: per_type(task, "setup", "setup_per_type")?,
            service: per_type(task, "service", "service_per_type")?,
            windows: field::windows(task)?,
            delivery,
            pickup,
            skills: owner.or_default("skills", field::skills)?,
            priority: owner.or_default("priority", priority)?,
        });
        Ok(())
    }
}

fn priority(field: &Field) -> Result<u32> {
    match field::whole(field)? {
        priority @ ..=MAX_PRIORITY => Ok(priority),
        priority => Err(field.error(format!("expected 0 to {MAX_PRIORITY}, not {priority}"))),
    }
}

fn per_type(task: &Field, key: &str, types_key: &str) -> Result<PerType> {
    let read_types = |field: &Field| {
        let mut types = BTreeMap::new();
        for name in field.keys()? {
            if name.is_empty() {
                return Err(field.error("a type's name is empty"));
            }
            types.insert(name.clone(), field.required(name, field::whole)?);
        }
        Ok(types)
    };
    Ok(PerType { plain: task.or_default(key, field::whole)?, types: task.or_default(types_key, read_types)? })
}
