//! Prices a route that the plan might have, and leaves the plan as it is.

use bytemuck::Zeroable;
use heapless::Vec;

use super::draft::Draft;
use super::pool::Extent;
use super::routes::{Plan, Slot};
use crate::Cost;
use crate::delivery::problem::{KindId, NodeId};
use crate::delivery::route::{Quote, RouteMut, Totals, additions, lay_out};

impl Plan<'_> {
    pub fn cost_of(&self, slot: Slot) -> Cost {
        self.entry(slot).totals.cost
    }

    /// What a quote for the route in `slot`, or for a new one, really adds, if it fits.
    pub fn price_quote(&mut self, order: NodeId, slot: Slot, quote: &Quote) -> Option<Cost> {
        let (additions, mut entry) = (additions(self.instance, order, quote), *self.entry(slot));
        if slot == Slot::UNASSIGNED {
            return self
                .price(quote.kind, &additions.into_iter().map(|(_, node)| node).collect::<Vec<_, 3>>());
        }
        let visits =
            self.pool.copy_for_trial(entry.extent, usize::from(entry.extent.len) + additions.len())?;
        let fits =
            RouteMut::new(self.instance, &mut entry.totals, visits).insert(&additions, &mut self.scratch);
        fits.then(|| entry.totals.cost - self.cost_of(slot))
    }

    /// The cost of the one route that `write` drafts, if it is feasible. It must have an order.
    pub fn price_draft(&mut self, write: impl FnOnce(&Self, &mut Draft)) -> Option<Cost> {
        let mut draft = core::mem::take(&mut self.draft);
        draft.clear();
        write(self, &mut draft);
        let cost = draft.routes().next().and_then(|(kind, nodes)| self.price(kind, nodes));
        self.draft = draft;
        cost
    }

    fn price(&mut self, kind: KindId, nodes: &[NodeId]) -> Option<Cost> {
        let (visits, mut totals) =
            (self.pool.copy_for_trial(Extent::zeroed(), nodes.len() + 2)?, Totals::empty(kind));
        let len = lay_out(self.instance, self.instance.kind(kind), nodes, visits, |_| true);
        RouteMut::new(self.instance, &mut totals, &mut visits[..len])
            .evaluate(&mut self.scratch)
            .then_some(totals.cost)
    }
}
