//! A delivery plan as a chromosome.
//!
//! Each route is its kind, its age, its length and its nodes. Then come [`NONE`], and each unassigned
//! order with its count of absences.

use super::routes::UNASSIGNED;
use super::{Instance, Planner};
use crate::torus::Chromosome;
use crate::{Error, NONE};

/// One route of a chromosome.
#[derive(Clone, Copy)]
pub(super) struct RouteGenes<'g> {
    pub kind: u16,
    pub age: u16,
    pub nodes: &'g [u16],
    /// The genes after it.
    pub rest: &'g [u16],
}

impl<'g> RouteGenes<'g> {
    /// The route at the front of `genes`, if there is one and all its numbers are in range.
    pub fn first(genes: &'g [u16], instance: &Instance) -> Option<Self> {
        let (&[kind, age, len], rest) = genes.split_first_chunk()?;
        let (nodes, rest) = rest.split_at_checked(len.into())?;
        let in_range = (kind as usize) < instance.fleet.kinds.len()
            && nodes.iter().all(|&node| node < instance.orders.end);
        in_range.then_some(Self { kind, age, nodes, rest })
    }
}

impl Planner<'_> {
    pub(super) fn most_genes(instance: &Instance) -> usize {
        let (routes, trips) = instance.most_routes_and_trips();
        3 * routes + trips + 1 + 2 * instance.orders.len()
    }

    pub(super) fn encode(&self, plan: &mut Chromosome) {
        plan.restart(self.routes.score);
        for slot in self.routes.used() {
            let (route, nodes) = (self.routes.route(slot), self.routes.nodes(slot));
            plan.append([route.kind, route.age, nodes.len() as u16]);
            plan.append(nodes);
        }
        plan.append([NONE]);
        if self.routes.score.shortfall > 0 {
            plan.append(self.unassigned().flat_map(|order| [order, self.absences[order as usize]]));
        }
    }

    pub(super) fn decode(&mut self, mut genes: &[u16]) -> Result<(), Error> {
        self.routes.reset();
        self.absences.fill(0);
        while let Some(route) = RouteGenes::first(genes, self.routes.instance) {
            let Some(slot) = self.routes.create(route.kind, route.nodes).filter(|&slot| slot != UNASSIGNED)
            else {
                break;
            };
            self.routes.commit();
            self.routes.set_age(slot, route.age);
            genes = route.rest;
        }
        let [NONE, unassigned @ ..] = genes else {
            self.routes.reset();
            return Err(Error::ForeignPlan);
        };
        for &[order, absences] in unassigned.as_chunks().0 {
            *self.absences.get_mut(order as usize).ok_or(Error::ForeignPlan)? = absences;
        }
        Ok(())
    }
}
