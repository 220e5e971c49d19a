//! What it is worth to serve each order: its priority, or the cost of leaving it out.

use super::extras::{Extras, Role};
use super::ids::NodeId;
use super::node::{Node, ONE_ORDER, ONE_PRIORITY};
use super::situation::Standing;
use super::terms::{Rules, Term};
use crate::id::{Id, Maybe};
use crate::{Cost, Error, Memory};

/// Sets the weights of `nodes`, and returns their skip costs if any order is optional.
pub(super) fn weigh<'a>(
    nodes: &mut [Node],
    node_of: &[Maybe<NodeId>],
    depots: usize,
    rules: &Rules,
    extras: Option<&Extras>,
    stability: Cost,
    memory: &mut dyn Memory<'a>,
) -> Result<&'a [Cost], Error> {
    // A shipment's worth lies with its pickup, and with its delivery once it is aboard.
    let bearer = |order: u16| {
        let place = depots + usize::from(order);
        match extras.map(|extras| (extras.stops[place].role, extras.stops[place].partner.get())) {
            Some((Role::PICKUP, Some(delivery))) => {
                node_of[place].get().or(node_of[usize::from(delivery)].get())
            }
            Some((_, Some(_))) => None,
            _ => node_of[place].get(),
        }
    };
    for term in rules.terms {
        if let Term::Priority { order, priority } = *term
            && let Some(node) = bearer(order)
        {
            let weight = &mut nodes[node.index()].weight;
            *weight = *weight % ONE_PRIORITY + u64::from(priority) * ONE_PRIORITY;
        }
    }

    let counts_twice = rules.terms.contains(&Term::ShipmentsCountTwice);
    for (stop, node) in extras.iter().flat_map(|extras| extras.stops.iter()).zip(node_of) {
        let Some(node) = node.get().filter(|_| stop.partner.is_some()) else { continue };
        let weight = &mut nodes[node.index()].weight;
        if stop.role == Role::DELIVERY {
            *weight = 0;
        } else if counts_twice {
            *weight += *weight - *weight % ONE_ORDER;
        }
    }

    let has_optional = rules.terms.iter().any(|term| matches!(term, Term::Optional { .. }));
    let skip_costs = memory.table(if has_optional { nodes.len() } else { 0 })?;
    for term in rules.terms {
        if let Term::Optional { order, skip_cost } = *term
            && let Some(node) = bearer(order)
        {
            // Once its goods are aboard, it is owed like any other.
            let order = &mut nodes[node.index()];
            order.weight = if standing(order) >= Standing::ABOARD { order.weight % ONE_PRIORITY } else { 0 };
            skip_costs[node.index()] = skip_cost + if order.promised.is_some() { stability } else { 0 };
        }
    }
    if nodes.iter().any(|node| standing(node) > Standing::NEW) {
        rank_by_standing(&mut nodes[depots..], memory)?;
    }
    Ok(skip_costs)
}

/// Until the orders are ranked, it is the lowest part of a weight.
fn standing(order: &Node) -> Standing {
    Standing((order.weight % ONE_ORDER) as u16)
}

/// Makes each order outweigh all those together that have a lower standing and no higher priority. One that
/// is new still outweighs one of a lower priority. Only a day of extreme size is too large for all of that.
fn rank_by_standing(orders: &mut [Node], memory: &mut dyn Memory<'_>) -> Result<(), Error> {
    let priority = |order: &Node| order.weight / ONE_PRIORITY;
    let count = |order: &Node| order.weight % ONE_PRIORITY - order.weight % ONE_ORDER;
    let most = u64::MAX / 2 / orders.len() as u64;
    // What one order of each standing counts, and then one point of priority.
    let mut units = [1; 5];
    for level in 0..4 {
        let alike = orders.iter().filter(|order| standing(order) == Standing(level as u16));
        units[level + 1] =
            (units[level] * (alike.map(count).sum::<u64>() / ONE_ORDER + 1)).min(most / ONE_ORDER / 4);
    }
    let point = (units[4] * ONE_ORDER).max(ONE_PRIORITY);

    let rising = memory.table_of(orders.len(), |order| order as u16)?;
    rising
        .sort_unstable_by_key(|&order| (priority(&orders[order.index()]), standing(&orders[order.index()])));
    let (mut level, mut scale, mut highest, mut new) = (0, 1, 0, 0);
    for &order in rising.iter() {
        let order = &mut orders[order.index()];
        if priority(order) > level {
            level = priority(order);
            scale = scale.max(highest / level + 1);
        }
        let is_new = standing(order) == Standing::NEW;
        let points = (scale * level).max(if is_new { 0 } else { new }).min(most / 2 / point);
        (highest, new) = (highest.max(points), new + if is_new { points } else { 0 });
        order.weight = points * point + count(order) * units[standing(order).0.index()];
    }
    Ok(())
}
