//! Tours in the kernel's terms.

use super::travel::KernelTravel;
use crate::model::tours::{Plan, Problem};

pub(crate) fn travel(problem: &Problem) -> KernelTravel {
    KernelTravel::new(
        &problem.travel,
        problem.cities.len(),
        |city| problem.cities[city].position,
        |city| city,
    )
}

/// The plan of the kernel's path, in which the base opens each tour.
pub(crate) fn plan(path: &[u16]) -> Plan {
    let tours = path.split(|&city| city == 0).filter(|tour| !tour.is_empty());
    Plan {
        tours: tours.map(|tour| tour.iter().map(|&city| city.into()).collect()).collect(),
        stated_cost: None,
    }
}
