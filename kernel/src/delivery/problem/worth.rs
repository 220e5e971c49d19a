//! What it is worth to serve each order: its priority, or the cost of leaving it out.

use super::extras::{Extras, Role};
use super::ids::NodeId;
use super::node::{Node, ONE_ORDER, ONE_PRIORITY};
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
            order.weight = if order.aboard.is_some() { order.weight % ONE_PRIORITY } else { 0 };
            skip_costs[node.index()] = skip_cost;
        }
    }
    Ok(skip_costs)
}
