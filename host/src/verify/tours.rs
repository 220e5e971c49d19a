//! The verifier of tours.

use cellroute_kernel::Digest;
use cellroute_kernel::tours::MAX_CITIES;

use super::flaw::{Flaw, Sound, distinct, each, require};
use super::legs::leg;
use super::map;
use super::verdict::{Verdict, disputed, misstatement};
use crate::model::tours::{Plan, Problem};

pub(crate) const NO_ROAD: &str = "a tour has a leg with no road";

/// Tours, measured and checked.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Audit {
    /// The plan, without empty tours.
    pub plan: Plan,
    /// The length of each tour, in the problem's own units.
    pub lengths: Vec<f64>,
    /// Every rule broken.
    pub faults: Vec<String>,
}

impl Verdict for Audit {
    fn cost(&self) -> f64 {
        self.lengths.iter().copied().fold(0.0, f64::max)
    }

    fn digest(&self) -> Digest {
        Digest::of(self.plan.path())
    }

    fn is_valid(&self) -> bool {
        self.faults.is_empty()
    }
}

/// Whether the problem makes enough sense to be worked with.
pub(crate) fn soundness(problem: &Problem) -> Sound {
    let Problem { cities, travel, salesmen, .. } = problem;
    each(
        "cities",
        cities,
        1..=MAX_CITIES,
        |city| &city.id,
        |city| map::position(travel, cities[0].position, city.position),
    )?;
    require(*salesmen > 0, "salesmen", "there must be at least one")?;
    map::travel(travel, cities.len(), cities.iter().filter_map(|city| city.position))
}

pub(crate) fn distinct_ids(problem: &Problem) -> Sound {
    distinct("cities", &problem.cities, |city| &city.id)
}

pub(crate) fn check(problem: &Problem, plan: &Plan) -> Result<Audit, Flaw> {
    soundness(problem)?;
    let mut audit = Audit { plan: plan.clone(), ..Audit::default() };
    let (cities, tours) = (&problem.cities, &mut audit.plan.tours);
    if tours.iter().flatten().any(|&city| city == 0 || city >= cities.len()) {
        audit.faults.push("a tour holds the base, or a city that does not exist".to_owned());
        tours.iter_mut().for_each(|tour| tour.retain(|city| (1..cities.len()).contains(city)));
    }
    tours.retain(|tour| !tour.is_empty());
    if tours.len() > problem.salesmen {
        audit.faults.push(format!("there are {} tours, and --salesmen is {}", tours.len(), problem.salesmen));
    }
    let mut visits = vec![0; cities.len()];
    for tour in tours.iter() {
        tour.iter().for_each(|&city| visits[city] += 1);
        let legs = [&0].into_iter().chain(tour).zip(tour.iter().chain([&0]));
        let length: Option<i64> = legs
            .map(|(&from, &to)| Some(leg(&problem.travel, |city| cities[city].position, from, to)?.0))
            .sum();
        audit.faults.extend(length.is_none().then(|| NO_ROAD.to_owned()));
        audit.lengths.push(length.unwrap_or(0) as f64 / problem.units.scale());
    }
    let wrong = cities.iter().zip(visits).skip(1).filter(|&(_, visits)| visits != 1);
    audit.faults.extend(wrong.map(|(city, visits)| format!("city {} is visited {visits} times", city.id)));
    audit.faults.extend(misstatement(plan.stated_cost, audit.cost()));
    Ok(audit)
}

/// Checks an audit's plan again, since either may have been edited. The faults that it lists stay.
pub(crate) fn recheck(problem: &Problem, audit: &Audit) -> Result<Audit, Flaw> {
    let stated_cost = disputed(audit.plan.stated_cost, audit);
    let fresh = check(problem, &Plan { stated_cost, ..audit.plan.clone() })?;
    Ok(if audit.faults.is_empty() { fresh } else { Audit { faults: audit.faults.clone(), ..fresh } })
}
