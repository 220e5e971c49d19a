//! Each problem in the wire format, for a board or another rank.

use cellroute_kernel::delivery::{Step, Update};
use cellroute_kernel::travel::Travel;
use cellroute_kernel::wire::{Day, LegTable, News, Roads, Task};

use super::travel::KernelTravel;
use super::{delivery, facility};

/// A matrix is packed into a buffer that lasts as long as the call.
fn with_roads<R>(travel: &KernelTravel, take: impl FnOnce(Roads) -> R) -> R {
    if let KernelTravel::Points(points, metric) = travel {
        return take(Roads::Points(points[..].into(), *metric));
    }
    let mut buffer = vec![0; 8 * travel.places().pow(2)];
    take(Roads::Table(LegTable::pack(travel, &mut buffer).unwrap_or_default()))
}

/// With an `update`, `plan` must be its plan.
pub(crate) fn delivery<R>(
    tables: &delivery::Tables,
    plan: Option<&[Step]>,
    update: Option<Update>,
    take: impl FnOnce(Task) -> R,
) -> R {
    let problem = tables.problem();
    with_roads(&tables.travel, |travel| {
        let day = Day {
            depots: problem.depots.into(),
            vehicles: problem.vehicles.into(),
            orders: problem.orders.into(),
            depot_costs: problem.depot_costs.into(),
            barred: problem.barred.into(),
            cost_per_time: problem.cost_per_time,
            travel,
        };
        let news = update.map(|Update { events, known, now, stability, .. }| News {
            events: events.into(),
            known: known as u32,
            now,
            stability,
        });
        take(Task::Delivery { day, plan: plan.map(Into::into), news })
    })
}

pub(crate) fn tours<R>(
    travel: &KernelTravel,
    salesmen: usize,
    path: Option<&[u16]>,
    take: impl FnOnce(Task) -> R,
) -> R {
    with_roads(travel, |travel| {
        take(Task::Tours {
            travel,
            salesmen: salesmen.min(u16::MAX.into()) as u16,
            plan: path.map(Into::into),
        })
    })
}

pub(crate) fn facility<'a>(tables: &'a facility::Tables, genes: Option<&'a [u16]>) -> Task<'a> {
    let problem = tables.problem();
    Task::Facility {
        sizes: problem.sizes.into(),
        demands: problem.demands.into(),
        transport: problem.transport.into(),
        plan: genes.map(Into::into),
    }
}
