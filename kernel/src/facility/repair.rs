//! The last resort against overloads: the shift or swap, to any site, that relieves one most cheaply.

use super::Instance;
use super::assignment::Assignment;

/// Stops when no site is overloaded, no move helps, or the cost has passed `ceiling`.
pub(super) fn relieve(plan: &mut Assignment, instance: &Instance, ceiling: i64) {
    for _ in 0..instance.customers() {
        let before = plan.score;
        let Some(site) = (0..instance.sites())
            .find(|&site| plan.built(site).0.shortfall > 0)
            .filter(|_| before.cost <= ceiling)
        else {
            return;
        };
        let mut best = None;
        for customer in 0..instance.customers() {
            if plan.sites[customer] as usize != site {
                continue;
            }
            for partner in (0..instance.sites()).map(Err).chain((0..instance.customers()).map(Ok)) {
                let target = partner.map_or_else(|site| site, |partner| plan.sites[partner].into());
                let moved = instance.demand(customer) - partner.map_or(0, |partner| instance.demand(partner));
                if moved <= 0 || target == site {
                    continue;
                }
                let change = |site: usize, by: i64| {
                    let (from, to) = (plan.built(site).0, instance.fit(site, plan.loads[site][0] + by).0);
                    (to.shortfall as i64 - from.shortfall as i64, to.cost - from.cost)
                };
                let carriage = |customer: usize| {
                    instance.transport(customer)[target] - instance.transport(customer)[site]
                };
                let (left, joined) = (change(site, -moved), change(target, moved));
                let relief = -(left.0 + joined.0);
                if relief > 0 {
                    let cost = left.1 + joined.1 + carriage(customer) - partner.map_or(0, carriage);
                    let offer = Some(((cost << 12) / relief, customer, target as u16, partner.ok()));
                    best = if best.is_some() { best.min(offer) } else { offer };
                }
            }
        }
        let Some((_, customer, target, partner)) = best else { return };
        plan.shift(customer, target);
        partner.into_iter().for_each(|partner| plan.shift(partner, site as u16));
    }
}
