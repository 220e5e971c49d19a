//! The Lagrangian bound of a layout: capacities are priced instead of enforced, so each customer
//! simply takes its cheapest site. Any prices give a lower bound, and subgradient steps raise it.

use super::Instance;
use super::layout::Open;

/// The most subgradient steps for one layout.
const STEPS: u32 = 10;
/// Steps aim above the ceiling by this fraction of it, as a shift.
const AIM_BITS: u32 = 7;

impl Instance<'_> {
    /// What a customer pays at a site, its capacity included.
    #[inline]
    pub(super) fn offer(&self, costs: &[i64], demand: i64, open: &Open) -> i64 {
        (costs[open.site as usize] << self.shift) + (open.unit_cost + open.price) * demand
    }

    /// The bound at the present prices. Leaves in each site the load that they attract.
    fn bound(&self, open: &mut [Open]) -> i64 {
        open.iter_mut().for_each(|site| site.load = 0);
        let mut bound = 0;
        for customer in 0..self.customers() {
            let (costs, demand, mut cheapest) =
                (self.transport(customer), self.demand(customer), (i64::MAX, 0));
            for (index, site) in open.iter().enumerate() {
                let offer = self.offer(costs, demand, site);
                cheapest = if offer < cheapest.0 { (offer, index) } else { cheapest };
            }
            open[cheapest.1].load += demand;
            bound += cheapest.0;
        }
        open.iter()
            .fold(bound, |bound, site| bound.saturating_add(site.build_cost - site.price * site.capacity))
    }

    /// Raises the bound, and returns it unless it passes `ceiling`. Leaves the best prices found.
    pub(super) fn bound_under(&self, open: &mut [Open], ceiling: i64) -> Option<i64> {
        let (mut best, mut damping, mut stalled) = (i64::MIN, 0, 0);
        for _ in 0..STEPS {
            let bound = self.bound(open);
            if bound > ceiling {
                return None;
            }
            if bound > best {
                (best, stalled) = (bound, 0);
                open.iter_mut().for_each(|site| site.penalty = site.price);
            } else if stalled == 1 {
                (damping, stalled) = (damping + 1, 0);
            } else {
                stalled += 1;
            }
            let slope = |site: &Open| {
                i128::from(if site.price > 0 {
                    site.load - site.capacity
                } else {
                    (site.load - site.capacity).max(0)
                })
            };
            let steepness: i128 = open.iter().map(|site| slope(site).pow(2)).sum();
            if steepness == 0 {
                break;
            }
            // Polyak's step, aimed a little above the ceiling.
            let stride = (((i128::from(ceiling) - i128::from(best)).min((ceiling >> 6).into())
                + i128::from(ceiling >> AIM_BITS))
                << (24 - damping))
                / steepness;
            for site in open.iter_mut() {
                site.price = (i128::from(site.price) + ((stride * slope(site)) >> 24))
                    .clamp(0, self.top_price.into()) as i64;
            }
        }
        open.iter_mut().for_each(|site| site.price = site.penalty);
        Some(best)
    }
}
