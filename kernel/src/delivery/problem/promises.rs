//! Each order's place in the plan that the drivers have, from which a replanning charges for straying.

use bytemuck::{Pod, Zeroable};

use super::input::HORIZON;
use super::instance::Instance;
use super::situation::Situation;
use crate::id::Id;
use crate::{Error, Memory};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Promise {
    /// It rises along a route.
    pub turn: i32,
    /// If the vehicle went on with its old route as early as it could. Breaks and setups are left out,
    /// since only differences count.
    pub start: i32,
}

/// Empty unless there is a charge.
#[derive(Default)]
pub struct Promises<'a> {
    pub by_node: &'a [Promise],
    /// The mean time from one order to the next.
    pub mean_gap: i32,
}

impl<'a> Promises<'a> {
    pub(super) fn new(
        instance: &Instance,
        situation: &dyn Situation,
        memory: &mut dyn Memory<'a>,
    ) -> Result<Self, Error> {
        if instance.stability == 0 {
            return Ok(Self::default());
        }
        let by_node: &mut [Promise] = memory.table(instance.node_count())?;
        let (mut turn, mut busy) = (0, 0);
        for kind in instance.fleet.kinds {
            let Some(vehicle) = kind.only.get() else { continue };
            let roads = instance.extras.as_ref().map(|extras| instance.roads(extras.vehicle(vehicle)));
            let (mut here, mut time, mut loading) = (kind.start, kind.open, None);
            situation.for_each_planned(vehicle, &mut |place| {
                let Some(node) = instance.node_at(place) else { return };
                if instance.is_depot(node) {
                    return loading = Some(node);
                }
                for node in loading.take().into_iter().chain([node]) {
                    let drive = roads
                        .map_or_else(|| instance.legs.duration(here, node), |roads| roads.leg(here, node).1);
                    let (terms, drive) =
                        (instance.node(node), if drive > HORIZON as i32 { 0 } else { drive });
                    by_node[node.index()] = Promise { turn, start: terms.start_after(time, drive) };
                    (here, time) = (node, by_node[node.index()].start + terms.service);
                    busy += i64::from(drive + terms.service);
                }
                turn += 1;
            });
        }
        Ok(Self { by_node, mean_gap: (busy / i64::from(turn.max(1))).min(HORIZON.into()) as i32 })
    }
}
