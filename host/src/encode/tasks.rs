//! Each problem in the wire format, for a board or another rank.

use cellroute_kernel::delivery::{Step, Update};
use cellroute_kernel::travel::Travel;
use cellroute_kernel::wire::{Day, DayRules, LegTable, News, Roads, Task};

use super::travel::KernelTravel;
use super::{delivery, facility};

/// A matrix is packed into `buffer`.
fn pack<'a>(travel: &'a KernelTravel, buffer: &'a mut Vec<u8>) -> Roads<'a> {
    if let KernelTravel::Points(points, metric) = travel {
        return Roads::Points(points[..].into(), *metric);
    }
    *buffer = vec![0; 8 * travel.places().pow(2)];
    Roads::Table(LegTable::pack(travel, buffer).unwrap_or_default())
}

/// With an `update`, `plan` must be its plan.
pub(crate) fn delivery<R>(
    tables: &delivery::Tables,
    plan: Option<&[Step]>,
    update: Option<Update>,
    take: impl FnOnce(Task) -> R,
) -> R {
    let (problem, mut buffer) = (tables.problem(), Vec::new());
    let day = Day {
        depots: problem.depots.into(),
        vehicles: problem.vehicles.into(),
        orders: problem.orders.into(),
        depot_costs: problem.depot_costs.into(),
        barred: problem.barred.into(),
        cost_per_time: problem.cost_per_time,
        travel: pack(&tables.travel, &mut buffer),
    };
    let plan = plan.map(Into::into);
    let news = update.map(|Update { events, known, now, stability, .. }| News {
        events: events.into(),
        known: known as u32,
        now,
        stability,
    });
    if tables.terms.is_empty() {
        return take(Task::Delivery { day, plan, news });
    }
    let mut buffers = vec![Vec::new(); tables.roads.len()];
    let roads: Vec<_> =
        tables.roads.iter().zip(&mut buffers).map(|(roads, buffer)| pack(roads, buffer)).collect();
    take(Task::DeliveryWithRules { day, rules: DayRules::new(&tables.terms, &roads), plan, news })
}

pub(crate) fn tours<R>(
    travel: &KernelTravel,
    salesmen: usize,
    path: Option<&[u16]>,
    take: impl FnOnce(Task) -> R,
) -> R {
    take(Task::Tours {
        travel: pack(travel, &mut Vec::new()),
        salesmen: salesmen.min(u16::MAX.into()) as u16,
        plan: path.map(Into::into),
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
