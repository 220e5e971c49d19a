//! Tours in the kernel's terms.

use std::sync::Arc;

use cellroute_kernel::travel::Leg;

use super::travel::KernelTravel;
use crate::model::tours::{Plan, Problem};

pub(crate) fn travel(problem: &Problem) -> KernelTravel {
    let cities = &problem.cities;
    let travel = KernelTravel::new(&problem.travel, cities.len(), |city| cities[city].position, |city| city);
    match &travel {
        // The kernel needs every leg, so a missing one becomes longer than any tour without it.
        KernelTravel::Matrix(legs, width, rows) if legs.iter().any(|leg| !leg.is_reachable()) => {
            let length = (1.0 + travel.longest().0 * cities.len() as f64).min(Leg::MAX.into()) as u32;
            let penalty = Leg { distance: length, duration: length };
            let legs = legs.iter().map(|&leg| if leg.is_reachable() { leg } else { penalty });
            KernelTravel::Matrix(Arc::new(legs.collect()), *width, rows.clone())
        }
        _ => travel,
    }
}

/// The plan of the kernel's path, in which the base opens each tour.
pub(crate) fn plan(path: &[u16]) -> Plan {
    let tours = path.split(|&city| city == 0).filter(|tour| !tour.is_empty());
    Plan {
        tours: tours.map(|tour| tour.iter().map(|&city| city.into()).collect()).collect(),
        stated_cost: None,
    }
}
